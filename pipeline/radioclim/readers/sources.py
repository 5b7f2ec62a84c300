"""Sources read into one table of records."""

import csv
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd

from radioclim.core import rejections
from radioclim.core.errors import InputError, suggest
from radioclim.core.records import CLOCK_SLACK_H, POSITION, VARIABLES
from radioclim.core.text import counted, some
from radioclim.readers import ledger, merge
from radioclim.readers.accounts import column_accounts
from radioclim.readers.document import Document, Format, NotRecordsError, Parsed
from radioclim.readers.files.archives import documents
from radioclim.readers.files.containers import CONTAINERS, JSON
from radioclim.readers.files.workbooks import LISTING
from radioclim.readers.gauges import Gauges
from radioclim.readers.keys import refuse_idle_keys
from radioclim.readers.periods import within
from radioclim.readers.places import without_impossible_places
from radioclim.readers.rain import resolve_periods
from radioclim.readers.services import SERVICES
from radioclim.readers.tables.sheet import TABLE
from radioclim.readers.tables.table import station_list
from radioclim.workflow.source import Source

_AS_LIST = " (station list)"
_PARQUET, *_OTHER_CONTAINERS = CONTAINERS
#: In the order in which they are asked. A service may publish Parquet, so it comes before that.
FORMATS = {form.name: form for form in (*_OTHER_CONTAINERS, *SERVICES, _PARQUET, JSON, TABLE)}


@dataclass
class Reading:
    """Everything that the sources hold, before any check."""

    records: pd.DataFrame
    #: A row for each level of each ascent.
    soundings: pd.DataFrame | None = None
    #: For each file: `path`, `format`, `credit`, `rows`, the `units` of its variables, what
    #: became of its `columns`, and `notes`.
    files: list[dict[str, Any]] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    #: Tables of what could not be read. The records carry them on to the checks.
    rejected: list[pd.DataFrame] = field(default_factory=list, repr=False)


def read_sources(sources: Iterable[Source], *, totals_as_reported: bool = False) -> Reading:
    """Read and join the sources. Rain totals are taken apart unless `totals_as_reported`."""
    reading = Reading(pd.DataFrame())
    tables = [_read_source(source, reading) for source in sources]
    records = tables.pop() if len(tables) == 1 else _tidied(merge.joined(tables), reading)
    tables.clear()
    return _finished(records, reading, totals_as_reported)


def from_table(table: pd.DataFrame) -> pd.DataFrame:
    """Records from a table that has their columns, in any order and of any types."""
    reading = Reading(pd.DataFrame(), rejected=rejections.attached(table))
    if "station" not in table:
        table = table.assign(station=range(1, len(table) + 1))
    table = pd.DataFrame(table).drop(columns="geometry", errors="ignore")
    numbers = table.columns.intersection([*POSITION, *VARIABLES, "month"])
    table = table.astype(dict.fromkeys(numbers, float))
    if "time" in table:
        table["time"] = pd.to_datetime(table["time"], utc=True)
    return _finished(_tidied(merge.joined([table]), reading), reading, False).records


