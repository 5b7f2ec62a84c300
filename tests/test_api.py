"""The xarray interface, as its user meets it."""

import dask
import numpy as np
import pandas as pd
import pytest
import rasterio
import xarray as xr
from numpy.testing import assert_allclose
from pytest import approx

import radioclim as rc
from radio import LONGITUDES, p838, tiny_grid, tiny_map
from radioclim.engine.arrays import layer_of
from radioclim.gridding import tiles
from radioclim.models import refractivity
from support import cells, series, stations

HOURS = pd.date_range("2021-06-01", periods=240, freq="h", tz="UTC")
#: The temperature is the hour of the day.
AIR = series(HOURS, 5, temperature_c=lambda t: t["hour"] % 24, humidity_pct=70.0, qnh_hpa=1010.0)
NEEDED = ["temperature_c", "pressure_hpa", "vapour_pressure_hpa"]


def exceeded_refractivity(records, grid, **keys):
    air = rc.interpolate(rc.align(records, **keys), grid, NEEDED)
    n = refractivity.p453(air.temperature_c, air.pressure_hpa, air.vapour_pressure_hpa)
    return rc.exceeded(n, percent=1)


def gridded(obs, *names):
    return rc.interpolate(obs, tiny_grid(), names or None, interpolation="idw")


def corner(array):
    return array.isel(y=0, x=0).to_numpy()


@pytest.fixture(scope="module")
def obs():
    return rc.align(AIR)


@pytest.fixture(scope="module")
def cube(obs):
    return gridded(obs, "temperature_c")["temperature_c"]


def test_nothing_is_computed_before_write_and_the_map_is_the_builds(tmp_path, monkeypatch):
    times = pd.date_range("2021-01-01", "2022-04-01", freq="6h", tz="UTC")
    noise = np.random.default_rng(0).normal
    records = series(
        times[(times.month != 7) | (times.day < 12)],
        temperature_c=lambda t: 8 - 10 * np.cos(t["hour"] / 1395) + noise(size=len(t)),
        humidity_pct=lambda t: 70 + 5 * noise(size=len(t)),
        sea_level_pressure_hpa=lambda t: 1010 + noise(size=len(t)),
    ).sample(frac=0.95, random_state=0)
    grid, run, calls = tiny_grid(), tiles._run, []
    monkeypatch.setattr(tiles, "_run", lambda *a, **k: calls.append(1) or run(*a, **k))
    with dask.config.set(scheduler=lambda *_, **__: pytest.fail("something was computed")):
        n = exceeded_refractivity(records, grid)
        whole = tiny_map("rain_attenuation", rain_rate=n.drop_attrs() / 8, frequency_ghz=38)
        assert whole.to_dataset()["value"].chunks
    assert not calls
    path = rc.write(n, grid, tmp_path)
    assert calls == [1]
    built = tiny_map("refractivity", records, percent=1, route="fields")
    assert_allclose(cells(path), built.values, atol=0.01, rtol=0)
    with rasterio.open(path) as file:
        assert (file.descriptions, file.units) == ((built.title,), ("N-units",))
        assert (file.crs, file.tags()["period"]) == (grid.crs, built.meaning.period.text)


def test_lithuania_in_2022_is_the_builds_map(outside):
    records = rc.check(rc.read(outside / "lithuania-2022"))[0]
    grid = rc.make_grid("Lithuania", resolution_m=25_000)
    built = rc.make_map("refractivity", grid, records, period=2022, percent=1, route="fields")
    found = exceeded_refractivity(records, grid, period=2022)
    assert_allclose(found, built.values, atol=0.01, rtol=0)


@pytest.mark.parametrize(
    ("crs", "x_name", "units"),
    [(4326, "longitude", "degrees_east"), (3346, "projection_x_coordinate", "m")],
)
def test_results_keep_their_crs_and_coordinates_in_a_netcdf(obs, tmp_path, crs, x_name, units):
    size = {"resolution_deg": 0.5} if crs == 4326 else {"resolution_m": 50_000}
    grid = rc.make_grid([22, 54, 25, 55], crs=crs, **size)
    air = rc.interpolate(obs, grid, "temperature_c")
    layer = rc.make_map("field", grid, AIR, variable="temperature_c").to_dataset()
    assert list(layer) == ["value", "stderr"]
    for data in (air, rc.exceeded(air.temperature_c, 50).to_dataset(), layer):
        data.to_netcdf(tmp_path / "data.nc")
        for array in xr.load_dataset(tmp_path / "data.nc", decode_coords="all").values():
            assert (array.rio.crs, array.attrs["units"]) == (grid.crs, "degree_Celsius")
            assert (array.x.attrs["standard_name"], array.x.attrs["units"]) == (x_name, units)


