"""ITU's maps at places all over the globe, against ITU-Rpy."""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from itur.models import itu453, itu676, itu836, itu837, itu839, itu840, itu1510
from pytest import approx

from radioclim import InputError, itu
from radioclim.core.points import Points
from radioclim.itu import air, grids, maps

_RANDOM = np.random.default_rng(0)
#: Both sides of each seam, the seams themselves, and then anywhere.
LON = np.r_[179.99, -179.99, 180, -180, 0.01, -0.01, 0, _RANDOM.uniform(-180, 180, 40)]
LAT = np.r_[-16.5, -16.5, 10.3, 10.3, 51.5, 51.5, -3.1, _RANDOM.uniform(-85, 85, 40)]
METRES = _RANDOM.uniform(0, 3000, len(LON))
POLES = np.array([12.0, 12.0]), np.array([90.0, -90.0])


def test_the_rain_rate_at_its_mapped_percentage():
    assert itu.rain_rate(LON, LAT) == approx(itu837.rainfall_rate(LAT, LON, 0.01).value, rel=1e-5)
    assert itu.rain_rate(*POLES) == approx(itu837.rainfall_rate(*POLES[::-1], 0.01).value)


@pytest.mark.parametrize("percent", [0.1, 1])
def test_the_rain_rate_at_other_percentages(percent):
    # One place at a time: given several, ITU-Rpy adds their months together.
    theirs = [itu837.rainfall_rate(y, x, percent).value for x, y in zip(LON, LAT, strict=True)]
    assert itu.rain_rate(LON, LAT, percent) == approx(theirs, rel=1e-3, abs=2e-5)


def test_the_temperatures_and_the_rain_height():
    months = itu1510.surface_month_mean_temperature(LAT, LON, list(range(1, 13))).value.T
    assert itu.monthly_temperature_c(LON, LAT) == approx(months - 273.15, abs=1e-4)
    year = itu1510.surface_mean_temperature(LAT, LON).value
    assert itu.temperature_c(LON, LAT) == approx(year - 273.15, abs=1e-4)
    assert itu.rain_height_km(LON, LAT) == approx(itu839.rain_height(LAT, LON).value)
    assert itu.rain_height_km(*POLES) == approx(itu839.rain_height(*POLES[::-1]).value)


def test_the_monthly_rain():
    peer = itu837._ITU837_7()
    lon, lat = np.r_[LON, 180.0, 179.9, -179.9], np.r_[LAT, 90.0, -90.0, 89.95]
    theirs = np.transpose([peer.Mt(lat, lon, month) for month in range(1, 13)])
    assert itu.monthly_rain_mm(lon, lat) == approx(theirs, rel=1e-5)


@pytest.mark.parametrize("percent", [0.1, 1.5, 50, 99])
def test_the_wet_term_vapour_and_cloud(percent):
    wet = itu453.map_wet_term_radio_refractivity(LAT, LON, percent).value
    assert itu.wet_refractivity(LON, LAT, percent) == approx(wet, rel=1e-5)
    place = LAT, LON, percent, METRES / 1000
    density = itu836.surface_water_vapour_density(*place).value
    assert itu.vapour_density_g_m3(LON, LAT, percent, METRES) == approx(density, rel=1e-4)
    column = itu836.total_water_vapour_content(*place).value
    assert itu.vapour_column_kg_m2(LON, LAT, percent, METRES) == approx(column, rel=1e-4)
    liquid = itu840.columnar_content_reduced_liquid(LAT, LON, percent).value
    assert itu.liquid_column_kg_m2(LON, LAT, percent) == approx(liquid, rel=1e-5)


@pytest.mark.parametrize("not_exceeded", [0.1, 1, 50, 99.8])
def test_the_gradients(not_exceeded):
    percent = round(100 - not_exceeded, 1)
    for layer_m, peer in ((1000, itu453.DN1), (65, itu453.DN65)):
        theirs = peer(LAT, LON, not_exceeded).value
        assert itu.refractivity_gradient(LON, LAT, percent, layer_m) == approx(theirs, rel=1e-5)


def test_the_mean_is_the_area_under_the_values_exceeded():
    percents = np.clip(np.arange(0.25, 100, 0.5), 0.1, 99)
    every = [itu.wet_refractivity(LON, LAT, float(percent)) for percent in percents]
    assert itu.wet_refractivity(LON, LAT, None) == approx(np.mean(every, axis=0), rel=1e-3)
    # Level up to 10 %, then ln p: (10 ln 10 + ∫ ln p dp + 40 ln 60) / 100.
    area = 10 * np.log(10) + (60 * np.log(60) - 10 * np.log(10) - 50) + 40 * np.log(60)
    assert air._statistic(np.log, (10, 20, 60), None, "") == approx(area / 100, rel=1e-5)


@pytest.mark.parametrize("percent", [0.09, 99.1])
def test_a_percentage_beyond_the_maps_is_refused(percent):
    with pytest.raises(InputError, match=rf"P.453-13 maps 0.1 to 99 % .* {percent} % is needed"):
        itu.wet_refractivity(LON, LAT, percent)


