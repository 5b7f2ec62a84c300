"""Each term of the fade on a path to a satellite, and the sky's noise, against ITU-Rpy."""

from functools import cache

import numpy as np
import pandas as pd
import pytest
from itur.models import itu453, itu618, itu676, itu835, itu839, itu840
from pytest import approx

import radioclim
from radio import annual_percent, ccir_scaling, flagged, p838, raster, warns
from support import series, stations

#: The middle of the first cell, and the height of the ground.
LATITUDE, LONGITUDE, GROUND_KM = 54.75, 22.25, 0.6
#: ITU-Rpy takes the rain height from its own map.
RAIN_HEIGHT_KM = float(itu839.rain_height(LATITUDE, LONGITUDE).value)


def level_grid(folder, metres):
    terrain = raster(folder / "terrain.tif", metres)
    return radioclim.make_grid([22, 54, 25, 55], resolution_deg=0.5, elevation=terrain)


@pytest.fixture(scope="module")
def plateau(tmp_path_factory):
    return level_grid(tmp_path_factory.mktemp("plateau"), 1000 * GROUND_KM)


def slant(grid, records=None, quantity="slant_fade", **keys):
    usual = {"frequency_ghz": 23, "elevation_angle_deg": 30, "rain_rate": 35}
    return radioclim.make_map(quantity, grid, records, **usual | keys)


def first(cells):
    return float(cells[0, 0])


def standard_air(km):
    """ITU-R P.835."""
    return {
        "temperature_c": itu835.standard_temperature(km).value - 273.15,
        "pressure_hpa": itu835.standard_pressure(km).value,
        "vapour_density_g_m3": 7.5 * np.exp(-km / 2),
    }


@cache
def zenith(ground_km):
    """The gases' loss in dB above that height, and their temperature in K weighted by it."""
    edges = ground_km + np.r_[0, np.geomspace(0.05, 40, 80)]
    t, P, rho = standard_air((edges[1:] + edges[:-1]) / 2).values()
    T = t + 273.15
    db = itu676.gamma_exact(23, P - rho * T / 216.7, rho, T).value * np.diff(edges)
    return db.sum(), np.average(T, weights=db)


def gas_db(ground_km=GROUND_KM):
    return 2 * zenith(ground_km)[0]


def rain_db(percent=0.01, angle=30, tilt=0):
    place = LATITUDE, LONGITUDE
    return itu618.rain_attenuation(*place, 23, angle, GROUND_KM, percent, 35, tilt).value


def cloud_db(kg_m2):
    """ITU-R P.840-9 scales the older coefficient, taken at 273.75 K."""
    scale = (
        0.1522 * np.exp(-((23 + 23.9589) ** 2) / 3299.1)
        + 11.51 * np.exp(-((23 - 219.2096) ** 2) / 2.7595e6)
        - 10.4912
    )
    return 2 * kg_m2 * scale * itu840.specific_attenuation_coefficients(23, 0.6)


def scintillation_db(percent, diameter_m, efficiency=0.5, km=GROUND_KM):
    """ITU-Rpy's, scaled from the wet refractivity of its own map to that of the standard air."""
    t, _, rho = standard_air(km).values()
    T = t + 273.15
    e = rho * T / 216.7
    ours = 72 * e / T + 3.75e5 * e / T**2
    theirs = itu453.map_wet_term_radio_refractivity(LATITUDE, LONGITUDE, 50).value
    db = itu618.scintillation_attenuation(
        LATITUDE, LONGITUDE, 23, 30, percent, diameter_m, efficiency
    )
    return db.value * (36 + ours) / (36 + theirs)


@pytest.mark.parametrize("percent", [0.01, 1, 5])
def test_each_term_and_their_total(plateau, percent):
    keys = {"rain_height_km": RAIN_HEIGHT_KM, "liquid_column_kg_m2": 0.8, "antenna_diameter_m": 1.2}
    found = slant(plateau, percent=percent, surface_air="standard", **keys)
    gas, rain, cloud = gas_db(), rain_db(percent), cloud_db(0.8)
    scintillation = scintillation_db(percent, 1.2)
    assert first(found.parts["rain"]) == approx(rain, rel=1e-3)
    assert first(found.parts["gas"]) == approx(gas, rel=5e-3)
    assert first(found.parts["cloud"]) == approx(cloud, rel=1e-3)
    assert first(found.parts["scintillation"]) == approx(scintillation, rel=1e-3)
    assert first(found.values) == approx(gas + np.hypot(rain + cloud, scintillation), rel=3e-3)
    assert (found.warnings, flagged(found, "")) == ([], 0)
    assert f"23 GHz at 30° elevation, exceeded {percent:g} % of the time" in found.title
    assert "P.618" in found.subtitle and "by latitude" not in found.subtitle


