"""The air at the foot of a slant path: the stations' mean, or the standard atmosphere."""

from collections.abc import Callable

import numpy as np
import xarray as xr

from radioclim.core.errors import InputError
from radioclim.core.notes import Note
from radioclim.core.points import Points
from radioclim.engine.align import align_for
from radioclim.engine.context import Context
from radioclim.engine.fitted import station_weather
from radioclim.engine.observations import axis_of, points_of
from radioclim.engine.quantity import TimeKeys
from radioclim.engine.station_model import MOIST, PRESSURE, StationModel
from radioclim.gridding import Surface
from radioclim.gridding.surface import predict_each
from radioclim.quantities.links.slant import AIR_KEYS
from radioclim.statistics.axis import Axis
from radioclim.statistics.cover import seasonal_notes, time_text
from radioclim.statistics.statistic import statistic_over
from radioclim_models import atmosphere, pressure

_MODEL = StationModel(MOIST, lambda w: w["vapour_density_g_m3"], PRESSURE)

#: Gives each of `AIR_KEYS` as places × 1.
Air = Callable[[Points], dict[str, np.ndarray]]


def surface_air(context: Context, choice: str | None) -> tuple[Air, str, list[Note]]:
    """The air, which choice it is, and warnings. With no choice, stations serve if they can."""
    if choice != "standard":
        try:
            obs = align_for(context, _MODEL, TimeKeys())[0]
            return _mean_air(obs), "stations", _notes(axis_of(obs))
        except InputError:
            if choice:
                raise
    warning = (
        "Gas loss is for the standard atmosphere at each cell's height, since no source has "
        "temperature, humidity and pressure."
    )
    return _standard_air, "standard", [] if choice else [Note("standard_air", warning)]


def _standard_air(points: Points) -> dict[str, np.ndarray]:
    km = np.maximum(points.elevation_m[:, None], 0) / 1000
    profiles = (atmosphere.temperature, atmosphere.pressure, atmosphere.vapour_density)
    return {key: profile(km) for key, profile in zip(AIR_KEYS, profiles, strict=True)}


def _mean_air(obs: xr.Dataset) -> Air:
    weather = station_weather(obs, _MODEL, "kriging")
    mean = statistic_over(axis_of(obs), "mean").of_stations
    means = {
        name: mean(weather[name])
        for name in ("temperature_c", "reduced_pressure_hpa", "vapour_density_g_m3")
    }
    if any(np.isnan(values).all() for values in means.values()):
        raise InputError('no station has whole records of the air. Set surface_air = "standard".')
    surfaces = {name: Surface(points_of(obs), values) for name, values in means.items()}

    def air(points: Points) -> dict[str, np.ndarray]:
        t, reduced, rho = predict_each(surfaces, points)(slice(None)).values()
        P = pressure.at_height(reduced, t, points.elevation_m[:, None])
        return dict(zip(AIR_KEYS, (t, P, np.maximum(rho, 0)), strict=True))

    return air


def _notes(axis: Axis) -> list[Note]:
    if axis.kind == "instant":
        text = f"Gas loss is for the air of one instant, {time_text(axis.positions[0])}"
        return [Note("part_of_year", f"{text}, and not of the climate.")]
    notes = [] if axis.kind == "single" else seasonal_notes(axis)
    return [Note(code, f"Gas loss: {text}") for code, text in notes]
