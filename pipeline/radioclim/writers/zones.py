"""Each map's minimum, mean and maximum within each of the user's polygons."""

from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import rasterio
import shapely
from rasterio.features import geometry_mask, geometry_window
from rasterio.windows import Window, subdivide

from radioclim.core.antimeridian import moved_near
from radioclim.core.errors import InputError, suggest
from radioclim.core.vectors import read_polygons
from radioclim.gridding import Grid
from radioclim.gridding.projections import outline_in
from radioclim.workflow.zones import Zones
from radioclim.writers.geotiff import with_many_bands

_COLUMNS = ("zone", "map", "band", "units", "cells", "min", "mean", "max")
_VALUES_A_READ = 2**22


def read_zones(zones: Zones, grid: Grid) -> gpd.GeoSeries:
    """Outlines in the grid's CRS, indexed by name. Polygons of one name are one zone."""
    features = read_polygons(zones.path, zones.layer)
    columns = [str(name) for name in features.columns.drop(features.geometry.name)]
    if zones.name and zones.name not in columns:
        raise InputError(
            f"zones: {zones.path} has no attribute '{zones.name}'. {suggest(zones.name, columns)}"
        )
    texts = [name for name in columns if features[name].dtype.kind not in "fiubM"]
    name = zones.name or next(iter(sorted(texts, key=lambda n: "name" not in n.lower())), None)
    numbers = pd.Series(range(1, len(features) + 1), features.index).astype("str")
    labels = features[name].astype("str").fillna(numbers) if name else numbers
    outlines = features[[features.geometry.name]].dissolve(labels.to_numpy(), sort=False).geometry
    shapes = outline_in(outlines.to_numpy(), grid.crs)
    if grid.crs.is_geographic:
        shapes = [moved_near(shape, grid.x.mean()) for shape in shapes]
    outlines = gpd.GeoSeries(shapes, outlines.index, grid.crs)
    if not outlines.intersects(grid.border).any():
        raise InputError(f"zones: no polygon of {zones.path} touches the region. Check its CRS.")
    return outlines


def zone_table(
    outlines: gpd.GeoSeries, maps: Mapping[str, Any], locate: Callable[[str], Path]
) -> pd.DataFrame:
    rows = []
    for name, entry in maps.items():
        with with_many_bands(rasterio.open(locate(f"{name}.tif"))) as file:
            bands = file.descriptions if entry["bands"] else [None]
            for zone, outline in outlines.items():
                found = _statistics(file, outline, touched=False)
                # A zone that holds no cell's centre takes the cells that it touches.
                found = found if found[0].any() else _statistics(file, outline, touched=True)
                rows += [
                    (zone, name, band, entry["units"], *own)
                    for band, *own in zip(bands, *found, strict=True)
                ]
    return pd.DataFrame(rows, columns=_COLUMNS).astype({"min": "f4", "mean": "f4", "max": "f4"})


def _statistics(
    file: rasterio.DatasetReader, outline: shapely.Geometry, *, touched: bool
) -> list[np.ndarray]:
    count, total = np.zeros(file.count, int), np.zeros(file.count)
    low = high = np.full(file.count, np.nan)
    for window in windows_in(file, outline):
        shape = (window.height, window.width)
        inside = geometry_mask(
            [outline], shape, file.window_transform(window), touched, invert=True
        )
        values = file.read(window=window)[:, inside]
        count += np.isfinite(values).sum(axis=1)
        total += np.nansum(values, axis=1, dtype=float)
        low = np.fmin(low, np.fmin.reduce(values, axis=1, initial=np.nan))
        high = np.fmax(high, np.fmax.reduce(values, axis=1, initial=np.nan))
    return [count, low, total / np.where(count, count, np.nan), high]


def windows_in(file: rasterio.DatasetReader, outline: shapely.Geometry) -> Iterator[Window]:
    if outline.intersection(shapely.box(*file.bounds)).area > 0:
        side = max(int((_VALUES_A_READ / file.count) ** 0.5), 16)
        yield from subdivide(geometry_window(file, [outline]), side, side)
