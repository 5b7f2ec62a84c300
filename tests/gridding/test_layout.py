"""Where a grid's cells lie. Expected figures are arithmetic on the box, or PROJ's own."""

import numpy as np
import pandas as pd
import pytest
import shapely
from affine import Affine
from pyproj import Transformer

from geodata import write, write_shapes
from radioclim import make_grid
from radioclim.core.errors import InputError
from radioclim.core.points import Points
from radioclim.gridding import layout
from radioclim.workflow.grid import GridSpec

FIJI = [177, -19, -178, -16]


def places(longitude, latitude, heights=np.nan):
    return Points(*np.array(np.broadcast_arrays(longitude, latitude, heights), float))


def test_edges_are_multiples_of_the_cell_and_centres_lie_between():
    grid = make_grid([22.3, 54.1, 24.1, 55.2], resolution_deg=0.5)
    assert (grid.shape, grid.bounds, grid.cell_m) == ((3, 5), (22, 54, 24.5, 55.5), 55_500)
    assert grid.x.tolist() == [22.25, 22.75, 23.25, 23.75, 24.25]
    assert grid.y.tolist() == [55.25, 54.75, 54.25]
    assert len(grid.survey) == 3 * 2
    assert grid.describe() == {
        "region": "the box 22.3, 54.1, 24.1, 55.2",
        "crs": "EPSG:4326",
        "crs_name": "WGS 84",
        "shape": [3, 5],
        "transform": [0.5, 0, 22, 0, -0.5, 55.5],
        "resolution": 0.5,
        "resolution_units": "°",
        "terrain": "built-in",
    }


@pytest.mark.parametrize(
    ("box", "crs"),
    [
        ([22, 54, 25, 55], "EPSG:32634"),
        ([-72, -35, -63, -30], "EPSG:32719"),
        ([10, 0, 11, 1], "EPSG:32632"),
        (FIJI, "EPSG:32760"),
        ([10, 49, 20, 51], "+proj=laea +lat_0=50 +lon_0=15"),
        ([7, 81, 15, 83], "+proj=laea +lat_0=82 +lon_0=11"),
        ([-170, -60, 170, 60], "EPSG:4326"),
    ],
)
def test_the_default_crs_fits_the_region(box, crs):
    assert make_grid(box, resolution_m=50_000).describe()["crs"].startswith(crs)


@pytest.mark.parametrize(
    ("box", "keys", "size"),
    [
        ([22, 54, 25, 55], {}, 1000),
        ([22, 54, 22.5, 54.3], {}, 200),  # 33 km square: 4,400 cells of 500 m are too few.
        ([22, 54, 22.001, 54.001], {}, 10),
        ([0, 0, 20, 20], {"crs": 4326}, 0.02),  # Four million cells of 0.01° are too many.
        ([-74.5, 40.5, -73, 41.5], {"crs": 2263}, 3280.833),
        ([-74.5, 40.5, -73, 41.5], {"crs": 2263, "resolution_m": 3048}, 9999.98),
    ],
)
def test_the_cells_size_is_in_the_unit_of_the_crs(box, keys, size):
    assert make_grid(box, **keys).transform.a == pytest.approx(size)


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"resolution_deg": 0.5, "max_cells": 11}, "6 × 2 cells is too large"),
        ({"crs": "EPSG:1"}, "is unknown"),
        ({"crs": 4978}, "not a map's CRS"),
        ({"crs": 3346, "resolution_deg": 0.1}, "sized by `resolution_m`"),
        ({"crs": 4326, "resolution_m": 1000}, "sized by `resolution_deg`"),
        ({"crs": "+proj=ortho +lon_0=-150"}, "cannot show"),
        ({"resolution_deg": 10}, "no cell's centre"),
        ({"layer": "roads"}, "`layer` picks a layer"),
        ({"elevation": "nowhere/*.tif"}, "no terrain file"),
    ],
)
def test_a_grid_that_cannot_be_meant_is_refused(keys, cause):
    with pytest.raises(InputError, match=cause):
        make_grid([22, 54, 25, 55], **keys)


def test_a_grid_may_have_just_max_cells():
    assert make_grid([22, 54, 25, 55], resolution_deg=0.5, max_cells=12).shape == (2, 6)


@pytest.mark.parametrize("crs", [3857, 3395, 4087, 6933, "ESRI:54009"])
def test_a_projection_that_is_cut_through_the_region_is_refused(crs):
    with pytest.raises(InputError, match="Choose EPSG:3832"):
        make_grid(FIJI, crs=crs, resolution_m=20_000)


@pytest.mark.parametrize(
    ("country", "longitude", "latitude"),
    [
        ("Fiji", [178.4, -178.8], [-18.1, -18.2]),
        ("Russia", [37.6, -173.2], [55.8, 64.4]),
        ("New Zealand", [174.8, -176.5], [-41.3, -43.9]),
        ("Kiribati", [173, -171.7], [1.35, -2.8]),
    ],
)
def test_a_country_across_180_is_whole_or_refused(country, longitude, latitude):
    stations = pd.DataFrame({"longitude": longitude, "latitude": latitude})
    region = layout.find_region(country, Points.of(stations))
    west, _, east, _ = region.outline.bounds
    assert east - west < 175
    if east > 180:
        with pytest.raises(InputError, match="Choose EPSG:3832"):
            layout.make_grid(GridSpec(region=country, crs=3857), stations)
    else:  # Kiribati's groups lie too far apart to be mapped as one.
        assert "Distant parts" in region.warnings[0]


