"""NOAA's Integrated Global Radiosonde Archive, version 2: fixed columns, an ascent after each #."""

import re

import pandas as pd

from radioclim.readers import ledger
from radioclim.readers.document import Document, Format, NotRecordsError, Parsed
from radioclim.readers.parsing.dates import from_parts
from radioclim.readers.parsing.numbers import numbers
from radioclim.readers.services import common
from radioclim.readers.services.common import Download
from radioclim.workflow.source import Source

_HEADER = re.compile(r"#[A-Z0-9]{11} \d{4} \d\d \d\d \d\d [\d ]{4} ")
_LIST = re.compile(r"[A-Z0-9]{11} +-?\d+\.\d+ +-?\d+\.\d+ +-?\d+\.\d .{33} \d{4} \d{4} +\d+\s")
_LISTED = {"ID": (0, 11), "LATITUDE": (12, 20), "LONGITUDE": (21, 30), "ELEVATION": (31, 37)}
_MOBILE = "-98.8888"
_ASCENT = {
    "YEAR": (13, 17),
    "MONTH": (18, 20),
    "DAY": (21, 23),
    "HOUR": (24, 26),
    "RELTIME": (27, 29),
    "LAT": (55, 62),
    "LON": (63, 71),
}
_LEVEL = {"PRESS": (9, 15), "GPH": (16, 21), "TEMP": (22, 27), "RH": (28, 33), "DPDP": (34, 39)}
_USES = {
    "ID": ("station", ""),
    **dict.fromkeys(("YEAR", "MONTH", "DAY", "HOUR", "RELTIME"), ("time", "")),
    "LAT": ("latitude", "0.0001°"),
    "LON": ("longitude", "0.0001°"),
    "LVLTYP2": ("is_surface", ""),
    "PRESS": ("level_pressure_hpa", "Pa"),
    "GPH": ("level_height_m", "m"),
    "TEMP": ("temperature_c", "0.1 °C"),
    "RH": ("humidity_pct", "0.1 %"),
    "DPDP": ("dew_point_c", "0.1 °C below the temperature"),
}
_MISSING = (-9999, -8888)


def _read(document: Document, source: Source) -> Parsed:
    lines = common.lines_of(document)
    if _LIST.match(document.head):
        table = common.fields(lines, _LISTED)
        listed = Download(table[table["LATITUDE"] != _MOBILE], source)
        station = listed.text("id", "station")
        return common.read_list(listed, station, "latitude", "longitude", "elevation")
    if len(lines.iloc[0].rstrip()) > 100:
        raise NotRecordsError("holds derived parameters. Give the station's -data.txt file.")
    # A header that has lost its # must still keep its levels from the ascent before.
    is_header = lines.str.startswith("#") | (lines.str.rstrip().str.len() > 60)
    is_whole = lines.str.len() >= 39
    is_whole &= ~is_header | (lines.str.match(_HEADER) & (lines.str.len() >= 71))
    common.lose_lines(lines[~is_whole], "is cut off or garbled")
    ascents = _ascents(lines[is_header & is_whole]).reindex(lines.index[is_header])
    ascents = ascents.reindex(lines.index, method="ffill")
    ledger.identify(ascents["station"], ascents["time"])
    lines = lines[~is_header & is_whole & ascents["time"].notna()]
    if lines.empty:
        raise NotRecordsError("holds no whole ascent. Download it again.")
    level = _numbers(lines, _LEVEL)
    levels = ascents.loc[lines.index].assign(
        level_pressure_hpa=level["PRESS"] / 100,
        level_height_m=level["GPH"],
        temperature_c=level["TEMP"] / 10,
        dew_point_c=(level["TEMP"] - level["DPDP"]) / 10,
        humidity_pct=level["RH"] / 10,
        is_surface=lines.str[1] == "1",
    )
    parsed = Parsed(soundings=levels)
    for name, (ours, unit) in _USES.items():
        parsed.use(name, ours, unit)
    for name in ("ETIME", "WDIR", "WSPD"):
        parsed.leave(name, common.NOT_NEEDED)
    return parsed


def _ascents(lines: pd.Series) -> pd.DataFrame:
    heads = _numbers(lines, _ASCENT)
    heads["HOUR"] = heads["HOUR"].mask(heads["HOUR"] == 99, heads["RELTIME"].replace(99, 12))
    time = from_parts(heads, "YEAR", "MONTH", "DAY", "HOUR").dt.tz_localize("UTC")
    place = common.places(heads["LAT"] / 1e4, heads["LON"] / 1e4)
    return pd.DataFrame({"station": lines.str[1:12], "time": time} | place)


def _numbers(lines: pd.Series, spans: dict[str, tuple[int, int]]) -> pd.DataFrame:
    table = common.fields(lines, spans)
    return pd.DataFrame({name: numbers(table[name], _MISSING) for name in spans})


FORMAT = Format(
    "igra2",
    "Soundings: NOAA NCEI, Integrated Global Radiosonde Archive 2.",
    lambda document: bool(_HEADER.match(document.head) or _LIST.match(document.head)),
    _read,
)
