"""Workbooks, JSON, web pages, KML and NetCDF hold the same records as text does."""

import json
from datetime import datetime

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import xarray as xr

import radioclim
from radioclim.readers import read_sources
from radioclim.workflow.source import Source
from small_files import read, utc

REPORTS = [{"time": f"2020-01-13T1{n}:00Z", "temp_c": n + 0.5} for n in range(2)]
PLACE = {"station": "A", "lat": 55, "lon": 24}
TABLE = pd.DataFrame([PLACE | report for report in REPORTS])
COLUMNS = {"time": ["2020-01-13T12:00", "2020-01-13T13:00"], "temperature_2m": [32.9, 34.7]}
UNITS = {"utc_offset_seconds": 7200, "hourly_units": {"temperature_2m": "°F"}}


def workbook(path, **sheets):
    with pd.ExcelWriter(path) as book:
        for name, table in sheets.items():
            pd.DataFrame(table).to_excel(book, sheet_name=name, index=False)
    return path


@pytest.mark.parametrize(
    "text",
    [
        TABLE.to_json(orient="records"),
        TABLE.to_json(orient="records", lines=True),
        json.dumps({"status": "ok", "result": {"data": TABLE.to_dict("records")}}),
        json.dumps(PLACE | {"observations": REPORTS}),
        json.dumps([PLACE | {"observations": REPORTS}]),
        json.dumps(PLACE | UNITS | {"hourly": COLUMNS}),
        TABLE.to_html(index=False),
    ],
)
def test_json_and_web_pages(tmp_path, text):
    expected = read(tmp_path, TABLE.to_csv(index=False))
    pd.testing.assert_frame_equal(read(tmp_path, text, "other.xls"), expected)


def test_kml(tmp_path):
    points = gpd.points_from_xy([24, 25], [55, 56], crs=4326)
    table = gpd.GeoDataFrame({"Name": ["A", "B"], "rain_mm": [5, 6]}, geometry=points)
    table.to_file(tmp_path / "a.kml")
    records = radioclim.read(tmp_path / "a.kml").drop(columns="elevation_m")
    assert records.to_numpy().tolist() == [["A", 55, 24, 5], ["B", 56, 25, 6]]


def test_like_sheets_are_joined_with_their_list(tmp_path):
    sites = {"name": ["Hill", "Vale"], "lat": [55, 56], "lon": 24}
    path = workbook(tmp_path / "a.xlsx", Hill=REPORTS, Vale=REPORTS, Sites=sites)
    assert radioclim.read(path)["latitude"].tolist() == [55, 55, 56, 56]


def test_a_sheet_a_year(tmp_path):
    sheet = {"station": ["A"], "Jan": 1, "Feb": 2, "Mar": 3}
    path = workbook(tmp_path / "a.xlsx", **{"2019": sheet, "2020": sheet})
    assert (
        radioclim.read(path, variable="rain_mm")["time"].dt.year.tolist() == [2019] * 3 + [2020] * 3
    )


def test_unlike_sheets_are_not_joined(tmp_path):
    path = workbook(tmp_path / "a.xlsx", Hours=REPORTS, Summary={"month": [1], "temp_c": 3})
    with pytest.raises(radioclim.InputError, match='sheet = "Hours"'):
        radioclim.read(path)


@pytest.mark.parametrize("made", [[(11, 5), (12, 5)], [(5, 11), (5, 12)]])
def test_dates_that_a_spreadsheet_half_converted(tmp_path, made):
    dates = [*(datetime(2022, *parts) for parts in made), "13/05/2022"]
    path = workbook(tmp_path / "a.xlsx", Data={"Date": dates, "temp_c": 1})
    assert radioclim.read(path)["time"].tolist() == utc("2022-05-11", "2022-05-12", "2022-05-13")


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("gbk", "北京 上海 成都"),
        ("cp932", "東京 大阪 札幌"),
        ("euc_kr", "서울 부산 대구"),
        ("cp1251", "Омск Тула Уфа"),
    ],
)
def test_code_pages(tmp_path, encoding, names):
    text = "station,temp_c\n" + "".join(f"{name},1\n" for name in names.split())
    (tmp_path / "a.csv").write_bytes(text.encode(encoding))
    assert set(radioclim.read(tmp_path / "a.csv")["station"]) == set(names.split())


