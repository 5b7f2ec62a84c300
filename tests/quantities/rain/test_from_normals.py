"""Rain rate from normals, against each method's equation solved here by bisection."""

import numpy as np
import pandas as pd
import pytest
from itur.models import itu838
from scipy.optimize import brentq
from scipy.stats import norm

import radioclim
from probes import small_map, value_of, warns
from support import series, stations

MM = np.array([40, 35, 40, 45, 55, 70, 80, 75, 60, 55, 50, 45.0])  # 650, and 340 in summer
CELSIUS = np.array([-4, -3, 1, 7, 12, 16, 18, 17, 12, 7, 2, -2.0])
DAYS = np.array([31, 28.25, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
NORMALS = stations(3).merge(
    pd.DataFrame({"month": range(1, 13), "rain_mm": MM, "temperature_c": CELSIUS}), how="cross"
)


def solved(percent_above, percent):
    return brentq(lambda rate: percent_above(rate) - percent, 1e-3, 500)


def lithuania(summer_mm, percent=0.01):
    """The national formula: 0.0144 · M · exp(−0.03 R) hours of the year's 8,760."""
    return solved(lambda R: 100 * 0.0144 * summer_mm * np.exp(-0.03 * R) / 8760, percent)


def rice_holmberg(annual_mm, beta, percent=0.01):
    def hours(R):
        stratiform = 0.2 * (np.exp(-0.258 * R) + 1.86 * np.exp(-1.63 * R))
        return annual_mm * (beta * 0.03 * np.exp(-0.03 * R) + (1 - beta) * stratiform)

    return solved(lambda R: 100 * hours(R) / 8760, percent)


def p837(percent=0.01, mm=MM, celsius=CELSIUS):
    """ITU-R P.837-7, Annex 1, steps 5 to 8."""
    r = 0.5874 * np.exp(0.0883 * np.maximum(celsius, 0))
    P0 = 100 * mm / (24 * DAYS * r)
    return solved(
        lambda R: np.average(P0 * norm.sf((np.log(R / r) + 0.7938) / 1.26), weights=DAYS), percent
    )


def annual(worst_month_percent, q1, beta):
    """ITU-R P.841: the worst month's percentage is Q1 · p^(1 − β)."""
    return brentq(lambda p: q1 * p ** (1 - beta) - worst_month_percent, 0, 3)


def rate(records, method="lithuania", **keys):
    return small_map("rain_rate", records, method=method, **keys)


@pytest.mark.parametrize("route", ["fields", "stations"])
@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({"method": "lithuania"}, lithuania(340)),
        ({"method": "lithuania", "percent": 0.003}, lithuania(340, 0.003)),
        ({"method": "p837", "percent": 0.1}, p837(0.1)),
        ({"method": "rice_holmberg", "convective_share": 0.2}, rice_holmberg(650, 0.2)),
        ({"method": "rice_holmberg", "percent": 0.3}, rice_holmberg(650, 340 / 650, 0.3)),
    ],
)
def test_each_method(keys, expected, route):
    layer = rate(NORMALS, route=route, **keys)
    assert value_of(layer) == pytest.approx(expected, rel=1e-4)
    assert layer.parameters["percent"] == keys.get("percent", 0.01)
    assert warns(layer, "taken as convective") == (keys.get("percent") == 0.3)


@pytest.mark.parametrize(
    ("kind", "q1", "beta"),
    [
        (True, 2.85, 0.13),
        ("global", 2.85, 0.13),
        ("frequent_rain", 2.82, 0.15),
        ("dry", 4.48, 0.11),
    ],
)
def test_the_worst_month_by_p841(kind, q1, beta):
    layer, percent = rate(NORMALS, "p837", percent=0.1, worst_month=kind), annual(0.1, q1, beta)
    assert value_of(layer) == pytest.approx(p837(percent), rel=1e-4)
    found = [layer.parameters[key] for key in ("percent", "annual_percent", "q1", "beta")]
    assert found == pytest.approx([0.1, percent, q1, beta])
    assert "worst month" in layer.title


@pytest.mark.parametrize(
    ("percent", "expected"),
    [(0.1, p837(annual(0.1, 2, 0.03))), (0.001, p837(annual(0.001, 2.82, 0.15)))],
)
def test_vilnius_has_one_worst_month_for_light_rain_and_one_for_heavy(percent, expected):
    layer = rate(NORMALS, "p837", percent=percent, worst_month="vilnius")
    assert value_of(layer) == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize("light", [33.9, 34.1])
