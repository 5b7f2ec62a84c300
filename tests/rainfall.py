"""Made-up rain, as gauges and published tables give it."""

import numpy as np
import pandas as pd

from support import stations


def rain(minutes=60, first="2021-01-01", last="2022-01-01", wet=0.1, seed=0):
    """Rates in mm/h, by the start of their period."""
    starts = pd.date_range(first, last, freq=f"{minutes}min", tz="UTC", inclusive="left")
    random = np.random.default_rng(seed)
    mm_h = random.exponential(5, len(starts)).round(2) + 0.01
    return pd.Series(mm_h * (random.random(len(starts)) < wet), starts)


def records_of(mm_h, minutes=60, station=0):
    """Totals, stamped with the end of their period."""
    ends = mm_h.index + pd.to_timedelta(minutes, "min")
    rows = {"time": ends, "rain_mm": mm_h.to_numpy() * minutes / 60, "rain_period_min": minutes}
    return stations(3)[station : station + 1].merge(pd.DataFrame(rows), how="cross")


def published(places, mm_h, integration_min=1, percent=0.01, **more):
    return places.assign(
        rain_rate_mm_h=mm_h, integration_min=integration_min, percent=percent, **more
    )
