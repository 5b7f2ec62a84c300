"""CF station time series, in any of the convention's layouts, as a long table."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

from radioclim.core.errors import InputError
from radioclim.core.units import UNITS
from radioclim.readers.document import NotRecordsError
from radioclim.readers.files.cells import distinct
from radioclim.readers.tables.headers import understand, unit_named, words
from radioclim.readers.tables.roles import meaning_of_key, own_name
from radioclim.workflow.source import Source

_MOST_VALUES = 200_000_000


def station_table(path: Path, source: Source) -> pd.DataFrame:
    try:
        with xr.open_dataset(path, engine="netcdf4", decode_timedelta=False) as file:
            if sum(array.size for array in file.variables.values()) > _MOST_VALUES:
                raise InputError(f"holds more than the limit of {_MOST_VALUES:,} values. Split it.")
            data = _unragged(file.load())
    except InputError:
        raise
    except (OSError, ValueError, RuntimeError) as error:
        raise InputError(
            f"cannot be read as NetCDF ({str(error)[:150]}). Save it again, with standard times."
        ) from None
    data = _with_rain_periods(data)
    bounds = {array.attrs.get("bounds") for array in data.variables.values()}
    data = data.drop_vars([name for name in data.variables if name in bounds])
    names = {name: _header(str(name), array, source) for name, array in data.variables.items()}
    places = [data[n].dims for n, header in names.items() if header in ("latitude", "longitude")]
    if len(set(places)) > 1 or any(len(dims) > 1 for dims in places) or not data.sizes:
        raise NotRecordsError("holds a grid, not stations. Give a CF station time series.")
    table = data.to_dataframe().reset_index()
    for name in table.select_dtypes(["object", "str"]):
        table[name] = table[name].map(
            lambda v: v.decode(errors="replace") if isinstance(v, bytes) else v
        )
    for name in table.select_dtypes("float32"):
        table[name] = table[name].astype(str).astype(float)  # So that 10.1 stays 10.1.
    has_ids = any(header == "station" and name not in data.dims for name, header in names.items())
    counters = [d for d in data.dims if d not in names or (has_ids and names[d] == "station")]
    table = table.drop(columns=counters)
    return table.set_axis(distinct([names[name] for name in table]), axis=1)


def _with_rain_periods(data: xr.Dataset) -> xr.Dataset:
    """Where times have bounds, each is stamped at its end."""
    for name, time in data.variables.items():
        if (
            time.dtype.kind == "M"
            and time.ndim == 1
            and (bounds := time.attrs.get("bounds")) in data.variables
        ):
            start, end = data[bounds].to_numpy().T
            minutes = xr.Variable(time.dims, (end - start) / np.timedelta64(1, "m"))
            data = data.assign_coords({name: time.to_base_variable().copy(data=end)})
            return data.assign(rain_period_min=minutes)
    return data


def _unragged(data: xr.Dataset) -> xr.Dataset:
    """Repeat what each station has once for each of its observations."""
    for name, array in data.variables.items():
        if samples := array.attrs.get("sample_dimension"):
            stations, index = array.dims[0], np.repeat(np.arange(array.size), array.values)
        elif stations := array.attrs.get("instance_dimension"):
            samples, index = array.dims[0], array.values.astype(int)
        else:
            continue
        return data.drop_vars([name]).isel({stations: xr.DataArray(index, dims=[samples])})
    return data


def _header(name: str, array: xr.Variable, source: Source) -> str:
    """The product's name for a variable that CF's attributes explain, and else its own."""
    units = str(array.attrs.get("units", ""))
    for key in (key for key, header in source.columns.items() if header == name):
        stated = meaning_of_key(key)
        if stated.column in UNITS and unit_named(words(units), stated.column) not in (
            None,
            "",
            stated.unit,
        ):
            raise InputError(
                f"'{name}' is in {units}, which `{key}` in `columns` contradicts. Correct the key."
            )
        return name
    # CF's height is the sensor's above the ground, and a day's extreme is not its weather.
    is_extreme = re.search("maximum|minimum", str(array.attrs.get("cell_methods")))
    if (
        is_extreme
        or array.attrs.get("standard_name") == "height"
        or (name == "height" and not array.dims)
    ):
        return f"{name} as stored"
    if array.attrs.get("cf_role") == "timeseries_id":
        return "station"
    standard = str(array.attrs.get("standard_name", "")).replace("surface_altitude", "altitude")
    meaning = understand(standard) or understand(name)
    if meaning is None:
        return name
    if meaning.column not in UNITS:
        return meaning.column
    unit = unit_named(words(units), meaning.column)
    if unit is None:
        return name if meaning.unit else f"{name} ({units})"
    return own_name(meaning._replace(unit=unit)) if unit else name
