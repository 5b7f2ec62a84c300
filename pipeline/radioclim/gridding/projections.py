"""Coordinates from one CRS to another, x or longitude first."""

from functools import lru_cache

import numpy as np
from pyproj import CRS, Transformer

DEGREES = CRS(4326)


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
