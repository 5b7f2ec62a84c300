"""The University of Wyoming's soundings: the old HTML page and the new CSV."""

import re
from pathlib import PurePath

import pandas as pd

from radioclim.core.errors import InputError
from radioclim.readers.document import Document, Format, Parsed
from radioclim.readers.parsing.dates import parse_times
from radioclim.readers.parsing.numbers import numbers
from radioclim.readers.services import common
from radioclim.readers.services.common import Download, has_columns
from radioclim.workflow.source import Source

_HEADER = ("time", "pressure_hPa", "geopotential height_m")
#: Ours → the CSV's name, the page's name, and the unit. On the page each has seven characters.
_COLUMNS = {
    "level_pressure_hpa": ("pressure_hpa", "PRES", "hPa"),
    "level_height_m": ("geopotential height_m", "HGHT", "m"),
    "temperature_c": ("temperature_c", "TEMP", "°C"),
    "dew_point_c": ("dew point temperature_c", "DWPT", "°C"),
    "humidity_pct": ("relative humidity_%", "RELH", "%"),
}
_ASCENT = re.compile(
    r"<H2>(\w+) [^<]*?Observations at (\d\d)Z (\d\d \w+ \d{4})</H2>"
    r"\s*<PRE>(.*?)</PRE>(.*?)(?=<H2>|\Z)",
    re.IGNORECASE | re.DOTALL,
)
_UNKNOWN_LATITUDE = -99.99
#: An iced balloon can sink a little, but only a new ascent raises the pressure by this much.
_RELAUNCH_HPA = 50
_LONGEST_FLIGHT = pd.Timedelta(hours=3)


def _read(document: Document, source: Source) -> Parsed:
    is_csv = has_columns(document, *_HEADER)
    levels, parsed = _csv(document, source) if is_csv else _pages(document)
    # Levels below the ground have a height and nothing else.
    measured = levels["temperature_c"].notna()
    count = measured.groupby([levels["station"], levels["time"]]).cumsum()
    parsed.records, parsed.soundings = None, levels.assign(is_surface=measured & (count == 1))
    return parsed


def _csv(document: Document, source: Source) -> tuple[pd.DataFrame, Parsed]:
    """Each level may have its own time and place. The ascent's are those of its first level."""
    csv = Download.under(document, source, *_HEADER)
    levels = csv.begin(PurePath(document.name).stem, parse_times(csv.text("time", "time")))
    for ours, (name, _, unit) in _COLUMNS.items():
        levels[ours] = numbers(csv.text(name))
        if name in csv:
            csv.use(name, ours, unit)
    place = _place(csv.text("latitude", "latitude"), csv.text("longitude", "longitude"))
    relaunch = levels["level_pressure_hpa"].ffill().diff() > _RELAUNCH_HPA
    ascent = (relaunch | (levels["time"].diff().abs() > _LONGEST_FLIGHT)).cumsum()
    start = levels[["time"]].assign(**place).groupby(ascent).transform("first")
    north, east = (start[name].round(1).astype("str") for name in place)
    station = ("at " + north + " " + east).fillna(levels["station"])
    csv.leave(r"(ice point|humidity wrt|mixing ratio|wind).*")
    return levels.assign(station=station, **start), csv.parsed


def _place(latitude: pd.Series, longitude: pd.Series) -> dict[str, pd.Series]:
    """Alone, a longitude of -99.99 is a real one."""
    return common.places(numbers(latitude, [_UNKNOWN_LATITUDE]), longitude)


def _pages(document: Document) -> tuple[pd.DataFrame, Parsed]:
    pages = [_page(ascent) for ascent in _ASCENT.finditer(document.text)]
    if not sum(map(len, pages)):
        raise InputError("holds no whole ascent. Download it again.")
    parsed = Parsed()
    for ours, (_, name, unit) in _COLUMNS.items():
        parsed.use(name, ours, unit)
    for name in ("MIXR", "DRCT", "SKNT", "THTA", "THTE", "THTV"):
        parsed.leave(name, common.NOT_NEEDED)
    return pd.concat(pages, ignore_index=True), parsed


def _page(ascent: re.Match[str]) -> pd.DataFrame:
    station, hour, date, block, facts = ascent.groups()
    first = ascent.string.count("\n", 0, ascent.start(4)) + 1
    lines = pd.Series(dict(enumerate(block.split("\n"), first)), dtype="str")
    lines = lines[lines.str.match(r"\s*\d")]
    levels = {
        ours: numbers(lines.str[7 * i : 7 * i + 7].rename(name))
        for i, (ours, (_, name, _)) in enumerate(_COLUMNS.items())
    }
    stated = dict(re.findall(r"Station (latitude|longitude): (-?\d+\.\d+)", facts))
    place = _place(
        *(pd.Series(stated.get(n, ""), [first], name=n) for n in ("latitude", "longitude"))
    )
    time = parse_times(pd.Series(f"{date} {hour}:00 UTC", [first], name="H2"))[first]
    place_of_all = {name: degrees[first] for name, degrees in place.items()}
    return pd.DataFrame(levels).assign(station=station, time=time, **place_of_all)


def _recognises(document: Document) -> bool:
    is_page = "University of Wyoming" in document.head and "<pre>" in document.head.lower()
    return is_page or has_columns(document, *_HEADER)


FORMAT = Format("wyoming", "Soundings: University of Wyoming.", _recognises, _read)
