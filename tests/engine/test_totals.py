"""Rain totals of every length count under the time in which they fell."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import radioclim
from radio import only, tiny_map
from support import stations

DAY = pd.Timedelta(days=1)


def edges(step, hour=0, zone="UTC"):
    ends = (f"{year}-01-01 {hour:02}:00" for year in (2020, 2022))
    return pd.date_range(*ends, freq=step, tz=zone).tz_convert("UTC")


def totals(edges, count=2):
    """Each day has as many millimetres as the number of its total's month."""
    length = edges[1:] - edges[:-1]
    rain = (edges[1:] - length / 2).month * (length / DAY)
    table = {"time": edges[1:], "rain_period_min": length / DAY * 1440, "rain_mm": rain}
    return stations(count).merge(pd.DataFrame(table), how="cross")


def rain(records, **keys):
    return tiny_map("field", records, variable="rain_mm", interpolation="idw", **keys)


def bands(layer):
    return layer.values[..., 0, 0].to_numpy()


MONTHS, LENGTHS = np.arange(1, 13), np.array([31, 28.5, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
THIRDS = edges("D")[edges("D").day.isin([1, 11, 21])]


@pytest.mark.parametrize(
    ("times", "days"),
    [
        (edges("12h", 6), 0.5),
        (edges("D"), 1),
        (edges("D", 9), 1),
        (edges("D", 0, "Asia/Tokyo"), 1),
        (edges("D", 0, "Etc/GMT+8"), 1),
        (edges("7D"), 7),
        (THIRDS, LENGTHS / 3),
        (edges("MS"), LENGTHS),
        (edges("MS", 0, "Asia/Tokyo"), LENGTHS),
    ],
)
def test_by_month(times, days):
    layer = rain(totals(times), by="month")
    assert bands(layer) == approx(MONTHS * days)
    assert layer.warning_codes == ["far", "no_error"]


@pytest.mark.parametrize(
    ("times", "keys", "expected"),
    [
        (edges("D"), {"period": "2021-03"}, 3),
        (edges("D"), {"period": "last 31 days"}, 12),
        (edges("D"), {"period": "last 32 days"}, (31 * 12 + 11) / 32),
        (edges("D"), {"time": "2021-03-01"}, 3),
        (edges("D"), {"time": "2021-02-28T23:59Z"}, 2),
        (edges("D"), {"time": "latest"}, 12),
        (edges("D", 9), {"time": "2021-03-01"}, 2),  # The rain day that ends on that date.
        (edges("12h"), {"time": "2021-03-01"}, 1),
        (edges("12h"), {"time": "2021-03-01T00:01Z"}, 1.5),
        (edges("7D"), {"period": "last 5 weeks"}, (77 + 4 * 84) / 5),
        (THIRDS, {"time": "2021-02-25"}, 16),
        (edges("MS"), {"period": "2021-03"}, 93),
        (edges("MS"), {"time": "2021-03-01"}, 93),
        (edges("MS"), {"period": "last 31 days"}, 372),
        (edges("MS"), {"period": "last year", "statistic": "series"}, MONTHS * (LENGTHS // 1)),
        (edges("MS"), {}, MONTHS @ LENGTHS / 12),
        (edges("YS"), {}, 7 * 365.5),
        (edges("YS"), {"period": 2020}, 7 * 366),
        (edges("YS"), {"time": "2021-01-01"}, 7 * 365),
    ],
)
def test_time_and_period(times, keys, expected):
    assert bands(rain(totals(times), **keys)) == approx(expected)


def test_a_period_without_records_is_refused():
    with pytest.raises(radioclim.InputError, match="They run from 2020-01-01 to 2021-12-31"):
        rain(totals(edges("D")), period=2022)


@pytest.mark.parametrize(("minutes", "is_used"), [(1590, True), (1610, False), (1270, False)])
def test_a_total_over_another_period_is_not_used(minutes, is_used):
    records = totals(edges("2D")[:5], 1).assign(rain_mm=[1, 1, 1, 5], rain_period_min=1440.0)
    records.loc[3, "rain_period_min"] = minutes
    layer = rain(records)
    assert only(layer.values) == approx(2 if is_used else 1)
    assert ("other_periods" in layer.warning_codes) != is_used


def test_a_map_of_rates_keeps_their_integration_time():
    rates = stations(2, rain_rate_mm_h=13.6, integration_min=60, percent=0.01)
    layer = tiny_map("field", rates, variable="rain_rate_mm_h", percent=0.01)
    loss = tiny_map("rain_attenuation", rain_rate=layer, frequency_ghz=38)
    total = tiny_map("specific_attenuation", maps=[loss, 0.1])
    link = {"frequency_ghz": 38, "length_km": 5, "method": "ccir"}
    for given in (loss, total, loss.values, total.to_dataset()):
        with pytest.raises(radioclim.InputError, match="over 60 minutes, not 1"):
            tiny_map("terrestrial_fade", rain_attenuation=given, **link)
    with pytest.raises(radioclim.InputError, match="differing times"):
        tiny_map("field", rates.assign(integration_min=[1, 60]), variable="rain_rate_mm_h")


@pytest.mark.parametrize(("percent", "expected"), [(0.01, 40), (0.1, 10), (1, None), (None, None)])
def test_a_table_of_several_percentages(percent, expected):
    table = pd.concat(stations(2, rain_rate_mm_h=r, percent=p) for r, p in ((40, 0.01), (10, 0.1)))
    keys = {"variable": "rain_rate_mm_h", "percent": percent}
    if expected:
        assert only(tiny_map("field", table, **keys).values) == approx(expected)
    else:
        with pytest.raises(radioclim.InputError, match=r"values for 0\.01, 0\.1 %"):
            tiny_map("field", table, **keys)
