"""What is known of a kind of table beforehand: its columns, units, codes and clock."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Column:
    #: Our name in the file's unit, as a key of `columns` would be.
    name: str
    scale: float = 1.0
    missing: tuple[float | str, ...] = ()
    #: Codes for no rain, or a trace.
    zero: tuple[float | str, ...] = ()
    #: The period of a rain total.
    minutes: float | None = None
    #: The column of its quality codes, and a pattern for the codes that reject a value.
    quality: str | None = None
    bad: str = ""


@dataclass(frozen=True)
class Dialect:
    """A user's keys override it. A column is given by its name, or by a pattern for that."""

    columns: Mapping[str, Column | str] = field(default_factory=dict)
    #: Whether other columns are read by their names too, as in a user's table.
    guess: bool = False
    missing: tuple[float | str, ...] = ()
    #: Of times that give no offset. Without it, `timezone` is asked for.
    zone: str | None = None
    #: Whether the clock ignores summer time.
    standard_time: bool = False
    date_order: str | None = None
    #: Hours from the start of its date to the end of a daily total.
    rain_day_ends_h: float | None = None
    #: What the cells hold, where there is a column a day or a month.
    variable: str | None = None
    #: Columns that are left out on purpose, and why.
    unused: Mapping[str, str] = field(default_factory=dict)


#: A user's table, of which nothing is known.
UNKNOWN = Dialect(guess=True)


def matching(pattern: str, headers: Iterable[str]) -> list[str]:
    """The headers that are this name or else fit this pattern, whatever their case and accents."""
    plain = {header: _unaccented(header).lstrip("#/ ") for header in headers}
    pattern = _unaccented(pattern)
    if same := [header for header, text in plain.items() if text.lower() == pattern.lower()]:
        return same
    try:
        return [header for header, text in plain.items() if re.fullmatch(pattern, text, re.I)]
    except re.error:  # A name with an open bracket is no pattern.
        return []


def _unaccented(text: str) -> str:
    return "".join(c for c in unicodedata.normalize("NFD", text) if not unicodedata.combining(c))
