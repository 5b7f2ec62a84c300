"""Radio refractivity, N = (n − 1) × 10⁶. Pressure is the total, at the place itself."""

import numpy as np

from radioclim_models._definition import model
from radioclim_models._parameters import POSITIVE, ZERO_C_K, Range, Values
from radioclim_models._sources import HUMIDITY

_P453 = "ITU-R P.453-14"
_TWO_TERM = f"{HUMIDITY}, eq. 21, after ITU-R P.453-9"


@model("N-units", _P453)
def p453(temperature_c: Values, pressure_hpa: Values, vapour_pressure_hpa: Values) -> Values:
    """Refractivity: the dry and the wet term.

    >>> print(p453(15, 1013.25, 9.973).round(1))
    317.7
    """
    T, P, e = temperature_c + ZERO_C_K, pressure_hpa, vapour_pressure_hpa
    return (77.6 * P + e * (3.75e5 / T - 5.6)) / T


@model("N-units", _P453)
def dry_p453(temperature_c: Values, pressure_hpa: Values, vapour_pressure_hpa: Values) -> Values:
    """The dry term of refractivity.

    >>> print(dry_p453(15, 1013.25, 9.973).round(1))
    270.2
    """
    return 77.6 * (pressure_hpa - vapour_pressure_hpa) / (temperature_c + ZERO_C_K)


@model("N-units", _P453)
def wet_p453(temperature_c: Values, vapour_pressure_hpa: Values) -> Values:
    """The wet term of refractivity.

    >>> print(wet_p453(20, 21.13).round(1))
    97.4
    """
    T = temperature_c + ZERO_C_K
    return vapour_pressure_hpa / T * (72 + 3.75e5 / T)


@model("N-units", _TWO_TERM)
def two_term(temperature_c: Values, pressure_hpa: Values, vapour_pressure_hpa: Values) -> Values:
    """Refractivity by the older formula of two terms.

    >>> print(two_term(15, 1013.25, 9.973).round(1))
    317.7
    """
    dry = dry_two_term(temperature_c, pressure_hpa)
    return dry + wet_two_term(temperature_c, vapour_pressure_hpa)


@model("N-units", _TWO_TERM)
def dry_two_term(temperature_c: Values, pressure_hpa: Values) -> Values:
    """The first of the two terms.

    >>> print(dry_two_term(15, 1013.25).round(1))
    272.9
    """
    return 77.6 * pressure_hpa / (temperature_c + ZERO_C_K)


@model("N-units", _TWO_TERM)
def wet_two_term(temperature_c: Values, vapour_pressure_hpa: Values) -> Values:
    """The second of the two terms.

    >>> print(wet_two_term(15, 9.973).round(1))
    44.8
    """
    return 77.6 * 4810 * vapour_pressure_hpa / (temperature_c + ZERO_C_K) ** 2


@model("N-units", _P453)
def at_sea_level(
    refractivity: Values, elevation_m: Values, scale_height_km: Values = 7.35
) -> Values:
    """Surface refractivity reduced to sea level along an exponential profile.

    >>> print(at_sea_level(300, 500).round(1))
    321.1
    """
    return refractivity * np.exp(elevation_m / 1000 / scale_height_km)


@model("N-units/km", _P453, hard={"above_ground_km": POSITIVE})
def gradient(refractivity: Values, upper_refractivity: Values, above_ground_km: Values) -> Values:
    """The gradient between the ground and a level above it; negative as a rule.

    >>> print(gradient(315, 275, 1))
    -40.0
    """
    return (upper_refractivity - refractivity) / above_ground_km


@model("N-units/km", "Bean and Thayer (1959), the CRPL exponential atmosphere")
def delta_n(refractivity: Values) -> Values:
    """The mean fall of refractivity in the lowest km, from its mean at the ground.

    It errs by about 5 N-units/km in most climates, and is 20 too low by the Persian Gulf.

    >>> print(delta_n(312).round(1))
    41.7
    """
    return 7.32 * np.exp(0.005577 * refractivity)


@model("1", "ITU-R P.834", hard={"gradient_n_km": Range(-157, above=True)})
def k_factor(gradient_n_km: Values) -> Values:
    """The effective Earth radius factor. A duct, at −157 N-units/km or below, has none.

    >>> print(k_factor(-39.25).round(3))
    1.333
    """
    return 157 / (157 + gradient_n_km)
