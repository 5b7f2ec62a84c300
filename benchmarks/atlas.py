"""The atlas against a stand-in for the services: its time, its accuracy, and every country.

With --full, every built-in country is built at a coarse resolution too.
"""

import json
import logging
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from unittest import mock

import numpy as np
import pandas as pd
import pyarrow.parquet
import rasterio
import shapely
from pyproj import Transformer

import measure
import radioclim
import services
from measure import heading, show
from radioclim import itu
from radioclim.core.points import earth_xyz, nearest_km
from radioclim.gridding import countries
from radioclim.gridding.region import find_region
from radioclim.readers.services import wmo_normals
from radioclim_models import rain_rate, refractivity

#: Each with its cell, for the test of accuracy.
WITHHELD = {"Czechia": 2000, "Brazil": 20_000, "India": 10_000}
#: A withheld station takes along any other within this distance, such as its own older normals.
_TWIN_KM = 6


@contextmanager
def _served(folder: Path, **keys: object) -> Iterator[services.Mirror]:
    with services.stand_in(**keys) as mirror:
        names = {"RADIOCLIM_MIRROR": mirror.url, "RADIOCLIM_CACHE": str(folder / "cache")}
        with mock.patch.dict(os.environ, names | {"no_proxy": "127.0.0.1"}):
            yield mirror


def _times(folder: Path) -> None:
    heading("Atlas", "Cache", "Time", "CPU", "Memory", "Downloaded", "Budget")
    with _served(folder) as mirror:
        for name, budget in (("Czechia", "60 s, 2 GB"), ("Brazil", "180 s")):
            mirror.requests.clear()
            radioclim.atlas(name, folder / "cold" / name, frequency_ghz=38, write="tif")
            show(name, "empty", "", "", "", f"{mirror.sent / 1e6:.0f} MB", "")
            for cache in ("warm", "warm, nothing changed"):
                mirror.requests.clear()
                run = measure.radioclim("atlas", name, "--out", folder / name)
                seconds = f"{run.seconds:.0f} s", f"{run.seconds * run.cores:.0f} s"
                show(name, cache, *seconds, f"{run.peak_gb:.2f} GB", f"{mirror.sent} bytes", budget)


def _truth(name: str) -> pd.DataFrame:
    """What each station's own normals give, for those inside the country."""
    records = radioclim.check(radioclim.download("wmo_normals", name))[0]
    stations = records.groupby("station", observed=True)[["longitude", "latitude"]].first()
    x, y = stations.to_numpy().T
    mm, t, e = (
        records.pivot_table(column, "station", "month", observed=True)
        .reindex(stations.index)
        .to_numpy()
        for column in ("rain_mm", "temperature_c", "vapour_pressure_hpa")
    )
    any_t = np.where(np.isnan(t), itu.monthly_temperature_c(x, y), t)
    return stations.assign(
        rain_rate=rain_rate.p837(mm, any_t, 0.01),
        wet_refractivity=refractivity.wet_p453(t, e).mean(axis=1),
        itu_rain_rate=itu.rain_rate(x, y),
        itu_wet_refractivity=itu.air.wet_refractivity(x, y, None),
    )[find_region(name, None).distance_km(x, y) == 0]


def _without(files: dict[str, bytes], stations: pd.DataFrame) -> dict[str, bytes]:
    """The services' files, less these stations."""

    def is_far(table: pd.DataFrame) -> np.ndarray:
        places = (
            earth_xyz(t["longitude"].fillna(0), t["latitude"].fillna(0)) for t in (table, stations)
        )
        return nearest_km(*places) > _TWIN_KM

    kept = {}
    for path, body in files.items():
        lines = pd.Series(body.decode().splitlines(keepends=True), dtype="str")
        if path.endswith(".csv"):
            places = lines.str.split(",", expand=True)[[4, 5]].apply(pd.to_numeric, errors="coerce")
            places = places.set_axis(["latitude", "longitude"], axis=1)
        else:
            places = wmo_normals.old_stations(lines).reindex(lines.index)
        kept[path] = "".join(lines[is_far(places)]).encode()
    return kept


