"""Tables of things that are not stations, such as links and transmitters, kept as they are."""

from collections.abc import Mapping
from pathlib import Path

import geopandas as gpd
import pandas as pd

from radioclim.core.errors import InputError, suggest
from radioclim.core.vectors import read_vector
from radioclim.readers.files.archives import documents
from radioclim.readers.sources import blaming
from radioclim.readers.tables.headers import words
from radioclim.workflow.source import Source, refuse_oversized

_VECTOR_SUFFIXES = (".gpkg", ".geojson", ".json", ".shp", ".zip", ".fgb", ".kml", ".parquet")


def read_features(
    path: Path,
    spellings: Mapping[str, str],
    columns: Mapping[str, str] | None = None,
    sheet: str | None = None,
) -> tuple[pd.DataFrame, gpd.GeoSeries | None]:
    """The rows, and their shapes in degrees if they have any.

    `spellings` maps each of our names to a pattern for the others that it goes by.
    """
    shapes = None
    if path.is_file():
        refuse_oversized(path)
    if path.suffix.lower() in _VECTOR_SUFFIXES:
        features = read_vector(path, sheet).reset_index(drop=True)
        table, shapes = (
            pd.DataFrame(features.drop(columns=features.geometry.name)),
            features.geometry,
        )
    with blaming(str(path)):
        if shapes is None:
            document = documents(path, Source(path=[path], sheet=sheet))[0]
            if not document.head.strip():
                raise InputError("is empty, or no table. Save it as CSV.")
            widths = [sum(map(bool, row)) for row in document.rows(20)]
            table = document.table(widths.index(max(widths))).reset_index(drop=True)
        if not len(table):
            raise InputError("has no rows. Check the file.")
        return table.rename(columns=_our_names(list(table), spellings, columns or {})), shapes


def _our_names(
    headers: list[str], spellings: Mapping[str, str], columns: Mapping[str, str]
) -> dict[str, str]:
    for key, header in columns.items():
        if key not in spellings or header not in headers:
            hint = suggest(key, spellings) if key not in spellings else suggest(header, headers)
            raise InputError(f"columns: {key} = '{header}' names nothing. {hint}")
    names = {header: key for key, header in columns.items()}
    plain = pd.Series(
        ["_".join(words(header.replace("Hz", "hz").replace("dB", "db"))) for header in headers],
        headers,
        "str",
    )
    for key, pattern in spellings.items():
        matches = [*plain.index[plain == key], *plain.index[plain.str.fullmatch(pattern)]]
        if key not in columns and (free := [header for header in matches if header not in names]):
            names[free[0]] = key
    return {header: f"{header} (unused)" for header in headers if header in names.values()} | names
