"""Dates and times as people and programs spell them."""

import re
from datetime import date

import numpy as np
import pandas as pd
import pyarrow as pa

from radioclim.core.errors import InputError
from radioclim.readers import ledger
from radioclim.readers.parsing.months import months_named
from radioclim.readers.parsing.numbers import is_blank, numbers
from radioclim.readers.parsing.timezones import offsets_min

_WORD, _GAP = r"[^\W\d_]+", r"[-./ ,]*"
_YEAR, _DAY = r"(?P<year>\d{4}|\d\d(?!:))(?!\d)", r"(?P<day>\d\d?)(?:st|nd|rd|th|er)?"
_MONTH = rf"(?:de |of )?(?P<month>{_WORD})(?: de)?"
#: Each is matched against the start of a cell, and the rest of the cell is the time of day.
_DATES = [
    re.compile(pattern, re.IGNORECASE)
    for pattern in (
        r"(?P<year>\d{4})[-./年년] ?(?P<month>\d\d?)[-./月월] ?(?P<day>\d\d?)[日일]?",
        r"(?P<first>\d\d?)(?P<mark>[-./]) ?(?P<second>\d\d?)[-./] ?" + _YEAR,
        r"(?P<year>\d{4})(?P<month>\d\d)(?P<day>\d\d)",
        r"(?P<year>\d{4})[-./](?P<month>\d\d?)$",
        rf"(?:{_WORD}\.?,? )?{_DAY}{_GAP}{_MONTH}{_GAP}{_YEAR}(?: ?[гr]\.)?",
        rf"(?:{_WORD}\.?,? )?{_MONTH}{_GAP}{_DAY}[-./ ,]+{_YEAR}",
        rf"(?P<year>\d{{4}})(?: m\.)?{_GAP}{_MONTH}{_GAP}{_DAY}(?: d\.)?",
        rf"{_MONTH}{_GAP}(?P<year>\d{{4}})$",
    )
]
#: As in "Fri Nov 2 12:00:00 UTC 2018".
_YEAR_LAST = re.compile(r"(.*?) (\d\d?:\d\d.*) (\d{4})$")
_BEFORE_CLOCK = re.compile(r"(?i)[ ,._:/-]*(?:at |t)?")
_CLOCK = re.compile(
    r"(?P<hour>\d\d?)(?:[:.h时時]? ?(?P<minute>\d\d)分?(?:[:.]?(?P<second>\d\d(?:[.,]\d+)?))?|h)?"
    r" ?(?:(?P<half>[ap])\.? ?m\.?)? ?(?:hrs?|uhr|h)? ?(?P<zone>[-+−a-z(].*)?",
    re.IGNORECASE,
)
#: In East Asia, the half of the day comes before the hour.
_HALVES = {"上午": "am", "下午": "pm", "午前": "am", "午後": "pm", "오전": "am", "오후": "pm"}
_COMPACT = {8: "%Y%m%d", 10: "%Y%m%d%H", 12: "%Y%m%d%H%M", 14: "%Y%m%d%H%M%S"}
_REMEDY = "Write times like 2018-11-02T12:00Z."
_EPOCH, _FIRST_YEAR, _LAST_YEAR = date(1970, 1, 1), 1700, 2200

_Parts = dict[str, str]


def parse_times(cells: pd.Series, order: str | None = None) -> pd.Series:
    """Times in UTC where the text gives an offset, and else naive.

    Empty cells give NaT. So do unreadable ones, which go into the ledger.
    """
    if pd.api.types.is_datetime64_any_dtype(cells):
        return (cells.dt.tz_convert("UTC") if cells.dt.tz else cells).dt.as_unit("s")
    if pd.api.types.is_numeric_dtype(cells):
        cells = cells.astype("str").str.removesuffix(".0")
    if (times := _plain_iso(cells)) is not None:
        return times
    codes, spellings = pd.factorize(cells.astype("str").fillna(""))
    text = pd.Series(spellings, dtype="str").str.strip()
    text = text.mask(is_blank(text))
    text = _parted(text, order)
    is_digits = text.str.fullmatch(r"[0-9]+(\.[0-9]+)?", na=False)
    if 2 * is_digits.sum() > text.count():
        times = _from_digits(text.where(is_digits))
    else:
        times = _from_text(text, order, str(cells.name))
    wrong = (text.notna() & ~times.dt.year.between(_FIRST_YEAR, _LAST_YEAR)).to_numpy()
    count = int(wrong[codes].sum()) if wrong.any() else 0
    if count:
        filled = int(text.notna().to_numpy()[codes].sum())
        in_doubt = ledger.too_many(count, filled)
        ledger.lose(cells, wrong[codes], "a time", _REMEDY, in_doubt=in_doubt)
    times = times.mask(wrong).dt.round("s").dt.as_unit("s")
    return pd.Series(times.array.take(codes), cells.index, copy=False)


