"""ISD, GHCNh and Iowa's archive: running totals, short totals, flags and the keys."""

import io

import pandas as pd
import pytest

from radioclim import InputError

GHCNH = (
    "STATION|DATE|LATITUDE|LONGITUDE|temperature|temperature_Quality_Code|precipitation|"
    "precipitation_Quality_Code|precipitation_Source_Code|precipitation_5_minute|"
    "precipitation_15_minute\n"
)
MINUTES = (
    "station,station_name,valid(America/Chicago),tmpf,precip,pres1\n"
    "AAA,FIELD,2021-07-01 07:00,50,0.05,29.5\nAAA,FIELD,2021-07-01 07:05,M,0.01,29.5\n"
)


def ghcnh(*reports):
    """From a clock time, and the cells from `precipitation` on."""
    rows = (f"USW00011111|2021-07-01T{clock}:00|31|-85|20|1|{cells}" for clock, cells in reports)
    return GHCNH + "".join(row + "|" * (10 - row.count("|")) + "\n" for row in rows)


def isd(*reports):
    rows = (
        f'"7","2021-07-01T{clock}:00","FM-15","+0200,1","01,{tenths:04},9,{quality}"\n'
        for clock, tenths, quality in reports
    )
    return '"STATION","DATE","REPORT_TYPE","TMP","AA1"\n' + "".join(rows)


def test_the_routine_report_corrects_the_specials(read):
    result = read(ghcnh(("09:51", "0"), ("10:30", "6.0"), ("10:51", "5.5"), ("11:51", "0")))
    assert result.rain[1:-1] == [("2021-07-01 10:51", 5.5, 60)]


@pytest.mark.parametrize(
    "text",
    [
        ghcnh(("09:51", "0"), ("10:30", "90|3"), ("10:51", "1.5"), ("11:51", "0")),
        isd(("09:51", 0, 1), ("10:30", 900, 3), ("10:51", 15, 1), ("11:51", 0, 1)),
    ],
    ids=["ghcnh", "isd"],
)
def test_a_flagged_special_leaves_its_hour_alone(read, text):
    assert read(text).rain[1:-1] == [("2021-07-01 10:51", 1.5, 60)]


@pytest.mark.parametrize(
    "text",
    [
        ghcnh(("09:51", "0"), ("10:30", "1.5"), ("10:51", "90|3"), ("11:51", "0")),
        isd(("09:51", 0, 1), ("10:30", 15, 1), ("10:51", 900, 3), ("11:51", 0, 1)),
    ],
    ids=["ghcnh", "isd"],
)
def test_a_flagged_routine_report_costs_what_it_adds(read, text):
    result = read(text)
    assert result.rain[1:-1] == [("2021-07-01 10:30", 1.5, 39)]
    assert result.rejected[["value", "check"]].to_numpy().tolist() == [[90 - 1.5, "flags"]]


def test_the_hour_ends_where_the_total_resets(read):
    """Reports every few minutes are as common as the routine one at minute 53."""
    totals = {"00": 0.01, "30": 0.05, "53": 0.10, "55": 0.0}
    rows = [f"AAA,2021-07-01 {h}:{m}Z,{mm}" for h in (10, 11) for m, mm in totals.items()]
    result = read("station,valid,p01i\n" + "\n".join(rows) + "\n")
    assert result.rain[:2] == [("2021-07-01 10:53", 2.54, 60), ("2021-07-01 11:53", 2.54, 60)]


def test_short_totals_come_before_the_hour(read):
    result = read(ghcnh(("10:30", "||||7"), ("10:35", "|||2"), ("11:00", "||||1")))
    assert [row[1:] for row in result.rain] == [(7, 15), (2, 5), (1, 15)]


def test_rain_from_the_source_that_is_not_hourly_is_left_out(read):
    result = read(ghcnh(("09:00", "40||412"), ("10:00", "1||343")))
    assert result.rain == [("2021-07-01 10:00", 1, 60)]
    assert "412" in result.reading.files[0]["notes"][0]


def test_parquet_is_read_as_the_text_is(read, tmp_path):
    text = ghcnh(("09:51", "0"), ("10:30", "1"), ("10:51", "2.5"), ("11:51", "8|3"))
    table = pd.read_csv(io.StringIO(text), sep="|")  # Numbers for codes, and no identifier.
    table.drop(columns="STATION").to_parquet(tmp_path / "GHCNh_USW00011111_2021.parquet")
    result = read(None, "GHCNh_USW00011111_2021.parquet")
    assert [row[1:] for row in result.rain] == [(0, 60), (2.5, 60)]
    pd.testing.assert_frame_equal(result.records, read(text).records)


def test_one_minute_rain_stays_one_minute_in_a_thinned_download(read):
    result = read(MINUTES)
    assert result.rain == [("2021-07-01 12:00", 1.27, 1), ("2021-07-01 12:05", 0.254, 1)]
    assert result.at("2021-07-01 12:00", "pressure_hpa") == pytest.approx(29.5 * 33.8639, abs=1e-3)
    assert result.reading.warnings == []


def test_columns_missing_and_scale_are_obeyed(read):
    text = MINUTES.replace("pres1", "sknt")
    keys = {"columns": {"rain_mm": "PRECIP", "wind": "sknt"}, "missing": {"rain_mm": [0.01]}}
    result = read(text, scale={"temperature_c": 1.18}, **keys)
    assert result.rain == [("2021-07-01 12:00", 0.05, 1)]
    assert result.at("2021-07-01 12:00", "temperature_c", "wind") == (15, 29.5)  # 59 °F


@pytest.mark.parametrize(
    ("text", "keys", "said"),
    [
        (MINUTES, {"columns": {"rain_in": "prcip"}}, "Did you mean 'precip'"),
        (MINUTES, {"columns": {"time": "valid"}}, "fixes where `time` is"),
        (MINUTES, {"columns": {"station": "station_name"}}, "fixes where `station` is"),
        (MINUTES, {"tip_mm": 0.2}, "`tip_mm`"),
        (isd(("09:51", 0, 1)), {"columns": {"rain_mm": "AA1"}}, "`columns`"),
        (ghcnh(("09:51", "0")), {"timezone": "UTC+2"}, "`timezone`"),
    ],
)
def test_a_key_that_cannot_be_obeyed_is_refused(read, text, keys, said):
    with pytest.raises(InputError, match=said):
        read(text, **keys)


def test_an_unknown_column_is_listed_as_unused(read):
    columns = read(MINUTES.replace("pres1", "novelty")).columns
    assert columns == {
        "station": "station",
        "station_name": None,
        "valid(America/Chicago)": "time",
        "tmpf": "temperature_c",
        "precip": "rain_mm",
        "novelty": None,
    }


def test_an_impossible_position_in_one_report_costs_no_other(read):
    lines = ghcnh(("09:00", "0"), ("10:00", "1")).splitlines(keepends=True)
    result = read("".join([*lines[:2], lines[2].replace("|-85|", "|-850|")]))
    assert result.at("2021-07-01 09:00", "longitude") == -85
    assert result.rejected["value"].tolist() == [-850]
