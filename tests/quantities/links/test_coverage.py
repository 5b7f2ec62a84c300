"""Coverage against a budget worked by hand, the geometry of a sphere, and GDAL's viewshed."""

import shutil
import subprocess

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import rasterio
import shapely
from affine import Affine
from pyproj import Geod
from pytest import approx
from scipy.integrate import cumulative_trapezoid

import radioclim
from radio import (
    annual_percent,
    ccir,
    flagged,
    fog_map,
    free_space,
    p530,
    p838,
    raster,
    rate_map,
    warns,
)
from support import BOX, cells, cli, manifest, write_raster

COVERED, WEAK, HIDDEN, OUT_OF_RANGE = range(4)
MAST = {"longitude": 24.005, "latitude": 54.005}
#: A system gain of 150 dB, from so high that the horizon is 400 km away.
RADIO = {"frequency_ghz": 23, "power_dbm": 70, "threshold_dbm": -80, "tx_height_m": 10_000}


def make_grid(folder, box, step, heights=200):
    terrain = raster(folder / "terrain.tif", heights, (23, 53, 25, 58), 0.01)
    return radioclim.make_grid(box, resolution_deg=step, elevation=terrain)


def make_strip(folder, heights=200, north=54.5):
    """One column of cells, each 1.1 km long, northward from the one that holds the mast."""
    return make_grid(folder, [24, 54, 24.01, north], 0.01, heights)


@pytest.fixture(scope="module")
def strip(tmp_path_factory):
    return make_strip(tmp_path_factory.mktemp("strip"))


@pytest.fixture(scope="module")
def long_strip(tmp_path_factory):
    return make_strip(tmp_path_factory.mktemp("long_strip"), north=57)


@pytest.fixture(scope="module")
def plain(tmp_path_factory):
    """The mast stands near its middle."""
    return make_grid(tmp_path_factory.mktemp("plain"), [23.5, 53.7, 24.5, 54.3], 0.05)


def coverage(grid, **keys):
    return radioclim.make_map("coverage", grid, **{"transmitters": [MAST]} | RADIO | keys)


def distances(layer, mast=MAST):
    """In km. No cell counts as nearer than a quarter of its side."""
    x, y = np.meshgrid(layer.values["x"], layer.values["y"])
    metres = Geod(ellps="WGS84").inv(x, y, 0 * x + mast["longitude"], 0 * y + mast["latitude"])[2]
    return np.maximum(metres / 1000, 111 * (y[0, 0] - y[1, 0]) / 4)


def assert_edge(layer, inside, km, within=0.0):
    """The cells of `inside` are those nearer than `km`."""
    away = distances(layer)
    clear = abs(away - km) > within
    assert away.min() < km < away.max()
    assert np.array_equal(np.asarray(inside)[clear], (away < km)[clear])


def test_the_margin_is_the_budget_less_the_free_space_loss(plain):
    keys = {"power_dbm": 18, "tx_gain_dbi": 31, "rx_gain_dbi": 27, "losses_db": 4}
    found = coverage(plain, threshold_dbm=-72, **keys)
    expected = 18 + 31 + 27 - 4 + 72 - free_space(23, distances(found))
    assert found.values.to_numpy() == approx(expected, abs=1e-3)
    assert found.stderr is None
    assert "no weather" in found.subtitle
    assert "P.530" not in found.subtitle
    assert warns(found, "Diffraction")


