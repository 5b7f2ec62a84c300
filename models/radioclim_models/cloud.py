"""Cloud as seen from the ground: its base, temperature and water."""

import numpy as np

from radioclim_models import atmosphere, humidity
from radioclim_models._definition import model
from radioclim_models._parameters import LIGHT_MM_GHZ, ZERO_C_K, Range, Values
from radioclim_models._sources import CLOUDS, TN101
from radioclim_models.pressure import LAPSE_K_KM

#: Liquid water in g/m³, from Tamošiūnaitė et al. (2008), §2 and its Lithuanian mean.
TYPICAL_WATER_G_M3 = {
    "cumulonimbus": 1.0,
    "nimbostratus": 1.0,
    "cumulus": 0.6,
    "stratus": 0.4,
    "lithuania": 0.51,
}
_CLASS_TOPS_KM = np.array([0.1, 0.2, 0.3, 0.6, 1, 1.5, 2, 2.5])
_GRAVITY = 9.80665


@model("km", f"{CLOUDS}, eq. 4", advised={"temperature_c": Range(high=10)})
def base_ito(temperature_c: Values) -> Values:
    """The base of middle and high cloud above the ground, after Ito; never below it.

    >>> print(base_ito(6.95).round(2))
    2.06
    """
    return np.maximum(0.89 + 0.165 * (temperature_c + ZERO_C_K - 273), 0)


@model("km", f"{CLOUDS}, §3")
def base_dew_point(temperature_c: Values, dew_point_c: Values) -> Values:
    """The base of low cloud above the ground, where the air has cooled to its dew point.

    >>> print(base_dew_point(12, 5.5))
    1.0
    """
    return np.maximum(temperature_c - dew_point_c, 0) / LAPSE_K_KM


@model("km", f"{CLOUDS}, §3", hard={"cloud_base_m": Range(0, 2500)})
def base_class_top(cloud_base_m: Values) -> Values:
    """The top of the SYNOP class that a reported base falls in.

    >>> print(base_class_top(450))
    0.6
    """
    # A class includes its lower edge. NaN sorts last.
    return _CLASS_TOPS_KM[np.searchsorted(1000 * _CLASS_TOPS_KM[:-1], cloud_base_m, side="right")]


@model("°C", f"{CLOUDS}, §3 and Table 3")
def temperature(
    temperature_c: Values, above_ground_km: Values, *, profile: str = "lapse"
) -> Values:
    """The temperature in cloud: 6.5 K/km below the ground's, or that of a P.835 `profile`.

    >>> print((temperature(17.85, 2.5, profile="high_summer") + 273.15).round(2))
    274.01
    """
    if profile == "lapse":
        return temperature_c - LAPSE_K_KM * above_ground_km
    return atmosphere.temperature(above_ground_km, profile=profile) + 0 * temperature_c


@model("g/m³", f"{CLOUDS}, eqs. 5–6")
def water_content(
    temperature_c: Values,
    vapour_density_g_m3: Values,
    above_ground_km: Values,
    *,
    profile: str = "lapse",
) -> Values:
    """The water that condenses from surface air lifted to a height; never below 0.

    >>> print(water_content(9.27, 7.55, 0.6).round(2))
    0.35
    """
    kappa, mu, R = 4 / 3, 0.018015, 8.314462
    t = temperature(temperature_c, above_ground_km, profile=profile)
    T_0, T, h = temperature_c + ZERO_C_K, t + ZERO_C_K, 1000 * above_ground_km
    bracket = 1 - (kappa - 1) / kappa * mu * _GRAVITY * h / (R * T_0)
    rho = vapour_density_g_m3 * T_0 / T * bracket ** (kappa / (kappa - 1))
    return np.maximum(rho - humidity.vapour_density(t, humidity.saturation_tetens(t)), 0)


@model("dB", f"{CLOUDS}, eq. 3", advised={"frequency_ghz": Range(15, 100)})
def zenith_altshuler_marr(
    frequency_ghz: Values, vapour_density_g_m3: Values, *, mixed: bool = False
) -> Values:
    """Zenith loss under overcast or `mixed` cloud, at window frequencies. It includes the gases.

    >>> print(zenith_altshuler_marr(35, 10).round(3))
    0.348
    """
    wavelength_mm = LIGHT_MM_GHZ / frequency_ghz
    factor = np.maximum(-0.0242 + 0.00075 * wavelength_mm + 0.403 * wavelength_mm**-1.15, 0)
    return factor * (11.3 + vapour_density_g_m3) * (0.85 if mixed else 1)


@model("kg/m²", f"{TN101}, §3.4")
def water_in_layer(mixing_ratio_g_kg: Values, pressure_difference_hpa: Values) -> Values:
    """The water between two pressure levels, from its mean mixing ratio.

    >>> print(water_in_layer(5, 100).round(2))
    5.1
    """
    return mixing_ratio_g_kg / 1000 * 100 * pressure_difference_hpa / _GRAVITY
