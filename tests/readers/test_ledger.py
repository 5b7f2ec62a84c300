"""One bad cell costs one cell, and all that a file leaves open comes in one message."""

import tomllib

import pandas as pd
import pytest

import radioclim
from small_files import read, written
from support import cli

ROWS = [f"A,2020-01-13T{hour}:00Z,55,24,{hour}.5" for hour in range(10, 20)]


def table(row):
    return "|".join(["station,time,lat,lon,temp_c", *ROWS[:4], row, *ROWS[5:]])


@pytest.mark.parametrize(
    ("row", "variable", "text"),
    [
        ("A,2020-01-13T14:00Z,55,24,1O", "temperature_c", "1O"),
        ("A,2020-01-33T14:00Z,55,24,1", "time", "2020-01-33"),
        ("A,,55,24,1", "row", ""),
        ("A,2020-01-13T14:00Z,55,-790.2,1", "longitude", "-790.2"),
        ("A,2020-01-13T14:00Z,55,24,14,5", "row", "14,5"),
    ],
)
def test_it_is_listed_with_its_line(tmp_path, row, variable, text):
    records, rejected = radioclim.check(read(tmp_path, table(row)))
    assert records["temperature_c"].count() == 9
    assert rejected["variable"].tolist() == [variable]
    assert rejected["place"][0].startswith("table.csv, line 6")
    assert text in rejected["place"][0]


def test_inspect_lists_it(tmp_path):
    path = written(tmp_path, table("A,2020-01-13T14:00Z,55,24,1O"))
    assert "line 6, column 'temp_c': '1O'" in cli("inspect", path).stdout


def test_a_wide_table_keeps_its_lines(tmp_path):
    text = "station,Jan,Feb,Mar|A,1,2,3|B,4,5x,6"
    rejected = radioclim.check(read(tmp_path, text, variable="rain_mm"))[1]
    assert rejected.loc[0, "station"] == "B"
    assert "line 3" in rejected.loc[0, "place"]


def test_a_gauge_whose_every_wet_value_is_unreadable_is_refused(tmp_path):
    cells = [0] * 90 + [f"{n}x" for n in range(1, 8)]
    with pytest.raises(radioclim.InputError, match="'1x' is not a number"):
        read(tmp_path, "station,rain_mm|" + "|".join(f"S{n},{c}" for n, c in enumerate(cells)))


def test_all_open_points_come_with_lines_that_settle_them(tmp_path):
    text = "station,Date,Time,Temp,Pressure (mmHg),Visibility|A,02/11/2018,12:00,68,750,10"
    with pytest.raises(radioclim.InputError, match="5 points open") as refusal:
        read(tmp_path, text)
    keys = tomllib.loads(str(refusal.value).partition("[[source]]:\n")[2])
    first = read(tmp_path, text, **keys).iloc[0]
    assert first[["temperature_c", "pressure_hpa", "visibility_km"]].tolist() == pytest.approx(
        [20, 999.918, 16.09344]
    )


def test_a_long_file_loses_the_same_lines(tmp_path, monkeypatch):
    text = table("A,2020-01-13T14:00Z,55,24,14,5|# a note|A,2020-01-13T14:30Z,55")
    by_line = radioclim.check(read(tmp_path, text))
    monkeypatch.setattr("radioclim.readers.files.cells.LONG_FILE", 0)
    monkeypatch.delattr("radioclim.readers.files.cells.read_ragged")
    for found, expected in zip(radioclim.check(read(tmp_path, text)), by_line, strict=True):
        pd.testing.assert_frame_equal(found, expected)
