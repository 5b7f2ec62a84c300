"""What NetCDF files say in attributes that xarray leaves alone."""

import numpy as np
import pytest
import xarray as xr

import radioclim
from small_files import utc

HOURS = "hours since 2020-01-01 00:00:00"


def read(folder, time=None, rain=None, flag=None):
    variables = {"rain": ("time", [0, 30.0, 1], {"units": "mm"} | (rain or {}))}
    variables |= {"qc_rain": ("time", [1, 4, 1], flag)} if flag else {}
    times = ("time", [0, 1, 2], {"units": HOURS} | (time or {}))
    xr.Dataset(variables, {"time": times}).to_netcdf(folder / "gauge.nc")
    return radioclim.check(radioclim.read(folder / "gauge.nc"))[0]


@pytest.mark.parametrize(
    "keys",
    [
        {"rain": {"valid_range": [0.0, 20.0]}},
        {"rain": {"valid_max": 20.0}},
        {"flag": {"bit_1_assessment": "Indeterminate", "bit_3_assessment": "Bad"}},
        {"flag": {"flag_values": "1, 4", "flag_meanings": "PASS FAIL"}},
    ],
)
def test_values_that_the_file_disowns_go(tmp_path, keys):
    np.testing.assert_equal(read(tmp_path, **keys)["rain_mm"].tolist(), [0, np.nan, 1])


@pytest.mark.parametrize("time", [{"units": f"{HOURS} EST"}, {"time_zone": "UTC-5"}])
def test_a_zone_by_its_name(tmp_path, time):
    assert read(tmp_path, time)["time"].tolist()[:1] == utc("2020-01-01 05:00")


def test_an_unknown_zone_is_asked_for(tmp_path):
    with pytest.raises(radioclim.InputError, match="timezone"):
        read(tmp_path, {"units": f"{HOURS} local time"})
