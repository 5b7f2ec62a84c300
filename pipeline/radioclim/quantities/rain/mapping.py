"""The map of the one-minute rain rate: its share of the year, and the other methods beside it."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from radioclim import itu
from radioclim.core.errors import InputError
from radioclim.core.notes import Note
from radioclim.core.points import Points
from radioclim.core.text import some
from radioclim.engine.context import Context
from radioclim.engine.fitted import FittedField, station_weather
from radioclim.engine.observations import with_bands
from radioclim.engine.ordering import finished
from radioclim.engine.result import Result, Scores
from radioclim.engine.stations import of_fit
from radioclim.engine.uncertainty import cross_validation
from radioclim.quantities.rain import RainRate, gauges, published
from radioclim.quantities.rain.calibrated import calibrated, itu_map
from radioclim.quantities.rain.comparison import comparison, score_of
from radioclim.quantities.rain.methods import METHODS, NAMES
from radioclim.statistics.statistic import Statistic
from radioclim_models import worst_month

_ON_ITU_MAP = {"calibrated": calibrated, "itu_map": itu_map}


def rain_rate_map(context: Context, spec: RainRate) -> Result:
    listed = published.published_percents(context) if spec.method == "gauge" else []
    percent = spec.percent or (listed[0] if len(listed) == 1 else 0.01)
    result = _for_its_time(context, spec, percent)
    parameters = {"percent": percent} | result.attachments.parameters
    details: dict[str, Any] = {"score": score_of(spec, parameters)}
    if not result.field.bands and spec.needs_records:
        results = {spec.method: result} | _others(context, spec, percent)
        details["comparison"] = comparison(
            {name: results[name] for name in spec.methods if name in results}, context.grid.survey
        )
    if spec.method in _ON_ITU_MAP:
        result = result.using_itu(rain_rate=f"ITU's rain rate ({itu.P837} and {itu.P1510})")
    minutes = np.max(parameters["integration_min"]) if parameters.get("conversion") == "none" else 1
    return result.attaching(
        parameters=parameters, details={k: v for k, v in details.items() if v}
    ).meaning(
        statistic="exceeded",
        percent=percent,
        worst_month=bool(spec.worst_month),
        by=spec.by,
        integration_min=float(minutes),
    )


def _others(context: Context, spec: RainRate, percent: float) -> dict[str, Result]:
    """The same map by each other method that the data allow."""
    worst = "fitted" if spec.worst_month == "measured" else spec.worst_month
    keys = {"percent": percent, "worst_month": worst, "conversion": None, "integration_min": None}
    results = {}
    for name in spec.methods.keys() - {spec.method}:
        with suppress(InputError):
            results[name] = _for_its_time(
                context,
                spec.model_copy(update={**keys, "method": name, "uncertainty": False}),
                percent,
            )
    return results


def _for_its_time(context: Context, spec: RainRate, percent: float) -> Result:
    """The method at the share of the year that stands for `percent`."""
    make, kind = _ON_ITU_MAP.get(spec.method, _from_stations), spec.worst_month
    if kind in (False, "measured"):
        return make(context, spec, percent)
    if kind == "vilnius":
        presets = (worst_month.PRESETS[name] for name in ("vilnius", "frequent_rain"))
        light, heavy = (
            make(context, spec, float(worst_month.to_annual(percent, *pair))) for pair in presets
        )
        return _with_basis(_vilnius(light, heavy), "worst month as in Vilnius")
    name = "global" if kind is True else str(kind)
    q1, beta = (
        gauges.fitted_worst_month(context, spec) if kind == "fitted" else worst_month.PRESETS[name]
    )
    annual = float(worst_month.to_annual(percent, q1, beta))
    result = make(context, spec, annual).attaching(
        parameters={"q1": round(q1, 3), "beta": round(beta, 4), "annual_percent": annual}
    )
    return _with_basis(result, f"worst month by ITU-R P.841 (Q1 = {q1:.2f}, β = {beta:.3f})")


def _with_basis(result: Result, phrase: str) -> Result:
    words = result.attachments
    return result.titled(words.subject, *words.basis or (), phrase, source=words.source)


def _vilnius(light: Result, heavy: Result) -> Result:
    """One pair of Q1 and β up to 34 mm/h, and another above."""
    limit, of_light = worst_month.VILNIUS_LIMIT_MM_H, light.field.kernel

    def choose(below: Any, above: Any) -> Any:
        return np.where(below <= limit, below, np.maximum(above, limit))

    def step(points: Points, inputs: dict[str, Any], found: dict[str, Any]) -> dict[str, Any]:
        own = of_light(points, inputs)
        chosen = {"value": choose(own["value"], found["value"])}
        if "stderr" in own and "stderr" in found:
            chosen["stderr"] = np.where(own["value"] <= limit, own["stderr"], found["stderr"])
        return chosen

    if (table := heavy.validation.stations) is not None and light.validation.stations is not None:
        lower = light.validation.stations.set_index("station").reindex(table["station"])
        columns = ("value", "predicted", "predicted_on_terrain")
        table = table.assign(
            **{name: choose(lower[name].to_numpy(), table[name]) for name in columns}
        )
    return replace(heavy, validation=Scores(table, cross_validation(table))).then(step)


def _from_stations(context: Context, spec: RainRate, percent: float) -> Result:
    method = METHODS[spec.method](context, spec, percent)
    obs, model = method.obs, method.model
    if spec.route == "stations" and spec.method != "gauge":
        values = model.function(station_weather(obs, model, spec.interpolation))
        obs, model = with_bands(obs, {"value": values}), finished((0, np.inf))
    fitted = FittedField(obs, model, Statistic(bands=method.bands), spec.interpolation)
    result, shared = of_fit(context.grid, spec, fitted, method.notes), method.shared_error
    if shared and result.field.has_error:
        result = result.then(
            lambda _, __, found: {"stderr": np.hypot(found["stderr"], shared * found["value"])}
        )
    origin = f"{NAMES[spec.method]}, {result.attachments.details['origin']}"
    subject, period = "Rain rate" if spec.conversion == "none" else None, method.period
    return (
        result.titled(subject, method.basis, period.text if period else "", source=method.source)
        .meaning(period=period)
        .attaching(parameters=method.parameters, details={"origin": origin})
        .noting(*_odd_stations(result.validation.stations))
    )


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
