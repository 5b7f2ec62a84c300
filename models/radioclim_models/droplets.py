"""The coefficient K of γ = K M, for fog or cloud that holds M g/m³ of water."""

import numpy as np

from radioclim_models._definition import model
from radioclim_models._parameters import LIGHT_MM_GHZ, ZERO_C_K, Range, Values
from radioclim_models._sources import CLOUDS, HUMIDITY, TN101

_UNITS = "(dB/km)/(g/m³)"
_TABLE = f"{TN101}, Table 3.1"
_TABLE_GHZ = [9.4, 17, 24, 33]
_WATER = {
    -8: [0.112, 0.34, 0.684, 1.25],
    0: [0.0858, 0.267, 0.532, 0.99],
    10: [0.0630, 0.179, 0.406, 0.681],
    20: [0.0483, 0.128, 0.311, 0.647],
}
_ICE = {
    -20: [5.63e-4, 1.0e-3, 1.45e-3, 2.0e-3],
    -10: [8.19e-4, 1.46e-3, 2.11e-3, 2.93e-3],
    0: [2.46e-3, 4.36e-3, 6.35e-3, 8.74e-3],
}


def permittivity(frequency_ghz: Values, temperature_c: Values) -> tuple[Values, Values]:
    """ε′ and ε″ of liquid water, by the double Debye model of ITU-R P.840-9."""
    f, u = frequency_ghz, 300 / (temperature_c + ZERO_C_K) - 1
    eps_0 = 77.66 + 103.3 * u
    eps_1, eps_2 = 0.0671 * eps_0, 3.52
    f_p = 20.20 - 146 * u + 316 * u**2
    f_s = 39.8 * f_p
    D_p, D_s = (eps_0 - eps_1) / (1 + (f / f_p) ** 2), (eps_1 - eps_2) / (1 + (f / f_s) ** 2)
    return D_p + D_s + eps_2, D_p * f / f_p + D_s * f / f_s


@model(_UNITS, "ITU-R P.840-9", advised={"frequency_ghz": Range(high=200)})
def p840(frequency_ghz: Values, temperature_c: Values) -> Values:
    """Droplet attenuation by the current Recommendation.

    >>> print(p840(38, 0).round(3))
    1.178
    """
    real, imaginary = permittivity(frequency_ghz, temperature_c)
    eta = (2 + real) / imaginary
    return 0.819 * frequency_ghz / (imaginary * (1 + eta**2))


@model(_UNITS, f"{CLOUDS}, eq. 2", advised={"frequency_ghz": Range(10, 50)})
def slobin(frequency_ghz: Values, temperature_c: Values) -> Values:
    """Droplet attenuation after Slobin.

    >>> print((0.54 * slobin(70, -0.15)).round(2))
    2.46
    """
    T, wavelength_cm = temperature_c + ZERO_C_K, LIGHT_MM_GHZ / 10 / frequency_ghz
    return 4.343 * 10 ** (0.0122 * (291 - T) - 1) * 1.16 / wavelength_cm**2


@model(
    _UNITS,
    f"{HUMIDITY}, eq. 18, with the sign of the first exponent corrected",
    advised={"frequency_ghz": Range(20, 150), "temperature_c": Range(-8, 20)},
)
def zhao_wu(frequency_ghz: Values, temperature_c: Values) -> Values:
    """Droplet attenuation after Zhao and Wu.

    >>> print(zhao_wu(38, 0).round(3))
    1.136
    """
    f, theta = frequency_ghz, 300 / (temperature_c + ZERO_C_K)
    return 6.0826e-4 * f**1.8963 * theta ** (7.8087 - 0.01565 * f - 3.0730e-4 * f**2)


@model(
    _UNITS,
    f"{HUMIDITY}, eq. 14",
    hard={"frequency_ghz": Range(30, 1000)},
    advised={"frequency_ghz": Range(30, 100), "temperature_c": Range(-8, 25)},
)
def altshuler(frequency_ghz: Values, temperature_c: Values) -> Values:
    """Droplet attenuation after Altshuler. Below 30 GHz the fit goes negative, and is refused.

    >>> print(altshuler(38, 0).round(3))
    1.228
    """
    wavelength_mm = LIGHT_MM_GHZ / frequency_ghz
    K = -1.347 + 0.0372 * wavelength_mm + 18 / wavelength_mm - 0.022 * temperature_c
    return np.maximum(K, 0)


@model(_UNITS, _TABLE, hard={"frequency_ghz": Range(9.4, 33), "temperature_c": Range(-8, 20)})
def gunn_east(frequency_ghz: Values, temperature_c: Values) -> Values:
    """Droplet attenuation from the table of Gunn and East.

    >>> print(gunn_east(24, 10).round(3))
    0.406
    """
    return _look_up(_WATER, frequency_ghz, temperature_c)


@model(_UNITS, _TABLE, hard={"frequency_ghz": Range(9.4, 33), "temperature_c": Range(-20, 0)})
def gunn_east_ice(frequency_ghz: Values, temperature_c: Values) -> Values:
    """Attenuation in ice cloud, from the same table.

    >>> print(gunn_east_ice(24, -10).round(5))
    0.00211
    """
    return _look_up(_ICE, frequency_ghz, temperature_c)


def _look_up(table: dict[int, list[float]], frequency_ghz: Values, temperature_c: Values) -> Values:
    """log K is linear in log f and in temperature."""
    ln_f, rows_c = np.log(frequency_ghz), np.array(list(table))
    ln_k = sum(
        np.interp(temperature_c, rows_c, 1.0 * (rows_c == row_c))
        * np.interp(ln_f, np.log(_TABLE_GHZ), np.log(row))
        for row_c, row in table.items()
    )
    return np.exp(ln_k)
