"""CF station time series, in any of the convention's layouts, as a long table."""

import numbers
import re
import warnings
from datetime import timedelta, timezone
from functools import partial
from pathlib import Path
from typing import Any
from zoneinfo import available_timezones

import numpy as np
import pandas as pd
import xarray as xr

from radioclim.core.errors import InputError
from radioclim.core.netcdf_paths import opened_netcdf
from radioclim.core.units import UNITS
from radioclim.readers.document import NotRecordsError
from radioclim.readers.files.cells import distinct
from radioclim.readers.parsing.timezones import offsets_min
from radioclim.readers.tables.declared import Column, Dialect
from radioclim.readers.tables.headers import understand, unit_named, words
from radioclim.readers.tables.roles import meaning_of_key, own_name
from radioclim.workflow.source import Source

_MOST_VALUES = 200_000_000
#: What UDUNITS allows after the reference time: "Z", "UTC", "-6:00", "+0530", and also "0:00".
_ZONED = re.compile(
    r"(.* since \S+?(?:[ T]\d\d?:\d\d?(?::[\d.]+)?|(?= ?[ZUG])))"
    r"(?: ?(?:Z|UTC|GMT)|(?: ?(?:UTC|GMT)? ?([-+])| )(\d\d?)(?::?(\d\d))?)"
)
_NAMED_ZONE = re.compile(r"(.* since .*\d) \(?([A-Za-z][A-Za-z_/ ]+)\)?")
#: NetCDF's own fill is 9.97e36.
_UNWRITTEN = 1e36
_BAD = re.compile(
    r"(?i)(?<!no_)(?<!not_)(bad|fail|suspect|invalid|erro|question|doubt|wrong|missing|reject"
    r"|out_?of|outside|above|below|exceed|less_than|greater_than|spike|non_?functional)"
)


def station_table(path: Path, source: Source) -> tuple[pd.DataFrame, Dialect]:
    undecoded = partial(xr.open_dataset, engine="netcdf4", decode_cf=False)
    try:
        with opened_netcdf(path, "r", undecoded) as file:
            if sum(array.size for array in file.variables.values()) > _MOST_VALUES:
                raise InputError(f"holds more than the limit of {_MOST_VALUES:,} values. Split it.")
            offsets = _take_offsets(file.load())
            _blank_invalid(file)
            with warnings.catch_warnings(action="ignore"):  # Of attributes that break CF's rules.
                data = _unragged(xr.decode_cf(file, decode_timedelta=False).load())
    except InputError:
        raise
    except (OSError, ValueError, RuntimeError, OverflowError, LookupError, TypeError) as error:
        raise InputError(
            f"cannot be read as NetCDF ({str(error)[:150]}). Save it again, with standard times."
        ) from None
    data = _with_rain_periods(data)
    bounds = {array.attrs.get("bounds") for array in data.variables.values()}
    data = data.drop_vars([name for name in data.variables if name in bounds])
    data, judged = _with_objections(data)
    names = {name: _header(str(name), array, source) for name, array in data.variables.items()}
    names |= {flag: flag for flag in judged.values()}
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
    for name in offsets.keys() & set(table.select_dtypes("datetime")):
        table[name] = (table[name] - offsets[name]).dt.tz_localize("UTC")
    has_ids = any(header == "station" and name not in data.dims for name, header in names.items())
    counters = [d for d in data.dims if d not in names or (has_ids and names[d] == "station")]
    table = table.drop(columns=counters)
    keys = {header: key for key, header in source.columns.items()}
    columns = {
        names[name]: Column(keys.get(name, names[name]), quality=flag, bad=".+")
        for name, flag in judged.items()
        if name in keys or understand(names[name])
    }
    dialect = Dialect(columns, guess=True, zone=_zone_apart(data))
    return table.set_axis(distinct([names[name] for name in table]), axis=1), dialect


