"""A CF NetCDF file, filled tile by tile."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np
import xarray as xr

from radioclim.core.layer import Layer
from radioclim.core.meaning import Meaning, Span
from radioclim.core.netcdf_paths import opened_netcdf
from radioclim.core.version import __version__
from radioclim.gridding import Grid

_BAND_ATTRIBUTES = {
    "month": {"long_name": "month of the year", "units": "1"},
    "hour": {"long_name": "hour of the day, UTC", "units": "1"},
    "season": {"long_name": "season"},
    "time": {
        "standard_name": "time",
        "long_name": "time",
        "units": "seconds since 1970-01-01 00:00:00",
        "calendar": "standard",
        "axis": "T",
    },
}

_WEB_MERCATOR = {
    "grid_mapping_name": "mercator",
    "earth_radius": 6378137.0,
    "longitude_of_projection_origin": 0.0,
    "standard_parallel": 0.0,
    "false_easting": 0.0,
    "false_northing": 0.0,
}


@contextmanager
def new_netcdf(path: Path, grid: Grid, layer: Layer, tags: Mapping[str, Any]) -> Iterator["NetCdf"]:
    with opened_netcdf(path, "w", partial(netCDF4.Dataset, mode="w")) as file:
        yield NetCdf(file, grid, layer, tags)


def cell_methods(meaning: Meaning) -> str | None:
    """What was done over time, in the words of CF 7.3. It has none for other percentiles."""
    if meaning.statistic == "snapshot":
        # A total or a daily mean that holds the instant has a period of its own.
        return (
            "time: point" if meaning.period and meaning.period.start == meaning.period.end else None
        )
    is_median = (
        meaning.statistic == "exceeded" and meaning.percent == 50 and not meaning.worst_month
    )
    method = (
        "median" if is_median else {"mean": "mean", "total": "sum"}.get(meaning.statistic or "")
    )
    each = f" (for each {meaning.by})" if meaning.by else ""
    return f"time: {method}{each}" if method else None


class NetCdf:
    def __init__(
        self, file: netCDF4.Dataset, grid: Grid, layer: Layer, tags: Mapping[str, Any]
    ) -> None:
        self._file, self._name, self._methods = file, layer.name, cell_methods(layer.meaning)
        self._common = {"grid_mapping": "crs"}
        file.setncatts(
            {
                "Conventions": "CF-1.8",
                "title": layer.title,
                "comment": layer.subtitle or layer.title,
                "source": f"radioclim {__version__}",
                "history": f"Made by radioclim {__version__}",
                "references": layer.source or "radioclim's manual",
                **{key: value for key, value in tags.items() if key != "source"},
            }
        )
        if layer.values.ndim == 3:
            self._bands(layer.values)
        if "time" not in layer.values.dims:
            self._scalar_time(layer.meaning.period)
        self._plane(grid)

    def add(self, name: str, array: xr.DataArray, attributes: Mapping[str, Any]) -> Any:
        """A variable to assign tiles to."""
        chunks = [
            min(n, most)
            for n, most in zip(array.data.chunksize[::-1], (512, 512, 24), strict=False)
        ]
        variable = self._file.createVariable(
            name,
            "f4",
            [str(dim) for dim in array.dims],
            zlib=True,
            complevel=1,
            chunksizes=chunks[::-1],
            fill_value=np.nan,
        )
        variable.set_var_chunk_cache(2**19)  # Small, so it packs while tiles are computed.
        variable.set_auto_mask(False)
        known = {
            k: attributes[k]
            for k in ("long_name", "units", "standard_name", "ancillary_variables")
            if k in attributes
        }
        if "flag_values" in attributes:
            meanings = (
                re.sub(r"[^\w.+@-]+", "_", text, flags=re.ASCII)
                for text in attributes["flag_labels"]
            )
            known |= {
                "flag_values": np.float32(attributes["flag_values"]),
                "flag_meanings": " ".join(meanings),
            }
            del known["units"]
        if units := attributes.get("display_units"):
            known["display_units"] = units
        if name == self._name and self._methods and "coordinates" in self._common:
            known["cell_methods"] = self._methods
        variable.setncatts(attributes.get("meaning", {}) | known | self._common)
        return variable

    def _scalar_time(self, period: Span | None) -> None:
        """CF 5.7: the instant, or the middle of the period, so that maps can be joined by time."""
        if not (period and period.start and period.end):
            return
        ends = [text.removesuffix("Z") for text in (period.start, period.end)]
        seconds = np.array(ends, "datetime64[s]").astype(float)
        time = self._file.createVariable("time", "f8")
        time[...] = seconds.mean()
        time.setncatts(_BAND_ATTRIBUTES["time"])
        if seconds[0] < seconds[1]:
            # CF allows a scalar its bounds, but the IOOS checker then fails the file.
            time.long_name = "middle of the time from period_start to period_end"
        self._common["coordinates"] = "time"

    def _coordinate(self, name: str, values: np.ndarray, attributes: Mapping[str, Any]) -> None:
        self._file.createDimension(name, len(values))
        variable = self._file.createVariable(name, values.dtype, (name,))
        variable[:] = values
        variable.setncatts(attributes)

    def _bands(self, array: xr.DataArray) -> None:
        name = str(array.dims[0])
        labels, attributes = array[name].to_numpy(), dict[str, Any](_BAND_ATTRIBUTES[name])
        if name == "season":  # CF's coordinates are numbers.
            values = np.arange(1, len(labels) + 1, dtype="i4")
            attributes |= {"flag_values": values, "flag_meanings": " ".join(labels)}
        else:
            values = (
                labels.astype("datetime64[s]").astype(float)
                if name == "time"
                else labels.astype("i4")
            )
        self._coordinate(name, values, attributes)

    def _plane(self, grid: Grid) -> None:
        for axis in grid.axes.values():
            self._coordinate(*axis)
        mapping = grid.crs.to_cf() | (_WEB_MERCATOR if grid.crs == 3857 else {})
        transform = " ".join(map(repr, map(float, grid.transform.to_gdal())))
        crs = self._file.createVariable("crs", "i4")
        crs.setncatts(mapping | {"spatial_ref": mapping["crs_wkt"], "GeoTransform": transform})
