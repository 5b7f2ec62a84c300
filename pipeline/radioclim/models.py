"""The models of `radioclim_models` for xarray: labelled, lazy, and with their units.

Each has the name and the arguments of its original, as in ``models.rain.p838``. Given a
DataArray it returns one, with the coordinates and CRS of its arguments, and dask computes nothing
until asked. Dimensions are paired by name, and monthly normals run over the dimension ``month``.
An argument whose ``units`` attribute is not its parameter's unit is converted, or else refused.
"""

import inspect
import re
import sys
from collections.abc import Callable
from functools import partial, wraps
from types import ModuleType
from typing import TYPE_CHECKING, Any

import numpy as np
import rioxarray  # noqa: F401  (It gives every DataArray its `rio`.)
import xarray as xr
from dask import is_dask_collection

import radioclim_models
from radioclim.core.errors import InputError
from radioclim.core.meaning import Meaning
from radioclim.core.units import Unit, cf_units, conversion, words
from radioclim_models._labels import (
    MONTH,
    POINT,
    Inner,
    agree,
    aligned,
    dimensions,
    inner_dimensions,
)
from radioclim_models.catalogue import MODELS, Model

if TYPE_CHECKING:
    from radioclim_models import *  # noqa: F403  (The subjects are made at the end of this file.)

Arrays = dict[str, xr.DataArray]

#: Units that no record or map has: the factor for each spelling, as `words` leaves it.
_FACTORS = {
    "°": dict.fromkeys(["", "north", "n", "east", "e"], 1.0)
    | dict.fromkeys(["rad", "radian", "radians"], 180 / np.pi),
    "GHz": {"ghz": 1, "mhz": 1e-3, "khz": 1e-6, "hz": 1e-9},
    "g/kg": {"g kg": 1, "g kg 1": 1, "kg kg": 1e3, "kg kg 1": 1e3},
    "": {"1": 1, "fraction": 1, "dimensionless": 1, "pct": 0.01, "percent": 0.01},
}
#: Arguments that say what a result stands for, and the attributes that it inherits.
_RECORDED = ("frequency_ghz", "tilt_deg", "percent")
_OF_TIME = ("statistic", "worst_month", "by", "period", "period_start", "period_end")
_INHERITED = (*_RECORDED, *_OF_TIME, "integration_min")
#: The models that turn a rate of a longer integration time into a one-minute rate.
_TO_ONE_MINUTE = tuple(
    f"rain_rate.{name}" for name in ("empirical", "wettest_hours", "moupfouma", "ccir_five_minute")
)


def _mirror(model: Model) -> Callable[..., Any]:
    signature = inspect.signature(model.function)

    @wraps(model.function)
    def labelled(*args: Any, **kwargs: Any) -> Any:
        bound = signature.bind(*args, **kwargs)
        if not any(isinstance(v, xr.DataArray | xr.Variable) for v in bound.arguments.values()):
            return model.function(*args, **kwargs)
        bound.apply_defaults()
        try:
            return _evaluate(model, bound.arguments)
        except ValueError as error:
            raise InputError(f"{model.name}: {error}") from error

    labelled.__module__ = f"{__name__}.{model.name.partition('.')[0]}"
    return labelled


def _evaluate(model: Model, arguments: dict[str, Any]) -> xr.DataArray:
    given, inner = _named(model, arguments)
    plain = {name: value for name, value in arguments.items() if name not in given}
    arrays = {name: _in_units(model, name, array) for name, array in given.items()}
    arrays = aligned(arrays, inner)
    kernel = partial(_on_block, model.name, list(arrays), plain)
    whole = [[inner[name]] if name in inner else [] for name in arrays]
    # One missing cell shows the result's precision, and a wrong option fails here and not later.
    cell = [
        np.full([1, *(array.sizes[dim] for dim in dims)], np.nan, array.dtype)
        for dims, array in zip(whole, arrays.values(), strict=True)
    ]
    result = xr.apply_ufunc(
        kernel,
        *_with_each_coordinate_once(arrays),
        input_core_dims=whole,
        dask="parallelized",
        output_dtypes=[kernel(*cell).dtype],
        keep_attrs=True,
    ).transpose(*dimensions(arrays, inner))
    result.name, result.encoding = model.name.replace(".", "_"), {}
    result.attrs = _description(model) | _meaning(model, given, plain | arrays)
    return _with_crs(result, given)


