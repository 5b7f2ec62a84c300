"""Labelled arguments are paired by name, and `radioclim.models` keeps their labels, lazily.

The expected values are those of the same model called on one cell at a time.
"""

import inspect
import pickle
import subprocess
import sys
from contextlib import contextmanager
from operator import attrgetter

import dask
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from cf_units import Unit

import radioclim_models as bare
from model_samples import usual
from radioclim import InputError, models
from radioclim_models.catalogue import MODELS

each_model = pytest.mark.parametrize("name", MODELS)
each_package = pytest.mark.parametrize("package", [bare, models], ids=["bare", "labelled"])
SHARES = xr.DataArray([[1, 0.98], [0.93, 0.9]], coords={"y": [5, 4], "x": [1, 2]})
NORMALS_C = [-3, -3, 1, 7, 13, 16, 18, 17, 12, 7, 2, -2]


@contextmanager
def nothing_computed():
    def refuse(*args, **kwargs):
        raise AssertionError("Something was computed.")

    with dask.config.set(scheduler=refuse):
        yield


def on_x(*values, **attrs):
    return xr.DataArray(np.array(values, float), coords={"x": range(len(values))}, attrs=attrs)


def labelled(model, layouts):
    """The model's arguments, each varying over the next of these layouts."""
    return {
        name: xr.DataArray(value, dims=["point" if model.along else "month"] * value.ndim)
        * layouts[n % len(layouts)]
        for n, (name, value) in enumerate(usual(model).items())
    }


def cell_by_cell(model, arguments, like):
    def one(place):
        cell = {k: a.sel({d: place[d] for d in place if d in a.dims}) for k, a in arguments.items()}
        return model.function(**{key: array.to_numpy() for key, array in cell.items()})

    places = like.stack(cell=like.dims).indexes["cell"].to_frame().to_dict("records")
    return np.reshape([one(place) for place in places], like.shape)


@each_model
@pytest.mark.parametrize(
    "layouts",
    [
        [SHARES, SHARES.T, SHARES[::-1]],
        [SHARES.isel(x=0, drop=True), SHARES.isel(y=0, drop=True)],
    ],
    ids=["transposed", "different"],
)
def test_every_model_broadcasts_by_name_and_stays_lazy(name, layouts):
    model = MODELS[name]
    arguments = labelled(model, layouts)
    with nothing_computed():
        lazy = attrgetter(name)(models)(**{k: a.chunk(1) for k, a in arguments.items()})
    assert lazy.chunks
    assert lazy.dims == (("y", "x") if len(arguments) > 1 else layouts[0].dims)
    expected = cell_by_cell(model, arguments, lazy)
    assert np.isfinite(expected).all()
    np.testing.assert_allclose(lazy.compute(scheduler="sync"), expected, rtol=1e-4)
    plain = model.function(**arguments)
    assert type(plain) is np.ndarray
    np.testing.assert_allclose(plain, expected, rtol=1e-4)


@each_model
def test_every_model_is_mirrored_with_its_signature_precision_and_units(name):
    model, mirror = MODELS[name], attrgetter(name)(models)
    assert inspect.signature(mirror) == inspect.signature(model.function)
    assert mirror.__doc__ == model.function.__doc__
    assert pickle.loads(pickle.dumps(mirror)) is mirror
    assert mirror(**usual(model)) == model.function(**usual(model))
    arguments = {
        key: array.astype("f4").chunk().assign_attrs(units=model.parameters[key].units)
        for key, array in labelled(model, [SHARES]).items()
    }
    result = mirror(**arguments)
    assert result.dtype == result.compute(scheduler="sync").dtype == np.float32
    assert not Unit(result.units).is_unknown()
    assert result.display_units == {"1": ""}.get(model.units, model.units)
    assert result.long_name


def test_any_result_is_taken_by_a_parameter_of_its_unit():
    takers = {p.units: (m, key) for m in MODELS.values() for key, p in m.parameters.items()}
    for model in {m.units: m for m in MODELS.values() if m.units in takers}.values():
        units = attrgetter(model.name)(models)(**labelled(model, [SHARES])).units
        taker, key = takers[model.units]
        arguments = {key: SHARES} | labelled(taker, [SHARES])
        stated = arguments | {key: arguments[key].assign_attrs(units=units)}
        mirror = attrgetter(taker.name)(models)
        xr.testing.assert_equal(mirror(**stated), mirror(**arguments))