def _parted(text: pd.Series, order: str | None) -> pd.Series:
    """Dates such as 13012020 and 200113, with marks between their parts."""
    filled = text.dropna()
    if filled.empty or not filled.str.fullmatch(r"[0-9]{5,8}").all():
        return text
    is_year_first = filled.str.fullmatch(r"(1[89]|2[01])\d\d[01]\d[0-3]\d").mean() > 0.8
    if not is_year_first and filled.str.fullmatch(r"\d{3,4}(19|20)\d\d").all():
        return text.str.replace(r"^(\d\d?)(\d\d)(\d{4})$", r"\1/\2/\3", regex=True)
    if order and (filled.str.len() == 6).all():
        return text.str.replace(r"^(\d\d)(\d\d)(\d\d)$", r"\1-\2-\3", regex=True)
    return text


def looks_like_dates(cells: pd.Series) -> bool:
    """Whether nearly all of the first cells start with a date."""
    sample = cells.iloc[:50].dropna().astype("str").str.removesuffix(".0")
    sample = sample.str.replace(r"^(\d{8})\d{4}(\d\d)?$", r"\1", regex=True)
    parts = [_split(cell)[0] for cell in sample[~is_blank(sample)]]
    dated = [p for p in parts if "first" in p or ("day" in p and p["year"][:2] in ("19", "20"))]
    return len(dated) > 0.9 * len(parts)


def from_parts(table: pd.DataFrame, *names: str) -> pd.Series:
    """Naive times from the columns of the year, month, day, and perhaps hour and minute."""
    parts = [numbers(table[name]) for name in names]
    day = pd.DataFrame(dict(zip(("year", "month", "day"), parts, strict=False)))
    is_real = day["year"].between(_FIRST_YEAR, _LAST_YEAR) & (day % 1 == 0).all(axis=1)
    is_real &= day["month"].between(1, 12) & day["day"].between(1, 31)
    times = pd.to_datetime(day.where(is_real, 0), errors="coerce").dt.as_unit("s")
    wrong = (times.isna() & day.notna().all(axis=1)).to_numpy()
    for part, seconds, most in zip(parts[3:], (3600, 60), (24, 59), strict=False):
        wrong = wrong | (part.notna() & ~part.between(0, most)).to_numpy()
        times += pd.to_timedelta(part.clip(0, most) * seconds, unit="s")
    if wrong.any():
        ledger.lose(_spelt(table[list(names)], wrong), wrong, "a real date and time", "Correct it.")
    return times.mask(wrong).dt.as_unit("s").rename(names[2])


def _spelt(parts: pd.DataFrame, rows: np.ndarray) -> pd.Series:
    text = pd.Series("", parts.index, object, ", ".join(parts))
    text[rows] = [
        " ".join(str(p).removesuffix(".0") for p in row) for row in parts[rows].to_numpy()
    ]
    return text


def _plain_iso(cells: pd.Series) -> pd.Series | None:
    """Arrow reads ISO 8601 ten times faster than pandas, where every cell is just that."""
    text = pa.array(cells.astype("str"))
    for zone in ("UTC", None):
        try:
            text[:1].cast(pa.timestamp("s", zone))
            times = text.cast(pa.timestamp("s", zone)).to_pandas().set_axis(cells.index)
        except pa.ArrowInvalid:
            continue
        if times.count() and times.min().year >= _FIRST_YEAR and times.max().year <= _LAST_YEAR:
            return times
    return None


def _from_digits(text: pd.Series) -> pd.Series:
    """20181102 and its longer forms, a spreadsheet's day number, or seconds since 1970."""
    length = int(text.str.replace(r"\..*", "", regex=True).str.len().mode().iloc[0])
    if length in _COMPACT and text.dropna().str.match("18|19|20|21").mean() > 0.9:
        whole = text.where(text.str.len() == length)
        day = pd.to_datetime(whole.str[:8], format=_COMPACT[8], errors="coerce")
        times = pd.to_datetime(whole, format=_COMPACT[length], errors="coerce")
        return times.mask(whole.str[8:].str.fullmatch("240*", na=False), day + pd.Timedelta(days=1))
    values = numbers(text, strict=False)
    if length == 5:
        return pd.Timestamp("1899-12-30") + pd.to_timedelta(values.where(values < 1e5), unit="D")
    seconds = values / (1000 if length == 13 else 1)
    return pd.to_datetime(seconds.where(seconds.between(1e8, 7e9)), unit="s", utc=True)


