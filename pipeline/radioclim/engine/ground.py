"""The ground under paths: terrain, clutter and sea, and the profile of each path across them."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from radioclim.core.antimeridian import nearest_turn
from radioclim.core.errors import InputError
from radioclim.core.notes import Note
from radioclim.core.points import Points, east_and_north, from_xyz
from radioclim.gridding import Grid
from radioclim.gridding.coast import distance_to_sea
from radioclim.gridding.pixels import Bounds
from radioclim.gridding.projections import DEGREES
from radioclim.gridding.rasters import Raster
from radioclim.gridding.sheets import Index, Patch, Sheet, joined, widened
from radioclim_models.terrain.profiles import (
    COASTAL_KM,
    SEA,
    Geometry,
    Profiles,
    geometry_of,
)

#: A longer stretch without heights may hide a hill, so a path that has one has no result.
LONGEST_GAP_KM = 0.5
#: A terrain with larger pixels has no hills left to cast a shadow.
_COARSEST_M = 2000
_EARTH_KM = 6371.0
_USUAL_STEPS_M, _USUAL_MOST_STEPS, _MOST_STEPS = (30, 1000), 2000, 10_000
#: Profiles are cut in batches that stay in the processor's cache.
_POINTS_A_BATCH = 120_000


@dataclass(frozen=True)
class Paths:
    """Great circles. One start may serve all the ends."""

    start: Points
    end: Points

    @cached_property
    def km(self) -> np.ndarray:
        chord = np.linalg.norm(self.end.xyz - self.start.xyz, axis=1)
        return 2 * _EARTH_KM * np.arcsin(np.minimum(chord / (2 * _EARTH_KM), 1))

    @cached_property
    def middle(self) -> Points:
        return from_xyz((self.start.xyz + self.end.xyz) / 2)

    @property
    def bearing(self) -> np.ndarray:
        """At the start, which all share, in degrees clockwise from true north."""
        east, north = ((self.end.xyz - self.start.xyz) @ east_and_north(self.start.xyz)).T
        return np.degrees(np.arctan2(east, north))

    def curves(self, patch: Patch) -> np.ndarray:
        """On a patch's pixels, as parabolas through the ends and the middle."""
        a, m, b = (patch.locate(places) for places in (self.start, self.middle, self.end))
        return np.stack(np.broadcast_arrays(a, 4 * m - 3 * a - b, 2 * (a + b) - 4 * m), axis=1)

    def values(self, patch: Patch, count: int) -> np.ndarray:
        """Paths × `count` even steps from start to end."""
        from radioclim.engine.cutting import empty_places, sample_each

        values = np.empty((len(self.end), count))
        sample_each(patch.values, self.curves(patch), empty_places(count), values)
        return values


class Cut(NamedTuple):
    """Some of the paths."""

    rows: slice
    profiles: Profiles
    #: The longest stretch of each that has no heights, and is left out.
    gap_km: np.ndarray


class Survey(NamedTuple):
    geometry: Geometry
    gap_km: np.ndarray
    #: At the end of each path: the clutter's height, and whether it is sea.
    clutter_m: np.ndarray
    at_sea: np.ndarray


