"""The air at the foot of a slant path: the stations' mean, or the standard atmosphere."""

from collections.abc import Callable

import numpy as np

from radioclim.core.errors import InputError
from radioclim.core.points import Points
from radioclim.gridding import Surface
from radioclim.quantities.context import Context
from radioclim.quantities.estimate import Recipe, station_weather
from radioclim.quantities.samples import Samples, sample
from radioclim.statistics.cover import seasonal_warnings, time_text
from radioclim.statistics.statistic import statistic_over
from radioclim.workflow.climate import StationMap
from radioclim_models import atmosphere, pressure

KEYS = {"temperature_c": "°C", "pressure_hpa": "hPa", "vapour_density_g_m3": "g/m³"}
_RECIPE = Recipe(
    ("temperature_c", "dew_point_c"), lambda w: w["vapour_density_g_m3"], ("reduced_pressure_hpa",)
)

#: Gives each of `KEYS` as places × 1.
Air = Callable[[Points], dict[str, np.ndarray]]


def surface_air(context: Context, choice: str | None) -> tuple[Air, str, list[str]]:
    """The air, which choice it is, and warnings. With no choice, stations serve if they can."""
    if choice != "standard":
        try:
            names = (*_RECIPE.keys, *_RECIPE.borrowed)
            samples = sample(context, StationMap(name="air", quantity="field"), names, _RECIPE.keys)
            return _mean_air(samples), "stations", _warnings(samples)
        except InputError:
            if choice:
                raise
    warning = (
        "Gas loss is for the standard atmosphere at each cell's height, since no source has "
        "temperature, humidity and pressure."
    )
    return _standard_air, "standard", [] if choice else [warning]


def _standard_air(points: Points) -> dict[str, np.ndarray]:
    km = np.maximum(points.elevation_m[:, None], 0) / 1000
    profiles = (atmosphere.temperature, atmosphere.pressure, atmosphere.vapour_density)
    return {key: profile(km) for key, profile in zip(KEYS, profiles, strict=True)}


def _mean_air(samples: Samples) -> Air:
    weather = station_weather(
        samples, _RECIPE, lambda name: Surface(samples.points, samples.fields[name])
    )
    mean = statistic_over(samples.axis, "mean").of_stations
    means = [
        mean(weather[name])
        for name in ("temperature_c", "reduced_pressure_hpa", "vapour_density_g_m3")
    ]
    if any(np.isnan(values).all() for values in means):
        raise InputError('no station has whole records of the air. Set surface_air = "standard".')
    surfaces = [Surface(samples.points, values) for values in means]

    def air(points: Points) -> dict[str, np.ndarray]:
        t, reduced, rho = (surface.predict(points) for surface in surfaces)
        P = pressure.at_height(reduced, t, points.elevation_m[:, None])
        return dict(zip(KEYS, (t, P, np.maximum(rho, 0)), strict=True))

    return air


def _warnings(samples: Samples) -> list[str]:
    if samples.axis.kind == "instant":
        return [
            f"Gas loss is for the air of one instant, {time_text(samples.axis.positions[0])}, and "
            "not of the climate."
        ]
    return (
        []
        if samples.axis.kind == "single"
        else [f"Gas loss: {text}" for text in seasonal_warnings(samples.axis)]
    )
