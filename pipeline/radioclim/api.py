"""The stages of a build as plain functions. Their keywords are the workflow's keys.

Each imports what it needs, so that reading records loads no raster library.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

import pandas as pd

from radioclim.core.errors import InputError
from radioclim.core.layer import Layer
from radioclim.core.notes import Note
from radioclim.core.points import Points
from radioclim.core.records import POSITION
from radioclim.readers import read_sources
from radioclim.readers.sources import from_table
from radioclim.runner.events import warn
from radioclim.workflow.checks import Checks
from radioclim.workflow.grid import GridSpec
from radioclim.workflow.messages import validated
from radioclim.workflow.names import check_name
from radioclim.workflow.run import USUAL_KINDS, Run, of_kinds
from radioclim.workflow.source import Source

if TYPE_CHECKING:
    import xarray as xr

    from radioclim.gridding import Grid

PathName = str | PathLike[str]


def read(path: PathName | Iterable[PathName], **keys: Any) -> pd.DataFrame:
    """Read station files into one table of records, unchecked.

    Parameters
    ----------
    path
        A file, a folder or a pattern, or a list of them.
    **keys
        The keys of a workflow's ``[[source]]``, such as ``timezone`` and ``columns``.

    Returns
    -------
    pandas.DataFrame
        A row for each report, with times in UTC. Each column's name ends in its unit.

    Examples
    --------
    >>> records = read("inputs/czechia_synop.csv")
    >>> len(records)
    36
    """
    paths = [path] if isinstance(path, str | PathLike) else list(path)
    reading = read_sources([validated(Source, {"path": paths, **keys}, "source")])
    for warning in reading.warnings:
        warn(warning)
    return reading.records


def download(service: str, region: Any, *, offline: bool = False, **keys: Any) -> pd.DataFrame:
    """Download a service's stations in and round a region, and read them as `read` does.

    Parameters
    ----------
    service
        One of those that ``radioclim services`` lists, such as ``"wmo_normals"``.
    region
        A country's name or ISO code, a vector file, or ``[west, south, east, north]`` in degrees.
    offline
        Whether to take the files from the cache alone.
    **keys
        ``period``, ``variables``, ``max_stations`` and ``step_min``, as in a ``[[source]]``; and
        ``max_download_mb``.

    Returns
    -------
    pandas.DataFrame
        The records, unchecked. Of ``igra2``, it is a row for each level of each ascent.
    """
    from radioclim.downloads import Downloader
    from radioclim.runner.services import download_for, regions_of

    cap = {key: keys.pop(key) for key in ["max_download_mb"] if key in keys}
    downloader = Downloader(validated(Run, {"offline": offline, **cap}, ""))
    source = validated(Source, {"service": service, **keys}, "source")
    regions = regions_of([validated(GridSpec, {"region": region}, "grid")])
    reading = read_sources([download_for(source, regions, downloader).source])
    for warning in reading.warnings:
        warn(warning)
    return reading.records if reading.soundings is None else reading.soundings


def check(records: pd.DataFrame, **keys: Any) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Take the values that cannot be right out of the records.

    Parameters
    ----------
    records
        From `read`, or any table with the same columns.
    **keys
        The keys of a workflow's ``[checks]``: ``exclude`` and ``off``.

    Returns
    -------
    records : pandas.DataFrame
        The records, with the wrong values blank.
    rejected : pandas.DataFrame
        A row for each of those values, with the reason.

    Examples
    --------
    >>> records, rejected = check(read("inputs/florida_day.csv"))
    >>> float(rejected["value"].min())
    -6.7
    """
    from radioclim.checks import check_records

    checked = check_records(from_table(records), validated(Checks, keys, "checks"))
    for warning in checked.warnings:
        warn(warning)
    return checked.records, checked.rejected


