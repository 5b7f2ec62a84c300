"""A table as people lay it out in text or a workbook: titles, units, totals and notes round it."""

import re
from dataclasses import replace
from pathlib import Path

import pandas as pd

from radioclim.readers.document import Document, Format, NotRecordsError, Parsed
from radioclim.readers.files import cells, fixed_width
from radioclim.readers.keys import EVERY_KEY
from radioclim.readers.parsing.months import ENGLISH, month_of
from radioclim.readers.tables import blocks, names
from radioclim.readers.tables.declared import UNKNOWN, Dialect
from radioclim.readers.tables.facts import Fact, Facts, facts_in
from radioclim.readers.tables.headers import TIME_ROLES, mentions_weather, understand
from radioclim.readers.tables.roles import Table
from radioclim.readers.tables.table import read_table
from radioclim.workflow.source import Source

HEAD_ROWS = 250
#: A longer table is a program's, and comes in one block.
_MOST_TYPED_ROWS = 200_000
_VAGUE = r"(?i)(19|20)\d\d([-_]?\d\d){0,2}|data|export"
_UNNAMED = r"(sheet|tabelle|hoja|feuil|planilha|plan|foglio|blad|arkusz|list|лист) ?\d+"


def _read(document: Document, source: Source) -> Parsed:
    if not document.head.strip():
        kind = (
            "is not a table in any format that is read"
            if document.signature.strip()
            else "is empty"
        )
        raise NotRecordsError(f"{kind}. Download it again, or save it as CSV.")
    document = document.as_web_table()
    if source.tip_mm and (listed := _list_of_times(document)):
        document = replace(document, grid=listed)
    rows = document.rows(HEAD_ROWS)
    header = names.find_header(rows, source)
    body = rows[header.last + 1 :] if header else []
    if header is None or (body and not any(re.search(r"\d", "".join(row)) for row in body)):
        raise NotRecordsError(
            "has no row of column names that are known, with figures under it. Name its columns "
            "in `columns`. If it has no names, set header_rows = 0 and give their numbers."
        )
    parsed = read_table(*table_under(document, header, source, UNKNOWN))
    if not document.encoding[1]:
        parsed.warnings.append(
            f"read as {document.encoding[0]}. If names have wrong letters, set `encoding`."
        )
    return parsed


def table_under(
    document: Document, header: names.Header, source: Source, dialect: Dialect
) -> tuple[Table, Facts]:
    """The table under these rows, and what the file says above them."""
    above = document.rows(header.main)
    separator = "\t" if document.grid else document.separator
    facts = facts_in(above[: header.first], separator)
    name = own_name(document)
    if document.is_one_of_several and re.fullmatch(r"(18|19|20)\d\d", document.sheet or ""):
        facts.setdefault("year", Fact("sheet", document.sheet or ""))
    if document.grid is None and document.separator == " " and source.header_rows != 0:
        lines = document.text.split("\n")
        grid = fixed_width.cells_of(lines, header.first, header.main, header.last)
        document = replace(document, grid=grid)
    rows = document.rows(HEAD_ROWS)
    if not dialect.guess:
        header = header._replace(first=header.main)
    named = header if dialect.guess else header._replace(last=header.main)
    headers = cells.distinct(names.column_names(rows, named, source))
    decimal = source.decimal or _decimal_mark(rows[header.last + 1 :], document)
    source = source.model_copy(update={"decimal": decimal})
    numeric = _numeric(headers, rows[-1], source) if dialect is UNKNOWN else []
    ids = [
        n for n in headers if dialect is UNKNOWN and (m := understand(n)) and m.column == "station"
    ]
    table = document.table(header.last, numeric, repeated=ids, names=headers)
    if dialect is UNKNOWN and header.first > 0 and len(table) < _MOST_TYPED_ROWS:
        table = blocks.without_titles(table, document.rows(), *header[1:], separator, facts)
    title = " ".join(cell for row in above for cell in row)
    if document.is_one_of_several and mentions_weather(document.sheet or ""):
        title += f" {document.sheet}"
    sheet = document.sheet if document.is_one_of_several else None
    return Table(_without_unnamed(table), source, name, title, dialect, sheet=sheet or ""), facts


def _without_unnamed(table: pd.DataFrame) -> pd.DataFrame:
    """Drop columns that have neither a name nor a cell, as a trailing separator makes."""
    unnamed = [name for name in table if not name.split(" #")[0]]
    return table.drop(columns=[n for n in unnamed if (table[n].isna() | (table[n] == "")).all()])


def _list_of_times(document: Document) -> list[list[str]] | None:
    """A gauge's log that holds nothing but the time of each tip, perhaps under a name."""
    lines = [line.strip(' "') for line in document.head.split("\n")[:20]]
    if not all(re.fullmatch(r"\d[^,;\t|]*:\d\d[^,;\t|]*|", line) for line in lines[1:]):
        return None
    if any(len(line.split()) > 3 or re.search(r":\d\d +\d", line) for line in lines[1:]):
        return None
    rows = [[line.strip(' "')] for line in document.text.split("\n")]
    return [["timestamp"], *rows] if lines[0][:1].isdigit() else rows


def own_name(document: Document) -> str:
    """What its station is called, if no column says: after its sheet, file or folder."""
    stem, sheet = Path(document.name).stem, document.sheet if document.is_spreadsheet else None
    if sheet and document.is_one_of_several:
        is_part = re.fullmatch(f"{_VAGUE}|{_UNNAMED}", sheet) or sheet.lower() in ENGLISH
        sheet = None if is_part or month_of(sheet) or mentions_weather(sheet) else sheet
    if sheet:
        return sheet
    return document.path.resolve().parent.name if re.fullmatch(_VAGUE, stem) else stem


def _decimal_mark(body: list[list[str]], document: Document) -> str | None:
    """The mark that the figures show, other than before three digits, which may be thousands."""
    text = "\n".join(cell for row in body for cell in row)
    marks = [m for m in ".," if re.search(rf"(?m)^-?(\d*[{m}](\d\d?|\d{{4,}})|0[{m}]\d+)$", text)]
    # A workbook's own numbers come with points, whatever its text cells have.
    return marks[0] if len(marks) == 1 and not document.is_spreadsheet else None


def _numeric(headers: list[str], sample: list[str], source: Source) -> list[str]:
    """The columns worth trying as plain floats."""
    textual = ("station", "name", *TIME_ROLES)
    stated = {name.lower() for key, name in source.columns.items() if key in textual}
    return [
        name
        for name, cell in zip(headers, sample, strict=False)
        if re.fullmatch(r"-?\d*\.?\d*", cell)
        and (cell or understand(name))
        and name.lower() not in stated
        and not ((meaning := understand(name)) and meaning.column in textual)
        and source.decimal != ","
    ]


#: What a file is taken for when it is nothing else.
TABLE = Format("table", None, lambda _: True, _read, EVERY_KEY)
