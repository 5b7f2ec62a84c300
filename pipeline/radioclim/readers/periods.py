"""A source's `period`: only the reports within it are kept."""

from datetime import timedelta

import pandas as pd

from radioclim.core.errors import InputError
from radioclim.core.records import CLOCK_SLACK_H
from radioclim.core.strays import strays
from radioclim.core.text import counted
from radioclim.workflow.times import Period


def within(table: pd.DataFrame, period: Period | None, warnings: list[str]) -> pd.DataFrame:
    """Rows with no time stay. A total belongs to the moment before its stamp, which ends it."""
    if period is None or "time" not in table:
        return table
    times = table["time"]
    if period.last:
        outside = _outside_last(times, period.last, warnings)
    else:
        if "rain_mm" in table:
            times = times.mask(table["rain_mm"].notna(), times - pd.Timedelta(seconds=1))
        outside = (times < period.start) | (times >= period.end)
    if outside.all():
        raise InputError(
            f"no record of the source lies in its period {period.text}. They run from "
            f"{times.min():%Y-%m-%d} to {times.max():%Y-%m-%d}. Change `period`."
        )
    if not outside.any():
        return table
    table = table[~outside].reset_index(drop=True)
    if isinstance(table["station"].dtype, pd.CategoricalDtype):
        table["station"] = table["station"].cat.remove_unused_categories()
    return table


def _outside_last(times: pd.Series, length: timedelta, warnings: list[str]) -> pd.Series:
    """A wrong time must not move the period. One in the future stays, for the checks to list."""
    hours = ((times - pd.Timestamp(0, tz="UTC")) / pd.Timedelta(hours=1)).to_numpy()
    now = pd.Timestamp.now("UTC").timestamp() / 3600
    past = hours <= now + CLOCK_SLACK_H
    stray = strays(hours, past, now)
    newest = (times[past & ~stray] if past.any() else times).max()
    late = stray & (times > newest)
    if late.any():
        warnings.append(
            f"The period ends at {newest:%Y-%m-%d %H:%M} UTC, and leaves out "
            f"{counted(late.sum(), 'report')} far later than all the others, such as "
            f"{times[late].iloc[0]:%Y-%m-%d %H:%M}. Check the date."
        )
    return (times <= newest - length) | late
