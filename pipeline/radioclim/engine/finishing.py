"""A quantity computed and finished into a lazy map, by the keys that all maps share."""

from typing import Any

import numpy as np

from radioclim.core.errors import InputError
from radioclim.core.layer import Layer
from radioclim.core.notes import Note
from radioclim.core.points import Points, nearest_km
from radioclim.engine.context import Context
from radioclim.engine.engine import Engine
from radioclim.engine.outputs import Output
from radioclim.engine.quantity import Quantity
from radioclim.engine.reference import climate_notes, with_reference
from radioclim.engine.result import Result
from radioclim.engine.titles import source_of
from radioclim.gridding import Grid

_INVALID = "the input is missing or outside a model's range, so they are nodata"


def make_layer(context: Context, spec: Quantity) -> Layer:
    """Fit what the map needs. Its cells stay lazy."""
    try:
        result = spec.compute(Engine(context, spec))
        result = result.noting(*climate_notes(result, context, spec))
        result = _counting_gaps(with_reference(result, context, spec))
        result = _within_reach(result, spec.max_distance_km)
    except InputError as error:
        raise InputError(f"map '{spec.name}': {error}") from None
    result = result.noting(*_terrain_notes(context.grid) * ("elevation_m" in result.field.inputs))
    return result.to_layer(context.grid, spec, source_of(spec.model) if spec.model else "")


def _counting_gaps(result: Result) -> Result:
    """A quantity that says why a cell is nodata needs no second count of it."""
    explained = [output.key for output in result.outputs if output.role in ("gap", "blank")]

    def step(_: Points, inputs: dict[str, Any], found: dict[str, Any]) -> dict[str, Any]:
        invalid = np.atleast_2d(~np.isfinite(found["value"])).any(axis=1, keepdims=True)
        for phrase in explained:
            invalid = invalid & ~found[phrase]
        return {_INVALID: invalid}

    return result.then(step, Output(_INVALID, "gap"))


def _within_reach(result: Result, reach_km: float | None) -> Result:
    if reach_km is None:
        return result
    if (stations := result.validation.stations) is None:
        raise InputError("max_distance_km: this map rests on no stations. Remove the key.")
    xyz = Points.of(stations.drop_duplicates("station")).xyz
    too_far = f"over {reach_km:g} km from any station, so they are nodata"

    def step(points: Points, _: dict[str, Any], found: dict[str, Any]) -> dict[str, Any]:
        far = nearest_km(points.xyz, xyz)[:, None] > reach_km
        return {key: np.where(far, np.nan, values) for key, values in found.items()} | {
            too_far: far
        }

    return result.then(step, Output(too_far, "gap"))


def _terrain_notes(grid: Grid) -> list[Note]:
    lacking = np.isnan(grid.survey.elevation_m).mean()
    text = f"{grid.terrain_name} has no heights for {lacking:.1%} of the region"
    return [Note("no_terrain", f"{text}, which is nodata wherever height matters.")] * bool(lacking)
