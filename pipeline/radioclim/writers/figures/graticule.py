"""Meridians and parallels at a round spacing, with their labels outside the frame."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import shapely
from matplotlib.path import Path

from radioclim.writers.breaks import round_degrees
from radioclim.writers.figures.frame import Frame
from radioclim.writers.figures.labels import Space
from radioclim.writers.figures.lettering import Lettering
from radioclim.writers.figures.paths import path_of
from radioclim.writers.figures.sheet import Sheet
from radioclim.writers.surroundings import surroundings

LETTERING = Lettering(6, "#555555")


@dataclass(frozen=True)
class Graticule:
    lines: Path
    #: Where a meridian meets the frame's lower edge, and a parallel its left one, with its name.
    below: list[tuple[float, str]]
    beside: list[tuple[float, str]]
    #: Round a pole, most parallels miss that edge. Then these places on them can take their names.
    within: dict[str, np.ndarray]

    def label(self, sheet: Sheet, *, below: bool, beside: bool) -> None:
        for x, name in self.below if below else ():
            sheet.text(x, -6, name, LETTERING, 0.5)
        for y, name in self.beside if beside else ():
            sheet.text(-6, y, name, LETTERING, 0.5, angle=90)


def spacing(frame: Frame) -> tuple[float, float]:
    """Degrees between meridians and between parallels, which lie an inch or so apart."""
    middle = np.array([frame.width, frame.height]) / 2
    degrees = np.ravel(frame.grid.to_degrees(*frame.to_map(middle[None]).T))
    if not np.isfinite(degrees).all():
        return 30, 30
    places = degrees * (1, 0.999) + np.array([[0, 0], [0.01, 0], [0, 0.01]])
    points = frame.to_points(np.column_stack(frame.grid.from_degrees(*places.T)))
    wanted = np.clip(max(frame.width, frame.height) / 8, 24, 55)
    least = wanted * 0.01 / np.hypot(*(points[1:] - points[0]).T)
    return round_degrees(least[0]), round_degrees(least[1])


@lru_cache(maxsize=3)
def graticule(frame: Frame) -> Graticule:
    west, south, east, north = surroundings(frame.grid).degrees
    across, up = spacing(frame)
    meridians = {
        x: _line(frame, np.full(200, x), np.linspace(south, north, 200))
        for x in _multiples(across, west, min(east, west + 360 - across / 2))
    }
    parallels = {
        y: _line(frame, np.linspace(west, east, 400), np.full(400, y))
        for y in _multiples(up, south, north)
    }
    beside = _ends(parallels, 1, frame.height, "NS")
    shown = {in_words(y, "NS"): line for y, line in parallels.items() if line.length > 50}
    unnamed = [name for name in shown if name not in dict(beside).values()]
    return Graticule(
        path_of(np.array([*meridians.values(), *parallels.values()], object)),
        _ends(meridians, 0, frame.width, "EW"),
        beside,
        {name: _off_the_region(frame, shown[name]) for name in unnamed if len(unnamed) > 1},
    )


def _off_the_region(frame: Frame, line: shapely.Geometry) -> np.ndarray:
    points = shapely.get_coordinates(line.segmentize(5))
    points = points[~shapely.dwithin(frame.region, shapely.points(points), 12)]
    return points[np.argsort(np.abs(points[:, 1] - 0.85 * frame.height) + points[:, 0])]


def in_words(degrees: float, sides: str) -> str:
    """`sides` is "EW" or "NS"."""
    degrees = round((float(degrees) + 180) % 360 - 180, 6)
    side = "" if abs(degrees) in (0, 180) else sides[degrees < 0]
    return f"{abs(degrees):g}°{side}"


def _multiples(step: float, low: float, high: float) -> np.ndarray:
    return step * np.arange(np.ceil(low / step), np.floor(high / step) + 1)


def _line(frame: Frame, longitude: np.ndarray, latitude: np.ndarray) -> shapely.Geometry:
    """In pieces, where the projection's world ends."""
    xy = np.column_stack(frame.grid.from_degrees(longitude, latitude))
    xy = xy[np.isfinite(xy).all(axis=1)]
    leaps = np.hypot(*np.diff(frame.to_points(xy), axis=0).T) > max(frame.width, frame.height) / 3
    pieces = [piece for piece in np.split(xy, np.flatnonzero(leaps) + 1) if len(piece) > 1]
    return frame.place(shapely.MultiLineString(pieces))


def _ends(
    lines: dict[float, shapely.Geometry], axis: int, length: float, sides: str
) -> list[tuple[float, str]]:
    """Those on the edge that runs along `axis`, as far as their labels have room."""
    space, found = Space(length, 1), []
    for degrees, line in lines.items():
        name, points = in_words(degrees, sides), shapely.get_coordinates(line)
        half = LETTERING.width(name) / 2 + 2
        for along in points[np.abs(points[:, 1 - axis]) < 1e-6, axis]:
            if space.take_first(np.array([[along - half, 0, along + half, 1]])) is not None:
                found.append((along, name))
    return found
