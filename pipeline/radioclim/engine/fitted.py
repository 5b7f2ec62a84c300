"""Fields fitted to stations, a model and a statistic, evaluated at any places."""

import threading
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import xarray as xr

from radioclim.core.points import Points
from radioclim.engine.background import Known, surfaces_over
from radioclim.engine.observations import axis_of, points_of, stations_of, tables_of
from radioclim.engine.station_model import StationModel
from radioclim.engine.weather import Weather
from radioclim.gridding import Surface
from radioclim.gridding.product import GROUP
from radioclim.gridding.surface import predict_each
from radioclim.statistics.statistic import Statistic

#: Places × times in one step, which stay in the processor's cache. Among threads a step is
#: larger, or they would be left waiting for Python's lock.
_BLOCK, _BLOCK_AMONG_THREADS = 2**18, 2**19
#: A product of a few places would read all the weights for little, so fields come in batches of
#: this many places × times, and of at least this many places.
_BATCH, _FEWEST_PLACES = 2**21, 64


def station_weather(
    obs: xr.Dataset, model: StationModel, method: str, fitted: Mapping[str, Surface] | None = None
) -> Weather:
    """The stations' own weather, with gaps in the optional fields filled by their neighbours."""
    fields, points = tables_of(obs), points_of(obs)
    for name in model.optional:
        if (gaps := np.isnan(fields[name])).any():
            surface = fitted[name] if fitted else Surface(points, fields[name], method)
            fields[name] = np.where(gaps, surface.predict(points), fields[name])
    return Weather.at(points.elevation_m, fields)


class FittedField:
    """The fields route: grid the weather, apply the model in each place, take the statistic."""

    def __init__(
        self,
        obs: xr.Dataset,
        model: StationModel,
        statistic: Statistic,
        method: str,
        backgrounds: Mapping[str, Known] | None = None,
    ) -> None:
        self.model, self.statistic, self.times = model, statistic, len(axis_of(obs))
        self.stations, self.points = stations_of(obs), points_of(obs)
        self.surfaces = surfaces_over(self.points, tables_of(obs), method, backgrounds or {})
        weather = station_weather(obs, model, method, self.surfaces)
        modelled = model.function(weather)
        self._measured = np.isfinite(modelled)
        #: Stations × bands.
        self.observed = statistic.of_stations(modelled)
        self.phrases = list(model.advice(weather))

    def left_out(self, elevation_m: np.ndarray) -> np.ndarray:
        """What the others say of each station at that height, over the times that it measured."""
        fields = {name: surface.left_out(elevation_m) for name, surface in self.surfaces.items()}
        modelled = self.model.function(Weather.at(elevation_m, fields))
        return self.statistic.of_stations(np.where(self._measured, modelled, np.nan))

    def at(self, points: Points, shown: Mapping[str, str] | None = None) -> dict[str, np.ndarray]:
        """Places × bands of "value", of each phrase of advice, and of the `shown` weather."""
        parts: dict[str, list[np.ndarray]] = {}
        for _, weather in self.weather(points):
            count = len(weather["elevation_m"])
            found: dict[str, Any] = {"value": self.statistic.of_cells(self.model.function(weather))}
            found |= {name: weather[key] for name, key in (shown or {}).items()}
            for phrase, outside in self.model.advice(weather).items():
                found[phrase] = np.atleast_2d(outside).any(axis=1, keepdims=True)
            for name, values in found.items():
                parts.setdefault(name, []).append(np.broadcast_to(values, (count, values.shape[1])))
        return {name: np.concatenate(blocks) for name, blocks in parts.items()}

    def weather(self, points: Points) -> Iterator[tuple[slice, Weather]]:
        """A few of the points at a time, and the gridded weather there."""
        block = _BLOCK if threading.active_count() == 1 else _BLOCK_AMONG_THREADS
        size, batch = max(block // self.times, 1), max(_BATCH // self.times, _FEWEST_PLACES)
        batch += -batch % GROUP
        size += -size % GROUP if size >= GROUP / 2 else 0
        for start in range(0, len(points), batch):
            places = points[start : start + batch]
            fields = predict_each(self.surfaces, places)
            for first in range(0, len(places), size):
                rows = slice(first, min(first + size, len(places)))
                own = Weather.at(places.elevation_m[rows], fields(rows))
                yield slice(start + first, start + rows.stop), own
