import numpy as np
import pytest
import rasterio
import shapely
from affine import Affine

import radioclim
from made_up_tiles import cog, dem_files, dem_path, dem_tile, hills
from radioclim.downloads import DownloadError, copernicus, worldcover
from radioclim.gridding.projections import DEGREES
from radioclim.gridding.rasters import Raster
from support import cli, manifest

#: Two wide tiles south of 50° N, and two narrow ones north of it.
ROUND_50N = [(14, 49), (15, 49), (14, 50), (15, 50)]
AREA = shapely.box(14.6, 49.6, 15.4, 50.4)


def heights(path, longitude, latitude):
    x, y = (np.ravel(a).astype(float) for a in np.broadcast_arrays(longitude, latitude))
    return Raster(path).sample(x, y, DEGREES), hills(x, y)


@pytest.mark.parametrize(("pixel_m", "within_m"), [(90, 0.05), (200, 0.3), (400, 0.8)])
def test_terrain_has_no_seam_where_the_tiles_change_width(mirror, pixel_m, within_m):
    """A shift by half of a 90 m pixel would be 2 m on these slopes."""
    mirror.files |= dem_files(ROUND_50N)
    longitude, latitude = np.linspace(14.9, 15.1, 201), np.linspace(49.98, 50.02, 81)[:, None]
    found, true = heights(copernicus.terrain(AREA, pixel_m), longitude, latitude)
    assert np.abs(found - true).max() < within_m


def test_a_coarse_grid_downloads_only_overviews_and_only_once(mirror):
    mirror.files |= dem_files(ROUND_50N)
    radioclim.make_grid(list(AREA.bounds), resolution_m=1000, elevation="copernicus")
    assert 0 < mirror.sent < sum(map(len, mirror.files.values())) / 8
    mirror.requests.clear()
    grid = radioclim.make_grid(list(AREA.bounds), resolution_m=5000, elevation="copernicus")
    assert not mirror.requests
    cells = grid.survey
    assert np.abs(cells.elevation_m - hills(cells.longitude, cells.latitude)).max() < 30


def test_a_server_without_ranges_and_a_file_without_overviews_serve_too(mirror):
    mirror.files |= dem_files([(14, 49)])
    with rasterio.MemoryFile(dem_tile(14, 49)) as memory, memory.open() as file:
        mirror.files[dem_path(14, 49)] = cog(file.read(1), file.transform, 0, "", "GTiff")
    for mirror.has_ranges, pixel_m in ((True, 400), (False, 200)):
        path = copernicus.terrain(shapely.box(14.2, 49.2, 14.8, 49.8), pixel_m)
        np.testing.assert_allclose(*heights(path, np.linspace(14.2, 14.8), 49.5), atol=1)


def test_a_tile_that_is_not_listed_is_sea(mirror):
    mirror.files |= dem_files(ROUND_50N[:3])
    found, true = heights(copernicus.terrain(AREA, 400), [14.8, 15.2], 50.2)
    np.testing.assert_allclose(found, [true[0], 0], atol=1)


@pytest.mark.parametrize("fault", [404, 503, "page", "cut", "cut with no length", "elsewhere"])
def test_a_listed_tile_that_fails_is_never_sea(mirror, fault):
    mirror.files |= dem_files(ROUND_50N)
    if fault == "elsewhere":
        mirror.files[dem_path(15, 50)] = dem_tile(14, 50)
    else:
        mirror.faults["N50_00_E015"] = fault
    with pytest.raises(DownloadError, match=r"N50_00_E015_00_DEM\.tif cannot be downloaded"):
        copernicus.terrain(AREA, 400)
    mirror.faults.clear()
    mirror.files |= dem_files(ROUND_50N)
    np.testing.assert_allclose(*heights(copernicus.terrain(AREA, 400), 15.2, 50.2), atol=1)


def test_terrain_runs_across_the_antimeridian(mirror):
    mirror.files |= dem_files([(179, -17), (-180, -17)])
    path = copernicus.terrain(shapely.box(179.5, -16.8, 180.5, -16.2), 400)
    np.testing.assert_allclose(*heights(path, [179.9, 179.999, -179.999, -179.9], -16.5), atol=1)


def test_both_notices_travel_with_the_maps(mirror, tmp_path):
    mirror.files |= dem_files(ROUND_50N[:1])
    keys = (
        "method=itu_map",
        "elevation=copernicus",
        "resolution_m=5000",
        "--write",
        "tif,report,svg",
    )
    cli("map", "rain_rate", *keys, "--region", "14.2,49.2,14.8,49.8", "--out", tmp_path / "out")
    with rasterio.open(tmp_path / "out" / "rain_rate.tif") as file:
        tags = " ".join(file.tags().values())
    found, report = manifest(tmp_path / "out"), (tmp_path / "out/report.html").read_text("utf-8")
    for notice in copernicus.NOTICES:
        assert notice in tags
        assert notice in report
        assert notice in found["credits"]
    assert "reserved." in (tmp_path / "out/rain_rate.svg").read_text("utf-8")
    assert f"https://{dem_path(14, 49)}" in [entry["url"] for entry in found["downloads"]]


COVER = "esa-worldcover.s3.eu-central-1.amazonaws.com/v200/2021/map/ESA_WorldCover_10m_2021_v200_"


def test_land_cover_is_water_where_the_sea_has_no_tile(mirror):
    classes = np.full((1125, 1125), 10, "uint8")
    classes[:, 1050:] = 50  # From 0.2° W on.
    transform = Affine(3 / 1125, 0, -3, 0, -3 / 1125, 3)
    mirror.files[f"{COVER}N00W003_Map.tif"] = cog(classes, transform, 1, "mode")
    box, x = (-0.5, 1, 0.5, 1.3), np.array([-0.21, -0.19, 0.2])
    found = Raster(worldcover.land_cover(box, 300)).nearest(x, np.full(3, 1.1), DEGREES)
    assert found.tolist() == [10, 50, worldcover.WATER]
    with pytest.raises(DownloadError, match=r"N00E000_Map\.tif, which is no open sea"):
        worldcover.land_cover(box, 300, has_land=lambda box: True)


def test_a_window_of_a_real_land_cover_tile_costs_a_small_part_of_it(mirror, outside):
    real = outside / "services" / f"{COVER}N00E006_Map.tif"
    mirror.files[f"{COVER}N00E006_Map.tif"] = real.read_bytes()
    with rasterio.open(worldcover.land_cover((6.6, 0.2, 6.8, 0.4), 40)) as file:
        found = file.read(1)
    with rasterio.open(real, overview_level=1) as file:
        whole = file.read(1, window=((7800, 8400), (1800, 2400)))
    assert len(np.unique(found)) > 4
    np.testing.assert_array_equal(found, np.where(whole, whole, worldcover.WATER))
    assert mirror.sent < real.stat().st_size / 10
