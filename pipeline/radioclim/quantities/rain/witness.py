"""One station's own estimate of the rain rate, with its errors."""

from typing import NamedTuple

import numpy as np

#: Each cause of an error that stations share, and the error that it gives this one.
Causes = dict[object, float]


class Witness(NamedTuple):
    station: str
    #: "gauge", "published" or "normals".
    kind: str
    #: In mm/h, exceeded for `percent` of the time. That is the map's, if the station can tell.
    rate: float
    percent: float
    years: float
    #: Errors are standard deviations of the rate's logarithm.
    own_error: float
    shared: Causes
    step_min: float = np.nan


def weather_of(times: np.ndarray, year_error: float) -> Causes:
    """Each month's weather is a cause. Together they give `year_error` / √years."""
    months = times.astype("datetime64[s]").astype("datetime64[M]").astype(np.int64)
    first = int(months.min())
    shares = np.bincount(months - first) / len(months)
    return {first + int(n): year_error * 12**0.5 * shares[n] for n in np.flatnonzero(shares)}
