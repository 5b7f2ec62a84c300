"""One file as a reader sees it, and what a reader makes of it."""

from __future__ import annotations

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import islice
from pathlib import Path
from typing import IO, NamedTuple

import pandas as pd

from radioclim.core.errors import InputError
from radioclim.readers.files import cells, web_page, workbooks
from radioclim.readers.files.decoding import detect_encoding
from radioclim.workflow.source import Source

_HEAD_CHARACTERS = 1 << 16
_HEAD_ROWS = 200
_SEPARATORS = "\t;|,"
_CONTROL = re.compile("[\x00-\x08\x0e-\x19\x1b-\x1f]")


@dataclass(eq=False)
class Document:
    """A file, or a member of an archive, unpacked and decoded on demand.

    A reader's InputError need not name the file: `label` is put before its message.
    """

    path: Path
    #: The file's own name, without folders or `.gz`.
    name: str
    #: The unpacked bytes, where they are not those of `path`.
    content: bytes | None = field(default=None, repr=False)
    given_encoding: str | None = None
    sheet: str | None = None
    warnings: list[str] = field(default_factory=list)
    #: Its cells, where they were found otherwise than by splitting its lines.
    grid: list[list[str]] | None = field(default=None, repr=False)
    #: Whether it is one of a workbook's sheets that are read together.
    is_one_of_several: bool = False
    #: The column names of the last `table` that was taken from it.
    headers: list[str] = field(default_factory=list)

    @property
    def label(self) -> str:
        member = "" if self.path.name.startswith(self.name) else f" ({self.name})"
        return f"{self.path}{member}" + (f" (sheet {self.sheet})" if self.is_one_of_several else "")

    def by_sheet(self) -> list[Document]:
        """A document for each sheet of a workbook that is read."""
        if not self.is_spreadsheet or self.name.lower().endswith((".zip", ".kmz")):
            return [self]
        sheets = workbooks.sheets_to_read(self.data, self.sheet)
        if len(sheets) == 1:
            return [replace(self, grid=rows) for rows in sheets.values()]
        return [
            replace(self, grid=rows, sheet=name, is_one_of_several=True, warnings=[])
            for name, rows in sheets.items()
        ]

    def as_web_table(self) -> Document:
        is_page = not self.is_spreadsheet and web_page.is_web_table(self.head)
        return replace(self, grid=web_page.table_rows(self.text)) if is_page else self

    def open(self) -> IO[bytes]:
        return self.path.open("rb") if self.content is None else io.BytesIO(self.content)

    @cached_property
    def signature(self) -> bytes:
        """The first bytes, by which binary formats are known."""
        with self.open() as stream:
            return stream.read(64)

    @property
    def data(self) -> bytes:
        return self.path.read_bytes() if self.content is None else self.content

    @cached_property
    def is_spreadsheet(self) -> bool:
        # Archives are unpacked before this, so a zip file here is a workbook.
        return self.signature.startswith((b"\xd0\xcf\x11\xe0", b"PK\x03\x04"))

    @cached_property
    def encoding(self) -> tuple[str, bool]:
        """The text's encoding, and whether it is beyond doubt."""
        if self.given_encoding or self.is_spreadsheet:
            return self.given_encoding or "utf-8", True
        with self.open() as stream:
            return detect_encoding(stream)

    def _open_text(self) -> IO[str]:
        encoding = self.encoding[0].replace("utf-8-sig", "utf-8").replace("utf-8", "utf-8-sig")
        return io.TextIOWrapper(self.open(), encoding, errors="replace")

    @cached_property
    def text(self) -> str:
        """All the text, with \\n for line ends. A sheet comes with semicolons between its cells."""
        if self.is_spreadsheet:
            return "\n".join(";".join(row) for row in self._sheet)
        with self._open_text() as stream:
            return stream.read().rstrip("\x1a")

    @cached_property
    def head(self) -> str:
        """The start of `text`, enough to recognise a format by. Empty for a binary file."""
        if self.is_spreadsheet:
            return "\n".join(";".join(row) for row in self._sheet[:_HEAD_ROWS])
        if self.signature.startswith(b"PAR1\x15"):  # Guessing Parquet's encoding would take long.
            return ""
        with self._open_text() as stream:
            head = stream.read(_HEAD_CHARACTERS)
        return "" if _CONTROL.search(head) else head

    @cached_property
    def separator(self) -> str:
        """What splits most lines into the same number of cells; a space stands for any blanks."""
        if declared := re.match(r'"?sep=(.)"?\n', self.head, re.IGNORECASE):
            return declared[1]
        lines = [line for line in self.head.split("\n")[:_HEAD_ROWS] if line.strip()]
        lines = [line for line in lines if not line.startswith("#")] or lines

        # In a short file, a long text above the table would outvote it.
        figures = [line for line in lines if re.match(r"\W{0,9}\d{2}", line) and "  " not in line]
        return _separator_of(lines) or _separator_of(figures, 1.2) or " "

    @cached_property
    def _sheet(self) -> list[list[str]]:
        return workbooks.sheet_rows(self.data, self.sheet) if self.grid is None else self.grid

    @property
    def _has_grid(self) -> bool:
        return self.is_spreadsheet or self.grid is not None

    @cached_property
    def rows_of_words(self) -> list[tuple[int, list[str]]]:
        """The first rows that could be column names, with their indices."""
        rows = enumerate(self.rows(_HEAD_ROWS) if self.head else [])
        return [
            (index, row)
            for index, row in rows
            if len(row) > 1 and sum(cell[:1].isdigit() or cell[:1] == "-" for cell in row[:3]) < 1
        ]

    @cached_property
    def head_as_csv(self) -> str:
        """The first rows, with plain commas between their cells."""
        return "\n".join(",".join(row) for row in self.rows(30)) if self.head else ""

    def _rows(self) -> Iterator[list[str]]:
        if self._has_grid:
            yield from self._sheet
            return
        with self._open_text() as stream:
            yield from cells.split(stream, self.separator)

    def rows(self, limit: int | None = None) -> list[list[str]]:
        """The trimmed cells of each line or sheet row; empty lines keep their place."""
        return list(islice(self._rows(), limit))

    def table(
        self,
        header: int = 0,
        numeric: Collection[str] = (),
        skip: int = 0,
        repeated: Collection[str] = (),
        names: list[str] | None = None,
    ) -> pd.DataFrame:
        """The rows under `rows()[header]` as trimmed text, indexed by their line numbers.

        `skip` rows under the header are passed over, as are empty rows and comments. Columns
        named in `numeric` come as floats where they hold nothing else, which is much faster;
        `numbers.numbers` takes either kind. Those in `repeated` may come as categories.
        `names` replace those of the row.
        """
        self.headers = names = names or cells.distinct(self.rows(header + 1)[header])
        start = header + 1 + skip
        if not self._has_grid and self.separator != " ":
            source = self.path if self.content is None else self.content
            table = cells.read_regular(
                source, self.encoding[0], self.separator, names, start, numeric, repeated
            )
            if table is not None:
                self._note_cut_cell()
                return table
        complete = self.is_spreadsheet or self.text.endswith("\n")
        rows = list(islice(self._rows(), start, None))
        if not complete and len(names) > 2 and len(rows) > 1 and len(rows[-1]) == 1:
            self.warnings.append(f"left out its last line, '{rows.pop()[0][:40]}'. Is it cut off?")
            complete = True
        return cells.read_ragged(rows, names, start, complete)

    def _note_cut_cell(self) -> None:
        """A download that stops within the last cell leaves a whole-looking line."""
        with self.open() as stream:
            stream.seek(max(stream.seek(0, io.SEEK_END) - 4096, 0))
            lines = stream.read().split(b"\n")[1:]
        *others, last = [
            line.strip().rpartition(self.separator.encode())[2] for line in lines or [b""]
        ]
        if last.strip(b"\0") and len(last) < min(map(len, filter(None, others)), default=0):
            self.warnings.append("ends in a short cell with no line end. Is it cut off?")


