"""From reports to pressure, humidity, refractivity and gas loss, against ITU-Rpy and ICAO."""

import numpy as np
import pytest
from itur.models import itu453, itu676
from scipy.optimize import brentq

from probes import hours, small_map, value_of, warns
from support import series, stations

#: g/(R·L) of the ICAO standard atmosphere.
EXPONENT = 5.25588
HEIGHT_M, DEW_POINT_C = 800, 12.0


def celsius(h):
    """A warm day, so that the standard atmosphere would be wrong."""
    return 30 - 0.0065 * h


def hpa(h):
    return 1000 * (1 - 0.0065 * h / 303.15) ** EXPONENT


def qnh(h):
    """The setting at which an altimeter on the ground reads the station's height."""
    pressure_altitude = 288.15 / 0.0065 * (1 - (hpa(h) / 1013.25) ** (1 / EXPONENT))
    return 1013.25 * (1 - 0.0065 * (pressure_altitude - h) / 288.15) ** EXPONENT


def saturation(t, p=1013.25):
    return itu453.saturation_vapour_pressure(t, p).value


def reports(*names, table=None):
    table = stations(10) if table is None else table
    h = table["elevation_m"]
    known = {
        "temperature_c": celsius(h),
        "dew_point_c": DEW_POINT_C,
        "humidity_pct": 100 * saturation(DEW_POINT_C) / saturation(celsius(h).to_numpy()),
        "pressure_hpa": hpa(h),
        "sea_level_pressure_hpa": 1000.0,
        "qnh_hpa": qnh(h),
    }
    return table.assign(**{name: known[name] for name in names})


def field(records, variable, elevation_m=HEIGHT_M, **keys):
    return value_of(small_map("field", records, variable=variable, **keys), elevation_m)


AIR = ("temperature_c", "dew_point_c", "pressure_hpa")
T, P = celsius(HEIGHT_M) + 273.15, hpa(HEIGHT_M)
E = saturation(DEW_POINT_C, P)
N = 1e6 * (itu453.radio_refractive_index(P - E, E, T).value - 1)


@pytest.mark.parametrize("column", ["pressure_hpa", "sea_level_pressure_hpa", "qnh_hpa"])
def test_any_pressure_is_restored_on_a_hill(column):
    assert field(reports("temperature_c", column), "pressure_hpa") == pytest.approx(P, abs=0.02)


def test_without_a_thermometer_the_atmosphere_is_the_standard_one():
    table = stations(10, qnh_hpa=1013.25)
    assert field(table, "pressure_hpa", 2000) == pytest.approx(794.95, abs=0.05)  # ICAO's table


def test_station_pressure_comes_first_then_sea_level_pressure_then_qnh():
    table = reports("temperature_c", "pressure_hpa").assign(sea_level_pressure_hpa=990, qnh_hpa=980)
    assert field(table, "pressure_hpa", 0) == pytest.approx(1000, abs=0.02)
    assert field(table.drop(columns="pressure_hpa"), "pressure_hpa", 0) == pytest.approx(990)
    # Station pressure cannot be reduced well from a height that is only the terrain's.
    assert field(table.drop(columns="elevation_m"), "pressure_hpa", 0) == pytest.approx(990)


def test_a_station_without_a_barometer_takes_its_neighbours_pressure():
    table = reports(*AIR)
    table.loc[0, "pressure_hpa"] = np.nan
    h = table["elevation_m"][0]
    found = small_map("refractivity", table, term="dry", method="two_term").stations["value"]
    assert found[0] == pytest.approx(77.6 * hpa(h) / (celsius(h) + 273.15), abs=0.01)


def test_the_dew_point_follows_from_humidity_and_back():
    dew_point = brentq(lambda t: saturation(t) - 0.4 * saturation(20), -20, 20)
    table = stations(6, temperature_c=20.0, humidity_pct=40.0)
    assert field(table, "dew_point_c") == pytest.approx(dew_point, abs=1e-3)
    assert field(table.assign(dew_point_c=3.0), "dew_point_c") == pytest.approx(3)
    humidity = 100 * saturation(DEW_POINT_C) / saturation(celsius(HEIGHT_M))
    assert field(reports(*AIR), "humidity_pct") == pytest.approx(humidity, abs=0.01)


def test_air_is_never_more_than_saturated():
    assert field(reports(*AIR), "dew_point_c", 4000) == pytest.approx(celsius(4000), abs=0.01)
    assert field(reports(*AIR), "humidity_pct", 4000) == pytest.approx(100)
    table = stations(2, temperature_c=20.0, humidity_pct=[104.0, 100], longitude=[23, 24])
    assert field(table, "dew_point_c") == pytest.approx(20, abs=1e-3)


@pytest.mark.parametrize(("thermometers", "count"), [(8, 8), (7, 10)])
def test_humidity_goes_by_the_dew_point_if_four_in_five_have_a_thermometer(thermometers, count):
    table = stations(10, humidity_pct=60.0, temperature_c=15.0)
    table.loc[thermometers:, "temperature_c"] = np.nan
    layer = small_map("field", table, variable="humidity_pct")
    assert len(layer.stations) == count
    assert value_of(layer) == pytest.approx(60, abs=0.01)


