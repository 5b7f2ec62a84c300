"""Specific attenuation by rain. A tilt of 0° is horizontal, 90° vertical and 45° circular."""

from functools import lru_cache

import numpy as np

from radioclim_models._arrays import by_setting, in_blocks
from radioclim_models._definition import model
from radioclim_models._parameters import LIGHT_MM_GHZ, Range, Values
from radioclim_models._rain_tables import FREEMAN, MAGGIORI, P838
from radioclim_models._sources import FISER, RAIN, TN101
from radioclim_models.droplets import permittivity

_P838 = "ITU-R P.838-3"
_P838_RANGE = {"frequency_ghz": Range(1, 1000)}
_LARGEST_DROP_MM = 8.0


@model("dB/km", _P838, hard=_P838_RANGE)
def p838(
    rain_rate_mm_h: Values,
    frequency_ghz: Values,
    tilt_deg: Values = 0.0,
    elevation_angle_deg: Values = 0.0,
) -> Values:
    """Rain attenuation by the current Recommendation.

    >>> print(p838(26.48052, 14.25, 0, 31.07699).round(4))
    1.5813
    """
    k, alpha = p838_coefficients(frequency_ghz, tilt_deg, elevation_angle_deg)
    return k * rain_rate_mm_h**alpha


def p838_coefficients(
    frequency_ghz: Values, tilt_deg: Values = 0.0, elevation_angle_deg: Values = 0.0
) -> tuple[Values, Values]:
    """k and α of ITU-R P.838-3."""
    x = np.log10(np.asarray(frequency_ghz, float))
    lg_k_h, lg_k_v, alpha_h, alpha_v = (
        sum(a * np.exp(-(((x - b) / c) ** 2)) for a, b, c in terms) + slope * x + intercept
        for terms, slope, intercept in P838.values()
    )
    return _mix(10**lg_k_h, 10**lg_k_v, alpha_h, alpha_v, tilt_deg, elevation_angle_deg)


def _mix(
    k_h: Values, k_v: Values, alpha_h: Values, alpha_v: Values, tilt: Values, angle: Values
) -> tuple[Values, Values]:
    w = np.cos(np.radians(angle)) ** 2 * np.cos(np.radians(2 * tilt))
    k = (k_h + k_v + (k_h - k_v) * w) / 2
    return k, (k_h * alpha_h + k_v * alpha_v + (k_h * alpha_h - k_v * alpha_v) * w) / (2 * k)


@model("dB/km", f"{RAIN}, eq. 6 and Table 1, after Freeman", hard={"frequency_ghz": Range(1, 100)})
def freeman(
    rain_rate_mm_h: Values,
    frequency_ghz: Values,
    tilt_deg: Values = 0.0,
    elevation_angle_deg: Values = 0.0,
) -> Values:
    """Rain attenuation from Freeman's table.

    >>> print(freeman(60.23, 30).round(2))
    12.28
    """
    f, a_h, a_v, b_h, b_v = FREEMAN.T
    k_h, k_v = (np.exp(_between_rows(frequency_ghz, f, np.log(a))) for a in (a_h, a_v))
    alpha_h, alpha_v = (_between_rows(frequency_ghz, f, b) for b in (b_h, b_v))
    k, alpha = _mix(k_h, k_v, alpha_h, alpha_v, tilt_deg, elevation_angle_deg)
    return k * rain_rate_mm_h**alpha


@model("dB/km", f"{FISER}, eq. 16 and Table 1", hard={"frequency_ghz": Range(10, 30)})
def maggiori(rain_rate_mm_h: Values, frequency_ghz: Values) -> Values:
    """Rain attenuation from Maggiori's table, for circular polarisation.

    >>> print(maggiori(32, 20).round(2))
    3.08
    """
    f, a, b = MAGGIORI.T
    k = np.exp(_between_rows(frequency_ghz, f, np.log(a)))
    return k * rain_rate_mm_h ** _between_rows(frequency_ghz, f, b)


def _between_rows(frequency_ghz: Values, rows_ghz: np.ndarray, column: np.ndarray) -> Values:
    return np.interp(np.log(frequency_ghz), np.log(rows_ghz), column)


@model(
    "dB/km",
    f"{TN101}, eqs. 3.8–3.9",
    hard={"frequency_ghz": Range(2, 260)},  # α reaches 0 just above
    advised={"frequency_ghz": Range(2, 100)},
)
def tn101(rain_rate_mm_h: Values, frequency_ghz: Values, root: Values = 0.5) -> Values:
    """Rain attenuation by an early fit, with no polarisation.

    The `root` in eq. 3.9b is scanned as ½ and may be ⅓.

    >>> print(tn101(50, 20).round(2))
    3.85
    """
    K, alpha = tn101_coefficients(frequency_ghz, root)
    return K * rain_rate_mm_h**alpha


