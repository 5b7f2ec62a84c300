"""A grid laid over a region: its projection, cell size and extent."""

import math

import numpy as np
import pandas as pd
import shapely
from affine import Affine
from pyproj import CRS
from pyproj.exceptions import CRSError
from rasterio.transform import array_bounds

from radioclim.core.errors import InputError
from radioclim.core.points import Points, middle_of
from radioclim.gridding.grid import Grid
from radioclim.gridding.projections import DEGREES, is_torn, metres_a_unit, outline_in, reproject
from radioclim.gridding.region import Region, find_region
from radioclim.gridding.terrain import copernicus_terrain, open_terrain
from radioclim.gridding.terrain_check import check_terrain
from radioclim.workflow.grid import GridSpec

_METRES_A_DEGREE = 100_000  # Rounded, so that a default cell is 0.01°.
#: Mercator, cut in the Atlantic.
_PACIFIC = CRS(3832)
_DEFAULT_SIZES_M = (10, 20, 50, 100, 200, 500, 1000, 2000, 5000, 10_000, 20_000, 50_000)


def make_grid(
    spec: GridSpec, stations: pd.DataFrame | None = None, terrain_pixel_m: float | None = None
) -> Grid:
    """The grid of a `[grid]` table. `stations` has `longitude`, `latitude` and heights.

    `terrain_pixel_m` asks for a downloaded terrain that is finer than the cells need.
    """
    places = None
    if stations is not None and len(stations):
        places = Points.of(stations[["longitude", "latitude"]].dropna().drop_duplicates())
    region = find_region(spec.region, places, spec.layer, spec.parts)
    crs = _crs(spec, region)
    border = _project(region, crs)
    size = _cell_size(spec, crs, border)
    # Edges at multiples of the cell size, so that grids of one size line up.
    west, south, east, north = (round(side / size, 6) for side in border.bounds)
    left, top = math.floor(west), math.ceil(north)
    shape = max(top - math.floor(south), 1), max(math.ceil(east) - left, 1)
    if shape[0] * shape[1] > spec.max_cells:
        raise InputError(
            f"grid: {shape[1]:,} × {shape[0]:,} cells is too large to be meant. Check that the "
            f"resolution is in {'degrees' if crs.is_geographic else 'metres'} and the region is "
            f"right, or raise `max_cells` above {spec.max_cells:,}."
        )
    transform = Affine(size, 0, left * size, 0, -size, top * size)
    if spec.elevation == "copernicus":
        cell_m = size * metres_a_unit(crs)
        terrain, notices = copernicus_terrain(region.outline, cell_m, terrain_pixel_m)
    else:
        terrain, notices = open_terrain(spec.elevation, array_bounds(*shape, transform), crs), ()
    grid = Grid(region, crs, transform, shape, border, terrain, notices)
    if not len(grid.survey):
        raise InputError(f"grid: no cell's centre lies in {region.name}. Use smaller cells.")
    region.warnings += check_terrain(grid, stations)
    return grid


def _crs(spec: GridSpec, region: Region) -> CRS:
    if spec.crs is None:
        return CRS(4326) if spec.resolution_deg else _fitting_projection(region)
    try:
        crs = CRS(spec.crs).to_2d()
    except CRSError:
        raise InputError(f"grid, crs: '{spec.crs}' is unknown. Write one like EPSG:3346.") from None
    if not (crs.is_geographic or crs.is_projected):
        raise InputError(f"grid, crs: '{spec.crs}' is not a map's CRS. Give a projected one.")
    if spec.resolution_m if crs.is_geographic else spec.resolution_deg:
        key = "resolution_deg" if crs.is_geographic else "resolution_m"
        raise InputError(f"grid: the cells of {spec.crs} are sized by `{key}`. Give that instead.")
    return crs


def _fitting_projection(region: Region) -> CRS:
    """The UTM zone of a narrow region, or else an equal-area projection centred on it."""
    longitude, latitude = middle_of(region.border_xyz)
    west, _, east, _ = region.outline.bounds
    if east - west <= 9 and abs(latitude) < 80:
        return CRS((32601 if latitude >= 0 else 32701) + int((longitude + 180) // 6) % 60)
    if region.outline.area > 180 * 90:  # More of the world than one centre can serve.
        return CRS(4326)
    return CRS(f"+proj=laea +lat_0={latitude:.0f} +lon_0={longitude:.0f} +datum=WGS84 +units=m")


def _project(region: Region, crs: CRS) -> shapely.Geometry:
    if crs == CRS(4326):
        return region.outline
    outline = shapely.segmentize(region.outline, 0.05)
    if crs.is_projected and is_torn(outline, crs):
        other = "EPSG:4326 with `resolution_deg`" if is_torn(outline, _PACIFIC) else "EPSG:3832"
        raise InputError(
            f"grid, crs: {crs.name} is cut along a meridian that runs through {region.name}, "
            f"which would fall apart. Choose {other}, or leave `crs` out."
        )
    border = outline_in(outline, crs)
    x, y = shapely.get_coordinates(border).T
    _, latitude = reproject(x, y, crs, DEGREES)
    if not np.all(np.abs(latitude - shapely.get_coordinates(outline)[:, 1]) < 0.01):
        raise InputError(
            f"grid, crs: {crs.name} cannot show {region.name}. Choose another, or none."
        )
    return shapely.make_valid(border, method="structure", keep_collapsed=False)


def _cell_size(spec: GridSpec, crs: CRS, border: shapely.Geometry) -> float:
    """In the CRS's unit. By default 1 km, unless that makes very few cells or very many."""
    metres = _METRES_A_DEGREE if crs.is_geographic else crs.axis_info[0].unit_conversion_factor
    if spec.resolution_deg or spec.resolution_m:
        return spec.resolution_deg or (spec.resolution_m or 0) / metres
    area = border.envelope.area * metres**2
    sizes = [size for size in _DEFAULT_SIZES_M if 10_000 <= area / size**2 <= 2_000_000]
    return min(sizes or [10], key=lambda size: abs(math.log(size / 1000))) / metres
