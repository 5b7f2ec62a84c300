"""The share of an average year, and of its worst month, for which the same value is exceeded."""

import numpy as np

from radioclim_models._definition import model
from radioclim_models._parameters import Values
from radioclim_models._sources import HUMIDITY

_P841 = "ITU-R P.841-7"

#: Q1 and β. The pair of Vilnius holds up to `VILNIUS_LIMIT_MM_H`, and "frequent_rain" above it.
PRESETS = {
    "global": (2.85, 0.13),
    "frequent_rain": (2.82, 0.15),
    "dry": (4.48, 0.11),
    "vilnius": (2.0, 0.03),
}
VILNIUS_LIMIT_MM_H = 34.0


@model("%", _P841)
def from_annual(percent: Values, q1: Values = 2.85, beta: Values = 0.13) -> Values:
    """The percentage of the worst month, from that of the year.

    >>> print(from_annual(0.01).round(4))
    0.0519
    """
    C, s = _plateau(q1, beta)
    Q = np.select(
        [percent <= 3, percent <= 30],
        [np.minimum(q1 * percent**-beta, 12), C],
        C * (percent / 30) ** s,
    )
    return np.where((percent > 30) & (C >= 10 / 3), 100, np.minimum(Q * percent, 100))


@model("%", f"{_P841}, inverted")
def to_annual(worst_month_percent: Values, q1: Values = 2.85, beta: Values = 0.13) -> Values:
    """The percentage of the year, from that of the worst month.

    >>> print(to_annual(0.01).round(5))
    0.00151
    """
    p_w = worst_month_percent
    C, s = _plateau(q1, beta)
    return np.select(
        [p_w <= 3 * C, p_w <= 30 * C],
        [np.maximum((p_w / q1) ** (1 / (1 - beta)), p_w / 12), p_w / C],
        30 * (p_w / (30 * C)) ** (1 / (1 + s)),
    )


@model("%", f"{HUMIDITY}, §2.1.4")
def from_annual_vilnius(percent: Values, rain_rate_mm_h: Values) -> Values:
    """The worst-month percentage in Vilnius, where Q1 and β depend on the rain rate.

    >>> print(from_annual_vilnius(0.1, 20).round(3))
    0.214
    """
    light, heavy = (from_annual(percent, *PRESETS[name]) for name in ("vilnius", "frequent_rain"))
    return np.where(rain_rate_mm_h <= VILNIUS_LIMIT_MM_H, light, heavy)


def fit(percent: Values, worst_month_percent: Values) -> tuple[float, float]:
    """Q1 and β of Q = Q1 p^−β, by least squares in logarithms, from pairs of percentages.

    >>> print(np.round(fit([0.01, 0.1, 1], from_annual([0.01, 0.1, 1])), 2))
    [2.85 0.13]
    """
    ln_p = np.log(np.asarray(percent, float))
    ln_q = np.log(np.asarray(worst_month_percent, float)) - ln_p
    beta = float(np.clip(-np.polyfit(ln_p, ln_q, 1)[0], 0, 0.9))
    return float(np.clip(np.exp(np.mean(ln_q + beta * ln_p)), 1, 12)), beta


def _plateau(q1: Values, beta: Values) -> tuple[Values, Values]:
    C = q1 * 3.0**-beta
    return C, np.log10(C) / np.log10(0.3)
