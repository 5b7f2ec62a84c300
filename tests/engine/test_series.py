"""Statistics over time, on made-up series whose answers are arithmetic."""

import numpy as np
import pandas as pd
import pytest

import radioclim
from radioclim.gridding import tiles
from radioclim_models import droplets, fog, gas, humidity, pressure, refractivity
from support import series

YEAR = pd.date_range("2021-01-01", periods=365 * 4, freq="6h", tz="UTC")
DAYS = pd.date_range("2021-06-01", periods=240, freq="h", tz="UTC")


def noise(table):
    return np.random.default_rng(3).normal(size=len(table))


def field(grid, records, **keys):
    return radioclim.make_map("field", grid, records, variable="value", **keys)


@pytest.mark.parametrize("size", [32, 512])
@pytest.mark.parametrize("percent", [1, 37, 99])
def test_a_percentile_is_numpys_at_any_tile_size(grid, monkeypatch, size, percent):
    records = series(DAYS, value=noise)
    cube = field(grid, records, statistic="series").values
    monkeypatch.setattr(tiles, "LARGEST_TILE", size)
    exceeded = field(grid, records, percent=percent, route="fields").values
    assert exceeded.data.chunksize[1] == min(size, grid.shape[1])
    np.testing.assert_allclose(
        exceeded, np.quantile(cube.to_numpy(), 1 - percent / 100, axis=0), atol=1e-4
    )


@pytest.mark.parametrize(
    ("by", "of_time", "labels", "expected"),
    [
        ("month", lambda t: t.month, list(range(1, 13)), range(1, 13)),
        ("hour", lambda t: t.hour, [0, 6, 12, 18], [0, 6, 12, 18]),
        ("season", lambda t: t.month % 12 // 3, ["DJF", "MAM", "JJA", "SON"], range(4)),
    ],
)
@pytest.mark.parametrize("route", ["fields", "stations"])
def test_bands(grid, by, of_time, labels, expected, route):
    values = field(
        grid, series(YEAR, value=lambda t: of_time(t["time"].dt)), by=by, route=route
    ).values
    assert values[by].to_numpy().tolist() == labels
    np.testing.assert_allclose(values.mean(["y", "x"]), expected, atol=1e-4)


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({}, 119.5),
        ({"time": "2021-06-02T03:10Z"}, 27),
        ({"time": "latest"}, 239),
        ({"period": "2021-06-02"}, 35.5),
        ({"period": "last 2 days"}, 215.5),
    ],
)
def test_time_and_period(grid, keys, expected):
    assert field(
        grid, series(DAYS, value=lambda t: t["hour"]), **keys
    ).values.mean() == pytest.approx(expected)


def test_extra_reports_in_fog_do_not_count_more(grid):
    routine = series(DAYS, visibility_km=lambda t: np.where(t["hour"] % 10 == 0, 0.3, 20))
    foggy = routine[routine["visibility_km"] < 1]
    extra = [foggy.assign(time=foggy["time"] + pd.Timedelta(minutes=m)) for m in (8, 17)]
    layer = radioclim.make_map("fog_occurrence", grid, pd.concat([routine, *extra]))
    assert layer.values.mean() == pytest.approx(10)


def test_a_thin_winter_is_made_up_for_and_a_missing_one_left_out(grid):
    records = series(YEAR, value=lambda t: 12.0 * (t["time"].dt.month <= 4))
    winter, station = records["value"] > 0, records["station"]
    gone = winter & ((station == "S00") | ((station == "S01") & (records["time"].dt.day % 2 == 0)))
    layer = field(grid, records[~gone], route="stations")
    # S01 is weighted to an average year, which has a quarter of a leap day.
    expected = [12 * 120.25 / 365.25, *[12 * 120 / 365] * 6]
    np.testing.assert_allclose(layer.stations["value"], expected, rtol=1e-6)
    assert "S00" not in set(layer.stations["station"])


def test_less_than_one_sample_is_refused(grid):
    with pytest.raises(radioclim.InputError, match=r"less than one sample.*0\.5 or more"):
        field(grid, series(DAYS, value=noise), percent=0.1)


AIR = {"temperature_c": 15.0, "dew_point_c": 10.0, "elevation_m": 100.0, "pressure_hpa": 1000.0}
E = humidity.saturation_p453(10, 1000)


@pytest.mark.parametrize(
    "swap",
    [
        {},
        {"dew_point_c": None, "humidity_pct": humidity.relative_humidity(15, 10)},
        {"pressure_hpa": None, "sea_level_pressure_hpa": pressure.at_sea_level(1000, 15, 100)},
        {"pressure_hpa": None, "qnh_hpa": 1011.94},  # By the ICAO atmosphere.
    ],
)
def test_refractivity_from_whatever_is_reported(grid, swap):
    layer = radioclim.make_map("refractivity", grid, series(DAYS[:1], **AIR | swap))
    np.testing.assert_allclose(layer.stations["value"], refractivity.p453(15, 1000, E), atol=0.02)


@pytest.mark.parametrize(
    ("quantity", "keys", "expected"),
    [
        ("refractivity", {"term": "wet", "method": "two_term"}, refractivity.wet_two_term(15, E)),
        ("refractivity", {"term": "dry"}, refractivity.dry_p453(15, 1000, E)),
        ("refractivity", {"sea_level": True}, refractivity.p453(15, 1000, E) * np.exp(0.1 / 7.35)),
        (
            "gas_attenuation",
            {"frequency_ghz": 23},
            gas.total_p676(23, 15, 1000, 216.7 * E / 288.15),
        ),
        (
            "gas_attenuation",
            {"frequency_ghz": 23, "method": "vapour_ccir"},
            gas.vapour_ccir(23, 15, 216.7 * E / 288.15),
        ),
        ("fog_attenuation", {"frequency_ghz": 80}, droplets.p840(80, 15) * fog.water_content(0.1)),
        (
            "cloud_attenuation",
            {"frequency_ghz": 38, "method": "slobin"},
            0.5 * droplets.slobin(38, 8.5),
        ),
    ],
)
@pytest.mark.parametrize("times", [DAYS[:1], DAYS[:30]], ids=["instant", "series"])
def test_each_quantity_applies_its_model(grid, quantity, keys, expected, times):
    layer = radioclim.make_map(
        quantity, grid, series(times, **AIR, visibility_km=0.1, cloud_base_m=1000.0), **keys
    )
    np.testing.assert_allclose(layer.stations["value"], expected, rtol=5e-4)
    assert layer.values.mean() == pytest.approx(expected, rel=0.02)


def test_ten_km_or_more_is_not_ten_km(grid):
    records = series(DAYS, visibility_km=10.0)
    assert any(
        "lower bound" in text
        for text in radioclim.make_map("field", grid, records, variable="visibility_km").warnings
    )
    with pytest.raises(radioclim.InputError, match="stop short"):
        radioclim.make_map("fog_occurrence", grid, records, visibility_km=15)


def test_a_sum_checks_frequencies_and_adds_errors(grid):
    records = series(DAYS[:1], count=20, **AIR | {"dew_point_c": lambda t: 8 + noise(t)})
    low, high = (
        radioclim.make_map("gas_attenuation", grid, records, frequency_ghz=f) for f in (23, 38)
    )
    total = radioclim.make_map("specific_attenuation", grid, maps=[low, 1.0])
    np.testing.assert_allclose(total.values, low.values + 1, rtol=1e-6)
    np.testing.assert_allclose(total.stderr, low.stderr, rtol=1e-3)
    with pytest.raises(radioclim.InputError, match="38 GHz, not 23"):
        radioclim.make_map("specific_attenuation", grid, maps=[low, high])
