"""Delimited text to a table of cells: by Arrow where it is regular, else line by line."""

import csv
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from radioclim.core.errors import InputError
from radioclim.readers import ledger

LONG_FILE, _MOST_STRAYS = 2**22, 10_000
_CATEGORY = pa.dictionary(pa.int32(), pa.string())


def split(lines: Iterable[str], separator: str) -> Iterator[list[str]]:
    """The trimmed cells of each line."""
    if separator == " ":
        lines = (line.replace("\t", " ").strip() for line in lines)
    for row in csv.reader(lines, delimiter=separator, skipinitialspace=True):
        yield [cell.strip().strip("\x1a\ufeff") for cell in row]


def distinct(names: list[str]) -> list[str]:
    """Column names, with ' #2' after the second of a name."""
    seen: Counter[str] = Counter()
    result = []
    for name in names:
        seen[name] += 1
        result.append(name if seen[name] == 1 else f"{name} #{seen[name]}")
    return result


def read_regular(
    source: Path | bytes,
    encoding: str,
    separator: str,
    names: list[str],
    start: int,
    numeric: Collection[str],
    repeated: Collection[str],
) -> pd.DataFrame | None:
    """The lines from `start` on, or None unless nearly each has a cell for every name."""
    options = {"column_names": names, "skip_rows": start, "encoding": encoding}
    texts = {name: _CATEGORY if name in repeated else pa.large_string() for name in names}
    for floats in dict.fromkeys([frozenset(numeric), frozenset()]):
        types = {name: pa.float64() if name in floats else text for name, text in texts.items()}
        frame = _by_arrow(source, options | {"use_threads": encoding == "utf-8"}, separator, types)
        if frame is not None:
            return _without_gaps(frame, pd.RangeIndex(start + 1, start + 1 + len(frame)))
    return _with_strays(source, options, separator, names, start)


def _by_arrow(
    source: Path | bytes,
    options: dict[str, Any],
    separator: str,
    types: dict[str, pa.DataType],
    on_stray: Callable[[Any], str] | None = None,
) -> pd.DataFrame | None:
    try:
        with (
            pa.BufferReader(source)
            if isinstance(source, bytes)
            else pa.OSFile(str(source)) as stream
        ):
            table = pyarrow.csv.read_csv(
                stream,
                pyarrow.csv.ReadOptions(**options),
                pyarrow.csv.ParseOptions(
                    delimiter=separator, ignore_empty_lines=False, invalid_row_handler=on_stray
                ),
                pyarrow.csv.ConvertOptions(column_types=types),
            )
    except (pa.ArrowException, UnicodeError):
        return None
    columns = dict(zip(types, table.columns, strict=True))
    del table
    return pd.DataFrame({name: _series(columns.pop(name)) for name in types}, copy=False)


def _with_strays(
    source: Path | bytes, options: dict[str, Any], separator: str, names: list[str], start: int
) -> pd.DataFrame | None:
    """A long file with a few lines of another length, which line by line would take gigabytes."""
    if (len(source) if isinstance(source, bytes) else source.stat().st_size) < LONG_FILE:
        return None
    strays: dict[int, list[str]] = {}

    def note(row: Any) -> str:
        strays[row.number] = next(split([row.text.replace("\n", " ")], separator), [])
        return "skip" if len(strays) <= _MOST_STRAYS else "error"

    types = dict.fromkeys(names, pa.large_string())
    frame = _by_arrow(source, options | {"use_threads": False}, separator, types, note)
    if frame is None or (last := start + len(frame) + len(strays)) in strays:
        return None  # A last line that is cut off is for `read_ragged` to judge.
    lines = pd.RangeIndex(start + 1, last + 1).difference(list(strays))
    rest = _padded(strays, names, last - start)
    return pd.concat([_without_gaps(frame, lines), rest]).sort_index()


def _series(column: pa.ChunkedArray) -> pd.Series:
    if column.type == pa.float64():
        return pd.Series(column.to_numpy(), copy=False)
    if column.type == _CATEGORY:
        return column.to_pandas().map(str.strip)
    # A piece that trimming leaves as it is stays, so that the text is not held twice.
    pairs = ((piece, pc.utf8_trim_whitespace(piece)) for piece in column.chunks)
    pieces = [piece if piece.equals(trimmed) else trimmed for piece, trimmed in pairs]
    return pd.Series(pa.chunked_array(pieces, column.type), dtype="str")


def read_ragged(
    rows: Iterable[list[str]], names: list[str], start: int, complete: bool
) -> pd.DataFrame:
    """Rows of any length. `complete` says that the last one is known not to be cut off."""
    numbered = dict(enumerate(rows, start + 1))
    short = [
        line
        for line, row in numbered.items()
        if len(row) < len(names) and any(row) and not row[0].startswith("#")
    ]
    table = _padded(numbered, names, len(numbered))
    if not complete and short == [start + len(numbered)]:
        raise InputError(
            f"ends in the middle of line {short[0]}, so it seems to be cut off. "
            "Download it again, or delete that line."
        )
    return table


def _padded(rows: dict[int, list[str]], names: list[str], among: int) -> pd.DataFrame:
    """Short rows get empty cells. A long one is lost, since its cells may have shifted."""
    width = len(names)
    rows = {
        n: row
        for n, row in rows.items()
        if len(row) == width or not "".join(row[:1]).startswith("#")
    }
    long = [line for line, row in rows.items() if any(row[width:])]
    for line in long:
        reason = f"has {len(rows[line])} cells under {width} column names"
        if ledger.too_many(len(long), among):
            raise InputError(
                f"line {line} {reason}. Put quotes round a cell that holds the separator, such as "
                "a number with a decimal comma."
            )
        ledger.lose_line(line, ",".join(rows.pop(line)), reason)
    cells = [row[:width] + [""] * (width - len(row)) for row in rows.values()]
    return _without_gaps(pd.DataFrame(cells, columns=names, dtype="str"), pd.Index(list(rows), int))


def _without_gaps(frame: pd.DataFrame, lines: pd.Index) -> pd.DataFrame:
    """Number the lines, and drop empty ones and repeats of the header."""
    frame.index = lines
    empty, repeat = np.ones(len(frame), bool), np.ones(len(frame), bool)
    for name, column in frame.items():
        if empty.any():
            empty &= (column.isna() if column.dtype == float else column == "").to_numpy()
        if repeat.any():
            repeat &= (column == name.split(" #")[0]).to_numpy()
    unwanted = empty | repeat
    return frame[~unwanted] if unwanted.any() else frame
