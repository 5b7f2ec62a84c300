"""The fade, the longest hop and the availability, against ITU-Rpy and the CCIR's formula."""

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq

import radioclim
from radio import (
    LONGITUDES,
    annual_percent,
    ccir,
    ccir_scaling,
    flagged,
    free_space,
    only,
    p530,
    p838,
    raster,
    tiny_map,
)

CLEAR_AIR = {"gas_attenuation": 0.2, "fog_attenuation": 0.07}
#: 18 + 38 + 35 − 4 + 72 = 159 dB.
BUDGET = {
    "power_dbm": 18,
    "tx_gain_dbi": 38,
    "rx_gain_dbi": 35,
    "losses_db": 4,
    "threshold_dbm": -72,
}
MINUTES_A_YEAR = 525_960


def hop(quantity, **keys):
    return tiny_map(quantity, **{"rain_rate": 35, "frequency_ghz": 23} | keys)


def fade(**keys):
    return only(hop("terrestrial_fade", **{"length_km": 12} | keys).values)


@pytest.mark.parametrize("percent", [0.001, 0.01, 0.3, 1])
def test_each_cell_has_the_fade_of_its_own_rain(tmp_path, percent):
    rain = raster(tmp_path / "rain.tif", lambda x, y: 15 * (x - 21))
    found = hop("terrestrial_fade", rain_rate=rain, length_km=12, percent=percent)
    expected = p530(15 * (LONGITUDES - 21), 12, percent=percent)
    assert found.values[0].to_numpy() == approx(expected, rel=1e-4)
    assert found.units == "dB"
    assert f"12 km at 23 GHz, exceeded {percent:g} % of the time" in found.title


@pytest.mark.parametrize(
    ("keys", "tilt", "words"),
    [
        ({}, 0, "horizontal"),
        ({"polarisation": "vertical"}, 90, "vertical"),
        ({"polarisation": "circular"}, 45, "circular"),
        ({"tilt_deg": 20}, 20, "tilted 20°"),
    ],
)
def test_the_fade_follows_the_polarisation(keys, tilt, words):
    found = hop("terrestrial_fade", length_km=7, frequency_ghz=38, **keys)
    assert only(found.values) == approx(p530(35, 7, 38, tilt), rel=1e-4)
    assert found.parameters["tilt_deg"] == tilt
    assert words in found.subtitle


@pytest.mark.parametrize(
    ("keys", "db_km", "causes"),
    [
        ({}, 0, "rain only"),
        ({"gas_attenuation": 0}, 0, "rain and gas"),
        ({"gas_attenuation": 0.2}, 0.2, "rain and gas"),
        ({"fog_attenuation": 0.07}, 0.07, "rain and fog"),
        (CLEAR_AIR, 0.27, "rain and gas and fog"),
    ],
)
def test_gas_and_fog_act_over_the_whole_length(keys, db_km, causes):
    found = hop("terrestrial_fade", length_km=12, **keys)
    assert only(found.values) == approx(p530(35, 12) + 12 * db_km, rel=1e-4)
    assert causes in found.subtitle.split("; ")


def test_without_rain_only_the_gas_is_left():
    assert fade(rain_rate=0, gas_attenuation=0.2) == approx(2.4)


@pytest.mark.parametrize(
    ("climate", "q1", "beta"),
    [(True, 2.85, 0.13), ("frequent_rain", 2.82, 0.15), ("dry", 4.48, 0.11)],
)
def test_a_share_of_the_worst_month_is_a_smaller_one_of_the_year(climate, q1, beta):
    found = hop("terrestrial_fade", length_km=12, percent=0.1, worst_month=climate)
    expected = p530(35, 12, percent=annual_percent(0.1, q1, beta))
    assert only(found.values) == approx(expected, rel=1e-4)
    assert "0.1 % of the worst month" in found.title


@pytest.mark.parametrize("percent", [0.001, 0.01, 0.3])
def test_the_ccir_method(percent):
    keys = {"method": "ccir", "percent": percent, "polarisation": "vertical"}
    assert fade(**keys) == approx(ccir(p838(35, 23, 90), 12, percent), rel=1e-4)
    assert fade(**keys, rain_rate=None, rain_attenuation=3) == approx(ccir(3, 12, percent))


