"""NOAA's Global Historical Climatology Network, hourly, in both of its layouts."""

import pandas as pd

from radioclim.core.records import FLAG_PREFIX, SKY_CLEAR, VISIBILITY_CENSORED
from radioclim.readers.document import Document, Format, Parsed
from radioclim.readers.parsing.dates import from_parts, parse_times
from radioclim.readers.parsing.numbers import numbers
from radioclim.readers.rain import total_column
from radioclim.readers.services import common
from radioclim.workflow.source import Source

_HEADER = ("temperature", "temperature_Quality_Code")
_COLUMNS = {
    "temperature": ("temperature_c", "c"),
    "dew_point_temperature": ("dew_point_c", "c"),
    "relative_humidity": ("humidity_pct", "pct"),
    "station_level_pressure": ("pressure_hpa", "hpa"),
    "sea_level_pressure": ("sea_level_pressure_hpa", "hpa"),
    "altimeter": ("qnh_hpa", "hpa"),
    "visibility": ("visibility_km", "km"),
    "sky_cover_baseht_1": ("cloud_base_m", "m"),
    "sky_cover_layer_baseht_1": ("cloud_base_m", "m"),
    "precipitation": ("rain_mm", "mm"),
}
_TEN_MILES_KM = 16.093


def _read(document: Document, source: Source) -> Parsed:
    table = common.table_under(document, *_HEADER)
    station = common.cells(table, "station" if "station" in table else "station_id")
    if "date" in table:
        time = parse_times(table["date"])
    else:
        parts = ("year", "month", "day", "hour", "minute")
        time = from_parts(pd.DataFrame({name: common.cells(table, name) for name in parts}), *parts)
    records, parsed = common.mapped(table, station, time, _COLUMNS, [-9999, 99999])
    for theirs, (ours, _) in _COLUMNS.items():
        if theirs in table:
            records[FLAG_PREFIX + ours] = _objection(table, theirs)
    if "visibility_km" in records:
        coded = records["visibility_km"] == 9.999
        records["visibility_km"] = records["visibility_km"].mask(coded, 10)
        records[VISIBILITY_CENSORED] = records["visibility_km"].isin([10, _TEN_MILES_KM])
    cover = common.cells(table, "sky_cover_1") + common.cells(table, "sky_cover_layer_1")
    records[SKY_CLEAR] = cover.str.match("CLR|SKC")
    if "rain_mm" in records:
        running = _amount(table, "precipitation")
        records[["rain_mm", "rain_period_min"]] = common.hourly_totals(records, running)
    for hours in range(3, 25, 3):
        name = f"precipitation_{hours}_hour"
        records[total_column(60 * hours)] = _amount(table, name).where(
            _objection(table, name).isna()
        )
    position = (common.cells(table, name) for name in ("latitude", "longitude", "elevation"))
    parsed.stations = common.station_list(station, *position).drop_duplicates(
        "station", keep="last"
    )
    return parsed


def _objection(table: pd.DataFrame, name: str) -> pd.Series:
    """Lower-case letters are failed checks; 2, 3, 6 and 7 are the sources' suspect and wrong."""
    codes = common.cells(table, f"{name}_quality_code")
    return common.flag(codes.str.fullmatch("[a-z2367]"), codes)


def _amount(table: pd.DataFrame, name: str) -> pd.Series:
    trace = common.cells(table, f"{name}_measurement_code").str.match("T|2")
    return numbers(common.cells(table, name), [-9999]).mask(trace, 0)


FORMAT = Format(
    "ghcnh", "Observations: NOAA NCEI, GHCN-hourly.", common.has_columns(*_HEADER), _read
)
