"""The rain-rate methods on made-up records."""

import numpy as np
import pandas as pd
import pytest

import radioclim
from radioclim_models import rain_rate, worst_month
from support import cli, series, stations

MM = np.array([40, 35, 40, 45, 55, 70, 80, 75, 60, 55, 50, 45.0])
CELSIUS = np.array([-4, -3, 1, 7, 12, 16, 18, 17, 12, 7, 2, -2.0])
NORMALS = stations(6).merge(
    pd.DataFrame({"month": range(1, 13), "rain_mm": MM, "temperature_c": CELSIUS}), how="cross"
)


def rate(grid, records, **keys):
    return radioclim.make_map("rain_rate", grid, records, **keys)


def gauge(minutes):
    times = pd.date_range("2021-01-01", "2022-01-01", freq=f"{minutes}min", tz="UTC")[1:]
    random = np.random.default_rng(0)
    mm_h = random.exponential(5, len(times)) * (random.random(len(times)) < 0.05)
    return series(times, count=1, rain_mm=mm_h * minutes / 60), mm_h


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({"method": "lithuania"}, rain_rate.lithuania(340)),
        ({"method": "lithuania", "route": "stations"}, rain_rate.lithuania(340)),
        ({"method": "p837", "percent": 0.1}, rain_rate.p837(MM, CELSIUS, 0.1)),
        ({"method": "rice_holmberg", "convective_share": 0.2}, rain_rate.rice_holmberg(650, 0.2)),
        (
            {"method": "p837", "worst_month": True},
            rain_rate.p837(MM, CELSIUS, worst_month.to_annual(0.01)),
        ),
        (
            {"method": "p837", "worst_month": "vilnius", "percent": 0.1},
            rain_rate.p837(MM, CELSIUS, 0.05 ** (1 / 0.97)),
        ),
    ],
)
def test_methods_on_normals(grid, keys, expected):
    assert rate(grid, NORMALS, **keys).values.mean() == pytest.approx(expected, rel=1e-4)


def test_the_methods_that_the_data_allow_are_named_and_compared(grid):
    with pytest.raises(radioclim.InputError, match="allow: p837, rice_holmberg, lithuania"):
        rate(grid, NORMALS)
    comparison = {
        row["method"]: row["mean"]
        for row in rate(grid, NORMALS, method="p837").details["comparison"]
    }
    assert comparison["lithuania"] == pytest.approx(rain_rate.lithuania(340))


def test_a_missing_month_is_not_dry(grid):
    layer = rate(grid, NORMALS.drop(6), method="lithuania")
    assert len(layer.stations) == 5
    assert any("lack a month" in warning for warning in layer.warnings)


def test_daily_records_give_the_normals(grid):
    days = pd.date_range("2021-01-02", "2022-01-01", tz="UTC")
    layer = rate(grid, series(days, rain_mm=2.0), method="lithuania")
    assert layer.values.mean() == pytest.approx(rain_rate.lithuania(2 * 153))


@pytest.mark.parametrize(
    ("minutes", "keys", "convert"),
    [
        (1, {"conversion": "moupfouma"}, lambda r: r),
        (10, {}, lambda r: rain_rate.moupfouma(r, 10)),
        (5, {"conversion": "ccir_five_minute"}, rain_rate.ccir_five_minute),
        (5, {"conversion": "none"}, lambda r: r),
    ],
)
def test_a_gauge_is_converted_at_equal_percentage(grid, minutes, keys, convert):
    records, mm_h = gauge(minutes)
    layer = rate(grid, records, method="gauge", **keys)
    assert layer.values.mean() == pytest.approx(convert(np.quantile(mm_h, 0.9999)), rel=1e-5)


def test_the_worst_month_lies_above_the_year(grid):
    records, _ = gauge(10)
    records["rain_mm"] *= np.where(records["time"].dt.month == 7, 3, 1)
    july = records["rain_mm"][records["time"].dt.month == 7] * 6
    keys = {"method": "gauge", "percent": 0.5, "conversion": "none"}
    year, measured, fitted = (
        float(rate(grid, records, worst_month=kind, **keys).values.mean())
        for kind in (False, "measured", "fitted")
    )
    assert measured == pytest.approx(july.quantile(0.995), rel=0.03)
    assert 1.5 * year < fitted < 1.2 * measured


def test_records_that_cannot_tell_are_refused(grid):
    with pytest.raises(radioclim.InputError, match=r"less than one sample.*p837"):
        rate(grid, gauge(60)[0], method="gauge")
    records, _ = gauge(1)
    with pytest.raises(radioclim.InputError, match="Missing is not dry"):
        rate(grid, records[records["rain_mm"] > 0].assign(rain_period_min=1), method="gauge")


def test_published_intensities_become_a_one_minute_map(grid):
    table = stations(rain_rate_mm_h=40.0, integration_min=5, percent=0.00475)
    layer = rate(grid, table, method="gauge", conversion="ccir_five_minute")
    assert layer.values.mean() == pytest.approx(rain_rate.ccir_five_minute(40))
    assert "0.00475 %" in layer.title
    hop = {"rain_rate": layer, "frequency_ghz": 20, "length_km": 5}
    assert radioclim.make_map("terrestrial_fade", grid, method="ccir", **hop).values.mean() > 0
    with pytest.raises(radioclim.InputError, match=r"starts from the rain exceeded 0\.01"):
        radioclim.make_map("terrestrial_fade", grid, **hop)


def test_site_draws_a_gauges_tables(tmp_path):
    records, mm_h = gauge(5)
    records.to_parquet(tmp_path / "gauge.parquet")
    cli("site", tmp_path / "gauge.parquet", "--out", tmp_path)
    drawn = {path.stem for path in tmp_path.glob("*.png")}
    curve = pd.read_csv(tmp_path / "exceedance.csv", index_col="percent")
    assert drawn == {"exceedance", "integration_time", "worst_month", "attenuation"}
    assert curve.loc[0.1, "gauge, 5 min"] == pytest.approx(np.quantile(mm_h, 0.999))
