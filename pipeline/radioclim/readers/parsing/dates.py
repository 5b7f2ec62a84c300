"""Dates and times as people and programs spell them."""

import re

import numpy as np
import pandas as pd
import pyarrow as pa

from radioclim.core.errors import InputError
from radioclim.readers import ledger
from radioclim.readers.parsing.numbers import is_blank, numbers

_NUMERIC_DATE = r"^(\d{1,2})([-./])\s?(\d{1,2})[-./]\s?(\d{4}|\d\d)\.?(?!\d)"
_OFFSET = r"\d:?\d\d(?:\.\d+)?\s*(?:Z|UTC|GMT|(?:UTC|GMT)?[-+]\d\d(?::?\d\d)?)$"
_COMPACT = {8: "%Y%m%d", 10: "%Y%m%d%H", 12: "%Y%m%d%H%M", 14: "%Y%m%d%H%M%S"}
_REMEDY = "Write times like 2018-11-02T12:00Z."


def parse_times(cells: pd.Series, order: str | None = None) -> pd.Series:
    """Times in UTC where the text gives an offset, and else naive. Empty cells give NaT."""
    if pd.api.types.is_datetime64_any_dtype(cells):
        return (cells.dt.tz_convert("UTC") if cells.dt.tz else cells).dt.as_unit("s")
    if pd.api.types.is_numeric_dtype(cells):
        cells = cells.astype("str").str.removesuffix(".0")
    if (times := _plain_iso(cells)) is not None:
        return times
    codes, spellings = pd.factorize(cells.astype("str").fillna(""))
    text = pd.Series(spellings, dtype="str").str.strip()
    text = text.mask(is_blank(text))
    times = _parse(text, order, str(cells.name))
    wrong = (text.notna() & ~times.dt.year.between(1700, 2200)).to_numpy()
    if wrong.any():
        ledger.lose(cells, wrong[codes], "a time", _REMEDY)
        times = times.mask(wrong)
    return pd.Series(times.dt.round("s").dt.as_unit("s").array.take(codes), cells.index, copy=False)


def _plain_iso(cells: pd.Series) -> pd.Series | None:
    """Arrow reads ISO 8601 ten times faster than pandas, where every cell is just that."""
    text = pa.array(cells.astype("str"))
    for zone in ("UTC", None):
        try:
            text[:1].cast(pa.timestamp("s", zone))
            times = text.cast(pa.timestamp("s", zone)).to_pandas().set_axis(cells.index)
        except pa.ArrowInvalid:
            continue
        if times.notna().any() and times.min().year >= 1700 and times.max().year <= 2200:
            return times
    return None


def from_parts(table: pd.DataFrame, *names: str) -> pd.Series:
    """Naive times from the columns of the year, month, day, and perhaps hour and minute."""
    parts = [numbers(table[name]) for name in names]
    date = pd.DataFrame(dict(zip(("year", "month", "day"), parts, strict=False)))
    times = pd.to_datetime(date.clip(-1, 9999), errors="coerce").dt.as_unit("s")
    wrong = (~times.dt.year.between(1700, 2200) & date.notna().all(axis=1)).to_numpy()
    for part, seconds, most in zip(parts[3:], (3600, 60), (24, 59), strict=False):
        wrong = wrong | (part.notna() & ~part.between(0, most)).to_numpy()
        times += pd.to_timedelta(part.clip(0, most) * seconds, unit="s")
    ledger.lose(table[names[2]], wrong, "part of a real date and time", "Correct it.")
    return times.mask(wrong).dt.as_unit("s").rename(names[2])


