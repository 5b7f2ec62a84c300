"""The archives of DWD, CHMI and Meteostat."""

import json
import zipfile

import pytest

SPANS = "STATIONS_ID;MESS_DATUM_BEGINN;MESS_DATUM_ENDE;{};eor\n"


def test_dwd_has_a_second_code_for_missing(read):
    result = read("STATIONS_ID;MESS_DATUM;TT_STD;TD_STD;eor\n7;2021070112;18.0;-99.9;eor\n")
    assert result.at("2021-07-01 12:00", "temperature_c", "dew_point_c") == (18, None)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("produkt.txt", SPANS.format("MO_TT;MO_RR") + "7;20200201;20200229;3.5;52.0;eor\n"),
        (
            "mly.csv",
            "STATION,ELEMENT,YEAR,MONTH,TIMEFUNCTION,MDFUNCTION,VALUE\n"
            "1,SRA,2020,02,06:00,MAX,9\n1,SRA,2020,02,06:00,SUM,52\n1,T,2020,02,13:00,AVG,7\n"
            "1,T,2020,02,AVG,MAX,11\n1,T,2020,02,AVG,AVG,3.5\n",
        ),
        (
            "10007.csv",
            "year,month,temp,temp_source,prcp,prcp_source\n"
            "2020,2,3.5,dwd_monthly,52,dwd_monthly\n2020,3,6,dwd_mosmix,30,dwd_mosmix\n",
        ),
    ],
    ids=["dwd", "chmi", "meteostat"],
)
def test_a_month_has_its_rain_at_the_end_and_its_mean_within(read, name, text):
    result = read(text, name)
    assert result.rain == [("2020-03-01 00:00", 52, 29 * 1440)]
    assert result.records["temperature_c"].dropna().tolist() == [3.5]
    assert result.at("2020-02-15", "temperature_c") == 3.5
    assert result.reading.warnings == []


def test_dwd_rejects_one_amount_for_several_minutes(read):
    rows = "7;202107011200;202107011201;0;eor\n7;202107011202;202107011204;0.9;eor\n"
    result = read(SPANS.format("RS_01") + rows + "7;202107011205;202107011205;0.4;eor\n")
    assert [(end[-2:], mm) for end, mm, _ in result.rain] == [("00", 0), ("01", 0), ("05", 0.4)]
    assert result.rejected["value"].tolist() == pytest.approx([0.3] * 3)
    assert "several steps" in result.reading.warnings[0]


def test_dwd_five_minute_rows_end_at_their_end(read):
    result = read(SPANS.format("RS_05") + "7;199907011200;199907011205;1.5;eor\n")
    assert result.rain == [("1999-07-01 11:05", 1.5, 5)]  # CET before 2000.


def test_dwd_east_german_hours_are_moved_to_utc(read, tmp_path):
    period = "7;{};{};Ort;TT_TU;;;;Stundenwerte in {};;;eor;\n"
    periods = [("19800101", "19891231", "MEZ"), ("19900101", "19911101", "MEZ (MD)")]
    stamps = ["1985060112", "1990060112", "1991110100", "1991110101"]
    with zipfile.ZipFile(tmp_path / "tu.zip", "w") as archive:
        notes = "".join(period.format(*p) for p in [*periods, ("19911101", "", "UTC")])
        archive.writestr("Metadaten_Parameter_tu_stunde_00007.txt", notes)
        rows = "".join(f"7;{stamp};5.0;eor\n" for stamp in stamps)
        archive.writestr("produkt_tu_stunde_00007.txt", "STATIONS_ID;MESS_DATUM;TT_TU;eor\n" + rows)
    times = read(None, "tu.zip").records["time"].dt.strftime("%Y%m%d%H")
    assert times.tolist() == ["1985060112", "1990060111", "1991103123", "1991110101"]


def test_dwd_loses_only_a_line_that_is_cut_off(read):
    result = read("STATIONS_ID;MESS_DATUM;R1;eor\n7;2021070112;1\n7;2021070113;2.5;eor\n")
    assert result.rain == [("2021-07-01 13:00", 2.5, 60)]
    assert len(result.rejected) == 1


def test_chmi_keeps_the_daily_mean_of_json_and_lists_other_elements(read):
    rows = [["T", "AVG", "00", 20.0], ["T", "13:00", "13", 27.0], ["SSV", "00:00", "00", 9.0]]
    values = [["1", name, kind, f"2021-07-01T{h}:00:00Z", value] for name, kind, h, value in rows]
    data = {"header": "STATION,ELEMENT,VTYPE,DT,VAL", "values": values}
    result = read(json.dumps({"data": {"type": "DataCollection", "data": data}}), "dly.json")
    assert result.records["temperature_c"].tolist() == [20]
    assert (result.columns["ELEMENT T"], result.columns["ELEMENT SSV"]) == ("temperature_c", None)
