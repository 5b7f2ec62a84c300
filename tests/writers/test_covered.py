"""The area and the people covered, against circles in free space and people placed by hand."""

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely
from affine import Affine
from pytest import approx

import radioclim
from landscapes import Landscape
from radio import free_space, raster, warns
from radioclim.writers import covered
from support import cells, cli, manifest, write_raster

#: On the central meridian of EPSG:3346, whose scale there is 0.9998.
X, Y = 500_000, 6_000_000


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    """Two masts on level ground, 10 km apart. At −60 dBm they reach 4 and 2 km, and at −54 half."""
    folder = tmp_path_factory.mktemp("covered")
    corner = Affine(200, 0, X - 12_000, 0, -200, Y + 6000)
    write_raster(folder / "terrain.tif", np.full((60, 120), 100), corner, "EPSG:3346")
    write_raster(folder / "people.tif", np.full((60, 120), 2), corner, "EPSG:3346")
    halves = shapely.box([X - 10_000, X - 5000], Y - 5000, [X - 5000, X + 10_000], Y + 5000)
    gpd.GeoDataFrame({"name": ["Left", "Right"]}, geometry=halves, crs=3346).to_file(
        folder / "z.gpkg"
    )
    masts = {"name": ["West", "East"], "power_dbm": free_space(2, np.array([4, 2])) - 60}
    places = shapely.points([X - 5000, X + 5000], Y)
    gpd.GeoDataFrame(masts, geometry=places, crs=3346).to_file(folder / "tx.gpkg")
    (folder / "w.toml").write_text(
        "[grid]\nregion = 'z.gpkg'\ncrs = 3346\nresolution_m = 100\nelevation = 'terrain.tif'\n"
        "[zones]\npath = 'z.gpkg'\n"
        "[[map]]\nquantity = 'coverage'\npropagation = 'diffraction'\ntransmitters = 'tx.gpkg'\n"
        "frequency_ghz = 2\nk_factor = 1\ntx_height_m = 50\nrx_height_m = 50\nrange_km = 4.5\n"
        "threshold_dbm = [-60, -53.9794]\npopulation = 'people.tif'\n"
    )
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(covered, "_SIDE", 48)
        said = cli("build", folder / "w.toml", "--out", folder / "out", "--write", "tif,gpkg")
    assert "warning" not in said.stderr
    return folder / "out"


def test_area_and_people_by_threshold_and_server(built):
    table = pd.read_csv(built / "coverage_covered.csv")
    assert table["server"].tolist() == ["All", "West", "East"] * 2
    assert table["threshold_dbm"].tolist() == [-60] * 3 + [-53.9794] * 3
    areas = np.pi * np.array([20, 16, 4, 5, 4, 1])
    assert table["area_km2"].to_numpy() == approx(areas, rel=0.01)
    assert table["people"].to_numpy() == approx(50 * table["area_km2"], rel=0.002, abs=1)
    assert table["area_pct"].to_numpy() == approx(areas / 2, rel=0.01)
    assert table["people_pct"].to_numpy() == approx(areas / 2, rel=0.01)
    short = pd.read_csv(built / "coverage_area.csv")
    assert short.to_numpy().tolist() == table[["server", "area_km2", "people"]][1:3].values.tolist()
    assert manifest(built)["maps"]["coverage"]["details"]["covered_km2"] == table["area_km2"][0]


def test_the_same_by_zone(built):
    table = pd.read_csv(built / "coverage_zones.csv").query("threshold_dbm == -60")
    areas = table.set_index(["zone", "server"])["area_km2"] / np.pi
    left, right = {"All": 8, "West": 8}, {"All": 12, "West": 8, "East": 4}
    assert areas["Left"].to_dict() == approx(left, rel=0.01)
    assert areas["Right"].to_dict() == approx(right, rel=0.01)
    assert table["people_pct"].iloc[0] == approx(100 * 8 * np.pi / 50, rel=0.01)


def test_the_polygons_are_whole_across_blocks(built):
    servers, levels = (
        gpd.read_file(built / "coverage.gpkg", layer=n) for n in ("covered", "thresholds")
    )
    assert servers.count_geometries().tolist() == [1, 1]
    assert levels.count_geometries().tolist() == [2, 2]
    assert servers.is_valid.all()
    assert servers.area.sum() == (cells(built / "coverage.tif") >= 0).sum() * 100**2
    assert levels.area.to_numpy() / 1e6 == approx(levels["area_km2"].to_numpy(), rel=1e-3)


@pytest.fixture(scope="module")
def land(tmp_path_factory):
    return Landscape(tmp_path_factory.mktemp("land"), 200, resolution_m=700)


def people(land, population):
    layer = land.coverage(
        "sight", delta_n=None, profile_step_m=None, frequency_ghz=2, population=population
    )
    return layer, float(layer.parts["people"].sum())


@pytest.mark.parametrize("step", [0.0005, 0.02])
def test_no_one_is_lost_or_added_between_grids(land, tmp_path, step):
    def counts(x, y):
        return np.where((abs(x - 24.1) < 0.04) & (abs(y - 54.06) < 0.02), 3, -99999)

    path = raster(tmp_path / "people.tif", counts, (24, 54, 24.2, 54.1), step)
    assert people(land, path)[1] == approx(3 * 0.08 * 0.04 / step**2, rel=1e-5)


def test_people_as_points(land, tmp_path):
    path = tmp_path / "towns.csv"
    path.write_text(
        'lat,lon,Population\n54.05,24.1,"12,500"\n54.06,24.1,40\n54.05,24.11,?\n50,20,7\n'
    )
    layer, total = people(land, path)
    assert total == 12_540
    assert warns(layer, "left out 1 place. The first is row 3")
    path.write_text("lat,lon,EWZ\n54.05,24.1,30\n")
    assert people(land, {"path": path, "count": "EWZ"})[1] == 30
    with pytest.raises(radioclim.InputError, match='count = "EWZ"'):
        people(land, path)
    with pytest.raises(radioclim.InputError, match="people in each pixel"):
        people(land, raster(tmp_path / "density.tif", 5, units="persons/km2"))


def test_the_example_shows_shadows_without_a_warning(workflows, tmp_path):
    said = cli("build", workflows / "hills.toml", "--out", tmp_path, "--write", "tif")
    assert "warning" not in said.stderr
    assert 0.3 < (cells(tmp_path / "coverage_status.tif") == 1).mean() < 0.6
