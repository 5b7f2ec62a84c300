"""What a map asks of its inputs, and the keys `reference` and `max_distance_km`."""

import numpy as np
import pandas as pd
import pytest
import rasterio
from pyproj import Geod
from pytest import approx

import radioclim
from radio import (
    LONGITUDES,
    ccir,
    ccir_scaling,
    flagged,
    only,
    p530,
    p838,
    raster,
    rate_map,
    tiny_grid,
    tiny_map,
    warns,
)
from support import BOX, cells, series, stations

HOURS = pd.date_range("2021-07-01", periods=48, freq="h", tz="UTC")


def fade(**keys):
    usual = {"rain_rate": 35, "frequency_ghz": 23, "length_km": 12}
    return tiny_map("terrestrial_fade", **usual | keys)


def refused(words):
    return pytest.raises(radioclim.InputError, match=words)


def rain_loss(**keys):
    usual = {"rain_rate": 35, "frequency_ghz": 23, "percent": 0.01}
    return tiny_map("rain_attenuation", **usual | keys)


@pytest.fixture(scope="module")
def loss_file(tmp_path_factory):
    """For 23 GHz, vertical polarisation and 0.1 %."""
    loss = rain_loss(polarisation="vertical", percent=0.1)
    return radioclim.write(loss, tiny_grid(), tmp_path_factory.mktemp("loss"), write="tif,nc")


def test_an_input_in_the_unit_of_another_quantity_is_refused(tmp_path, loss_file):
    rate = rate_map(tiny_grid(), 35)
    for keys, words in (
        ({"rain_rate": rain_loss()}, "dB/km.*mm/h"),
        ({"rain_rate": loss_file}, "mm/h"),
        ({"gas_attenuation": rate}, "mm/h.*dB/km"),
        ({"fog_attenuation": raster(tmp_path / "rain.tif", 3, units="mm/h")}, "mm/h.*dB/km"),
        ({"reference": rate}, "mm/h.*dB"),
    ):
        with refused(words):
            fade(**keys)


@pytest.mark.parametrize("units", [None, "mm/h", "mm h-1", "mm/hr"])
def test_a_raster_in_the_right_unit_is_taken(tmp_path, units):
    found = fade(rain_rate=raster(tmp_path / "rain.tif", 35, units=units))
    assert only(found.values) == approx(p530(35, 12), rel=1e-4)


def test_an_input_for_another_frequency_is_refused(loss_file):
    for given in (rain_loss(polarisation="vertical"), loss_file):
        keys = {"rain_rate": None, "rain_attenuation": given, "method": "ccir", "tilt_deg": 90}
        with refused(r"23 GHz, not 23\.1 GHz"):
            fade(frequency_ghz=23.1, **keys)


def test_rain_attenuation_for_another_polarisation_is_refused(loss_file):
    for given in (rain_loss(polarisation="vertical"), loss_file):
        with refused("tilted 90°, not 0°"):
            fade(rain_rate=None, rain_attenuation=given, method="ccir")


def test_a_written_map_says_which_percentage_it_is_for(loss_file):
    found = fade(rain_rate=None, rain_attenuation=loss_file, method="ccir", polarisation="vertical")
    assert only(found.values) == approx(ccir(p838(35, 23, 90), 12) / ccir_scaling(0.1), rel=1e-4)
    assert found.warnings == []


def test_p530_takes_only_the_rate_for_a_hundredth_of_a_percent():
    usual, common = (rate_map(tiny_grid(), 35, percent) for percent in (0.01, 0.1))
    for keys in ({}, {"rain_rate_percent": 0.01}):
        found = fade(rain_rate=usual, **keys)
        assert found.values.to_numpy() == approx(p530(35, 12), rel=1e-4)
        assert not warns(found, "taken as")
    with refused(r"is for 0\.1 %"):
        fade(rain_rate=common)
    with refused(r"is for 0\.02 %"):
        fade(rain_rate_percent=0.02)
    with refused("Remove `rain_rate_percent`"):
        fade(rain_rate=common, rain_rate_percent=0.01)


@pytest.mark.parametrize(("inside", "outside"), [(1, 1.1), (0.001, 0.0009)])
def test_the_ccir_method_takes_a_rate_for_any_percentage_in_its_range(inside, outside):
    expected = ccir(p838(35, 23), 12) / ccir_scaling(inside)
    assert only(fade(method="ccir", rain_rate_percent=inside).values) == approx(expected, rel=1e-4)
    with refused(f"is for {outside} %"):
        fade(method="ccir", rain_rate_percent=outside)


def test_rain_that_is_not_exceeded_for_a_share_of_the_year_is_refused():
    mean = tiny_map("field", series(HOURS, rain_rate_mm_h=0.1), variable="rain_rate_mm_h")
    normals = stations(summer_rain_mm=300)
    worst = tiny_map("rain_rate", normals, method="lithuania", worst_month=True)
    for rate in (mean, worst):
        with refused("share of the year"):
            fade(rain_rate=rate)


def test_a_raster_that_states_no_percentage_is_warned_of(tmp_path):
    rain = raster(tmp_path / "rain.tif", 35)
    assert warns(fade(rain_rate=rain), "taken as exceeded 0.01 %")
    assert fade(rain_rate=rain, rain_rate_percent=0.01).warnings == []
    assert fade().warnings == []


