"""A map from station records, by either route, with its errors, meaning and warnings."""

from dataclasses import replace

import numpy as np
import xarray as xr

from radioclim.core.errors import InputError
from radioclim.core.notes import Note
from radioclim.core.points import Points
from radioclim.core.text import counted, some
from radioclim.engine.align import align_for
from radioclim.engine.background import Known, helps
from radioclim.engine.context import Context
from radioclim.engine.fitted import FittedField, station_weather
from radioclim.engine.notes import cover_notes, error_notes, reach_notes
from radioclim.engine.observations import (
    axis_of,
    points_of,
    tables_of,
    with_bands,
    without_thin_times,
)
from radioclim.engine.ordering import finished, percent_of, with_rungs
from radioclim.engine.outputs import Output, variable_attrs
from radioclim.engine.quantity import Quantity, StationQuantity
from radioclim.engine.result import ON_TERRAIN, Attachments, Cells, Result, Scores
from radioclim.engine.station_model import Background, StationModel
from radioclim.engine.uncertainty import (
    FEWEST_STATIONS,
    StandardError,
    Validation,
    cross_validation,
)
from radioclim.gridding import Grid, Surface
from radioclim.statistics.axis import YEAR, Axis
from radioclim.statistics.cover import span_of, step_text
from radioclim.statistics.statistic import Kind, Statistic, statistic_over

_INTERPOLATIONS = {"kriging": "kriging", "idw": "inverse distance", "spline": "thin-plate spline"}
_CLEARLY_WORSE = 1.3


def from_stations(context: Context, keys: StationQuantity, model: StationModel) -> Result:
    obs, notes = align_for(context, model, keys)
    grid, background, bare = context.grid, model.background, replace(model, background=None)
    if background is None:
        return _by_best_route(grid, keys, obs, bare, notes)
    is_climate = _kind(keys, axis_of(obs), model) != "each"

    def over_background() -> Result:
        try:
            route = keys.route or ("stations" if is_climate else "fields")
            result = _by_route(grid, keys, obs, model, route, notes)
        except InputError:  # No one station covers the time, though together they may.
            if keys.route or not background.is_used:
                raise
            result = _by_route(grid, keys, obs, model, "fields", notes)
        return result.attaching(parameters={"background": "itu"})

    if background.is_used:
        return over_background()
    plain = _by_best_route(grid, keys, obs, bare, notes)
    plain = plain.attaching(parameters={"background": "none"})
    # On the fields route all percentages come from the same fields, and so cannot cross.
    is_open = background.is_used is None and is_climate and keys.route != "fields"
    if not (is_open and _can_choose(plain)):
        return plain
    try:
        return _better(plain, over_background())
    except InputError:
        return plain


def _can_choose(result: Result) -> bool:
    """Whether enough stations were left out in turn for its error to mean something."""
    table = result.validation.stations
    assert table is not None
    return table.dropna(subset="predicted")["station"].nunique() >= FEWEST_STATIONS


def _better(plain: Result, other: Result) -> Result:
    """The one with the lower error, which records both."""
    own, theirs = plain.validation.errors, other.validation.errors
    if not (own and theirs and _can_choose(other)):
        return plain
    if all(note.code != "coarse_terrain" for note in plain.notes):
        # A better fit leaves the terrain a larger share of the error, which is no fault to mend.
        other = replace(other, notes=tuple(n for n in other.notes if n.code != "coarse_terrain"))
    chosen = other if theirs["rmse"] < own["rmse"] else plain
    return chosen.attaching(
        details={"background_rmse": {"none": own["rmse"], "itu": theirs["rmse"]}}
    )


def _by_best_route(
    grid: Grid, keys: StationQuantity, obs: xr.Dataset, model: StationModel, notes: list[Note]
) -> Result:
    route = keys.route or (model.route if axis_of(obs).kind == "series" else "fields")
    result = _by_route(grid, keys, obs, model, route, notes)
    if keys.route or route == "stations" or not (keys.percent and axis_of(obs).kind == "series"):
        return result
    # Gridding each time smooths the extremes away, which in a sparse network is the larger error.
    try:
        other = _by_route(grid, keys, obs, model, "stations", notes)
    except InputError:  # No one station covers the time, though together they do.
        return result
    own, theirs = result.validation.errors, other.validation.errors
    if not (own and theirs and own["rmse"] > _CLEARLY_WORSE * theirs["rmse"] > 1e-4):
        return result
    text = (
        "The value exceeded is taken at the stations and then gridded, with an error of "
        f"{theirs['rmse']:.3g}. Gridding each time smooths extremes, and would be off by "
        f"{own['rmse']:.3g}. `route` fixes the choice."
    )
    return other.noting(Note("route", text))