def test_vilnius_changes_over_at_34_mm_h(light):
    mm = brentq(lambda mm: lithuania(mm, annual(0.01, 2, 0.03)) - light, 50, 500)
    expected = light if light < 34 else lithuania(mm, annual(0.01, 2.82, 0.15))
    layer = rate(stations(3, summer_rain_mm=mm), worst_month="vilnius")
    assert value_of(layer) == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize(("mm", "Q1", "beta"), [(100, 2, 0.03), (400, 2.82, 0.15)])
def test_vilnius_takes_the_error_that_goes_with_its_value(mm, Q1, beta):
    table = stations(8, summer_rain_mm=np.resize([mm - 5.0, mm + 5.0], 8))
    plain = rate(table, percent=annual(0.01, Q1, beta))
    layer = rate(table, worst_month="vilnius")
    assert layer.stderr.to_numpy() == pytest.approx(plain.stderr.to_numpy(), rel=1e-3)


def test_one_route_grids_the_rain_and_the_other_the_rate():
    table = stations(2, latitude=54.6, longitude=[23.0, 23.8], summer_rain_mm=[200, 450])
    assert value_of(rate(table)) == pytest.approx(lithuania(325), rel=1e-4)
    halfway = (lithuania(200) + lithuania(450)) / 2
    assert value_of(rate(table, route="stations")) == pytest.approx(halfway, rel=1e-4)


def test_given_totals_come_before_the_sum_of_the_months():
    table = NORMALS.assign(summer_rain_mm=500.0, annual_rain_mm=400.0)
    assert value_of(rate(table)) == pytest.approx(lithuania(500), rel=1e-4)
    # No more than all of the rain can be convective.
    assert value_of(rate(table, "rice_holmberg")) == pytest.approx(rice_holmberg(400, 1), rel=1e-4)


def test_a_trend_that_runs_out_of_rain_gives_no_rate():
    table = stations(8, summer_rain_mm=lambda t: 400 - t["elevation_m"], annual_rain_mm=None)
    table["annual_rain_mm"] = 2 * table["summer_rain_mm"]
    for method in ("lithuania", "rice_holmberg"):
        assert value_of(rate(table, method), elevation_m=900) == 0


def test_p837_with_a_dry_season():
    mm = np.where(CELSIUS > 16, 20.0, 0)
    layer = rate(NORMALS.assign(rain_mm=np.tile(mm, 3)), "p837", percent=0.1)
    assert value_of(layer) == pytest.approx(p837(0.1, mm), rel=1e-4)


def test_p837_takes_temperature_from_other_stations():
    rain = NORMALS.drop(columns="temperature_c")
    warmth = NORMALS.drop(columns="rain_mm").assign(station=lambda t: "T" + t["station"])
    layer = rate(pd.concat([rain, warmth.assign(latitude=54.5)]), "p837")
    assert layer.stations["station"].tolist() == ["S00", "S01", "S02"]
    assert value_of(layer) == pytest.approx(p837(), rel=1e-4)
    with pytest.raises(radioclim.InputError, match="needs rain and temperature"):
        rate(rain, "p837")


@pytest.mark.parametrize(("month", "count"), [(4, 3), (5, 2), (9, 2), (10, 3)])
def test_a_missing_month_is_not_dry(month, count):
    layer = rate(NORMALS.drop(month - 1))
    assert layer.stations["value"].tolist() == pytest.approx([lithuania(340)] * count)
    assert warns(layer, "lack a month that the method needs: S00") == (count == 2)


@pytest.mark.parametrize(("latitude", "is_doubtful"), [(35, False), (34.9, True), (-40, True)])
def test_summer_is_not_the_season_of_storms_everywhere(latitude, is_doubtful):
    grid = radioclim.make_grid([22, latitude - 1, 25, latitude + 1], resolution_deg=1)
    table = stations(3, latitude=latitude, summer_rain_mm=340.0).drop(columns="elevation_m")
    layer = radioclim.make_map("rain_rate", grid, table, method="lithuania")
    assert warns(layer, "season of storms") == is_doubtful


def totals(first, last, step, count=1):
    """Records of the climate above. Each total is stamped with the end of its period."""
    edges = pd.date_range(first, last, freq=step, tz="UTC")
    days, month = np.diff(edges) / pd.Timedelta(days=1), edges[:-1].month - 1
    mm, minutes = (MM / DAYS)[month] * days, 1440 * days
    columns = {"rain_mm": np.tile(mm, count), "rain_period_min": np.tile(minutes, count)}
    return series(edges[1:], count, **columns)


