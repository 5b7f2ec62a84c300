"""Monthly normals from hourly, daily or monthly records."""

import numpy as np
import pandas as pd

from radioclim.statistics.axis import DAY, MONTH_DAYS

#: A month with less of its time measured than this is left out, and never taken as dry.
LEAST_COVER = 0.7


def monthly_means(
    stations: np.ndarray, times: np.ndarray, values: np.ndarray, seconds: np.ndarray
) -> tuple[pd.DataFrame, pd.Series]:
    """Stations × months 1–12 of the mean value, and the years that each station's means rest on.

    Each value holds for `seconds` round its time.
    """
    month = times.astype("datetime64[s]").astype("datetime64[M]").astype(np.int64)
    samples = pd.DataFrame({"amount": values * seconds, "seconds": seconds})
    sums = samples.groupby([stations, month]).sum()
    calendar = sums.index.get_level_values(1).to_numpy() % 12
    whole = sums["seconds"].to_numpy() >= LEAST_COVER * MONTH_DAYS[calendar] * DAY
    means = (sums["amount"] / sums["seconds"])[whole]
    by_month = means.groupby([means.index.get_level_values(0), calendar[whole] + 1])
    table = by_month.mean().unstack().reindex(columns=range(1, 13))
    return table, by_month.size().groupby(level=0).median()