def _by_route(
    grid: Grid,
    keys: StationQuantity,
    obs: xr.Dataset,
    model: StationModel,
    route: str,
    notes: list[Note],
) -> Result:
    obs, thin = without_thin_times(obs) if route == "fields" else (obs, [])
    axis, kind = axis_of(obs), _kind(keys, axis_of(obs), model)
    statistic = statistic_over(axis, kind, keys.by, keys.percent)
    notes = [*notes, *thin, *cover_notes(axis, statistic, keys.by)]
    named = "share" if model.usual == "share" else _statistic_name(kind, axis, keys.percent)
    background, method = model.background, keys.interpolation
    if route == "stations":
        model = replace(model, is_logarithmic=True) if background else model
        obs, model, lost = _at_stations(obs, model, statistic, method)
        statistic, notes = Statistic(bands=statistic.bands), notes + lost
    known, labels = _backgrounds(background, obs, keys, route) if background else ({}, [])
    result = of_fit(grid, keys, FittedField(obs, model, statistic, method, known), notes)
    if labels:
        result = result.using_itu(background=" and ".join(labels))
    if axis.kind in ("series", "normals"):
        months = (
            tuple(np.unique(axis.months).tolist()) if axis.step != YEAR else result.field.months
        )
        result = replace(result, field=replace(result.field, months=months))
    period, words = span_of(axis), result.attachments
    origin = (
        f"totals over {step_text(axis.step)}" if axis.of_totals else "",
        period.text if period and named != "snapshot" else "",
        *words.origin,
        "on ITU's map" * bool(labels),
    )
    parameters = {"route": route} | ({} if kind == "each" else {"statistic": kind})
    return replace(
        result, attachments=replace(words, origin=origin, parameters=parameters)
    ).meaning(
        statistic=named,
        percent=keys.percent,
        by=keys.by,
        period=period,
        integration_min=obs.attrs.get("integration_min"),
    )


def _backgrounds(
    background: Background, obs: xr.Dataset, keys: StationQuantity, route: str
) -> tuple[dict[str, Known], list[str]]:
    """For each table that is gridded over one, and what the manifest calls them."""
    if route == "fields":
        maps = {name: itu for name, itu in background.of_fields.items() if name in obs}
        return {k: itu.at_height for k, itu in maps.items()}, [itu.label for itu in maps.values()]

    def logarithm(percent: float | None) -> Known:
        itu = background.of_result(percent)
        return lambda points: np.log(itu.at_height(points))

    known = {"value": logarithm(keys.percent)}
    # A rung is gridded as its own map would be, or that map could cross this one.
    for name, table in tables_of(obs.drop_vars("value")).items():
        rung = logarithm(percent_of(name))
        if background.is_used or helps(points_of(obs), table, keys.interpolation, rung):
            known[name] = rung
    return known, [background.of_result(keys.percent).label]


def _kind(keys: StationQuantity, axis: Axis, model: StationModel) -> Kind:
    if axis.kind in ("single", "instant"):
        is_published = axis.kind == "single" and keys.takes_published_values
        if keys.by or (keys.percent and not is_published) or model.usual == "share":
            what = "one instant" if axis.kind == "instant" else "one value a station"
            raise InputError(
                f"it needs a series, and the records are {what}. Give records over time, or "
                "remove `percent` and `by`."
            )
        return "each"
    if keys.percent and axis.kind == "normals":
        raise InputError(
            "normals are means, and cannot tell what is exceeded. Give hourly records, or remove "
            "`percent`."
        )
    if keys.percent or keys.statistic == "series":
        return "exceeded" if keys.percent else "each"
    is_total = model.usual == "total" and keys.statistic is None and axis.kind == "normals"
    return "total" if is_total else "mean"


