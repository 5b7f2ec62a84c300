"""Rain rate from recording gauges, against the same statistics taken with pandas."""

import numpy as np
import pandas as pd
import pytest

import radioclim
from probes import small_map, value_of, warns
from rainfall import rain, records_of
from support import cli, series, stations


def rate(records, percent=1, conversion="none", **keys):
    keys |= {"percent": percent, "conversion": conversion}
    return small_map("rain_rate", records, method="gauge", **keys)


def refused(phrase):
    return pytest.raises(radioclim.InputError, match=phrase)


@pytest.mark.parametrize(
    ("minutes", "conversion", "convert"),
    [
        (1, "moupfouma", lambda R: R),
        (10, "moupfouma", lambda R: R ** (0.987 * 10**0.061)),
        (5, "ccir_five_minute", lambda R: 0.745 * R**1.168),
        (5, "none", lambda R: R),
    ],
)
def test_a_gauge_is_converted_at_equal_percentage(minutes, conversion, convert):
    mm_h = rain(minutes, last="2021-01-21")
    layer = rate(records_of(mm_h, minutes).drop(columns="rain_period_min"), 0.5, conversion)
    assert value_of(layer) == pytest.approx(convert(mm_h.quantile(0.995)), rel=1e-5)
    assert layer.parameters["conversion"] == (conversion if minutes > 1 else "none")
    assert layer.parameters["integration_min"] == minutes
    assert layer.title.startswith("One-minute") == (conversion != "none")
    assert warns(layer, "cover 20 days")


def test_a_series_of_rates_serves_like_one_of_totals():
    mm_h = rain(10, last="2021-01-21")
    layer = rate(series(mm_h.index + pd.Timedelta("10min"), 1, rain_rate_mm_h=mm_h.to_numpy()))
    assert value_of(layer) == pytest.approx(mm_h.quantile(0.99), rel=1e-5)
    assert layer.parameters["integration_min"] == 10


def test_records_are_added_up_to_the_integration_time_and_broken_periods_dropped():
    mm_h = rain(10, last="2021-01-21")
    mm_h.iloc[:2], mm_h.iloc[2] = 90, np.nan
    records = records_of(mm_h.dropna(), 10)
    expected = mm_h.resample("30min").mean()[1:].quantile(0.99)
    assert value_of(rate(records, integration_min=30)) == pytest.approx(expected, rel=1e-5)
    with refused("no multiple"):
        rate(records, integration_min=25)


def test_the_step_is_the_one_that_covers_most_time():
    hourly = rain(last="2021-01-21")
    burst = rain(5, "2021-01-21", "2021-01-25")  # More rows, and less time.
    layer = rate(pd.concat([records_of(hourly), records_of(burst, 5)]))
    assert value_of(layer) == pytest.approx(hourly.quantile(0.99), rel=1e-5)


@pytest.mark.parametrize(("minutes", "counts"), [(54, True), (53, False)])
def test_a_report_that_comes_a_little_early_counts_at_its_own_rate(minutes, counts):
    mm_h = rain(last="2021-01-05")
    mm_h.iloc[-1] = 80
    records = pd.concat([records_of(mm_h[:-1]), records_of(mm_h[-1:], minutes)])
    expected = (mm_h if counts else mm_h[:-1]).quantile(1 - 1.06 / 100)
    assert value_of(rate(records, 1.06)) == pytest.approx(expected, rel=1e-5)


def test_a_step_of_over_an_hour_is_no_gauge():
    with refused("60 minutes or less"):
        rate(records_of(rain(72), 72))


def test_records_without_their_dry_periods_are_refused():
    mm_h = rain(last="2021-01-26", wet=1)
    mm_h[np.arange(600) % 5 < 2] = 0
    assert value_of(rate(records_of(mm_h))) == pytest.approx(mm_h.quantile(0.99), rel=1e-5)
    mm_h.iloc[0] = 1  # One hour over 60 % of the time.
    with refused("Missing is not dry"):
        rate(records_of(mm_h))


