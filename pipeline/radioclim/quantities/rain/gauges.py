"""The rain rates that recording gauges measured."""

import numpy as np
import pandas as pd

from radioclim.core.errors import InputError
from radioclim.core.notes import Note
from radioclim.core.text import some
from radioclim.engine.context import Context, rows_with, station_slices
from radioclim.engine.selection import ALIKE, in_period
from radioclim.quantities.rain import RainRate, empirical
from radioclim.quantities.rain.published import LONGEST_MIN, Rates, has_published, published_rates
from radioclim.statistics.axis import HOUR, YEAR, Axis
from radioclim.statistics.balance import strata_of
from radioclim.statistics.cover import check_samples, seasonal_notes, span_of
from radioclim.statistics.exceedance import samples_beyond
from radioclim.statistics.gauge import Gauge
from radioclim.statistics.placing import PERIODS, at_middles, seconds_of
from radioclim.statistics.statistic import LEAST_SHARE, band_keys, bands_for, keys_by, season_notes
from radioclim.workflow.times import Period
from radioclim_models import rain_rate, worst_month

_OTHER_METHODS = (
    ", or use a `method` that works from monthly normals too, such as calibrated or p837"
)
#: It rains for less of the time than this anywhere, so such a table has left its dry periods out.
_WETTEST = 0.6
#: The mean of this many wettest hours is steady enough. A year with some gaps has them at 0.01 %.
_FEW_HOURS = 7


def gauges_of(records: pd.DataFrame, period: Period | None = None) -> dict[str, Gauge]:
    """Each station's rain at its usual step, where that is an hour or less."""
    found: dict[str, Gauge] = {}
    for column, minutes in PERIODS.items():
        if not (rows_with(records, [column]) & rows_with(records, ["time"])).any():
            continue
        rows = at_middles(records.filter(["station", "time", column, minutes]), column)
        rows = in_period(rows, period)
        for name, own in station_slices(rows).items():
            gauge = _gauge(rows.iloc[own], column)
            if name not in found or len(gauge.rates) > len(found[name].rates):
                found[name] = gauge
    return {name: gauge for name, gauge in found.items() if 0 < gauge.period_min <= LONGEST_MIN}


def _gauge(rows: pd.DataFrame, column: str) -> Gauge:
    minutes = rows[PERIODS[column]]
    counts = minutes.value_counts()
    covered = counts * counts.index
    # Most of a year at a fine step makes a gauge, however long the daily totals before it.
    fine = covered[(covered.index <= LONGEST_MIN) & (covered >= LEAST_SHARE * YEAR / 60)]
    usual = float((fine if len(fine) else covered).idxmax())
    alike = np.isclose(minutes, usual, rtol=ALIKE)
    rates = rows[column] * (60 / minutes if column == "rain_mm" else 1)
    return Gauge(seconds_of(rows)[alike], rates.to_numpy()[alike], usual)


def is_wet_only(gauge: Gauge) -> bool:
    return bool(np.mean(gauge.rates > 0) > _WETTEST)


def usable_gauges(context: Context, spec: RainRate) -> dict[str, Gauge]:
    if (key := ("gauges", spec.period)) not in context.memo:
        context.memo[key] = gauges_of(context.records, spec.period)
    gauges = context.memo[key]
    if wet := [name for name, gauge in gauges.items() if is_wet_only(gauge)]:
        raise InputError(
            f"the records of {some(wet)} are nearly all wet, so dry periods seem to be left out, "
            "or the totals accumulate. Missing is not dry: give each period's own rain, zeros "
            "too."
        )
    if not spec.integration_min:
        return gauges
    fitting = {n: g for n, g in gauges.items() if spec.integration_min % g.period_min == 0}
    if gauges and not fitting:
        raise InputError(
            f"integration_min = {spec.integration_min} is no multiple of any gauge's step. Change "
            "or remove it."
        )
    return {name: gauge.over(spec.integration_min) for name, gauge in fitting.items()}


def gauge_rates(context: Context, spec: RainRate, percent: float) -> Rates:
    """Published rates where a station has them, and else measured ones."""
    if not (has_published(context) and spec.period is None):
        return _measured(usable_gauges(context, spec), spec, percent)
    rates = published_rates(context, spec, percent)
    try:
        if others := {
            n: g for n, g in usable_gauges(context, spec).items() if n not in rates.table.index
        }:
            measured = _measured(others, spec, percent)
            rates.table = pd.concat([rates.table, measured.table])
            rates.minutes = pd.concat([rates.minutes, measured.minutes])
            rates.notes += measured.notes
    except InputError as error:
        rates.notes.append(Note("left_out", f"Only the published rates are used, since {error}"))
    return rates


