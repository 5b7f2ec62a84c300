"""A source's rolling period counts back from its newest true report."""

import pandas as pd
import pytest

import radioclim

DAYS = [f"2020-03-{day:02} 12:00" for day in range(1, 11)]


def read(tmp_path, times):
    place = {"station": "A", "latitude": 55.0, "longitude": 24.0, "elevation_m": 100}
    table = pd.DataFrame({"time": times, "temperature_c": range(len(times))} | place)
    table.to_csv(tmp_path / "air.csv", index=False)
    return radioclim.read(tmp_path / "air.csv", timezone="UTC", period="last 3 days")


@pytest.mark.parametrize("slips", [[], ["2092-03-10 12:00"]])
def test_a_mistyped_year_does_not_move_the_period_and_is_listed(tmp_path, slips):
    records, rejected = radioclim.check(read(tmp_path, DAYS + slips))[:2]
    assert records["time"].dt.day.tolist() == [8, 9, 10]
    assert len(rejected) == len(slips)


def test_a_stray_year_in_the_past_does_not_move_the_period_and_is_named(tmp_path, caplog):
    records = read(tmp_path, [*DAYS, "2023-03-10 12:00"])
    assert records["time"].dt.strftime("%Y-%m-%d %H:%M").tolist() == DAYS[-3:]
    assert "1 report far later than all the others, such as 2023-03-10" in caplog.text


def test_a_forecast_counts_back_from_its_own_end(tmp_path):
    records = read(tmp_path, [day.replace("2020", "2090") for day in DAYS])
    assert records["time"].dt.day.tolist() == [8, 9, 10]
