"""The Czech Hydrometeorological Institute: open data as CSV or JSON, and the older export."""

import re

import pandas as pd

from radioclim.core.errors import InputError
from radioclim.core.records import FLAG_PREFIX
from radioclim.readers.document import Document, Format, NotRecordsError, Parsed
from radioclim.readers.files.cells import read_ragged
from radioclim.readers.parsing.dates import from_parts, parse_times
from radioclim.readers.parsing.numbers import numbers
from radioclim.readers.services import common
from radioclim.workflow.source import Source

_RECORDS, _STATIONS = ("STATION", "ELEMENT", "DT"), ("WSI", "GEOGR1", "GEOGR2")
# Visibility and cloud base come in codes whose tables are not confirmed, and are not read.
_ELEMENTS = {
    "T": ("temperature_c", "c"),
    "TD": ("dew_point_c", "c"),
    "H": ("humidity_pct", "pct"),
    "P": ("pressure_hpa", "hpa"),
} | dict.fromkeys(("SRA", "SRA1H", "SRA10M"), ("rain_mm", "mm"))
_RAIN_MINUTES = {"SRA": 1440.0, "SRA1H": 60.0, "SRA10M": 10.0}
_DAY = pd.Timedelta(days=1)


def _read(document: Document, source: Source) -> Parsed:
    if document.head.startswith("#OPEN_EXPORT"):
        return _old_export(document)
    if _is_json(document):
        with common.json_of(document) as content:
            data = content["data"]["data"]
            table = pd.DataFrame(data["values"], columns=data["header"].lower().split(","))
    else:
        is_list = common.has_columns(*_STATIONS)(document)
        table = common.table_under(document, *(_STATIONS if is_list else _RECORDS))
    if {"wsi", "geogr1", "geogr2"} <= set(table):
        table = table.sort_values("end_date") if "end_date" in table else table
        position = table["geogr2"], table["geogr1"], common.cells(table, "elevation")
        lists = [
            common.station_list(table[key], *position) for key in ("wsi", "gh_id") if key in table
        ]
        return Parsed(stations=pd.concat(lists))
    table = table.rename(columns={"val": "value"})
    if not {"station", "element", "dt", "value"} <= set(table):
        raise NotRecordsError("is a legend and holds no records. Give the data files.")
    return _elements(table.assign(dt=parse_times(table["dt"])))


def _elements(table: pd.DataFrame) -> Parsed:
    kind = common.cells(table, "timefunc")
    if (kind == "AVG").any():  # The three fixed hours are by day only, and would bias a mean.
        has_mean = table["element"].isin(table["element"][kind == "AVG"])
        table = table[~has_mean | (kind == "AVG")]
    parts, units = [], dict[str, str]()
    for element, rows in table.groupby(table["element"].astype("str").str.upper()):
        if element not in _ELEMENTS:
            continue
        # A day's rain is stamped at its start.
        time = rows["dt"] + _DAY if element == "SRA" else rows["dt"]
        rows = rows.rename(columns={"value": element})
        records, parsed = common.mapped(rows, rows["station"], time, {element: _ELEMENTS[element]})
        column = _ELEMENTS[element][0]
        if column == "rain_mm":
            records["rain_mm"] = records["rain_mm"].mask(common.cells(rows, "flag") == "T", 0)
            records["rain_period_min"] = _RAIN_MINUTES[element]
        quality = numbers(common.cells(rows, "quality"))
        records[column] = records[column].mask(quality == 4)
        records[FLAG_PREFIX + column] = common.flag(quality.isin([1, 2]), quality.astype("str"))
        parts.append(records)
        units |= parsed.units
    if not parts:
        raise NotRecordsError(
            f"has none of the elements {', '.join(_ELEMENTS)}. Give another file."
        )
    return Parsed(pd.concat(parts), units=units)


def _old_export(document: Document) -> Parsed:
    rows = [line.split(";") for line in document.text.split("\n")]
    starts = {row[0]: number for number, row in enumerate(rows[:200])}
    element = re.search(r"\[(\w+)\.", document.head)
    if not (element and {"METADATA", "DATA"} <= starts.keys()):
        raise InputError("lacks its METADATA or DATA section. Download it again.")
    listed = [row for row in rows[starts["METADATA"] + 2 : starts["DATA"]] if len(row) == 7]
    if not listed:
        raise InputError("names no station under METADATA. Download it again.")
    place = pd.DataFrame(listed[-1:])
    first = starts["DATA"] + 2
    table = read_ragged(rows[first:], ["year", "month", "day", "value", "flag"], first, True)
    # Rain is read at 07:00 CET, and booked to the day on which the period starts.
    time = from_parts(table, "year", "month", "day") + pd.Timedelta(hours=6)
    parsed = _elements(table.assign(station=place[0][0], element=element[1], dt=time))
    parsed.stations = common.station_list(place[0], place[5], place[4], place[6])
    return parsed


def _is_json(document: Document) -> bool:
    return document.head.lstrip().startswith("{") and '"DataCollection"' in document.head


def _recognises(document: Document) -> bool:
    is_csv = any(common.has_columns(*names)(document) for names in (_RECORDS, _STATIONS))
    return is_csv or _is_json(document) or document.head.startswith("#OPEN_EXPORT")


FORMAT = Format("chmi", "Observations: Czech Hydrometeorological Institute.", _recognises, _read)
