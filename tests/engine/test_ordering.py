"""A rarer percentage never gives a lower value."""

import numpy as np
import pandas as pd
import pytest
from numpy import nan
from numpy.testing import assert_allclose

import radioclim
from radio import tiny_map
from radioclim.engine.ordering import finished, rungs
from radioclim.engine.weather import Weather
from support import series


@pytest.mark.parametrize(
    ("percent", "start", "expected"),
    [
        (1, 5, ([5, 3, 2], [])),
        (4, 10, ([10, 5], [3])),
        (7, 5, ([], [])),
        (0.0001, 0.0003, ([0.0003, 0.0002], [])),
        (51, 50, ([50], [70])),
    ],
)
def test_the_rungs(percent, start, expected):
    assert rungs(percent, start) == expected


@pytest.mark.parametrize("sign", [1, -1])
def test_a_value_is_held_between_its_rungs(sign):
    tables = {"value": [1, 5, 9, nan, 5], "inner 5": [2, 2, 2, 2, nan], "outer 3": [7] * 5}
    weather = Weather({name: sign * np.array(values) for name, values in tables.items()})
    model = finished((-6.5, 6.5), False, list(tables), 50 - sign * 46)
    assert_allclose(model.function(weather), sign * np.array([2, 5, 6.5, nan, 5]))


def test_spreads_that_narrow_with_height_do_not_cross_above_the_stations():
    """The spread would be none at 300 m, and upside down above."""
    times = pd.date_range("2021-06-01", periods=240, freq="h", tz="UTC")
    records = series(times, 12, value=lambda t: np.sin(t["hour"]) * (300 - t["elevation_m"]))
    peak = pd.DataFrame({"longitude": [23.5], "latitude": [54.5], "elevation_m": [600.0]})
    found = [
        radioclim.predict(tiny_map("field", records, variable="value", percent=p), peak)["value"][0]
        for p in (99, 90, 50, 15, 10, 1)
    ]
    assert found == sorted(found)
