"""The calibrated map, against Bayes's rule written out with the errors that the manual states."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.stats import multivariate_normal

import radioclim
from probes import small_map, value_of, warns
from radioclim import itu
from radioclim.quantities.rain import ratio
from radioclim_models import rain_rate
from rainfall import published, rain, records_of
from support import stations
from textbook import geocentric_km

MONTHLY_MM, CELSIUS = np.array([30.0] * 4 + [70] * 5 + [40] * 3), np.full(12, 12.0)
#: Of a ten-minute rate: its own error and the shared one.
OWN, SHARED = 0.04 + 0.07 * np.log(1.25), 0.13 * np.log(1.25)


def usual(percent=0.01):
    return rain_rate.p837(MONTHLY_MM, CELSIUS, percent)


@pytest.fixture(autouse=True)
def level_itu(monkeypatch):
    """The same climate everywhere, so that a ratio is plain to see."""
    monkeypatch.setattr(itu, "rain_rate", lambda x, y, percent: np.full(len(x), usual(percent)))
    monkeypatch.setattr(itu, "monthly_rain_mm", lambda x, y: np.tile(MONTHLY_MM, (len(x), 1)))
    monkeypatch.setattr(itu, "monthly_temperature_c", lambda x, y: np.tile(CELSIUS, (len(x), 1)))


def calibrated(records, **keys):
    return small_map("rain_rate", records, **keys)


def at(layer, places):
    return radioclim.predict(layer, places).to_numpy().T


def evidence(layer):
    return pd.DataFrame(layer.details["evidence"]).set_index("station")


def normals(places, mm=MONTHLY_MM, **more):
    return places.merge(pd.DataFrame({"month": range(1, 13), "rain_mm": mm, **more}), how="cross")


def bayes(places, rates, is_gauge, own, shared, targets):
    """The rate and its error at the targets. `shared` is the rows' covariance at no distance."""
    both = pd.concat([places, targets])
    xyz, n = geocentric_km(both["longitude"].to_numpy(), both["latitude"].to_numpy()), len(places)
    km = np.linalg.norm(xyz[:, None] - xyz, axis=2)
    rise = (both["elevation_m"].to_numpy() - places["elevation_m"].mean()) / 1000
    of_normals = 0.05**2 * np.exp(-km / 40) + (0.09**2 + 0.15**2 * np.outer(rise, rise)) * np.exp(
        -km / 300
    )
    sees = np.r_[is_gauge, np.ones(len(targets))]
    of_method = (1 + 3**0.5 * km / 200) * np.exp(-(3**0.5) * km / 200) * np.outer(sees, sees)
    near_zero = 0.2 / (np.minimum(rates, usual()) + 0.1)
    noise = np.diag(np.square(own) + near_zero**2) + shared * np.exp(-km[:n, :n] / 400)
    y, sizes = np.log((rates + 0.1) / (usual() + 0.1)), np.array([0.12, 0.25, 0.5])
    fits = [
        multivariate_normal.pdf(y, cov=(of_normals + s**2 * of_method)[:n, :n] + noise)
        for s in sizes
    ]
    K = of_normals + np.average(sizes**2, weights=np.array([0.4, 0.4, 0.2]) * fits) * of_method
    weights = np.linalg.solve(K[:n, :n] + noise, K[:n, n:]).T
    rate, left = (usual() + 0.1) * np.exp(weights @ y), np.diag(K[n:, n:] - weights @ K[:n, n:])
    return np.array([rate - 0.1, rate * np.sqrt(left + np.minimum(0.12**2, left / 3))]), weights


