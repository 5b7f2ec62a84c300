"""Water vapour: saturation, and the ways to say how much there is."""

import numpy as np

from radioclim_models._definition import model
from radioclim_models._parameters import ZERO_C_K, Range, Values
from radioclim_models._sources import FISER

_P453 = "ITU-R P.453-14"


@model("hPa", _P453, advised={"temperature_c": Range(-40, 50)})
def saturation_p453(temperature_c: Values, pressure_hpa: Values = 1013.25) -> Values:
    """Saturation vapour pressure over water. At the dew point, it is the vapour pressure.

    >>> print(saturation_p453(22, 1007.4).round(3))
    26.554
    """
    t = temperature_c
    return _enhancement(t, pressure_hpa) * 6.1121 * np.exp((18.678 - t / 234.5) * t / (t + 257.14))


@model("hPa", _P453, advised={"temperature_c": Range(-80, 0)})
def saturation_ice_p453(temperature_c: Values, pressure_hpa: Values = 1013.25) -> Values:
    """Saturation vapour pressure over ice.

    >>> print(saturation_ice_p453(-10).round(3))
    2.61
    """
    t = temperature_c
    enhancement = 1 + 1e-4 * (2.2 + pressure_hpa * (0.0383 + 6.4e-6 * t**2))
    return enhancement * 6.1115 * np.exp((23.036 - t / 333.7) * t / (t + 279.82))


@model("hPa", f"{FISER}, eq. 13")
def saturation_tetens(temperature_c: Values) -> Values:
    """Saturation vapour pressure by Tetens' formula.

    >>> print(saturation_tetens(0).round(3))
    6.108
    """
    return 6.108 * 10 ** (7.5 * temperature_c / (237.3 + temperature_c))


@model("hPa", _P453)
def vapour_pressure(
    temperature_c: Values, humidity_pct: Values, pressure_hpa: Values = 1013.25
) -> Values:
    """Vapour pressure from relative humidity over water.

    >>> print(vapour_pressure(20, 90, 1013).round(2))
    21.13
    """
    return humidity_pct / 100 * saturation_p453(temperature_c, pressure_hpa)


@model("%", _P453)
def relative_humidity(temperature_c: Values, dew_point_c: Values) -> Values:
    """Relative humidity over water, from the dew point.

    >>> print(relative_humidity(20, 10).round(1))
    52.5
    """
    return 100 * saturation_p453(dew_point_c) / saturation_p453(temperature_c)


@model("°C", f"{_P453}, inverted", hard={"humidity_pct": Range(0, 105, above=True)})
def dew_point(temperature_c: Values, humidity_pct: Values) -> Values:
    """The temperature at which the air's vapour would saturate it.

    >>> print(dew_point(20, 50).round(2))
    9.27
    """
    e, t = vapour_pressure(temperature_c, humidity_pct), temperature_c
    for _ in range(2):  # The enhancement factor hardly depends on the temperature sought.
        s = np.log(e / (6.1121 * _enhancement(t, 1013.25)))
        t = 234.5 / 2 * (18.678 - s - np.sqrt((18.678 - s) ** 2 - 4 * 257.14 * s / 234.5))
    return t


@model("g/m³", _P453)
def vapour_density(temperature_c: Values, vapour_pressure_hpa: Values) -> Values:
    """Absolute humidity from vapour pressure.

    >>> print(vapour_density(15, 9.973).round(2))
    7.5
    """
    return 216.7 * vapour_pressure_hpa / (temperature_c + ZERO_C_K)


@model("hPa", _P453)
def partial_pressure(temperature_c: Values, vapour_density_g_m3: Values) -> Values:
    """Vapour pressure from absolute humidity.

    >>> print(partial_pressure(15, 7.5).round(3))
    9.973
    """
    return vapour_density_g_m3 * (temperature_c + ZERO_C_K) / 216.7


def _enhancement(t: Values, pressure_hpa: Values) -> Values:
    return 1 + 1e-4 * (7.2 + pressure_hpa * (0.0320 + 5.9e-6 * t**2))
