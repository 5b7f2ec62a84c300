"""Each side of the limits at which a map warns of its reach and terrain, or changes its route."""

from itertools import count

import numpy as np
import pytest
from affine import Affine
from scipy.optimize import brentq
from scipy.spatial.distance import cdist

import radioclim
from probes import hours, small_map, value_of, warns
from support import BOX, series, stations, write_raster
from textbook import geocentric_km


def field(grid, table, **keys):
    return radioclim.make_map("field", grid, table, variable="value", **keys)


@pytest.fixture
def on_terrain(tmp_path):
    """A grid of 10 × 30 cells, each with the height given."""
    paths = (tmp_path / f"{n}.tif" for n in count())

    def grid(heights):
        path = write_raster(next(paths), heights, Affine(0.1, 0, 22, 0, -0.1, 55), "EPSG:4326")
        return radioclim.make_grid(BOX, resolution_deg=0.1, elevation=path)

    return grid


#: The ground rises 10 m a cell to the east, and the highest station stands at 350 m.
RAMP = np.tile(100.0 + 10 * np.arange(30), (10, 1))
COLUMNS = np.arange(3, 26, 2)
ON_RAMP = stations(12, longitude=22.05 + COLUMNS / 10, elevation_m=RAMP[0, COLUMNS]).assign(
    latitude=54.25 + np.arange(12) * 5 % 6 / 10
)


@pytest.mark.parametrize(("km", "is_far"), [(100.3, True), (99.7, False)])
def test_a_tenth_of_the_region_over_100_km_from_any_station(km, is_far):
    """Of 50 cells along the equator, the fifth from the end is `km` from the last station."""
    grid = radioclim.make_grid([10, 0, 15, 0.1], resolution_deg=0.1)
    table = stations(5, latitude=0.05, longitude=[10, 11, 12, 13, 14.55 - km / 111.32], value=1.0)
    layer = field(grid, table.drop(columns="elevation_m"))
    assert warns(layer, "from any station") == warns(layer, "10% of the region") == is_far


@pytest.mark.parametrize(("cells", "above_m", "is_high"), [(3, 501, 1), (2, 501, 0), (3, 500, 0)])
def test_a_hundredth_of_the_region_over_500_m_above_the_stations(
    on_terrain, cells, above_m, is_high
):
    heights = RAMP.copy()
    heights[0, :cells] = 350 + above_m
    grid, table = on_terrain(heights), ON_RAMP.assign(value=lambda t: t["elevation_m"] / 100)
    kriged, weighted = field(grid, table), field(grid, table, interpolation="idw")
    assert warns(kriged, "highest station (350 m)") == warns(kriged, "1% of the region") == is_high
    assert warns(kriged, "extends the trend") == warns(weighted, "quite different") == is_high


@pytest.mark.parametrize("number", [4, 5])
@pytest.mark.parametrize("uncertainty", [True, False])
def test_an_error_needs_five_stations(number, uncertainty):
    table = stations(number, value=lambda t: t["longitude"])
    layer = small_map("field", table, variable="value", uncertainty=uncertainty)
    assert (layer.stderr is not None) == (uncertainty and number == 5)
    assert warns(layer, "only 4 stations") == warns(layer, "cannot be estimated") == (number == 4)


def test_the_terrain_is_blamed_once_it_makes_the_error_1_4_times_as_large(on_terrain):
    noise = np.random.default_rng(0).normal(0, 0.1, 12)
    bumps = np.random.default_rng(1).uniform(0, 90, RAMP.shape)
    rows = np.round((54.95 - ON_RAMP["latitude"]) * 10).astype(int)
    table = ON_RAMP.assign(elevation_m=(RAMP + bumps)[rows, COLUMNS])

    def off_by(metres, scale=1.0):
        values = scale * (noise - table["elevation_m"] / 50)
        return field(on_terrain(RAMP + bumps + metres), table.assign(value=values))

    def ratio(layer):
        return layer.cross_validation["rmse_on_terrain"] / layer.cross_validation["rmse"]

    limit_m = brentq(lambda metres: ratio(off_by(metres)) - 1.4, 0, 20, xtol=0.01)
    assert warns(off_by(1.02 * limit_m), "causes most of the error")
    assert not warns(off_by(0.98 * limit_m), "causes most of the error")
    # An error that is only rounding is not worth a warning.
    least = 1e-5 / 1.4 / off_by(0).cross_validation["rmse"]
    assert warns(off_by(20, 1.05 * least), "causes most of the error")
    assert not warns(off_by(20, 0.95 * least), "causes most of the error")


