"""NOAA's GHCN-Daily: .dly files, the long CSV, users' orders, and the station list."""

import re

import numpy as np
import pandas as pd

from radioclim.core.errors import InputError
from radioclim.core.records import FLAG_PREFIX
from radioclim.readers import ledger
from radioclim.readers.document import Document, Format, NotRecordsError, Parsed
from radioclim.readers.files.cells import read_ragged
from radioclim.readers.parsing.dates import from_parts, parse_times
from radioclim.readers.parsing.numbers import numbers
from radioclim.readers.services import common
from radioclim.readers.services.common import Download, has_columns
from radioclim.workflow.source import Source

_ID = r"[A-Z]{2}[A-Z0-9][A-Z0-9-]{8}"
_DLY = re.compile(rf"{_ID}\d{{6}}[A-Z0-9]{{4}}[ \d-]{{5}}")
_LIST = re.compile(rf"{_ID} [ \d.-]{{8}} [ \d.-]{{9}} [ \d.-]{{6}}")
_LONG = re.compile(rf"(?m)^({_ID},)?\d{{8}},(PRCP|TMAX|TMIN|TAVG),-?\d+,")
_DATED = re.compile(r"\d{8},\w{4},")
_MONTHLY, _ORDER = ("id", "element", "VALUE1"), ("DATE", "PRCP")
_FIELDS = ["station", "date", "element", "value", "measurement", "quality", "origin", "read_at"]
_LISTED = {"ID": (0, 11), "LATITUDE": (12, 20), "LONGITUDE": (21, 30), "ELEVATION": (31, 37)}
_INVENTORY = re.compile(rf"{_ID} [ \d.-]{{8}} [ \d.-]{{9}} [A-Z]\w{{3}} \d{{4}} \d{{4}}")
_ELEMENTS = {"PRCP": "rain_mm", "MDPR": "rain_mm", "DAPR": "rain_period_min"} | dict.fromkeys(
    ("TAVG", "TMAX", "TMIN"), "temperature_c"
)
_UNIT_NAMES = {"in": "inches", "mm": "mm", "": "0.1 mm"}
_DAY = pd.Timedelta(days=1)


def _read(document: Document, source: Source) -> Parsed:
    if _INVENTORY.match(document.head):
        raise NotRecordsError("says only what each station measures. Give ghcnd-stations.txt.")
    if _LIST.match(document.head):
        listed = Download(common.fields(common.lines_of(document), _LISTED), source)
        station = listed.text("id", "station")
        return common.read_list(listed, station, "latitude", "longitude", "elevation")
    if _DLY.match(document.head) or has_columns(document, *_MONTHLY):
        days = _days_of_months(document, source)
    elif found := _LONG.search(document.head):
        days = _long_days(document, found)
    else:
        return _order(document, source)
    common.stated_columns(source)  # There is no column to name.
    parsed = _records(days, source, Parsed(headers=sorted(set(days["element"]))))
    for element in parsed.headers:
        if ours := _ELEMENTS.get(element):
            parsed.use(
                element, ours, {"rain_mm": "0.1 mm", "temperature_c": "0.1 °C"}.get(ours, "d")
            )
        else:
            parsed.leave(element, "only rain and temperature are read")
    return parsed


def _long_days(document: Document, first: re.Match[str]) -> pd.DataFrame:
    skipped = next(i for i, line in enumerate(document.head.split("\n")) if _DATED.search(line))
    names = _FIELDS if first[1] else _FIELDS[1:]
    days = read_ragged(document.rows()[skipped:], names, skipped, document.text.endswith("\n"))
    if not first[1]:
        days["station"] = common.id_in_name(document, _ID, "USW00014922.csv")
    return days.assign(date=parse_times(days["date"]))


def _days_of_months(document: Document, source: Source) -> pd.DataFrame:
    """A line a month and element, as fixed columns or as CSV, to a row a day."""
    if _DLY.match(document.head):
        lines = common.lines_of(document)
        spans = {"id": (0, 11), "year": (11, 15), "month": (15, 17), "element": (17, 21)}
        for day, start in enumerate(range(21, 269, 8), 1):
            spans |= {f"value{day}": (start, start + 5), f"mflag{day}": (start + 5, start + 6)}
            spans[f"qflag{day}"] = (start + 6, start + 7)
        # A character more or less would shift every figure after it.
        is_whole = (lines.str.len() >= 266) & lines.str.match(r".{21}([ \d-]{4}\d...){30}")
        common.lose_lines(lines[~is_whole], "is cut off or garbled")
        months = Download(common.fields(lines[is_whole], spans), source)
    else:
        months = Download.under(document, source, *_MONTHLY)
    parts = pd.DataFrame({name: months.text(name) for name in ("year", "month")}).assign(day=1)
    first = from_parts(parts, *parts)
    names = {"value": "value", "measurement": "mflag", "quality": "qflag"}
    days = [
        pd.DataFrame({ours: months.text(f"{theirs}{day}") for ours, theirs in names.items()})
        .assign(station=months.text("id"), element=months.text("element"))
        .assign(date=first + (day - 1) * _DAY)
        .loc[first.dt.days_in_month >= day]
        for day in range(1, 32)
    ]
    return pd.concat(days).assign(read_at="")


