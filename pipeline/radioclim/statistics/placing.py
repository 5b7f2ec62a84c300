"""Reports at any step and minute, laid on an axis, each under the time that it stands for."""

import numpy as np
import pandas as pd

from radioclim.statistics.axis import CALENDAR_STEPS, DAY, HOUR, Axis, usual_step
from radioclim.statistics.statistic import LEAST_SHARE

#: What is measured over a period that ends at its stamp, and the column of that period's minutes.
PERIODS = {"rain_mm": "rain_period_min", "rain_rate_mm_h": "integration_min"}
#: No value is carried or interpolated across more than this: six hours, and a late report.
LONGEST_STEP = 6.5 * HOUR
#: Where `at_middles` keeps the stamps.
END = "period end"


def seconds_of(records: pd.DataFrame) -> np.ndarray:
    return records["time"].to_numpy("datetime64[s]").view(np.int64)


def at_middles(records: pd.DataFrame, column: str) -> pd.DataFrame:
    """The timed rows that have one of `PERIODS`, each at the middle of its period.

    A period that is not stated is the station's usual step.
    """
    rows = records[records[column].notna() & records["time"].notna()]
    minutes = rows.get(PERIODS[column], pd.Series(np.nan, rows.index))
    if minutes.hasnans:
        ends = pd.Series(seconds_of(rows), rows.index).groupby(rows["station"], observed=True)
        minutes = minutes.fillna(ends.transform(lambda own: usual_step(own.to_numpy())) / 60)
    half = (30 * minutes.to_numpy()).round().astype("timedelta64[s]")
    return rows.assign(time=rows["time"] - half, **{PERIODS[column]: minutes, END: rows["time"]})


def is_too_coarse(times: np.ndarray, step: int, axis: Axis) -> bool:
    """Whether a station gives means of days among hourly readings, or of months among days."""
    return step >= max(4 * axis.step, DAY) and not (times % DAY).any()


def place(
    times: np.ndarray, values: np.ndarray, step: int, axis: Axis, *, smooth: bool
) -> np.ndarray:
    """One station's values on the axis: the nearest report, if it covers that slot.

    A slot takes one report however many were sent, so each value stands for an equal time. A
    `smooth` variable is interpolated between the reports of a station with a longer step. Beside
    means of days or months, a station with a shorter step gives its own mean.
    """
    if axis.step in CALENDAR_STEPS or (axis.of_spans and 0 < 2 * step <= axis.step):
        seconds = step or axis.step
        counts = gather(times, 1, seconds, axis, LEAST_SHARE)
        return gather(times, values, seconds, axis, LEAST_SHARE) / counts
    slots = axis.positions
    after = np.minimum(np.searchsorted(times, slots), len(times) - 1)
    before = np.maximum(after - 1, 0)
    nearest = np.where(slots - times[before] <= times[after] - slots, before, after)
    lead = slots - times[nearest]
    # The air changes through the day, so a series does not take the morning's for the night's.
    longest = 3 * HOUR if smooth and axis.kind == "series" else LONGEST_STEP
    reach = max(step if step <= longest else 0, axis.step) / 2
    reach = reach if axis.of_totals else min(reach, LONGEST_STEP / 2)
    aligned = np.where((-reach < lead) & (lead <= reach), values[nearest], np.nan)
    if smooth and step > axis.step:
        between = times[after] - times[before] <= min(1.5 * step, LONGEST_STEP)
        between &= (np.abs(lead) > axis.step / 2) & (times[before] < slots) & (slots < times[after])
        aligned[between] = np.interp(slots[between], times, values)
    return aligned


def gather(
    times: np.ndarray, values: np.ndarray | int, seconds: np.ndarray | int, axis: Axis, least: float
) -> np.ndarray:
    """The sum of the values within each slot's bounds; NaN where they last under `least` of it."""
    starts, ends = axis.bounds.T
    slot = np.searchsorted(starts, times, "right") - 1
    inside = (slot >= 0) & (times < ends[slot])
    sums, covered = (
        np.bincount(slot[inside], np.broadcast_to(weights, times.shape)[inside], len(axis))
        for weights in (values, seconds)
    )
    return np.where((covered > 0) & (covered >= least * (ends - starts)), sums, np.nan)
