"""A report whose time cannot be right is rejected before any guard or period looks at it."""

import pandas as pd
import pytest

import radioclim
from support import refusal, series, stations

NOW = pd.Timestamp.now("UTC").floor("h")
DAY = pd.Timedelta(days=1)
WORKFLOW = """
[grid]
region = [22, 54, 25, 55]
resolution_m = 20000
[guards]
max_age_hours = 6
[[source]]
path = "a.csv"
[[map]]
quantity = "refractivity"
time = "latest"
"""


def hourly(start="2018-11-01", periods=48):
    hours = pd.date_range(start, periods=periods, freq="h", tz="UTC")
    return series(hours, count=3, temperature_c=lambda t: 5 + t["hour"] / 10)


@pytest.mark.parametrize(
    ("typed", "words"),
    [("2081-11-01", "future"), ("1918-11-01", "far"), ("2019-11-01", "far"), ("2018-01-11", "far")],
)
def test_a_mistyped_date_costs_its_row(typed, words):
    table = hourly()
    table.loc[7, "time"] = pd.Timestamp(typed, tz="UTC")
    records, rejected = radioclim.check(table)
    assert len(records) == len(table) - 1
    assert records["time"].dt.strftime("%Y-%m").unique().tolist() == ["2018-11"]
    assert rejected["time"].tolist() == [pd.Timestamp(typed, tz="UTC")]
    assert words in rejected["reason"][0]
    assert len(radioclim.check(table, off="times")[0]) == len(table)


def test_a_later_snapshot_of_a_network_and_a_station_that_resumes_are_no_strays():
    snapshot = stations(6, time=pd.Timestamp("2022-01-01T00:00Z"), temperature_c=3.0)
    resumed = stations(1, time=NOW, temperature_c=3.0)
    for late in (snapshot, resumed):
        assert radioclim.check(pd.concat([hourly(), late]))[1].empty


@pytest.mark.parametrize(
    ("begins", "days", "reason"),
    [(-0.5, 1, None), (1, 1, "future"), (-10, 30, "has not ended")],
)
def test_a_total_that_ends_ahead(begins, days, reason):
    ends = [NOW + (begins + days * n) * DAY for n in (-2, -1, 1)]
    table = pd.DataFrame({"station": "A", "time": ends, "rain_mm": 4.0})
    records, rejected = radioclim.check(table.assign(rain_period_min=days * 1440))
    assert len(records) == (2 if reason else 3)
    assert [reason in text for text in rejected["reason"]] == [True] * bool(reason)


@pytest.mark.parametrize(("typed_rows", "words"), [(1, "stale"), (8, "future")])
def test_the_future_does_not_pass_the_age_guard(tmp_path, typed_rows, words):
    times = ["2081-11-02T12:00Z"] * typed_rows + ["2018-11-02T12:00Z"] * (8 - typed_rows)
    table = stations(8, time=times, temperature_c=9, dew_point_c=5, qnh_hpa=1010)
    table.to_csv(tmp_path / "a.csv", index=False)
    (tmp_path / "w.toml").write_text(WORKFLOW)
    assert words in refusal("build", tmp_path / "w.toml", "--out", tmp_path / "out")
