"""The kinds of table that services, loggers and yearbooks write."""

import numpy as np
import pytest

import radioclim
from small_files import UTC, read, reading, utc, written

NAN = np.nan
DAYS = ",".join(str(day) for day in range(1, 32))
HOURS = "A,2022-01-10T10:00Z,{}|A,2022-01-10T11:00Z,{}"


def check(folder, text, keys, column, expected):
    np.testing.assert_equal(read(folder, text, **keys)[column].tolist(), list(expected))


@pytest.mark.parametrize(
    ("header", "cells", "keys", "column", "expected"),
    [
        ("Rain (0.1 mm)", (35, 0), {}, "rain_mm", [3.5, 0]),
        ("Rain [1/10 mm]", (35, 0), {"scale": {"rain_mm": 0.1}}, "rain_mm", [3.5, 0]),
        ("Rain (hundredths of an inch)", (100, 0), {}, "rain_mm", [25.4, 0]),
        ("Temp (tenths of degC)", (41, -5), {}, "temperature_c", [4.1, -0.5]),
        ("Temp (0.1 °F)", (500, 320), {}, "temperature_c", [10, 0]),
        ("temp_f", (500, 320), {"scale": {"temperature_f": 0.1}}, "temperature_c", [10, 0]),
        ("RD", (35, 0), {"columns": {"rain_mm": "RD"}, "scale": {"RD": 0.1}}, "rain_mm", [3.5, 0]),
        ("rain_mm", (77.7, 1), {"missing": [77.7]}, "rain_mm", [NAN, 1]),
        ("rain_in", (7.77, 1), {"missing": {"rain_mm": 7.77}}, "rain_mm", [NAN, 25.4]),
        ("rain_mm", ("ERR", 1), {"missing": ["err"]}, "rain_mm", [NAN, 1]),
        ("rain_mm", ("NIL", "88.6*"), {}, "rain_mm", [0, 88.6]),
        ("Vapour pressure (kPa)", (1.2, 1), {}, "vapour_pressure_hpa", [12, 10]),
        ("Humidity (%)", (0.77, 1), {}, "humidity_pct", [77, 100]),
        ("Precipitation (mm/h)", (2, 3), {}, "rain_rate_mm_h", [2, 3]),
        ("Niederschlag (mm)", (2, 3), {}, "rain_mm", [2, 3]),
    ],
)
def test_units_and_codes(tmp_path, header, cells, keys, column, expected):
    text = f"station,time,{header}|" + HOURS.format(*cells)
    check(tmp_path, text, keys, column, expected)


@pytest.mark.parametrize(
    ("text", "keys", "column", "expected"),
    [
        ("year,month,Rain (mm/day)|2020,2,2|2020,7,3", {}, "rain_mm", [58, 93]),
        ("month,Rain (mm/day)|2,2|7,3", {}, "rain_mm", [56.5, 93]),
        (
            "date,rain_mm,rain_period_d|2021-02-04,4,|2021-02-08,9,3",
            {},
            "rain_period_min",
            [1440, 4320],
        ),
        (
            "date,rain_mm|2021-03-27,4|2021-03-28,9",
            {"rain_day_ends": "09:00", "timezone": "Europe/Vilnius"},
            "time",
            utc("2021-03-27 07:00", "2021-03-28 06:00"),
        ),
        ("date,rain_mm|2021-03-27,4", {"timezone": "UTC+10"}, "time", utc("2021-03-27 14:00")),
        ("year,doy,hour,temp_c|2020,366,24,1", UTC, "time", utc("2021-01-01")),
        ("date,hour,temp_c|2020-01-13,0030,1", UTC, "time", utc("2020-01-13 00:30")),
        ("time,tz,temp_c|2021-06-20 14:30,CDT,1", {}, "time", utc("2021-06-20 19:30")),
        ("time,timezone,temp_c|2021-06-20 14:30,Asia/Tokyo,1", {}, "time", utc("2021-06-20 05:30")),
        ("Time (UTC-05:00),temp_c|2021-06-20 14:30,1", {}, "time", utc("2021-06-20 19:30")),
        ("Time zone: UTC+3|Time,temp_c|2021-06-20 14:30,1", {}, "time", utc("2021-06-20 11:30")),
        (
            "id,stamp,temp_c|A,2021-06-20T14:00Z,1|A,2021-06-20T15:00Z,2",
            {},
            "temperature_c",
            [1, 2],
        ),
        ("date,rain_mm|Jan 2021,4|Feb 2021,9", {}, "rain_period_min", [44640, 40320]),
    ],
)
def test_times(tmp_path, text, keys, column, expected):
    check(tmp_path, text, keys, column, expected)