@pytest.fixture
def mixed():
    """Four published rates and five sets of normals, on hills, and how `bayes` takes them."""
    places = stations(9).assign(elevation_m=lambda t: 4 * t["elevation_m"])
    years, scales = np.array([2.0, 5, 20, 10]), [1.2, 0.9, 1.4, 1.1, 1.3]
    listed = np.array([30, 26, 34, 28.0])
    records = [published(places[:4], listed, integration_min=10, years=years)]
    records += [
        normals(places[4 + n : 5 + n], scale * MONTHLY_MM) for n, scale in enumerate(scales)
    ]
    rates = np.r_[1.25 * listed, [rain_rate.p837(s * MONTHLY_MM, CELSIUS) for s in scales]]
    own = np.r_[np.sqrt(0.2**2 / years + OWN**2), [0.06 / 30**0.5] * 5]
    shared = np.zeros((9, 9))
    shared[:4, :4], shared[4:, 4:] = (
        0.18**2 / np.sqrt(np.outer(years, years)) + SHARED**2,
        0.08**2 / 30,
    )
    return calibrated(pd.concat(records)), (places, rates, np.arange(9) < 4, own, shared)


def test_all_the_evidence_is_weighed_at_once(mixed):
    layer, known = mixed
    targets = stations(6, seed=3).assign(elevation_m=[0, 100, 400, 900, 1500, 2500])
    assert at(layer, targets) == approx(bayes(*known, targets)[0], rel=1e-4)


def test_the_manifest_says_what_each_station_gave_and_weighed(mixed):
    layer, (places, rates, is_gauge, own, shared) = mixed
    weights, rows = (
        bayes(places, rates, is_gauge, own, shared, places)[1].diagonal(),
        evidence(layer),
    )
    assert rows["weight"].is_monotonic_decreasing
    rows = rows.loc[places["station"]]
    assert rows["weight"].to_numpy() == approx(weights, abs=1e-3)
    assert rows["rain_rate_mm_h"].to_numpy() == approx(rates, abs=1e-3)
    assert rows["itu_mm_h"].to_numpy() == approx(usual(), abs=1e-3)
    assert rows["error"].to_numpy() == approx(
        np.sqrt(own**2 + shared.diagonal() + (0.2 / usual()) ** 2), abs=1e-3
    )
    assert rows["kind"].tolist() == ["published"] * 4 + ["normals"] * 5
    assert rows["years"].tolist() == [2, 5, 20, 10, *[30] * 5]


def test_a_station_is_predicted_by_the_map_that_the_others_make():
    places = stations(7).assign(elevation_m=lambda t: 5 * t["elevation_m"])
    scales = 1 + places["elevation_m"] / 2000
    tables = [normals(places[n : n + 1], scale * MONTHLY_MM) for n, scale in enumerate(scales)]
    # The heights are measured from their mean, which stays the same without a station at that mean.
    others = places[1:]
    middle = places[:1].assign(elevation_m=others["elevation_m"].mean())
    layer = calibrated(pd.concat([normals(middle, 1.5 * MONTHLY_MM), *tables[1:]]))
    without, own = calibrated(pd.concat(tables[1:])), layer.stations.iloc[0]
    assert own["predicted"] == approx(at(without, middle)[0, 0], rel=1e-5)
    assert own["predicted_on_terrain"] == approx(
        at(without, middle.drop(columns="elevation_m"))[0, 0], rel=2e-3
    )
    assert abs(own["predicted_on_terrain"] / own["predicted"] - 1) > 0.03


def test_a_long_record_pins_the_map_one_year_nudges_it_and_far_away_it_is_itus():
    place, rate = stations(1), 1.5 * usual()
    long, short = (calibrated(published(place, rate, years=years)) for years in (30, 1))
    assert at(long, place)[0, 0] == approx(rate, rel=0.03)
    assert 1.15 < at(short, place)[0, 0] / usual() < 1.3
    assert at(long, place.assign(latitude=30))[0, 0] == approx(usual(), rel=1e-3)


