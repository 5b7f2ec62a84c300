"""Places on the Earth, and the distances between them."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np

_EQUATOR_KM, _ECCENTRICITY_SQUARED = 6378.137, 6.69438e-3


@dataclass(frozen=True)
class Points:
    """Degrees of WGS 84 and heights in metres, as flat arrays."""

    longitude: np.ndarray
    latitude: np.ndarray
    elevation_m: np.ndarray

    @classmethod
    def of(cls, table: Any) -> Self:
        """From a table with the columns of records. Heights that it lacks are NaN."""
        longitude, latitude = (np.array(table[name], float) for name in ("longitude", "latitude"))
        heights = table["elevation_m"] if "elevation_m" in table else np.nan * longitude
        return cls(longitude, latitude, np.array(heights, float))

    def __len__(self) -> int:
        return len(self.longitude)

    def __getitem__(self, index: Any) -> "Points":
        return Points(self.longitude[index], self.latitude[index], self.elevation_m[index])

    def at_height(self, elevation_m: np.ndarray) -> "Points":
        return Points(self.longitude, self.latitude, elevation_m)

    @cached_property
    def xyz(self) -> np.ndarray:
        return earth_xyz(self.longitude, self.latitude)


def earth_xyz(longitude: np.ndarray, latitude: np.ndarray) -> np.ndarray:
    """Points × 3: km from the Earth's centre. A chord of 1,000 km is 0.1 % short of its arc."""
    lam, phi = np.radians(longitude), np.radians(latitude)
    sin = np.sin(phi)
    N = _EQUATOR_KM / np.sqrt(1 - _ECCENTRICITY_SQUARED * sin**2)
    across = N * np.cos(phi)
    z = N * (1 - _ECCENTRICITY_SQUARED) * sin
    return np.stack([across * np.cos(lam), across * np.sin(lam), z], axis=-1)


def from_xyz(xyz: np.ndarray) -> Points:
    """The places on the ground below points that are near it, with unknown heights."""
    x, y, z = xyz.T
    latitude = np.arctan2(z, np.hypot(x, y) * (1 - _ECCENTRICITY_SQUARED))
    return Points(np.degrees(np.arctan2(y, x)), np.degrees(latitude), np.full(len(x), np.nan))


def middle_of(xyz: np.ndarray) -> tuple[float, float]:
    """The longitude and latitude amid some points, also across the antimeridian."""
    middle = from_xyz((xyz.min(axis=0) + xyz.max(axis=0))[None] / 2)
    return float(middle.longitude[0]), float(middle.latitude[0])


def east_and_north(xyz: np.ndarray) -> np.ndarray:
    """3 × 2: the directions of the plane that touches the Earth amid some points."""
    lam, phi = np.radians(middle_of(xyz))
    north = [-np.sin(phi) * np.cos(lam), -np.sin(phi) * np.sin(lam), np.cos(phi)]
    return np.array([[-np.sin(lam), np.cos(lam), 0], north]).T


def nearest_km(xyz: np.ndarray, others: np.ndarray) -> np.ndarray:
    """The distance from each point to the nearest of the others."""
    from scipy.spatial import KDTree

    return KDTree(others).query(xyz)[0]
