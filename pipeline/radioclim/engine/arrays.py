"""A user's DataArray as a map: on the grid as it is, or sampled like a raster file."""

from collections.abc import Mapping
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import Lock
from typing import Any

import numpy as np
import xarray as xr

from radioclim.core.errors import InputError
from radioclim.core.layer import BAND_DIMENSIONS, Layer, bands_of
from radioclim.core.meaning import Meaning
from radioclim.core.units import Unit, cf_units, display_units
from radioclim.engine.titles import when
from radioclim.gridding import Grid
from radioclim.gridding.rasters import Raster

#: The `quantity` of a map that is made from a DataArray.
ARRAY = "array"
_AXES = {"lon": "x", "longitude": "x", "lat": "y", "latitude": "y"}


def layer_of(data: xr.DataArray | xr.Dataset, grid: Grid, name: str) -> Layer:
    """From a DataArray, or from a Dataset with `value` and perhaps `stderr`."""
    if isinstance(data, xr.Dataset) and "value" not in data:
        raise InputError(f"{name}: give one variable of this Dataset: {', '.join(map(str, data))}.")
    values, stderr = (
        (data, None) if isinstance(data, xr.DataArray) else (data["value"], data.get("stderr"))
    )
    units = display_units(values.attrs)
    meaning = Meaning.from_attrs(values.attrs, units)
    title, phrase = str(values.attrs.get("long_name", name)), when(meaning)
    return Layer(
        name,
        ARRAY,
        title=title.removesuffix(phrase) + phrase,
        subtitle=meaning.period.text if meaning.period else "",
        units=units,
        cf_units=cf_units(units),
        values=_as_raster(values, grid, name),
        stderr=None if stderr is None else _as_raster(stderr, grid, name),
        meaning=meaning,
    )


def _as_raster(array: xr.DataArray, grid: Grid, name: str) -> xr.DataArray:
    """Lazy float32 as (y, x) or (band, y, x), with a CRS."""
    in_degrees = {dim: _AXES[str(dim)] for dim in array.dims if dim in _AXES}
    array = array.rename(in_degrees)
    others = [dim for dim in array.dims if dim not in ("y", "x")]
    array = array.squeeze(
        [d for d in others if array.sizes[d] == 1 and d not in BAND_DIMENSIONS[:3]]
    )
    others = [dim for dim in others if dim in array.dims]
    if array.ndim - len(others) != 2 or len(others) > 1 or not {*others} <= {*BAND_DIMENSIONS}:
        raise InputError(
            f"{name} has the dimensions ({', '.join(map(str, array.dims))}). A map has y and x, "
            f"and perhaps one of {', '.join(BAND_DIMENSIONS)}. Select or reduce the others."
        )
    if array.attrs.get("_FillValue") is not None:
        array = array.where(array != array.attrs["_FillValue"])
    array = array.transpose(*others, "y", "x").astype(np.float32)
    array = array.rio.write_crs(4326) if in_degrees and not array.rio.crs else array
    if is_on(array, grid):
        return grid.wrap(array.chunk().data if not array.chunks else array.data, bands_of(array))
    if not array.rio.crs or others or not {"x", "y"} <= array.coords.keys():
        raise InputError(
            f"{name} is not on the map's grid, so it must be a single band with coordinates and a "
            "CRS. Set one with .rio.write_crs(...)."
        )
    return array


def is_on(array: xr.DataArray, grid: Grid) -> bool:
    if array.shape[-2:] != grid.shape or (array.rio.crs and array.rio.crs != grid.crs):
        return False
    centres = {"x": grid.x, "y": grid.y}
    return all(
        np.allclose(array[axis], centres[axis], rtol=0, atol=grid.transform.a / 100)
        for axis in centres.keys() & array.coords.keys()
    )


def within_needs(
    arrays: Mapping[str, xr.DataArray], unit: Unit | None, limits: tuple[float, float] | None
) -> dict[str, xr.DataArray]:
    """In the unit that is needed, and without values that cannot be."""
    unit, (low, high) = unit or Unit(""), limits or (-np.inf, np.inf)
    values = unit.apply(arrays["value"])
    errors = {"stderr": unit.scale * arrays["stderr"]} if "stderr" in arrays else {}
    return {"value": values.where((low <= values) & (values <= high))} | errors


class Resampled:
    """Samples as a `Raster` does. The array is computed into a temporary file when first asked."""

    def __init__(self, array: xr.DataArray) -> None:
        self._array, self._lock = array, Lock()
        self._raster: Raster | None = None

    def sample(self, *places: Any) -> np.ndarray:
        with self._lock:
            if self._raster is None:
                self._folder = TemporaryDirectory()
                file = Path(self._folder.name, "array.tif")
                array = self._array.drop_attrs(deep=False).drop_encoding().sortby("x")
                array.rio.write_nodata(np.nan).rio.to_raster(file)
                self._raster = Raster(file)
        return self._raster.sample(*places)
