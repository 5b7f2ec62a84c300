"""The tables of Australia's Bureau of Meteorology, JMA in Japan and BMKG in Indonesia."""

import re
from collections.abc import Iterable
from dataclasses import replace

import pandas as pd

from radioclim.core.errors import InputError
from radioclim.readers.document import Document
from radioclim.readers.files.cells import read_ragged
from radioclim.readers.services.declaring import Layout, Names, column, service
from radioclim.readers.tables.declared import Column, Dialect

# The Bureau of Meteorology

_AUSTRALIAN = {
    "(Bureau of Meteorology )?station number": "station",
    "Year": "year",
    "Month": "month",
}
_AUSTRALIAN_DAYS = {
    "Day": "day",
    "Rainfall amount (millimetres)": "rain_mm",
    "Period over which rainfall was measured (days)": "rain_period_d",
}
_AUSTRALIAN_UNUSED = {"Quality": "it says whether the value was checked, not whether it passed"}
#: Wrong, suspect, and inconsistent with other readings.
_AUSTRALIAN_BAD = "[WSI]"
_AUSTRALIAN_MINUTES = {
    "Station Number": "station",
    "Latitude.*": "latitude",
    "Longitude.*": "longitude",
    "Period over which precipitation since last.*minutes": "rain_period_min",
} | {
    f"{name}.*? in {unit}": Column(ours, quality=f"Quality of {name}.*", bad=_AUSTRALIAN_BAD)
    for name, unit, ours in (
        ("Precipitation since last", "mm", "rain_mm"),
        ("Precipitation since 9am", "mm", "rain_mm"),
        (r"Air temperature(?! \()", "degrees C.*", "temperature_c"),
        (r"Dew point temperature(?! \()", "degrees C.*", "dew_point_c"),
        (r"Relative humidity(?! \()", "percentage.*", "humidity_pct"),
        ("Station level pressure", "hPa", "pressure_hpa"),
        ("Mean sea level pressure", "hPa", "sea_level_pressure_hpa"),
    )
}


def _australian_clock(headers: Iterable[str]) -> str:
    """Of the clocks that a row has, the one that needs the least to be known."""
    kinds = ("Universal coordinated", "Local standard", "Local")
    clocks = (name for kind in kinds for name in headers if f"MI format in {kind} time" in name)
    if clock := next(clocks, None):
        return clock
    raise InputError("has no column of times. Download it again.")


def _australian_minutes(document: Document) -> Dialect:
    clock = _australian_clock(document.rows(1)[0])
    return Dialect(
        _AUSTRALIAN_MINUTES,
        zone="UTC" if "Universal" in clock else None,
        standard_time="standard" in clock,
    )


def _tidy_australian_minutes(table: pd.DataFrame, _: Document) -> pd.DataFrame:
    """A clock takes one column, or five of which the last names it."""
    clock = _australian_clock(table)
    if clock.startswith("Year"):
        return table.assign(time=table[clock])
    last = table.columns.get_loc(clock)
    year, *others = (part for _, part in table.iloc[:, last - 4 : last + 1].items())
    return table.assign(time=year.str.cat([part.str.zfill(2) for part in others]))


BOM = service(
    "bom",
    "Observations: Australian Bureau of Meteorology.",
    Layout(
        r"^Product code,.*Rainfall amount \(millimetres\)",
        Dialect(_AUSTRALIAN | _AUSTRALIAN_DAYS, rain_day_ends_h=9, unused=_AUSTRALIAN_UNUSED),
        ("Product code",),
    ),
    Layout(
        r"^Product code,.*Monthly Precipitation Total",
        Dialect(_AUSTRALIAN | {"Monthly Precipitation.*": "rain_mm"}, unused=_AUSTRALIAN_UNUSED),
        ("Product code",),
    ),
    Layout(
        r"^Product code,.*,Jan,.*\nIDCJAC0001,",
        Dialect(_AUSTRALIAN, variable="rain_mm"),
        ("Product code",),
    ),
    Layout(
        r"\A\w\w, ?Station Number,.*Year Month Day Hours? Minutes in YYYY(,MM,DD,HH24,|MMDDHH24)"
        r"MI format in (Local|Local standard|Universal coordinated) time",
        _australian_minutes,
        ("Station Number",),
        tidy=_tidy_australian_minutes,
        also_used={r"Year Month Day.*|(MM|DD|HH24|MI format).*": "time"},
    ),
)

# JMA. Each station has a group of columns for each element: its value, and then its codes.

