"""A raster file on any grid, sampled at points without being read whole."""

import warnings
from pathlib import Path

import numpy as np
import rasterio
from pyproj import CRS
from rasterio.enums import Resampling
from rasterio.errors import NotGeoreferencedWarning, RasterioError
from rasterio.windows import Window

from radioclim.core.errors import InputError
from radioclim.gridding.projections import reproject

WORLD_TERRAIN = Path(__file__).with_name("data") / "world_terrain.tif"

_PIXELS_A_READ = 1024


class Raster:
    def __init__(self, path: Path) -> None:
        self.path = path
        try:
            with (
                warnings.catch_warnings(action="ignore", category=NotGeoreferencedWarning),
                rasterio.open(path) as file,
            ):
                if file.subdatasets:
                    raise InputError(
                        f"{path} holds several variables. Give one of them as a GeoTIFF."
                    )
                if not file.count or not file.crs:
                    raise InputError(f"{path} does not say its CRS. Save it as a GeoTIFF with one.")
                self.crs, self.transform = CRS(file.crs.to_wkt()), file.transform
                self.shape, self.count, self.tags = file.shape, file.count, file.tags()
                self.units, self.west = file.units[0], min(file.bounds.left, file.bounds.right)
                self._scale, self._offset = file.scales[0], file.offsets[0]
        except RasterioError as error:
            raise self._unreadable(error) from None

    @property
    def pixel_m(self) -> float:
        metres = 111_000 if self.crs.is_geographic else self.crs.axis_info[0].unit_conversion_factor
        return abs(self.transform.determinant) ** 0.5 * metres

    def sample(self, x: np.ndarray, y: np.ndarray, crs: CRS, cell_m: float = 0) -> np.ndarray:
        """The first band, bilinear; NaN where the nearest pixel has no value.

        Pixels much smaller than `cell_m` are averaged first.
        """
        x, y = reproject(x, y, crs, self.crs)
        with np.errstate(invalid="ignore"):
            if self.crs.is_geographic:
                x = (x - self.west) % 360 + self.west
            column, row = ~self.transform @ (x, y)
        inside = (row >= 0) & (row <= self.shape[0]) & (column >= 0) & (column <= self.shape[1])
        factor = int(np.clip(cell_m / self.pixel_m, 1, min(self.shape)))
        points = np.flatnonzero(inside)
        row, column = row[points] / factor - 0.5, column[points] / factor - 0.5
        pieces = (row // _PIXELS_A_READ * 2**20 + column // _PIXELS_A_READ).astype(np.int64)
        result = np.full(len(x), np.nan, np.float32)
        try:
            with rasterio.open(self.path) as file:
                for piece in np.unique(pieces):
                    own = pieces == piece
                    result[points[own]] = self._between(file, row[own], column[own], factor)
        except RasterioError as error:
            raise self._unreadable(error) from None
        return result * self._scale + self._offset

    def _between(
        self, file: rasterio.DatasetReader, row: np.ndarray, column: np.ndarray, factor: int
    ) -> np.ndarray:
        height, width = (size // factor for size in self.shape)
        row, column = np.clip(row.round(6), 0, height - 1), np.clip(column.round(6), 0, width - 1)
        top, left = int(row.min()), int(column.min())
        shape = int(np.ceil(row.max())) - top + 1, int(np.ceil(column.max())) - left + 1
        window = Window(*(factor * n for n in (left, top, shape[1], shape[0])))
        pixels = file.read(
            1,
            window=window,
            out_shape=shape,
            out_dtype="float32",
            masked=True,
            resampling=Resampling.average,
        )
        return bilinear(pixels.filled(np.nan), row - top, column - left)

    def _unreadable(self, error: Exception) -> InputError:
        return InputError(
            f"{self.path} cannot be read as a raster ({error}). Give a whole GeoTIFF."
        )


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