@pytest.mark.parametrize(
    ("records", "keys", "sizes"),
    [
        (AIR, {"period": "2021-06-02"}, {"time": 24}),
        (AIR, {"time": "2021-06-02T03:00Z"}, {"time": 1}),
        (stations(5).merge(pd.DataFrame({"month": [5, 6]}), how="cross"), {}, {"month": 2}),
        (stations(5), {}, {}),
    ],
)
def test_each_kind_of_record(records, keys, sizes):
    records = records.drop(columns="humidity_pct", errors="ignore")
    obs = rc.align(records.assign(temperature_c=15, vapour_pressure_hpa=8, own_mm=2), **keys)
    assert obs["own_mm"].sizes == {"station": 5, **sizes}
    air = gridded(obs, "vapour_pressure_hpa", "own_mm")
    assert air["own_mm"].sizes == {**sizes, "y": 2, "x": 6}
    assert "band" not in air.dims
    assert_allclose(air["vapour_pressure_hpa"], 8, rtol=1e-3)
    assert (float(air["own_mm"].mean()), air["own_mm"].attrs["units"]) == (approx(2), "mm")


def test_align_takes_the_air_that_an_asked_variable_follows_from():
    assert list(rc.align(AIR, NEEDED)) == ["temperature_c", "humidity_pct", "qnh_hpa"]
    with pytest.raises(rc.InputError, match="Did you mean 'temperature_c'"):
        rc.align(AIR, ["temperature"])


def test_rain_lies_within_the_bounds_of_its_time():
    rain = series(HOURS, 5, rain_mm=lambda t: t["hour"], rain_period_min=60.0)
    alone = rc.align(rain).isel(station=0, time=1)
    assert (alone["rain_mm"], alone["time_bounds"].dt.hour.values.tolist()) == (1, [0, 1])
    both = rc.align(pd.concat([rain, AIR[AIR["time"].dt.hour % 3 == 0]]))
    assert_allclose(both["rain_mm"][0, [0, 1, -1]], [1 + 2 + 3, 4 + 5 + 6, np.nan])
    air = gridded(both)
    assert_allclose(corner(air["rain_mm"])[[0, -1]], [6, np.nan], rtol=1e-5)
    assert corner(air["temperature_c"])[-1] == approx(21)


def test_rates_beside_the_air_are_averaged():
    rates = series(HOURS, 5, rain_rate_mm_h=lambda t: t["hour"], integration_min=60.0)
    both = rc.align(pd.concat([rates, AIR[AIR["time"].dt.hour % 3 == 0]]))
    assert_allclose(both["rain_rate_mm_h"][0, :2], [2, 5])


def test_daily_rain_beside_hourly_air_is_left_out_and_named(caplog):
    daily = series(HOURS[::24], 5, rain_mm=24.0, rain_period_min=1440.0)
    assert "rain_mm" not in rc.align(pd.concat([AIR, daily]))
    assert "other times or periods than temperature_c: rain_mm" in caplog.text


