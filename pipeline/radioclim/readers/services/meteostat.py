"""Meteostat's hourly, daily and monthly bulk files, and its station list as SQLite or JSON."""

import re
import sqlite3
from contextlib import closing

import pandas as pd

from radioclim.core.errors import InputError
from radioclim.readers.document import Document, Format, Parsed
from radioclim.readers.files.cells import read_ragged
from radioclim.readers.parsing.dates import from_parts, parse_times
from radioclim.readers.parsing.numbers import numbers
from radioclim.readers.services import common
from radioclim.readers.services.common import Download, has_columns
from radioclim.readers.tables.timing import over_spans
from radioclim.workflow.source import Source

_HEADER = ("year", "month")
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
_PLACE = ("latitude", "longitude", "elevation")


def _read(document: Document, source: Source) -> Parsed:
    if _is_database(document) or _is_json(document):
        listed = Download(common.as_text(_listed(document)), source)
        return common.read_list(listed, listed.text("id", "station"), *_PLACE)
    if _LEGACY.match(document.head):
        table = read_ragged(document.rows(), _LEGACY_NAMES.split(), 0, document.text.endswith("\n"))
        bulk = Download(table, source)
        hours = numbers(bulk.text("hour", "hour")).clip(0, 24)
        time = parse_times(bulk.text("date", "date")) + pd.to_timedelta(hours, unit="h")
        bulk.parsed.warnings.append(
            "this older layout does not mark the forecasts that fill its gaps."
        )
    else:
        bulk = Download.under(document, source, *_HEADER)
        names = [name for name in (*_HEADER, "day", "hour") if name in bulk]
        parts = pd.DataFrame({name: bulk.text(name, name) for name in names})
        parts = parts if "day" in bulk else parts[list(_HEADER)].assign(day=1)
        time = from_parts(parts, *parts)
    station = common.id_in_name(document, r"(?<![^\W_])[A-Z0-9]{5}(?![^\W_])", "10637.csv.gz")
    records = bulk.begin(station, time)
    _add_measured(records, bulk)
    if "hour" not in bulk:
        start = time[records.index]
        end = start + (pd.Timedelta(days=1) if "day" in bulk else pd.offsets.MonthBegin())
        bulk.parsed.records = over_spans(records.drop(columns="time"), start, end)
    elif "rain_mm" in records:
        records["rain_period_min"] = 60.0
    bulk.leave(r"(tmin|tmax|t[nx]mn|t[nx]mx|snow|snwd|wdir|wspd|wpgt|tsun|cldc|coco)(_source)?")
    return bulk.parsed


def _add_measured(records: pd.DataFrame, bulk: Download) -> None:
    """Forecasts fill the gaps, and are left out."""
    for ours, name in bulk.measure(records, _COLUMNS).items():
        origin = bulk.text(f"{name}_source", ours)
        if (is_forecast := origin.str.contains(_FORECASTS)).any():
            bulk.parsed.notes.append(
                f"Left out the forecasts in `{name}`: {is_forecast.sum():,} rows."
            )
        records[ours] = records[ours].mask(is_forecast)
        if ours == "sea_level_pressure_hpa" and (from_metar := origin == "metar").any():
            records["qnh_hpa"] = records[ours].where(from_metar)
            records[ours] = records[ours].mask(from_metar)


def _listed(document: Document) -> pd.DataFrame:
    if _is_json(document):
        with common.json_of(document) as content:
            return pd.json_normalize(content).rename(columns=lambda n: n.removeprefix("location."))
    try:
        with closing(sqlite3.connect(":memory:")) as database:
            database.deserialize(document.data)
            rows = database.execute(f"SELECT id, {', '.join(_PLACE)} FROM stations").fetchall()
    except (sqlite3.Error, MemoryError) as error:
        raise InputError(
            f"is not Meteostat's whole station list ({error}). Download it again."
        ) from None
    return pd.DataFrame(rows, columns=["id", *_PLACE])


def _is_database(document: Document) -> bool:
    return document.signature.startswith(b"SQLite") and document.name.endswith(".db")


def _is_json(document: Document) -> bool:
    head = document.head.lstrip()
    return head[:1] in ("[", "{") and '"identifiers"' in head and '"location"' in head


def _recognises(document: Document) -> bool:
    is_current = any(has_columns(document, *_HEADER, name, f"{name}_source") for name in _COLUMNS)
    is_list = _is_database(document) or _is_json(document)
    return is_current or is_list or bool(_LEGACY.match(document.head))


_CREDIT = "Observations: Meteostat and its data providers."
FORMAT = Format("meteostat", _CREDIT, _recognises, _read, common.MEASURE_KEYS)
