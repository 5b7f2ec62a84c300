"""The Iowa Environmental Mesonet's archive of airport reports (ASOS)."""

import re

import pandas as pd

from radioclim.core.errors import InputError
from radioclim.core.records import SKY_CLEAR, VISIBILITY_CENSORED
from radioclim.readers.document import Document, Format, Parsed
from radioclim.readers.parsing.dates import parse_times
from radioclim.readers.parsing.numbers import numbers
from radioclim.readers.parsing.timezones import to_utc
from radioclim.readers.services import common
from radioclim.workflow.source import Source, parse_zone

_HEADER = ("station",)
_VALID = re.compile(r"(?i)[,\t]valid(\(\S+?\))?[,\t]")
_COLUMNS = {
    "tmpf": ("temperature_c", "f"),
    "tmpc": ("temperature_c", "c"),
    "dwpf": ("dew_point_c", "f"),
    "dwpc": ("dew_point_c", "c"),
    "relh": ("humidity_pct", "pct"),
    "alti": ("qnh_hpa", "inhg"),
    "mslp": ("sea_level_pressure_hpa", "hpa"),
    "vsby": ("visibility_km", "mi"),
    "skyl1": ("cloud_base_m", "ft"),
    "p01i": ("rain_mm", "in"),
    "p01m": ("rain_mm", "mm"),
}
# Stations of the USA go by three characters, or by ICAO codes with these prefixes.
_IN_USA = r"\w{3}|(?:K\w|P[AFHGOP]|T[IJ])\w\w"


def _read(document: Document, source: Source) -> Parsed:
    table = common.table_under(document, *_HEADER).rename(columns=lambda n: n.partition("(")[0])
    for name in table.columns.intersection(["p01i", "p01m"]):
        table[name] = table[name].replace({"T": "0", "0.0001": "0"})
    time, warnings = _times(table, document, source)
    records, parsed = common.mapped(table, table["station"], time, _COLUMNS)
    parsed.warnings += warnings
    if "vsby" in table:
        miles = numbers(table["vsby"])
        records["visibility_km"] = records["visibility_km"].mask(miles == 6.21, 10)
        records[VISIBILITY_CENSORED] = miles.isin([6.21, 10])
    if "skyc1" in table:
        records[SKY_CLEAR] = table["skyc1"].isin(["CLR", "SKC", "NSC", "NCD"])
        records[SKY_CLEAR] |= common.cells(table, "metar").str.contains("CAVOK") & (
            table["skyc1"] == "M"
        )
    if "rain_mm" in records:
        running = records["rain_mm"].where(table["station"].str.fullmatch(_IN_USA))
        records[["rain_mm", "rain_period_min"]] = common.hourly_totals(records, running)
    if {"lat", "lon"} <= set(table):
        position = table["lat"], table["lon"], common.cells(table, "elevation")
        parsed.stations = common.station_list(table["station"], *position).drop_duplicates()
    return parsed


def _times(table: pd.DataFrame, document: Document, source: Source) -> tuple[pd.Series, list[str]]:
    """The stamps do not show their zone, but a comment or the raw report may."""
    clock = parse_times(table["valid"], source.date_order).rename("valid")
    stated = re.search(r"(?:Time Zone\s*-> |valid\()([^\s)]+)", document.head)
    if clock.dt.tz:
        return clock, []
    if source.zone or stated:
        try:
            zone = source.zone or parse_zone(stated[1] if stated else "")
        except ValueError as error:
            raise InputError(f"{error} Set `timezone`.") from None
        return to_utc(clock, zone, table["station"]), []
    raw = common.cells(table, "metar").str.extract(r"\b(\d\d)(\d\d)(\d\d)Z\b").astype(float)
    if raw[0].isna().all():
        return clock, [
            "its times are taken as UTC, the service's default. `timezone` overrides that."
        ]
    ahead = (raw[1] - clock.dt.hour) * 60 + raw[2] - clock.dt.minute
    ahead = ahead.where(raw[0] == clock.dt.day, ahead - 1440 * (ahead > 0) + 1440 * (ahead < 0))
    ahead = ((ahead / 15).round() * 15).ffill().bfill()
    # A few raw reports are garbled, so a file that is nearly all UTC is all UTC.
    return clock + pd.to_timedelta(ahead * ((ahead != 0).mean() > 0.1), unit="min"), []


def _recognises(document: Document) -> bool:
    return bool(_VALID.search(document.head)) and any(
        common.has_columns(*_HEADER, name)(document) for name in _COLUMNS
    )


FORMAT = Format("iem", "Airport reports: Iowa Environmental Mesonet.", _recognises, _read)