@pytest.mark.parametrize(
    ("variable", "expected", "units"),
    [
        ("humidity_pct", [0, 100], "%"),
        ("rain_mm", [0, 250], "mm"),
        ("Rain_days", [0, 250], ""),
        ("peak_rain_mm_h", [0, 250], "mm/h"),
        ("snow_mm", [-50, 250], "mm"),
        ("soil_c", [-50, 250], "°C"),
        ("freezing_level_m", [-50, 250], "m"),
    ],
)
def test_a_trend_with_height_stops_at_what_is_possible(variable, expected, units):
    table = stations(10, **{variable: lambda t: 50 + t["elevation_m"] / 10})
    layer = small_map("field", table, variable=variable)
    assert [value_of(layer, -1000), value_of(layer, 2000)] == pytest.approx(expected, abs=0.05)
    assert layer.units == units


@pytest.mark.parametrize(
    ("keys", "title", "expected"),
    [
        ({}, "Refractivity", N),
        ({"term": "dry"}, "Dry refractivity", 77.6 * (P - E) / T),
        ({"term": "wet"}, "Wet refractivity", N - 77.6 * (P - E) / T),
        ({"sea_level": True}, "Refractivity at sea level", N * np.exp(0.8 / 7.35)),
        # ITU-R P.453-9, eqs. 2 to 4.
        ({"method": "two_term"}, "Refractivity", 77.6 / T * (P + 4810 * E / T)),
        ({"method": "two_term", "term": "dry"}, "Dry refractivity", 77.6 * P / T),
        ({"method": "two_term", "term": "wet"}, "Wet refractivity", 3.732e5 * E / T**2),
    ],
)
def test_refractivity_is_that_of_p453(keys, title, expected):
    layer = small_map("refractivity", reports(*AIR), **keys)
    assert value_of(layer, HEIGHT_M) == pytest.approx(expected, abs=0.04)
    assert (layer.title, layer.units) == (title, "N-units")


def test_each_term_needs_only_its_own_weather():
    dry = small_map("refractivity", reports(*AIR[::2]), method="two_term", term="dry")
    wet = small_map("refractivity", reports("temperature_c", "humidity_pct"), term="wet")
    assert value_of(dry, HEIGHT_M) == pytest.approx(77.6 * P / T, abs=0.01)
    assert value_of(wet, HEIGHT_M) == pytest.approx(N - 77.6 * (P - E) / T, abs=0.04)


@pytest.mark.parametrize("times", [1, 3], ids=["line by line", "fitted over a series"])
@pytest.mark.parametrize(
    ("method", "cause", "peer"),
    [
        ("p676", "Gas", itu676.gamma_exact),
        ("oxygen_p676", "Oxygen", itu676.gamma0_exact),
        ("vapour_p676", "Water-vapour", itu676.gammaw_exact),
    ],
)
def test_gas_attenuation_is_that_of_p676(method, cause, peer, times):
    records = reports(*AIR, table=series(hours(times)))
    layer = small_map("gas_attenuation", records, frequency_ghz=38, method=method)
    expected = peer(38, P - E, 216.7 * E / T, T).value
    assert value_of(layer, HEIGHT_M) == pytest.approx(expected, rel=6e-4 if times > 1 else 1e-4)
    assert layer.title.startswith(f"{cause} attenuation at 38 GHz")


def test_visibility_is_gridded_as_a_logarithm():
    table = stations(2, latitude=54.6, longitude=[23.0, 23.8], visibility_km=[0.0, 8.0])
    assert field(table, "visibility_km") == pytest.approx(np.sqrt(0.02 * 8), rel=1e-3)


@pytest.mark.parametrize(
    ("top_km", "at_top", "count", "is_ceiling"),
    [(9, 4, 20, True), (8.9, 4, 20, False), (9, 4, 21, False), (9, 3, 9, True), (9, 2, 9, False)],
)
def test_a_common_greatest_visibility_is_a_ceiling(top_km, at_top, count, is_ceiling):
    km = np.r_[[top_km] * at_top, np.linspace(1, 8, count - at_top)]
    records = series(hours(count), 3, visibility_km=np.r_[km, km, np.arange(count) + 1])
    layer = small_map("field", records, variable="visibility_km")
    assert warns(layer, "At 2 stations, reports stop at “9 km") == is_ceiling
    assert warns(layer, "lower bound") == is_ceiling


def test_a_report_marked_as_censored_is_a_ceiling_however_rare():
    records = series(hours(20), 3, visibility_km=lambda t: 1 + t["hour"] + t.index // 20 * 0.5)
    records["visibility_censored"] = records.index % 20 > 17
    layer = small_map("field", records, variable="visibility_km")
    assert warns(layer, "At 3 stations, reports stop at “19.5 km")


@pytest.mark.parametrize("term", ["total", "wet"])
def test_a_map_of_one_time_shows_the_weather_that_it_used(term):
    shown = small_map("refractivity", reports(*AIR), term=term).inputs
    heights = shown["elevation_m"].to_numpy()
    assert shown["temperature_c"].to_numpy() == pytest.approx(celsius(heights), abs=0.01)
    assert ("pressure_hpa" in shown) == (term == "total")
