"""Aligned records as a Dataset of stations × times, months or bands, and its axis."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
import xarray as xr

from radioclim.core.errors import InputError
from radioclim.core.layer import BAND_DIMENSIONS
from radioclim.core.notes import Note
from radioclim.core.points import Points
from radioclim.core.records import POSITION
from radioclim.core.text import counted
from radioclim.engine.weather import Table, variable_named
from radioclim.gridding import Grid
from radioclim.statistics.axis import Axis, on_calendar, usual_step
from radioclim.statistics.cover import time_text

_DIMENSIONS = {"series": "time", "instant": "time", "normals": "month", "single": "band"}


def observations(stations: pd.DataFrame, axis: Axis, tables: Table) -> xr.Dataset:
    """`stations` holds positions, indexed by name."""
    dimension = _DIMENSIONS[axis.kind]
    coords: dict[str, object] = {name: ("station", stations[name].to_numpy()) for name in POSITION}
    coords |= {"station": stations.index.to_numpy(object), dimension: axis.positions}
    if dimension == "time":
        attrs = {"standard_name": "time", "bounds": "time_bounds"}
        encoding = {"units": "seconds since 1970-01-01"}  # For the times and their bounds alike.
        coords["time"] = "time", axis.positions.astype("datetime64[s]"), attrs, encoding
        coords["time_bounds"] = ("time", "bounds"), axis.bounds.astype("datetime64[s]")
    return xr.Dataset({k: (("station", dimension), v) for k, v in tables.items()}, coords)


def of_tables(
    grid: Grid, stations: pd.DataFrame, axis: Axis, tables: Mapping[str, pd.DataFrame]
) -> xr.Dataset:
    """From tables that are indexed by station, and need not hold the same stations."""
    named = np.concatenate([table.dropna(how="all").index for table in tables.values()])
    stations = stations[stations.index.isin(named)]
    fields = {name: table.reindex(stations.index).to_numpy(float) for name, table in tables.items()}
    return with_heights(observations(stations, axis, fields), grid)


def with_bands(obs: xr.Dataset, tables: Table) -> xr.Dataset:
    """The same stations, with tables of stations × bands in place of their records."""
    bare = obs.drop_dims([dim for dim in obs.dims if dim != "station"])
    return bare.assign({name: (("station", "band"), table) for name, table in tables.items()})


def column_dimension(obs: xr.Dataset) -> str:
    return next(name for name in (*BAND_DIMENSIONS[::-1], "band") if name in obs.dims)


def bands_axis(count: int = 1) -> Axis:
    return Axis("single", np.arange(count))


def axis_of(data: xr.Dataset | xr.DataArray) -> Axis:
    """Where the bounds are gone, as from a DataArray, the times themselves show the step."""
    if "month" in data.dims and "time" not in data.dims:
        return Axis("normals", data["month"].to_numpy())
    if "time" not in data.dims:
        return bands_axis(max(data.sizes.get(name, 1) for name in ("band", "season", "hour")))
    times = _seconds(data["time"])
    step, of_totals = usual_step(times), False
    if "time_bounds" in data.coords:
        starts, ends = _seconds(data["time_bounds"]).T
        step, of_totals = int(np.median(ends - starts)), bool((starts < times).all())
    return Axis("series" if len(times) > 1 else "instant", times, on_calendar(step), of_totals)


def _seconds(times: xr.DataArray) -> np.ndarray:
    return times.to_numpy().astype("datetime64[s]").astype(np.int64)


def with_heights(obs: xr.Dataset, grid: Grid) -> xr.Dataset:
    """`height_m` is `elevation_m`, with unknown heights taken from the terrain."""
    return obs.assign_coords(height_m=("station", grid.with_heights(Points.of(obs)).elevation_m))


def points_of(obs: xr.Dataset) -> Points:
    return Points.of(obs).at_height(obs["height_m"].to_numpy())


def tables_of(obs: xr.Dataset) -> dict[str, np.ndarray]:
    return {str(name): values.to_numpy() for name, values in obs.items()}


def stations_of(obs: xr.Dataset) -> pd.DataFrame:
    names = pd.Index(obs["station"].to_numpy(), "str")
    return pd.DataFrame({name: obs[name].to_numpy() for name in POSITION}, names)


def derived(obs: xr.Dataset, names: Sequence[str], grid: Grid) -> xr.Dataset:
    """The variables that are gridded, made from the aligned columns."""
    obs, axis = with_heights(obs, grid), axis_of(obs)
    shape = obs.sizes["station"], len(axis)
    table = defaultdict(lambda: np.full(shape, np.nan, np.float32), tables_of(obs))
    table["elevation_m"] = obs["height_m"].to_numpy()[:, None].astype(np.float32)
    table["has_height"] = obs["elevation_m"].notnull().to_numpy()[:, None]
    made = {name: variable_named(name).make(table) for name in names}
    if empty := [name for name, values in made.items() if not np.isfinite(values).any()]:
        when = f" at {time_text(axis.stamps[0])}" if axis.kind == "instant" else ""
        needs = " or ".join(variable_named(empty[0]).columns)
        needs += " with temperature_c" if empty[0] == "dew_point_c" else ""
        raise InputError(f"no station has {needs}{when}. Check `time`, `period` and the sources.")
    dims = "station", column_dimension(obs)
    return obs.drop_vars(list(obs)).assign({name: (dims, values) for name, values in made.items()})


def without_thin_times(obs: xr.Dataset) -> tuple[xr.Dataset, list[Note]]:
    """A time that few stations report would be gridded from those few."""
    counts = [np.isfinite(values).sum(axis=0) for values in tables_of(obs).values()]
    kept = np.all([count >= np.percentile(count[count > 0], 90) / 3 for count in counts], axis=0)
    if kept.mean() < 0.9:  # So many are a season or the nights, which a statistic cannot spare.
        kept |= np.all([count >= min(3, count.max()) for count in counts], axis=0)
    if kept.all():
        return obs, []
    if not kept.any():
        raise InputError("its variables are never reported at the same time. Check the sources.")
    text = f"Left out: {counted((~kept).sum(), 'time')} at which few stations report."
    return obs.isel({column_dimension(obs): kept}), [Note("thin_times", text)]
