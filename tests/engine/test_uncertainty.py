"""The standard error and the left-out scores, against arithmetic."""

from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from affine import Affine
from numpy.testing import assert_allclose

import radioclim
from probes import small_map
from radioclim.core.points import Points
from radioclim.engine.uncertainty import StandardError, Validation, cross_validation
from support import BOX, stations, write_raster
from textbook import geocentric_km, kriged, left_out

SIGNS = np.array([1.0, -1, 1, -1, 1, -1])
NAN = np.nan


def at_heights(heights):
    heights = np.array(heights, float)
    return Points(0 * heights, 0 * heights, heights)


def error_of(misses, *, variance=1.0, terrain=200.0, misfit=0.0, per_m=0.0, relative=False):
    """The error at any heights, where kriging's variance is 4 and the map's value 50.

    Left out, the stations are missed by `misses`, with kriging's `variance`. The `terrain` is
    `misfit` above them, and each metre of that adds `per_m` to a prediction.
    """
    misses = np.array(misses, float).reshape(len(misses), -1)
    each = np.ones(len(misses))
    terrain, misfit = terrain * each, misfit * each
    shape = SimpleNamespace(
        stations=at_heights(np.nan_to_num(terrain) - misfit),
        left_out_variance=lambda: variance * each,
        variance=lambda points: np.full(len(points), 4.0),
    )
    observed = 3 + 0 * misses
    tables = observed, observed + misses, observed + misses + per_m * misfit[:, None]
    validation = Validation(*(map(np.exp, tables) if relative else tables))
    error = StandardError(shape, validation, terrain, relative)

    def at(*heights, value=50.0, **keys):
        values = np.full((len(heights), misses.shape[1]), value)
        return error.at(at_heights(heights), values, **keys).squeeze()

    return at


def test_left_out_errors_scale_krigings_variance():
    # Σe² = 28 and Σv = 14, and two of six degrees of freedom went into the fit: 4 · 2 · 6/4.
    at = error_of([1, -2, 3, -1, 2, -3], variance=np.array([1, 2, 4, 1, 2, 4]))
    assert_allclose(at(0, 3000), np.sqrt(12), rtol=1e-6)
    assert np.isnan(at(0, value=NAN))


def test_a_station_that_was_not_tested_does_not_count():
    at = error_of([3, -3, 3, -3, 3, NAN, 99], variance=np.array([2, 2, 2, 2, 2, 99, NAN]))
    assert at(0) == pytest.approx(np.sqrt(4 * 9 / 2 * 5 / 3))


def test_bands_are_pooled_as_if_with_five_more_stations():
    misses = np.c_[SIGNS, [4, -4, 4, NAN, NAN, NAN], [NAN] * 6]
    pooled = (6 * 1 + 3 * 16) / 9
    squares = np.array([(6 * 1 + 5 * pooled) / 11, (3 * 16 + 5 * pooled) / 8, pooled])
    assert_allclose(error_of(misses, variance=2)(0), np.sqrt(4 * squares / 2 * 6 / 4), rtol=1e-6)


def test_a_relative_error_grows_with_the_value():
    at = error_of(0.1 * SIGNS, misfit=30 * SIGNS, per_m=0.002, relative=True)
    share = np.hypot(0.1 * np.sqrt(4 * 6 / 4), 30 * 0.002)
    assert [at(200), at(200, value=5.0)] == pytest.approx([50 * share, 5 * share])


def test_the_terrains_error_adds_in_quadrature_where_heights_come_from_it():
    misfit = np.array([10, -70, 10, -70, 10, -70])  # Its root mean square is 50 m.
    at = error_of(0.1 * SIGNS, misfit=misfit, per_m=-0.0065)
    gridding = 0.1 * np.sqrt(4 * 6 / 4)
    both = np.hypot(gridding, 50 * 0.0065)
    assert_allclose(at(0, 2000), both, rtol=1e-6)
    assert_allclose(at(0, 0, on_terrain=np.array([True, False])), [both, gridding], rtol=1e-6)


@pytest.mark.parametrize(
    ("top_m", "misfit", "expected"),
    [
        # On the line 20 m + 4 % of the height above the lowest station, and level below that.
        (1300, [20, 28, 36, 44, 52, 60], [20, 20, 40, 100]),
        (401, [20, 21, 22, 23, 24, 25], 20 + 5 / 101 * np.array([0, 0, 500, 2000])),
        # Too little relief to tell, or an error that falls with height: its root mean square.
        (400, [20, 21, 22, 23, 24, 25], [np.sqrt(3055 / 6)] * 4),
        (1300, [70, 70, 70, 10, 10, 10], [50] * 4),
        # Height may explain 70 % of the mean of 50 m: 15 m + 7 %, scaled to the mean square.
        (
            1300,
            [1, 19, 40, 60, 80, 100],
            np.array([15, 15, 50, 155]) * np.sqrt(21_962 / 18_430),
        ),
    ],
)
def test_the_terrains_error_grows_with_height(top_m, misfit, expected):
    at = error_of(0 * SIGNS, terrain=np.linspace(300, top_m, 6), misfit=SIGNS * misfit, per_m=0.5)
    assert_allclose(at(0, 300, 800, 2300), 0.5 * np.array(expected), rtol=1e-5)


