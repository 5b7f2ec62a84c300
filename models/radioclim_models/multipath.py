"""Flat fading by multipath on a link in sight. Numbers in brackets are equations of P.530-17."""

from typing import Any

import numpy as np
from numpy import log10

from radioclim_models._definition import model, terms_of
from radioclim_models._parameters import POSITIVE, Range, Values

#: Up to this length, multipath is taken as nil.
SHORTEST_KM = 5.0
#: Above this p0, in %, the curve of shallow fades no longer falls steadily.
HIGHEST_P0 = 2000.0

_ADVISED = {
    "length_km": Range(high=185),
    "frequency_ghz": Range(0.45, 45),
    "dn1": Range(-860, -150),
}


@model("%", "ITU-R P.530-17, §2.3", {"length_km": POSITIVE}, _ADVISED, term="percent")
def p530(
    length_km: Values,
    frequency_ghz: Values,
    tx_altitude_m: Values,
    rx_altitude_m: Values,
    dn1: Values,
    fade_db: Values,
    sa_m: Values = None,
    latitude: Values = None,
    *,
    year: bool = False,
) -> Values:
    """The share of the worst month, or with `year` of the year, for which a fade is exceeded.

    The year needs `latitude`. Without `sa_m`, the quick form is used. A path of 5 km or less has
    no multipath. `p530_terms` gives the steps on the way.

    >>> print(p530(40, 6, 300, 350, dn1=-400, fade_db=30, sa_m=50).round(4))
    0.0219
    """
    d, f, hL = length_km, frequency_ghz, np.minimum(tx_altitude_m, rx_altitude_m)
    slope = np.abs(rx_altitude_m - tx_altitude_m) / d  # (6): εp in mrad.
    if sa_m is None:
        K = 10 ** (-4.6 - 0.0027 * dn1)  # (5)
        p0 = K * d**3.1 * (1 + slope) ** -1.29 * f**0.8 * 10 ** (-0.00089 * hL)  # (11)
    else:
        K = 10 ** (-4.4 - 0.0027 * dn1) * (10 + np.maximum(sa_m, 1)) ** -0.46  # (4)
        p0 = K * d**3.4 * (1 + slope) ** -1.03 * f**0.8 * 10 ** (-0.00076 * hL)  # (10)
    At = 25 + 1.2 * log10(p0)  # (12)
    terms = {"k": K, "p0_percent": p0, "transition_db": At}
    if latitude is not None:
        terms["delta_g_db"] = _delta_g(latitude, d, slope)
    elif year:
        raise ValueError("the share of the year needs `latitude`.")
    share = 10 ** (-terms["delta_g_db"] / 10) if year else 1  # (25)
    percent = _exceeded(fade_db, At, share * p0)
    return terms | {"percent": np.where(d <= SHORTEST_KM, 0 * percent, percent)}


def p530_terms(*args: Any, **kwargs: Any) -> dict[str, Values]:
    """The intermediate terms of `p530` by name, for the same arguments."""
    return terms_of(p530, *args, **kwargs)


def _exceeded(A: Values, At: Values, p0: Values) -> Values:
    """Deep fades lie beyond the transition At. Shallow ones are interpolated up to it."""

    def scale(x: Values) -> Values:
        return (1 + 0.3 * 10 ** (-x / 20)) * 10 ** (-0.016 * x)

    def shift(x: Values) -> Values:
        return 4.3 * (10 ** (-x / 20) + x / 800)

    pt = p0 * 10 ** (-At / 10)  # (14)
    qa_at_transition = -20 * log10(-np.log1p(-pt / 100)) / At  # (15)
    qt = (qa_at_transition - 2) / scale(At) - shift(At)  # (16)
    qa = 2 + scale(A) * (qt + shift(A))  # (17)
    shallow = -100 * np.expm1(-(10 ** (-qa * A / 20)))  # (18)
    return np.where(At <= A, np.minimum(p0 * 10 ** (-A / 10), 100), shallow)  # (13)


def _delta_g(latitude: Values, d: Values, slope: Values) -> Values:
    """How much rarer a deep fade is in the year than in the worst month, in dB (24)."""
    sign = np.where(np.abs(latitude) <= 45, 1, -1)
    climate = 1.1 + sign * np.abs(np.cos(2 * np.radians(latitude))) ** 0.7
    return np.minimum(10.5 - 5.6 * log10(climate) - 2.7 * log10(d) + 1.7 * log10(1 + slope), 10.8)
