"""NOAA's hourly reports of the world, a file for each station and year."""

import re
from functools import partial
from itertools import product
from pathlib import Path

import pandas as pd
import pyarrow
import pyarrow.csv
import pyarrow.parquet

from radioclim.downloads.downloader import Fetched, Remote
from radioclim.downloads.errors import DownloadError
from radioclim.downloads.services.service import NOT_ENDORSED, Delivery, Order, Service

#: Amazon's copy is the steadier, but may lack the older years.
_BASES = (
    "https://noaa-ghcnh-pds.s3.amazonaws.com/hourly/",
    "https://www.ncei.noaa.gov/oa/global-historical-climatology-network/hourly/",
)
_LIST = Remote(tuple(f"{base}doc/ghcnh-station-list.csv" for base in _BASES), 2.2, "GHCN_ID")
#: Our column → a pattern of the file's. Each has further columns of codes.
_ELEMENTS = {
    "temperature_c": "temperature",
    "dew_point_c": "dew_point_temperature",
    "humidity_pct": "relative_humidity",
    "pressure_hpa": "station_level_pressure",
    "sea_level_pressure_hpa": "sea_level_pressure",
    "qnh_hpa": "altimeter",
    "visibility_km": "visibility",
    "cloud_base_m": "sky_cover(_layer)?(_baseht)?_1",
    "rain_mm": r"precipitation(_\d+_(hour|minute))?",
}
#: The reader knows the format by the last of these.
_KEYS = "station|station_id|date|year|month|day|hour|minute|temperature_quality_code"
_CODES = "(_(quality|measurement|source)_code)?"
#: The third letter of an ID is its network. These have rain gauges alone.
_GAUGE_NETWORKS = ("C", "1")


def _download(order: Order) -> Delivery:
    file = order.fetch(_LIST)
    listed = pd.read_csv(
        file.path, dtype=str, keep_default_na=False, encoding_errors="replace", on_bad_lines="skip"
    )
    names = {"ghcn_id": "station", "elevation": "elevation_m"}
    listed = listed.rename(columns=str.lower).rename(columns=names)
    is_useless = listed["name"].str.contains("BOGUS")
    if "rain_mm" not in order.variables:
        is_useless |= listed["station"].str.match(f"US[{''.join(_GAUGE_NETWORKS)}]")
    return order.gather(listed[~is_useless], partial(_take, order))


def _take(order: Order, stations: list[str]) -> dict[str, list[Path]]:
    wanted = list(product(stations, order.years))
    files: dict[str, list[Path]] = {}
    for (station, year), file in zip(wanted, order.fetch_all([*map(_remote, wanted)]), strict=True):
        if file is None:
            continue
        write = partial(_write_columns, file, station, order.variables)
        name = f"GHCNh_{station}_{year}.parquet"
        path = order.downloader.made(name, [file], order.variables, write)
        if path.stat().st_size:
            files.setdefault(station, []).append(path)
    return files


def _remote(wanted: tuple[str, int]) -> Remote:
    """Parquet is a tenth of the text's size."""
    station, year = wanted
    urls = tuple(
        f"{base}access/by-year/{year}/{kind}/GHCNh_{station}_{year}.{kind}"
        for kind, base in product(("parquet", "psv"), _BASES)
    )
    return Remote(urls, 2, "(?i)_quality_code|^PAR1", is_optional=True)


def _write_columns(file: Fetched, station: str, variables: list[str], path: Path) -> None:
    """Of its 300 columns, those of the variables. The file stays empty if they hold nothing."""
    values = "|".join(_ELEMENTS[name] for name in variables)
    try:
        table = _columns(file.path, f"{_KEYS}|({values}){_CODES}")
    except (pyarrow.ArrowException, OSError) as error:
        raise DownloadError(
            f"{file.entry.url} cannot be read ({error}). Delete {file.path}, and try again."
        ) from None
    table = table.replace("", None).rename(columns=lambda name: name.strip("\ufeff"))
    lead = table.columns[0]
    table = table[table[lead].astype("str") != lead]  # A last line may repeat the header.
    table = table[table.filter(regex=f"(?i)^({values})$").notna().any(axis=1)]
    path.touch()
    if len(table):
        table = table.drop(columns=table.filter(regex="(?i)^station(_id)?$").columns)
        marks = {"STATION": station} | (
            {} if "temperature_Quality_Code" in table else {"temperature_Quality_Code": None}
        )
        table.assign(**marks).to_parquet(path, index=False)


def _columns(path: Path, pattern: str) -> pd.DataFrame:
    def wanted(names: list[str]) -> list[str]:
        return [name for name in names if re.fullmatch(pattern, name, re.IGNORECASE)]

    if path.suffix == ".parquet":
        parquet = pyarrow.parquet.ParquetFile(path)
        return parquet.read(wanted(parquet.schema_arrow.names)).to_pandas(ignore_metadata=True)
    with path.open(encoding="utf-8-sig", errors="replace") as file:
        names = wanted(file.readline().strip().split("|"))
    return pyarrow.csv.read_csv(
        path,
        parse_options=pyarrow.csv.ParseOptions(
            delimiter="|", quote_char=False, invalid_row_handler=lambda row: "skip"
        ),
        convert_options=pyarrow.csv.ConvertOptions(
            include_columns=names, column_types=dict.fromkeys(names, pyarrow.string())
        ),
        read_options=pyarrow.csv.ReadOptions(use_threads=False),
    ).to_pandas()


SERVICE = Service(
    "ghcnh",
    "GHCN-hourly",
    "Reports every one to three hours, worldwide",
    f"Hourly reports: NOAA NCEI, GHCNh (CC0, doi:10.25921/jp3d-3v19). {NOT_ENDORSED}",
    _download,
    tuple(_ELEMENTS),
    # Its rain has gaps that nothing marks, and so is taken only on request.
    tuple(name for name in _ELEMENTS if name != "rain_mm"),
    trial_box=(14.2, 50.05, 14.3, 50.15),
    usual_years=3,
)
