"""What lies in and round a grid, for a reader to find a place by: land, borders and towns."""

from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np
import pandas as pd
import pyarrow
import pyarrow.parquet
import shapely

from radioclim.core.antimeridian import moved_near, nearest_turn
from radioclim.gridding import Grid
from radioclim.gridding.countries import OUTLINES
from radioclim.gridding.pixels import Bounds
from radioclim.gridding.projections import lattice, outline_in

CREDITS = ("Borders: Natural Earth.", "Towns: GeoNames (CC BY 4.0).")

_TOWNS = OUTLINES.with_name("towns.parquet")
#: The surroundings reach this share of the grid's longer side beyond it.
_REACH = 0.15
#: Outlines keep the detail that shows on a map of this many pixels.
_PIXELS = 5000
#: The outlines' names that are out of date, or shortened beyond recognition.
_NAMES = {
    "Macedonia": "North Macedonia",
    "Turkey": "Türkiye",
    "United States of America": "United States",
}


@dataclass(frozen=True, eq=False)
class Surroundings:
    """All in the grid's CRS. What is not land is sea."""

    #: West, south, east and north of all that is here.
    bounds: Bounds
    #: The same in degrees. Across the antimeridian, longitudes run past 180.
    degrees: Bounds
    #: The land of each country by its name, the region's own included.
    countries: dict[str, shapely.Geometry]
    #: Coasts and borders, as lines.
    borders: shapely.Geometry
    #: `name`, `population`, `capital`, `longitude`, `latitude`, `x`, `y`, and whether it lies
    #: `inside` the region. The largest come first.
    towns: pd.DataFrame


@lru_cache(maxsize=1)
def surroundings(grid: Grid) -> Surroundings:
    west, south, east, north = grid.bounds
    reach = _REACH * max(east - west, north - south)
    bounds = (west - reach, south - reach, east + reach, north + reach)
    degrees = _in_degrees(grid, bounds)
    countries, lines = {}, []
    for name, outline in _outlines_in(degrees).items():
        land = _on_the_map(outline, grid, degrees, bounds)
        if not land.is_empty:
            countries[name] = land
            # The edge of the whole outline, so that no line runs where the land was cut off.
            lines.append(_on_the_map(outline.boundary, grid, degrees, bounds))
    borders = shapely.MultiLineString([line for line in shapely.get_parts(lines) if line.length])
    return Surroundings(bounds, degrees, countries, borders, _towns_in(grid, degrees, bounds))


def first_of_their_area(rows: np.ndarray, places: np.ndarray, apart: float) -> np.ndarray:
    """Those rows of `places` with no earlier one nearby: a city, and none of its suburbs."""
    squares = places[rows] // (apart / 1.5)
    rows = rows[np.sort(np.unique(squares[:, 0] + 1j * squares[:, 1], return_index=True)[1])]
    x, y = places[rows].T
    is_near = np.hypot(x[:, None] - x, y[:, None] - y) < apart
    return rows[~np.tril(is_near, -1).any(axis=1)]


def _in_degrees(grid: Grid, bounds: Bounds) -> Bounds:
    """The box round that part of `bounds` which lies on the projection's world."""
    x, y = np.hstack([lattice(bounds, 41), lattice(grid.bounds, 21)])
    longitude, latitude = grid.to_degrees(x, y)
    with np.errstate(invalid="ignore"):
        back_x, back_y = grid.from_degrees(longitude, latitude)
        is_real = np.hypot(back_x - x, back_y - y) < (bounds[2] - bounds[0]) / 1000
    west, south, east, north = grid.region.outline.bounds
    longitude = np.r_[nearest_turn(longitude[is_real], (west + east) / 2), west, east]
    latitude = np.r_[latitude[is_real], south, north].clip(-90, 90)
    return longitude.min(), latitude.min(), longitude.max(), latitude.max()


@cache
def _world() -> tuple[list[str], np.ndarray]:
    table = pyarrow.parquet.ParquetFile(OUTLINES).read(["name", "geometry"]).to_pydict()
    return table["name"], shapely.from_wkb(table["geometry"])


