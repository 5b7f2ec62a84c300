"""The empirical conversion, against its published factors and plain sums over sorted rates."""

import numpy as np
import pytest
from pytest import approx

import radioclim
from probes import small_map, value_of, warns
from radioclim.quantities.rain.witness import weather_of
from radioclim_models import rain_rate
from rainfall import published, rain, records_of
from support import stations


def gauge(records, **keys):
    return small_map("rain_rate", records, method="gauge", **keys)


def wettest(mm_h, percent):
    """The mean of that share of the hours, the last of them counted in part."""
    count, ordered = len(mm_h) * percent / 100, np.sort(mm_h)[::-1]
    return (ordered[: int(count)].sum() + count % 1 * ordered[int(count)]) / count


@pytest.mark.parametrize(
    ("minutes", "percent", "factor"),
    [
        *[(m, 0.01, f) for m, f in {1: 1, 2: 1.04, 3: 1.07, 5: 1.13, 6: 1.16, 10: 1.25}.items()],
        *[(m, 0.01, f) for m, f in {15: 1.38, 20: 1.47, 30: 1.66, 60: 2.1}.items()],
        *[(10, p, 1.25**g) for p, g in {0.001: 1.45, 0.003: 1.23, 0.03: 0.83, 0.1: 0.56}.items()],
        *[(10, p, 1.25**g) for p, g in {0.3: 0.3, 1: 0.12, 3: 0, 10: 0}.items()],
        (200**0.5, 0.01, 1.25 + 0.13 * np.log(2**0.5) / np.log(1.5)),
    ],
)
def test_the_factors_are_those_of_the_manual(minutes, percent, factor):
    assert rain_rate.empirical(20, minutes, percent) == approx(20 * factor)


def test_a_fine_gauge_is_multiplied_by_its_factor():
    mm_h = rain(10)
    layer = gauge(records_of(mm_h, 10))
    assert value_of(layer) == approx(1.25 * mm_h.quantile(0.9999), rel=1e-5)
    assert layer.parameters["conversion"] == "empirical"


@pytest.mark.parametrize(
    ("percent", "factor"), [(0.003, 3.18), (0.01, 3.13), (0.03, 2.92), (0.1, 2.71)]
)
def test_one_hourly_year_goes_by_its_wettest_hours(percent, factor):
    mm_h = rain()
    layer = gauge(records_of(mm_h), percent=percent)
    assert value_of(layer) == approx(factor * wettest(mm_h, 10 * percent), rel=1e-5)
    assert warns(layer, "Longer records") == (percent < 0.008)


def test_at_common_percentages_hourly_rain_passes_over_to_the_factor():
    mm_h = rain()
    assert value_of(gauge(records_of(mm_h), percent=1)) == approx(
        2.1**0.12 * mm_h.quantile(0.99), rel=1e-5
    )
    share = np.log10(3)
    both = (1 - share) * 2.63 * wettest(mm_h, 3) + share * 2.1**0.3 * mm_h.quantile(0.997)
    assert value_of(gauge(records_of(mm_h), percent=0.3)) == approx(both, rel=1e-5)


def test_the_wettest_hours_are_those_of_an_average_year():
    """July is measured twice, so each of its hours counts half."""
    mm_h = rain(last="2022-08-01", wet=0)
    mm_h = mm_h[(mm_h.index.year == 2021) | (mm_h.index.month == 7)]
    mm_h["2021-07-02 00:00":"2021-07-02 03:00"], mm_h["2021-03-02 00:00":"2021-03-02 01:00"] = (
        20,
        10,
    )
    expected = 3.13 * (4 / 2 * 20 + 2 * 10) / 8.766
    assert value_of(gauge(records_of(mm_h))) == approx(expected, rel=1e-4)


def test_less_than_one_wettest_hour_is_refused():
    assert gauge(records_of(rain()[:1000])).stations["value"].item() > 0
    with pytest.raises(
        radioclim.InputError, match=r"wettest 0.1 % of the hours.*less than one sample"
    ):
        gauge(records_of(rain()[:999]))


def test_the_older_conversion_still_needs_a_whole_sample():
    with pytest.raises(radioclim.InputError, match="less than one sample"):
        gauge(records_of(rain()), conversion="moupfouma")


@pytest.mark.parametrize(("years", "count"), [({}, 10), ({"years": 4}, 4)])
def test_the_error_has_the_part_that_all_stations_share(years, count):
    """Alike stations predict each other exactly, so only the years and the conversion are left."""
    layer = gauge(published(stations(8), 20, integration_min=10, **years))
    shared = np.hypot(0.18 / count**0.5, 0.13 * np.log(1.25))
    np.testing.assert_allclose(layer.stderr, 25 * shared, rtol=1e-3)


def test_a_measured_record_shares_the_error_of_its_years():
    mm_h = rain(last="2023-01-01")
    records = stations(6).merge(records_of(mm_h)[["time", "rain_mm"]], how="cross")
    layer = gauge(records, percent=0.1)
    shared = np.hypot(0.75 * 0.18 / (730 / 365.25) ** 0.5, 0.13 * np.log(2.1))
    np.testing.assert_allclose(layer.stderr / layer.values, shared, rtol=1e-3)


@pytest.mark.parametrize(
    ("minutes", "conversion", "score"),
    [
        (5, "ccir_five_minute", (0.21, 0.18)),
        (6, "moupfouma", (0.2, 0.19)),
        (15, "moupfouma", (0.26, 0.25)),
        (30, "moupfouma", (0.17, 0.02)),
    ],
)
def test_a_papers_conversion_comes_with_its_score(minutes, conversion, score):
    table = published(stations(3), 20, integration_min=minutes)
    found = gauge(table, conversion=conversion).details["score"]
    assert (found["rms"], found["bias"]) == score
    assert (found["factor"], found["mean_ratio"]) == approx(np.exp(score), abs=0.005)
    assert "score" not in gauge(table).details


def test_each_calendar_month_is_one_cause_of_error_for_all_gauges():
    """Months count from January 1970, and each has its share of the samples times √12."""
    days = np.array(["1971-01-05", "1971-03-01", "1971-03-02", "1971-03-03"], "datetime64[s]")
    causes = weather_of(days.astype(np.int64), 0.2)
    assert causes == approx({12: 0.2 * 12**0.5 / 4, 14: 0.2 * 12**0.5 * 3 / 4})
