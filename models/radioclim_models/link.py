"""The geometry and budget of a link in clear air."""

from collections.abc import Callable

import numpy as np

from radioclim_models._definition import model
from radioclim_models._parameters import EARTH_RADIUS_KM, LIGHT_MM_GHZ, POSITIVE, Values

SHORTEST_KM = 0.001
_EQUATOR_KM, _ORBIT_KM, _ECCENTRICITY_SQUARED = 6378.137, 42164.17, 6.69438e-3


@model("dB", "ITU-R P.525-4", hard={"length_km": POSITIVE})
def free_space(frequency_ghz: Values, length_km: Values) -> Values:
    """The loss between isotropic antennas in free space.

    >>> print(free_space(1, 1).round(2))
    92.45
    """
    return 20 * np.log10(4 * np.pi * 1e6 / LIGHT_MM_GHZ * frequency_ghz * length_km)


@model("km", "Geometry of a sphere")
def radio_horizon(above_ground_km: Values, k_factor: Values = 4 / 3) -> Values:
    """The distance to the horizon over a smooth Earth.

    >>> print(radio_horizon(0.1).round(1))
    41.2
    """
    return np.sqrt(2 * k_factor * EARTH_RADIUS_KM * above_ground_km)


@model("°", "Geometry of the WGS 84 ellipsoid, without refraction")
def satellite_elevation(
    latitude: Values, longitude: Values, satellite_longitude_deg: Values, elevation_m: Values = 0.0
) -> Values:
    """The angle of a geostationary satellite above the horizon; negative below it.

    >>> print(satellite_elevation(54.69, 25.28, 13).round(1))
    26.6
    """
    phi, east = np.radians(latitude), np.radians(satellite_longitude_deg - longitude)
    N = _EQUATOR_KM / np.sqrt(1 - _ECCENTRICITY_SQUARED * np.sin(phi) ** 2)
    x = _ORBIT_KM * np.cos(east) - (N + elevation_m / 1000) * np.cos(phi)
    y = _ORBIT_KM * np.sin(east)
    z = -(N * (1 - _ECCENTRICITY_SQUARED) + elevation_m / 1000) * np.sin(phi)
    up, north = x * np.cos(phi) + z * np.sin(phi), z * np.cos(phi) - x * np.sin(phi)
    return np.degrees(np.arctan2(up, np.hypot(north, y)))


def first_crossing(excess: Callable[[Values], Values], longest_km: float) -> Values:
    """The shortest length at which `excess` rises above 0; `longest_km` if it never does.

    The function may fall again, so lengths are scanned first, and the first bracket is narrowed.
    """
    lengths = np.r_[np.geomspace(SHORTEST_KM, 0.5, 8), np.geomspace(0.5, longest_km, 49)[1:]]
    start = np.asarray(excess(float(lengths[0])))
    passed, short = np.zeros(start.shape, np.uint8), start <= 0
    for length in lengths[1:].tolist():
        passed += short
        short = short & (excess(length) <= 0)
        if not short.any():
            break
    low, high = lengths[np.maximum(passed, 1) - 1], lengths[passed]
    for _ in range(4):
        middle = (low + high) / 2
        over = excess(middle) > 0
        low, high = np.where(over, low, middle), np.where(over, middle, high)
    at_low, at_high = excess(low), excess(high)
    with np.errstate(all="ignore"):
        root = low - at_low * (high - low) / (at_high - at_low)
    return np.select([np.isnan(start), start > 0, short], [np.nan, 0, longest_km], root)