def _statistic_name(kind: Kind, axis: Axis, percent: float | None) -> str | None:
    if axis.kind == "single":
        return "exceeded" if percent else None
    if axis.kind == "instant":
        return "total" if axis.of_totals else "snapshot"
    return "series" if kind == "each" else kind


def _at_stations(
    obs: xr.Dataset, model: StationModel, statistic: Statistic, method: str
) -> tuple[xr.Dataset, StationModel, list[Note]]:
    """The stations route: the model and the statistic first, and then one field a band."""
    weather = station_weather(obs, model, method)
    modelled = model.function(weather)
    values = statistic.of_stations(modelled)
    if not np.isfinite(values).any():
        raise InputError(
            "no station's records cover enough of the time. Set `period` to what they share."
        )
    reported, notes = np.all([obs[name].notnull() for name in model.required], axis=0), []
    if (thin := reported.any(axis=1) & np.isnan(values).all(axis=1)).any():
        text = "Left out, since their records miss a season or part of the day"
        notes.append(Note("left_out", f"{text}: {some(obs['station'].to_numpy()[thin])}."))
    if lost := np.count_nonzero(reported & np.isnan(modelled)):
        text = f"{counted(lost, 'report')} with an input missing or outside the model's range."
        notes.append(Note("outside_range", f"Left out: {text}"))
    for phrase, outside in model.advice(weather).items():
        if count := np.count_nonzero(outside & reported):
            notes.append(Note("outside_advice", f"{counted(count, 'report')}: {phrase}."))
    tables = {"value": values} | with_rungs(
        lambda percent: replace(statistic, percent=percent).of_stations(modelled), statistic.percent
    )
    tables = {
        name: np.log(table) if model.is_logarithmic else table for name, table in tables.items()
    }
    model = finished(model.bounds, model.is_logarithmic, list(tables), statistic.percent)
    return with_bands(obs, tables), model, notes


def of_fit(grid: Grid, keys: Quantity, fitted: FittedField, notes: list[Note]) -> Result:
    """A fitted field, with each station left out in turn to tell its error."""
    heights, terrain_m = fitted.points.elevation_m, grid.terrain_at(fitted.points)
    with np.errstate(all="ignore"):
        on_terrain = fitted.left_out(np.where(np.isnan(terrain_m), heights, terrain_m))
        validation = Validation(fitted.observed, fitted.left_out(heights), on_terrain)
        error = _standard_error(keys, fitted, validation, terrain_m)
    stations = validation.table(fitted.stations, bool(fitted.statistic.bands))
    scores, count = cross_validation(stations), stations["station"].nunique() or len(heights)
    shown = fitted.model.shown if fitted.times == 1 else {}

    def kernel(points: Points, inputs: dict[str, np.ndarray]) -> dict[str, np.ndarray]:
        found = fitted.at(points, shown)
        if error:
            found["stderr"] = error.at(points, found["value"], inputs.get(ON_TERRAIN, True))
        return found

    origin = f"{counted(count, 'station')}, {_INTERPOLATIONS[keys.interpolation]}"
    fits = {name: fitted.surfaces[name].describe() for name in fitted.model.variables}
    outputs = [Output(name, "weather", variable_attrs(name)) for name in shown]
    notes = [*notes, *reach_notes(grid, fitted)]
    terrain, bands = {"elevation_m": grid.terrain}, fitted.statistic.bands
    return Result(
        Cells(kernel, keys.meaning, terrain, bands, error is not None, fitted.times),
        (*outputs, *(Output(phrase, "flag") for phrase in fitted.phrases)),
        Scores(stations, scores),
        (*notes, *error_notes(grid, scores, count, keys.uncertainty and not error)),
        Attachments(origin=(origin,), details={"origin": origin, "fits": fits}),
    )


def _standard_error(
    keys: Quantity, fitted: FittedField, validation: Validation, terrain_m: np.ndarray
) -> StandardError | None:
    if not keys.uncertainty or validation.station_count < FEWEST_STATIONS:
        return None
    is_relative, names = fitted.model.is_logarithmic, fitted.model.variables
    if len(names) == 1 and keys.interpolation == "kriging":
        shape = fitted.surfaces[names[0]]
    else:
        shape = Surface(
            fitted.points, np.log(validation.observed) if is_relative else validation.observed
        )
    return StandardError(shape, validation, terrain_m, is_relative)
