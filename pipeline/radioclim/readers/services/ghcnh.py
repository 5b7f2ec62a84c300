"""NOAA's Global Historical Climatology Network, hourly: both layouts, Parquet, and the list."""

import re

import pandas as pd
import pyarrow
import pyarrow.parquet

from radioclim.core.errors import InputError
from radioclim.core.records import FLAG_PREFIX, SKY_CLEAR, VISIBILITY_CENSORED
from radioclim.core.text import counted
from radioclim.readers.document import Document, Format, Parsed
from radioclim.readers.parsing.dates import from_parts, parse_times
from radioclim.readers.rain import total_column
from radioclim.readers.services import common
from radioclim.readers.services.airport_rain import hourly_totals
from radioclim.readers.services.common import Download, has_columns
from radioclim.workflow.source import Source

_HEADER = ("temperature", "temperature_Quality_Code")
_LIST = ("GHCN_ID", "LATITUDE", "LONGITUDE")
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
#: The columns of further rain totals, and their minutes.
_TOTALS = {f"precipitation_{minutes}_minute": minutes for minutes in (5, 15)} | {
    f"precipitation_{hours}_hour": 60 * hours for hours in range(3, 25, 3)
}
_MISSING = (-9999, 99999)
_TEN_MILES_KM = 16.093
#: wetterdienst found 52 mm on a dry day in this source's `precipitation`.
_NOT_HOURLY = "412"


def _read(document: Document, source: Source) -> Parsed:
    if has_columns(document, *_LIST):
        return _station_list(Download.under(document, source, *_LIST))
    if _is_parquet(document):
        ghcnh = Download(_parquet(document), source)
    else:
        ghcnh = Download.under(document, source, *_HEADER)
    records = ghcnh.begin(_stations(ghcnh, document), _times(ghcnh))
    taken = ghcnh.measure(records, _COLUMNS, _MISSING)
    for ours, name in taken.items():
        records[FLAG_PREFIX + ours] = _objection(ghcnh, name, ours)
    _complete_sky(records, ghcnh)
    if taken.get("rain_mm") == "precipitation":
        _add_hourly_rain(records, ghcnh)
    elif minutes := _TOTALS.get(taken.get("rain_mm", "")):
        records["rain_period_min"] = float(minutes)
    if taken.get("rain_mm", "precipitation") == "precipitation":
        _add_totals(records, ghcnh)
    ghcnh.parsed.stations = ghcnh.stations(records["station"], "latitude", "longitude", "elevation")
    ghcnh.leave(r".*_(code|report_type|station_id)", "it says how another column was measured")
    ghcnh.leave(
        r"(wind|pres_wx|sky|snow|wet_bulb|ceiling|pressure_3hr)_.*|rem(arks)?|station_name"
        r"|year|month|day|hour|minute"
    )
    return ghcnh.parsed


def _station_list(listed: Download) -> Parsed:
    """Other services' records may know a station by its WMO or ICAO code."""
    aliases = {name: listed.text(name, "station").replace("", None) for name in ("wmo_id", "icao")}
    station = listed.text("ghcn_id", "station")
    parsed = common.read_list(listed, station, "latitude", "longitude", "elevation")
    if parsed.stations is not None:
        parsed.stations = parsed.stations.join(pd.DataFrame(aliases))
    return parsed


def _stations(ghcnh: Download, document: Document) -> pd.Series:
    """Some Parquet files have their identifier only in their name."""
    station = ghcnh.text("station" if "station" in ghcnh else "station_id", "station")
    if (station == "").all():
        pattern = r"(?<![^\W_])[A-Z]{2}[A-Z0-9-]{9}(?![^\W_])"
        return station + common.id_in_name(document, pattern, "GHCNh_USW00093805_2025.parquet")
    return station


def _times(ghcnh: Download) -> pd.Series:
    if "date" in ghcnh:
        return parse_times(ghcnh.text("date", "time"))
    parts = ("year", "month", "day", "hour", "minute")
    return from_parts(pd.DataFrame({name: ghcnh.text(name, name) for name in parts}), *parts)


