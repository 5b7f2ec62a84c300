"""The first band of one raster file: where it lies, its unit, and which pixels are voids."""

import re
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from pathlib import Path

import numpy as np
import rasterio
from pyproj import CRS
from rasterio.enums import ColorInterp, MaskFlags, Resampling
from rasterio.errors import NotGeoreferencedWarning, RasterioError
from rasterio.windows import Window, subdivide

from radioclim.core.errors import InputError
from radioclim.core.text import some
from radioclim.core.units import Unit, conversion
from radioclim.gridding.pixels import PIXELS_A_SIDE, Pixels, Read, averaged, scaled
from radioclim.gridding.projections import DEGREES

Limits = tuple[float, float]

#: More pixels than this take seconds to read, and so are judged by their overviews.
MANY_PIXELS = 2**27
_NO_UNIT = {"", "-", "none", "unknown", "unspecified", "undefined", "n/a"}
_COLOURS = {ColorInterp.red, ColorInterp.palette}
_TERRAIN_NAMES = re.compile(
    r"z|h|dem|dtm|dsm|hgt|hsurf|alt(itude)?|height|elev(ation)?|orog(raphy)?|topo(graphy)?|terrain"
    r"|surface_altitude|height_above_mean_sea_level",
    re.IGNORECASE,
)