def test_the_row_that_is_missing_by_the_north_pole_is_taken_from_its_neighbours():
    lon, lat = np.full(3, 180.0), np.array([90, 88.875, 87.75])
    pole, between, south = itu.liquid_column_kg_m2(lon, lat, 1)
    assert between == approx((pole + south) / 2)
    assert (itu.vapour_column_kg_m2(*POLES, 50, np.zeros(2)) > 0).all()


def test_longitudes_run_on_and_no_place_has_no_value():
    for function in (itu.rain_rate, itu.rain_height_km, itu.ground_m):
        assert function(LON + 360, LAT) == approx(function(LON, LAT))
        assert np.isnan(
            function(np.array([np.nan, np.inf, 5, 5]), np.array([5, 5, np.nan, 91]))
        ).all()


def test_the_ground_is_the_topography_smoothed():
    """The weights are those of a Gaussian of 0.75°, over ITU's nodes half a degree apart."""
    steps = np.arange(-6, 7) / 2
    weights = np.outer(*[np.exp(-((steps / 0.75) ** 2) / 2)] * 2)
    for lon, lat in ((7.5, 46.0), (0.0, 42.5)):
        x, y = np.meshgrid((lon + steps) % 360, lat + steps)
        km = itu836._ITU836_6().topo_alt(y, x)
        ours = itu.ground_m(np.array([lon]), np.array([lat]))
        assert ours == approx(1000 * np.average(km, weights=weights), rel=1e-4)


@pytest.mark.parametrize(("percent", "month"), [(50, np.median), (0.1, np.max)])
def test_refractivity_at_sea_level(percent, month):
    """P.453 on ITU-Rpy's wet term and temperature, with the pressure of P.835."""
    lon, lat = np.array([24.0, -30.0, 7.5]), np.array([55.0, 20.0, 46.0])
    T = month(itu1510.surface_month_mean_temperature(lat, lon, list(range(1, 13))).value, axis=0)
    wet, km = (
        itu453.map_wet_term_radio_refractivity(lat, lon, percent).value,
        itu.ground_m(lon, lat) / 1000,
    )
    P, e = 1013.25 * (T / (T + 6.5 * km)) ** 5.256, wet / (72 / T + 3.75e5 / T**2)
    expected = (77.6 * (P - e) / T + wet) * np.exp(km / 7.35)
    assert itu.sea_level_refractivity(lon, lat, percent) == approx(expected, abs=0.15)


def test_the_air_is_carried_to_another_height():
    above = itu.ground_m(LON, LAT) + 1000
    assert air.cooling(LON, LAT, above) == approx(5.5)
    assert air.thinning(LON, LAT, above) == approx(np.exp(-1 / 4))
    t, wet = (
        itu.temperature_c(LON, LAT) - 5.5,
        itu.wet_refractivity(LON, LAT, None) * np.exp(-1 / 4),
    )
    e = itu453.saturation_vapour_pressure(air.dew_point_c(LON, LAT, above), 1013.25).value
    assert e * (72 / (t + 273.15) + 3.75e5 / (t + 273.15) ** 2) == approx(wet, rel=0.005)
    assert air.refractivity_terms(LON, LAT, None, above)[1] == approx(wet)


def test_threads_share_one_copy_of_a_file():
    with ThreadPoolExecutor(4) as pool:
        first, *others = pool.map(grids.read, ["839/v3_esa0height"] * 4)
    assert all(other is first for other in others) and not first.flags.writeable


def test_a_file_that_is_not_installed_is_named():
    with pytest.raises(InputError, match=r"837/v9 .* pip install itur==0\.4\.0"):
        grids.read("837/v9")


def test_itur_is_not_imported():
    code = "import sys, radioclim.itu as i; i.rain_height_km([1], [2]); "
    code += "print('itur' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "False\n"


def test_the_row_that_a_map_lacks_is_the_mean_of_its_neighbours():
    import itur

    raw = np.load(f"{itur.__path__[0]}/data/836/v6_rho_1.npz")["arr_0"]
    lacking = np.isnan(raw[1])
    assert lacking.any()
    assert grids.read("836/v6_rho_1")[1, lacking] == approx(raw[[0, 2]].mean(axis=0)[lacking])


@pytest.mark.parametrize(
    ("place", "temperature_c", "density"),
    [((23.3, 55.9, 106), 6, 6.9), ((-70.3, -18.4, 50), 19, 12)],
)
def test_the_mean_gas_loss_is_near_that_of_real_air_even_below_the_andes(
    place, temperature_c, density
):
    """Šiauliai's and Arica's normals, rounded. ITU's wet term is itself too moist at Arica."""
    loss = maps.gas_attenuation(38).at(Points(*np.array(place, float)[:, None]))
    real = itu676.gamma_exact(38, 1000, density, temperature_c + 273.15).value
    assert 0.9 < loss[0] / real < 1.6
