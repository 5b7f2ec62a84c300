"""Tiles give what the one raster that they were cut from gives."""

import pickle
import zipfile

import numpy as np
import pytest
import rasterio
from affine import Affine
from pyproj import Transformer

import radioclim
from geodata import TENTHS, at, write
from radioclim.core.errors import InputError
from radioclim.gridding.rasters import Raster
from radioclim.gridding.tiles import map_cells

WHOLE = np.random.default_rng(0).uniform(80, 160, (12, 30))
LONGITUDE, LATITUDE = np.random.default_rng(1).uniform([22, 53.8], [25, 55], (300, 2)).T


@pytest.fixture
def tiles(tmp_path):
    """Of differing sizes, two of them overlapping, one in a subfolder and one in feet."""
    folder = tmp_path / "tiles [1]"
    (folder / "more").mkdir(parents=True)
    write(folder / "d.tif", WHOLE[:5, :11])
    write(folder / "c.tif", WHOLE[:5, 10:], TENTHS @ Affine.translation(10, 0))
    write(folder / "more" / "b.TIF", WHOLE[5:, :17], TENTHS @ Affine.translation(0, 5))
    write(
        folder / "a.tif", WHOLE[5:, 17:] / 0.3048, TENTHS @ Affine.translation(17, 5), units=["ft"]
    )
    (folder / "a.tif.aux.xml").write_text("<PAMDataset/>")
    (folder / "._a.tif").write_text("A Mac's note on a.tif")
    with zipfile.ZipFile(tmp_path / "tiles.zip", "w") as archive:
        for file in folder.rglob("*.*"):
            archive.write(file, file.relative_to(tmp_path))
    return folder


@pytest.mark.parametrize("name", ["tiles [1]", "tiles.zip", "tiles [1]/*", "*.zip"])
@pytest.mark.parametrize("cell_m", [0, 34_000])
def test_tiles_have_no_seams(tmp_path, tiles, name, cell_m):
    whole = Raster(write(tmp_path / "whole.tif", WHOLE))
    mosaic = pickle.loads(pickle.dumps(Raster(tmp_path / name, "m")))
    assert mosaic.shape == (12, 30)
    expected = at(whole, LONGITUDE, LATITUDE, cell_m)
    assert at(mosaic, LONGITUDE, LATITUDE, cell_m) == pytest.approx(expected, rel=1e-6)
    assert at(mosaic, 24.5, 54.1, cell_m) == pytest.approx(at(whole, 24.5, 54.1, cell_m))


def test_tiles_are_the_terrain_of_a_grid_in_threads(tmp_path, tiles):
    heights = []
    for path in (tiles, write(tmp_path / "whole.tif", WHOLE)):
        grid = radioclim.make_grid([22, 54, 25, 55], resolution_deg=0.01, elevation=path)
        inputs = {"elevation_m": grid.terrain}
        found = map_cells(grid, lambda at, _: {"h": at.elevation_m[:, None]}, {"h": None}, inputs)
        heights.append(found["h"].compute(scheduler="threads").to_numpy())
    np.testing.assert_allclose(*heights, rtol=1e-6)


def plane(longitude, latitude):
    return 100 * (longitude - 22) + 40 * (latitude - 54)


def write_plane(path, transform, shape, crs=4326):
    x, y = transform @ np.meshgrid(np.arange(shape[1]) + 0.5, np.arange(shape[0]) + 0.5)
    degrees = Transformer.from_crs(crs, 4326, always_xy=True).transform(x, y)
    write(path, plane(*degrees), transform, crs)


@pytest.mark.parametrize("cell_m", [0, 3400, 9000])
def test_tiles_of_other_resolutions_and_crs_join_up(tmp_path, cell_m):
    write_plane(tmp_path / "a.tif", Affine(0.02, 0, 22, 0, -0.025, 55), (40, 50))
    write_plane(tmp_path / "b.tif", Affine(0.01, 0, 23, 0, -0.01, 55), (100, 100))
    write_plane(tmp_path / "c.tif", Affine(1500, 0, 295_000, 0, -1500, 6_110_000), (90, 60), 32635)
    longitude = np.linspace(22.2, 24.8, 400)
    errors = at(Raster(tmp_path), longitude, 54.5, cell_m) - plane(longitude, 54.5)
    # A tile's last half pixel holds its value, and the plane rises by 1 across that.
    assert np.abs(errors).max() < 0.6
    assert np.median(np.abs(errors)) < 0.01


def test_the_finer_tile_counts_and_the_coarser_fills_its_voids(tmp_path):
    write(tmp_path / "a.tif", np.full((4, 4), 1), Affine(0.2, 0, 21.8, 0, -0.2, 55.2))
    write(tmp_path / "b.tif", [[2, 9999], [2, 2]])
    mosaic = Raster(tmp_path, limits=(0, 100))
    assert mosaic.shape == (8, 8)
    assert at(mosaic, [22.05, 22.15, 22.45], 54.95).tolist() == [2, 1, 1]


def test_a_missing_tile_has_no_values(tmp_path):
    write(tmp_path / "a.tif", np.ones((2, 2)))
    write(tmp_path / "b.tif", np.full((2, 2), 2), TENTHS @ Affine.translation(6, 0))
    found = at(Raster(tmp_path), [22.1, 22.4, 22.7], 54.9)
    assert found == pytest.approx([1, np.nan, 2], nan_ok=True)


def test_a_tile_and_its_mask_are_no_mosaic(tmp_path):
    write(tmp_path / "n54_dem.tif", WHOLE)
    write(tmp_path / "n54_num.tif", np.ones_like(WHOLE))
    with pytest.raises(InputError, match=r"n54_num\.tif cover the same ground"):
        Raster(tmp_path)


def test_unlike_tiles_are_averaged_to_the_cell_and_not_picked_from(tmp_path):
    stripes = np.tile([0, 0, 0, 400], (64, 16))
    write(tmp_path / "a.tif", stripes, Affine(0.01, 0, 22, 0, -0.01, 55))
    write(tmp_path / "b.tif", np.ones((4, 4)), Affine(0.16, 0, 22.64, 0, -0.16, 55))
    assert at(Raster(tmp_path), 22.24, 54.76, 18_000) == pytest.approx([100])


@pytest.mark.parametrize(("many_pixels", "expected"), [(512, 100), (511, 0)])
def test_only_a_large_mosaic_is_read_from_overviews(tmp_path, monkeypatch, many_pixels, expected):
    """The overviews here are picked from the zeros, and so can be told from a mean."""
    monkeypatch.setattr("radioclim.gridding.mosaic.MANY_PIXELS", many_pixels)
    for left in (0, 16):
        place = TENTHS @ Affine.translation(left, 0)
        path = write(tmp_path / f"{left}.tif", np.tile([0, 0, 0, 400], (16, 4)), place)
        with rasterio.open(path, "r+") as file:
            file.build_overviews([4])
    assert at(Raster(tmp_path, limits=(0, 500)), 22.8, 54.2, 178_000) == [expected]