def _on_block(model: str, names: list[str], plain: dict[str, Any], *blocks: np.ndarray) -> Any:
    return MODELS[model].function(**plain, **dict(zip(names, blocks, strict=True)))


def _named(model: Model, arguments: dict[str, Any]) -> tuple[Arrays, Inner]:
    """Every argument that is more than a number, as a DataArray, and their inner dimensions."""
    arrays = {
        name: value if isinstance(value, xr.DataArray) else xr.DataArray(value)
        for name, value in arguments.items()
        if isinstance(value, xr.DataArray | xr.Variable)
    }
    sizes = {dim: size for array in arrays.values() for dim, size in array.sizes.items()}
    inner = dict(inner_dimensions(arrays, model.monthly, model.along))
    cells = dimensions(arrays, inner)
    point = next((inner[name] for name in model.along if name in inner), POINT)
    for name, value in arguments.items():
        if name in arrays or name in model.options or not np.ndim(value):
            continue
        if name in model.along:
            inner[name] = point
            sizes.setdefault(point, np.shape(value)[-1])
        dims = [inner[name]] if name in inner else cells
        if np.shape(value) != tuple(sizes.get(dim, 12) for dim in dims):
            raise ValueError(
                f"{name} has no names for its dimensions, so it cannot be paired with the other "
                f"arguments. Give it as xarray.DataArray(values, dims=...)."
            )
        arrays[name] = xr.DataArray(value, dims=dims)
    for name in model.monthly:
        if name not in arrays or arrays[name].sizes.get(MONTH) != 12:
            raise ValueError(f"{name} needs the twelve months on a dimension named '{MONTH}'.")
    arrays |= {name: arrays[name].chunk({inner[name]: -1}) for name in inner if arrays[name].chunks}
    return {name: arrays[name] for name in arguments if name in arrays}, inner


def _in_units(model: Model, name: str, array: xr.DataArray) -> xr.DataArray:
    """As floats in the parameter's unit, with NaN for what an undecoded file marks as missing."""
    if model.parameters[name].words:
        coding = partial(model.coded, name)
        return xr.apply_ufunc(coding, array, dask="parallelized", output_dtypes=[float]).astype(
            float
        )
    stated, wanted = str(array.attrs.get("units") or ""), model.parameters[name].units
    unit = _conversion(stated, wanted) if stated else Unit(wanted)
    if unit is None:
        raise ValueError(
            f"{name} is in '{stated}', which does not convert to {wanted or 'a plain number'}. "
            "Check the order of the arguments, or correct the array's `units` attribute."
        )
    values = array.variable.astype(array.dtype if array.dtype == np.float32 else float)
    if "_FillValue" in array.attrs:
        values = values.where(array.variable != array.attrs["_FillValue"])
    scale, offset = float(array.attrs.get("scale_factor", 1)), array.attrs.get("add_offset", 0)
    unpacked = Unit(stated, scale, float(offset) / scale).apply(values)
    return array.copy(deep=False, data=unit.apply(unpacked).data)


def _conversion(stated: str, wanted: str) -> Unit | None:
    spelling = words(stated.lower())
    if wanted in _FACTORS:
        factor = _FACTORS[wanted].get(" ".join(spelling))
        return Unit(stated, factor) if factor else None
    if wanted == "mm" and {"day", "d"} & set(spelling):  # No model takes a day's rain.
        return None
    return conversion(stated, wanted)


