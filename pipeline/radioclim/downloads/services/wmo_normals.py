"""WMO's normals of 1991–2020, with those of 1961–1990 where a station has no newer ones."""

from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from radioclim.core.points import earth_xyz
from radioclim.core.records import POSITION
from radioclim.downloads.downloader import Fetched, Remote
from radioclim.downloads.services.service import Delivery, Order, Service, lines_in, spread
from radioclim.readers.services import wmo_normals as layout
from radioclim_models import humidity

NEW, OLD = "1991–2020", "1961–1990"

_VERSION = "archive/arc0216/0253808/6.6/data/0-data/data-composite-primary-parameters/"
_NEW_BASES = (
    f"https://www.ncei.noaa.gov/data/oceans/{_VERSION}",
    f"https://www.nodc.noaa.gov/{_VERSION}",
)
_OLD_BASE = "https://www.ncei.noaa.gov/pub/data/normals/WMO/1961-1990/"
_ELEMENTS = ("PRCP", "TAVG", "TMAX", "TMIN", "MNVP", "MSLP")
_VARIABLES = (
    "rain_mm",
    "temperature_c",
    "vapour_pressure_hpa",
    "sea_level_pressure_hpa",
    "pressure_hpa",
)
#: An old station is a new one if it lies this close, or further off with the same number. Either
#: way their heights must agree.
_SAME_KM, _SAME_NUMBER_KM, _SAME_M = 5, 40, 100


def _remotes() -> list[Remote]:
    """The case of the old files' names is not documented."""
    new = [
        Remote(tuple(f"{base}wmo_normals_9120_{e}.csv" for base in _NEW_BASES), 1.2, "Elem, *Rgn,")
        for e in _ELEMENTS
    ]
    old = [
        Remote(
            tuple(
                _OLD_BASE + path for path in (f"DATA/{n}", f"DATA/{n.lower()}", f"data/{n.lower()}")
            ),
            size_mb,
            r"^\d[A-Z]{2}[\d ]{5}",
        )
        for n, size_mb in (("ALLNORMS.DAT", 17), ("STNMETA.DAT", 1))
    ]
    return new + old


def _download(order: Order) -> Delivery:
    files = [file for file in order.fetch_all(_remotes()) if file]
    world = order.downloader.made("world.parquet", files, (), partial(_write_world, files))
    table = pd.read_parquet(world).dropna(subset=order.variables, how="all")
    stations = order.near(table.drop_duplicates("station")).set_index("station")
    if most := order.source.max_stations:
        stations = stations.loc[spread(stations, stations[:0], most)]
    table = table[table["station"].isin(stations.index)]
    table = table[["station", *POSITION, "month", *order.variables]].dropna(axis=1, how="all")
    text = table.to_csv(index=False, lineterminator="\n")
    path = order.downloader.made("wmo_normals.csv", [], text, lambda p: p.write_text(text, "utf-8"))
    counts = stations["years"].value_counts().sort_index(ascending=False)
    detail = " and ".join(f"{count:,} of {years}" for years, count in counts.items())
    return Delivery([path] if len(table) else [], stations[list(POSITION)].reset_index(), detail)


def _write_world(files: list[Fetched], path: Path) -> None:
    *new_files, old_values, old_list = files
    tables = [layout.new_normals(_cells(file)) for file in new_files]
    new = pd.concat(tables).dropna(subset="latitude")
    new_stations = _one_a_place(new.drop_duplicates("key"))
    old_stations = layout.old_stations(lines_in(old_list)).dropna(subset="latitude")
    old_stations["site"] = _sites(old_stations, new_stations).fillna(old_stations["key"])
    stations = pd.concat([new_stations.assign(years=NEW), old_stations.assign(years=OLD)])
    periods = [
        _whole(new, new_stations),
        _whole(layout.old_normals(lines_in(old_values)), old_stations),
    ]
    table = _newest(*periods).reindex(columns=_VARIABLES).round(2).reset_index()
    sites = stations.drop_duplicates("site").set_index("site")
    table = table.join(sites[[*POSITION, "years"]].assign(station=_names(sites)), "site")
    table.drop(columns="site").sort_values(["station", "month"]).to_parquet(path, index=False)


