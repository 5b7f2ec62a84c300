"""Isolines, stations and other features, as a GeoPackage."""

from collections.abc import Mapping
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import pyogrio
import shapely

from radioclim.gridding import Grid
from radioclim.writers.view import Lines

#: QGIS 3.22 warns about any later version.
_VERSION = "1.3"
_MOST_STATION_ROWS = 200_000
_EMPTY_TYPES = {"isolines": "LineString", "stations": "Point"}


def write_geopackage(path: Path, layers: Mapping[str, gpd.GeoDataFrame]) -> None:
    for name, features in layers.items():
        has_shapes = not shapely.is_missing(features.geometry.to_numpy()).all()
        kind = None if has_shapes else _EMPTY_TYPES.get(name, "Unknown")
        pyogrio.write_dataframe(
            features, path, name, "GPKG", geometry_type=kind, dataset_options={"VERSION": _VERSION}
        )


def isoline_features(grid: Grid, lines: Mapping[int, Lines], stacked: bool) -> gpd.GeoDataFrame:
    """The lines of each band, counted from 0, cut at the border."""
    rows = [
        (band + 1, value, shapely.LineString(xy))
        for band, own in lines.items()
        for value, xy in own
    ]
    table = pd.DataFrame(rows, columns=["band", "value", "geometry"]).astype(
        {"band": int, "value": float}
    )
    shapes = table.pop("geometry").to_numpy(copy=True)
    shapely.prepare(grid.border)
    crossing = ~shapely.contains(grid.border, shapes)
    shapes[crossing] = shapely.line_merge(shapely.intersection(shapes[crossing], grid.border))
    parts, index = shapely.get_parts(shapes, return_index=True)
    table = table.iloc[index, int(not stacked) :].reset_index(drop=True)
    return gpd.GeoDataFrame(table, geometry=parts, crs=grid.crs)


def station_features(
    grid: Grid, stations: pd.DataFrame | None, bands: np.ndarray
) -> gpd.GeoDataFrame:
    """Of a long series, only the `bands` that have isolines."""
    if stations is None:
        numbers = dict.fromkeys(("longitude", "latitude", "value", "predicted"), np.empty(0))
        stations = pd.DataFrame({"station": pd.Series(dtype="str"), **numbers})
    if len(stations) > _MOST_STATION_ROWS and "band" in stations:
        stations = stations[stations["band"].isin(bands + 1)]
    x, y = grid.from_degrees(stations["longitude"], stations["latitude"])
    return gpd.GeoDataFrame(
        stations.reset_index(drop=True), geometry=shapely.points(x, y), crs=grid.crs
    )
