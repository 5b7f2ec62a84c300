"""Counts, such as of people, moved into a tile's cells without losing or adding any."""

import math

import numpy as np
from rasterio.windows import Window, subdivide

from radioclim.core.antimeridian import nearest_turn
from radioclim.gridding.projections import lattice, metres_a_unit, reproject
from radioclim.gridding.rasters import Raster
from radioclim.gridding.tiles import Tile

#: A pixel's count is shared among points that lie this many to a cell's side.
_POINTS_A_CELL = 3
_POINTS_A_PIECE = 2**20


def counts_of_points(x: np.ndarray, y: np.ndarray, counts: np.ndarray, tile: Tile) -> np.ndarray:
    """The points are in the tile's CRS."""
    (height, width), (column, row) = tile.shape, np.floor(~tile.transform @ (x, y))
    inside = (row >= 0) & (row < height) & (column >= 0) & (column < width)
    cells = (row[inside] * width + column[inside]).astype(int)
    return np.bincount(cells, counts[inside], height * width).reshape(tile.shape).astype(np.float32)


def counts_in_cells(raster: Raster, tile: Tile) -> np.ndarray:
    """Each pixel's count is spread evenly over it. A pixel without a value counts nothing."""
    total = np.zeros(tile.shape, np.float32)
    cell_m = tile.transform.a * metres_a_unit(tile.crs)
    parts = math.ceil(round(_POINTS_A_CELL * raster.pixel_m / cell_m, 6))
    down, right = (np.indices((parts, parts)).reshape(2, -1) + 0.5) / parts
    side = max(int(_POINTS_A_PIECE**0.5 / parts), 1)
    with raster.pixels.reading() as read:
        for window in _windows_under(raster, tile):
            for piece in subdivide(window, side, side):
                counts = read(piece, 1)
                rows, columns = np.nonzero(counts > 0)
                x, y = raster.transform @ (
                    (piece.col_off + columns[:, None] + right).ravel(),
                    (piece.row_off + rows[:, None] + down).ravel(),
                )
                x, y = reproject(x, y, raster.crs, tile.crs)
                x = nearest_turn(x, tile.transform.c) if tile.crs.is_geographic else x
                shares = np.repeat(counts[rows, columns].astype(float) / parts**2, parts**2)
                total += counts_of_points(x, y, shares, tile)
    return total


def _windows_under(raster: Raster, tile: Tile) -> list[Window]:
    """One, or two where the tile lies across the seam of a raster in degrees."""
    (west, north), (east, south) = tile.transform @ (0, 0), tile.transform @ tile.shape[::-1]
    x, y = reproject(*lattice((west, south, east, north), 17), tile.crs, raster.crs)
    if not (is_placed := np.isfinite(x + y)).any():
        return []
    x, y, turns = x[is_placed], y[is_placed], [0]
    if raster.crs.is_geographic:
        x, turns = nearest_turn(x, x[0]), [-360, 0, 360]
    windows = []
    for turn in turns:
        column, row = ~raster.transform @ (x + turn, y)
        spans = [
            (max(math.floor(at.min()) - 1, 0), min(math.ceil(at.max()) + 1, size))
            for at, size in zip((row, column), raster.shape, strict=True)
        ]
        if all(first < last for first, last in spans):
            windows.append(Window.from_slices(*spans))
    return windows
