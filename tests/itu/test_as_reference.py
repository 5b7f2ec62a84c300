"""`reference = "itu"`, against ITU-Rpy at the middle of the first cell."""

import numpy as np
import pandas as pd
import pytest
from itur.models import itu453, itu836, itu837, itu1510
from pytest import approx

import radioclim
from radio import annual_percent, p530, p838, raster, rate_map
from radioclim import InputError, itu
from sondes import Air, write_igra
from support import BOX, cells, cli, series, stations

LAT, LON, KM = 54.75, 22.25, 0.6
PLACE = np.array([LON]), np.array([LAT])
MONTHS = list(range(1, 13))
AIR = {"temperature_c": 8.0, "humidity_pct": 80.0, "sea_level_pressure_hpa": 1013.0}
DAYS = series(pd.date_range("2020-01-01", periods=1464, freq="6h", tz="UTC"), **AIR)


@pytest.fixture(scope="module")
def terrain(tmp_path_factory):
    return raster(tmp_path_factory.mktemp("plateau") / "terrain.tif", 1000 * KM)


@pytest.fixture(scope="module")
def plateau(terrain):
    return radioclim.make_grid(BOX, resolution_deg=0.5, elevation=terrain)


@pytest.fixture(scope="module")
def theirs(plateau):
    """What was subtracted in the first cell."""

    def subtracted(quantity, records=None, **keys):
        records = None if records is None else records.assign(elevation_m=1000 * KM)
        layer = radioclim.make_map(quantity, plateau, records, reference="itu", **keys)
        assert "ITU-R P." in layer.details["itu"]["reference"]
        return (layer.values - layer.parts["difference"]).to_numpy()[..., 0, 0]

    return subtracted


def normals(months=MONTHS, **columns):
    return stations(8, **columns).merge(pd.DataFrame({"month": months}), how="cross")


def rate(percent=0.01):
    return float(itu837.rainfall_rate(LAT, LON, percent).value)


@pytest.mark.parametrize(
    ("keys", "percent"),
    [
        ({}, 0.01),
        ({"percent": 0.1}, 0.1),
        ({"worst_month": True}, annual_percent(0.01)),
        ({"worst_month": "dry"}, annual_percent(0.01, 4.48, 0.11)),
    ],
)
def test_the_rain_rate(theirs, keys, percent):
    found = theirs("rain_rate", stations(8, summer_rain_mm=350.0), method="lithuania", **keys)
    assert found == approx(rate(percent), rel=1e-3)


def test_maps_of_rain_are_made_again_from_itus(theirs, plateau):
    own = rate_map(plateau, percent=0.1)
    loss = theirs("rain_attenuation", rain_rate=own, frequency_ghz=38)
    assert loss == approx(p838(rate(0.1), 38), rel=1e-3)
    assert theirs("rain_attenuation", rain_rate=50, frequency_ghz=38) == approx(
        p838(rate(), 38), 1e-3
    )
    hop = {"frequency_ghz": 23, "length_km": 10}
    fade = theirs("terrestrial_fade", rain_rate=50, gas_attenuation=0.2, **hop)
    assert fade == approx(p530(rate(), 10) + 2, rel=1e-3)
    same = radioclim.make_map("terrestrial_fade", plateau, rain_rate=rate(), method="ccir", **hop)
    fade = theirs("terrestrial_fade", rain_attenuation=3, method="ccir", **hop)
    assert fade == approx(float(same.values[0, 0]), rel=1e-3)


def test_refractivity(theirs):
    wet = itu453.map_wet_term_radio_refractivity(LAT, LON, 1).value
    assert theirs("refractivity", DAYS, term="wet", percent=1) == approx(wet, rel=1e-5)
    above_km = KM - itu.ground_m(*PLACE)[0] / 1000
    T = itu1510.surface_mean_temperature(LAT, LON).value - 5.5 * above_km
    wet = itu.wet_refractivity(*PLACE, None)[0] * np.exp(-above_km / 4)
    P, e = 1013.25 * (T / (T + 6.5 * KM)) ** 5.256, wet / (72 / T + 3.75e5 / T**2)
    dry = 77.6 * (P - e) / T
    assert theirs("refractivity", DAYS, term="dry") == approx(dry, abs=0.05)
    assert theirs("refractivity", DAYS) == approx(dry + wet, abs=0.05)
    at_sea = theirs("refractivity", DAYS, sea_level=True)
    assert at_sea == approx((dry + wet) * np.exp(KM / 7.35), abs=0.05)


def test_temperature_by_the_maps_own_months(theirs):
    t = itu1510.surface_month_mean_temperature(LAT, LON, MONTHS).value.ravel() - 273.15
    year = itu1510.surface_mean_temperature(LAT, LON).value - 273.15

    def found(records, **keys):
        return theirs("field", records, variable="temperature_c", **keys)

    assert found(DAYS) == approx(year, abs=1e-4)
    assert found(DAYS, by="month") == approx(t, abs=1e-4)
    assert found(DAYS, by="season") == approx(np.roll(t, 1).reshape(4, 3).mean(axis=1), abs=1e-4)
    assert found(DAYS[DAYS["time"].dt.month == 7]) == approx(t[6], abs=1e-4)
    assert found(normals([6, 7], temperature_c=15.0), statistic="series") == approx(t[5:7], 1e-4)


