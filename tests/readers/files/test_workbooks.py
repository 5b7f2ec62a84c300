"""Workbooks as weather services' offices keep them."""

from datetime import datetime

import openpyxl

from radioclim.readers import read_sources
from radioclim.workflow.source import Source
from small_files import utc


def reading(folder, sheets, **keys):
    book = openpyxl.Workbook(write_only=True)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(folder / "book.xlsx")
    return read_sources([Source(path=folder / "book.xlsx", **keys)])


def test_a_yearbook_whose_date_is_the_day(tmp_path):
    days = [[day, 0, 7 * (day == 5), 0] for day in range(1, 29)]
    rows = [["Daily rainfall (mm)"], ["DATE", "JAN", "FEB", "MAR"], *days, ["RAIN DAYS", 0, 1, 0]]
    records = reading(tmp_path, {"2019": rows, "2020": rows}, variable="rain_mm").records
    assert records["time"][records["rain_mm"] > 0].tolist() == utc("2019-02-06", "2020-02-06")


def test_a_sheet_for_each_month(tmp_path):
    rows = [["Day", "Rain (mm)"], [5, 1], [6, 2]]
    records = reading(tmp_path, {"Enero 2020": rows, "Febrero 2020": rows}).records
    assert set(records["station"]) == {"book"}
    assert records["time"].tolist()[::2] == utc("2020-01-06", "2020-02-06")


def test_a_sheet_of_temperatures_is_not_taken_for_rain(tmp_path):
    sheets = {
        name: [["Date", "A", "B"], [datetime(2020, 1, 13), value, value]]
        for name, value in (("Tmax", 25), ("Rainfall", 2))
    }
    found = reading(tmp_path, sheets, variable="rain_mm")
    assert found.records["rain_mm"].tolist() == [2, 2]
    assert "sheet Tmax" in found.warnings[0]


def test_years_in_merged_cells(tmp_path):
    rows = [["Year", "Month", "Rain (mm)"], [2020, "Jan", 1], [None, "Feb", 2]]
    assert reading(tmp_path, {"A": rows}).records["time"].tolist() == utc(
        "2020-02-01", "2020-03-01"
    )


def test_a_time_of_day_on_the_spreadsheets_first_day(tmp_path):
    rows = [["Date", "Time (UTC)", "temp_c"], [datetime(2020, 1, 13), datetime(1900, 1, 1, 9), 1]]
    assert reading(tmp_path, {"A": rows}).records["time"].tolist() == utc("2020-01-13 09:00")
