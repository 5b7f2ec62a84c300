"""Checks of each station against its neighbours."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from radioclim.checks.series import hours_of
from radioclim.checks.single import Fault, column, reduced_pressure
from radioclim.core.points import Points, earth_xyz
from radioclim.core.text import some

_NEIGHBOURS, _FEWEST = 8, 3
_WEATHER_KM, _RAIN_KM = 200, 60
#: How far a value may lie outside all its neighbours', its fall with height, and further slack
#: for a height unlike theirs. Both of these per metre.
_SLACK = {"temperature_c": (14, 0.0065, 0.02), "dew_point_c": (16, 0.002, 0.02)} | dict.fromkeys(
    ("pressure_hpa", "sea_level_pressure_hpa", "qnh_hpa"), (10, 0, 0.02)
)
#: A station is alone when its nearest is further than this, and than so many usual spacings.
_ALONE_KM, _ALONE_SPACINGS = 500, 10
_STORM_HPA = 1000
_TABLE_SIZE = 10_000_000
_DEAD_DAYS, _DEAD_MM = 10, 40


def _nearest(records: pd.DataFrame, has: np.ndarray, reach_km: float) -> tuple[Points, np.ndarray]:
    """Every station's place, and its nearest among those with rows in `has`, filled up with −1."""
    places = records.groupby("station", observed=False)[["longitude", "latitude", "elevation_m"]]
    points = Points.of(places.first())
    present = np.bincount(records["station"].cat.codes.to_numpy()[has], minlength=len(points)) > 0
    known = np.flatnonzero(present & np.isfinite(points.longitude + points.latitude))
    near = np.full((len(points), _NEIGHBOURS + 1), -1)
    if len(known) > _FEWEST:
        xyz = points.xyz[known]
        found = KDTree(xyz).query(xyz, _NEIGHBOURS + 1, distance_upper_bound=reach_km)[1]
        others = np.append(known, -1)[found]
        near[known] = np.where(others == known[:, None], -1, others)
    return points, near


