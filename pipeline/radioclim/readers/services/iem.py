"""The Iowa Environmental Mesonet's archive of airport reports (ASOS), and of their minutes."""

import re

import pandas as pd

from radioclim.core.errors import InputError
from radioclim.core.records import SKY_CLEAR, VISIBILITY_CENSORED
from radioclim.readers.document import Document, Format, Parsed
from radioclim.readers.parsing.dates import parse_times
from radioclim.readers.parsing.numbers import numbers
from radioclim.readers.parsing.timezones import to_utc
from radioclim.readers.services import common
from radioclim.readers.services.airport_rain import hourly_totals
from radioclim.readers.services.common import Download, has_columns
from radioclim.workflow.source import Source, parse_zone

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
#: Only the one-minute service has these.
_BY_MINUTE = {"precip": ("rain_mm", "in"), "pres1": ("pressure_hpa", "inhg")}
_RUNNING = ("p01i", "p01m")
# Stations of the USA go by three characters, or by ICAO codes with these prefixes.
_IN_USA = r"\w{3}|(?:K\w|P[AFHGOP]|T[IJ])\w\w"


def _read(document: Document, source: Source) -> Parsed:
    iem = Download.under(document, source, "station")
    for name in _RUNNING:
        iem.put(name, iem.text(name).replace({"T": "0", "0.0001": "0"}))
    time, warnings = _times(iem, document, source)
    iem.parsed.warnings += warnings
    records = iem.begin(iem.text("station", "station"), time)
    taken = iem.measure(records, _COLUMNS | _BY_MINUTE)
    _complete_sky(records, iem, taken.get("visibility_km") == "vsby")
    if taken.get("rain_mm") in _RUNNING:
        _add_hourly_rain(records, iem)
    elif taken.get("rain_mm") == "precip":
        # A download that is thinned picks its rows, and does not add them up.
        records["rain_period_min"] = 1.0
    if "lat" in iem and "lon" in iem:
        iem.parsed.stations = iem.stations(records["station"], "lat", "lon", "elevation")
    iem.leave(
        r"station_name|drct|sknt|sped|gust.*|sky[cl]\d|wxcodes|presentwx|ice_.*|peak_.*|feel|metar"
        r"|snowdepth|ptype|pres[23]|vis\d_.*"
    )
    return iem.parsed


def _complete_sky(records: pd.DataFrame, iem: Download, in_miles: bool) -> None:
    if in_miles:
        miles = numbers(iem.text("vsby"), strict=False)
        records["visibility_km"] = records["visibility_km"].mask(miles == 6.21, 10)
        records[VISIBILITY_CENSORED] = miles.isin([6.21, 10])
    if "skyc1" in iem:
        cover = iem.text("skyc1", SKY_CLEAR)
        is_cavok = iem.text("metar", SKY_CLEAR).str.contains("CAVOK") & (cover == "M")
        records[SKY_CLEAR] = cover.isin(["CLR", "SKC", "NSC", "NCD"]) | is_cavok


def _add_hourly_rain(records: pd.DataFrame, iem: Download) -> None:
    in_usa = records["station"].str.fullmatch(_IN_USA)
    if not in_usa.all():
        iem.parsed.notes.append("Left out the rain outside the USA, which reads 0 whatever fell.")
    totals = hourly_totals(records, records["rain_mm"].where(in_usa))
    records[list(totals)] = totals


def _times(iem: Download, document: Document, source: Source) -> tuple[pd.Series, list[str]]:
    """The stamps do not show their zone, but a comment or the raw report may."""
    clock = parse_times(iem.text("valid", "time"), source.date_order).rename("valid")
    stated = re.search(r"(?:Time Zone\s*-> |valid\()([^\s)]+)", document.head)
    if clock.dt.tz:
        return clock, []
    if source.zone or stated:
        try:
            zone = source.zone or parse_zone(stated[1] if stated else "")
        except ValueError as error:
            raise InputError(f"{error} Set `timezone`.") from None
        return to_utc(clock, zone, iem.text("station")), []
    raw = iem.text("metar", "time").str.extract(r"\b(\d\d)(\d\d)(\d\d)Z\b").astype(float)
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
    headers = [*((name,) for name in _COLUMNS), *((name, "station_name") for name in _BY_MINUTE)]
    return bool(_VALID.search(document.head)) and any(
        has_columns(document, "station", *names) for names in headers
    )


_KEYS = common.MEASURE_KEYS | {"timezone", "date_order"}
FORMAT = Format("iem", "Airport reports: Iowa Environmental Mesonet.", _recognises, _read, _KEYS)
