"""Coordinates from one CRS to another, x or longitude first."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from pyproj import CRS, Transformer

DEGREES = CRS(4326)


def metres_a_unit(crs: CRS) -> float:
    """Of its coordinates; from north to south where they are degrees."""
    return 111_000 if crs.is_geographic else crs.axis_info[0].unit_conversion_factor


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
