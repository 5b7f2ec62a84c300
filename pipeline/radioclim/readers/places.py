"""Positions and heights that no station can have, taken out before stations get their places."""

import numpy as np
import pandas as pd

from radioclim.core.points import earth_xyz
from radioclim.core.text import some

#: A coordinate of exactly 0 is an empty cell, if every other station is further off than this.
_NULL_ISLAND_KM, _ONE_ZERO_KM = 300, 2000
_LOWEST_M, _HIGHEST_M = -500, 9000
#: Polders and the Caspian's shore lie above this. Lower land is found only in `_DEPRESSIONS`.
_LOWLAND_M = -60
_HEIGHT_CODES = (-99, -99.9, -99.99)
#: South, north, west and east of each.
_DEPRESSIONS = {
    "Jordan rift": (30.3, 33.1, 35.0, 35.8),
    "Afar": (11.3, 14.8, 39.8, 42.7),
    "Qattara": (28.5, 30.6, 26.0, 29.3),
    "Turpan": (42.3, 43.1, 88.3, 90.2),
    "Karagiye and Akdzhakaya": (40.5, 44.0, 51.3, 59.0),
    "Death Valley and the Salton Sea": (32.6, 37.0, -117.4, -115.3),
    "San Julián": (-50.0, -49.0, -69.0, -67.8),
}


def without_impossible_places(
    records: pd.DataFrame,
) -> tuple[pd.DataFrame, list[pd.DataFrame], list[str]]:
    """The records, what was rejected, and warnings. A position costs its row; a height, itself."""
    north, east = records["latitude"].to_numpy(), records["longitude"].to_numpy()
    faults = [
        ("latitude", (north < -90) | (north > 90), "is not a latitude"),
        ("longitude", (east < -180) | (east > 360), "is not a longitude"),
        ("latitude", _at_zero(north, east), "a position of 0 stands for a missing one"),
    ]
    misplaced = np.logical_or.reduce([rows for _, rows, _ in faults])
    sunk = _impossible_height(records["elevation_m"].to_numpy(), north, east)
    rejected = [_listed(records, *fault) for fault in faults if fault[1].any()]
    warnings = []
    if sunk.any():
        listed = _listed(records, "elevation_m", sunk, "no land there has this height")
        rejected.append(listed.drop_duplicates(["station", "value"]))
        records["elevation_m"] = records["elevation_m"].mask(sunk)
    if misplaced.all():  # Then the file has no positions, which a list of stations can mend.
        records[["latitude", "longitude"]] = np.nan
    elif misplaced.any():
        first = int(np.argmax(misplaced))
        warnings.append(
            f"Left out the reports of {some(records['station'][misplaced].unique())} at an "
            f"impossible position, such as {north[first]:g}, {east[first]:g}. Correct it."
        )
        records = records[~misplaced].reset_index(drop=True)
        records["station"] = records["station"].cat.remove_unused_categories()
    return records, rejected, warnings


def _listed(records: pd.DataFrame, name: str, rows: np.ndarray, reason: str) -> pd.DataFrame:
    listed = records.loc[rows].filter(["station", "time", "month"])
    return listed.assign(variable=name, value=records[name], check="reading", reason=reason)


def _at_zero(north: np.ndarray, east: np.ndarray) -> np.ndarray:
    suspect = (north == 0) | (east == 0)
    if not suspect.any():
        return suspect
    places = pd.DataFrame({"east": east, "north": north})
    others = earth_xyz(*places[~suspect].drop_duplicates().dropna().to_numpy().T)
    wrong = np.zeros(len(north), bool)
    for x, y in places[suspect].drop_duplicates().dropna().to_numpy():
        km = np.linalg.norm(others - earth_xyz(np.array([x]), np.array([y])), axis=1)
        if x == y == 0:
            is_wrong = km.min(initial=np.inf) > _NULL_ISLAND_KM
        else:  # The equator and Greenwich are real, so the others must be a network far away.
            is_wrong = len(km) > 2 and km.min() > max(_ONE_ZERO_KM, np.ptp(km))
        if is_wrong:
            wrong |= (east == x) & (north == y)
    return wrong


def _impossible_height(height: np.ndarray, north: np.ndarray, east: np.ndarray) -> np.ndarray:
    wrong = (height < _LOWEST_M) | (height > _HIGHEST_M)
    low = np.flatnonzero(height < _LOWLAND_M)
    y, x = north[low], east[low]
    is_real = np.isnan(y) & ~np.isin(height[low], _HEIGHT_CODES)
    for south, top, west, right in _DEPRESSIONS.values():
        is_real |= (south <= y) & (y <= top) & (west <= x) & (x <= right)
    wrong[low[~is_real]] = True
    return wrong
