"""Rasters of made-up values, whose samples follow from arithmetic."""

import numpy as np
import pytest
import rasterio
import xarray as xr
from affine import Affine
from pyproj import CRS, Transformer
from rasterio.windows import Window

from geodata import DEGREES, at, write
from radioclim.core.errors import InputError
from radioclim.gridding import pixels, rasters
from radioclim.gridding.rasters import Raster

#: Pixel (row, column) holds 100 row + column, at 22.05° + column / 10 and 54.95° - row / 10.
RAMP = 100 * np.arange(6)[:, None] + np.arange(9)


@pytest.mark.parametrize(
    ("stated", "value", "wanted", "expected"),
    [
        ({"units": ["in/h"]}, 2, "mm/h", 50.8),
        ({"units": ["kg m-2 s-1"]}, 0.01, "mm/h", 36),
        ({"tags": {"UNITS": "ft"}}, 1000, "m", 304.8),
        ({"units": ["m"]}, 3200, "km", 3.2),
        ({"units": ["K"], "scales": [0.5], "offsets": [200]}, 160, "°C", 6.85),
        ({"scales": [0.1], "offsets": [-5]}, 120, "m", 7),
        ({"crs": "EPSG:4269+6360"}, 1000, "m", 304.8),
        ({"units": ["unknown"]}, 7, "mm/h", 7),
        ({"units": ["furlongs"]}, 7, None, 7),
    ],
)
def test_values_come_in_the_unit_that_is_needed(tmp_path, stated, value, wanted, expected):
    raster = Raster(write(tmp_path / "a.tif", np.full((4, 4), value), **stated), wanted)
    assert at(raster, 22.2, 54.8) == pytest.approx([expected], rel=1e-5)


@pytest.mark.parametrize("unit", ["dB/km", "furlongs"])
def test_a_unit_that_cannot_be_converted_is_refused(tmp_path, unit):
    with pytest.raises(InputError, match=f"a.tif is in {unit}, and mm/h is needed"):
        Raster(write(tmp_path / "a.tif", np.ones((4, 4)), units=[unit]), "mm/h")


@pytest.mark.parametrize("cell_m", [0, 23_000])
def test_voids_are_left_out_before_averaging_and_counted(tmp_path, grid, cell_m):
    values = np.full((8, 40), 2.0)
    values[2, 2], values[3, 5], values[5, 5], values[0, 39] = -9999, 9999, 9999, 9999
    raster = Raster(write(tmp_path / "a.tif", values, units=["in/h"]), "mm/h", (0, 500))
    assert at(raster, [22.3, 22.5], 54.7, cell_m) == pytest.approx([50.8, 50.8])
    assert raster.voids_in(grid) == (3, 9999, 2)  # The fourth lies east of the grid.
    assert Raster(tmp_path / "a.tif", limits=(-9999, 9999)).voids_in(grid) is None


def test_values_between_centres_are_bilinear_and_hold_to_the_edge(tmp_path):
    raster = Raster(write(tmp_path / "a.tif", RAMP))
    longitude, latitude = [22.05, 22.28, 22.01, 22.89], [54.95, 54.68, 54.99, 54.41]
    assert at(raster, longitude, latitude) == pytest.approx([0, 272.3, 0, 508])
    assert at(raster, 22.62, 54.53) == pytest.approx([425.7])
    outside = at(raster, [21.99, 22.91, 22.5, 22.5, np.nan], [54.7, 54.7, 55.01, 54.39, 54.7])
    assert np.isnan(outside).all()


def test_the_outer_edges_belong_to_the_raster(tmp_path):
    raster = Raster(write(tmp_path / "a.tif", RAMP, Affine(1, 0, 20, 0, -1, 60)))
    assert at(raster, [20, 29], [60, 54]).tolist() == [0, 508]


def test_a_declared_void_is_left_out_of_its_neighbours(tmp_path):
    raster = Raster(write(tmp_path / "a.tif", [[10, -1], [30, 50]], nodata=-1))
    # In the middle, three pixels count equally. Near the void, under a quarter is known.
    assert at(raster, [22.1, 22.14], [54.9, 54.94]) == pytest.approx([30, np.nan], nan_ok=True)


@pytest.mark.parametrize("limits", [None, (0, 1000)])
@pytest.mark.parametrize("side", [2, 1024])
def test_fine_pixels_are_averaged_to_the_cell(tmp_path, monkeypatch, limits, side):
    monkeypatch.setattr(pixels, "PIXELS_A_SIDE", side)
    values = np.random.default_rng(0).uniform(0, 1000, (12, 21))
    raster = Raster(write(tmp_path / "a.tif", values), limits=limits)
    means = values.reshape(4, 3, 7, 3).mean(axis=(1, 3))
    longitude, latitude = np.meshgrid(22.15 + 0.3 * np.arange(7), 54.85 - 0.3 * np.arange(4))
    assert at(raster, longitude.ravel(), latitude.ravel(), 34_000) == pytest.approx(means.ravel())
    assert at(raster, [23.35, 23.95], [54.25, 53.95], 34_000) == pytest.approx(
        means[[2, 3], [4, 6]]
    )
    assert at(raster, 22.15, 54.85, 22_000) == pytest.approx([values[1, 1]])


def test_voids_in_overviews_do_not_reach_the_mean(tmp_path):
    values = np.full((64, 64), 500.0)
    values[9, 9] = -32768
    with rasterio.open(write(tmp_path / "a.tif", values), "r+") as file:
        file.build_overviews([16], rasterio.enums.Resampling.average)
    assert at(Raster(tmp_path / "a.tif", "m", (0, 9000)), 22.8, 54.2, 178_000) == [500]


