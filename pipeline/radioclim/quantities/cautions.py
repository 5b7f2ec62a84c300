"""Warnings on how far a map from stations can be trusted."""

import numpy as np

from radioclim.core.points import Points, nearest_km
from radioclim.core.text import counted
from radioclim.gridding import Grid
from radioclim.quantities.estimate import Estimate
from radioclim.quantities.uncertainty import (
    FEWEST_STATIONS,
)
from radioclim.statistics.axis import Axis
from radioclim.statistics.cover import check_samples, daily_warnings, seasonal_warnings
from radioclim.statistics.statistic import Statistic
from radioclim.workflow.climate import StationMap

_FAR_KM, _HIGH_M = 100, 500


def cover_warnings(spec: StationMap, axis: Axis, statistic: Statistic) -> list[str]:
    if statistic.kind == "each":
        return []
    warnings = (
        [] if spec.by in ("month", "season") and axis.kind == "normals" else seasonal_warnings(axis)
    )
    warnings += [] if spec.by == "hour" else daily_warnings(axis)
    if statistic.kind == "exceeded":
        # A band with too little time, such as a month's first day, stays empty and is counted.
        typical = int(np.median([len(axis.positions[group.columns]) for group in statistic.groups]))
        warnings += check_samples(typical, statistic.percent, axis.step)
    return warnings


def reach_warnings(grid: Grid, stations: Points, estimate: Estimate) -> list[str]:
    warnings = []
    if (far := np.mean(nearest_km(grid.survey.xyz, stations.xyz) > _FAR_KM)) >= 0.1:
        warnings.append(
            f"{far:.0%} of the region is over {_FAR_KM} km from any station. `max_distance_km` "
            "blanks such cells."
        )
    top = stations.elevation_m.max()
    if (high := np.mean(grid.survey.elevation_m > top + _HIGH_M)) >= 0.01:
        follows = any(surface.uses_height for surface in estimate.surfaces.values())
        effect = (
            "the map extends the trend with height"
            if follows
            else "the weather may be quite different"
        )
        warnings.append(
            f"{high:.0%} of the region lies over {_HIGH_M} m above the highest station "
            f"({top:,.0f} m), where {effect}."
        )
    return warnings


def error_warnings(
    grid: Grid, scores: dict[str, float] | None, count: int, lacks_error: bool
) -> list[str]:
    warnings = []
    if lacks_error and count >= FEWEST_STATIONS:
        warnings.append("Too few places have whole records, so the error cannot be estimated.")
    if count < FEWEST_STATIONS:
        warnings.append(
            f"With only {counted(count, 'station')}, the map shows little of how values vary, and "
            "its error cannot be estimated."
        )
    if scores and scores["rmse_on_terrain"] > 1.4 * scores["rmse"] > 1e-5:
        warnings.append(
            f"The terrain ({grid.terrain_name}) causes most of the error: "
            f"{scores['rmse_on_terrain']:.3g} on it, against {scores['rmse']:.3g} at the "
            "stations' true heights. Name a finer one with `elevation`, and use smaller cells."
        )
    return warnings
