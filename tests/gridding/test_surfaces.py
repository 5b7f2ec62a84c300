"""Gridding: known surfaces, awkward networks, and accuracy on public sets."""

import numpy as np
import pandas as pd
import pytest
from pykrige import OrdinaryKriging

import radioclim
from radioclim.core.points import Points
from radioclim.gridding import Surface, far_field, surface
from support import BOX, stations, write_raster

METHODS = ("kriging", "idw", "spline")


def field(grid, table, **keys):
    return radioclim.make_map("field", grid, table, variable="value", **keys)


def slope(table):
    return 10 + 2 * table["longitude"] - 3 * table["latitude"]


def truth(grid):
    longitude, latitude = grid.to_degrees(*np.meshgrid(grid.x, grid.y))
    return slope({"longitude": longitude, "latitude": latitude})


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("count", [1, 2, 30])
def test_equal_values_give_that_value(grid, method, count):
    values = field(grid, stations(count, value=7.5), interpolation=method).values
    assert (values.min(), values.max()) == pytest.approx((7.5, 7.5))


@pytest.mark.parametrize(
    "spoil",
    [
        lambda t: t,
        lambda t: pd.concat([t, t.head(5).assign(station=list("abcde"))]),
        lambda t: t.assign(value=t["value"].mask(t.index % 3 == 0)),
        lambda t: t.drop(columns="elevation_m"),
        lambda t: t.assign(elevation_m=t["elevation_m"].mask(t.index % 2 == 0)),
    ],
    ids=["plain", "twins", "gaps", "no heights", "some heights"],
)
@pytest.mark.parametrize(("method", "most"), [("kriging", 0.08), ("spline", 0.02), ("idw", 0.5)])
def test_a_known_surface_comes_back(grid, spoil, method, most):
    layer = field(grid, spoil(stations(80, value=slope)), interpolation=method)
    assert grid.shape[0] != grid.shape[1]
    assert np.nanmean(np.abs(layer.values - truth(grid))) < most  # The surface spans 9.


