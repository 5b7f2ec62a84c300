"""The distribution of rain rate that one gauge measured, over the year and in its worst month."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from radioclim.statistics.axis import DAY, MONTH_DAYS, YEAR, Axis
from radioclim.statistics.balance import Strata
from radioclim.statistics.exceedance import exceeded, samples_beyond

#: A month with less of its time measured than this cannot be compared with the others.
_WHOLE_MONTH = 0.7
#: A year needs this many such months for its worst one to be among them, as a rule.
_WHOLE_YEAR = 10


@dataclass(frozen=True)
class Gauge:
    """Rain rates in mm/h over equal periods, dry ones included, at each period's middle."""

    times: np.ndarray
    rates: np.ndarray
    period_min: float

    @cached_property
    def axis(self) -> Axis:
        return Axis("series", self.times, round(60 * self.period_min))

    @cached_property
    def months(self) -> np.ndarray:
        return self.axis.months

    def part(self, samples: np.ndarray) -> "Gauge":
        return Gauge(self.times[samples], self.rates[samples], self.period_min)

    def over(self, period_min: float) -> "Gauge":
        """What it would have measured over a multiple of its period; broken periods are dropped."""
        length = round(60 * period_min)
        periods, index, counts = np.unique(
            self.times // length, return_inverse=True, return_counts=True
        )
        whole = counts == round(period_min / self.period_min)
        rates = np.bincount(index, self.rates) / counts
        return Gauge(periods[whole] * length + length // 2, rates[whole], period_min)

    def weigh(self, due: np.ndarray) -> tuple[np.ndarray | None, float]:
        """Weights that give each calendar month its `due`, and the share of it that is covered."""
        return Strata(self.months - 1, due).weigh()

    def exceeded(self, percent: float, due: np.ndarray = MONTH_DAYS) -> float:
        """NaN where that is less than one sample."""
        if samples_beyond(len(self.rates), percent) < 1:
            return np.nan
        return float(exceeded(self.rates[None], percent, self.weigh(due)[0])[0])

    def wettest(self, percent: float, due: np.ndarray = MONTH_DAYS) -> float:
        """The mean rate of the wettest share of the time; NaN if that is under one sample."""
        if samples_beyond(len(self.rates), percent) < 1:
            return np.nan
        weights = self.weigh(due)[0]
        weights = np.ones(len(self.rates)) if weights is None else weights
        wet = np.flatnonzero(self.rates > 0)
        wet = wet[np.argsort(-self.rates[wet])]
        time, rain = (
            np.cumsum(np.r_[0, a]) for a in (weights[wet], weights[wet] * self.rates[wet])
        )
        share = percent / 100 * weights.sum()
        return float(np.interp(share, time, rain) / share)

    @property
    def years(self) -> float:
        return len(self.rates) * self.period_min * 60 / YEAR

    @cached_property
    def worst_month_curve(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Rising rain rates, and the percentage of the year and of the worst month that reach each.

        As in ITU-R P.581, the worst month is found for each rate in each run of twelve months,
        and its percentage is averaged over those years. Empty without one whole year.
        """
        months = self.times.astype("datetime64[s]").astype("datetime64[M]").astype(np.int64)
        months -= months[0]
        sizes = np.bincount(months, minlength=-(-(months[-1] + 1) // 12) * 12)
        whole = (sizes * self.period_min * 60 >= _WHOLE_MONTH * 30 * DAY).reshape(-1, 12)
        years = whole.sum(axis=1) >= _WHOLE_YEAR
        wet = self.rates > 0
        if not years.any() or not wet.any():
            return np.empty(0), np.empty(0), np.empty(0)
        rates, level = np.unique(self.rates[wet].round(2), return_inverse=True)
        counts = np.zeros((len(rates), len(sizes)))
        np.add.at(counts, (level, months[wet]), 1)
        reaching = 100 * np.cumsum(counts[::-1], axis=0)[::-1] / np.maximum(sizes, 1)
        monthly = (reaching.reshape(len(rates), -1, 12) * whole)[:, years]
        annual = monthly.sum(axis=(1, 2)) / whole[years].sum()
        return rates, annual, monthly.max(axis=2).mean(axis=1)

    def exceeded_in_worst_month(self, percent: float) -> float:
        rates, _, worst = self.worst_month_curve
        return (
            float(np.interp(percent, worst[::-1], rates[::-1], right=0)) if rates.size else np.nan
        )
