"""Absorption along a refracted ray of a given length, through the global reference atmosphere."""

from functools import partial

import numpy as np

from radioclim_models import rain
from radioclim_models._arrays import by_setting
from radioclim_models._definition import model
from radioclim_models._layers import Layers
from radioclim_models._parameters import Range, Values
from radioclim_models._sources import TN101

_LINES = {"frequency_ghz": Range(1, 1000)}
_GASES = f"{TN101}, eqs. 3.3–3.4, on the layers and lines of ITU-R P.676-13"


@model("km", _GASES, hard=_LINES)
def oxygen_distance(
    frequency_ghz: Values, elevation_angle_deg: Values, length_km: Values
) -> Values:
    """The length of surface air whose oxygen absorbs as much as the ray's.

    >>> print(oxygen_distance(10, 90, 100).round(2))
    5.07
    """
    return by_setting(partial(_distance, 0), [frequency_ghz], [elevation_angle_deg, length_km])


@model("km", _GASES, hard=_LINES)
def vapour_distance(
    frequency_ghz: Values, elevation_angle_deg: Values, length_km: Values
) -> Values:
    """The length of surface air whose vapour absorbs as much as the ray's.

    >>> print(vapour_distance(10, 90, 100).round(2))
    1.69
    """
    return by_setting(partial(_distance, 1), [frequency_ghz], [elevation_angle_deg, length_km])


def _distance(gas: int, f: float, angle: np.ndarray, length: np.ndarray) -> np.ndarray:
    layers = Layers.between()
    gamma = layers.attenuation(f)[gas]
    return layers.along(gamma / gamma[0], angle, length)


@model("dB", _GASES, hard=_LINES)
def gas(frequency_ghz: Values, elevation_angle_deg: Values, length_km: Values) -> Values:
    """Loss by gases on a line-of-sight path that starts at sea level.

    >>> print(gas(28, 30, 1000).round(4))
    0.4708
    """

    def loss(f: float, angle: np.ndarray, length: np.ndarray) -> np.ndarray:
        layers = Layers.between()
        return layers.along(layers.attenuation(f).sum(axis=0), angle, length)

    return by_setting(loss, [frequency_ghz], [elevation_angle_deg, length_km])


@model("dB", f"{TN101}, eq. 3.5", hard=_LINES)
def trans_horizon(
    frequency_ghz: Values,
    elevation_angle_deg: Values,
    length_km: Values,
    far_elevation_angle_deg: Values,
    far_length_km: Values,
) -> Values:
    """Loss by gases along the two horizon rays of a path, each up to where they cross.

    >>> print(trans_horizon(10, 0.5, 120, 1, 80).round(2))
    2.18
    """
    near = gas(frequency_ghz, elevation_angle_deg, length_km)
    return near + gas(frequency_ghz, far_elevation_angle_deg, far_length_km)


@model("dB", f"{TN101}, §3.1", hard=_LINES)
def smooth_earth(frequency_ghz: Values, length_km: Values) -> Values:
    """Loss by gases on a trans-horizon path over a smooth Earth.

    >>> print(smooth_earth(10, 200).round(2))
    2.63
    """
    return 2 * gas(frequency_ghz, 0, length_km / 2)


@model("dB", f"{TN101}, §3.1", hard=_LINES)
def radar(frequency_ghz: Values, elevation_angle_deg: Values, length_km: Values) -> Values:
    """Loss by gases out to a target and back.

    >>> print(radar(10, 1, 100).round(2))
    2.03
    """
    return 2 * gas(frequency_ghz, elevation_angle_deg, length_km)


@model("km", f"{TN101}, eq. 3.12")
def rain_distance(alpha: Values, elevation_angle_deg: Values, length_km: Values) -> Values:
    """The effective length in rain that thins as exp(−0.2 h²), for an exponent α.

    >>> print(rain_distance(1, 90, 100).round(3))
    1.982
    """

    def distance(exponent: float, angle: np.ndarray, length: np.ndarray) -> np.ndarray:
        layers = Layers.between()
        return layers.along(np.exp(-0.2 * exponent * layers.middle_km**2), angle, length)

    return by_setting(distance, [alpha], [elevation_angle_deg, length_km])


@model("dB", f"{TN101}, eq. 3.11", hard={"frequency_ghz": Range(2, 100)})
def rain_tn101(
    rain_rate_mm_h: Values, frequency_ghz: Values, elevation_angle_deg: Values, length_km: Values
) -> Values:
    """Loss by rain along a ray, from the rate at the ground.

    >>> print(rain_tn101(20, 20, 30, 50).round(2))
    6.55
    """
    K, alpha = rain.tn101_coefficients(frequency_ghz)
    return K * rain_rate_mm_h**alpha * rain_distance(alpha, elevation_angle_deg, length_km)
