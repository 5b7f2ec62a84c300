"""The time axis and its bounds, against the calendar."""

import numpy as np
import pytest

from radioclim.statistics.axis import (
    DAY,
    HOUR,
    MONTH,
    MONTH_DAYS,
    YEAR,
    Axis,
    common_axis,
    on_calendar,
    usual_step,
)


def seconds(*dates):
    return np.array(dates, "datetime64[s]").astype(np.int64)


def test_a_year_is_the_julian_one():
    assert MONTH_DAYS.sum() * DAY == YEAR == 12 * MONTH == 365.25 * 24 * HOUR


@pytest.mark.parametrize(
    ("gaps_min", "step_min"),
    [
        ([], 0),
        ([0, 0], 0),
        ([0, 0, 0, 10], 10),
        ([60, 60, 10, 10, 10, 10], 60),  # A burst of extra reports covers little time.
        ([60, 60, 60, 9000], 60),  # An outage counts as three hours.
        ([60, 60, 50, 9000], 9000),
        ([55], 60),
        ([65], 60),
        ([53], 53),
        ([67], 67),
        *(([usual * 1.05], usual) for usual in (1, 2, 5, 10, 15, 20, 30, 120, 180, 360, 720, 1440)),
    ],
)
def test_the_usual_step(gaps_min, step_min):
    assert usual_step(np.cumsum([0, *gaps_min]) * 60) == 60 * step_min


@pytest.mark.parametrize(
    ("days", "step"),
    [(27, 27 * DAY), (28, MONTH), (33, MONTH), (34, 34 * DAY), (365, YEAR), (366, YEAR)],
)
def test_steps_of_about_a_month_or_a_year_follow_the_calendar(days, step):
    assert on_calendar(days * DAY) == step


@pytest.mark.parametrize(
    ("position", "step", "of_totals", "start", "end"),
    [
        ("2020-02-10T03:00", HOUR, False, "2020-02-10T03:00", "2020-02-10T04:00"),
        ("2020-02-10T03:30", HOUR, True, "2020-02-10T03:00", "2020-02-10T04:00"),
        ("2020-02-15T12:00", MONTH, True, "2020-02-01", "2020-03-01"),
        ("2020-07-02T00:00", YEAR, True, "2020-01-01", "2021-01-01"),
    ],
)
def test_bounds(position, step, of_totals, start, end):
    axis = Axis("series", seconds(position), step, of_totals)
    assert axis.bounds.tolist() == [seconds(start, end).tolist()]


@pytest.mark.parametrize(
    ("first", "step", "of_totals", "extent", "stamp"),
    [
        (0, HOUR, False, (0, HOUR), 0),
        (0, DAY, False, (0, 2 * DAY - 1), 0),  # Means of days.
        (HOUR, DAY, False, (HOUR, DAY + HOUR), HOUR),  # One reading a day.
        (1800, HOUR, True, (0, 2 * HOUR - 1), HOUR),
        (DAY // 2, DAY, True, (0, 2 * DAY - 1), DAY // 2),
    ],
)
def test_what_two_columns_speak_of(first, step, of_totals, extent, stamp):
    axis = Axis("series", np.array([first, first + step]), step, of_totals)
    assert (axis.extent, axis.stamps[0]) == (extent, stamp)


@pytest.mark.parametrize(
    ("minutes", "steps_min", "of_totals", "slots", "step_min"),
    [
        ([50, 110, 170], [60], False, [60, 120, 180], 60),
        ([29, 89], [60], False, [0, 60], 60),
        ([60, 240, 420, 500], [180], False, [60, 240, 420], 180),
        ([50, 230, 410], [180], False, [60, 240, 420], 180),
        ([0, 10, 60], [0, 0, 0, 10, 60], False, [0, 10, 60], 10),
        ([0, 10, 60], [10, 60, 60], False, [0, 60], 60),
        ([420, 840, 1260, 1860], [420], False, [420, 840, 1260, 1860], 60),
        ([0, 10080], [10080], False, [0, 10080], 1440),
        ([30, 90], [60], True, [30, 90], 60),
        ([1260, 2700], [1440], True, [1260, 2700], 1440),
        ([5040, 15120], [10080], True, [5040, 15120], 10080),
    ],
)
def test_the_common_axis(minutes, steps_min, of_totals, slots, step_min):
    axis = common_axis(60 * np.array(minutes), 60 * np.array(steps_min), of_totals=of_totals)
    assert ((axis.positions / 60).tolist(), axis.step / 60) == (slots, step_min)


@pytest.mark.parametrize(
    ("of_totals", "slots"),
    [(False, ["2021-01-01", "2021-02-01"]), (True, ["2021-01-16T12", "2021-02-15"])],
)
def test_months_have_one_slot_each(of_totals, slots):
    times = seconds("2021-01-15", "2021-01-16", "2021-02-15")
    axis = common_axis(times, np.array([31 * DAY]), of_totals=of_totals)
    assert axis.positions.tolist() == seconds(*slots).tolist()
