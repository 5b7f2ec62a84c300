"""The tables of SMHI and FMI."""

from dataclasses import replace

import pandas as pd

from radioclim.readers.document import Document, NotRecordsError
from radioclim.readers.files.cells import read_ragged
from radioclim.readers.parsing.dates import parse_times
from radioclim.readers.services.declaring import Layout, column, has, service, stated, without
from radioclim.readers.tables.declared import Column, Dialect

# SMHI. A file holds one variable at one station.

_SWEDISH_VALUES = {
    name: Column(ours, quality="Kvalitet", bad="R")
    for name, ours in {
        "Nederbördsmängd": "rain_mm",
        "Lufttemperatur": "temperature_c",
        "Daggpunktstemperatur": "dew_point_c",
        "Relativ Luftfuktighet": "humidity_pct",
        "Lufttryck reducerat havsytans nivå": "sea_level_pressure_hpa",
        "Sikt": "visibility_m",
    }.items()
}
#: The last line of the table of periods: from, to, height, latitude and longitude.
_SWEDISH_PLACE = r"^[\d :-]{19};[\d :-]{19};(-?[\d.]+;[\d.]+;[\d.]+)\s*$"


def _swedish_cells(document: Document) -> pd.DataFrame:
    """Notes stand to the right of the first rows, after a column with no name."""
    if has(document, r"^Lufttemperatur;(min|max)"):
        raise NotRecordsError("holds the day's highest or lowest temperature. Give its mean.")
    rows = [line.split(";") for line in document.text.split("\n")]
    header = next(i for i, row in enumerate(rows) if row[0].endswith(("Datum", "Datum Tid (UTC)")))
    names = rows[header][: [*rows[header], ""].index("")]
    body = [row[: len(names)] for row in rows[header + 1 :]]
    return read_ragged(body, list(dict.fromkeys(names)), header + 1, document.text.endswith("\n"))


def _tidy_swedish(table: pd.DataFrame, document: Document) -> pd.DataFrame:
    if place := stated(document, _SWEDISH_PLACE):
        table[["elevation_m", "latitude", "longitude"]] = place.split(";")
    if station := stated(document, r"^Stationsnamn;.*\n[^;\n]*;(\d+)"):
        table["station"] = station
    if "Nederbördsmängd" in table and "Till Datum Tid (UTC)" in table:
        # A period starts one second after the one before has ended.
        start, end = (parse_times(table[name]).dt.round("min") for name in table.columns[:2])
        minutes = (end - start).dt.total_seconds() / 60
        return without(table, "Representativ.*").assign(time=end, rain_period_min=minutes)
    return table


SMHI = service(
    "smhi",
    "Observations: Swedish Meteorological and Hydrological Institute (SMHI).",
    Layout(
        r"^(Datum;Tid|Från Datum Tid) \(UTC\);",
        Dialect(
            {"Datum|Representativ.*": "date", "Tid (UTC)": "hour", **_SWEDISH_VALUES}, zone="UTC"
        ),
        cells=_swedish_cells,
        tidy=_tidy_swedish,
        also_used={"Från Datum Tid (UTC)": "time", "Till Datum Tid (UTC)": "time"},
    ),
)

# FMI, in English or Finnish, before and after the download service changed its names.

_FINNISH_DAY, _FINNISH_CLOCK = "d|Day|Pv|Päivä", r"Time|Klo|(Time|Aika) \[.*"
_FINNISH_RAIN = (
    r"(Monthly )?Precipitation( amount)? .mm.|(Tunnin )?Sademäärä .mm.|Kuukauden sadesumma.*"
)
_FINNISH = Dialect(
    {
        "Observation station|Havaintoasema": "station",
        "Year|Vuosi": "year",
        "m|Month|Kk|Kuukausi": "month",
        _FINNISH_DAY: "day",
        _FINNISH_CLOCK: "hour",
        _FINNISH_RAIN: Column("rain_mm", zero=(-1,)),
        "(Air|Average|Monthly mean) temperature( mean)? .(deg|°)C.": "temperature_c",
        "((Ilman|Kuukauden) (keski)?lämpötila|Lämpötilan keskiarvo) .(deg|°)C.": "temperature_c",
        "(Dew.point temperature|Kastepiste(lämpötila)?)( mean)? .(deg|°)C.": "dew_point_c",
        "((Average )?relative humidity|Suhteelli.*kosteu).*%.": "humidity_pct",
        "(Pressure .msl.|(Average )?air pressure|Ilmanpaine).*hPa.": "sea_level_pressure_hpa",
        "(Horizontal visibility|Näkyvyys)( mean)? .m.": "visibility_m",
    },
    zone="UTC",
)


def _finnish(document: Document) -> Dialect:
    is_utc = has(document, r"\[UTC\]|:\d\d\"?,\"?UTC\b")
    return _FINNISH if is_utc else replace(_FINNISH, zone="Europe/Helsinki")


def _tidy_finnish(table: pd.DataFrame, _: Document) -> pd.DataFrame:
    """Rows for days and months have a time too. A day has a second row for its ground frost."""
    if any(name.startswith(("Monthly", "Kuukauden")) for name in table):
        return without(without(table, _FINNISH_CLOCK), _FINNISH_DAY)
    keys = ("Observation station|Havaintoasema", "Year|Vuosi", "m|Month|Kk|Kuukausi", _FINNISH_DAY)
    rows_a_day = table.groupby([column(table, name) for name in keys]).size()
    if (
        len(rows_a_day) > 2
        and rows_a_day.max() <= 2
        and column(table, _FINNISH_CLOCK).nunique() <= 4
    ):
        return without(table, _FINNISH_CLOCK)
    # Among rows every ten minutes, those on the hour give the hour's rain.
    stamps = column(table, _FINNISH_CLOCK)[~column(table, _FINNISH_RAIN).isin(["", "-"])]
    is_hourly = len(stamps) and stamps.str.endswith(":00").all()
    return table.assign(rain_period_min=60.0) if is_hourly else table


FMI = service(
    "fmi",
    "Observations: Finnish Meteorological Institute.",
    Layout(
        r"\A\W?(Year\W+m\W+d\W+Time\W+Time zone|Vuosi\W+Kk\W+Pv\W+Klo\W"
        r"|Observation station\W+Year\W+Month\W+Day\W+Time \[|Havaintoasema\W+Vuosi\W)",
        _finnish,
        ("Year|Vuosi",),
        tidy=_tidy_finnish,
        also_used={"Time zone": "time", "Aikavyöhyke": "time"},
    ),
)
