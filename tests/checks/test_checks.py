"""Faults go, each with its reason. Real extremes stay."""

import numpy as np
import pandas as pd
import pytest

import radioclim
from support import series

HOURS = pd.date_range("2020-06-01", periods=24 * 30, freq="h", tz="UTC")


@pytest.fixture
def network():
    records = series(
        HOURS,
        count=20,
        elevation_m=100.0,
        temperature_c=lambda t: 15 + 5 * np.sin(t["hour"] / 3.82),
        dew_point_c=lambda t: 8 + np.sin(t["hour"] / 9),
        pressure_hpa=lambda t: 1003 + 3 * np.sin(t["hour"] / 30),
        rain_mm=lambda t: 4.0 * (t["hour"] % 24 == 3),
        visibility_km=20.0,
    )
    return records.assign(longitude=22 + (records["longitude"] - 22) / 3)


@pytest.mark.parametrize(
    ("variable", "rows", "change", "check"),
    [
        ("temperature_c", [50], lambda t: 75, "limits"),
        ("rain_mm", [50], lambda mm: 999, "limits"),
        ("temperature_c", [50], lambda t: t + 13, "spikes"),
        ("temperature_c", range(50, 90), lambda t: 14.3, "frozen"),
        ("dew_point_c", [18], lambda t: 13, "dew_point"),
        ("temperature_c", range(720), lambda t: t + 20, "neighbours"),
        ("pressure_hpa", range(720), lambda p: p + 15, "neighbours"),
        ("rain_mm", range(1, 720), lambda mm: 0, "dead_gauge"),
    ],
)
def test_a_fault_is_rejected_unless_its_check_is_off(network, variable, rows, change, check):
    rows = list(rows)
    network.loc[rows, variable] = change(network.loc[rows, variable])
    records, rejected = radioclim.check(network)
    assert set(rejected["check"]) == {check}
    assert records.loc[rows[1:] or rows, variable].isna().all()
    assert len(rejected) == len(rows)
    assert check not in set(radioclim.check(network, off=check)[1]["check"])


def test_pressure_must_fit_the_height():
    table = pd.DataFrame({"elevation_m": [800, 800], "pressure_hpa": [922, 1015], "qnh_hpa": 1015})
    assert radioclim.check(table)[1][["value", "check"]].to_numpy().tolist() == [
        [1015, "pressure_height"]
    ]


def test_real_extremes_survive(network):
    network.loc[40, "rain_mm"] = 90  # A cloudburst.
    network.loc[100:105, ["temperature_c", "dew_point_c"]] -= 11  # A night's inversion in a valley.
    network.loc[200:210, "visibility_km"] = 0.05
    assert radioclim.check(network)[1].empty


def test_stations_can_be_excluded(network):
    assert radioclim.check(network, exclude="S00")[0]["station"].nunique() == 19


def test_florida(inputs):
    records = radioclim.read(inputs / "florida_day.csv")
    checked, rejected = radioclim.check(records)
    assert {-6.7, 1039.3, 321.87} <= set(rejected["value"])
    assert (checked["visibility_km"] < 1).sum() == (records["visibility_km"] < 1).sum() > 10