def in_kelvin(obs):
    return obs.assign(temperature_c=(obs["temperature_c"] + 273.15).assign_attrs(units="K"))


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        (lambda obs: obs.isel(time=[5, 3]), [3, 5]),
        (lambda obs: obs.isel(time=3), [3]),
        (lambda obs: obs.isel(time=[3], station=0), [3]),
        (lambda obs: obs.isel(time=[3, 4]).transpose(), [3, 4]),
        (lambda obs: obs.isel(time=[3, 4])["temperature_c"], [3, 4]),
        (lambda obs: in_kelvin(obs.isel(time=[3, 4])), [3, 4]),
        (lambda obs: obs.mean("time"), 11.5),
        (lambda obs: obs.resample(time="D").mean(), [11.5] * 10),
        (lambda obs: obs.groupby("time.hour").mean(), range(24)),
        (lambda obs: obs.groupby("time.season").max(), [23]),
    ],
)
def test_observations_that_the_user_has_changed(obs, change, expected):
    found = corner(gridded(change(obs))["temperature_c"])
    assert_allclose(found, np.array(expected, float), atol=1e-4)
    assert found.shape == np.shape(expected)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda obs: AIR, "as from `align`"),
        (lambda obs: obs.isel(time=[]), "'time': 0"),
        (lambda obs: obs.groupby("time.day").mean(), "'day': 10"),
        (lambda obs: obs.assign_coords(latitude=obs.latitude - 20), "no station .* near"),
        (lambda obs: obs.assign(qnh_hpa=obs.qnh_hpa.assign_attrs(units="m")), "hPa is needed"),
        (lambda obs: obs.assign(qnh_hpa=obs.qnh_hpa * np.nan), "no 'qnh_hpa'"),
    ],
)
def test_observations_that_cannot_be_gridded(obs, change, words):
    with pytest.raises(rc.InputError, match=words):
        gridded(change(obs))


def test_exceeded_at_stations_by_hour_and_with_gaps(obs, caplog):
    t = obs["temperature_c"]
    by_hour = rc.exceeded(t, 50, by="hour")
    assert_allclose(by_hour.sel(station="S01"), by_hour["hour"])
    gaps = t.where((t["station"] != "S00") | (t < 12))
    assert_allclose(rc.exceeded(gaps, 25), [np.nan, *[17.25] * 4])
    assert "part of the day: S00." in caplog.text
    assert rc.exceeded(t[1, np.random.default_rng(0).permutation(240)], 25) == 17.25


def test_exceeded_needs_a_series_of_dates(obs):
    t = obs["temperature_c"]
    for wrong in (obs, t.isel(time=[0]), t.drop_vars("time")):
        with pytest.raises(rc.InputError, match="series of dates"):
            rc.exceeded(wrong, 50)


@pytest.mark.parametrize(
    ("change", "title", "subtitle"),
    [
        (lambda t: t.mean("time"), "", ""),
        (lambda t: t[3], ", snapshot at 2021-06-01 03:00 UTC", "2021-06-01 03:00 UTC"),
        (lambda t: t[24:], ", series", "2021-06-02 to 2021-06-10"),
        (lambda t: t.groupby("time.month").mean(), ", by month", ""),
        (lambda t: rc.exceeded(t, 5), ", exceeded 5 % of the time", "2021-06-01 to 2021-06-10"),
        (lambda t: rc.exceeded(t, 5, "month").max("month"), "", "2021-06-01 to 2021-06-10"),
        (
            lambda t: rc.exceeded(t, 5, "month")[0],
            ", exceeded 5 % of the time, by month",
            "month 6; 2021-06-01 to 2021-06-10",
        ),
    ],
)
def test_a_title_says_only_what_is_still_true(cube, change, title, subtitle):
    of_map = tiny_map("field", AIR, variable="temperature_c", statistic="series").values
    for array in (cube, of_map):
        layer = layer_of(change(array), tiny_grid(), "map")
        assert (layer.title, layer.subtitle) == (f"Air temperature{title}", subtitle)


def rates(latitudes, longitudes):
    """In mm/h, rising eastward and northward."""
    values = np.add.outer(10 * (np.array(latitudes) - 53), longitudes)
    return xr.DataArray(values, {"lat": latitudes, "lon": longitudes})


ON_GRID = rates([54.75, 54.25], LONGITUDES)
WIDE = rates(np.arange(52, 57, 0.2), np.arange(20, 27, 0.2))


@pytest.mark.parametrize(
    "array",
    [
        ON_GRID,
        ON_GRID.T[::-1, ::-1].rename(lat="y", lon="x"),
        ON_GRID.rename(lat="y", lon="x").drop_vars(["x", "y"]).expand_dims(band=[1]),
        (ON_GRID / 25.4).assign_attrs(units="in/h"),
        ((ON_GRID - 5) * 4).assign_attrs(scale_factor=0.25, add_offset=5),
        WIDE,
        (WIDE.T / 3600).assign_attrs(units="kg m-2 s-1").chunk(),
        WIDE.assign_coords(lon=WIDE.lon - 360),
    ],
)
def test_an_array_as_an_input(array):
    loss = tiny_map("rain_attenuation", rain_rate=array, frequency_ghz=38)
    assert_allclose(loss.values, p838(ON_GRID, 38), rtol=1e-4)


