"""NOAA's Integrated Surface Database, as global-hourly CSV."""

import pandas as pd

from radioclim.core.records import FLAG_PREFIX, SKY_CLEAR, VISIBILITY_CENSORED
from radioclim.readers.document import Document, Format, Parsed
from radioclim.readers.parsing.dates import parse_times
from radioclim.readers.parsing.numbers import numbers
from radioclim.readers.rain import total_column
from radioclim.readers.services import common
from radioclim.workflow.source import Source

_HEADER = ("STATION", "DATE", "REPORT_TYPE", "TMP")
_HISTORY = ("USAF", "WBAN", "LAT", "LON")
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
    if common.has_columns(*_HISTORY)(document):
        table = common.table_under(document, *_HISTORY)
        position = table["lat"], table["lon"], common.cells(table, "elev(m)")
        return Parsed(stations=common.station_list(table["usaf"] + table["wban"], *position))
    table = common.table_under(document, *_HEADER)
    # Summaries of a day or month are no reports. A SYNOP comes before a METAR of the same time.
    table = table[~table["report_type"].isin(["SOD", "SOM"])]
    table = table.sort_values("report_type", key=lambda kind: kind != "FM-12", kind="stable")
    records, parsed = common.mapped(table, table["station"], parse_times(table["date"]), {})
    for column, (group, part, missing, divisor) in _GROUPS.items():
        records[column] = numbers(_part(table, group, part), [missing]) / divisor
        quality = _part(table, group, part + 1)
        records[FLAG_PREFIX + column] = common.flag(quality.isin(_BAD), quality)
        parsed.units[column] = f"{group.upper()} ÷ {divisor}"
    _complete_sky(records, table)
    _add_rain(records, table)
    parsed.units["rain_mm"] = "AA1 to AA4 ÷ 10"
    position = tuple(common.cells(table, name) for name in ("latitude", "longitude", "elevation"))
    parsed.stations = common.station_list(table["station"], *position)[::-1].drop_duplicates(
        "station", keep="last"
    )
    _drop_known(records, records.duplicated(["station", "time"]))
    return parsed


def _part(table: pd.DataFrame, group: str, part: int) -> pd.Series:
    found = common.cells(table, group).str.extract(rf"^(?:[^,]*,){{{part}}}([^,]*)")[0]
    return found.fillna("").rename(group.upper())


def _drop_known(records: pd.DataFrame, repeats: pd.Series) -> None:
    """Let a second report of the same time add only what the first lacks."""
    for column in _GROUPS:
        known = (
            records[column]
            .notna()
            .groupby([records["station"], records["time"]])
            .transform("first")
        )
        records[column] = records[column].mask(repeats & known)


def _complete_sky(records: pd.DataFrame, table: pd.DataFrame) -> None:
    visibility = records["visibility_km"]
    coded = (visibility == 9.999) | ((visibility == 9.9) & (_part(table, "cig", 3) == "Y"))
    records["visibility_km"] = visibility.mask(coded, 10)
    records[VISIBILITY_CENSORED] = coded | (visibility == 160)
    base = records["cloud_base_m"].fillna(numbers(_part(table, "gf1", 7), [99999]))
    none = (_part(table, "ga1", 0) == "00") | (_part(table, "gf1", 0) == "00")
    records["cloud_base_m"] = base
    records[SKY_CLEAR] = base.isna() & (none | (_part(table, "cig", 3) == "Y"))


def _add_rain(records: pd.DataFrame, table: pd.DataFrame) -> None:
    """METAR's hourly group is a running total. Each other period gets a column."""
    records["rain_mm"] = records["rain_period_min"] = float("nan")
    running = records["rain_mm"].copy()
    is_metar = table["report_type"].isin(["FM-15", "FM-16"])
    flagged = pd.Series(False, table.index)
    for group in ("aa1", "aa2", "aa3", "aa4"):
        minutes = 60 * numbers(_part(table, group, 0), [0, 99])
        mm = (numbers(_part(table, group, 1), [9999]) / 10).mask(_part(table, group, 2) == "2", 0)
        bad = _part(table, group, 3).isin(_BAD)
        hourly = is_metar & (minutes == 60)
        running, mm = running.fillna(mm.where(hourly)), mm.where(~hourly & minutes.notna())
        is_first = records["rain_mm"].isna() & mm.notna() & running.isna()
        flagged |= bad & (is_first | hourly)
        records.loc[is_first, "rain_mm"], records.loc[is_first, "rain_period_min"] = mm, minutes
        further = mm.where(~is_first & ~bad)
        for length in minutes[further.notna()].unique():
            name = total_column(round(length))
            records[name] = further.where(minutes == length, records.get(name, float("nan")))
    records.update(common.hourly_totals(records, running))
    records[FLAG_PREFIX + "rain_mm"] = pd.Series("a quality code", table.index).where(flagged)


FORMAT = Format(
    "isd",
    "Observations: NOAA NCEI, Integrated Surface Database.",
    lambda document: any(common.has_columns(*names)(document) for names in (_HEADER, _HISTORY)),
    _read,
)
