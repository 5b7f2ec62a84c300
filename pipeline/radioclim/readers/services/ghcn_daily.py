"""NOAA's GHCN-Daily: .dly files, the long CSV, users' orders, and the station list."""

import re

import numpy as np
import pandas as pd

from radioclim.core.errors import InputError
from radioclim.core.records import FLAG_PREFIX
from radioclim.readers.document import Document, Format, NotRecordsError, Parsed
from radioclim.readers.files.cells import read_ragged
from radioclim.readers.parsing.dates import parse_times
from radioclim.readers.parsing.numbers import numbers
from radioclim.readers.services import common
from radioclim.readers.tables.roles import assign_roles
from radioclim.workflow.source import Source

_ID = r"[A-Z]{2}[A-Z0-9][A-Z0-9-]{8}"
_DLY = re.compile(rf"{_ID}\d{{6}}[A-Z0-9]{{4}}[ \d-]{{5}}")
_LIST = re.compile(rf"{_ID} [ \d.-]{{8}} [ \d.-]{{9}} [ \d.-]{{6}}")
_LONG = re.compile(rf"(?m)^({_ID},)?\d{{8}},(PRCP|TMAX|TMIN|TAVG),-?\d+,")
_MONTHLY, _ORDER = ("id", "element", "VALUE1"), ("DATE", "PRCP")
_FIELDS = ["station", "date", "element", "value", "measurement", "quality", "origin", "read_at"]
_DAY = pd.Timedelta(days=1)


def _read(document: Document, source: Source) -> Parsed:
    if _LIST.match(document.head):
        lines = _lines(document)
        position = (
            lines.str[a:b].rename(n)
            for n, a, b in (("lat", 12, 20), ("lon", 21, 30), ("m", 31, 37))
        )
        return Parsed(stations=common.station_list(lines.str[:11], *position))
    if _DLY.match(document.head) or common.has_columns(*_MONTHLY)(document):
        return _records(_days_of_months(document), source)
    if found := _LONG.search(document.head):
        skipped = document.head.count("\n", 0, found.start())
        names = _FIELDS if found[1] else _FIELDS[1:]
        days = read_ragged(document.rows()[skipped:], names, skipped, document.text.endswith("\n"))
        if not found[1]:
            days["station"] = common.id_in_name(document, _ID, "USW00014922.csv")
        return _records(days.assign(date=parse_times(days["date"])), source)
    return _order(document, source)


def _lines(document: Document) -> pd.Series:
    lines = pd.Series(["", *document.text.split("\n")], dtype="str")
    return lines[lines.str.strip() != ""]


def _days_of_months(document: Document) -> pd.DataFrame:
    """A line a month and element, as fixed columns or as CSV, to a row a day."""
    if _DLY.match(document.head):
        lines = _lines(document)
        spans = {"id": (0, 11), "year": (11, 15), "month": (15, 17), "element": (17, 21)}
        for day, start in enumerate(range(21, 269, 8), 1):
            spans |= {f"value{day}": (start, start + 5), f"mflag{day}": (start + 5, start + 6)}
            spans[f"qflag{day}"] = (start + 6, start + 7)
        if (short := lines.str.len() < 266).any():
            raise InputError(f"line {lines.index[short][0]} is cut off. Download the file again.")
        table = pd.DataFrame({name: lines.str[a:b].str.strip() for name, (a, b) in spans.items()})
    else:
        table = common.table_under(document, *_MONTHLY)
    first = parse_times(
        common.cells(table, "year") + "-" + common.cells(table, "month").str.zfill(2) + "-01"
    )
    names = {"value": "value", "measurement": "mflag", "quality": "qflag"}
    days = [
        pd.DataFrame(
            {ours: common.cells(table, f"{theirs}{day}") for ours, theirs in names.items()}
        )
        .assign(station=table["id"], element=table["element"], date=first + (day - 1) * _DAY)
        .loc[first.dt.days_in_month >= day]
        for day in range(1, 32)
    ]
    return pd.concat(days).assign(read_at="")


