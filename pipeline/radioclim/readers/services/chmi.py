"""The Czech Hydrometeorological Institute: open data as CSV or JSON, and the older export."""

import re
from typing import Any

import pandas as pd

from radioclim.core.errors import InputError
from radioclim.core.records import FLAG_PREFIX
from radioclim.readers.document import Document, Format, NotRecordsError, Parsed
from radioclim.readers.files.cells import distinct, read_ragged
from radioclim.readers.parsing.dates import from_parts, parse_times
from radioclim.readers.parsing.numbers import numbers
from radioclim.readers.services import common
from radioclim.readers.services.common import Download, has_columns
from radioclim.readers.tables.timing import over_spans
from radioclim.workflow.source import Source

_HEADERS = (
    ("STATION", "ELEMENT", "DT"),
    ("STATION", "ELEMENT", "YEAR", "MONTH", "MDFUNCTION"),
    ("WSI", "GEOGR1", "GEOGR2"),
)
# Visibility and cloud base come in codes whose tables are not confirmed, and are not read.
_ELEMENTS = {
    "T": ("temperature_c", "°C"),
    "TD": ("dew_point_c", "°C"),
    "H": ("humidity_pct", "%"),
    "P": ("pressure_hpa", "hPa"),
} | dict.fromkeys(("SRA", "SRA1H", "SRA10M"), ("rain_mm", "mm"))
_RAIN_MINUTES = {"SRA": 1440.0, "SRA1H": 60.0, "SRA10M": 10.0}
_DAY = pd.Timedelta(days=1)


def _read(document: Document, source: Source) -> Parsed:
    if document.head.startswith("#OPEN_EXPORT"):
        return _old_export(document, source)
    if _is_json(document):
        with common.json_of(document) as content:
            chmi = Download(_collection(content["data"]["data"]), source)
    else:
        header = next(names for names in _HEADERS if has_columns(document, *names))
        chmi = Download.under(document, source, *header)
    if "geogr1" in chmi:
        return _station_list(chmi)
    if not ("station" in chmi and "element" in chmi and ("dt" in chmi or "mdfunction" in chmi)):
        raise NotRecordsError("is a legend and holds no records. Give the data files.")
    element, station = chmi.text("element", "variable").str.upper(), chmi.text("station", "station")
    _keep_means(chmi, element)
    if "dt" in chmi:
        return _elements(chmi, station, element, parse_times(chmi.text("dt", "time")))
    return _months(chmi, station, element)


def _collection(data: dict[str, Any]) -> pd.DataFrame:
    """Its rows are numbered in place of lines."""
    names, rows = distinct(data["header"].split(",")), pd.Series(data["values"], dtype=object)
    rows.index += 1
    is_whole = rows.map(len) == len(names)
    common.lose_lines(rows[~is_whole], f"of its values does not have {len(names)} cells")
    table = common.as_text(pd.DataFrame(rows[is_whole].tolist(), columns=names))
    return table.set_axis(rows.index[is_whole])


def _station_list(chmi: Download) -> Parsed:
    """A row for each period of a station, which goes by two identifiers."""
    chmi.table = chmi.table.loc[chmi.text("end_date").sort_values(kind="stable").index]
    position = "geogr2", "geogr1", "elevation"
    older = chmi.stations(chmi.text("gh_id", "station"), *position) if "gh_id" in chmi else None
    parsed = common.read_list(chmi, chmi.text("wsi", "station"), *position)
    parsed.stations = pd.concat([parsed.stations, older])
    return parsed


def _keep_means(chmi: Download, element: pd.Series) -> None:
    """The three fixed hours beside a daily mean are by day only, and would bias it."""
    kinds = [name for name in ("timefunc", "vtype", "timefunction") if name in chmi]
    is_mean = chmi.text(kinds[0] if kinds else "vtype", "kind of value") == "AVG"
    chmi.table = chmi.table[is_mean | ~element.isin(element[is_mean])]


def _months(chmi: Download, station: pd.Series, element: pd.Series) -> Parsed:
    """Of a month's statistics, the sum of the rain and the mean of the rest."""
    statistic = chmi.text("mdfunction", "kind of value")
    is_rain = element[statistic.index] == "SRA"
    chmi.table = chmi.table[(is_rain & (statistic == "SUM")) | (~is_rain & (statistic == "AVG"))]
    parts = pd.DataFrame({name: chmi.text(name, name) for name in ("year", "month")}).assign(day=1)
    return _elements(chmi, station, element, from_parts(parts, *parts), is_monthly=True)


def _elements(
    chmi: Download,
    station: pd.Series,
    element: pd.Series,
    time: pd.Series,
    is_monthly: bool = False,
) -> Parsed:
    """A row a value, to a column an element."""
    keys = chmi.begin(station, time)
    cells = chmi.text("val" if "val" in chmi else "value", "value of the element")
    quality = numbers(chmi.text("quality", "quality"))
    is_trace = chmi.text("flag", "rain_mm") == "T"
    parts = []
    for name, records in keys.groupby(element):
        if name not in _ELEMENTS:
            chmi.parsed.leave(f"ELEMENT {name}", "it is not among the elements that are read")
            continue
        (column, unit), codes = _ELEMENTS[str(name)], quality[records.index]
        records[column] = numbers(cells[records.index]).mask(codes == 4)
        records[FLAG_PREFIX + column] = common.flag(codes.isin([1, 2]), codes.astype("str"))
        if column == "rain_mm":
            records["rain_mm"] = records["rain_mm"].mask(is_trace & (codes != 4), 0)
        parts.append(_over_months(records) if is_monthly else _over_periods(records, str(name)))
        chmi.parsed.use(f"ELEMENT {name}", column, unit)
        chmi.parsed.units[column] = f"{name} in {unit}"
    if not parts:
        raise NotRecordsError(
            f"has none of the elements {', '.join(_ELEMENTS)}. Give another file."
        )
    chmi.leave("flag_.*")
    chmi.parsed.records = pd.concat(parts)
    return chmi.parsed


def _over_periods(records: pd.DataFrame, element: str) -> pd.DataFrame:
    if element == "SRA":  # A day's rain is stamped at its start.
        records["time"] += _DAY
    if element in _RAIN_MINUTES:
        records["rain_period_min"] = _RAIN_MINUTES[element]
    return records


def _over_months(records: pd.DataFrame) -> pd.DataFrame:
    first = records.pop("time").dt.tz_localize(None)
    return over_spans(records.dropna(axis=1, how="all"), first, first + pd.offsets.MonthBegin())


def _old_export(document: Document, source: Source) -> Parsed:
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
    chmi = Download(table, source)
    date = pd.DataFrame({name: chmi.text(name, name) for name in ("year", "month", "day")})
    # Rain is read at 07:00 CET, and booked to the day on which the period starts.
    time = from_parts(date, *date) + pd.Timedelta(hours=6)
    station, name = (pd.Series(text, table.index) for text in (place[0][0], element[1].upper()))
    parsed = _elements(chmi, station, name, time)
    parsed.stations = common.station_list(place[0], place[5], place[4], place[6])
    return parsed


def _is_json(document: Document) -> bool:
    return document.head.lstrip().startswith("{") and '"DataCollection"' in document.head


def _recognises(document: Document) -> bool:
    is_csv = any(has_columns(document, *names) for names in _HEADERS)
    return is_csv or _is_json(document) or document.head.startswith("#OPEN_EXPORT")


FORMAT = Format("chmi", "Observations: Czech Hydrometeorological Institute.", _recognises, _read)
