"""NOAA's archive of radiosonde ascents, a file for each station."""

import zipfile
from datetime import UTC, datetime
from functools import partial
from pathlib import Path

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

_NEW = "https://www.ncei.noaa.gov/data/integrated-global-radiosonde-archive/"
_OLD = "https://www.ncei.noaa.gov/pub/data/igra/"
_FOLDERS = f"{_NEW}access/", f"{_OLD}data/"
_LIST = Remote(
    (f"{_NEW}doc/igra2-station-list.txt", f"{_OLD}igra2-station-list.txt"), 0.3, NOAA_LINE
)
#: Without a period, a station gives its newest years, unless it closed longer ago than this.
_NEWEST_YEARS, _CLOSED_YEARS = 3, 15


def _download(order: Order) -> Delivery:
    this_year = datetime.now(UTC).year
    years = order.years if order.period else range(this_year - _CLOSED_YEARS, this_year + 1)
    near = order.near(
        fixed_columns(order.fetch(_LIST), NOAA_LIST | {"first": (72, 76), "last": (77, 81)})
    )
    first, last = (pd.to_numeric(near[end], errors="coerce") for end in ("first", "last"))
    # A list that was made last year cannot know of this one.
    is_open = (first < years.stop) & (last >= min(years.start, this_year - 1))
    return order.gather(near[is_open], partial(_take, order, years))


def _take(order: Order, years: range, stations: list[str]) -> dict[str, list[Path]]:
    files: dict[str, list[Path]] = {}
    most = len(years) if order.period else _NEWEST_YEARS
    remotes = [_remote(station, years) for station in stations]
    for station, file in zip(stations, order.fetch_all(remotes), strict=True):
        if file:
            write = partial(_write_ascents, file, years, most)
            path = order.downloader.made(f"{station}-data.txt", [file], (years, most), write)
            files |= {station: [path]} if path.stat().st_size else {}
    return files


def _remote(station: str, years: range) -> Remote:
    """A small file has the ascents since the start of this year or the last."""
    this_year = datetime.now(UTC).year
    starts = [year for year in (this_year, this_year - 1) if year <= years.start]
    names = [f"data-y2d/{station}-data-beg{year}.txt.zip" for year in starts]
    names.append(f"data-por/{station}-data.txt.zip")
    urls = tuple(folder + name for name in names for folder in _FOLDERS)
    return Remote(urls, 3 if starts else 50, is_optional=True)


def _write_ascents(file: Fetched, years: range, most: int, path: Path) -> None:
    """Those of the newest `most` among the years. Each begins with a line #ID YEAR."""
    kept: dict[int, bytearray] = {}
    lines = None
    with zipfile.ZipFile(file.path) as archive:
        for member in archive.namelist()[:1]:
            with archive.open(member) as text:
                for line in text:
                    if line.startswith(b"#"):
                        year = int(line[13:17]) if line[13:17].isdigit() else 0
                        lines = kept.setdefault(year, bytearray()) if year in years else None
                        if len(kept) > most:
                            del kept[min(kept)]
                    if lines is not None:
                        lines += line
    path.write_bytes(b"".join(kept.values()))


SERVICE = Service(
    "igra2",
    "IGRA 2",
    "Radiosonde ascents, worldwide",
    f"Soundings: NOAA NCEI, Integrated Global Radiosonde Archive 2. {NOT_ENDORSED}",
    _download,
    (),
    (),
    trial_box=(14.3, 49.9, 14.6, 50.1),
    margin_km=199,
)
