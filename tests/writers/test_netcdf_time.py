"""A NetCDF file says when its map is for, and what was done over time, as CF 5.7 and 7.3 ask."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from compliance_checker.runner import CheckSuite, ComplianceChecker

import radioclim
from support import BOX, series, stations

TIMES = pd.date_range("2020-03-01", periods=48, freq="h", tz="UTC")


def checked(path):
    CheckSuite().load_all_available_checkers()
    report = path.with_suffix(".txt")
    passed, failed = ComplianceChecker.run_checker(
        str(path), ["cf:1.8"], 0, "normal", output_filename=str(report)
    )
    assert passed and not failed, report.read_text()
    return xr.load_dataset(path)


def written(folder, **keys):
    records = series(TIMES, temperature_c=lambda t: t["longitude"] + t["hour"] / 10)
    grid = radioclim.make_grid(BOX, resolution_deg=0.5)
    layer = radioclim.make_map("field", grid, records, variable="temperature_c", name="t", **keys)
    return checked(radioclim.write(layer, grid, folder, write="nc"))


def test_snapshots_join_by_time(tmp_path):
    times = ["2020-03-01T06:00", "2020-03-02T12:00"]
    joined = xr.concat([written(tmp_path, time=f"{time}Z")["t"] for time in times], "time")
    np.testing.assert_array_equal(joined["time"], np.array(times, "datetime64[s]"))
    assert joined.attrs["cell_methods"] == "time: point"


@pytest.mark.parametrize(
    ("keys", "methods"),
    [
        ({"statistic": "mean"}, "time: mean"),
        ({"percent": 50}, "time: median"),
        ({"percent": 10}, None),
        ({"by": "hour"}, "time: mean (for each hour)"),
    ],
)
def test_a_statistic_has_its_period_and_its_method(tmp_path, keys, methods):
    maps = written(tmp_path, **keys)
    start, end = (np.datetime64(maps["t"].attrs[f"period_{key}"][:-1]) for key in ("start", "end"))
    assert start <= np.datetime64("2020-03-01") and end >= np.datetime64("2020-03-02T23")
    assert end - start <= np.timedelta64(48, "h")
    assert maps["t"]["time"] == start + (end - start) / 2
    assert maps["t"].attrs.get("cell_methods") == methods
    assert "cell_methods" not in maps["t_stderr"].attrs


def test_normals_are_given_no_date(grid, tmp_path):
    normals = stations(8, rain_mm=50.0).merge(pd.DataFrame({"month": range(1, 13)}), how="cross")
    layer = radioclim.make_map("field", grid, normals, variable="rain_mm", name="rain")
    maps = checked(radioclim.write(layer, grid, tmp_path, write="nc"))
    assert "time" not in maps.variables
    assert "cell_methods" not in maps["rain"].attrs