@pytest.mark.parametrize(
    ("keys", "loss"),
    [
        ({}, lambda km: 0),
        ({"rain_rate": 35}, lambda km: p530(35, km)),
        ({"gas_attenuation": 0.2}, lambda km: 0.2 * km),
        ({"fog_attenuation": 0.07}, lambda km: 0.07 * km),
        (
            {"rain_rate": 35, "gas_attenuation": 0.2, "fog_attenuation": 0.07, "tilt_deg": 90},
            lambda km: p530(35, km, tilt_deg=90) + 0.27 * km,
        ),
        (
            {"rain_rate": 35, "percent": 0.1, "worst_month": True},
            lambda km: p530(35, km, percent=annual_percent(0.1)),
        ),
        ({"method": "ccir"}, lambda km: 0),
        ({"rain_rate": 35, "method": "ccir"}, lambda km: ccir(p838(35, 23), km)),
    ],
)
def test_the_weather_takes_its_share_of_the_margin(strip, keys, loss):
    found = coverage(strip, **keys)
    km = distances(found)
    expected = 150 - free_space(23, km) - loss(km)
    assert found.values.to_numpy() == approx(expected, abs=2e-3)
    assert np.array_equal(found.parts["status"], np.where(expected >= 0, COVERED, WEAK))


def test_the_title_gives_the_availability(strip):
    found = coverage(strip, rain_rate=35, percent=0.1)
    assert "23 GHz for 99.9 % of the time" in found.title
    assert all(words in found.subtitle for words in ("k = 1.33", "P.530", "rain only"))


def gas_db_km(layer):
    km = distances(layer)
    return (150 - free_space(23, km) - layer.values.to_numpy()) / km


def test_the_climate_is_the_mean_along_the_path(strip, tmp_path):
    """The mean of a ramp is its value half way. 0.001 dB/km is 110 m of this one."""
    gas = raster(tmp_path / "gas.tif", lambda x, y: y - 53, (23, 53, 25, 55))
    found = coverage(strip, gas_attenuation=gas)
    half_way = MAST["latitude"] + distances(found) / 2 / 111.31
    assert gas_db_km(found) == approx(half_way - 53, abs=1e-3)


def test_the_mean_is_taken_in_each_cells_own_direction(plain, tmp_path):
    gas = raster(tmp_path / "gas.tif", lambda x, y: (x - 23) + 2 * (y - 53), (23, 53, 25, 55))
    found = coverage(plain, gas_attenuation=gas)
    x, y = np.meshgrid(found.values["x"], found.values["y"])
    expected = ((x + MAST["longitude"]) / 2 - 23) + 2 * ((y + MAST["latitude"]) / 2 - 53)
    assert gas_db_km(found) == approx(expected, abs=6e-3)


def test_the_mean_is_of_the_part_of_the_path_that_the_map_covers(strip, tmp_path):
    """A cell to which none of the way is covered has no result."""
    gas = raster(tmp_path / "gas.tif", 0.4, (23, 54.2, 25, 54.4))
    found = coverage(strip, gas_attenuation=gas)
    beyond = found.values["y"].to_numpy() > 54.2
    assert gas_db_km(found)[beyond] == approx(0.4, abs=1e-4)
    assert np.isnan(found.values[~beyond]).all()
    assert np.isnan(found.parts["status"][~beyond]).all()


def test_the_errors_of_rain_and_fog_add_in_quadrature(tmp_path):
    grid = radioclim.make_grid(BOX, resolution_deg=0.1)
    rain, fog = rate_map(grid, np.resize([30, 32, 35], 30)), fog_map(grid, 23)
    for layer in (rain, fog):
        radioclim.write(layer, grid, tmp_path)
    mast = {"longitude": 23.55, "latitude": 54.85}
    keys = {"transmitters": [mast], "rain_rate": rain, "fog_attenuation": fog}
    found = coverage(grid, **keys)
    southward = np.s_[1:7, 15]
    km = distances(found, mast)[southward][1:]
    R, R_error, fog_db_km, fog_error = (
        cumulative_trapezoid(array.to_numpy()[southward]) / np.arange(1, 6)
        for array in (rain.values, rain.stderr, fog.values, fog.stderr)
    )
    margin = 150 - free_space(23, km) - p530(R, km) - fog_db_km * km
    assert found.values.to_numpy()[southward][1:] == approx(margin, abs=0.05)
    by_rain, by_fog = p530(R + R_error, km) - p530(R, km), fog_error * km
    assert 0.25 < by_fog[-1] / by_rain[-1] < 4
    assert found.stderr.to_numpy()[southward][1:] == approx(np.hypot(by_rain, by_fog), rel=0.01)
    assert coverage(grid, uncertainty=False, **keys).stderr is None


