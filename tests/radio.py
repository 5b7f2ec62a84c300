"""Made-up inputs for the link maps, and their right answers by ITU-Rpy or a printed formula."""

from functools import cache

import numpy as np
import rasterio
from affine import Affine
from itur.models import itu530, itu838

import radioclim
from support import BOX, stations

#: The middles of the columns of `tiny_grid`.
LONGITUDES = np.arange(22.25, 25, 0.5)


@cache
def tiny_grid():
    """2 × 6 cells."""
    return radioclim.make_grid(BOX, resolution_deg=0.5)


def tiny_map(quantity, records=None, **keys):
    return radioclim.make_map(quantity, tiny_grid(), records, **keys)


def raster(path, value, box=(20, 52, 27, 58), step=0.05, units=None, **tags):
    """A GeoTIFF of a number, or of a function of longitude and latitude."""
    west, south, east, north = box
    x, y = np.meshgrid(
        np.arange(west + step / 2, east, step), np.arange(north - step / 2, south, -step)
    )
    values = (value(x, y) if callable(value) else value) + 0 * x
    transform = Affine(step, 0, west, 0, -step, north)
    with rasterio.open(
        path, "w", "GTiff", *x.shape[::-1], 1, "EPSG:4326", transform, "float32", np.nan
    ) as file:
        file.write(values.astype("float32"), 1)
        file.update_tags(**tags)
        file.units = [units]
    return path


def rate_map(grid, rates=None, percent=0.01, **keys):
    """From 30 gauges. By default they rise eastward and with height, and scatter."""

    def usual(table):
        trend = 10 * (table["longitude"] - 21) + table["elevation_m"] / 10
        return trend + np.resize([5, -5, 0, 2], 30)

    table = stations(
        rain_rate_mm_h=usual if rates is None else rates, integration_min=1, percent=percent
    )
    return radioclim.make_map("rain_rate", grid, table, method="gauge", percent=percent, **keys)


def fog_map(grid, frequency_ghz):
    table = stations(seed=1, temperature_c=5.0, visibility_km=np.resize([0.05, 0.1, 0.07], 30))
    return radioclim.make_map("fog_attenuation", grid, table, frequency_ghz=frequency_ghz)


def only(array):
    """The value that every cell has."""
    (value,) = np.unique(array)
    return float(value)


def flagged(layer, words):
    """How many cells the flags with these words mark."""
    return sum(int((mask > 0).sum()) for text, mask in layer.flags.items() if words in text)


def warns(product, words):
    return any(words in text for text in product.warnings)


def p838(rate, frequency_ghz, tilt_deg=0, angle_deg=0):
    k, alpha = itu838.rain_specific_attenuation_coefficients(frequency_ghz, angle_deg, tilt_deg)
    return k * np.asarray(rate, float) ** alpha


def p530(rate, km, frequency_ghz=23, tilt_deg=0, percent=0.01):
    def one(R, d, f, tilt):
        return itu530.rain_attenuation(54, 23, d, f, 0, percent, tilt, R).value

    return np.vectorize(one)(rate, km, frequency_ghz, tilt_deg)[()]


def ccir_scaling(percent):
    """The loss at a percentage over that at 0.01 % (Fišer, eq. 18)."""
    return 0.12 * percent ** -(0.546 + 0.043 * np.log10(percent))


def ccir(db_km, km, percent=0.01):
    return db_km * km / (1 + 0.045 * km) * ccir_scaling(percent)


def free_space(frequency_ghz, km):
    """ITU-R P.525."""
    return 92.4478 + 20 * np.log10(frequency_ghz * km)


def annual_percent(of_worst_month, q1=2.85, beta=0.13):
    """ITU-R P.841, by default for the globe."""
    return (of_worst_month / q1) ** (1 / (1 - beta))
