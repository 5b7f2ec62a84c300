"""Users' tables in typed files: Parquet, point layers and NetCDF."""

import io
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import pandas as pd

from radioclim.core.errors import InputError
from radioclim.core.vectors import read_vector
from radioclim.readers.document import Document, Format, NotRecordsError, Parsed
from radioclim.readers.files.json_records import is_json, json_table
from radioclim.readers.files.workbooks import LISTING
from radioclim.readers.keys import EVERY_KEY
from radioclim.readers.tables.facts import facts_of
from radioclim.readers.tables.headers import understand
from radioclim.readers.tables.roles import Table
from radioclim.readers.tables.sheet import own_name
from radioclim.readers.tables.table import read_table
from radioclim.workflow.source import Source


@contextmanager
def _on_disk(document: Document) -> Iterator[Path]:
    if document.content is None:
        yield document.path
        return
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / f"unpacked{Path(document.name).suffix}"
        path.write_bytes(document.content)
        yield path


def _numbered(table: pd.DataFrame) -> pd.DataFrame:
    if table.empty:
        raise NotRecordsError("has no rows. Save it again.")
    return table.rename(columns=str).set_axis(pd.RangeIndex(1, len(table) + 1))


def _read_parquet(document: Document, source: Source) -> Parsed:
    import pyarrow

    try:
        table = pd.read_parquet(io.BytesIO(document.content) if document.content else document.path)
    except (pyarrow.ArrowException, OSError, ValueError) as error:
        raise InputError(f"is not a whole Parquet file ({error}). Save it again.") from None
    if "geometry" in table:
        return _read_points(document, source)
    table = table.reset_index(drop=not any(table.index.names))
    return read_table(Table(_numbered(table), source, own_name(document)))


def _is_layer(document: Document) -> bool:
    start = document.signature
    if start.startswith(b"PK"):
        return document.name.lower().endswith((".zip", ".kmz"))
    is_geopackage = start.startswith(b"SQLite") and not document.name.endswith(".db")
    is_geojson = document.head.lstrip().startswith("{") and '"Feature' in document.head
    is_kml = document.head.lstrip().startswith("<") and "<kml" in document.head
    return is_geopackage or is_geojson or is_kml or start.startswith((b"\x00\x00\x27\x0a", b"fgb"))


def _read_points(document: Document, source: Source) -> Parsed:
    with _on_disk(document) as path:
        try:
            layer = source.layer or (None if source.sheet == LISTING else source.sheet)
            features = read_vector(path, layer, source.crs, kind="Point")
        except InputError as error:
            raise InputError(str(error).removeprefix(f"{path} ")) from None
    points = features.geometry
    if not points.dropna().geom_type.isin(["Point", "MultiPoint"]).all():
        raise NotRecordsError("holds lines or areas. Give a layer of points.")
    points = points.representative_point()
    place = ("latitude", "longitude", "x", "y")
    stale = [name for name in features if (m := understand(name)) and m.column in place]
    table = pd.DataFrame(features.drop(columns=[features.geometry.name, *stale]))
    table = table.assign(longitude=points.x.round(9), latitude=points.y.round(9))
    if document.name.lower().endswith((".kml", ".kmz")):
        table = _without_styling(table)
    elif document.signature.startswith((b"\x00\x00\x27\x0a", b"PK")):
        table = table.rename(columns=_SHORTENED)
    return read_table(Table(_numbered(table), source, own_name(document)))


def _without_styling(table: pd.DataFrame) -> pd.DataFrame:
    """GDAL gives every KML layer fields of its own, and one is called `visibility`."""
    own = ["id", "tessellate", "extrude", "visibility", "drawOrder", "altitudeMode", "icon"]
    table = table.drop(columns=own, errors="ignore")
    is_empty = [name for name in table if (table[name].astype("str").fillna("") == "").all()]
    return table.drop(columns=is_empty)


# A Shapefile cuts names to ten letters, and with them the unit.
_SHORTENED = {
    "elevation_": "elevation",
    "temperatur": "temperature",
    "dew_point_": "dew_point",
    "humidity_p": "humidity_pct",
    "pressure_h": "pressure_hpa",
    "sea_level_": "sea_level_pressure",
}


def _read_netcdf(document: Document, source: Source) -> Parsed:
    from radioclim.readers.files.netcdf import station_table

    with _on_disk(document) as path:
        table, dialect = station_table(path, source)
    return read_table(Table(_numbered(table), source, own_name(document), dialect=dialect))


def _read_json(document: Document, source: Source) -> Parsed:
    table, beside = json_table(document.text)
    return read_table(Table(_numbered(table), source, own_name(document)), facts_of(beside))


#: Asked only after the services, several of which use JSON.
JSON = Format("json", None, lambda d: is_json(d.head), _read_json, EVERY_KEY - {"header_rows"})


_KEYS = EVERY_KEY - {"header_rows"}
CONTAINERS = (
    Format("parquet", None, lambda d: d.signature.startswith(b"PAR1"), _read_parquet, _KEYS),
    Format("points", None, _is_layer, _read_points, _KEYS | {"layer"}),
    Format(
        "netcdf", None, lambda d: d.signature.startswith((b"CDF", b"\x89HDF")), _read_netcdf, _KEYS
    ),
)
