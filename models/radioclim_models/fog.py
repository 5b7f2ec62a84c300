"""The water in fog."""

import numpy as np

from radioclim_models._definition import model
from radioclim_models._parameters import Values
from radioclim_models._sources import HUMIDITY

#: Stations report a visibility of 0, which would mean no end of water.
LEAST_VISIBILITY_KM = 0.02


@model("g/m³", f"{HUMIDITY}, eq. 16")
def water_content(
    visibility_km: Values, fog_limit_km: Values = 1.0, *, dense_haze: bool = False
) -> Values:
    """Liquid water from visibility. Air that is clearer than `fog_limit_km` has none.

    >>> print(water_content(0.1).round(3))
    0.111
    """
    V = np.maximum(visibility_km, LEAST_VISIBILITY_KM)
    return np.where(fog_limit_km < V, 0, ((0.017 if dense_haze else 0.024) / V) ** 1.54)