def _take_offsets(data: xr.Dataset) -> dict[str, pd.Timedelta]:
    """Take the zone out of each time's units, since the libraries misread some of its forms."""
    offsets = {}
    for name, array in data.variables.items():
        units = str(array.attrs.get("units", "")).strip()
        if found := _ZONED.fullmatch(units):
            array.attrs["units"] = found[1]
            ahead = pd.Timedelta(hours=int(found[3] or 0), minutes=int(found[4] or 0))
            offsets[str(name)] = -ahead if found[2] == "-" else ahead
        elif found := _NAMED_ZONE.fullmatch(units):
            array.attrs["units"], array.attrs["time_zone"] = found.groups()
    return offsets


def _zone_apart(data: xr.Dataset) -> str | None:
    """UTC, as CF has it, unless an attribute names a zone. None if that name is not known."""
    times = (array for array in data.variables.values() if array.dtype.kind == "M")
    stated = [one.attrs.get(key) for one in times for key in ("time_zone", "timezone")]
    if not (name := str(next(filter(None, stated), ""))):
        return "UTC"
    if (minutes := offsets_min({name}).get(name)) is not None:
        return str(timezone(timedelta(minutes=minutes)))
    return name if name in available_timezones() else None


def _blank_invalid(data: xr.Dataset) -> None:
    """xarray leaves values outside the valid range, and cells that were never written."""
    for array in (array.variable for array in data.data_vars.values()):
        attrs = array.attrs
        if array.dtype.kind != "f" or not array.ndim:
            continue
        stated = attrs.get("valid_range", (attrs.get("valid_min"), attrs.get("valid_max")))
        is_wrong = array.values > _UNWRITTEN
        for limit, is_beyond in zip(np.atleast_1d(stated), (np.less, np.greater), strict=False):
            if isinstance(limit, numbers.Real) and "scale_factor" not in attrs:
                is_wrong |= is_beyond(array.values, float(limit))
        array.values = np.where(is_wrong, np.nan, array.values)


def _with_objections(data: xr.Dataset) -> tuple[xr.Dataset, dict[str, str]]:
    """Put words in place of the quality flags' codes, and say which flag judges which variable."""
    judged, worded = dict[str, str](), dict[str, xr.Variable]()
    for name, array in data.data_vars.items():
        listed = str(array.attrs.get("ancillary_variables", f"qc_{name} {name}_qc")).split()
        for flag in (flag for flag in listed if flag in data.data_vars):
            if (words := _objections(data[flag].variable, data.attrs)) is not None:
                first = judged.setdefault(str(name), flag)
                worded[first] = words.where(words != "", worded.get(first, ""))
    return data.assign(worded), judged


def _flag_table(
    attrs: dict[Any, Any], of_file: dict[Any, Any]
) -> tuple[list[str], np.ndarray, np.ndarray]:
    """Meanings, values and masks. ARM's files assess each bit, in place of CF's attributes."""
    bits = {
        2 ** (int(found[1]) - 1): str(word).replace(" ", "_")
        for key, word in (of_file | attrs).items()
        if (found := re.fullmatch(r"(?:qc_)?bit_([1-9]|[12]\d|3[01])_assessment", str(key)))
    }
    if bits and "flag_meanings" not in attrs:
        return list(bits.values()), np.array([]), np.array(list(bits))
    values, masks = (
        np.array(re.findall(r"-?\d{1,18}", codes), int)
        if isinstance(codes, str)
        else np.atleast_1d(codes)
        for codes in (attrs.get("flag_values", []), attrs.get("flag_masks", []))
    )
    return str(attrs.get("flag_meanings", "")).split(), values, masks


def _objections(flag: xr.Variable, of_file: dict[Any, Any]) -> xr.Variable | None:
    """The meaning of each code that speaks against its value, and else empty text."""
    meanings, values, masks = _flag_table(flag.attrs, of_file)
    codes = values if len(values) else masks
    if (
        not meanings
        or len(codes) != len(meanings)
        or {flag.dtype.kind, codes.dtype.kind} - set("iuf")
    ):
        return None
    held, words = np.nan_to_num(flag.to_numpy()).astype(np.int64), np.full(flag.shape, "", object)
    for index, meaning in enumerate(meanings):
        if _BAD.search(meaning):
            bits = held & int(masks[index]) if len(masks) == len(codes) else held
            words[(bits == values[index]) if len(values) else (bits != 0)] = meaning
    return xr.Variable(flag.dims, words)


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