@each_package
def test_the_largest_argument_orders_the_dimensions(package):
    series = 1000 * SHARES.expand_dims(time=3)
    assert package.refractivity.p453(SHARES, series, 10).shape == (3, 2, 2)


@each_package
@pytest.mark.parametrize(
    "other",
    [
        on_x(1, 2).assign_coords(x=[1, 2]),
        on_x(1, 2).assign_coords(x=[0.01, 1.01]),
        on_x(1, 2).assign_coords(x=[0, 0]),
        on_x(1, 2).assign_coords(x=["a", "b"]),
        on_x(1),
        on_x(1, 2, 3),
    ],
)
def test_other_cells_are_refused(package, other):
    with pytest.raises(ValueError, match=r"rain_rate_mm_h and frequency_ghz .* 'x'"):
        package.rain.p838(on_x(10, 20), other)


@each_package
def test_stations_without_an_index_are_told_apart_by_their_other_coordinates(package):
    rates = xr.DataArray([10, 20], {"latitude": ("station", [54, 55])}, "station")
    with pytest.raises(ValueError, match="'latitude'"):
        package.rain.p838(rates, rates[::-1])


@each_package
def test_coordinates_rounded_to_float32_are_the_same_cells(package):
    x = np.array([25.01, 25.02])
    rates = on_x(10, 20).assign_coords(x=x)
    result = package.rain.p838(rates, on_x(38, 20).assign_coords(x=x[::-1].astype("f4")))
    np.testing.assert_array_equal(result, bare.rain.p838([10, 20], [20, 38]))


@each_package
@pytest.mark.parametrize(
    "months", [range(1, 13), pd.date_range("2021", periods=12, freq="MS").month_name()]
)
def test_months_are_found_on_any_axis_in_any_order(package, months):
    rain_mm = xr.DataArray(np.arange(10.0, 130, 10), coords={"month": list(months)})
    sites = rain_mm.roll(month=3, roll_coords=True) * on_x(*np.linspace(1, 2, 12))
    expected = bare.rain_rate.p837(np.outer(np.linspace(1, 2, 12), rain_mm), NORMALS_C)
    np.testing.assert_allclose(package.rain_rate.p837(sites, NORMALS_C), expected)


def test_months_must_be_named():
    with pytest.raises(InputError, match="dimension named 'month'"):
        models.rain_rate.p837(on_x(*[50] * 12), NORMALS_C)


def test_an_array_without_names_must_have_the_shape_of_the_result():
    expected = bare.rain.p838([10, 20], [20, 38])
    np.testing.assert_array_equal(models.rain.p838(on_x(10, 20).chunk(1), [20, 38]), expected)
    with pytest.raises(InputError, match="frequency_ghz has no names"):
        models.rain.p838(SHARES, [20, 38])


def test_coordinates_and_the_crs_are_kept_without_computing():
    times = pd.date_range("2022", periods=2, freq="h")
    air = SHARES.expand_dims(time=times).assign_coords(
        time_start=("time", times - pd.Timedelta("30min")),
    )
    air.time.attrs["step"] = "1h"
    air = air.rio.write_crs(3346, grid_mapping_name="crs").rio.write_transform().chunk(time=1)
    air = air.assign_coords(
        height=SHARES.chunk(1),
        time_bounds=("time", pd.interval_range(times[0], periods=2, freq="h")),
    )
    with nothing_computed():
        result = models.refractivity.p453(SHARES, air.assign_coords(height=air.height + 0), air)
    xr.testing.assert_identical(result.coords.to_dataset(), air.coords.to_dataset())
    assert result.time.attrs == {"step": "1h"}
    assert (result.rio.crs, result.rio.transform()) == (air.rio.crs, air.rio.transform())


