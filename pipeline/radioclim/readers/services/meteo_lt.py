"""api.meteo.lt: a station's day as JSON, its station list, and the same fields as CSV."""

import pandas as pd

from radioclim.readers.document import Document, Format, NotRecordsError, Parsed
from radioclim.readers.parsing.dates import parse_times
from radioclim.readers.services import common
from radioclim.readers.services.common import Download, has_columns
from radioclim.workflow.source import Source

_HEADER = ("obs_time_utc", "station_code")
_CSV = {
    "air_temperature": ("temperature_c", "c"),
    "relative_humidity": ("humidity_pct", "pct"),
    "sea_level_pressure": ("sea_level_pressure_hpa", "hpa"),
    "precipitation": ("rain_mm", "mm"),
}
#: JSON has the same words in camel case.
_COLUMNS = _CSV | {name.replace("_", ""): ours for name, ours in _CSV.items()}
_POSITION = ("coordinates.latitude", "coordinates.longitude")


def _is_json(document: Document) -> bool:
    head = document.head.lstrip()
    return head[:1] in ("{", "[") and '"code"' in head and '"coordinates"' in head


def _read(document: Document, source: Source) -> Parsed:
    if not _is_json(document):
        table = document.table(common.header_row(document, *_HEADER) or 0, numeric=_CSV)
        csv = Download(table, source)
        return _observations(csv, csv.text("station_code", "station"), "obs_time_utc")
    with common.json_of(document) as content:
        if isinstance(content, list) or "observations" not in content:
            return _stations(content, source)
        if not content["observations"]:
            raise NotRecordsError("has no observations. Ask for another day.")
        day = Download(common.as_text(pd.DataFrame(content["observations"])), source)
        parsed = _observations(day, str(content["station"]["code"]), "observationtimeutc")
        parsed.stations = _stations(content["station"], source).stations
        return parsed


def _observations(download: Download, station: pd.Series | str, stamp: str) -> Parsed:
    records = download.begin(station, parse_times(download.text(stamp, "time")))
    download.measure(records, _COLUMNS)
    if "rain_mm" in records:
        records["rain_period_min"] = 60.0
    download.leave("(feels|wind|cloud|condition|snow).*")
    return download.parsed


def _stations(entries: dict | list[dict], source: Source) -> Parsed:
    listed = Download(common.as_text(pd.json_normalize(entries)), source)
    return common.read_list(listed, listed.text("code", "station"), *_POSITION)


FORMAT = Format(
    "meteo_lt",
    "Observations: Lithuanian Hydrometeorological Service (CC BY-SA 4.0).",
    lambda document: _is_json(document) or has_columns(document, *_HEADER),
    _read,
    common.MEASURE_KEYS,
)
