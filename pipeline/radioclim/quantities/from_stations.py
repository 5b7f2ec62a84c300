"""A map from station records, by either route, with its errors, words and warnings."""

from dataclasses import replace

import numpy as np

from radioclim.core.errors import InputError
from radioclim.core.points import Points
from radioclim.core.records import VARIABLES
from radioclim.core.text import counted, some
from radioclim.gridding import Surface
from radioclim.quantities.cautions import cover_warnings, error_warnings, reach_warnings
from radioclim.quantities.context import Context
from radioclim.quantities.draft import ON_TERRAIN, Draft, described
from radioclim.quantities.estimate import Estimate, Recipe, as_it_is, station_weather
from radioclim.quantities.samples import SINGLE, Samples, sample
from radioclim.quantities.uncertainty import (
    FEWEST_STATIONS,
    StandardError,
    Validation,
    cross_validation,
)
from radioclim.quantities.wording import when
from radioclim.statistics.axis import Axis
from radioclim.statistics.statistic import Kind, Statistic, statistic_over
from radioclim.workflow.climate import StationMap
from radioclim.workflow.product import MapSpec

_INTERPOLATIONS = {"kriging": "kriging", "idw": "inverse distance", "spline": "thin-plate spline"}
_CLEARLY_WORSE = 1.3


def climate_draft(
    context: Context,
    spec: StationMap,
    recipe: Recipe,
    label: str,
    basis: list[str],
    usual: Kind = "mean",
) -> Draft:
    """The map of a quantity that has a value at each time. `usual` is its default statistic."""
    samples = sample(context, spec, (*recipe.keys, *recipe.borrowed), recipe.keys)
    route = spec.route or (recipe.route if samples.axis.kind == "series" else "fields")
    draft = _by_route(context, spec, samples, recipe, route, label, basis, usual)
    if spec.route or route == "stations" or draft.parameters.get("statistic") != "exceeded":
        return draft
    # Gridding each time smooths the extremes away, which in a sparse network is the larger error.
    try:
        other = _by_route(context, spec, samples, recipe, "stations", label, basis, usual)
    except InputError:  # No one station covers the time, though together they do.
        return draft
    own, theirs = cross_validation(draft.stations), cross_validation(other.stations)
    if not (own and theirs and own["rmse"] > _CLEARLY_WORSE * theirs["rmse"] > 1e-4):
        return draft
    other.warnings.append(
        "The value exceeded is taken at the stations and then gridded, with an error of "
        f"{theirs['rmse']:.3g}. Gridding each time smooths extremes, and would be off by "
        f"{own['rmse']:.3g}. `route` fixes the choice."
    )
    return other


def _by_route(
    context: Context,
    spec: StationMap,
    samples: Samples,
    recipe: Recipe,
    route: str,
    label: str,
    basis: list[str],
    usual: Kind,
) -> Draft:
    samples = replace(samples, warnings=list(samples.warnings))
    if route == "fields":
        samples = _without_thin_times(samples)
    kind = _kind(spec, samples.axis, usual)
    statistic = statistic_over(samples.axis, kind, spec.by, spec.percent)
    samples.warnings += cover_warnings(spec, samples.axis, statistic)
    phrase, period = when(samples.axis, statistic, spec)
    if route == "stations":
        samples, recipe = _at_stations(samples, recipe, statistic, spec.interpolation)
        statistic = Statistic(bands=statistic.bands)
    estimate = Estimate(samples, recipe, statistic, spec.interpolation)
    covered = (
        period["text"]
        if period and samples.axis.kind != "instant" and "snapshot" not in phrase
        else ""
    )
    draft = station_draft(context, spec, samples, estimate, label + phrase, [*basis, covered])
    draft.parameters = {"route": route} | ({} if kind == "each" else {"statistic": kind})
    draft.details |= {"period": period, "when": phrase} if period else {"when": phrase}
    return draft


def station_draft(
    context: Context,
    spec: MapSpec,
    samples: Samples,
    estimate: Estimate,
    title: str,
    basis: list[str],
) -> Draft:
    grid, bands = context.grid, estimate.statistic.bands
    terrain_m = grid.terrain_at(samples.points)
    with np.errstate(all="ignore"):
        predicted = estimate.left_out(samples.points.elevation_m)
        on_terrain = estimate.left_out(
            np.where(np.isnan(terrain_m), samples.points.elevation_m, terrain_m)
        )
        validation = Validation(estimate.observed, predicted, on_terrain)
        error = _standard_error(spec, samples, estimate, validation, terrain_m)
    stations = validation.table(samples.stations, bool(bands))
    count = stations["station"].nunique() or len(samples.stations)
    shown = estimate.recipe.shown if len(samples.axis) == 1 else {}

    def kernel(points: Points, inputs: dict[str, np.ndarray]) -> dict[str, np.ndarray]:
        found = estimate.at(points, shown)
        if error:
            found["stderr"] = error.at(points, found["value"], inputs.get(ON_TERRAIN, True))
        return found

    origin = f"{counted(count, 'station')}, {_INTERPOLATIONS[spec.interpolation]}"
    fits = {name: surface.describe() for name, surface in estimate.surfaces.items()}
    warnings = [*samples.warnings, *reach_warnings(grid, samples.points, estimate)]
    warnings += error_warnings(
        grid, cross_validation(stations), count, spec.uncertainty and not error
    )
    return Draft(
        kernel,
        title,
        [*basis, origin],
        bands=bands,
        inputs={"elevation_m": grid.terrain},
        has_error=error is not None,
        fields={name: _attributes(name) for name in shown},
        flags=list(estimate.phrases),
        work=len(samples.axis),
        stations=stations,
        details={"origin": origin, "fits": fits},
        warnings=warnings,
    )