def _at(path: Path, stations: pd.DataFrame) -> np.ndarray:
    with rasterio.open(path) as file:
        to_map = Transformer.from_crs(4326, file.crs, always_xy=True)
        places = zip(*to_map.transform(stations["longitude"], stations["latitude"]), strict=True)
        return np.array([value[0] for value in file.sample(places)])


def withheld(folder: Path, cells_m: dict[str, int]) -> None:
    """The atlas's own GeoTIFFs, read where a fifth of the stations is missing from the mirror."""
    heading("Country", "Map", "Stations", "RMSE of the atlas", "RMSE of ITU's map")
    with _served(folder, hourly_step=None) as mirror:
        elements = ("PRCP", "TAVG", "TMAX", "TMIN", "MNVP", "MSLP")
        paths = [f"{services.NEW}wmo_normals_9120_{element}.csv" for element in elements]
        files = {path: mirror.body(path) for path in [*paths, f"{services.OLD}STNMETA.DAT"]}
        truths = {name: _truth(name) for name in cells_m}
        for fifth in range(5):
            hidden = {name: truth.iloc[fifth::5] for name, truth in truths.items()}
            mirror.files |= _without(files, pd.concat(hidden.values()))
            for name, stations in hidden.items():
                keys = {"resolution_m": cells_m[name], "elevation": "built-in", "frequency_ghz": 38}
                out = radioclim.atlas(
                    name, folder / name, services="wmo_normals", write="tif", **keys
                ).folder
                for map_ in ("rain_rate", "wet_refractivity"):
                    truths[name].loc[stations.index, f"our_{map_}"] = _at(
                        out / f"{map_}.tif", stations
                    )
    for name, truth in truths.items():
        for map_ in ("rain_rate", "wet_refractivity"):
            own = truth[[map_, f"our_{map_}", f"itu_{map_}"]].dropna()
            errors = (own.iloc[:, 1:].sub(own[map_], axis=0) ** 2).mean() ** 0.5
            show(name, map_, len(own), *(f"{error:.2f}" for error in errors))


def _holes(folder: Path, name: str) -> int:
    """Cells of the country that lack a value in any map."""
    manifest = json.loads((folder / "manifest.json").read_text("utf-8"))
    size = manifest["grid"]["resolution"]
    grid = radioclim.make_grid(name, parts="nearby", resolution_m=size)
    inside, holes = shapely.contains_xy(grid.border, *np.meshgrid(grid.x, grid.y)), 0
    for map_ in manifest["maps"]:
        with rasterio.open(folder / f"{map_}.tif") as file:
            holes += np.count_nonzero(~np.isfinite(file.read(1)[inside]))
    return holes


def every_country(folder: Path, pattern: str = "") -> None:
    """With some 1,000 cells each. Only the small ones get the downloaded terrain."""
    heading("Country", "Rain stations", "Air stations", "Holes", "Warnings")
    names = pyarrow.parquet.read_table(countries.OUTLINES, columns=["name"])["name"].to_pylist()
    with _served(folder, hourly_step=None, tile_rows=30):
        for name in filter(re.compile(pattern).search, names):
            outline = find_region(name, None, None, "nearby").outline
            side_deg = max(outline.area / 1000, outline.envelope.area / 90_000) ** 0.5
            cell_m = float(f"{111_000 * side_deg:.1g}")
            terrain = "copernicus" if outline.envelope.area < 10 else "built-in"
            keys = {"resolution_m": cell_m, "elevation": terrain, "frequency_ghz": 38}
            try:
                built = radioclim.atlas(
                    name, folder / name, services="wmo_normals", write="tif", **keys
                )
            except Exception as error:
                show(name, "", "", "FAILED", repr(error))
                continue
            maps = built.manifest["maps"]
            warnings = built.manifest["warnings"] + [
                w for one in maps.values() for w in one["warnings"]
            ]
            counts = (maps[key]["stations"] for key in ("rain_rate", "wet_refractivity"))
            show(name, *counts, _holes(built.folder, name), len(set(warnings)))


def run(folder: Path, full: bool) -> None:
    if measure.outside() is None:
        print("\nThe atlas needs the services' files: set RADIOCLIM_SHARED.")
        return
    logging.getLogger("radioclim").addHandler(logging.NullHandler())
    _times(folder / "times")
    withheld(folder / "withheld", WITHHELD)
    if full:
        every_country(folder / "countries")
