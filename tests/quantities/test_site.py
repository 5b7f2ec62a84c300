"""The tables of `radioclim site`, for one station whose records have known answers."""

import numpy as np
import pandas as pd
import pytest
from itur.models import itu453, itu676, itu840
from pytest import approx
from scipy.optimize import brentq
from scipy.stats import norm

import radioclim
from radio import p838
from radioclim.quantities.site import site_charts
from sondes import Air, ccir_1983_db
from support import cli

PLACE = {"station": "A", "latitude": 54.5, "longitude": 23.0, "elevation_m": 300.0}
DAYS = np.array([31, 28.25, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
PERCENTS = np.array([0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5])
#: The middles of the ten-minute periods of a year.
YEAR = pd.date_range("2021-01-01 00:05", "2022-01-01", freq="10min", tz="UTC")


@pytest.fixture
def tables(tmp_path):
    def of(soundings=None, **columns):
        pd.DataFrame(PLACE | columns).to_parquet(tmp_path / "site.parquet")
        records = radioclim.read(tmp_path / "site.parquet")
        return {chart.name: chart.table for chart in site_charts(records, soundings, [30])}

    return of


def gauge(rates, minutes=10):
    ends = pd.date_range("2021-01-01", periods=len(rates) + 1, freq=f"{minutes}min", tz="UTC")
    return {"time": ends[1:], "rain_mm": np.asarray(rates) * minutes / 60}


def showers(count):
    random = np.random.default_rng(0)
    return random.exponential(6, count) * (random.random(count) < 0.06)


def exceeded(values, percents):
    return np.quantile(values, 1 - np.asarray(percents) / 100)


def p837(rain_mm, temperature_c, percent):
    """ITU-R P.837-7, Annex 1."""
    r = 0.5874 * np.exp(0.0883 * np.maximum(temperature_c, 0))
    wet_percent = 100 * rain_mm / (24 * DAYS * r)

    def excess(R):
        return np.average(wet_percent * norm.sf((np.log(R / r) + 0.7938) / 1.26), weights=DAYS)

    return brentq(lambda R: excess(R) - percent, 1e-6, 500)


NORMALS = {
    "month": np.arange(1, 13),
    "rain_mm": np.array([40.0, 35, 38, 45, 55, 70, 85, 75, 60, 52, 48, 44]),
    "temperature_c": np.array([-4.0, -3, 1, 7, 12, 16, 18, 17, 12, 7, 2, -2]),
}


def test_rain_rates_from_monthly_normals(tables):
    found = tables(**NORMALS)
    curves = found["exceedance"]
    assert (list(curves), curves.index.tolist()) == (["p837", "lithuania"], PERCENTS.tolist())
    by_p837 = [p837(NORMALS["rain_mm"], NORMALS["temperature_c"], p) for p in PERCENTS]
    assert curves["p837"].to_numpy() == approx(by_p837, rel=1e-3)
    # May to September have 345 mm. The fit holds up to 0.02 %.
    fit = np.where(PERCENTS <= 0.02, np.log(0.0144 * 345 / (87.6 * PERCENTS)) / 0.03, np.nan)
    assert curves["lithuania"].to_numpy() == approx(fit, nan_ok=True)
    causes = found["attenuation"]
    assert list(causes) == [f"rain, 0.01 % (p837: {by_p837[3]:.0f} mm/h)"]
    assert causes.index[[0, -1]].tolist() == [1, 200]
    assert causes.iloc[:, 0].tolist() == approx([p838(by_p837[3], f) for f in causes.index], 2e-3)


def test_a_gauges_rates_as_measured_and_for_one_minute(tables):
    """A year of ten-minute periods has half a sample in 0.001 % of it."""
    rates = showers(len(YEAR))
    found = tables(**gauge(rates))
    measured = np.r_[np.nan, exceeded(rates, PERCENTS[1:])]
    curves = found["exceedance"]
    assert curves["gauge, 10 min"].to_numpy() == approx(measured, rel=5e-3, nan_ok=True)
    # The manual's factor for ten minutes, and its powers by percentage.
    powers = {0.001: 1.45, 0.003: 1.23, 0.01: 1, 0.03: 0.83, 0.1: 0.56, 0.3: 0.3, 1: 0.12, 3: 0}
    converted = measured * 1.25 ** np.interp(
        np.log(PERCENTS), np.log([*powers]), [*powers.values()]
    )
    assert curves["gauge, converted to 1 min"].to_numpy() == approx(converted, 5e-3, nan_ok=True)
    assert found["attenuation"].loc[200].item() == approx(p838(converted[3], 200), rel=5e-3)
    longer = found["integration_time"]
    assert longer.index.tolist() == [10, 20, 30, 60]
    assert list(longer) == ["0.01 %", "0.1 %", "1 %"]
    for minutes in longer.index:
        means = rates.reshape(-1, minutes // 10).mean(axis=1)
        assert longer.loc[minutes].tolist()[1:] == approx(exceeded(means, [0.1, 1]), rel=5e-3)


def test_one_minute_records_are_not_converted(tables):
    rates = showers(10 * 1440)
    found = tables(**gauge(rates, 1))
    assert list(found["exceedance"]) == ["gauge, 1 min"]
    assert found["exceedance"].loc[0.1].item() == approx(exceeded(rates, 0.1), rel=1e-4)
    assert found["integration_time"].index.tolist() == [1, 2, 5, 10, 15, 20, 30, 60]
    assert "worst_month" not in found


@pytest.mark.parametrize(("minutes", "longer"), [(2, True), (30, True), (60, False)])
def test_integration_times_are_compared_where_there_are_two(tables, minutes, longer):
    found = tables(**gauge(showers(2000), minutes))
    assert ("integration_time" in found) == longer
    assert "gauge, converted to 1 min" in found["exceedance"]


def test_a_gauge_that_leaves_out_its_dry_periods_gives_no_rates(tables):
    assert tables(**gauge(1 + showers(2000))) == {}


def test_the_worst_month_against_the_year(tables):
    """Each month has the rates 1 to 100 mm/h once, and July four times."""
    rates = np.zeros(len(YEAR))
    for month in range(1, 13):
        wet = np.tile(np.arange(1, 101), 4 if month == 7 else 1)
        rates[np.flatnonzero(YEAR.month == month)[: len(wet)]] = wet
    table = tables(**gauge(rates))["worst_month"]
    # So the year has from 15 to 1,500 of its 52,560 samples: 0.029 to 2.85 %.
    percent = np.array([0.05, 0.1, 0.2, 0.5, 1, 2])
    assert table.index.tolist() == percent.tolist()
    ratio = (4 / 31) / (15 / 365)
    measured, fitted, itu = table.to_numpy().T
    assert measured == approx(ratio * percent, rel=5e-3)
    assert fitted == approx(ratio * percent, rel=5e-3)
    assert itu == approx(2.85 * percent**0.87)
    assert f"Q1 {measured[-2]:.2f}, β " in table.columns[1]


def vapour_hpa(dew_point_c, pressure_hpa):
    return itu453.saturation_vapour_pressure(dew_point_c, pressure_hpa).value


def test_refractivity_by_hour_and_month(tables):
    """Reports at ten to the hour count for that hour. Each has a dew point 3 K to either side."""
    hours = pd.DatetimeIndex(
        [f"2021-{month}-{day} {hour}:00Z" for month in (1, 7) for day in (5, 6) for hour in (3, 15)]
    )
    t = np.array([-5.0, 0, -5, 0, 14, 24, 14, 24])
    dew = t - [1, 1, 7, 7, 1, 1, 7, 7]
    air = {"temperature_c": t, "dew_point_c": dew, "pressure_hpa": 980.0}
    table = tables(time=hours - pd.Timedelta(minutes=10), **air)["refractivity"]
    T, e = t + 273.15, vapour_hpa(dew, 980)
    N = 77.6 * (980 - e) / T + 72 * e / T + 3.75e5 * e / T**2
    assert (table.index.tolist(), list(table)) == ([3, 15], [1, 7])
    assert table.to_numpy() == approx(N.reshape(2, 2, 2).mean(axis=1).T, rel=1e-5)


@pytest.mark.parametrize("count", [1, 2])
def test_refractivity_needs_two_reports(tables, count):
    air = {"temperature_c": 15.0, "dew_point_c": 10.0, "pressure_hpa": 980.0}
    assert ("refractivity" in tables(time=YEAR[:count], **air)) == (count == 2)


def test_gas_loss_is_that_of_the_mean_air(tables):
    t, dew, P = np.array([[5.0, 25], [0, 16], [970, 990]])
    found = tables(time=YEAR[:2], temperature_c=t, dew_point_c=dew, pressure_hpa=P)["attenuation"]
    rho = np.mean(216.7 * vapour_hpa(dew, P) / (t + 273.15))
    air = found.index.to_numpy(), 980 - rho * 288.15 / 216.7, rho, 288.15
    assert list(found) == ["oxygen, mean air", "vapour, mean air"]
    assert found["oxygen, mean air"].to_numpy() == approx(itu676.gamma0_exact(*air).value, 1e-3)
    assert found["vapour, mean air"].to_numpy() == approx(itu676.gammaw_exact(*air).value, 1e-3)


def test_a_station_without_a_height_is_at_sea_level(tables):
    air = {"temperature_c": 15.0, "dew_point_c": 10.0, "sea_level_pressure_hpa": 1000.0}
    table = tables(time=YEAR[:2], elevation_m=np.nan, **air)["refractivity"]
    e = vapour_hpa(10, 1000)
    N = 77.6 * (1000 - e) / 288.15 + 72 * e / 288.15 + 3.75e5 * e / 288.15**2
    assert table.to_numpy() == approx(N, rel=1e-5)


def fogs(count, least_km):
    """The visibility of the worst 0.1 % of the time is `least_km`."""
    km = np.r_[least_km / 2, least_km, least_km, np.full(count - 3, 20)]
    return {"time": YEAR[:count], "visibility_km": km, "temperature_c": np.resize([2.0, 8], count)}


def test_fog_loss_is_that_of_the_worst_thousandth_of_the_time(tables):
    found = tables(**fogs(1000, 0.1))["attenuation"]["fog, 0.1 %"]
    g_m3 = (0.024 / 0.09995) ** 1.54
    expected = g_m3 * itu840.specific_attenuation_coefficients(found.index.to_numpy(), 5)
    assert found.to_numpy() == approx(expected, rel=1e-3)


@pytest.mark.parametrize(("count", "least_km"), [(999, 0.1), (1000, 1.1)])
def test_fog_needs_a_thousand_reports_and_some_fog(tables, count, least_km):
    assert "attenuation" not in tables(**fogs(count, least_km))


def test_each_ascent_and_the_values_exceeded(tables):
    """Twenty ascents can tell what is exceeded from 5 to 95 % of the time."""
    airs = [Air(3 + day / 2) for day in range(20)]
    soundings = pd.concat(
        [air.levels(time=time) for air, time in zip(airs, YEAR, strict=False)], ignore_index=True
    )
    found = tables(soundings, time=YEAR[:1], temperature_c=20.0)
    column = np.array([air.column() for air in airs])
    low, high = (np.array([air.gradient(km) for air in airs]) for km in (0.1, 1))
    each = {
        "vapour_column_kg_m2": column,
        "gradient_100m_n_km": low,
        "gradient_1km_n_km": high,
        "k_factor_100m": 157 / (157 + low),
        "k_factor_1km": 157 / (157 + high),
        "vapour_ccir_1983_30ghz_db": ccir_1983_db(30, column),
    }
    for name, values in each.items():
        assert found["ascents"][name].to_numpy() == approx(values, rel=5e-4)
    percents = [5, 10, 20, 50, 80, 90, 95]
    for chart, name, values in (
        ("vapour_column", "vapour_column_kg_m2", column),
        ("gradient", "gradient_100m_n_km", low),
        ("gradient", "gradient_1km_n_km", high),
        ("zenith_30ghz", "vapour_ccir_1983", ccir_1983_db(30, column)),
    ):
        assert found[chart].index.tolist() == percents
        assert found[chart][name].to_numpy() == approx(exceeded(values, percents), rel=5e-4)


def test_a_thousand_ascents_tell_the_rarest_values(tables):
    levels, shares = Air().levels(), np.linspace(0.5, 1, 1000)
    soundings = levels.drop(columns="time").merge(
        pd.DataFrame({"time": YEAR[:1000], "share": shares}), how="cross"
    )
    soundings["humidity_pct"] *= soundings.pop("share")
    found = tables(soundings, time=YEAR[:1], temperature_c=20.0)["vapour_column"].squeeze()
    percents = [0.1, 0.5, 1, 2, 5, 10, 20, 50, 80, 90, 95, 98, 99]
    assert found.index.tolist() == percents
    assert found.to_numpy() == approx(Air().column() * exceeded(shares, percents), rel=2e-3)


def test_one_ascent_has_no_distribution(tables):
    assert list(tables(Air().levels(), time=YEAR[:1], temperature_c=20.0)) == ["ascents"]


def test_the_command_writes_the_tables(tmp_path):
    pd.DataFrame(PLACE | NORMALS).to_csv(tmp_path / "normals.csv", index=False)
    cli("site", tmp_path / "normals.csv", "--out", tmp_path / "out")
    curves = pd.read_csv(tmp_path / "out" / "exceedance.csv", index_col="percent")
    assert curves["lithuania"][0.01] == approx(np.log(0.0144 * 345 / 0.876) / 0.03, rel=1e-3)
