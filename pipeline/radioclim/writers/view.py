"""A raster's thinned copy with its place on the map: what isolines and pictures are drawn from."""

from dataclasses import dataclass
from functools import cached_property

import contourpy
import numpy as np
from affine import Affine
from rasterio.features import rasterize

from radioclim.gridding import Grid


@dataclass(frozen=True)
class View:
    grid: Grid
    #: Bands × rows × columns, of every `stride`-th cell.
    values: np.ndarray
    stride: int

    @cached_property
    def axes(self) -> tuple[np.ndarray, np.ndarray]:
        """x and y of `spread`."""
        step, (rows, columns) = self.stride * self.grid.transform.a, self.values.shape[1:]
        return (
            self.grid.x[0] + step * np.arange(-2, columns + 2),
            self.grid.y[0] - step * np.arange(-2, rows + 2),
        )

    @cached_property
    def spread(self) -> np.ndarray:
        """The values, carried a little beyond the border so that lines and colours reach it."""
        (x, y), step = self.axes, self.stride * self.grid.transform.a
        transform = Affine(step, 0, x[0] - step / 2, 0, -step, y[0] + step / 2)
        padded = np.pad(self.values, ((0, 0), (2, 2), (2, 2)), constant_values=np.nan)
        outside = (
            rasterize([self.grid.border], padded.shape[1:], transform=transform, dtype="u1") == 0
        )
        for _ in range(2):
            known = np.isfinite(padded)
            sums, counts = _around(np.where(known, padded, 0)), _around(known.astype(np.uint8))
            fill = outside & ~known & (counts > 0)
            padded[fill] = sums[fill] / counts[fill]
        return padded

    def isolines(self, band: int, levels: list[float]) -> list[tuple[float, np.ndarray]]:
        """Each line's value and vertices."""
        tracer = contourpy.contour_generator(*self.axes, np.ma.masked_invalid(self.spread[band]))
        return [
            (level, np.asarray(line))
            for level in levels
            for line in tracer.lines(level)
            if len(line) > 1
        ]


def _around(bands: np.ndarray) -> np.ndarray:
    """The sum of each cell and its eight neighbours."""
    padded = np.pad(bands, ((0, 0), (1, 1), (1, 1)))
    rows = padded[:, :-2] + padded[:, 1:-1] + padded[:, 2:]
    return rows[:, :, :-2] + rows[:, :, 1:-1] + rows[:, :, 2:]
