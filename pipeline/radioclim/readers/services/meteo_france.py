"""Météo-France: SYNOP reports in both layouts, and the climate files of each département."""

from collections.abc import Callable

import pandas as pd

from radioclim.readers.document import Document
from radioclim.readers.parsing.numbers import numbers
from radioclim.readers.rain import total_column
from radioclim.readers.services.declaring import (
    Layout,
    Names,
    column,
    has,
    replaced,
    service,
)
from radioclim.readers.tables.declared import Column, Dialect

_PLACE = {"lat": "latitude", "lon": "longitude", "alti": "elevation_m"}
_CLOUD = {"n|nbas": "sky_clear"}
_SYNOP = Dialect(
    {
        "numer_sta|geo_id_wmo": "station",
        "date|validity_time": "time",
        "t": "temperature_k",
        "td": "dew_point_k",
        "u": "humidity_pct",
        "pres": "pressure_pa",
        "pmer": "sea_level_pressure_pa",
        "vv": "visibility_m",
        "hbas": "cloud_base_m",
        **{f"rr{h}": Column(total_column(60 * h), zero=(-0.1,)) for h in (1, 3, 6, 12, 24)},
        **_PLACE,
    },
    zone="UTC",
)


def _tidy_synop(table: pd.DataFrame, _: Document) -> pd.DataFrame:
    def figures(name: str) -> pd.Series:
        return numbers(column(table, name), strict=False)

    station = column(table, "numer_sta|geo_id_wmo")
    table = replaced(table, str(station.name), station.str.zfill(5))
    # Beside a total of three hours, the last hour's would only cut the step into unequal periods.
    table = replaced(table, "rr1", column(table, "rr1").where(figures("rr3").isna(), ""))
    no_cloud = (figures("n") == 0) | (figures("nbas") == 0)
    return table.assign(sky_clear=no_cloud & figures("hbas").isna())


def _climate(
    stamp: dict[str, str],
    names: dict[str, str],
    minutes: int | None = None,
    ends_h: int | None = None,
) -> Callable[[Document], Dialect]:
    """Each value has its quality under Q and its name, where 2 is doubtful."""
    values = {
        name: Column(ours, minutes=minutes, quality=f"Q{name}", bad="2")
        for name, ours in names.items()
    }
    columns: Names = {"NUM_POSTE": "station", **_PLACE, **stamp, **values}

    def dialect(document: Document) -> Dialect:
        is_overseas = has(document, r"^9[78]\d{6};")  # Their clocks keep a local offset.
        zone = None if is_overseas else "UTC"
        return Dialect(columns, zone=zone, standard_time=True, rain_day_ends_h=ends_h)

    return dialect


def _tidy_hours(table: pd.DataFrame, _: Document) -> pd.DataFrame:
    return table.assign(sky_clear=column(table, "N") == "0")


_HOURLY = {
    "RR1": "rain_mm",
    "T": "temperature_c",
    "TD": "dew_point_c",
    "U": "humidity_pct",
    "PSTAT": "pressure_hpa",
    "PMER": "sea_level_pressure_hpa",
    "VV": "visibility_m",
    "B1": "cloud_base_m",
}
_DAILY = {"RR": "rain_mm", "TM": "temperature_c", "UM": "humidity_pct"}
_MONTHLY = {"RR": "rain_mm", "TMM": "temperature_c", "TM": "temperature_c", "UMM": "humidity_pct"}
_MEAN_PRESSURE = {"PMERM": "sea_level_pressure_hpa"}

METEO_FRANCE = service(
    "meteo_france",
    "Observations: Météo-France.",
    Layout(
        r"(?i)^(?=.*\bnumer_sta\b)(?=.*\bdate\b).*\bpmer\b",
        _SYNOP,
        ("numer_sta",),
        tidy=_tidy_synop,
        also_used=_CLOUD,
    ),
    Layout(
        r"\bgeo_id_wmo\b.*\bvalidity_time\b",
        _SYNOP,
        ("geo_id_wmo",),
        tidy=_tidy_synop,
        also_used=_CLOUD,
    ),
    Layout(
        r"^\W?NUM_POSTE\W.*\bAAAAMMJJHHMN\b",
        _climate({"AAAAMMJJHHMN": "time"}, {"RR": "rain_mm"}, minutes=6),
        ("NUM_POSTE",),
    ),
    Layout(
        r"^\W?NUM_POSTE\W.*\bAAAAMMJJHH\b",
        _climate({"AAAAMMJJHH": "time"}, _HOURLY, minutes=60),
        ("NUM_POSTE",),
        tidy=_tidy_hours,
        also_used=_CLOUD,
    ),
    Layout(
        r"^\W?NUM_POSTE\W.*\bAAAAMMJJ\b",
        _climate({"AAAAMMJJ": "date"}, _DAILY | _MEAN_PRESSURE, ends_h=30),
        ("NUM_POSTE",),
    ),
    Layout(
        r"^\W?NUM_POSTE\W.*\bAAAAMM\b",
        _climate({"AAAAMM": "date"}, _MONTHLY | _MEAN_PRESSURE),
        ("NUM_POSTE",),
    ),
)
