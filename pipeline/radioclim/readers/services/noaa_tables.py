"""NOAA's products that are plain tables: GSOD, GSOM, Local Climatological Data and ISD-Lite."""

import pandas as pd

from radioclim.core.records import FLAG_PREFIX
from radioclim.readers.document import Document
from radioclim.readers.files.cells import read_ragged
from radioclim.readers.parsing.dates import parse_times
from radioclim.readers.parsing.numbers import numbers
from radioclim.readers.rain import total_column
from radioclim.readers.services import common
from radioclim.readers.services.airport_rain import hourly_totals
from radioclim.readers.services.declaring import Layout, Names, column, has, replaced, service
from radioclim.readers.tables.declared import Column, Dialect

_PLACE: Names = {
    "STATION": "station",
    "LATITUDE": "latitude",
    "LONGITUDE": "longitude",
    "ELEVATION": Column("elevation_m", missing=(-999, -999.9)),
}


def _first_cells(document: Document, *names: str) -> pd.Series:
    """The cells of these columns in the first rows."""
    header, *rows = document.rows(500)
    wanted = [index for index, name in enumerate(header) if name in names]
    return pd.Series([row[i] for row in rows for i in wanted if i < len(row)], dtype="str")


# Global Summary of the Day


def _tidy_gsod(table: pd.DataFrame, _: Document) -> pd.DataFrame:
    """STP lacks its thousands, so its code for missing can also be a real 999.9 hPa."""
    hpa = numbers(column(table, "STP"), [9999.9]).mask(column(table, "STP_ATTRIBUTES") == "0")
    table = replaced(table, "STP", hpa.mask(hpa < 200, hpa + 1000).round(1))
    # I: no rain was reported. H: 0 was reported, though rain was seen.
    is_unknown = column(table, "PRCP_ATTRIBUTES").isin(["H", "I"])
    return replaced(table, "PRCP", column(table, "PRCP").mask(is_unknown, ""))


_GSOD: Names = {
    "DATE": "date",
    "TEMP": Column("temperature_f", missing=(9999.9,)),
    "DEWP": Column("dew_point_f", missing=(9999.9,)),
    "SLP": Column("sea_level_pressure_hpa", missing=(9999.9,)),
    "STP": "pressure_hpa",
    "VISIB": Column("visibility_mi", missing=(999.9,)),
    "PRCP": Column("rain_in", missing=(99.99,)),
}
GSOD = service(
    "gsod",
    "Observations: NOAA NCEI, Global Summary of the Day.",
    Layout(
        r"^(?=.*\bSTATION\b).*\b(TEMP|DEWP)_ATTRIBUTES\b",
        Dialect(_PLACE | _GSOD, zone="UTC"),
        ("STATION", "DATE"),
        tidy=_tidy_gsod,
        also_used={"STP_ATTRIBUTES": "pressure_hpa", "PRCP_ATTRIBUTES": "rain_mm"},
    ),
)

# Global Summary of the Month


def _gsom(document: Document) -> Dialect:
    """Rain has two decimals in inches, and one in mm. Its third attribute is a failed check."""
    in_inches = _first_cells(document, "PRCP").str.contains(r"\.\d\d$").any()
    rain, temperature = ("rain_in", "temperature_f") if in_inches else ("rain_mm", "temperature_c")
    rain_column = Column(rain, quality="PRCP_ATTRIBUTES", bad=r"[^,]*,[^,]*,[^, ]+,.*")
    return Dialect(
        _PLACE | {"DATE": "date", "PRCP": rain_column, "TAVG": temperature}, missing=(-9999,)
    )


GSOM = service(
    "gsom",
    "Observations: NOAA NCEI, Global Summary of the Month.",
    Layout(
        r'\A"?STATION\b.*\bDATE\b.*\bPRCP\b.*\n"?[A-Z]{2}[\w-]{9}"?,(.*,)?"?\d{4}-\d\d"?,',
        _gsom,
        ("STATION", "DATE"),
    ),
)

# Local Climatological Data