def make_grid(region: Any = None, records: pd.DataFrame | None = None, **keys: Any) -> Grid:
    """Lay square cells over a region.

    Parameters
    ----------
    region
        A country's name or ISO code, a vector file, or ``[west, south, east, north]`` in degrees.
        With none, the grid is a box round the stations.
    records
        Records, whose stations the region and the terrain are checked against.
    **keys
        The other keys of a workflow's ``[grid]``, such as ``crs``, ``resolution_m`` and
        ``elevation``.

    Returns
    -------
    Grid
        It has ``crs``, ``transform``, ``shape``, and the cells' centres ``x`` and ``y``.

    Examples
    --------
    >>> make_grid([22, 54, 25, 55], resolution_deg=0.1).shape
    (10, 30)
    """
    from radioclim import gridding
    from radioclim.engine.context import positions_of

    spec = validated(GridSpec, keys if region is None else {"region": region, **keys}, "grid")
    grid = gridding.make_grid(spec, None if records is None else positions_of(from_table(records)))
    return _told(grid, [Note("grid", text) for text in grid.warnings])


def align(
    records: pd.DataFrame,
    variables: Sequence[str] | None = None,
    *,
    period: Any = None,
    time: Any = None,
) -> xr.Dataset:
    """Lay the reports of all stations on one time axis, at the step that most of them keep.

    Parameters
    ----------
    records
        From `read` or `check`.
    variables
        The columns to take. The default is all that hold numbers.
    period
        The stretch to take, such as ``2022``, ``"2022-06"`` or ``"last 30 days"``.
    time
        One instant to take instead, such as ``"2022-06-01T12:00Z"`` or ``"latest"``.

    Returns
    -------
    xarray.Dataset
        Each variable as ``(station, time)``, with NaN for gaps. Times are UTC, and
        ``time_bounds`` has the interval that each stands for; ``rain_mm`` is the rain within it.
        Normals are ``(station, month)``, and undated values ``(station,)``.

    Examples
    --------
    >>> obs = align(read("inputs/florida_day.csv"), ["temperature_c"])
    >>> obs["temperature_c"].dims, obs.sizes["station"]
    (('station', 'time'), 41)
    """
    from radioclim.engine.labelled import aligned
    from radioclim.engine.quantity import TimeKeys

    keys = validated(TimeKeys, {"period": period, "time": time}, "align")
    obs = _told(*aligned(from_table(records), _listed(variables), keys))
    return obs.squeeze("band", drop=True) if "band" in obs.dims else obs


def interpolate(
    obs: xr.Dataset | xr.DataArray,
    grid: Grid,
    variables: Sequence[str] | None = None,
    *,
    interpolation: Literal["kriging", "idw", "spline"] = "kriging",
) -> xr.Dataset:
    """Grid the stations' weather at each time, as a build does.

    Pressure is gridded at sea level and restored on the terrain, and humidity is gridded as the
    dew point. So ``pressure_hpa``, ``dew_point_c``, ``humidity_pct``, ``vapour_pressure_hpa`` and
    ``vapour_density_g_m3`` can be had from whichever pressure and humidity the stations report.

    Parameters
    ----------
    obs
        From `align`. It may be sliced, resampled, or grouped by month, season or hour.
    grid
        From `make_grid`.
    variables
        The variables to grid. The default is all of `obs`.
    interpolation
        Kriging, inverse distance, or a thin-plate spline.

    Returns
    -------
    xarray.Dataset
        Each variable as a lazy ``(time, y, x)``, in the unit that its name ends in, with the
        grid's CRS. Cells outside the region are NaN.

    Examples
    --------
    >>> obs = align(read("inputs/czechia_synop.csv"))
    >>> air = interpolate(obs, make_grid("Czechia", resolution_m=20_000), ["temperature_c"])
    >>> air["temperature_c"].dims, air["temperature_c"].attrs["units"]
    (('time', 'y', 'x'), 'degree_Celsius')
    """
    from radioclim.engine.labelled import as_aligned, interpolated

    if interpolation not in ("kriging", "idw", "spline"):
        raise InputError(f"interpolation: '{interpolation}' is not kriging, idw or spline.")
    obs = as_aligned(obs)
    air = _told(*interpolated(obs, grid, _listed(variables), interpolation))
    _check_terrain(grid, pd.DataFrame({name: obs[name] for name in POSITION}))
    return air