def test_a_total_that_ends_at_midnight_is_the_day_befores():
    mm_h = rain(last="2021-04-01")
    mm_h[["2021-01-31 23:00Z", "2021-02-28 23:00Z", "2021-03-01 00:00Z"]] = [95, 70, 85]
    layer = rate(records_of(mm_h), 0.15, period="2021-02")
    assert value_of(layer) == pytest.approx(mm_h["2021-02"].quantile(0.9985), rel=1e-5)
    assert layer.details["period"]["start"].startswith("2021-02-01")


@pytest.mark.parametrize(
    ("by", "key"),
    [
        ("month", lambda times: times.month),
        ("season", lambda times: times.month % 12 // 3),
        ("hour", lambda times: times.hour),
    ],
)
def test_a_band_for_each_month_season_or_hour(by, key):
    mm_h = rain()
    expected = mm_h.groupby(key(mm_h.index)).quantile(0.98)
    layer = rate(records_of(mm_h), 2, by=by)
    assert value_of(layer) == pytest.approx(expected.to_numpy(), rel=1e-5)
    assert layer.values.dims[0] == by


@pytest.mark.parametrize(
    ("keys", "samples"), [({}, 8760), ({"by": "season"}, 2190), ({"worst_month": "measured"}, 730)]
)
def test_under_one_sample_is_refused_and_under_ten_gets_a_warning(keys, samples):
    records, one = records_of(rain()), 100 / samples
    with refused(r"60-minute steps is less than one sample.*p837"):
        rate(records, 0.99 * one, **keys)
    assert warns(rate(records, 9.9 * one, **keys), "rests on 9 samples")
    assert not warns(rate(records, 10 * one, **keys), "rests on")


def test_a_summer_that_was_measured_twice_counts_once():
    mm_h = rain(last="2022-09-01")
    mm_h[mm_h.index.month.isin([6, 7, 8])] *= 3
    mm_h["2022"] = mm_h[:"2021-08"].to_numpy()
    layer = rate(records_of(mm_h))
    assert value_of(layer) == pytest.approx(mm_h["2021"].quantile(0.99), rel=0.01)
    assert mm_h.quantile(0.99) > 1.04 * value_of(layer)
    assert not warns(layer, "lopsided")


@pytest.mark.parametrize(("last", "is_kept"), [("2021-10-31", True), ("2021-09-30", False)])
def test_a_gauge_must_stand_for_four_fifths_of_the_year(last, is_kept):
    layer = rate(pd.concat([records_of(rain()), records_of(rain(seed=1)[:last], station=1)]))
    assert len(layer.stations) == 1 + is_kept
    assert warns(layer, "miss a season: S01") != is_kept


@pytest.mark.parametrize(("percent", "count"), [(0.14, 2), (0.13, 1)])
def test_a_gauge_with_under_one_sample_is_left_out(percent, count):
    """Its shortest month has 672 hours, and a twelfth of its year 730."""
    records = pd.concat([records_of(rain(30), 30), records_of(rain(), station=1)])
    assert len(rate(records, percent, worst_month="measured").stations) == count


@pytest.mark.parametrize(("hours", "months"), [(186, 2), (185, 1)])
def test_a_month_that_the_records_only_touch_has_no_band(hours, months):
    layer = rate(records_of(rain()[: 744 + hours]), 5, by="month")
    assert layer.values.sizes["month"] == months


def test_published_rates_come_first_and_other_gauges_join_them():
    published = stations(3)[:1].assign(rain_rate_mm_h=33.0, integration_min=60, percent=1)
    mm_h = rain(last="2021-02-01")
    records = pd.concat([published, records_of(mm_h), records_of(mm_h, station=1)])
    measured = mm_h.quantile(0.99)
    assert rate(records).stations["value"].tolist() == pytest.approx([33, measured])
    assert rate(records, period=2021).stations["value"].tolist() == pytest.approx([measured] * 2)
    assert warns(rate(records[:-700]), "Only the published rates")


def two_years():
    """The wettest month is July in one and August in the other."""
    mm_h = rain(last="2023-01-01")
    mm_h["2021-07"] *= 3
    mm_h["2022-08"] *= 2
    return mm_h.round(2)


def percentages(mm_h):
    """ITU-R P.581: for each rate, the mean month and the mean of each year's worst month."""
    rates = np.unique(mm_h[mm_h > 0])
    reached = pd.DataFrame(100 * (mm_h.to_numpy()[:, None] >= rates), mm_h.index, rates)
    monthly = reached.groupby([mm_h.index.year, mm_h.index.month]).mean()
    return monthly.mean(), monthly.groupby(level=0).max().mean()


def in_worst_month(mm_h, percent):
    worst = percentages(mm_h)[1]
    above, below = worst[worst > percent].tail(1), worst[worst <= percent].head(1)
    return np.interp(percent, [*below, *above], [*below.index, *above.index])


def measured_worst(mm_h, percent=2):
    return value_of(rate(records_of(mm_h), percent, worst_month="measured"))


def test_the_measured_worst_month_is_found_year_by_year():
    assert measured_worst(two_years()) == pytest.approx(in_worst_month(two_years(), 2), rel=1e-5)
    assert measured_worst(two_years(), 30) == 0


@pytest.mark.parametrize(("hours", "counts"), [(504, True), (503, False)])
def test_a_month_needs_21_days_to_be_the_worst(hours, counts):
    mm_h = two_years()
    july = mm_h["2021-07"].index
    expected = in_worst_month(mm_h.drop(july[hours * counts :]), 2)
    assert measured_worst(mm_h.drop(july[hours:])) == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize(("last", "counted"), [("2022-10", "2022-10"), ("2022-09", "2021-12")])
def test_a_year_needs_ten_months_to_have_a_worst(last, counted):
    expected = in_worst_month(two_years()[:counted], 2)
    assert measured_worst(two_years()[:last]) == pytest.approx(expected, rel=1e-5)


def test_the_fitted_worst_month_is_a_line_through_the_measured_ratios():
    """One point for each tenth of a decade, from ten samples up to 3 % of the year."""
    mm_h = two_years()
    year, worst = percentages(mm_h)
    points = pd.DataFrame({"p": year, "Q": worst / year})[year.between(1000 / len(mm_h), 3)]
    points = points.groupby(np.log10(points["p"]).round(1)).first()
    slope, intercept = np.polyfit(np.log(points["p"]), np.log(points["Q"]), 1)
    q1, beta = np.exp(intercept), -slope
    layer = rate(records_of(mm_h), 2, worst_month="fitted")
    assert [layer.parameters["q1"], layer.parameters["beta"]] == pytest.approx([q1, beta], abs=6e-4)
    annual = (2 / q1) ** (1 / (1 - beta))
    assert value_of(layer) == pytest.approx(mm_h.quantile(1 - annual / 100), rel=1e-4)


@pytest.mark.parametrize("mm_h", [rain()[:"2021-09"], 0 * rain()], ids=["short", "dry"])
def test_a_worst_month_needs_a_year_with_rain(mm_h):
    with refused("needs a whole year"):
        rate(records_of(mm_h), worst_month="fitted")
    with refused("whole years"):
        rate(records_of(mm_h), worst_month="measured")


def test_site_draws_a_gauges_tables(tmp_path):
    mm_h = rain(5)
    records_of(mm_h, 5).to_parquet(tmp_path / "gauge.parquet")
    cli("site", tmp_path / "gauge.parquet", "--out", tmp_path)
    drawn = {path.stem for path in tmp_path.glob("*.png")}
    curve = pd.read_csv(tmp_path / "exceedance.csv", index_col="percent")
    assert drawn == {"exceedance", "integration_time", "worst_month", "attenuation"}
    assert curve.loc[0.1, "gauge, 5 min"] == pytest.approx(mm_h.quantile(0.999))
