"""ESA's WorldCover map of land cover, as one GeoTIFF of its classes."""

import math
from collections.abc import Callable, Mapping
from functools import partial
from itertools import product
from pathlib import Path

import numpy as np
import rasterio
from affine import Affine
from rasterio.windows import Window

from radioclim.downloads.downloader import Fetched, Remote, current
from radioclim.downloads.errors import DownloadError
from radioclim.downloads.overviews import overview
from radioclim.workflow.grid import Box

LABEL = "WorldCover"
CREDIT = (
    "Land cover: © ESA WorldCover project 2021 / Contains modified Copernicus Sentinel data "
    "(2021) processed by ESA WorldCover consortium (CC BY 4.0, doi:10.5281/zenodo.7254221)."
)
WATER = 80

_BASE = "https://esa-worldcover.s3.eu-central-1.amazonaws.com/v200/2021/map/"
_SIDE_DEG, _PIXELS_A_DEGREE, _PIXEL_M = 3, 12_000, 9.3
_FACTORS = (1, 2, 4, 8, 16, 32)
#: Windows are widened to fifths of a degree, so that nearly equal areas share their downloads.
_STEPS_A_DEGREE = 5
_MB_A_SQUARE_DEGREE = 8


def land_cover(box: Box, pixel_m: float, has_land: Callable[[Box], bool] | None = None) -> Path:
    """The classes in a box in degrees, in pixels of at most `pixel_m`, or of 10 m.

    The open sea has no tiles, and is `WATER`. No list says which exist, so `has_land` is asked
    about the box of a tile that is absent. Without it, only the absence of all is a fault.
    """
    downloader = current()
    factor = max((f for f in _FACTORS if f * _PIXEL_M <= pixel_m), default=1)
    box = _widened(box)
    windows = _windows(box)
    found = downloader.fetch_all(LABEL, [tile(window, factor) for window in windows])
    files = {window: file for window, file in zip(windows, found, strict=True) if file}
    for window in windows:
        if window not in files and (has_land(window) if has_land else not files):
            raise DownloadError(
                f"{LABEL}: the server does not have {tile(window, factor).urls[0]}, which is no "
                "open sea. Try again later, or give `clutter` as a raster."
            )
    downloader.credit(CREDIT)
    write = partial(_write_mosaic, box, files, factor)
    return downloader.made("worldcover.tif", files.values(), (box, factor), write)


def tile(window: Box, factor: int) -> Remote:
    """A window that lies within one tile."""
    west, south, east, north = window
    x, y = (math.floor(side / _SIDE_DEG) * _SIDE_DEG for side in (west, south))
    turn = (x + 180) % 360 - 180 - x
    x, window = x + turn, (west + turn, south, east + turn, north)
    name = f"{'N' if y >= 0 else 'S'}{abs(y):02}{'E' if x >= 0 else 'W'}{abs(x):03}"
    return Remote(
        (f"{_BASE}ESA_WorldCover_10m_2021_v200_{name}_Map.tif",),
        _MB_A_SQUARE_DEGREE * (east - west) * (north - south) / factor**2,
        is_optional=True,
        is_fixed=True,
        part=overview((x, y, x + _SIDE_DEG, y + _SIDE_DEG), factor, window),
    )


def _widened(box: Box) -> Box:
    west, south = (math.floor(side * _STEPS_A_DEGREE) / _STEPS_A_DEGREE for side in box[:2])
    east, north = (math.ceil(side * _STEPS_A_DEGREE) / _STEPS_A_DEGREE for side in box[2:])
    return west, max(south, -90), east, min(north, 90)


def _windows(box: Box) -> list[Box]:
    """The box, cut along the tiles' edges."""

    def pieces(first: float, last: float) -> list[tuple[float, float]]:
        starts = range(math.floor(first / _SIDE_DEG) * _SIDE_DEG, math.ceil(last), _SIDE_DEG)
        return [(max(start, first), min(start + _SIDE_DEG, last)) for start in starts]

    return [(w, s, e, n) for (w, e), (s, n) in product(pieces(*box[::2]), pieces(*box[1::2]))]


def _write_mosaic(box: Box, files: Mapping[Box, Fetched], factor: int, path: Path) -> None:
    per_degree = _PIXELS_A_DEGREE // factor

    def place(part: Box) -> Window:
        sides = part[0] - box[0], box[3] - part[3], part[2] - part[0], part[3] - part[1]
        return Window(*(round(side * per_degree) for side in sides))

    transform = Affine(1 / per_degree, 0, box[0], 0, -1 / per_degree, box[3])
    shape = place(box).width, place(box).height, 1
    keys = {"tiled": True, "compress": "deflate", "zlevel": 1, "bigtiff": "if_safer"}
    with rasterio.open(path, "w", "GTiff", *shape, "EPSG:4326", transform, "uint8", **keys) as out:
        for part in _windows(box):
            window = place(part)
            classes = np.zeros((window.height, window.width), np.uint8)
            if part in files:
                with rasterio.open(files[part].path) as file:
                    file.read(1, out=classes)
            # Within a tile, the sea far from the shore has no class.
            classes[classes == 0] = WATER
            out.write(classes, 1, window=window)
