"""A table as people lay it out in text or a workbook: titles, units, totals and notes round it."""

import re
from pathlib import Path

import pandas as pd

from radioclim.core.errors import InputError
from radioclim.core.units import UNITS
from radioclim.readers.document import Document, Format, NotRecordsError, Parsed
from radioclim.readers.keys import EVERY_KEY
from radioclim.readers.tables.headers import is_summary, is_unit, month_in, understand
from radioclim.readers.tables.table import read_table
from radioclim.readers.tables.timing import TIME_ROLES
from radioclim.workflow.source import Source

_HEAD_ROWS, _MOST_TITLE_ROWS, _FOOT_ROWS = 200, 60, 20
_FIGURES = re.compile(r"[-+−]?[.,]?\d[-\d.,/:TZ+ ]*")


def _read(document: Document, source: Source) -> Parsed:
    if not document.head.strip():
        kind = (
            "is not a table in any format that is read"
            if document.signature.strip()
            else "is empty"
        )
        raise NotRecordsError(f"{kind}. Download it again, or save it as CSV.")
    rows = document.rows(_HEAD_ROWS)
    header = max(
        range(min(len(rows), _MOST_TITLE_ROWS)), key=lambda row: _likeness(rows[row], source)
    )
    names, body = rows[header], rows[header + 1 :]
    if not _likeness(names, source) or (
        body and not any(re.search(r"\d", "".join(row)) for row in body)
    ):
        raise NotRecordsError(
            "has no row of column names that are known, with figures under it. Name its columns "
            "in `columns`."
        )
    source = source.model_copy(update={"decimal": source.decimal or _decimal_mark(body, document)})
    has_units = bool(body) and _is_second_header(body[0])
    ids = [name for name in names if (m := understand(name)) and m.column == "station"]
    table = document.table(header, _numeric(names, rows[-1], source), has_units, ids)
    table = _with_units(table, body[0], source) if has_units else table
    table = _without_foot(table.rename(columns=lambda name: name.lstrip("# ")), document)
    if table.empty:
        raise NotRecordsError("has no rows under its column names. Download or save it again.")
    title = " ".join(cell for row in rows[:header] for cell in row)
    parsed = read_table(table, source, own_name(document), title)
    if not document.encoding[1]:
        parsed.warnings.append(
            f"read as {document.encoding[0]}. If names have wrong letters, set `encoding`."
        )
    return parsed


def own_name(document: Document) -> str:
    """What its station is called, if no column says: after its sheet, file or folder."""
    stem = Path(document.name).stem
    if document.sheet and document.is_spreadsheet:
        return document.sheet
    is_vague = re.fullmatch(r"(?i)(19|20)\d\d([-_]?\d\d){0,2}|data|export", stem)
    return document.path.resolve().parent.name if is_vague else stem


def _likeness(row: list[str], source: Source) -> float:
    """How much a row looks like the column names."""
    named = {name.lower() for name in source.columns.values()}
    meanings = {meaning.column for cell in row if (meaning := understand(cell))}
    months = sum(not cell.isdigit() and month_in(cell) is not None for cell in row)
    score = len(meanings) + sum(cell.lower() in named for cell in row) + (months >= 3)
    return score if sum(map(bool, row)) > 1 else 0


def _decimal_mark(body: list[list[str]], document: Document) -> str | None:
    """The mark that the figures show, other than before three digits, which may be thousands."""
    cells = "\n".join(cell for row in body for cell in row)
    marks = [m for m in ".," if re.search(rf"(?m)^-?(\d*[{m}](\d\d?|\d{{4,}})|0[{m}]\d+)$", cells)]
    # A workbook's own numbers come with points, whatever its text cells have.
    return marks[0] if len(marks) == 1 and not document.is_spreadsheet else None


def _is_second_header(row: list[str]) -> bool:
    """Whether it holds units or months, and no figure or date."""
    is_label = any(is_unit(cell) or month_in(cell) for cell in row if len(cell) > 1)
    return (is_label or "%" in row) and not any(_FIGURES.fullmatch(cell) for cell in row)


def _with_units(table: pd.DataFrame, below: list[str], source: Source) -> pd.DataFrame:
    names, above = {}, ""
    for name, lower in zip(table, below, strict=False):
        above = name.split(" #")[0] or above  # A merged cell has its text in its first column.
        meaning = understand(name)
        if not lower or name in source.columns.values():
            continue
        if understand(full := f"{name} ({lower})"):
            names[name] = full
        elif month_in(lower):
            names[name] = f"{above} {lower}"
        elif meaning and meaning.column in UNITS and not meaning.unit:
            raise InputError(
                f"column '{name}' is in '{lower}', which is no unit that is known. Convert it, or "
                f'if that is our unit, set columns = {{ {meaning.column} = "{name}" }}.'
            )
    return table.rename(columns=names)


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


def _without_foot(table: pd.DataFrame, document: Document) -> pd.DataFrame:
    """Drop the last lines that sum the table up, or that fill one cell with words."""
    count = 0
    for _, row in reversed(list(table.iloc[-_FOOT_ROWS:].iterrows())):
        filled = [str(cell) for cell in row.dropna() if cell != ""]
        is_note = len(filled) == 1 and table.shape[1] > 2 and not _FIGURES.fullmatch(filled[0])
        if not (is_note or (filled and is_summary(filled[0]))):
            break
        if not is_note:
            document.warnings.append(f"left out its row '{filled[0]}', which sums up the others.")
        count += 1
    return table.iloc[: len(table) - count] if count else table


#: What a file is taken for when it is nothing else.
TABLE = Format("table", None, lambda _: True, _read, EVERY_KEY)
