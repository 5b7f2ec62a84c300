"""Files that repeat their table, each time under another station or year."""

import re

import pandas as pd

from radioclim.core.errors import InputError
from radioclim.readers.tables.facts import Fact, Facts, facts_in
from radioclim.readers.tables.headers import understand
from radioclim.readers.tables.summaries import FIGURES

_OF_A_STATION = ("station", "name", "latitude", "longitude", "elevation_m")
_YEAR = re.compile(r"(?<![\d./-])(?:18|19|20)\d\d(?![\d./-])")

_Rows = list[list[str]]


def without_titles(
    table: pd.DataFrame, rows: _Rows, main: int, last: int, separator: str, facts: Facts
) -> pd.DataFrame:
    """Drop the lines between the blocks, and add columns for what differs between them.

    The table's index holds line numbers. Its names are in `rows[main]`, and end in `rows[last]`.
    """
    if last < main:
        return table
    repeats = [index for index in range(last + 1, len(rows)) if rows[index] == rows[main]]
    starts = [_title_start(rows, index) for index in repeats]
    if not any(any(row) for a, b in zip(starts, repeats, strict=True) for row in rows[a:b]):
        return table
    blocks = [_with_year(facts, rows[:main])]
    for start, index in zip(starts, repeats, strict=True):
        own = _with_year(facts_in(rows[start:index], separator), rows[start:index])
        blocks.append(_inherited(blocks[-1], own))
        table = table[~table.index.isin(range(start + 1, index + last - main + 2))]
    which = pd.Index(repeats).searchsorted(table.index)
    meanings = {meaning.column for name in table if (meaning := understand(name))}
    for key in _differing(blocks, meanings):
        found = [block.get(key) for block in blocks]
        if key == "station" and None in found:
            line = [main, *repeats][found.index(None)] + 1
            raise InputError(f"the table in line {line} names no {key}, as the others do. Add it.")
        values = pd.Series([fact.value if fact else "" for fact in found], dtype="str")
        header = _header(key, next(fact for fact in found if fact))
        table = table.assign(**{header: values.take(which).set_axis(table.index)})
    return table


def _differing(blocks: list[Facts], meanings: set[str]) -> list[str]:
    """The facts that need a column, beside those that the table has."""

    def differs(key: str) -> bool:
        return len({block[key].value if key in block else None for block in blocks}) > 1

    keys = ["year"] if differs("year") and "year" in blocks[0] else []
    if any(map(differs, _OF_A_STATION)):
        keys += [key for key in _OF_A_STATION if any(key in block for block in blocks)]
    return [key for key in keys if key not in meanings]


def _header(key: str, fact: Fact) -> str:
    if key == "elevation_m":
        return f"elevation_{fact.unit or 'm'}"
    return fact.label if understand(fact.label) else key


def _title_start(rows: _Rows, header: int) -> int:
    start = header
    while start > 0 and not _is_report(rows[start - 1]):
        start -= 1
    return start


def _is_report(row: list[str]) -> bool:
    filled = [cell for cell in row if cell]
    if not filled or (len(filled) == 1 and _YEAR.fullmatch(filled[0])):
        return False
    if FIGURES.fullmatch(filled[0]):
        return True
    is_label = ":" in filled[0] or understand(filled[0])
    return not is_label and sum(bool(FIGURES.fullmatch(cell)) for cell in filled) > 1


def _with_year(facts: Facts, title: _Rows) -> Facts:
    years = {year for row in title for cell in row for year in _YEAR.findall(cell)}
    return ({"year": Fact("year", years.pop())} if len(years) == 1 else {}) | facts


def _inherited(before: Facts, own: Facts) -> Facts:
    """A block that names no other station is of the one before."""
    names = [key for key in ("station", "name") if key in own]
    is_other = any(key not in before or own[key].value != before[key].value for key in names)
    kept = {key: fact for key, fact in before.items() if not (is_other and key in _OF_A_STATION)}
    return kept | own