def test_the_ccir_method_starts_from_any_percentage():
    expected = ccir(p838(35, 23), 12, 0.003) / ccir_scaling(0.1)
    assert fade(method="ccir", rain_rate_percent=0.1, percent=0.003) == approx(expected, rel=1e-4)


@pytest.mark.parametrize(
    ("keys", "cells"),
    [({"length_km": 60}, 0), ({"length_km": 61}, 12), ({"length_km": 2, "frequency_ghz": 101}, 12)],
)
def test_a_path_beyond_the_methods_range_is_flagged(keys, cells):
    assert flagged(hop("terrestrial_fade", **keys), "advised range") == cells


@pytest.mark.parametrize(
    ("keys", "loss"),
    [
        ({}, lambda km: p530(35, km, percent=0.03)),
        (CLEAR_AIR, lambda km: p530(35, km, percent=0.03) + 0.27 * km),
        ({"worst_month": True}, lambda km: p530(35, km, percent=annual_percent(0.03))),
        ({"method": "ccir"}, lambda km: ccir(p838(35, 23), km, 0.03)),
    ],
)
def test_the_longest_hop_uses_up_the_margin(keys, loss):
    found = hop("hop_length", fade_margin_db=25, percent=0.03, **keys)
    assert only(found.values) == approx(brentq(lambda km: loss(km) - 25, 1, 60), rel=1e-3)
    assert (found.units, only(found.parts["limit"]), flagged(found, "lower bound")) == ("km", 0, 0)
    assert f"99.97 % of the {'worst month' if 'worst_month' in keys else 'time'}" in found.title
    assert "fade margin 25 dB" in found.subtitle


def test_the_longest_hop_uses_up_a_budget():
    found = hop("hop_length", **BUDGET, **CLEAR_AIR)
    expected = brentq(lambda km: free_space(23, km) + p530(35, km) + 0.27 * km - 159, 1, 60)
    assert only(found.values) == approx(expected, rel=1e-3)
    assert "system gain 159 dB" in found.subtitle


@pytest.mark.parametrize(
    ("keys", "km", "limit"),
    [
        ({"fade_margin_db": 29.75}, 59.5, 0),
        ({"fade_margin_db": 30.25}, 60, 1),
        # Free space takes 59.7 dB over the first metre.
        ({"power_dbm": -20, "threshold_dbm": -70}, 0, 2),
    ],
)
def test_the_longest_hop_is_marked_where_it_is_a_bound(keys, km, limit):
    found = hop("hop_length", rain_rate=0, gas_attenuation=0.5, **keys)
    assert (only(found.values), only(found.parts["limit"])) == approx((km, limit))
    assert flagged(found, "lower bound") == (12 if limit == 1 else 0)
    words = ["Within", "60 km or more", "No hop"][limit]
    assert words in found.parts["limit"].attrs["flag_labels"][limit]


def assert_outage(found, percent, minutes=MINUTES_A_YEAR):
    assert only(found.values) == approx(100 - percent, abs=2e-5)
    assert only(found.parts["outage"]) == approx(percent / 100 * minutes, rel=1e-4)


@pytest.mark.parametrize("percent", [0.00101, 0.03, 0.99])
def test_availability_is_the_time_that_the_fade_stays_under_the_margin(percent):
    margin = p530(35, 12, percent=percent) + 0.27 * 12
    found = hop("availability", length_km=12, fade_margin_db=margin, **CLEAR_AIR)
    assert_outage(found, percent)
    assert (found.units, only(found.parts["limit"]), flagged(found, "availability")) == ("%", 0, 0)
    assert "12 km at 23 GHz over the year" in found.title
    assert "percent" not in found.parameters


def test_a_margin_of_a_fraction_of_a_decibel_counts():
    keys = {"frequency_ghz": 10, "length_km": 1, "fade_margin_db": p530(35, 1, 10, percent=0.1)}
    assert keys["fade_margin_db"] < 1
    assert_outage(hop("availability", **keys), 0.1)


