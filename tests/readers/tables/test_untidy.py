"""Untidy spreadsheets: each is read as its author meant, or refused."""

import numpy as np
import pandas as pd
import pytest

import radioclim
from small_files import UTC, read


@pytest.mark.parametrize(
    ("text", "keys", "column", "expected"),
    [
        (
            "station,time,temp_c|A,2020-01-01T00:00Z,1.5|A,2020-01-01T00:00Z,1.5",
            {},
            "temperature_c",
            [1.5],
        ),
        ("station,month,rain_mm|NIDA,1,8|Nida,2,4", {}, "station", ["Nida", "Nida"]),
        ("station,rain_mm|07,8|7,4", {}, "station", ["07", "7"]),
        ("station,month,rain_mm|1,1,8.5|1,2,40", {}, "rain_mm", [8.5, 40]),
        ("station,Temp,Mast|,°F,10 m|A,50,3", {}, "temperature_c", [10]),
        (
            "station,date,rain_mm|A,2020-01,50|A,2020-02,40",
            {},
            "rain_period_min",
            [31 * 1440, 29 * 1440],
        ),
        (
            "date,rain_mm|2021-01-31,5|2021-02-28,4|2021-03-31,3",
            {},
            "rain_period_min",
            [44640, 40320, 44640],
        ),
        (
            "station,year,rain_mm|A,2020,600|A,2021,700",
            {},
            "rain_period_min",
            [366 * 1440, 365 * 1440],
        ),
        ("Date,Time (CET),Rain (mm)|2020-01-13,01:00,0|,02:00,2", UTC, "rain_mm", [0, 2]),
        (
            "YYYY,MM,DD,hour,min,rain_mm|2020,1,1,0,10,1|2020,1,1,0,20,2",
            UTC,
            "rain_period_min",
            [10, 10],
        ),
        ("Date (mm/dd/yyyy),temp_c|02/11/2018,1", {}, "time", [pd.Timestamp("2018-02-11T00:00Z")]),
        (
            "Time (UTC),temp_c|2020-01-13 12:00,1",
            {"timezone": "UTC+2"},
            "time",
            [pd.Timestamp("2020-01-13T12:00Z")],
        ),
        (
            'station,lat,lon,elevation_m,v|A,46.5,8.1,"1,250",1|B,46.7,8.3,"2,850",1',
            {},
            "elevation_m",
            [1250, 2850],
        ),
        ("station;lat;lon;rain_mm|A;46,5;8,1;1.480|B;46,7;8,3;990,5", {}, "rain_mm", [1480, 990.5]),
        ("station,lat,lon,month,rain_mm|A,55,24,1,10|,,,2,20", {}, "latitude", [55, 55]),
        ("Station,Lat,NS,Lon,EW,v|A,33.4,S,70.6,W,3", {}, "longitude", [-70.6]),
        ("Rainfall in inches|station,Rain|A,2", {}, "rain_mm", [50.8]),
        ("station,RH,Rain|A,80%,52 mm|Total,,52 mm", {}, "rain_mm", [52]),
        ("station,visibility_m|A,CAVOK|B,300", {}, "visibility_km", [10, 0.3]),
        (
            "Station,X,Y,IX,X,XI|A,500000,6100000,1,2,3",
            {"crs": 3346, "variable": "rain_mm"},
            "rain_mm",
            [1, 2, 3],
        ),
        ("Station,Jan,Feb,Mär,Apr|A,1,2,3,4", {"variable": "rain_mm"}, "rain_mm", [1, 2, 3, 4]),
        (
            "Station,J,F,M,A,M,J,J,A,S,O,N,D|A" + ",1" * 12,
            {"variable": "rain_mm"},
            "month",
            range(1, 13),
        ),
        ("Station,Rain (mm),,|,May,Jun,Jul|A,1,2,3", {}, "month", [5, 6, 7]),
        (
            "Year,Jan,Feb,Mar|2019,1,2,3|2020,4,5,6|Mean,2,3,4",
            {"variable": "rain_mm"},
            "rain_mm",
            range(1, 7),
        ),
        (
            "No,Date,Vilnius,Kaunas,Mean|1,2020-01-01,trace,2,1",
            {"variable": "rain_mm"},
            "station",
            ["Kaunas", "Vilnius"],
        ),
        ("Month,Vilnius,Kaunas|May,1,2", {"variable": "rain_mm"}, "rain_mm", [2, 1]),
        ("Date,Tmax,Tmin|2020-01-01,0,0", {}, "Tmax", [0]),
        ("Station,Date,PRCP (mm),RH|A,2020-01-01,13.75,80", {}, "rain_mm", [np.nan, 13.75]),
        ("STATION,DATE,PRCP|USW00014732,2020-01-01,0.25", {}, "rain_mm", [6.35]),
    ],
)
def test_it_is_read_as_meant(tmp_path, text, keys, column, expected):
    found = read(tmp_path, text, **keys)[column].tolist()
    np.testing.assert_equal(found, list(expected))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("All times local|Time,temp_c|2020-01-13 12:00,1", "time zone"),
        ("station,T,Rain|,°C,buckets|A,1,130", "buckets"),
        ("station,date,temp_c|A,20-01-13,1", "date_order"),
        ('station,rain_mm|A,"1,480"', "decimal"),
        ("station,Date,PRCP|A,2020-01-01,0.25", "unit"),
        ("station,when,temp_c|A,noon,1|A,dusk,2", "more than once"),
        ("station,temp_c|A,１|B,2", "not a number"),
    ],
)
def test_it_is_refused(tmp_path, text, words):
    with pytest.raises(radioclim.InputError, match=words):
        read(tmp_path, text)


def test_a_folder_of_gauges_and_prose(tmp_path):
    for name in ("St. Peter.csv", "St. Anton.csv"):
        read(tmp_path, "date,rain_mm|2020-01-01,1", name)
    (tmp_path / "LICENCE.txt").write_text(
        "Licence\nUse it at any time, in any place.\nNo warranty, none.\n"
    )
    assert radioclim.read(tmp_path)["station"].tolist() == ["St. Anton", "St. Peter"]


def test_other_spellings_of_a_station_are_one_station(tmp_path):
    read(tmp_path, "station,date,temp_c|07005,2020-01-01,1", "a.csv")
    read(
        tmp_path,
        "station,date,temp_c|7005,2020-01-02,1|Siauliai,2020-01-02,1|EYVI,2020-01-02,1",
        "b.csv",
    )
    read(tmp_path, "id,icao,name,lat,lon|7005,,x,50,2|2,,Šiauliai,56,23|3,EYVI,y,54,25", "list.csv")
    assert radioclim.read(tmp_path).groupby("station")["latitude"].first().to_dict() == {
        "07005": 50,
        "EYVI": 54,
        "Siauliai": 56,
    }
