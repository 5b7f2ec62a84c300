"""Refractivity gridded over ITU's map, in the Alps, where that map has a pattern."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import radioclim
from radioclim import itu
from radioclim.core.points import Points
from radioclim.engine.background import Departure, helps
from radioclim.itu import air
from support import stations

ALPS = [5, 43.5, 13, 48.5]
TIMES = pd.date_range("2020-01-01", periods=732, freq="12h", tz="UTC")
KELVIN = 303.15
#: The wet term of 1 hPa of vapour, by P.453.
PER_HPA = 72 / KELVIN + 3.75e5 / KELVIN**2


@pytest.fixture(scope="module")
def alps():
    return radioclim.make_grid(ALPS, resolution_deg=0.5)


def places(grid, count=20, seed=0):
    table = stations(count, seed)
    table = table.assign(
        longitude=5 + (table["longitude"] - 22) * 8 / 3,
        latitude=43.5 + (table["latitude"] - 54) * 5,
    )
    return table.assign(elevation_m=grid.terrain_at(Points.of(table)).round())


def itus(table, percent=None):
    """ITU's wet term at the places' heights."""
    lon, lat = table["longitude"].to_numpy(), table["latitude"].to_numpy()
    above = table["elevation_m"].to_numpy() - itu.ground_m(lon, lat)
    return itu.wet_refractivity(lon, lat, percent) * np.exp(-above / 4000)


def holding(table, wet, over=None):
    """Records at 30 °C whose wet term is that."""
    over = {"month": range(1, 13)} if over is None else over
    table = table.assign(
        temperature_c=30.0, vapour_pressure_hpa=wet / PER_HPA, sea_level_pressure_hpa=1013.0
    )
    return table.merge(pd.DataFrame(over), how="cross")


def wet_map(grid, records, **keys):
    return radioclim.make_map("refractivity", grid, records, term="wet", **keys)


@pytest.mark.parametrize("percent", [None, 10])
def test_a_share_of_itus_map_is_found_between_the_stations(alps, percent):
    table, others = places(alps), places(alps, seed=1)
    if percent:  # Each value lasts as long as ITU says.
        ranks = np.linspace(0, 100, len(TIMES)).clip(0.1, 99)
        wet = np.transpose([0.8 * itus(table, float(rank)) for rank in ranks])
        records = holding(table, 0, {"time": TIMES})
        layer = wet_map(alps, records.assign(vapour_pressure_hpa=wet.ravel() / PER_HPA), percent=10)
    else:
        layer = wet_map(alps, holding(table, 0.8 * itus(table)))
    found = radioclim.predict(layer, others)["value"].to_numpy()
    assert found == approx(0.8 * itus(others, percent), rel=2e-3)
    assert (layer.parameters["background"], layer.parameters["route"]) == ("itu", "stations")
    errors = layer.details["background_rmse"]
    assert errors["itu"] == layer.cross_validation["rmse"] < errors["none"] / 2
    assert "P.453-13" in layer.details["itu"]["background"]
    assert "coarse_terrain" not in layer.warning_codes


def test_a_climate_unlike_itus_does_without_it_unless_told(alps):
    records = holding(places(alps), 60.0)
    layer = wet_map(alps, records)
    assert layer.values.to_numpy() == approx(60, rel=1e-3)
    assert (layer.parameters["background"], layer.parameters["route"]) == ("none", "fields")
    assert "itu" not in layer.details
    told = wet_map(alps, records, background="itu")
    assert told.parameters["background"] == "itu"
    assert told.cross_validation["rmse"] == approx(layer.details["background_rmse"]["itu"])
    assert told.cross_validation["rmse"] > 1


def test_it_is_not_tried_when_declined_on_few_stations_or_for_an_instant(alps):
    table = places(alps)
    records = holding(table, itus(table), {"time": TIMES})
    for layer in (
        wet_map(alps, records, background="none"),
        wet_map(alps, records, route="fields"),
        wet_map(alps, records, time="2020-03-01T12:00"),
        wet_map(alps, records[records["time"] < TIMES[3]], statistic="series"),
        wet_map(alps, records[records["station"] < "S04"]),
    ):
        assert layer.parameters["background"] == "none"
        assert "background_rmse" not in layer.details
    assert wet_map(alps, records[records["station"] < "S05"]).parameters["background"] == "itu"


@pytest.mark.parametrize("keys", [{"route": "fields"}, {"time": "2020-03-01T12:00"}])
def test_on_the_fields_route_the_weather_is_gridded_over_it(alps, keys):
    def weather(table):
        lon, lat, h = (table[name].to_numpy() for name in ("longitude", "latitude", "elevation_m"))
        t = itu.temperature_c(lon, lat) - air.cooling(lon, lat, h) + 3
        return table.assign(temperature_c=t, dew_point_c=air.dew_point_c(lon, lat, h) - 2)

    records = weather(places(alps)).merge(pd.DataFrame({"time": TIMES}), how="cross")
    layer = wet_map(alps, records, background="itu", **keys)
    assert (layer.parameters["background"], layer.parameters["route"]) == ("itu", "fields")
    others = weather(places(alps, seed=1))
    measured = wet_map(alps, others).stations["value"].to_numpy()
    assert radioclim.predict(layer, others)["value"].to_numpy() == approx(measured, rel=1e-3)


def test_stations_that_share_the_year_between_them_take_the_fields_route(alps):
    table = places(alps)
    records = holding(table, itus(table), {"time": TIMES})
    records = records[(records["time"].dt.month < 7) == (records["station"] < "S10")]
    assert wet_map(alps, records).parameters["background"] == "none"
    assert wet_map(alps, records, background="itu").parameters["route"] == "fields"
    with pytest.raises(radioclim.InputError, match="no station's records cover enough"):
        wet_map(alps, records, background="itu", route="stations")


def test_beyond_itus_percentages_the_nearest_serves(alps):
    table = places(alps)
    layer = wet_map(alps, holding(table, itus(table, 99), {"time": TIMES}), percent=99.5)
    assert "exceeded 99 %" in layer.details["itu"]["background"]


def test_what_is_exceeded_thins_exponentially_above_the_stations(alps):
    table = places(alps).assign(elevation_m=np.linspace(0, 800, 20))
    records = holding(table, 90 * np.exp(-table["elevation_m"] / 2000), {"time": TIMES})
    grid = radioclim.make_grid(ALPS, resolution_deg=0.5)
    layer = wet_map(grid, records, percent=10, route="stations", background="none")
    peak = table[:1].assign(elevation_m=4000.0)
    assert radioclim.predict(layer, peak)["value"][0] == approx(90 * np.exp(-2), rel=0.01)


def test_a_departure_adds_the_background_once_at_the_height_asked_for():
    points = Points.of(stations(10))

    def known(at):
        return (np.sin(9 * at.longitude) + at.elevation_m / 1000)[:, None]

    values = known(points) + 2
    assert helps(points, values, "kriging", known)
    assert not helps(points, 0 * values + 2, "kriging", known)
    expected, values[3] = values + 0.5, np.nan
    found = Departure(points, values, "kriging", known).left_out(points.elevation_m + 500)
    assert found == approx(expected, abs=1e-4)


def test_in_france_it_lowers_the_error_and_keeps_the_percentages_in_order(outside):
    records = radioclim.check(radioclim.read(outside / "france-2019"))[0]
    grid = radioclim.make_grid("France", records, resolution_m=10_000)
    median, rare = (
        [wet_map(grid, records, percent=p, **keys) for keys in ({}, {"background": "none"})]
        for p in (50, 1)
    )
    assert median[0].cross_validation["rmse"] < 1.93 < median[1].cross_validation["rmse"]
    assert rare[0].cross_validation["rmse"] < 4.15 < rare[1].cross_validation["rmse"]
    highest = np.maximum(*(layer.values.to_numpy() for layer in median))
    assert all(np.nanmin(layer.values - highest) > 0 for layer in rare)