def _complete_sky(records: pd.DataFrame, ghcnh: Download) -> None:
    if "visibility_km" in records:
        coded = records["visibility_km"] == 9.999
        records["visibility_km"] = records["visibility_km"].mask(coded, 10)
        records[VISIBILITY_CENSORED] = records["visibility_km"].isin([10, _TEN_MILES_KM])
    cover = ghcnh.text("sky_cover_1", SKY_CLEAR) + ghcnh.text("sky_cover_layer_1", SKY_CLEAR)
    records[SKY_CLEAR] = cover.str.match("CLR|SKC")


def _add_hourly_rain(records: pd.DataFrame, ghcnh: Download) -> None:
    running = records["rain_mm"].mask(_is_trace(ghcnh, "precipitation"), 0)
    other = (_codes(ghcnh, "precipitation_source_code", "rain_mm") == _NOT_HOURLY) & running.notna()
    if other.any():
        ghcnh.parsed.notes.append(
            f"Left out `precipitation` in {counted(other.sum(), 'report')} from source "
            f"{_NOT_HOURLY}, where it is not the rain of an hour."
        )
    totals = hourly_totals(records, running.mask(other), records[FLAG_PREFIX + "rain_mm"])
    records[list(totals)] = totals


def _add_totals(records: pd.DataFrame, ghcnh: Download) -> None:
    hourly, flagged = ghcnh.parsed.units.get("rain_mm"), 0
    for name, minutes in _TOTALS.items():
        if name not in ghcnh:
            continue
        mm = ghcnh.values(name, "rain_mm", "mm", _MISSING).mask(_is_trace(ghcnh, name), 0)
        is_flagged = _objection(ghcnh, name, "rain_mm").notna() & mm.notna()
        records[total_column(minutes)] = mm.mask(is_flagged)
        flagged += is_flagged.sum()
    if ghcnh.parsed.units.get("rain_mm") != hourly:
        ghcnh.parsed.units["rain_mm"] = "precipitation and its totals in mm"
    if flagged:
        ghcnh.parsed.notes.append(f"Left out {counted(flagged, 'flagged rain total')}.")


def _codes(ghcnh: Download, name: str, ours: str) -> pd.Series:
    """Parquet may hold a code as a number."""
    return ghcnh.text(name, ours).str.removesuffix(".0")


def _objection(ghcnh: Download, name: str, ours: str) -> pd.Series:
    """Lower-case letters are failed checks; 2, 3, 6 and 7 are the sources' suspect and wrong."""
    codes = _codes(ghcnh, f"{name}_quality_code", FLAG_PREFIX + ours)
    return common.flag(codes.str.fullmatch("[a-z2367]"), codes)


def _is_trace(ghcnh: Download, name: str) -> pd.Series:
    return _codes(ghcnh, f"{name}_measurement_code", "rain_mm").str.match("T|2")


def _parquet(document: Document) -> pd.DataFrame:
    try:
        with document.open() as stream:
            return common.as_text(
                pyarrow.parquet.read_table(stream).to_pandas(ignore_metadata=True)
            )
    except (pyarrow.ArrowException, OSError, ValueError) as error:
        raise InputError(f"is not a whole Parquet file ({error}). Download it again.") from None


def _is_parquet(document: Document) -> bool:
    if not document.signature.startswith(b"PAR1"):
        return False
    try:
        with document.open() as stream:
            names = pyarrow.parquet.read_schema(stream).names
    except (pyarrow.ArrowException, OSError, ValueError):
        return False
    return any(re.fullmatch("(temperature|precipitation)_Quality_Code", name) for name in names)


def _recognises(document: Document) -> bool:
    return _is_parquet(document) or any(has_columns(document, *n) for n in (_HEADER, _LIST))


FORMAT = Format(
    "ghcnh", "Observations: NOAA NCEI, GHCN-hourly.", _recognises, _read, common.MEASURE_KEYS
)
