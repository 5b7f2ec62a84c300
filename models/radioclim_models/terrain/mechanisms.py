"""The ways by which a signal arrives, and their blend, by ITU-R P.1812-8.

Numbers in brackets are its equations. Frequencies are in GHz, lengths in km, heights in m, angles
in mrad and losses in dB. `p` is the percentage of the year for which a loss is not exceeded.
"""

from typing import NamedTuple

import numpy as np
from numpy import exp, log10, sqrt, tanh

from radioclim_models._parameters import EARTH_RADIUS_KM, Values
from radioclim_models.terrain.bullington import Diffraction, delta_bullington
from radioclim_models.terrain.profiles import Geometry


class Losses(NamedTuple):
    """At half of all locations, outdoors."""

    beta0: Values
    #: Free space, and that with focusing.
    Lbfs: Values
    Lb0p: Values
    #: Diffraction: the median, and for β0 % and p % of the time.
    median: Diffraction
    Ldb: Values
    Ldp: Values
    #: Troposcatter, and ducting.
    Lbs: Values
    Lba: Values
    #: The steps of the blend.
    Lminb0p: Values
    Lbam: Values
    Lbc: Values

    def at_locations(self, pL: Values, sigma_loc: Values, Lloc: Values) -> Values:
        """Lb, which is not exceeded at pL % of the locations (69)."""
        return np.maximum(self.Lb0p, self.Lbc + Lloc - normal_deviate(pL / 100) * sigma_loc)


def losses(
    path: Geometry, f: Values, p: Values, is_vertical: Values, latitude: Values, N0: Values
) -> Losses:
    """`latitude` is that of the path's centre."""
    beta0, omega = anomalous_percent(path, latitude), path.omega
    Lbfs = free_space(f, path.slant_km)
    Lb0p = Lbfs + focusing(path.dlt + path.dlr, p)  # (10)
    Lb0b = Lbfs + focusing(path.dlt + path.dlr, beta0)  # (11)

    median = delta_bullington(path, f, is_vertical)
    Ld50 = Ldp = median.Ld
    Ldb = np.nan * Ld50
    Fi = np.where(p > beta0, normal_deviate(p / 100) / normal_deviate(beta0 / 100), 1)  # (40)
    if np.isfinite(path.nu_actual_beta).any() or np.any(p < 50):
        Ldb = delta_bullington(path, f, is_vertical, at_beta=True).Ld
        Ldp = np.where(p < 50, Ld50 + Fi * (Ldb - Ld50), Ld50)  # (41)
    Lbd50, Lbd = Lbfs + Ld50, Lb0p + Ldp  # (42), (43)
    Lbs, Lba = troposcatter(path, f, p, N0), ducting(path, f, p, beta0)

    Fj = 1 - 0.5 * (1 + tanh(3 * 0.8 * (path.theta - 0.3) / 0.3))  # (57)
    Fk = 1 - 0.5 * (1 + tanh(3 * 0.5 * (path.d - 20) / 20))  # (58)
    over_land = (1 - omega) * Ldp
    Lminb0p = np.where(p < beta0, Lb0p + over_land, Lbd50 + Fi * (Lb0b + over_land - Lbd50))  # (59)
    Lminbap = 2.5 * np.logaddexp(Lba / 2.5, Lb0p / 2.5)  # (60)
    Lbda = np.where(Lminbap > Lbd, Lbd, Lminbap + (Lbd - Lminbap) * Fk)  # (61)
    Lbam = Lbda + (Lminb0p - Lbda) * Fj  # (62)
    Lbc = np.minimum(Lbs, Lbam) - 5 * log10(1 + 10 ** (-0.2 * np.abs(Lbs - Lbam)))  # (63)
    return Losses(beta0, Lbfs, Lb0p, median, Ldb, Ldp, Lbs, Lba, Lminb0p, Lbam, Lbc)


def free_space(f: Values, km: Values) -> Values:
    return 92.4 + 20 * log10(f) + 20 * log10(km)  # (8)


def focusing(horizons_km: Values, p: Values) -> Values:
    """What multipath and focusing add to the loss in sight, which is never above 0."""
    return 2.6 * (1 - exp(-0.1 * horizons_km)) * log10(p / 50)  # (9)


def centre_latitude(
    tx_latitude: Values, tx_longitude: Values, rx_latitude: Values, rx_longitude: Values, d: Values
) -> Values:
    """In degrees: d/2 along the great circle from the transmitter towards the receiver."""
    t, r = np.radians(tx_latitude), np.radians(rx_latitude)
    east, arc = np.radians(rx_longitude - tx_longitude), d / 2 / EARTH_RADIUS_KM
    northward = np.cos(t) * np.sin(r) - np.sin(t) * np.cos(r) * np.cos(east)
    bearing = np.arctan2(np.cos(r) * np.sin(east), northward)
    sine = np.sin(t) * np.cos(arc) + np.cos(t) * np.sin(arc) * np.cos(bearing)
    return np.degrees(np.arcsin(sine))


