"""Logs of a gauge's tips, turned into totals by the minute."""

import re

import numpy as np
import pandas as pd

from radioclim.core.records import POSITION
from radioclim.core.units import UNITS, words
from radioclim.readers import ledger
from radioclim.readers.tables.roles import Role, Table

_COUNTS = re.compile(r"\b(tips?|tipps?|pulses?|impulses?|events?|counts?|counter|clicks?)\b")
_MINUTE = pd.Timedelta(minutes=1)
_FEWEST_TIPS, _LARGEST_TIP_MM = 6, 1.0


def find_counts(table: Table) -> None:
    """Give the part of the rain to a column that counts tips, or to the rows themselves."""
    roles = table.roles
    taken = {role.header for role in roles.values()}
    counts = [n for n in table.cells if n not in taken and _COUNTS.search(" ".join(words(n)))]
    if table.source.tip_mm is None:
        is_timed = roles.keys() & {"time", "date"}
        if counts and is_timed and "rain_mm" not in roles and re.search("(?i)tip|event", counts[0]):
            cause = f"column '{counts[0]}' seems to count a gauge's tips, whose size it lacks"
            has_more = not roles.keys().isdisjoint(UNITS.keys() - {"elevation_m"})
            ledger.ask(cause, "tip_mm", 0.2, "or your gauge's own", is_optional=has_more)
    elif "rain_mm" in roles:
        roles["rain_mm"] = roles["rain_mm"]._replace(unit=roles["rain_mm"].unit or "mm")
    elif counts:
        roles["rain_mm"] = Role(counts[0], "mm", True, "it counts tips")
    elif roles.keys() & {"time", "date", "hour"}:
        table.cells = table.cells.assign(rain_mm=1.0)
        roles["rain_mm"] = Role("rain_mm", "mm", True)


def with_tips_summed(records: pd.DataFrame, table: Table) -> pd.DataFrame:
    if "rain_mm" not in records or "time" not in records:
        return records
    tip_mm, parsed = table.source.tip_mm, table.parsed
    if tip_mm is None and ("rain_period_min" in records or not _may_be_log(records)):
        return records
    records = records.reset_index(drop=True)
    rain = records.filter(["station", *POSITION, "time", "rain_mm"]).dropna(subset="rain_mm")
    rain = rain.sort_values(["station", "time"], kind="stable")
    # Like amounts on a coarser clock may be a light rain's wet steps.
    is_coarse = _common_step(rain["time"]) > _MINUTE or table.source.unlisted
    is_coarse = is_coarse and not rain.duplicated(["station", "time"]).any()
    if tip_mm is None and (is_coarse or _is_by_interval(rain.drop_duplicates())):
        return records
    is_count = tip_mm is not None and bool((rain["rain_mm"] % 1 == 0).all())
    if table.source.rain_total != "interval" and not _is_steady(rain):
        rain["rain_mm"] = _uncounted(rain, 1 if is_count else tip_mm or _rise(rain["rain_mm"]))
    if tip_mm is None:
        parsed.warnings.append(
            f"took its rows for a gauge's tips of {_smallest(rain['rain_mm']):g} mm, with no rain "
            'between them. Confirm that with `tip_mm`, or set rain_total = "interval".'
        )
    elif is_count:  # Other figures are amounts already.
        rain["rain_mm"] = (rain["rain_mm"] * tip_mm).round(6)
        header, label = table.roles["rain_mm"].header, f"tips of {tip_mm:g} mm"
        parsed.units["rain_mm"] = f"{header} in {label}"
        table.use(header, "rain_mm", label, "`tip_mm` says so")
    if "rain_period_min" in records or _is_by_interval(rain):
        return records.assign(rain_mm=rain["rain_mm"])
    parsed.lists_wet_steps, parsed.rain_may_run = True, False
    return _by_step(records, rain, tip_mm)


