"""A source's `period`: only the reports within it are kept."""

import pandas as pd

from radioclim.core.errors import InputError
from radioclim.core.records import CLOCK_SLACK_H
from radioclim.workflow.times import Period


def within(table: pd.DataFrame, period: Period | None) -> pd.DataFrame:
    """Rows with no time stay. A total belongs to the moment before its stamp, which ends it."""
    if period is None or "time" not in table:
        return table
    times = table["time"]
    if period.last:
        outside = times <= _newest(times) - period.last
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


def _newest(times: pd.Series) -> pd.Timestamp:
    """A time in the future must not move the period. Its row stays, for the checks to list."""
    now = pd.Timestamp.now("UTC").tz_convert(times.dt.tz)
    past = times[times <= now + pd.Timedelta(hours=CLOCK_SLACK_H)]
    return (times if past.empty else past).max()
