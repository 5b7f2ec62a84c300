"""Link maps against ITU-Rpy, their own inverses, geometry, and GDAL's viewshed."""

import shutil
import subprocess

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import rasterio
import shapely
from affine import Affine
from itur.models import itu530, itu618, itu839

import radioclim
from radioclim.core.points import Points
from radioclim_models import link, slant, terrestrial
from support import BOX, cells, cli, manifest, stations, write_raster

RADIO = {"frequency_ghz": 23, "polarisation": "vertical"}


@pytest.fixture(scope="module")
def rate(grid):
    table = stations(
        rain_rate_mm_h=lambda t: 15 * (t["longitude"] - 21), integration_min=1, percent=0.01
    )
    return radioclim.make_map("rain_rate", grid, table, method="gauge")


def sampled(grid, *arrays):
    rows, columns = np.array([(5, 5), (12, 20), (18, 33)]).T
    longitude, latitude = grid.to_degrees(grid.x[columns], grid.y[rows])
    heights = grid.terrain_at(Points(longitude, latitude, np.nan * longitude))
    return zip(
        latitude,
        longitude,
        heights,
        *(a.to_numpy()[rows, columns].tolist() for a in arrays),
        strict=True,
    )


@pytest.mark.parametrize("percent", [0.001, 0.01, 0.3])
def test_terrestrial_fade_is_itu_rpys(grid, rate, percent):
    fade = radioclim.make_map(
        "terrestrial_fade", grid, rain_rate=rate, length_km=12, percent=percent, **RADIO
    )
    for latitude, longitude, _, R, found in sampled(grid, rate.values, fade.values):
        expected = itu530.rain_attenuation(latitude, longitude, 12, 23, 0, percent, 90, R001=R)
        assert found == pytest.approx(expected.value, rel=1e-3)


def test_slant_rain_is_itu_rpys_and_the_parts_add_up(grid, rate):
    for index in range(3):
        latitude, longitude, *_ = list(sampled(grid))[index]
        keys = {
            "rain_height_km": float(itu839.rain_height(latitude, longitude).value),
            "percent": 0.1,
        }
        keys |= {"satellite_longitude_deg": 13, "liquid_column_kg_m2": 0.5, "antenna_diameter_m": 1}
        fade = radioclim.make_map("slant_fade", grid, rain_rate=rate, **RADIO, **keys)
        *_, h, R, angle, found = list(
            sampled(grid, rate.values, fade.parts["angle"], fade.parts["rain"])
        )[index]
        expected = itu618.rain_attenuation(
            latitude, longitude, 23, angle, h / 1000, 0.1, R001=R, tau=90
        )
        assert found == pytest.approx(expected.value, rel=1e-3)
    parts = fade.parts
    np.testing.assert_allclose(
        fade.values,
        parts["gas"] + np.hypot(parts["rain"] + parts["cloud"], parts["scintillation"]),
        rtol=1e-5,
    )


def test_slant_gas_follows_the_surface_air_and_noise_the_loss(grid):
    air = {"temperature_c": 22, "pressure_hpa": 1007.4, "vapour_density_g_m3": 14}
    keys = {"frequency_ghz": 23, "elevation_angle_deg": 45, **air}
    fade = radioclim.make_map("slant_fade", grid, rain_rate=0, **keys)
    assert fade.values.mean() == pytest.approx(slant.gas_p676(23, 45, **air), rel=2e-3)
    assert any("no cloud term" in warning for warning in fade.warnings)
    noise = radioclim.make_map("sky_noise", grid, **keys)
    assert noise.values.mean() == pytest.approx(slant.sky_noise(23, 45, **air), rel=0.02)


def test_a_satellite_that_is_too_low_gives_nodata(grid):
    fade = radioclim.make_map(
        "slant_fade", grid, rain_rate=30, satellite_longitude_deg=-43, **RADIO
    )
    assert 5 <= fade.parts["angle"].min() < 5.1
    assert fade.values[:, -8:].count() == 0


@pytest.mark.parametrize("method", ["p530", "ccir"])
@pytest.mark.parametrize("worst_month", [False, True])
def test_hop_length_and_availability_invert_the_fade(grid, method, worst_month):
    keys = RADIO | {
        "rain_rate": 35,
        "gas_attenuation": 0.2,
        "method": method,
        "worst_month": worst_month,
    }

    def mean(quantity, **more):
        return float(radioclim.make_map(quantity, grid, **keys, **more).values.max())

    km = mean("hop_length", fade_margin_db=30, percent=0.03)
    assert mean("terrestrial_fade", length_km=km, percent=0.03) == pytest.approx(30, rel=5e-3)
    assert 100 - mean("availability", length_km=km, fade_margin_db=30) == pytest.approx(
        0.03, rel=5e-3
    )
    budget = {
        "power_dbm": 30 + float(link.free_space(23, km)) - 150,
        "tx_gain_dbi": 80,
        "threshold_dbm": -70,
    }
    assert mean("hop_length", percent=0.03, **budget) == pytest.approx(km, rel=5e-3)


def test_the_edges_of_a_method_are_marked(grid):
    keys = {"rain_rate": 30, "frequency_ghz": 4, "fade_margin_db": 40}
    hop, share = (
        radioclim.make_map(q, grid, **keys, **more)
        for q, more in (("hop_length", {}), ("availability", {"length_km": 5}))
    )
    assert (hop.values.min(), hop.parts["limit"].min(), share.parts["limit"].min()) == (60, 1, 1)


