"""The cells of a spreadsheet (XLSX, XLS, ODS), as the text that a CSV file would hold."""

import io
from datetime import datetime, timedelta
from typing import Any

from radioclim.core.errors import InputError, suggest
from radioclim.core.text import some
from radioclim.core.units import UNITS
from radioclim.readers.tables.headers import TIME_ROLES, month_in, understand

#: Stands for the sheet that has coordinates. No sheet can be called so.
LISTING = "[stations]"


_Rows = list[list[str]]


def sheet_rows(data: bytes, sheet: str | None) -> _Rows:
    """The rows of the named sheet, or of the only one that holds a table."""
    tables = _tables(data, sheet)
    if len(tables) > 1:
        raise _several(list(tables))
    return next(iter(tables.values()))


def sheets_to_read(data: bytes, sheet: str | None) -> dict[str, _Rows]:
    """The named sheet, or else all sheets of records that are laid out alike, and station lists."""
    tables = _tables(data, sheet)
    layouts = {name: _layout(rows) for name, rows in tables.items()}
    lists = {name for name, layout in layouts.items() if layout is None}
    known = {name for name, layout in layouts.items() if layout} or tables.keys() - lists
    if len({layouts[name] for name in known}) > 1:
        raise _several(list(tables))
    return tables


def _layout(rows: _Rows) -> frozenset[str] | None:
    """What tells its rows apart. None for a list of stations."""
    roles = max(
        ({m.column for c in row if (m := understand(c))} for row in rows[:60]),
        key=len,
        default=set(),
    )
    if any(sum(bool(month_in(cell)) for cell in row if cell.isalpha()) > 2 for row in rows[:60]):
        roles |= {"month", "rain_mm"}
    if roles & {"latitude", "y"} and not roles & (UNITS.keys() - {"elevation_m"}):
        return None
    return frozenset(roles & {"station", *TIME_ROLES})


def _several(names: list[str]) -> InputError:
    return InputError(
        f"has unlike tables on several sheets ({some(names)}). Name one with "
        f'sheet = "{names[0]}", and give each other one a source of its own.'
    )


def _tables(data: bytes, sheet: str | None) -> dict[str, _Rows]:
    from python_calamine import CalamineWorkbook

    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        names = [sheet] if sheet in book.sheet_names else book.sheet_names
        sheets = {name: book.get_sheet_by_name(name).to_python(False) for name in names}
    except KeyboardInterrupt:
        raise
    except BaseException as error:  # A panic of the parser's is no Exception.
        raise InputError(
            f"is not a whole workbook ({error}). Download or save it again, without a password."
        ) from None
    if sheet == LISTING:
        sheets = {name: rows for name, rows in sheets.items() if _has_positions(rows)} or sheets
    elif sheet is not None and sheet not in sheets and len(sheets) > 1:
        raise InputError(f"has no sheet '{sheet}'. {suggest(sheet, sheets)}")
    texts = {name: [[_text(cell) for cell in row] for row in rows] for name, rows in sheets.items()}
    tables = {name: rows for name, rows in texts.items() if any(map(_has_figures, rows))}
    return tables or {"": next(iter(texts.values()), [])}


def _has_positions(rows: list[list[Any]]) -> bool:
    meanings = (understand(str(cell)) for row in rows[:20] for cell in row)
    return any(meaning and meaning.column in ("latitude", "y") for meaning in meanings)


def _has_figures(row: list[str]) -> bool:
    filled = [cell for cell in row if cell]
    return any(cell.lstrip("-")[:1].isdigit() for cell in filled) and (
        len(filled) > 1 or "," in filled[0] or ";" in filled[0]
    )


def _text(cell: object) -> str:
    if isinstance(cell, float):
        return f"{cell:.15g}"
    if isinstance(cell, datetime):
        # Times are kept as fractions of a day, so 12:00 can come back as 11:59:59.999.
        return (cell + timedelta(seconds=0.5)).isoformat(" ", "seconds")
    if isinstance(cell, timedelta):  # As 24:00 is.
        return "{:02}:{:02}".format(*divmod(round(cell.total_seconds() / 60), 60))
    return str(cell).strip()
