"""Rows that are no reports: totals, means and notes."""

import re

import numpy as np
import pandas as pd

from radioclim.core.text import counted, some
from radioclim.readers.tables.headers import is_summary, words
from radioclim.readers.tables.roles import Table

_FOOT_ROWS = 20
#: Longer tables are written by programs, and are searched only at their foot.
_MOST_TYPED_ROWS = 2**20
_YEARS = r"\d{4} ?[-–—/] ?\d{4}"
#: Other summaries, such as Max and Normal, are names of places too.
_NO_STATIONS = (["total"], ["mean"], ["average"], ["sum"], ["grand", "total"], ["subtotal"])
FIGURES = re.compile(r"[-+−]?[.,]?\d[-\d.,/:TZ+ ]*")


def without_summaries(table: Table) -> pd.DataFrame:
    cells, labels, notes = _without_foot(table.cells)
    table.title = " ".join([table.title, *notes]).strip()
    for role in table.roles.keys() & {"station", "time", "date", "year", "month", "day", "hour"}:
        column = cells[table.roles[role].header]
        if len(cells) > _MOST_TYPED_ROWS or column.dtype.kind in "mMb":
            continue
        if found := _labels(pd.Series(column.dropna().unique()), role):
            labels += column[column.isin(found)].tolist()
            cells = cells[~column.isin(found)]
    if labels:
        table.parsed.notes.append(
            f"Left out {counted(len(labels), 'row')} that sum up the others: "
            f"{some(dict.fromkeys(labels))}."
        )
    return cells


def _labels(values: pd.Series, role: str) -> list[object]:
    text = values.astype("str")
    if role == "station":
        short = values[text.str.fullmatch(r"[A-Za-z :]{3,12}")]
        return [name for name in short if words(name) in _NO_STATIONS]
    found = [label for label in values[text.str.match(r"\D")] if is_summary(str(label))]
    if role == "day" and text.str.fullmatch(r"\d\d?").sum() >= 28:  # Such as "Rain days".
        found = values[text.str.match(r"[^\W\d]")].tolist()
    if role == "year" and not (is_span := text.str.fullmatch(_YEARS)).all():
        found += values[is_span].tolist()
    if role == "month":
        found += values[text.str.lower().isin(["13", "13.0", "year"])].tolist()
    return found


def _without_foot(cells: pd.DataFrame) -> tuple[pd.DataFrame, list[object], list[str]]:
    """The table, the labels of the last lines that sum it up, and the notes among those."""
    labels, notes = list[object](), list[str]()
    for row in cells.iloc[-_FOOT_ROWS:].to_numpy(object)[::-1]:
        filled = [str(cell) for cell in row if np.all(pd.notna(cell)) and str(cell)]
        if len(filled) == 1 and _is_note(filled[0], cells.shape[1]):
            notes.insert(0, filled[0])
        elif filled and is_summary(filled[0]):
            labels.append(filled[0])
        else:
            break
    count = len(labels) + len(notes)
    return (cells.iloc[: len(cells) - count] if count else cells), labels, notes


def _is_note(text: str, width: int) -> bool:
    """In a table of two columns, a station's name with no value is no note."""
    is_sentence = len(text.split()) > 3 and not text[0].isdigit()
    return not FIGURES.fullmatch(text) and (width > 2 or is_sentence)
