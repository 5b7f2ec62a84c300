"""Pixels on a lattice, averaged to a cell's size and interpolated at points."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from contextlib import AbstractContextManager
from itertools import product

import numpy as np
from affine import Affine
from pyproj import CRS
from rasterio.windows import Window, subdivide

from radioclim.gridding.projections import metres_a_unit, reproject

Bounds = tuple[float, float, float, float]
#: Gives a window as float32, NaN where unknown. With a factor, each value is the mean of
#: factor × factor pixels, and the window counts such squares.
Read = Callable[[Window, int], np.ndarray]

PIXELS_A_SIDE = 1024


class Pixels(ABC):
    """One band, of a file or of several."""

    crs: CRS
    transform: Affine
    shape: tuple[int, int]

    @abstractmethod
    def reading(self) -> AbstractContextManager[Read]:
        """Files are open only within this, so that threads and processes share nothing."""

    @property
    def pixel_m(self) -> float:
        return abs(self.transform.determinant) ** 0.5 * metres_a_unit(self.crs)

    @property
    def bounds(self) -> Bounds:
        height, width = self.shape
        x, y = np.array([self.transform @ at for at in product((0, width), (0, height))]).T
        return x.min(), y.min(), x.max(), y.max()

    def locate(self, x: np.ndarray, y: np.ndarray, crs: CRS) -> tuple[np.ndarray, np.ndarray]:
        """Rows and columns, in pixels from the first one's outer corner."""
        x, y = reproject(x, y, crs, self.crs)
        with np.errstate(invalid="ignore"):
            if self.crs.is_geographic:
                west = self.bounds[0]
                x = (x - west) % 360 + west
            column, row = ~self.transform @ (x, y)
        return row, column

    def sample(self, x: np.ndarray, y: np.ndarray, crs: CRS, cell_m: float = 0) -> np.ndarray:
        row, column = self.locate(x, y, crs)
        inside = (row >= 0) & (row <= self.shape[0]) & (column >= 0) & (column <= self.shape[1])
        factor = int(np.clip(cell_m / self.pixel_m, 1, min(self.shape)))
        points = np.flatnonzero(inside)
        row, column = row[points] / factor - 0.5, column[points] / factor - 0.5
        pieces = (row // PIXELS_A_SIDE * 2**20 + column // PIXELS_A_SIDE).astype(np.int64)
        result = np.full(len(x), np.nan, np.float32)
        with self.reading() as read:
            for piece in np.unique(pieces):
                own = pieces == piece
                result[points[own]] = self._between(read, row[own], column[own], factor)
        return result

    def _between(self, read: Read, row: np.ndarray, column: np.ndarray, factor: int) -> np.ndarray:
        height, width = (size // factor for size in self.shape)
        row, column = np.clip(row.round(6), 0, height - 1), np.clip(column.round(6), 0, width - 1)
        top, left = int(row.min()), int(column.min())
        bottom, right = int(np.ceil(row.max())), int(np.ceil(column.max()))
        pixels = read(Window(left, top, right - left + 1, bottom - top + 1), factor)
        return bilinear(pixels, row - top, column - left)


def scaled(window: Window, factor: int) -> Window:
    return Window(*(factor * side for side in window.flatten()))


def averaged(read: Callable[[Window], np.ndarray], window: Window, factor: int) -> np.ndarray:
    """The mean of the known pixels in each square, read in pieces that stay small in memory."""
    if factor == 1:
        return read(window)
    means = np.empty((window.height, window.width), np.float32)
    width = min(window.width, max(4 * PIXELS_A_SIDE // factor, 1))
    height = max((PIXELS_A_SIDE // factor) ** 2 // width, 1)
    for piece in subdivide(window, height, width):
        pixels = read(scaled(piece, factor))
        mean = _square_sums(pixels, factor) / factor**2
        if np.isnan(mean).any():
            known = ~np.isnan(pixels)
            with np.errstate(invalid="ignore"):
                mean = _square_sums(np.where(known, pixels, 0), factor) / _square_sums(
                    known, factor
                )
        top, left = piece.row_off - window.row_off, piece.col_off - window.col_off
        means[top : top + piece.height, left : left + piece.width] = mean
    return means


def _square_sums(pixels: np.ndarray, factor: int) -> np.ndarray:
    rows = pixels.reshape(-1, factor, pixels.shape[1]).sum(axis=1, dtype=float)
    return np.add.reduceat(rows, np.arange(0, pixels.shape[1], factor), axis=1)


def bilinear(pixels: np.ndarray, row: np.ndarray, column: np.ndarray) -> np.ndarray:
    """Values between the centres of pixels, from those of the four that have one."""
    top, left = row.astype(np.intp), column.astype(np.intp)
    down, right = row - top, column - left
    padded = np.pad(pixels, ((0, 1), (0, 1)), mode="edge")
    total, weights = np.zeros(len(row)), np.zeros(len(row))
    for i, vertical in enumerate((1 - down, down)):
        for j, horizontal in enumerate((1 - right, right)):
            values = padded[top + i, left + j]
            known = np.isfinite(values)
            weight = vertical * horizontal * known
            total += weight * np.where(known, values, 0)
            weights += weight
    return total / np.where(weights >= 0.25, weights, np.nan)
