"""Tables whose columns are parted by blanks, or line up under their names."""

import re
from bisect import bisect_right

import numpy as np

from radioclim.readers.files.cells import split

_SAMPLE_LINES = 5000


def cells_of(lines: list[str], first: int, main: int, last: int) -> list[list[str]]:
    """The cells of each line. The header takes lines `first` to `last`, with its names in `main`.

    Splitting at blanks would shift the cells after an empty one, or after a name of two words.
    """
    rows = list(split(lines, " "))
    if len(rows) != len(lines):  # A quote spans lines.
        return rows
    if rows[main][:1] in (["#"], ["//"]):
        rows[main], lines[main] = rows[main][1:], re.sub("[#/]", " ", lines[main], count=2)
    body = [n for n in range(last + 1, len(rows)) if rows[n] and not rows[n][0].startswith("#")]
    width = len(rows[main])
    if all(len(rows[n]) == width for n in (*range(first, last + 1), *body)):
        return rows
    lines = [line.expandtabs() for line in lines]
    spans = _spans(lines[main], [lines[n] for n in body[:_SAMPLE_LINES] if len(rows[n]) > 1])
    if spans is None:
        return [_without_remark(row, width) if n > last else row for n, row in enumerate(rows)]
    for n in (main, *body):
        rows[n] = [lines[n][start:end].strip(' "') for start, end in spans]
    for n in (n for n in range(first, last + 1) if n != main):
        rows[n] = _whole_words(lines[n], [start for start, _ in spans])
    return rows


def _whole_words(line: str, starts: list[int]) -> list[str]:
    """A word above or below the names may be wider than its column. Its middle tells which."""
    cells: list[list[str]] = [[] for _ in starts]
    for word in re.finditer(r"\S+", line):
        cells[bisect_right(starts, sum(word.span()) // 2) - 1].append(word[0])
    return [" ".join(words) for words in cells]


def _without_remark(row: list[str], width: int) -> list[str]:
    return row[:width] if all(word.isalpha() for word in row[width:]) else row


def _spans(names: str, body: list[str]) -> list[tuple[int, int | None]] | None:
    """Where each column starts and ends, or None if the lines do not line up."""
    length = min(max(map(len, [names, *body])), 2000)
    ink = np.array([[c != " " for c in line[:length].ljust(length)] for line in (names, *body)])
    # A note at the foot may run across the columns.
    is_used = ink[0] | (ink[1:].sum(axis=0) > len(body) // 200)
    edges = np.flatnonzero(np.diff(np.r_[False, is_used, False])).reshape(-1, 2)
    starts: list[int] = []
    ends, was_filled = 0, False
    for start, end in edges:
        has_name, filled = ink[0, start:end].any(), ink[1:, start:end].any(axis=1)
        if len(re.split(r"\s{2,}", names[start:end].strip())) > 1:
            return None
        is_close = bool(starts) and start - ends == 1
        # A second word of a name, or of a cell, is no column of its own.
        goes_on = is_close and (not has_name or not filled.any() or not was_filled)
        if not goes_on:
            starts.append(int(start))
        was_filled = bool(filled.any() or (goes_on and was_filled))
        ends = end
    spans = list(zip([0, *starts[1:]], [*starts[1:], None], strict=True))
    numbers = re.compile(r"(?<!\S)-?[\d.]+ +-?[\d.]+(?!\S)")
    is_jumbled = any(numbers.fullmatch(line[a:b].strip()) for line in body[:200] for a, b in spans)
    return None if is_jumbled or len(spans) < 2 else spans
