"""Coordinates from one CRS to another, x or longitude first."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
import shapely
from pyproj import CRS, Transformer

from radioclim.core.antimeridian import nearest_turn

DEGREES = CRS(4326)


def metres_a_unit(crs: CRS) -> float:
    """Of its coordinates; from north to south where they are degrees."""
    return 111_000 if crs.is_geographic else crs.axis_info[0].unit_conversion_factor


def projection_name(crs: CRS) -> str:
    """For a reader, and not for a program."""
    if code := crs.to_authority(min_confidence=100):
        return f"{crs.name} ({':'.join(code)})"
    return crs.coordinate_operation.method_name if crs.coordinate_operation else crs.name


def reproject(x: np.ndarray, y: np.ndarray, old: CRS, new: CRS) -> tuple[np.ndarray, np.ndarray]:
    transformer = _transformer(old.srs, new.srs)
    if transformer is None:
        return x, y
    if np.size(x) == 1:  # pyproj would take a lone point for a scalar, with a warning.
        u, v = transformer.transform(np.repeat(x, 2), np.repeat(y, 2))
        return u[:1], v[:1]
    return transformer.transform(x, y)


@lru_cache(maxsize=32)
def _transformer(old: str, new: str) -> Transformer | None:
    if CRS(old).equals(CRS(new), ignore_axis_order=True):
        return None
    return Transformer.from_crs(old, new, always_xy=True)


def lattice(bounds: Sequence[float], count: int) -> tuple[np.ndarray, np.ndarray]:
    """The x and y of count × count points over a box, its edges included."""
    west, south, east, north = bounds
    x, y = np.meshgrid(np.linspace(west, east, count), np.linspace(south, north, count))
    return x.ravel(), y.ravel()


def outline_in(outline: shapely.Geometry, crs: CRS) -> shapely.Geometry:
    """From degrees of WGS 84. In other degrees, an outline that runs past 180 still does."""

    def move(longitude: np.ndarray, latitude: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        x, y = reproject(longitude, latitude, DEGREES, crs)
        return nearest_turn(x, longitude) if crs.is_geographic else x, y

    return shapely.transform(outline, move, interleaved=False)


def is_torn(outline: shapely.Geometry, crs: CRS) -> bool:
    """Whether the edge of a projection's world runs through an outline, or between its parts."""
    west, south, east, north = outline.bounds
    longitude = np.linspace(west, east, 201)
    for latitude in np.linspace(south, north, 7)[1:-1]:
        x, y = reproject(longitude, np.full_like(longitude, latitude), DEGREES, crs)
        shown = np.isfinite(x)
        steps = np.hypot(np.diff(x[shown]), np.diff(y[shown]))
        # Along a parallel, steps change smoothly, but for the one that leaps across the map.
        beside = np.pad(steps, 1)
        if shown.mean() > 0.9 and (steps > 10 * np.maximum(beside[:-2], beside[2:])).any():
            return True
    return False
