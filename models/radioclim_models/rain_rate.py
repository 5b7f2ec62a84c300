"""The one-minute rain rate exceeded for a share of an average year."""

import numpy as np

from radioclim_models._definition import model
from radioclim_models._parameters import Range, Values
from radioclim_models._sources import FISER, HUMIDITY, RAIN, TN101

_HOURS_A_PERCENT = 87.6
_DAYS = np.array([31, 28.25, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
_SITES_A_BLOCK = 2048

_GAUGES = "fitted to recording gauges for radioclim; see the manual's page on rain rate"
#: The one-minute rate over that of each integration time in minutes, at 0.01 %.
_FACTORS = {1.0: 1.0, 2: 1.04, 3: 1.07, 5: 1.13, 6: 1.16} | {
    10: 1.25,
    15: 1.38,
    20: 1.47,
    30: 1.66,
    60: 2.1,
}
#: The power of that factor at each percentage. Light rain is steady, and needs none.
_POWERS = {0.001: 1.45, 0.003: 1.23, 0.01: 1, 0.03: 0.83, 0.1: 0.56, 0.3: 0.3, 1: 0.12, 3: 0}
#: The one-minute rate at each percentage, over the mean rate of ten times that share of the hours.
_OF_WETTEST = {0.001: 3.16, 0.003: 3.18, 0.01: 3.13, 0.03: 2.92, 0.1: 2.71, 0.3: 2.63, 1: 2.65}


@model("mm/h", f"{RAIN}, eq. 9", advised={"percent": Range(high=0.02)})
def lithuania(summer_rain_mm: Values, percent: Values = 0.01) -> Values:
    """Rain rate from the May to September rainfall, fitted to Lithuania.

    It is the convective term of Rice and Holmberg alone, so it fails at large percentages.

    >>> print(lithuania(373).round(2))
    60.45
    """
    hours = _HOURS_A_PERCENT * percent
    return np.maximum(np.log(0.0144 * summer_rain_mm / hours) / 0.03, 0)


@model("mm/h", "Rice and Holmberg (1973); the second term is recalled, not confirmed")
def rice_holmberg(
    annual_rain_mm: Values, convective_share: Values, percent: Values = 0.01
) -> Values:
    """Rain rate from the annual rainfall and the share of it that is convective.

    >>> print(rice_holmberg(650, 0.2).round(1))
    49.8
    """
    M, beta = annual_rain_mm, convective_share
    terms = ((0.03 * beta, 0.03), (0.2 * (1 - beta), 0.258), (0.2 * 1.86 * (1 - beta), 1.63))
    share = np.asarray(_HOURS_A_PERCENT * percent / M, float)
    R: Values = 0.0
    for _ in range(40):  # The logarithm of the sum is convex, so Newton's steps never overshoot.
        parts = [weight * np.exp(-decay * R) for weight, decay in terms]
        slope = sum(decay * part for (_, decay), part in zip(terms, parts, strict=True))
        before, R = R, np.maximum(R + np.log(sum(parts) / share) * sum(parts) / slope, 0)
        if not np.any(R - before > 1e-9):
            break
    return R


@model("mm/h", "ITU-R P.837-7, Annex 1", monthly=("rain_mm", "temperature_c"))
def p837(rain_mm: Values, temperature_c: Values, percent: Values = 0.01) -> Values:
    """Rain rate from the normal rainfall and temperature of each month, on the last axis.

    >>> print(p837([55] * 12, [-3, -3, 1, 7, 13, 16, 18, 17, 12, 7, 2, -2]).round(1))
    24.8
    """
    shape = np.broadcast_shapes(rain_mm.shape[:-1], temperature_c.shape[:-1], np.shape(percent))
    M, t = (np.broadcast_to(a, (*shape, 12)).reshape(-1, 12) for a in (rain_mm, temperature_c))
    p = np.broadcast_to(percent, shape).reshape(-1)
    rates = np.empty(len(p))
    for start in range(0, len(p), _SITES_A_BLOCK):
        block = slice(start, start + _SITES_A_BLOCK)
        rates[block] = _p837_sites(*(np.array(a[block].T, float, order="C") for a in (M, t, p)))
    return rates.reshape(shape)


def _p837_sites(M: np.ndarray, t: np.ndarray, p: np.ndarray) -> np.ndarray:
    """For months × sites."""
    from scipy.special import ndtr, ndtri  # Slow to load, and few commands need it.

    N = _DAYS[:, None]
    r = np.maximum(0.5874 * np.exp(0.0883 * np.maximum(t, 0)), M * (100 / 70 / (24 * N)))
    weights = M / r * (100 / 24 / 365.25)  # N P / 365.25, where P = 100 M / (24 N r) ≤ 70
    P0 = weights.sum(axis=0)
    weights /= P0
    # In units of u = (ln R + 0.7938) / 1.26 the months are a mixture of unit normals. Its
    # exceedance is almost straight in normal scores, so Newton's method needs about two steps.
    centres, target = np.log(r) / 1.26, ndtri(p / P0)
    mean = _weighted(weights, centres)
    u = mean - target * np.sqrt(1 + _weighted(weights, (centres - mean) ** 2))
    for _ in range(30):
        z = centres - u
        score = ndtri(_weighted(weights, ndtr(z)))
        step = (score - target) * np.exp(-(score**2) / 2) / _weighted(weights, np.exp(-0.5 * z * z))
        u += step
        if not np.any(np.abs(step) > 3e-4):
            break
    return np.where(p >= P0, 0, np.exp(1.26 * u - 0.7938))


def _weighted(weights: np.ndarray, values: np.ndarray) -> np.ndarray:
    return np.einsum("ms,ms->s", weights, values)


@model("mm/h", _GAUGES, hard={"integration_min": Range(1, 60)}, advised={"percent": Range(0.001)})
def empirical(rain_rate_mm_h: Values, integration_min: Values, percent: Values = 0.01) -> Values:
    """The one-minute rate from that of a longer integration time, by a measured factor.

    >>> print(empirical(28.8, 10).round(1))
    36.0
    """
    return rain_rate_mm_h * _tabled(_FACTORS, integration_min) ** _tabled(_POWERS, percent)


@model("mm/h", _GAUGES, advised={"percent": Range(0.001, 1)})
def wettest_hours(rain_rate_mm_h: Values, percent: Values = 0.01) -> Values:
    """The one-minute rate from the mean rate of the wettest hours.

    Those are ten times `percent` of all hours, dry ones counted: 8.8 hours a year for 0.01 %.

    >>> print(wettest_hours(10).round(1))
    31.3
    """
    return _tabled(_OF_WETTEST, percent) * rain_rate_mm_h


def _tabled(table: dict[float, float], x: Values) -> Values:
    """Straight between its entries on a logarithmic scale of x, and level beyond them."""
    return np.interp(np.log(x), np.log(list(table)), list(table.values()))


@model("mm/h", f"{HUMIDITY}, eqs. 2–3", advised={"integration_min": Range(2, 60)})
def moupfouma(rain_rate_mm_h: Values, integration_min: Values) -> Values:
    """The one-minute rate from that of a longer integration time, at equal percentage.

    It is not the identity at one minute: do not convert one-minute records.

    >>> print(moupfouma(27.6, 5).round(1))
    37.1
    """
    return rain_rate_mm_h ** (0.987 * integration_min**0.061)


@model("mm/h", f"{FISER}, eq. 1", advised={"rain_rate_mm_h": Range(5.8)})
def ccir_five_minute(rain_rate_mm_h: Values) -> Values:
    """The one-minute rate from the five-minute rate, at equal percentage.

    >>> print(ccir_five_minute(30).round(1))
    39.6
    """
    return 0.745 * rain_rate_mm_h**1.168


@model("min", f"{TN101}, §3.3", advised={"length_km": Range(25, 100)})
def path_averaging_time(length_km: Values) -> Values:
    """The integration time at which a gauge's rates are distributed like a path's mean rate.

    >>> print(path_averaging_time(50))
    60.0
    """
    return 1.2 * length_km


@model("mm/h", f"{TN101}, §3.3")
def path_average(
    rain_rate_mm_h: Values, annual_rain_mm: Values, gauge_annual_rain_mm: Values = 1000.0
) -> Values:
    """A path's mean rate, from a gauge's rate at `path_averaging_time`, scaled by annual rain.

    >>> print(path_average(20, 650))
    13.0
    """
    return rain_rate_mm_h * annual_rain_mm / gauge_annual_rain_mm