@pytest.mark.parametrize(
    ("text", "keys"),
    [
        (f"Station,Year,Month,{DAYS}|A,2021,Feb,{{}},-99,0,", {"variable": "rain_mm"}),
        (
            "Station,Date,"
            + ",".join(f"Rain{d:02} " for d in range(1, 32))
            + "|A,01/02/2021,{},,,",
            {},
        ),
    ],
)
def test_a_column_a_day(tmp_path, text, keys):
    records = read(tmp_path, text.format(",".join(map(str, range(28)))), **keys)
    assert records["rain_mm"].tolist() == list(range(28))
    assert records["time"].iloc[[0, -1]].tolist() == utc("2021-02-02", "2021-03-01")


def test_a_yearbook_with_a_row_a_day_and_a_column_a_month(tmp_path):
    text = "Daily rainfall (mm), 2021|Day,Jan,Feb,Mar|30,1,-,3|31,4,-,6|Total,5,0,9"
    records = read(tmp_path, text)
    assert records["rain_mm"].tolist() == [1, 4, 3, 6]
    assert records["time"].iloc[-1] == utc("2021-04-01")[0]


@pytest.mark.parametrize(
    "months",
    ["Sausis,Vasaris,Kovas", "ЯНВАРЬ,ФЕВРАЛЬ,МАРТ", "Oca,Şub,Mar", "ene,feb,mar", "1月,2月,3月"],
)
def test_months_in_other_languages(tmp_path, months):
    records = read(tmp_path, f"station,{months}|A,7,8,9", variable="rain_mm")
    assert records[["month", "rain_mm"]].to_numpy().tolist() == [[1, 7], [2, 8], [3, 9]]


@pytest.mark.parametrize("label", ["Mean", "Max", "TOTAL", "1991-2020", "Promedio"])
def test_summary_rows_are_left_out_wherever_they_stand(tmp_path, label):
    rows = "|".join(f"{s},2019,1,2,3|{s},2020,1,2,3|{s},{label},9,9,9" for s in "AB")
    found = reading(tmp_path, f"station,Year,Jan,Feb,Mar|{rows}", variable="rain_mm")
    assert found.records["rain_mm"].tolist() == [1, 2, 3] * 4
    assert label in found.files[0]["notes"][0]


def test_a_total_headed_year_is_no_year(tmp_path):
    records = read(tmp_path, "station,Jan,Feb,Mar,Year|A,600,678,700,1978", variable="rain_mm")
    assert records["month"].tolist() == [1, 2, 3]


@pytest.mark.parametrize(
    "above",
    [
        "CODIGO (WMO):;A9|LATITUDE:;-16,25|LONGITUDE:;-49,5|ALTITUDE:;812",
        "# Station: A9|# Lat: 16°15'S  Lon: 49°30'W  Elev: 2664 ft",
        "Station name: A9|Location 4000E 3000N, Lat -16.25 Lon -49.5, 812m amsl",
        "station;latitude;longitude;elevation (m)|A9;-16.25;-49.5;812|",
    ],
)
def test_the_station_above_its_table(tmp_path, above):
    rows = "|".join(f"2023-01-05T{hour}:00Z;1" for hour in range(10, 20))
    first = read(tmp_path, f"{above}|time;rain_mm|{rows}").iloc[0]
    assert first[["station", "latitude", "longitude"]].tolist() == ["A9", -16.25, -49.5]
    assert first["elevation_m"] == pytest.approx(812, abs=0.1)