@pytest.mark.parametrize(
    ("keys", "k", "rx_m"),
    [
        ({}, 4 / 3, 10),
        ({"k_factor": 0.6}, 0.6, 10),
        ({"rx_height_m": 50}, 4 / 3, 50),
        ({"rx_height_m": 0}, 4 / 3, 0),
    ],
)
def test_level_ground_is_seen_to_the_radio_horizon(strip, keys, k, rx_m):
    found = coverage(strip, tx_height_m=30, power_dbm=100, **keys)
    horizon_km = np.sqrt(2 * k * 6371 * 0.03) + np.sqrt(2 * k * 6371 * rx_m / 1000)
    status = found.parts["status"].to_numpy()
    assert_edge(found, status == COVERED, horizon_km, within=0.1 if rx_m else 1.2)
    assert set(status.ravel()) == {COVERED, HIDDEN}
    assert found.parameters["rx_height_m"] == rx_m
    assert np.array_equal(np.isnan(found.values), status == HIDDEN)
    assert flagged(found, "in sight") == flagged(found, "nodata") == (status == HIDDEN).sum()


def test_a_ridge_casts_a_shadow_as_far_as_the_grazing_ray_comes_down(tmp_path):
    grid = make_strip(tmp_path, lambda x, y: 200 + 300 * (abs(y - 54.135) < 0.02))
    found = coverage(grid, tx_height_m=600, power_dbm=100)
    km, status = distances(found)[:, 0], found.parts["status"].to_numpy()[:, 0]
    # On a sphere of 4/3 radii: the line from the antenna over the far edge of the ridge.
    a, edge_km = 4 / 3 * 6371, 0.14 * 111.3
    antenna = np.array([0, a + 0.6])
    edge = (a + 0.3) * np.array([np.sin(edge_km / a), np.cos(edge_km / a)]) - antenna
    receivers = (a + 0.01) * np.c_[np.sin(km / a), np.cos(km / a)] - antenna
    clearance_m = 1000 * (receivers[:, 1] - receivers[:, 0] * edge[1] / edge[0])
    hidden, seen = (km > edge_km + 1) & (clearance_m < -10), (km < edge_km) | (clearance_m > 25)
    assert hidden.sum() > 10
    assert set(status[hidden]) == {HIDDEN}
    assert set(status[seen]) == {COVERED}


def test_a_wall_hides_only_what_lies_behind_it(tmp_path):
    grid = make_grid(
        tmp_path, [23.5, 53.9, 24.5, 54.1], 0.02, lambda x, y: 200 + 900 * (abs(x - 24.2) < 0.04)
    )
    status = coverage(grid, tx_height_m=300, power_dbm=100).parts["status"]
    assert set(status.sel(x=slice(23, 24.14)).to_numpy().ravel()) == {COVERED}
    assert set(status.sel(x=slice(24.26, 25)).to_numpy().ravel()) == {HIDDEN}


def test_a_hole_in_the_terrain_is_nodata_and_hides_nothing(tmp_path):
    grid = make_strip(tmp_path, lambda x, y: np.where(abs(y - 54.15) < 0.05, np.nan, 200))
    found = coverage(grid, tx_height_m=300, power_dbm=100)
    status = found.parts["status"]
    assert np.isnan(status.sel(y=slice(54.19, 54.11))).all()
    assert (status.sel(y=slice(55, 54.21)) == COVERED).all()
    assert warns(found, "no heights for 20")


