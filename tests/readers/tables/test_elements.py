"""Tables with one column of values."""

import pytest

import radioclim
from small_files import read, reading

LONG = (
    "station,time,parameter,value,unit|A,2022-06-13T10:00Z,{0},68,degF|"
    "A,2022-06-13T10:00Z,{1},1,in|A,2022-06-13T10:00Z,wind,5,m/s|A,2022-06-13T11:00Z,{1},0,in"
)
DAYS = ",".join(map(str, range(1, 32)))


def test_a_row_for_each_variable(tmp_path):
    found = reading(tmp_path, LONG.format("temperature", "precipitation"))
    assert found.records.loc[0, ["temperature_c", "rain_mm"]].tolist() == [20, 25.4]
    uses = {column["name"]: column["used_as"] for column in found.files[0]["columns"]}
    assert (uses["wind"], uses["precipitation (in)"]) == (None, "rain_mm")
    assert not found.warnings


def test_unknown_elements_are_named_in_columns(tmp_path):
    text = LONG.format("E1", "E2")
    with pytest.raises(radioclim.InputError, match=r"several variables.*E1, E2"):
        read(tmp_path, text)
    assert read(tmp_path, text, columns={"rain_in": "E2"})["rain_mm"].tolist() == [25.4, 0]


def test_temperature_among_days_of_rain_is_no_rain(tmp_path):
    rows = f"A,TMAX,2020,1,{'25,' * 30}25|A,PRECIP,2020,1,{'0,' * 30}5"
    records = read(tmp_path, f"Station,Element,Year,Month,{DAYS}|{rows}", variable="rain_mm")
    assert records["rain_mm"].sum() == 5


def test_variable_says_what_the_values_are(tmp_path):
    text = "Sensor,Data,Valor|A,2022-06-13,2|A,2022-06-14,0"
    assert "Set `variable`" in reading(tmp_path, text).warnings[0]
    assert read(tmp_path, text, variable="rain_in")["rain_mm"].tolist() == [50.8, 0]


def test_another_elements_row_is_no_dry_step(tmp_path):
    records = read(tmp_path, LONG.format("temperature", "precipitation"), dry=[""])
    assert records["rain_mm"].tolist() == [25.4, 0]


def test_the_title_of_an_extreme_names_no_variable(tmp_path):
    text = "Daily maximum temperature (°C)|Date,Value|2022-06-13,30|2022-06-14,31"
    assert "temperature_c" not in read(tmp_path, text)
