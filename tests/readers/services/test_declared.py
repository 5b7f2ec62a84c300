"""The services that are declarations on the general table reader."""

import contextlib
import json
import random

import pytest

from format_samples import SAMPLES
from layout_samples import GSDR, LAYOUTS, SMHI, SMHI_SPAN
from radioclim import InputError
from radioclim.readers import FORMATS


@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_layout_gives_its_values(read, layout):
    sample = LAYOUTS[layout]
    result = read(sample.content, sample.name, **sample.keys)
    assert result.reading.files[0]["format"] == sample.format
    assert (result.rain if "rain_mm" in result.records else []) == sample.rain
    assert {name: result.at(sample.time, name) for name in sample.values} == sample.values
    assert set(result.rejected["check"]) <= {"flags"}
    assert result.reading.warnings == []


def test_every_format_has_a_sample():
    sampled = {*SAMPLES, *(sample.format for sample in LAYOUTS.values())}
    # Normals have no times, and so are read in test_wmo_normals.py.
    assert FORMATS.keys() - sampled == {"parquet", "points", "netcdf", "json", "wmo_normals"}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_cut_file_gives_records_or_a_message(read, layout):
    sample = LAYOUTS[layout]
    for length in random.Random(layout).sample(range(len(sample.content)), 3):
        with contextlib.suppress(InputError):
            assert "station" in read(sample.content[:length], sample.name, **sample.keys).records


@pytest.mark.parametrize(
    "layout", ["Météo-France hours overseas", "ECCC hours", "BoM days", "LCD in US units", "TOA5"]
)
def test_a_local_clock_asks_for_its_zone(read, layout):
    with pytest.raises(InputError, match="Set timezone"):
        read(LAYOUTS[layout].content)


def test_a_zone_on_the_other_side_of_the_earth_is_not_believed(read):
    with pytest.raises(InputError, match="Set timezone"):
        read(GSDR.format(145.0))
    assert read(GSDR.format(145.0), timezone="UTC+10").rain[0] == ("2020-07-01 00:00", 0, 60)


def test_gsdr_says_when_its_lines_do_not_fill_its_period(read):
    assert "header says" in read(GSDR.format(10.0).replace("\n-999\n", "\n")).reading.warnings[0]


def test_the_keys_of_a_source_override_a_declaration(read):
    keys = {"rain_day_ends": "10:00", "scale": {"rain_mm": 0.01}}
    assert read(LAYOUTS["KNMI gauge"].content, **keys).rain == [("2020-07-10 10:00", 0.85, 1440)]


def test_inmet_reads_a_column_that_is_spelt_otherwise(read):
    text = LAYOUTS["INMET hours to 2018"].content.replace(b" - BULBO SECO, HORARIA", b"")
    assert read(text).at("2015-07-01 06:00", "temperature_c") == 12.5


def test_the_lowest_temperature_is_not_taken_for_the_mean(read):
    text = SMHI.format("Lufttemperatur", "min, 1 gång per dygn", SMHI_SPAN)
    with pytest.raises(InputError, match="highest or lowest"):
        read(text + "2020-07-09 18:00:01;2020-07-10 18:00:00;2020-07-10;8;G\n")


def test_a_pressure_that_a_logger_may_have_reduced_is_named(read):
    text = LAYOUTS["TOA5"].content.replace("90.5", "101.3")
    assert "at the station" in read(text, timezone="UTC").reading.warnings[0]
    result = read(text, timezone="UTC", columns={"sea_level_pressure_kpa": "BP_kPa"})
    assert result.reading.warnings == []
    assert result.at("2020-07-01 08:00", "sea_level_pressure_hpa", "pressure_hpa") == (1013, None)


@pytest.mark.parametrize(
    ("layout", "listed"),
    [
        (
            "AEMET days",
            json.dumps([{"latitud": "403000N", "indicativo": "1X", "longitud": "031530W"}]),
        ),
        (
            "MeteoSwiss days",
            "station_abbr;station_name;station_coordinates_wgs84_lat;station_coordinates_wgs84_lon\n"
            "ABC;Dorf;40.5;-3.258333\n",
        ),
    ],
)
def test_a_service_s_own_list_places_its_records(read, tmp_path, layout, listed):
    (tmp_path / "list").write_text(listed)
    result = read(LAYOUTS[layout].content, stations=tmp_path / "list")
    assert result.at("2020-07-10", "latitude", "longitude") == (40.5, -3.2583)


def test_a_download_that_a_spreadsheet_has_saved_again_keeps_its_rules(read):
    text = (
        "Product code;Station number;Year;Month;Day;Rainfall amount (millimetres)\n"
        "IDCJAC0009;90001;2020;1;13;2,5\n"
    )
    assert read(text, timezone="UTC+10").rain == [("2020-01-12 23:00", 2.5, 1440)]
