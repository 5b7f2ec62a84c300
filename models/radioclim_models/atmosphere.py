"""Air against height: the reference atmospheres, and one that starts from surface air.

A `profile` is global, low_annual, mid_summer, mid_winter, high_summer or high_winter.
"""

import numpy as np

from radioclim_models import _profile_tables as tables
from radioclim_models._definition import model
from radioclim_models._parameters import ZERO_C_K, Values
from radioclim_models.pressure import HYDROSTATIC_K_KM, LAPSE_K_KM

_P835 = "ITU-R P.835-7"
_TROPOPAUSE_K = 216.65

#: Temperature in K, total pressure in hPa and vapour density in g/m³.
Air = tuple[Values, Values, Values]


@model("°C", _P835)
def temperature(height_km: Values, *, profile: str = "global") -> Values:
    """The temperature of a reference atmosphere.

    >>> print(temperature(0).round(2))
    15.0
    """
    return reference(height_km, profile)[0] - ZERO_C_K


@model("hPa", _P835)
def pressure(height_km: Values, *, profile: str = "global") -> Values:
    """The total pressure of a reference atmosphere.

    >>> print(pressure(0))
    1013.25
    """
    return reference(height_km, profile)[1]


@model("g/m³", _P835)
def vapour_density(height_km: Values, *, profile: str = "global") -> Values:
    """The vapour density of a reference atmosphere.

    >>> print(vapour_density(0, profile="mid_summer"))
    14.3542
    """
    return reference(height_km, profile)[2]


def reference(h: Values, profile: str = "global") -> Air:
    """The air at geometric heights in km."""
    if profile == "global":
        return _global(h)
    if profile not in tables.PRESSURE:
        raise ValueError(f"profile is global, {', '.join(tables.PRESSURE)}; not '{profile}'.")
    base, t0, t1, t2, t3, E, g = _row_at(np.array(tables.TEMPERATURE[profile]), h, "right")
    z = h - base
    T = t0 + t1 * z + t2 * z**2 + t3 * z**3 + E * np.exp(g * z)
    P0, P1, P2, k1, k2 = tables.PRESSURE[profile]
    low = np.minimum(h, 10)
    decay = k1 * np.clip(h - 10, 0, 62) + k2 * np.maximum(h - 72, 0)
    rho0, c1, c2, c3, c4, top = tables.VAPOUR[profile]
    z = np.minimum(h, top)
    rho = np.where(h > top, 0, rho0 * np.exp(c1 * z + c2 * z**2 + c3 * z**3 + c4 * z**4))
    return T, (P0 + P1 * low + P2 * low**2) * np.exp(-decay), rho


def above_surface(above_ground_km: Values, surface: Air) -> Air:
    """Air that cools 6.5 K/km to the tropopause, is hydrostatic, and dries by e every 2 km."""
    T_0, P_0, rho_0 = surface
    cooling_km = np.minimum(above_ground_km, np.maximum(T_0 - _TROPOPAUSE_K, 0) / LAPSE_K_KM)
    T = T_0 - LAPSE_K_KM * cooling_km
    P = P_0 * (T / T_0) ** (HYDROSTATIC_K_KM / LAPSE_K_KM)
    P = P * np.exp(-HYDROSTATIC_K_KM * (above_ground_km - cooling_km) / T)
    return T, P, rho_0 * np.exp(-above_ground_km / 2)


def _global(h: Values) -> Air:
    H = 6356.766 * h / (6356.766 + h)
    H_b, T_b, slope, P_b = _row_at(tables.GLOBAL, H, "left")
    T = T_b + slope * (H - H_b)
    cooling = (T_b / T) ** (HYDROSTATIC_K_KM / np.where(slope == 0, 1, slope))
    P = P_b * np.where(slope == 0, np.exp(-HYDROSTATIC_K_KM * (H - H_b) / T_b), cooling)
    T_high = 263.1905 - 76.3232 * np.sqrt(1 - (np.maximum(h - 91, 0) / 19.9429) ** 2)
    ln_P = 95.571899 - 4.011801 * h + 6.424731e-2 * h**2 - 4.789660e-4 * h**3 + 1.340543e-6 * h**4
    T, P = np.where(h < 86, T, T_high), np.where(h < 86, P, np.exp(ln_P))
    return T, P, np.maximum(7.5 * np.exp(-h / 2), 2e-6 * 216.7 * P / T)


def _row_at(table: np.ndarray, height: Values, side: Values) -> np.ndarray:
    """The columns of the row whose first, its base, lies next below each height."""
    return table.T[:, np.searchsorted(table[1:, 0], height, side=side)]
