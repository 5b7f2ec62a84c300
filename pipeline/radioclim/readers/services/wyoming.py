"""The University of Wyoming's soundings: the old HTML page and the new CSV."""

import re

import pandas as pd

from radioclim.core.errors import InputError
from radioclim.readers.document import Document, Format, Parsed
from radioclim.readers.parsing.dates import parse_times
from radioclim.readers.parsing.numbers import numbers
from radioclim.readers.services import common
from radioclim.workflow.source import Source

_HEADER = ("time", "pressure_hPa", "geopotential height_m")
#: Ours → the CSV's. The page has the same five first, seven characters each.
_COLUMNS = {
    "level_pressure_hpa": "pressure_hpa",
    "level_height_m": "geopotential height_m",
    "temperature_c": "temperature_c",
    "dew_point_c": "dew point temperature_c",
    "humidity_pct": "relative humidity_%",
}
_ASCENT = re.compile(
    r"<H2>(\w+) [^<]*?Observations at (\d\d)Z (\d\d \w+ \d{4})</H2>"
    r"\s*<PRE>(.*?)</PRE>(.*?)(?=<H2>|\Z)",
    re.IGNORECASE | re.DOTALL,
)


def _read(document: Document, source: Source) -> Parsed:
    if common.has_columns(*_HEADER)(document):
        table = common.table_under(document, *_HEADER)
        levels = pd.DataFrame(
            {ours: numbers(common.cells(table, theirs)) for ours, theirs in _COLUMNS.items()}
        )
        # The balloon drifts, and the station is where it starts.
        place = {
            name: numbers(common.cells(table, name)).groupby(table["time"]).transform("first")
            for name in ("latitude", "longitude")
        }
        station = (
            "at "
            + place["latitude"].round(1).astype("str")
            + " "
            + place["longitude"].round(1).astype("str")
        )
        time = parse_times(table["time"])
        levels = levels.assign(
            station=station.fillna(document.name),
            time=time if time.dt.tz else time.dt.tz_localize("UTC"),
            **place,
        )
    elif ascents := _ASCENT.findall(document.text):
        levels = pd.concat([_page(*ascent) for ascent in ascents], ignore_index=True)
    else:
        raise InputError("holds no whole ascent. Download it again.")
    # Levels below the ground have a height and nothing else.
    measured = levels["temperature_c"].notna()
    count = measured.groupby([levels["station"], levels["time"]]).cumsum()
    return Parsed(soundings=levels.assign(is_surface=measured & (count == 1)))


def _page(station: str, hour: str, date: str, block: str, facts: str) -> pd.DataFrame:
    lines = pd.Series(block.split("\n"), dtype="str")
    lines = lines[lines.str.match(r"\s*\d")]
    levels = {
        name: numbers(lines.str[7 * i : 7 * i + 7].rename(name)) for i, name in enumerate(_COLUMNS)
    }
    stated = dict(re.findall(r"Station (latitude|longitude): (-?\d+\.\d+)", facts))
    place = {name: float(stated.get(name, "nan")) for name in ("latitude", "longitude")}
    time = parse_times(pd.Series([f"{date} {hour}:00 UTC"], name="H2"))[0]
    return pd.DataFrame(levels).assign(station=station, time=time, **place)


def _recognises(document: Document) -> bool:
    is_page = "University of Wyoming" in document.head and "<pre>" in document.head.lower()
    return is_page or common.has_columns(*_HEADER)(document)


FORMAT = Format("wyoming", "Soundings: University of Wyoming.", _recognises, _read)
