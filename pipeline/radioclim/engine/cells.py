"""A model applied cell by cell to other maps, with their errors and stations carried through."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from radioclim.core.errors import InputError
from radioclim.core.layer import Bands
from radioclim.core.notes import Note
from radioclim.core.points import Points
from radioclim.engine.inputs import Field
from radioclim.engine.outputs import Output
from radioclim.engine.quantity import Quantity
from radioclim.engine.result import Cells, Result, Scores
from radioclim.engine.uncertainty import cross_validation
from radioclim.gridding import Grid
from radioclim_models.catalogue import MODELS

#: Takes places and each input there as places × bands. Gives "value", and any parts and flags.
CellModel = Callable[[Points, Mapping[str, Any]], dict[str, Any]]

PLACES = object()
_STATION_COLUMNS = ("value", "predicted", "predicted_on_terrain")
#: What a result means, as far as its inputs decide it.
_OF_TIME = ("statistic", "percent", "worst_month", "by")


def apply(
    grid: Grid,
    keys: Quantity,
    function: Callable[..., Any],
    outputs: Sequence[Output],
    arguments: dict[str, Any],
) -> Result:
    fields = {name: value for name, value in arguments.items() if isinstance(value, Field)}
    model = _in_cells(function, {k: v for k, v in arguments.items() if k not in fields})
    rasters = {
        name if part == "value" else f"{name} {part}": raster
        for name, field in fields.items()
        for part, raster in field.rasters().items()
        if part == "value" or keys.uncertainty
    }
    numbers = {name: np.full((1, 1), field.number) for name, field in fields.items()}
    uncertain = [name for name in fields if f"{name} stderr" in rasters]

    def kernel(points: Points, given: dict[str, np.ndarray]) -> dict[str, Any]:
        values = {name: given.get(name, number) for name, number in numbers.items()}
        found = model(points, values)
        if uncertain:
            changes = [_change(model, points, values, k, given[f"{k} stderr"]) for k in uncertain]
            found["stderr"] = np.sqrt(sum(change**2 for change in changes)) + 0 * found["value"]
        return {key: _columns(array) for key, array in found.items()}

    with np.errstate(all="ignore"):
        made = model(grid.survey[:1], numbers)
    known = ["value", *(output.key for output in outputs)]
    flags = [Output(phrase, "flag") for phrase in made if phrase not in known]
    if any(value is PLACES for value in arguments.values()):
        rasters["elevation_m"] = grid.terrain
    chief, scores = _validate(grid, fields, model)
    sources = sorted(fields.values(), key=lambda field: field is not chief)
    cells = Cells(kernel, keys.meaning, rasters, _common_bands(sources), bool(uncertain))
    return resting_on(Result(cells, (*outputs, *flags), scores), keys, sources)


def _in_cells(function: Callable[..., Any], fixed: dict[str, Any]) -> CellModel:
    """A model of the catalogue also flags where it is used outside its advised ranges."""
    name = next((name for name, entry in MODELS.items() if entry.function is function), None)
    placed = [key for key, value in fixed.items() if value is PLACES]
    fixed = {key: value for key, value in fixed.items() if key not in placed}

    def model(points: Points, values: Mapping[str, Any]) -> dict[str, Any]:
        arguments = fixed | dict.fromkeys(placed, points) | dict(values)
        found = function(**arguments)
        found = found if isinstance(found, dict) else {"value": found}
        return found | (MODELS[name].advice(**arguments) if name else {})

    return model


def resting_on(result: Result, keys: Quantity, sources: Sequence[Field]) -> Result:
    """With what its inputs mean and warn of. The first map among them names its stations."""
    meanings = [source.meaning for source in sources]
    times = {tuple(getattr(m, key) for key in _OF_TIME) for m in meanings if m.statistic}
    shared = dict(zip(_OF_TIME, *times, strict=True)) if len(times) == 1 else {"statistic": "mixed"}
    result = result.meaning(
        **(shared if times else {}),
        period=next((m.period for m in meanings if m.period), None),
        integration_min=max((m.integration_min or 0 for m in meanings), default=0) or None,
    ).noting(*(note for source in sources for note in source.notes))
    if "interpolation" in keys.model_fields_set:
        text = "`interpolation` has no effect here. Set it on the map that is made from stations."
        result = result.noting(Note("idle_key", text))
    origins = [source.layer.details.get("origin") for source in sources if source.layer]
    if origin := next(filter(None, origins), None):
        words = replace(result.attachments, origin=(origin,), details={"origin": origin})
        result = replace(result, attachments=words)
    return result.using_itu(**{key: text for one in sources for key, text in one.itu.items()})


def _columns(array: Any) -> np.ndarray:
    """A flag holds for a cell if it does in any band."""
    array = np.atleast_2d(array)
    return array.any(axis=1, keepdims=True) if array.dtype == bool else array


def _change(
    model: CellModel, points: Points, values: dict[str, Any], key: str, error: np.ndarray
) -> np.ndarray:
    """Half of what the result moves by between one standard error below an input and one above."""
    value = values[key]
    low = np.where(value < 0, value - error, np.maximum(value - error, 0))
    above, below = (model(points, values | {key: end})["value"] for end in (value + error, low))
    return np.where(error > 0, (above - below) * error / (value + error - low), 0 * error)


def _common_bands(sources: Sequence[Field]) -> Bands | None:
    stacks = [source for source in sources if source.bands]
    if other := next((source for source in stacks if source.bands != stacks[0].bands), None):
        raise InputError(
            f"{stacks[0].label} and {other.label} have different bands. Make them alike."
        )
    return stacks[0].bands if stacks else None


def _validate(
    grid: Grid, fields: dict[str, Field], model: CellModel
) -> tuple[Field | None, Scores]:
    """The input that causes most error, its stations, and the errors of all inputs together."""
    tables = [(field, _stations(grid, name, fields, model)) for name, field in fields.items()]
    scored = [(field, own, cross_validation(own)) for field, own in tables if own is not None]
    if not scored:
        return None, Scores()
    chief, table, _ = max(scored, key=lambda entry: entry[2]["rmse"] if entry[2] else 0)
    # The other inputs' stations cannot speak for an uncertain one that has none, such as ITU's.
    is_partial = any(
        field.has_error and (field.layer is None or field.layer.stations is None)
        for field in fields.values()
    )
    if is_partial or not (every := [scores for *_, scores in scored if scores]):
        return chief, Scores(table)
    errors = {key: math.hypot(*(one[key] for one in every)) for key in ("rmse", "rmse_on_terrain")}
    return chief, Scores(table, errors | {"bias": sum(one["bias"] for one in every)})


def _stations(
    grid: Grid, own: str, fields: dict[str, Field], model: CellModel
) -> pd.DataFrame | None:
    """One input's stations, through the model. The other inputs are read from their files there."""
    others = {name: field for name, field in fields.items() if name != own}
    if (layer := fields[own].layer) is None or (table := layer.stations) is None:
        return None
    if any(field.bands or field.is_lazy for field in others.values()):
        return None
    points = grid.with_heights(Points.of(table))
    values = {name: field.at(points)[:, None] for name, field in others.items()}
    with np.errstate(all="ignore"):
        results = {
            name: model(points, values | {own: table[[name]].to_numpy(float)})["value"][:, 0]
            for name in _STATION_COLUMNS
        }
    return table.assign(**results).dropna(subset="value")
