"""What gauges and published rates say of the one-minute rain rate."""

from collections.abc import Iterator

import numpy as np

from radioclim.engine.context import Context
from radioclim.quantities.rain import RainRate, empirical, published
from radioclim.quantities.rain.witness import Causes, Witness, weather_of
from radioclim.statistics.gauge import Gauge
from radioclim_models import rain_rate

#: A gauge tells of the rarest percentage that rests on this many samples.
_LEAST_SAMPLES = 3


def of_published(context: Context, spec: RainRate, percent: float) -> Iterator[Witness]:
    if spec.period or not published.has_published(context):
        return
    rows = published.published_rows(context, spec).sort_values("percent")
    rows = rows[rows["integration_min"] <= published.LONGEST_MIN]
    for name, own in rows.groupby("station", observed=True):
        told = float(np.clip(percent, *own["percent"].iloc[[0, -1]]))
        minutes, years = own["integration_min"].iloc[0], own["years"].max()
        years = years if years > 0 else published.PUBLISHED_YEARS
        rate = float(rain_rate.empirical(published.rate_at(own, told), max(minutes, 1), told))
        weather: Causes = {"published": empirical.year_errors(told)[1] / years**0.5}
        yield Witness(
            name, "published", rate, told, years, *_errors(minutes, told, years, weather), minutes
        )


def of_gauge(name: str, gauge: Gauge, percent: float) -> Witness:
    """A gauge whose tips are too coarse for the rate is added up over a longer time."""
    for minutes in (step for step in (gauge.period_min, 10, 60) if step % gauge.period_min == 0):
        summed = gauge if minutes == gauge.period_min else gauge.over(minutes)
        told = max(percent, _rarest(summed))
        rate, wet = empirical.one_minute_rate(summed, told), summed.rates[summed.rates > 0]
        if not wet.size or np.quantile(wet, 0.1) <= rate / 2:
            break
    weather = weather_of(gauge.times, empirical.year_errors(told)[1])
    errors = _errors(minutes, told, gauge.years, weather)
    return Witness(name, "gauge", rate, told, gauge.years, *errors, minutes)


def _rarest(gauge: Gauge) -> float:
    """Rounded, so that alike gauges share it. The wettest hours reach ten times as far."""
    samples = max(len(gauge.rates), 10) * (10 if empirical.is_hourly(gauge) else 1)
    return float(f"{100 * _LEAST_SAMPLES / samples:.2g}")


def _errors(minutes: float, percent: float, years: float, weather: Causes) -> tuple[float, Causes]:
    own, shared = empirical.conversion_errors(minutes, percent)
    return np.hypot(own, empirical.year_errors(percent)[0] / years**0.5), weather | {
        "conversion": shared
    }