def test_many_gauges_over_one_year_are_not_many_years():
    places = stations(12).assign(elevation_m=100.0)
    years = [rain(60, f"{year}-01-01", f"{year + 1}-01-01")[:8760] for year in range(2001, 2013)]
    mm = years[0].to_numpy()

    def network(spans):
        rows = [records_of(span * 0 + mm).drop(columns=list(places)) for span in spans]
        return calibrated(
            pd.concat(places[n : n + 1].merge(own, how="cross") for n, own in enumerate(rows))
        )

    together, apart = network([years[0]] * 12), network(years)
    rates, size = evidence(together)["rain_rate_mm_h"].to_numpy(), np.log(2.1)
    own = np.full(12, np.sqrt(0.2**2 * 365.25 / 365 + (0.04 + 0.07 * size) ** 2))
    for layer, overlap in ((together, np.ones((12, 12))), (apart, np.eye(12))):
        expected = bayes(
            places, rates, np.ones(12), own, 0.18**2 * overlap + (0.13 * size) ** 2, places[:2]
        )[0]
        assert at(layer, places[:2]) == approx(expected, rel=2e-3)


def test_normals_move_the_map_whole_and_leave_the_methods_error():
    layer = calibrated(normals(stations(30), 2 * MONTHLY_MM))
    value, error = at(layer, stations(30)[:1])[:, 0]
    assert value == approx(rain_rate.p837(2 * MONTHLY_MM, CELSIUS), rel=0.01)
    assert error / value == approx(
        np.sqrt(0.12**2 + 0.4 * 0.12**2 + 0.4 * 0.25**2 + 0.2 * 0.5**2), rel=0.02
    )


def test_itus_map_needs_no_records_and_states_its_error():
    layer = calibrated(None, method="itu_map", percent=0.1)
    np.testing.assert_allclose(layer.values, usual(0.1), rtol=1e-6)
    np.testing.assert_allclose(layer.stderr, 0.33 * (usual(0.1) + 0.1), rtol=5e-3)
    assert layer.warnings == [] and layer.details["score"]["rms"] == 0.33
    assert calibrated(None, method="itu_map", uncertainty=False).stderr is None


SUMMER = (np.arange(12) >= 4) & (np.arange(12) <= 8)


@pytest.mark.parametrize(
    ("records", "expected"),
    [
        (normals(stations(1), np.where(SUMMER, 100, np.nan)), np.where(SUMMER, 100, MONTHLY_MM)),
        (stations(1, summer_rain_mm=500), np.where(SUMMER, 100, MONTHLY_MM)),
        (stations(1, annual_rain_mm=1180), 2 * MONTHLY_MM),
        (
            stations(1, summer_rain_mm=700, annual_rain_mm=820),
            np.where(SUMMER, 2, 0.5) * MONTHLY_MM,
        ),
    ],
)
def test_months_that_the_records_lack_are_itus(records, expected):
    found = evidence(calibrated(records))["rain_rate_mm_h"].item()
    assert found == approx(rain_rate.p837(expected, CELSIUS), abs=1e-3)


def test_few_months_tell_little():
    mm = np.where(np.arange(12) == 0, MONTHLY_MM, np.nan)
    share = (rain_rate.p837(MONTHLY_MM * (1 + 0.1 * np.isfinite(mm)), CELSIUS) - usual()) / (
        rain_rate.p837(1.1 * MONTHLY_MM, CELSIUS) - usual()
    )
    error = evidence(calibrated(normals(stations(1), mm)))["error"].item()
    assert error == approx(0.05 * (1 - share) / share, rel=2e-3)


@pytest.mark.parametrize(
    ("count", "north", "celsius"), [(5, 0.0, 20), (4, 0.0, 12), (5, 0.85, 20), (5, 0.95, 12)]
)
def test_temperature_comes_from_five_thermometers_within_100_km_or_else_from_itu(
    count, north, celsius
):
    place = stations(1, latitude=54.0, longitude=23.0)
    thermometers = stations(
        count,
        latitude=54 + north,
        longitude=23 + np.arange(count) / 9,
        station=list("ABCDE")[:count],
    )
    records = pd.concat([normals(place), normals(thermometers, np.nan, temperature_c=20.0)])
    expected = rain_rate.p837(MONTHLY_MM, np.full(12, celsius))
    assert evidence(calibrated(records))["rain_rate_mm_h"].item() == approx(expected, abs=2e-3)


