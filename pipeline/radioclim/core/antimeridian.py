"""Outlines that lie across 180°, where longitudes leap by a turn."""

from typing import Any

import numpy as np
import shapely
from shapely.affinity import translate

#: Files put 180° a rounding error to either side.
_HAIR = 1e-3


def nearest_turn(longitude: np.ndarray, near: Any) -> np.ndarray:
    """The same meridians, written within 180° of `near`."""
    with np.errstate(invalid="ignore"):
        return longitude + 360 * np.round((near - longitude) / 360)


def moved_near(outline: shapely.Geometry, longitude: float) -> shapely.Geometry:
    """With each part moved by whole turns to lie nearest to a longitude."""
    parts = shapely.get_parts(outline)
    middles = shapely.bounds(parts)[:, ::2].mean(axis=1)
    turns = (nearest_turn(middles, longitude) - middles).round()
    return shapely.union_all(list(map(translate, parts, turns))) if turns.any() else outline


def in_one_piece(outline: shapely.Geometry) -> shapely.Geometry:
    """An outline with parts on both sides of 180°, joined so that it runs past 180."""
    sides = shapely.bounds(shapely.get_parts(outline))[:, ::2]
    west, east = sides[np.argsort(sides[:, 0])].T
    east = np.maximum.accumulate(east)
    # The gap east of each part. The last is that across 180°.
    gaps = np.append(west[1:], west[0] + 360) - east
    widest = gaps.argmax()
    if gaps[widest] > max(gaps[-1], 60):
        return moved_near(outline, east[widest] + gaps[widest] / 2 + 180)
    if 180 < east[-1] < 180 + _HAIR or -180 - _HAIR < west[0] < -180:
        return shapely.transform(outline, lambda points: points.clip(-180, 180))
    return outline


def unwound(outline: shapely.Geometry, *, was_projected: bool) -> shapely.Geometry:
    """With edges that leap across 180° taken the short way, so that they run past it."""
    polygons = []
    for part in shapely.get_parts(outline):
        rings = [_ring(shapely.get_coordinates(ring)) for ring in shapely.get_rings(part)]
        if not (was_projected or _is_meant_short(part, rings[0])):
            polygons.append(part)
            continue
        rings[0][:, 0] += 360 * (rings[0][:, 0].min() < -180)
        for hole in rings[1:]:
            hole[:, 0] = nearest_turn(hole[:, 0], rings[0][:, 0].min() + 180)
        polygons.append(shapely.Polygon(rings[0], rings[1:]))
    return shapely.MultiPolygon(polygons)


def _ring(points: np.ndarray) -> np.ndarray:
    points[:, 0] = np.unwrap(points[:, 0], period=360)
    if abs(points[-1, 0] - points[0, 0]) < 180:
        return points
    pole = np.copysign(90, points[:, 1].mean())  # It goes round one, and is closed over it.
    return np.vstack([points, [points[-1, 0], pole], [points[0, 0], pole]])


def _is_meant_short(part: shapely.Polygon, short: np.ndarray) -> bool:
    """In degrees, an edge from 177 to -178 may go either way. The squarer shape is meant."""
    west, south, east, north = part.bounds
    width = np.ptp(short[:, 0])
    return width < 90 and width * (east - west) > (north - south) ** 2