def exceeded(
    array: xr.DataArray, percent: float, by: Literal["month", "season", "hour"] | None = None
) -> xr.DataArray:
    """The value that is exceeded for a share of the time, weighted over the calendar as in a build.

    Where the series has gaps, each month and quarter of the day is weighted to its share of the
    year. A place whose values stand for under 80 % of the time gets NaN.

    Parameters
    ----------
    array
        Any DataArray with the dimension ``time``, in UTC.
    percent
        The share of the time, in %.
    by
        Makes one result for each month, season or hour of the day.

    Returns
    -------
    xarray.DataArray
        In the unit of `array`, without ``time``. It is lazy if `array` is.

    Examples
    --------
    >>> obs = align(read("inputs/florida_day.csv"), ["temperature_c"])
    >>> exceeded(obs["temperature_c"], percent=50).dims
    ('station',)
    """
    from radioclim.engine.labelled import exceeded_over_time
    from radioclim.engine.quantity import TimeKeys

    keys = validated(TimeKeys, {"statistic": "exceeded", "percent": percent, "by": by}, "exceeded")
    return _told(*exceeded_over_time(array, keys))


def make_map(quantity: str, grid: Grid, records: pd.DataFrame | None = None, **keys: Any) -> Layer:
    """Make one map. The stations are fitted now, and the cells are computed when they are used.

    Parameters
    ----------
    quantity
        One of those that ``radioclim list`` names, such as ``"refractivity"``.
    grid
        From `make_grid`.
    records
        From `check`, for a map that is made from stations.
    **keys
        The keys of a workflow's ``[[map]]``. An input, such as ``rain_rate``, takes a number, a
        raster file, another map, or a DataArray on any grid.

    Returns
    -------
    Layer
        ``values``, ``stderr`` and each of ``parts`` are lazy DataArrays in ``units``, and
        ``to_dataset()`` gives them together. It also has ``title``, ``meaning``, ``stations``,
        ``cross_validation`` and ``warnings``.

    Examples
    --------
    >>> grid = make_grid("Malta", resolution_m=2000)
    >>> loss = make_map("rain_attenuation", grid, rain_rate=40, frequency_ghz=38)
    >>> round(float(loss.values.mean()), 2), loss.units
    (10.34, 'dB/km')
    """
    import xarray as xr

    from radioclim.engine.arrays import is_on, layer_of
    from radioclim.engine.quantity import QUANTITIES
    from radioclim.quantities import Context, make_layer
    from radioclim.runner.maps import parse_maps

    layers: dict[str, Layer] = {}
    needs = QUANTITIES[quantity].needs() if quantity in QUANTITIES else {}

    def named(key: str, value: Any) -> Any:
        if isinstance(value, list):
            return [named(key, one) for one in value]
        if isinstance(value, xr.DataArray | xr.Dataset):
            if not value.dims and not (key in needs and value.attrs):
                return value.item()
            value = layer_of(value, grid, key)
        elif not isinstance(value, Layer):
            return value
        elif not is_on(value.values, grid):
            raise InputError(
                f"map '{value.name}' lies on another grid. Write it, and give its file."
            )
        is_taken = value.name in (*layers, keys.get("name", quantity))
        name = f"{value.name}_{len(layers)}" if is_taken else value.name
        layers[name] = value
        return name

    table = {"quantity": quantity} | {key: named(key, value) for key, value in keys.items()}
    spec, *others = parse_maps([table], Path(), list(layers))
    if others:
        raise InputError("make_map makes one map. Call it once for each frequency or percentage.")
    records = None if records is None else from_table(records)
    context = Context(grid, records, layer=layers.__getitem__)
    if spec.needs_records:
        _check_terrain(grid, context.stations)
    return make_layer(context, spec)


