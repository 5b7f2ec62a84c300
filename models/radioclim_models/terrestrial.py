"""Rain on a terrestrial link, and the inverses: the longest hop and the time that a fade lasts."""

from collections.abc import Callable

import numpy as np

from radioclim_models import link, rain
from radioclim_models._definition import model
from radioclim_models._parameters import Range, Values
from radioclim_models._sources import FISER

#: The percentages and the length for which both methods are stated.
PERCENT = Range(0.001, 1)
LONGEST_KM = 60.0

_P530 = "ITU-R P.530-17, §2.4.1"
_CCIR = f"{FISER}, eqs. 2 and 14–19 (the CCIR method)"
_HARD = {"percent": PERCENT, "frequency_ghz": Range(1, 1000)}
_ADVISED = {"length_km": Range(high=LONGEST_KM), "frequency_ghz": Range(high=100)}

#: The loss in dB against the length in km.
Curve = Callable[[Values], Values]


@model("dB", _P530, hard=_HARD, advised=_ADVISED)
def rain_p530(
    rain_rate_001_mm_h: Values,
    frequency_ghz: Values,
    tilt_deg: Values,
    length_km: Values,
    percent: Values = 0.01,
) -> Values:
    """The rain loss exceeded for a share of the year, from the rate exceeded 0.01 % of it.

    >>> print(rain_p530(32, 38, 0, 5).round(1))
    30.6
    """
    return curve_p530(rain_rate_001_mm_h, frequency_ghz, tilt_deg, percent)(length_km)


def curve_p530(R: Values, f: Values, tilt_deg: Values, percent: Values) -> Curve:
    """`rain_p530` with all that does not depend on the length worked out once."""
    k, alpha = rain.p838_coefficients(f, tilt_deg)
    per_km, cell = k * R**alpha * _scaling(percent, _c0(f)), 0.477 * R ** (0.073 * alpha) * f**0.123

    def loss(d: Values) -> Values:
        D = cell * d**0.633 - 10.579 * (1 - np.exp(-0.024 * d))
        return per_km * d / np.maximum(D, 0.4)  # Not a cap on 1/D, which lets D < 0 through.

    return loss


@model("dB", _CCIR, hard={"percent": PERCENT})
def rain_ccir(
    specific_attenuation_001_db_km: Values,
    length_km: Values,
    percent: Values = 0.01,
    from_percent: Values = 0.01,
) -> Values:
    """The rain loss exceeded for a share of the year, from the attenuation at `from_percent`.

    >>> print(rain_ccir(3, 10, 0.1).round(2))
    7.91
    """
    return curve_ccir(specific_attenuation_001_db_km, percent, from_percent)(length_km)


def curve_ccir(gamma_db_km: Values, percent: Values, from_percent: Values = 0.01) -> Curve:
    """`rain_ccir` with all that does not depend on the length worked out once."""
    per_km = gamma_db_km * ccir_scaling(percent, from_percent)
    return lambda L: per_km * L / (1 + 0.045 * L)


def ccir_scaling(percent: Values, from_percent: Values) -> Values:
    """The ratio of the losses at two percentages, by way of 0.01 % (Fišer, eqs. 2 and 18)."""
    to_001 = np.where(np.isclose(from_percent, 0.01), 1, 1 / _scaling(from_percent, 0))
    return to_001 * _scaling(percent, 0)


@model("km", f"{_P530}, inverted", hard=_HARD, advised=_ADVISED)
def hop_length_p530(
    rain_rate_001_mm_h: Values,
    frequency_ghz: Values,
    tilt_deg: Values,
    fade_margin_db: Values,
    percent: Values = 0.01,
) -> Values:
    """The shortest length at which the rain loss reaches the margin. 60 means 60 km or more.

    >>> print(hop_length_p530(32, 38, 0, 30).round(2))
    4.86
    """
    loss = curve_p530(rain_rate_001_mm_h, frequency_ghz, tilt_deg, percent)
    return link.first_crossing(lambda d: loss(d) - fade_margin_db, LONGEST_KM)


@model("%", f"{_P530}, inverted", hard=_HARD, advised=_ADVISED)
def outage_p530(
    rain_rate_001_mm_h: Values,
    frequency_ghz: Values,
    tilt_deg: Values,
    length_km: Values,
    fade_margin_db: Values,
) -> Values:
    """The share of the year for which rain exceeds the margin. 0.001 and 1 are bounds.

    >>> print(outage_p530(32, 38, 0, 5, 30).round(4))
    0.0105
    """
    at_one_percent = rain_p530(rain_rate_001_mm_h, frequency_ghz, tilt_deg, length_km, 1)
    return _percent_at(fade_margin_db, at_one_percent, _c0(frequency_ghz))


@model("%", f"{_CCIR}, inverted")
def outage_ccir(
    specific_attenuation_001_db_km: Values,
    length_km: Values,
    fade_margin_db: Values,
    from_percent: Values = 0.01,
) -> Values:
    """The share of the year for which rain exceeds the margin. 0.001 and 1 are bounds.

    >>> print(outage_ccir(3, 10, 7.9).round(2))
    0.1
    """
    at_one_percent = rain_ccir(specific_attenuation_001_db_km, length_km, 1, from_percent)
    return _percent_at(fade_margin_db, at_one_percent, 0)


def _c0(f: Values) -> Values:
    # Implementations differ on whether the power is of the logarithm, as here, or inside it.
    return 0.12 + 0.4 * np.log10(np.maximum(f, 10) / 10) ** 0.8


def _coefficients(C0: Values) -> tuple[Values, Values, Values]:
    """C1, C2 and C3. With C0 = 0 they are the CCIR method's."""
    return 0.07**C0 * 0.12 ** (1 - C0), 0.855 * C0 + 0.546 * (1 - C0), 0.139 * C0 + 0.043 * (1 - C0)


def _scaling(p: Values, C0: Values) -> Values:
    C1, C2, C3 = _coefficients(C0)
    return C1 * p ** -(C2 + C3 * np.log10(p))


def _percent_at(margin: Values, at_one_percent: Values, C0: Values) -> Values:
    _, C2, C3 = _coefficients(C0)
    ratio = np.where(margin <= at_one_percent, 1, margin / at_one_percent)
    lg_p = (-C2 + np.sqrt(np.maximum(C2**2 - 4 * C3 * np.log10(ratio), 0))) / (2 * C3)
    return np.clip(10**lg_p, PERCENT.low, PERCENT.high)
