"""Values exceeded for several percentages, gridded so that a rarer one is never the lower.

Each percentage has a fit of its own, and two fits can cross far from the stations or high above
them. So a map is held to those of the round percentages between it and a common one.
"""

from collections.abc import Callable, Sequence
from functools import reduce

import numpy as np

from radioclim.engine.station_model import StationModel
from radioclim.engine.weather import Weather

_ROUND = [digit / 10**power for power in range(-1, 5) for digit in (5, 3, 2, 1)]


def rungs(percent: float, start: float = 50) -> tuple[list[float], list[float]]:
    """The round percentages from `start` up to `percent`; and the next, if that is not round.

    >>> rungs(5), rungs(85), rungs(50)
    (([50.0, 30.0, 20.0, 10.0], []), ([50.0, 70.0, 80.0], [90.0]), ([], []))
    """
    if percent > 50:
        inner, outer = rungs(100 - percent, start)
        return [100 - p for p in inner], [100 - p for p in outer]
    inner = [p for p in _ROUND if percent < p <= start and not np.isclose(p, percent)]
    is_round = percent > start or np.isclose(_ROUND, percent).any()
    return inner, [] if is_round else [p for p in _ROUND if p < percent][:1]


def with_rungs(
    table_at: Callable[[float], np.ndarray], percent: float | None, start: float = 50
) -> dict[str, np.ndarray]:
    """Stations × bands for each rung that the stations can tell, named for `finished`."""
    sides = zip(("inner", "outer"), rungs(percent, start) if percent else ([], []), strict=True)
    tables = {f"{side} {p:g}": table_at(p) for side, percents in sides for p in percents}
    return {name: table for name, table in tables.items() if np.isfinite(table).any()}


def percent_of(rung: str) -> float:
    return float(rung.split()[1])


def finished(
    bounds: tuple[float, float],
    is_logarithmic: bool = False,
    names: Sequence[str] = (),
    percent: float = 0,
) -> StationModel:
    """For a field "value" that is the result already, or its logarithm, and the rungs beside it."""
    rarer, commoner = (np.fmin, np.fmax) if percent > 50 else (np.fmax, np.fmin)
    inner, outer = ([n for n in names if n.split()[0] == side] for side in ("inner", "outer"))

    def function(w: Weather) -> np.ndarray:
        value = reduce(commoner, [w[name] for name in outer], w["value"])
        value = np.where(np.isnan(w["value"]), np.nan, reduce(rarer, [w[n] for n in inner], value))
        return np.clip(np.exp(value) if is_logarithmic else value, *bounds)

    return StationModel(("value",), function, bounds=bounds, is_logarithmic=is_logarithmic)
