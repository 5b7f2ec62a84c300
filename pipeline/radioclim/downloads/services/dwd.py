"""The German weather service's rain, every 1, 5 or 10 minutes."""

import re
from datetime import UTC, datetime, timedelta
from functools import partial
from pathlib import Path

import pandas as pd

from radioclim.downloads.downloader import Fetched, Remote
from radioclim.downloads.services.service import Delivery, Order, Service, lines_in

_BASE = "https://opendata.dwd.de/climate_environment/CDC/observations_germany/climate/"
_FOLDERS = {1: "1_minute", 5: "5_minutes", 10: "10_minutes"}
_FIRST_YEAR = 1993
#: The folder `recent` has about this much, up to yesterday.
_RECENT = timedelta(days=500)
# Only names of these shapes are taken from a listing.
_DATA = re.compile(r'href="(\d+minutenwerte_nieder_(\d{5})_(?:(\d{8})_(\d{8})_hist|akt)\.zip)"')
_LIST = re.compile(r'href="(\w+_rr_Beschreibung_Stationen\.txt)"')
_ROW = (
    r"^\s*(?P<station>\d+)\s+\d{8}\s+\d{8}\s+(?P<elevation_m>-?\d+)\s+"
    r"(?P<latitude>\d+\.\d+)\s+(?P<longitude>-?\d+\.\d+)\s"
)


def _download(order: Order) -> Delivery:
    pages = _listings(order)
    lists = [url + name for url, page in pages.items() for name in _LIST.findall(page)]
    files = _files(pages, *order.span)
    if not lists or files.empty:
        return Delivery([], pd.DataFrame())
    remotes = [Remote((url,), 0.3, "^Stations_id") for url in lists]
    lines = pd.concat([lines_in(file) for file in order.fetch_all(remotes) if file])
    listed = lines.reset_index(drop=True).str.extract(_ROW).dropna()
    listed["station"] = listed["station"].str.zfill(5)
    near = order.near(listed)
    return order.gather(near[near["station"].isin(files["station"])], partial(_take, order, files))


def _listings(order: Order) -> dict[str, str]:
    """The pages of the folders that can hold the period, the newest first. Names have dates."""
    step = order.source.step_min or 1
    base = f"{_BASE}{_FOLDERS[step]}/precipitation/"
    years = [year for year in reversed(order.years) if year >= _FIRST_YEAR and step < 10]
    folders = ["recent/"] if order.span[1] > datetime.now(UTC) - _RECENT else []
    folders += ["historical/", *(f"historical/{year}/" for year in years)]
    remotes = [Remote((base + name,), 2, "(?i)<a |<html", is_optional=True) for name in folders]
    pages = zip(remotes, order.fetch_all(remotes), strict=True)
    return {remote.urls[0]: _text(file) for remote, file in pages if file}


def _text(file: Fetched) -> str:
    return file.path.read_text("latin-1")


def _files(pages: dict[str, str], start: datetime, end: datetime) -> pd.DataFrame:
    """`url` and `station` of those in the period. A recent one serves where the history ends."""
    rows = [(url + row[0], *row[1:]) for url, page in pages.items() for row in _DATA.findall(page)]
    files = pd.DataFrame(rows, columns=["url", "station", "first", "last"], dtype="str")
    first, last = f"{start:%Y%m%d}", f"{end:%Y%m%d}"
    history_ends = files.groupby("station")["last"].transform("max")
    is_recent = (files["first"] == "") & (history_ends < last)
    return files[
        is_recent | ((files["first"] <= last) & (files["last"] >= first))
    ].drop_duplicates()


def _take(order: Order, files: pd.DataFrame, stations: list[str]) -> dict[str, list[Path]]:
    own = files[files["station"].isin(stations)]
    remotes = [Remote((url,), 0.2 if "/historical/" in url else 2) for url in own["url"]]
    found: dict[str, list[Path]] = {}
    for station, file in zip(own["station"], order.fetch_all(remotes), strict=True):
        assert file
        found.setdefault(station, []).append(file.path)
    return found


SERVICE = Service(
    "dwd",
    "DWD",
    "Rain by the minute in Germany",
    "Rain by the minute: Deutscher Wetterdienst, Climate Data Center (CC BY 4.0), processed here.",
    _download,
    ("rain_mm",),
    ("rain_mm",),
    trial_box=(14.9, 51.1, 15, 51.2),
    margin_km=50,
    usual_years=1,
    # A year of one station is half a million rows.
    usual_max_stations=12,
)