def _separator_of(lines: list[str], least: float = 0.5) -> str | None:
    """The agreement is 1.5 where every line has as many cells, and 1 where all just have some."""

    def agreement(separator: str) -> float:
        widths = Counter(len(row) for row in csv.reader(lines, delimiter=separator))
        split = [count for width, count in widths.items() if width > 1]
        return (sum(split) + max(split, default=0) / 2) / max(len(lines), 1)

    best = max(_SEPARATORS, key=agreement)
    return best if agreement(best) > least else None


class Use(NamedTuple):
    """What became of one column."""

    #: Our name for it, or None if it is left out on purpose.
    ours: str | None
    unit: str = ""
    why: str = ""
    #: Whether it is only carried along under its own name.
    is_kept: bool = False
    #: Of such a column: the cells that became gaps, in words.
    unread: str = ""


@dataclass
class Parsed:
    """What one document holds. A station list has `stations` and no `records`."""

    #: In the columns of `core.records`, with UTC times; positions only where the file has them.
    records: pd.DataFrame | None = None
    #: `station`, `latitude`, `longitude`, and perhaps `elevation_m` and `name`.
    stations: pd.DataFrame | None = None
    #: Our column → what was read, in which unit.
    units: dict[str, str] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    soundings: pd.DataFrame | None = None
    #: The file's column names, where they are not those of the document's last table.
    headers: list[str] = field(default_factory=list)
    #: By the file's name for the column. Any other column is listed as unused.
    uses: dict[str, Use] = field(default_factory=dict)
    #: Remarks for `inspect` and the report that call for no action.
    notes: list[str] = field(default_factory=list)
    #: Other names of its stations, by which a list may know them.
    aliases: dict[str, list[str]] = field(default_factory=dict)
    #: Whether nothing says that its rain is by interval, so that it may be a running total.
    rain_may_run: bool = False
    #: Whether the name of its rain column points to that.
    rain_seems_to_run: bool = False
    #: Whether it lists only the steps with rain, as a log of a gauge's tips does.
    lists_wet_steps: bool = False

    def use(self, header: str, ours: str, unit: str = "", why: str = "") -> None:
        self.uses[header] = Use(ours, unit, why or "the format says so")

    def leave(self, header: str, why: str) -> None:
        """Mark a column as unused on purpose, so that no map warns of it."""
        self.uses[header] = Use(None, "", why)


@dataclass(frozen=True)
class Format:
    #: As the `format` key spells it.
    name: str
    credit: str | None
    recognises: Callable[[Document], bool]
    read: Callable[[Document, Source], Parsed]
    #: The keys of a source that it obeys. Others are refused, but for those that always hold.
    keys: frozenset[str] = frozenset()


class NotRecordsError(InputError):
    """The file is no table of records at all. Among others in a folder, it is passed over."""
