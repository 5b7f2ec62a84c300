"""Records of several kinds and steps in one map."""

import pandas as pd
import pytest

import radioclim
from support import series, stations

HOURS = pd.date_range("2021-07-01", "2021-08-01", freq="h", tz="UTC")


def test_measured_and_published_rates_join(grid):
    wet = series(HOURS, rain_mm=lambda t: 2.0 * (t["hour"] % 10 == 0))
    first = wet["station"] == "S00"
    wet = wet.assign(rain_rate_mm_h=wet["rain_mm"].where(first), rain_mm=wet["rain_mm"].mask(first))
    table = stations(1, 5, station="book", rain_rate_mm_h=3.0, integration_min=60, percent=5)
    keys = {"method": "gauge", "percent": 5, "conversion": "none"}
    assert sorted(
        radioclim.make_map("rain_rate", grid, pd.concat([wet, table]), **keys).stations["value"]
    ) == pytest.approx([2] * 8 + [3])
    july = radioclim.make_map("rain_rate", grid, wet, period="2021-07", by="month", **keys)
    assert july.values["month"].to_numpy().tolist() == [7]


def test_nights_that_few_stations_report_still_count(grid):
    records = series(HOURS[:-1], count=18, value=lambda t: 1.0 * (t["hour"] % 24 < 12))
    by_day = records["value"] == 1
    mixed = records[by_day | (records["station"] < "S04")]
    assert radioclim.make_map(
        "field", grid, mixed, variable="value"
    ).values.mean() == pytest.approx(0.5)
    assert any(
        "not that of the whole day" in text
        for text in radioclim.make_map("field", grid, records[by_day], variable="value").warnings
    )


def test_a_time_between_reports_is_interpolated_and_says_so(grid):
    records = series(HOURS[::6], temperature_c=lambda t: t["hour"] / 30)
    layer = radioclim.make_map(
        "field", grid, records, variable="temperature_c", time="2021-07-01T09:00Z"
    )
    assert layer.values.mean() == pytest.approx(0.3)
    assert any("3 hours from that time" in text for text in layer.warnings)
