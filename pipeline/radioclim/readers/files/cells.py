"""Delimited text to a table of cells: by Arrow where it is regular, else line by line."""

import csv
from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from radioclim.core.errors import InputError
from radioclim.readers import ledger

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
    """The lines from `start` on, or None unless each has a cell for every name."""
    texts = {name: _CATEGORY if name in repeated else pa.large_string() for name in names}
    for floats in dict.fromkeys([frozenset(numeric), frozenset()]):
        try:
            with (
                pa.BufferReader(source)
                if isinstance(source, bytes)
                else pa.OSFile(str(source)) as stream
            ):
                table = pyarrow.csv.read_csv(
                    stream,
                    pyarrow.csv.ReadOptions(
                        column_names=names,
                        skip_rows=start,
                        encoding=encoding,
                        use_threads=encoding == "utf-8",
                    ),
                    pyarrow.csv.ParseOptions(delimiter=separator, ignore_empty_lines=False),
                    pyarrow.csv.ConvertOptions(
                        column_types=texts | dict.fromkeys(floats, pa.float64())
                    ),
                )
        except (pa.ArrowException, UnicodeError):
            continue
        columns = dict(zip(names, table.columns, strict=True))
        del table
        frame = pd.DataFrame({name: _series(columns.pop(name)) for name in names}, copy=False)
        return _without_gaps(frame, start)
    return None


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
    width = len(names)
    padded, short, long = [], [], {}
    for line, row in enumerate(rows, start + 1):
        if row and row[0].startswith("#") and len(row) != width:
            row = []
        if any(row[width:]):
            long[line], row = row, []
        if len(row) < width and any(row):
            short.append(line)
        padded.append(row[:width] + [""] * (width - len(row)))
    for line, row in long.items():
        reason = f"has {len(row)} cells under {width} column names"
        if ledger.too_many(len(long), len(padded)):
            raise InputError(
                f"line {line} {reason}. Put quotes round a cell that holds the separator, such as "
                "a number with a decimal comma."
            )
        ledger.lose_line(line, ",".join(row), reason)
    if not complete and short == [start + len(padded)]:
        raise InputError(
            f"ends in the middle of line {short[0]}, so it seems to be cut off. "
            "Download it again, or delete that line."
        )
    return _without_gaps(pd.DataFrame(padded, columns=names, dtype="str"), start)


def _without_gaps(frame: pd.DataFrame, start: int) -> pd.DataFrame:
    """Number the lines, and drop empty ones and repeats of the header."""
    frame.index = pd.RangeIndex(start + 1, start + 1 + len(frame))
    empty, repeat = np.ones(len(frame), bool), np.ones(len(frame), bool)
    for name, column in frame.items():
        if empty.any():
            empty &= (column.isna() if column.dtype == float else column == "").to_numpy()
        if repeat.any():
            repeat &= (column == name.split(" #")[0]).to_numpy()
    unwanted = empty | repeat
    return frame[~unwanted] if unwanted.any() else frame
