"""A service whose files are only a table, as a declaration on the general reader."""

from collections.abc import Callable, Sequence

import pandas as pd

from radioclim.readers import ledger
from radioclim.readers.document import Document, Format, NotRecordsError, Parsed
from radioclim.readers.keys import EVERY_KEY
from radioclim.readers.tables.declared import Dialect, matching
from radioclim.readers.tables.facts import Facts
from radioclim.readers.tables.names import header_round
from radioclim.readers.tables.roles import Table
from radioclim.readers.tables.sheet import HEAD_ROWS, own_name, table_under
from radioclim.readers.tables.table import read_table
from radioclim.workflow.source import Source


def table_service(
    name: str,
    credit: str | None,
    *,
    dialect: Dialect | Callable[[Document], Dialect],
    header: Sequence[str] = (),
    recognises: Callable[[Document], bool] | None = None,
    cells: Callable[[Document], pd.DataFrame] | None = None,
    tidy: Callable[[pd.DataFrame, Document], pd.DataFrame] | None = None,
) -> Format:
    """The format of the files that have a row with all the names in `header`.

    `recognises` replaces that test, and `cells` the search for the table. `tidy` may change the
    table's text before it is read, and add columns under our own names.
    """

    def read(document: Document, source: Source) -> Parsed:
        known = dialect if isinstance(dialect, Dialect) else dialect(document)
        if cells is not None:
            table, facts = Table(cells(document), source, own_name(document), "", known), Facts()
        elif (main := _header_row(document, header)) is not None:
            block = header_round(document.rows(HEAD_ROWS), main, source.header_rows)
            table, facts = table_under(document, block, source, known)
        else:
            raise NotRecordsError(f"lacks the columns {', '.join(header)}. Download it again.")
        own = list(table.cells)
        if tidy is not None and not table.cells.empty:
            table.cells = tidy(table.cells, document)
        if not table.cells.index.is_unique:
            table.cells = ledger.renumbered(table.cells)
        parsed = read_table(table, facts)
        parsed.headers = list(dict.fromkeys([*own, *parsed.headers]))
        return parsed

    def has_header(document: Document) -> bool:
        return _header_row(document, header) is not None

    return Format(name, credit, recognises or has_header, read, EVERY_KEY)


def _header_row(document: Document, names: Sequence[str]) -> int | None:
    for index, row in document.rows_of_words:
        if all(matching(name, row) for name in names):
            return index
    return None
