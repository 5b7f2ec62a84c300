"""The records that a map needs, as tables of stations × times."""

from collections import defaultdict
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from radioclim.core.errors import InputError, suggest
from radioclim.core.points import Points
from radioclim.core.records import KEYS, POSITION, SKY_CLEAR, VISIBILITY_CENSORED
from radioclim.core.text import counted
from radioclim.quantities.context import Context, seconds_of, station_slices
from radioclim.quantities.weather import field_named
from radioclim.statistics.axis import HOUR, Axis, align, common_axis, usual_step
from radioclim.statistics.cover import span_text, time_text
from radioclim.workflow.climate import StationMap
from radioclim.workflow.times import Period

SINGLE = Axis("single", np.zeros(1, int))
#: What may be interpolated between the reports of a station with a longer step.
_SMOOTH = (
    "temperature_c",
    "dew_point_c",
    "humidity_pct",
    "pressure_hpa",
    "sea_level_pressure_hpa",
    "qnh_hpa",
)
_KINDS = {"timed": "timed records", "normals": "normals", "single": "undated values"}
_MOST_VALUES = 400_000_000


@dataclass
class Samples:
    #: Positions indexed by station, with the heights that the records give.
    stations: pd.DataFrame
    #: The same places, with unknown heights taken from the terrain.
    points: Points
    axis: Axis
    fields: dict[str, np.ndarray]
    warnings: list[str] = field(default_factory=list)

    def columns(self, kept: np.ndarray) -> "Samples":
        axis = replace(self.axis, positions=self.axis.positions[kept])
        return replace(self, axis=axis, fields={k: v[:, kept] for k, v in self.fields.items()})


def of_tables(context: Context, axis: Axis, tables: dict[str, pd.DataFrame]) -> Samples:
    """From tables that are indexed by station, and need not hold the same stations."""
    named = [table.dropna(how="all").index for table in tables.values()]
    stations = context.stations[context.stations.index.isin(np.concatenate(named))]
    fields = {name: table.reindex(stations.index).to_numpy(float) for name, table in tables.items()}
    return Samples(stations, context.grid.with_heights(Points.of(stations)), axis, fields)


def sample(
    context: Context, spec: StationMap, names: tuple[str, ...], keys: tuple[str, ...]
) -> Samples:
    """The fields of those names. The `keys` among them decide which records and times are used."""
    fields = {name: field_named(name) for name in names}
    has = {name: _rows_of(context, field.columns) for name, field in fields.items()}
    kind, in_kind, warnings = _kind(context.records, spec, has, keys)
    wanted = in_kind & np.any(list(has.values()), axis=0)
    columns = list({c: 0 for f in fields.values() for c in (*f.columns, *f.helpers)})
    # A report that names no cloud counts too, and is known by its temperature.
    silent = ["temperature_c"] if "lowest_base_m" in names else []
    wanted |= in_kind & context.rows_with(silent)
    qualifiers = ["percent", "rain_period_min", "integration_min"]
    rows = _alike(
        context.records.filter([*KEYS, *columns, *qualifiers])[wanted], kind, spec, keys, warnings
    )
    stations = context.stations.loc[list(station_slices(rows))]
    points = context.grid.with_heights(Points.of(stations))
    key_columns = [c for name in keys for c in fields[name].columns] + silent
    axis, found = (_timed if kind == "timed" else _untimed)(rows, columns, key_columns, spec)
    warnings += _off_time_warning(rows, axis) if spec.time else []
    table = defaultdict(lambda: np.full((len(stations), len(axis)), np.nan, np.float32), found)
    table["elevation_m"] = points.elevation_m[:, None].astype(np.float32)
    table["has_height"] = stations[["elevation_m"]].notna().to_numpy()
    made = {name: field.make(table) for name, field in fields.items()}
    for name in (name for name, values in made.items() if not np.isfinite(values).any()):
        when = f" at {time_text(axis.positions[0])}" if axis.kind == "instant" else ""
        needs = " or ".join(fields[name].columns) + " with temperature_c" * (name == "dew_point_c")
        raise InputError(f"no station has {needs}{when}. Check `time`, `period` and the sources.")
    return Samples(stations, points, axis, made, warnings)


