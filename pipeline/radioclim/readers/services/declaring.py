"""Help with declaring a service whose files are only tables, in one layout or several."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from radioclim.readers.document import Document, Format, Parsed
from radioclim.readers.keys import EVERY_KEY
from radioclim.readers.tables.declared import Column, Dialect, matching
from radioclim.readers.tables.service import table_service
from radioclim.workflow.source import Source

#: The file's column, or a pattern for its name → ours.
Names = dict[str, Column | str]
#: Enough for the longest legend above a table.
_TOP_CHARACTERS = 20_000


@dataclass(frozen=True)
class Layout:
    #: A pattern that the top of the file has, or a test of the file.
    mark: str | Callable[[Document], bool]
    #: Or a function of the document, where the file itself tells its units or its clock.
    dialect: Dialect | Callable[[Document], Dialect]
    #: Names that the header row has. The rest is as in `table_service`.
    header: tuple[str, ...] = ()
    cells: Callable[[Document], pd.DataFrame] | None = None
    tidy: Callable[[pd.DataFrame, Document], pd.DataFrame] | None = None
    #: The columns that `cells` or `tidy` reads, and what they go into.
    also_used: Mapping[str, str] = field(default_factory=dict)

    def fits(self, document: Document) -> bool:
        if not isinstance(self.mark, str):
            return self.mark(document)
        # A spreadsheet saves a download again with its own separator and quotes.
        resaved = document.head_as_csv if self.header and not self.cells else ""
        return has(document, self.mark) or bool(re.search(self.mark, resaved, re.MULTILINE))


def service(name: str, credit: str | None, *layouts: Layout) -> Format:
    """The format of the files in any of these layouts. The first that fits is taken."""

    def read(document: Document, source: Source) -> Parsed:
        own = next(layout for layout in layouts if layout.fits(document))
        if separator := _separator(document, own.header):
            document.separator = separator
        form = table_service(
            name, credit, dialect=own.dialect, header=own.header, cells=own.cells, tidy=own.tidy
        )
        parsed = form.read(document, source)
        for pattern, ours in own.also_used.items():
            for header in matching(pattern, parsed.headers):
                parsed.use(header, ours)
        return parsed

    def recognises(document: Document) -> bool:
        return any(layout.fits(document) for layout in layouts)

    return Format(name, credit, recognises, read, EVERY_KEY)


def _separator(document: Document, header: tuple[str, ...]) -> str | None:
    """That of the header line. In a short file, a long legend would outvote the table."""
    for line in document.head[:_TOP_CHARACTERS].split("\n") if header else ():
        for separator in "\t;,":
            cells = [cell.strip(' "') for cell in line.split(separator)]
            if len(cells) > 1 and all(matching(name, cells) for name in header):
                return separator
    return None


def has(document: Document, pattern: str) -> bool:
    """Whether the top of the file has this pattern, in which ^ starts any line."""
    return bool(re.search(pattern, document.head[:_TOP_CHARACTERS], re.MULTILINE))


def stated(document: Document, pattern: str) -> str:
    """The group of the pattern's last match at the top of the file, or else nothing."""
    found = re.findall(pattern, document.head[:_TOP_CHARACTERS], re.MULTILINE)
    return found[-1].strip() if found else ""


def column(table: pd.DataFrame, pattern: str) -> pd.Series:
    """The first column with such a name, as text. It is empty if there is none."""
    for name in matching(pattern, table):
        return table[name].astype("str").fillna("")
    return pd.Series("", table.index, "str", pattern)


def replaced(table: pd.DataFrame, pattern: str, cells: Any) -> pd.DataFrame:
    """The table with these cells in that column, if it has it."""
    return table.assign(**dict.fromkeys(matching(pattern, table)[:1], cells))


def without(table: pd.DataFrame, pattern: str) -> pd.DataFrame:
    return table.drop(columns=matching(pattern, table))
