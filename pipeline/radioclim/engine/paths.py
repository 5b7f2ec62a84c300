"""A model applied along paths: the horizon on each, and the inputs averaged over it."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from radioclim.core.points import Points, earth_xyz, east_and_north, from_xyz
from radioclim.engine.inputs import Field
from radioclim.gridding import Grid

_EARTH_KM = 6371.0
_MOST_STEPS = 1200
#: The climate is smooth, so coarser rays serve it.
_CLIMATE_STEPS, _CLIMATE_RAYS = 160, 360
_POINTS_A_READ = 500_000
_SAMPLES_A_LINK = 24

#: Takes the number of an origin from 0, distances in km, and each input's mean over them.
PathModel = Callable[[int, np.ndarray, Mapping[str, np.ndarray]], np.ndarray]


class Rays:
    """Straight in the plane that touches the Earth at the site, and so great circles."""

    def __init__(self, site: Points, reach_km: float) -> None:
        self._origin, self._axes, self.reach_km = site.xyz[0], east_and_north(site.xyz), reach_km

    def polar(self, points: Points) -> tuple[np.ndarray, np.ndarray]:
        """Each place's distance in km, and its direction in turns."""
        offset = points.xyz - self._origin
        east, north = (offset @ self._axes).T
        return np.linalg.norm(offset, axis=1), np.arctan2(east, north) / (2 * np.pi)

    def sample(self, at: Callable[[Points], np.ndarray], rays: int, km: np.ndarray) -> np.ndarray:
        """Rays × steps."""
        angles = 2 * np.pi * np.arange(rays) / rays
        directions = np.c_[np.sin(angles), np.cos(angles)] @ self._axes.T
        fans = np.array_split(directions, rays * len(km) // _POINTS_A_READ + 1)
        places = (
            from_xyz((self._origin + fan[:, None] * km[:, None]).reshape(-1, 3)) for fan in fans
        )
        values = [at(points).astype(np.float32) for points in places]
        return np.concatenate(values).reshape(rays, -1)


def _along(table: np.ndarray, turns: np.ndarray, step: np.ndarray) -> np.ndarray:
    ray = np.rint(turns * len(table)).astype(int) % len(table)
    return table[ray, np.clip(step, 0, table.shape[1] - 1).astype(int)]


class Horizon:
    def __init__(self, rays: Rays, grid: Grid, antenna_m: float, k_factor: float) -> None:
        """`antenna_m` is above sea level."""
        self._antenna_m, self._radius_km = antenna_m, k_factor * _EARTH_KM
        self._step_km = max(grid.cell_m / 2000, rays.reach_km / _MOST_STEPS)
        km = self._step_km * np.arange(1, rays.reach_km / self._step_km + 2)
        ground_m = rays.sample(grid.terrain_at, max(4 * len(km), 360), km)
        # Where the terrain model ends, nothing is known to be in the way.
        slopes = np.nan_to_num(self._slope(ground_m, km.astype("f4")), nan=-np.inf)
        self._highest = np.maximum.accumulate(np.insert(slopes, 0, -np.inf, axis=1), axis=1)

    def _slope(self, height_m: np.ndarray, km: np.ndarray) -> np.ndarray:
        return (height_m - self._antenna_m) / km - 1000 * km / (2 * self._radius_km)

    def sees(self, km: np.ndarray, turns: np.ndarray, height_m: np.ndarray) -> np.ndarray:
        """Whether what is that high above sea level stands clear of all ground before it."""
        return self._slope(height_m, km) >= _along(self._highest, turns, km / self._step_km - 1)


class PathMean:
    """The mean of a field from the site to any place, over the part of the way that it covers."""

    def __init__(self, rays: Rays, at: Callable[[Points], np.ndarray]) -> None:
        self._step_km = rays.reach_km / _CLIMATE_STEPS
        km = self._step_km * (np.arange(_CLIMATE_STEPS + 8) + 0.5)
        values = rays.sample(at, _CLIMATE_RAYS, km)
        counts = np.cumsum(np.isfinite(values), axis=1)
        self._means = np.nancumsum(values, axis=1) / np.where(counts, counts, np.nan)

    def to(self, km: np.ndarray, turns: np.ndarray) -> np.ndarray:
        return _along(self._means, turns, km / self._step_km - 0.5)


class Fan:
    """All paths from one origin, whose `elevation_m` is its height above the ground."""

    def __init__(
        self,
        grid: Grid,
        origin: Points,
        reach_km: float,
        k_factor: float,
        inputs: Mapping[str, Field],
        errors: bool,
    ) -> None:
        place = grid.with_heights(origin.at_height(np.full(1, np.nan)))
        ground = np.nan_to_num(grid.terrain_at(place)[0], nan=place.elevation_m[0])
        self.rays = rays = Rays(place, reach_km)
        self.horizon = Horizon(rays, grid, ground + float(origin.elevation_m[0]), k_factor)
        self.means = {key: PathMean(rays, field.at) for key, field in inputs.items()}
        self.errors = {
            k: PathMean(rays, f.error_at) for k, f in inputs.items() if errors and f.has_error
        }

    def apply(
        self, model: PathModel, number: int, km: np.ndarray, turns: np.ndarray
    ) -> list[np.ndarray]:
        """The value, and its standard error with each input's own the same all along the path."""
        means = {key: mean.to(km, turns) for key, mean in self.means.items()}
        value, variance = model(number, km, means), np.zeros(len(km))
        for key, error in self.errors.items():
            raised = means | {key: means[key] + error.to(km, turns)}
            variance += (model(number, km, raised) - value) ** 2
        return [value, np.sqrt(variance)]


def best_paths(
    fans: Sequence[Fan], model: PathModel, points: Points, height_m: float, nearest_km: float
) -> dict[str, Any]:
    """The highest "value" from an origin in sight, with its "stderr", "origin" from 1 and "km".

    "sight" is 1 where an origin is in sight, 2 where one is in reach, and else 3.
    """
    best, sight = np.full((4, len(points)), np.nan), np.full(len(points), 3.0)
    for number, fan in enumerate(fans):
        km, turns = fan.rays.polar(points)
        km, rows = np.maximum(km, nearest_km), np.flatnonzero(km <= fan.rays.reach_km)
        sight[rows] = np.minimum(sight[rows], 2)
        rows = rows[fan.horizon.sees(km[rows], turns[rows], points.elevation_m[rows] + height_m)]
        sight[rows] = 1
        value, stderr = fan.apply(model, number, km[rows], turns[rows])
        own = np.array([value, stderr, np.full(len(rows), number + 1), km[rows]])
        wins = value > np.nan_to_num(best[0, rows], nan=-np.inf)
        best[:, rows[wins]] = own[:, wins]
    sight[np.isnan(points.elevation_m) | ((sight == 1) & np.isnan(best[0]))] = np.nan
    found = dict(zip(("value", "stderr", "origin", "km", "sight"), (*best, sight), strict=True))
    return {key: array[:, None] for key, array in found.items()}


def mean_between(field: Field, ends: np.ndarray) -> np.ndarray:
    """Along links × (longitude, latitude, longitude, latitude); NaN if most of one has no value."""
    start, end = (earth_xyz(*ends[:, part].T)[:, None] for part in (slice(2), slice(2, 4)))
    shares = (np.arange(_SAMPLES_A_LINK)[:, None] + 0.5) / _SAMPLES_A_LINK
    places = from_xyz((start + shares * (end - start)).reshape(-1, 3))
    values = field.at(places).reshape(len(ends), -1)
    counts = np.isfinite(values).sum(axis=1)
    return np.nansum(values, axis=1) / np.where(counts >= _SAMPLES_A_LINK / 2, counts, np.nan)
