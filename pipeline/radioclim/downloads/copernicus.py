"""The Copernicus terrain model GLO-90, as one GeoTIFF at the detail that is needed."""

import math
from collections.abc import Mapping
from functools import partial
from itertools import product
from pathlib import Path

import numpy as np
import rasterio
import shapely
from affine import Affine
from rasterio.windows import Window
from scipy.sparse import csr_array

from radioclim.downloads.downloader import Fetched, Remote, current
from radioclim.downloads.overviews import overview

LABEL = "Copernicus terrain"
#: Article 6 of its licence demands both, word for word, on all that is made from it.
NOTICES = (
    "produced using Copernicus WorldDEM-90 © DLR e.V. 2010-2014 and © Airbus Defence and Space "
    "GmbH 2014-2018 provided under COPERNICUS by the European Union and ESA; all rights reserved",
    "The organisations in charge of the Copernicus programme by law or by delegation do not incur "
    "any liability for any use of the Copernicus WorldDEM-90",
)

_BASE = "https://copernicus-dem-90m.s3.amazonaws.com/"
TILE_LIST = Remote((f"{_BASE}tileList.txt",), holds="^Copernicus_DSM_COG_30_", is_fixed=True)
_ROWS, _PIXEL_M = 1200, 92.6
#: A tile's columns, by the latitude up to which it has that many.
_COLUMNS = {50: 1200, 60: 800, 70: 600, 80: 400, 85: 240, 90: 120}
#: How many of its pixels may make one of ours, each way. The tiles' own overviews end at 4.
_FACTORS, _COARSEST_OVERVIEW = (1, 2, 4, 8, 20, 40), 4
_TILE_MB = 5

#: The longitude and latitude of a tile's south-west corner. The longitude may run past 180.
Corner = tuple[int, int]


def terrain(area: shapely.Geometry, pixel_m: float) -> Path:
    """Heights in metres over an area in degrees, in pixels of at most `pixel_m`, or of 90 m.

    The open sea, which has no tiles, is 0. A degree that the area does not touch has no value.
    """
    downloader = current()
    factor = max((f for f in _FACTORS if f * _PIXEL_M <= pixel_m), default=1)
    listed = set(downloader.fetch(LABEL, TILE_LIST).path.read_text("latin-1").split())
    corners = corners_in(area)
    land = [corner for corner in corners if tile_name(corner) in listed]
    found = downloader.fetch_all(LABEL, [tile(corner, factor) for corner in land])
    files = {corner: file for corner, file in zip(land, found, strict=True) if file}
    downloader.credit(*NOTICES)
    write = partial(_write_mosaic, corners, files, factor)
    return downloader.made("copernicus.tif", files.values(), (corners, factor), write)


def corners_in(area: shapely.Geometry) -> list[Corner]:
    west, south, east, north = area.bounds
    longitudes = range(math.floor(west), min(math.ceil(east), math.floor(west) + 360))
    latitudes = range(max(math.floor(south), -90), min(math.ceil(north), 90))
    shapely.prepare(area)
    corners = product(longitudes, latitudes)
    return [(x, y) for x, y in corners if area.intersects(shapely.box(x, y, x + 1, y + 1))]


def tile_name(corner: Corner) -> str:
    x, y = _wrapped(corner)
    north, east = "N" if y >= 0 else "S", "E" if x >= 0 else "W"
    return f"Copernicus_DSM_COG_30_{north}{abs(y):02}_00_{east}{abs(x):03}_00_DEM"


def tile(corner: Corner, factor: int) -> Remote:
    (x, y), name, level = _wrapped(corner), tile_name(corner), min(factor, _COARSEST_OVERVIEW)
    return Remote(
        (f"{_BASE}{name}/{name}.tif",),
        _TILE_MB * _columns(y) / _ROWS / level**2,
        is_fixed=True,
        part=overview((x, y, x + 1, y + 1), level),
    )


def _wrapped(corner: Corner) -> Corner:
    return (corner[0] + 180) % 360 - 180, corner[1]


def _columns(south: int) -> int:
    return next(columns for limit, columns in _COLUMNS.items() if abs(south + 0.5) < limit)


def _write_mosaic(
    corners: list[Corner], files: Mapping[Corner, Fetched], factor: int, path: Path
) -> None:
    """On the lattice of the widest tiles, whose first pixel is centred on the whole degree."""
    (west, south), (east, north) = np.min(corners, axis=0), np.max(corners, axis=0) + 1
    widest = max(_columns(y) for _, y in corners)
    rows, columns = _ROWS // factor, widest // factor
    left, top = west - 0.5 / widest, north + 0.5 / _ROWS
    transform = Affine(1 / columns, 0, left, 0, -1 / rows, top)
    shape = (east - west) * columns, (north - south) * rows, 1
    x = left + (np.arange(shape[0]) + 0.5) / columns
    keys = {"tiled": True, "compress": "deflate", "zlevel": 1, "bigtiff": "if_safer"}
    with rasterio.open(
        path, "w", "GTiff", *shape, "EPSG:4326", transform, "float32", np.nan, **keys
    ) as mosaic:
        mosaic.units = ["m"]
        for y in range(north - 1, south - 1, -1):
            own = {corner: files.get(corner) for corner in corners if corner[1] == y}
            window = Window(0, (north - 1 - y) * rows, len(x), rows)
            mosaic.write(_strip(own, x, 1 / columns, rows), 1, window=window)


def _strip(
    tiles: Mapping[Corner, Fetched | None], x: np.ndarray, step: float, rows: int
) -> np.ndarray:
    """One degree of latitude. Each tile is placed by its own edges, so that none leaves a seam."""
    total, weight = np.zeros((2, rows, len(x)), np.float32)
    for corner, file in tiles.items():
        heights, left, right = _heights(corner, file, rows)
        near = np.flatnonzero((x > left - 0.1) & (x < right + 0.1))
        down = _shares((np.arange(rows) + 0.5) / rows, 1 / rows, 0, 1, len(heights))
        across = _shares(x[near], step, left, right, heights.shape[1]).T
        known = np.isfinite(heights)
        total[:, near] += down @ np.where(known, heights, 0) @ across
        weight[:, near] += down @ known @ across
    return total / np.where(weight > 0.25, weight, np.nan)


def _heights(corner: Corner, file: Fetched | None, rows: int) -> tuple[np.ndarray, float, float]:
    """A tile's pixels, and its west and east edge."""
    if file is None:
        columns = _columns(corner[1])
        left = corner[0] - 0.5 / columns
        return np.zeros((1, columns * rows // _ROWS)), left, left + 1
    with rasterio.open(file.path) as raster:
        turn = corner[0] - _wrapped(corner)[0]
        heights = raster.read(1, masked=True, out_dtype="float32").filled(np.nan)
        return heights, raster.bounds.left + turn, raster.bounds.right + turn


def _shares(centres: np.ndarray, step: float, first: float, last: float, count: int) -> csr_array:
    """New pixels × old ones: how much of each new one an old one covers.

    A new pixel counts as at least as wide as an old one, which makes this a linear interpolation
    where it is finer, and a mean where it is coarser.
    """
    edges = np.linspace(first, last, count + 1)
    width = max(step, edges[1] - edges[0])
    low, high = centres[:, None] - width / 2, centres[:, None] + width / 2
    overlap = np.minimum(high, edges[1:]) - np.maximum(low, edges[:-1])
    return csr_array(np.where(overlap > 1e-6 * width, overlap / width, 0))
