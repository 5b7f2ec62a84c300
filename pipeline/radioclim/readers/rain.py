"""Rain that adds up: every timed total gets a period, and a station's periods never overlap."""

from __future__ import annotations

import re
from collections import Counter

import numpy as np
import pandas as pd

from radioclim.core.records import FLAG_PREFIX, KEYS, POSITION, VARIABLES
from radioclim.core.text import counted, some
from radioclim.readers.rain_overlaps import Totals, without_overlaps

_FLAG = FLAG_PREFIX + "rain_mm"
_OF_RAIN = {"elevation_m", "rain_mm", "rain_period_min"}
_OTHER_TOTAL = re.compile(r"rain_mm_in_(\d+)_min")

# This many equal intervals in a row are a step of the series. Fewer may be gaps.
_STEADY_RUN = 12
# An interval this much longer than the step is still one step: a 31-day month, a 25-hour day.
_STRETCH = 1.11
_DAYS_OF_MONTHS = (31, 28.25, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31)


def total_column(minutes: int) -> str:
    """The column for a report's further total, over so many minutes. `resolve_periods` eats it."""
    return f"rain_mm_in_{minutes}_min"


def resolve_periods(records: pd.DataFrame) -> tuple[pd.DataFrame, list[str]]:
    """Give every timed `rain_mm` its `rain_period_min`, and take overlapping totals apart.

    The shortest totals stay as they are, and longer ones fill the gaps between them. Where a
    filled gap ends at a time that has no row, the records gain one.
    """
    others = {
        name: int(match[1]) for name in records if (match := _OTHER_TOTAL.fullmatch(str(name)))
    }
    if "time" not in records or not (others or "rain_mm" in records):
        return records, []
    records = records.copy(deep=False)
    for name in ("rain_mm", "rain_period_min"):
        if name not in records:
            records[name] = np.nan
    timed = records["time"].notna().to_numpy()
    if not timed.any():
        return records.drop(columns=list(others)), []

    station = records["station"].astype("category").cat.codes.to_numpy()
    end = records["time"].to_numpy("datetime64[s]").view(np.int64)
    rows = _in_order(timed & records["rain_mm"].notna().to_numpy(), station, end)
    warnings = _default_periods(records, rows, station[rows], end[rows])

    tangled = _overlapping(station[rows], end[rows], records["rain_period_min"].to_numpy()[rows])
    for name in others:
        tangled = np.union1d(tangled, station[timed & records[name].notna().to_numpy()])
    if len(tangled):
        chosen = np.flatnonzero(timed & np.isin(station, tangled))
        records, unused = _untangle(records, chosen, station, end, others)
        warnings += unused
    return records.drop(columns=list(others)), warnings


def with_amounts_for_daily_rates(records: pd.DataFrame, warnings: list[str]) -> pd.DataFrame:
    """Rain that is given in mm a day, times the days that its row stands for."""
    records = records.reset_index(drop=True)
    days = pd.Series(np.nan, records.index)
    if "time" in records:
        station = records["station"].astype("category").cat.codes.to_numpy()
        end = records["time"].to_numpy("datetime64[s]").view(np.int64)
        rows = _in_order(
            (records["time"].notna() & records["rain_mm"].notna()).to_numpy(), station, end
        )
        if len(end[rows]):
            days.iloc[rows] = _steps(station[rows], end[rows]) / 86400
    if "rain_period_min" in records:
        days = (records["rain_period_min"] / 1440).fillna(days)
    if "month" in records:
        days = days.fillna(records["month"].map(dict(enumerate(_DAYS_OF_MONTHS, 1))))
    if (days.isna() & records["rain_mm"].notna()).any():
        warnings.append("gives rain per day with no period, so a row is taken for one day.")
    return records.assign(rain_mm=(records["rain_mm"] * days.fillna(1)).round(9))


def _in_order(wanted: np.ndarray, station: np.ndarray, end: np.ndarray) -> np.ndarray | slice:
    """An index of the wanted rows by station and time. It costs no copy if that is all of them."""
    rows = slice(None) if wanted.all() else np.flatnonzero(wanted)
    station, end = station[rows], end[rows]
    onward = (station[1:] > station[:-1]) | ((station[1:] == station[:-1]) & (end[1:] >= end[:-1]))
    return rows if onward.all() else np.flatnonzero(wanted)[np.lexsort((end, station))]


def _default_periods(
    records: pd.DataFrame, rows: np.ndarray | slice, station: np.ndarray, end: np.ndarray
) -> list[str]:
    """Fill `rain_period_min` in place. A total whose period stays unknown is taken out."""
    minutes = records["rain_period_min"].to_numpy(float, copy=True)
    lacking = ~(minutes[rows] > 0)
    if not lacking.any():
        return []
    minutes[rows] = np.where(lacking, _steps(station, end) / 60, minutes[rows])
    if np.isnan(minutes[rows]).all():  # The rows whose rain is missing may show the step.
        codes = records["station"].astype("category").cat.codes.to_numpy()
        stamps = records["time"].to_numpy("datetime64[s]").view(np.int64)
        timed = _in_order(records["time"].notna().to_numpy(), codes, stamps)
        if not records.filter(VARIABLES.keys() - _OF_RAIN).count().any():
            minutes[timed] = _steps(codes[timed], stamps[timed]) / 60
    records["rain_period_min"] = minutes
    unknown = records["time"].notna() & records["rain_mm"].notna() & np.isnan(minutes)
    if not unknown.any():
        return []
    records["rain_mm"] = records["rain_mm"].mask(unknown)
    return [
        f"The rain of {some(records['station'][unknown].unique())} was left out: a single total "
        "does not show how long its period is. Add a column rain_period_min."
    ]