@pytest.mark.parametrize("rate", [xr.DataArray(25.4), xr.DataArray(1, attrs={"units": "in/h"})])
def test_an_array_of_one_number_keeps_its_unit(rate):
    frequency = xr.DataArray(38, attrs={"units": "GHz"})
    loss = tiny_map("rain_attenuation", rain_rate=rate, frequency_ghz=frequency)
    assert_allclose(loss.values, p838(25.4, 38), rtol=1e-4)


def test_voids_and_the_error_of_an_array():
    value = ON_GRID.copy(data=[[-1, 0, 900, 901, 99, 40]] * 2).assign_attrs(_FillValue=99)
    data = xr.Dataset({"value": value, "stderr": 0 * ON_GRID + 1})
    loss = tiny_map("rain_attenuation", rain_rate=data, frequency_ghz=38)
    assert np.isnan(loss.values[0]).to_numpy().tolist() == [1, 0, 0, 1, 1, 0]
    assert loss.stderr[0, 5] == approx((p838(41, 38) - p838(39, 38)) / 2, rel=1e-3)


@pytest.mark.parametrize(
    ("array", "words"),
    [
        (ON_GRID.assign_attrs(units="K"), "mm/h is needed"),
        (ON_GRID.expand_dims(level=2), "has the dimensions"),
        (ON_GRID[0], "has the dimensions"),
        (ON_GRID.to_dataset(name="rain"), "give one variable"),
        (WIDE.rename(lat="y", lon="x"), "write_crs"),
        (WIDE.expand_dims(month=[1, 2]), "single band"),
        (WIDE.drop_isel(lat=3), "uneven"),
        (WIDE.drop_isel(lon=3), "uneven"),
    ],
)
def test_an_array_that_cannot_be_an_input(array, words):
    with pytest.raises(rc.InputError, match=words):
        tiny_map("rain_attenuation", rain_rate=array, frequency_ghz=38)


def test_coverage_takes_an_array_as_it_does_a_number():
    radio = {"frequency_ghz": 23, "power_dbm": 70, "threshold_dbm": -80, "tx_height_m": 3000}
    radio |= {"transmitters": [{"longitude": 23.5, "latitude": 54.5}]}
    plain, *others = (
        tiny_map("coverage", rain_rate=rate, **radio).values
        for rate in (30, 0 * ON_GRID + 30, 0 * WIDE + 30)
    )
    assert plain.count() > 2
    assert_allclose(others, [plain] * 2, atol=1e-3)


def test_write_turns_an_array_the_right_way_up_and_refuses_another_grid(tmp_path):
    assert_allclose(cells(rc.write(ON_GRID.T[:, ::-1], tiny_grid(), tmp_path, "r")), ON_GRID)
    for other in (WIDE, ON_GRID.assign_coords(lon=LONGITUDES + 0.006)):
        with pytest.raises(rc.InputError, match="another grid"):
            rc.write(other, tiny_grid(), tmp_path)


def test_hourly_rain_beside_hourly_air_keeps_its_own_hours():
    rain = series(HOURS, 5, rain_mm=lambda t: t["hour"], rain_period_min=60.0)
    both = rc.align(pd.concat([rain, AIR]))
    assert_allclose(both["rain_mm"][0, :3].sum(), 1 + 2 + 3)


def test_normals_of_rain_lie_beside_those_of_the_air():
    months = stations(5).merge(pd.DataFrame({"month": range(1, 13)}), how="cross")
    obs = rc.align(months.assign(temperature_c=5.0, rain_mm=10.0 * months["month"]))
    assert_allclose(obs["rain_mm"][0], np.arange(10, 130, 10))


def test_observations_without_positions_are_refused():
    with pytest.raises(rc.InputError, match="station, latitude and longitude"):
        rc.interpolate(rc.align(AIR).drop_vars("latitude"), tiny_grid())
