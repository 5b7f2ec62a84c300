"""Weights for gaps, and the means and values exceeded that they give, by arithmetic."""

import numpy as np
import pandas as pd
import pytest
from numpy import nan
from numpy.testing import assert_allclose
from pytest import approx

from radioclim import InputError
from radioclim.statistics.axis import DAY, HOUR, MONTH, MONTH_DAYS, YEAR, Axis
from radioclim.statistics.balance import Strata, strata_of
from radioclim.statistics.cover import check_samples, daily_notes, seasonal_notes, span_of
from radioclim.statistics.exceedance import exceeded
from radioclim.statistics.normals import monthly_means
from radioclim.statistics.statistic import band_keys, season_notes, statistic_over


def axis(start, count, step=DAY, where=lambda t: t == t, of_totals=False):
    times = pd.date_range(
        start, periods=count, freq={MONTH: "MS", YEAR: "YS"}.get(step, f"{step}s")
    )
    return Axis("series", times[where(times)].as_unit("s").asi8, step, of_totals)


def normals(*months):
    return Axis("normals", np.array(months))


def texts(notes):
    return " ".join(note.text for note in notes)


@pytest.mark.parametrize(
    ("counts", "due", "weights", "share"),
    [
        ([104, 96], [1, 1], None, 1),
        ([106, 94], [1, 1], [1 / 1.06, 1 / 0.94], 1),
        ([30, 10], [3, 1], None, 1),
        ([10, 0], [3, 1], None, 0.75),
        ([10, 0, 0], [1, 1, 0], None, 0.5),
        ([0, 0], [1, 1], None, 0),
        ([90, 10], [1, 1], [1 / 1.8, 5], 1),
        ([91, 9], [1, 1], [1 / 1.82, 5], (1 + 0.18) / 2),  # A thin stratum stands for itself only.
        ([30, 30], [3, 1], [1.5, 0.5], 1),
    ],
)
def test_a_weight_is_the_usual_cover_over_a_stratums_own(counts, due, weights, share):
    found = Strata(np.repeat(range(len(counts)), counts), np.array(due)).weigh()
    assert found == (weights and approx(np.repeat(weights, counts)), approx(share))


@pytest.mark.parametrize(
    ("times", "due"),
    [
        (axis("2021-01-01", 330), [*MONTH_DAYS[:11], 0]),
        (axis("2021-01-01", 329), [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 25, 0]),
        (axis("2021-01-01", 12, MONTH), MONTH_DAYS),
        (axis("2021-01-01", 12, MONTH, of_totals=True), [1] * 12),
        (axis("2021-01-28T12", 3, 7 * DAY, of_totals=True), [7, 14, *[0] * 10]),
        (axis("2001-01-01", 5, YEAR), [1]),
        (axis("2021-01-01", 5, 6 * HOUR), [2, 1, 1, 1, *[0] * 44]),
        (axis("2021-01-01", 5, 12 * HOUR), [5, *[0] * 11]),
        (axis("2021-01-01", 4 * 365, 6 * HOUR), np.repeat(MONTH_DAYS, 4)),
        (normals(1, 2), [31, 28.25, *[0] * 10]),
    ],
)
def test_what_each_month_and_quarter_of_the_day_is_due(times, due):
    assert strata_of(times).due.tolist() == list(due)


def test_a_summer_more_does_not_warm_the_mean():
    days = axis("2018-04-15", 1280)
    summer = np.isin(days.months, [6, 7, 8])[None] * 1.0
    assert statistic_over(days, "mean").of_cells(summer)[0, 0] == approx(92 / 365.25)


@pytest.mark.parametrize("percent", [0.1, 1, 37, 50, 51, 99])
@pytest.mark.parametrize("weights", [None, np.full(200, 3.0)])
def test_with_equal_weights_a_value_exceeded_is_numpys(percent, weights):
    values = np.random.default_rng(0).normal(size=(3, 200))
    values[2, 5] = nan
    assert_allclose(exceeded(values, percent, weights), np.quantile(values, 1 - percent / 100, 1))