def tn101_coefficients(frequency_ghz: Values, root: Values = 0.5) -> tuple[Values, Values]:
    """K and α of NBS Technical Note 101. The printed K is negative below 2.67 GHz, and 0 here."""
    f = frequency_ghz
    K = np.maximum(3 * (f - 2) ** 2 - 2 * (f - 2), 0) * 1e-4
    return K, (1.14 - 0.07 * (f - 2) ** root) * (1 + 0.085 * (f - 3.5) * np.exp(-0.006 * f**2))


@model("1", f"{RAIN}, eq. 10", hard=_P838_RANGE | {"rain_rate_mm_h": Range(0, above=True)})
def polarisation_contrast(
    rain_rate_mm_h: Values, frequency_ghz: Values, *, method: str = "p838"
) -> Values:
    """(γ_h − γ_v)/(γ_h + γ_v), by the `method` p838 or freeman.

    >>> print(polarisation_contrast(60.23, 10, method="freeman").round(3))
    0.089
    """
    if method not in ("p838", "freeman"):
        raise ValueError(f"method is p838 or freeman, not '{method}'.")
    gamma = p838 if method == "p838" else freeman
    horizontal, vertical = (gamma(rain_rate_mm_h, frequency_ghz, tilt) for tilt in (0, 90))
    return (horizontal - vertical) / (horizontal + vertical)


@model("1/(m³ mm)", f"{RAIN}, eqs. 1–3")
def marshall_palmer(rain_rate_mm_h: Values, diameter_mm: Values) -> Values:
    """The number of drops by diameter, after Marshall and Palmer.

    >>> print(marshall_palmer(1, 1).round(1))
    132.6
    """
    R = rain_rate_mm_h
    return np.where(R > 0, 8000 * np.exp(-4.1 * R**-0.21 * diameter_mm), 0)


@model("1/(m³ mm)", f"{RAIN}, eqs. 1, 4 and 5")
def laws_parsons(rain_rate_mm_h: Values, diameter_mm: Values) -> Values:
    """The number of drops by diameter, after Laws and Parsons.

    >>> print(laws_parsons(1, 1).round(1))
    114.1
    """
    R = rain_rate_mm_h
    return np.where(R > 0, 5100 * R**-0.03 * np.exp(-3.8 * R**-0.20 * diameter_mm), 0)


_DISTRIBUTIONS = {"marshall_palmer": marshall_palmer, "laws_parsons": laws_parsons}


@model(
    "dB/km",
    f"Mie scattering over the drop sizes of {RAIN}, with the permittivity of ITU-R P.840-9",
    hard={"temperature_c": Range(-40, 60)},
    advised={"frequency_ghz": Range(1, 300)},
)
def mie(
    rain_rate_mm_h: Values,
    frequency_ghz: Values,
    temperature_c: Values = 20.0,
    *,
    distribution: str = "marshall_palmer",
) -> Values:
    """Rain attenuation from the extinction of spheres, by marshall_palmer or laws_parsons.

    >>> print(mie(50, 38).round(1))
    14.1
    """
    if distribution not in _DISTRIBUTIONS:
        raise ValueError(f"distribution is {' or '.join(_DISTRIBUTIONS)}, not '{distribution}'.")
    drops = _DISTRIBUTIONS[distribution]

    def integral(f: float, t: float, rates: np.ndarray) -> np.ndarray:
        D, loss_a_drop = _extinction(f, t)
        return in_blocks(lambda R: drops(R[:, None], D) @ loss_a_drop, [rates], 1024)

    return by_setting(integral, [frequency_ghz, temperature_c], [rain_rate_mm_h])


@lru_cache(maxsize=256)
def _extinction(frequency_ghz: float, temperature_c: float) -> tuple[np.ndarray, np.ndarray]:
    """Gauss–Legendre diameters in mm, and the dB/km that each adds per drop in a m³ and mm."""
    import miepython

    nodes, weights = np.polynomial.legendre.leggauss(64)
    D, dD = (nodes + 1) * _LARGEST_DROP_MM / 2, weights * _LARGEST_DROP_MM / 2
    real, imaginary = permittivity(frequency_ghz, temperature_c)
    index = np.sqrt(complex(real, -imaginary))
    efficiency = miepython.efficiencies_mx(index, np.pi * D * frequency_ghz / LIGHT_MM_GHZ)[0]
    return D, 4.343e-3 * efficiency * np.pi * D**2 / 4 * dD