def _parse(text: pd.Series, order: str | None, name: str) -> pd.Series:
    given = text.dropna()
    if len(given) and given.str.fullmatch(r"[0-9]+(\.[0-9]+)?").mean() > 0.5:
        return _from_digits(text, given)
    text = _year_first(
        text.str.replace(r"^(\d{4})[./](\d\d?)[./]", r"\1-\2-", regex=True), order, name
    )
    has_offset = text.dropna().str.contains(r"[T ]\d.*" + _OFFSET + r"|[T ]\d\dZ$", case=False)
    if has_offset.any() and not has_offset.all():
        raise InputError(f"column '{name}': only some times give their offset. {_REMEDY}")
    midnight = text.str.contains(r"[T ]24:00", na=False)
    text = text.str.replace(r"([T ])24:00", r"\g<1>00:00", regex=True) if midnight.any() else text
    utc = bool(has_offset.any())
    times = pd.to_datetime(text, format="ISO8601", errors="coerce", utc=utc).dt.as_unit("ms")
    # Free text needs a year and something that fixes the month, or the parser would make them up.
    rest = times.isna() & text.str.contains(
        r"^\d{4}-\d\d?-\d|[A-Za-z]{3}.*\d{4}|\d-[A-Za-z]{3}-\d", na=False
    )
    if rest.any():
        spelt = text[rest].str.replace(r"(UTC|GMT)(?=[-+])", "", regex=True)
        times[rest] = pd.Series([_free_text(one, utc) for one in spelt], spelt.index, times.dtype)
    return times + pd.to_timedelta(midnight.astype(int), unit="D")


def _free_text(text: str, utc: bool) -> pd.Timestamp:
    if re.search(r"\d\s*[A-Z]{3,4}$", text) and not utc:  # CET or EST can mean several offsets.
        return pd.NaT
    try:
        time = pd.to_datetime(text, utc=utc)
    except (ValueError, OverflowError):
        return pd.NaT
    return time if (time.tz is not None) == utc else pd.NaT


def _from_digits(text: pd.Series, given: pd.Series) -> pd.Series:
    """20181102 and its longer forms, a spreadsheet's day number, or seconds since 1970."""
    length = len(given.iloc[0].partition(".")[0])
    if length in _COMPACT and given.str.match("18|19|20|21").all():
        whole = text.where(text.str.len() == length)
        return pd.to_datetime(whole, format=_COMPACT[length], errors="coerce")
    values = numbers(text, strict=False)
    if length == 5:
        return pd.Timestamp("1899-12-30") + pd.to_timedelta(values.where(values < 1e5), unit="D")
    seconds = values / (1000 if length == 13 else 1)
    return pd.to_datetime(seconds.where(seconds.between(1e8, 7e9)), unit="s", utc=True)


def _year_first(text: pd.Series, order: str | None, name: str) -> pd.Series:
    if not text.str.match(r"\d\d?[-./]", na=False).any():
        return text
    parts = text.str.extract(_NUMERIC_DATE + r",?(.*)")
    if not (found := parts[0].notna()).any():
        return text
    first, mark, second, last, clock = (parts[column][found] for column in parts)
    if not order and (mark == "-").all() and (last.str.len() == 2).all():
        raise InputError(
            f"column '{name}': '{text[found].iloc[0]}' may have the year first or last. "
            'Set date_order = "ymd", "dmy" or "mdy".'
        )
    order = order or _order(first.astype(int), second.astype(int), mark, text[found].iloc[0], name)
    year, month, day = {
        "dmy": (last, second, first),
        "mdy": (last, first, second),
        "ymd": (first, second, last),
    }[order]
    century = np.where(year.str.len() > 2, "", np.where(year.astype(int) < 50, "20", "19"))
    return text.mask(
        found, century + year + "-" + month.str.zfill(2) + "-" + day.str.zfill(2) + clock
    )


def _order(first: pd.Series, second: pd.Series, mark: pd.Series, example: str, name: str) -> str:
    # No country puts the month first with dots.
    if first.max() > 12 or ((mark == ".").all() and second.max() <= 12) or first.equals(second):
        return "dmy"
    if second.max() > 12:
        return "mdy"
    raise InputError(
        f"column '{name}': '{example}' may have the day or the month first. "
        'Set date_order = "dmy" or "mdy".'
    )
