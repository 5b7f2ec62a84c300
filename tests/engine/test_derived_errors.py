"""The errors of input maps, carried through a model. ITU-Rpy carries them for comparison."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.interpolate import RegularGridInterpolator

import radioclim
from radio import fog_map, p530, p838, rate_map, tiny_grid, tiny_map, warns
from support import series, stations

COLUMNS = ["value", "predicted", "predicted_on_terrain"]


@pytest.fixture(scope="module")
def wide():
    """So wide that each map has values all round every station."""
    return radioclim.make_grid([21, 53, 26, 56], resolution_deg=0.25)


@pytest.fixture(scope="module")
def rain(wide, tmp_path_factory):
    layer = rate_map(wide)
    radioclim.write(layer, wide, tmp_path_factory.mktemp("rain"), write="tif")
    return layer


@pytest.fixture(scope="module")
def fog(wide, tmp_path_factory):
    layer = fog_map(wide, 80)
    radioclim.write(layer, wide, tmp_path_factory.mktemp("fog"), write="tif")
    return layer


def value_and_error(layer):
    return layer.values.to_numpy().astype(float), layer.stderr.to_numpy().astype(float)


def scores(table):
    own, on_terrain = (table[name] - table["value"] for name in COLUMNS[1:])
    return {
        "rmse": np.sqrt(np.mean(own**2)),
        "bias": np.mean(own),
        "rmse_on_terrain": np.sqrt(np.mean(on_terrain**2)),
    }


def at_stations(layer, table):
    axes = layer.values["y"].to_numpy(), layer.values["x"].to_numpy()
    return RegularGridInterpolator(axes, layer.values.to_numpy())(table[["latitude", "longitude"]])


@pytest.mark.parametrize("frequency_ghz", [8, 80])
def test_an_error_is_half_of_what_the_model_moves_by_across_it(wide, rain, frequency_ghz):
    """P.838 is convex at 8 GHz and concave at 80."""
    loss = radioclim.make_map("rain_attenuation", wide, rain_rate=rain, frequency_ghz=frequency_ghz)
    R, error = value_and_error(rain)
    assert (error > 1).all() and (error < R).all()
    expected = (p838(R + error, frequency_ghz) - p838(R - error, frequency_ghz)) / 2
    assert loss.stderr.to_numpy() == approx(expected, rel=1e-4)


def test_an_error_that_reaches_below_zero_takes_the_slope_from_zero():
    rain = rate_map(tiny_grid(), np.resize([0.02, 0.02, 0.02, 0.02, 2.4], 30))
    R, error = value_and_error(rain)
    assert (error > R).all()
    loss = tiny_map("rain_attenuation", rain_rate=rain, frequency_ghz=8)
    assert loss.stderr.to_numpy() == approx(error * p838(R + error, 8) / (R + error), rel=1e-4)


def test_an_input_that_is_below_zero_keeps_its_whole_error():
    """Scintillation goes with the wet refractivity, and so with the temperature."""
    records = stations(temperature_c=np.resize([-22, -25, -28], 30))
    cold = tiny_map("field", records, variable="temperature_c")
    keys = {"frequency_ghz": 23, "elevation_angle_deg": 10, "rain_rate": 0, "antenna_diameter_m": 1}
    keys |= {"pressure_hpa": 1000, "vapour_density_g_m3": 0.5}
    t, error = (float(cells[0, 0]) for cells in value_and_error(cold))
    warmer, colder = (
        float(tiny_map("slant_fade", temperature_c=end, **keys).values[0, 0])
        for end in (t + error, t - error)
    )
    found = tiny_map("slant_fade", temperature_c=cold, **keys)
    assert float(found.stderr[0, 0]) == approx(abs(warmer - colder) / 2, rel=2e-3)


def test_the_errors_of_two_inputs_add_in_quadrature(wide, rain, fog):
    keys = {"rain_rate": rain, "fog_attenuation": fog, "gas_attenuation": 0.3}
    fade = radioclim.make_map("terrestrial_fade", wide, frequency_ghz=80, length_km=9, **keys)
    (R, R_error), (fog_db_km, fog_error) = value_and_error(rain), value_and_error(fog)
    by_rain = (p530(R + R_error, 9, 80) - p530(R - R_error, 9, 80)) / 2
    assert 0.2 < np.median(9 * fog_error / by_rain) < 5
    assert fade.values.to_numpy() == approx(p530(R, 9, 80) + 9 * (fog_db_km + 0.3), rel=1e-4)
    assert fade.stderr.to_numpy() == approx(np.hypot(by_rain, 9 * fog_error), rel=1e-3)


def test_an_error_is_positive_where_the_result_falls_as_the_input_rises(wide, rain):
    """By the CCIR method the longest hop is 1 / (0.998 γ / margin − 0.045)."""
    keys = {"frequency_ghz": 80, "fade_margin_db": 30, "method": "ccir"}
    hop = radioclim.make_map("hop_length", wide, rain_rate=rain, **keys)
    R, error = value_and_error(rain)
    longer, shorter = (1 / (0.9981 * p838(end, 80) / 30 - 0.045) for end in (R - error, R + error))
    assert hop.stderr.to_numpy() == approx((longer - shorter) / 2, rel=2e-3)


def test_no_error_comes_from_none(wide, rain):
    keys = {"frequency_ghz": 38}
    exact = tiny_map(
        "rain_attenuation", rain_rate=rate_map(tiny_grid(), 35, conversion="none"), **keys
    )
    assert exact.stderr.to_numpy() == approx(0, abs=1e-4)
    plain = tiny_map("rain_attenuation", rain_rate=35, **keys)
    assert (plain.stderr, plain.stations, plain.cross_validation) == (None, None, None)
    unasked = radioclim.make_map(
        "rain_attenuation", wide, rain_rate=rain, uncertainty=False, **keys
    )
    assert unasked.stderr is None


def test_the_stations_go_through_the_model(wide, rain):
    loss = radioclim.make_map("rain_attenuation", wide, rain_rate=rain, frequency_ghz=8)
    expected = pd.DataFrame(p838(rain.stations[COLUMNS], 8), columns=COLUMNS)
    assert loss.stations[COLUMNS].to_numpy() == approx(expected.to_numpy(), rel=1e-5)
    assert loss.cross_validation == approx(scores(expected), rel=1e-4)
    assert scores(expected)["rmse"] != approx(scores(expected)["rmse_on_terrain"], rel=0.01)


@pytest.mark.parametrize(("km", "chief"), [(1, "rain"), (50, "fog")])
def test_the_left_out_errors_of_two_inputs_add_in_quadrature(wide, rain, fog, km, chief):
    """The stations that are shown are those of the input that errs most."""
    keys = {"frequency_ghz": 80, "length_km": km, "rain_rate": rain, "fog_attenuation": fog}
    fade = radioclim.make_map("terrestrial_fade", wide, **keys)
    gauges, sensors = rain.stations[COLUMNS], fog.stations[COLUMNS]
    tables = {
        "rain": p530(gauges, km, 80) + km * at_stations(fog, rain.stations)[:, None],
        "fog": p530(at_stations(rain, fog.stations), km, 80)[:, None] + km * sensors,
    }
    a, b = (scores(pd.DataFrame(table, columns=COLUMNS)) for table in tables.values())
    expected = {key: np.hypot(a[key], b[key]) for key in a} | {"bias": a["bias"] + b["bias"]}
    assert fade.cross_validation == approx(expected, rel=1e-3)
    assert (a["rmse"] > b["rmse"]) == (chief == "rain")
    assert fade.stations[COLUMNS].to_numpy() == approx(np.asarray(tables[chief]), rel=1e-3)


def test_the_error_of_a_sum_does_not_depend_on_its_order(wide, rain, fog, tmp_path):
    loss = radioclim.make_map("rain_attenuation", wide, rain_rate=rain, frequency_ghz=80)
    radioclim.write(loss, wide, tmp_path, write="tif")
    by_rain = scores(pd.DataFrame(p838(rain.stations[COLUMNS], 80), columns=COLUMNS))
    expected = np.hypot(by_rain["rmse"], scores(fog.stations)["rmse"])
    for maps in ([loss, fog], [fog, loss]):
        total = radioclim.make_map("specific_attenuation", wide, maps=maps)
        assert total.cross_validation["rmse"] == approx(expected, rel=1e-4)


def test_a_stack_goes_through_band_by_band():
    hours = pd.date_range("2021-07-01", periods=48, freq="h", tz="UTC")
    records = series(hours, rain_rate_mm_h=lambda t: 1 + t["hour"] % 24)
    by_hour, by_month = (
        tiny_map(
            "rain_attenuation",
            rain_rate=tiny_map("field", records, variable="rain_rate_mm_h", by=by),
            frequency_ghz=38,
        )
        for by in ("hour", "month")
    )
    assert by_hour.values["hour"].to_numpy().tolist() == list(range(24))
    assert by_hour.values[:, 0, 0].to_numpy() == approx(p838(np.arange(1, 25), 38), rel=1e-4)
    assert warns(by_hour, "shares that map's warnings")
    with pytest.raises(radioclim.InputError, match="different bands"):
        tiny_map("specific_attenuation", maps=[by_hour, by_month])


def test_interpolation_is_said_to_have_no_effect():
    keys = {"rain_rate": rate_map(tiny_grid(), 35), "frequency_ghz": 38}
    assert warns(tiny_map("rain_attenuation", interpolation="idw", **keys), "no effect")
    assert tiny_map("rain_attenuation", **keys).warnings == []


def test_our_own_file_brings_the_error_that_lies_beside_it(wide, rain, tmp_path):
    def loss(source):
        return radioclim.make_map("rain_attenuation", wide, rain_rate=source, frequency_ghz=38)

    radioclim.write(rain, wide, tmp_path)
    rate, error = value_and_error(rain)
    expected = (p838(rate + error, 38) - p838(rate - error, 38)) / 2
    assert loss(tmp_path / "rain_rate.tif").stderr.to_numpy() == approx(expected, rel=1e-3)

    radioclim.write(rate_map(wide, percent=0.1), wide, tmp_path / "other")
    (tmp_path / "other" / "rain_rate_stderr.tif").replace(tmp_path / "rain_rate_stderr.tif")
    with_anothers = loss(tmp_path / "rain_rate.tif")
    assert with_anothers.stderr is None
    assert warns(with_anothers, "does not lie beside it")


def test_one_inputs_stations_give_no_left_out_error_for_an_uncertain_input_with_none(wide):
    keys = {"frequency_ghz": 38, "fade_margin_db": 40}
    air = stations(temperature_c=15.0 + np.arange(30) % 3, dew_point_c=8.0, pressure_hpa=1000.0)
    keys["gas_attenuation"] = radioclim.make_map("gas_attenuation", wide, air, frequency_ghz=38)
    assert radioclim.make_map("hop_length", wide, rain_rate=30, **keys).cross_validation
    assert radioclim.make_map("hop_length", wide, rain_rate="itu", **keys).cross_validation is None
