"""Values that lie within the limits, yet cannot be what their column claims."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from radioclim.checks.single import LIMITS, Fault, column
from radioclim.core.records import LARGEST_FRACTION

_CODE = "a usual code for a missing value"
#: No weather has these values.
_CODES = {
    "dew_point_c": (-99, -99.9, -99.99),
    "cloud_base_m": (9999, 9999.9),
    "rain_mm": (8888, 9999, 9999.9, 9999.99),
    "rain_rate_mm_h": (999, 999.9, 999.99),
}
#: These may be weather, and are codes where their company shows it.
_NINES = (99.9, 99.99, 999, 999.9, 999.99, 9999, 9999.9)
#: These are codes if they keep coming. The last is 9.99 inches.
_RAIN_CODES = (88.8, 99.9, 99.99, 777.7, 888, 888.8, 253.746)
_REPEATS = 3
#: A station with fewer values than this is judged together with the others that have few.
_ENOUGH = 10
_FEWEST_DISTINCT, _OUTSIDE_SHARE = 5, 0.3
#: No place is this hot for half of its reports.
_HOTTEST_MEDIAN_C = 50
#: Columns that never pass these values are in a larger unit.
_LEAST_HIGHEST = {"cloud_base_m": (20, "kilometres or oktas"), "visibility_km": (0.08, "km, not m")}


def codes(records: pd.DataFrame) -> Iterator[Fault]:
    names = records.columns.intersection(list(LIMITS))
    nines = {name: np.isin(column(records, name), _NINES) for name in names}
    # A logger that is down writes nines in every column, of which only some are impossible.
    is_down = np.zeros(len(records), bool)
    for name in names:
        is_down |= nines[name] & (column(records, name) > LIMITS[name][1])
    for name in names:
        values = column(records, name)
        rows = np.isin(values, _CODES.get(name, ()))
        if name != "humidity_pct":
            rows |= nines[name] & is_down & (values <= LIMITS[name][1])
        if name.startswith("rain_"):
            for code in _RAIN_CODES:
                rows |= _too_often(values, code)
        yield Fault(name, rows, _CODE)
    for name in records.select_dtypes("number").columns.difference(names):
        if name.endswith(("rain_mm", "_mm_h")):  # Such as summer_rain_mm.
            values = column(records, name)
            yield Fault(name, (values < 0) | np.isin(values, _CODES["rain_mm"]), _CODE)


def _too_often(values: np.ndarray, code: float) -> np.ndarray:
    """Where it is the code, if that is commoner than all values within a tenth of it together."""
    rows = values == code
    if (count := rows.sum()) < _REPEATS:
        return np.zeros(len(values), bool)
    return rows & (2 * count > np.count_nonzero(np.abs(values - code) < code / 10))


def units(records: pd.DataFrame) -> Iterator[Fault]:
    """A column in another unit than it says. Its values within the limits are wrong too."""
    stations = records["station"].cat.codes.to_numpy()
    for name in records.columns.intersection(list(LIMITS)):
        values = column(records, name)
        rows = np.flatnonzero(np.isfinite(values))
        counts = np.bincount(stations[rows])
        is_judged_alone = (counts >= _ENOUGH) | (name == "humidity_pct")
        # The records are in order of station.
        pieces = np.split(rows, np.cumsum(counts)[:-1])
        groups = [own for own, alone in zip(pieces, is_judged_alone, strict=False) if alone]
        found: dict[str, np.ndarray] = {}
        for own in (*groups, rows[~is_judged_alone[stations[rows]]]):
            if len(own) and (reason := _other_unit(name, values[own])):
                found.setdefault(reason, np.zeros(len(records), bool))[own] = True
        yield from (Fault(name, wrong, reason) for reason, wrong in found.items())


def _other_unit(name: str, values: np.ndarray) -> str | None:
    low, high = LIMITS[name]
    is_outside = (values < low) | (values > high)
    if name.startswith("rain_"):
        return None
    outside, inside = values[is_outside], values[~is_outside]
    if len(outside) > _OUTSIDE_SHARE * len(values) and len(np.unique(outside)) >= _FEWEST_DISTINCT:
        return "so much of its column is impossible that the unit must be another"
    if not len(inside):
        return None
    if name == "humidity_pct" and inside.max() <= LARGEST_FRACTION:
        return "all of the station's humidity is under about 1 %, so it is a fraction of 1"
    if name == "temperature_c" and len(inside) > 2 and np.median(inside) > _HOTTEST_MEDIAN_C:
        return f"most of its column is above {_HOTTEST_MEDIAN_C} °C, so it seems to be in °F"
    least, unit = _LEAST_HIGHEST.get(name, (-np.inf, ""))
    if inside.max() <= least and len(np.unique(inside)) >= _FEWEST_DISTINCT:
        return f"its column never passes {least:g}, so the file seems to give {unit}"
    return None