def _alike(
    rows: pd.DataFrame, kind: str, spec: StationMap, keys: tuple[str, ...], warnings: list[str]
) -> pd.DataFrame:
    """The rows that are asked for, and whose values can be set beside each other."""
    if "rain_rate_mm_h" in keys and rows.filter(["integration_min"]).nunique().sum() > 1:
        raise InputError(
            "the rain rates are over differing times. Map them as rain_rate, by the method 'gauge'."
        )
    if kind == "timed":
        return in_period(
            _one_rain_period(rows, warnings) if "rain_mm" in keys else rows, spec.period
        )
    return _at_percent(rows, spec.percent) if rows.filter(["percent"]).count().any() else rows


def _off_time_warning(rows: pd.DataFrame, axis: Axis) -> list[str]:
    away = pd.Series(np.abs(seconds_of(rows) - axis.positions[0]))
    hours = away.groupby(rows["station"].cat.codes.to_numpy()).min().quantile(0.25) / HOUR
    text = (
        f"The nearest reports are {hours:.2g} hours from that time. The air is interpolated "
        "between them, and the rest is the nearest one's."
    )
    return [text] if hours > 0.5 else []


def _rows_of(context: Context, columns: tuple[str, ...]) -> np.ndarray:
    if (rows := context.rows_with(list(columns))).any():
        return rows
    records = context.records
    others = [*KEYS, *POSITION[:2], SKY_CLEAR, VISIBILITY_CENSORED]
    held = [name for name in records.columns.drop(others, errors="ignore") if records[name].count()]
    hint = suggest(columns[0], held)
    hint = (
        hint
        if hint.endswith("?") and columns[0] not in _SMOOTH
        else f"They have: {', '.join(held) or 'positions only'}."
    )
    raise InputError(
        f"no source has {' or '.join(columns)} at a station near the region. {hint} "
        "Add a source, or name the file's column in `columns`."
    )


def kinds_of(records: pd.DataFrame) -> dict[str, np.ndarray]:
    timed, monthly = (records.filter([name]).notna().any(axis=1).to_numpy() for name in KEYS[1:])
    return {"timed": timed, "normals": monthly & ~timed, "single": ~(timed | monthly)}


def _kind(
    records: pd.DataFrame, spec: StationMap, has: dict[str, np.ndarray], keys: tuple[str, ...]
) -> tuple[str, np.ndarray, list[str]]:
    """The kind of record that has every field, and of several the one at most stations."""
    kinds, codes = kinds_of(records), records["station"].cat.codes.to_numpy()
    counts = {
        kind: min(np.count_nonzero(np.bincount(codes[rows & has[key]])) for key in keys)
        for kind, rows in kinds.items()
        if all((rows & present).any() for present in has.values())
    }
    if not counts:
        raise InputError(
            "its variables are not in records of one kind: timed ones, normals or undated values. "
            "Give them all as the same kind."
        )
    needs_time = (
        spec.time or spec.period or spec.by == "hour" or (spec.percent and "timed" in counts)
    )
    if needs_time and "timed" not in counts:
        raise InputError("`time`, `period` and hours need timed records, and these have no times.")
    kind = "timed" if needs_time else max(counts, key=counts.__getitem__)
    warnings = [
        f"The map is made from {_KINDS[kind]}. The {_KINDS[other]} of {counted(count, 'station')} "
        "are not used."
        for other, count in counts.items()
        if other != kind and not needs_time and keys != ("elevation_m",)
    ]
    return kind, kinds[kind], warnings


def in_period(rows: pd.DataFrame, period: Period | None) -> pd.DataFrame:
    if period is None or rows.empty:
        return rows
    times = rows["time"]
    if period.last:
        inside = times > times.max() - period.last
    else:
        inside = (times >= period.start) & (times < period.end)
    if not inside.any():
        span = span_text(int(times.min().timestamp()), int(times.max().timestamp()))
        raise InputError(f"no record lies in the period {period.text}. They run from {span}.")
    return rows[inside]