def test_another_crs_or_other_time_bounds_are_refused():
    with pytest.raises(InputError, match=r"EPSG:3346 .* EPSG:4326"):
        models.rain.p838(SHARES.rio.write_crs(3346), SHARES.rio.write_crs(4326))
    first, second = (on_x(1, 2).assign_coords(time_end=("x", [n, 9])) for n in (1, 2))
    with pytest.raises(InputError, match="'time_end'"):
        models.rain.p838(first, second)


def test_two_levels_of_one_array_may_be_combined():
    n = xr.DataArray([320.0, 280], coords={"level": [0, 1]})
    result = models.refractivity.gradient(n[0], n[1], 1)
    assert (result.item(), list(result.coords)) == (-40, [])


@pytest.mark.parametrize(
    ("key", "value", "attrs"),
    [
        ("rain_rate_mm_h", 1, {"units": "in/h"}),
        ("rain_rate_mm_h", 25.4 / 3600, {"units": "kg m-2 s-1"}),
        ("rain_rate_mm_h", 154, {"scale_factor": 0.1, "add_offset": 10}),
        ("frequency_ghz", 38_000, {"units": "MHz"}),
        ("tilt_deg", np.pi / 2, {"units": "rad"}),
    ],
)
def test_stated_units_are_converted(key, value, attrs):
    ours = {"rain_rate_mm_h": 25.4, "frequency_ghz": 38, "tilt_deg": 90}
    result = models.rain.p838(**ours | {key: on_x(value, **attrs)})
    assert result.item() == pytest.approx(bare.rain.p838(**ours))


def test_kelvin_and_pascals_are_converted_and_a_fill_value_is_missing():
    result = models.refractivity.p453(
        on_x(288.15, 300, units="K", _FillValue=300), on_x(1e5, 1e5, units="Pa"), 10
    )
    np.testing.assert_allclose(result, [bare.refractivity.p453(15, 1000, 10), np.nan])


def test_units_of_another_kind_and_wrong_options_are_refused_at_once():
    with pytest.raises(InputError, match="temperature_c is in 'hPa'"):
        models.refractivity.p453(on_x(1000, units="hPa"), 15, 10)
    with pytest.raises(InputError, match="'mm/day'"):
        models.rain_rate.lithuania(on_x(2, units="mm/day"))
    with pytest.raises(InputError, match="marshall_palmer"):
        models.rain.mie(on_x(10).chunk(), 38, distribution="other")


def meaning(array):
    return {k: v for k, v in array.attrs.items() if "units" not in k and k != "long_name"}


def test_a_result_says_what_it_stands_for():
    stated = {"percent": 0.01, "statistic": "exceeded", "period": "2022", "integration_min": 1}
    rate, link = on_x(30, comment="mine", **stated), {"frequency_ghz": 38, "tilt_deg": 90}
    assert meaning(models.rain.p838(rate, **link)) == stated | link
    assert "frequency_ghz" not in models.rain.p838(rate, on_x(38)).attrs
    fade = models.terrestrial.rain_p530(rate, 38, 90, 5, percent=0.1)
    assert meaning(fade) == link | {"percent": 0.1, "period": "2022", "integration_min": 1}
    assert "percent" not in models.terrestrial.outage_p530(rate, 38, 90, 5, 20).attrs
    assert (
        "percent" not in models.refractivity.wet_p453(*(on_x(9, percent=p) for p in (1, 5))).attrs
    )
    assert models.rain_rate.moupfouma(on_x(20, integration_min=10), 10).integration_min == 1


@pytest.mark.parametrize(
    "attrs", [{"percent": 0.1}, {"integration_min": 60}, {"worst_month": "True"}]
)
def test_a_path_model_refuses_another_rate_than_it_is_made_for(attrs):
    with pytest.raises(InputError, match=r"rain_rate_001_mm_h .* not"):
        models.terrestrial.rain_p530(on_x(30, **attrs), 38, 0, 5)


def test_each_way_of_importing_works_and_loads_no_more_than_it_needs():
    code = """
import sys, radioclim, radioclim_models
assert not {"xarray", "pandas", "dask"} & set(sys.modules)
import radioclim.models.rain
from radioclim.models.rain import p838
from radioclim.models import rain
assert p838 is rain.p838 is radioclim.models.rain.p838
"""
    subprocess.run([sys.executable, "-c", code], check=True)
