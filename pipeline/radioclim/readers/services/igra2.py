"""NOAA's Integrated Global Radiosonde Archive, version 2: fixed columns, an ascent after each #."""

import re

import pandas as pd

from radioclim.core.errors import InputError
from radioclim.readers.document import Document, Format, NotRecordsError, Parsed
from radioclim.readers.parsing.dates import from_parts
from radioclim.readers.parsing.numbers import numbers
from radioclim.workflow.source import Source

_HEADER = re.compile(r"#[A-Z0-9]{11} \d{4} \d\d \d\d \d\d [\d ]{4} ")
_ASCENT = {
    "year": (13, 17),
    "month": (18, 20),
    "day": (21, 23),
    "hour": (24, 26),
    "launch": (27, 29),
    "latitude": (55, 62),
    "longitude": (63, 71),
}
_LEVEL = {
    "pressure": (9, 15),
    "height": (16, 21),
    "temperature": (22, 27),
    "humidity": (28, 33),
    "depression": (34, 39),
}
_MISSING = (-9999, -8888)


def _read(document: Document, source: Source) -> Parsed:
    lines = pd.Series(["", *document.text.split("\n")], dtype="str")
    lines = lines[lines.str.strip() != ""]
    is_header = lines.str.startswith("#")
    if len(lines.iloc[0].rstrip()) > 100:
        raise NotRecordsError("holds derived parameters. Give the station's -data.txt file.")
    if (short := lines.str.len() < 39 + 32 * is_header).any():
        raise InputError(f"line {lines.index[short][0]} is cut off. Download the file again.")
    heads, level = _fields(lines[is_header], _ASCENT), _fields(lines[~is_header], _LEVEL)
    heads["hour"] = heads["hour"].mask(heads["hour"] == 99, heads["launch"].replace(99, 12))
    ascents = pd.DataFrame(
        {
            "station": lines[is_header].str[1:12],
            "time": from_parts(heads, "year", "month", "day", "hour").dt.tz_localize("UTC"),
            "latitude": heads["latitude"] / 1e4,
            "longitude": heads["longitude"] / 1e4,
        }
    )
    levels = ascents.reindex(level.index, method="ffill").assign(
        level_pressure_hpa=level["pressure"] / 100,
        level_height_m=level["height"],
        temperature_c=level["temperature"] / 10,
        dew_point_c=(level["temperature"] - level["depression"]) / 10,
        humidity_pct=level["humidity"] / 10,
        is_surface=lines.str[1] == "1",
    )
    return Parsed(soundings=levels)


def _fields(lines: pd.Series, spans: dict[str, tuple[int, int]]) -> pd.DataFrame:
    return pd.DataFrame(
        {name: numbers(lines.str[a:b].rename(name), _MISSING) for name, (a, b) in spans.items()}
    )


FORMAT = Format(
    "igra2",
    "Soundings: NOAA NCEI, Integrated Global Radiosonde Archive 2.",
    lambda document: bool(_HEADER.match(document.head)),
    _read,
)
