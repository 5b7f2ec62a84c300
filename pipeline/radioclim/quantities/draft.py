"""A quantity's kernel and description, finished into a lazy map by the keys that all maps share."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from radioclim.core.errors import InputError
from radioclim.core.layer import Bands, Layer
from radioclim.core.points import Points, nearest_km
from radioclim.gridding.rasters import Raster
from radioclim.gridding.tiles import Kernel, map_cells
from radioclim.quantities.context import Context
from radioclim.quantities.given import given
from radioclim.quantities.uncertainty import cross_validation
from radioclim.workflow.product import MapSpec

#: An input of a kernel: which places have their height from the terrain. By default all do.
ON_TERRAIN = "on terrain"

_INVALID = "the input is missing or outside a model's range, so they are nodata"
_NOT_PARAMETERS = {"name", "title", "quantity", "method", "isolines", "uncertainty"}


def described(label: str, units: str, cf_units: str | None = None, **more: Any) -> dict[str, Any]:
    """The attributes of a further raster."""
    return {"long_name": label, "display_units": units, "units": cf_units or units, **more}


def classes(label: str, names: Sequence[str], first: int = 0) -> dict[str, Any]:
    """The attributes of a further raster whose values, from `first` on, stand for these names."""
    values = list(range(first, first + len(names)))
    return described(label, "", "1", flag_values=values, flag_labels=list(names))


@dataclass
class Draft:
    #: Gives "value", and a raster for each key of `parts`, `fields` and `flags`.
    kernel: Kernel
    title: str
    #: The phrases of the subtitle.
    basis: list[str]
    source: str = ""
    bands: Bands | None = None
    inputs: dict[str, xr.DataArray | Raster] = field(default_factory=dict)
    #: Whether the kernel gives "stderr" too.
    has_error: bool = False
    parts: dict[str, dict[str, Any]] = field(default_factory=dict)
    fields: dict[str, dict[str, Any]] = field(default_factory=dict)
    flags: list[str] = field(default_factory=list)
    work: int = 1
    stations: pd.DataFrame | None = None
    #: Its cross-validation, where `stations` alone does not give that.
    scores: dict[str, float] | None = None
    units: tuple[str, str] | None = None
    #: What was decided for keys that the workflow left open.
    parameters: dict[str, Any] = field(default_factory=dict)
    details: dict[str, Any] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    vectors: dict[str, Any] = field(default_factory=dict)
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)


def finish(context: Context, spec: MapSpec, draft: Draft) -> Layer:
    units, cf_units = draft.units or (spec.units, spec.cf_units)
    kernel = _with_reference(context, spec, draft, units, cf_units)
    kernel = _within_reach(kernel, spec, draft)
    stacks = ["value", *["stderr"] * draft.has_error, *draft.parts]
    outputs = dict.fromkeys(stacks, draft.bands) | dict.fromkeys([*draft.fields, *draft.flags])
    rasters = map_cells(context.grid, kernel, outputs, draft.inputs, draft.work)
    idle = _NOT_PARAMETERS | (set() if spec.reads_records else {"interpolation"})
    stated = spec.model_dump(mode="json", exclude=idle, exclude_none=True)

    def at_places(points: Points) -> Mapping[str, np.ndarray]:
        unknown = np.isnan(points.elevation_m)
        return draft.kernel(context.grid.with_heights(points), {ON_TERRAIN: unknown})

    return Layer(
        name=spec.name,
        quantity=spec.quantity,
        title=spec.title or draft.title,
        subtitle="; ".join(filter(None, [draft.title * bool(spec.title), *draft.basis])),
        units=units,
        cf_units=cf_units,
        values=rasters["value"]
        .rename(spec.name)
        .assign_attrs(units=cf_units, long_name=draft.title),
        method=spec.method,
        source=draft.source,
        parameters={k: v for k, v in (stated | draft.parameters).items() if v is not None},
        stderr=rasters.get("stderr"),
        inputs={key: rasters[key].assign_attrs(attrs) for key, attrs in draft.fields.items()},
        parts={key: rasters[key].assign_attrs(attrs) for key, attrs in draft.parts.items()},
        flags={key: rasters[key] for key in draft.flags},
        stations=draft.stations,
        vectors=draft.vectors,
        tables=draft.tables,
        isolines=spec.isolines,
        warnings=list(dict.fromkeys([*draft.warnings, *_terrain_warning(context, draft)])),
        cross_validation=draft.scores or cross_validation(draft.stations),
        details=draft.details,
        at=at_places if spec.reads_records else None,
    )


def _terrain_warning(context: Context, draft: Draft) -> list[str]:
    lacking = np.isnan(context.grid.survey.elevation_m).mean()
    if not lacking or "elevation_m" not in draft.inputs:
        return []
    return [
        f"{context.grid.terrain_name} has no heights for {lacking:.1%} of the region, which is "
        "nodata wherever height matters."
    ]


def _with_reference(
    context: Context, spec: MapSpec, draft: Draft, units: str, cf_units: str
) -> Kernel:
    if spec.reference is None:
        return draft.kernel
    reference, inner = given(context, spec.reference, "reference", units), draft.kernel
    if reference.bands not in (None, draft.bands):
        raise InputError(
            "reference: it has other bands than this map. Give one with a single band."
        )
    draft.inputs |= reference.rasters(errors=False)
    draft.parts["difference"] = described(f"Difference from {reference.label}", units, cf_units)
    number = reference.number

    def kernel(points: Points, inputs: dict[str, np.ndarray]) -> dict[str, np.ndarray]:
        found = dict(inner(points, inputs))
        return found | {"difference": found["value"] - inputs.get("reference", number)}

    return kernel


def _within_reach(inner: Kernel, spec: MapSpec, draft: Draft) -> Kernel:
    """Count the cells without a value, and blank those too far from any station."""
    reach_km, own_flags = spec.max_distance_km, list(draft.flags)
    if reach_km and draft.stations is None:
        raise InputError("max_distance_km: this map rests on no stations. Remove the key.")
    xyz = (
        Points.of(draft.stations.drop_duplicates("station")).xyz
        if reach_km and draft.stations is not None
        else None
    )
    too_far = f"over {reach_km or 0:g} km from any station, so they are nodata"
    draft.flags += [_INVALID, too_far] if reach_km else [_INVALID]
    # A quantity that says why a cell is nodata needs no second count of it.
    explained = [phrase for phrase in own_flags if phrase.endswith("nodata")]

    def kernel(points: Points, inputs: dict[str, np.ndarray]) -> dict[str, np.ndarray]:
        found: dict[str, Any] = dict(inner(points, inputs))
        invalid = np.atleast_2d(~np.isfinite(found["value"])).any(axis=1, keepdims=True)
        for phrase in explained:
            invalid = invalid & ~found[phrase]
        found[_INVALID] = invalid
        if xyz is None or reach_km is None:
            return found
        far = nearest_km(points.xyz, xyz)[:, None] > reach_km
        return {key: np.where(far, np.nan, values) for key, values in found.items()} | {
            too_far: far
        }

    return kernel
