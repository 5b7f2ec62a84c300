"""A table that is also drawn: what a site's summary is made of."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Chart:
    name: str
    title: str
    #: The index is the horizontal axis, and each column a line or a row of cells.
    table: pd.DataFrame
    x_label: str = ""
    y_label: str = ""
    #: Which axes are logarithmic; "cells" colours the table, and None draws nothing.
    kind: Literal["linear", "log-x", "log-log", "cells"] | None = "log-x"
