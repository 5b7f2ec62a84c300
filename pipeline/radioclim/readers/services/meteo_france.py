"""Météo-France's monthly SYNOP files. Their station list is a plain table."""

from radioclim.core.records import SKY_CLEAR
from radioclim.readers.document import Document, Format, Parsed
from radioclim.readers.parsing.dates import parse_times
from radioclim.readers.parsing.numbers import numbers
from radioclim.readers.rain import total_column
from radioclim.readers.services.common import MEASURE_KEYS, Download, has_columns
from radioclim.workflow.source import Source

_HEADER = ("numer_sta", "date", "pmer")
_COLUMNS = {
    "t": ("temperature_c", "k"),
    "td": ("dew_point_c", "k"),
    "u": ("humidity_pct", "pct"),
    "pres": ("pressure_hpa", "pa"),
    "pmer": ("sea_level_pressure_hpa", "pa"),
    "vv": ("visibility_km", "m"),
    "hbas": ("cloud_base_m", "m"),
}
_TRACE = -0.1


def _read(document: Document, source: Source) -> Parsed:
    synop = Download.under(document, source, *_HEADER)
    station = synop.text("numer_sta", "station").str.zfill(5)
    records = synop.begin(station, parse_times(synop.text("date", "time")))
    synop.measure(records, _COLUMNS)
    no_cloud = [numbers(synop.text(name, SKY_CLEAR)) == 0 for name in ("n", "nbas")]
    records[SKY_CLEAR] = (no_cloud[0] | no_cloud[1]) & numbers(synop.text("hbas")).isna()
    totals = {
        h: synop.values(f"rr{h}", "rain_mm", "mm").replace(_TRACE, 0) for h in (1, 3, 6, 12, 24)
    }
    # Beside a total of three hours, the last hour's would only cut the step into unequal periods.
    totals[1] = totals[1].where(totals[3].isna())
    for hours, mm in totals.items():
        records[total_column(60 * hours)] = mm
    synop.parsed.units["rain_mm"] = "rr1 to rr24 in mm"
    return synop.parsed


FORMAT = Format(
    "meteo_france",
    "SYNOP reports: Météo-France.",
    lambda d: has_columns(d, *_HEADER),
    _read,
    MEASURE_KEYS,
)