def _with_each_coordinate_once(arrays: Arrays) -> list[xr.DataArray]:
    """Left to itself, xarray computes coordinates to compare them, and drops those that differ."""
    owners: dict[Any, str] = {}
    unsettled = set()
    for name, array in arrays.items():
        for key, labels in array.coords.items():
            owner = owners.setdefault(key, name)
            kept = arrays[owner].coords[key]
            if labels.ndim > kept.ndim:
                owners[key] = name
                unsettled.discard(key)
            elif owner != name and labels.ndim == kept.ndim and not agree(kept, labels):
                if labels.ndim:
                    raise ValueError(
                        f"{owner} and {name} differ in their coordinate '{key}'. If they do "
                        f"belong together, take it off one of them with drop_vars."
                    )
                unsettled.add(key)
    return [
        array.drop_vars([key for key in array.coords if owners[key] != name or key in unsettled])
        for name, array in arrays.items()
    ]


def _with_crs(result: xr.DataArray, arrays: Arrays) -> xr.DataArray:
    placed = [(name, array.rio) for name, array in arrays.items() if array.rio.crs]
    if not placed:
        return result
    first, place = placed[0]
    for name, other in placed[1:]:
        if other.crs != place.crs:
            raise ValueError(
                f"{first} is in {place.crs} and {name} in {other.crs}. "
                "Put one on the other's grid with rio.reproject_match."
            )
    if place.grid_mapping in result.coords:
        return result.rio.write_grid_mapping(place.grid_mapping, inplace=True)
    return result.rio.write_crs(place.crs, inplace=True)


def _description(model: Model) -> dict[str, str]:
    return {
        "long_name": re.split(r"[.:;](?: |$)", model.summary)[0].replace("`", ""),
        "units": cf_units(model.units),
        "display_units": "" if model.units == "1" else model.units,
    }


def _meaning(model: Model, arrays: Arrays, arguments: dict[str, Any]) -> dict[str, Any]:
    """What the result stands for: what its inputs agree on, unless the model itself decides."""
    numbers = {
        name: float(value)
        for name, value in arguments.items()
        if name in model.parameters and value is not None and not model.parameters[name].words
        if not np.ndim(value) and not is_dask_collection(value)
    }
    for name, array in arrays.items():
        _require(name, array, numbers)
    meaning = {}
    for key in _INHERITED:
        stated = [a.attrs[key] for a in arrays.values() if a.attrs.get(key) is not None]
        if stated and all(np.array_equal(value, stated[0]) for value in stated):
            meaning[key] = stated[0]
    # A model that finds a level for a percentage, or a percentage for a level, has its own.
    has_its_own = "percent" in arguments or any("_001_" in name for name in arguments)
    if has_its_own and meaning.pop("percent", None) != numbers.get("percent", np.nan):
        meaning.pop("statistic", None)
    inherited = {key: value for key, value in meaning.items() if key not in arguments}
    if model.name in _TO_ONE_MINUTE:
        inherited["integration_min"] = 1.0
    return inherited | {key: numbers[key] for key in _RECORDED if key in numbers}


def _require(name: str, array: xr.DataArray, numbers: dict[str, float]) -> None:
    """Refuse an input that says it is something else than the model takes."""
    needs: dict[str, Any] = {key: numbers.get(key) for key in ("frequency_ghz", "integration_min")}
    if "_001_" in name:
        percent = numbers.get("from_percent", 0.01)
        needs |= {"percent": percent, "worst_month": False, "integration_min": 1}
    remedy = "Make it as the model needs it, or correct its attributes."
    Meaning.from_attrs(array.attrs, "").require(name, remedy, **needs)


def _subject(name: str) -> ModuleType:
    """A module such as `rain`, which `import` finds as it does `os.path`."""
    module = ModuleType(f"{__name__}.{name}", getattr(radioclim_models, name).__doc__)
    own = {k.partition(".")[2]: _mirror(m) for k, m in MODELS.items() if k.startswith(f"{name}.")}
    # A model's intermediate terms are offered as they are, for plain arrays.
    terms = {k: v for k, v in vars(getattr(radioclim_models, name)).items() if k.endswith("_terms")}
    vars(module).update(own | terms, __all__=[*own, *terms])
    sys.modules[module.__name__] = module
    return module


__all__ = sorted({name.partition(".")[0] for name in MODELS})
globals().update({name: _subject(name) for name in __all__})
