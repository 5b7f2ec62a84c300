"""NOAA's daily records of the world, a file for each station."""

import gzip
import re
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from radioclim.downloads.downloader import Fetched, Remote
from radioclim.downloads.services.service import (
    NOAA_LINE,
    NOAA_LIST,
    NOT_ENDORSED,
    Delivery,
    Order,
    Service,
    fixed_columns,
)

_AMAZON = "https://noaa-ghcn-pds.s3.amazonaws.com/"
_NCEI = "https://www.ncei.noaa.gov/pub/data/ghcn/daily/"
_LIST, _INVENTORY = (
    Remote((_AMAZON + name, _NCEI + name), size_mb, NOAA_LINE)
    for name, size_mb in (("ghcnd-stations.txt", 10), ("ghcnd-inventory.txt", 33))
)
_SPANS = {"station": (0, 11), "element": (31, 35), "first": (36, 40), "last": (41, 45)}
_ELEMENTS = {"rain_mm": ["PRCP", "MDPR", "DAPR"], "temperature_c": ["TAVG", "TMAX", "TMIN"]}
#: A station's record must span this many of the period's years, or half of them.
_FEWEST_YEARS = 5


def _download(order: Order) -> Delivery:
    elements = [element for name in order.variables for element in _ELEMENTS[name]]
    listed = fixed_columns(order.fetch(_LIST), NOAA_LIST)
    spans = fixed_columns(order.fetch(_INVENTORY), _SPANS)
    spans = spans[spans["element"].isin(elements)]
    first, last = (pd.to_numeric(spans[end], errors="coerce") for end in ("first", "last"))
    years = np.minimum(last + 1, order.years.stop) - np.maximum(first, order.years.start)
    is_open = listed["station"].isin(
        spans["station"][years >= min(_FEWEST_YEARS, len(order.years) / 2)]
    )
    # These stand for an unknown height too.
    listed["elevation_m"] = listed["elevation_m"].mask(
        (listed["elevation_m"] == "-100.0")
        | ((listed["elevation_m"] == "0.0") & listed["station"].str.startswith("BR"))
    )
    near = order.near(listed)
    return order.gather(near[is_open[near.index]], partial(_take, order, elements))


def _take(order: Order, elements: list[str], stations: list[str]) -> dict[str, list[Path]]:
    files: dict[str, list[Path]] = {}
    for station, file in zip(stations, order.fetch_all([*map(_remote, stations)]), strict=True):
        if file:
            name = station + (".dly" if file.path.suffix == ".dly" else ".csv")
            write = partial(_write_lines, file, elements, order.years)
            path = order.downloader.made(name, [file], (elements, order.years), write)
            files |= {station: [path]} if path.stat().st_size else {}
    return files


def _remote(station: str) -> Remote:
    urls = (
        f"{_AMAZON}csv.gz/by_station/{station}.csv.gz",
        f"{_AMAZON}csv/by_station/{station}.csv",
        f"{_NCEI}all/{station}.dly",
    )
    return Remote(urls, 0.3, is_optional=True)


def _write_lines(file: Fetched, elements: list[str], years: range, path: Path) -> None:
    """Those of the elements and years, from the CSV or from the fixed columns."""
    content = file.path.read_bytes()
    content = gzip.decompress(content) if content.startswith(b"\x1f\x8b") else content
    line = rf"(?m)^[\w-]{{11}},?(\d{{4}})\d\d(?:\d\d,)?(?:{'|'.join(elements)}).*"
    found = re.finditer(line.encode(), content)
    path.write_bytes(b"".join(one[0] + b"\n" for one in found if int(one[1]) in years))


SERVICE = Service(
    "ghcn_daily",
    "GHCN-Daily",
    "Daily rain and temperature, worldwide",
    f"Daily records: NOAA NCEI, GHCN-Daily (CC0). {NOT_ENDORSED}",
    _download,
    tuple(_ELEMENTS),
    ("rain_mm",),
    trial_box=(14.2, 49.9, 14.6, 50.2),
    usual_years=30,
)