def _measured(gauges: dict[str, Gauge], spec: RainRate, percent: float) -> Rates:
    if not gauges:
        raise InputError(
            f"the method 'gauge' needs rain at steps of {LONGEST_MIN} minutes or less, or a table "
            f"of rain_rate_mm_h, integration_min and percent. Give those{_OTHER_METHODS}."
        )
    span = _hours_covered(gauges)
    due = strata_of(span, by_quarter=False).due
    keys = band_keys(span, spec.by) if spec.by else [0]
    parts = 12 if spec.worst_month == "measured" else len(keys)
    tails = {name: len(g.rates) * _tail(g, spec, percent) for name, g in gauges.items()}
    notes = _sample_notes(gauges[max(tails, key=tails.__getitem__)], spec, percent, parts)
    rows = {
        name: _bands(gauge, spec, percent, keys, due)
        for name, gauge in gauges.items()
        if samples_beyond(len(gauge.rates) / parts, _tail(gauge, spec, percent)) >= 1
        and gauge.weigh(due)[1] >= LEAST_SHARE
    }
    table = pd.DataFrame.from_dict(rows, "index").dropna(how="all")
    if table.empty:
        raise InputError(
            f"no gauge covers enough of the time. Give whole years of records{_OTHER_METHODS}."
        )
    if short := [name for name in gauges if name not in table.index]:
        text = f"Left out, since their records are too short or miss a season: {some(short)}."
        notes.append(Note("left_out", text))
    notes += seasonal_notes(span) + season_notes(span, spec.by)
    minutes = pd.Series({name: gauges[name].period_min for name in table.index})
    years = float(np.median([gauges[name].years for name in table.index])) / len(keys)
    return Rates(table, minutes, bands_for(spec.by, keys), span_of(span), notes, years)


def _by_wettest(gauge: Gauge, spec: RainRate) -> bool:
    is_empirical = spec.conversion in (None, "empirical") and spec.worst_month != "measured"
    return is_empirical and empirical.is_hourly(gauge)


def _tail(gauge: Gauge, spec: RainRate, percent: float) -> float:
    return empirical.tail_percent(gauge, percent) if _by_wettest(gauge, spec) else percent


def _sample_notes(gauge: Gauge, spec: RainRate, percent: float, parts: int) -> list[Note]:
    count, tail = len(gauge.rates) // parts, _tail(gauge, spec, percent)
    if tail == percent:
        return check_samples(count, percent, gauge.axis.step, _OTHER_METHODS)
    hours = samples_beyond(count, tail)
    text = (
        f"rests on the wettest {tail:g} % of the hours, and of {count:,} hours that is {hours:.2g}"
    )
    if hours < 1:
        raise InputError(
            f"the rate exceeded {percent:g} % of the time {text}, less than one sample. Raise "
            f"`percent`, or give longer records{_OTHER_METHODS}."
        )
    text = f"The rate exceeded {percent:g} % of the time {text}. Longer records would steady it."
    return [Note("few_samples", text)] if hours < _FEW_HOURS else []


def _hours_covered(gauges: dict[str, Gauge]) -> Axis:
    """The hours that any gauge measured, but for months that the records only touch."""
    each = np.concatenate([gauge.times // HOUR for gauge in gauges.values()])
    hours = (np.flatnonzero(np.bincount(each - each.min())) + each.min()) * HOUR
    months = Axis("series", hours).months
    counts = np.bincount(months)
    return Axis("series", hours[counts[months] >= counts.max() / 4], HOUR)


def _bands(
    gauge: Gauge, spec: RainRate, percent: float, keys: list[int], due: np.ndarray
) -> list[float]:
    if spec.worst_month == "measured":
        return [gauge.exceeded_in_worst_month(percent)]
    parts = (
        [gauge.part(keys_by(gauge.axis, spec.by) == key) for key in keys] if spec.by else [gauge]
    )
    if not _by_wettest(gauge, spec):
        return [part.exceeded(percent, due) for part in parts]
    # As the hourly rate that converts to it, so that all stations are converted alike.
    factor = rain_rate.empirical(1, gauge.period_min, percent)
    return [empirical.one_minute_rate(part, percent, due) / factor for part in parts]


def fit_worst_month(gauges: list[Gauge]) -> tuple[float, float] | None:
    """Q1 and β of ITU-R P.841, from the rates that at least ten samples reach."""
    annual, worst = [], []
    for gauge in gauges:
        _, of_year, of_month = gauge.worst_month_curve
        steady = (of_year * len(gauge.rates) / 100 >= 10) & (of_year <= 3)
        # Even steps in the logarithm, so that the many light rates do not decide the fit.
        chosen = np.unique(np.log10(of_year[steady]).round(1), return_index=True)[1]
        annual += of_year[steady][chosen].tolist()
        worst += of_month[steady][chosen].tolist()
    return worst_month.fit(annual, worst) if len(set(annual)) >= 3 else None


def fitted_worst_month(context: Context, spec: RainRate) -> tuple[float, float]:
    if fit := fit_worst_month(list(usable_gauges(context, spec).values())):
        return fit
    raise InputError(
        'worst_month = "fitted" needs a whole year of rain at steps of an hour or less. '
        'Give that, or use "global".'
    )
