"""The rain rates that gauges measured, or that a table publishes, brought to one minute."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from radioclim.core.errors import InputError
from radioclim.core.text import counted, some
from radioclim.quantities.context import Context, seconds_of, station_slices
from radioclim.quantities.samples import in_period, kinds_of
from radioclim.statistics.axis import MONTH_DAYS, Axis
from radioclim.statistics.cover import check_samples, seasonal_warnings, span_details
from radioclim.statistics.exceedance import samples_beyond
from radioclim.statistics.gauge import Gauge
from radioclim.statistics.statistic import LEAST_SHARE, Bands, band_keys, bands_for
from radioclim.workflow.climate import RainRateMap
from radioclim.workflow.times import Period
from radioclim_models import rain_rate, worst_month

LONGEST_MIN = 60
_OTHER_METHODS = (
    ", or use a `method` that works from monthly normals: p837, lithuania or rice_holmberg"
)
#: It rains for less of the time than this anywhere, so such a table has left its dry periods out.
_WETTEST = 0.6


@dataclass
class Rates:
    """Stations × bands in mm/h, and the minutes that each station's rates are means over."""

    table: pd.DataFrame
    minutes: pd.Series
    bands: Bands | None = None
    period: dict[str, str] | None = None
    warnings: list[str] = field(default_factory=list)


def gauges_of(records: pd.DataFrame, period: Period | None = None) -> dict[str, Gauge]:
    """Each station's rain at its usual step, where that is an hour or less."""
    column = next(
        (
            c
            for c in ("rain_mm", "rain_rate_mm_h")
            if c in records
            and "time" in records
            and (records[c].notna() & records["time"].notna()).any()
        ),
        None,
    )
    if column is None:
        return {}
    length = "rain_period_min" if column == "rain_mm" else "integration_min"
    rows = records.filter(["station", "time", column, length])
    rows = in_period(rows[rows[column].notna() & rows["time"].notna()], period)
    times, values, gauges = seconds_of(rows), rows[column].to_numpy(), {}
    for station, own in station_slices(rows).items():
        steps = np.diff(times[own], prepend=times[own][0] - 86400) / 60
        minutes = (
            rows[length].iloc[own].fillna(np.median(steps))
            if length in rows
            else pd.Series(np.median(steps), range(len(steps)))
        )
        covered = minutes.value_counts()
        usual = float((covered * covered.index).idxmax())
        alike = np.abs(minutes.to_numpy() / usual - 1) <= 0.11
        if usual <= LONGEST_MIN:
            rates = values[own] * (60 / minutes.to_numpy() if column == "rain_mm" else 1)
            gauges[station] = Gauge(times[own][alike] - round(30 * usual), rates[alike], usual)
    return gauges


def is_wet_only(gauge: Gauge) -> bool:
    return bool(np.mean(gauge.rates > 0) > _WETTEST)


