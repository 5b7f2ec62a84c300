"""Outlines, isolines, towns and stations for the page, each within its share of the size."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import pyogrio
import shapely

from radioclim.gridding import Grid
from radioclim.writers.stored import read_stations
from radioclim.writers.surroundings import Surroundings
from radioclim.writers.viewer.lattice import in_cells

#: Vertices are whole numbers, of which the grid's longer side has this many.
STEPS = 30_000
_LAND_VERTICES, _ISOLINE_VERTICES = 40_000, 200_000
_TOWNS, _ZONES, _STATIONS = 12_000, 2000, 20_000

#: x and y of the first vertex, and then the steps to each next one.
Line = list[int]


def land_and_towns(grid: Grid, around: Surroundings) -> dict[str, Any]:
    countries = np.array(list(around.countries.values()), object)
    # The region's own towns all come before a neighbour's small ones are given up.
    towns = around.towns.sort_values("inside", ascending=False, kind="stable")[:_TOWNS].sort_index()
    columns = ["name", "longitude", "latitude", "population", "inside"]
    return {
        "sheet": in_cells(grid, *np.reshape(around.bounds, (2, 2)).T).ravel().tolist(),
        "land": _joined(grid, countries),
        "borders": _joined(grid, np.array([around.borders])),
        "region": _joined(grid, np.array([grid.border])),
        "countries": _country_names(grid, around.countries),
        "towns": towns[columns].astype({"inside": int}).round(4).to_numpy().tolist(),
    }


def zone_outlines(grid: Grid, zones: gpd.GeoSeries | None) -> list[dict[str, Any]]:
    """None of them if there are too many to draw."""
    if zones is None or len(zones) > _ZONES:
        return []
    shapes = _within(grid, zones.to_numpy(), _LAND_VERTICES)
    return [
        {"name": name, "lines": _lines(grid, shape)}
        for name, shape in zip(zones.index, shapes, strict=True)
    ]


def isolines(grid: Grid, geopackage: Path, maps: int) -> list[list[Any]]:
    """Band, value and line. Where there are too many, the shortest are left out."""
    table = pyogrio.read_dataframe(geopackage, "isolines")
    shapes = shapely.simplify(table.geometry.to_numpy(), _step(grid) * 4, preserve_topology=False)
    order = np.argsort(-shapely.length(shapes), kind="stable")
    kept = order[np.cumsum(shapely.get_num_coordinates(shapes[order])) <= _ISOLINE_VERTICES / maps]
    bands = table["band"].to_numpy() - 1 if "band" in table else np.zeros(len(table), int)
    values = table["value"].to_numpy()
    return [[int(bands[n]), values[n], line] for n in kept for line in _lines(grid, shapes[n])]


def stations(geopackage: Path, maps: int) -> list[list[Any]]:
    """Name, longitude and latitude; then by band, the value and what the others predict."""
    table = read_stations(geopackage)
    if table is None:
        return []
    most = max(_STATIONS // maps, 100)
    places = table.drop_duplicates("station")
    places = places.sample(min(len(places), most), random_state=0).sort_index()
    table = table[table["station"].isin(places["station"])].dropna(subset="value")
    values: dict[str, dict[int, list[float | None]]] = {name: {} for name in places["station"]}
    if len(table) <= 4 * most:
        bands = table["band"] - 1 if "band" in table else [0] * len(table)
        rows = zip(table["station"], bands, table["value"], table["predicted"], strict=True)
        for name, band, *pair in rows:
            values[name][int(band)] = [None if pd.isna(n) else float(f"{n:.6g}") for n in pair]
    rows = places[["station", "longitude", "latitude"]].round(5).itertuples(index=False)
    return [[str(name), longitude, latitude, values[name]] for name, longitude, latitude in rows]


def transmitters(geopackage: Path) -> list[list[Any]]:
    sites = pyogrio.read_dataframe(geopackage, "transmitters").to_crs(4326)
    rows = zip(sites["name"], sites.geometry.x.round(5), sites.geometry.y.round(5), strict=True)
    return [[str(name), longitude, latitude] for name, longitude, latitude in rows]


def _country_names(grid: Grid, countries: Mapping[str, shapely.Geometry]) -> list[list[Any]]:
    """Each neighbour's name, and the column, row and radius of the widest room for it."""
    names = []
    for name, land in countries.items():
        parts = shapely.get_parts(land)
        rough = shapely.simplify(parts[shapely.area(parts).argmax()], 100 * _step(grid))
        if rough.area:
            radius = shapely.maximum_inscribed_circle(rough, 100 * _step(grid))
            centre = shapely.get_coordinates(radius)[0]
            if not shapely.contains_xy(grid.border, *centre):
                place = [*in_cells(grid, *centre), radius.length / grid.transform.a]
                names.append([name, *np.round(place, 2).tolist()])
    return names


def _step(grid: Grid) -> float:
    return max(grid.shape) * grid.transform.a / STEPS


def _within(grid: Grid, shapes: np.ndarray, vertices: int) -> np.ndarray:
    """With as much detail as that many vertices allow."""
    for steps in (1, 2, 4, 8, 16, 32):
        simple = shapely.simplify(shapes, steps * _step(grid))
        if shapely.get_num_coordinates(simple).sum() <= vertices:
            break
    return simple


def _joined(grid: Grid, shapes: np.ndarray) -> list[Line]:
    return [line for shape in _within(grid, shapes, _LAND_VERTICES) for line in _lines(grid, shape)]


def _lines(grid: Grid, shape: shapely.Geometry) -> list[Line]:
    """A shape's lines, or its polygons' rings."""
    parts = shapely.get_parts(shape)
    lines = shapely.get_rings(parts) if shape.area else parts[shapely.length(parts) > 0]
    found = []
    for line in lines:
        cells = in_cells(grid, *shapely.get_coordinates(line).T)
        steps = np.rint(cells * STEPS / max(grid.shape)).astype(int)
        found.append(np.diff(steps, axis=0, prepend=0).ravel().tolist())
    return found
