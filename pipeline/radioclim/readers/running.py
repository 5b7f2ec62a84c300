"""Rain that accumulates until a reset, told from rain by interval and turned into that."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from radioclim.core.records import FLAG_PREFIX

_HOUR_S, _DAY_S = 3600, 86400
_SAME_MM = 1e-6
#: A longer interval than so many steps is a gap.
_GAP_STEPS = 2.5
#: The least evidence: rises from one wet value to a greater, and rests at such a value.
_FEWEST_RISES, _FEWEST_RESTS = 3, 4
#: Rain by interval falls about as often as it rises. A running total hardly ever does.
_MOST_FALLS = 0.1
_LARGEST_TIP_MM = 1.0
_CODES = (999, 999.9, 8888, 9999, 9999.9)


class _Series(NamedTuple):
    """One station's totals, in order of time."""

    seconds: np.ndarray
    mm: np.ndarray

    @property
    def change(self) -> np.ndarray:
        change = np.diff(self.mm)
        return np.where(np.abs(change) < _SAME_MM, 0, change)

    @property
    def step(self) -> float:
        return float(np.median(np.diff(self.seconds)))


def as_intervals(
    records: pd.DataFrame, stations: Mapping[str, bool] | None, *, gaps_are_dry: bool = False
) -> list[str]:
    """Turn running totals into rain by interval, in place, and name the stations that had them.

    Each of `stations` is judged by its values, and by whether its column's name points to a running
    total. With None, all are known to have one. The records are in order of station and time.
    """
    mm = records["rain_mm"].to_numpy()
    usable = (mm >= 0) & records["time"].notna().to_numpy()
    if (flag := FLAG_PREFIX + "rain_mm") in records:
        usable &= records[flag].isna().to_numpy()
    seconds = records["time"].to_numpy("datetime64[s]").view(np.int64)
    codes, names = records["station"].cat.codes.to_numpy(), records["station"].cat.categories
    edges = np.searchsorted(codes, np.arange(len(names) + 1))
    found = {}
    for name, start, end in zip(names, edges[:-1], edges[1:], strict=True):
        if end - start < 2 or (stations is not None and name not in stations):
            continue
        rows = start + np.flatnonzero(usable[start:end] & ~_is_code(mm[start:end]))
        series = _Series(seconds[rows], mm[rows])
        if len(rows) > 1 and (stations is None or _is_running(series, stations[name])):
            found[name] = rows, *_intervals(series, gaps_are_dry)
    if found:
        rows, amounts, minutes = map(np.concatenate, zip(*found.values(), strict=True))
        for column, values in (("rain_mm", amounts), ("rain_period_min", minutes)):
            whole = np.array(records.get(column, np.full(len(records), np.nan)), float)
            whole[rows] = values
            records[column] = whole
    return list(found)


def _is_code(mm: np.ndarray) -> np.ndarray:
    """Nines that a counter has not simply reached. They are left for the checks."""
    nines = np.isin(mm, _CODES)
    return nines & ~np.isin(mm, [c for c in _CODES if nines.any() and _is_passed(mm, c)])


def _is_passed(mm: np.ndarray, code: float) -> bool:
    return bool(((np.abs(mm - code) < 100) & ~np.isin(mm, _CODES)).any())


def _is_running(series: _Series, is_named_so: bool) -> bool:
    change, before = series.change, series.mm[:-1]
    rises = np.count_nonzero((change > 0) & (before > 0))
    # Drizzle rests at one tip a step.
    tip = min(series.mm[series.mm > 0].min(initial=np.inf), _LARGEST_TIP_MM)
    rests = np.count_nonzero((change == 0) & (before > tip))
    is_enough = is_named_so and rises + rests >= _FEWEST_RESTS
    if not is_enough and (rises < _FEWEST_RISES or rests < _FEWEST_RESTS):
        return False
    falls = change < 0
    if not falls.any() or falls.sum() <= _MOST_FALLS * rises:
        # Between two resets, a running total rests at least once.
        return bool(rests >= falls.sum())
    return any(
        (falls & ~resets).sum() <= _MOST_FALLS * min(rises, falls.sum())
        for resets in _schedules(series, with_summer_time=True)
    )


