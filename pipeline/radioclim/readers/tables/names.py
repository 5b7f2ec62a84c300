"""Where a table's column names are, and one name a column where they take several rows."""

import re
from typing import NamedTuple

from radioclim.core.units import UNITS
from radioclim.readers import ledger
from radioclim.readers.parsing.months import months_named
from radioclim.readers.tables.headers import (
    is_something_else,
    is_unit,
    month_in,
    understand,
    words,
)
from radioclim.readers.tables.summaries import FIGURES
from radioclim.workflow.source import Source

_MOST_TITLE_ROWS, _MOST_ROWS_BELOW, _MOST_LISTED_ABOVE = 150, 3, 30
_RULE = re.compile(r"[-=_+| ]*")
#: The second row of USGS's tables.
_WIDTH_AND_TYPE = re.compile(r"\d+[sdn]")
#: Such as "0.1 mm", which is a unit unless the next row has its like.
_AMOUNT = re.compile(r"\d.*[a-z]")
#: What a logger says that it did with its readings.
_PROCESSING = {"smp", "avg", "tot", "min", "max", "mean", "sum"}

_Rows = list[list[str]]


class Header(NamedTuple):
    """Indices of rows. `main` is the one that most looks like names."""

    first: int
    main: int
    last: int


def find_header(rows: _Rows, source: Source) -> Header | None:
    if source.header_rows == 0:
        above = next((index for index, row in enumerate(rows) if _has_figures(row)), 0) - 1
        return Header(above + 1, above + 1, above)
    main = _main_row(rows, source)
    return None if main is None else header_round(rows, main, source.header_rows)


def header_round(rows: _Rows, main: int, count: int | None) -> Header:
    last = main
    while last < min(main + _MOST_ROWS_BELOW, len(rows) - 1) and _goes_on(rows, main, last + 1):
        last += 1
    first = main - (main > 0 and _is_upper_row(rows[main - 1], rows[main]))
    if not count:
        return Header(first, main, last)
    # As many of them as the figures allow lie below.
    labels = last
    while labels + 1 < len(rows) and any(rows[labels + 1]) and not _has_figures(rows[labels + 1]):
        labels += 1
    last = min(max(min(labels, main + count - 1), count - 1), len(rows) - 1)
    return Header(max(last - count + 1, 0), main, last)


def _main_row(rows: _Rows, source: Source) -> int | None:
    rows = rows[:_MOST_TITLE_ROWS]
    scores = [_likeness(row, source) for row in rows]
    if max(scores, default=0) < 2:
        for index, row in enumerate(rows[:20]):
            is_labels = len(row) > 3 and not _has_figures(row)
            scores[index] += 2 * (is_labels and len(set(months_named(row).values())) > 2)
    if not any(scores):
        # Names that `columns` gives may be made of several rows.
        figures = next((i for i, row in enumerate(rows) if _has_figures(row) and len(row) > 1), 0)
        return figures - 1 if figures and (source.header_rows or source.columns) else None
    best = scores.index(max(scores))
    if _has_time(rows[best]):
        return best
    # A small table of the station's position may stand above that of its records.
    later = range(best + 2, min(best + _MOST_LISTED_ABOVE, len(rows) - 1))
    return next(
        (i for i in later if scores[i] and _has_time(rows[i]) and not _has_figures(rows[i])), best
    )


def _likeness(row: list[str], source: Source) -> float:
    """How much a row looks like the column names."""
    filled = [cell for cell in row if cell]
    if len(filled) < 2 and not (source.tip_mm and len(row) == 1):
        return 0
    labels = [cell for cell in filled if not FIGURES.fullmatch(cell)]
    named = {name.lower() for name in source.columns.values()}
    meanings = {meaning.column for cell in labels if (meaning := understand(cell))}
    months = sum(month_in(cell) is not None for cell in labels)
    score = len(meanings) + sum(cell.lower() in named for cell in filled) + (months >= 3)
    is_pair = len(filled) < 7 and any(cell.endswith(":") or cell[0] == ":" for cell in filled)
    return score / 4 if is_pair or (len(filled) < 7 and 2 * len(labels) <= len(filled)) else score


def _has_time(row: list[str]) -> bool:
    roles = {meaning.column for cell in row if (meaning := understand(cell))}
    return bool(roles & {"time", "date", "year", "month"})


def _has_figures(row: list[str]) -> bool:
    return any(FIGURES.fullmatch(cell) or re.search(r"\d\d[:/]\d\d", cell) for cell in row)


