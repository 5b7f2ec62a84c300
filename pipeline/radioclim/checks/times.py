"""Checks of when a report claims to be from. A wrong time costs the whole row."""

from collections.abc import Iterator
from datetime import UTC, datetime

import numpy as np
import pandas as pd

from radioclim.checks.series import hours_of
from radioclim.checks.single import Fault, column
from radioclim.core.errors import InputError
from radioclim.core.records import CLOCK_SLACK_H, POSITION
from radioclim.core.strays import DAY_H, strays
from radioclim.core.text import counted, some

_FUTURE = "lies in the future"
_UNFINISHED = "its period has not ended, so it is incomplete"
_STRAY = "lies far from the time of every other report"


def without_wrong_times(
    records: pd.DataFrame,
) -> tuple[pd.DataFrame, list[pd.DataFrame], list[str]]:
    """The records, what was rejected, and warnings."""
    if "time" not in records:
        return records, [], []
    values = records.select_dtypes("number").columns.difference(
        [*POSITION, "month", "rain_period_min"]
    )
    # Empty rows, as those up to the end of this month, say nothing that could be wrong.
    filled = records[values].notna().any(axis=1).to_numpy() | values.empty
    gone, rejected, warnings = np.zeros(len(records), bool), [], []
    for _, rows, reason in _faults(records, filled):
        gone |= rows
        if not (rows := rows & filled).any():
            continue
        listed = records.loc[rows, ["station", "time"]]
        rejected.append(listed.assign(variable="time", check="times", reason=reason))
        if not (filled & ~gone).any():
            raise InputError(
                f"every record {_FUTURE}, from {listed['time'].min():%Y-%m-%d %H:%M} UTC on. Check "
                "the dates, `date_order`, `timezone` and this computer's clock. For a forecast, "
                'set off = ["times"] in [checks].'
            )
        if reason != _UNFINISHED:
            warnings.append(
                f"Rejected {counted(len(listed), 'report')} of {some(listed['station'].unique())} "
                f"whose time {reason}, such as {listed['time'].iloc[0]:%Y-%m-%d %H:%M} UTC. Check "
                "the date and `timezone`."
            )
    if gone.any() and not gone.all():
        records = records[~gone].reset_index(drop=True)
        records["station"] = records["station"].cat.remove_unused_categories()
    return records, rejected, warnings


def _faults(records: pd.DataFrame, filled: np.ndarray) -> Iterator[Fault]:
    hours, now = hours_of(records), datetime.now(UTC).timestamp() / 3600
    ahead = hours > now + CLOCK_SLACK_H
    if ahead.any():
        length = np.nan_to_num(column(records, "rain_period_min")) / 60
        has_begun = ahead & (hours - length <= now + CLOCK_SLACK_H)
        # Today's total stays: it may have been read this morning, or in a zone that is ahead.
        ahead &= ~(has_begun & (hours <= now + DAY_H + CLOCK_SLACK_H))
        # A month's mean temperature is stamped within the period of its rain.
        unfinished = ahead & (hours <= hours[has_begun & ahead].max(initial=now))
        yield Fault("time", ahead & ~unfinished, _FUTURE)
        yield Fault("time", unfinished, _UNFINISHED)
    stray = strays(hours, filled & ~ahead, now)
    yield Fault("time", stray & filled, _STRAY)