def test_rainfall_and_vapour(theirs):
    mm = itu.monthly_rain_mm(*PLACE)[0]
    summer, year = normals(range(5, 10), rain_mm=60.0), normals(rain_mm=60.0)
    assert theirs("field", summer, variable="rain_mm") == approx(mm[4:9].sum())
    assert theirs("field", year, variable="rain_mm") == approx(mm.sum())
    assert theirs("field", year, variable="rain_mm", statistic="mean") == approx(mm.mean())
    assert theirs("field", year, variable="rain_mm", by="month") == approx(mm)
    totals = stations(8, annual_rain_mm=700.0, summer_rain_mm=350.0, rain_rate_mm_h=9.0)
    assert theirs("field", totals, variable="annual_rain_mm") == approx(mm.sum())
    assert theirs("field", totals, variable="summer_rain_mm") == approx(mm[4:9].sum())
    assert theirs("field", totals, variable="rain_rate_mm_h", percent=0.1) == approx(
        rate(0.1), 1e-3
    )
    density = itu836.surface_water_vapour_density(LAT, LON, 5, KM).value
    assert theirs("field", DAYS, variable="vapour_density_g_m3", percent=5) == approx(density, 1e-4)


@pytest.mark.parametrize(
    ("quantity", "layer", "expected"),
    [
        ("vapour_column", [], lambda: itu836.total_water_vapour_content(LAT, LON, 20, KM).value),
        ("refractivity_gradient", [], lambda: itu453.DN1(LAT, LON, 80).value),
        ("k_factor", ["layer_m=100"], lambda: 157 / (157 + itu453.DN65(LAT, LON, 20).value)),
    ],
)
def test_soundings(tmp_path, terrain, quantity, layer, expected):
    ascents = dict.fromkeys([(54.2, 22.5), (54.8, 24.5)], [Air().levels()] * 10)
    path = write_igra(tmp_path / "sondes.txt", ascents)
    grid = ["--region", "22,54,25,55", "resolution_deg=0.5", f"elevation={terrain}"]
    cli(
        "map",
        quantity,
        path,
        *grid,
        *layer,
        "percent=20",
        "reference=itu",
        "--out",
        tmp_path,
        "--write=tif",
    )
    own, difference = (cells(tmp_path / f"{quantity}{end}.tif") for end in ("", "_difference"))
    assert (own - difference)[0, 0] == approx(expected(), rel=1e-4)


@pytest.mark.parametrize(
    ("quantity", "records", "keys"),
    [
        ("refractivity", DAYS, {"time": "2020-03-01T12:00"}),
        ("refractivity", DAYS[:8], {"statistic": "series"}),
        ("refractivity", DAYS, {"by": "month"}),
        ("refractivity", DAYS, {"term": "dry", "percent": 1}),
        ("refractivity", stations(**AIR), {}),
        ("field", DAYS, {"variable": "temperature_c", "percent": 1}),
        ("field", DAYS, {"variable": "temperature_c", "by": "hour"}),
        ("field", DAYS, {"variable": "humidity_pct"}),
        ("field", DAYS.assign(rain_mm=0.5), {"variable": "rain_mm"}),
        ("gas_attenuation", DAYS, {"frequency_ghz": 23}),
        ("sky_noise", None, {"frequency_ghz": 23, "elevation_angle_deg": 30}),
    ],
)
def test_what_itu_does_not_map_is_refused(theirs, quantity, records, keys):
    with pytest.raises(InputError, match="reference: ITU has no map to compare with this one"):
        theirs(quantity, records, **keys)


def test_other_rain_than_a_years_one_minute_rate_is_refused(theirs, plateau):
    hourly = stations(rain_rate_mm_h=12.0, integration_min=60, percent=0.01)
    with pytest.raises(InputError, match="over 60 minutes, not 1"):
        theirs("rain_rate", hourly, method="gauge", conversion="none")
    for own in (
        radioclim.make_map("rain_rate", plateau, method="itu_map", worst_month=True),
        radioclim.make_map(
            "rain_rate", plateau, hourly.assign(elevation_m=600), method="gauge", conversion="none"
        ),
    ):
        with pytest.raises(InputError, match="ITU has no map to compare"):
            theirs("rain_attenuation", rain_rate=own, frequency_ghz=38)


def test_a_percentage_that_itu_does_not_map_is_refused(theirs):
    with pytest.raises(InputError, match=r"reference: ITU-R P\.453-13 maps 0\.1 to 99 %"):
        theirs("refractivity", DAYS, term="wet", percent=99.5)
