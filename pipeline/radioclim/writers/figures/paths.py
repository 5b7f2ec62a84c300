"""Shapes as Matplotlib's paths."""

from collections.abc import Sequence

import numpy as np
import shapely
from matplotlib.path import Path


def polylines(lines: Sequence[np.ndarray]) -> Path:
    if not len(lines):
        return Path(np.empty((0, 2)))
    lengths = np.array([len(line) for line in lines])
    codes = np.full(lengths.sum(), Path.LINETO)
    codes[np.cumsum(lengths) - lengths] = Path.MOVETO
    return Path(np.concatenate(lines), codes)


def path_of(shapes: shapely.Geometry | np.ndarray) -> Path:
    """Of polygons, with their holes, and of lines."""
    parts = shapely.get_parts(shapely.orient_polygons(shapes))
    lines = np.r_[shapely.get_rings(parts), parts[shapely.get_dimensions(parts) == 1]]
    xy, line = shapely.get_coordinates(lines, return_index=True)
    return Path(xy, np.where(np.diff(line, prepend=-1), Path.MOVETO, Path.LINETO))


def rectangle(left: float, bottom: float, width: float, height: float) -> Path:
    unit = Path.unit_rectangle()
    return Path(np.multiply(unit.vertices, (width, height)) + np.array([left, bottom]), unit.codes)