def test_terms_that_are_not_asked_for_are_left_out_with_a_warning(plateau):
    found = slant(plateau, rain_height_km=RAIN_HEIGHT_KM, polarisation="vertical")
    assert set(found.parts) == {"rain", "gas"}
    assert first(found.values) == approx(gas_db() + rain_db(tilt=90), rel=1e-3)
    for words in ("no cloud term", "no scintillation term", "standard atmosphere"):
        assert warns(found, words)
    assert (found.parameters["surface_air"], found.parameters["tilt_deg"]) == ("standard", 90)


def test_the_worst_month_acts_on_rain_and_scintillation(plateau):
    keys = {"antenna_diameter_m": 9, "antenna_efficiency": 0.7, "rain_height_km": RAIN_HEIGHT_KM}
    parts = slant(plateau, percent=0.5, worst_month=True, **keys).parts
    percent = annual_percent(0.5)
    assert first(parts["rain"]) == approx(rain_db(percent), rel=1e-3)
    assert first(parts["scintillation"]) == approx(scintillation_db(percent, 9, 0.7), rel=1e-3)


def test_above_five_percent_there_is_no_rain_term(plateau):
    found = slant(plateau, percent=5.1)
    assert first(found.parts["rain"]) == 0
    assert first(found.values) == approx(gas_db(), rel=5e-3)


@pytest.mark.parametrize(
    ("keys", "db_km", "top_km"),
    [
        ({}, p838(35, 23, 0, 30), 4 - 0.075 * (LATITUDE - 36)),
        ({"rain_rate": None, "rain_attenuation": 3, "rain_height_km": 4}, 3, 4),
        (
            {"rain_rate_percent": 0.2, "rain_height_km": 4},
            p838(35, 23, 0, 30) / ccir_scaling(0.2),
            4,
        ),
    ],
)
def test_rain_by_the_ccir_method(plateau, keys, db_km, top_km):
    found = slant(plateau, method="ccir", percent=0.1, **keys)
    km = 2 * (top_km - GROUND_KM)
    expected = db_km * km / (1 + 0.045 * km * np.cos(np.pi / 6)) * ccir_scaling(0.1)
    assert first(found.parts["rain"]) == approx(expected, rel=1e-4)
    assert ("by latitude" in found.subtitle) == ("rain_height_km" not in keys)
    assert "0.1 % of the time" in found.title


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"elevation_angle_deg": None}, "give either"),
        ({"satellite_longitude_deg": 13}, "give either"),
        ({"elevation_angle_deg": 4.9}, "elevation_angle_deg"),
        ({"method": "ccir", "percent": 6}, "percent"),
        ({"percent": 0.0009}, "percent"),
        ({"rain_rate": None}, "rain_rate"),
        ({"surface_air": "stations"}, "no station records"),
    ],
)
def test_keys_that_make_no_path_are_refused(plateau, keys, words):
    with pytest.raises(radioclim.InputError, match=words):
        slant(plateau, **keys)


def angles(layer, satellite_deg):
    """Of a geostationary satellite, over a spherical Earth. The ellipsoid moves them by 0.04°."""
    x, y = np.radians(np.meshgrid(layer.values["x"] - satellite_deg, layer.values["y"]))
    cos = np.cos(x) * np.cos(y)
    return np.degrees(np.arctan((cos - 6371 / 42164) / np.sqrt(1 - cos**2)))


@pytest.mark.parametrize(
    ("longitude", "words"), [(13, "13° E"), (0, "0° E"), (-0.8, "0.8° W"), (330, "30° W")]
)
def test_each_cell_sees_a_satellite_at_its_own_angle(plateau, longitude, words):
    keys = {"elevation_angle_deg": None, "rain_height_km": RAIN_HEIGHT_KM}
    found = slant(plateau, satellite_longitude_deg=longitude, **keys)
    expected = angles(found, longitude)
    assert found.parts["angle"].to_numpy() == approx(expected, abs=0.05)
    assert first(found.parts["rain"]) == approx(rain_db(angle=expected[0, 0]), rel=3e-3)
    assert f"toward {words}" in found.title


@pytest.mark.parametrize(("keys", "lowest"), [({}, 5), ({"min_elevation_angle_deg": 5.3}, 5.3)])
def test_cells_that_see_the_satellite_too_low_are_nodata(plateau, keys, lowest):
    found = slant(plateau, elevation_angle_deg=None, satellite_longitude_deg=-42.4, **keys)
    too_low = angles(found, -42.4) < lowest
    assert 0 < too_low.sum() < 12
    assert np.array_equal(np.isnan(found.values), too_low)
    assert flagged(found, f"under {lowest:g}°") == flagged(found, "nodata") == too_low.sum()