@pytest.mark.parametrize(
    ("misfit", "metres"),
    [
        ([40] * 6 + [0] * 4, 40),  # The few exact heights were taken from the terrain.
        ([40] * 6 + [0.0009] * 4, 40),
        ([40] * 6 + [0.0011] * 4, 40 * np.sqrt(0.6)),
        ([40] * 5 + [0] * 5, 40 * np.sqrt(0.5)),  # So many show a terrain that is good.
        ([40] * 5 + [0], 40),
        ([40] * 5 + [0.0011] + [0] * 4, 40 * np.sqrt(5 / 6)),
        ([40] * 4 + [0] * 2, 0),  # Four stations cannot tell.
        ([0] * 6, 0),
    ],
)
def test_which_stations_tell_the_terrains_error(misfit, metres):
    at = error_of(np.zeros(len(misfit)), misfit=np.array(misfit), per_m=0.5)
    assert at(200) == pytest.approx(0.5 * metres, rel=1e-5)


def test_stations_off_the_terrain_say_nothing_of_it():
    terrain = np.array([200] * 5 + [NAN] * 5)
    assert error_of(np.zeros(10), terrain=terrain, misfit=40, per_m=0.5)(200) == pytest.approx(20)
    assert error_of(SIGNS, terrain=NAN, misfit=40, per_m=0.5)(200) == pytest.approx(np.sqrt(6))


def test_the_table_and_scores_of_a_stack():
    observed = np.array([[10, 20], [NAN, 30], [40, NAN], [NAN, NAN]])
    misses = np.array([[1, -5], [0, 7], [NAN, 0], [0, 0]])
    validation = Validation(observed, observed + misses, observed + 2 * misses)
    places = pd.DataFrame({"latitude": [1, 2, 3, 4]}, list("abcd"))
    table = validation.table(places, True)
    assert validation.station_count == 2
    assert table[["station", "latitude", "band", "value"]].to_numpy().tolist() == [
        ["a", 1, 1, 10],
        ["a", 1, 2, 20],
        ["b", 2, 2, 30],
        ["c", 3, 1, 40],
    ]
    assert "band" not in validation.table(places, False)
    assert cross_validation(table) == pytest.approx({"rmse": 5, "bias": 1, "rmse_on_terrain": 10})
    assert cross_validation(table[3:]) is None
    assert cross_validation(None) is None


def test_a_maps_error_and_scores_are_those_of_plain_kriging():
    noise = np.random.default_rng(0).normal(0, 0.3, 20)
    table = stations(20, value=lambda t: np.sin(2 * t["longitude"]) - t["elevation_m"] / 99 + noise)
    grid = radioclim.make_grid(BOX, resolution_m=20_000)
    layer = radioclim.make_map("field", grid, table, variable="value")
    fit = layer.details["fits"]["value"]
    nugget = fit["nugget_share"] / (1 - fit["nugget_share"])
    basis = SimpleNamespace(range_km=fit["range_km"], nugget=nugget, uses_height=True)
    xyz = geocentric_km(table["longitude"], table["latitude"])
    heights, values = table["elevation_m"].to_numpy(), table["value"].to_numpy()
    predicted, variance = left_out(basis, xyz, heights, values)
    terrain = grid.terrain_at(Points.of(table))
    misses, on_terrain = predicted - values, left_out(basis, xyz, heights, values, terrain)[0]
    assert layer.cross_validation == pytest.approx(
        {
            "rmse": np.sqrt(np.mean(misses**2)),
            "bias": np.mean(misses),
            "rmse_on_terrain": np.sqrt(np.mean((on_terrain - values) ** 2)),
        },
        abs=1e-3,
    )
    place = pd.DataFrame({"longitude": [23.3], "latitude": [54.4], "elevation_m": [120.0]})
    value, own = kriged(basis, xyz, heights, values, geocentric_km([23.3], [54.4]), np.r_[120.0])
    stderr = np.sqrt(own * np.sum(misses**2) / np.sum(variance) * 20 / 18)
    assert_allclose(radioclim.predict(layer, place)[["value", "stderr"]].T, [value, stderr], 2e-3)


def test_a_maps_cells_carry_the_terrains_error_and_a_known_height_does_not(tmp_path):
    """The temperature is exactly a lapse rate, and the terrain misses each station by 30 m."""
    transform = Affine(1, 0, 21, 0, -1, 56)
    terrain = write_raster(tmp_path / "level.tif", np.full((3, 5), 150), transform, "EPSG:4326")
    grid = radioclim.make_grid(BOX, resolution_deg=0.5, elevation=terrain)
    table = stations(6, elevation_m=150 + 30 * SIGNS, value=lambda t: -0.0065 * t["elevation_m"])
    layer = radioclim.make_map("field", grid, table, variable="value")
    assert_allclose(layer.stderr, 30 * 0.0065, rtol=1e-3)
    places = stations(2, seed=1, elevation_m=[NAN, 150])
    assert_allclose(radioclim.predict(layer, places)["stderr"], [30 * 0.0065, 0], atol=1e-3)


@pytest.mark.parametrize("interpolation", ["kriging", "idw"])
def test_the_error_of_a_visibility_is_that_of_its_logarithm_times_the_value(interpolation):
    table = stations(12, value=lambda t: np.sin(3 * t["longitude"]))
    table["visibility_km"] = np.exp(table["value"])
    logarithm, visibility = (
        radioclim.predict(
            small_map("field", table, variable=name, interpolation=interpolation), stations(4, 1)
        )
        for name in ("value", "visibility_km")
    )
    assert_allclose(visibility["stderr"], np.exp(logarithm["value"]) * logarithm["stderr"], 1e-3)
