"""Specific attenuation by oxygen and water vapour. `pressure_hpa` is the total pressure."""

from functools import lru_cache

import numpy as np

from radioclim_models._arrays import in_blocks
from radioclim_models._definition import model
from radioclim_models._gas_lines import OXYGEN, VAPOUR
from radioclim_models._parameters import ZERO_C_K, Range, Values
from radioclim_models._sources import FISER
from radioclim_models._surrogate import Surrogate

_P676 = "ITU-R P.676-13, Annex 1"
_P676_RANGE = {"frequency_ghz": Range(1, 1000)}
_CCIR_RANGE = {"frequency_ghz": Range(10, 30)}
_CELLS_A_BLOCK = 1024

#: The air that fitted models cover, as °C, hPa and g/m³. Outside it they are exact.
SURFACE_AIR = ((-50.0, 50.0), (500.0, 1090.0), (0.0, 40.0))


@model("dB/km", _P676, hard=_P676_RANGE)
def total_p676(
    frequency_ghz: Values, temperature_c: Values, pressure_hpa: Values, vapour_density_g_m3: Values
) -> Values:
    """Attenuation by oxygen and vapour together, line by line.

    >>> print(total_p676(23, 15, 1013.25, 7.5).round(4))
    0.1951
    """
    air = (frequency_ghz, temperature_c, pressure_hpa, vapour_density_g_m3)
    return oxygen_p676(*air) + vapour_p676(*air)


@model("dB/km", _P676, hard=_P676_RANGE)
def oxygen_p676(
    frequency_ghz: Values, temperature_c: Values, pressure_hpa: Values, vapour_density_g_m3: Values
) -> Values:
    """Attenuation by dry air, line by line.

    >>> print(oxygen_p676(60, 15, 1023.22, 7.5).round(2))
    14.62
    """
    state = _state(temperature_c, pressure_hpa, vapour_density_g_m3)
    return in_blocks(_oxygen, [frequency_ghz, *state], _CELLS_A_BLOCK)


@model("dB/km", _P676, hard=_P676_RANGE)
def vapour_p676(
    frequency_ghz: Values, temperature_c: Values, pressure_hpa: Values, vapour_density_g_m3: Values
) -> Values:
    """Attenuation by water vapour, line by line.

    >>> print(vapour_p676(22, 15, 1023.22, 7.5).round(4))
    0.1742
    """
    state = _state(temperature_c, pressure_hpa, vapour_density_g_m3)
    return in_blocks(_vapour, [frequency_ghz, *state], _CELLS_A_BLOCK)


def _state(t: Values, P: Values, rho: Values) -> tuple[Values, Values, Values]:
    """ϑ, the dry pressure and the vapour pressure. More vapour than air is NaN."""
    T = t + ZERO_C_K
    e = rho * T / 216.7
    return 300 / T, np.where(e <= P, P - e, np.nan), e


# In the kernels, lines run down the rows and cells along them.
def _oxygen(f: Values, theta: Values, p: Values, e: Values) -> np.ndarray:
    f0, a1, a2, a3, _, a5, a6 = OXYGEN.T[..., None]  # a4 is 0 for every line
    broadening = 1e-4 * (p + e) * theta**0.8
    width = np.sqrt(a3**2 * (1e-4 * (p * theta**0.8 + 1.1 * e * theta)) ** 2 + 2.25e-6)
    delta = a5 * broadening + a6 * (theta * broadening)
    shapes = _line_shape(f, f0, width, delta)
    lines = 1e-7 * p * theta**3 * f * _sum(a1 / f0, _exp(a2, 1 - theta), shapes)
    d = 5.6 * broadening
    debye = 6.14e-5 / (d * (1 + (f / d) ** 2))
    nitrogen = 1.4e-12 * p * theta**1.5 / (1 + 1.9e-5 * f**1.5)
    return 0.1820 * f * (lines + f * p * theta**2 * (debye + nitrogen))


def _vapour(f: Values, theta: Values, p: Values, e: Values) -> np.ndarray:
    f0, b1, b2, b3, b4, b5, b6 = VAPOUR.T[..., None]
    ln_theta = np.log(theta)
    W = 1e-4 * b3 * (p * _exp(b4, ln_theta) + b5 * e * _exp(b6, ln_theta))
    width = 0.535 * W + np.sqrt(0.217 * W**2 + 2.1316e-12 * f0**2 * (1 / theta))
    shapes = _line_shape(f, f0, width)
    lines = 0.1 * e * theta**3.5 * f * _sum(b1 / f0, _exp(b2, 1 - theta), shapes)
    return 0.1820 * f * lines


def _exp(coefficients: np.ndarray, x: Values) -> np.ndarray:
    """exp(c·x) for each line. Many lines share a coefficient, and this is the costly step."""
    distinct, of_line = np.unique(coefficients[:, 0], return_inverse=True)
    return np.exp(distinct[:, None] * x)[of_line]