_QUALITY = "品質情報"
_JAPANESE_STAMPS = {"年月日時": "time", "年月日": "date", "年月": "date"} | dict(
    zip("年月日時", ("year", "month", "day", "hour"), strict=True)
)
_JAPANESE_VALUES = {
    r"降水量\(mm\)": Column("rain_mm", minutes=60),
    r"降水量の合計\(mm\)": Column("rain_mm"),
    r"(平均)?気温\(℃\)": Column("temperature_c"),
    r"露点温度\(℃\)": Column("dew_point_c"),
    r"(相対|平均)湿度\(.\)": Column("humidity_pct"),
    r"(平均)?現地気圧\(hPa\)": Column("pressure_hpa"),
    r"(平均)?海面気圧\(hPa\)": Column("sea_level_pressure_hpa"),
    r"視程\(km\)": Column("visibility_km"),
}
#: 8 is normal and 5 nearly so. 4 rests on too few readings, 2 is doubtful, and 1 and 0 are missing.
_JAPANESE = Dialect(
    _JAPANESE_STAMPS
    | {
        name: replace(value, quality=f"{name} {_QUALITY}", bad="[0-4]")
        for name, value in _JAPANESE_VALUES.items()
    },
    missing=("×", "///"),
    zone="UTC+9",
)


def _japanese_encoding(document: Document) -> str | None:
    start = document.signature.removeprefix(b"\xef\xbb\xbf").lstrip(b'"')
    return next(
        (e for e in ("cp932", "utf-8") if start.startswith("ダウンロードした".encode(e))), None
    )


def _japanese_cells(document: Document) -> pd.DataFrame:
    document = replace(document, given_encoding=_japanese_encoding(document))
    rows = document.rows()
    main = next((i for i, row in enumerate(rows[:10]) if row and row[0] in _JAPANESE_STAMPS), 0)
    first = next((i for i, row in enumerate(rows) if i > main and row and row[0]), 0)
    if not main or not first or "集計開始" in document.head:
        raise InputError("has no table of hours, days or months. Download one of those.")
    width = len(rows[main])
    stations, *names = ((row + [""] * width)[:width] for row in rows[main - 1 : first])
    headers = pd.Series([" ".join(filter(None, parts)) for parts in zip(*names, strict=True)])
    table = read_ragged(
        rows[first:], list(map(str, range(width))), first, document.text.endswith("\n")
    )
    is_stamp = headers.isin(list(_JAPANESE_STAMPS))
    parts = []
    for station in pd.Series(stations)[~is_stamp].unique():
        own = headers[is_stamp | (pd.Series(stations) == station)].drop_duplicates()
        parts.append(table.iloc[:, own.index].set_axis(own, axis=1).assign(station=station))
    return _without_marks(pd.concat(parts or [table]).fillna(""))


def _without_marks(table: pd.DataFrame) -> pd.DataFrame:
    """In the layout for display, marks after the figures take the place of the codes."""
    for name in [n for n in table if any(re.fullmatch(p, n) for p in _JAPANESE_VALUES)]:
        cells = table[name]
        if (is_bad := cells.str.contains(r"[\]#]")).any():
            table[f"{name} {_QUALITY}"] = is_bad.map({True: "4", False: "8"})
        cells = cells.str.replace(r" ?[\])#]$", "", regex=True)
        table[name] = cells.replace("--", "0") if name.startswith("降水量") else cells
    return table


JMA = service(
    "jma",
    "Observations: Japan Meteorological Agency.",
    Layout(lambda document: bool(_japanese_encoding(document)), _JAPANESE, cells=_japanese_cells),
)

# BMKG. 8888 is rain too slight to measure, and 9999 is no reading.

_INDONESIAN: Names = {
    "Tanggal": "date",
    "RR": Column("rain_mm", zero=(8888,), missing=(9999,)),
    "Tavg": Column("temperature_c", missing=(8888, 9999)),
    "RH_avg": Column("humidity_pct", missing=(8888, 9999)),
}


def _without_legend(table: pd.DataFrame, _: Document) -> pd.DataFrame:
    return table[~column(table, "Tanggal").str.match("(?i)keterangan").cummax()]


BMKG = service(
    "bmkg",
    "Observations: Badan Meteorologi, Klimatologi, dan Geofisika (BMKG).",
    Layout(
        r"(?i)^\W?Tanggal\W.*\b(RR|Tavg|RH_avg)\b",
        Dialect(_INDONESIAN, guess=True, date_order="dmy", unused={"T[nx]": "only means are read"}),
        ("Tanggal",),
        tidy=_without_legend,
    ),
)