def test_a_list_may_know_the_station_by_its_file(tmp_path):
    listed = written(tmp_path, "name,lat,lon|hill,55,24", "list.csv")
    records = read(tmp_path, "Station: 0042|date,rain_mm|2020-01-01,1", "hill.csv", stations=listed)
    assert records.loc[0, ["station", "latitude"]].tolist() == ["0042", 55]


def test_a_legend_gives_variable_and_unit(tmp_path):
    legend = "# T : temperature (in 0.1 degrees Celsius)|# RH : rain in the hour (in 0.1 mm)"
    rows = "|".join(f"A,2022-01-10T{hour}:00Z,41,35" for hour in range(10, 15))
    first = read(tmp_path, f"{legend}|# id,time,T,RH|{rows}").iloc[0]
    assert first[["temperature_c", "rain_mm"]].tolist() == [4.1, 3.5]


def test_a_folder_of_files_with_their_positions_above_maps_with_no_key(tmp_path, grid):
    for n in range(6):
        above = f"CODIGO (WMO):;A{n}|LATITUDE:;54,{n + 2}|LONGITUDE:;2{2 + n % 3},5|ALTITUDE:;90"
        table = "Fecha;Hora UTC;Temperatura (°C);|2023/01/05;1700 UTC;21,5;"
        written(tmp_path, f"{above}|{table}", f"{n}.csv")
    made = radioclim.make_map("field", grid, radioclim.read(tmp_path), variable="temperature_c")
    assert float(made.values.mean()) == pytest.approx(21.5, abs=0.5)


@pytest.mark.parametrize(
    ("names", "keys"),
    [
        ("Station,Temperature (°F),,|,Max,Air,Dew point", {}),
        (",Hi,Temp,Dew|Station,Temp,Out,Pt.|,°F,°F,°F", {}),
        ("Station,AirT_Max,AirT_Avg,DewPt|,F,F,F|,Max,Avg,Smp", {}),
        (
            "Station,S1,S2,S2|,a,b,c",
            {"header_rows": 2, "columns": {"temperature_f": "S2 b", "dew_point_f": "S2 c"}},
        ),
    ],
)
def test_names_of_several_rows(tmp_path, names, keys):
    first = read(tmp_path, f"{names}|A,77,68,50", **keys).iloc[0]
    assert first[["temperature_c", "dew_point_c"]].tolist() == [20, 10]


def test_fixed_width_with_empty_cells_and_names_of_two_words(tmp_path):
    text = (
        "Station     Time (UTC)         Temp (C)   Rain (mm)|"
        "----------  ----------------   --------   ---------|"
        "New Town    2020-01-13 12:00                    0.4|"
        "New Town    2020-01-13 13:00       -1.5         2.0"
    )
    records = read(tmp_path, text)
    assert records["station"][0] == "New Town"
    np.testing.assert_equal(
        records[["temperature_c", "rain_mm"]].to_numpy(), [[NAN, 0.4], [-1.5, 2]]
    )


def test_degrees_and_minutes_in_columns_of_their_own(tmp_path):
    text = "id,lat_deg,lat_min,lon_deg,lon_min,lon_sec,EW,v|A,-0,30,70,36,36,W,1"
    assert read(tmp_path, text).loc[0, ["latitude", "longitude"]].tolist() == pytest.approx(
        [-0.5, -70.61]
    )


def test_the_station_is_found_by_telling_rows_apart(tmp_path):
    text = "Region,date,rain_mm|East,2020-01-01,1|West,2020-01-01,2"
    assert read(tmp_path, text)["station"].tolist() == ["East", "West"]


def test_columns_without_names_go_by_number(tmp_path):
    keys = {"header_rows": 0, "columns": {"time": 1, "rain_in": 2}}
    records = read(tmp_path, "2020-01-13T10:00Z,1|2020-01-13T11:00Z,2", **keys)
    assert records["rain_mm"].tolist() == [25.4, 50.8]


def test_positions_under_the_names_of_gauges(tmp_path):
    text = "date,A,B|Lat,55,56|Lon,24,25|2020-01-13,0,2"
    records = read(tmp_path, text, variable="rain_mm")
    assert records[["latitude", "rain_mm"]].to_numpy().tolist() == [[55, 0], [56, 2]]


