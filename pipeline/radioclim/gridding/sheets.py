"""Rasters held in memory for paths to be laid across, and read in blocks as those need them."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import product
from typing import Any, NamedTuple
from uuid import uuid4

import numpy as np
from affine import Affine
from pyproj import CRS
from rasterio.windows import Window

from radioclim.core.antimeridian import nearest_turn
from radioclim.core.layer import READS_FILE
from radioclim.core.points import Points
from radioclim.gridding.pixels import Bounds
from radioclim.gridding.projections import DEGREES, reproject
from radioclim.gridding.rasters import Raster

BLOCK = 512
#: The pixels that are read beyond the places asked for, since paths bend between those.
_MARGIN = 3

#: A block's row and column.
Index = tuple[int, int]


@dataclass(frozen=True)
class Lattice:
    """Where pixels lie. It has no edge, and in degrees it runs on across the antimeridian."""

    crs: CRS
    transform: Affine
    #: The longitude round which a lattice in degrees is used.
    longitude: float

    def locate(self, points: Points) -> np.ndarray:
        """Places × (row, column), with the pixels' centres at whole numbers."""
        x, y = reproject(points.longitude, points.latitude, DEGREES, self.crs)
        x = nearest_turn(x, self.longitude) if self.crs.is_geographic else x
        column, row = ~self.transform @ (x, y)
        return np.stack([row, column], axis=1) - 0.5

    def centres(self, top: int, left: int, shape: tuple[int, int]) -> tuple[np.ndarray, np.ndarray]:
        rows, columns = np.indices(shape).reshape(2, -1)
        places: Any = left + columns + 0.5, top + rows + 0.5
        return self.transform @ places


class Patch(NamedTuple):
    """A part of a lattice with its values, as float32. They are NaN where unknown."""

    lattice: Lattice
    top: int
    left: int
    values: np.ndarray

    def locate(self, points: Points) -> np.ndarray:
        return self.lattice.locate(points) - (self.top, self.left)


class Sheet:
    """A raster on its own pixels, or on their means where they are much finer than `cell_m`."""

    def __init__(self, raster: Raster, cell_m: float, longitude: float) -> None:
        factor = int(np.clip(cell_m / raster.pixel_m, 1, min(raster.shape)))
        self.raster, self.pixel_m, self._cell_m = raster, factor * raster.pixel_m, cell_m
        self._factor = factor
        self.lattice = Lattice(raster.crs, raster.transform @ Affine.scale(factor), longitude)
        #: What dask calls the tasks that read its blocks.
        self.name = f"{READS_FILE}-{uuid4().hex}"

    def blocks_round(self, points: Points) -> list[Index]:
        """Those in the box round some places."""
        places = self.lattice.locate(points)
        places = places[np.isfinite(places).all(axis=1)]
        if not len(places):
            return [(0, 0)]
        margin = _MARGIN + np.ptp(places, axis=0).max() / 200
        first = ((places.min(axis=0) - margin) // BLOCK).astype(int).tolist()
        last = ((places.max(axis=0) + margin) // BLOCK).astype(int).tolist()
        return list(product(range(first[0], last[0] + 1), range(first[1], last[1] + 1)))

    def read(self, index: Index) -> np.ndarray | None:
        """None for a block without any value."""
        top, left = BLOCK * index[0], BLOCK * index[1]
        values = self.raster.within(Window(left, top, BLOCK, BLOCK), self._factor)
        if values is None:
            x, y = self.lattice.centres(top, left, (BLOCK, BLOCK))
            values = self.raster.sample(x, y, self.lattice.crs, self._cell_m)
        values[np.isinf(values)] = np.nan
        return None if np.isnan(values).all() else values.reshape(BLOCK, BLOCK)


def joined(lattice: Lattice, indices: list[Index], blocks: Iterable[np.ndarray | None]) -> Patch:
    """The blocks of `Sheet.blocks_round`, as one."""
    corners = BLOCK * np.array(indices)
    top, left = corners.min(axis=0).tolist()
    values = np.full(np.ptp(corners, axis=0) + BLOCK, np.nan, np.float32)
    for (row, column), block in zip(corners - (top, left), blocks, strict=True):
        if block is not None:
            values[row : row + BLOCK, column : column + BLOCK] = block
    return Patch(lattice, top, left, values)


def patch_in_degrees(
    box: Bounds, pixel_m: float, most: int, fill: Callable[[Lattice, tuple[int, int]], np.ndarray]
) -> Patch:
    """Over a whole box, in pixels of that size, but no more than `most` of them along a side."""
    west, south, east, north = box
    shrink = np.cos(np.radians((south + north) / 2))
    step = max(pixel_m / 111_000, (north - south) / most, (east - west) * shrink / most)
    shape = int((north - south) / step) + 3, int((east - west) * shrink / step) + 3
    transform = Affine(step / shrink, 0, west - step / shrink, 0, -step, north + step)
    lattice = Lattice(DEGREES, transform, (west + east) / 2)
    return Patch(lattice, 0, 0, np.ascontiguousarray(fill(lattice, shape), np.float32))


def widened(box: Bounds, km: float) -> Bounds:
    west, south, east, north = box
    south, north = max(south - km / 111, -89), min(north + km / 111, 89)
    sideways = km / 111 / np.cos(np.radians(max(abs(south), abs(north))))
    return west - sideways, south, east + sideways, north
