"""The tables of KNMI, Met Éireann, the Met Office, AEMET and MeteoSwiss."""

import re

import numpy as np
import pandas as pd

from radioclim.readers.document import Document
from radioclim.readers.files.json_records import json_table
from radioclim.readers.parsing.numbers import numbers
from radioclim.readers.services import common
from radioclim.readers.services.declaring import (
    Layout,
    Names,
    column,
    replaced,
    service,
    stated,
)
from radioclim.readers.tables.declared import Column, Dialect

# KNMI

_KNMI_PLACE = re.compile(r"(?m)^#\s*(\d+):?\s+(-?\d+\.\d+)\s+(\d+\.\d+)\s+(-?\d+\.\d+)\s")
_KNMI_KEYS = {"STN": "station", "YYYYMMDD": "date"}


def _tenths(name: str, minutes: int | None = None) -> Column:
    """Rain of -1 is under 0.05 mm."""
    return Column(name, scale=0.1, zero=(-1,) if name == "rain_mm" else (), minutes=minutes)


def _tidy_knmi(table: pd.DataFrame, document: Document) -> pd.DataFrame:
    """Downloads by script list their stations above the table."""
    if places := _KNMI_PLACE.findall(document.head):
        listed = pd.DataFrame(places, columns=["STN", "longitude", "latitude", "elevation_m"])
        listed = listed.drop_duplicates("STN").set_index("STN").reindex(column(table, "STN"))
        table = table.join(listed.set_axis(table.index).fillna(""))
    return replaced(table, "VV", _visibility_km(numbers(column(table, "VV"))))


def _visibility_km(code: pd.Series) -> np.ndarray:
    """The lower end of each class of WMO code table 4377, but 50 m for "under 100 m"."""
    classes = (
        code == 0,
        code.between(1, 50),
        code.between(56, 80),
        code.between(81, 88),
        code == 89,
    )
    return np.select(classes, (0.05, code / 10, code - 50, 30 + 5 * (code - 80), 70), np.nan)


_KNMI_HOURS: Names = {
    "HH?": "hour",
    "T": _tenths("temperature_c"),
    "TD": _tenths("dew_point_c"),
    "U": "humidity_pct",
    "P": _tenths("sea_level_pressure_hpa"),
    "RH": _tenths("rain_mm", 60),
    "VV": "visibility_km",
}
_KNMI_DAYS: Names = {
    "TG": _tenths("temperature_c"),
    "UG": "humidity_pct",
    "PG": _tenths("sea_level_pressure_hpa"),
    "RH": _tenths("rain_mm"),
}
KNMI = service(
    "knmi",
    "Observations: Royal Netherlands Meteorological Institute (KNMI).",
    *(
        Layout(
            rf"^#? *STN, *YYYYMMDD, *{third}",
            Dialect(_KNMI_KEYS | columns, zone="UTC", rain_day_ends_h=ends_h),
            ("STN", "YYYYMMDD"),
            tidy=_tidy_knmi,
        )
        for third, columns, ends_h in (
            (r"HH?\b", _KNMI_HOURS, None),
            (r"RD\b", {"RD": _tenths("rain_mm")}, 8),
            ("", _KNMI_DAYS, None),
        )
    ),
)

# Met Éireann

_IRISH = {
    "rain": "rain_mm",
    "temp|meant": "temperature_c",
    "dewpt": "dew_point_c",
    "rhum": "humidity_pct",
    "msl": "sea_level_pressure_hpa",
    "cbl": "pressure_hpa",
    "vis": "visibility_m",
}
_IRISH_UNUSED = {
    r"ind( #\d+)?": "it says how the next column was measured",
    "clht": "it is the ceiling, and not the lowest cloud",
}


def _tidy_irish(table: pd.DataFrame, document: Document) -> pd.DataFrame:
    above = {
        "station": stated(document, r"^Station Name: *([^,\n]*)"),
        "latitude": stated(document, r"^Latitude: *([-\d.]+)"),
        "longitude": stated(document, r"Longitude: *([-\d.]+)"),
        "elevation_m": stated(document, r"^Station Height: *([-\d.]+)"),
    }
    return table.assign(**{name: text for name, text in above.items() if text})