@pytest.mark.parametrize(
    ("free_space_km", "keys", "reach_km"),
    [(20, {}, 60), (100, {}, 105), (2000, {}, 300), (100, {"range_km": 40}, 40)],
)
def test_the_range_is_a_little_beyond_the_free_space_radius(
    long_strip, free_space_km, keys, reach_km
):
    found = coverage(long_strip, power_dbm=free_space(23, free_space_km) - 80, **keys)
    status = found.parts["status"].to_numpy()
    assert_edge(found, status != OUT_OF_RANGE, reach_km)
    assert_edge(found, status == COVERED, min(free_space_km, reach_km))
    assert flagged(found, "in sight") == np.isnan(found.values).sum()
    labels = found.parts["status"].attrs["flag_labels"]
    assert "too weak" in labels[WEAK] and "range" in labels[OUT_OF_RANGE]


def test_covered_cells_beyond_the_rain_methods_60_km_are_flagged(long_strip):
    keys = {"power_dbm": free_space(23, 80) + p530(5, 80) - 80, "range_km": 100}
    found = coverage(long_strip, rain_rate=5, **keys)
    km = distances(found)
    assert flagged(found, "longer than") == ((km > 60) & (km < 80)).sum()
    assert flagged(coverage(long_strip, **keys), "longer than") == 0


def test_each_cell_takes_the_strongest_transmitter(strip):
    north = {"name": "North", "longitude": 24.005, "latitude": 54.495}
    own = {"power_dbm": 60, "tx_gain_dbi": 7, "losses_db": 1}
    found = coverage(strip, transmitters=[MAST, north | own], tx_gain_dbi=5, losses_db=3)
    first = 70 + 5 - 3 + 80 - free_space(23, distances(found))
    second = 60 + 7 - 1 + 80 - free_space(23, distances(found, north))
    assert found.values.to_numpy() == approx(np.maximum(first, second), abs=1e-3)
    server = found.parts["server"]
    assert np.array_equal(server, np.where(first > second, 1, 2))
    assert list(server.attrs["flag_values"]) == [1, 2]
    assert list(server.attrs["flag_labels"]) == ["Transmitter 1", "North"]


def test_of_two_equal_transmitters_the_first_serves(strip):
    assert (coverage(strip, transmitters=[MAST, MAST]).parts["server"] == 1).all()


@pytest.mark.parametrize("order", [1, -1])
def test_a_stronger_transmitter_that_is_out_of_sight_does_not_serve(strip, order):
    low = MAST | {"tx_height_m": 30, "power_dbm": 100}
    found = coverage(strip, transmitters=[low, MAST][::order])
    km = distances(found)
    margin = np.where(km < 35.6, 180, 150) - free_space(23, km)
    assert found.values.to_numpy() == approx(margin, abs=1e-3)
    assert np.array_equal(found.parts["status"], np.where(margin >= 0, COVERED, WEAK))


def test_transmitters_from_a_table(strip, tmp_path):
    path = tmp_path / "masts.csv"
    path.write_text("Site,Lat,Lon,Height (m),tx_power_dbm,gain_dbi\n7,54.005,24.005,900,50,12\n")
    found = coverage(strip, transmitters=path, tx_height_m=5)
    assert found.values.to_numpy() == approx(142 - free_space(23, distances(found)), abs=1e-3)
    assert list(found.parts["server"].attrs["flag_labels"]) == ["7"]
    path.write_text("name,latitude,longitude\nA,95,24\nB,54°0.3′N,24°0.3′E\n")
    found = coverage(strip, transmitters=path, tx_height_m=900)
    assert found.values.to_numpy() == approx(150 - free_space(23, distances(found)), abs=1e-3)
    assert list(found.parts["server"].attrs["flag_labels"]) == ["B"]
    assert "left out 1 transmitter: 'A' (it has no valid lat" in found.warnings[0]
    assert [one["row"] for one in found.details["reading"]["rejected"]] == [1]


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"tx_height_m": None}, "no `tx_height_m`"),
        ({"power_dbm": None}, "no `power_dbm`"),
        ({"transmitters": []}, "at least one"),
        # 312 km, and 56 km, south of the region.
        ({"transmitters": [{"longitude": 24, "latitude": 51.2}]}, "in range"),
        ({"transmitters": [{"longitude": 24, "latitude": 53.5}], "range_km": 50}, "in range"),
    ],
)
def test_transmitters_that_cannot_serve_are_refused(strip, keys, words):
    with pytest.raises(radioclim.InputError, match=words):
        coverage(strip, **keys)