def _outlines_in(degrees: Bounds) -> dict[str, shapely.Geometry]:
    """The countries' parts that reach into a box, written with its longitudes."""
    west, south, east, north = degrees
    names, outlines = _world()
    left, bottom, right, top = shapely.bounds(outlines).T
    found = {}
    for row in np.flatnonzero((bottom < north) & (top > south) & _meets(left, right, west, east)):
        parts = shapely.get_parts(outlines[row])
        sides = shapely.bounds(parts)
        parts = parts[_meets(sides[:, 0], sides[:, 2], west, east)]
        parts = parts[(shapely.bounds(parts)[:, 1] < north) & (shapely.bounds(parts)[:, 3] > south)]
        parts = shapely.simplify(parts, (north - south) / _PIXELS, preserve_topology=False)
        outline = _joined(parts)
        if not outline.is_empty:
            found[_NAMES.get(names[row], names[row])] = moved_near(outline, (west + east) / 2)
    return found


def _meets(left: np.ndarray, right: np.ndarray, west: float, east: float) -> np.ndarray:
    """Whether spans of longitude overlap another, on any turn."""
    middle = (west + east) / 2
    apart = np.abs(nearest_turn((left + right) / 2, middle) - middle)
    return apart < (right - left + east - west) / 2


def _joined(parts: np.ndarray) -> shapely.Geometry:
    """Only faulty parts are mended, since that is slow."""
    faulty = ~shapely.is_valid(parts)
    mended = shapely.make_valid(parts[faulty], method="structure", keep_collapsed=False)
    parts = shapely.get_parts(np.r_[parts[~faulty], mended])
    return shapely.MultiPolygon(list(parts))


def _on_the_map(
    shape: shapely.Geometry, grid: Grid, degrees: Bounds, bounds: Bounds
) -> shapely.Geometry:
    """Projected and cut to `bounds`. Parts that the projection tears or cannot show are dropped."""
    step = min((degrees[3] - degrees[1]) / 50, 1)
    shape = shapely.segmentize(shapely.clip_by_rect(shape, *degrees), step)
    parts = shapely.get_parts(outline_in(shape, grid.crs))
    parts = parts[np.isfinite(shapely.bounds(parts)).all(axis=1)]
    lines = shapely.boundary(parts) if shape.area else parts
    rings, part = shapely.get_parts(lines, return_index=True)
    xy, ring = shapely.get_coordinates(rings, return_index=True)
    is_leap = (np.hypot(*np.diff(xy, axis=0).T) > (bounds[2] - bounds[0]) / 2) & (
        np.diff(ring) == 0
    )
    parts = np.delete(parts, part[ring[1:][is_leap]])
    if not len(parts):
        return shapely.Polygon()
    whole = _joined(parts) if shape.area else shapely.multilinestrings(parts)
    return shapely.clip_by_rect(whole, *bounds)


@cache
def _all_towns() -> pyarrow.Table:
    return pyarrow.parquet.ParquetFile(_TOWNS).read(use_threads=False)


def _towns_in(grid: Grid, degrees: Bounds, bounds: Bounds) -> pd.DataFrame:
    west, south, east, north = degrees
    table = _all_towns()
    longitude, latitude = (table[f"{a}_mdeg"].to_numpy() / 1000 for a in ("longitude", "latitude"))
    rows = np.flatnonzero(
        _meets(longitude, longitude, west, east) & (latitude > south) & (latitude < north)
    )
    x, y = grid.from_degrees(longitude[rows], latitude[rows])
    towns = table.select(["name", "population", "capital"]).take(rows).to_pandas(use_threads=False)
    towns = towns.assign(longitude=longitude[rows], latitude=latitude[rows], x=x, y=y)
    towns = towns[towns["x"].between(*bounds[::2]) & towns["y"].between(*bounds[1::2])]
    shapely.prepare(grid.border)
    inside = shapely.contains_xy(grid.border, towns[["x", "y"]].to_numpy())
    if grid.region.is_country and inside.any():
        # By the town's own country, since a port may lie just off the simplified coast.
        codes = table["iso2"].take(rows[towns.index]).to_pandas(use_threads=False)
        is_own = (codes == codes[inside].mode()[0]).to_numpy()
        off = is_own & ~inside
        places = shapely.points(towns[["x", "y"]].to_numpy()[off])
        inside[off] = shapely.dwithin(grid.border, places, 5000 * grid.transform.a / grid.cell_m)
    towns = towns.assign(inside=inside)
    return towns.sort_values("population", ascending=False, kind="stable", ignore_index=True)
