"""A raster on any grid, in the unit that is needed, sampled at points without being read whole."""

from __future__ import annotations

import math
from collections import Counter
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from pyproj import CRS
from rasterio.windows import Window

from radioclim.core.raster_files import tiles_of
from radioclim.gridding.band import MANY_PIXELS, Band, Limits
from radioclim.gridding.mosaic import Mosaic
from radioclim.gridding.pixels import Bounds
from radioclim.gridding.projections import lattice

if TYPE_CHECKING:
    from radioclim.gridding.grid import Grid

WORLD_TERRAIN = Path(__file__).with_name("data") / "world_terrain.tif"


class Voids(NamedTuple):
    """Pixels that hold an impossible number, which their file does not declare as nodata."""

    pixels: int
    #: The commonest such number, as the file has it.
    example: float
    #: How many different ones there are, at least. Few are codes; many betray a wrong unit.
    kinds: int


class Raster:
    """The first band of a file, or of the tiles that a pattern, a folder or a zip holds.

    Values are converted to `units` from the unit that the file states, if it states one.
    Pixels outside `limits`, which are in those units, have no value.
    """

    def __init__(self, path: Path, units: str | None = None, limits: Limits | None = None) -> None:
        self.path = path
        self.bands = [Band(*tile, units, limits) for tile in tiles_of(Path(path))]
        first = self.bands[0]
        self.count, self.tags, self.units = first.count, first.tags, first.units
        self.pixels = first if len(self.bands) == 1 else Mosaic(self.bands)
        self.crs, self.pixel_m = self.pixels.crs, self.pixels.pixel_m
        self.transform, self.shape = self.pixels.transform, self.pixels.shape
        self._voids: dict[tuple[Bounds, str], Voids | None] = {}

    def sample(self, x: np.ndarray, y: np.ndarray, crs: CRS, cell_m: float = 0) -> np.ndarray:
        """Bilinear; NaN off the raster and amid pixels that have no value.

        Pixels much smaller than `cell_m` are averaged first.
        """
        return self.pixels.sample(x, y, crs, cell_m)

    def within(self, window: Window, factor: int) -> np.ndarray | None:
        """The means of factor × factor pixels that a window counts. None at the raster's edge."""
        (top, bottom), (left, right) = np.multiply(window.toranges(), factor)
        if min(top, left) < 0 or bottom > self.shape[0] or right > self.shape[1]:
            return None
        with self.pixels.reading() as read:
            return read(window, factor)

    def nearest(self, x: np.ndarray, y: np.ndarray, crs: CRS) -> np.ndarray:
        """The pixels under some points, as they are."""
        row, column = np.floor(self.pixels.locate(x, y, crs)) + 0.5
        x, y = self.transform @ (column, row)
        return self.sample(x, y, self.crs)

    def voids_in(self, grid: Grid) -> Voids | None:
        """Those in the grid's bounds. Among very many pixels, they are counted in a sample."""
        return self.voids_within(grid.bounds, grid.crs)

    def voids_within(self, bounds: Bounds, crs: CRS) -> Voids | None:
        if (key := (bounds, crs.srs)) not in self._voids:
            self._voids[key] = self._count_voids(bounds, crs)
        return self._voids[key]

    def _count_voids(self, bounds: Bounds, crs: CRS) -> Voids | None:
        x, y = lattice(bounds, 65)
        windows = {band: window for band in self.bands if (window := _window_at(band, x, y, crs))}
        pixels = sum(window.width * window.height for window in windows.values())
        stride = math.ceil(math.sqrt(pixels / MANY_PIXELS))
        count, kinds, commonest = 0, 0, Counter[float]()
        for band, window in windows.items():
            for found in filter(len, band.voids(window, stride)):
                values, counts = np.unique(found, return_counts=True)
                count += len(found) * stride**2
                kinds = max(kinds, len(values))
                commonest[float(f"{values[counts.argmax()]:.6g}")] += counts.max()
        return Voids(count, commonest.most_common(1)[0][0], kinds) if count else None


@cache
def built_in_terrain() -> Raster:
    return Raster(WORLD_TERRAIN)


def _window_at(band: Band, x: np.ndarray, y: np.ndarray, crs: CRS) -> Window | None:
    """The pixels in the box round some points."""
    spans: list[tuple[int, int]] = []
    for places, size in zip(band.locate(x, y, crs), band.shape, strict=True):
        places = places[np.isfinite(places)]
        if band.crs.is_geographic and spans:
            # A place just west of the raster is located nearly a turn to its east.
            turn = 360 / abs(band.transform.a)
            places = np.where(places > (size + turn) / 2, places - turn, places)
        first, last = places.min(initial=size), places.max(initial=0)
        spans.append((max(math.floor(first), 0), min(math.ceil(last), size)))
    return Window.from_slices(*spans) if all(first < last for first, last in spans) else None