def _line_shape(f: Values, f0: Values, width: Values, delta: Values = None) -> np.ndarray:
    """F without its factor 2f/f0, and with its two fractions over one denominator."""
    below, above, squared = f0 - f, f0 + f, width * width
    top = squared + (f0**2 + f**2)
    top *= width
    if delta is not None:
        top -= delta * f0 * (squared + below * above)
    top /= squared + below**2
    top /= squared + above**2
    return top


def _sum(strength: np.ndarray, warmth: np.ndarray, shapes: np.ndarray) -> np.ndarray:
    return 2 * strength[:, 0] @ (warmth * shapes)


def fitted_p676(
    frequency_ghz: float,
    temperature_c: Values,
    pressure_hpa: Values,
    vapour_density_g_m3: Values,
    term: str = "total",
) -> Values:
    """The `term` total, oxygen or vapour at one frequency, within 0.05 % and far faster."""
    oxygen, vapour = _p676_surrogate(frequency_ghz)(
        temperature_c, pressure_hpa, vapour_density_g_m3
    )
    vapour = vapour * vapour_density_g_m3
    return oxygen + vapour if term == "total" else {"oxygen": oxygen, "vapour": vapour}[term]


@lru_cache(maxsize=32)
def _p676_surrogate(f: float) -> Surrogate:
    def exact(t: Values, P: Values, rho: Values) -> tuple[Values, Values]:
        rho = np.where(rho == 0, 1e-9, rho)
        return oxygen_p676(f, t, P, rho), vapour_p676(f, t, P, rho) / rho

    return Surrogate(exact, SURFACE_AIR)


@model("dB/km", f"{FISER}, eq. 3 (method C); for 1013 ± 50 hPa", advised=_CCIR_RANGE)
def vapour_ccir(
    frequency_ghz: Values, temperature_c: Values, vapour_density_g_m3: Values
) -> Values:
    """Attenuation by water vapour, by the CCIR's short formula.

    >>> print(vapour_ccir(20, 15, 7.5).round(4))
    0.1007
    """
    return _ccir(frequency_ghz, temperature_c, vapour_density_g_m3, 0.0021)


@model("dB/km", f"{FISER}, §4.1 (method CM)", advised=_CCIR_RANGE)
def vapour_ccir_linear(
    frequency_ghz: Values, vapour_density_g_m3: Values, temperature_c: Values = 15.0
) -> Values:
    """The CCIR's short formula without its term in the square of the density.

    >>> print(vapour_ccir_linear(20, 7.5).round(4))
    0.096
    """
    return _ccir(frequency_ghz, temperature_c, vapour_density_g_m3, 0)


def _ccir(f: Values, t: Values, rho: Values, square: float) -> Values:
    gamma = (0.05 + square * rho + 3.6 / ((f - 22.2) ** 2 + 8.5)) * f**2 * 1e-4 * rho
    return gamma * (1 - 0.006 * (t - 15))


@model("dB/km", f"{FISER}, eq. 5 (method CS)", advised=_CCIR_RANGE)
def vapour_ccir_1983(frequency_ghz: Values, vapour_density_g_m3: Values) -> Values:
    """Attenuation by water vapour, by the CCIR's formula of 1983.

    >>> print(vapour_ccir_1983(20, 7.5).round(4))
    0.0916
    """
    f = frequency_ghz
    return (0.067 + 3 / ((f - 22.3) ** 2 + 7.3)) * f**2 * 1e-4 * vapour_density_g_m3


@model("dB", f"{FISER}, eqs. 6–10 (method S), with 20.6 GHz as the reference", hard=_P676_RANGE)
def zenith_vapour_salonen(frequency_ghz: Values, vapour_column_kg_m2: Values) -> Values:
    """Zenith loss by water vapour, from its column up to 300 hPa.

    >>> print(zenith_vapour_salonen(20.6, 20).round(3))
    0.346
    """
    V = vapour_column_kg_m2
    rho = np.maximum(V / 4, 1e-3)  # Drier still, the reference temperature would be unphysical.
    air = (14 * np.log(0.22 * rho) + 3, 780, rho)
    return 0.0173 * V * vapour_p676(frequency_ghz, *air) / vapour_p676(20.6, *air)


@model("km", f"{FISER}, eq. 11", advised=_CCIR_RANGE)
def vapour_height(frequency_ghz: Values, *, raining: bool = False) -> Values:
    """The equivalent height of vapour: times the surface attenuation, it gives the zenith loss.

    >>> print(vapour_height(22.2).round(2))
    2.56
    """
    return (2.1 if raining else 1.6) * (1 + 3 / ((frequency_ghz - 22.2) ** 2 + 5))
