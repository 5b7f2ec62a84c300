"""Regions from countries, boxes, stations and vector files. A degree of latitude is 111 km."""

import zipfile

import numpy as np
import pytest
import shapely

import radioclim
from geodata import write_shapes
from radioclim.core.errors import InputError
from radioclim.core.points import Points
from radioclim.core.vectors import read_vector
from radioclim.gridding.countries import find_country, parts_near
from radioclim.gridding.region import find_region
from radioclim.workflow.grid import GridSpec, one_table_a_region

BOX = (12.0, 48.0, 19.0, 51.0)
TOWN, COUNTRY = shapely.box(23, 54, 24, 55), shapely.box(22, 54, 25, 56)


def stations(*places):
    longitude, latitude = np.array(places, float).T
    return Points(longitude, latitude, np.nan * longitude)


@pytest.mark.parametrize(
    ("places", "bounds"),
    [
        # The margin is a twentieth of the longer side, and as wide as it is high on the ground.
        ([(10, 58), (10, 62)], (9.6, 57.8, 10.4, 62.2)),
        ([(10, 60), (20, 60)], (9.5, 59.75, 20.5, 60.25)),
        ([(10, 60)], (9.8, 59.9, 10.2, 60.1)),
        ([(179, 0), (-175, 0)], (178.7, -0.3, 185.3, 0.3)),
    ],
)
def test_without_a_region_the_map_lies_round_the_stations(places, bounds):
    assert find_region(None, stations(*places)).outline.bounds == pytest.approx(bounds, abs=0.003)


def test_distance_is_from_the_border():
    away = find_region(BOX, None).distance_km(np.array([15, 15, 375.0]), np.array([50, 52, 50.0]))
    assert away == pytest.approx([0, 111.26, 0], abs=0.05)


@pytest.mark.parametrize(
    ("places", "warnings"),
    [
        ([(15, 50), (15, 52.7)], []),
        ([(15, 50), (15, 52.9)], ["Not used: 1 station over 200 km"]),
        ([(15, 52)], ["No station lies inside"]),
        ([(15, 50)] * 3 + [(50, 15)], ["Some stations' latitude", "Not used"]),
        ([(15, 50)] * 4 + [(50, 15)], ["Not used"]),
        ([(15, 50)] + [(50, 15)] * 3, ["Some stations' latitude", "Not used"]),
        ([(15, 52)] * 3 + [(50, 15)] * 2, ["Some stations' latitude", "No station", "Not used"]),
    ],
)
def test_stations_outside_the_region_are_warned_of(places, warnings):
    found = find_region(BOX, stations(*places)).warnings
    assert [text[: len(start)] for text, start in zip(found, warnings, strict=True)] == warnings


@pytest.mark.parametrize(
    ("region", "places", "cause"),
    [
        (None, [], "no stations to lay the map round"),
        (BOX, [(15, 54)], "the nearest is 334 km away"),
        ("CZ", [(50, 15)], "Swap the two columns"),
        ("CZ", [(50, 15), (50, 14), (15, 52)], "2 of 3 stations would lie in Czechia"),
        ((48.5, 12, 51, 19), [(15, 50)], r"south first.*write \[12, 48.5, 19, 51\]"),
        ("Lituania", [], "Did you mean 'Lithuania'"),
        ("Xyzzy", [], "Give its English name"),
    ],
)
def test_a_region_that_does_not_fit_is_refused_with_its_cause(region, places, cause):
    with pytest.raises(InputError, match=cause):
        find_region(region, stations(*places) if places else None)


def test_a_box_that_cannot_be_west_first_is_shown_the_right_way_round():
    with pytest.raises(InputError, match=r"that is \[135, 35, 140, 40\]"):
        radioclim.make_grid([35, 135, 40, 140])


@pytest.mark.parametrize("text", ["TR", "tur", " turkey ", "Türkiye", "Turkiye"])
def test_a_country_goes_by_its_names_and_codes(text):
    name, outline = find_country(text)
    assert name == "Turkey"
    assert outline.contains(shapely.Point(32.85, 39.93))  # Ankara.