def test_one_transmitter_in_range_is_enough(strip):
    """The nearer stands 289 km south of the region."""
    near, far = ({"longitude": 24.005, "latitude": latitude} for latitude in (51.4, 45))
    found = coverage(strip, transmitters=[far, near], power_dbm=100)
    assert np.array_equal(found.parts["server"] == 2, distances(found, near) < 300)


def on_terrain(folder, heights, masts, **keys):
    """By the command line, over 100 × 100 km in cells of 250 m."""
    transform = Affine(250, 0, 450_000, 0, -250, 6_150_000)
    box = shapely.box(450_000, 6_050_000, 550_000, 6_150_000)
    gpd.GeoSeries([box], crs=3346).to_file(folder / "box.gpkg")
    gpd.GeoDataFrame(masts, crs=3346).to_file(folder / "masts.gpkg")
    keys |= {
        "crs": 3346,
        "resolution_m": 250,
        "elevation": write_raster(folder / "terrain.tif", heights, transform, "EPSG:3346"),
        "transmitters": folder / "masts.gpkg",
    }
    options = ["--region", folder / "box.gpkg", "--out", folder / "out"]
    cli("map", "coverage", *options, *(f"{key}={value}" for key, value in (RADIO | keys).items()))
    return folder / "out"


def test_the_covered_area_is_that_of_each_transmitters_circle(tmp_path):
    radii_km = np.array([20, 12])
    masts = {
        "name": ["West", "East"],
        "power_dbm": free_space(23, radii_km) - 80,
        "geometry": shapely.points([475_000, 530_000], 6_100_000),
    }
    out = on_terrain(tmp_path, np.full((400, 400), 100), masts, tx_height_m=100, range_km=25)
    areas = pd.read_csv(out / "coverage_area.csv", index_col="name")["area_km2"]
    assert areas[["West", "East"]].to_numpy() == approx(np.pi * radii_km**2, rel=3e-3)
    total = manifest(out)["maps"]["coverage"]["details"]["covered_km2"]
    assert total == approx(np.pi * (20**2 + 12**2), rel=3e-3)


@pytest.mark.skipif(not shutil.which("gdal_viewshed"), reason="GDAL's tools are not installed")
def test_line_of_sight_is_gdals_on_a_real_terrain(tmp_path):
    from matplotlib.cbook import get_sample_data

    heights = get_sample_data("jacksboro_fault_dem.npz")["elevation"]
    heights = np.pad(heights, ((0, 56), (0, 0)), "reflect")[:, :400]
    mast = {"geometry": [shapely.Point(500_125, 6_099_875)]}
    out = on_terrain(tmp_path, heights, mast, tx_height_m=600, range_km=100)
    options = ["-q", "-ox", "500125", "-oy", "6099875", "-oz", "600", "-tz", "10", "-cc", "0.75"]
    files = [tmp_path / "terrain.tif", tmp_path / "peer.tif"]
    subprocess.run(["gdal_viewshed", *options, *files], check=True)
    with rasterio.open(out / "coverage_status.tif") as file:
        seen = file.read(1, window=file.window(450_000, 6_050_000, 550_000, 6_150_000)) < HIDDEN
    assert 0.2 < seen.mean() < 0.8
    assert np.mean(seen == (cells(tmp_path / "peer.tif") > 0)) >= 0.97