@pytest.mark.parametrize("method", METHODS)
def test_two_stations_give_values_between_theirs(grid, method):
    table = stations(2, latitude=54.5, longitude=[22.0, 25.0], value=[1.0, 3.0])
    layer = field(grid, table, interpolation=method)
    row = layer.values[grid.shape[0] // 2].dropna("x").to_numpy()
    assert 0.99 < row[0] < 1.3 < 2.7 < row[-1] < 3.01
    assert layer.stderr is None
    assert any("only 2 stations" in warning for warning in layer.warnings)


def test_integer_coordinates_give_the_same_map(grid):
    table = stations(6, latitude=[54, 55] * 3, longitude=[22, 23, 24, 25, 25, 22], value=slope)
    as_floats = table.astype({"latitude": float, "longitude": float, "value": float})
    np.testing.assert_array_equal(field(grid, table).values, field(grid, as_floats).values)


def test_height_is_followed_on_the_users_terrain(grid, tmp_path):
    heights = np.random.default_rng(1).uniform(0, 300, grid.shape)
    dem = write_raster(tmp_path / "dem.tif", heights, grid.transform, grid.crs.to_wkt())
    own = radioclim.make_grid(BOX, resolution_m=5000, elevation=dem)
    layer = field(own, stations(value=lambda t: 20 - 0.0065 * t["elevation_m"]))
    assert np.nanmax(np.abs(layer.values - (20 - 0.0065 * heights))) < 0.01


def test_height_is_dropped_where_it_does_not_help(grid):
    fit = field(grid, stations(60, value=lambda t: np.sin(3 * t["longitude"]))).details["fits"]
    assert not fit["value"]["height_drift"]


def test_left_out_values_are_those_of_a_fit_without_the_station():
    table = stations(25, value=lambda t: slope(t) + np.sin(9 * t["longitude"]))
    points, values = Points.of(table), table[["value"]].to_numpy()
    fit = Surface(points, values, height=False)
    plane = points.xyz @ np.linalg.svd(points.xyz - points.xyz.mean(axis=0))[2][:2].T
    variogram = {"psill": 1, "range": 3 * fit.basis.range_km, "nugget": fit.basis.nugget}
    for gone in (0, 7):
        kept = np.arange(25) != gone
        peer = OrdinaryKriging(*plane[kept].T, values[kept, 0], "exponential", variogram)
        expected = peer.execute("points", *plane[[gone]].T)[0][0]
        assert fit.left_out(points.elevation_m)[gone, 0] == pytest.approx(expected, abs=1e-3)


def test_local_neighbourhoods_match_the_global_fit_and_have_no_seams(monkeypatch):
    table = stations(1200, value=lambda t: np.sin(3 * t["longitude"]) * np.cos(5 * t["latitude"]))
    line = Points(np.linspace(22.1, 24.9, 4000), np.linspace(54.1, 54.9, 4000), np.zeros(4000))
    local = Surface(Points.of(table), table[["value"]].to_numpy())
    monkeypatch.setattr(surface, "MOST_GLOBAL", 2000)
    whole = Surface(Points.of(table), table[["value"]].to_numpy())
    difference = (local.predict(line) - whole.predict(line))[:, 0]
    assert local.describe()["local"]
    assert np.abs(difference).max() < 0.01
    assert np.abs(np.diff(difference)).max() < 2e-3


def test_max_distance_blanks_far_cells(grid):
    layer = field(grid, stations(1, latitude=54.5, longitude=23.5, value=1.0), max_distance_km=30)
    assert int(layer.values.count()) * 25 == pytest.approx(np.pi * 30**2, rel=0.05)


def test_a_region_across_the_antimeridian():
    table = stations(value=slope)
    table["longitude"] = (table["longitude"] + 156.5 + 180) % 360 - 180
    layer = field(radioclim.make_grid([178.5, 54, -178.5, 55], resolution_m=5000), table)
    assert layer.cross_validation["rmse"] < 0.3
    assert layer.values.shape[1] < 50


def held_out(train, test):
    grid = radioclim.make_grid(records=train, resolution_m=20000)
    found = radioclim.predict(
        field(grid, train[["station", "latitude", "longitude", "elevation_m", "value"]]), test
    )
    return found.assign(error=found["value"] - test["value"])


def test_sic97(outside):
    table = pd.read_csv(outside / "gridding" / "sic97.csv")
    found = held_out(table[table["split"] != "test"], table[table["split"] == "test"])
    assert np.sqrt((found["error"] ** 2).mean()) <= 57.5  # gstat: 55.1
    assert 0.84 <= (found["error"].abs() < 1.645 * found["stderr"]).mean() <= 0.96


def test_colorado(outside):
    table = pd.read_csv(outside / "gridding" / "colorado_tmax.csv")
    found = pd.concat(held_out(table.drop(fold.index), fold) for _, fold in table.groupby("fold"))
    assert np.sqrt((found["error"] ** 2).mean()) <= 0.74  # gstat: 0.72
    assert 0.84 <= (found["error"].abs() < 1.645 * found["stderr"]).mean() <= 0.96


@pytest.mark.parametrize("method", ["kriging", "spline"])
def test_the_far_field_shortcut_changes_nothing(monkeypatch, method):
    table = stations(
        400, value=lambda t: np.sin(3 * t["longitude"]) + t["elevation_m"] / 100 + t.index % 3 / 9
    )
    longitude, latitude = (
        a.ravel() for a in np.meshgrid(np.linspace(23, 24, 250), np.linspace(54.2, 54.7, 250))
    )
    cells = Points(longitude, latitude, 100 + 0 * longitude)
    fit = Surface(Points.of(table), table[["value"]].to_numpy(), method)
    results = [fit.predict, fit.variance][: 2 if method == "kriging" else 1]
    monkeypatch.setattr(fit._fit, "_dtype", float)  # So that rounding does not hide its error.
    quick = [result(cells) for result in results]
    monkeypatch.setattr(far_field, "FEWEST_STATIONS", 1000)
    for found, result in zip(quick, results, strict=True):
        assert 0 < np.abs(found - result(cells)).max() < 1e-4 * np.abs(found).max()


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("count", "columns"),
    [(12, 30), (12, 2), (300, 2), (1100, 1)],
    ids=["a long series", "a short one", "far stations", "patches"],
)
def test_fields_that_share_distances_are_as_each_would_be_alone(method, count, columns):
    table, random = stations(count), np.random.default_rng(0)
    smooth = np.sin(3 * table[["longitude"]].to_numpy()) + np.arange(columns)
    tables = {
        "smooth": smooth,
        "of fewer stations": np.where(np.arange(count)[:, None] == 3, np.nan, smooth),
        "rough": random.normal(size=(count, columns + 1)) + table[["elevation_m"]].to_numpy() / 50,
    }
    surfaces = {name: Surface(Points.of(table), own, method) for name, own in tables.items()}
    cells = Points(*random.uniform((23, 54.3, 0), (23.1, 54.4, 300), (1500, 3)).T)
    together = surface.predict_each(surfaces, cells)(slice(None))
    assert list(together) == list(tables)
    for name, alone in surfaces.items():
        np.testing.assert_allclose(together[name], alone.predict(cells), atol=1e-5)


def test_fields_of_the_same_stations_work_out_the_distances_once(monkeypatch):
    table, blocks, measure = stations(20), [], far_field.squared_distances
    surfaces = {
        name: Surface(Points.of(table), table[[name]].to_numpy())
        for name in ("longitude", "latitude", "elevation_m")
    }
    monkeypatch.setattr(
        far_field, "squared_distances", lambda *given: blocks.append(1) or measure(*given)
    )
    surface.predict_each(surfaces, Points.of(table))
    assert len(blocks) == 1
