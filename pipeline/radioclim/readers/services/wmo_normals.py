"""WMO's climate normals: the CSV files of 1991–2020, and the fixed columns of 1961–1990."""

import re

import numpy as np
import pandas as pd

from radioclim.readers.document import Document, Format, NotRecordsError, Parsed
from radioclim.readers.services import common
from radioclim.workflow.source import Source

CREDIT = (
    "Climate normals: the members of the World Meteorological Organization, through NOAA NCEI "
    "(accession 0253808, doi:10.25921/800j-vn07)."
)
MONTHS = list(range(1, 13))

_HEADER = re.compile(r"Elem,\s*Rgn,\s*ID,\s*WIGOS_ID")
_NEW_ELEMENTS = {
    1: "rain_mm",
    3: "highest_c",
    4: "lowest_c",
    5: "temperature_c",
    6: "sea_level_pressure_hpa",
    7: "vapour_pressure_hpa",
}
_OLD_VALUES = re.compile(r"\d[A-Z]{2}.{14}[\d ]{9}\d{4}.{6}. *-?\d")
_OLD_LIST = re.compile(r"\d[A-Z]{2}.{15}( {17}|\d{4}[NS]\d{5}[EW].{6})(\d{4}[NS]| {5})")
#: By element and statistic, the better first. Statistic 94 is a mean of 3-hourly reports.
_OLD_ELEMENTS = {
    "0615": "rain_mm",
    **{
        f"{element}{statistic}": ours
        for element, ours in {
            "01": "temperature_c",
            "02": "highest_c",
            "03": "lowest_c",
            "05": "dew_point_c",
            "11": "humidity_pct",
            "12": "sea_level_pressure_hpa",
            "13": "pressure_hpa",
            "14": "vapour_pressure_hpa",
        }.items()
        for statistic in ("01", "94")
    },
}
_OLD_MISSING, _OLD_TRACES = (-9999.9, -9999, -99999), (88888.8, 8888888, -9797.9, -97979)


def new_normals(table: pd.DataFrame) -> pd.DataFrame:
    """From a file's cells as text: a row a station and variable, with a column for each month.

    An ID may be a filler or come twice, so a station is known by its country, name and ID.
    """
    table = table.rename(columns=str.strip).apply(lambda cells: cells.astype("str").str.strip())
    numbers = table.apply(pd.to_numeric, errors="coerce")
    months = numbers.loc[:, "Jan":"Dec"].set_axis(MONTHS, axis=1)
    height = numbers["Elevation"]
    normals = pd.DataFrame(
        {
            "key": table["Country"] + "/" + table["Station"] + "/" + table["ID"],
            "name": table["Station"].str.replace("_", " "),
            "wmo_id": numbers["ID"].where(numbers["ID"].between(1000, 99998)),
            "latitude": numbers["Latitude"],
            "longitude": numbers["Longitude"],
            "elevation_m": height.where(height.between(-450, 6000) & (height != -99.9)),
            "variable": numbers["Elem"].map(_NEW_ELEMENTS),
        }
    )
    return _placed(normals.join(months.where(months > -99))).dropna(subset="variable")


def old_normals(lines: pd.Series) -> pd.DataFrame:
    """The same from ALLNORMS.DAT, without positions. A qualifier marks a special statistic."""
    codes = lines.str[26:30]
    lines = lines[codes.isin(_OLD_ELEMENTS) & (lines.str[30:36].str.strip() == "")]
    lines = lines.loc[codes[lines.index].sort_values(kind="stable").index]
    cells = common.fields(lines, {str(m): (29 + 8 * m, 36 + 8 * m) for m in MONTHS})
    months = cells.apply(pd.to_numeric, errors="coerce").set_axis(MONTHS, axis=1).astype(float)
    months = months.mask(months.isin(_OLD_TRACES), 0).mask(months.isin(_OLD_MISSING))
    keys = {"key": _old_keys(lines), "variable": lines.str[26:30].map(_OLD_ELEMENTS)}
    normals = pd.DataFrame(keys).join(months).dropna(subset=MONTHS, how="all")
    return normals.drop_duplicates(["key", "variable"])


