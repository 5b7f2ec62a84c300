"""The map of the one-minute rain rate: its share of the year, and the other methods beside it."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from radioclim.core.errors import InputError
from radioclim.core.notes import Note
from radioclim.core.text import some
from radioclim.engine.context import Context
from radioclim.engine.fitted import FittedField, station_weather
from radioclim.engine.observations import with_bands
from radioclim.engine.ordering import finished
from radioclim.engine.result import Result
from radioclim.engine.stations import of_fit
from radioclim.quantities.rain import RainRate, gauges, published
from radioclim.quantities.rain.methods import METHODS, NAMES, Method
from radioclim.statistics.statistic import Statistic
from radioclim_models import rain, worst_month

COMPARISON_GHZ = 38.0


def rain_rate_map(context: Context, spec: RainRate) -> Result:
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
    fitted, conversion = _fit(method, spec), method.parameters.get("conversion")
    result = of_fit(context.grid, spec, fitted, method.notes).meaning(
        statistic="exceeded",
        percent=percent,
        worst_month=bool(spec.worst_month),
        by=spec.by,
        period=method.period,
        integration_min=float(np.max(method.parameters["integration_min"]))
        if conversion == "none"
        else 1.0,
    )
    details: dict[str, Any] = {
        "origin": f"{NAMES[spec.method]}, {result.attachments.details['origin']}"
    }
    if not method.bands:
        details["comparison"] = _comparison(
            context, spec.model_copy(update={"percent": percent}), fitted
        )
    subject, period = "Rain rate" if spec.conversion == "none" else None, method.period
    return (
        result.titled(subject, method.basis, period.text if period else "", source=method.source)
        .attaching(parameters={"percent": percent} | method.parameters, details=details)
        .noting(*_odd_stations(result.validation.stations))
    )


def _fit(method: Method, spec: RainRate) -> FittedField:
    return FittedField(method.obs, method.model, Statistic(bands=method.bands), spec.interpolation)


def _percent(context: Context, spec: RainRate) -> float:
    listed = published.published_percents(context) if spec.method == "gauge" else []
    return spec.percent or (listed[0] if len(listed) == 1 else 0.01)


def _method(context: Context, spec: RainRate, percent: float) -> Method:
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
    return (
        _at_stations(method, spec)
        if spec.route == "stations" and spec.method != "gauge"
        else method
    )


def _vilnius(
    context: Context, spec: RainRate, make: Callable[..., Method], percent: float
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
        of_light = light.obs["value"].reindex_like(heavy.obs).to_numpy()
        obs = with_bands(heavy.obs, {"value": choose(of_light, heavy.obs["value"].to_numpy())})
        return replace(heavy, obs=obs, model=finished((0, np.inf)), basis=basis)
    below, above = light.model.function, heavy.model.function
    model = replace(light.model, function=lambda w: choose(below(w), above(w)))
    return replace(light, model=model, basis=basis)


def _at_stations(method: Method, spec: RainRate) -> Method:
    values = method.model.function(station_weather(method.obs, method.model, spec.interpolation))
    return replace(
        method, obs=with_bands(method.obs, {"value": values}), model=finished((0, np.inf))
    )


def _try(context: Context, spec: RainRate, name: str) -> Method | None:
    other = spec.model_copy(update={"method": name, "conversion": None, "integration_min": None})
    if spec.worst_month == "measured" and name != "gauge":
        other = other.model_copy(update={"worst_month": "fitted"})
    try:
        return _method(context, other, _percent(context, other))
    except InputError:
        return None


def _comparison(context: Context, spec: RainRate, own: FittedField) -> list[dict[str, Any]]:
    """What each method that the data allow gives over the region, and what that means in dB/km."""
    rows = []
    for name in METHODS:
        method = None if name == spec.method else _try(context, spec, name)
        if method is None and name != spec.method:
            continue
        estimate = _fit(method, spec) if method else own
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


def _odd_stations(stations: pd.DataFrame | None) -> list[Note]:
    if stations is None or "band" in stations or len(stations) < 8:
        return []
    ratio = stations["value"] / stations["predicted"]
    odd = stations[(ratio < 0.5) | (ratio > 2)]
    names = some(
        f"{row.station} ({row.value:.1f} against {row.predicted:.1f} mm/h)"
        for row in odd.itertuples()
    )
    text = f"These differ twofold from what their neighbours suggest, and deserve a look: {names}."
    return [Note("odd_stations", text)] if len(odd) else []
