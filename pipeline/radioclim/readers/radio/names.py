"""Where the column names of a table of radio equipment are, in one row or several."""

import re
from collections.abc import Collection

from radioclim.readers.radio.headings import MEASURES, heading_of, unit_spelt

_MOST_ROWS = 3
_FIGURE = re.compile(r"[-+−]?\d")
_UNITS = {unit for measure in MEASURES.values() for unit in measure.units}

_Rows = list[list[str]]


def find_names(rows: _Rows, stated: Collection[str], count: int | None) -> tuple[int, list[str]]:
    """The last row of the names, and the names: those rows that, read together, say the most.

    `stated` are names that the workflow gives, in lower case, and `count` is its `header_rows`.
    """
    widths = [sum(map(bool, row)) for row in rows]
    widest = widths.index(max(widths))
    best, found = 0.0, (widest, rows[widest])
    is_words = [any(row) and not any(map(_FIGURE.match, row)) for row in rows]
    for size in [count] if count else range(1, _MOST_ROWS + 1):
        for first in range(len(rows) - size + 1):
            if size == 1 or count or all(is_words[first : first + size]):
                names = _joined(rows[first : first + size], stated)
                if (score := _score(names, stated)) > best:
                    best, found = score, (first + size - 1, names)
    last, names = found
    # A row of units may only repeat what the names say.
    below = rows[last + 1] if is_words[last + 1 : last + 2] == [True] else []
    return last + any(cell and unit_spelt(cell) in _UNITS for cell in below), names


def _score(names: list[str], stated: Collection[str]) -> float:
    labels = (name for name in names if not _FIGURE.match(name))
    known = {h[:3] for name in labels if (h := heading_of(name)) and h.what != "name"}
    things = {(what, end) for what, end, _ in known}
    # A stray word above may give a column an end, so only a further thing or unit counts.
    units = sum(bool(unit) for *_, unit in known)
    return len(things) + units / 2 + 2 * sum(name.lower() in stated for name in names)


def _joined(block: _Rows, stated: Collection[str]) -> list[str]:
    if len(block) == 1:
        return [cell.lstrip("# ") or cell for cell in block[0]]
    width = max(map(len, block))
    names, groups = [], [""] * len(block)
    for cells in zip(*(row + [""] * (width - len(row)) for row in block), strict=True):
        # A merged cell has its text in its first column, and ends where one above it does.
        if filled := [index for index, cell in enumerate(cells) if cell]:
            groups[filled[0] :] = cells[filled[0] :]
        choices = [_name(groups[start:]) for start in range(len(block))] if filled else [""]
        known = [name for name in choices if name.lower() in stated]
        known += [name for name in choices if heading_of(name)]
        names.append(known[0] if known else _name(list(cells)))
    return names


def _name(cells: list[str]) -> str:
    first, *others = [cell for cell in dict.fromkeys(cells) if cell] or [""]
    is_bare_unit = [cell.isalpha() and unit_spelt(cell) in _UNITS for cell in others]
    return " ".join(
        [first, *(f"({c})" if bare else c for c, bare in zip(others, is_bare_unit, strict=True))]
    )
