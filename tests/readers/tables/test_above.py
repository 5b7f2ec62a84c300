"""What a file says above its table. The values follow by arithmetic."""

import numpy as np
import pytest

import radioclim
from small_files import read, utc

RAIN = "Date,Rain (mm)|2020-01-13,2|2020-01-14,3"


@pytest.mark.parametrize(
    "above",
    [
        "Latitud: 15°30' Sur|Longitud: 28°15' Oeste",
        "Latitud: 15°30' S|Longitud: 28°15' O",
        "Latitude: 15.5 South|Longitude: 28.25 West",
        "Latitude: S 15.5|Longitude: W 28.25",
        "Latitude: 15 30 00 S|Longitude: 28 15 00 W",
        "Lat: 15-30-00S   Lon: 028-15-00W",
        "Lat 15:30:00 S, Lon 28:15:00 W",
        "Широта: 15°30' ю.ш.|Долгота: 28°15' з.д.",
        "Coordinates: -15.5, -28.25",
        "Lon/Lat,-28.25,-15.5",
        "Hilltop (15.5°S, 28.25°W)",
    ],
)
def test_a_position_keeps_its_minutes_and_its_hemisphere(tmp_path, above):
    first = read(tmp_path, f"{above}|{RAIN}").iloc[0]
    assert first[["latitude", "longitude"]].tolist() == [-15.5, -28.25]


def test_o_is_east_in_german(tmp_path):
    assert read(tmp_path, f"Breite: 48°30' N|Länge: 11°15' O|{RAIN}")["longitude"][0] == 11.25


def test_an_unknown_hemisphere_gives_no_position(tmp_path):
    assert read(tmp_path, f"Lat: 15.5 J|Lon: 28.25 Z|{RAIN}")["latitude"].isna().all()


def test_a_height_above_the_ground_is_not_the_stations(tmp_path):
    above = "Lat: 55|Lon: 24|Height: 10 m above ground"
    assert read(tmp_path, f"{above}|{RAIN}")["elevation_m"].isna().all()


@pytest.mark.parametrize(
    "above", ["Missing values are 88.8; trace: -1", "Notes: -1 = trace, 88.8 = missing"]
)
def test_stated_codes(tmp_path, above):
    text = f"{above}|Date,Rain (mm)|2020-01-13,88.8|2020-01-14,-1|2020-01-15,4"
    np.testing.assert_equal(read(tmp_path, text)["rain_mm"].tolist(), [np.nan, 0, 4])


@pytest.mark.parametrize(
    "text",
    [
        "Units: inches|Date,Rain|2020-01-13,1|2020-01-14,2",
        "Date,Rain,Unit|2020-01-13,1,in|2020-01-14,2,in",
        "Date,Rain|2020-01-13,1|2020-01-14,2|Note: all rainfall is in inches",
        "PRX     Precipitation, corrected (inches)|Date,PRX|2020-01-13,1|2020-01-14,2",
        "Daily rainfall in inches|Date,Value|2020-01-13,1|2020-01-14,2",
    ],
)
def test_a_unit_apart_from_the_name(tmp_path, text):
    assert read(tmp_path, text)["rain_mm"].tolist() == [25.4, 50.8]


def test_a_legend_tells_sea_level_pressure(tmp_path):
    text = "PX : air pressure reduced to mean sea level (hPa)|time,PX|2020-01-13T00:00Z,1010"
    assert read(tmp_path, text)["sea_level_pressure_hpa"].tolist() == [1010]


@pytest.mark.parametrize(
    "text",
    [
        "Date,Rain (mm),Quality|2020-01-13,2,Good|2020-01-14,3,Suspect",
        "Q_RR : quality (0='valid'; 1='suspect')|Date,RR (mm),Q_RR|2020-01-13,2,0|2020-01-14,3,1",
    ],
)
def test_values_that_the_file_calls_suspect_are_rejected(tmp_path, text):
    _, rejected = radioclim.check(read(tmp_path, text.replace("RR (mm)", "RR")))
    assert rejected[["value", "check"]].to_numpy().tolist() == [[3, "flags"]]


@pytest.mark.parametrize(
    "names", ["Zeitzone: MEZ|time", "Zeit (MEZ)", "Times are local standard time (UTC+1)|time"]
)
def test_a_zone_in_other_words(tmp_path, names):
    records = read(tmp_path, f"{names},temp_c|2020-07-13 10:00,1")
    assert records["time"].tolist() == utc("2020-07-13 09:00")


def test_a_table_for_each_station(tmp_path):
    text = f"Station: A|Lat: 55|Lon: 24|{RAIN}||Station: B|Lat: 56|Lon: 25|{RAIN}"
    records = read(tmp_path, text)
    assert records["station"].tolist() == list("AABB")
    assert records["latitude"].tolist() == [55, 55, 56, 56]


def test_a_table_for_each_year(tmp_path):
    block = "Date,Jan,Feb,Mar|5,0,0,0|6,0,0,0|7,0,7,2|Total,0,7,2"
    records = read(tmp_path, f"Station: A|Year: 2019|{block}|2020|{block}", variable="rain_mm")
    assert records["time"][records["rain_mm"] == 7].tolist() == utc("2019-02-08", "2020-02-08")
    assert set(records["station"]) == {"A"}