def test_a_raster_on_another_grid_is_an_input(grid, tmp_path):
    longitude = np.tile(21.05 + 0.1 * np.arange(50), (30, 1))
    path = write_raster(tmp_path / "r.tif", longitude, Affine(0.1, 0, 21, 0, -0.1, 56), "EPSG:4326")
    fade = radioclim.make_map(
        "terrestrial_fade", grid, rain_rate=path, length_km=5, reference=path, **RADIO
    )
    for _, east, _, found, difference in sampled(grid, fade.values, fade.parts["difference"]):
        assert found == pytest.approx(terrestrial.rain_p530(east, 23, 90, 5), rel=1e-4)
        assert difference == pytest.approx(found - east, abs=1e-4)


def coverage(folder, heights, **keys):
    """A transmitter at 24° E on the grid's central meridian, over a terrain of 250 m cells."""
    transform = Affine(250, 0, 450_000, 0, -250, 6_150_000)
    dem = write_raster(folder / "dem.tif", heights, transform, "EPSG:3346")
    gpd.GeoSeries([shapely.box(450_000, 6_050_000, 550_000, 6_150_000)], crs=3346).to_file(
        folder / "box.gpkg"
    )
    gpd.GeoSeries([shapely.Point(500_125, 6_099_875)], crs=3346).to_file(folder / "mast.gpkg")
    keys = {"frequency_ghz": 10, "power_dbm": 100, "threshold_dbm": -80, "tx_height_m": 30} | keys
    keys |= {
        "crs": 3346,
        "resolution_m": 250,
        "elevation": dem,
        "transmitters": folder / "mast.gpkg",
    }
    cli(
        "map",
        "coverage",
        "--region",
        folder / "box.gpkg",
        "--out",
        folder / "out",
        *(f"{k}={v}" for k, v in keys.items()),
    )
    return manifest(folder / "out")["maps"]["coverage"]["details"]["covered_km2"]


def test_flat_ground_is_covered_to_the_horizon_or_the_free_space_radius(tmp_path):
    flat = np.zeros((400, 400))
    horizon_km = link.radio_horizon(0.03) + link.radio_horizon(0.01)
    assert np.sqrt(coverage(tmp_path, flat) / np.pi) == pytest.approx(horizon_km, rel=0.01)
    weak = link.free_space(10, 20) - 80
    assert np.sqrt(coverage(tmp_path, flat, power_dbm=weak) / np.pi) == pytest.approx(20, rel=0.01)


def test_a_ridge_casts_its_shadow(tmp_path):
    heights = np.zeros((400, 400))
    heights[:, 220:223] = 200
    coverage(tmp_path, heights)
    status = cells(tmp_path / "out" / "coverage_status.tif")[200]
    assert set(status[120:219]) == {0}
    assert set(status[226:380]) == {2}


@pytest.mark.skipif(not shutil.which("gdal_viewshed"), reason="GDAL's tools are not installed")
def test_line_of_sight_is_gdals_on_a_real_terrain(tmp_path):
    from matplotlib.cbook import get_sample_data

    heights = np.pad(
        get_sample_data("jacksboro_fault_dem.npz")["elevation"], ((0, 56), (0, 0)), "reflect"
    )[:, :400]
    coverage(tmp_path, heights, tx_height_m=600, range_km=100)
    options = ["-q", "-ox", "500125", "-oy", "6099875", "-oz", "600", "-tz", "10", "-cc", "0.75"]
    subprocess.run(
        ["gdal_viewshed", *options, tmp_path / "dem.tif", tmp_path / "peer.tif"], check=True
    )
    with rasterio.open(tmp_path / "out" / "coverage_status.tif") as file:
        seen = file.read(1, window=file.window(450_000, 6_050_000, 550_000, 6_150_000)) < 2
    assert 0.2 < seen.mean() < 0.8
    assert np.mean(seen == (cells(tmp_path / "peer.tif") > 0)) >= 0.97


def register(folder, path):
    text = (
        f"[grid]\nregion = {BOX}\nresolution_m = 10000\n[[links]]\npath = '{path}'\nrain_rate = "
        "35\ngas_attenuation = 0.2\n"
    )
    (folder / "w.toml").write_text(text)
    return pd.read_csv(
        radioclim.build(folder / "w.toml", folder / "out").folder / "links.csv", index_col="name"
    )


def test_a_register_gives_each_link_its_results_or_its_reason(tmp_path):
    (tmp_path / "l.csv").write_text(
        "Link;Lat A;Lon A;Lat B;Lon B;Frequency (GHz);Pol;Margin (dB)\n"
        "=1+1;54,5;23;54,59;23;23;V;30\nno end;54,5;23;;;23;V;30\n"
        "typo;54,5;23;54,6;23;2e;V;30\nslanted;54,5;23;54,6;23;23;X;30\n"
    )
    links = register(tmp_path, "l.csv")
    good = links.loc["'=1+1"]
    assert good["length_km"] == pytest.approx(10.02, abs=0.01)
    assert good["rain_db"] == pytest.approx(
        terrestrial.rain_p530(35, 23, 90, good["length_km"]), rel=1e-4
    )
    percent = terrestrial.outage_p530(35, 23, 90, good["length_km"], 30 - good["gas_db"])
    assert good["outage_min_year"] == pytest.approx(percent * 5259.6, rel=1e-3)
    assert (
        links["error"].notna().tolist()
        == links["fade_db"].isna().tolist()
        == [False, True, True, True]
    )


def test_a_register_of_lines(tmp_path):
    lines = [shapely.LineString([(23, 54.5), (23, 54.59)]), shapely.Point(23, 54.5)]
    gpd.GeoDataFrame(
        {"frequency_ghz": [23, 23], "fade_margin_db": 30}, geometry=lines, crs=4326
    ).to_crs(3346).to_file(tmp_path / "l.gpkg")
    links = register(tmp_path, "l.gpkg")
    assert links["length_km"][1] == pytest.approx(10.02, abs=0.01)
    assert links["error"][2] == "it is not one line"
