"""Pressure between the ground and sea level."""

import numpy as np

from radioclim_models._definition import model
from radioclim_models._parameters import ZERO_C_K, Values

#: g/R for dry air, in K/km.
HYDROSTATIC_K_KM = 34.1632
LAPSE_K_KM = 6.5
_HYPSOMETRIC = "The hypsometric equation, with 6.5 K/km below the ground"


@model("hPa", _HYPSOMETRIC)
def at_sea_level(pressure_hpa: Values, temperature_c: Values, elevation_m: Values) -> Values:
    """Station pressure reduced to sea level.

    >>> print(at_sea_level(961.3, 10.65, 523).round(1))
    1023.4
    """
    return pressure_hpa * _ratio(temperature_c, elevation_m)


@model("hPa", _HYPSOMETRIC)
def at_height(sea_level_pressure_hpa: Values, temperature_c: Values, elevation_m: Values) -> Values:
    """Sea-level pressure restored to the ground, whose temperature is given.

    >>> print(at_height(1023.2, 10.65, 523).round(1))
    961.1
    """
    return sea_level_pressure_hpa / _ratio(temperature_c, elevation_m)


@model("hPa", "The ICAO standard atmosphere")
def from_qnh(qnh_hpa: Values, elevation_m: Values) -> Values:
    """Station pressure from an altimeter setting.

    >>> print(from_qnh(1013.25, 1000).round(1))
    898.7
    """
    n = LAPSE_K_KM / HYDROSTATIC_K_KM
    return (qnh_hpa**n - 1013.25**n * LAPSE_K_KM * elevation_m / 1000 / 288.15) ** (1 / n)


def _ratio(temperature_c: Values, elevation_m: Values) -> Values:
    h = elevation_m / 1000
    return np.exp(HYDROSTATIC_K_KM * h / (temperature_c + (ZERO_C_K + LAPSE_K_KM * h / 2)))
