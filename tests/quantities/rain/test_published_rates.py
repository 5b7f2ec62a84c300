"""Rain rate from tables of published intensities, against arithmetic."""

import numpy as np
import pandas as pd
import pytest

import radioclim
from probes import coarse_grid, small_map, value_of, warns
from support import stations


def table(*rows, count=2):
    """Each row is minutes, percent and mm/h, and every station has them all."""
    rows = pd.DataFrame(rows, columns=["integration_min", "percent", "rain_rate_mm_h"])
    return stations(count).merge(rows, how="cross")


def rate(records, conversion="none", **keys):
    return small_map("rain_rate", records, method="gauge", conversion=conversion, **keys)


CURVE = table((1, 0.001, 90), (1, 0.1, 10), (1, 0.01, 40))


@pytest.mark.parametrize(
    ("percent", "expected"),
    [
        (None, 40),
        (0.01 / np.sqrt(10), 60),  # Halfway in logarithms.
        (0.01 * np.sqrt(10), 20),
        (0.10005, 10),  # A percentage that was rounded in print.
        (0.0009995, 90),
    ],
)
def test_rates_are_interpolated_in_logarithms(percent, expected):
    layer = rate(CURVE, **({"percent": percent} if percent else {}))
    assert value_of(layer) == pytest.approx(expected)


@pytest.mark.parametrize("percent", [0.1002, 0.000998])
def test_a_table_is_not_extrapolated(percent):
    with pytest.raises(radioclim.InputError, match="the table has rates for"):
        rate(CURVE, percent=percent)


def test_a_station_whose_table_stops_short_is_left_out():
    layer = rate(table((1, 0.001, 90), (1, 0.01, 40), count=3).drop(0), percent=0.001)
    assert layer.stations["station"].tolist() == ["S01", "S02"]
    assert warns(layer, "1 station without a rate")
    assert not warns(rate(CURVE), "without a rate")


def test_the_shortest_integration_time_is_taken_unless_another_is_named():
    both = table((5, 0.01, 30), (60, 0.01, 12))
    assert value_of(rate(both)) == 30
    assert value_of(rate(both, integration_min=60)) == 12
    with pytest.raises(radioclim.InputError, match="60 minutes or less"):
        rate(table((61, 0.01, 12)))


def test_each_station_is_converted_from_its_own_integration_time():
    rows = stations(3, rain_rate_mm_h=30.0, percent=0.01, integration_min=[1, 2, 60])
    layer = rate(rows, "moupfouma")
    expected = [30, 30 ** (0.987 * 2**0.061), 30 ** (0.987 * 60**0.061)]
    assert layer.stations["value"].tolist() == pytest.approx(expected)
    assert layer.parameters["integration_min"] == [1, 2, 60]
    with pytest.raises(radioclim.InputError, match="5-minute rates only"):
        rate(rows, "ccir_five_minute")
    layer = rate(rows.assign(integration_min=[1, 5, 5]), "ccir_five_minute")
    assert layer.stations["value"].tolist() == pytest.approx([30, *[0.745 * 30**1.168] * 2])


@pytest.mark.parametrize(("key", "value"), [("integration_min", 5), ("percent", 0.01)])
def test_a_key_stands_in_for_a_missing_column(key, value):
    rows = table((5, 0.01, 30)).drop(columns=key)
    assert value_of(rate(rows, **{key: value})) == 30
    with pytest.raises(radioclim.InputError, match=f"give their {key}"):
        rate(rows)


@pytest.mark.parametrize("keys", [{"by": "month"}, {"worst_month": "measured"}])
def test_a_table_has_no_months(keys):
    with pytest.raises(radioclim.InputError, match="has no months"):
        rate(CURVE, **keys)


def test_vilnius_is_decided_station_by_station():
    """The rates are a / √p. Worst-month 0.1 % is (0.1 / Q1)^(1 / (1 − β)) of the year."""
    rows = table((1, 0.01, 0), (1, 1, 0)).assign(rain_rate_mm_h=[50, 5, 100, 10])
    light, heavy = (0.1 / 2) ** (1 / 0.97), (0.1 / 2.82) ** (1 / 0.85)
    found = rate(rows, percent=0.1, worst_month="vilnius").stations["value"].tolist()
    assert found == pytest.approx([5 / np.sqrt(light), 10 / np.sqrt(heavy)])


@pytest.mark.parametrize(
    ("count", "mm_h", "is_odd"),
    [(8, 60.1, True), (8, 59.9, False), (8, 14.9, True), (8, 15.1, False), (7, 70, False)],
)
def test_a_station_that_differs_twofold_from_its_neighbours_is_named(count, mm_h, is_odd):
    rows = table((1, 0.01, 30.0), count=count)
    rows.loc[0, "rain_rate_mm_h"] = mm_h
    layer = rate(rows, interpolation="idw")
    assert warns(layer, "twofold") == warns(layer, f"S00 ({mm_h} against 30.0 mm/h)") == is_odd


def test_the_czech_route_from_five_minute_intensities_to_a_link():
    layer = rate(table((5, 0.00475, 40)), "ccir_five_minute")
    assert value_of(layer) == pytest.approx(0.745 * 40**1.168)
    assert "0.00475 %" in layer.title
    hop = {"rain_rate": layer, "frequency_ghz": 20, "length_km": 5}
    fade = radioclim.make_map("terrestrial_fade", coarse_grid(), method="ccir", **hop)
    assert fade.values.mean() > 0
    with pytest.raises(radioclim.InputError, match=r"0\.01"):
        radioclim.make_map("terrestrial_fade", coarse_grid(), **hop)


def test_a_rate_over_no_minutes_is_refused():
    with pytest.raises(radioclim.InputError, match="integration_min"):
        rate(table((0, 0.01, 40)))


def test_hourly_rates_are_evidence_for_the_calibrated_map():
    low, high = (small_map("rain_rate", table((60, 0.01, mm_h))) for mm_h in (10, 20))
    assert value_of(high) > 1.2 * value_of(low)
