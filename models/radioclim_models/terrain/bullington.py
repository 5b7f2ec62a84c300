"""Diffraction by the delta-Bullington method. Numbers in brackets are equations of P.1812-8.

Frequencies are in GHz, lengths in km, heights in m and losses in dB.
"""

from typing import NamedTuple

import numpy as np
from numpy import log10, sqrt

from radioclim_models._parameters import Values
from radioclim_models.terrain.profiles import BETA_RADIUS_KM, Geometry

#: Relative permittivity, and conductivity in S/m.
_LAND, _SEA = (22, 0.003), (80, 5)


class Diffraction(NamedTuple):
    #: Bullington's loss over the actual profile and over the smooth one.
    Lbulla: Values
    Lbulls: Values
    #: The loss over a smooth sphere.
    Ldsph: Values

    @property
    def Ld(self) -> Values:
        return self.Lbulla + np.maximum(self.Ldsph - self.Lbulls, 0)  # (39)


def wavelength(f: Values) -> Values:
    """In m, with the speed of light rounded as in the Recommendation."""
    return 0.2998 / f


def delta_bullington(
    path: Geometry, f: Values, is_vertical: Values, *, at_beta: bool = False
) -> Diffraction:
    """At the median radius of the Earth, or at the one exceeded for β0 % of the time."""
    a, actual, smooth = path.ae, path.nu_actual, path.nu_smooth
    if at_beta:
        a, actual, smooth = BETA_RADIUS_KM, path.nu_actual_beta, path.nu_smooth_beta
    hte, hre = path.hts - path.hstd, path.hrs - path.hsrd  # (37), (38)
    return Diffraction(
        bullington(actual / sqrt(wavelength(f)), path.d),
        bullington(smooth / sqrt(wavelength(f)), path.d),
        spherical_earth(path.d, hte, hre, a, f, path.omega, is_vertical),
    )


def knife_edge(nu: Values) -> Values:
    J = 6.9 + 20 * log10(sqrt((nu - 0.1) ** 2 + 1) + nu - 0.1)  # (12)
    return np.where(nu <= -0.78, 0, J)


def bullington(nu: Values, d: Values) -> Values:
    Luc = knife_edge(nu)  # (16), (20)
    return Luc + (1 - np.exp(-Luc / 6)) * (10 + 0.02 * d)  # (21)


def spherical_earth(
    d: Values, hte: Values, hre: Values, a: Values, f: Values, omega: Values, is_vertical: Values
) -> Values:
    dlos = sqrt(2 * a) * (sqrt(0.001 * hte) + sqrt(0.001 * hre))  # (22)
    c = (hte - hre) / (hte + hre)  # (24d)
    m = 250 * d**2 / (a * (hte + hre))  # (24e)
    angle = np.arccos(np.clip(1.5 * c * sqrt(3 * m / (m + 1) ** 3), -1, 1))
    b = 2 * sqrt((m + 1) / (3 * m)) * np.cos(np.pi / 3 + angle / 3)  # (24c)
    dse1 = d * (1 + b) / 2  # (24a)
    dse2 = d - dse1  # (24b)
    hse = ((hte - 500 * dse1**2 / a) * dse2 + (hre - 500 * dse2**2 / a) * dse1) / d  # (23)
    hreq = 17.456 * sqrt(dse1 * dse2 * wavelength(f) / d)  # (25)
    aem = 500 * (d / (sqrt(hte) + sqrt(hre))) ** 2  # (26)

    radius = np.where(d >= dlos, a, aem)
    Ldft = first_term(d, hte, hre, radius, f, is_vertical, *_LAND)
    if np.any(omega > 0):
        Ldft = omega * first_term(d, hte, hre, radius, f, is_vertical, *_SEA) + (1 - omega) * Ldft
    in_sight = np.where(hse > hreq, 0, (1 - hse / hreq) * np.maximum(Ldft, 0))  # (27)
    return np.where(d >= dlos, Ldft, in_sight)


def first_term(
    d: Values,
    hte: Values,
    hre: Values,
    a: Values,
    f: Values,
    is_vertical: Values,
    epsilon: float,
    sigma: float,
) -> Values:
    """The first term of the residue series, over one kind of ground. (28) mixes land and sea."""
    K = 0.036 / np.cbrt(a * f) * ((epsilon - 1) ** 2 + (18 * sigma / f) ** 2) ** -0.25  # (29a)
    K = K * np.where(is_vertical, sqrt(epsilon**2 + (18 * sigma / f) ** 2), 1)  # (29b)
    K2 = K**2
    beta = (1 + 1.6 * K2 + 0.67 * K2**2) / (1 + 4.5 * K2 + 1.53 * K2**2)  # (30)
    X = 21.88 * beta * np.cbrt(f / a**2) * d  # (31)
    Y_a_metre = 0.9575 * beta * np.cbrt(f**2 / a)  # (32)
    F = np.where(X >= 1.6, 11 + 10 * log10(X) - 17.6 * X, -20 * log10(X) - 5.6488 * X**1.425)
    Gt, Gr = (height_gain(beta * Y_a_metre * h, K) for h in (hte, hre))  # (35)
    return -F - Gt - Gr  # (33), (36)


def height_gain(B: Values, K: Values) -> Values:
    high = 17.6 * sqrt(B - 1.1) - 5 * log10(B - 1.1) - 8
    G = np.where(B > 2, high, 20 * log10(B + 0.1 * B**3))  # (34)
    return np.maximum(G, 2 + 20 * log10(K))
