"""NOAA's Integrated Surface Database, as global-hourly CSV, and its history of stations."""

import re

import pandas as pd

from radioclim.core.records import FLAG_PREFIX, SKY_CLEAR, VISIBILITY_CENSORED
from radioclim.readers.document import Document, Format, Parsed
from radioclim.readers.parsing.dates import parse_times
from radioclim.readers.parsing.numbers import numbers
from radioclim.readers.rain import total_column
from radioclim.readers.services import common
from radioclim.readers.services.airport_rain import hourly_totals
from radioclim.readers.services.common import Download, has_columns
from radioclim.workflow.source import Source

_HEADER = ("STATION", "DATE", "REPORT_TYPE", "TMP")
_HISTORY = ("USAF", "WBAN", "LAT", "LON")
_HISTORY_AS_TEXT = re.compile(r"(?m)^USAF +WBAN +STATION NAME")
_HISTORY_LINE = (
    r"^(?P<USAF>\w{6}) (?P<WBAN>\d{5}) .*? (?P<LAT>[-+]\d+\.\d+) +(?P<LON>[-+]\d+\.\d+) +"
    r"(?P<ELEV>[-+]\d+\.\d)?"
)
#: Ours → the group, the part of it, its missing code, and the divisor. Its quality part follows.
_GROUPS = {
    "temperature_c": ("tmp", 0, 9999, 10),
    "dew_point_c": ("dew", 0, 9999, 10),
    "sea_level_pressure_hpa": ("slp", 0, 99999, 10),
    "qnh_hpa": ("ma1", 0, 99999, 10),
    "pressure_hpa": ("ma1", 2, 99999, 10),
    "visibility_km": ("vis", 0, 999999, 1000),
    "cloud_base_m": ("ga1", 2, 99999, 1),
}
_BAD = ["2", "3", "6", "7"]


def _read(document: Document, source: Source) -> Parsed:
    if not has_columns(document, *_HEADER):
        return _history(document, source)
    isd = Download.under(document, source, *_HEADER)
    # Summaries of a day or month are no reports. A SYNOP comes before a METAR of the same time.
    kind = isd.text("report_type", "report type")
    kind = kind[~kind.isin(["SOD", "SOM"])]
    isd.table = isd.table.loc[(kind != "FM-12").sort_values(kind="stable").index]
    records = isd.begin(isd.text("station", "station"), parse_times(isd.text("date", "time")))
    for column, (group, part, missing, divisor) in _GROUPS.items():
        records[column] = numbers(_part(isd, group, part, column), [missing]) / divisor
        quality = _part(isd, group, part + 1)
        records[FLAG_PREFIX + column] = common.flag(quality.isin(_BAD), quality)
        isd.parsed.units[column] = f"{group.upper()} ÷ {divisor}"
    _complete_sky(records, isd)
    _add_rain(records, isd)
    _drop_known(records, records.duplicated(["station", "time"]))
    # The kinds of report differ in position, and the first is the SYNOP's.
    isd.table = isd.table[::-1]
    isd.parsed.stations = isd.stations(isd.text("station"), "latitude", "longitude", "elevation")
    isd.leave(r"[a-z]{2}\d|source|name|call_sign|quality_control|wnd|rem|eqd")
    return isd.parsed


def _history(document: Document, source: Source) -> Parsed:
    if has_columns(document, *_HISTORY) and not _HISTORY_AS_TEXT.search(document.head):
        listed = Download.under(document, source, *_HISTORY)
    else:
        rows = common.lines_of(document).str.extract(_HISTORY_LINE)
        listed = Download(rows.dropna(subset="USAF"), source)
    usaf, wban = listed.text("usaf", "station"), listed.text("wban", "station")
    return common.read_list(listed, usaf.str.zfill(6) + wban.str.zfill(5), "lat", "lon", "elev")


def _part(isd: Download, group: str, part: int, ours: str = "") -> pd.Series:
    found = isd.text(group, ours).str.extract(rf"^(?:[^,]*,){{{part}}}([^,]*)")[0]
    return found.fillna("").rename(group.upper())


def _drop_known(records: pd.DataFrame, repeats: pd.Series) -> None:
    """Let a second report of the same time add only what the first lacks."""
    report = [records["station"], records["time"]]
    for column in _GROUPS:
        known = records[column].notna().groupby(report).transform("first")
        records[column] = records[column].mask(repeats & known)


def _complete_sky(records: pd.DataFrame, isd: Download) -> None:
    visibility, is_cavok = records["visibility_km"], _part(isd, "cig", 3, SKY_CLEAR) == "Y"
    coded = (visibility == 9.999) | ((visibility == 9.9) & is_cavok)
    records["visibility_km"] = visibility.mask(coded, 10)
    records[VISIBILITY_CENSORED] = coded | (visibility == 160)
    base = records["cloud_base_m"].fillna(numbers(_part(isd, "gf1", 7, "cloud_base_m"), [99999]))
    none = (_part(isd, "ga1", 0) == "00") | (_part(isd, "gf1", 0) == "00")
    records["cloud_base_m"] = base
    records[SKY_CLEAR] = base.isna() & (none | is_cavok)


def _add_rain(records: pd.DataFrame, isd: Download) -> None:
    """METAR's hourly group is a running total. Each other period gets a column."""
    records["rain_mm"] = records["rain_period_min"] = float("nan")
    running = records["rain_mm"].copy()
    flags = pd.Series(None, records.index, "str")
    is_metar = isd.text("report_type").isin(["FM-15", "FM-16"])
    for group in ("aa1", "aa2", "aa3", "aa4"):
        minutes = 60 * numbers(_part(isd, group, 0, "rain_mm"), [0, 99])
        mm = (numbers(_part(isd, group, 1), [9999]) / 10).mask(_part(isd, group, 2) == "2", 0)
        quality = _part(isd, group, 3)
        bad = quality.isin(_BAD)
        hourly = is_metar & (minutes == 60)
        running, mm = running.fillna(mm.where(hourly)), mm.where(~hourly & minutes.notna())
        is_first = records["rain_mm"].isna() & mm.notna() & running.isna()
        flags = flags.fillna(common.flag(bad & (is_first | hourly), quality))
        records.loc[is_first, "rain_mm"], records.loc[is_first, "rain_period_min"] = mm, minutes
        further = mm.where(~is_first & ~bad)
        for length in minutes[further.notna()].unique():
            name = total_column(round(length))
            records[name] = further.where(minutes == length, records.get(name, float("nan")))
    records.update(hourly_totals(records, running, flags))
    records[FLAG_PREFIX + "rain_mm"] = flags.where(records["rain_mm"].notna())
    isd.parsed.units["rain_mm"] = "AA1 to AA4 ÷ 10"


def _recognises(document: Document) -> bool:
    is_history = _HISTORY_AS_TEXT.search(document.head) or has_columns(document, *_HISTORY)
    return bool(is_history) or has_columns(document, *_HEADER)


FORMAT = Format("isd", "Observations: NOAA NCEI, Integrated Surface Database.", _recognises, _read)
