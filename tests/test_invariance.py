"""What must not change a map, and what must hold between maps, on seeded random weather."""

from functools import cache
from itertools import pairwise

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from pyproj import Transformer

import radioclim
from probes import coarse_grid, hours, small_map
from radioclim.gridding import tiles
from support import BOX, series, stations

MAPS = {
    "refractivity": ("refractivity", {"percent": 10, "route": "fields"}),
    "gas by hour": ("gas_attenuation", {"frequency_ghz": 23, "by": "hour"}),
    "fog": ("fog_attenuation", {"frequency_ghz": 38}),
    "rain": ("rain_rate", {"method": "gauge", "conversion": "moupfouma", "percent": 5}),
}
EACH_MAP = pytest.mark.parametrize("name", MAPS)
PLACES = stations(12, seed=9)


def weather(seed=0):
    """Four days at eight stations, across a change of the clocks, with a few gaps."""
    random, records = np.random.default_rng(seed), series(hours(96, "2021-03-26 01:00"))

    def noise(size):
        return random.normal(0, size, len(records))

    daily, height = np.sin(records["time"].dt.hour * np.pi / 12), records["elevation_m"]
    celsius = 10 + 4 * daily - 0.0065 * height + records["longitude"] - 23 + noise(0.5)
    return records.assign(
        temperature_c=celsius.mask(noise(1) > 2),
        dew_point_c=celsius - 3 - np.abs(noise(1)),
        pressure_hpa=1010 - height / 8 + noise(0.3),
        visibility_km=np.exp(noise(1)),
        rain_mm=np.maximum(noise(3) - 2, 0),
    )


def outcome(name, records, grid=None):
    quantity, keys = MAPS[name]
    layer = radioclim.make_map(quantity, grid or coarse_grid(), records, **keys)
    found = radioclim.predict(layer, PLACES)
    assert found.notna().all(axis=None)
    assert (found.std() > 0).all()
    return found


@cache
def usual(name):
    return outcome(name, weather())


def through_a_file(records, folder, **keys):
    records.to_csv(folder / "records.csv", index=False)
    return radioclim.read(folder / "records.csv", **keys)


@EACH_MAP
def test_the_order_of_rows_and_the_stations_names_do_not_matter(name):
    shuffled = weather().sample(frac=1, random_state=0)
    renamed = shuffled.assign(station=shuffled["station"].map(lambda s: f"N{int(s[1:]) * 3 % 8}"))
    assert_allclose(outcome(name, renamed), usual(name), rtol=1e-3)


@EACH_MAP
def test_units_do_not_matter(name, tmp_path):
    records = weather()
    foreign = records[["station", "latitude", "longitude", "time"]].assign(
        elevation_ft=records["elevation_m"] / 0.3048,
        temperature_f=records["temperature_c"] * 1.8 + 32,
        dew_point_k=records["dew_point_c"] + 273.15,
        pressure_inhg=records["pressure_hpa"] / 33.86389,
        visibility_mi=records["visibility_km"] / 1.609344,
        rain_in=records["rain_mm"] / 25.4,
    )
    found = outcome(name, through_a_file(foreign, tmp_path))
    assert_allclose(found, usual(name), rtol=1e-3)


@pytest.mark.parametrize(
    ("name", "zone"), [("gas by hour", "Europe/Vilnius"), ("rain", "Asia/Kathmandu")]
)
def test_the_time_zone_does_not_matter(name, zone, tmp_path):
    records = weather()
    local = records["time"].dt.tz_convert(zone)
    for variant in (
        records.assign(time=local),
        through_a_file(records.assign(time=local), tmp_path),
        through_a_file(records.assign(time=local.dt.tz_localize(None)), tmp_path, timezone=zone),
    ):
        assert_allclose(outcome(name, variant), usual(name), rtol=1e-4)


@pytest.mark.parametrize("crs", [3346, 3857, 3035, "+proj=tmerc +lon_0=20 +units=us-ft"])
def test_a_cell_has_the_value_of_its_place_in_any_crs(crs):
    """The value at a cell's centre, found with PROJ, from a map that was made in degrees."""
    table = stations(20, value=lambda t: np.sin(2 * t["longitude"]) + np.cos(5 * t["latitude"]))
    keys = {"variable": "value", "interpolation": "idw"}
    grid = radioclim.make_grid(BOX, crs=crs, resolution_m=20_000)
    values = radioclim.make_map("field", grid, table, **keys).values
    found = values.to_series().dropna()
    y, x = np.transpose(found.index.tolist())
    degrees = Transformer.from_crs(values.rio.crs, 4326, always_xy=True).transform(x, y)
    places = pd.DataFrame(np.transpose(degrees), columns=["longitude", "latitude"])
    assert len(places) > 40
    expected = radioclim.predict(small_map("field", table, **keys), places)["value"]
    assert_allclose(found, expected, atol=1e-4)


