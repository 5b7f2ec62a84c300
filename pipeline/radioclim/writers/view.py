"""A raster's thinned copy with its place on the map: what isolines and pictures are drawn from."""

from dataclasses import dataclass
from functools import cached_property

import contourpy
import numpy as np
from affine import Affine
from rasterio.features import rasterize

from radioclim.gridding import Grid

#: Each isoline's value and vertices.
Lines = list[tuple[float, np.ndarray]]


@dataclass(frozen=True)
class View:
    grid: Grid
    #: Bands × rows × columns, of every `stride`-th cell.
    values: np.ndarray
    stride: int
    #: Whether the values stand for classes, which have no mean.
    has_classes: bool = False

    @cached_property
    def axes(self) -> tuple[np.ndarray, np.ndarray]:
        """x and y of `spread`."""
        step, (rows, columns) = self.stride * self.grid.transform.a, self.values.shape[1:]
        return (
            self.grid.x[0] + step * np.arange(-2, columns + 2),
            self.grid.y[0] - step * np.arange(-2, rows + 2),
        )

    @cached_property
    def _outside(self) -> np.ndarray:
        (x, y), step = self.axes, self.stride * self.grid.transform.a
        transform = Affine(step, 0, x[0] - step / 2, 0, -step, y[0] + step / 2)
        return rasterize([self.grid.border], (len(y), len(x)), transform=transform, dtype="u1") == 0

    @cached_property
    def has_gaps(self) -> bool:
        """Whether enough of the region lacks a value for it to show."""
        inside = ~self._outside[2:-2, 2:-2]
        return bool((np.isnan(self.values) & inside).sum() > inside.sum() / 1000)

    @cached_property
    def spread(self) -> np.ndarray:
        """The values, carried a little beyond the border so that lines and colours reach it."""
        padded = np.pad(self.values, ((0, 0), (2, 2), (2, 2)), constant_values=np.nan)
        for _ in range(2):
            known = np.isfinite(padded)
            rim = np.nonzero(self._outside & ~known & _is_beside(known))
            around = _neighbours(padded, *rim)
            padded[rim] = (np.nanmax if self.has_classes else np.nanmean)(around, axis=0)
        return padded

    def isolines(self, band: int, levels: list[float]) -> Lines:
        if not levels:
            return []
        tracer = contourpy.contour_generator(*self.axes, np.ma.masked_invalid(self.spread[band]))
        return [
            (level, np.asarray(line))
            for level in levels
            # As the raster stores it, or a line at 99.9987 would run beside its colours' edge.
            for line in tracer.lines(float(np.float32(level)))
            if len(line) > 1
        ]


def _is_beside(known: np.ndarray) -> np.ndarray:
    """Whether a cell or any of its eight neighbours is known."""
    padded = np.pad(known, ((0, 0), (1, 1), (1, 1)))
    rows = padded[:, :-2] | padded[:, 1:-1] | padded[:, 2:]
    return rows[:, :, :-2] | rows[:, :, 1:-1] | rows[:, :, 2:]


def _neighbours(values: np.ndarray, *cells: np.ndarray) -> np.ndarray:
    """9 × cells, for the cells of these bands, rows and columns."""
    (band, row, column), (_, rows, columns) = cells, values.shape
    down, right = np.mgrid[-1:2, -1:2].reshape(2, 9, 1)
    return values[band, (row + down).clip(0, rows - 1), (column + right).clip(0, columns - 1)]
