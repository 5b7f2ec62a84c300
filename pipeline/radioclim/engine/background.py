"""A field gridded as the stations' departure from a known map, which is its background."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from radioclim.core.points import Points
from radioclim.gridding import Surface

#: Gives places × 1, at the places' own heights.
Known = Callable[[Points], np.ndarray]


class Departure(Surface):
    def __init__(self, stations: Points, values: np.ndarray, method: str, known: Known) -> None:
        self._known = known
        super().__init__(stations, values - known(stations).astype(values.dtype), method)

    def _background(self, points: Points) -> np.ndarray:
        return self._known(points).astype(np.float32)

    def left_out(self, elevation_m: np.ndarray) -> np.ndarray:
        found = super().left_out(elevation_m)
        # A station without values is predicted, which adds the background already.
        found[self._used] += self._known(self.stations.at_height(elevation_m)[self._used])
        return found

    def describe(self) -> dict[str, Any]:
        return super().describe() | {"background": True}


def surfaces_over(
    stations: Points, tables: Mapping[str, np.ndarray], method: str, known: Mapping[str, Known]
) -> dict[str, Surface]:
    """A surface for each table, over its background if it has one."""
    return {
        name: Departure(stations, values, method, known[name])
        if name in known
        else Surface(stations, values, method)
        for name, values in tables.items()
    }


def helps(stations: Points, logarithms: np.ndarray, method: str, known: Known) -> bool:
    """Whether stations that are left out are told better with the background than without."""

    def error(surface: Surface) -> float:
        predicted = surface.left_out(stations.elevation_m)
        return float(np.nansum((np.exp(predicted) - np.exp(logarithms)) ** 2))

    over = Departure(stations, logarithms, method, known)
    return error(over) < error(Surface(stations, logarithms, method))
