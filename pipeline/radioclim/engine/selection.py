"""Which of the records a map is made from: those of one kind, period and percentage."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from radioclim.core.errors import InputError, suggest
from radioclim.core.notes import Note
from radioclim.core.records import KEYS, POSITION, SKY_CLEAR, VISIBILITY_CENSORED
from radioclim.core.text import counted
from radioclim.engine.context import QUALIFIERS, rows_with
from radioclim.engine.quantity import TimeKeys
from radioclim.engine.weather import AIR
from radioclim.statistics.cover import span_text
from radioclim.statistics.placing import END, PERIODS, at_middles
from radioclim.workflow.times import Period

#: Sets of columns, of each of which one is needed.
Choices = Sequence[Sequence[str]]

_KINDS = {"timed": "timed records", "normals": "normals", "single": "undated values"}
#: Periods within this share of each other are alike: February and March, or a day of 25 hours.
ALIKE = 0.11


def select(
    records: pd.DataFrame, required: Choices, optional: Choices, keys: TimeKeys, columns: list[str]
) -> tuple[pd.DataFrame, list[Note]]:
    """The rows that are asked for, and whose values can be set beside each other."""
    has = [_rows_of(records, choice) for choice in (*required, *optional)]
    kind, notes = _kind(records, keys, has, len(required))
    if required[0][0] in POSITION:  # Records of any kind give the same positions.
        notes = []
    # A report that names no cloud may count too, and is known by its temperature or its mark.
    if "lowest_base_m" in columns:
        has += [rows_with(records, ["temperature_c"]), records.get(SKY_CLEAR, has[0])]
    rows = records.filter(dict.fromkeys([*KEYS, *POSITION, *QUALIFIERS, *columns]))
    rows = rows[kinds_of(records)[kind] & np.any(has, axis=0)]
    total = next((name for name in PERIODS if name in required[0]), None)
    if total == "rain_rate_mm_h" and rows.filter(["integration_min"]).nunique().sum() > 1:
        raise InputError(
            "the rain rates are over differing times. Map them as rain_rate, by the method 'gauge'."
        )
    if kind != "timed":
        return _at_percent(rows, keys.percent), notes
    if total is None or not rows_with(rows, [PERIODS[total]]).any():  # A bare rate is a reading.
        return in_period(rows, keys.period), notes
    rows = in_period(at_middles(rows, total), keys.period)
    minutes = rows[PERIODS[total]]
    usual = minutes.mode().iloc[0]
    # The last third of February has eight days.
    alike = (minutes - usual).abs() <= (2 * 1440 if usual == 10 * 1440 else ALIKE * usual)
    if others := (~alike).sum():
        text = f"Not used: {counted(others, 'total')} over other periods than {usual:g} minutes."
        notes.append(Note("other_periods", text))
    return rows[alike], notes


def kinds_of(records: pd.DataFrame) -> dict[str, np.ndarray]:
    timed, monthly = (rows_with(records, [name]) for name in KEYS[1:])
    return {"timed": timed, "normals": monthly & ~timed, "single": ~(timed | monthly)}


def in_period(rows: pd.DataFrame, period: Period | None) -> pd.DataFrame:
    """Totals must lie at their middles by now."""
    if period is None or rows.empty:
        return rows
    times = rows["time"]
    if period.last:
        inside = times > rows.get(END, times).max() - period.last
    else:
        inside = (times >= period.start) & (times < period.end)
    if not inside.any():
        span = span_text(int(times.min().timestamp()), int(times.max().timestamp()))
        raise InputError(f"no record lies in the period {period.text}. They run from {span}.")
    return rows[inside]


def held_columns(records: pd.DataFrame) -> list[str]:
    others = [*KEYS, *POSITION[:2], SKY_CLEAR, VISIBILITY_CENSORED]
    return [name for name in records.columns.drop(others, errors="ignore") if records[name].count()]


def _rows_of(records: pd.DataFrame, columns: Sequence[str]) -> np.ndarray:
    if (rows := rows_with(records, columns)).any():
        return rows
    held = held_columns(records)
    have = f"They have: {', '.join(held) or 'positions only'}."
    hint = have if columns[0] in AIR else suggest(columns[0], held, have)
    raise InputError(
        f"no source has {' or '.join(columns)} at a station near the region. {hint} "
        "Add a source, or name the file's column in `columns`."
    )


def _kind(
    records: pd.DataFrame, keys: TimeKeys, has: list[np.ndarray], required: int
) -> tuple[str, list[Note]]:
    """The kind of record that has every variable, and of several the one at most stations."""
    codes = records["station"].cat.codes.to_numpy()
    counts = {
        kind: min(np.count_nonzero(np.bincount(codes[rows & own])) for own in has[:required])
        for kind, rows in kinds_of(records).items()
        if all((rows & own).any() for own in has)
    }
    if not counts:
        raise InputError(
            "its variables are not in records of one kind: timed ones, normals or undated values. "
            "Give them all as the same kind."
        )
    needs_times = keys.time or keys.period or keys.by == "hour"
    if "timed" in counts and (needs_times or keys.percent):
        return "timed", []
    if needs_times:
        raise InputError("`time`, `period` and hours need timed records, and these have no times.")
    kind = max(counts, key=counts.__getitem__)
    made = f"The map is made from {_KINDS[kind]}."
    return kind, [
        Note("other_kind", f"{made} The {_KINDS[other]} of {counted(n, 'station')} are not used.")
        for other, n in counts.items()
        if other != kind
    ]


def _at_percent(rows: pd.DataFrame, percent: float | None) -> pd.DataFrame:
    listed = np.unique(rows.get("percent", pd.Series(dtype=float)).dropna())
    if not listed.size or (listed.size == 1 and percent is None):
        return rows
    if not np.isclose(listed, percent or 0).any():
        held = ", ".join(f"{p:g}" for p in listed)
        raise InputError(f"the table has values for {held} %. Set `percent` to one.")
    return rows[np.isclose(rows["percent"], percent or 0)]
