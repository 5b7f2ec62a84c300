"""Codes and whole columns that are not what they claim, though they pass the limits."""

import numpy as np
import pandas as pd
import pytest

import radioclim
from radioclim.checks import check_records
from radioclim.readers.sources import from_table
from support import stations


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("humidity_pct", [0.77, 0.81, 0.87, 1.0]),
        ("temperature_c", [52, 55, 58, 49]),  # °F
        ("temperature_c", [41, 55, 62, 75, 88, 101, 120]),  # Tenths.
        ("visibility_km", [150, 800, 2500, 4000, 9000, 20000]),  # Metres, with one fog.
        ("cloud_base_m", [0.3, 0.6, 1.2, 2.5, 7]),  # Kilometres.
    ],
)
def test_a_column_in_another_unit_goes_whole(name, values):
    records, rejected = radioclim.check(stations(len(values), **{name: values}))
    assert records[name].isna().all()
    assert set(rejected["check"]) == {"units"}


@pytest.mark.parametrize(
    ("name", "values", "gone"),
    [
        ("humidity_pct", [3, 0.8, 85], [0.8]),
        ("rain_rate_mm_h", [30, 9999, 999.9, 99.9], [999.9, 9999]),
        ("rain_mm", [600, 9999, 999, 99999], [9999, 99999]),
        ("summer_rain_mm", [300, -99, 9999], [-99, 9999]),
        ("dew_point_c", [-60, -99.9], [-99.9]),
        ("rain_mm", [99.9, 99.9, 99.9, 3], [99.9] * 3),
        ("vapour_pressure_hpa", [12, 118], [118]),
    ],
)
def test_a_code_costs_only_its_value(name, values, gone):
    rejected = radioclim.check(stations(len(values), **{name: values}))[1]
    assert sorted(rejected["value"]) == gone


def test_nines_are_codes_in_a_row_whose_other_nines_are_impossible():
    table = pd.DataFrame({"temperature_c": [14, 99.9], "rain_mm": 99.9, "qnh_hpa": 999.9})
    records = radioclim.check(table)[0]
    np.testing.assert_array_equal(records[["rain_mm", "qnh_hpa"]], [[99.9, 999.9], [np.nan] * 2])


def test_vapour_pressure_cannot_pass_saturation():
    # Saturation is 12.3 hPa at 10 °C.
    table = pd.DataFrame({"temperature_c": 10, "vapour_pressure_hpa": [12.3, 14]})
    assert radioclim.check(table)[1]["value"].tolist() == [14]


@pytest.mark.parametrize(
    ("position", "is_named"), [((24, 54.5), True), ((54.5, -24), True), ((64, -22), False)]
)
def test_a_station_that_a_slip_has_moved_is_named(position, is_named):
    table = stations(12, value=1.0)
    table.loc[3, ["latitude", "longitude"]] = position
    warnings = check_records(from_table(table)).warnings
    assert [text.endswith("S03.") for text in warnings] == [True] * is_named