@pytest.mark.parametrize(
    "text",
    [
        "Date,Time|2020-01-13,12:00-12:30|2020-01-13,12:30-13:00",
        "Year,DoY,Hour|2020,13,12.5|2020,13,13",
        "Date,Time|2020-01-13,0.520833|2020-01-13,0.541667",
        "Date,Time,AM/PM|2020-01-13,12:30,PM|2020-01-13,1:00,PM",
        "时间|2020/1/13 下午 12:30:00|2020/1/13 下午 01:00:00",
        "YYYY,MM,DD,hh,mm|2020,1,13,12,30|2020,1,13,13,0",
        "Jahr,Monat,Tag,Stunde,Minute,Second|2020,1,13,12,30,0|2020,1,13,13,0,0",
        "Fecha,Hora|13012020,12:30|13012020,13:00",
        "Start,End|2020-01-13 12:00,2020-01-13 12:30|2020-01-13 12:30,2020-01-13 13:00",
    ],
)
def test_times_of_day(tmp_path, text):
    names, *rows = text.split("|")
    records = read(tmp_path, "|".join([f"{names},rain_mm", *(f"{row},1" for row in rows)]), **UTC)
    assert records["time"].tolist() == utc("2020-01-13 12:30", "2020-01-13 13:00")


def test_a_year_of_two_figures_that_comes_first_is_asked_about(tmp_path):
    with pytest.raises(radioclim.InputError, match="year first or last"):
        read(tmp_path, "date,rain_mm|20/01/13,1|20/01/14,2|20/01/15,0")


@pytest.mark.parametrize(
    "text",
    [
        "time,rain_mm|2020-01-01,7|2020-02-01,8|2020-03-01,9",
        "date,rain_mm|2020-01-15,7|2020-02-14,8|2020-03-16,9",
        "Month,rain_mm|Jan-20,7|Feb-20,8|Mar-20,9",
        "Mois,rain_mm|janvier 2020,7|février 2020,8|mars 2020,9",
        "Month,2020,2021|Jan,7,|Feb,8,|Mar,9,",
        "Station,2020-01,2020-02,2020-03|A,7,8,9",
        "Station,Year,Nov,Dec,Jan,Feb,Mar|A,2019/20,,,7,8,9",
        "Station,Year," + ",".join(f"M{m:02}" for m in range(1, 13)) + "|A,2020,7,8,9",
    ],
)
def test_months_end_where_they_should(tmp_path, text):
    records = read(tmp_path, text, variable="rain_mm").dropna(subset="rain_mm")
    assert records["rain_mm"].tolist() == [7, 8, 9]
    assert records["time"].tolist() == utc("2020-02-01", "2020-03-01", "2020-04-01")


@pytest.mark.parametrize(
    ("name", "minutes"),
    [("precip_1h_mm", 60), ("Rain (mm/10min)", 10), ("mm Rain last 2 hrs", 120)],
)
def test_a_period_in_the_name(tmp_path, name, minutes):
    text = f"time,{name}|2020-01-01T00:00Z,5|2020-01-01T03:00Z,6"
    assert read(tmp_path, text)["rain_period_min"].tolist() == [minutes] * 2


@pytest.mark.parametrize("code", ["-", -1])
def test_a_code_for_dry_days_is_asked_about_and_obeyed(tmp_path, code):
    text = f"date,rain_mm|2020-01-13,{code}|2020-01-14,2|2020-01-15,{code}"
    assert "set dry = [" in reading(tmp_path, text).warnings[0]
    found = reading(tmp_path, text, dry=[code])
    assert (found.records["rain_mm"].tolist(), found.warnings) == ([0, 2, 0], [])


def test_empty_cells_are_dry_only_if_the_key_says_so(tmp_path):
    text = "date,rain_mm|2020-01-13,|2020-01-14,2"
    check(tmp_path, text, {}, "rain_mm", [NAN, 2])
    check(tmp_path, text, {"dry": [""]}, "rain_mm", [0, 2])


def test_an_id_that_numbers_the_rows_is_no_station(tmp_path):
    text = (
        "id,name,date,rain_mm|1,A,2020-01-01,1|2,A,2020-01-02,2|3,B,2020-01-01,3|4,B,2020-01-02,0"
    )
    assert read(tmp_path, text)["station"].tolist() == list("AABB")


