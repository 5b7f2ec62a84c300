"""Earth–space paths: rain, gases, cloud, scintillation, and the noise of the sky."""

from functools import lru_cache, partial

import numpy as np

from radioclim_models import atmosphere, droplets, gas, rain, terrestrial
from radioclim_models._arrays import by_setting
from radioclim_models._definition import model
from radioclim_models._layers import Layers
from radioclim_models._parameters import ZERO_C_K, Range, Values
from radioclim_models._sources import FISER, TN101
from radioclim_models._surrogate import Surrogate

_P618 = "ITU-R P.618-14"
_LINES = {"frequency_ghz": Range(1, 1000)}
_RISING = {"elevation_angle_deg": Range(0, 90, above=True)}
_HIGH = {"elevation_angle_deg": Range(5, 90)}


@model(
    "dB",
    f"{_P618}, §2.2.1.1",
    hard=_LINES | {"percent": Range(0.001, 5)},
    advised={"frequency_ghz": Range(high=55)},
)
def rain_p618(
    rain_rate_001_mm_h: Values,
    frequency_ghz: Values,
    tilt_deg: Values,
    elevation_angle_deg: Values,
    latitude: Values,
    elevation_m: Values,
    rain_height_km: Values,
    percent: Values = 0.01,
) -> Values:
    """The rain loss exceeded for a share of the year, from the rate exceeded 0.01 % of it.

    >>> print(rain_p618(26.48052, 14.25, 0, 31.07699, 51.5, 31.383, 2.45273, 1).round(4))
    0.4953
    """
    f, theta, p = frequency_ghz, elevation_angle_deg, percent
    sin, cos = np.sin(np.radians(theta)), np.cos(np.radians(theta))
    z = rain_height_km - elevation_m / 1000
    gamma = rain.p838(rain_rate_001_mm_h, f, tilt_deg, theta)
    L_s = np.where(theta >= 5, z / sin, 2 * z / (np.sqrt(sin**2 + 2 * z / 8500) + sin))
    L_G = np.maximum(L_s * cos, 0)  # In float32 the cosine of 90° is just below 0.
    r = 1 / (1 + 0.78 * np.sqrt(L_G * gamma / f) - 0.38 * (1 - np.exp(-2 * L_G)))
    L_R = np.where(np.degrees(np.arctan2(z, L_G * r)) > theta, L_s * r, z / sin)
    chi = np.maximum(36 - np.abs(latitude), 0)
    growth = 31 * (1 - np.exp(-theta / (1 + chi))) * np.sqrt(L_R * gamma) / f**2
    A_001 = gamma * L_R / (1 + np.sqrt(sin) * (growth - 0.45))
    beta = np.where((p >= 1) | (chi == 0), 0, 0.005 * chi + (theta < 25) * (1.8 - 4.25 * sin))
    exponent = 0.655 + 0.033 * np.log(p) - 0.045 * np.log(A_001) - beta * (1 - p) * sin
    return np.where((z <= 0) | (gamma == 0), 0, A_001 * (p / 0.01) ** -exponent)


@model(
    "dB",
    f"{FISER}, eqs. 2 and 14–19 (the CCIR method)",
    hard=_RISING | {"percent": terrestrial.PERCENT},
    advised=_HIGH,
)
def rain_ccir(
    specific_attenuation_001_db_km: Values,
    elevation_angle_deg: Values,
    latitude: Values,
    elevation_m: Values,
    percent: Values = 0.01,
    from_percent: Values = 0.01,
    rain_height_km: Values = None,
) -> Values:
    """The rain loss exceeded for a share of the year, from the attenuation at `from_percent`.

    The path is the slant one, not its projection as printed, which would be 0 at the zenith.

    >>> print(rain_ccir(3, 30, 50, 300).round(2))
    13.15
    """
    top = rain_height_ccir(latitude) if rain_height_km is None else rain_height_km
    theta = np.radians(elevation_angle_deg)
    L_s = np.maximum(top - elevation_m / 1000, 0) / np.sin(theta)
    per_km = specific_attenuation_001_db_km * terrestrial.ccir_scaling(percent, from_percent)
    return per_km * L_s / (1 + 0.045 * L_s * np.cos(theta))


@model("km", f"{FISER}, Annex")
def rain_height_ccir(latitude: Values) -> Values:
    """The height of the top of the rain above sea level, by latitude alone.

    >>> print(rain_height_ccir(56))
    2.5
    """
    return np.maximum(4 - 0.075 * np.maximum(np.abs(latitude) - 36, 0), 0)


