"""Tiles of any size, resolution and CRS, read as one raster."""

import math
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
from affine import Affine
from rasterio.windows import Window, intersect

from radioclim.core.errors import InputError
from radioclim.gridding.band import MANY_PIXELS, Band
from radioclim.gridding.pixels import Bounds, Pixels, Read, averaged
from radioclim.gridding.projections import lattice, reproject

#: Where tiles are resampled, a cell is the mean of this many points along each side.
_POINTS_A_SIDE = 4


class Mosaic(Pixels):
    """On the lattice of the finest tile. Where tiles overlap, the finer one counts."""

    def __init__(self, tiles: list[Band]) -> None:
        _refuse_twins(tiles)
        self.tiles = sorted(tiles, key=lambda tile: float(f"{tile.pixel_m:.6g}"))
        finest = self.tiles[0]
        self.crs = finest.crs
        # Each tile's first and last column and row, on the finest one's lattice.
        edges = np.array([self._edges(tile, finest.transform) for tile in self.tiles]).round(2)
        left, top = np.floor(edges[:, :2].min(axis=0))
        right, bottom = np.ceil(edges[:, 2:].max(axis=0))
        self.transform = finest.transform @ Affine.translation(left, top)
        self.shape = int(bottom - top), int(right - left)
        self._windows = [_window_round(*own) for own in edges - [left, top, left, top]]
        is_large = self.shape[0] * self.shape[1] > MANY_PIXELS
        self._is_copied = all(map(self._lines_up, self.tiles, self._windows)) and not (
            is_large and all(tile.has_overviews for tile in tiles)
        )
        for tile in tiles:
            tile.uses_overviews |= is_large and tile.has_overviews

    def _edges(self, tile: Band, transform: Affine) -> Bounds:
        column, row = ~transform @ reproject(*lattice(tile.bounds, 9), tile.crs, self.crs)
        if not np.isfinite([column, row]).all():
            raise InputError(f"{tile.name} does not fit the other tiles' CRS. Check its own.")
        return column.min(), row.min(), column.max(), row.max()

    def _lines_up(self, tile: Band, window: Window) -> bool:
        return (
            tile.crs == self.crs
            and tile.shape == (window.height, window.width)
            and np.allclose(tile.transform.column_vectors[:2], self.transform.column_vectors[:2])
        )

    @contextmanager
    def reading(self) -> Iterator[Read]:
        yield self._read

    def _read(self, window: Window, factor: int) -> np.ndarray:
        if self._is_copied:
            return averaged(self._copied, window, factor)
        points = min(factor, _POINTS_A_SIDE)
        return averaged(lambda piece: self._resampled(piece, factor / points), window, points)

    def _copied(self, window: Window) -> np.ndarray:
        values = np.full((window.height, window.width), np.nan, np.float32)
        for tile, place in zip(self.tiles, self._windows, strict=True):
            if intersect(window, place):
                shared = window.intersection(place)
                part = values[_within(shared, window).toslices()]
                with tile.reading() as read:
                    np.copyto(part, read(_within(shared, place), 1), where=np.isnan(part))
        return values

    def _resampled(self, window: Window, step: float) -> np.ndarray:
        """`window` counts squares that are `step` pixels wide."""
        values = np.full((window.height, window.width), np.nan, np.float32)
        for tile, place in zip(self.tiles, self._windows, strict=True):
            (top, bottom), (left, right) = np.divide(place.toranges(), step)
            if intersect(window, reach := _window_round(left, top, right, bottom)):
                shared = window.intersection(reach)
                part = values[_within(shared, window).toslices()]
                rows, columns = np.nonzero(np.isnan(part))
                x, y = self.transform @ (
                    (shared.col_off + columns + 0.5) * step,
                    (shared.row_off + rows + 0.5) * step,
                )
                part[rows, columns] = tile.sample(x, y, self.crs, step * self.pixel_m)
        return values


def _window_round(left: float, top: float, right: float, bottom: float) -> Window:
    column, row = math.floor(left), math.floor(top)
    return Window(column, row, math.ceil(right) - column, math.ceil(bottom) - row)


def _within(part: Window, whole: Window) -> Window:
    return Window(
        part.col_off - whole.col_off, part.row_off - whole.row_off, part.width, part.height
    )


def _refuse_twins(tiles: list[Band]) -> None:
    """Downloads have masks and counts beside each tile of heights, on the same pixels."""
    seen: dict[object, Band] = {}
    for tile in tiles:
        twin = seen.setdefault((tile.crs.srs, tile.transform, tile.shape), tile)
        if twin is not tile:
            raise InputError(
                f"{twin.name} and {tile.name} cover the same ground, so they are not tiles of "
                "one raster. Name the tiles with a pattern such as 'tiles/*_dem.tif'."
            )
