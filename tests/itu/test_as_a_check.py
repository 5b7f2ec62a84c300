"""The warning for a climate that lies far from ITU's, on each side of each bound."""

import numpy as np
import pandas as pd
import pytest

import radioclim
from radio import tiny_map
from radioclim import itu
from radioclim.core.points import Points
from radioclim.itu import maps
from support import series, stations

TABLE = stations(8)
LON, LAT, METRES = (TABLE[name].to_numpy() for name in ("longitude", "latitude", "elevation_m"))
MONTHS = pd.DataFrame({"month": range(1, 13)})


def verdict(quantity, records, **keys):
    layer = tiny_map(quantity, records, **keys)
    if "implausible" not in layer.warning_codes:
        return None
    (text,) = (text for text in layer.warnings if "the climate that ITU gives" in text)
    return text.split()[4]


def at_the_bounds(low, high):
    """Values just outside and just inside each, and the verdict on them."""
    return [(low - 0.05, "below"), (low + 0.05, None), (high - 0.05, None), (high + 0.05, "above")]


@pytest.mark.parametrize(
    ("percent", "minutes", "low", "slack"),
    [(0.01, 1, 1 / 4, 3), (0.001, 1, 1 / 4, 3), (0.02, 1, 1 / 4, 2.612), (0.001, 32, 1 / 8, 3)],
)
def test_a_gauges_rate(percent, minutes, low, slack):
    usual = itu.rain_rate(LON, LAT, percent)
    for rates, expected in at_the_bounds(low * usual - slack, 4 * usual + slack):
        table = TABLE.assign(rain_rate_mm_h=rates, integration_min=minutes, percent=percent)
        assert verdict("field", table, variable="rain_rate_mm_h", percent=percent) == expected


@pytest.mark.parametrize("method", ["gauge", "calibrated"])
def test_most_of_the_gauges_must_be_out(method):
    def with_rates(*rates):
        table = TABLE.assign(rain_rate_mm_h=np.resize(rates, 8), integration_min=1, percent=0.01)
        return verdict("rain_rate", table, method=method)

    assert with_rates(300, 300, 30) == "above"
    assert with_rates(300, 30) is None
    assert with_rates(300, 1) is None
    assert with_rates(90) is None


@pytest.mark.parametrize(
    ("method", "factor", "expected"),
    [
        *((method, 10, "above") for method in ("p837", "calibrated")),
        *((method, 1 / 25.4, "below") for method in ("p837", "calibrated")),
        ("p837", 3, None),
        ("p837", 1 / 3, None),
        ("lithuania", 10, None),
        ("rice_holmberg", 10, None),
    ],
)
def test_a_rate_from_monthly_rainfall(method, factor, expected):
    normals = TABLE.merge(MONTHS, how="cross").assign(
        rain_mm=factor * itu.monthly_rain_mm(LON, LAT).ravel(),
        temperature_c=itu.monthly_temperature_c(LON, LAT).ravel(),
    )
    assert verdict("rain_rate", normals, method=method) == expected


def test_the_bounds_of_a_rate_from_rainfall_are_the_roots():
    assert itu.PLAUSIBLE_RAIN_RATE.root() == (0.5, 2, 3)


def test_annual_rainfall():
    usual = itu.monthly_rain_mm(LON, LAT).sum(axis=1)
    for mm, expected in at_the_bounds(usual / 8 - 30, 5 * usual + 30):
        table = TABLE.assign(annual_rain_mm=mm)
        assert verdict("field", table, variable="annual_rain_mm") == expected


def test_temperature_is_judged_month_by_month_at_the_stations_heights():
    above = METRES - itu.ground_m(LON, LAT)
    usual = (itu.monthly_temperature_c(LON, LAT) - 0.0055 * above[:, None]).ravel()
    for t, expected in at_the_bounds(usual - 15, usual + 15):
        normals = TABLE.merge(MONTHS, how="cross").assign(temperature_c=t)
        assert verdict("field", normals, variable="temperature_c", by="month") == expected


def test_vapour_and_refractivity():
    usual = itu.vapour_density_g_m3(LON, LAT, None, METRES)
    for density, expected in at_the_bounds(usual / 3 - 1, 3 * usual + 1):
        normals = TABLE.assign(vapour_density_g_m3=density).merge(MONTHS, how="cross")
        assert verdict("field", normals, variable="vapour_density_g_m3") == expected
    dry = TABLE.assign(temperature_c=8.0, humidity_pct=0.8).merge(MONTHS, how="cross")
    assert verdict("refractivity", dry, term="wet") == "below"
    assert verdict("refractivity", dry.assign(humidity_pct=80.0), term="wet") is None
    total = maps.total_refractivity(None)
    usual = total.at(Points.of(TABLE))
    assert np.allclose(total.plausible.around(usual), [usual - 60, usual + 60])


def test_only_a_climate_is_judged():
    def hot(days, **keys):
        times = pd.date_range("2020-01-01", periods=4 * days, freq="6h", tz="UTC")
        return verdict("field", series(times, temperature_c=45.0), variable="temperature_c", **keys)

    assert hot(366) == "above"
    assert hot(300) is None
    assert hot(366, time="2020-03-01T12:00") is None
    summer = TABLE.merge(MONTHS[5:8], how="cross").assign(temperature_c=45.0)
    assert verdict("field", summer, variable="temperature_c") is None


def test_the_warning_gives_both_figures_and_the_likely_causes():
    table = TABLE.assign(rain_rate_mm_h=300.0, integration_min=1, percent=0.01)
    (text,) = tiny_map("rain_rate", table, method="gauge").warnings
    usual = np.median(itu.rain_rate(LON, LAT))
    for words in ("about 300 mm/h", f"about {usual:.1f}", "P.837-7", "inches", "running totals"):
        assert words in text


@pytest.mark.parametrize("method", ["gauge", "p837", "calibrated"])
def test_lithuanias_hourly_rain_in_a_wrong_unit(outside, method):
    records = radioclim.read(outside / "lithuania-2022")
    records = records[records["station"].isin(records["station"].unique()[:4])]
    grid = radioclim.make_grid("Lithuania", resolution_m=20_000)
    for factor in (1, 10, 1 / 25.4):
        scaled = records.assign(rain_mm=factor * records["rain_mm"])
        codes = radioclim.make_map("rain_rate", grid, scaled, method=method).warning_codes
        assert ("implausible" in codes) == (factor != 1)
