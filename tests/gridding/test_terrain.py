"""True terrains pass in silence, and each misread one is named.

The true ones are cut from the built-in terrain, or made up to fit their stations.
"""

import numpy as np
import pandas as pd
import pytest
import rasterio
import shapely
from affine import Affine

import radioclim
from geodata import at, write, write_shapes
from radioclim.core.errors import InputError
from radioclim.gridding import make_grid
from radioclim.gridding.rasters import WORLD_TERRAIN, Raster
from radioclim.gridding.terrain import heights_around
from radioclim.gridding.terrain_check import check_terrain
from radioclim.gridding.witnesses import Comparison
from radioclim.workflow.grid import GridSpec

BOHEMIA, ALPS, LITHUANIA = (13, 49, 16, 51), (7, 45, 10, 47), (22, 54, 25, 56)
HOLLAND, NORWAY, LEVANT = (4, 51, 7, 53), (4, 60, 7, 62), (33, 31, 36, 33)
LISBON = (-10, 38, -7, 40)


class Land:
    """The built-in heights of a box of 3° × 2°, and stations on their pixels."""

    def __init__(self, folder, box):
        self.box, self.path = list(box), folder / "dem.tif"
        with rasterio.open(WORLD_TERRAIN) as file:
            window = file.window(*box).round_offsets().round_lengths()
            self.heights = file.read(1, window=window).astype(float)
        self.transform = Affine(1 / 12, 0, box[0], 0, -1 / 12, box[3])

    def stations(self, pixels=None, times=1, plus=0):
        pixels = np.arange(5, 864, 43) if pixels is None else np.array(pixels)
        longitude, latitude = self.transform @ (pixels % 36 + 0.5, pixels // 36 + 0.5)
        heights = self.heights.ravel()[pixels] * times + plus
        return pd.DataFrame({"longitude": longitude, "latitude": latitude, "elevation_m": heights})

    def grid(self, heights, stations=None, **properties):
        transform = self.transform @ Affine.scale(36 / np.shape(heights)[-1])
        write(self.path, heights, transform, **properties)
        spec = GridSpec(region=self.box, resolution_deg=1 / 12, elevation=self.path)
        return make_grid(spec, stations)

    def refusal(self, *arguments, **properties):
        with pytest.raises(InputError) as error:
            self.grid(*arguments, **properties)
        return str(error.value)


@pytest.fixture
def land(tmp_path):
    return lambda box=BOHEMIA: Land(tmp_path, box)


@pytest.fixture(params=["stations", "built-in"])
def witness(request):
    return lambda land: land.stations(plus=3) if request.param == "stations" else None


def finer(heights, factor):
    return np.kron(heights, np.ones((factor, factor)))


def coarser(heights, factor):
    return heights.reshape(24 // factor, factor, -1, factor).mean(axis=(1, 3))


def hillshade(heights):
    south, east = np.gradient(heights, 3000)
    return 255 * (0.707 + (south + east) / 2) / np.sqrt(1 + south**2 + east**2)


@pytest.mark.parametrize("box", [BOHEMIA, ALPS, LITHUANIA, HOLLAND, NORWAY, LEVANT])
def test_true_terrain_passes_whether_coarse_or_partial(land, witness, box):
    own = land(box)
    partial = np.where(np.arange(36) < 20, -9999, own.heights)
    assert own.grid(coarser(own.heights, 6), witness(own)).warnings == []
    assert own.grid(partial, witness(own), nodata=-9999).warnings == []


@pytest.mark.parametrize("part", [slice(-12, None), slice(12)], ids=["summits", "valleys"])
def test_stations_on_summits_or_in_valleys_do_not_tell_against_it(land, part):
    own = land(ALPS)
    stations = own.stations(np.argsort(own.heights, axis=None)[300:][part], plus=20)
    assert own.grid(coarser(own.heights, 6), stations).warnings == []


def test_valley_stations_at_a_third_of_the_terrain_are_no_sign_of_feet(land):
    own = land(ALPS)
    assert own.grid(own.heights, own.stations(times=0.3048)).warnings == []


def test_one_mistyped_height_does_not_tell_against_it(land):
    own = land()
    assert own.grid(own.heights, own.stations([40, 400, 800], times=[1, 10, 1])).warnings == []


def test_a_lowland_fits_into_eight_bits(land, witness):
    own = land(LITHUANIA)
    assert own.grid(own.heights.clip(0, 255), witness(own), dtype="uint8").warnings == []


def test_stations_that_agree_clear_a_terrain_that_the_built_in_one_doubts(land):
    own = land(LITHUANIA)
    own.heights = 900 + 20 * np.arange(36.0) * np.ones((24, 1))
    assert own.grid(own.heights, own.stations(plus=15)).warnings == []
    (warning,) = own.grid(own.heights).warnings
    assert "does not match the built-in terrain's heights" in warning


@pytest.mark.parametrize(
    ("box", "times", "unit"),
    [
        (BOHEMIA, 1 / 0.3048, "feet"),
        (LITHUANIA, 1 / 0.3048, "feet"),
        (LITHUANIA, 10, "decimetres"),
        ((-83, 27, -80, 29), 100, "centimetres"),
        (ALPS, 0.001, "kilometres"),
    ],
)
def test_another_unit_is_named(land, witness, box, times, unit):
    own = land(box)
    assert f"seems to be in {unit}" in own.refusal(own.heights * times, witness(own))


def test_stations_show_feet_on_ground_too_low_for_the_built_in_terrain(land):
    own = land(HOLLAND)
    own.heights = np.random.default_rng(0).uniform(1, 12, own.heights.shape)
    assert "in feet" in own.refusal(own.heights / 0.3048, own.stations())


def test_stated_feet_are_converted_and_a_false_statement_is_named(land):
    own = land()
    grid = own.grid(own.heights / 0.3048, own.stations(), units=["ft"])
    assert grid.survey.elevation_m == pytest.approx(own.heights.ravel())
    assert "unit that it states, m" in own.refusal(own.heights / 0.3048, units=["m"])


def test_heights_beyond_everest_are_no_voids(land):
    own = land()
    assert "only values such as" in own.refusal(own.heights * 1000)
    assert "Check its extent" in own.refusal(np.full((24, 36), np.nan))
    own.heights[0] = 9000 + np.arange(36)
    assert "many different values" in own.refusal(own.heights)


@pytest.mark.parametrize("box", [BOHEMIA, LITHUANIA])
def test_a_picture_is_named(land, witness, box):
    own = land(box)
    shade = hillshade(own.heights)
    assert "hillshade" in own.refusal(shade, witness(own), dtype="uint8")
    assert "colours" in own.refusal([shade] * 3, witness(own), dtype="uint8")


def test_a_palette_is_a_picture(land):
    own = land()
    with rasterio.open(write(own.path, np.eye(9), dtype="uint8"), "r+") as file:
        file.write_colormap(1, {0: (0, 99, 0), 1: (99, 0, 0)})
    with pytest.raises(InputError, match="colours"):
        radioclim.make_grid(LITHUANIA, elevation=own.path)


@pytest.mark.parametrize("columns", [4, 20])
def test_zeros_where_it_was_clipped_are_named(land, witness, columns):
    own = land()
    clipped = finer(np.where(np.arange(36) < columns, 0, own.heights), 3)
    assert "as if it was clipped" in own.refusal(clipped, witness(own))
    assert own.grid(clipped, witness(own), nodata=0).warnings == []


def test_a_fjord_is_no_clipping(land):
    own = land(NORWAY)
    heights = finer(own.heights, 5)
    heights[50:56] = 0
    assert own.grid(heights).warnings == []


def test_a_small_terrain_is_judged_with_leeway(tmp_path):
    """Ten kilometres of the Bohemian Forest, which the built-in terrain has at about 1,000 m."""
    slope = np.linspace(750, 1350, 50) * np.ones((50, 1))

    def grid(heights):
        path = write(tmp_path / "dem.tif", heights, Affine(0.002, 0, 13.45, 0, -0.002, 49.05))
        return radioclim.make_grid([13.45, 48.95, 13.55, 49.05], resolution_m=500, elevation=path)

    assert grid(slope + 250).warnings == []
    assert "does not match" in grid(slope + 900).warnings[0]
    with pytest.raises(InputError, match="in feet"):
        grid(slope / 0.3048)
    with pytest.raises(InputError, match="clipped"):
        grid(np.where(slope < 800, 0, slope))


def test_the_terrain_of_another_place_is_refused_by_stations_and_doubted_without(land):
    own = land()
    assert "CRS" in own.refusal(own.heights[::-1, ::-1], own.stations())
    assert "CRS" in own.grid(land(ALPS).heights[::-1] * 0.7).warnings[0]


def test_a_level_terrain_is_mapped_with_a_warning(land):
    own = land(LITHUANIA)
    stations = own.stations(times=0, plus=100)
    (warning,) = own.grid(np.full((24, 36), 900), stations).warnings
    assert "median is 900 against 100 m there, and it is typically off by 800" in warning
    assert "in feet" in own.refusal(np.full((24, 36), 328), stations)


@pytest.mark.parametrize("code", [-32768, -9999, -999, 9999, 32767])
def test_undeclared_voids_are_left_out_and_named(land, code):
    own = land()
    heights = finer(own.heights, 4)
    heights[10, 10:17] = code
    grid = own.grid(heights, dtype="int16")
    assert grid.survey.elevation_m == pytest.approx(own.heights.ravel(), abs=0.1)
    (warning,) = grid.warnings
    assert f"7 pixels with a value such as {code}" in warning


def test_a_code_for_the_sea_is_no_depth(land):
    own = land(NORWAY)
    assert "such as -999" in own.grid(np.where(own.heights == 0, -999, own.heights)).warnings[0]


@pytest.mark.parametrize(("box", "deepest"), [(LISBON, 300), (LEVANT, 3000), (LISBON, 10_900)])
def test_the_sea_floor_is_read_as_the_surface_and_a_dry_depression_stays(land, box, deepest):
    own = land(box)
    depths = np.random.default_rng(0).uniform(20, deepest, own.heights.shape)
    grid = own.grid(np.where(own.heights == 0, -depths, own.heights))
    assert grid.warnings == []
    assert grid.survey.elevation_m == pytest.approx(own.heights.ravel(), abs=0.1)


def test_a_fjords_floor_is_read_as_its_surface(land):
    own = land((6, 60, 9, 62))
    own.heights[10, 8:11] = -1308, -950, -720
    grid = own.grid(own.heights)
    assert grid.warnings == []
    assert at(grid.terrain, 6.79, 61.125) == pytest.approx([0], abs=0.1)


def test_stations_can_be_brought_after_the_grid_is_made(land):
    own = land()
    grid = own.grid(own.heights[::-1, ::-1])
    with pytest.raises(InputError, match="stations' heights"):
        check_terrain(grid, own.stations())


def test_stations_in_feet_are_named_under_a_true_terrain(land):
    own = land()
    stations = own.stations(times=1 / 0.3048)
    built_in = make_grid(GridSpec(region=own.box, elevation="built-in"), stations)
    for grid in (built_in, own.grid(own.heights, stations)):
        (warning,) = grid.warnings
        assert "stations' heights seem to be in feet" in warning
    assert check_terrain(built_in, own.stations(times=1.8)) == []


def test_the_built_in_terrain_is_no_witness_in_greenland(land):
    own = land((-42, 71, -39, 73))
    assert own.grid(3000 + np.arange(36) * np.ones((24, 1))).warnings == []
    assert "under the ice" in radioclim.make_grid(own.box, resolution_m=20_000).warnings[0]


def test_a_terrain_of_open_sea_passes(land):
    assert land((-30, 30, -27, 32)).grid(np.zeros((24, 36))).warnings == []


def test_a_comparison_counts_by_medians_and_shares():
    pairs = Comparison(np.array([30.0, 70, 100, 5000]), np.array([10.0, 20, 30, 5]), np.full(4, 50))
    assert (pairs.error_m(), pairs.error_m(10), pairs.share_off) == (60, 16.5, 0.5)
    assert pairs.correlation == pytest.approx(-0.2)  # 1 - 6 (1 + 1 + 1 + 9) / (4 × 15)
    assert (pairs.unit(0.1), pairs.unit(0.05)) == ("feet", None)  # Off by 1.1 m in 15.


def test_a_real_terrain_passes_and_the_same_in_feet_does_not(outside, tmp_path):
    path, box = outside / "terrain" / "big_tujunga_30m.tif", [-118.33, 34.24, -117.97, 34.4]
    assert radioclim.make_grid(box, resolution_m=200, elevation=path).warnings == []
    with rasterio.open(path) as file:
        feet = write(tmp_path / "ft.tif", file.read(1) / 0.3048, file.transform, file.crs)
    with pytest.raises(InputError, match="in feet"):
        radioclim.make_grid(box, resolution_m=200, elevation=feet)


def test_eight_bits_near_a_hillshades_grey_pass_if_they_have_the_lands_shape(land):
    own = land((26, 53, 29, 55))  # Round Minsk, the ground is about 180 m high.
    heights = own.heights - np.median(own.heights) + 180
    assert own.grid(heights.clip(0, 255), dtype="uint8").warnings == []
    noise = np.random.default_rng(0).uniform(175, 185, heights.shape)
    assert "hillshade" in own.refusal(noise, dtype="uint8")


def test_eight_bits_that_are_unlike_the_land_pass_only_if_near_it_or_the_stations(land):
    own = land(LITHUANIA)
    noise = np.random.default_rng(0).uniform(-20, 20, own.heights.shape).round()
    assert own.grid(np.median(own.heights) + noise, dtype="uint8").warnings == []
    own.heights = 40 + noise
    assert "hillshade" in own.refusal(own.heights, dtype="uint8")
    assert own.grid(own.heights, own.stations(), dtype="uint8").warnings == []


@pytest.mark.parametrize(("sunk", "is_clipped"), [(3, False), (4, True)])
def test_scattered_zeros_are_named_once_a_fifth_of_the_stations_stand_on_them(
    land, sunk, is_clipped
):
    own = land()
    stations, heights = own.stations(), own.heights.copy()
    heights.ravel()[np.arange(5, 864, 43)[:sunk]] = 0
    if is_clipped:
        assert "clipped" in own.refusal(heights, stations)
    else:
        assert own.grid(heights, stations).warnings == []


def test_a_drawn_terrain_may_have_zeros_where_its_stations_are_as_low(land):
    own = land(LITHUANIA)
    own.heights = np.where(np.arange(36) < 20, 0, 5 + np.arange(36)) * np.ones((24, 1))
    assert own.grid(own.heights, own.stations(plus=19)).warnings == []


def test_an_offset_from_the_stations_passes_then_is_warned_of_and_then_refused(land):
    """The built-in terrain is off by 10 m at these, so the steps are at 2 × 10 + 20 and + 50."""
    own = land()
    stations = own.stations(plus=-10)
    assert own.grid(own.heights + 25, stations).warnings == []
    assert "does not match" in own.grid(own.heights + 35, stations).warnings[0]
    assert "does not match" in own.refusal(own.heights + 65, stations)
    assert own.grid(own.heights + 65, stations[:9]).warnings == []  # Too few to tell.
    assert own.grid(coarser(own.heights, 2) + 65, stations).warnings == []  # Or too coarse.


def test_heights_are_taken_on_a_square_on_the_ground(tmp_path):
    values = np.arange(9) + 100 * np.arange(9)[:, None]
    terrain = Raster(write(tmp_path / "a.tif", values, Affine(0.1, 0, 21.55, 0, -0.1, 60.45)))
    # At 60° north, 11.1 km are one pixel to the north and two to the east.
    found = heights_around(terrain, np.array([22.0]), np.array([60.0]), 11_100)
    assert found[:, 0] == pytest.approx([502, 504, 506, 402, 404, 406, 302, 304, 306])


def test_zeros_beyond_the_region_do_no_harm(land):
    own = land()
    write(own.path, np.where(np.arange(36) < 8, 0, own.heights), own.transform)
    corner = shapely.Polygon(
        [(14, 49), (16, 49), (16, 51), (14, 51), (14, 50.02), (13, 50), (14, 50)]
    )
    region = write_shapes(own.path.with_suffix(".gpkg"), [corner])
    assert radioclim.make_grid(region, resolution_deg=1 / 12, elevation=own.path).warnings == []
