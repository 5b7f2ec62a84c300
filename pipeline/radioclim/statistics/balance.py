"""Weights that make up for gaps, so that every season and time of day gets its due."""

from dataclasses import dataclass

import numpy as np

from radioclim.statistics.axis import HOUR, MONTH_DAYS, Axis, month_of

#: Cover that is this even needs no weights, and a percentile is then numpy's own.
_EVEN = 0.05
#: A stratum with under this share of the usual cover is too thin to stand for all of its time.
_THIN = 0.2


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
        wanted = self.due > 0
        cover = np.bincount(strata, minlength=len(self.due)) / np.where(wanted, self.due, 1)
        usual = np.average(cover[cover > 0], weights=self.due[cover > 0])
        share = np.average(np.minimum(cover / (_THIN * usual), 1), weights=self.due)
        if np.abs(cover[cover > 0] / usual - 1).max() <= _EVEN:
            return None, float(share)
        return (usual / np.maximum(cover, _THIN * usual))[strata], float(share)

    def within(self, samples: np.ndarray | slice) -> "Strata":
        """The same for a part of the samples, such as one season."""
        strata = self.of_samples[samples]
        return Strata(strata, self.due * (np.bincount(strata, minlength=len(self.due)) > 0))


def strata_of(axis: Axis) -> Strata:
    """Months, split into quarters of the day, each due its share of the span of the records."""
    if axis.kind == "normals":
        return Strata(axis.positions - 1, MONTH_DAYS).within(slice(None))
    quarters = 4 if axis.step <= 6 * HOUR else 1

    def stratum(times: np.ndarray) -> np.ndarray:
        return (month_of(times) - 1) * quarters + times // (6 * HOUR) % quarters

    span = np.arange(axis.positions[0], axis.positions[-1] + 1, axis.step)
    due = np.bincount(stratum(span), minlength=12 * quarters).astype(float)
    return Strata(stratum(axis.positions), due).within(slice(None))
