"""Clock times to UTC."""

from datetime import tzinfo

import numpy as np
import pandas as pd

from radioclim.readers import ledger


def to_utc(clock: pd.Series, zone: tzinfo, stations: pd.Series | None = None) -> pd.Series:
    """Naive times of `zone`, in UTC.

    When the clocks go back, an hour comes twice. A station's first such row is taken for summer
    time and its second for winter time, or the other way round where the newest row comes first.
    """
    local = clock.dt.tz_localize(zone, ambiguous="NaT", nonexistent="NaT")
    unsure = (local.isna() & clock.notna()).to_numpy()
    if unsure.any():
        rows = pd.DataFrame({"time": clock, "station": 0 if stations is None else stations})
        newest_first = (clock.diff() < pd.Timedelta(0)).sum() > (
            clock.diff() > pd.Timedelta(0)
        ).sum()
        summer = np.ones(len(clock), bool)
        summer[unsure] = ~rows[unsure].duplicated(keep="last" if newest_first else "first")
        local = clock.dt.tz_localize(zone, ambiguous=summer, nonexistent="NaT")
        skipped = local.isna() & clock.notna()
        # Only an hour that does come twice in autumn shows that the file keeps summer time.
        ledger.lose(
            clock,
            skipped,
            f"a time in {zone}, where the clocks skipped that hour",
            'If the file keeps one offset all year, give that, as in timezone = "UTC+1".',
            in_doubt=not rows[unsure & ~skipped].duplicated().any(),
        )
    return local.dt.tz_convert("UTC")