MET_EIREANN = service(
    "met_eireann",
    "Observations: Met Éireann.",
    Layout(
        r"^date,ind,.*\n.{9,11} \d\d:\d\d",
        Dialect(
            _IRISH | {"date": "time", "rain": Column("rain_mm", minutes=60)},
            zone="UTC",
            unused=_IRISH_UNUSED,
        ),
        ("date", "ind"),
        tidy=_tidy_irish,
    ),
    Layout(
        r"^date,ind,",
        Dialect(_IRISH | {"date": "date"}, zone="UTC", unused=_IRISH_UNUSED),
        ("date", "ind"),
        tidy=_tidy_irish,
    ),
    Layout(
        r"\AStation Name:.*\nStation Height:[\s\S]*^year,month,",
        Dialect(_IRISH | {"year": "year", "month": "month"}, unused=_IRISH_UNUSED),
        ("year", "month"),
        tidy=_tidy_irish,
    ),
)

# The Met Office

_BRITISH_HEADER = r"^ *yyyy +mm +tmax +tmin +af +rain"


def _british_months(document: Document) -> pd.DataFrame:
    """A star marks an estimate, which is kept. Words may follow the figures."""
    lines = common.lines_of(document)
    lines = lines[lines.str.match(r"\s*\d{4}\s")].str.replace(r"[*#$]", " ", regex=True)
    names = ["yyyy", "mm", "tmax", "tmin", "af", "rain", "sun"]
    table = lines.str.extract(r"^\s*" + r"\s+".join([r"(\S+)"] * len(names))).set_axis(
        names, axis=1
    )
    common.lose_lines(lines[table["yyyy"].isna()], "is cut off")
    return table.dropna()


def _tidy_british(table: pd.DataFrame, document: Document) -> pd.DataFrame:
    return table.assign(
        temperature_c=((numbers(table["tmax"]) + numbers(table["tmin"])) / 2).round(2),
        station=re.split(r"\s{2,}|\n", document.head.strip())[0],
        latitude=stated(document, r"Lat +(-?\d+\.\d+)"),
        longitude=stated(document, r"Lon +(-?\d+\.\d+)"),
        elevation_m=stated(document, r"(\d+) ?m(?:etres)? amsl"),
    )


MET_OFFICE = service(
    "met_office",
    "Observations: Met Office, historic station data.",
    Layout(
        _BRITISH_HEADER,
        Dialect({"yyyy": "year", "mm": "month", "rain": "rain_mm"}),
        cells=_british_months,
        tidy=_tidy_british,
        also_used=dict.fromkeys(("tmax", "tmin"), "temperature_c"),
    ),
)

# AEMET


def _json(document: Document) -> pd.DataFrame:
    return common.as_text(json_table(document.text)[0])


def _tidy_spanish_days(table: pd.DataFrame, _: Document) -> pd.DataFrame:
    """The rain of a day marked Acum is in the next amount, which is thus no single day's."""
    is_carried = column(table, "prec") == "Acum"
    follows = is_carried.groupby(column(table, "indicativo")).shift(fill_value=False)
    return table.assign(
        flag_rain_mm=pd.Series("it includes earlier days", table.index).where(follows)
    )


def _tidy_spanish_list(table: pd.DataFrame, _: Document) -> pd.DataFrame:
    """394924N is 39°49′24″N."""
    for name in ("latitud", "longitud"):
        angles = column(table, name).str.replace(
            r"^(\d+)(\d\d)(\d\d)(\w)$", r"\1:\2:\3\4", regex=True
        )
        table = replaced(table, name, angles)
    return table


