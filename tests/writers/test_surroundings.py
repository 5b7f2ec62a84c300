"""The land, borders and towns round a grid. Places are checked against any atlas."""

import pytest
import shapely

import radioclim
from radioclim.writers.surroundings import surroundings


def country_at(grid, longitude, latitude):
    (x,), (y,) = grid.from_degrees([longitude], [latitude])
    countries = surroundings(grid).countries
    return [name for name, land in countries.items() if shapely.contains_xy(land, x, y)]


def test_a_country_has_its_neighbours_its_sea_and_its_towns():
    grid = radioclim.make_grid("Lithuania", resolution_m=5000)
    assert country_at(grid, 24, 56.7) == ["Latvia"]
    assert country_at(grid, 20.5, 56) == []
    towns = surroundings(grid).towns
    assert towns.query("inside")["name"][:3].tolist() == ["Vilnius", "Kaunas", "Klaipėda"]
    assert towns.query("inside and capital")["name"].tolist() == ["Vilnius"]
    assert "Daugavpils" in towns.query("not inside")["name"].tolist()


@pytest.mark.parametrize("crs", [4326, 3460])
def test_the_antimeridian_is_no_border(crs):
    grid = radioclim.make_grid("Fiji", crs=crs)
    # Taveuni lies on both sides of it.
    assert country_at(grid, 179.98, -16.88) == country_at(grid, -179.95, -16.8) == ["Fiji"]
    inland = shapely.points(*grid.from_degrees([180], [-16.87]))[0]
    assert surroundings(grid).borders.distance(inland) > grid.transform.a
    assert "Suva" in surroundings(grid).towns.query("inside")["name"].tolist()


def test_the_open_sea_has_nothing():
    around = surroundings(radioclim.make_grid([-30, -40, -29, -39]))
    assert (around.countries, around.borders.is_empty, len(around.towns)) == ({}, True, 0)
