"""What a user's table comes in: text, workbooks, Parquet, point layers and NetCDF."""

import io
import re
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import pandas as pd

from radioclim.core.errors import InputError
from radioclim.core.vectors import read_vector
from radioclim.readers.document import Document, Format, NotRecordsError, Parsed
from radioclim.readers.headers import is_unit, month_in, understand
from radioclim.readers.table import read_table
from radioclim.readers.timing import TIME_ROLES
from radioclim.workflow.source import Source

_MOST_TITLE_ROWS = 60


def _read_text(document: Document, source: Source) -> Parsed:
    if not document.head.strip():
        kind = (
            "is not a table in any format that is read"
            if document.signature.strip()
            else "is empty"
        )
        raise NotRecordsError(f"{kind}. Download it again, or save it as CSV.")
    rows = document.rows(_MOST_TITLE_ROWS)
    header = max(range(len(rows)), key=lambda row: _likeness(rows[row], source))
    below = rows[header + 1] if header + 1 < len(rows) else []
    has_units = any(map(is_unit, below)) and not any(re.match(r"-?\d\d", cell) for cell in below)
    ids = [name for name in rows[header] if (m := understand(name)) and m.column == "station"]
    table = document.table(header, _numeric(rows[header], rows[-1], source), has_units, ids)
    if has_units:
        with_units = {n: f"{n} ({u})" for n, u in zip(table, below, strict=False) if u}
        table = table.rename(
            columns={n: full for n, full in with_units.items() if understand(full)}
        )
    table = _without_notes(table.rename(columns=lambda name: name.lstrip("# ")))
    if table.empty:
        raise NotRecordsError("has no rows under its column names. Download or save it again.")
    title = " ".join(cell for row in rows[:header] for cell in row)
    parsed = read_table(table, source, document.name, title)
    if not document.encoding[1]:
        parsed.warnings.append(
            f"read as {document.encoding[0]}. If names have wrong letters, set `encoding`."
        )
    return parsed


def _likeness(row: list[str], source: Source) -> float:
    """How much a row looks like the column names."""
    named = {name.lower() for name in source.columns.values()}
    meanings = {meaning.column for cell in row if (meaning := understand(cell))}
    months = sum(not cell.isdigit() and month_in(cell) is not None for cell in row)
    score = len(meanings) + sum(cell.lower() in named for cell in row) + (months >= 3)
    return score if sum(map(bool, row)) > 1 else 0


def _numeric(names: list[str], sample: list[str], source: Source) -> list[str]:
    """The columns worth trying as plain floats."""
    textual = ("station", "name", *TIME_ROLES)
    stated = {name.lower() for key, name in source.columns.items() if key in textual}
    return [
        name
        for name, cell in zip(names, sample, strict=False)
        if re.fullmatch(r"-?\d*\.?\d*", cell)
        and (cell or understand(name))
        and name.lower() not in stated
        and not ((meaning := understand(name)) and meaning.column in textual)
        and source.decimal != ","
    ]


def _without_notes(table: pd.DataFrame) -> pd.DataFrame:
    """Drop the lines under a table that fill one cell only, such as its source."""
    if table.shape[1] < 3:
        return table
    tail = table.iloc[-20:]
    notes = ((tail.notna() & (tail != "")).sum(axis=1) <= 1)[::-1].cumprod().sum()
    return table.iloc[: len(table) - notes] if notes else table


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
    return read_table(_numbered(table), source, document.name)


def _is_layer(document: Document) -> bool:
    start = document.signature
    if start.startswith(b"PK"):
        return document.name.lower().endswith(".zip")
    is_geopackage = start.startswith(b"SQLite") and not document.name.endswith(".db")
    is_geojson = document.head.lstrip().startswith("{") and '"Feature' in document.head
    return is_geopackage or is_geojson or start.startswith((b"\x00\x00\x27\x0a", b"fgb"))


def _read_points(document: Document, source: Source) -> Parsed:
    with _on_disk(document) as path:
        try:
            features = read_vector(path, source.sheet, source.crs)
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
    if document.signature.startswith((b"\x00\x00\x27\x0a", b"PK")):
        table = table.rename(columns=_SHORTENED)
    return read_table(_numbered(table), source, document.name)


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
    from radioclim.readers.netcdf import station_table

    with _on_disk(document) as path:
        return read_table(_numbered(station_table(path, source)), source, document.name)


CONTAINERS = (
    Format("parquet", None, lambda d: d.signature.startswith(b"PAR1"), _read_parquet),
    Format("points", None, _is_layer, _read_points),
    Format("netcdf", None, lambda d: d.signature.startswith((b"CDF", b"\x89HDF")), _read_netcdf),
)
#: What a file is taken for when it is nothing else.
TABLE = Format("table", None, lambda _: True, _read_text)