@pytest.mark.parametrize(("percent", "expected"), [(25, 22.5), (50, 50 / 3), (75, 35 / 3)])
def test_a_value_lies_at_the_middle_of_its_weight(percent, expected):
    """Of 30, 20 and 10 with weights 1, 1/3 and 5/3 the ranks are 0, 2/3 and 5/3, in a span of 2."""
    found = exceeded(np.array([[10.0, 30, 20]]), percent, np.array([5.0, 3, 1]))
    assert found == approx(expected)


def test_a_thin_wet_month_counts_in_full_in_a_value_exceeded():
    """July has 8.5 % of the year, but only 3 % of these samples."""
    days = axis("2021-01-01", 365, where=lambda t: (t.month != 7) | (t.day <= 10))
    july = (days.months == 7)[None] * 1.0
    found = [statistic_over(days, "exceeded", percent=p).of_cells(july).item() for p in (7, 10)]
    assert found == [1, 0]


@pytest.mark.parametrize(
    ("months", "day", "has_value"),
    [([1, 2], 0, True), ([1, 2, 3], 0, False), ([6, 7, 8], 15, False)],
)
def test_a_station_must_stand_for_four_fifths_of_the_time(months, day, has_value):
    days, dates = axis("2021-01-01", 365), pd.date_range("2021-01-01", periods=365)
    values = np.where(dates.month.isin(months) & (dates.day != day), nan, 2.0)[None]
    assert_allclose(statistic_over(days, "mean").of_stations(values), 2 if has_value else nan)


def test_a_station_needs_one_sample_beyond_the_value():
    values = np.where(np.arange(21) < [[20], [19]], np.arange(21.0), nan)
    statistic = statistic_over(axis("2021-01-01", 21), "exceeded", percent=5)
    assert_allclose(statistic.of_stations(values), [[19 * 0.95], [nan]])


def test_a_total_of_normals_needs_every_month():
    values = np.array([range(1, 13), [nan, *range(2, 13)]])
    year = normals(*range(1, 13))
    assert_allclose(statistic_over(year, "total").of_stations(values), [[78], [nan]])
    seasons = statistic_over(year, "total", "season").of_stations(values)
    assert_allclose(seasons, [[15, 12, 21, 30], [nan, 12, 21, 30]])


@pytest.mark.parametrize(
    ("times", "seasons", "left_out"),
    [
        (normals(5, 6, 7, 8, 9), [2], "MAM, SON."),
        (axis("2021-05-01", 5, MONTH), [2], "MAM, SON."),
        (axis("2021-03-18", 167), [1, 2], ""),  # 14 days of March.
        (axis("2021-03-19", 166), [2], "MAM."),
        (axis("2021-03-18", 24, 7 * DAY), [1, 2], ""),
        (axis("2021-03-19", 166 * 24, HOUR), [2], "MAM."),
        (axis("2021-05-25", 14), [1, 2], ""),  # There is nothing else.
    ],
)
def test_part_of_a_season_gets_no_band(times, seasons, left_out):
    assert band_keys(times, "season") == seasons
    assert texts(season_notes(times, "season")).partition("seasons ")[2] == left_out


@pytest.mark.parametrize(
    ("times", "by"),
    [
        (normals(5, 6), "season"),
        (axis("2001-01-01", 5, YEAR), "month"),
        (axis("2001-01-01", 5, 91 * DAY), "season"),
        (axis("2001-01-01", 5), "hour"),
    ],
)
def test_bands_finer_than_the_records_are_refused(times, by):
    with pytest.raises(InputError, match=r"no whole season|cannot tell one"):
        band_keys(times, by)


