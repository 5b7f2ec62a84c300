"""In each cell, the best of the paths over the ground from several origins.

Every cell has a profile of its own, so a value depends on no tile and on no other cell.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, Protocol

import numpy as np
from dask.task_spec import DataNode, List, Task, TaskRef

from radioclim.core.points import Points
from radioclim.engine.ground import LONGEST_GAP_KM, Ground, GroundFiles, Paths
from radioclim.engine.inputs import Field
from radioclim.gridding import Grid
from radioclim.gridding.pixels import Bounds
from radioclim.gridding.projections import lattice
from radioclim.gridding.sheets import Lattice, Patch, joined, patch_in_degrees
from radioclim.gridding.tiles import Surrounding, Tile

_PATHS_A_BATCH = 8192
#: A cell may have its centre at the foot of a mast, and a path needs a length.
_NEAREST_KM = 0.01
#: A tile spans at most about this many of the terrain's pixels, and this many cells.
_PIXELS_A_TILE, _CELLS_A_TILE = 2000, 256
_CLIMATE_SAMPLES = 17


class TerrainModel(Protocol):
    #: What `assess` gives beside "value" and "gap_km".
    outputs: ClassVar[Sequence[str]]

    def assess(self, number: int, ground: Ground, paths: Paths, km: np.ndarray) -> dict[str, Any]:
        """Of the paths from one origin, counted from 0. The higher "value" is the better."""

    def ceiling(self, number: int, km: np.ndarray) -> np.ndarray:
        """A value that no path of that length exceeds."""


@dataclass(frozen=True)
class Origins:
    places: Points
    reach_km: np.ndarray

    def near(self, points: Points) -> np.ndarray:
        """Those that may reach some of the places, the nearest first."""
        middle = points.xyz.mean(axis=0)
        radius = np.linalg.norm(points.xyz - middle, axis=1).max()
        away = np.linalg.norm(self.places.xyz - middle, axis=1)
        order = np.argsort(away, kind="stable")
        return order[(away <= self.reach_km + 1.01 * radius)[order]]


class GroundRound(Surrounding):
    """The ground between a tile and the origins that reach it. Tiles share the blocks read."""

    def __init__(self, grid: Grid, files: GroundFiles, origins: Origins) -> None:
        self._grid, self._files, self._origins = grid, files, origins

    @property
    def work(self) -> int:
        """For `tile_size`."""
        pixel_m = min(sheet.pixel_m for sheet in self._files.sheets.values())
        return int(2**25 / min(_PIXELS_A_TILE * pixel_m / self._grid.cell_m, _CELLS_A_TILE) ** 2)

    def task(self, tile: Tile, graph: dict[object, object]) -> Task:
        if tile.border.is_empty:
            return Task(None, tuple)
        longitude, latitude = self._grid.to_degrees(*lattice(tile.border.bounds, 3))
        corners = Points(longitude, latitude, np.nan * longitude)
        if not len(near := self._origins.near(corners)):
            return Task(None, tuple)
        paths = Paths(self._origins.places[near.repeat(9)], corners[np.tile(range(9), len(near))])
        patches = {}
        for key, indices in self._files.blocks_under(paths).items():
            sheet = self._files.sheets[key]
            names = [(sheet.name, *index) for index in indices]
            graph |= {name: Task(name, sheet.read, name[1:]) for name in names}
            blocks = List(*map(TaskRef, names))
            patches[key] = Task(None, joined, sheet.lattice, DataNode(None, indices), blocks)
        known = f"known-{self._files.sheets['heights'].name[-32:]}"
        graph[known] = DataNode(known, self._files.known)
        return Task(None, _ground, TaskRef(known), **patches)


def _ground(known: dict[str, Any], **patches: Any) -> Ground:
    return Ground(**known | patches)


def best_over_ground(
    model: TerrainModel, origins: Origins, ground: Ground, points: Points
) -> dict[str, np.ndarray]:
    """The model's outputs on the best path to each place, with its "origin" from 1 and "km".

    "in_reach" says whether any origin is. "unknown" marks where a path that lacks heights, and is
    left out, might be the best.
    """
    names = ("value", "gap_km", "origin", "km", *model.outputs)
    best = {name: np.full(len(points), np.nan) for name in names}
    in_reach, unknown = np.zeros(len(points), bool), np.full(len(points), -np.inf)
    for number in origins.near(points).tolist():
        start = origins.places[[number]]
        km = np.maximum(Paths(start, points).km, _NEAREST_KM)
        reached = np.flatnonzero(km <= origins.reach_km[number])
        in_reach[reached] = True
        # A path that could not win even in free space is not worked out.
        hopeful = reached[~(model.ceiling(number, km[reached]) < best["value"][reached])]
        for first in range(0, len(hopeful), _PATHS_A_BATCH):
            rows = hopeful[first : first + _PATHS_A_BATCH]
            found = model.assess(number, ground, Paths(start, points[rows]), km[rows])
            is_known = found["gap_km"] <= LONGEST_GAP_KM
            lost = rows[~is_known]
            unknown[lost] = np.maximum(unknown[lost], model.ceiling(number, km[lost]))
            value, held = found["value"], np.nan_to_num(best["value"][rows], nan=-np.inf)
            wins = is_known & ((value > held) | ((value == held) & (number < best["origin"][rows])))
            for name, values in (found | {"origin": number + 1, "km": km[rows]}).items():
                best[name][rows[wins]] = np.broadcast_to(values, rows.shape)[wins]
    is_unknown = unknown > np.nan_to_num(best["value"], nan=-np.inf)
    found = best | {"in_reach": in_reach, "unknown": is_unknown}
    return {name: values[:, None] for name, values in found.items()}


@dataclass(frozen=True)
class AlongPaths:
    """An input along paths. It is smooth, so a coarse copy serves, which needs no file."""

    values: Patch | float

    @classmethod
    def of(
        cls, field: Field, grid: Grid, box: Bounds, convert: Callable[[Any], Any] = np.asarray
    ) -> "AlongPaths":
        """Where a map has no value, as beyond the region, its nearest one stands in."""
        if np.isfinite(field.number):
            return cls(float(convert(field.number)))

        def fill(pixels: Lattice, shape: tuple[int, int]) -> np.ndarray:
            from scipy.ndimage import distance_transform_edt

            x, y = pixels.centres(0, 0, shape)
            places = Points((x + 180) % 360 - 180, y.clip(-90, 90), np.nan * x)
            values = convert(field.at(places)).reshape(shape)
            nearest = distance_transform_edt(np.isnan(values), None, False, return_indices=True)
            return values[tuple(nearest)]

        return cls(patch_in_degrees(box, grid.cell_m / 2, 64 if field.itu else 512, fill))

    def at_middle(self, paths: Paths) -> Any:
        return paths.values(self.values, 3)[:, 1] if isinstance(self.values, Patch) else self.values

    def mean(self, paths: Paths) -> Any:
        if not isinstance(self.values, Patch):
            return self.values
        return np.trapezoid(paths.values(self.values, _CLIMATE_SAMPLES)) / (_CLIMATE_SAMPLES - 1)
