"""Fog and cloud: the papers' water content times the coefficient of P.840, by ITU-Rpy."""

import numpy as np
import pytest
from itur.models import itu453, itu840

import radioclim
from probes import hours, small_map, value_of, warns
from support import series, stations


def coefficient(celsius):
    return float(itu840.specific_attenuation_coefficients(38, celsius))


def fog_db_km(visibility_km, celsius=5):
    return (0.024 / visibility_km) ** 1.54 * coefficient(celsius)


def over_hours(count=3, **columns):
    times = len(next(iter(columns.values())))
    tiled = {name: np.tile(values, count) for name, values in columns.items()}
    return series(hours(times), count, **{"temperature_c": 5.0} | tiled)


@pytest.mark.parametrize(
    ("visibility_km", "expected"),
    [(0.1, fog_db_km(0.1)), (1, fog_db_km(1)), (1.001, 0), (0, fog_db_km(0.02))],
)
def test_fog_is_a_visibility_of_one_km_or_less(visibility_km, expected):
    table = stations(3, visibility_km=visibility_km, temperature_c=5.0)
    layer = small_map("fog_attenuation", table, frequency_ghz=38)
    assert value_of(layer) == pytest.approx(expected, rel=1e-4)


def test_fog_is_averaged_report_by_report_at_its_own_temperature():
    records = over_hours(visibility_km=[0.05, 0.4, 7, 8], temperature_c=[-2, 9, 20, 20])
    layer = small_map("fog_attenuation", records, frequency_ghz=38)
    assert value_of(layer) == pytest.approx((fog_db_km(0.05, -2) + fog_db_km(0.4, 9)) / 4, rel=1e-4)
    assert layer.parameters["route"] == "stations"
    assert not warns(layer, "smooths patchy")
    gridded = small_map("fog_attenuation", records, frequency_ghz=38, route="fields")
    assert warns(gridded, "smooths patchy fog")


@pytest.mark.parametrize(("visibility_km", "is_outside"), [(0.5, True), (5, False)])
def test_a_models_range_matters_only_where_there_is_water(visibility_km, is_outside):
    records = over_hours(visibility_km=[visibility_km, 6], temperature_c=[-20, 5])
    layer = small_map("fog_attenuation", records, frequency_ghz=30, method="zhao_wu")
    assert warns(layer, "3 reports") == is_outside


@pytest.mark.parametrize(("keys", "percent"), [({}, 40), ({"visibility_km": 0.3}, 20)])
def test_fog_occurrence_is_the_time_strictly_below_the_limit(keys, percent):
    records = over_hours(visibility_km=[0.1, 0.3, 0.999, 0.299, 1, 1, 2, 3, 4, 5])
    assert value_of(small_map("fog_occurrence", records, **keys)) == pytest.approx(percent)


def test_an_hour_without_a_visibility_is_not_a_clear_one():
    records = over_hours(visibility_km=[0.1] * 48)
    records.loc[[5, 20, 30, 41], "visibility_km"] = np.nan
    assert small_map("fog_occurrence", records).stations["value"].tolist() == [100] * 3


def test_a_station_that_stops_short_of_the_limit_is_left_out():
    records = over_hours(visibility_km=[2, 5, 12, 13, 14])
    capped = records.assign(visibility_km=records["visibility_km"].clip(upper=10))
    records[:5] = capped[:5]
    for limit, count, percent in ((10, 3, 40), (12.5, 2, 60)):
        layer = small_map("fog_occurrence", records, visibility_km=limit)
        assert (len(layer.stations), value_of(layer)) == pytest.approx((count, percent))
        assert warns(layer, "stop short of that distance: S00") == (count == 2)
    with pytest.raises(radioclim.InputError, match="stop short"):
        small_map("fog_occurrence", capped, visibility_km=12.5)


@pytest.mark.parametrize(
    ("base_m", "keys", "expected"),
    [
        (600, {}, 0.5 * coefficient(10 - 3.9)),
        (600, {"water_content_g_m3": 0.2}, 0.2 * coefficient(10 - 3.9)),
        (1999, {}, 0.5 * coefficient(10 - 6.5 * 1.999)),
        (2000, {}, 0),
    ],
)
def test_low_cloud_has_typical_water_at_the_temperature_of_its_base(base_m, keys, expected):
    table = stations(1, cloud_base_m=base_m, temperature_c=10.0)
    layer = small_map("cloud_attenuation", table, frequency_ghz=38, **keys)
    assert value_of(layer) == pytest.approx(expected, rel=1e-4)
    assert layer.parameters["water_content_g_m3"] == keys.get("water_content_g_m3", 0.5)


def test_a_clear_sky_and_high_cloud_count_as_no_loss():
    records = over_hours(cloud_base_m=[1000, np.nan, 2500, 7000], sky_clear=[0, 1, 0, 0])
    layer = small_map("cloud_attenuation", records, frequency_ghz=38)
    assert value_of(layer) == pytest.approx(0.5 * coefficient(5 - 6.5) / 4, rel=1e-4)


def test_a_clear_sky_is_gridded_as_a_base_at_3_km():
    table = stations(2, latitude=54.6, longitude=[23.0, 23.8], temperature_c=10.0)
    table = table.assign(cloud_base_m=[600, np.nan], sky_clear=[0, 1])
    layer = small_map("cloud_attenuation", table, frequency_ghz=38)
    assert value_of(layer) == pytest.approx(0.5 * coefficient(10 - 6.5 * 1.8), rel=1e-4)


def condensed_g_m3(celsius, dew_point_c, top_m):
    """Tamošiūnaitė et al. (2008), eqs. 5 and 6: the lifted vapour, less what saturates the air."""
    ground, aloft = celsius + 273.15, celsius + 273.15 - 0.0065 * top_m
    e = itu453.saturation_vapour_pressure(dew_point_c, 1001).value
    lifted = e * (1 - 0.018015 * 9.80665 * top_m / (4 * 8.314462 * ground)) ** 4
    tetens = 6.108 * 10 ** (7.5 * (aloft - 273.15) / (aloft - 35.85))
    return 216.7 * (lifted - tetens) / aloft


@pytest.mark.parametrize(
    ("base_m", "dew_point_c", "expected"),
    [
        (450, 9, condensed_g_m3(10, 9, 600) * coefficient(10 - 3.9)),  # The class of 300 to 600 m.
        (1600, 10, 1.3 * coefficient(10 - 13)),  # No layer cloud is denser.
        (450, -5, 0),
        (2800, 10, 0),
    ],
)
def test_cloud_water_by_condensation(base_m, dew_point_c, expected):
    table = stations(1, cloud_base_m=base_m, temperature_c=10.0, dew_point_c=dew_point_c)
    layer = small_map("cloud_attenuation", table, frequency_ghz=38, water_content="condensation")
    assert value_of(layer) == pytest.approx(expected, rel=1e-3)
    assert "water_content_g_m3" not in layer.parameters