@pytest.mark.parametrize("step", ["6h", "D", "MS"])
def test_records_at_any_step_give_the_normals(step):
    rain = totals("2020-01-01", "2022-01-01", step)
    noons = pd.date_range("2020-01-01 12:00", "2021-12-31 12:00", freq="D", tz="UTC")
    warmth = series(noons, 1, station="T", temperature_c=CELSIUS[noons.month - 1] + noons.year % 2)
    layer = rate(pd.concat([rain, warmth]), "p837")
    assert value_of(layer) == pytest.approx(p837(celsius=CELSIUS + 0.5), rel=1e-4)
    assert warns(layer, "rest on 2 years")


@pytest.mark.parametrize(("quarters", "count"), [(84, 2), (83, 1)])
def test_a_month_needs_70_percent_of_its_time(quarters, count):
    """June has 120 quarters of a day, and what it has measured stands for the rest."""
    records = totals("2021-01-01", "2022-01-01", "6h", count=2)
    june = records.index[records["time"] > "2021-06-01T00:00Z"][:120]
    layer = rate(records.drop(june[quarters:]))
    assert layer.stations["value"].tolist() == pytest.approx([lithuania(340)] * count)


def test_years_count_alike_and_a_period_picks_among_them():
    records = totals("2020-01-01", "2022-01-01", "D")
    records.loc[records["time"] > "2021-01-01T00:00Z", "rain_mm"] *= 2
    assert value_of(rate(records)) == pytest.approx(lithuania(510), rel=1e-4)
    assert value_of(rate(records, period=2021)) == pytest.approx(lithuania(680), rel=1e-4)
    both = pd.concat([records, stations(1).merge(NORMALS[["month", "rain_mm"]][:12], how="cross")])
    assert value_of(rate(both)) == pytest.approx(lithuania(340), rel=1e-4)
    assert not warns(rate(both), "rest on")
    both["summer_rain_mm"] = 100.0
    assert value_of(rate(both, period=2021)) == pytest.approx(lithuania(680), rel=1e-4)


@pytest.mark.parametrize("years", [9, 10])
def test_normals_of_under_ten_years_get_a_warning(years):
    layer = rate(totals("2001-01-01", f"{2001 + years}-01-01", "MS"))
    assert warns(layer, "rest on 9 years") == warns(layer, "rest on") == (years == 9)


def test_the_default_is_calibrated_beside_each_method_that_the_data_allow():
    layer = small_map("rain_rate", NORMALS)
    methods = [row["method"] for row in layer.details["comparison"]]
    assert methods == ["calibrated", "itu_map", "p837", "rice_holmberg", "lithuania"]
    assert layer.method == "calibrated" and "score" not in layer.details


@pytest.mark.parametrize(
    ("method", "keys", "score"),
    [
        ("p837", {}, (0.35, 0.03)),
        ("lithuania", {}, (1.0, 0.02)),
        ("rice_holmberg", {}, (0.76, 0.58)),
        ("rice_holmberg", {"convective_share": 0.3}, (0.6, 0.41)),
    ],
)
def test_a_papers_method_comes_with_its_score_against_gauges(method, keys, score):
    found = rate(NORMALS, method, **keys).details["score"]
    assert (found["rms"], found["bias"], found["itu_map_factor"]) == (*score, 1.39)


def test_the_other_methods_are_compared_at_the_same_percentage():
    rows = rate(NORMALS, "p837", percent=0.005).details["comparison"]
    means = {row["method"]: row["mean"] for row in rows}
    expected = p837(0.005), rice_holmberg(650, 340 / 650, 0.005), lithuania(340, 0.005)
    found = [means[method] for method in ("p837", "rice_holmberg", "lithuania")]
    assert found == pytest.approx(expected, rel=1e-4)
    assert "gauge" not in means


def test_a_comparison_has_the_range_of_the_cells_and_their_mean_loss():
    """A station stands on each of the grid's three cells."""
    grid, mm = radioclim.make_grid([22, 54, 25, 55], resolution_deg=1), [200, 250, 600]
    table = stations(3, latitude=54.5, longitude=[22.5, 23.5, 24.5], summer_rain_mm=mm)
    layer = radioclim.make_map("rain_rate", grid, table, method="lithuania", interpolation="idw")
    (row,) = (row for row in layer.details["comparison"] if row["method"] == "lithuania")
    rates = np.array([lithuania(one) for one in mm])
    k, alpha = itu838.rain_specific_attenuation_coefficients(38, 0, 0)
    found = [row[key] for key in ("stations", "min", "mean", "max", "attenuation_db_km")]
    expected = [3, rates[0], rates.mean(), rates[2], np.mean(k * rates**alpha)]
    assert found == pytest.approx(expected, rel=1e-4)
    assert row["frequency_ghz"] == 38