def _order(document: Document, source: Source) -> Parsed:
    """A column an element. Its decimals tell the unit: inches have two, mm one, tenths none."""
    table = common.table_under(document, *_ORDER)
    decimals = set(table["prcp"].str.extract(r"\.(\d+)$")[0].dropna().str.len())
    stated = assign_roles(table, source.columns)["rain_mm"].unit
    unit = stated or {2: "in", 1: "mm"}.get(max(decimals, default=0))
    if unit not in ("in", "mm") and (decimals or "prcp_attributes" not in table):
        raise InputError('does not say its unit. Set columns = { rain_mm = "PRCP" }, or rain_in.')
    station = table.iloc[:, 0]
    date, days = parse_times(table["date"], source.date_order), []
    for name in table.columns.intersection(["prcp", "mdpr", "dapr", "tavg", "tmax", "tmin"]):
        value = numbers(table[name], [-9999])
        if unit == "in" and name != "dapr":
            value = (value - 32) / 1.8 if name.startswith("t") else value * 25.4
        flags = common.cells(table, f"{name}_attributes").str.extract(
            r"^([^,]*),([^,]*),?[^,]*,?(\d*)"
        )
        flags = flags.set_axis(["measurement", "quality", "read_at"], axis=1).fillna("")
        value = value * 10 if unit and name != "dapr" else value
        days.append(flags.assign(station=station, date=date, element=name.upper(), value=value))
    parsed = _records(pd.concat(days), source)
    parsed.units["rain_mm"] = "PRCP in " + {"in": "inches", "mm": "mm"}.get(unit or "", "0.1 mm")
    if not stated:
        parsed.warnings.append(
            f"took {parsed.units['rain_mm']}, by its decimals. `columns` overrides that."
        )
    if {"latitude", "longitude"} <= set(table):
        position = table["latitude"], table["longitude"], common.cells(table, "elevation")
        parsed.stations = common.station_list(station, *position).drop_duplicates(
            "station", keep="last"
        )
    return parsed


def _records(days: pd.DataFrame, source: Source) -> Parsed:
    # The flag P marks a zero that is only presumed.
    days = days.assign(value=numbers(days["value"], [-9999]).mask(days["measurement"] == "P"))
    days = days.dropna(subset=["value", "date"]).reset_index(drop=True)
    keys = ["station", "date"]
    good = days[days["quality"].str.strip() == ""].drop_duplicates([*keys, "element"])
    table = good.pivot(index=keys, columns="element", values="value")
    table = table.reindex(columns=["TAVG", "TMAX", "TMIN", "DAPR"])
    mean = table["TAVG"].fillna((table["TMAX"] + table["TMIN"]) / 2).dropna() / 10
    temperature = mean.round(2).rename("temperature_c").reset_index()
    temperature["time"] = temperature.pop("date").dt.tz_localize("UTC")

    rows = days[days["element"].isin(["PRCP", "MDPR"])].join(table["DAPR"], on=keys)
    length = np.where(rows["element"] == "MDPR", rows["DAPR"], 1.0)
    rain = pd.DataFrame({"station": rows["station"], "time": _end_of_day(rows, source)})
    rain = rain.assign(rain_mm=(rows["value"] / 10).round(3), rain_period_min=1440 * length)
    rain[FLAG_PREFIX + "rain_mm"] = common.flag(rows["quality"].str.strip() != "", rows["quality"])
    parts = [part for part in (rain[np.isfinite(length)], temperature) if len(part)]
    if not parts:
        raise NotRecordsError("has neither rain nor temperature. Give another file.")
    units = {
        "rain_mm": "PRCP in tenths of mm",
        "temperature_c": "TAVG, or the mean of TMAX and TMIN",
    }
    parsed = Parsed(pd.concat(parts), units=units)
    if source.zone is None:
        parsed.warnings.append(
            "its days are local ones, taken as UTC. Set `timezone` to place them."
        )
    return parsed


def _end_of_day(rows: pd.DataFrame, source: Source) -> pd.Series:
    """At the observer's reading hour, or else midnight, in standard time all year."""
    hours = (numbers(rows["read_at"], strict=False) // 100).clip(0, 24).fillna(24)
    end = rows["date"] + pd.to_timedelta(hours, unit="h")
    if source.zone is not None:
        end -= min(pd.Timestamp(2020, month, 1, tz=source.zone).utcoffset() for month in (1, 7))
    return end.dt.tz_localize("UTC")


def _recognises(document: Document) -> bool:
    head = document.head
    is_order = common.has_columns(*_ORDER)(document) and bool(re.search(rf'(?m)^"?{_ID}\b', head))
    is_fixed = bool(_DLY.match(head) or _LIST.match(head) or _LONG.search(head))
    return is_fixed or is_order or common.has_columns(*_MONTHLY)(document)


FORMAT = Format("ghcn_daily", "Observations: NOAA NCEI, GHCN-Daily.", _recognises, _read)