@pytest.mark.parametrize(
    ("times", "words"),
    [
        (normals(*range(1, 13)), []),
        (normals(*range(1, 12)), ["January to November only"]),
        (axis("2021-01-15", 330), []),
        (axis("2021-01-15", 329), ["cover 329 days"]),
        (axis("2021-01-01", 2, HOUR), ["cover 1 day"]),
        (axis("2021-01-01", 365, where=lambda t: t.month != 2), ["no records for Feb,"]),
        (axis("2021-01-01", 365, where=lambda t: (t.month != 7) | (t.day < 7)), []),
        (
            axis("2021-01-01", 365, where=lambda t: (t.month != 7) | (t.day < 6)),
            ["few records for Jul,"],
        ),
        (
            axis("2021-03-01", 200, where=lambda t: t.month != 6),
            ["200 days", "no records for Jun,"],
        ),
        (axis("2001-01-01", 5, YEAR), []),
        (axis("2001-02-15", 8, 91 * DAY), []),
    ],
)
def test_what_is_no_average_year(times, words):
    notes = seasonal_notes(times)
    assert all(own in note.text for own, note in zip(words, notes, strict=True))


@pytest.mark.parametrize(
    ("hours", "step_h", "is_partial"),
    [
        (range(17), 1, False),  # Eight hours lie between 16 and 24.
        (range(16), 1, True),
        ([7, 14, 21], 1, True),
        ([6, 18], 12, False),
        ([0], 24, False),
        ([6], 24, True),
    ],
)
def test_what_is_no_whole_day(hours, step_h, is_partial):
    times = axis("2021-01-01", 72, HOUR, lambda t: t.hour.isin(hours)).positions
    assert len(daily_notes(Axis("series", times, step_h * HOUR))) == is_partial


@pytest.mark.parametrize(("nights", "is_partial"), [(3, True), (4, False)])
def test_stray_reports_do_not_make_a_night(nights, is_partial):
    """With 20 days, 3 reports an hour are under a fifth of (20² + 3²)/23, and 4 are not."""
    hours = axis("2021-01-01", 480, HOUR, lambda t: (t.hour < 12) | (t.day <= nights))
    assert ("00, 01" in texts(daily_notes(hours))) == is_partial


def test_less_than_a_day_is_not_said_to_lack_hours():
    assert not daily_notes(axis("2021-01-01", 5, HOUR))


@pytest.mark.parametrize(
    ("count", "percent", "words"),
    [(1000, 1, ""), (999, 1, "9 samples of 999"), (100, 99, "1 sample of 100")],
)
def test_a_value_that_rests_on_under_ten_samples(count, percent, words):
    text = texts(check_samples(count, percent, HOUR))
    assert words in text
    assert bool(text) == bool(words)


@pytest.mark.parametrize(
    ("count", "percent", "words"),
    [
        (99, 1, "60-minute.* 2 or more.* 5 days"),
        (240, 99.9, "99.5 or less.* 42 days"),
        (8760, 0.001, "0.02 or more.* 11.4 years"),
    ],
)
def test_less_than_one_sample_is_refused(count, percent, words):
    with pytest.raises(InputError, match=words):
        check_samples(count, percent, HOUR)


@pytest.mark.parametrize(
    ("times", "text"),
    [
        (axis("2021-01-01", 1, HOUR), "2021-01-01 00:00 UTC"),
        (axis("2021-01-01", 72, HOUR), "2021-01-01 00:00 to 2021-01-03 23:00 UTC"),
        (axis("2021-01-01", 73, HOUR), "2021-01-01 to 2021-01-04"),
        (normals(5, 6, 7), "normals, May to July"),
        (normals(5, 6), "normals, May, Jun"),
        (normals(5, 6, 8), "normals, May, Jun, Aug"),
    ],
)
def test_a_span_in_words(times, text):
    assert span_of(times).text == text


@pytest.mark.parametrize(("days", "mean", "years"), [(22, 2, 2), (21, 1, 1)])
def test_a_month_makes_a_normal_from_70_percent_of_its_time(days, mean, years):
    times = np.r_[axis("2020-01-01", 31).positions, axis("2021-01-01", days).positions]
    values = np.repeat([1.0, 3.0], [31, days])
    table, counts = monthly_means(0 * times, times, values, np.full(len(times), DAY))
    assert_allclose(table, [[mean, *[nan] * 11]])
    assert counts.item() == years


def test_a_span_of_exactly_one_day_can_lack_hours():
    times = axis("2021-01-01", 25, HOUR, lambda t: t.hour < 3).positions
    assert len(daily_notes(Axis("series", times, HOUR))) == 1
