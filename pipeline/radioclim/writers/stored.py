"""A written map, read back lazily for the maps that are made from it."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import rasterio
import xarray as xr
from rasterio.windows import Window

from radioclim.core.layer import Bands, Layer
from radioclim.core.meaning import Meaning
from radioclim.gridding import Grid
from radioclim.gridding.tiles import Tile, read_tiles, tile_size
from radioclim.writers.geotiff import with_many_bands


def bands_entry(array: xr.DataArray) -> dict[str, Any] | None:
    if array.ndim == 2:
        return None
    labels = array[array.dims[0]].to_numpy()
    is_time = array.dims[0] == "time"
    plain = [f"{time}Z" for time in labels.astype("datetime64[s]")] if is_time else labels.tolist()
    return {"dimension": array.dims[0], "labels": plain}


def read_stations(geopackage: Path) -> pd.DataFrame | None:
    import pyogrio

    stations = pyogrio.read_dataframe(geopackage, "stations", read_geometry=False)
    return stations if len(stations) else None


def read_map(
    name: str,
    entry: Mapping[str, Any],
    grid: Grid,
    locate: Callable[[str], Path],
    stations: pd.DataFrame | None,
) -> Layer:
    """A written map, lazy again. `locate` finds one of its files by name."""
    bands: Bands | None = None
    if entry["bands"]:
        dimension, labels = entry["bands"]["dimension"], entry["bands"]["labels"]
        bands = (
            dimension,
            [np.datetime64(t[:-1]) for t in labels] if dimension == "time" else labels,
        )
    arrays = {
        r["key"]: _lazy(locate(r["file"]), grid, bands)
        for r in entry["rasters"]
        if r["key"] in ("", "stderr")
    }
    facts = (
        "quantity",
        "title",
        "subtitle",
        "units",
        "cf_units",
        "method",
        "source",
        "parameters",
        "warnings",
        "details",
    )
    return Layer(
        name,
        values=arrays[""],
        meaning=Meaning.from_attrs(entry["meaning"], entry["units"]),
        stderr=arrays.get("stderr"),
        stations=stations,
        path=locate(f"{name}.tif"),
        **{key: entry[key] for key in facts},
    )


def _lazy(path: Path, grid: Grid, bands: Bands | None) -> xr.DataArray:
    def read(tile: Tile) -> np.ndarray:
        with with_many_bands(rasterio.open(path)) as file:
            return file.read(
                None if bands else 1, window=Window.from_slices(tile.rows, tile.columns)
            )

    count = len(bands[1]) if bands else None
    return grid.wrap(read_tiles(grid, read, tile_size(grid, count or 1), count), bands)
