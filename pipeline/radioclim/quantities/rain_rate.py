"""The one-minute rain rate exceeded for a share of the time, by each method."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from radioclim.core.errors import InputError
from radioclim.core.text import counted, some
from radioclim.gridding import Surface
from radioclim.quantities import gauges, station_rates
from radioclim.quantities.context import Context
from radioclim.quantities.draft import Draft
from radioclim.quantities.estimate import Estimate, Recipe, as_it_is, station_weather
from radioclim.quantities.from_stations import station_draft
from radioclim.quantities.rain_normals import normals, undated
from radioclim.quantities.samples import SINGLE, Samples, of_tables
from radioclim.quantities.weather import Weather
from radioclim.quantities.wording import by_text, exceeded_text, source_of
from radioclim.statistics.axis import Axis
from radioclim.statistics.statistic import Bands, Statistic
from radioclim.workflow.climate import RainRateMap
from radioclim_models import rain, rain_rate, worst_month
from radioclim_models.catalogue import MODELS

COMPARISON_GHZ = 38.0
_SUMMER = [5, 6, 7, 8, 9]
_STEADY_YEARS = 10
_NAMES = {
    "lithuania": "Lithuanian formula",
    "rice_holmberg": "Rice–Holmberg",
    "p837": "ITU-R P.837-7",
    "gauge": "gauges",
}


@dataclass
class _Method:
    samples: Samples
    recipe: Recipe
    basis: str
    source: str
    bands: Bands | None = None
    parameters: dict[str, Any] = field(default_factory=dict)
    period: dict[str, str] | None = None


def rain_rate_map(context: Context, spec: RainRateMap) -> Draft:
    if spec.method is None:
        allowed = [name for name in _METHODS if _try(context, spec, name)]
        choice = (
            f"These records allow: {', '.join(allowed)}."
            if allowed
            else ("These records allow none: give rain_mm as monthly normals, or as a series.")
        )
        raise InputError(f"rain_rate needs a `method`, since the methods differ twofold. {choice}")
    percent = _percent(context, spec)
    method = _method(context, spec, percent)
    estimate = Estimate(
        method.samples, method.recipe, Statistic(bands=method.bands), spec.interpolation
    )
    when = f", {exceeded_text(percent, spec.worst_month)}{by_text(spec.by)}"
    label = "Rain rate" if spec.conversion == "none" else "One-minute rain rate"
    basis = [method.basis, method.period["text"] if method.period else ""]
    draft = station_draft(context, spec, method.samples, estimate, label + when, basis)
    draft.source, draft.parameters = method.source, {"percent": percent} | method.parameters
    draft.details |= {"when": when, "origin": f"{_NAMES[spec.method]}, {draft.details['origin']}"}
    draft.details |= {"period": method.period} if method.period else {}
    if not method.bands:
        draft.details["comparison"] = _comparison(
            context, spec.model_copy(update={"percent": percent}), estimate
        )
    draft.warnings += _odd_stations(draft.stations)
    return draft


def _percent(context: Context, spec: RainRateMap) -> float:
    listed = station_rates.published_percents(context) if spec.method == "gauge" else []
    return spec.percent or (listed[0] if len(listed) == 1 else 0.01)


def _method(context: Context, spec: RainRateMap, percent: float) -> _Method:
    """The method at the share of the year that stands for `percent`."""
    make, kind = (
        _METHODS[spec.method or ""],
        "global" if spec.worst_month is True else spec.worst_month,
    )
    if kind in (False, "measured"):
        method = make(context, spec, percent)
    elif kind == "vilnius":
        method = _vilnius(context, spec, make, percent)
    else:
        q1, beta = (
            gauges.fitted_worst_month(context, spec)
            if kind == "fitted"
            else worst_month.PRESETS[str(kind)]
        )
        annual = float(worst_month.to_annual(percent, q1, beta))
        method = make(context, spec, annual)
        method.parameters |= {"q1": round(q1, 3), "beta": round(beta, 4), "annual_percent": annual}
        method.basis += f"; worst month by ITU-R P.841 (Q1 = {q1:.2f}, β = {beta:.3f})"
    return _at_stations(method, spec) if spec.route == "stations" else method


def _vilnius(
    context: Context, spec: RainRateMap, make: Callable[..., _Method], percent: float
) -> _Method:
    """One pair of Q1 and β up to 34 mm/h, and another above."""
    light, heavy = (
        make(context, spec, float(worst_month.to_annual(percent, *worst_month.PRESETS[name])))
        for name in ("vilnius", "frequent_rain")
    )
    limit, basis = worst_month.VILNIUS_LIMIT_MM_H, f"{light.basis}; worst month as in Vilnius"

    def choose(of_light: Any, of_heavy: Any) -> Any:
        return np.where(of_light <= limit, of_light, np.maximum(of_heavy, limit))

    if spec.method == "gauge":
        tables = [
            pd.DataFrame(m.samples.fields["value"], m.samples.stations.index)
            for m in (light, heavy)
        ]
        values = choose(tables[0].reindex(tables[1].index), tables[1])
        return replace(heavy, samples=replace(heavy.samples, fields={"value": values}), basis=basis)
    below, above = light.recipe.model, heavy.recipe.model
    return replace(
        light, recipe=replace(light.recipe, model=lambda w: choose(below(w), above(w))), basis=basis
    )


def _at_stations(method: _Method, spec: RainRateMap) -> _Method:
    samples, recipe = method.samples, method.recipe
    weather = station_weather(
        samples,
        recipe,
        lambda name: Surface(samples.points, samples.fields[name], spec.interpolation),
    )
    samples = replace(
        samples,
        axis=SINGLE if not method.bands else samples.axis,
        fields={"value": recipe.model(weather)},
    )
    return replace(method, samples=samples, recipe=as_it_is((0, np.inf)))


def _from_normals(
    context: Context,
    spec: RainRateMap,
    percent: float,
    tables: dict[str, pd.DataFrame],
    model: Callable[[Weather], Any],
    needs: str,
) -> _Method:
    name, (monthly, years) = (
        spec.methods[spec.method or ""],
        normals(context, "rain_mm", spec.period),
    )
    if any(table.dropna().empty for table in tables.values()):
        raise InputError(
            f"the method '{spec.method}' needs {needs}, and no station near the region has that. "
            "Add a source, or choose another method."
        )
    whole = {key: table.dropna() for key, table in tables.items()}
    first, columns = next(iter(whole)), next(iter(whole.values())).shape[1]
    samples = of_tables(
        context, Axis("normals", np.arange(1, 13)) if columns == 12 else SINGLE, whole
    )
    if gappy := monthly.dropna(how="all").index.difference(whole[first].index).tolist():
        samples.warnings.append(
            f"Left out, since they lack a month that the method needs: {some(gappy)}."
        )
    if len(years := years[years.index.isin(whole[first].index)]) and years.median() < _STEADY_YEARS:
        samples.warnings.append(
            f"The normals rest on {counted(max(round(years.median()), 1), 'year')} of records, so "
            "they may differ from the climate."
        )
    recipe = Recipe(
        (first,),
        model,
        tuple(whole)[1:],
        advice=lambda _: MODELS[name].advice(percent=percent),
        shown={key: key for key in whole},
    )
    return _Method(samples, recipe, _NAMES[spec.method or ""], source_of(name))


def _total(context: Context, spec: RainRateMap, column: str, months: list[int]) -> pd.DataFrame:
    summed = normals(context, "rain_mm", spec.period)[0][months].sum(axis=1, skipna=False)
    given = undated(context, column)
    return (summed if spec.period else given.combine_first(summed)).to_frame()


def _lithuania(context: Context, spec: RainRateMap, percent: float) -> _Method:
    tables = {"summer_rain_mm": _total(context, spec, "summer_rain_mm", _SUMMER)}

    def model(w: Weather) -> np.ndarray:
        return rain_rate.lithuania(np.maximum(w["summer_rain_mm"], 0), percent)

    needs = "the rain of each month from May to September, or summer_rain_mm"
    method = _from_normals(context, spec, percent, tables, model, needs)
    if (latitude := np.median(method.samples.points.latitude)) < 35:
        method.samples.warnings.append(
            "The formula takes May to September for the season of storms, which need not hold at "
            f"latitude {latitude:.0f}°."
        )
    return method


def _rice_holmberg(context: Context, spec: RainRateMap, percent: float) -> _Method:
    tables, share = (
        {"annual_rain_mm": _total(context, spec, "annual_rain_mm", list(range(1, 13)))},
        spec.convective_share,
    )
    if share is None:
        tables["summer_rain_mm"] = _total(context, spec, "summer_rain_mm", _SUMMER)

    def model(w: Weather) -> np.ndarray:
        annual = np.maximum(w["annual_rain_mm"], 1e-6)
        beta = np.clip(w["summer_rain_mm"] / annual, 0, 1) if share is None else share
        return rain_rate.rice_holmberg(annual, beta, percent)

    needs = "the rain of all twelve months, or annual_rain_mm with `convective_share`"
    method = _from_normals(context, spec, percent, tables, model, needs)
    method.samples.warnings.append(
        "The model's second term is recalled, and not confirmed against its paper."
    )
    if share is None:
        method.samples.warnings.append(
            "All rain from May to September is taken as convective, which gives high rates. Set "
            "`convective_share` if you know it."
        )
    return method


def _p837(context: Context, spec: RainRateMap, percent: float) -> _Method:
    tables = {name: normals(context, name, spec.period)[0] for name in ("rain_mm", "temperature_c")}

    def model(w: Weather) -> np.ndarray:
        return rain_rate.p837(np.maximum(w["rain_mm"], 0), w["temperature_c"], percent)[:, None]

    method = _from_normals(
        context, spec, percent, tables, model, "rain and temperature in all twelve months"
    )
    return replace(method, basis=f"{method.basis} from local normals")


def _gauge(context: Context, spec: RainRateMap, percent: float) -> _Method:
    rates, conversion = gauges.gauge_rates(context, spec, percent), spec.conversion or "moupfouma"
    table = station_rates.at_one_minute(rates, conversion)
    samples = of_tables(
        context, replace(SINGLE, positions=np.arange(table.shape[1])), {"value": table}
    )
    samples.warnings += rates.warnings
    steps = sorted(rates.minutes.unique().tolist())
    conversion = conversion if steps[-1] > 1 else "none"
    basis, source = f"gauges at {some(f'{step:g}' for step in steps)} min", "Measured"
    if conversion != "none":
        basis += f", converted by {conversion}"
        source += f"; converted by {source_of(f'rain_rate.{conversion}')}"
    parameters = {
        "conversion": conversion,
        "integration_min": steps[0] if len(steps) == 1 else steps,
    }
    return _Method(
        samples, as_it_is((0, np.inf)), basis, source, rates.bands, parameters, rates.period
    )


_METHODS = {
    "gauge": _gauge,
    "p837": _p837,
    "rice_holmberg": _rice_holmberg,
    "lithuania": _lithuania,
}


def _try(context: Context, spec: RainRateMap, name: str) -> _Method | None:
    other = spec.model_copy(update={"method": name, "conversion": None, "integration_min": None})
    if spec.worst_month == "measured" and name != "gauge":
        other = other.model_copy(update={"worst_month": "fitted"})
    try:
        return _method(context, other, _percent(context, other))
    except InputError:
        return None


def _comparison(context: Context, spec: RainRateMap, own: Estimate) -> list[dict[str, Any]]:
    """What each method that the data allow gives over the region, and what that means in dB/km."""
    rows = []
    for name in _METHODS:
        method = None if name == spec.method else _try(context, spec, name)
        if method is None and name != spec.method:
            continue
        estimate = (
            Estimate(method.samples, method.recipe, Statistic(), spec.interpolation)
            if method
            else own
        )
        rates = estimate.at(context.grid.survey)["value"].astype(float)
        if np.isfinite(rates).any():
            gamma = np.nanmean(rain.p838(rates, COMPARISON_GHZ))
            low, mean, high = np.nanmin(rates), np.nanmean(rates), np.nanmax(rates)
            count = int(np.isfinite(estimate.observed).sum())
            rows.append(
                {
                    "method": name,
                    "stations": count,
                    "min": low,
                    "mean": mean,
                    "max": high,
                    "frequency_ghz": COMPARISON_GHZ,
                    "attenuation_db_km": gamma,
                }
            )
    return rows


def _odd_stations(stations: pd.DataFrame | None) -> list[str]:
    if stations is None or "band" in stations or len(stations) < 8:
        return []
    ratio = stations["value"] / stations["predicted"]
    odd = stations[(ratio < 0.5) | (ratio > 2)]
    names = some(
        f"{row.station} ({row.value:.1f} against {row.predicted:.1f} mm/h)"
        for row in odd.itertuples()
    )
    return (
        [f"These differ twofold from what their neighbours suggest, and deserve a look: {names}."]
        if len(odd)
        else []
    )
