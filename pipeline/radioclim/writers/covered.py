"""The area that a coverage map covers, as polygons by best server."""

from collections import defaultdict
from pathlib import Path

import geopandas as gpd
import rasterio
import shapely
from rasterio.features import shapes

from radioclim.core.layer import Layer
from radioclim.gridding import Grid

_EQUAL_AREA = "EPSG:6933"


def covered_area(layer: Layer, grid: Grid, folder: Path) -> gpd.GeoDataFrame:
    """From the written rasters. Columns `name` and `area_km2`, a row for each transmitter."""
    pieces = defaultdict(list)
    with (
        rasterio.open(folder / f"{layer.name}.tif") as margins,
        rasterio.open(folder / f"{layer.name}_server.tif") as servers,
    ):
        for _, window in margins.block_windows(1):
            covered = margins.read(1, window=window) >= 0
            for shape, server in shapes(
                servers.read(1, window=window), covered, transform=margins.window_transform(window)
            ):
                pieces[int(server)].append(shapely.geometry.shape(shape))
    names = layer.parts["server"].attrs["flag_labels"]
    areas = [
        shapely.MultiPolygon(list(shapely.get_parts(shapely.union_all(pieces[n + 1]))))
        for n in range(len(names))
    ]
    features = gpd.GeoDataFrame({"name": names}, geometry=areas, crs=grid.crs)
    return features.assign(area_km2=(features.to_crs(_EQUAL_AREA).area / 1e6).round(3))
