"""Tiles in the layouts of Copernicus GLO-90 and WorldCover, of a made-up land."""

import re
from functools import lru_cache

import numpy as np
from affine import Affine
from rasterio.io import MemoryFile

DEM = "copernicus-dem-90m.s3.amazonaws.com/"


def hills(longitude, latitude):
    """They rise by up to 1 m in 15 m eastwards, so a shift of half a pixel shows."""
    return 500 + 300 * np.sin(np.radians(longitude) * 900) + 40 * np.cos(latitude * 9)


def dem_name(x, y):
    return f"Copernicus_DSM_COG_30_{'NS'[y < 0]}{abs(y):02}_00_{'EW'[x < 0]}{abs(x):03}_00_DEM"


def dem_path(x, y):
    return f"{DEM}{dem_name(x, y)}/{dem_name(x, y)}.tif"


def dem_corner(path):
    if found := re.search(r"COG_30_([NS])(\d\d)_00_([EW])(\d{3})_00_DEM\.tif$", path):
        return int(found[4]) * (-1) ** (found[3] == "W"), int(found[2]) * (-1) ** (found[1] == "S")
    return None


def dem_files(corners, heights=hills):
    """The list and the tiles, by their paths."""
    listed = "".join(f"{dem_name(*corner)}\r\n" for corner in corners).encode()
    return {f"{DEM}tileList.txt": listed} | {dem_path(*c): dem_tile(*c, heights) for c in corners}


@lru_cache(maxsize=32)
def dem_tile(x, y, heights=hills):
    """Its first pixel is centred on the whole degree, and its width depends on the latitude."""
    band = np.searchsorted([50, 60, 70, 80, 85], abs(y + 0.5))
    columns = [1200, 800, 600, 400, 240, 120][band]
    values = heights(x + np.arange(columns) / columns, y + 1 - np.arange(1200)[:, None] / 1200)
    transform = Affine(1 / columns, 0, x - 0.5 / columns, 0, -1 / 1200, y + 1 + 0.5 / 1200)
    return cog(values.astype("float32"), transform, 2, "average")


def cog(values, transform, overviews, resampling, driver="COG"):
    keys = {"overview_count": overviews, "resampling": resampling, "level": 1, "blocksize": 512}
    keys = keys if driver == "COG" else {}
    shape = *values.shape[::-1], 1
    with MemoryFile() as memory:
        with memory.open(
            driver, *shape, "EPSG:4326", transform, values.dtype, compress="deflate", **keys
        ) as file:
            file.write(values, 1)
        return memory.read()
