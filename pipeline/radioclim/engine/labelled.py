"""The engine's steps one at a time, on labelled arrays. A build fuses them in each tile."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import xarray as xr

from radioclim.core.errors import InputError, suggest
from radioclim.core.layer import BAND_DIMENSIONS
from radioclim.core.meaning import Meaning
from radioclim.core.notes import Note
from radioclim.core.points import Points
from radioclim.core.records import POSITION, VARIABLES
from radioclim.core.text import some
from radioclim.core.units import conversion, display_units
from radioclim.engine.align import align
from radioclim.engine.arrays import subject_of
from radioclim.engine.context import QUALIFIERS, station_slices
from radioclim.engine.fitted import FittedField
from radioclim.engine.notes import cover_notes, reach_notes
from radioclim.engine.observations import axis_of, column_dimension, derived, without_thin_times
from radioclim.engine.outputs import variable_attrs
from radioclim.engine.quantity import TimeKeys
from radioclim.engine.selection import ALIKE, held_columns
from radioclim.engine.station_model import MOIST, PRESSURE, StationModel, model_of_variable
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
    usual = [name for name in numbers if name not in (*POSITION, *QUALIFIERS)]
    names = [name for name in variables or usual if name not in POSITION]
    # Any pressure or humidity can be gridded from the air that the stations do report.
    if any(name in (*AIR[1:], "vapour_density_g_m3") and name not in numbers for name in names):
        air = [name for name in AIR if name in numbers]
        names = air + [n for n in names if n not in (*AIR, "vapour_density_g_m3")] if air else names
    if unknown := [name for name in names if name not in numbers]:
        raise InputError(f"the records have no '{unknown[0]}'. {suggest(unknown[0], numbers)}")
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
    obs: xr.Dataset, grid: Grid, variables: Sequence[str] | None, method: str
) -> tuple[xr.Dataset, list[Note]]:
    """`obs` is as `as_aligned` gives it."""
    obs = obs.isel(station=grid.is_near(Points.of(obs)))
    if not obs.sizes["station"]:
        raise InputError(f"no station with coordinates is in or near {grid.region.name}.")
    held = [str(name) for name in obs if obs[name].notnull().any()]
    models = {name: model_of_variable(name, held) for name in variables or map(str, obs)}
    for name, model in models.items():
        if any(set(variable_named(own).columns).isdisjoint(held) for own in model.required):
            hint = suggest(name, held)
            raise InputError(f"the stations near the region have no '{name}'. {hint}")
    names = list(dict.fromkeys(own for model in models.values() for own in model.variables))
    fields, notes = _well_reported(derived(obs, names, grid))
    first = StationModel(tuple(names), lambda w: w[names[0]])
    fitted, dimension = FittedField(fields, first, Statistic(), method), column_dimension(obs)

    def kernel(points: Points, _: object) -> dict[str, np.ndarray]:
        rasters = {name: np.empty((len(points), fitted.times), np.float32) for name in models}
        for rows, weather in fitted.weather(points):
            for name, model in models.items():
                rasters[name][rows] = model.function(weather)
        return rasters

    bands = None if dimension == "band" else (dimension, list(fields[dimension].to_numpy()))
    terrain = {"elevation_m": grid.terrain}
    arrays = map_cells(grid, kernel, dict.fromkeys(models, bands), terrain, fitted.times)
    for name, array in arrays.items():
        array.attrs = variable_attrs(name) | (obs[name].attrs if name in obs else {})
        if "units" in obs.get(name, array).attrs:
            array.attrs["display_units"] = display_units(array.attrs)
    coords = fields.drop_dims(["station", "band"], errors="ignore").coords
    return xr.Dataset(arrays).assign_coords(coords), notes + reach_notes(grid, fitted)


def _well_reported(fields: xr.Dataset) -> tuple[xr.Dataset, list[Note]]:
    """The air decides which times are kept. Any other variable is blank where few report it."""
    leading = [name for name in fields if name in (*MOIST, *PRESSURE)] or list(fields)[:1]
    kept, notes = without_thin_times(fields[leading])
    kept = fields.sel({(dimension := column_dimension(fields)): kept[dimension]})
    for name in kept.keys() - leading:
        kept[name] = without_thin_times(fields[[name]])[0][name].reindex_like(kept)
    return kept.isel(station=kept.to_dataarray().notnull().any(["variable", dimension])), notes


def as_aligned(obs: xr.Dataset | xr.DataArray) -> xr.Dataset:
    """Stations × columns in our units again, after a user's selections and reductions."""
    obs = obs.to_dataset(name=obs.name or "value") if isinstance(obs, xr.DataArray) else obs
    if not isinstance(obs, xr.Dataset) or not {"station", *POSITION[:2]} <= obs.variables.keys():
        raise InputError("give a Dataset with station, latitude and longitude, as from `align`.")
    obs = obs.set_coords([name for name in (*POSITION, "time_bounds") if name in obs])
    for name in ("station", "time"):  # As `sel` leaves a single one.
        if name in obs.coords and name not in obs.dims:
            obs = obs.drop_vars("time_bounds", errors="ignore").expand_dims(name)
    obs = obs.sortby("time") if "time" in obs.dims else obs
    columns = [dim for dim in obs.dims if dim not in ("station", "bounds")]
    if len(columns) > 1 or not {*columns} <= {*BAND_DIMENSIONS} or 0 in obs.sizes.values():
        raise InputError(
            f"the observations have the sizes {dict(obs.sizes)}. Give some stations, and perhaps "
            f"one of {', '.join(BAND_DIMENSIONS)}."
        )
    obs = obs.transpose("station", *columns, ...) if columns else obs.expand_dims(band=[0], axis=1)
    blank = xr.DataArray(np.zeros(obs.sizes["station"]), dims="station")
    obs = obs.assign_coords({name: blank + obs.get(name, np.nan) for name in POSITION})
    obs = obs.assign({name: _in_our_units(obs[name]) for name in obs if name in VARIABLES})
    return obs.isel(station=np.isfinite((obs["latitude"] + obs["longitude"]).to_numpy()))


def _in_our_units(array: xr.DataArray) -> xr.DataArray:
    ours = variable_attrs(str(array.name))
    wanted = ours["display_units"]
    if not (unit := conversion(stated := display_units(array.attrs) or wanted, wanted)):
        raise InputError(f"{array.name} is in '{stated}', and {wanted} is needed. Convert it.")
    return unit.apply(array).assign_attrs(array.attrs | ours)


def exceeded_over_time(array: xr.DataArray, keys: TimeKeys) -> tuple[xr.DataArray, list[Note]]:
    is_series = isinstance(array, xr.DataArray) and array.sizes.get("time", 0) > 1
    if not is_series or array["time"].dtype.kind != "M":
        raise InputError("a value exceeded needs a DataArray with a series of dates along `time`.")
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
    if "station" in result.dims and not result.chunks:
        is_thin = array.notnull().any("time") & result.isnull()
        if names := some(np.unique(is_thin["station"].broadcast_like(is_thin).values[is_thin])):
            text = f"No value, since their records miss a season or part of the day: {names}."
            notes.append(Note("left_out", text))
    units, period = display_units(array.attrs), span_of(axis)
    meaning = Meaning(units, "exceeded", keys.percent, by=keys.by, period=period)
    result = result.assign_attrs(meaning.to_attrs())
    if "long_name" in array.attrs:
        result.attrs["long_name"] = subject_of(array)
    return result.rio.write_grid_mapping(array.rio.grid_mapping) if array.rio.crs else result, notes