NETWORK = stations(8)
XYZ = geocentric_km(NETWORK["longitude"], NETWORK["latitude"])


def shepard(xyz):
    weights = 1 / np.where((km := cdist(xyz, XYZ)) > 0, km, np.inf) ** 2
    return weights / weights.sum(axis=1, keepdims=True)


def weather(local):
    """Stations × hours: each station's own offset, and weather that it shares with no other."""
    random = np.random.default_rng(0)
    return random.normal(size=(8, 1)) + local * random.normal(size=(8, 240))


def by_each_route(values, weights):
    """What is exceeded 10 % of the time, gridded each hour or gridded last."""
    return np.quantile(weights @ values, 0.9, axis=1), weights @ np.quantile(values, 0.9, axis=1)


def errors(values):
    observed = np.quantile(values, 0.9, axis=1)
    return np.sqrt(np.mean((by_each_route(values, shepard(XYZ)) - observed) ** 2, axis=1))


def exceeded(values, **keys):
    records = series(hours(240), temperature_c=values.ravel())
    keys = {"variable": "temperature_c", "percent": 10, "interpolation": "idw"} | keys
    return small_map("field", records, **keys)


@pytest.mark.parametrize(
    ("ratio", "keys", "route"),
    [
        (1.29, {}, "fields"),
        (1.31, {}, "stations"),
        (1.31, {"route": "fields"}, "fields"),
        (1.29, {"route": "stations"}, "stations"),
    ],
)
def test_the_stations_route_is_taken_where_the_other_is_1_3_times_as_wrong(ratio, keys, route):
    values = weather(brentq(lambda local: np.divide(*errors(weather(local))) - ratio, 0.01, 9))
    layer, own = exceeded(values, **keys), ["fields", "stations"].index(route)
    expected = by_each_route(values, shepard(geocentric_km([23.4], [54.6])))[own]
    assert layer.parameters["route"] == route
    assert [value_of(layer)] == pytest.approx(expected, abs=1e-4)
    assert layer.cross_validation["rmse"] == pytest.approx(errors(values)[own], rel=1e-4)
    assert warns(layer, "smooths extremes") == (route == "stations" and not keys)


@pytest.mark.parametrize(("share", "route"), [(1.05, "stations"), (0.95, "fields")])
def test_errors_that_are_only_rounding_do_not_change_the_route(share, route):
    values = weather(9) * share * 1e-4 / 1.3 / errors(weather(9))[1]
    assert exceeded(values).parameters["route"] == route


@pytest.mark.parametrize(
    ("variable", "keys", "route"),
    [
        ("temperature_c", {}, "fields"),
        ("temperature_c", {"percent": 10}, "fields"),
        ("wind", {}, "fields"),
        ("wind", {"percent": 10}, "stations"),
        ("visibility_km", {}, "stations"),
        ("cloud_base_m", {}, "stations"),
    ],
)
def test_the_usual_route_of_a_series(variable, keys, route):
    records = series(hours(48), 3, **{variable: lambda t: 1 + t["hour"] / 10})
    layer = small_map("field", records, variable=variable, **keys)
    assert layer.parameters["route"] == route
    assert value_of(layer) == pytest.approx(1 + 4.7 * (0.9 if keys else 0.5), rel=1e-5)