def test_the_lowest_angle_itself_is_mapped(plateau):
    found = slant(plateau, elevation_angle_deg=5, rain_height_km=RAIN_HEIGHT_KM)
    assert first(found.parts["rain"]) == approx(rain_db(angle=5), rel=1e-3)


def test_ground_below_the_sea_has_the_air_of_sea_level(tmp_path):
    assert first(slant(level_grid(tmp_path, -30)).parts["gas"]) == approx(gas_db(0), rel=5e-3)


def test_air_that_is_given_replaces_the_standard_air(plateau):
    air = {key: float(value) for key, value in standard_air(2).items()}
    found = slant(plateau, antenna_diameter_m=1.2, **air)
    assert first(found.parts["gas"]) == approx(gas_db(2), rel=0.01)
    assert first(found.parts["scintillation"]) == approx(
        scintillation_db(0.01, 1.2, km=2), rel=1e-3
    )
    assert not warns(found, "standard atmosphere")
    assert "surface_air" not in found.parameters
    assert warns(slant(plateau, temperature_c=3), "standard atmosphere")


def air_at(km, humid=1.0):
    """The columns of stations at that height, whose vapour is `humid` times the standard's."""
    t, P, rho = standard_air(km).values()
    percent = 100 * rho * (t + 273.15) / 216.7 / itu453.saturation_vapour_pressure(t, P).value
    columns = {"temperature_c": t, "pressure_hpa": P, "humidity_pct": percent * humid}
    return columns | {"elevation_m": 1000 * km}


def test_the_stations_air_is_their_mean_at_the_cells_height(plateau):
    days = pd.date_range("2021-01-01", "2021-12-31 23:00", freq="3h", tz="UTC")
    humid = np.resize([0.6, 1.4], 8 * len(days))
    found = slant(plateau, series(days, **air_at(GROUND_KM, humid)), antenna_diameter_m=1.2)
    assert first(found.parts["gas"]) == approx(gas_db(), rel=5e-3)
    assert first(found.parts["scintillation"]) == approx(scintillation_db(0.01, 1.2), rel=2e-3)
    assert found.parameters["surface_air"] == "stations"
    assert not warns(found, "Gas loss")


def test_the_stations_air_may_be_very_dry(tmp_path):
    found = slant(level_grid(tmp_path, 5000), stations(**air_at(5)))
    assert first(found.parts["gas"]) == approx(gas_db(5), rel=0.02)


def test_the_stations_air_serves_unless_the_standard_air_is_asked_for(plateau):
    """Stations that have the air of 2 km, though they stand lower."""
    records = stations(**air_at(2) | {"elevation_m": 1000 * GROUND_KM})
    found = slant(plateau, records)
    assert first(found.parts["gas"]) == approx(gas_db(2), rel=0.01)
    assert not warns(found, "Gas loss")
    standard = slant(plateau, records, surface_air="standard")
    assert first(standard.parts["gas"]) == approx(gas_db(), rel=5e-3)


@pytest.mark.parametrize(("hours", "words"), [(1, "one instant"), (72, "Gas loss: ")])
def test_air_that_is_not_the_climates_is_warned_of(plateau, hours, words):
    times = pd.date_range("2021-07-01", periods=hours, freq="h", tz="UTC")
    assert warns(slant(plateau, series(times, **air_at(GROUND_KM))), words)


def test_stations_without_air_leave_the_standard_atmosphere(plateau):
    found = slant(plateau, stations(summer_rain_mm=300))
    assert first(found.parts["gas"]) == approx(gas_db(), rel=5e-3)
    assert warns(found, "standard atmosphere")


@pytest.mark.parametrize("method", ["p618", "ccir"])
def test_a_clear_sky_radiates_at_the_temperature_of_its_gases(plateau, method):
    found = slant(plateau, quantity="sky_noise", rain_rate=None, method=method)
    kelvin = zenith(GROUND_KM)[1]
    assert first(found.values) == approx(kelvin * (1 - 10 ** (-gas_db() / 10)), rel=5e-3)
    assert found.units == "K"
    assert "without rain" in found.title
    assert "polarisation" not in found.subtitle and "latitude" not in found.subtitle


@pytest.mark.parametrize("percent", [0.001, 1])
def test_rain_and_cloud_radiate_at_275_k(plateau, percent):
    keys = {"liquid_column_kg_m2": 0.8, "rain_height_km": RAIN_HEIGHT_KM}
    found = slant(plateau, quantity="sky_noise", percent=percent, **keys)
    losses = [rain_db(percent), cloud_db(0.8), gas_db()]
    kelvin = np.average([275, 275, zenith(GROUND_KM)[1]], weights=losses)
    assert first(found.values) == approx(kelvin * (1 - 10 ** (-sum(losses) / 10)), rel=1.5e-3)
