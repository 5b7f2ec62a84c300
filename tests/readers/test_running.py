"""Running totals give back the rain that made them, and rain by interval is left alone."""

import numpy as np
import pandas as pd
import pytest

import radioclim
from radioclim.readers import read_sources
from radioclim.workflow.source import Source

TIMES = pd.date_range("2021-03-10", periods=40 * 144, freq="10min", tz="UTC")
#: Each names the stretch that a step belongs to. A step ends at its stamp.
STARTS = TIMES - pd.Timedelta(minutes=10)
RESETS = {
    "hourly": STARTS.floor("h"),
    "daily": STARTS.floor("D"),
    "at nine": (STARTS - pd.Timedelta(hours=9)).floor("D"),
    "at local midnight": STARTS.tz_convert("Europe/Vilnius").date,
    "monthly": STARTS.month,
    "never": np.zeros(len(TIMES)),
}


def showers(seed=0):
    random = np.random.default_rng(seed)
    is_wet = np.convolve(random.random(len(TIMES)) < 0.01, np.ones(14), "same") > 0
    mm = 0.2 * random.poisson(random.exponential(2, len(TIMES))) * is_wet
    return pd.Series(np.r_[0, mm[1:]].round(1), TIMES)


def read(folder, mm, **keys):
    mm.rename("rain_mm").rename_axis("time").to_frame().to_parquet(folder / "gauge.parquet")
    reading = read_sources([Source(path=folder / "gauge.parquet", **keys)])
    return reading.records.set_index("time"), reading.warnings


@pytest.mark.parametrize("reset", RESETS)
def test_a_running_total_is_found_and_undone(tmp_path, reset):
    mm = showers()
    running = mm.groupby(RESETS[reset]).cumsum().round(1)
    records, warnings = read(tmp_path, running)
    np.testing.assert_allclose(records["rain_mm"], mm, atol=1e-6)
    assert set(records["rain_period_min"]) == {10}
    assert ["running total" in warning for warning in warnings] == [True]
    assert read(tmp_path, running, rain_total="running")[1] == []
    assert read(tmp_path, running, rain_total="interval")[0]["rain_mm"].max() == running.max()


def test_rain_after_a_reset_may_pass_the_total_before_it(tmp_path):
    mm = showers()
    mm["2021-03-20 00:00":"2021-03-21 00:00"] = 0
    mm["2021-03-20 12:00"], mm["2021-03-21 00:10"] = 1, 5
    records, _ = read(tmp_path, mm.groupby(RESETS["daily"]).cumsum())
    assert records.loc["2021-03-21 00:10", "rain_mm"] == 5


def test_jitter_dropouts_and_emptying_are_no_rain(tmp_path):
    totals = [300, 300.2, 300.1, 300.2, 0, 300.2, 301, 9999, 301, 40, 40.4]
    records, _ = read(tmp_path, pd.Series(totals, TIMES[:11]), rain_total="running")
    assert radioclim.check(records.reset_index())[0]["rain_mm"].sum() == pytest.approx(1.4)


def test_a_gap_is_not_dry(tmp_path):
    mm = showers()
    kept = (TIMES < "2021-03-15") | (TIMES >= "2021-03-20")
    records, _ = read(tmp_path, mm.groupby(RESETS["daily"]).cumsum()[kept])
    assert records["rain_period_min"].sum() == 10 * kept.sum()


@pytest.mark.parametrize(
    "mm",
    [
        showers(1),
        showers(2).iloc[:300],
        pd.Series(np.where(TIMES.hour == 15, 4.0, 0), TIMES),
        pd.Series(np.arange(50) / 10, TIMES[:50]),
        pd.Series((3 + 3 * np.sin(np.arange(len(TIMES)) / 200)).round(1), TIMES),
    ],
)
def test_rain_by_interval_is_left_alone(tmp_path, mm):
    records, warnings = read(tmp_path, mm)
    np.testing.assert_array_equal(records["rain_mm"], mm)
    assert warnings == []


def test_unlisted_steps_are_dry_only_when_the_key_says_so(tmp_path):
    mm = showers()
    mm.iloc[[0, -1]] = 0.2
    mm.iloc[500] = np.nan
    records, warnings = read(tmp_path, mm[mm != 0], unlisted="dry")
    np.testing.assert_array_equal(records["rain_mm"], mm)
    assert warnings == []
    source = Source(path=tmp_path / "gauge.parquet", unlisted="dry")
    assert set(read_sources([source], totals_as_reported=True).records["rain_period_min"]) == {10}
    records, warnings = read(tmp_path, mm[mm > 0])
    assert records["rain_mm"].min() > 0
    assert 'unlisted = "dry"' in warnings[0]


def test_lyngby_gives_one_rate_however_it_is_logged(outside, tmp_path):
    mm = radioclim.read(outside / "gauges" / "lyngby_1min.csv.gz").set_index("time")["rain_mm"]
    starts = mm.index - pd.Timedelta(minutes=1)
    logs = [(mm.groupby(starts.floor(cycle)).cumsum(), {}) for cycle in ("D", "h")]
    for logged, keys in [*logs, (mm[mm != 0], {"unlisted": "dry"})]:
        records = read(tmp_path, logged, **keys)[0]
        rates = 60 * records["rain_mm"] / records["rain_period_min"]
        assert rates.quantile(0.9999) == pytest.approx(60 * mm.quantile(0.9999), rel=0.01)


def test_a_name_lowers_the_evidence_that_is_needed(tmp_path):
    totals = pd.Series([0, 1, 2.5, 2.5, 4, 4], TIMES[:6]).rename_axis("time")
    for name, expected in (("Rain accum. (mm)", 4), ("Rain (mm)", 14)):
        totals.rename(name).to_csv(tmp_path / "a.csv")
        assert radioclim.read(tmp_path / "a.csv")["rain_mm"].sum() == expected


def test_drizzle_under_such_a_name_is_no_running_total(tmp_path):
    drizzle = pd.Series([0, 0.2, 0.2, 0.2, 0.2, 0.2, 0.2, 0], TIMES[:8]).rename_axis("time")
    drizzle.rename("Lluvia acumulada (mm)").to_csv(tmp_path / "a.csv")
    assert radioclim.read(tmp_path / "a.csv")["rain_mm"].sum() == pytest.approx(1.2)


def test_a_total_that_runs_over_days_is_known_by_its_name(tmp_path):
    rows = (f"2020-05-0{day},{mm}" for day, mm in enumerate([0, 2, 10, 10, 25, 31], 1))
    (tmp_path / "a.csv").write_text("\n".join(["date,Cumulative rain (mm)", *rows]))
    assert radioclim.read(tmp_path / "a.csv")["rain_mm"].tolist() == [0, 2, 8, 0, 15, 6]
