"""Gridding and writing as plain functions. Their keywords are the workflow's keys."""

from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from radioclim import gridding
from radioclim.core.errors import InputError
from radioclim.core.layer import Layer
from radioclim.core.points import Points
from radioclim.gridding import Grid
from radioclim.quantities import Context, make_layer
from radioclim.quantities.context import positions_of
from radioclim.readers.sources import from_table
from radioclim.workflow.grid import GridSpec
from radioclim.workflow.maps import parse_maps
from radioclim.workflow.messages import validated


def make_grid(region: Any = None, records: pd.DataFrame | None = None, **keys: Any) -> Grid:
    """The cells of a region, or round the stations of `records`. The keys are those of `[grid]`."""
    spec = validated(GridSpec, keys if region is None else {"region": region, **keys}, "grid")
    return gridding.make_grid(spec, None if records is None else positions_of(from_table(records)))


def make_map(quantity: str, grid: Grid, records: pd.DataFrame | None = None, **keys: Any) -> Layer:
    """One map, whose `values` and `stderr` are lazy xarray objects, and `stations` a table.

    The keys are those of a `[[map]]`. Where a workflow names another map, give its result here.
    """
    layers: dict[str, Layer] = {}

    def named(value: Any) -> Any:
        if isinstance(value, list):
            return [named(one) for one in value]
        if not isinstance(value, Layer):
            return value
        if value.values.rio.transform() != grid.transform or value.values.shape[-2:] != grid.shape:
            raise InputError(
                f"map '{value.name}' lies on another grid. Write it, and give its file."
            )
        name = value.name if value.name not in layers else f"{value.name}_{len(layers)}"
        layers[name] = value
        return name

    table = {"quantity": quantity} | {key: named(value) for key, value in keys.items()}
    spec, *others = parse_maps([table], Path(), list(layers))
    if others:
        raise InputError("make_map makes one map. Call it once for each frequency or percentage.")
    context = Context(
        grid, None if records is None else from_table(records), layer=layers.__getitem__
    )
    return make_layer(context, spec)


def predict(layer: Layer, points: pd.DataFrame) -> pd.DataFrame:
    """A map's `value` and `stderr` at places with `longitude`, `latitude` and `elevation_m`.

    Heights that are not given come from the terrain. A stack gives a column for each band.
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


def write(layer: Layer, grid: Grid, folder: str | PathLike[str]) -> Path:
    """Write a map's files, and return its GeoTIFF. Only `build` publishes them safely."""
    from radioclim.writers.maps import write_map

    Path(folder).mkdir(parents=True, exist_ok=True)
    write_map(layer, grid, Path(folder))
    layer.path = Path(folder, f"{layer.name}.tif")
    return layer.path
