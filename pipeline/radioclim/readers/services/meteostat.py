"""Meteostat's hourly and daily bulk files, and its station list as JSON."""

import re

import pandas as pd

from radioclim.readers.document import Document, Format, Parsed
from radioclim.readers.files.cells import read_ragged
from radioclim.readers.parsing.dates import from_parts, parse_times
from radioclim.readers.parsing.numbers import numbers
from radioclim.readers.services import common
from radioclim.readers.tables.timing import over_spans
from radioclim.workflow.source import Source

_HEADER = ("year", "month", "day")
_LEGACY = re.compile(r"\d{4}-\d\d-\d\d,\d\d?(,[-\d.]*){11}\n")
_LEGACY_NAMES = "date hour temp dwpt rhum prcp snow wdir wspd wpgt pres tsun coco"
_COLUMNS = {
    "temp": ("temperature_c", "c"),
    "dwpt": ("dew_point_c", "c"),
    "rhum": ("humidity_pct", "pct"),
    "pres": ("sea_level_pressure_hpa", "hpa"),
    "prcp": ("rain_mm", "mm"),
}
_FORECASTS = "mosmix|forecast"


def _read(document: Document, source: Source) -> Parsed:
    if _is_list(document):
        with common.json_of(document) as content:
            table = pd.json_normalize(content)
            position = (
                table[f"location.{name}"] for name in ("latitude", "longitude", "elevation")
            )
            return Parsed(stations=common.station_list(table["id"], *position))
    if is_legacy := _LEGACY.match(document.head):
        table = read_ragged(document.rows(), _LEGACY_NAMES.split(), 0, document.text.endswith("\n"))
        time = parse_times(table["date"]) + pd.to_timedelta(
            numbers(table["hour"]).clip(0, 24), unit="h"
        )
    else:
        table = common.table_under(document, *_HEADER)
        time = from_parts(table, *_HEADER, *table.columns.intersection(["hour"]))
    for name in table.columns.intersection(list(_COLUMNS)):
        table[name] = table[name].mask(
            common.cells(table, f"{name}_source").str.contains(_FORECASTS)
        )
    station = common.id_in_name(document, r"(?<![^\W_])[A-Z0-9]{5}(?![^\W_])", "10637.csv.gz")
    records, parsed = common.mapped(table, station, time, _COLUMNS)
    if (from_metar := common.cells(table, "pres_source") == "metar").any():
        records["qnh_hpa"] = records["sea_level_pressure_hpa"].where(from_metar)
        records["sea_level_pressure_hpa"] = records["sea_level_pressure_hpa"].mask(from_metar)
    if "hour" not in table:
        parsed.records = over_spans(records.drop(columns="time"), time, time + pd.Timedelta(days=1))
    elif "rain_mm" in records:
        records["rain_period_min"] = 60.0
    if is_legacy:
        parsed.warnings.append("this older layout does not mark the forecasts that fill its gaps.")
    return parsed


def _is_list(document: Document) -> bool:
    head = document.head.lstrip()
    return head[:1] in ("[", "{") and '"identifiers"' in head and '"location"' in head


def _recognises(document: Document) -> bool:
    is_current = any(
        common.has_columns(*_HEADER, name, f"{name}_source")(document) for name in _COLUMNS
    )
    return is_current or _is_list(document) or bool(_LEGACY.match(document.head))


FORMAT = Format("meteostat", "Observations: Meteostat and its data providers.", _recognises, _read)
