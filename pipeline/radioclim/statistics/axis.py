"""Reports at any step and minute, laid on one time axis. Times are whole seconds since 1970."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

HOUR, DAY = 3600, 86400
MONTH_DAYS = np.array([31, 28.25, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])

_USUAL_STEPS = 60 * np.array([1, 2, 5, 10, 15, 20, 30, 60, 120, 180, 360, 720, 1440])


@dataclass(frozen=True)
class Axis:
    """What the columns of a stations × columns table stand for.

    `positions` holds times for an instant or a series, and months from 1 for normals.
    """

    kind: Literal["single", "instant", "normals", "series"]
    positions: np.ndarray
    step: int = 0

    def __len__(self) -> int:
        return len(self.positions)

    @property
    def months(self) -> np.ndarray:
        return self.positions if self.kind == "normals" else month_of(self.positions)


def month_of(times: np.ndarray) -> np.ndarray:
    """Calendar months, from 1."""
    return times.astype("datetime64[s]").astype("datetime64[M]").astype(np.int64) % 12 + 1


def usual_step(times: np.ndarray) -> int:
    """The routine interval of one station's sorted reports, or 0 for a lone report.

    Gaps count by their length, so that a burst of extra reports does not decide it, but for no
    more than three hours each, so that neither do nights or outages.

    >>> usual_step(60 * np.array([0, 60, 70, 80, 90, 100, 120, 180, 240, 9000]))
    3600
    """
    gaps = np.sort(np.diff(times))
    gaps = gaps[gaps > 0]
    if not gaps.size:
        return 0
    covered = np.cumsum(np.minimum(gaps, 3 * HOUR))
    gap = int(gaps[np.searchsorted(covered, covered[-1] / 2)])
    nearest = int(_USUAL_STEPS[np.abs(np.log(_USUAL_STEPS / gap)).argmin()])
    return nearest if abs(gap / nearest - 1) <= 0.1 else gap


def common_axis(times: np.ndarray, steps: np.ndarray) -> Axis:
    """The slots that have a report, at the step that most stations keep."""
    known = np.sort(steps[steps > 0])
    step = min(int(known[(known.size - 1) // 2]), DAY)
    # Reports at 01, 04, 07 h keep their hours; those at ten to the hour go to the hour.
    unit = min(step, HOUR)
    phase = unit * int(np.bincount((times + unit // 2) % step // unit).argmax())
    slots = np.unique((times - phase + step // 2) // step)
    return Axis("series", slots * step + phase, step)


def align(
    times: np.ndarray, values: np.ndarray, step: int, axis: Axis, *, smooth: bool
) -> np.ndarray:
    """One station's values on the axis: the nearest report, if it covers that slot.

    A slot takes one report however many were sent, so each value stands for an equal time. A
    `smooth` variable is interpolated between the reports of a station with a longer step.
    """
    slots = axis.positions
    after = np.minimum(np.searchsorted(times, slots), len(times) - 1)
    before = np.maximum(after - 1, 0)
    nearest = np.where(slots - times[before] <= times[after] - slots, before, after)
    lead = slots - times[nearest]
    reach = max(step, axis.step) / 2
    aligned = np.where((-reach < lead) & (lead <= reach), values[nearest], np.nan)
    if smooth and step > axis.step:
        between = (times[after] - times[before] <= 1.5 * step) & (np.abs(lead) > axis.step / 2)
        between &= (times[before] < slots) & (slots < times[after])
        aligned[between] = np.interp(slots[between], times, values)
    return aligned