@pytest.mark.parametrize(
    ("places", "wests", "left_out"),
    [
        ([], [0, 6], 0),  # The largest land, and the island across a strait of 222 km.
        ([(1, 1), (1, 2), (12.5, 0.5)], [0, 6, 12], 0),
        ([(1, 1), (1, 2), (13.8, 0.5)], [0, 6, 12], 0),  # 89 km off the coast.
        ([(1, 1), (1, 2), (14.1, 0.5)], [0, 6], 0),
        ([(1, 1), (1, 2), (22.5, 0.5)], [0, 6], 1),  # 1,670 km from the rest.
        ([(2, 2), (22.5, 0.5), (22.5, 0.6)], [22], 1),
    ],
)
def test_a_countrys_parts_are_mapped_where_they_hang_together_or_have_stations(
    places, wests, left_out
):
    islands = [shapely.box(west, 0, west + 1, 1) for west in (6, 12, 22)]
    outline = shapely.MultiPolygon([shapely.box(0, 0, 4, 4), *islands])
    kept, count = parts_near(outline, np.reshape(places, (-1, 2)).astype(float))
    assert ([part.bounds[0] for part in kept.geoms], count) == (wests, left_out)


def test_overseas_stations_are_warned_of():
    region = find_region("France", stations((2.3, 48.9), (5, 45), (55.5, -21)))
    assert region.outline.bounds == pytest.approx((-5.1, 41.4, 9.6, 51.1), abs=0.1)
    assert region.warnings[0].startswith("Distant parts of France, with 1 station,")


@pytest.fixture
def layers(tmp_path):
    write_shapes(tmp_path / "a.gpkg", [shapely.Point(23, 54)], layer="masts")
    return write_shapes(tmp_path / "a.gpkg", [COUNTRY], layer="country")


def test_the_only_layer_of_its_kind_needs_no_name(layers):
    assert find_region(layers, None).outline.equals(COUNTRY)
    assert read_vector(layers, kind="Point").geom_type.tolist() == ["Point"]


@pytest.mark.filterwarnings("error::UserWarning")
def test_layer_picks_one_of_several(layers):
    write_shapes(layers, [TOWN], layer="2024")
    with pytest.raises(InputError, match=r"several layers: country, 2024\. Choose one"):
        radioclim.make_grid(layers)
    with pytest.raises(InputError, match="Did you mean 'country'"):
        radioclim.make_grid(layers, layer="contry")
    with pytest.raises(InputError, match="has no polygons"):
        radioclim.make_grid(layers, layer="masts")
    assert radioclim.make_grid(layers, layer=2024).region.outline.equals(TOWN)
    assert radioclim.make_grid(layers, layer="COUNTRY").region.outline.equals(COUNTRY)


def test_in_a_list_of_regions_the_layer_is_for_the_files(layers):
    tables = one_table_a_region({"region": ["LT", str(layers)], "layer": "country"})
    assert [GridSpec(**table).layer for table in tables] == [None, "country"]


def zipped(folder, **shapes):
    with zipfile.ZipFile(folder / "a.zip", "w") as archive:
        for name, shape in shapes.items():
            write_shapes(folder / "x.shp", [shape])
            for part in folder.glob("x.*"):
                archive.write(part, name + part.suffix)
                archive.writestr(f"__MACOSX/{name}{part.suffix}", "")
    return folder / "a.zip"


def test_shapefiles_in_a_zip_are_its_layers(tmp_path):
    assert find_region(zipped(tmp_path, **{"deep/er/town": TOWN}), None).outline.equals(TOWN)
    both = zipped(tmp_path, town=TOWN, **{"old/country": TOWN, "new/country": COUNTRY})
    assert find_region(both, None, "town").outline.equals(TOWN)
    assert find_region(both, None, "new/country.shp:country").outline.equals(COUNTRY)
    with pytest.raises(InputError, match="several layers"):
        find_region(both, None)