def _steps(station: np.ndarray, end: np.ndarray) -> np.ndarray:
    """The step of the series at each stamp, in seconds. NaN if no station has two stamps."""
    interval = np.diff(end, prepend=end[:1])
    first = np.r_[True, station[1:] != station[:-1]]
    interval[first] = 0
    # Runs of equal intervals: a regular series has two a station, however long it is.
    starts = np.flatnonzero(first | np.r_[True, interval[1:] != interval[:-1]])
    runs = pd.DataFrame(
        {
            "station": station[starts],
            "interval": np.where(interval[starts] > 0, interval[starts], np.nan),
            "length": np.diff(starts, append=len(end)),
        }
    )
    counts = runs.groupby(["station", "interval"], as_index=False)["length"].sum()
    if counts.empty:
        return np.full(len(end), np.nan)
    by_use = counts.sort_values(["length", "interval"], ascending=[False, True])
    usual = runs["station"].map(by_use.groupby("station")["interval"].first())
    steady = runs["interval"].where(runs["length"] >= _STEADY_RUN).groupby(runs["station"])
    before, after = steady.ffill(), steady.bfill()
    step = after.where(runs["interval"] == after, np.fmin(before, after))
    step = step.mask(runs["interval"] == before, before)
    step = step.fillna(usual).fillna(by_use["interval"].iloc[0])
    step = runs["interval"].where(runs["interval"] <= _STRETCH * step, step)
    return np.repeat(step.to_numpy(), runs["length"].to_numpy())


def _overlapping(station: np.ndarray, end: np.ndarray, minutes: np.ndarray) -> np.ndarray:
    """The stations at which a period starts before the one before it has ended."""
    overlaps = (station[1:] == station[:-1]) & (np.diff(end) < minutes[1:] * 60 - 0.5)
    return np.unique(station[1:][overlaps])


def _untangle(
    records: pd.DataFrame,
    rows: np.ndarray,
    station: np.ndarray,
    end: np.ndarray,
    others: dict[str, int],
) -> tuple[pd.DataFrame, list[str]]:
    """Replace the rain in `rows` by periods that do not overlap."""
    amount = records["rain_mm"].to_numpy(float, copy=True)
    minutes = records["rain_period_min"].to_numpy(float, copy=True)
    flag = records[_FLAG] if _FLAG in records else pd.Series(np.nan, records.index)
    flagged = (flag.notna() & (flag != "")).to_numpy()
    columns = {length: records[name].to_numpy(float) for name, length in others.items()}
    keeps_flag = np.ones(len(records), bool)
    gained, unused = [], Counter[str]()

    rows = rows[np.lexsort((end[rows], station[rows]))]
    for own in np.split(rows, np.flatnonzero(np.diff(station[rows])) + 1):
        ends = end[own]
        totals = [Totals.ending(ends, minutes[own], amount[own], flagged[own])]
        totals += [Totals.ending(ends, length, mm[own]) for length, mm in columns.items()]
        periods, lost = without_overlaps(Totals.joined(totals))
        if lost:
            unused[records["station"].iloc[own[0]]] = lost
        place = np.searchsorted(ends, periods.end)
        has_row = ends[place] == periods.end
        target, length = own[place], (periods.end - periods.start) / 60
        amount[own], minutes[own], keeps_flag[own] = np.nan, np.nan, False
        amount[target[has_row]] = periods.mm[has_row]
        minutes[target[has_row]] = length[has_row]
        keeps_flag[target[has_row]] = periods.flagged[has_row]
        gained.append([part[~has_row] for part in (target, periods.end, periods.mm, length)])

    records = records.assign(rain_mm=amount, rain_period_min=minutes)
    if _FLAG in records:
        records[_FLAG] = flag.where(keeps_flag)
    records = _with_rows(records, *map(np.concatenate, zip(*gained, strict=True)))
    return records, [_unused_warning(unused)] if unused else []


def _with_rows(
    records: pd.DataFrame, before: np.ndarray, end: np.ndarray, mm: np.ndarray, minutes: np.ndarray
) -> pd.DataFrame:
    """Insert rows that hold only rain, each before a later row of its station."""
    if not len(before):
        return records
    order = np.argsort(np.r_[before, np.arange(len(records))], kind="stable")
    new = order < len(before)
    records = records.take(np.r_[before, np.arange(len(records))][order]).reset_index(drop=True)
    for name in records.columns.difference([*KEYS, *POSITION]):
        records[name] = (
            records[name] & ~new if records[name].dtype == bool else records[name].mask(new)
        )
    records.loc[new, "time"] = pd.to_datetime(end[order[new]], unit="s", utc=True)
    records.loc[new, "rain_mm"] = mm[order[new]]
    records.loc[new, "rain_period_min"] = minutes[order[new]]
    return records


def _unused_warning(unused: Counter[str]) -> str:
    return (
        f"{counted(unused.total(), 'long rain total')} at {some(unused)} could not fill the gaps "
        "between shorter ones, which contradict them or leave open when the rain fell. "
        "Those gaps stay missing."
    )