def test_a_negative_loss_in_a_raster_is_nodata(tmp_path):
    gas = raster(tmp_path / "gas.tif", lambda x, y: np.where((x > 24.5) & (x < 25), -0.01, 0))
    for found in (fade(gas_attenuation=gas), tiny_map("specific_attenuation", maps=[gas, 1])):
        assert np.isnan(found.values[0]).to_numpy().tolist() == [False] * 5 + [True]
        assert flagged(found, "nodata") == 2


def test_a_raster_that_is_no_single_map_of_the_region_is_refused(tmp_path):
    with refused("no values in the region"):
        fade(rain_rate=raster(tmp_path / "far.tif", 35, box=(10, 40, 12, 42)))
    with refused("is a standard error"):
        fade(rain_rate=raster(tmp_path / "error.tif", 3, part="stderr"))
    profile = {"crs": "EPSG:4326", "transform": tiny_grid().transform, "dtype": "float32"}
    with rasterio.open(tmp_path / "two.tif", "w", "GTiff", 6, 2, 2, **profile) as file:
        file.write(np.full((2, 2, 6), 35, "float32"))
    with refused("2 bands"):
        fade(rain_rate=tmp_path / "two.tif")
    other = radioclim.make_grid(BOX, resolution_deg=0.25)
    with refused("another grid"):
        fade(rain_rate=rate_map(other, 35))


def test_a_list_of_percentages_feeds_the_next_map(tmp_path):
    """P.530 starts from 0.01 % whatever it is asked for, and P.838 from the same percentage."""
    rows = [
        stations(8, rain_rate_mm_h=rate, integration_min=1, percent=percent)
        for rate, percent in ((35, 0.01), (12, 0.1))
    ]
    pd.concat(rows).to_csv(tmp_path / "rates.csv", index=False)
    both = "percent = [0.01, 0.1], uncertainty = false"
    uses = f'rain_rate = "r", frequency_ghz = 23, {both}'
    (tmp_path / "w.toml").write_text(f"""
        grid = {{ region = {BOX}, resolution_deg = 0.25 }}
        source = [{{ path = "rates.csv" }}]
        map = [
            {{ name = "r", quantity = "rain_rate", method = "gauge", {both} }},
            {{ name = "loss", quantity = "rain_attenuation", {uses} }},
            {{ name = "fade", quantity = "terrestrial_fade", length_km = 12, {uses} }},
        ]
    """)
    out = radioclim.build(tmp_path / "w.toml", tmp_path / "out", write="tif").folder
    assert cells(out / "loss_0.01pct.tif") == approx(p838(35, 23), rel=1e-4)
    assert cells(out / "loss_0.1pct.tif") == approx(p838(12, 23), rel=1e-4)
    assert cells(out / "fade_0.1pct.tif") == approx(p530(35, 12, percent=0.1), rel=1e-4)


def test_the_difference_is_the_map_less_its_reference(tmp_path):
    ramp = raster(tmp_path / "ramp.tif", lambda x, y: x)
    short = fade(name="short", length_km=5)
    for reference, values in ((20, 20), (ramp, LONGITUDES), (short, p530(35, 5))):
        found = fade(reference=reference)
        assert found.parts["difference"][0].to_numpy() == approx(p530(35, 12) - values, rel=1e-4)
        assert only(found.values) == approx(p530(35, 12), rel=1e-4)


def test_a_reference_of_the_same_quantity_needs_no_name():
    difference = fade(reference=fade(length_km=5)).parts["difference"]
    assert only(difference) == approx(p530(35, 12) - p530(35, 5), rel=1e-4)


def test_a_reference_has_one_band_or_those_of_the_map():
    records = series(HOURS, temperature_c=lambda t: t["hour"] % 24)
    by_hour = {"variable": "temperature_c", "by": "hour"}
    stack = tiny_map("field", records, name="usual", reference=10, **by_hour)
    assert stack.parts["difference"][:, 0, 0].to_numpy() == approx(np.arange(24) - 10, abs=1e-3)
    warmer = records.assign(temperature_c=records["temperature_c"] + 2)
    difference = tiny_map("field", warmer, reference=stack, **by_hour).parts["difference"]
    assert difference.to_numpy() == approx(2, abs=1e-3)
    with refused("other bands"):
        tiny_map("field", records, variable="temperature_c", reference=stack)


def test_cells_beyond_max_distance_km_are_nodata(grid):
    table = stations()
    x, y = grid.to_degrees(*np.meshgrid(grid.x, grid.y))
    ends = np.broadcast_arrays(x[..., None], y[..., None], table["longitude"], table["latitude"])
    far = Geod(ellps="WGS84").inv(*ends)[2].min(axis=-1) > 12_000
    whole = rate_map(grid)
    inside = np.isfinite(whole.values.to_numpy())
    assert 0.2 < far[inside].mean() < 0.8
    keys = {"rain_rate": whole, "frequency_ghz": 23, "max_distance_km": 12, "reference": 1}
    loss = radioclim.make_map("rain_attenuation", grid, **keys)
    for found in (rate_map(grid, max_distance_km=12), loss):
        assert np.array_equal(np.isfinite(found.values), inside & ~far)
        assert np.array_equal(np.isfinite(found.stderr), inside & ~far)
        assert flagged(found, "over 12 km") == flagged(found, "nodata") == (inside & far).sum()
    assert np.array_equal(np.isfinite(loss.parts["difference"]), inside & ~far)


def test_max_distance_km_needs_stations():
    with refused("rests on no stations"):
        fade(max_distance_km=12)
