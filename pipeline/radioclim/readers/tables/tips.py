"""Logs of a gauge's tips, turned into totals by the minute."""

import re

import numpy as np
import pandas as pd

from radioclim.core.records import POSITION
from radioclim.core.units import UNITS, words
from radioclim.readers import ledger
from radioclim.readers.tables.roles import Role, Table

_COUNTS = re.compile(r"\b(tips?|tipps?|pulses?|impulses?|events?|counts?|counter|clicks?)\b")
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
    if tip_mm is None and ("rain_period_min" in records or not _is_log_of_amounts(records)):
        return records
    records = records.reset_index(drop=True)
    rain = records.filter(["station", *POSITION, "time", "rain_mm"]).dropna(subset="rain_mm")
    rain = rain.sort_values(["station", "time"], kind="stable")
    if tip_mm is None:
        parsed.warnings.append(
            f"took its rows for a gauge's tips of {rain['rain_mm'].max():g} mm, with no rain "
            'between them. Confirm that with `tip_mm`, or set rain_total = "interval".'
        )
    elif (rain["rain_mm"] % 1 == 0).all():  # Other figures are amounts already.
        rain["rain_mm"] = (_counts(rain, table) * tip_mm).round(6)
        header, label = table.roles["rain_mm"].header, f"tips of {tip_mm:g} mm"
        parsed.units["rain_mm"] = f"{header} in {label}"
        table.use(header, "rain_mm", label, "`tip_mm` says so")
    if "rain_period_min" in records or _is_by_interval(rain):
        return records.assign(rain_mm=rain["rain_mm"])
    parsed.lists_wet_steps, parsed.rain_may_run = True, False
    # Rows that each hold several tips come from a logger that sums them over its own step.
    is_summed = rain["rain_mm"].max() > 1.5 * (tip_mm or np.inf)
    step = _common_step(rain["time"]) if is_summed else pd.Timedelta(minutes=1)
    by_step = rain.groupby(["station", rain["time"].dt.ceil(step)], observed=True)
    totals = by_step[list(rain.columns.intersection(POSITION))].last()
    totals = totals.assign(rain_mm=by_step["rain_mm"].sum(min_count=1).round(6)).reset_index()
    others = records.drop(columns="rain_mm")
    values = others.drop(columns=["station", "time", *POSITION], errors="ignore")
    totals["rain_period_min"] = step.total_seconds() / 60
    return pd.concat([totals, others[values.notna().any(axis=1)]], ignore_index=True)


def _is_log_of_amounts(records: pd.DataFrame) -> bool:
    """Whether every row has one small amount, at uneven times."""
    mm = records["rain_mm"]
    if not (mm.count() >= _FEWEST_TIPS and 0 < mm.min() == mm.max() <= _LARGEST_TIP_MM):
        return False
    return not _is_by_interval(records[mm.notna()].drop_duplicates().sort_values("time"))


def _is_by_interval(rain: pd.DataFrame) -> bool:
    """Whether dry steps are listed too, or the rows come at a steady step."""
    gaps = rain.groupby("station", observed=True)["time"].diff().dropna()
    is_steady = len(gaps) > 2 and gaps.value_counts(normalize=True).iloc[0] > 0.95
    dry = (rain["rain_mm"] == 0).sum()
    return bool(is_steady or dry > max(2 * rain["station"].nunique(), len(rain) / 2))


def _counts(rain: pd.DataFrame, table: Table) -> pd.Series:
    """The tips of each row. A log's counter goes up by one, and starts again when it is read."""
    counts = rain["rain_mm"]
    rise = counts.groupby(rain["station"], observed=True).diff()
    is_counter = rise.count() > 1 and (rise == 1).sum() >= 0.7 * rise.count()
    if table.source.rain_total == "interval" or not is_counter:
        return counts
    table.parsed.rain_may_run = False
    return rise.where(rise >= 0, counts.clip(upper=1))


def _common_step(times: pd.Series) -> pd.Timedelta:
    seconds = np.gcd.reduce(times.to_numpy("datetime64[s]").view(np.int64), initial=3600)
    return pd.Timedelta(seconds=int(seconds) if seconds % 60 == 0 else 60)