def test_longitudes_are_wrapped_to_those_of_the_raster(tmp_path):
    east = Raster(write(tmp_path / "a.tif", [np.arange(36)] * 2, Affine(10, 0, 0, 0, -10, 10)))
    assert at(east, [-85, 15, 375], 5) == pytest.approx([27, 1, 1])
    west = Raster(write(tmp_path / "b.tif", [np.arange(36)] * 2, Affine(10, 0, -170, 0, -10, 10)))
    assert at(west, [275, -175], 5) == pytest.approx([8, 35])


def test_a_projected_raster_in_feet_is_placed_and_sized(tmp_path):
    x, y = Transformer.from_crs(4326, 2263, always_xy=True).transform(-74, 40.7)
    transform = Affine(1000, 0, x - 2500, 0, -1000, y + 1500)
    raster = Raster(write(tmp_path / "a.tif", RAMP, transform, 2263))
    assert at(raster, -74, 40.7) == pytest.approx([102])
    assert raster.pixel_m == pytest.approx(304.8006)


def test_the_nearest_pixel_is_not_interpolated(tmp_path):
    raster = Raster(write(tmp_path / "a.tif", RAMP))
    assert raster.nearest(np.array([22.28, 21]), np.array([54.68, 54.7]), DEGREES) == pytest.approx(
        [302, np.nan], nan_ok=True
    )


def test_voids_are_counted_only_within_the_bounds(tmp_path):
    values = np.full((8, 8), 9990.0)
    raster = Raster(write(tmp_path / "a.tif", values, scales=[2], offsets=[5]), limits=(0, 100))
    assert raster.voids_within((22.21, 54.51, 22.49, 54.89), DEGREES) == (3 * 4, 9990, 1)
    assert raster.voids_within((20, 54.51, 22.19, 60), DEGREES).pixels == 2 * 5
    assert raster.voids_within((22.51, 50, 30, 54.49), DEGREES).pixels == 3 * 3
    assert raster.voids_within((10, 54, 11, 55), DEGREES) is None
    assert raster.voids_within((22, 50, 23, 51), DEGREES) is None


def test_voids_among_very_many_pixels_are_estimated(tmp_path, monkeypatch):
    monkeypatch.setattr(rasters, "MANY_PIXELS", 12)
    values = np.where(np.arange(12) < 6, -9999, 1) * np.ones((9, 1))
    raster = Raster(write(tmp_path / "a.tif", values), limits=(0, 100))
    assert raster.voids_within((22, 54, 24, 55), DEGREES).pixels == 54


def netcdf(path, latitudes=(54.85, 54.95), **variables):
    coords = {
        "lat": ("lat", list(latitudes), {"units": "degrees_north"}),
        "lon": ("lon", [22.05, 22.15], {"units": "degrees_east"}),
    }
    values = 100.0 * np.arange(1, 2 * len(latitudes) + 1).reshape(-1, 2)
    data = {
        name: (("lat", "lon"), values * (n + 1), attrs)
        for n, (name, attrs) in enumerate(variables.items())
    }
    xr.Dataset(data, coords).to_netcdf(path)
    return path


@pytest.mark.parametrize(
    ("variables", "expected"),
    [
        ({"z": {"units": "ft"}}, 300 * 0.3048),
        ({"count": {"units": "1"}, "v": {"units": "m"}}, 600),
        ({"error": {"units": "m"}, "elevation": {"units": "m"}}, 600),
        ({"a": {"units": "m"}, "b": {"units": "m", "standard_name": "surface_altitude"}}, 600),
    ],
)
def test_cf_netcdf_needs_no_crs_and_its_heights_are_found(tmp_path, variables, expected):
    raster = Raster(netcdf(tmp_path / "a.nc", **variables), "m")
    assert raster.crs == CRS(4326)
    assert at(raster, 22.05, 54.95) == pytest.approx([expected])


def test_what_is_no_placed_raster_is_refused(tmp_path):
    (tmp_path / "text.tif").write_text("no raster")
    (tmp_path / "text.zip").write_text("no zip")
    (tmp_path / "empty").mkdir()
    for path, cause in {
        netcdf(tmp_path / "two.nc", a={"units": "m"}, b={"units": "m"}): r"variables \(a, b\)",
        netcdf(tmp_path / "uneven.nc", (50, 51, 55, 70), z={}): "evenly spaced",
        write(tmp_path / "a.tif", RAMP, crs=None): "does not say its CRS",
        tmp_path / "text.tif": "cannot be read as a raster",
        tmp_path / "text.zip": "cannot be read as a zip",
        tmp_path / "empty": "holds no raster",
        tmp_path / "*.hgt": "there is no file",
    }.items():
        with pytest.raises(InputError, match=cause):
            Raster(path, "m")


def test_many_pixels_are_averaged_in_pieces_of_about_a_million():
    pieces = []

    def read(window):
        pieces.append((window.height, window.width))
        return np.ones(pieces[-1], np.float32)

    assert (pixels.averaged(read, Window(0, 0, 128, 8), 64) == 1).all()
    assert pieces == [(256, 4096)] * 4


@pytest.mark.parametrize(("dtype", "is_picture"), [("uint8", True), ("float32", False)])
def test_three_bands_of_eight_bits_are_a_picture_though_unlabelled(tmp_path, dtype, is_picture):
    labels = [rasterio.enums.ColorInterp.gray, *[rasterio.enums.ColorInterp.undefined] * 2]
    path = write(tmp_path / "a.tif", np.ones((3, 4, 4)), dtype=dtype, colorinterp=labels)
    assert Raster(path).bands[0].is_picture == is_picture
