"""Stations that are read at some hours only, in a climate whose daily mean is 10 °C."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import radioclim
from radio import tiny_map
from radioclim.engine import align
from radioclim.engine.observations import without_thin_times
from support import series, stations

TIMES = pd.date_range("2021-03-01", periods=240, freq="h", tz="UTC")
AIR = series(TIMES, 6, temperature_c=lambda t: 10 + 6 * np.sin(np.pi * (t["hour"] - 9) / 12))
HOUR, IS_FIRST = AIR["time"].dt.hour, AIR["station"] == "S00"


def temperature(records, **keys):
    return tiny_map("field", records, variable="temperature_c", interpolation="idw", **keys)


def mean(layer):
    return float(layer.values.mean())


@pytest.mark.parametrize("hours", [[15], [0], [6, 18], [7, 14, 21], [6, 12, 18], range(6, 19)])
def test_a_station_does_not_stand_for_the_hours_that_it_misses(hours):
    records = AIR[~IS_FIRST | HOUR.isin(hours)]
    layer = temperature(records, route="stations")
    assert mean(layer) == approx(10, abs=1e-4)
    assert any("S00" in text for text in layer.warnings)
    assert mean(temperature(records, time="2021-03-05T03:00Z")) == approx(4)


@pytest.mark.parametrize(
    ("usual_h", "own_h", "is_seldom"), [(1, 6, False), (1, 8, True), (4, 12, True), (6, 12, False)]
)
def test_a_station_that_reports_seldom_is_named(usual_h, own_h, is_seldom):
    layer = temperature(AIR[HOUR % np.where(IS_FIRST, own_h, usual_h) == 0])
    assert ("seldom" in layer.warning_codes) == is_seldom


@pytest.mark.parametrize("hours", [[15], [6], [9, 15], [7, 14, 21]])
def test_a_network_that_misses_part_of_the_day_says_so_and_keeps_its_hours(hours):
    records = AIR[HOUR.isin(hours)]
    assert "part_of_day" in temperature(records).warning_codes
    by_hour = temperature(records, by="hour").values
    assert by_hour["hour"].to_numpy().tolist() == hours
    assert by_hour[:, 0, 0].to_numpy() == approx(
        10 + 6 * np.sin(np.pi * (np.array(hours) - 9) / 12)
    )


@pytest.mark.parametrize("step_h", [23, 25, 49])
def test_daily_readings_that_move_round_the_clock_are_all_used(step_h):
    times = pd.date_range("2021-03-01", periods=48, freq=f"{step_h}h", tz="UTC")
    air = series(times, 6, temperature_c=lambda t: 10 + 6 * np.cos(np.pi * t["hour"] / 12))
    assert radioclim.align(air).sizes["time"] == 48
    by_hour = temperature(air, by="hour").values[:, 0, 0].to_numpy()
    assert by_hour == approx(10 + 6 * np.cos(np.pi * np.arange(24) / 12), abs=1e-4)


@pytest.mark.parametrize(("second_hour", "is_warned"), [(12, False), (6, True)])
def test_daily_readings_at_two_hours_in_turn_are_whole_if_those_lie_opposite(
    second_hour, is_warned
):
    days = pd.date_range("2021-03-01", periods=40, freq="5D", tz="UTC")
    times = days + pd.to_timedelta(np.arange(40) % 2 * second_hour, "h")
    air = series(times, 6, temperature_c=lambda t: 10 + 6 * np.cos(np.pi * t["hour"] / 12))
    assert ("part_of_day" in temperature(air).warning_codes) == is_warned


@pytest.mark.parametrize(("hours", "count"), [(range(24), 6), ([15], 5), (range(6, 19), 5)])
def test_among_daily_means_a_station_gives_its_own_mean_or_is_named(hours, count):
    means = AIR[~IS_FIRST & (HOUR == 0)].assign(temperature_c=10.0)
    layer = temperature(pd.concat([means, AIR[IS_FIRST & HOUR.isin(hours)]]))
    assert layer.stations["value"].tolist() == approx([10] * count)
    assert layer.warning_codes == ["other_times"] * (count < 6) + ["part_of_year"]


def test_daily_means_are_not_taken_for_readings_at_midnight():
    means = AIR[IS_FIRST & (HOUR == 0)].assign(temperature_c=10.0)
    layer = temperature(pd.concat([means, AIR[~IS_FIRST]]), time="2021-03-05T00:00Z")
    assert mean(layer) == approx(10 - 6 / 2**0.5)


@pytest.mark.parametrize(("time", "found"), [("17:30", True), ("18:30", False), ("03:00", False)])
def test_one_reading_a_day_reaches_three_hours(time, found):
    records, keys = AIR[HOUR == 15], {"time": f"2021-03-05T{time}Z"}
    if found:
        assert mean(temperature(records, **keys)) == approx(16)
    else:
        with pytest.raises(radioclim.InputError, match=f"no station has .* 2021-03-05 {time}"):
            temperature(records, **keys)


@pytest.mark.parametrize(("minute", "is_off"), [(30, False), (31, True)])
def test_a_time_over_half_an_hour_from_the_reports_says_so(minute, is_off):
    layer = temperature(AIR[HOUR % 3 == 0], time=f"2021-03-05T03:{minute}Z")
    assert ("off_time" in layer.warning_codes) == is_off


@pytest.mark.parametrize(("behind", "hour"), [(3, 23), (4, 22)])
def test_the_latest_time_is_one_that_half_the_stations_have_reached(behind, hour):
    late = (AIR["station"] < f"S{behind:02}") & (AIR["time"] == TIMES[-1])
    assert temperature(AIR[~late], time="latest").title.endswith(f"{hour}:00 UTC")


def test_lone_reports_make_a_snapshot_if_they_lie_within_three_hours():
    def reports(*minutes):
        times = TIMES[0] + pd.to_timedelta(minutes, "min")
        return stations(3, time=times, temperature_c=5.0)

    layer = temperature(reports(0, 10, 180))
    assert (layer.title[-9:], len(layer.stations)) == ("00:10 UTC", 3)
    with pytest.raises(radioclim.InputError, match="each station has one report"):
        temperature(reports(0, 10, 181))


@pytest.mark.parametrize(("minutes", "statistic"), [(30, "snapshot"), (40, "mean")])
def test_half_an_hour_of_reports_is_one_moment(minutes, statistic):
    times = pd.date_range(TIMES[0], periods=minutes // 10 + 1, freq="10min")
    assert temperature(series(times, 2, temperature_c=5.0)).meaning.statistic == statistic


def test_too_many_values_are_refused(monkeypatch):
    monkeypatch.setattr(align, "_MOST_VALUES", 6 * 240)
    assert mean(temperature(AIR)) == approx(10)
    monkeypatch.setattr(align, "_MOST_VALUES", 6 * 240 - 1)
    with pytest.raises(radioclim.InputError, match="6 stations at 240 times"):
        temperature(AIR)


@pytest.mark.parametrize(
    ("reporting", "thin", "kept"), [(4, 1, 20), (3, 1, 19), (3, 2, 18), (3, 3, 20), (2, 3, 17)]
)
def test_a_time_needs_a_third_of_the_stations_or_three_if_there_are_many_such(
    reporting, thin, kept
):
    records = series(TIMES[:20], 12, temperature_c=5.0)
    silent = (records["station"] >= f"S{reporting:02}") & records["time"].isin(TIMES[5 : 5 + thin])
    obs, notes = without_thin_times(radioclim.align(records[~silent]))
    assert (obs.sizes["time"], len(notes)) == (kept, kept < 20)


@pytest.mark.parametrize(
    ("count", "keys", "expected", "is_noted"),
    [(5, {}, 10, True), (7, {}, 3, True), (7, {"period": "2021-03"}, 10, False)],
)
def test_of_two_kinds_of_record_that_at_most_stations_is_used(count, keys, expected, is_noted):
    undated = stations(count, 1, station=lambda t: "U" + t["station"], temperature_c=3.0)
    layer = temperature(pd.concat([AIR, undated]), **keys)
    assert (mean(layer), "other_kind" in layer.warning_codes) == (approx(expected), is_noted)


@pytest.mark.parametrize("keys", [{"time": "latest"}, {"period": 2021}, {"by": "hour"}])
def test_undated_values_have_no_times(keys):
    with pytest.raises(radioclim.InputError, match="need timed records"):
        temperature(stations(3, temperature_c=3.0), **keys)