def predict(layer: Layer, points: pd.DataFrame) -> pd.DataFrame:
    """A map's values at any places, each at its own height and not that of its cell.

    Parameters
    ----------
    layer
        From `make_map`, of a quantity that is made from stations.
    points
        A table with ``longitude`` and ``latitude`` in degrees, and perhaps ``elevation_m``.
        Heights that are not given come from the terrain.

    Returns
    -------
    pandas.DataFrame
        ``value`` and ``stderr`` in the map's unit; a stack has those for each band, from 1.
        They are NaN beyond the map's ``max_distance_km``.

    Examples
    --------
    >>> records = read("inputs/czechia_synop.csv")
    >>> layer = make_map("refractivity", make_grid("CZ", resolution_m=20_000), records)
    >>> list(predict(layer, pd.DataFrame({"longitude": [14.4], "latitude": [50.1]})))
    ['value', 'stderr']
    """
    if layer.at is None:
        raise InputError(f"map '{layer.name}' is not fitted to stations. Sample its cells instead.")
    found = layer.at(Points.of(points))
    columns = {
        key if found[key].shape[1] == 1 else f"{key}_{band}": values
        for key in ("value", "stderr")
        if key in found
        for band, values in enumerate(found[key].T, 1)
    }
    return pd.DataFrame(columns, points.index)


def write(
    layer: Layer | xr.DataArray | xr.Dataset,
    grid: Grid,
    folder: PathName,
    name: str | None = None,
    *,
    write: Sequence[str] = USUAL_KINDS,
) -> Path:
    """Compute a map and write its files: GeoTIFF, NetCDF, GeoPackage, style and picture.

    Files of the same names are overwritten. Only `build` publishes safely, with a manifest.

    Parameters
    ----------
    layer
        From `make_map`; or a DataArray on the grid, as ``(y, x)`` or with one of ``time``,
        ``month``, ``season`` and ``hour`` too; or a Dataset with ``value`` and ``stderr``.
    grid
        The grid that it lies on.
    folder
        It is made if it does not exist.
    name
        What the files are called. The default is the name of the map or the array.
    write
        The kinds of file, as in a workflow's ``[run]``. Only `build` makes a report or a viewer.

    Returns
    -------
    pathlib.Path
        The map's GeoTIFF, or the first file if that is not written.

    Examples
    --------
    >>> from tempfile import mkdtemp
    >>> grid = make_grid("Malta", resolution_m=2000)
    >>> loss = make_map("rain_attenuation", grid, rain_rate=40, frequency_ghz=38)
    >>> write(loss, grid, mkdtemp()).name
    'rain_attenuation.tif'
    """
    from radioclim.engine.arrays import is_on, layer_of
    from radioclim.writers.maps import write_map

    kinds = validated(Run, {"write": write}, "").write
    if set(kinds) <= {"report", "viewer"}:
        raise InputError("write: only `build` makes a report or a viewer. Name a kind such as tif.")
    if not isinstance(layer, Layer):
        layer = layer_of(layer, grid, name or str(getattr(layer, "name", None) or "map"))
    try:
        layer.name = check_name(name or layer.name)
    except ValueError as error:
        raise InputError(f"name: {error}") from None
    if not is_on(layer.values, grid):
        raise InputError(
            f"map '{layer.name}' lies on another grid. Give the one that it is made on."
        )
    Path(folder).mkdir(parents=True, exist_ok=True)
    made = write_map(layer, grid, Path(folder), kinds=kinds)["files"]
    wanted = of_kinds(made, kinds)
    for file in set(made) - set(wanted):
        Path(folder, file).unlink()
    layer.path = Path(folder, wanted[0]) if "tif" in kinds else None
    return Path(folder, wanted[0])


def _check_terrain(grid: Grid, stations: pd.DataFrame) -> None:
    """A grid may have been made without the stations that can tell."""
    from radioclim.gridding.terrain_check import check_terrain

    for text in check_terrain(grid, stations):
        if text not in grid.warnings:
            warn(text, code="grid")


def _listed(names: Sequence[str] | None) -> list[str] | None:
    return [names] if isinstance(names, str) else None if names is None else list(names)


def _told(result: Any, notes: list[Note]) -> Any:
    for note in notes:
        warn(note.text, code=note.code)
    return result
