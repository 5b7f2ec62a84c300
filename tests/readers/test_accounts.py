"""Each column and each key is used, or is said not to be."""

import pytest

import radioclim
from radioclim.readers import unused_column_warnings
from small_files import read, reading, written
from support import cli, refusal

TEXT = "id,Date,Temp (°F),Tmax,Regenmenge_prec,remark|A,2020-01-13,50,60,3,fine"


def test_each_column_is_accounted_for(tmp_path):
    columns = reading(tmp_path, TEXT).files[0]["columns"]
    assert [(c["name"], c["used_as"], c["unit"], c["resembles"]) for c in columns] == [
        ("id", "station", "", None),
        ("Date", "date", "", None),
        ("Temp (°F)", "temperature_c", "°F", None),
        ("Tmax", None, "", None),
        ("Regenmenge_prec", None, "", "rain_mm"),
        ("remark", None, "", None),
    ]
    shown = cli("inspect", written(tmp_path, TEXT)).stdout
    assert "temperature_c in °F: by its name" in shown
    assert "looks like rain_mm" in shown


def test_only_a_map_that_lacks_the_variable_is_warned(tmp_path):
    files = reading(tmp_path, TEXT).files
    assert unused_column_warnings(files, ["temperature_c", "dew_point_c"]) == []
    [warning] = unused_column_warnings(files, ["rain_rate_mm_h"])
    assert 'columns = { rain_mm = "Regenmenge_prec" }' in warning
    files = reading(tmp_path, TEXT, columns={"rain_mm": "Tmax"}).files
    assert unused_column_warnings(files, ["rain_mm"]) == []


@pytest.mark.parametrize(("variable", "is_warned"), [("summer_rain_mm", True), ("snow", False)])
def test_a_word_in_a_kept_column_is_named_once_a_map_uses_it(tmp_path, variable, is_warned):
    cells = [300, 310, "broken", 330, "", 350, "lost", *range(370, 380)]
    rows = [f"S{n},{54.5 + n / 9},{23 + n % 3},{cell},{n}" for n, cell in enumerate(cells)]
    file = written(tmp_path, "|".join(["station,latitude,longitude,summer_rain_mm,snow", *rows]))
    keys = [f"variable={variable}", "resolution_m=20000", "--write", "tif"]
    said = cli("map", "field", file, *keys, "--out", tmp_path / "out").stderr
    warning = "no number in 2 cells, first in line 4: 'broken'"
    assert (warning in " ".join(said.split())) == is_warned


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"scale": {"rain_mm": 0.1}}, "`scale` names 'rain_mm'"),
        ({"missing": {"temprature_c": [1]}}, "Did you mean 'temperature_c'"),
        ({"unlisted": "dry"}, "no rain with times"),
    ],
)
def test_a_key_that_fits_nothing_is_refused(tmp_path, keys, words):
    with pytest.raises(radioclim.InputError, match=words):
        read(tmp_path, TEXT, **keys)


def test_a_key_that_the_format_cannot_obey_is_refused(tmp_path):
    text = "station_code,obs_time_utc,precipitation|A,2020-01-13 12:00:00,1"
    with pytest.raises(radioclim.InputError, match=r"'meteo_lt'.*`tip_mm`"):
        read(tmp_path, text, tip_mm=0.2)


def test_an_oversized_file_is_refused_before_it_is_hashed(tmp_path):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(9 * 2**30)  # It takes no room on the disk.
    keys = ["--region", "LT", "--out", tmp_path / "out"]
    assert "limit of 8 GB" in refusal("map", "refractivity", tmp_path / "huge.csv", *keys)
    (tmp_path / "huge.csv").unlink()


def test_the_report_lists_the_columns(lithuania):
    assert "temperature_c in °C: by its name" in (lithuania / "report.html").read_text("utf-8")
