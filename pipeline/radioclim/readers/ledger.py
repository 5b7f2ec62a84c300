"""What goes wrong while one file is read: the cells that are lost, and the points left open.

The parsers write to the ledger that is open, so that a reader need pass nothing down to them.
Where none is open, the first fault is an error.
"""

from __future__ import annotations

import json
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import pandas as pd

from radioclim.core.errors import InputError

#: More than this share of wrong cells puts the reading of the whole column in doubt.
_DOUBTFUL_SHARE = 0.2


class Question(NamedTuple):
    """Something that a file does not say, and the key that would."""

    cause: str
    #: As in `timezone`, or `columns.rain_in` for an entry of a table.
    key: str
    value: str | float
    #: What else the user may choose.
    others: str = ""
    #: Whether the file can be read without an answer. Then it is asked only along with others.
    is_optional: bool = False


@dataclass
class Ledger:
    #: Tables of `row`, `line`, `column`, `text` and `reason`. `row` is the label in the index.
    lost: list[pd.DataFrame] = field(default_factory=list)
    questions: list[Question] = field(default_factory=list)
    #: `station` and `time`, by row.
    identity: dict[str, pd.Series] = field(default_factory=dict)
    #: The line of each row, where the table was reshaped. Else a row's label is its line.
    lines: np.ndarray | None = None

    @property
    def has_questions(self) -> bool:
        return not all(question.is_optional for question in self.questions)

    def losses(self) -> pd.DataFrame | None:
        if not self.lost:
            return None
        lost = pd.concat(self.lost, ignore_index=True).drop_duplicates(["row", "line", "column"])
        for name, values in self.identity.items():
            lost[name] = values[~values.index.duplicated()].reindex(lost["row"]).array
        return lost.sort_values("line", kind="stable")


_OPEN: ContextVar[Ledger | None] = ContextVar("ledger", default=None)
_EXCUSED: ContextVar[list[pd.Series] | None] = ContextVar("excused", default=None)


@contextmanager
def kept() -> Iterator[Ledger]:
    """Open a ledger. Its open points are raised together at the end."""
    token = _OPEN.set(ledger := Ledger())
    try:
        yield ledger
    except InputError as error:
        # An error that follows a guess may be due to the guess.
        if not ledger.has_questions:
            raise
        raise _asking(ledger.questions) from error
    finally:
        _OPEN.reset(token)
    if ledger.has_questions:
        raise _asking(ledger.questions)


@contextmanager
def excused(is_excused: bool) -> Iterator[list[pd.Series]]:
    """For a column that may mean something else: its faults are neither listed nor refused.

    Yields a list that gathers the faulty cells, by their lines.
    """
    faults: list[pd.Series] = []
    token = _EXCUSED.set(faults if is_excused else None)
    try:
        yield faults
    finally:
        _EXCUSED.reset(token)


def ask(
    cause: str, key: str, value: str | float, others: str = "", *, is_optional: bool = False
) -> None:
    """Note an open point. The caller goes on with a guess, so that the others are found too."""
    question = Question(cause, key, value, others, is_optional)
    if (ledger := _OPEN.get()) is None:
        raise _asking([question])
    if all(key != asked.key for asked in ledger.questions):
        ledger.questions.append(question)


def has_questions() -> bool:
    return (ledger := _OPEN.get()) is not None and ledger.has_questions


def insist() -> None:
    """Without the columns in question, the file holds nothing. So they need an answer."""
    if (ledger := _OPEN.get()) is not None:
        ledger.questions = [question._replace(is_optional=False) for question in ledger.questions]


def lose(
    cells: pd.Series,
    wrong: np.ndarray | pd.Series,
    what: str,
    remedy: str,
    *,
    in_doubt: bool | None = None,
) -> None:
    """List the `wrong` cells as not being `what`, or refuse the file if the column is `in_doubt`.

    By default it is in doubt when too many of its cells are wrong.
    """
    wrong = np.asarray(wrong, bool)
    if not wrong.any():
        return
    ledger, bad = _OPEN.get(), cells[wrong]
    lines = bad.index if ledger is None or ledger.lines is None else ledger.lines[bad.index]
    if (faults := _EXCUSED.get()) is not None:
        faults.append(bad.set_axis(lines))
        return
    texts = [str(cell)[:60] for cell in bad.tolist()]
    if ledger is None or (too_many(len(bad), len(cells)) if in_doubt is None else in_doubt):
        raise InputError(
            f"line {lines[0]}, column '{cells.name}': '{texts[0]}' is not {what}. {remedy}"
        )
    entry = {"row": bad.index, "line": lines, "column": str(cells.name), "text": texts}
    ledger.lost.append(pd.DataFrame(entry | {"reason": f"is not {what}"}))


def lose_line(line: int, text: str, reason: str) -> None:
    """List a whole line. The `reason` follows the words "line 7"."""
    if (ledger := _OPEN.get()) is None:
        raise InputError(f"line {line} {reason}. Mend or delete it.")
    entry = {"row": -1, "line": line, "column": "", "text": text[:60], "reason": reason}
    ledger.lost.append(pd.DataFrame([entry]))


def lose_rows(rows: pd.Index, reason: str) -> None:
    """List those of the table's rows that no cell of theirs is listed for."""
    if (ledger := _OPEN.get()) is None:
        return
    rows = rows.unique().difference([row for lost in ledger.lost for row in lost["row"]])
    if len(rows):
        lines = rows if ledger.lines is None else ledger.lines[rows]
        entry = {"row": rows, "line": lines, "column": "", "text": "", "reason": reason}
        ledger.lost.append(pd.DataFrame(entry))


def too_many(wrong: int, among: int) -> bool:
    """Whether so many faults are no strays, but a sign that the whole is misread."""
    return 2 * wrong >= among or wrong > max(2, _DOUBTFUL_SHARE * among)


def identify(station: pd.Series, time: pd.Series | None = None) -> None:
    """Say whose each row is, so that the list of what was lost can name it."""
    if (ledger := _OPEN.get()) is not None:
        ledger.identity = {"station": station} | ({} if time is None else {"time": time})


def renumbered(table: pd.DataFrame) -> pd.DataFrame:
    """A table in which a line makes several rows, with a label for each. Messages keep the line."""
    if (ledger := _OPEN.get()) is not None:
        rows = table.index.to_numpy()
        ledger.lines = rows if ledger.lines is None else ledger.lines[rows]
        ledger.lost = [lost.assign(row=-1) for lost in ledger.lost]
    return table.reset_index(drop=True)


def _asking(questions: list[Question]) -> InputError:
    lines = _lines_to_paste(questions)
    if len(questions) == 1:
        others = f", {questions[0].others}" if questions[0].others else ""
        return InputError(f"{questions[0].cause}. Set {lines[0]}{others}.")
    points = [
        f"  {number}. {question.cause}"
        + f": set `{question.key}` as below"
        + (f", {question.others}." if question.others else ".")
        for number, question in enumerate(questions, 1)
    ]
    return InputError(
        "\n".join(
            [
                f"leaves {len(questions)} points open.",
                *points,
                "Check the values in these lines, and add them to its [[source]]:",
                *lines,
            ]
        )
    )


def _lines_to_paste(questions: list[Question]) -> list[str]:
    plain, tables = list[str](), dict[str, list[str]]()
    for question in questions:
        table, _, key = question.key.rpartition(".")
        entry = f"{key} = {json.dumps(question.value, ensure_ascii=False)}"
        (tables.setdefault(table, []) if table else plain).append(entry)
    return plain + [f"{table} = {{ {', '.join(entries)} }}" for table, entries in tables.items()]