def _cells(file: Fetched) -> pd.DataFrame:
    return pd.read_csv(
        file.path, dtype=str, encoding_errors="replace", index_col=False, on_bad_lines="skip"
    )


def _xyz(stations: pd.DataFrame) -> np.ndarray:
    return earth_xyz(stations["longitude"].to_numpy(), stations["latitude"].to_numpy())


def _one_a_place(stations: pd.DataFrame) -> pd.DataFrame:
    """A station may be spelt in one way in the file of rain, and in another in that of warmth."""
    places = [stations[name] for name in POSITION]
    return stations.assign(site=stations["key"].groupby(places, dropna=False).transform("first"))


def _sites(old: pd.DataFrame, new: pd.DataFrame) -> pd.Series:
    """For each old station, the new one that it is, if any."""
    km, rows = KDTree(_xyz(new)).query(_xyz(old), k=[1, 2, 3, 4, 5][: len(new)])
    numbers, heights = (new[name].to_numpy(float)[rows] for name in ("wmo_id", "elevation_m"))
    is_numbered = (numbers == old[["wmo_id"]].to_numpy(float)) & (km < _SAME_NUMBER_KM)
    is_level = ~(np.abs(heights - old[["elevation_m"]].to_numpy(float)) > _SAME_M)
    score = (2 * is_numbered + (km < _SAME_KM)) * is_level
    best = rows[np.arange(len(old)), score.argmax(axis=1)]
    return pd.Series(new["site"].to_numpy()[best], old.index).where(score.any(axis=1))


def _whole(normals: pd.DataFrame, stations: pd.DataFrame) -> pd.DataFrame:
    """By site and month, in `_VARIABLES`. But for rain, a variable needs all twelve months."""
    normals = normals.assign(site=normals["key"].map(stations.set_index("key")["site"]))
    is_whole = normals[layout.MONTHS].notna().all(axis=1)
    normals = normals[normals["site"].notna() & (is_whole | (normals["variable"] == "rain_mm"))]
    others = ["highest_c", "lowest_c", "dew_point_c", "humidity_pct"]
    table = layout.by_month(normals, "site").reindex(columns=[*_VARIABLES, *others])
    t = table["temperature_c"].fillna((table["highest_c"] + table["lowest_c"]) / 2)
    vapour = (
        table["vapour_pressure_hpa"]
        .fillna(pd.Series(humidity.saturation_p453(table["dew_point_c"].to_numpy()), table.index))
        .fillna(table["humidity_pct"] / 100 * humidity.saturation_p453(t.to_numpy()))
    )
    return table.assign(temperature_c=t, vapour_pressure_hpa=vapour)[list(_VARIABLES)]


def _newest(new: pd.DataFrame, old: pd.DataFrame) -> pd.DataFrame:
    """Each variable of a site comes from one period: the newer, unless it has fewer months."""
    new, old = new.align(old)
    months = [table.groupby("site").transform("count") for table in (new, old)]
    table = new.where(months[0] >= months[1], old)
    has_newer_pressure = months[0]["sea_level_pressure_hpa"] > 0
    return table.assign(pressure_hpa=table["pressure_hpa"].mask(has_newer_pressure))


def _names(sites: pd.DataFrame) -> pd.Series:
    """Such as "Vilnius 26730", and with a count where that is not enough."""
    number = sites["wmo_id"].map("{:05.0f}".format).where(sites["wmo_id"].notna(), "")
    names = (sites["name"].fillna("") + " " + number).str.strip().replace("", "Unnamed")
    repeat = names.groupby(names.str.casefold()).cumcount()
    return names.where(repeat == 0, names + " (" + (repeat + 1).astype("str") + ")")


SERVICE = Service(
    "wmo_normals",
    "WMO normals",
    "Monthly means over thirty years, worldwide",
    layout.CREDIT,
    _download,
    _VARIABLES,
    _VARIABLES,
    trial_box=(14, 49.8, 14.8, 50.3),
    margin_km=199,
)