class Band(Pixels):
    """`address` is what GDAL opens, and `name` what messages call it."""

    #: Heights under this are the sea's floor, and are read as its surface.
    sea_below: float | None = None
    #: Of a raster of classes: the value that each is read as. Other classes have none.
    legend: Mapping[int, float] | None = None

    def __init__(
        self, address: str, name: Path, units: str | None, limits: Limits | None = None
    ) -> None:
        self.address, self.name, self.limits = address, name, limits
        with warnings.catch_warnings(action="ignore", category=NotGeoreferencedWarning):
            with self._open() as file:
                if file.subdatasets and not file.count:
                    self.address = self._variable(file.subdatasets, units)
            with self._open() as file:
                self._describe(file, units)

    def _describe(self, file: rasterio.DatasetReader, units: str | None) -> None:
        self.count, self.tags, self.dtype = file.count, file.tags(), file.dtypes[0]
        self.is_picture = file.colorinterp[0] in _COLOURS or (
            file.count >= 3 and self.dtype == "uint8"
        )
        crs = _crs(file)
        if crs is None or file.transform.is_identity or file.transform.is_degenerate:
            lack = "does not say its CRS" if crs is None else "has no evenly spaced coordinates"
            raise InputError(f"{self.name} {lack}. Save it as a GeoTIFF with a CRS.")
        self.crs, self.transform, self.shape = crs.to_2d(), file.transform, file.shape
        self.units = _stated_unit(file) or (_vertical_unit(crs) if units == "m" else None)
        unit = conversion(self.units, units) if self.units and units else Unit("")
        if unit is None:
            raise InputError(
                f"{self.name} is in {self.units}, and {units} is needed. Name another raster, "
                "or correct the unit that this one states."
            )
        self._scale, self._offset = file.scales[0] * unit.scale, unit.apply(file.offsets[0])
        self._is_masked = file.mask_flag_enums[0] != [MaskFlags.all_valid]
        self.has_overviews = bool(file.overviews(1))
        # Overviews have voids averaged into them, unless the file declares its voids.
        self.uses_overviews = self.has_overviews and (
            self._is_masked or file.width * file.height > MANY_PIXELS
        )

    def _variable(self, addresses: list[str], units: str | None) -> str:
        """Among those of a NetCDF file, the one that can be meant."""
        names = {address: re.split("[:/]", address)[-1] for address in addresses}
        fitting, terrains = [], []
        for address, name in names.items():
            with rasterio.open(address) as file:
                if units and conversion(_stated_unit(file) or "", units):
                    fitting.append(address)
                labels = name, file.tags(1).get("standard_name", "")
                if units == "m" and any(map(_TERRAIN_NAMES.fullmatch, labels)):
                    terrains.append(address)
        for found in (terrains, fitting):
            if len(found) == 1:
                return found[0]
        raise InputError(
            f"{self.name} holds several variables ({some(names.values())}). "
            "Give one of them as a GeoTIFF."
        )

    @contextmanager
    def _open(self) -> Iterator[rasterio.DatasetReader]:
        try:
            with rasterio.open(self.address) as file:
                yield file
        except RasterioError as error:
            raise InputError(
                f"{self.name} cannot be read as a raster ({error.__cause__ or error}). "
                "Give a whole GeoTIFF."
            ) from None

    @contextmanager
    def reading(self) -> Iterator[Read]:
        with self._open() as file:
            yield partial(self._read, file)

    def _read(self, file: rasterio.DatasetReader, window: Window, factor: int) -> np.ndarray:
        if factor > 1 and (self.legend or (self.limits and not self.uses_overviews)):
            return averaged(partial(self._read, file, factor=1), window, factor)
        values = self._values(file, scaled(window, factor), factor, Resampling.average)
        if self.legend:
            return _looked_up(values, self.legend)
        if self.limits:
            values[self._is_void(values)] = np.nan
        if self.sea_below is not None:
            values[values < self.sea_below] = 0
        return values

    def _values(
        self, file: rasterio.DatasetReader, window: Window, factor: int, resampling: Resampling
    ) -> np.ndarray:
        """In the unit that was asked for, and NaN where the file declares no value."""
        shape = -(-window.height // factor), -(-window.width // factor)
        values = file.read(
            1,
            window=window,
            out_shape=shape,
            out_dtype="float32",
            masked=self._is_masked,
            resampling=resampling,
        )
        values = np.ma.filled(values, np.nan)
        if (self._scale, self._offset) == (1, 0):
            return values
        with np.errstate(over="ignore"):
            return (values.astype(float) * self._scale + self._offset).astype(np.float32)

    def _is_void(self, values: np.ndarray) -> np.ndarray:
        low, high = self.limits or (-np.inf, np.inf)
        return (values < low) | (values > high)

    def voids(self, window: Window, stride: int) -> Iterator[np.ndarray]:
        """The file's own numbers outside the limits, in every `stride`th row and column."""
        side = 2 * PIXELS_A_SIDE * stride
        with self._open() as file:
            for piece in subdivide(window, side, side):
                values = self._values(file, piece, stride, Resampling.nearest)
                yield (values[self._is_void(values)].astype(float) - self._offset) / self._scale


def _looked_up(classes: np.ndarray, legend: Mapping[int, float]) -> np.ndarray:
    table = np.full(max(legend) + 2, np.nan, np.float32)
    table[list(legend)] = list(legend.values())
    is_listed = (classes >= 0) & (classes < len(table))
    return table[np.where(is_listed, classes, -1).astype(np.int32)]


def _crs(file: rasterio.DatasetReader) -> CRS | None:
    if file.crs:
        return CRS(file.crs.to_wkt())
    # CF needs no grid mapping for latitude and longitude: the coordinates' units say it.
    units = " ".join(text for key, text in file.tags().items() if key.endswith("#units"))
    is_cf = all(re.search(f"degrees?_?{way}", units, re.IGNORECASE) for way in "en")
    return DEGREES if is_cf and file.driver == "netCDF" else None


def _stated_unit(file: rasterio.DatasetReader) -> str | None:
    tags = [*file.tags(1).items(), *file.tags().items()]
    texts = [file.units[0] or "", *(text for key, text in tags if key.lower() in ("units", "unit"))]
    return next((text.strip() for text in texts if text.strip().lower() not in _NO_UNIT), None)


def _vertical_unit(crs: CRS) -> str | None:
    return next((axis.unit_name for axis in crs.axis_info if axis.direction == "up"), None)
