"""Wording shared by messages and titles, and CSV that a spreadsheet cannot run."""

from __future__ import annotations

from collections.abc import Iterable
from typing import IO, TYPE_CHECKING

if TYPE_CHECKING:
    from pathlib import Path

    import numpy as np
    import pandas as pd

# A spreadsheet takes a cell that starts with one of these for a formula.
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def counted(count: int | np.integer, noun: str) -> str:
    """'1 station', '1,200 stations'."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def some(names: Iterable[object], most: int = 5) -> str:
    """The first few names, and how many more there are."""
    texts = [str(name) for name in names]
    more = f" and {len(texts) - most:,} more" if len(texts) > most else ""
    return ", ".join(texts[:most]) + more


def as_given(name: str, taken: Iterable[str]) -> str:
    """A free name for a column of the user's whose own is needed for something else."""
    lower = {other.lower() for other in taken}
    while (name := f"{name} (given)").lower() in lower:
        pass
    return name


def write_csv(table: pd.DataFrame, target: Path | IO[str]) -> None:
    """Write a table, with UTC times and an apostrophe before text that looks like a formula."""
    safe = table.copy(deep=False)
    for name in table.select_dtypes(include=["object", "string", "category"]):
        safe[name] = table[name].map(_inert, na_action="ignore")
    safe.rename(columns=_inert).to_csv(
        target, index=False, date_format="%Y-%m-%dT%H:%M:%SZ", lineterminator="\n"
    )


def _inert(cell: object) -> object:
    return f"'{cell}" if isinstance(cell, str) and cell.startswith(_FORMULA_STARTS) else cell
