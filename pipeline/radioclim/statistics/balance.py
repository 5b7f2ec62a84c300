"""Weights that make up for gaps, so that every season and time of day gets its due."""

from dataclasses import dataclass

import numpy as np

from radioclim.statistics.axis import DAY, HOUR, MONTH, MONTH_DAYS, Axis, month_of

#: Cover that is this even needs no weights, and a percentile is then numpy's own.
_EVEN = 0.05
#: A stratum with under this share of the usual cover is too thin to stand for all of its time.
THIN = 0.2
#: Records of this many days are weighted to an average year, and shorter ones to their own span.
YEAR_DAYS = 330


@dataclass(frozen=True)
class Strata:
    """The stratum of each sample, and the time that each stratum should stand for."""

    of_samples: np.ndarray
    due: np.ndarray

    def weigh(self, present: np.ndarray | slice = slice(None)) -> tuple[np.ndarray | None, float]:
        """Weights for the samples present (None if equal), and the share of time they stand for."""
        strata = self.of_samples[present]
        if not strata.size:
            return None, 0.0
        cover = self.cover(present)
        share = np.average(np.where(cover < THIN, cover, 1), weights=self.due)
        if np.abs(cover[cover > 0] - 1).max() <= _EVEN:
            return None, float(share)
        return 1 / np.maximum(cover, THIN)[strata], float(share)

    def cover(self, present: np.ndarray | slice = slice(None)) -> np.ndarray:
        """How densely each stratum is sampled, where 1 is the usual of those that have samples."""
        counts = np.bincount(self.of_samples[present], minlength=len(self.due))
        density = counts / np.where(self.due > 0, self.due, 1)
        return density / np.average(density[counts > 0], weights=self.due[counts > 0])

    def within(self, samples: np.ndarray | slice) -> "Strata":
        """The same for a part of the samples, such as one season."""
        strata = self.of_samples[samples]
        return Strata(strata, self.due * (np.bincount(strata, minlength=len(self.due)) > 0))


def days_in(axis: Axis) -> int:
    """From the start of its first step to the end of its last."""
    return max(round((axis.bounds[-1, 1] - axis.bounds[0, 0]) / DAY), 1)


def steps_in(axis: Axis) -> np.ndarray:
    """The times that it would have without gaps; the days, if its step is longer."""
    if axis.step > DAY:
        return np.arange(axis.bounds[0, 0] + DAY // 2, axis.bounds[-1, 1], DAY)
    return np.arange(axis.positions[0], axis.positions[-1] + 1, axis.step or DAY)


def strata_of(axis: Axis, *, by_quarter: bool = True) -> Strata:
    """Months, split into quarters of the day, each due its share of the year or the span."""
    if axis.step > MONTH:
        return Strata(np.zeros(len(axis), int), np.ones(1))
    if axis.kind == "normals" or axis.step == MONTH:
        due = np.ones(12) if axis.of_totals else MONTH_DAYS  # A total has its length in it.
        return Strata(axis.months - 1, due).within(slice(None))
    quarters = 4 if by_quarter and axis.step <= 6 * HOUR else 1

    def stratum(times: np.ndarray) -> np.ndarray:
        return (month_of(times) - 1) * quarters + times // (6 * HOUR) % quarters

    if days_in(axis) >= YEAR_DAYS:
        due = np.repeat(MONTH_DAYS, quarters)
    else:
        due = np.bincount(stratum(steps_in(axis)), minlength=12 * quarters).astype(float)
    return Strata(stratum(axis.positions), due).within(slice(None))