def test_a_stations_own_temperatures_come_first():
    found = evidence(calibrated(normals(stations(1), temperature_c=25.0)))["rain_rate_mm_h"].item()
    assert found == approx(rain_rate.p837(MONTHLY_MM, np.full(12, 25)), abs=1e-3)


def test_daily_rain_counts_as_normals_of_its_own_years():
    days = pd.date_range("2019-01-02", "2023-01-01", tz="UTC")
    row = evidence(
        calibrated(stations(1).merge(pd.DataFrame({"time": days, "rain_mm": 2.0}), how="cross"))
    ).iloc[0]
    mm = 2 * np.array([31, 28.25, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
    assert row["rain_rate_mm_h"] == approx(rain_rate.p837(mm, CELSIUS), abs=1e-3)
    assert (row["years"], row["error"]) == approx((4, np.hypot(0.1 / 2, 0.2 / usual())), abs=1e-3)


def test_a_gauge_gives_its_rate_and_not_its_months_too_unless_they_are_published():
    records = records_of(rain(10, wet=0.03), 10)
    assert evidence(calibrated(records))["kind"].tolist() == ["gauge"]
    layer = calibrated(pd.concat([records, normals(stations(3)[:1])]))
    assert sorted(evidence(layer)["kind"]) == ["gauge", "normals"] and len(layer.stations) == 1


def test_a_gauge_that_misses_a_season_gives_its_months():
    layer = calibrated(records_of(rain(first="2021-05-01", last="2021-10-01", wet=0.02)))
    assert evidence(layer)["kind"].tolist() == ["normals"] and warns(layer, "miss a season")


def test_a_rate_at_another_percentage_gives_its_ratio_less_surely():
    table = published(stations(1), 1.2 * usual(0.1), percent=0.1)
    row = evidence(calibrated(table)).iloc[0]
    assert row["rain_rate_mm_h"] == approx(
        (usual() + 0.1) * (1.2 * usual(0.1) + 0.1) / (usual(0.1) + 0.1) - 0.1, abs=1e-3
    )
    variance = 0.75**2 * (0.2**2 + 0.18**2) / 10 + 0.04**2 + (0.2 / (usual(0.1) + 0.1)) ** 2
    assert row["error"] == approx(np.sqrt(variance + (0.06 * np.log(10)) ** 2), abs=1e-3)


def test_a_short_gauge_tells_of_the_rarest_percentage_that_it_can():
    """Three samples of a ten-minute year are 0.0057 %."""
    mm_h = rain(10, wet=0.03)
    rate = rain_rate.empirical(mm_h.quantile(1 - 0.0057 / 100), 10, 0.0057)
    found = evidence(calibrated(records_of(mm_h, 10), percent=0.001))["rain_rate_mm_h"].item()
    assert found + 0.1 == approx(
        (usual(0.001) + 0.1) * (rate + 0.1) / (usual(0.0057) + 0.1), rel=1e-4
    )


@pytest.mark.parametrize(("percent", "minutes"), [(0.01, 5), (0.3, 10), (1, 60)])
def test_tips_that_are_too_coarse_for_the_rate_are_added_up(percent, minutes):
    """A tip of 0.2 mm in five minutes is 2.4 mm/h, and must be at most half of the rate."""
    mm_h = rain(5, wet=0)
    mm_h.iloc[::150], mm_h.iloc[::2000] = 2.4, 24
    mm_h.iloc[1::600] = 2.4
    assert evidence(calibrated(records_of(mm_h, 5), percent=percent))["step_min"].item() == minutes


def test_a_faulty_gauge_makes_no_bulls_eye_and_is_named():
    places = stations(15)
    sound, faulty = (
        calibrated(published(places, np.r_[first, [30.0] * 14], years=5)) for first in (30, 9)
    )
    assert at(faulty, places)[0] == approx(at(sound, places)[0], rel=0.01)
    assert warns(faulty, "S00 (9.0 against") and not warns(sound, "against")
    assert evidence(faulty)["weight"].idxmin() == "S00"


def test_a_summit_that_is_a_third_wetter_is_no_fault():
    places = stations(30)
    layer = calibrated(pd.concat([normals(places[:1], 2 * MONTHLY_MM), normals(places[1:])]))
    assert not warns(layer, "against") and evidence(layer)["weight"]["S00"] > 0.5


def test_a_large_network_is_kriged_in_neighbourhoods_that_keep_its_few_gauges(monkeypatch):
    places = stations(260).assign(summer_rain_mm=lambda t: 350 + 40 * np.sin(3 * t["longitude"]))
    records = pd.concat([published(places[:2].drop(columns="summer_rain_mm"), 40.0), places[2:]])
    whole = calibrated(records)
    monkeypatch.setattr(ratio, "_MOST_GLOBAL", 100)
    local = calibrated(records)
    assert not np.array_equal(local.values, whole.values)
    np.testing.assert_allclose(local.values, whole.values, rtol=0.01)
    np.testing.assert_allclose(local.stderr, whole.stderr, rtol=0.02)
    np.testing.assert_allclose(local.stations["predicted"], whole.stations["predicted"], rtol=0.03)


def test_the_worst_month_is_the_map_at_its_share_of_the_year():
    records = published(stations(5), 30.0)
    annual = 0.3 * 0.01**1.15  # ITU-R P.841, eq. 5
    assert value_of(calibrated(records, worst_month=True)) == approx(
        value_of(calibrated(records, percent=annual)), rel=0.005
    )


def test_the_error_goes_on_into_the_attenuation():
    rate = calibrated(published(stations(1), 30.0))
    loss = small_map("rain_attenuation", None, rain_rate=rate, frequency_ghz=38)
    # γ goes with the rate to the power 0.8816 (ITU-R P.838-3).
    np.testing.assert_allclose(
        loss.stderr / loss.values, 0.8816 * rate.stderr / rate.values, rtol=2e-3
    )


def test_records_without_rain_are_refused_and_too_little_rain_leaves_itus_map():
    with pytest.raises(radioclim.InputError, match="itu_map"):
        calibrated(stations(5, temperature_c=10.0))
    layer = calibrated(records_of(rain(last="2021-01-05")))
    assert value_of(layer) == approx(usual()) and warns(layer, "ITU's map and nothing more")


def test_a_rarer_percentage_is_never_lower_though_the_gauges_cannot_tell_it():
    records = pd.concat(
        [records_of(k * rain(wet=0.02, seed=n), station=n) for n, k in enumerate((1, 2, 0.5))]
    )
    maps = [
        calibrated(records, percent=p).values for p in (1, 0.1, 0.02, 0.01, 0.005, 0.001, 0.0003)
    ]
    assert (np.diff(maps, axis=0) > 0).all()


def test_months_that_go_further_back_than_the_gauge_count_too():
    def kinds(first):
        ends = pd.date_range(first, "2021-01-01", freq="MS", tz="UTC")[1:]
        months = stations(3)[:1].merge(pd.DataFrame({"time": ends, "rain_mm": 50.0}), how="cross")
        minutes = (ends - pd.Timedelta(days=1)).days_in_month * 1440
        records = pd.concat(
            [months.assign(rain_period_min=minutes), records_of(rain(10, wet=0.02), 10)]
        )
        return sorted(evidence(calibrated(records))["kind"])

    assert kinds("2020-01-01") == ["gauge"] and kinds("2019-01-01") == ["gauge", "normals"]
