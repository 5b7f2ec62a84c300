"""ITU's refractivity, its gradients, water vapour and cloud water.

A `percent` is the share of an average year for which the value is exceeded. None asks for the mean.
"""

from collections.abc import Callable, Sequence

import numpy as np

from radioclim.itu.grids import Lattice, at_percent, read
from radioclim.itu.ground import ground_m, topography_m
from radioclim.itu.rain import monthly_temperature_c, temperature_c
from radioclim_models import humidity, pressure, refractivity

P453, P836, P840 = "ITU-R P.453-13", "ITU-R P.836-6", "ITU-R P.840-8"

#: Along rising ground the air cools by this, in K/m, and its wet term falls to 1/e over this
#: height. Both are about what WMO's normals of 1961–1990 show against ITU's maps.
_LAPSE_RATE, _WET_SCALE_M = 0.0055, 4000.0

PERCENTS = (0.1, 0.2, 0.3, 0.5, 1, 2, 3, 5, 10, 20, 30, 50, 60, 70, 80, 90, 95, 99)
_OF_GRADIENTS = (0.1, 0.2, 0.5, 1, 2, 5, *range(10, 100, 10), 95, 98, 99, 99.5, 99.8, 99.9)
_WET, _GRADIENT, _WATER = Lattice(-180, -90, 0.75), Lattice(0, 90, 0.75), Lattice(0, 90, 1.125)


def wet_refractivity(
    longitude: np.ndarray, latitude: np.ndarray, percent: float | None = 50
) -> np.ndarray:
    """In N-units, on the ground of `ground_m`."""

    def mapped(p: float) -> np.ndarray:
        return _WET.bilinear(read(f"453/v13_nwet_annual_{_digits(p)}"), longitude, latitude)

    return _statistic(mapped, PERCENTS, percent, P453)


def refractivity_terms(
    longitude: np.ndarray, latitude: np.ndarray, percent: float | None, elevation_m: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The dry and the wet term, from ITU's temperature and wet term and the standard pressure.

    Moist air comes in the warm months, so a wet term that is exceeded goes with the monthly
    temperature that is exceeded as often.
    """
    if percent is None:
        t = temperature_c(longitude, latitude)
    else:
        t = np.percentile(monthly_temperature_c(longitude, latitude), 100 - percent, axis=-1)
    t = t - cooling(longitude, latitude, elevation_m)
    wet = wet_refractivity(longitude, latitude, percent) * thinning(
        longitude, latitude, elevation_m
    )
    e = wet / refractivity.wet_p453(t, 1.0)
    return refractivity.dry_p453(t, pressure.at_height(1013.25, t, elevation_m), e), wet


def sea_level_refractivity(
    longitude: np.ndarray, latitude: np.ndarray, percent: float | None = 50
) -> np.ndarray:
    """N0, in N-units: the refractivity on the maps' ground, reduced to sea level by P.453."""
    ground = ground_m(longitude, latitude)
    dry, wet = refractivity_terms(longitude, latitude, percent, ground)
    return refractivity.at_sea_level(dry + wet, ground)


def cooling(longitude: np.ndarray, latitude: np.ndarray, elevation_m: np.ndarray) -> np.ndarray:
    """How much colder it is at these heights than on the ground of ITU's map, in K."""
    return _LAPSE_RATE * (elevation_m - ground_m(longitude, latitude))


def thinning(longitude: np.ndarray, latitude: np.ndarray, elevation_m: np.ndarray) -> np.ndarray:
    """The wet term at these heights, as a share of that on the ground of ITU's map."""
    return np.exp((ground_m(longitude, latitude) - elevation_m) / _WET_SCALE_M)


def dew_point_c(longitude: np.ndarray, latitude: np.ndarray, elevation_m: np.ndarray) -> np.ndarray:
    """That of the mean wet term at the mean temperature."""
    t = temperature_c(longitude, latitude) - cooling(longitude, latitude, elevation_m)
    wet = wet_refractivity(longitude, latitude, None) * thinning(longitude, latitude, elevation_m)
    e = wet / refractivity.wet_p453(t, 1.0)
    # Through air at 50 °C, since a mean vapour pressure may saturate air of the mean temperature.
    return humidity.dew_point(50.0, 100 * e / humidity.saturation_p453(50.0))


def refractivity_gradient(
    longitude: np.ndarray, latitude: np.ndarray, percent: float | None = 50, layer_m: int = 1000
) -> np.ndarray:
    """In N-units/km and negative as a rule, over the lowest 1,000 or 65 m.

    ΔN is minus that of 1,000 m. dN1 is that of 65 m which is exceeded 99 % of the time.
    """
    stem = {1000: "dn", 65: "dn65m"}[layer_m]

    def mapped(p: float) -> np.ndarray:
        not_exceeded = f"{100 - p:05.2f}".replace(".", "d")
        return _GRADIENT.bilinear(read(f"453/v12_{stem}_{not_exceeded}_v1"), longitude, latitude)

    return _statistic(mapped, _OF_GRADIENTS, percent, P453)


def vapour_density_g_m3(
    longitude: np.ndarray, latitude: np.ndarray, percent: float | None, elevation_m: np.ndarray
) -> np.ndarray:
    return _vapour("rho", longitude, latitude, percent, elevation_m)


def vapour_column_kg_m2(
    longitude: np.ndarray, latitude: np.ndarray, percent: float | None, elevation_m: np.ndarray
) -> np.ndarray:
    return _vapour("v", longitude, latitude, percent, elevation_m)


def liquid_column_kg_m2(longitude: np.ndarray, latitude: np.ndarray, percent: float) -> np.ndarray:
    """The cloud water reduced to 0 °C: the column that would lose as much, were it that cold."""

    def mapped(p: float) -> np.ndarray:
        return _WATER.bilinear(read(f"840/v7_lred_{_digits(p)}"), longitude, latitude)

    return at_percent(mapped, PERCENTS, percent, P840)


def _vapour(
    stem: str,
    longitude: np.ndarray,
    latitude: np.ndarray,
    percent: float | None,
    elevation_m: np.ndarray,
) -> np.ndarray:
    """P.836 carries each node's value to the height that is wanted, and then interpolates."""
    nodes = [
        ((row, column), weight, (elevation_m - topography_m(*_WATER.place(row, column))) / 1000)
        for row, column, weight in _WATER.corners(longitude, latitude)
    ]

    def mapped(p: float) -> np.ndarray:
        values, scale_km = (read(f"836/v6_{name}_{_digits(p)}") for name in (stem, "vsch"))
        return np.sum([w * values[at] * np.exp(-km / scale_km[at]) for at, w, km in nodes], axis=0)

    return _statistic(mapped, PERCENTS, percent, P836)


def _statistic(
    mapped: Callable[[float], np.ndarray],
    percents: Sequence[float],
    percent: float | None,
    source: str,
) -> np.ndarray:
    """The mean is the area under the values exceeded, which are held level beyond the last."""
    if percent is not None:
        return at_percent(mapped, percents, percent, source)
    # Each map's share of that area, when they are interpolated in the logarithm of the percentage.
    fine, known = np.log(np.arange(0.025, 100, 0.05)), np.log(percents)
    shares = [np.interp(fine, known, alone).mean() for alone in np.eye(len(percents))]
    return np.sum([share * mapped(p) for share, p in zip(shares, percents, strict=True)], axis=0)


def _digits(percent: float) -> str:
    return f"{percent:g}".replace(".", "")