def _schedules(series: _Series, *, with_summer_time: bool = False) -> list[np.ndarray]:
    """Which intervals hold a reset: if that is hourly, and if daily, at its likeliest minute."""
    seconds, falls = series.seconds, series.change < 0
    schedules = []
    for cycle in (cycle for cycle in (_HOUR_S, _DAY_S) if cycle > 1.5 * series.step):
        phase = _phase(seconds[:-1][falls], seconds[1:][falls], cycle)
        resets = np.diff((seconds - phase) // cycle) > 0
        if with_summer_time and cycle == _DAY_S:
            shifted = (np.diff((seconds - phase + s) // cycle) > 0 for s in (-_HOUR_S, _HOUR_S))
            resets |= max(shifted, key=lambda other: (other & falls).sum())
        schedules.append(resets)
    return schedules


def _phase(before: np.ndarray, after: np.ndarray, cycle: int) -> int:
    """The second of the cycle that lies within most of these intervals; of several, the last."""
    minutes = cycle // 60
    first, count = before // 60 + 1, np.minimum(after // 60 - before // 60, minutes)
    votes = np.bincount(first % minutes, minlength=2 * minutes + 1)
    votes -= np.bincount(first % minutes + count, minlength=2 * minutes + 1)
    votes = np.cumsum(votes)[:-1].reshape(2, minutes).sum(axis=0)
    is_last = (votes == votes.max()) & (np.roll(votes, -1) < votes.max())
    return 60 * int(np.argmax(is_last))


def _scheduled_resets(series: _Series) -> np.ndarray:
    """After a reset the total may be the greater, so the falls alone do not show them all."""
    change, before = series.change, series.mm[:-1]
    falls = change < 0
    for resets in _schedules(series) if falls.any() else ():
        explains = (falls & resets).sum() >= 0.9 * falls.sum()
        # A total that is reset monthly falls at midnight too, but rests through other midnights.
        carried = (resets & (change == 0) & (before > 0)).sum()
        if explains and carried <= 0.2 * (falls & resets).sum():
            return resets
    return np.zeros(len(change), bool)


def _intervals(series: _Series, gaps_are_dry: bool) -> tuple[np.ndarray, np.ndarray]:
    """The rain of each row, and its period in minutes."""
    step, interval = series.step, np.diff(series.seconds)
    scheduled, mm = _scheduled_resets(series), series.mm.copy()
    # A reading of 0 between two totals is a dropout, and no reset.
    is_dip = (mm[1:-1] < mm[:-2] / 2) & (mm[2:] >= mm[:-2]) & (mm[:-2] > 2) & ~scheduled[:-1]
    mm[1:-1][is_dip] = mm[:-2][is_dip]
    resets = scheduled | (mm[1:] <= mm[:-1] * 0.8) & (mm[1:] < mm[:-1])
    # A weighing gauge jitters and evaporates, so only a new greatest total is rain.
    high = pd.Series(mm).groupby(np.r_[0, np.cumsum(resets)]).cummax().to_numpy()
    rain = np.where(resets, high[1:], np.diff(high))
    # What is left in a bucket that was emptied is no rain.
    rain[resets & ~scheduled & (rain > 2 * rain[~resets].max(initial=0))] = np.nan
    is_gap = interval > _GAP_STEPS * step
    if not gaps_are_dry:  # A reset within a gap hides what fell before it.
        rain[is_gap & resets & (rain > 0)] = np.nan
    length = np.where(is_gap & (~(rain > 0) | gaps_are_dry), step, interval)
    first = 0.0 if mm[0] == 0 else np.nan
    return np.r_[first, rain].round(6), np.r_[step, length] / 60
