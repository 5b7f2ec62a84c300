"""The time of day, where it has one column or several apart from the date."""

from itertools import pairwise

import pandas as pd

from radioclim.readers.parsing.dates import parse_times
from radioclim.readers.parsing.numbers import is_blank, numbers
from radioclim.readers.tables.headers import TIME_ROLES
from radioclim.readers.tables.roles import Table

_CLOCK = r"\d\d?(?:[:.h]\d\d){0,2}"
_RANGE = rf"^({_CLOCK}) ?(?:[-–]|to) ?({_CLOCK})$"
#: What spreadsheets and databases put before a time that has no date.
_NO_DATE = r"(?:1899-12-3[01]|19[07]0-01-01|30/12/1899|01/01/1900)[ T]"
#: A cell that holds a time of day and no date.
ALONE = r"\d{1,4}( ?[A-Z]+)?|\d\d?[:h]\d\d.*|\d\d?\.\d+|\d\d? ?[-–] ?\d\d?"


def is_without_date(cells: pd.Series) -> bool:
    """Whether times have a date only because their program needs one."""
    return bool(cells.iloc[:: len(cells) // 200 + 1].astype("str").str.match(_NO_DATE).all())


def at_hours(table: Table, day: pd.Series, role: str) -> pd.Series:
    """The days at the times of the column that has this role."""
    if table.counts_hours:
        return (day + pd.to_timedelta(table.take(role), unit="h")).rename(day.name)
    text = _text(table, role).str.replace(f"^{_NO_DATE}", "", regex=True)
    text = _range_ends(text.mask(is_blank(text.fillna(""))))
    is_digits = text.str.fullmatch(r"\d+", na=False)
    digits = text[is_digits]
    if (hours := _decimal_hours(text)) is not None:
        return (day + pd.to_timedelta((hours * 60).round(), unit="min")).rename(text.name)
    if (numbers(digits, strict=False) > 24).mean() > 0.2 or (digits.str.len() == 4).mean() >= 0.8:
        text = text.mask(is_digits, text.str.zfill(4))
    elif "minute" in table.roles:
        for part in [part for part in ("minute", "second") if part in table.roles]:
            text = text.mask(is_digits, text + ":" + _text(table, part).str.zfill(2))
    if (half := _half_of_day(table)) is not None:
        text = text + " " + half
    return parse_times((day.dt.strftime("%Y-%m-%d ") + text).rename(text.name)).rename(text.name)


def _text(table: Table, role: str) -> pd.Series:
    return table.take(role).astype("str").str.removesuffix(".0")


def _range_ends(text: pd.Series) -> pd.Series:
    """The end of "09:00-10:00". An offset looks alike, but is the same in most rows."""
    if not text.iloc[:50].str.match(_RANGE, na=False).any():
        return text
    start, end = (part for _, part in text.str.extract(_RANGE).items())
    if end.nunique() < 0.75 * start.nunique():
        return text
    is_midnight = end.str.fullmatch(r"00?(?:[:.h]00)*", na=False)
    return end.mask(is_midnight, "24:00").fillna(text).rename(text.name)


def _decimal_hours(text: pd.Series) -> pd.Series | None:
    """10.5 or 10.75 hours, or a spreadsheet's fraction of a day. None for 10.30, as on a clock."""
    spellings = pd.Series(text.dropna().unique(), dtype="str")
    if not spellings.str.fullmatch(r"\d\d?([.,]\d+)?").all():
        return None
    hours = numbers(spellings)
    hundredths = (hours % 1 * 100).round(3)
    # Minutes stay under 60, and no log has rows at just 00 and 50 minutes.
    if hundredths.isin(range(60)).all() and set(hundredths) != {0, 50}:
        return None
    hours = numbers(text) * (24 if hours.max() <= 1 else 1)
    return hours.where(hours <= 24)


def _half_of_day(table: Table) -> pd.Series | None:
    """AM or PM, from a column of its own."""
    clock = {role.header for key, role in table.roles.items() if key in TIME_ROLES}
    for before, header in pairwise(table.cells):
        sample = table.cells[header].iloc[:200].astype("str")
        if before in clock and sample.str.upper().isin(["AM", "PM"]).all():
            table.use(header, "hour", why="it gives the half of the day")
            return table.cells[header]
    return None
