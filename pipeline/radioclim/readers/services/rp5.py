"""rp5.ru: SYNOP and METAR archives, in English or Russian, as CSV or XLS."""

import re
from datetime import timedelta, timezone, tzinfo

import pandas as pd

from radioclim.core.errors import InputError
from radioclim.core.records import SKY_CLEAR
from radioclim.readers.document import Document, Format, Parsed
from radioclim.readers.parsing.dates import parse_times
from radioclim.readers.parsing.numbers import numbers
from radioclim.readers.parsing.timezones import to_utc
from radioclim.readers.services.common import MEASURE_KEYS, Download, header_row
from radioclim.readers.tables.measures import measured
from radioclim.workflow.source import Source

_HEADER = ("T", "U", "DD", "Ff")
_COLUMNS = {
    "t": ("temperature_c", "c"),
    "td": ("dew_point_c", "c"),
    "u": ("humidity_pct", "pct"),
    "po": ("pressure_hpa", "mmhg"),
    "p0": ("pressure_hpa", "mmhg"),
    "vv": ("visibility_km", "km"),
    "rrr": ("rain_mm", "mm"),
}
_DRY = r"(?i)no precipitation|trace of precipitation|осадков нет|следы осадков"
_CLEAR = r"(?i)no clouds|no significant clouds|облаков нет|нет существенной"
#: The hours by which clocks can be ahead of UTC in each range of WMO blocks, summer time included.
_OFFSETS = {
    (1, 2): (1, 3),
    (3, 3): (0, 1),
    (6, 7): (1, 2),
    (8, 8): (-1, 2),
    (10, 14): (1, 2),
    (15, 17): (1, 3),
    (22, 22): (2, 4),
    (23, 23): (3, 7),
    (24, 24): (7, 11),
    (26, 27): (2, 4),
    (28, 28): (3, 7),
    (29, 29): (6, 8),
    (30, 30): (7, 10),
    (31, 31): (9, 11),
    (33, 33): (2, 4),
    (34, 34): (2, 5),
    (35, 35): (4, 6),
    (36, 36): (5, 7),
    (37, 37): (3, 5),
    (38, 38): (5, 6),
    (45, 45): (8, 8),
    (47, 47): (9, 9),
    (50, 59): (8, 8),
}


def _read(document: Document, source: Source) -> Parsed:
    rp5 = Download.under(document, source, *_HEADER)
    station, is_metar, parsed = _station(document), "p0" in rp5, rp5.parsed
    stamps = rp5.table.iloc[:, 0]
    parsed.use(str(stamps.name), "time")
    clock = parse_times(stamps, source.date_order).rename(stamps.name)
    zone = source.zone or _zone_by_synop_hours(clock.dropna(), station)
    records = rp5.begin(station, to_utc(clock, zone))
    _add_values(records, rp5, is_metar)
    rp5.leave(r"pa|dd|ff\d*|ww|w[12]|w'w'|t[nxg]|c[lmh]|nh|e'?|sss")
    if source.zone is None:
        parsed.warnings.append(
            f"its SYNOP hours put its clock at {zone}. `timezone` overrides that."
        )
    elif _three_hourly(clock.dropna()) and (records["time"].dt.hour % 3 > 0).mean() > 0.1:
        parsed.warnings.append(
            f"with timezone {source.timezone}, its reports miss the SYNOP hours (00, 03, … UTC). "
            'rp5 keeps one offset all year: give that, as in timezone = "UTC+3".'
        )
    return parsed


def _add_values(records: pd.DataFrame, rp5: Download, is_metar: bool) -> None:
    """Words stand among the figures of rain and visibility, and are taken out first."""
    columns = _COLUMNS | {"p": ("qnh_hpa" if is_metar else "sea_level_pressure_hpa", "mmhg")}
    visibility = measured(rp5.text("vv"), "visibility_km", "km", None)
    rp5.put("vv", visibility.pop("visibility_km"))
    rp5.put("rrr", rp5.text("rrr").mask(rp5.text("rrr").str.match(_DRY), "0"))
    taken = rp5.measure(records, columns)
    if taken.get("visibility_km") == "vv":
        records[list(visibility)] = pd.DataFrame(visibility, records.index)
    if "cloud_base_m" not in taken:
        records["cloud_base_m"], records[SKY_CLEAR] = _cloud(rp5, is_metar)
        rp5.parsed.units["cloud_base_m"] = "lower end of its class, in m"
    if taken.get("rain_mm") == "rrr":
        records["rain_period_min"] = 60 * numbers(rp5.text("tr", "rain_period_min"))
        records["rain_mm"] = records["rain_mm"].where(records["rain_period_min"] > 0)
        rp5.parsed.units["rain_mm"] += ", over tR hours"


def _station(document: Document) -> str:
    stated = re.search(r"(?:WMO_ID|METAR)=(\w+)", document.head)
    return stated[1] if stated else document.name.partition(".")[0]


def _three_hourly(clock: pd.Series) -> bool:
    minutes = (clock.dt.hour * 60 + clock.dt.minute) % 180
    return len(clock) >= 4 and minutes.value_counts(normalize=True).max() >= 0.95


def _zone_by_synop_hours(clock: pd.Series, station: str) -> tzinfo:
    """SYNOP hours fix the offset to a multiple of three hours. The WMO block does the rest."""
    block = int(station[:2]) if re.fullmatch(r"\d{5}", station) else 0
    spans = [span for (first, last), span in _OFFSETS.items() if first <= block <= last]
    choices = []
    if spans and _three_hourly(clock) and clock.dt.minute.median() == 0:
        residue = (clock.dt.hour % 3).mode()[0]
        choices = [hours for hours in range(spans[0][0], spans[0][1] + 1) if hours % 3 == residue]
    if len(choices) == 1:
        return timezone(timedelta(hours=choices[0]))
    examples = " or ".join(f'"UTC{hours:+d}"' for hours in choices or [2])
    raise InputError(
        "is in local time, and its hours do not settle the offset. rp5 keeps one offset all "
        f"year: set it, as in timezone = {examples}."
    )


def _cloud(rp5: Download, is_metar: bool) -> tuple[pd.Series, pd.Series]:
    if is_metar:
        prose = rp5.text("c", "cloud_base_m")
        base = numbers(prose.str.extract(r"(\d+) (?:m|м)\b")[0])
        return base, prose.str.contains(_CLEAR) & base.isna()
    classes = rp5.text("h", "cloud_base_m")
    base = numbers(classes.str.extract(r"^(\d+)")[0]).mask(classes.str.match("(?i)less|менее"), 0)
    clear = rp5.text("n", SKY_CLEAR).str.match(_CLEAR)
    return base.mask(clear), clear


def _recognises(document: Document) -> bool:
    row = header_row(document, *_HEADER)
    return row is not None and not {"po", "p0"}.isdisjoint(
        map(str.lower, document.rows(row + 1)[row])
    )


_KEYS = MEASURE_KEYS | {"timezone", "date_order"}
FORMAT = Format("rp5", "Weather archive: rp5.ru, “Reliable Prognosis”.", _recognises, _read, _KEYS)
