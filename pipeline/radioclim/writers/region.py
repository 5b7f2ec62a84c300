"""The layers of `region.gpkg`: the region's border and its surroundings."""

from functools import lru_cache

import geopandas as gpd
import numpy as np
import shapely

from radioclim.gridding import Grid
from radioclim.writers.surroundings import first_of_their_area, surroundings

_MOST_TOWNS = {True: 30, False: 20}


@lru_cache(maxsize=1)
def region_layers(grid: Grid) -> dict[str, gpd.GeoDataFrame]:
    """In the order in which they are drawn, from the top. An empty one is left out."""
    around, lines = surroundings(grid), surroundings(grid).borders
    # The region's own country, and one that it covers much of, is not named on the map.
    lands = list(around.countries.values())
    is_own = shapely.contains(grid.border, shapely.point_on_surface(lands))
    names = list(around.countries)
    labels = ["" if own else name.upper() for name, own in zip(names, is_own, strict=True)]
    layers = {
        "towns": _main_towns(grid),
        "border": gpd.GeoDataFrame({"name": [grid.region.name]}, geometry=[grid.border]),
        "borders": gpd.GeoDataFrame(geometry=[] if lines.is_empty else [lines]),
        "land": gpd.GeoDataFrame({"name": names, "label": labels}, geometry=lands),
    }
    return {name: layer.set_crs(grid.crs) for name, layer in layers.items() if len(layer)}


def _main_towns(grid: Grid) -> gpd.GeoDataFrame:
    towns = surroundings(grid).towns.sort_values("capital", ascending=False, kind="stable")
    places = towns[["x", "y"]].to_numpy()
    apart, rows = max(grid.shape) * grid.transform.a / 16, []
    for inside, most in _MOST_TOWNS.items():
        rows += list(
            first_of_their_area(np.flatnonzero(towns["inside"] == inside), places, apart)[:most]
        )
    chosen = towns[["name", "population"]].iloc[rows].reset_index(drop=True)
    return gpd.GeoDataFrame(chosen, geometry=shapely.points(places[rows]))