def test_the_crs_that_is_named_works():
    # 5° and 3° of Mercator at 17.5° south are 557 km and 348 km.
    assert make_grid(FIJI, crs=3832, resolution_m=20_000).shape == (19, 29)
    with pytest.raises(InputError, match="Choose EPSG:4326"):
        make_grid([-40, 0, -20, 10], crs=3832)


@pytest.mark.parametrize("box", [[-180, -60, 180, 60], [175, -19, 180, -16], [180, -19, -175, -16]])
def test_a_region_may_end_at_the_cut(box):
    west, _, east, _ = make_grid(box, crs=3857, resolution_m=100_000).border.bounds
    assert east - west == pytest.approx(((box[2] - box[0]) % 360 or 360) * 111_319.49)


@pytest.mark.parametrize("crs", [4326, 4720])
def test_degrees_run_on_past_180(crs):
    grid = make_grid(FIJI, crs=crs, resolution_deg=0.1)
    assert grid.border.bounds == pytest.approx((177, -19, 182, -16), abs=0.001)
    assert len(grid.survey) == 50 * 30
    assert grid.from_degrees([178, -179], [-17, -17])[0] == pytest.approx([178, 181], abs=0.001)


def fiji_in(crs):
    move = Transformer.from_crs(4326, crs, always_xy=True).transform
    shape = shapely.box(177, -19, 182, -16).difference(shapely.box(180.5, -18, 181.5, -17))
    return shapely.transform(shape, move, interleaved=False)


@pytest.mark.parametrize(
    ("shapes", "crs", "area"),
    [
        ([shapely.box(177, -19, 182, -16)], 4326, 15),
        ([shapely.box(177, -19, -178, -16)], 4326, 15),
        ([shapely.box(177, -19, 180, -16), shapely.box(-180, -19, -178, -16)], 4326, 15),
        ([shapely.box(177, -19, 179, -16), shapely.box(-179, -19, -178, -16)], 4326, 9),
        ([fiji_in(3832)], 3832, 14),
    ],
    ids=["past 180", "leaping", "cut", "islands", "projected"],
)
def test_a_vector_file_across_180_is_one_region(tmp_path, shapes, crs, area):
    path = write_shapes(tmp_path / "fiji.gpkg", shapes, crs)
    grid = make_grid(path, resolution_deg=0.5)
    assert (grid.bounds, len(grid.survey)) == ((177, -19, 182, -16), 4 * area)
    with pytest.raises(InputError, match="Choose EPSG:3832"):
        make_grid(path, crs=3857)


@pytest.mark.parametrize(
    ("shape", "crs", "bounds"),
    [
        (shapely.box(-179, -23, 179, 23), 4326, (-179, -23, 179, 23)),
        (shapely.box(-100, -50, 100, 50), 4326, (-100, -50, 100, 50)),
        (shapely.box(-50, 0, -49, 1) | shapely.box(49, 0, 50, 1), 4326, (-50, 0, 50, 1)),
        (shapely.box(-180.00001, 0, 70, 9), 4326, (-180, 0, 70, 9)),
        (shapely.box(-70, 0, 180.00001, 9), 4326, (-70, 0, 180, 9)),
        (shapely.box(-170 * 111_319.4908, 0, 170 * 111_319.4908, 1), 3857, (-170, 0, 170, 0)),
    ],
)
def test_a_wide_outline_stays_wide(tmp_path, shape, crs, bounds):
    region = layout.find_region(write_shapes(tmp_path / "a.gpkg", [shape], crs), None)
    assert region.outline.bounds == pytest.approx(bounds, abs=1e-5 if crs != 4326 else 1e-9)


def test_an_outline_round_a_pole_holds_the_pole(tmp_path):
    path = write_shapes(tmp_path / "cap.gpkg", [shapely.Point(0, 0).buffer(1e6)], 3031)
    away = layout.find_region(path, None).distance_km(
        np.array([-120, 60, 0]), np.array([-89, -85, -70])
    )
    assert away == pytest.approx([0, 0, 1205], abs=10)  # The cap reaches 80.8° south.


def test_a_large_grid_is_surveyed_in_steps():
    grid = make_grid([0, 0, 9, 3], resolution_deg=0.01)  # 270,000 cells are 3,000 × 9.5².
    assert len(grid.survey) == 100 * 34
    assert len(make_grid([0, 0, 40, 0.01], resolution_deg=0.01).survey) == 1000


def test_heights_come_from_the_terrain_and_beyond_it_from_the_built_in_one(tmp_path):
    stripes = np.tile([100, 120], (20, 10))
    path = write(tmp_path / "dem.tif", stripes, Affine(0.05, 0, 22, 0, -0.05, 55))
    grid = make_grid([22, 54, 25, 55], resolution_deg=0.1, elevation=path)
    points = places([22.525, 22.525, -30], [54.525, 54.525, 30], [np.nan, 7, np.nan])
    assert grid.terrain_at(points) == pytest.approx([110, 110, np.nan], nan_ok=True)
    assert grid.with_heights(points).elevation_m == pytest.approx([100, 7, 0])
    assert grid.terrain_name == "dem.tif"


def test_stations_count_up_to_200_km_away(grid):
    assert grid.is_near(places(23, [54.5, 56.78, 56.82])).tolist() == [True, True, False]