def _tau(dlm: Values) -> Values:
    return 1 - exp(-4.12e-4 * dlm**2.41)  # (3)


def anomalous_percent(path: Geometry, latitude: Values) -> Values:
    """β0: for how much of the time N falls by over 100 N-units/km in the lowest 100 m."""
    tau, phi = _tau(path.dlm), np.abs(latitude)
    mu1 = (10 ** (-path.dtm / (16 - 6.6 * tau)) + 10 ** (-5 * (0.496 + 0.354 * tau))) ** 0.2
    mu1 = np.minimum(mu1, 1)  # (2)
    mu4 = mu1 ** np.where(phi > 70, 0.3, -0.935 + 0.0176 * phi)  # (4)
    return np.where(phi > 70, 4.17, 10 ** (1.67 - 0.015 * phi)) * mu1 * mu4  # (5)


def troposcatter(path: Geometry, f: Values, p: Values, N0: Values) -> Values:
    Lf = 25 * log10(f) - 2.5 * log10(f / 2) ** 2  # (45)
    median = 190.1 + Lf + 20 * log10(path.d) + 0.573 * path.theta - 0.15 * N0
    return median - 10.125 * log10(50 / p) ** 0.7  # (44)


def ducting(path: Geometry, f: Values, p: Values, beta0: Values) -> Values:
    """Lba, by ducts and by reflection from layers."""
    Alf = np.where(f < 0.5, 45.375 - 137 * f + 92.5 * f**2, 0)  # (47a)
    Ast, Asr = _shielding(path.theta_t, path.dlt, f), _shielding(path.theta_r, path.dlr, f)
    Act = _sea_coupling(path.dct, path.dlt, path.hts, path.omega)
    Acr = _sea_coupling(path.dcr, path.dlr, path.hrs, path.omega)
    Af = 102.45 + 20 * log10(f * (path.dlt + path.dlr)) + Alf + Ast + Asr + Act + Acr  # (47)

    gamma_d = 5e-5 * path.ae * np.cbrt(f)  # (51)
    theta_t = np.minimum(path.theta_t, 0.1 * path.dlt)  # (52a)
    theta_r = np.minimum(path.theta_r, 0.1 * path.dlr)
    theta = 1000 * path.d / path.ae + theta_t + theta_r  # (52)
    return Af + gamma_d * theta + _duct_variability(path, p, beta0)  # (46), (50)


def _shielding(theta: Values, dl: Values, f: Values) -> Values:
    angle = np.maximum(theta - 0.1 * dl, 0)  # (48a)
    return 20 * log10(1 + 0.361 * angle * sqrt(f * dl)) + 0.264 * angle * np.cbrt(f)  # (48)


def _sea_coupling(dc: Values, dl: Values, hs: Values, omega: Values) -> Values:
    applies = (omega >= 0.75) & (dc <= dl) & (dc <= 5)
    if not np.any(applies):
        return 0
    return np.where(applies, -3 * exp(-0.25 * dc**2) * (1 + tanh(0.07 * (50 - hs))), 0)  # (49)


def _duct_variability(path: Geometry, p: Values, beta0: Values) -> Values:
    """Ap. β is kept as its logarithm, since it can be smaller than any float among mountains."""
    d = path.d
    alpha = np.maximum(-0.6 - 3.5e-9 * d**3.1 * _tau(path.dlm), -3.4)  # (55a)
    spread = 500 * d**2 / (path.ae * (sqrt(path.hte) + sqrt(path.hre)) ** 2)
    log_mu2 = np.minimum(alpha * log10(spread), 0)  # (55)
    dI = np.minimum(d - path.dlt - path.dlr, 40)  # (56a)
    log_mu3 = -4.6e-5 * np.maximum(path.hm - 10, 0) * (43 + 6 * dI) / np.log(10)  # (56)
    log_beta = log10(beta0) + log_mu2 + log_mu3  # (54)
    decay = (9.51 - 4.8 * log_beta + 0.198 * log_beta**2) * 1e-6 * d**1.13
    Gamma = 1.076 / (2.0058 - log_beta) ** 1.012 * exp(-decay)  # (53a)
    log_ratio = log10(p) - log_beta
    return -12 + (1.2 + 3.7e-3 * d) * log_ratio + 12 * 10 ** (Gamma * log_ratio)  # (53)


def normal_deviate(x: Values) -> Values:
    """I(x), which is exceeded with the probability x, by the approximation of Attachment 2."""
    T = sqrt(-2 * np.log(np.maximum(np.minimum(x, 1 - x), 1e-6)))
    above = (0.010328 * T + 0.802853) * T + 2.515516698
    below = ((0.001308 * T + 0.189269) * T + 1.432788) * T + 1
    return np.where(x > 0.5, -1, 1) * (T - above / below)