def neighbours(records: pd.DataFrame) -> Iterator[Fault]:
    stations = records["station"].cat.codes.to_numpy()
    # Normals are compared month by month, in slots of their own.
    when = np.nan_to_num(np.rint(hours_of(records)), nan=-1e8) + np.nan_to_num(
        column(records, "month")
    )
    slots = pd.factorize(when)[0]
    for name in records.columns.intersection(list(_SLACK)):
        values = reduced_pressure(records) if name == "pressure_hpa" else column(records, name)
        points, near = _nearest(records, np.isfinite(values), _WEATHER_KM)
        bad = np.zeros(len(records), bool)
        width = max(_TABLE_SIZE // len(points), 1)
        for first in range(0, slots.max(initial=0) + 1, width) if near.max() >= 0 else ():
            rows = np.flatnonzero((slots >= first) & (slots < first + width) & np.isfinite(values))
            own, slot = stations[rows], slots[rows] - first
            table = np.full((len(points), slot.max(initial=0) + 1), np.nan, np.float32)
            table[own, slot] = values[rows]
            low, high = _bounds(name, table, points.elevation_m, near)
            bad[rows] = (values[rows] < low[own, slot]) | (values[rows] > high[own, slot])
        yield Fault(name, bad, "far outside what all its neighbours report")


def misplaced_stations(records: pd.DataFrame) -> list[str]:
    """A warning for lone stations that a swap or a sign would put among the others."""
    places = records.groupby("station", observed=True)[["longitude", "latitude"]].first().dropna()
    if len(places) <= _FEWEST + 1:
        return []
    x, y = places.to_numpy().T
    tree = KDTree(earth_xyz(x, y))
    km = tree.query(tree.data, 2)[0][:, 1]
    spacing = np.median(km)
    # In a network that spans the globe, some mirror image of an island always fits.
    radius = np.percentile(np.linalg.norm(tree.data - np.median(tree.data, axis=0), axis=1), 75)
    alone = km > max(_ALONE_KM, _ALONE_SPACINGS * spacing, radius)
    x, y = x[alone], y[alone]
    slips = [tree.query(earth_xyz(*slip), _FEWEST)[0] for slip in ((y, x), (-x, y), (x, -y))]
    fits = np.min(slips, axis=0)[:, -1] < min(5 * spacing, _ALONE_KM)
    text = (
        "These stations lie far from all others, but would lie among them with latitude and "
        "longitude swapped, or with a sign changed. Correct them, or `exclude` them"
    )
    return [f"{text}: {some(places.index[alone][fits])}."] if fits.any() else []


def _bounds(
    name: str, table: np.ndarray, heights: np.ndarray, near: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    slack, lapse, slack_per_m = _SLACK[name]
    rises = np.where(near < 0, np.nan, np.nan_to_num(heights[:, None] - heights[near]))
    least, most, count = np.full_like(table, np.nan), np.full_like(table, np.nan), 0
    for others, rise in zip(near.T, rises.T, strict=True):
        theirs = table[others] - lapse * rise[:, None].astype(np.float32)
        least, most = np.fmin(least, theirs), np.fmax(most, theirs)
        count += np.isfinite(theirs).astype(np.uint8)
    margin = slack + slack_per_m * np.ma.median(np.ma.masked_invalid(np.abs(rises)), 1).filled(0)
    if lapse:  # A station of unknown height may stand on a summit.
        margin[np.isnan(heights)] *= 1.5
    margin, enough = margin[:, None].astype(np.float32), np.greater_equal(count, _FEWEST)
    is_storm = (least < _STORM_HPA) & name.endswith("_hpa")
    low = np.where(enough & ~is_storm, least - margin, -np.inf)
    return low, np.where(enough, most + margin, np.inf)


def _daily_rain(records: pd.DataFrame) -> tuple[np.ndarray, np.ndarray, np.ndarray, list] | None:
    """The rows with timed rain, their days, stations × days of totals, and the neighbours."""
    hours, mm = hours_of(records), column(records, "rain_mm")
    has = np.isfinite(hours + mm)
    points, nearest = _nearest(records, has, _RAIN_KM)
    near = [others[others >= 0] for others in nearest]
    if not any(len(others) >= _FEWEST for others in near):
        return None
    rows = np.flatnonzero(has)
    days = pd.factorize((hours[rows] - 1e-3) // 24, sort=True)[0]
    shape = len(points), days.max() + 1
    cell = records["station"].cat.codes.to_numpy(np.int64)[rows] * shape[1] + days
    totals, minutes = (
        np.bincount(cell, weights[rows], shape[0] * shape[1]).reshape(shape)
        for weights in (mm, column(records, "rain_period_min"))
    )
    return rows, days, np.where(minutes >= 720, totals, np.nan), near


def dead_gauge(records: pd.DataFrame) -> Iterator[Fault]:
    if "rain_mm" not in records or not (daily := _daily_rain(records)):
        return
    rows, days, totals, near = daily
    dead = np.zeros(totals.shape, bool)
    for own, others in enumerate(near):
        if len(others) >= _FEWEST:
            dry, spell = totals[own] == 0, np.cumsum(totals[own] > 0)
            theirs = [np.bincount(spell, np.nan_to_num(totals[other]) * dry) for other in others]
            # Three quarters of the neighbours must have had that much, so showers do not count.
            wet_around = np.percentile(theirs, 25, axis=0) >= _DEAD_MM
            dead[own] = dry & (wet_around & (np.bincount(spell, dry) >= _DEAD_DAYS))[spell]
    bad = np.zeros(len(records), bool)
    bad[rows] = dead[records["station"].cat.codes.to_numpy()[rows], days]
    reason = f"dry for {_DEAD_DAYS} days or more while its neighbours had over {_DEAD_MM} mm"
    yield Fault("rain_mm", bad, reason)


def doubtful_gauges(records: pd.DataFrame) -> list[str]:
    """A warning for gauges that catch under half of what most neighbours do on the same days."""
    if "rain_mm" not in records or not (daily := _daily_rain(records)):
        return []
    _, _, totals, near = daily
    names = []
    for own, others in enumerate(near):
        both = np.isfinite(totals[own] + totals[others])
        mine, theirs = (np.where(both, mm, 0).sum(axis=1) for mm in (totals[own], totals[others]))
        if np.count_nonzero((theirs > 200) & (mine < theirs / 2)) >= max(
            _FEWEST, 0.75 * len(others)
        ):
            names.append(records["station"].cat.categories[own])
    text = "catch under half the rain of their neighbours. They are kept; `exclude` leaves one out"
    return [f"These gauges {text}: {some(names)}."] if names else []
