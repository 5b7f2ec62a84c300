"""A stand-in for the download services, on loopback.

The normals and the lists are the real files, from RADIOCLIM_SHARED. The terrain's tiles are cut
from the built-in terrain, at the size of the real ones' coarsest overview. The hourly reports are
made up round ITU's climate, and every other listed station has them.
"""

import lzma
import re
import sys
import zlib
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
from affine import Affine

sys.path.append(str(Path(__file__).parents[1] / "tests"))

from made_up_services import HOURLY, NEW, OLD, hourly_reports
from made_up_tiles import cog, dem_corner
from measure import outside
from mirror import Mirror
from radioclim import itu
from radioclim.gridding.projections import DEGREES
from radioclim.gridding.rasters import built_in_terrain
from radioclim.itu import air

__all__ = ["NEW", "OLD", "Mirror", "stand_in"]


def stand_in(*, hourly_step: str | None = "h", tile_rows: int = 300) -> Mirror:
    mirror = Mirror(_real, lambda path: _tile(path, tile_rows))
    if hourly_step:
        mirror.makers.append(lambda path: _reports(path, hourly_step))
    for name in ("ALLNORMS.DAT", "STNMETA.DAT"):
        packed = outside() / "normals-1961-1990" / f"{name.lower()}.utf8.xz"
        mirror.files[OLD + name] = lzma.decompress(packed.read_bytes())
    return mirror


def _real(path: str) -> bytes | None:
    file = outside() / "services" / path
    return file.read_bytes() if file.is_file() else None


def _tile(path: str, rows: int) -> bytes | None:
    if (corner := dem_corner(path)) is None:
        return None
    transform = Affine(
        1 / rows, 0, corner[0] - 0.5 / 1200, 0, -1 / rows, corner[1] + 1 + 0.5 / 1200
    )
    x, y = transform @ tuple(np.mgrid[:rows, :rows][::-1].reshape(2, -1) + 0.5)
    heights = built_in_terrain().sample(x, np.clip(y, -90, 90), DEGREES).reshape(rows, rows)
    return cog(heights, transform, 0, "", "GTiff")


@cache
def _listed() -> pd.DataFrame:
    return pd.read_csv(outside() / "services" / HOURLY / "doc/ghcnh-station-list.csv", index_col=0)


def _reports(path: str, step: str) -> bytes | None:
    found = re.search(r"amazonaws.*GHCNh_(.{11})_(\d{4})\.parquet$", path)
    if not found or zlib.crc32(found[1].encode()) % 2:
        return None
    x, y, z = _listed().loc[[found[1]], ["LONGITUDE", "LATITUDE", "ELEVATION"]].to_numpy().T
    z = np.where((z > -450) & (z < 6000), z, built_in_terrain().sample(x, y, DEGREES))
    mean_c = (itu.temperature_c(x, y) - air.cooling(x, y, z))[0]
    dew_c = min(air.dew_point_c(x, y, z)[0], mean_c - 2)
    foggy = 0.05 * np.exp((dew_c - mean_c + 2) / 4)
    return hourly_reports(
        found[1], int(found[2]), mean_c, dew_c, y[0] / 8, foggy, step
    ).to_parquet()
