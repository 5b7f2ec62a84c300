"""A gauge's one-minute rate by the empirical conversion, and the errors of such a rate.

An error is the standard deviation of a natural logarithm, so 0.2 is about 20 %. Each comes as a
pair: the part that is a gauge's own, and the part that it shares with its neighbours.
"""

import numpy as np

from radioclim.statistics.axis import MONTH_DAYS
from radioclim.statistics.gauge import Gauge
from radioclim_models import rain_rate

#: Hourly rain goes by its wettest hours up to the first percentage, by a factor from the second,
#: and by both in between, where they are equally good.
_WETTEST_UP_TO, _FACTOR_FROM = 0.1, 1.0
#: How much the rate varies from year to year at each percentage, against that at 0.01 %.
_YEAR_TO_YEAR = {0.001: 1.4, 0.01: 1.0, 0.1: 0.75, 1.0: 0.7}


def is_hourly(gauge: Gauge) -> bool:
    return gauge.period_min > 50


def tail_percent(gauge: Gauge, percent: float) -> float:
    """The share of its samples that the rate rests on."""
    return 10 * percent if is_hourly(gauge) and percent <= _WETTEST_UP_TO else percent


def one_minute_rate(gauge: Gauge, percent: float, due: np.ndarray = MONTH_DAYS) -> float:
    """In mm/h; NaN where the record is too short to tell."""
    share, rate = 0.0, 0.0
    if is_hourly(gauge):
        share = np.interp(np.log(percent), np.log([_WETTEST_UP_TO, _FACTOR_FROM]), [1, 0])
    if share > 0:
        rate += share * rain_rate.wettest_hours(gauge.wettest(10 * percent, due), percent)
    if share < 1:
        rate += (1 - share) * rain_rate.empirical(
            gauge.exceeded(percent, due), max(gauge.period_min, 1), percent
        )
    return float(rate)


def year_errors(percent: float) -> tuple[float, float]:
    """Of one year's rate as that of the climate: 0.27 in all at 0.01 %."""
    scale = np.interp(np.log(percent), np.log(list(_YEAR_TO_YEAR)), list(_YEAR_TO_YEAR.values()))
    return 0.2 * scale, 0.18 * scale


def conversion_errors(minutes: float, percent: float) -> tuple[float, float]:
    """They grow with the factor: 0.06 in all from ten minutes, and 0.13 from hourly rain.

    Light rain needs little conversion, but is told by few tips, so its error is no less.
    """
    size = np.log(rain_rate.empirical(1, max(minutes, 1), min(percent, 0.01)))
    return 0.04 + 0.07 * size, 0.13 * size
