"""Sources read into one table of records."""

import csv
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd

from radioclim.core.errors import InputError, suggest
from radioclim.core.records import POSITION, VARIABLES
from radioclim.core.text import counted, some
from radioclim.readers import merge
from radioclim.readers.document import Document, Format, NotRecordsError, Parsed
from radioclim.readers.files.archives import documents
from radioclim.readers.files.containers import CONTAINERS
from radioclim.readers.files.workbooks import LISTING
from radioclim.readers.rain import resolve_periods
from radioclim.readers.services import SERVICES
from radioclim.readers.tables.sheet import TABLE
from radioclim.readers.tables.table import station_list
from radioclim.workflow.source import Source

FORMATS = {form.name: form for form in (*CONTAINERS, *SERVICES, TABLE)}


@dataclass
class Reading:
    """Everything that the sources hold, before any check."""

    records: pd.DataFrame
    #: A row for each level of each ascent.
    soundings: pd.DataFrame | None = None
    #: For each file: `path`, `format`, `credit`, `rows`, and the `units` of its variables.
    files: list[dict[str, Any]] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def read_sources(sources: Iterable[Source], *, totals_as_reported: bool = False) -> Reading:
    """Read and join the sources. Rain totals are taken apart unless `totals_as_reported`."""
    reading = Reading(pd.DataFrame())
    tables = [_read_source(source, reading) for source in sources]
    records = tables.pop() if len(tables) == 1 else merge.joined(tables)
    tables.clear()
    steps = [merge.with_one_position, merge.without_repeats]
    for step in steps if totals_as_reported else [*steps, resolve_periods]:
        records, warnings = step(records)
        reading.warnings += warnings
    reading.records = records
    return reading


def from_table(table: pd.DataFrame) -> pd.DataFrame:
    """Records from a table that has their columns, in any order and of any types."""
    if "station" not in table:
        table = table.assign(station=range(1, len(table) + 1))
    table = pd.DataFrame(table).drop(columns="geometry", errors="ignore")
    numbers = table.columns.intersection([*POSITION, *VARIABLES, "month"])
    table = table.astype(dict.fromkeys(numbers, float))
    if "time" in table:
        table["time"] = pd.to_datetime(table["time"], utc=True)
    records = merge.with_one_position(merge.joined([table]))[0]
    return resolve_periods(merge.without_repeats(records)[0])[0]


def _read_source(source: Source, reading: Reading) -> pd.DataFrame:
    notes: dict[str, list[str]] = {}
    found = _read_files(source.record_files(), source, reading, notes)
    own_lists = [p.stations for p in found if p.stations is not None]
    as_list = source.model_copy(
        update={"columns": {}, "format": None, "variable": None, "sheet": LISTING}
    )
    given = [_positions(path, as_list, source, reading, notes) for path in source.station_files()]
    tables = [p.records for p in found if p.records is not None]
    if ascents := [p.soundings for p in found if p.soundings is not None]:
        reading.soundings = pd.concat([reading.soundings, *ascents], ignore_index=True)
        tables += [
            levels.filter(["station", "time", *POSITION]).drop_duplicates() for levels in ascents
        ]
    found.clear()
    tables = tables or [table.filter(["station", *POSITION]) for table in own_lists]
    if not sum(map(len, tables)):
        raise InputError(f"{some(source.path)} holds no records. Check the file or the path.")
    reading.warnings += [f"{some(names, 3)}: {note}" for note, names in notes.items()]
    records = merge.with_listed_positions(merge.joined(tables), own_lists, prefer=False)
    return merge.with_listed_positions(records, given, prefer=True)


def _positions(
    path: Path, as_list: Source, source: Source, reading: Reading, notes: dict[str, list[str]]
) -> pd.DataFrame:
    """A station list, to which those keys of `columns` apply that name one of its columns."""
    with blaming(str(path)):
        headers = (
            {c.lower() for row in documents(path, as_list)[0].rows(20) for c in row}
            if source.columns
            else set()
        )
    columns = {key: name for key, name in source.columns.items() if name.lower() in headers}
    found = _read_files([path], as_list.model_copy(update={"columns": columns}), reading, notes)
    lists = [p.stations for p in found if p.stations is not None]
    lists = lists or [station_list(p.records) for p in found if p.records is not None]
    if not any("latitude" in table for table in lists):
        raise InputError(f"{path} gives no coordinates. It needs station, latitude and longitude.")
    return pd.concat(lists)


def _read_files(
    paths: list[Path], source: Source, reading: Reading, notes: dict[str, list[str]]
) -> list[Parsed]:
    found, passed_over = [], {}
    for path in paths:
        with blaming(str(path)):
            members = documents(path, source)
        for document in members:
            try:
                with blaming(document.label):
                    form = _format_of(document, source)
                    parsed = form.read(document, source)
            except NotRecordsError as error:
                passed_over[document.name] = error
                continue
            found.append(parsed)
            for note in (*document.warnings, *parsed.warnings):
                notes.setdefault(note, []).append(document.name)
            reading.files.append(_describe(document, form, parsed))
    if not found:
        raise next(iter(passed_over.values()))
    if passed_over:
        reading.warnings.append(
            f"Passed over {counted(len(passed_over), 'file')} with no records: {some(passed_over)}."
        )
    return found


def _format_of(document: Document, source: Source) -> Format:
    if source.format is None:
        return next(form for form in FORMATS.values() if form.recognises(document))
    if source.format not in FORMATS:
        raise InputError(f"there is no format '{source.format}'. {suggest(source.format, FORMATS)}")
    if not (form := FORMATS[source.format]).recognises(document):
        raise NotRecordsError(f"is not in the format '{form.name}'. Remove or correct `format`.")
    return form


def _describe(document: Document, form: Format, parsed: Parsed) -> dict[str, Any]:
    tables = [t for t in (parsed.records, parsed.soundings, parsed.stations) if t is not None]
    is_list = parsed.records is None and parsed.soundings is None
    return {
        "path": document.label,
        "format": form.name + (" (station list)" if is_list and tables else ""),
        "credit": form.credit,
        "rows": len(tables[0]) if tables else 0,
        "units": parsed.units,
    }


@contextmanager
def blaming(label: str) -> Iterator[None]:
    """Put the file's name before whatever is wrong with it."""
    try:
        yield
    except InputError as error:
        raise type(error)(f"{label}: {error}") from None
    except OSError as error:
        raise InputError(f"{label} cannot be read ({error.strerror or error}).") from None
    except (csv.Error, UnicodeError) as error:
        raise NotRecordsError(f"{label} is not readable text ({error}). Save it as CSV.") from None