def _goes_on(rows: _Rows, main: int, index: int) -> bool:
    """Whether a row under the names holds units or more names, and no report."""
    row = rows[index]
    filled = [cell for cell in row if cell]
    if not filled:
        return False
    if _has_figures(row):
        counts = [str(number) for number in range(1, len(filled) + 1)]
        return len(filled) >= 12 and not row[0] and [c.lstrip("0") for c in filled] == counts
    if all(_RULE.fullmatch(cell) and len(cell) > 2 for cell in filled):
        return True
    if all(map(_WIDTH_AND_TYPE.fullmatch, filled)):
        return True
    below = rows[index + 1] if index + 1 < len(rows) else []
    if any(all(map(_AMOUNT.fullmatch, pair)) for pair in zip(row, below, strict=False)):
        return False
    # A report starts with its station, which may be called May or Inch.
    first = understand(rows[main][0])
    labels = row[1:] if first and first.column in ("station", "name") else row
    return any(
        cell == "%"
        or cell.lower() in _PROCESSING
        or ((len(cell) > 1 or not row[0]) and (is_unit(cell) or understand(cell) or month_in(cell)))
        for cell in labels
    ) or (not row[0] and "" in rows[main][1:] and len(filled) > 1)


def _is_upper_row(row: list[str], names: list[str]) -> bool:
    filled = [cell for cell in row if cell]
    if not filled or _has_figures(row) or len(row) > len(names) or row[0].startswith("#"):
        return False
    if any(cell.endswith(":") for cell in filled) or not any(row[1:]):
        return False
    named = [name for name in names if name]
    return not row[0] or "" in names[:-1] or len(set(named)) < len(named)


def column_names(rows: _Rows, header: Header, source: Source) -> list[str]:
    if header.last < header.first:  # With no names, a column goes by its number.
        return [str(number + 1) for number in range(max(map(len, rows[header.first :]), default=0))]
    block = [
        ["" if _RULE.fullmatch(cell) else cell.lstrip("#/ ") or cell for cell in row]
        for row in rows[header.first : header.last + 1]
    ]
    if len(block) == 1 or all(map(_WIDTH_AND_TYPE.fullmatch, block[-1])):
        names = rows[header.main]
        return [name.lstrip("# ").removeprefix("//").strip() or name for name in names]
    width, main = max(map(len, block)), header.main - header.first
    block = [row + [""] * (width - len(row)) for row in block]
    stated = {name.lower() for name in source.columns.values()}
    names, group = [], ""
    for index, parts in enumerate(zip(*block, strict=True)):
        # A merged cell has its text in its first column.
        group = parts[0] or group
        following = [row[index + 1] for row in block] if index + 1 < width else [""]
        is_merged = not parts[0] or (not following[0] and any(following))
        own = _joined(parts)
        spellings = [own, " ".join(filter(None, parts)), _joined((group, *parts[1:]))]
        spellings += [parts[main]] if block[main].count(parts[main]) == 1 else []
        chosen = next((name for name in spellings if name.lower() in stated), None)
        names.append(chosen or (own and _name(parts, main, group, is_merged)))
    return names


def _joined(parts: tuple[str, ...]) -> str:
    first, *others = [part for part in dict.fromkeys(parts) if part] or [""]
    bracketed = (f"({part.strip('()')})" if is_unit(part) else part for part in others)
    return " ".join([first, *bracketed])


def _name(parts: tuple[str, ...], main: int, group: str, is_merged: bool) -> str:
    """The fullest reading of a column's cells that means something."""
    own, lower = _joined(parts), _joined(parts[1:])
    grouped = _joined((group, *parts[1:]))
    if month_in(lower) or lower.isdigit():
        return f"{group} {lower}" if _is_measure(group) or is_unit(group) else lower
    if not understand(own) and is_something_else(grouped if is_merged else own):
        return grouped if is_merged else own
    units = tuple(part for part in parts if is_unit(part))
    choices = [grouped, *(f"{lower} ({unit})" for unit in _unit_of(group) if is_merged), own]
    choices += [_joined((parts[main], *units)), *([lower] if is_merged else [])]
    for name in choices:
        # "(mm)" under an unknown name is no month.
        if (meaning := understand(name)) is None or (name != own and is_unit(name)):
            continue
        below = _joined(parts[main + 1 :])
        if name == parts[main] and below and meaning.column in UNITS and not meaning.unit:
            if is_merged:  # Then the word below is one of several kinds, and no unit.
                continue
            cause = f"column '{name}' is in '{below}', which is no unit that is known"
            others = "if that is our unit; `scale` converts another"
            ledger.ask(cause, f"columns.{meaning.column}", name, others)
        return name
    return parts[main] if parts[main] and not is_merged and main == 0 else own


def _is_measure(name: str) -> bool:
    meaning = understand(name)
    return meaning is not None and meaning.column in UNITS


def _unit_of(name: str) -> list[str]:
    """The unit at the end of a name, as it is written."""
    found = re.search(r"[,(\[]\s*([^,()\[\]]+)[)\]]?$", name)
    return [found[1]] if found and words(found[1]) and is_unit(found[1]) else []