def _one_rain_period(rows: pd.DataFrame, warnings: list[str]) -> pd.DataFrame:
    minutes = rows["rain_period_min"]
    usual = minutes.mode().iloc[0]
    alike = (minutes / usual - 1).abs() <= 0.11
    left = f" {counted((~alike).sum(), 'total')} over other periods are not used." * (
        not alike.all()
    )
    warnings.append(f"Each value is the rain of {usual:g} minutes.{left}")
    return rows[alike]


def _at_percent(rows: pd.DataFrame, percent: float | None) -> pd.DataFrame:
    listed = np.unique(rows["percent"].dropna())
    if percent is None and len(listed) == 1:
        return rows
    if not np.isclose(listed, percent or 0).any():
        raise InputError(
            f"the table has values for {', '.join(f'{p:g}' for p in listed)} %. Set `percent` to "
            "one."
        )
    return rows[np.isclose(rows["percent"], percent or 0)]


def _untimed(
    rows: pd.DataFrame, columns: list[str], key_columns: list[str], spec: StationMap
) -> tuple[Axis, dict[str, np.ndarray]]:
    months = rows["month"].fillna(0) if "month" in rows else pd.Series(0, rows.index)
    present = np.unique(months[rows.filter(key_columns).notna().any(axis=1)]).astype(int)
    means = (
        rows.filter(columns).astype(float).groupby([rows["station"], months], observed=True).mean()
    )
    tables = {name: means[name].unstack().reindex(columns=present).to_numpy() for name in means}
    return Axis("normals", present) if present[0] else SINGLE, tables


def _timed(
    rows: pd.DataFrame, columns: list[str], key_columns: list[str], spec: StationMap
) -> tuple[Axis, dict[str, np.ndarray]]:
    times, slices = seconds_of(rows), list(station_slices(rows).values())
    is_key = rows.filter(key_columns).notna().any(axis=1).to_numpy()
    if not is_key.any():
        raise InputError(f"no station has {key_columns[0]} in that period. Widen `period`.")
    steps = np.array([usual_step(times[own][is_key[own]]) for own in slices])
    axis = _axis(times[is_key], steps, spec, [times[own][is_key[own]] for own in slices])
    if len(slices) * len(axis) > _MOST_VALUES:
        raise InputError(
            f"{counted(len(slices), 'station')} at {len(axis):,} times pass the limit of "
            f"{_MOST_VALUES:,} values. Shorten `period`, or map a smaller region."
        )
    tables = {}
    for name in rows.columns.intersection(columns):
        values = rows[name].to_numpy(float)
        smooth = name in _SMOOTH
        tables[name] = table = np.full((len(slices), len(axis)), np.nan, np.float32)
        for station, own in enumerate(slices):
            if (known := np.isfinite(values[own])).any():
                # What is often blank keeps its station's step, or it would fill its own gaps.
                step = usual_step(times[own][known]) if smooth else min(steps[station], 6 * HOUR)
                table[station] = align(
                    times[own][known], values[own][known], step, axis, smooth=smooth
                )
    return axis, tables


def _axis(times: np.ndarray, steps: np.ndarray, spec: StationMap, each: list[np.ndarray]) -> Axis:
    span = int(np.ptp(times))
    if spec.time not in (None, "latest"):
        return Axis("instant", np.array([int(pd.Timestamp(spec.time).timestamp())]), HOUR)
    if not steps.any() and span > 3 * HOUR:
        raise InputError(
            f"each station has one report, at times from {span_text(times.min(), times.max())}. "
            "Pick one with `time`, or remove the time column."
        )
    if not steps.any() or (span <= HOUR / 2 and spec.time is None and spec.statistic != "series"):
        return Axis("instant", np.sort(times)[[len(times) // 2]], 6 * HOUR + 1)
    axis = common_axis(times, steps)
    if spec.time == "latest":
        # The newest time that half the stations have reached: the last reports are still coming in.
        reached = np.sort([own[-1] for own in each if own.size])
        slot = np.abs(axis.positions - reached[len(reached) // 2]).argmin()
        return Axis("instant", axis.positions[[slot]], max(axis.step, HOUR))
    return axis if len(axis) > 1 else replace(axis, kind="instant")
