"""Warnings on how far a map from stations can be trusted."""

import numpy as np

from radioclim.core.notes import Note
from radioclim.core.points import nearest_km
from radioclim.core.text import counted
from radioclim.engine.fitted import FittedField
from radioclim.engine.uncertainty import FEWEST_STATIONS
from radioclim.gridding import Grid
from radioclim.statistics.axis import Axis
from radioclim.statistics.cover import check_samples, daily_notes, seasonal_notes
from radioclim.statistics.statistic import Statistic, season_notes

#: Beyond this from any station, a map is hatched in its pictures.
FAR_KM = 100
_HIGH_M = 500


def cover_notes(axis: Axis, statistic: Statistic, by: str | None) -> list[Note]:
    if statistic.kind == "each":
        return []
    notes = season_notes(axis, by)
    notes += [] if by and axis.kind == "normals" else seasonal_notes(axis)
    notes += [] if by == "hour" else daily_notes(axis)
    if statistic.kind == "exceeded":
        notes += check_samples(statistic.typical_count, statistic.percent, axis.step)
    return notes


def reach_notes(grid: Grid, fitted: FittedField) -> list[Note]:
    notes = []
    if (far := np.mean(nearest_km(grid.survey.xyz, fitted.points.xyz) > FAR_KM)) >= 0.1:
        text = f"{far:.0%} of the region is over {FAR_KM} km from any station."
        notes.append(Note("far", f"{text} `max_distance_km` blanks such cells."))
    top = fitted.points.elevation_m.max()
    if (high := np.mean(grid.survey.elevation_m > top + _HIGH_M)) >= 0.01:
        effect = "the weather may be quite different"
        if any(surface.uses_height for surface in fitted.surfaces.values()):
            effect = "the map extends the trend with height"
        text = f"{high:.0%} of the region lies over {_HIGH_M} m above the highest station"
        notes.append(Note("high", f"{text} ({top:,.0f} m), where {effect}."))
    return notes


def error_notes(
    grid: Grid, scores: dict[str, float] | None, count: int, lacks_error: bool
) -> list[Note]:
    notes = []
    if count < FEWEST_STATIONS:
        text = f"With only {counted(count, 'station')}, the map shows little of how values vary"
        notes.append(Note("no_error", f"{text}, and its error cannot be estimated."))
    elif lacks_error:
        text = "Too few places have whole records, so the error cannot be estimated."
        notes.append(Note("no_error", text))
    # No finer terrain can be had than the one that is downloaded.
    if scores and not grid.notices and scores["rmse_on_terrain"] > 1.4 * scores["rmse"] > 1e-5:
        text = (
            f"The terrain ({grid.terrain_name}) causes most of the error: "
            f"{scores['rmse_on_terrain']:.3g} on it, against {scores['rmse']:.3g} at the "
            "stations' true heights. Name a finer one with `elevation`, and use smaller cells."
        )
        notes.append(Note("coarse_terrain", text))
    return notes