def old_stations(lines: pd.Series) -> pd.DataFrame:
    """From STNMETA.DAT. The country's own position comes first, and WMO's where that lacks."""
    latitude = _degrees(lines.str[18:23], "S").fillna(_degrees(lines.str[35:40], "S"))
    longitude = _degrees(lines.str[23:29], "W").fillna(_degrees(lines.str[40:46], "W"))
    own, wmo = (
        pd.to_numeric(cells.str.strip(), errors="coerce").where(lambda m: m.between(-450, 6000))
        for cells in (lines.str[29:35], lines.str[46:50])
    )
    stations = {
        "key": _old_keys(lines),
        "name": lines.str[56:90].str.strip(),
        "wmo_id": pd.to_numeric(lines.str[3:8], errors="coerce").where(lambda n: n < 99999),
        "latitude": latitude,
        "longitude": longitude,
        "elevation_m": own.fillna(wmo),
    }
    return _placed(pd.DataFrame(stations)).drop_duplicates("key")


def _old_keys(lines: pd.Series) -> pd.Series:
    return lines.str[:17].str.split().str.join(" ")


def _degrees(cells: pd.Series, negative: str) -> pd.Series:
    """From degrees, minutes and a letter, such as 5438N."""
    parts = cells.str.extract(r"^([ \d]+)([0-5]\d|60)([NSEW])$")
    degrees = pd.to_numeric(parts[0].str.replace(" ", "0")) + pd.to_numeric(parts[1]) / 60
    return degrees.mask(parts[2] == negative, -degrees).round(4)


def _placed(table: pd.DataFrame) -> pd.DataFrame:
    """An impossible position is none."""
    is_possible = (table["latitude"].abs() <= 90) & table["longitude"].between(-180, 360)
    is_possible &= table[["latitude", "longitude"]].abs().sum(axis=1) > 0
    longitude = table["longitude"].mask(table["longitude"] > 180, table["longitude"] - 360)
    return table.assign(
        latitude=table["latitude"].where(is_possible), longitude=longitude.where(is_possible)
    )


def by_month(normals: pd.DataFrame, key: str) -> pd.DataFrame:
    """With a row a station and month, and a column a variable."""
    months = normals.drop_duplicates([key, "variable"]).set_index([key, "variable"])[MONTHS]
    table = months.rename_axis(columns="month").stack().unstack("variable").dropna(how="all")
    return table.rename_axis(columns=None).astype(float)


def _read(document: Document, source: Source) -> Parsed:
    if _HEADER.match(document.head):
        normals = stations = new_normals(document.table())
    elif _OLD_VALUES.match(document.head):
        normals, stations = old_normals(common.lines_of(document)), None
    else:
        return Parsed(stations=_listed(old_stations(common.lines_of(document))))
    table = by_month(normals, "key").drop(columns=["highest_c", "lowest_c"], errors="ignore")
    if table.empty:
        raise NotRecordsError("holds no normals of rain, mean temperature, humidity or pressure.")
    records = table.dropna(how="all").reset_index().rename(columns={"key": "station"})
    parsed = Parsed(records.astype({"month": np.float64}), headers=list(table))
    parsed.stations = None if stations is None else _listed(stations)
    for name in table:
        parsed.use(name, name)
        parsed.units[name] = "WMO's monthly normals"
    return parsed


def _listed(stations: pd.DataFrame) -> pd.DataFrame:
    columns = ["key", "latitude", "longitude", "elevation_m"]
    return stations[columns].drop_duplicates("key").rename(columns={"key": "station"})


def _recognises(document: Document) -> bool:
    return any(layout.match(document.head) for layout in (_HEADER, _OLD_VALUES, _OLD_LIST))


FORMAT = Format("wmo_normals", CREDIT, _recognises, _read)
