"""A model applied cell by cell to other maps, with their errors and stations carried through."""

import math
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from radioclim.core.errors import InputError
from radioclim.core.layer import Bands
from radioclim.core.points import Points
from radioclim.quantities.context import Context
from radioclim.quantities.draft import Draft
from radioclim.quantities.given import Given
from radioclim.quantities.uncertainty import cross_validation
from radioclim.workflow.product import MapSpec

#: Takes places and each input there as places × bands. Gives "value", and any parts and flags.
CellModel = Callable[[Points, Mapping[str, Any]], dict[str, Any]]

_STATION_COLUMNS = ("value", "predicted", "predicted_on_terrain")


def derive(
    context: Context,
    spec: MapSpec,
    sources: list[Given],
    model: CellModel,
    title: str,
    basis: list[str],
    *,
    parts: dict[str, dict[str, Any]] | None = None,
    needs_height: bool = False,
) -> Draft:
    inputs = {
        k: v for source in sources for k, v in source.rasters(errors=spec.uncertainty).items()
    }
    numbers = {source.key: np.full((1, 1), source.number) for source in sources}
    uncertain = [source.key for source in sources if f"{source.key} stderr" in inputs]

    def kernel(points: Points, rasters: dict[str, np.ndarray]) -> dict[str, Any]:
        values = numbers | rasters
        found = model(points, values)
        if uncertain:
            changes = [_change(model, points, values, key) for key in uncertain]
            found["stderr"] = np.sqrt(sum(change**2 for change in changes)) + 0 * found["value"]
        return {key: _columns(array) for key, array in found.items()}

    with np.errstate(all="ignore"):
        outputs = model(context.grid.survey[:1], numbers)
    chief, stations, scores = _validate(context, sources, model)
    layers = [source.layer for source in sources if source.layer]
    told = chief.layer.details if chief and chief.layer else layers[0].details if layers else {}
    details: dict[str, Any] = {key: told[key] for key in ("period", "origin") if key in told}
    warnings = [
        f"It rests on '{one.name}', and so shares that map's warnings."
        for one in layers
        if one.warnings
    ]
    if "interpolation" in spec.model_fields_set:
        warnings.append(
            "`interpolation` has no effect here. Set it on the map that is made from stations."
        )
    return Draft(
        kernel,
        title,
        [*basis, details.get("origin", "")],
        bands=_common_bands(sources),
        inputs=inputs | ({"elevation_m": context.grid.terrain} if needs_height else {}),
        has_error=bool(uncertain),
        parts=parts or {},
        flags=[key for key in outputs if key != "value" and key not in (parts or {})],
        stations=stations,
        scores=scores,
        details=details,
        warnings=warnings,
    )


def _columns(array: Any) -> np.ndarray:
    """A flag holds for a cell if it does in any band."""
    array = np.atleast_2d(array)
    return array.any(axis=1, keepdims=True) if array.dtype == bool else array


def _change(model: CellModel, points: Points, values: dict[str, Any], key: str) -> np.ndarray:
    """Half of what the result moves by between one standard error below an input and one above."""
    value, error = values[key], values[f"{key} stderr"]
    low = np.where(value < 0, value - error, np.maximum(value - error, 0))
    above, below = (model(points, values | {key: end})["value"] for end in (value + error, low))
    return np.where(error > 0, (above - below) * error / (value + error - low), 0 * error)


def _common_bands(sources: list[Given]) -> Bands | None:
    stacks = [source for source in sources if source.bands]
    if other := next((source for source in stacks if source.bands != stacks[0].bands), None):
        raise InputError(
            f"{stacks[0].label} and {other.label} have different bands. Make them alike."
        )
    return stacks[0].bands if stacks else None


def _validate(
    context: Context, sources: list[Given], model: CellModel
) -> tuple[Given | None, pd.DataFrame | None, dict[str, float] | None]:
    """The input that causes most error, its stations, and the errors of all inputs together."""
    tables = [(source, _stations(context, source, sources, model)) for source in sources]
    scored = [
        (source, table, cross_validation(table)) for source, table in tables if table is not None
    ]
    if not scored:
        return None, None, None
    source, table, _ = max(scored, key=lambda entry: entry[2]["rmse"] if entry[2] else 0)
    if not (every := [scores for *_, scores in scored if scores]):
        return source, table, None
    together = {
        key: math.hypot(*(one[key] for one in every)) for key in ("rmse", "rmse_on_terrain")
    }
    return source, table, together | {"bias": sum(one["bias"] for one in every)}


def _stations(
    context: Context, own: Given, sources: list[Given], model: CellModel
) -> pd.DataFrame | None:
    """One input's stations, through the model. The other inputs are read from their maps there."""
    others = [source for source in sources if source is not own]
    if own.layer is None or (table := own.layer.stations) is None:
        return None
    if any(source.bands or (source.layer and not source.raster) for source in others):
        return None
    points = context.grid.with_heights(Points.of(table))
    values = {source.key: source.at(points)[:, None] for source in others}
    with np.errstate(all="ignore"):
        results = {
            name: model(points, values | {own.key: table[[name]].to_numpy(float)})["value"][:, 0]
            for name in _STATION_COLUMNS
        }
    return table.assign(**results).dropna(subset="value")