def test_availability_from_a_budget():
    margin = 159 - free_space(23, 6)
    percent = brentq(lambda p: p530(35, 6, percent=p) - margin, 0.001, 1)
    assert_outage(hop("availability", length_km=6, **BUDGET), percent)


def test_availability_by_the_ccir_method():
    margin = ccir(p838(35, 23), 12, 0.2) / ccir_scaling(0.1)
    keys = {"method": "ccir", "rain_rate_percent": 0.1, "fade_margin_db": margin}
    assert_outage(hop("availability", length_km=12, **keys), 0.2)


def test_availability_over_the_worst_month():
    margin = p530(35, 12, percent=0.03)
    found = hop("availability", length_km=12, fade_margin_db=margin, worst_month="dry")
    assert_outage(found, 4.48 * 0.03**0.89, MINUTES_A_YEAR / 12)
    assert "worst month" in found.title


@pytest.mark.parametrize(
    ("margin", "percent", "limit", "words"),
    [
        (6.01 + p530(35, 12, percent=0.001), 0.001, 1, "lower bound"),
        (5.99 + p530(35, 12, percent=1), 1, 2, "upper bound"),
        (6.01, 1, 2, "upper bound"),
        (6, 100, 3, "no margin"),
        (2, 100, 3, "no margin"),
    ],
)
def test_availability_is_marked_where_it_is_a_bound(margin, percent, limit, words):
    """Gas takes 6 dB."""
    found = hop("availability", length_km=12, fade_margin_db=margin, gas_attenuation=0.5)
    assert_outage(found, percent)
    assert only(found.parts["limit"]) == limit
    assert flagged(found, words) == flagged(found, "availability") == 12
    label = ["Within", "better", "worse", "No margin"][limit]
    assert label in found.parts["limit"].attrs["flag_labels"][limit]


@pytest.mark.parametrize(
    ("quantity", "keys"), [("hop_length", {}), ("availability", {"length_km": 5})]
)
def test_a_cell_without_rain_data_has_no_result_and_no_class(tmp_path, quantity, keys):
    rain = raster(tmp_path / "rain.tif", 35, box=(20, 52, 24, 58))
    found = hop(quantity, rain_rate=rain, fade_margin_db=20, **keys)
    for cells in (found.values, found.parts["limit"]):
        assert np.isnan(cells[0]).to_numpy().tolist() == [False] * 4 + [True] * 2
    assert flagged(found, "input is missing") == 4


@pytest.mark.parametrize(
    ("quantity", "keys", "words"),
    [
        ("hop_length", {}, "give either"),
        ("hop_length", {"power_dbm": 20}, "give either"),
        ("hop_length", {"threshold_dbm": -70}, "give either"),
        ("hop_length", {"fade_margin_db": 20, "tx_gain_dbi": 30}, "give either"),
        ("hop_length", {"fade_margin_db": 20, **BUDGET}, "give either"),
        ("hop_length", {"fade_margin_db": 20, "rain_rate": None}, "rain_rate"),
        ("hop_length", {"fade_margin_db": 20, "percent": 1.1}, "percent"),
        # That is 0.0007 % of the year.
        ("hop_length", {"fade_margin_db": 20, "percent": 0.005, "worst_month": True}, "percent"),
        ("availability", {"fade_margin_db": 20, "length_km": 5, "percent": 0.1}, "Remove `perc"),
        ("terrestrial_fade", {"length_km": 5, "rain_rate": None, "rain_attenuation": 3}, "ccir"),
        ("terrestrial_fade", {"length_km": 5, "method": "ccir", "rain_attenuation": 3}, "in place"),
        ("terrestrial_fade", {"length_km": 5, "gas_attenuation": -0.1}, "negative"),
        ("terrestrial_fade", {"length_km": 5, "rain_rate": -1}, "rain_rate"),
    ],
)
def test_keys_that_make_no_link_are_refused(quantity, keys, words):
    with pytest.raises(radioclim.InputError, match=words):
        hop(quantity, **keys)
