"""Records laid out as stations × times, months or single values."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
import xarray as xr

from radioclim.core.errors import InputError
from radioclim.core.notes import Note
from radioclim.core.records import POSITION
from radioclim.core.text import counted, some
from radioclim.engine.context import Context, positions_of, rows_with, station_slices
from radioclim.engine.observations import bands_axis, derived, observations
from radioclim.engine.quantity import TimeKeys
from radioclim.engine.selection import Choices, select
from radioclim.engine.sky import lowest_base_m
from radioclim.engine.station_model import StationModel
from radioclim.engine.weather import AIR, data_name, variable_named
from radioclim.statistics.axis import (
    DAY,
    HOUR,
    Axis,
    common_axis,
    moves_round_the_clock,
    usual_step,
)
from radioclim.statistics.cover import span_text
from radioclim.statistics.placing import LONGEST_STEP, PERIODS, is_too_coarse, place, seconds_of

_MOST_VALUES = 400_000_000


def align_for(
    context: Context, model: StationModel, keys: TimeKeys
) -> tuple[xr.Dataset, list[Note]]:
    """The fields of a model. Its required ones decide which records and times are used."""
    required = [variable_named(name).columns for name in model.required]
    optional = [variable_named(name).columns for name in model.optional]
    helpers = [column for name in model.variables for column in variable_named(name).helpers]
    obs, notes = align(context.records, required, optional, keys, helpers)
    return derived(obs, model.variables, context.grid), notes


def align(
    records: pd.DataFrame,
    required: Choices,
    optional: Choices,
    keys: TimeKeys,
    helpers: Sequence[str] = (),
) -> tuple[xr.Dataset, list[Note]]:
    """The columns that the records have of these, on the axis that the required ones set."""
    leading = [data_name(name) for columns in required for name in columns]
    wanted = [name for columns in (*required, *optional, helpers) for name in columns]
    rows, notes = select(records, required, optional, keys, wanted)
    stations = positions_of(rows)
    rows = rows.assign(**{data_name(name): rows[name] for name in POSITION if name in wanted})
    if "lowest_base_m" in wanted:
        rows, leading = rows.assign(lowest_base_m=lowest_base_m(rows)), ["lowest_base_m"]
    columns = [name for name in dict.fromkeys(map(data_name, wanted)) if name in rows]
    if rows_with(rows, ["time"]).any():
        axis, tables, more = _timed(rows, columns, leading, keys)
    else:
        (axis, tables), more = _untimed(rows, columns, leading), []
    obs = observations(stations, axis, tables)
    if leading[0] == "rain_rate_mm_h" and rows_with(rows, ["integration_min"]).any():
        obs.attrs["integration_min"] = float(rows["integration_min"].max())
    return obs, notes + more


def _untimed(
    rows: pd.DataFrame, columns: list[str], leading: list[str]
) -> tuple[Axis, dict[str, np.ndarray]]:
    months = rows["month"].fillna(0) if "month" in rows else pd.Series(0, rows.index)
    present = np.unique(months[rows_with(rows, leading)]).astype(int)
    means = rows[columns].astype(float).groupby([rows["station"], months], observed=True).mean()
    tables = {name: means[name].unstack().reindex(columns=present).to_numpy() for name in means}
    return Axis("normals", present) if present[0] else bands_axis(), tables


def _timed(
    rows: pd.DataFrame, columns: list[str], leading: list[str], keys: TimeKeys
) -> tuple[Axis, dict[str, np.ndarray], list[Note]]:
    times, slices, leads = seconds_of(rows), station_slices(rows), rows_with(rows, leading)
    if not leads.any():
        raise InputError(f"no station has {leading[0]} in that period. Widen `period`.")
    each = [times[own][leads[own]] for own in slices.values()]
    if of_totals := leading[0] in PERIODS and bool(rows_with(rows, [PERIODS[leading[0]]]).any()):
        steps = np.full(len(each), round(60 * rows[PERIODS[leading[0]]].median()))
    else:
        steps = np.array([usual_step(own) for own in each])
    axis = _axis(each, steps, keys, of_totals)
    if len(slices) * len(axis) > _MOST_VALUES:
        raise InputError(
            f"{counted(len(slices), 'station')} at {len(axis):,} times pass the limit of "
            f"{_MOST_VALUES:,} values. Shorten `period`, or map a smaller region."
        )
    tables = {name: np.full((len(slices), len(axis)), np.nan, np.float32) for name in columns}
    for name, table in tables.items():
        values, smooth = rows[name].to_numpy(float), name in AIR
        for station, own in enumerate(slices.values()):
            if (known := np.isfinite(values[own])).any():
                # What is often blank keeps its station's step, or it would fill its own gaps.
                at = times[own][known]
                step = usual_step(at) if smooth else steps[station]
                if not is_too_coarse(at, step, axis):
                    table[station] = place(at, values[own][known], step, axis, smooth=smooth)
    is_placed = np.any([np.isfinite(tables[name]) for name in tables.keys() & leading], axis=0)
    is_lost = ~is_placed.any(axis=1) & (steps > 0) & (axis.kind == "series")
    notes = _seldom_notes(list(slices), steps, is_lost)
    if axis.of_spans and 0 < (kept := is_placed.any(axis=0)).sum() < len(axis):
        # An evening's readings lie nearest to the next day, of which they give no mean.
        axis = replace(axis, positions=axis.positions[kept])
        tables = {name: table[:, kept] for name, table in tables.items()}
    if axis.kind == "instant" and not axis.of_spans:
        axis = replace(axis, step=0)
        notes += _off_time_notes(each, axis) if keys.time else []
    return axis, tables, notes


def _axis(each: list[np.ndarray], steps: np.ndarray, keys: TimeKeys, of_totals: bool) -> Axis:
    """Until the values are placed, the step of an instant is how far from it they may lie."""
    times = np.concatenate(each)
    span = int(np.ptp(times))
    if not of_totals:
        # One slot a day would hold only the readings that lie near its hour.
        steps = np.where(list(map(moves_round_the_clock, each, steps)), HOUR, steps)
    series = common_axis(times, steps, of_totals=of_totals) if steps.any() else None
    if keys.time not in (None, "latest"):
        return _instant(int(pd.Timestamp(keys.time).timestamp()), series)
    if not series and span > 3 * HOUR:
        raise InputError(
            f"each station has one report, at times from {span_text(times.min(), times.max())}. "
            "Pick one with `time`, or remove the time column."
        )
    is_moment = span <= HOUR / 2 and keys.time is None and keys.statistic != "series"
    if not series or (is_moment and not of_totals):
        return Axis("instant", np.sort(times)[[len(times) // 2]], 6 * HOUR + 1)
    if keys.time == "latest":
        # The newest time that half the stations have reached: the last reports are still coming in.
        reached = np.sort([own[-1] for own in each if own.size])
        slot = np.abs(series.positions - reached[len(reached) // 2]).argmin()
        step = series.step if of_totals else max(series.step, HOUR)
        return Axis("instant", series.positions[[slot]], step, of_totals)
    return series if len(series) > 1 else replace(series, kind="instant")


def _instant(time: int, series: Axis | None) -> Axis:
    """That time, or the total or daily mean that it falls in.

    A total of under a day goes by its end, and so includes it. A date names the day that it starts.
    """
    if series and series.of_spans:
        starts, ends = series.bounds.T + (series.step < DAY)
        if (holds := (starts <= time) & (time < ends)).any():
            return replace(series, kind="instant", positions=series.positions[holds][:1])
    is_sparse = series and series.step > LONGEST_STEP
    return Axis("instant", np.array([time]), 6 * HOUR if is_sparse else HOUR)


def _seldom_notes(stations: list[str], steps: np.ndarray, is_lost: np.ndarray) -> list[Note]:
    usual = np.median(steps[steps > 0]) if steps.any() else 0
    is_seldom, notes = (steps > LONGEST_STEP) & (steps >= 3 * usual), []
    if names := some(np.array(stations)[is_seldom]):
        text = "These report much less often than the others, so they do not stand for the time"
        notes.append(Note("seldom", f"{text} between their reports: {names}."))
    if names := some(np.array(stations)[is_lost & ~is_seldom]):
        text = "Left out, since their reports do not cover the times that the others stand for"
        notes.append(Note("other_times", f"{text}: {names}."))
    return notes


def _off_time_notes(each: list[np.ndarray], axis: Axis) -> list[Note]:
    away = [np.abs(own - axis.positions[0]).min() for own in each if own.size]
    hours = np.quantile(away, 0.25) / HOUR
    text = (
        f"The nearest reports are {hours:.2g} hours from that time. The air is interpolated "
        "between them, and the rest is the nearest one's."
    )
    return [Note("off_time", text)] if hours > 0.5 else []