_SPANISH_HOURS: Names = {
    "idema": "station",
    "fint": "time",
    "lat": "latitude",
    "lon": "longitude",
    "alt": "elevation_m",
    "prec": Column("rain_mm", minutes=60),
    "ta": "temperature_c",
    "tpr": "dew_point_c",
    "hr": "humidity_pct",
    "pres": "pressure_hpa",
    "pres_nmar": "sea_level_pressure_hpa",
    "vis": "visibility_km",
}
_SPANISH_LIST: Names = {
    "indicativo": "station",
    "latitud": "latitude",
    "longitud": "longitude",
    "altitud": "elevation_m",
}
_SPANISH_DAYS: Names = _SPANISH_LIST | {
    "fecha": "date",
    "prec": Column("rain_mm", zero=("Ip",), missing=("Acum",)),
    "tmed": "temperature_c",
    "hrMedia": "humidity_pct",
}
AEMET = service(
    "aemet",
    "Observations: © AEMET, the Spanish State Meteorological Agency.",
    Layout(r'\A\s*\[\s*\{[^}]*"idema"', Dialect(_SPANISH_HOURS, zone="UTC"), cells=_json),
    Layout(
        r'\A\s*\[\s*\{(?=[^}]*"indicativo")[^}]*"fecha" ?: ?"\d+-\d+-\d',
        Dialect(_SPANISH_DAYS, zone="UTC", rain_day_ends_h=31),
        cells=_json,
        tidy=_tidy_spanish_days,
    ),
    Layout(
        r'\A\s*\[\s*\{(?=[^}]*"indicativo")[^}]*"latitud"',
        Dialect(_SPANISH_LIST),
        cells=_json,
        tidy=_tidy_spanish_list,
    ),
)

# MeteoSwiss. The seventh letter of a name is the step: s or z ten minutes, h, d or m.

_SWISS = {
    "station_abbr|stn": "station",
    "tre200[shdm]0": "temperature_c",
    "tde200[shdm]0": "dew_point_c",
    "ure200[shdm]0": "humidity_pct",
    "presta[shdm]0": "pressure_hpa",
    "pp0qff[shdm]0": "sea_level_pressure_hpa",
    "pp0qnh[shdm]0": "qnh_hpa",
}
_SWISS_STAMP = "reference_timestamp|time"
_SWISS_HEADER = ("station_abbr|stn", _SWISS_STAMP)
_SWISS_MARK = r"^(station_abbr;reference_timestamp|stn;time);(.*;)?"
_SWISS_LIST = {
    "station_abbr": "station",
    "station_coordinates_wgs84_lat": "latitude",
    "station_coordinates_wgs84_lon": "longitude",
    "station_height_masl": "elevation_m",
}


def _swiss(step: str, columns: Names, ends_h: int | None = None) -> Layout:
    dialect = Dialect(_SWISS | columns, zone="UTC", date_order="dmy", rain_day_ends_h=ends_h)
    return Layout(_SWISS_MARK + step, dialect, _SWISS_HEADER, tidy=_tidy_swiss)


def _tidy_swiss(table: pd.DataFrame, _: Document) -> pd.DataFrame:
    """A month is stamped with its first instant."""
    if not any(re.fullmatch(r"\w{6}m0", name) for name in table):
        return table
    months = column(table, _SWISS_STAMP).str.replace(r"^01\.(\d\d\.\d{4}).*", r"\1", regex=True)
    return replaced(table, _SWISS_STAMP, months)


METEOSWISS = service(
    "meteoswiss",
    "Observations: MeteoSwiss.",
    _swiss(r"\w{6}m0\b", {_SWISS_STAMP: "date", "rre150m0": "rain_mm"}),
    _swiss(r"rre150d0\b", {_SWISS_STAMP: "date", "rre150d0": "rain_mm"}, ends_h=30),
    _swiss(r"\w{6}d0\b", {_SWISS_STAMP: "date", "rka150d0": "rain_mm"}),
    _swiss(
        r"\w{6}[szh]0\b",
        {
            _SWISS_STAMP: "time",
            "rre150z0": Column("rain_mm", minutes=10),
            "rre150h0": Column("rain_mm", minutes=60),
        },
    ),
    Layout(
        r"^station_abbr;.*station_coordinates_wgs84_lat", Dialect(_SWISS_LIST), ("station_abbr",)
    ),
)
