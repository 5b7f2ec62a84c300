"""Small maps, and what they say at one place."""

from functools import cache

import pandas as pd

import radioclim
from support import BOX


@cache
def coarse_grid():
    return radioclim.make_grid(BOX, resolution_deg=0.25)


def small_map(quantity, records, **keys):
    return radioclim.make_map(quantity, coarse_grid(), records, **keys)


def value_of(layer, elevation_m=100.0, longitude=23.4, latitude=54.6):
    """A number, or an array with one for each band."""
    place = {"longitude": longitude, "latitude": latitude, "elevation_m": elevation_m}
    values = radioclim.predict(layer, pd.DataFrame([place])).filter(like="value").to_numpy(float)[0]
    return values.item() if values.size == 1 else values


def warns(layer, phrase):
    return any(phrase in warning for warning in layer.warnings)


def hours(count, start="2021-03-01"):
    return pd.date_range(start, periods=count, freq="h", tz="UTC")
