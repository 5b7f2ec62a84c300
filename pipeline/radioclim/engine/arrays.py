"""A user's DataArray as a map: on the grid as it is, or sampled like a raster file."""

from collections.abc import Mapping
from dataclasses import replace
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
from radioclim.statistics.cover import span_between

#: The `quantity` of a map that is made from a DataArray.
ARRAY = "array"
_CYCLES = ("month", "season", "hour")
_AXES = {"lon": "x", "longitude": "x", "lat": "y", "latitude": "y"}


def layer_of(data: xr.DataArray | xr.Dataset, grid: Grid, name: str) -> Layer:
    """From a DataArray, or from a Dataset with `value` and perhaps `stderr`."""
    if isinstance(data, xr.Dataset) and "value" not in data:
        raise InputError(f"{name}: give one variable of this Dataset: {', '.join(map(str, data))}.")
    values, stderr = (
        (data, None) if isinstance(data, xr.DataArray) else (data["value"], data.get("stderr"))
    )
    meaning = _meaning_of(values)
    picked = values.coords.keys() - values.dims
    chosen = [f"{key} {values[key].item()}" for key in _CYCLES if key in picked]
    return Layer(
        name,
        ARRAY,
        title=(subject_of(values) or name) + when(meaning),
        subtitle="; ".join(chosen + ([meaning.period.text] if meaning.period else [])),
        units=meaning.units,
        cf_units=cf_units(meaning.units),
        values=_as_raster(values, grid, name),
        stderr=None if stderr is None else _as_raster(stderr, grid, name),
        meaning=meaning,
    )


def subject_of(array: xr.DataArray) -> str:
    """Its long name, less what a map of ours has there about its statistic."""
    phrase = when(Meaning.from_attrs(array.attrs, ""))
    return str(array.attrs.get("long_name", "")).removesuffix(phrase)


def _meaning_of(array: xr.DataArray) -> Meaning:
    """xarray keeps attributes through a selection or a reduction, so the coordinates decide."""
    meaning = Meaning.from_attrs(array.attrs, display_units(array.attrs))
    if meaning.by and meaning.by not in array.coords:
        meaning = replace(meaning, statistic=None, percent=None, by=None)
    if meaning.statistic == "series":
        meaning = replace(meaning, statistic=None, period=None)
    if not meaning.statistic and "time" in array.coords and array["time"].dtype.kind == "M":
        times = array["time"].to_numpy().astype("datetime64[s]").astype(np.int64)
        period = span_between(times.min(), times.max())
        return replace(meaning, statistic="series" if times.size > 1 else "snapshot", period=period)
    return replace(meaning, by=next((key for key in _CYCLES if key in array.dims), meaning.by))


def _as_raster(array: xr.DataArray, grid: Grid, name: str) -> xr.DataArray:
    """Lazy float32 as (y, x) or (band, y, x), from north to south, with a CRS."""
    array = array.expand_dims(y=grid.y, x=grid.x) if not array.dims else array
    in_degrees = {dim: _AXES[str(dim)] for dim in array.dims if dim in _AXES}
    array = array.rename(in_degrees)
    single = [dim for dim, size in array.sizes.items() if size == 1]
    array = array.squeeze([dim for dim in single if dim not in (*_CYCLES, "y", "x")])
    others = [dim for dim in array.dims if dim not in ("y", "x")]
    if array.ndim - len(others) != 2 or len(others) > 1 or not {*others} <= {*BAND_DIMENSIONS}:
        raise InputError(
            f"{name} has the dimensions ({', '.join(map(str, array.dims))}). A map has y and x, "
            f"and perhaps one of {', '.join(BAND_DIMENSIONS)}. Select or reduce the others."
        )
    crs = array.rio.crs or (4326 if in_degrees else None)
    array = _decoded(array).transpose(*others, "y", "x")
    for axis, sign in (("y", -1), ("x", 1)):
        if axis in array.coords and (sign * np.diff(array[axis]) < 0).any():
            array = array.sortby(axis, ascending=sign > 0)
    array = array.rio.write_crs(crs) if crs else array
    if is_on(array, grid):
        return grid.wrap(array.chunk().data, bands_of(array))
    if not crs or others or not {"x", "y"} <= array.coords.keys():
        raise InputError(
            f"{name} is not on the map's grid, so it must be a single band with coordinates and a "
            "CRS. Set one with .rio.write_crs(...)."
        )
    if not (_is_even(array["x"].to_numpy()) and _is_even(array["y"].to_numpy())):
        raise InputError(f"{name} has uneven cells. Put it on even ones with .interp(...).")
    return array


def _decoded(array: xr.DataArray) -> xr.DataArray:
    """`rioxarray.open_rasterio` leaves a file's nodata, scale and offset to the attributes."""
    attrs = array.attrs
    if attrs.get("_FillValue") is not None:
        array = array.where(array != attrs["_FillValue"])
    scale, offset = attrs.get("scale_factor", 1), attrs.get("add_offset", 0)
    return (array * scale + offset).astype(np.float32).drop_attrs(deep=False)


def _is_even(centres: np.ndarray) -> bool:
    even, step = np.linspace(centres[0], centres[-1], len(centres), retstep=True)
    return bool(np.abs(centres - even).max() <= abs(step) / 10)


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
                array = self._array.drop_attrs(deep=False).drop_encoding()
                array.rio.write_nodata(np.nan).rio.to_raster(file)
                self._raster = Raster(file)
        return self._raster.sample(*places)
