"""Rays round a transmitter: the horizon along each, and the climate averaged up to each point."""

from collections.abc import Callable

import numpy as np

from radioclim.core.points import Points, east_and_north, from_xyz
from radioclim.gridding import Grid

_EARTH_KM = 6371.0
_MOST_STEPS = 1200
#: The climate is smooth, so coarser rays serve it.
_CLIMATE_STEPS, _CLIMATE_RAYS = 160, 360
_POINTS_A_READ = 500_000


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
        return np.concatenate([at(points).astype(np.float32) for points in places]).reshape(
            rays, -1
        )


def _along(table: np.ndarray, turns: np.ndarray, step: np.ndarray) -> np.ndarray:
    ray = np.rint(turns * len(table)).astype(int) % len(table)
    return table[ray, np.clip(step, 0, table.shape[1] - 1).astype(int)]


class Horizon:
    def __init__(self, rays: Rays, grid: Grid, antenna_m: float, k_factor: float) -> None:
        """`antenna_m` is above sea level."""
        self._antenna_m, self._radius_km = antenna_m, k_factor * _EARTH_KM
        self._step_km = max(grid.cell_m / 2000, rays.reach_km / _MOST_STEPS)
        km = self._step_km * np.arange(1, rays.reach_km / self._step_km + 2)
        slopes = self._slope(
            rays.sample(grid.terrain_at, max(4 * len(km), 360), km), km.astype("f4")
        )
        # Where the terrain model ends, nothing is known to be in the way.
        slopes = np.pad(
            np.nan_to_num(slopes, nan=-np.inf), ((0, 0), (1, 0)), constant_values=-np.inf
        )
        self._highest = np.maximum.accumulate(slopes, axis=1)

    def _slope(self, height_m: np.ndarray, km: np.ndarray) -> np.ndarray:
        return (height_m - self._antenna_m) / km - 1000 * km / (2 * self._radius_km)

    def sees(self, km: np.ndarray, turns: np.ndarray, height_m: np.ndarray) -> np.ndarray:
        """Whether what is that high above sea level stands clear of all ground before it."""
        return self._slope(height_m, km) >= _along(self._highest, turns, km / self._step_km - 1)


class PathMean:
    """The mean of a field from the site to any place, over the part of the way that it covers."""

    def __init__(self, rays: Rays, at: Callable[[Points], np.ndarray]) -> None:
        self._step_km = rays.reach_km / _CLIMATE_STEPS
        values = rays.sample(
            at, _CLIMATE_RAYS, self._step_km * (np.arange(_CLIMATE_STEPS + 8) + 0.5)
        )
        counts = np.cumsum(np.isfinite(values), axis=1)
        self._means = np.nancumsum(values, axis=1) / np.where(counts, counts, np.nan)

    def to(self, km: np.ndarray, turns: np.ndarray) -> np.ndarray:
        return _along(self._means, turns, km / self._step_km - 0.5)
