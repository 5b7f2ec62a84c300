"""Fitted fields, a model and a statistic, evaluated at any places."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from radioclim.core.points import Points
from radioclim.gridding import Surface
from radioclim.quantities.samples import Samples
from radioclim.quantities.weather import Weather
from radioclim.statistics.statistic import Statistic

#: Places × times in one step. Its few arrays then stay in the processor's cache.
_BLOCK = 2**17

Advice = Callable[[Weather], Mapping[str, Any]]


@dataclass(frozen=True)
class Recipe:
    """How a quantity follows from the weather."""

    #: The fields that a station must have to count.
    keys: tuple[str, ...]
    model: Callable[[Weather], np.ndarray]
    #: Fields that a station which lacks them takes from its neighbours.
    borrowed: tuple[str, ...] = ()
    #: The route of a series, unless the workflow sets one.
    route: str = "fields"
    bounds: tuple[float, float] = (-np.inf, np.inf)
    #: Whether it is gridded as a logarithm, so that its errors are relative ones.
    is_logarithmic: bool = False
    #: For each advised range of its models, a phrase and where the weather lies outside it.
    advice: Advice = lambda _: {}
    #: What is written beside a map of one time: a name there, and the name in the weather.
    shown: dict[str, str] = field(default_factory=dict)


def as_it_is(bounds: tuple[float, float], is_logarithmic: bool = False) -> Recipe:
    """For a field "value" that is the result already, or its logarithm."""

    def model(weather: Weather) -> np.ndarray:
        return np.clip(np.exp(weather["value"]) if is_logarithmic else weather["value"], *bounds)

    return Recipe(("value",), model, bounds=bounds, is_logarithmic=is_logarithmic)


def weather_at(elevation_m: np.ndarray, fields: Mapping[str, np.ndarray]) -> Weather:
    return Weather({"elevation_m": elevation_m[:, None].astype(np.float32), **fields})


def station_weather(
    samples: Samples, recipe: Recipe, surface_of: Callable[[str], Surface]
) -> Weather:
    fields = dict(samples.fields)
    for name in recipe.borrowed:
        if (gaps := np.isnan(fields[name])).any():
            fields[name] = np.where(gaps, surface_of(name).predict(samples.points), fields[name])
    return weather_at(samples.points.elevation_m, fields)


class Estimate:
    """The fields route: grid the weather, apply the model in each place, take the statistic."""

    def __init__(self, samples: Samples, recipe: Recipe, statistic: Statistic, method: str) -> None:
        self.recipe, self.statistic, self._times = recipe, statistic, len(samples.axis)
        self.surfaces = {
            name: Surface(samples.points, values, method) for name, values in samples.fields.items()
        }
        weather = station_weather(samples, recipe, self.surfaces.__getitem__)
        modelled = recipe.model(weather)
        self._measured = np.isfinite(modelled)
        #: Stations × bands.
        self.observed = statistic.of_stations(modelled)
        self.phrases = list(recipe.advice(weather))

    def left_out(self, elevation_m: np.ndarray) -> np.ndarray:
        """What the others say of each station at that height, over the times that it measured."""
        fields = {name: surface.left_out(elevation_m) for name, surface in self.surfaces.items()}
        modelled = self.recipe.model(weather_at(elevation_m, fields))
        return self.statistic.of_stations(np.where(self._measured, modelled, np.nan))

    def at(self, points: Points, shown: Mapping[str, str] | None = None) -> dict[str, np.ndarray]:
        """Places × bands of "value", of each phrase of advice, and of the `shown` weather."""
        parts: dict[str, list[np.ndarray]] = {}
        for weather in self._weather(points):
            count = len(weather["elevation_m"])
            found: dict[str, Any] = {"value": self.statistic.of_cells(self.recipe.model(weather))}
            found |= {name: weather[key] for name, key in (shown or {}).items()}
            for phrase, outside in self.recipe.advice(weather).items():
                found[phrase] = np.atleast_2d(outside).any(axis=1, keepdims=True)
            for name, values in found.items():
                parts.setdefault(name, []).append(np.broadcast_to(values, (count, values.shape[1])))
        return {name: np.concatenate(blocks) for name, blocks in parts.items()}

    def _weather(self, points: Points) -> Iterator[Weather]:
        size = max(_BLOCK // self._times, 1)
        # A product of a few rows would read all the weights for little, so fields come in batches.
        batch = size * max(64 // size, 1)
        for start in range(0, len(points), batch):
            places = points[start : start + batch]
            fields = {name: surface.predict(places) for name, surface in self.surfaces.items()}
            for rows in (slice(first, first + size) for first in range(0, len(places), size)):
                yield weather_at(places.elevation_m[rows], {k: v[rows] for k, v in fields.items()})