@model("km", "ITU-R P.839-4")
def rain_height_p839(isotherm_height_km: Values) -> Values:
    """The height of the top of the rain, from the annual mean height of the 0 °C isotherm.

    >>> print(rain_height_p839(2))
    2.36
    """
    return isotherm_height_km + 0.36


@model("dB", "ITU-R P.676-13, Annex 1, on the atmosphere of P.835-7", hard=_LINES)
def gas_p676(
    frequency_ghz: Values,
    elevation_angle_deg: Values,
    bottom_km: Values = 0.0,
    top_km: Values = 100.0,
    temperature_c: Values = None,
    pressure_hpa: Values = None,
    vapour_density_g_m3: Values = None,
) -> Values:
    """Loss by gases, layer by layer: through the global profile, or above the given surface air.

    >>> print(gas_p676(28, 30).round(4))
    0.4708
    """
    surface = _surface(bottom_km, temperature_c, pressure_hpa, vapour_density_g_m3)
    settings = [frequency_ghz, bottom_km, np.where(top_km < bottom_km, np.nan, top_km), *surface]
    return by_setting(partial(_clear_sky, "loss"), settings, [elevation_angle_deg])


@model("K", f"{TN101}, eq. 3.6, on the layers and lines of ITU-R P.676-13", hard=_LINES)
def sky_noise(
    frequency_ghz: Values,
    elevation_angle_deg: Values,
    bottom_km: Values = 0.0,
    temperature_c: Values = None,
    pressure_hpa: Values = None,
    vapour_density_g_m3: Values = None,
) -> Values:
    """The noise of a clear sky's gases, without the cosmic background.

    They radiate at 288 − 6.5 h K and 210 K from 12 km, or as the air above the given surface.

    >>> print(sky_noise(28, 30).round(1))
    27.8
    """
    surface = _surface(bottom_km, temperature_c, pressure_hpa, vapour_density_g_m3)
    settings = [frequency_ghz, bottom_km, 100, *surface]
    return by_setting(partial(_clear_sky, "noise"), settings, [elevation_angle_deg])


def _surface(bottom_km: Values, t: Values, P: Values, rho: Values) -> list[Values]:
    """K, hPa and g/m³, with the global profile's for those not given; nothing if none is."""
    given = (None if t is None else t + ZERO_C_K, P, rho)
    if all(value is None for value in given):
        return []
    standard = atmosphere.reference(bottom_km)
    return [b if a is None else a for a, b in zip(given, standard, strict=True)]


def _clear_sky(what: str, f: float, bottom: float, top: float, *rest: Values) -> np.ndarray:
    *surface, angle = rest
    layers = Layers.between(bottom, top, tuple(surface) or None)
    oxygen, vapour = layers.attenuation(f)
    if what == "noise":
        T = layers.air[0] if surface else np.maximum(288 - 6.5 * layers.middle_km, 210)
        return layers.radiance(oxygen + vapour, T, angle)
    return layers.along(oxygen + vapour, angle)


def fitted_clear_sky(
    frequency_ghz: float,
    elevation_angle_deg: Values,
    temperature_c: Values,
    pressure_hpa: Values,
    vapour_density_g_m3: Values,
) -> tuple[Values, Values]:
    """For maps at one frequency and 5° or more: the gas loss in dB, and its mean temperature in K.

    The loss is within 0.1 % of `gas_p676`. The temperature is the mean along the path, weighted
    by absorption, which is the radiating temperature of a sky that is not opaque.
    """
    cosecant = 1 / np.sin(np.radians(elevation_angle_deg))
    oxygen, vapour, oxygen_k, vapour_k = _sky_surrogate(frequency_ghz)(
        cosecant, temperature_c, pressure_hpa, vapour_density_g_m3
    )
    vapour = vapour * vapour_density_g_m3
    loss = oxygen + vapour
    return loss * cosecant, (oxygen * oxygen_k + vapour * vapour_k) / loss


@lru_cache(maxsize=16)
def _sky_surrogate(f: float) -> Surrogate:
    @lru_cache(maxsize=2048)
    def column(t: float, P: float, rho: float) -> tuple[Layers, np.ndarray]:
        rho = max(rho, 1e-9)
        layers = Layers.between(surface=(t + ZERO_C_K, P, rho), growth=0.04)
        gamma = layers.attenuation(f) / [[1], [rho]]
        return layers, np.concatenate([gamma, gamma * layers.air[0]])

    def integral(row: int, t: float, P: float, rho: float, cosecant: np.ndarray) -> np.ndarray:
        layers, per_km = column(t, P, rho)
        return layers.along(per_km[row], np.degrees(np.arcsin(1 / cosecant))) / cosecant

    def exact(cosecant: Values, *air: Values) -> list[Values]:
        sums = [by_setting(partial(integral, row), air, [cosecant]) for row in range(4)]
        return [sums[0], sums[1], sums[2] / sums[0], sums[3] / sums[1]]

    return Surrogate(exact, [(1, 11.5), *gas.SURFACE_AIR])


