"""The map of the one-minute rain rate: its share of the year, and the other methods beside it."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from radioclim.core.errors import InputError
from radioclim.core.text import some
from radioclim.gridding import Surface
from radioclim.quantities import gauges, station_rates
from radioclim.quantities.context import Context
from radioclim.quantities.draft import Draft
from radioclim.quantities.estimate import Estimate, as_it_is, station_weather
from radioclim.quantities.from_stations import station_draft
from radioclim.quantities.rain_methods import METHODS, NAMES, Method
from radioclim.quantities.samples import SINGLE
from radioclim.quantities.wording import by_text, exceeded_text
from radioclim.statistics.statistic import Statistic
from radioclim.workflow.climate import RainRateMap
from radioclim_models import rain, worst_month

COMPARISON_GHZ = 38.0


def rain_rate_map(context: Context, spec: RainRateMap) -> Draft:
    if spec.method is None:
        allowed = [name for name in METHODS if _try(context, spec, name)]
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
    draft.details |= {"when": when, "origin": f"{NAMES[spec.method]}, {draft.details['origin']}"}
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


def _method(context: Context, spec: RainRateMap, percent: float) -> Method:
    """The method at the share of the year that stands for `percent`."""
    make, kind = (
        METHODS[spec.method or ""],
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
    context: Context, spec: RainRateMap, make: Callable[..., Method], percent: float
) -> Method:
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


def _at_stations(method: Method, spec: RainRateMap) -> Method:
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


def _try(context: Context, spec: RainRateMap, name: str) -> Method | None:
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
    for name in METHODS:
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
