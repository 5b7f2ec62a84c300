"""api.meteo.lt: a station's day as JSON, its station list, and the same fields as CSV."""

import pandas as pd

from radioclim.readers.document import Document, Format, NotRecordsError, Parsed
from radioclim.readers.parsing.dates import parse_times
from radioclim.readers.services.common import (
    has_columns,
    json_of,
    mapped,
    station_list,
    table_under,
)
from radioclim.workflow.source import Source

_HEADER = ("obs_time_utc", "station_code")
_COLUMNS = {
    "air_temperature": ("temperature_c", "c"),
    "relative_humidity": ("humidity_pct", "pct"),
    "sea_level_pressure": ("sea_level_pressure_hpa", "hpa"),
    "precipitation": ("rain_mm", "mm"),
}
_JSON_NAMES = {
    "observationTimeUtc": "obs_time_utc",
    "airTemperature": "air_temperature",
    "relativeHumidity": "relative_humidity",
    "seaLevelPressure": "sea_level_pressure",
}


def _is_json(document: Document) -> bool:
    head = document.head.lstrip()
    return head[:1] in ("{", "[") and '"code"' in head and '"coordinates"' in head


def _read(document: Document, source: Source) -> Parsed:
    if not _is_json(document):
        return _observations(table_under(document, *_HEADER, numeric=_COLUMNS))
    with json_of(document) as content:
        if isinstance(content, list) or "observations" not in content:
            return Parsed(stations=_stations(content if isinstance(content, list) else [content]))
        if not content["observations"]:
            raise NotRecordsError("has no observations. Ask for another day.")
        table = pd.DataFrame(content["observations"]).rename(columns=_JSON_NAMES)
        parsed = _observations(table.assign(station_code=content["station"]["code"]))
        parsed.stations = _stations([content["station"]])
        return parsed


def _observations(table: pd.DataFrame) -> Parsed:
    time = parse_times(table["obs_time_utc"])
    records, parsed = mapped(table, table["station_code"], time, _COLUMNS)
    if "rain_mm" in records:
        records["rain_period_min"] = 60.0
    return parsed


def _stations(entries: list[dict]) -> pd.DataFrame:
    table = pd.json_normalize(entries)
    return station_list(
        table["code"], table["coordinates.latitude"], table["coordinates.longitude"]
    )


FORMAT = Format(
    "meteo_lt",
    "Observations: Lithuanian Hydrometeorological Service (CC BY-SA 4.0).",
    lambda document: _is_json(document) or has_columns(*_HEADER)(document),
    _read,
)