@pytest.mark.parametrize(
    "cell", ["-15.5, 28.25", "15°30′S 28°15′E", "28.25E 15.5S", "-15,5; 28,25"]
)
def test_latitude_and_longitude_in_one_cell(tmp_path, cell):
    first = read(tmp_path, f'station,Coordinates,rain_mm|A,"{cell}",700').iloc[0]
    assert first[["latitude", "longitude"]].tolist() == [-15.5, 28.25]


@pytest.mark.parametrize(
    "text",
    [
        '[{"time": "2020-01-13T00:00Z", "temperature": {"value": 41, "unit": "degF"}}]',
        '{"columns": ["time", "temp_c"], "data": [["2020-01-13T00:00Z", 5]]}',
        '[{"time": "2020-01-13T00:00Z", "observations": [{"element": "temp_c", "value": 5}]}]',
    ],
)
def test_shapes_of_json(tmp_path, text):
    assert read(tmp_path, text, "a.json")["temperature_c"].tolist() == [5]


def test_days_without_their_month_are_not_taken_for_months(tmp_path):
    with pytest.raises(radioclim.InputError, match="none of months"):
        read(tmp_path, f"Station,Year,Hónap,{DAYS}|A,2020,1,{DAYS}", variable="rain_mm")


def test_fixed_width_with_names_wider_than_their_units(tmp_path):
    text = (
        "           PRECIP  EVAP|  FECHA     (MM)   (MM)|"
        "13/01/1990  0      3.1|14/01/1990  12.5   Nulo"
    )
    assert read(tmp_path, text)["rain_mm"].dropna().tolist() == [0, 12.5]


def test_codes_for_dry_need_a_column_of_rain(tmp_path):
    with pytest.raises(radioclim.InputError, match="`dry`"):
        read(tmp_path, "date,temp_c|2020-01-13,-1", dry=[-1])


@pytest.mark.parametrize(
    ("hours", "last"),
    [
        ([str(h) for h in range(1, 25)], "2022-06-15 00:00"),
        ([f"{h:02}-{h + 1:02}" for h in range(24)], "2022-06-15 00:00"),
        ([f"{h % 24:02}:00" for h in range(1, 25)], "2022-06-15 00:00"),
        ([f"{h % 24:02}:00" for h in range(8, 32)], "2022-06-15 07:00"),
        ([f"{h % 24:02}:00" for h in range(21, 45)], "2022-06-14 20:00"),
    ],
)
def test_a_column_an_hour(tmp_path, hours, last):
    text = f"Station,Date,{','.join(hours)}|A,2022-06-14,{'0,' * 23}5"
    row = read(tmp_path, text, variable="rain_mm", **UTC).iloc[-1]
    assert [row["time"], row["rain_mm"], row["rain_period_min"]] == [*utc(last), 5, 60]


@pytest.mark.parametrize(
    ("dates", "days"),
    [
        ("2018-12-31 2019-12-31 2020-12-31", [365, 365, 366]),
        ("2020-01-06 2020-01-13 2020-01-20 2020-01-27 2020-02-10", [7] * 5),
        ("2020-01-11 2020-01-21 2020-02-01 2020-02-11 2020-02-21", [10, 11, 10, 10, 9]),
        ("2020-01-20 2020-01-31 2020-02-10 2020-02-20 2020-02-29", [10, 11, 10, 10, 9]),
        ("2020-01-06 2020-01-13 2020-01-21 2020-01-27 2020-02-10", [1] * 5),
    ],
)
def test_totals_of_years_weeks_and_thirds_of_a_month(tmp_path, dates, days):
    records = read(tmp_path, "date,rain_mm|" + "|".join(f"{date},9" for date in dates.split()))
    assert (records["rain_period_min"] / 1440).tolist() == days


def test_utc_is_preferred_to_local_time(tmp_path):
    text = "Local time,UTC time,temp_c|2020-01-13 10:00,2020-01-13 08:00,1"
    assert read(tmp_path, text)["time"].tolist() == utc("2020-01-13 08:00")
