"""Reports laid on an axis. A report's value is its hour, so a slot shows where it is from."""

import numpy as np
import pandas as pd
import pytest
from numpy import nan
from numpy.testing import assert_allclose

from radioclim.statistics.axis import DAY, HOUR, MONTH, Axis
from radioclim.statistics.placing import at_middles, gather, is_too_coarse, place

HOURLY = Axis("series", HOUR * np.arange(8), HOUR)
DAILY = Axis("series", DAY * np.arange(2), DAY)


def placed(hours, step_h, axis=HOURLY, smooth=False):
    times = np.round(HOUR * np.array(hours)).astype(int)
    return place(times, np.array(hours, float), round(step_h * HOUR), axis, smooth=smooth)


@pytest.mark.parametrize(
    ("hours", "step_h", "smooth", "expected"),
    [
        ([0.2, 0.9, 1.2, 3.5], 1, False, [0.2, 0.9, nan, nan, 3.5, nan, nan, nan]),
        ([0.75, 1.25], 0.5, False, [nan, 0.75, *[nan] * 6]),
        ([0, 2, 3], 1, True, [0, nan, 2, 3, *[nan] * 4]),
        ([0, 3], 3, False, [0, 0, 3, 3, 3, nan, nan, nan]),
        ([0, 3], 3, True, [0, 1, 2, 3, 3, nan, nan, nan]),
        ([0.25, 3.25], 3, True, [0.25, 1, 2, 3.25, 3.25, nan, nan, nan]),
        ([1.5, 6], 3, True, [nan, 1.5, 1.5, 3, 4, 5, 6, 6]),  # Half a step late.
        ([1, 6], 3, True, [1, 1, 1, nan, nan, 6, 6, 6]),
        ([0], 6.5, False, [0, 0, 0, 0, *[nan] * 4]),
        ([0], 6.6, False, [0, *[nan] * 7]),
        ([0.5, 7], 6, True, [nan, 0.5, 2, 3, 4, 5, 6, 7]),
        ([0, 7], 6, True, [0, *[nan] * 6, 7]),
        ([2, 6], 4, True, [nan, nan, 2, 3, 4, 5, 6, nan]),
    ],
)
def test_on_an_hourly_axis(hours, step_h, smooth, expected):
    assert_allclose(placed(hours, step_h, smooth=smooth), expected)


def test_an_instant_takes_air_from_half_a_step_away():
    assert placed([2], 6, Axis("instant", np.array([4 * HOUR]), HOUR), smooth=True) == 2


@pytest.mark.parametrize(
    ("hours", "step_h", "expected"),
    [
        (range(44), 1, [11.5, 33.5]),  # 20 hours are over 80 % of a day, and 19 are not.
        (range(43), 1, [11.5, nan]),
        ([6, 18], 12, [12, nan]),
        ([3, 27], 24, [3, 27]),
        ([4, 28], 24, [nan, nan]),
        ([24], 0, [nan, 24]),
    ],
)
def test_beside_daily_means(hours, step_h, expected):
    assert_allclose(placed(hours, step_h, DAILY), expected)


def test_a_daily_total_goes_to_the_nearest_rain_day():
    assert_allclose(placed([21], 24, Axis("series", np.array([12 * HOUR]), DAY, True)), 21)


def test_a_lone_monthly_mean_stands_for_its_month():
    assert_allclose(placed([360], 0, Axis("series", DAY * np.array([0, 31]), MONTH)), [360, nan])


def test_a_slot_holds_its_start_and_not_its_end():
    axis, times = Axis("series", np.array([10, 30, 40]), 10), np.array([9, 10, 19, 20, 30, 50])
    assert_allclose(gather(times, times, 5, axis, 0), [29, 30, nan])
    assert_allclose(gather(times, times, 5, axis, 1), [29, nan, nan])


@pytest.mark.parametrize(
    ("first_h", "step_h", "axis_h", "expected"),
    [(0, 24, 6, True), (0, 24, 7, False), (1, 24, 1, False), (0, 23, 1, False), (0, 96, 24, True)],
)
def test_means_of_days_are_too_coarse_for_readings(first_h, step_h, axis_h, expected):
    axis = Axis("series", np.arange(2), axis_h * HOUR)
    assert is_too_coarse(np.array([first_h * HOUR]), step_h * HOUR, axis) == expected


def test_a_total_lies_half_its_period_or_its_stations_step_before_its_stamp():
    ends = pd.date_range("2021-01-01", periods=4, freq="h", tz="UTC")
    values = {"rain_mm": [1, 1, 1, nan], "rain_period_min": [10, nan, nan, 5]}
    rows = at_middles(pd.DataFrame({"station": "A", "time": ends, **values}), "rain_mm")
    assert rows["time"].dt.strftime("%H:%M").tolist() == ["23:55", "00:30", "01:30"]
    assert rows["rain_period_min"].tolist() == [10, 60, 60]
