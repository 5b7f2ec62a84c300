"""Which reports tell of the sky, so that a blank is not taken for a clear one."""

import numpy as np
import pandas as pd

from radioclim.core.records import SKY_CLEAR
from radioclim.engine.context import rows_with, station_slices
from radioclim.statistics.axis import DAY, usual_step
from radioclim.statistics.placing import seconds_of

#: The cloud base that stands for a clear sky, so that the field has a value everywhere.
CLEAR_BASE_M = 3000.0
#: A time of day with under this share of the busiest one's cloud reports has only stray ones.
_STRAY = 0.1
#: Reports within this many seconds are at the same time of day.
_SAME_TIME = 300
#: Blanks for longer than this, before its first base or after its last, are no clear spell.
_CLEAR_SPELL = 30 * DAY


def lowest_base_m(rows: pd.DataFrame) -> np.ndarray:
    """Each report's cloud base: `CLEAR_BASE_M` for a clear sky, and NaN if it does not tell.

    Where a station marks clear skies, a blank is missing. Elsewhere a blank beside a temperature
    is clear at those times of day at which the station reports bases.
    """
    base = rows["cloud_base_m"].to_numpy(float)
    clear = np.array(rows.get(SKY_CLEAR, np.zeros(len(rows))), bool)
    all_mark = SKY_CLEAR in rows and not clear.any()  # Then the column is there to say "not clear".
    if rows_with(rows, ["time"]).any() and not all_mark:
        times, reports = seconds_of(rows), rows_with(rows, ["temperature_c"])
        for own in station_slices(rows).values():
            if not clear[own].any() and (cloudy := np.isfinite(base[own])).any():
                clear[own] = reports[own] & _watched(times[own], cloudy)
    return np.minimum(np.where(np.isnan(base) & clear, CLEAR_BASE_M, base), CLEAR_BASE_M)


def _watched(times: np.ndarray, cloudy: np.ndarray) -> np.ndarray:
    step = min(usual_step(times) or _SAME_TIME, _SAME_TIME)
    slots = (times + step // 2) % DAY // step
    counts = np.bincount(slots, cloudy)
    first, last = times[cloudy][[0, -1]]
    in_service = (first - _CLEAR_SPELL <= times) & (times <= last + _CLEAR_SPELL)
    return in_service & (counts[slots] >= _STRAY * counts.max())
