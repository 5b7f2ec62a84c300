"""A Cloud-Optimized GeoTIFF, filled tile by tile."""

import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import rasterio
import rasterio.shutil
import xarray as xr
from rasterio.windows import Window

from radioclim.core.errors import InputError
from radioclim.gridding import Grid
from radioclim.writers.running import RunningStatistics, band_names

MOST_BANDS, MOST_VALUES = 65_535, 4_000_000_000
_BLOCK_VALUES = 2**22


def with_many_bands(file: Any) -> Any:
    """rasterio lists all bands anew for each that it checks: seconds a call in a long series."""
    indexes = property(lambda self: range(1, self.count + 1))
    file.__class__ = type("ManyBands", (type(file),), {"indexes": indexes})
    return file


class GeoTiff:
    """That layout cannot be written in pieces, so tiles go to a plain file that is then copied."""

    def __init__(self, path: Path, grid: Grid, array: xr.DataArray) -> None:
        self.path, self.names = path, band_names(array)
        count = len(self.names) or 1
        if count > MOST_BANDS or array.size > MOST_VALUES:
            raise InputError(
                f"{path.name} would hold {count:,} bands and {array.size:,} values, and the limits "
                f"are {MOST_BANDS:,} and {MOST_VALUES:,}. Shorten `period`, or use larger cells."
            )
        self._block = next(
            (n for n in (512, 256, 128, 64, 32) if n * n * count <= _BLOCK_VALUES), 16
        )
        self._plain = path.with_name(f".{path.name}")
        self._file = rasterio.open(
            self._plain,
            "w",
            "GTiff",
            *grid.shape[::-1],
            count,
            grid.crs,
            grid.transform,
            "float32",
            np.nan,
            tiled=True,
            blockxsize=min(self._block, 128),
            blockysize=min(self._block, 128),
            bigtiff="yes",
        )
        with_many_bands(self._file)

    def write(self, rows: slice, columns: slice, tile: np.ndarray) -> None:
        self._file.write(tile, window=Window.from_slices(rows, columns))

    def close(self) -> None:
        self._file.close()

    def finish(
        self,
        label: str,
        units: str,
        tags: Mapping[str, object],
        seen: RunningStatistics,
        *,
        classes: bool,
    ) -> None:
        with self._file as file:
            file.update_tags(TIFFTAG_IMAGEDESCRIPTION=label, units=units, **tags)
            file.descriptions, file.units = self.names or [label], [units] * file.count
            for band in range(file.count):
                if (found := seen.statistics(band))["cells"]:
                    names = {"MINIMUM": "min", "MAXIMUM": "max", "MEAN": "mean", "STDDEV": "std"}
                    file.update_tags(
                        band + 1, **{f"STATISTICS_{k}": found[v] for k, v in names.items()}
                    )
            levels = math.ceil(math.log2(max(file.shape) / 512))
        overviews = {"overview_count": levels} if levels > 0 else {"overviews": "none"}
        rasterio.shutil.copy(
            self._plain,
            self.path,
            "COG",
            compress="deflate",
            level=1,
            predictor="yes",
            bigtiff="if_safer",
            blocksize=self._block,
            resampling="nearest" if classes else "average",
            **overviews,
        )
        self._plain.unlink()
        self._verify(seen)

    def _verify(self, seen: RunningStatistics) -> None:
        """GDAL reports some failed writes, as on a full disk, in its log only."""
        count = total = 0.0
        with with_many_bands(rasterio.open(self.path)) as file:
            for _, window in file.block_windows(1):
                values = file.read(window=window)
                count += np.count_nonzero(np.isfinite(values))
                total += np.nansum(values, dtype=float)
        if count != seen.count.sum() or not np.isclose(total, seen.total.sum(), 1e-9, 1e-3):
            raise OSError(f"{self.path.name} was not written whole. Is the disk full?")