def _order(document: Document, source: Source) -> Parsed:
    """What a user orders from Climate Data Online has a column an element."""
    order = Download.under(document, source, *_ORDER)
    unit = _unit_of_order(order)
    order.parsed.use(order.table.columns[0], "station")
    date = parse_times(order.text("date", "date"), source.date_order)
    station, days = order.begin(order.table.iloc[:, 0], date)["station"], []
    for element, ours in _ELEMENTS.items():
        if (name := element.lower()) not in order:
            continue
        value = numbers(order.text(name, ours), [-9999])
        if unit == "in" and name != "dapr":
            value = (value - 32) / 1.8 if name.startswith("t") else value * 25.4
        attributes = order.text(f"{name}_attributes", FLAG_PREFIX + ours)
        flags = attributes.str.extract(r"^([^,]*),([^,]*),?[^,]*,?(\d*)")
        flags = flags.set_axis(["measurement", "quality", "read_at"], axis=1).fillna("")
        value = value * 10 if unit and name != "dapr" else value
        days.append(flags.assign(station=station, date=date, element=element, value=value))
    parsed = _records(pd.concat(days), source, order.parsed)
    parsed.units["rain_mm"] = f"PRCP in {_UNIT_NAMES[unit]}"
    order.use("prcp", "rain_mm", _UNIT_NAMES[unit])
    if "latitude" in order and "longitude" in order:
        parsed.stations = order.stations(station, "latitude", "longitude", "elevation")
    order.leave(".*", "only rain and temperature are read")
    return parsed


def _unit_of_order(order: Download) -> str:
    """Its decimals tell it: inches have two, mm one, and tenths of mm none."""
    if stated := common.stated_columns(order.source, ["prcp"]):
        if stated["prcp"] not in (("rain_mm", "mm"), ("rain_mm", "in")):
            raise InputError("has PRCP in mm or inches. In `columns`, name it rain_mm or rain_in.")
        return stated["prcp"][1]
    decimals = order.text("prcp").str.extract(r"\.(\d+)$")[0].dropna().str.len()
    unit = {2: "in", 1: "mm"}.get(decimals.max(), "")
    if not unit and (len(decimals) or "prcp_attributes" not in order):
        ledger.ask("does not say its unit", "columns.rain_mm", "PRCP", "or rain_in")
    order.parsed.warnings.append(
        f"took PRCP in {_UNIT_NAMES[unit]}, by its decimals. `columns` overrides that."
    )
    return unit


def _records(days: pd.DataFrame, source: Source, parsed: Parsed) -> Parsed:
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
    parsed.records = pd.concat(parts)
    parsed.units = {
        "rain_mm": "PRCP in tenths of mm",
        "temperature_c": "TAVG, or the mean of TMAX and TMIN",
    }
    if source.zone is None:
        parsed.warnings.append(
            "its days are local ones, taken as UTC. Set `timezone` to place them."
        )
    return parsed


def _end_of_day(rows: pd.DataFrame, source: Source) -> pd.Series:
    """At the observer's reading hour, or else midnight, in standard time all year."""
    hours = (numbers(rows["read_at"], strict=False) // 100).clip(0, 24).fillna(24)
    if source.rain_day_ends_h is not None:
        hours[:] = source.rain_day_ends_h
    end = rows["date"] + pd.to_timedelta(hours, unit="h")
    if source.zone is not None:
        end -= min(pd.Timestamp(2020, month, 1, tz=source.zone).utcoffset() for month in (1, 7))
    return end.dt.tz_localize("UTC")


def _recognises(document: Document) -> bool:
    head = document.head
    is_order = has_columns(document, *_ORDER) and bool(re.search(rf'(?m)^"?{_ID}\b', head))
    is_fixed = any(layout.match(head) for layout in (_DLY, _LIST, _INVENTORY))
    return is_fixed or is_order or bool(_LONG.search(head)) or has_columns(document, *_MONTHLY)


_KEYS = frozenset({"columns", "timezone", "date_order", "rain_day_ends"})
FORMAT = Format("ghcn_daily", "Observations: NOAA NCEI, GHCN-Daily.", _recognises, _read, _KEYS)
