"""Rain attenuation by each method, and the sum of several causes."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import radioclim
from radio import LONGITUDES, flagged, only, p838, raster, rate_map, tiny_grid, tiny_map, warns
from radioclim_models import rain
from support import series


def loss(**keys):
    return tiny_map("rain_attenuation", **{"rain_rate": 35, "frequency_ghz": 20} | keys)


def total(*maps, **keys):
    return tiny_map("specific_attenuation", maps=list(maps), **keys)


@pytest.fixture(scope="module")
def mean_rate():
    hours = pd.date_range("2021-07-01", periods=48, freq="h", tz="UTC")
    return tiny_map("field", series(hours, rain_rate_mm_h=0.1), variable="rain_rate_mm_h")


@pytest.mark.parametrize(
    ("keys", "tilt", "angle"),
    [
        ({}, 0, 0),
        ({"polarisation": "vertical"}, 90, 0),
        ({"polarisation": "circular"}, 45, 0),
        ({"tilt_deg": 20, "elevation_angle_deg": 40}, 20, 40),
    ],
)
def test_p838_in_each_cell(tmp_path, keys, tilt, angle):
    found = loss(rain_rate=raster(tmp_path / "rain.tif", lambda x, y: 15 * (x - 21)), **keys)
    expected = p838(15 * (LONGITUDES - 21), 20, tilt, angle)
    assert found.values[0].to_numpy() == approx(expected, rel=1e-4)
    assert (found.units, found.parameters["tilt_deg"], found.warnings) == ("dB/km", tilt, [])
    assert "polarisation" in found.subtitle and "rain.tif" in found.subtitle


@pytest.mark.parametrize(
    ("keys", "k", "alpha"),
    [
        # The row for 20 GHz of Freeman's table.
        ({"method": "freeman"}, 0.0751, 1.099),
        ({"method": "freeman", "polarisation": "vertical"}, 0.0691, 1.065),
        # NBS Technical Note 101, eq. 3.9.
        (
            {"method": "tn101"},
            (3 * 18**2 - 2 * 18) * 1e-4,
            (1.14 - 0.07 * 18**0.5) * (1 + 0.085 * 16.5 * np.exp(-0.006 * 400)),
        ),
    ],
)
def test_the_older_power_laws(keys, k, alpha):
    assert only(loss(**keys).values) == approx(k * 35**alpha, rel=5e-3)


def test_the_drops_temperature_reaches_mie_scattering():
    cold = only(loss(method="mie", temperature_c=0).values)
    assert cold == approx(rain.mie(35, 20, 0), rel=1e-3)
    assert cold != approx(rain.mie(35, 20, 20), rel=5e-3)
    with pytest.raises(radioclim.InputError, match="only the method 'mie'"):
        loss(temperature_c=0)


@pytest.mark.parametrize(
    ("keys", "ignored"),
    [
        ({"method": "tn101"}, []),
        ({"method": "tn101", "polarisation": "circular"}, ["polarisation"]),
        ({"method": "tn101", "tilt_deg": 0}, ["polarisation"]),
        ({"method": "tn101", "elevation_angle_deg": 30}, ["elevation angle"]),
        ({"method": "maggiori", "polarisation": "vertical"}, ["polarisation"]),
        ({"method": "maggiori", "polarisation": "circular"}, []),
    ],
)
def test_a_key_that_the_method_ignores_is_warned_of(keys, ignored):
    found = loss(**keys)
    assert [key for key in ("polarisation", "elevation angle") if warns(found, key)] == ignored
    assert found.parameters.get("tilt_deg") == keys.get("tilt_deg")
    assert "polarisation" not in found.subtitle


@pytest.mark.parametrize(("frequency_ghz", "cells"), [(100, 0), (101, 12)])
def test_a_frequency_beyond_the_methods_range_is_flagged(frequency_ghz, cells):
    assert flagged(loss(method="tn101", frequency_ghz=frequency_ghz), "advised range") == cells


def test_the_loss_is_exceeded_as_often_as_its_rain():
    rate = rate_map(tiny_grid(), 12, percent=0.1)
    for found in (loss(rain_rate=rate), loss(rain_rate=rate, percent=0.1)):
        assert found.values.to_numpy() == approx(p838(12, 20), rel=1e-4)
        assert found.parameters["percent"] == 0.1
        assert "20 GHz, exceeded 0.1 % of the time" in found.title
    with pytest.raises(radioclim.InputError, match=r"0\.1 % of the time, not 1 %"):
        loss(rain_rate=rate, percent=1)


def test_a_number_is_exceeded_as_often_as_the_map_says():
    assert "exceeded 0.3 % of the time" in loss(percent=0.3).title
    assert "exceeded" not in loss().title


def test_a_mean_is_not_labelled_as_a_value_exceeded(mean_rate):
    mean_loss = loss(rain_rate=mean_rate)
    assert "mean" in mean_loss.title
    with pytest.raises(radioclim.InputError, match="not a value exceeded"):
        loss(rain_rate=mean_rate, percent=0.01)
    with pytest.raises(radioclim.InputError, match="value exceeded"):
        total(mean_loss, percent=0.01)


def test_a_sum_of_a_map_a_raster_and_numbers(tmp_path):
    gas = raster(tmp_path / "gas.tif", lambda x, y: x / 100)
    found = total(loss(percent=0.01), gas, 0.07, 0)
    expected = p838(35, 20) + LONGITUDES / 100 + 0.07
    assert found.values[0].to_numpy() == approx(expected, rel=1e-5)
    assert found.parameters["frequency_ghz"] == 20
    assert "20 GHz, exceeded 0.01 % of the time" in found.title
    assert "(" not in found.subtitle
    assert found.warnings == []


def test_a_sum_of_numbers_takes_the_frequency_and_percentage_that_it_is_given():
    found = total(1, 0.5, frequency_ghz=38, percent=0.1)
    assert (only(found.values), found.parameters["percent"]) == (1.5, 0.1)
    assert "38 GHz" in found.title
    assert "GHz" not in total(1, 0.5).title


def test_a_sum_of_values_exceeded_says_that_they_seldom_coincide():
    assert warns(total(loss(percent=0.01), loss(percent=0.01), percent=0.01), "seldom coincide")


def test_a_sum_of_unlike_times_names_each(mean_rate):
    found = total(loss(percent=0.01), loss(rain_rate=mean_rate))
    assert "exceeded" not in found.title and "mean" not in found.title
    assert "(exceeded 0.01 % of the time)" in found.subtitle and "(mean)" in found.subtitle
    assert not warns(found, "seldom coincide")


def test_terms_that_do_not_belong_together_are_refused():
    for maps, keys, words in (
        ([loss(), loss(frequency_ghz=38)], {}, "38 GHz, not 20 GHz"),
        ([loss()], {"frequency_ghz": 38}, "20 GHz, not 38 GHz"),
        ([loss(percent=0.01)], {"percent": 1}, "not 1 %"),
        ([1, -0.1], {}, "entry 2: it cannot be negative"),
    ):
        with pytest.raises(radioclim.InputError, match=words):
            total(*maps, **keys)