def _from_text(text: pd.Series, order: str | None, name: str) -> pd.Series:
    """A column has few distinct dates and few distinct times of day, so each is parsed once."""
    dates: dict[tuple, int] = {}
    clocks: dict[str, int] = {}
    which = np.zeros((len(text), 2), int)
    for row, cell in enumerate(text.fillna("").tolist()):
        parts, rest = _split(cell)
        which[row] = (
            dates.setdefault(tuple(parts.items()), len(dates)),
            clocks.setdefault(rest, len(clocks)),
        )
    days = _days([dict(parts) for parts in dates], order, name)[which[:, 0]]
    readings = [_time_of_day(clock) for clock in clocks]
    seconds = days * 86400 + np.array([second for second, _ in readings])[which[:, 1]]
    offsets = offsets_min({zone for _, zone in readings if zone})
    if not offsets:  # No zone, or only a name such as IST that several zones share.
        return pd.Series(pd.to_datetime(seconds, unit="s"))
    minutes = np.array([offsets.get(zone, np.nan) for _, zone in readings])[which[:, 1]]
    bare = np.isnan(minutes) & np.isfinite(seconds)
    if ledger.too_many(int(bare.sum()), len(text)):
        raise InputError(f"column '{name}': only some times give their offset. {_REMEDY}")
    return pd.Series(pd.to_datetime(seconds - 60 * minutes, unit="s", utc=True))


def _split(cell: str) -> tuple[_Parts, str]:
    """The parts of the date that starts a cell, and the rest of it."""
    cell = " ".join(cell[:80].split())
    if cell[:1].isalpha() and (moved := _YEAR_LAST.match(cell)):
        cell = f"{moved[1]} {moved[3]} {moved[2]}"
    for pattern in _DATES:
        if found := pattern.match(cell):
            rest = cell[found.end() :]
            if not rest[:1].isdigit():
                return found.groupdict(), _BEFORE_CLOCK.sub("", rest, count=1)
    return {}, ""


def _days(dates: list[_Parts], order: str | None, name: str) -> np.ndarray:
    """Days since 1970, and NaN for what is no date."""
    months = months_named({parts["month"] for parts in dates if parts.get("month", "").isalpha()})
    if numeric := [parts for parts in dates if "first" in parts]:
        order = order or _order(numeric, name)
    days = np.full(len(dates), np.nan)
    for row, parts in enumerate(dates):
        if "first" in parts:
            figures = parts["first"], parts["second"], parts["year"]
            by_letter = dict(zip(order or "", figures, strict=True))
            parts = {"year": by_letter["y"], "month": by_letter["m"], "day": by_letter["d"]}
        try:
            year = int(parts["year"])
            if len(parts["year"]) <= 2:
                year = in_full(year)
            month = months.get(parts["month"]) or int(parts["month"])
            days[row] = (date(year, month, int(parts.get("day", 1))) - _EPOCH).days
        except (KeyError, ValueError):
            continue
    return days


def in_full(year: int) -> int:
    """A year of two figures. Records lie in the past, and a forecast reaches into next year."""
    return year + (2000 if year <= date.today().year % 100 + 1 else 1900)


def _order(dates: list[_Parts], name: str) -> str:
    example = dates[0]["mark"].join(dates[0][part] for part in ("first", "second", "year"))
    first, second = (np.array([int(d[part]) for d in dates]) for part in ("first", "second"))
    marks = {parts["mark"] for parts in dates}
    last = np.array([int(parts["year"]) for parts in dates])
    # From one date to the next it is the day that changes most.
    steps = [np.count_nonzero(np.diff(part)) for part in (first, second, last)]
    may_start_with_year = marks == {"-"} or steps[2] > max(steps[:2])
    if may_start_with_year and all(len(parts["year"]) == 2 for parts in dates):
        cause = f"column '{name}': '{example}' may have the year first or last"
        ledger.ask(cause, "date_order", "ymd", 'or "dmy" or "mdy"')
        return "ymd" if second.max() <= 12 else "mdy"
    # By the majority, so that one slip does not turn every other date round.
    day_first, month_first = (
        np.sum((first > 12) & (first < 32)),
        np.sum((second > 12) & (second < 32)),
    )
    if day_first != month_first:
        return "dmy" if day_first > month_first else "mdy"
    # No country puts the month first with dots.
    if marks != {"."} and (first != second).any():
        cause = f"column '{name}': '{example}' may have the day or the month first"
        ledger.ask(cause, "date_order", "dmy", 'or "mdy"')
    return "dmy"


def _time_of_day(text: str) -> tuple[float, str]:
    """Seconds since midnight, or NaN; and the zone as it is written."""
    if not text:
        return 0.0, ""
    if half := _HALVES.get(text[:2]):
        text = f"{text[2:].strip()} {half}"
    if not (
        found := _CLOCK.fullmatch(text.zfill(4) if text.isdigit() and len(text) == 3 else text)
    ):
        return np.nan, ""
    hour, minute = int(found["hour"]), int(found["minute"] or 0)
    second = float((found["second"] or "0").replace(",", "."))
    if found["half"]:
        hour = hour % 12 + 12 * (found["half"].lower() == "p") if hour <= 12 else hour
    seconds, zone = 3600 * hour + 60 * minute + second, (found["zone"] or "").strip("()")
    is_real = minute < 60 and second < 61 and seconds <= 86400
    is_zone = not zone or re.fullmatch(r"[A-Z]{3,5}", zone) or offsets_min({zone})
    return (seconds, zone) if is_real and is_zone else (np.nan, "")
