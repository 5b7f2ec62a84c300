"""When the rows of a user's table were measured."""

import numpy as np
import pandas as pd

from radioclim.core.errors import InputError
from radioclim.core.records import POSITION
from radioclim.readers.dates import from_parts, parse_times
from radioclim.readers.headers import MONTHS, understand
from radioclim.readers.numbers import is_blank, not_understood
from radioclim.readers.zones import to_utc
from radioclim.workflow.source import Source

TIME_ROLES = ("time", "date", "year", "month", "day", "hour", "minute")
_YEAR_TOTALS = ("year", "annual", "total", "sum", "mean", "average", "13")


def with_times(
    records: pd.DataFrame, table: pd.DataFrame, names: dict[str, str], source: Source
) -> pd.DataFrame:
    """Add `time` or `month`. `names` gives the table's column for each role that it has."""
    if not names.keys() & {"time", "date", "year"}:
        if "month" not in names:
            return records
        months = _months(table[names["month"]])
        return records.assign(month=months)[months != 0]
    if not names.keys() & {"time", "date", "day"}:
        if "month" not in names:  # A year alone is a figure like any other.
            return records
        months = _months(table[names["month"]])
        parts = pd.DataFrame({"year": table[names["year"]], "month": months, "day": 1})
        start = from_parts(parts[months != 0], *parts).dt.tz_localize("UTC")
        return over_spans(records[months != 0], start, start + pd.offsets.MonthBegin())
    clock = _clock(table, names, source)
    is_daily = (
        not names.keys() & {"time", "hour"}
        and (clock.dropna().dt.normalize() == clock.dropna()).all()
    )
    if is_daily and clock.dt.tz is None:
        start = clock.dt.tz_localize("UTC")
        return over_spans(records, start, start + pd.Timedelta(days=1))
    records = records.assign(time=_in_utc(clock, records["station"], names, source))
    if "month" in names and "time" in names and records["time"].hasnans:
        records["month"] = _months(table[names["month"]]).where(records["time"].isna())
    return records


def over_spans(records: pd.DataFrame, start: pd.Series, end: pd.Series) -> pd.DataFrame:
    """Rows that stand for whole days or months: rain is stamped at the end, the rest within."""
    days = (end - start).dt.days
    within = records.assign(time=start + pd.to_timedelta(days // 2, unit="D"))
    if "rain_mm" not in records:
        return within
    kept = [name for name in records if name in ("station", *POSITION) or "rain_mm" in name]
    rain = records[kept].assign(
        time=end, rain_period_min=records.get("rain_period_min", days * 1440.0)
    )
    others = within.drop(
        columns=rain.columns.difference(["station", "time", *POSITION]), errors="ignore"
    )
    has_others = len(others.columns.difference(rain.columns)) > 0
    return pd.concat([rain, others]) if has_others else rain


def _months(cells: pd.Series) -> pd.Series:
    """1 to 12, and 0 for a row that sums up the year."""
    text = cells.astype("str").fillna("").str.lower().str.replace(r"\.0?$", "", regex=True)
    months = text.map(MONTHS | dict.fromkeys(_YEAR_TOTALS, 0)).astype(float)
    if (wrong := months.isna() & ~is_blank(text)).any():
        raise not_understood(cells, wrong.to_numpy(), "a month", "Write 1 to 12, or English names.")
    return months


def _clock(table: pd.DataFrame, names: dict[str, str], source: Source) -> pd.Series:
    time_of_day = names.get("hour", names.get("time"))
    is_clock = time_of_day is not None and _is_clock(table[time_of_day])
    if "time" in names and not _is_clock(table[names["time"]]):
        return parse_times(table[names["time"]], source.date_order).rename(names["time"])
    if "date" in names:
        day = parse_times(table[names["date"]], source.date_order).rename(names["date"])
    elif names.keys() >= {"year", "month", "day"}:
        day = from_parts(table, names["year"], names["month"], names["day"])
    else:
        raise InputError('has times but no dates. Name them, as in columns = { date = "Day" }.')
    if time_of_day is None:
        return day
    text = table[time_of_day].astype("str").str.removesuffix(".0")
    if not is_clock and (wrong := ~is_blank(text.fillna(""))).any():
        raise not_understood(text, wrong.to_numpy(), "a time of day", "Write it like 12:00.")
    minute = (
        table[names["minute"]].astype("str").str.removesuffix(".0") if "minute" in names else "0"
    )
    if text.str.len().max() > 2:
        text = text.mask(
            text.str.isdigit(), text.str.zfill(4).str.replace(r"(..)$", r":\1", regex=True)
        )
    else:
        text = text + ":" + pd.Series(minute, text.index, "str").str.zfill(2)
    joined = day.dt.strftime("%Y-%m-%d ") + text.str.replace(r"^(\d):", r"0\1:", regex=True)
    return parse_times(joined.rename(time_of_day)).rename(time_of_day)


def _is_clock(cells: pd.Series) -> bool:
    sample = cells.iloc[:1000].dropna().astype("str")
    return bool(sample.str.fullmatch(r"\d{1,4}(\.0)?|\d\d?:\d\d.*").any())


def _in_utc(
    clock: pd.Series, stations: pd.Series, names: dict[str, str], source: Source
) -> pd.Series:
    if clock.dt.tz is not None:
        return clock
    if source.zone is not None:
        return to_utc(clock, source.zone, stations)
    headers = [names[role] for role in ("time", "date", "hour") if role in names]
    meanings = [meaning for name in headers if (meaning := understand(name))]
    # A column called plain `time` is the product's own, which is UTC.
    if (
        [name.lower() for name in headers] in (["time"], ["utc"])
        or any(meaning.unit == "utc" for meaning in meanings)
        or np.all(clock.isna())
    ):
        return clock.dt.tz_localize("UTC")
    raise InputError(
        f"column '{clock.name}' does not say its time zone. Set `timezone`, as in "
        'timezone = "UTC", "UTC+2" or "Europe/Vilnius".'
    )