def _by_step(records: pd.DataFrame, rain: pd.DataFrame, tip_mm: float | None) -> pd.DataFrame:
    """The rain's totals, and the rows of the records that hold anything else."""
    # A logger that sums the tips over a step of its own shows by its counts, or by many stamps.
    is_summed = rain["rain_mm"].max() > 1.5 * (tip_mm or np.inf)
    is_summed |= rain["time"].nunique() > 2 * _FEWEST_TIPS
    step = _common_step(rain["time"]) if is_summed else _MINUTE
    by_step = rain.groupby(["station", rain["time"].dt.ceil(step)], observed=True)
    totals = by_step[list(rain.columns.intersection(POSITION))].last()
    totals = totals.assign(rain_mm=by_step["rain_mm"].sum(min_count=1).round(6)).reset_index()
    others = records.drop(columns="rain_mm")
    values = others.drop(columns=["station", "time", *POSITION], errors="ignore")
    totals["rain_period_min"] = step.total_seconds() / 60
    return pd.concat([totals, others[values.notna().any(axis=1)]], ignore_index=True)


def _smallest(mm: pd.Series) -> float:
    return float(mm[mm > 0].min())


def _has_tip_times(rain: pd.DataFrame) -> bool:
    """Whether wet rows come at any second, and dry ones only when the logger shows it is alive."""
    seconds, mm = rain["time"].dt.second, rain["rain_mm"]
    wet, dry = (seconds[rows].value_counts(normalize=True) for rows in (mm > 0, mm == 0))
    is_timer = (mm == 0).sum() <= 2 or dry.max() >= 0.9
    return bool(len(wet) > 2 and wet.max() <= 0.5 and is_timer and not _is_steady(rain))


def _may_be_log(records: pd.DataFrame) -> bool:
    """Whether the rows have one small amount, or each adds that to the row before."""
    mm, start = records["rain_mm"], records.iloc[:10_000].dropna(subset="rain_mm")
    first = start["rain_mm"]
    if len(first) < _FEWEST_TIPS:
        return False
    wet = first[first > 0]
    is_tips = len(wet) >= _FEWEST_TIPS and wet.min() <= _LARGEST_TIP_MM
    if is_tips and (wet == wet.min()).mean() > 0.7 and _has_tip_times(start):
        return True
    if first.min() == first.max():
        return bool(0 < mm.min() == mm.max() <= _LARGEST_TIP_MM)
    return (
        0 < _rise(first) <= _LARGEST_TIP_MM and np.isclose(first.diff(), _rise(first)).mean() > 0.8
    )


def _rise(mm: pd.Series) -> float:
    return round(float(mm.diff().median()), 6)


def _is_steady(rain: pd.DataFrame) -> bool:
    gaps = rain.groupby("station", observed=True)["time"].diff().dropna()
    return bool(len(gaps) > 2 and gaps.value_counts(normalize=True).iloc[0] > 0.95)


def _is_by_interval(rain: pd.DataFrame) -> bool:
    """Whether the rows come at a steady step, or dry steps are listed too."""
    dry = (rain["rain_mm"] == 0).sum()
    lists_dry = dry > max(2 * rain["station"].nunique(), len(rain) / 2)
    return _is_steady(rain) or bool(lists_dry and not _has_tip_times(rain))


def _uncounted(rain: pd.DataFrame, tip: float) -> pd.Series:
    """What each row adds. A log's counter goes up by a `tip`, and starts again when it is read."""
    figures = rain["rain_mm"]
    rise = figures.groupby(rain["station"], observed=True).diff().round(6)
    if not tip > 0 or rise.count() < 2 or np.isclose(rise, tip).sum() < 0.7 * rise.count():
        return figures
    return rise.where(rise >= 0, figures.clip(upper=tip))


def _common_step(times: pd.Series) -> pd.Timedelta:
    seconds = np.gcd.reduce(times.to_numpy("datetime64[s]").view(np.int64), initial=3600)
    return pd.Timedelta(seconds=int(seconds) if seconds % 60 == 0 else 60)