def _attributes(name: str) -> dict[str, str]:
    if variable := VARIABLES.get(name):
        standard = {"standard_name": variable.standard_name} if variable.standard_name else {}
        return described(variable.label, variable.units, variable.cf_units, **standard)
    return described(name.removesuffix("_mm").replace("_", " ").capitalize(), "mm")


def _kind(spec: StationMap, axis: Axis, usual: Kind) -> Kind:
    is_published = axis.kind == "single" and spec.quantity == "field"
    if axis.kind in ("single", "instant"):
        if spec.by or (spec.percent and not is_published) or spec.quantity == "fog_occurrence":
            what = "one instant" if axis.kind == "instant" else "one value a station"
            raise InputError(
                f"it needs a series, and the records are {what}. Give records over time, or "
                "remove `percent` and `by`."
            )
        return "each"
    if spec.percent and axis.kind == "normals":
        raise InputError(
            "normals are means, and cannot tell what is exceeded. Give hourly records, or remove "
            "`percent`."
        )
    if spec.statistic == "series":
        return "each"
    if spec.percent:
        return "exceeded"
    return usual if spec.statistic is None and axis.kind == "normals" else "mean"


def _without_thin_times(samples: Samples) -> Samples:
    """A time that few stations report would be gridded from those few."""
    counts = [np.isfinite(values).sum(axis=0) for values in samples.fields.values()]
    kept = np.all([count >= np.percentile(count[count > 0], 90) / 3 for count in counts], axis=0)
    if kept.mean() < 0.9:  # So many are a season or the nights, which a statistic cannot spare.
        kept |= np.all([count >= min(3, count.max()) for count in counts], axis=0)
    if kept.all():
        return samples
    if not kept.any():
        raise InputError("its variables are never reported at the same time. Check the sources.")
    note = f"Left out: {counted((~kept).sum(), 'time')} at which few stations report."
    return replace(samples.columns(kept), warnings=[*samples.warnings, note])


def _at_stations(
    samples: Samples, recipe: Recipe, statistic: Statistic, method: str
) -> tuple[Samples, Recipe]:
    """The stations route: the model and the statistic first, and then one field a band."""
    weather = station_weather(
        samples, recipe, lambda name: Surface(samples.points, samples.fields[name], method)
    )
    modelled = recipe.model(weather)
    values, warnings = statistic.of_stations(modelled), list(samples.warnings)
    reported = np.all([np.isfinite(samples.fields[name]) for name in recipe.keys], axis=0)
    if not np.isfinite(values).any():
        raise InputError(
            "no station's records cover enough of the time. Set `period` to what they share."
        )
    if (thin := reported.any(axis=1) & np.isnan(values).all(axis=1)).any():
        warnings.append(
            "Left out, since their records miss a season or part of the day: "
            f"{some(samples.stations.index[thin])}."
        )
    if lost := np.count_nonzero(reported & np.isnan(modelled)):
        warnings.append(
            f"Left out: {counted(lost, 'report')} with an input missing or outside the model's "
            "range."
        )
    for phrase, outside in recipe.advice(weather).items():
        if count := np.count_nonzero(outside & reported):
            warnings.append(f"{counted(count, 'report')}: {phrase}.")
    fields = {"value": np.log(values) if recipe.is_logarithmic else values}
    axis = replace(SINGLE, positions=np.arange(values.shape[1]))
    return Samples(samples.stations, samples.points, axis, fields, warnings), as_it_is(
        recipe.bounds, recipe.is_logarithmic
    )


def _standard_error(
    spec: MapSpec,
    samples: Samples,
    estimate: Estimate,
    validation: Validation,
    terrain_m: np.ndarray,
) -> StandardError | None:
    if not spec.uncertainty or validation.station_count < FEWEST_STATIONS:
        return None
    is_relative = estimate.recipe.is_logarithmic
    if len(estimate.surfaces) == 1 and spec.interpolation == "kriging":
        (shape,) = estimate.surfaces.values()
    else:
        shape = Surface(
            samples.points, np.log(validation.observed) if is_relative else validation.observed
        )
    return StandardError(shape, validation, terrain_m, is_relative)
