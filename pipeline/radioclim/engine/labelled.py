"""The engine's steps one at a time, on labelled arrays. A build fuses them in each tile."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import xarray as xr

from radioclim.core.errors import InputError, suggest
from radioclim.core.meaning import Meaning
from radioclim.core.notes import Note
from radioclim.core.points import Points
from radioclim.core.records import POSITION
from radioclim.core.text import some
from radioclim.core.units import display_units
from radioclim.engine.align import align
from radioclim.engine.context import QUALIFIERS, station_slices
from radioclim.engine.fitted import FittedField
from radioclim.engine.notes import cover_notes, reach_notes
from radioclim.engine.observations import axis_of, column_dimension, derived, without_thin_times
from radioclim.engine.outputs import variable_attrs
from radioclim.engine.quantity import TimeKeys
from radioclim.engine.selection import ALIKE, held_columns
from radioclim.engine.station_model import StationModel, model_of_variable
from radioclim.engine.weather import AIR, variable_named
from radioclim.gridding import Grid
from radioclim.gridding.tiles import map_cells
from radioclim.statistics.cover import span_of
from radioclim.statistics.placing import PERIODS, at_middles, gather, seconds_of
from radioclim.statistics.statistic import Statistic, statistic_over


def aligned(
    records: pd.DataFrame, variables: Sequence[str] | None, keys: TimeKeys
) -> tuple[xr.Dataset, list[Note]]:
    """The air sets the axis if it is among the variables, and rain only if nothing else is."""
    numbers = held_columns(records.select_dtypes("number"))
    names = list(variables or (name for name in numbers if name not in (*POSITION, *QUALIFIERS)))
    for name in (name for name in names if name not in numbers):
        raise InputError(f"the records have no '{name}'. {suggest(name, numbers)}")
    if not names:
        raise InputError("the records hold positions only. Give some with values.")
    readings = [name for name in names if name not in PERIODS]
    leading = [name for name in names if name in AIR] or readings or names[:1]
    obs, notes = align(records, [leading], [], keys, readings)
    for name in (name for name in names if name not in obs):
        values = (_summed if "time" in obs.dims else _untimed)(records, name, obs)
        obs[name] = xr.zeros_like(obs[leading[0]]) + values
    if lost := [name for name in names if obs[name].isnull().all()]:
        text = f"Left out, since they have other times or periods than {leading[0]}: {some(lost)}."
        notes.append(Note("other_times", f"{text} Align each alone, with `variables`."))
    for name in names:
        obs[name].attrs = variable_attrs(name)
    return obs.drop_vars(lost), notes


def _untimed(records: pd.DataFrame, name: str, obs: xr.Dataset) -> np.ndarray | float:
    own = align(records, [[name]], [], TimeKeys())[0]
    is_alike = column_dimension(own) == column_dimension(obs)
    return own[name].reindex_like(obs).to_numpy() if is_alike else np.nan


def _summed(records: pd.DataFrame, name: str, obs: xr.Dataset) -> np.ndarray:
    """Rain within the bounds of another variable's axis: totals are added, and rates averaged."""
    axis, rows = axis_of(obs), at_middles(records, name)
    table = pd.DataFrame(np.nan, obs["station"].to_numpy(), range(len(axis)))
    fits = 60 * rows[PERIODS[name]] <= (1 + ALIKE) * axis.step
    rows = rows[rows["station"].isin(table.index) & fits & (axis.step > 0)]
    times, seconds = seconds_of(rows), 60 * rows[PERIODS[name]].to_numpy()
    amounts = rows[name].to_numpy() * (1 if name == "rain_mm" else seconds / (axis.step or 1))
    for station, own in station_slices(rows).items():
        table.loc[station] = gather(times[own], amounts[own], seconds[own], axis, 0.95)
    return table.to_numpy()