@pytest.mark.parametrize("name", ["refractivity", "rain"])
def test_the_crs_does_not_change_the_fit(name):
    projected = radioclim.make_grid(BOX, crs=3346, resolution_m=20_000)
    assert_allclose(outcome(name, weather(), projected), usual(name), rtol=1e-5)


@pytest.mark.parametrize("name", ["refractivity", "gas by hour"])
def test_the_size_of_tiles_does_not_matter(name, monkeypatch):
    grid, (quantity, keys) = radioclim.make_grid(BOX, resolution_m=5000), MAPS[name]
    whole = radioclim.make_map(quantity, grid, weather(3), **keys)
    monkeypatch.setattr(tiles, "LARGEST_TILE", 16)
    tiled = radioclim.make_map(quantity, grid, weather(3), **keys)
    assert tiled.values.data.npartitions > whole.values.data.npartitions
    assert_allclose(tiled.values, whole.values, rtol=1e-4)
    assert_allclose(tiled.stderr, whole.stderr, rtol=1e-3)


def assert_rising(maps):
    """From common to rare, no cell falls, and the map as a whole rises."""
    for common, rare in pairwise(np.asarray(values) for values in maps):
        assert np.isfinite(common).all()
        assert (rare >= common - 1e-5 * np.abs(common)).all()
        assert rare.mean() > common.mean()


@pytest.mark.parametrize(
    ("quantity", "keys"),
    [
        ("refractivity", {"route": "fields"}),
        ("refractivity", {"route": "stations", "term": "wet"}),
        ("gas_attenuation", {"frequency_ghz": 23}),
        ("fog_attenuation", {"frequency_ghz": 38}),
        ("rain_rate", {"method": "gauge", "conversion": "moupfouma"}),
    ],
)
def test_a_rarer_percentage_of_a_series_is_never_lower(quantity, keys):
    records, keys = weather(1), keys | {"uncertainty": False}
    assert_rising(small_map(quantity, records, percent=p, **keys).values for p in (20, 8, 2))


def test_percentages_do_not_cross_high_above_the_stations():
    """The spread of the humidity narrows with height, and a straight line takes it below zero."""
    records = series(hours(96), temperature_c=25.0)
    swing = np.sin(records["time"].dt.hour * np.pi / 12)
    records["dew_point_c"] = 10 + swing * (6 - records["elevation_m"] / 50)
    keys, peak = {"term": "wet", "route": "stations"}, PLACES.assign(elevation_m=1500.0)
    median, rare = (
        radioclim.predict(small_map("refractivity", records, percent=p, **keys), peak)["value"]
        for p in (50, 5)
    )
    assert (rare >= median).all()


def normals(seed):
    random, months = np.random.default_rng(seed), pd.DataFrame({"month": range(1, 13)})
    table = stations(6, seed).merge(months, how="cross")
    warmth = 8 - 11 * np.cos((table["month"] - 1) * np.pi / 6)
    return table.assign(rain_mm=random.uniform(20, 120, 72), temperature_c=warmth)


@pytest.mark.parametrize(
    ("method", "worst_month"), [("p837", "vilnius"), ("lithuania", False), ("rice_holmberg", True)]
)
def test_a_rarer_rain_rate_is_never_lower(method, worst_month):
    keys = {"method": method, "worst_month": worst_month, "uncertainty": False}
    layers = (small_map("rain_rate", normals(0), percent=p, **keys) for p in (0.04, 0.02, 0.002))
    assert_rising(radioclim.predict(layer, PLACES)["value"] for layer in layers)


@pytest.mark.parametrize(
    ("quantity", "keys", "sign"),
    [
        ("hop_length", {"fade_margin_db": 6}, -1),
        ("terrestrial_fade", {"length_km": 8, "worst_month": True}, 1),
        ("slant_fade", {"satellite_longitude_deg": 13, "rain_height_km": 3}, 1),
    ],
)
def test_at_a_rarer_percentage_no_fade_is_lower_and_no_hop_longer(quantity, keys, sign):
    rate = small_map("rain_rate", normals(1), method="p837", uncertainty=False)
    keys = keys | {"rain_rate": rate, "frequency_ghz": 23}
    assert_rising(
        sign * small_map(quantity, None, percent=p, **keys).values for p in (1, 0.1, 0.01)
    )