@model("K", f"{TN101}, eq. 3.6, for one temperature")
def sky_noise_isothermal(attenuation_db: Values, radiating_temperature_k: Values = 275.0) -> Values:
    """The noise of a sky that absorbs so much and has one temperature throughout.

    >>> print(sky_noise_isothermal(10))
    247.5
    """
    return radiating_temperature_k * (1 - 10 ** (-attenuation_db / 10))


@model("dB", f"{FISER}, eq. 11 and §4.1", hard=_RISING, advised=_HIGH)
def vapour_ccir(
    specific_attenuation_db_km: Values, frequency_ghz: Values, elevation_angle_deg: Values
) -> Values:
    """Loss by water vapour, from its attenuation at the ground and its equivalent height.

    >>> print(vapour_ccir(0.1, 22.2, 30).round(3))
    0.512
    """
    zenith = specific_attenuation_db_km * gas.vapour_height(frequency_ghz)
    return zenith / np.sin(np.radians(elevation_angle_deg))


@model("dB", "ITU-R P.840-9", hard=_RISING, advised=_HIGH | {"frequency_ghz": Range(high=200)})
def cloud_p840(
    liquid_column_kg_m2: Values, frequency_ghz: Values, elevation_angle_deg: Values
) -> Values:
    """Loss by cloud, from its column of liquid water.

    >>> print(cloud_p840(0.82359, 6, 15).round(4))
    0.0991
    """
    f = np.asarray(frequency_ghz, float)
    correction = (
        0.1522 * np.exp(-((f + 23.9589) ** 2) / 3299.1)
        + 11.51 * np.exp(-((f - 219.2096) ** 2) / 2.7595e6)
        - 10.4912
    )
    K_L = droplets.p840(f, 273.75 - ZERO_C_K) * np.maximum(correction, 0)
    return K_L * liquid_column_kg_m2 / np.sin(np.radians(elevation_angle_deg))


@model("kg/m²", "ITU-R P.840-9")
def liquid_column_p840(
    log_mean: Values, log_spread: Values, probability_pct: Values, percent: Values
) -> Values:
    """The liquid column exceeded, from its log-normal law and the probability of cloud.

    >>> print(liquid_column_p840(0, 1, 40, 20))
    1.0
    """
    from scipy.special import ndtri  # Slow to load, and few commands need it.

    column = np.exp(log_mean - log_spread * ndtri(percent / probability_pct))
    return np.where((percent < probability_pct) & (probability_pct > 0.02), column, 0)


@model(
    "dB",
    f"{_P618}, §2.4.1; the 0 for a very large antenna is recalled, not confirmed",
    hard=_RISING | {"percent": Range(0.001, 50)},
    advised=_HIGH,
)
def scintillation_p618(
    wet_refractivity: Values,
    frequency_ghz: Values,
    elevation_angle_deg: Values,
    antenna_diameter_m: Values,
    antenna_efficiency: Values = 0.5,
    percent: Values = 0.01,
) -> Values:
    """The scintillation fade exceeded, from the site's median wet refractivity.

    >>> print(scintillation_p618(50.38926, 13.75, 31.07699, 1, 0.65, 1).round(4))
    0.2567
    """
    f, sin, lg_p = frequency_ghz, np.sin(np.radians(elevation_angle_deg)), np.log10(percent)
    L = 2000 / (np.sqrt(sin**2 + 2.35e-4) + sin)
    x = 1.22 * antenna_efficiency * antenna_diameter_m**2 * f / L
    bracket = 3.86 * (x**2 + 1) ** (11 / 12) * np.sin(11 / 6 * np.arctan(1 / x))
    g = np.sqrt(np.maximum(bracket - 7.08 * x ** (5 / 6), 0))
    sigma = (3.6e-3 + 1e-4 * wet_refractivity) * f ** (7 / 12) * g / sin**1.2
    return (-0.061 * lg_p**3 + 0.072 * lg_p**2 - 1.71 * lg_p + 3) * sigma


@model("dB", f"{_P618}, §2.5")
def total_p618(
    gas_db: Values, cloud_db: Values, rain_db: Values, scintillation_db: Values
) -> Values:
    """All four losses together. Below 5 %, take those of gas and cloud at 5 %.

    >>> print(total_p618(1, 1, 2, 4))
    6.0
    """
    return gas_db + np.hypot(rain_db + cloud_db, scintillation_db)
