"""The tables of ECCC in Canada, and of INMET and Hidroweb in Brazil."""

import pandas as pd

from radioclim.readers.document import Document
from radioclim.readers.parsing.dates import parse_times
from radioclim.readers.services.declaring import Layout, column, replaced, service, stated
from radioclim.readers.tables.declared import Column, Dialect

# ECCC. Older files have the station above the table.

_CANADIAN_PLACE = {
    "Climate ID": "station",
    "Latitude (y)": "latitude",
    "Longitude (x)": "longitude",
}
#: Missing; a total of several days (A, F); an unknown amount written as 0 (C, L); part of a month.
_CANADIAN_BAD = r"[MAFCLI^]"


def _flagged(names: dict[str, str], minutes: int | None = None) -> dict[str, Column]:
    """Each name is followed by a unit in brackets, or by the word Flag."""
    return {
        rf"{name} \(.*\)": Column(ours, minutes=minutes, quality=f"{name} Flag", bad=_CANADIAN_BAD)
        for name, ours in names.items()
    }


def _tidy_canadian(table: pd.DataFrame, document: Document) -> pd.DataFrame:
    station = stated(document, r'^"?Climate Identifier"?,"?(\w+)')
    return table.assign(station=station) if station else table


_CANADIAN_HOURS = {
    "Temp": "temperature_c",
    "Dew Point Temp": "dew_point_c",
    "Rel Hum": "humidity_pct",
    "Precip. Amount": "rain_mm",
    "Visibility": "visibility_km",
    "Stn Press": "pressure_kpa",
}
_CANADIAN_DAYS = {"Mean Temp": "temperature_c", "Total Precip": "rain_mm"}
ECCC = service(
    "eccc",
    "Observations: Environment and Climate Change Canada.",
    Layout(
        r"Date/Time.*\bDew Point Temp Flag",
        Dialect(
            {**_CANADIAN_PLACE, r"Date/Time( \(\w+\))?": "time", **_flagged(_CANADIAN_HOURS, 60)},
            standard_time=True,
        ),
        ("Dew Point Temp Flag",),
        tidy=_tidy_canadian,
    ),
    Layout(
        r"Date/Time.*\bTotal Precip Flag",
        Dialect({**_CANADIAN_PLACE, "Date/Time": "date", **_flagged(_CANADIAN_DAYS)}),
        ("Total Precip Flag",),
        tidy=_tidy_canadian,
    ),
)

# INMET. Accents are garbled in some years, so any letters may stand for them.

_BRAZILIAN_DATE = r"Data( Medicao| \(YYYY-MM-DD\))?"
_BRAZILIAN = {
    _BRAZILIAN_DATE: "date",
    r"Hora( UTC| Medicao| \(UTC\))": "hour",
    r"PRECIPITA.{2,5}O TOTAL.*|Chuva \(mm\)": "rain_mm",
    r"PRESS.{1,2}O ATMOSF.{1,2}RICA AO N.{1,2}VEL DA ESTA.*|Pressao Ins.*": "pressure_hpa",
    r"PRESSAO ATMOSFERICA,? MEDIA.*": "pressure_hpa",
    r"PRESSAO ATMOSFERICA (REDUZIDA|AO) NIVEL DO MAR.*": "sea_level_pressure_hpa",
    r"TEMPERATURA (DO AR - BULBO SECO|MEDIA).*|Temp\. Ins.*": "temperature_c",
    r"TEMPERATURA DO PONTO DE ORVALHO.*|Pto Orvalho Ins.*": "dew_point_c",
    r"UMIDADE RELATIVA DO AR, (HOR|MEDIA).*|Umi\. Ins.*": "humidity_pct",
}
_BRAZILIAN_UNUSED = {r".*\b(MAX|MIN)(IMA|\.).*|(VENTO|RADIACAO).*": "no map needs it"}


def _brazilian(ends_h: int | None = None) -> Dialect:
    return Dialect(
        {r"PRECIPITA.{2,5}O TOTAL, HOR.*": Column("rain_mm", minutes=60), **_BRAZILIAN},
        guess=True,
        unused=_BRAZILIAN_UNUSED,
        missing=(-9999,),
        zone="UTC",
        date_order="dmy",
        rain_day_ends_h=ends_h,
    )


def _tidy_brazilian(table: pd.DataFrame, document: Document) -> pd.DataFrame:
    if any("MENSAL" in name for name in table):  # A month is dated by its last day.
        table = replaced(table, _BRAZILIAN_DATE, column(table, _BRAZILIAN_DATE).str[:7])
    station = stated(document, r"^(?:CODIGO \(WMO\)|Codigo Estacao)[:; ]+(\w+)")
    return table.assign(station=station) if station else table


INMET = service(
    "inmet",
    "Observations: Instituto Nacional de Meteorologia (INMET), Brazil.",
    Layout(
        r'(?i)^"?Data( Medicao| \(YYYY-MM-DD\))?"?;"?Hora (Medicao|\(?UTC\)?)"?;"?'
        r"(PRECIPITA|PRESSAO ATM|TEMPERATURA DO|Temp\. Ins|UMIDADE REL|NEBULOS)",
        _brazilian(),
        (_BRAZILIAN_DATE,),
        tidy=_tidy_brazilian,
    ),
    Layout(r"^Data Medicao;", _brazilian(ends_h=12), (_BRAZILIAN_DATE,), tidy=_tidy_brazilian),
)

# Hidroweb

_DAYS = range(1, 32)
_STATUS = {"0": "blank", "3": "doubtful", "4": "accumulated over several days"}


def _days_of_hidroweb(table: pd.DataFrame, _: Document) -> pd.DataFrame:
    """A row a month, to a row a day. A checked month (level 2) replaces the raw one."""
    dates = column(table, "Data(Hora)?").str.replace(r"^(\d\d/\d{4})$", r"01/\1", regex=True)
    first = parse_times(dates, "dmy").dt.to_period("M").dt.start_time
    station, level = column(table, "EstacaoCodigo"), column(table, "NivelConsistencia")
    is_best = level == level.groupby([station, first]).transform("max")
    days = [
        pd.DataFrame(
            {
                "station": station,
                "date": first + pd.Timedelta(days=day - 1),
                "rain_mm": column(table, f"Chuva{day:02}"),
                "flag_rain_mm": column(table, f"Chuva{day:02}Status").map(_STATUS),
            }
        )[is_best & (first.dt.days_in_month >= day)]
        for day in _DAYS
    ]
    return pd.concat(days).sort_index(kind="stable")


HIDROWEB = service(
    "hidroweb",
    "Observations: Agência Nacional de Águas e Saneamento Básico (ANA), Hidroweb.",
    Layout(
        r"EstacaoCodigo\W.*\bChuva01\b",
        Dialect(),
        ("EstacaoCodigo", "Chuva01"),
        tidy=_days_of_hidroweb,
        also_used={
            "EstacaoCodigo": "station",
            "Data(Hora)?": "date",
            "NivelConsistencia": "rain_mm",
            r"Chuva\d\d": "rain_mm",
            r"Chuva\d\dStatus": "flag_rain_mm",
        },
    ),
)
