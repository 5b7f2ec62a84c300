"""Météo-France's monthly SYNOP files. Their station list is a plain table."""

from radioclim.core.records import SKY_CLEAR
from radioclim.readers.document import Document, Format, Parsed
from radioclim.readers.parsing.dates import parse_times
from radioclim.readers.parsing.numbers import numbers
from radioclim.readers.rain import total_column
from radioclim.readers.services import common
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
    table = common.table_under(document, *_HEADER)
    station = table["numer_sta"].str.zfill(5)
    records, parsed = common.mapped(table, station, parse_times(table["date"]), _COLUMNS)
    no_cloud = [numbers(common.cells(table, name)) == 0 for name in ("n", "nbas")]
    records[SKY_CLEAR] = (no_cloud[0] | no_cloud[1]) & numbers(common.cells(table, "hbas")).isna()
    totals = {
        h: numbers(common.cells(table, f"rr{h}")).replace(_TRACE, 0) for h in (1, 3, 6, 12, 24)
    }
    # Beside a total of three hours, the last hour's would only cut the step into unequal periods.
    totals[1] = totals[1].where(totals[3].isna())
    for hours, mm in totals.items():
        records[total_column(60 * hours)] = mm
    parsed.units["rain_mm"] = "rr1 to rr24 in mm"
    return parsed


FORMAT = Format("meteo_france", "SYNOP reports: Météo-France.", common.has_columns(*_HEADER), _read)
