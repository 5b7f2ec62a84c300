"""One time axis for all stations, with its bounds. Times are whole seconds since 1970."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

HOUR, DAY, MONTH, YEAR = 3600, 86400, 2_629_800, 31_557_600
MONTH_DAYS = np.array([31, 28.25, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])

#: Steps that follow the calendar, and NumPy's name for each.
CALENDAR_STEPS = {MONTH: "datetime64[M]", YEAR: "datetime64[Y]"}
_USUAL_STEPS = 60 * np.array([1, 2, 5, 10, 15, 20, 30, 60, 120, 180, 360, 720, 1440])


@dataclass(frozen=True)
class Axis:
    """What the columns of a stations × columns table stand for.

    `positions` holds times for an instant or a series, and months from 1 for normals. A total
    lies at the middle of its period. Any other value stands for the step that starts with it.
    """

    kind: Literal["single", "instant", "normals", "series"]
    positions: np.ndarray
    step: int = 0
    of_totals: bool = False

    def __len__(self) -> int:
        return len(self.positions)

    @property
    def months(self) -> np.ndarray:
        return self.positions if self.kind == "normals" else month_of(self.positions)

    @cached_property
    def bounds(self) -> np.ndarray:
        """Columns × 2: the start and the end of the time that each stands for."""
        if self.step in CALENDAR_STEPS:
            first = self.positions.astype("datetime64[s]").astype(CALENDAR_STEPS[self.step])
            return np.c_[first, first + 1].astype("datetime64[s]").astype(np.int64)
        start = self.positions - self.step // 2 * self.of_totals
        return np.c_[start, start + self.step]

    @property
    def of_spans(self) -> bool:
        """Whether its values are totals, or means of whole days or more, and so no readings."""
        return self.of_totals or (self.step >= DAY and not (self.positions % DAY).any())

    @property
    def extent(self) -> tuple[int, int]:
        """The first and the last second that its values speak of."""
        if self.of_spans:
            return self.bounds[0, 0], self.bounds[-1, 1] - 1
        return self.positions[0], self.positions[-1]

    @property
    def stamps(self) -> np.ndarray:
        """What its columns are called. Totals of under a day go by their ends, as in records."""
        return self.bounds[:, 1] if self.of_totals and self.step < DAY else self.positions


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


def moves_round_the_clock(times: np.ndarray, step: int) -> bool:
    """Whether a station that is read once a day, or every few days, is read at no usual hour."""
    if not DAY <= step < MONTH / 2:
        return False
    hours = times // HOUR % 24
    away = np.abs((hours - np.bincount(hours).argmax() + 12) % 24 - 12)
    return bool(np.mean(away > 3) > 0.2)


def on_calendar(step: float) -> int:
    """`MONTH` or `YEAR` for a step of about that length, and else the step itself."""
    return next((whole for whole in CALENDAR_STEPS if abs(step / whole - 1) < 0.09), round(step))


def common_axis(times: np.ndarray, steps: np.ndarray, *, of_totals: bool = False) -> Axis:
    """The slots that have a report, at the step that most stations keep."""
    known = np.sort(steps[steps > 0])
    step = on_calendar(known[(known.size - 1) // 2])
    if step in CALENDAR_STEPS:
        starts, ends = np.unique(Axis("series", np.unique(times), step).bounds, axis=0).T
        return Axis("series", (starts + ends) // 2 if of_totals else starts, step, of_totals)
    if HOUR < step < DAY and DAY % step and not of_totals:
        step = HOUR  # Readings at 07, 14 and 21 h keep their hours.
    lattice, lead = min(step, DAY), step // 2 * of_totals
    # Reports at 01, 04, 07 h keep their hours; those at ten to the hour go to the hour.
    stamps, unit = times + lead, min(step, HOUR)
    phase = unit * int(np.bincount((stamps + unit // 2) % lattice // unit).argmax())
    slots = np.unique((stamps - phase + lattice // 2) // lattice)
    return Axis("series", slots * lattice + phase - lead, step if of_totals else lattice, of_totals)