#: The column → our name, which is its key in metric units, and its key in US units.
_LCD = {
    "HourlyDryBulbTemperature": ("temperature_c", "temperature_f"),
    "HourlyDewPointTemperature": ("dew_point_c", "dew_point_f"),
    "HourlyRelativeHumidity": ("humidity_pct", "humidity_pct"),
    "HourlyStationPressure": ("pressure_hpa", "pressure_inhg"),
    "HourlySeaLevelPressure": ("sea_level_pressure_hpa", "sea_level_pressure_inhg"),
    "HourlyAltimeterSetting": ("qnh_hpa", "qnh_inhg"),
    "HourlyVisibility": ("visibility_km", "visibility_mi"),
    "HourlyPrecipitation": ("rain_mm", "rain_in"),
}


def _lcd(document: Document) -> Dialect:
    """Version 1 is in US units. Version 2, which has GHCN's identifiers, is as a rule metric."""
    cells = _first_cells(document, "HourlyStationPressure", "HourlyAltimeterSetting")
    pressures = numbers(cells, strict=False).dropna()
    is_us = pressures.median() < 40 if len(pressures) else not has(document, r'^"?[A-Z]{2}\w{9}\b')
    values = {name: us if is_us else metric for name, (metric, us) in _LCD.items()}
    return Dialect(_PLACE | {"DATE": "time"} | values, standard_time=True)


def _tidy_lcd(table: pd.DataFrame, _: Document) -> pd.DataFrame:
    """An s after a figure means suspect, and a V variable. Rain runs up within the hour."""
    kind = column(table, "REPORT_TYPE")
    table = table[~kind.isin(["SOD", "SOM"])].copy()
    for name in table.columns.intersection(list(_LCD)):
        suspect = table[name].str.contains(r"[\dT]V?s$")
        table[FLAG_PREFIX + _LCD[name][0]] = pd.Series("suspect", table.index).where(suspect)
        table[name] = table[name].str.replace(r"([\dT])[sV]+$", r"\1", regex=True)
    if "HourlyPrecipitation" not in table:
        return table
    reports = pd.DataFrame(
        {"station": column(table, "STATION"), "time": parse_times(table["DATE"])}
    )
    running = numbers(table["HourlyPrecipitation"].replace("T", "0"))
    # In a SYNOP report the same column holds a total of unstated length.
    running = running.where(kind.str.match(r"FM-?1[56]|SAO|SY-|AUTO|$"))
    totals = hourly_totals(reports, running, table[FLAG_PREFIX + "rain_mm"])
    return table.assign(**totals.rename(columns={"rain_mm": "HourlyPrecipitation"}))


LCD = service(
    "lcd",
    "Observations: NOAA NCEI, Local Climatological Data.",
    Layout(
        r"\A.*\bSTATION\b.*\bHourly(DryBulbTemperature|Precipitation)\b",
        _lcd,
        ("STATION", "DATE"),
        tidy=_tidy_lcd,
        also_used={"REPORT_TYPE": "report type"},
    ),
)

# ISD-Lite

_LITE: dict[str, Column | str | None] = {
    "year": "year",
    "month": "month",
    "day": "day",
    "hour": "hour",
    "air temperature": Column("temperature_c", scale=0.1),
    "dew point": Column("dew_point_c", scale=0.1),
    "sea-level pressure": Column("sea_level_pressure_hpa", scale=0.1),
    "wind direction": None,
    "wind speed": None,
    "sky cover": None,
    "rain in 1 hour": Column("rain_mm", scale=0.1, zero=(-1,), minutes=60),
    "rain in 6 hours": Column(total_column(360), scale=0.1, zero=(-1,)),
}


def _lite_cells(document: Document) -> pd.DataFrame:
    """The file's name gives the station, which is spelt as in isd-history.csv."""
    station = common.id_in_name(document, r"\w{6}-\d{5}", "725030-14732-2020.gz").replace("-", "")
    rows = [line.split() for line in document.text.split("\n")]
    whole = [row if len(row) in (0, len(_LITE)) else [] for row in rows]
    lines = common.lines_of(document)
    common.lose_lines(lines[[not whole[n - 1] for n in lines.index]], "lacks its twelve figures")
    return read_ragged(whole, list(_LITE), 0, True).assign(station=station)


ISD_LITE = service(
    "isd_lite",
    "Observations: NOAA NCEI, Integrated Surface Database (ISD-Lite).",
    Layout(
        r"\A\d{4} \d\d \d\d \d\d(?=.{48}$)( +-?\d+){8}$",
        Dialect({name: ours for name, ours in _LITE.items() if ours}, missing=(-9999,), zone="UTC"),
        cells=_lite_cells,
    ),
)