def netcdf(folder, units="hours since 2022-05-03", flags=None, **keys):
    attrs = {"standard_name": "air_temperature", "units": "degC", "ancillary_variables": "q"}
    variables = {"v": ("time", [20.5, 21, 22], attrs), "q": ("time", [0, 1, 2], flags or {})}
    xr.Dataset(variables, {"time": ("time", [0, 1, 2], {"units": units})}).to_netcdf(
        folder / "a.nc"
    )
    return read_sources([Source(path=folder / "a.nc", **keys)])


@pytest.mark.parametrize(
    ("since", "keys", "expected"),
    [
        ("2022-05-03 12:00:00 0:00", {}, "12:00"),
        ("2022-05-03 00:00:00 -6:00", {"timezone": "UTC-6"}, "06:00"),
        ("2022-05-03T12:00:00+0530", {}, "06:30"),
        ("2022-05-03 12:00 UTC", {"timezone": "UTC+2"}, "12:00"),
        ("2022-05-03 12:00", {}, "12:00"),
        ("2022-05-03 12:00", {"timezone": "UTC+2"}, "10:00"),
        ("2022-05-03", {}, "00:00"),
    ],
)
def test_a_netcdf_offset_counts_once(tmp_path, since, keys, expected):
    found = netcdf(tmp_path, f"hours since {since}", **keys)
    assert found.records["time"][0] == utc(f"2022-05-03 {expected}")[0]
    assert found.warnings == []


@pytest.mark.parametrize(
    "flags",
    [
        {"flag_values": [0, 1, 2], "flag_meanings": "no_error suspect not_evaluated"},
        {"flag_masks": [1, 2], "flag_meanings": "failed_range_check interpolated"},
    ],
)
def test_netcdf_quality_flags(tmp_path, flags):
    records, rejected = radioclim.check(netcdf(tmp_path, flags=flags).records)
    np.testing.assert_equal(records["temperature_c"].tolist(), [20.5, np.nan, 22])
    assert rejected["check"].tolist() == ["flags"]


def test_a_workbook_with_its_own_list_of_stations(tmp_path):
    with pd.ExcelWriter(path := tmp_path / "book.xlsx") as book:
        pd.DataFrame({"station": ["A"], "temp_c": 1}).to_excel(book, sheet_name="data", index=False)
        pd.DataFrame({"station": ["A"], "lat": 55, "lon": 24}).to_excel(
            book, sheet_name="sites", index=False
        )
    assert radioclim.read(path, sheet="data", stations=path)["latitude"].tolist() == [55]


def test_a_ragged_netcdf_is_read_by_its_attributes(tmp_path):
    days = pd.date_range("2020-01-01", periods=4).to_numpy()
    kelvin = {"standard_name": "air_temperature", "units": "K"}
    variables = {
        "count": ("site", [2, 1], {"sample_dimension": "obs"}),
        "code": ("site", ["A", "B"], {"cf_role": "timeseries_id"}),
        "alt": ("site", [500.0, 900.0], {"standard_name": "surface_altitude", "units": "m"}),
        "height": ((), 2.0, {"standard_name": "height", "units": "m"}),
        "time": ("obs", days[:3], {"bounds": "ends"}),
        "ends": (("obs", "two"), np.c_[days[:3], days[1:]]),
        "tasmax": ("obs", [300.0] * 3, kelvin | {"cell_methods": "time: maximum"}),
        "tas": ("obs", [283.15] * 3, kelvin),
    }
    xr.Dataset(variables).to_netcdf(
        tmp_path / "a.nc", encoding={"time": {"units": "days since 2020-01-01"}}
    )
    last = radioclim.read(tmp_path / "a.nc").iloc[-1]
    assert last[["station", "elevation_m", "temperature_c", "time"]].tolist() == [
        "B",
        900,
        10,
        pd.Timestamp("2020-01-04T00:00Z"),
    ]
    with pytest.raises(radioclim.InputError, match="contradicts"):
        radioclim.read(tmp_path / "a.nc", columns={"temperature_c": "tas"})