def interpolated(
    obs: xr.Dataset, grid: Grid, variables: Sequence[str], method: str
) -> tuple[xr.Dataset, list[Note]]:
    obs = _near(obs, grid)
    held = [str(name) for name in obs if obs[name].notnull().any()]
    models = {name: model_of_variable(name, held) for name in variables}
    for name, model in models.items():
        if any(set(variable_named(own).columns).isdisjoint(held) for own in model.required):
            raise InputError(
                f"the stations near the region have no '{name}'. {suggest(name, held)}"
            )
    fields = list(dict.fromkeys(own for model in models.values() for own in model.variables))
    obs, notes = without_thin_times(derived(obs, fields, grid))
    dimension = column_dimension(obs)
    obs = obs.isel(station=obs.to_dataarray().notnull().any(["variable", dimension]))
    axis, first = axis_of(obs), StationModel(tuple(fields), lambda w: w[fields[0]])
    fitted = FittedField(obs, first, Statistic(), method)

    def kernel(points: Points, _: object) -> dict[str, np.ndarray]:
        rasters = {name: np.empty((len(points), len(axis)), np.float32) for name in models}
        for rows, weather in fitted.weather(points):
            for name, model in models.items():
                rasters[name][rows] = model.function(weather)
        return rasters

    bands = None if dimension == "band" else (dimension, list(obs[dimension].to_numpy()))
    arrays = map_cells(
        grid, kernel, dict.fromkeys(models, bands), {"elevation_m": grid.terrain}, len(axis)
    )
    named = {"series": "series", "instant": "snapshot"}.get(axis.kind)
    meaning = Meaning(statistic=named, period=span_of(axis)).to_attrs()
    data = xr.Dataset({k: v.assign_attrs(meaning | variable_attrs(k)) for k, v in arrays.items()})
    if "time" in obs.dims:
        data = data.assign_coords(obs[["time_bounds"]].coords)
    return data, notes + reach_notes(grid, fitted)


def _near(obs: xr.Dataset, grid: Grid) -> xr.Dataset:
    if not isinstance(obs, xr.Dataset) or not {"station", *POSITION[:2]} <= obs.variables.keys():
        raise InputError(
            "give a Dataset with station, latitude and longitude, as `align` makes it."
        )
    obs = obs.set_coords([name for name in POSITION if name in obs]).transpose("station", ...)
    obs = obs.assign_coords(elevation_m=obs.get("elevation_m", np.nan * obs["latitude"]))
    obs = obs.isel(station=np.isfinite(obs["latitude"] + obs["longitude"]).to_numpy())
    obs = obs.isel(station=grid.is_near(Points.of(obs)))
    if not obs.sizes["station"]:
        raise InputError(f"no station with coordinates is in or near {grid.region.name}.")
    if "time" in obs.coords and "time" not in obs.dims:  # As `sel` leaves one time.
        return obs.drop_vars("time_bounds", errors="ignore").expand_dims("time", axis=1)
    return obs if {"time", "month", "band"} & set(obs.dims) else obs.expand_dims("band", axis=1)


def exceeded_over_time(array: xr.DataArray, keys: TimeKeys) -> tuple[xr.DataArray, list[Note]]:
    if not isinstance(array, xr.DataArray) or array.sizes.get("time", 0) < 2:
        raise InputError("a value exceeded needs a DataArray with a series along `time`.")
    array = array if array.indexes["time"].is_monotonic_increasing else array.sortby("time")
    axis = axis_of(array)
    statistic = statistic_over(axis, "exceeded", keys.by, keys.percent)
    notes, dimension = cover_notes(axis, statistic, keys.by), keys.by or "band"

    def reduce(values: np.ndarray) -> np.ndarray:
        rows = statistic.of_stations(values.reshape(-1, len(axis)))
        return rows.reshape(*values.shape[:-1], len(statistic.groups)).astype(np.float32)

    result: xr.DataArray = xr.apply_ufunc(
        reduce,
        array.chunk(time=-1) if array.chunks else array,
        input_core_dims=[["time"]],
        output_core_dims=[[dimension]],
        dask="parallelized",
        output_dtypes=[np.float32],
        dask_gufunc_kwargs={"output_sizes": {dimension: len(statistic.groups)}},
        keep_attrs=True,
    ).transpose(dimension, ...)
    result = result.assign_coords(dict([statistic.bands])) if statistic.bands else result[0]
    meaning = Meaning(
        display_units(array.attrs), "exceeded", keys.percent, by=keys.by, period=span_of(axis)
    )
    result = result.assign_attrs(meaning.to_attrs())
    return result.rio.write_grid_mapping(array.rio.grid_mapping) if array.rio.crs else result, notes
