"""A CF NetCDF file, filled tile by tile."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import netCDF4
import numpy as np
import xarray as xr

from radioclim.core.layer import Layer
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


class NetCdf:
    def __init__(self, path: Path, grid: Grid, layer: Layer, tags: Mapping[str, Any]) -> None:
        self._file = file = netCDF4.Dataset(path, "w")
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
        variable.setncatts(attributes.get("meaning", {}) | known | {"grid_mapping": "crs"})
        return variable

    def close(self) -> None:
        if self._file.isopen():
            self._file.close()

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
