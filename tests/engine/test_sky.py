"""A report that says nothing of the sky is not a clear one."""

import numpy as np
import pandas as pd
import pytest
from numpy import nan
from numpy.testing import assert_array_equal
from pytest import approx

import radioclim
from radio import tiny_map
from radioclim.engine.sky import lowest_base_m
from radioclim.readers.sources import from_table
from radioclim_models import droplets
from support import series

#: 0.5 g/m³ at 6.5 °C less than the ground.
OVERCAST = 0.5 * droplets.p840(30, 3.5)


def reports(step, count, bases, **columns):
    times = pd.date_range("2021-03-01", periods=count, freq=step, tz="UTC")
    return series(times, 2, temperature_c=10.0, cloud_base_m=bases, **columns)


def cloud(records):
    return tiny_map("cloud_attenuation", records, frequency_ghz=30, interpolation="idw")


def bases(step, values, **columns):
    records = reports(step, len(values), np.tile(values, 2), **columns)
    return lowest_base_m(from_table(records))[: len(values)]


@pytest.mark.parametrize(
    ("step", "is_watched", "by_day_only"),
    [
        ("h", lambda t: t.hour % 3 == 0, False),
        ("h", lambda t: (t.hour >= 6) & (t.hour <= 18), True),
        ("10min", lambda t: t.minute == 0, False),
        ("10min", lambda t: t.minute == 50, False),
        ("min", lambda t: t.minute % 30 == 0, False),
    ],
)
def test_air_that_is_reported_more_often_does_not_clear_the_sky(step, is_watched, by_day_only):
    count = pd.Timedelta(days=3) // pd.to_timedelta(pd.tseries.frequencies.to_offset(step))
    layer = cloud(reports(step, count, lambda t: np.where(is_watched(t["time"].dt), 1000, nan)))
    assert layer.values.mean() == approx(OVERCAST)
    assert ("part_of_day" in layer.warning_codes) == by_day_only


@pytest.mark.parametrize("minutes", [5, 10, 20])
def test_nor_does_air_that_is_reported_at_another_minute(minutes):
    air = reports("h", 72, nan)
    sky = air.assign(time=air["time"] - pd.Timedelta(minutes=minutes), cloud_base_m=1000)
    assert cloud(pd.concat([air, sky])).values.mean() == approx(OVERCAST)


def test_a_blank_at_a_watched_hour_is_clear():
    assert_array_equal(bases("12h", [500, nan, nan, nan, 5000]), [500, nan, 3000, nan, 3000])


def test_a_blank_without_a_temperature_is_missing():
    records = reports("D", 3, [500, nan, nan] * 2, pressure_hpa=1000.0)
    records.loc[1, "temperature_c"] = nan
    assert_array_equal(lowest_base_m(from_table(records))[:3], [500, nan, 3000])


@pytest.mark.parametrize(
    ("marks", "expected"), [([0, 1, 0], [500, 3000, nan]), ([0, 0, 0], [500, nan, nan])]
)
def test_where_clear_skies_are_marked_a_blank_is_missing(marks, expected):
    assert_array_equal(bases("D", [500, nan, nan], sky_clear=np.tile(marks, 2) > 0), expected)


@pytest.mark.parametrize(("days", "expected"), [(10, 3000), (11, nan)])
def test_an_hour_with_under_a_tenth_of_the_bases_has_only_stray_ones(days, expected):
    values = np.tile([500, nan], days)
    values[1] = 500
    assert_array_equal(bases("12h", values)[3], expected)


def test_blanks_over_30_days_before_the_first_base_or_after_the_last_are_missing():
    found = bases("D", [*[nan] * 31, 500, 500, *[nan] * 31])
    assert_array_equal(found, [nan, *[3000] * 30, 500, 500, *[3000] * 30, nan])


def test_cap_cepet_is_the_mean_of_the_reports_that_tell(outside):
    records = radioclim.read(outside / "france-2019")
    own = records[records["station"] == "07661"]
    told = own[own["cloud_base_m"].notna() | own["sky_clear"]]
    loss = 0.5 * droplets.p840(38, told["temperature_c"] - 0.0065 * told["cloud_base_m"])
    loss, time = pd.Series(loss, told.index).where(told["cloud_base_m"] < 2000, 0), told["time"].dt
    grid = radioclim.make_grid("France", resolution_m=50_000)
    layer = radioclim.make_map("cloud_attenuation", grid, records, frequency_ghz=38)
    found = layer.stations.set_index("station")["value"]["07661"]
    assert found == approx(loss.groupby([time.month, time.hour // 6]).mean().mean(), abs=0.002)
    assert layer.cross_validation["rmse"] <= 0.028


def test_a_report_a_minute_early_is_at_the_same_time_of_day():
    records = reports("3h", 16, np.tile(np.r_[[500.0] * 8, [nan] * 8], 2))
    records["time"] -= pd.to_timedelta(records["cloud_base_m"].isna().astype(int), "min")
    assert_array_equal(lowest_base_m(from_table(records))[:16], [500] * 8 + [3000] * 8)