def _gauges(context: Context, spec: RainRateMap) -> dict[str, Gauge]:
    if (key := ("gauges", spec.period)) not in context.memo:
        context.memo[key] = gauges_of(context.records, spec.period)
    gauges = context.memo[key]
    if wet := [name for name, gauge in gauges.items() if is_wet_only(gauge)]:
        raise InputError(
            f"the records of {some(wet)} are nearly all wet, so dry periods seem to be left out, "
            "or "
            "the totals accumulate. Missing is not dry: give each period's own rain, zeros too."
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


def has_published(context: Context) -> bool:
    return bool((context.rows_with(["rain_rate_mm_h"]) & ~kinds_of(context.records)["timed"]).any())


def published_percents(context: Context) -> list[float]:
    rows = context.records[context.rows_with(["rain_rate_mm_h"])]
    return sorted(rows["percent"].dropna().unique().tolist()) if "percent" in rows else []


def gauge_rates(context: Context, spec: RainRateMap, percent: float) -> Rates:
    if has_published(context) and spec.period is None:
        return _published(context, spec, percent)
    if not (gauges := _gauges(context, spec)):
        raise InputError(
            f"the method 'gauge' needs rain at steps of {LONGEST_MIN} minutes or less, or a table "
            "of "
            f"rain_rate_mm_h, integration_min and percent. Give those{_OTHER_METHODS}."
        )
    return _measured(gauges, spec, percent)


def _measured(gauges: dict[str, Gauge], spec: RainRateMap, percent: float) -> Rates:
    times = np.unique(np.concatenate([gauge.times // 3600 for gauge in gauges.values()])) * 3600
    span = Axis("series", times, 3600)
    due = MONTH_DAYS * np.isin(np.arange(1, 13), span.months)
    keys = np.unique(band_keys(span, spec.by)).tolist() if spec.by else [0]
    in_worst = spec.worst_month == "measured"
    share = {"month": 12, "season": 4, "hour": 24, None: 12 if in_worst else 1}[spec.by]
    fullest = max(gauges.values(), key=lambda gauge: len(gauge.rates))
    share = min(share, len(keys)) if spec.by else share
    warnings = check_samples(
        len(fullest.rates) // share, percent, fullest.axis.step * share, _OTHER_METHODS
    )
    rows = {}
    for name, gauge in gauges.items():
        if (
            samples_beyond(len(gauge.rates) / share, percent) < 1
            or gauge.weigh(due)[1] < LEAST_SHARE
        ):
            continue
        if in_worst:
            rows[name] = [gauge.exceeded_in_worst_month(percent)]
        else:
            parts = [
                gauge.part(band_keys(gauge.axis, spec.by) == k) if spec.by else gauge for k in keys
            ]
            rows[name] = [
                part.exceeded(percent, due)
                if samples_beyond(len(part.rates), percent) >= 1
                else np.nan
                for part in parts
            ]
    table = pd.DataFrame.from_dict(rows, "index").dropna(how="all")
    if table.empty:
        raise InputError(
            f"no gauge covers enough of the year. Give whole years of records{_OTHER_METHODS}."
        )
    if short := [name for name in gauges if name not in table.index]:
        warnings.append(
            f"Left out, since their records are too short or miss a season: {some(short)}."
        )
    # Months are weighted to an average year, so only missing ones matter.
    warnings += [text for text in seasonal_warnings(span) if "lopsided" not in text]
    minutes = pd.Series({name: gauges[name].period_min for name in table.index})
    bands = bands_for(spec.by, keys) if spec.by else None
    return Rates(table, minutes, bands, span_details(times[0], times[-1]), warnings)


def _published(context: Context, spec: RainRateMap, percent: float) -> Rates:
    rows = context.records[
        context.rows_with(["rain_rate_mm_h"]) & ~kinds_of(context.records)["timed"]
    ]
    if spec.by or spec.worst_month == "measured":
        raise InputError("a table of published rates has no months. Remove `by` and `worst_month`.")
    rows = rows.reindex(columns=["station", "rain_rate_mm_h", "integration_min", "percent"])
    rows = rows.fillna(
        {"integration_min": spec.integration_min or np.nan, "percent": spec.percent or np.nan}
    )
    for name in (name for name in ("integration_min", "percent") if not (rows[name] > 0).all()):
        raise InputError(
            f"the table's rain rates do not all give their {name}. Add that column, or the key."
        )
    shortest = rows.groupby("station", observed=True)["integration_min"].transform("min")
    rows = rows[rows["integration_min"] == (spec.integration_min or shortest)]
    rates, minutes = {}, {}
    for name, own in rows.sort_values("percent").groupby("station", observed=True):
        listed, rate = own["percent"].to_numpy(), own["rain_rate_mm_h"].to_numpy()
        if (
            listed[0] * 0.999 <= percent <= listed[-1] * 1.001
            and own["integration_min"].iloc[0] <= LONGEST_MIN
        ):
            rates[name] = np.exp(
                np.interp(np.log(percent), np.log(listed), np.log(np.maximum(rate, 1e-9)))
            )
            minutes[name] = own["integration_min"].iloc[0]
    if not rates:
        raise InputError(
            f"the table has rates for {some(f'{p:g}' for p in published_percents(context))} %, "
            "and not for "
            f"{percent:g} % over {spec.integration_min or LONGEST_MIN} minutes or less. Set "
            "`percent` to one of those."
        )
    left = rows["station"].nunique() - len(rates)
    warnings = (
        [f"Left out: {counted(left, 'station')} without a rate for {percent:g} %."] if left else []
    )
    return Rates(pd.Series(rates).to_frame(), pd.Series(minutes), warnings=warnings)


def at_one_minute(rates: Rates, conversion: str) -> pd.DataFrame:
    """Converted at equal percentage. What was measured over one minute stays as it is."""
    minutes = rates.minutes.to_numpy()[:, None]
    if conversion == "ccir_five_minute" and not np.isin(minutes, (1, 5)).all():
        raise InputError(
            "ccir_five_minute holds for 5-minute rates only. Use moupfouma, or for one-minute "
            "records set integration_min = 5."
        )
    values = rates.table.to_numpy(float)
    if conversion == "none":
        return rates.table
    converted = (
        rain_rate.moupfouma(values, minutes)
        if conversion == "moupfouma"
        else rain_rate.ccir_five_minute(values)
    )
    return rates.table.where(np.broadcast_to(minutes <= 1, values.shape), converted)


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


def fitted_worst_month(context: Context, spec: RainRateMap) -> tuple[float, float]:
    if fit := fit_worst_month(list(_gauges(context, spec).values())):
        return fit
    raise InputError(
        'worst_month = "fitted" needs a whole year of rain at steps of an hour or less. '
        'Give that, or use "global".'
    )