def _tidied(records: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    """With one possible position a station, and one row a report, in order."""
    records, rejected, warnings = without_impossible_places(records)
    reading.rejected += rejected
    reading.warnings += warnings
    for step in (merge.with_one_position, merge.without_repeats):
        records, warnings = step(records)
        reading.warnings += warnings
    return records


def _finished(records: pd.DataFrame, reading: Reading, totals_as_reported: bool) -> Reading:
    if not totals_as_reported:
        records, warnings = resolve_periods(records)
        reading.warnings += warnings
    if (levels := reading.soundings) is not None:
        # The checks see only the records, where they list each such ascent.
        latest = pd.Timestamp.now("UTC") + pd.Timedelta(hours=CLOCK_SLACK_H)
        reading.soundings = levels[~(levels["time"] > latest)].reset_index(drop=True)
    rejections.attach(records, reading.rejected)
    reading.records = records
    return reading


def _read_source(source: Source, reading: Reading) -> pd.DataFrame:
    notes: dict[str, list[str]] = {}
    before = len(reading.files)
    found = _read_files(source.record_files(), source, reading, notes)
    own_lists = [p.stations for p in found if p.stations is not None]
    kept = {"crs", "decimal", "encoding", "timezone", "date_order"}
    as_list = Source(path=source.path, sheet=LISTING, **source.model_dump(include=kept))
    given = [_positions(path, as_list, source, reading, notes) for path in source.station_files()]
    files = reading.files[before:]
    formats = [FORMATS[file["format"].removesuffix(_AS_LIST)] for file in files]
    refuse_idle_keys(source, formats[: len(found)], files, has_list=bool(given))
    tables = [p.records for p in found if p.records is not None]
    if ascents := [p.soundings for p in found if p.soundings is not None]:
        ascents = [within(pd.concat(ascents, ignore_index=True), source.period, reading.warnings)]
        reading.soundings = pd.concat([reading.soundings, *ascents], ignore_index=True)
        tables += [
            levels.filter(["station", "time", *POSITION]).drop_duplicates() for levels in ascents
        ]
    gauges, aliases = Gauges(source), dict[str, list[str]]()
    for parsed in found:
        gauges.note(parsed)
        aliases |= parsed.aliases
    del parsed
    found.clear()
    tables = tables or [table.filter(["station", *POSITION]) for table in own_lists]
    if not sum(map(len, tables)):
        raise InputError(f"{some(source.path)} holds no records. Check the file or the path.")
    reading.warnings += [f"{some(names, 3)}: {note}" for note, names in notes.items()]
    records = merge.with_listed_positions(merge.joined(tables), own_lists, aliases, prefer=False)
    tables.clear()
    records = _tidied(merge.with_listed_positions(records, given, aliases, prefer=True), reading)
    return within(gauges.plain(records, reading.warnings), source.period, reading.warnings)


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
            members = [sheet for member in documents(path, source) for sheet in member.by_sheet()]
        for document in members:
            try:
                with blaming(document.label), ledger.kept() as kept:
                    form = _format_of(document, source)
                    parsed = form.read(document, source)
            except NotRecordsError as error:
                sheet = f" (sheet {document.sheet})" if document.is_one_of_several else ""
                passed_over[document.name + sheet] = error
                continue
            found.append(parsed)
            if (lost := kept.losses()) is not None:
                reading.rejected.append(_as_rejected(lost, document, parsed))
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
        "format": form.name + (_AS_LIST if is_list and tables else ""),
        "credit": form.credit,
        "rows": len(tables[0]) if tables else 0,
        "units": parsed.units,
        "columns": column_accounts(parsed, parsed.headers or document.headers),
        "notes": parsed.notes,
    }


def _as_rejected(lost: pd.DataFrame, document: Document, parsed: Parsed) -> pd.DataFrame:
    """The ledger's losses as rows of the table of rejections, with a warning of them."""
    ours = {header.lower(): use.ours for header, use in parsed.uses.items() if use.ours}
    where = "line " + lost["line"].astype("str")
    where += (", column '" + lost["column"] + "'").where(lost["column"] != "", "")
    where += (": '" + lost["text"] + "'").where(lost["text"] != "", "")
    # A service's list of all its stations has a few slips, which concern no other station.
    if parsed.records is not None or parsed.soundings is not None:
        parsed.warnings.append(
            f"rejected what could not be read in {counted(lost['line'].nunique(), 'line')}, "
            f"first in {where.iloc[0]}{'' if lost['text'].iloc[0] else ', which'} "
            f"{lost['reason'].iloc[0]}."
        )
    return lost.assign(
        variable=[ours.get(name.lower(), name or "row") for name in lost["column"]],
        value=pd.to_numeric(lost["text"], errors="coerce"),
        check="reading",
        place=f"{document.name}, " + where,
    )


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