@dataclass(frozen=True)
class Ground:
    """What is in memory of it. It needs no file, and so can be sent to a cluster."""

    step_m: float
    heights: Patch
    clutter: Patch | float
    sea_km: Patch | None

    def cuts(self, paths: Paths, km: np.ndarray) -> Iterator[Cut]:
        """Each path is divided evenly, as near to `step_m` as its length `km` allows."""
        from radioclim.engine.cutting import cut, empty_places

        counts = np.maximum(np.rint(1000 * km / self.step_m), 2).astype(np.int64) + 1
        rasters, curves = [np.empty((0, 0), np.float32)] * 3, np.zeros((len(km), 3, 3, 2))
        for number, patch in enumerate((self.heights, self.clutter, self.sea_km)):
            if isinstance(patch, Patch):
                rasters[number], curves[:, number] = patch.values, paths.curves(patch)
        clutter_m = 0.0 if isinstance(self.clutter, Patch) else float(self.clutter)
        edges = np.flatnonzero(np.diff(np.cumsum(counts) // _POINTS_A_BATCH, prepend=-1, append=-1))
        for rows in (slice(*pair) for pair in pairwise(edges)):
            own, total = counts[rows], counts[rows].sum()
            starts, gaps = np.zeros(len(own) + 1, np.int64), np.empty(len(own))
            points = *np.empty((3, total)), np.empty(total, np.uint8)
            places, profiles = empty_places(own.max()), (starts, *points)
            cut(km[rows], own, tuple(rasters), curves[rows], clutter_m, places, profiles, gaps)
            yield Cut(rows, Profiles(starts, *(a[: starts[-1]] for a in points)), gaps)

    def survey(
        self, paths: Paths, km: np.ndarray, htg: Any, hrg: Any, delta_n: Any, *, with_beta: bool
    ) -> Survey:
        """The antennas are above the ground. See `geometry_of`."""
        given = [np.broadcast_to(value, km.shape) for value in (htg, hrg, delta_n)]
        tables, rest = [], []
        for rows, profiles, gap_km in self.cuts(paths, km):
            tables.append(geometry_of(profiles, *(a[rows] for a in given), with_beta=with_beta))
            ends = profiles.starts[1:] - 1
            rest.append((gap_km, profiles.clutter_m[ends], profiles.zone[ends] == SEA))
        geometry = Geometry(*map(np.concatenate, zip(*tables, strict=True)))
        return Survey(geometry, *map(np.concatenate, zip(*rest, strict=True)))


class GroundFiles:
    """The ground within a box of degrees, from which the part round any places can be read."""

    def __init__(
        self, terrain: Raster, clutter: Raster | float, step_m: float, box: Bounds
    ) -> None:
        longitude, self._terrain = (box[0] + box[2]) / 2, terrain
        self.sheets = {"heights": Sheet(terrain, step_m, longitude)}
        #: The arguments of `Ground` that need no reading.
        self.known: dict[str, Any] = {"step_m": step_m, "sea_km": distance_to_sea(box, COASTAL_KM)}
        if isinstance(clutter, Raster):
            self.sheets["clutter"] = Sheet(clutter, step_m, longitude)
        else:
            self.known["clutter"] = clutter

    def blocks_under(self, paths: Paths) -> dict[str, list[Index]]:
        places = (paths.start, paths.middle, paths.end)
        every = Points(*np.hstack([[p.longitude, p.latitude, p.elevation_m] for p in places]))
        return {key: sheet.blocks_round(every) for key, sheet in self.sheets.items()}

    def under(self, paths: Paths) -> Ground:
        patches: dict[str, Any] = {
            key: joined(self.sheets[key].lattice, indices, map(self.sheets[key].read, indices))
            for key, indices in self.blocks_under(paths).items()
        }
        return Ground(**self.known | patches)

    def has_height(self, places: Points) -> np.ndarray:
        """Whether each lies on the terrain, or on the open sea."""
        heights = self._terrain.sample(
            places.longitude, places.latitude, DEGREES, self.known["step_m"]
        )
        if (sea_km := self.known["sea_km"]) is None:
            return np.isfinite(heights)
        return np.isfinite(heights) | (Paths(places, places).values(sea_km, 2)[:, 0] == 0)


def box_round(box: Bounds, places: Points) -> Bounds:
    """A box of degrees, grown to hold some places and any path between them."""
    longitude = np.r_[nearest_turn(places.longitude, (box[0] + box[2]) / 2), box[::2]]
    latitude = np.r_[places.latitude, box[1::2]]
    box = longitude.min(), latitude.min(), longitude.max(), latitude.max()
    return widened(box, 1 + 2 * (box[2] - box[0]))


def profile_step(terrain: Raster, longest_km: float, given_m: float | None) -> float:
    """By default the terrain's pixel, but no finer than P.1812 has in mind or a long path needs."""
    if given_m is None:
        for_length = 10 * np.ceil(100 * longest_km / _USUAL_MOST_STEPS)
        return float(np.clip(max(np.ceil(round(terrain.pixel_m, 1)), for_length), *_USUAL_STEPS_M))
    if 1000 * longest_km / given_m > _MOST_STEPS:
        raise InputError(
            f"profile_step_m = {given_m:g} makes over {_MOST_STEPS:,} steps on a path of "
            f"{longest_km:.0f} km. Lengthen the step, or shorten `range_km`."
        )
    return given_m


def has_hills(grid: Grid) -> bool:
    return grid.terrain.pixel_m <= _COARSEST_M


def check_terrain_size(grid: Grid, detail_m: float) -> list[Note]:
    """Refuse a terrain that is too coarse for any path, and doubt one too coarse for a detail."""
    pixel_m = grid.terrain.pixel_m
    name = "the built-in terrain" if grid.terrain_name == "built-in" else grid.terrain_name
    size = f"{name} has a height only every {pixel_m:,.0f} m"
    remedy = 'Give one of 30 to 250 m as `elevation`, or set elevation = "copernicus".'
    if not has_hills(grid):
        raise InputError(f"{size}, which is too coarse to show what lies on a path. {remedy}")
    text = f"{size}, so it misses the smaller hills, and losses come out too low. {remedy}"
    return [Note("coarse_terrain", text)] if pixel_m > max(250, 2 * detail_m) else []
