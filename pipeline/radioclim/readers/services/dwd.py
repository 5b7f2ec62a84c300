"""The German weather service's Climate Data Center: products, archives and station lists."""

import re

import numpy as np
import pandas as pd

from radioclim.core.errors import InputError
from radioclim.core.records import SKY_CLEAR
from radioclim.readers.document import Document, Format, NotRecordsError, Parsed
from radioclim.readers.parsing.dates import parse_times
from radioclim.readers.parsing.numbers import numbers
from radioclim.readers.services import common
from radioclim.workflow.source import Source

_HISTORY = ("Stations_id", "Geogr.Breite", "Geogr.Laenge")
_LIST_ROW = re.compile(r"(?m)^\s*(\d+)\s+\d{8}\s+\d{8}\s+(-?\d+)\s+(\d+\.\d+)\s+(-?\d+\.\d+)\s")
_RAIN_MINUTES = {
    "r1": 60.0,
    "rws_10": 10.0,
    "rs_05": 5.0,
    "rs_01": 1.0,
    "rsk": 1440.0,
    "rs": 1440.0,
}
_COLUMNS = (
    dict.fromkeys(["tt_tu", "tt_10", "tt", "tt_std", "tmk"], ("temperature_c", "c"))
    | dict.fromkeys(["td_10", "td", "td_std"], ("dew_point_c", "c"))
    | dict.fromkeys(["rf_tu", "rf_10", "rf_std", "upm"], ("humidity_pct", "pct"))
    | dict.fromkeys(["p0", "pp_10", "p_std", "pm"], ("pressure_hpa", "hpa"))
    | dict.fromkeys(_RAIN_MINUTES, ("rain_mm", "mm"))
    | {"p": ("sea_level_pressure_hpa", "hpa"), "v_vv": ("visibility_km", "m")}
    | {"v_s1_hhs": ("cloud_base_m", "m")}
)
_MOST_MINUTES = 50_000_000


def _read(document: Document, source: Source) -> Parsed:
    if _is_list(document):
        rows = pd.DataFrame(_LIST_ROW.findall(document.text), columns=range(4), dtype="str")
        return Parsed(stations=common.station_list(rows[0].str.zfill(5), rows[2], rows[3], rows[1]))
    if common.has_columns(*_HISTORY)(document):
        table = common.table_under(document, *_HISTORY)
        position = (
            table["geogr.breite"],
            table["geogr.laenge"],
            common.cells(table, "stationshoehe"),
        )
        return Parsed(stations=common.station_list(table["stations_id"].str.zfill(5), *position))
    if not _is_product(document):
        return Parsed()  # An archive's notes on instruments and gaps.
    table = common.table_under(document, "STATIONS_ID")
    if table.columns.intersection(list(_COLUMNS)).empty:
        raise NotRecordsError("has none of the variables that are read. Give another product.")
    if "eor" in table and (cut := table["eor"] != "eor").any():
        raise InputError(f"line {table.index[cut][0]} is cut off. Download the file again.")
    table = _minute_by_minute(table) if "mess_datum_ende" in table else table
    station = table["stations_id"].str.zfill(5)
    records, parsed = common.mapped(table, station, _times(table), _COLUMNS, [-999])
    for name in table.columns.intersection(list(_RAIN_MINUTES)):
        records["rain_period_min"] = _RAIN_MINUTES[name]
        if _RAIN_MINUTES[name] == 1440:  # A day's rain is read the next morning.
            rain = records[["station", "time", "rain_mm", "rain_period_min"]]
            rain = rain.assign(time=rain["time"] + pd.Timedelta(hours=30))
            parsed.records = pd.concat([records.drop(columns=["rain_mm", "rain_period_min"]), rain])
    if "v_s1_hhs" in table and "v_n" in table:
        records[SKY_CLEAR] = numbers(table["v_n"]) == 0
    return parsed


def _times(table: pd.DataFrame) -> pd.Series:
    stamps = table["mess_datum"]
    times = parse_times(stamps)
    by_minute = stamps.dtype.kind == "M" or (stamps.str.len() == 12).all()
    # Records by the minute kept Central European Time until 2000.
    return times - pd.to_timedelta(int(by_minute) * (times.dt.year < 2000), unit="h")


def _minute_by_minute(table: pd.DataFrame) -> pd.DataFrame:
    """One row may stand for many minutes, as a rule dry ones."""
    start, end = (parse_times(common.cells(table, f"mess_datum_{e}")) for e in ("beginn", "ende"))
    counts = ((end - start).dt.total_seconds() // 60 + 1).fillna(0).to_numpy(int)
    if (counts < 1).any() or counts.sum() > _MOST_MINUTES:
        raise InputError("has periods that end before they start, or last for decades. Mend them.")
    rows = np.repeat(np.arange(len(table)), counts)
    within = np.arange(len(rows)) - np.repeat(counts.cumsum() - counts, counts)
    each = numbers(common.cells(table, "rs_01"), [-999]) / counts
    minutes = table[["stations_id"]].assign(rs_01=each, mess_datum=start).iloc[rows]
    minutes = minutes.reset_index(drop=True)
    return minutes.assign(mess_datum=minutes["mess_datum"] + pd.to_timedelta(within, unit="min"))


def _is_list(document: Document) -> bool:
    return document.head.startswith("Stations_id von_datum")


def _is_product(document: Document) -> bool:
    stamps = ("MESS_DATUM", "MESS_DATUM_ENDE")
    return any(common.has_columns("STATIONS_ID", name)(document) for name in stamps)


def _recognises(document: Document) -> bool:
    is_note = document.name.startswith("Metadaten_") or common.has_columns(*_HISTORY)(document)
    return is_note or _is_list(document) or _is_product(document)


FORMAT = Format(
    "dwd", "Observations: Deutscher Wetterdienst, Climate Data Center.", _recognises, _read
)
