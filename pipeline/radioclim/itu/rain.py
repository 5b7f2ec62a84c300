"""ITU's rain rate, monthly rain, rain height and temperature."""

import numpy as np

from radioclim.itu.grids import Lattice, read
from radioclim_models.catalogue import MODELS

P837, P839, P1510 = "ITU-R P.837-7", "ITU-R P.839-4", "ITU-R P.1510-1"

#: The standard error of P.837-7's rate against gauges, as a share of the rate.
RAIN_RATE_ERROR = 0.33

_RATE = Lattice(-180, -90, 0.125)
_RAIN = Lattice(-180.125, -90.125, 0.25)
_TEMPERATURE = Lattice(-180, -90, 0.75)
_ISOTHERM = Lattice(0, 90, 1.5)
_MONTHS = [f"month{month:02d}" for month in range(1, 13)]


def rain_rate(longitude: np.ndarray, latitude: np.ndarray, percent: float = 0.01) -> np.ndarray:
    """The one-minute rate in mm/h that is exceeded for `percent` of an average year."""
    if percent == 0.01:
        return _RATE.bilinear(read("837/v7_r001"), longitude, latitude)
    months = monthly_rain_mm(longitude, latitude), monthly_temperature_c(longitude, latitude)
    with np.errstate(all="ignore"):  # Where it never rains.
        return np.asarray(MODELS["rain_rate.p837"].function(*months, percent))


def monthly_rain_mm(longitude: np.ndarray, latitude: np.ndarray) -> np.ndarray:
    """Places × 12."""
    months = [_RAIN.bilinear(read(f"837/v7_mt_{month}"), longitude, latitude) for month in _MONTHS]
    return np.stack(months, axis=-1)


def monthly_temperature_c(longitude: np.ndarray, latitude: np.ndarray) -> np.ndarray:
    """Places × 12, at 2 m above the ground of `ground_m`."""
    months = [
        _TEMPERATURE.bilinear(read(f"1510/v1_t_{month}"), longitude, latitude) for month in _MONTHS
    ]
    return np.stack(months, axis=-1) - 273.15


def temperature_c(longitude: np.ndarray, latitude: np.ndarray) -> np.ndarray:
    """The annual mean, at 2 m above the ground of `ground_m`."""
    return _TEMPERATURE.bilinear(read("1510/v1_t_annual"), longitude, latitude) - 273.15


def rain_height_km(longitude: np.ndarray, latitude: np.ndarray) -> np.ndarray:
    """Above sea level: 0.36 km over the mean 0 °C isotherm."""
    return _ISOTHERM.bilinear(read("839/v4_esa0height"), longitude, latitude) + 0.36
