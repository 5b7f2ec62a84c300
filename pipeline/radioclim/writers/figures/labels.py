"""Where the names and numbers on a map go, so that none lies on another or on a symbol."""

import math
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import shapely

from radioclim.writers.figures.frame import Frame
from radioclim.writers.figures.lettering import Lettering
from radioclim.writers.fonts import in_own_font
from radioclim.writers.style import number
from radioclim.writers.surroundings import first_of_their_area, surroundings

_TOWN = Lettering(7, has_halo=True)
_FOREIGN_TOWN = Lettering(6, "#5c5c5c")
_COUNTRY = Lettering(6.5, "#77716a", has_halo=True)
_ISOLINE = Lettering(6.5, is_italic=True, has_halo=True)
_SITE = Lettering(7, "#8c1010", is_bold=True, has_halo=True)
#: Round a symbol, in the order in which cartographers prefer them.
_SIDES = np.array([(1, 0.6), (1, -0.6), (-1, 0.6), (-1, -0.6), (0, 1), (0, -1), (1, 0), (-1, 0)])
#: The rank of a name's place, by the fifths of it on the region: off it, on it, across its edge.
_STRADDLING = np.array([0, 0, 2, 2, 2, 1])
_MOST_TOWNS, _MOST_FOREIGN_TOWNS, MOST_SITES, _MOST_NUMBERS = 20, 7, 30, 40


class Label(NamedTuple):
    """Centred on its place."""

    x: float
    y: float
    text: str
    lettering: Lettering
    angle: float = 0


class Space:
    """The boxes of a frame that are taken, each as left, bottom, right and top."""

    def __init__(self, width: float, height: float) -> None:
        self._size = (width, height)
        self._labels, self._symbols = np.empty((2, 0, 4))

    def add_symbols(self, places: np.ndarray, radius: float) -> None:
        self._symbols = np.vstack([self._symbols, boxes_round(places, radius)])

    @contextmanager
    def over_symbols(self) -> Iterator[None]:
        symbols, self._symbols = self._symbols, self._symbols[:0]
        yield
        self._symbols = symbols

    def is_under_label(self, place: np.ndarray, radius: float) -> bool:
        return bool(_overlap(boxes_round(place[None], radius), self._labels)[0])

    def take_first(self, boxes: np.ndarray) -> int | None:
        """Take for a label the first box that is free, and say which it is."""
        is_within = ((boxes[:, :2] >= 0) & (boxes[:, 2:] <= self._size)).all(axis=1)
        is_taken = _overlap(boxes, self._labels) | _overlap(boxes, self._symbols)
        free = np.flatnonzero(is_within & ~is_taken)
        self._labels = np.vstack([self._labels, boxes[free[:1]]])
        return int(free[0]) if free.size else None


def _overlap(boxes: np.ndarray, others: np.ndarray) -> np.ndarray:
    """Which of the boxes reach into any of the others."""
    left, bottom, right, top = boxes.T[..., None]
    across = (left < others[:, 2]) & (right > others[:, 0])
    return (across & (bottom < others[:, 3]) & (top > others[:, 1])).any(axis=1)


def boxes_round(middles: np.ndarray, half: np.ndarray | float) -> np.ndarray:
    return np.hstack([middles - half, middles + half])


def _half_size(text: str, lettering: Lettering) -> np.ndarray:
    return np.array([lettering.width(text) / 2 + 1, 0.6 * lettering.size + 0.5])


def _beside(
    space: Space, frame: Frame, place: np.ndarray, gap: float, text: str, lettering: Lettering
) -> Label | None:
    """Close by if it can be, and off the region, where it hides no values."""
    half = _half_size(text, lettering)
    for reach in (gap, 2 * gap):
        middles = place + _SIDES * (half + reach)
        across = middles[:, :1] + half[0] * np.linspace(-1, 1, 5)
        hidden = shapely.contains_xy(frame.region, across, middles[:, 1:]).sum(axis=1)
        order = np.argsort(_STRADDLING[hidden], kind="stable")
        # Without a halo, letters would be lost on the map's colours.
        middles = middles[order] if lettering.has_halo else middles[hidden == 0]
        if (side := space.take_first(boxes_round(middles, half))) is not None:
            return Label(middles[side, 0], middles[side, 1], text, lettering)
    return None


def site_labels(
    space: Space, frame: Frame, places: np.ndarray, names: Iterable[str]
) -> list[Label]:
    """Of transmitters, unless they are too many to read."""
    if len(places) > MOST_SITES:
        return []
    texts = (_SITE.shorten(str(name), 110) for name in names)
    labels = (_beside(space, frame, xy, 5, t, _SITE) for xy, t in zip(places, texts, strict=True))
    return [label for label in labels if label]


def town_labels(space: Space, frame: Frame, *, inside: bool) -> tuple[np.ndarray, list[Label]]:
    """The places and names of the main towns, well spread, in the region or round it."""
    lettering, most, apart = (
        (_TOWN, _MOST_TOWNS, 30) if inside else (_FOREIGN_TOWN, _MOST_FOREIGN_TOWNS, 55)
    )
    most = math.ceil(most * min(frame.width * frame.height / 120_000, 1))
    marks, labels = np.empty((0, 2)), list[Label]()
    for name, place in _main_towns(frame)[inside]:
        if len(labels) == most:
            break
        if (np.hypot(*(marks - place).T) < apart).any() or space.is_under_label(place, 1.5):
            continue
        label = _beside(space, frame, place, 2.6, name, lettering)
        if not label and inside and len(labels) < 5:  # Rather a hidden station than no capital.
            with space.over_symbols():
                label = _beside(space, frame, place, 2.6, name, lettering)
        if label:
            space.add_symbols(place[None], 1.5)
            marks = np.vstack([marks, place])
            labels.append(label)
    return marks, labels


@lru_cache(maxsize=3)
def _main_towns(frame: Frame) -> dict[bool, list[tuple[str, np.ndarray]]]:
    """Those that are the largest for some way round, by whether they lie in the region."""
    towns = surroundings(frame.grid).towns
    places = frame.to_points(towns[["x", "y"]].to_numpy())
    inside, people = towns["inside"].to_numpy(), towns["population"].to_numpy()
    is_shown = frame.holds(places - 4) & frame.holds(places + 4)
    own = np.flatnonzero(is_shown & inside)
    own = first_of_their_area(
        own[np.argsort(~towns["capital"].to_numpy()[own], kind="stable")], places, 18
    )
    least = np.median(people[own[:_MOST_TOWNS]]) / 2 if own.size else 0
    foreign = first_of_their_area(
        np.flatnonzero(is_shown & ~inside & (people >= least)), places, 18
    )[:100]
    foreign = foreign[~shapely.dwithin(frame.region, shapely.points(places[foreign]), 8)]
    names = towns["name"].array
    return {
        side: [(names[row], places[row]) for row in rows if in_own_font(names[row])]
        for side, rows in ((True, own[:100]), (False, foreign))
    }


def first_free(space: Space, spots: dict[str, np.ndarray], lettering: Lettering) -> list[Label]:
    """Each text at the first of its spots that is free."""
    labels = []
    for text, middles in spots.items():
        spot = space.take_first(boxes_round(middles, _half_size(text, lettering)))
        if spot is not None:
            labels.append(Label(middles[spot, 0], middles[spot, 1], text, lettering))
    return labels


def country_labels(space: Space, frame: Frame) -> list[Label]:
    return first_free(space, _country_spots(frame), _COUNTRY)


@lru_cache(maxsize=3)
def _country_spots(frame: Frame) -> dict[str, np.ndarray]:
    """Where each neighbour's name touches no other land. The roomiest places come first."""
    lattice = np.stack(np.meshgrid(*frame.lattice(5)), axis=-1).reshape(-1, 2)
    lattice = lattice[~shapely.contains_xy(frame.region, lattice)]
    lands = shapely.simplify(list(frame.countries.values()), 1, preserve_topology=False)
    shapely.prepare(lands)
    spots = {}
    for name, land in zip(frame.countries, lands, strict=True):
        text = name.upper()
        half = _half_size(text, _COUNTRY)
        if land.area < 3 * half.prod():
            continue
        middles = lattice[shapely.contains_xy(land, lattice)]
        middles = middles[:: len(middles) // 100 + 1]
        boxes = shapely.box(*boxes_round(middles, half).T)
        lands_touched = shapely.intersects(lands[:, None], boxes).sum(axis=0)
        middles = middles[(lands_touched == 1) & ~shapely.intersects(frame.region, boxes)]
        spots[text] = middles[np.argsort(-shapely.distance(land.boundary, shapely.points(middles)))]
    return spots


def isoline_labels(
    space: Space, frame: Frame, lines: list[tuple[float, np.ndarray]]
) -> list[Label]:
    """Each level on its longest line first. A long line is labelled more than once."""
    lengths = np.array([np.hypot(*np.diff(xy, axis=0).T).sum() for _, xy in lines])
    longest = [i for i in np.argsort(-lengths)[: 3 * _MOST_NUMBERS] if lengths[i] > 40]
    firsts = list({lines[i][0]: i for i in reversed(longest)}.values())
    again = [i for i in longest if lengths[i] > 300]
    labels, placed = list[Label](), np.full((1, 3), np.inf)
    for i in [*firsts, *(i for i in longest if i not in firsts), *again]:
        value, xy = lines[i]
        text = number(value)
        half = _half_size(text, _ISOLINE)
        middles, chords = _spots_along(xy, lengths[i], half[0])
        away = np.linalg.norm(middles[:, None] - placed[:, :2], axis=2)
        # The same number twice within a short way tells nothing new.
        room = (away / np.where(placed[:, 2] == value, 75, 20)).min(axis=1)
        straight = np.hypot(*chords.T) / (2 * half[0])
        angles = (np.arctan2(chords[:, 1], chords[:, 0]) + np.pi / 2) % np.pi - np.pi / 2
        if set(text) <= set("0689"):  # On its side, 6 could be 9.
            angles[np.abs(angles) > 0.9] = 0
        cos, sin = np.cos(angles), np.abs(np.sin(angles))
        boxes = boxes_round(
            middles, np.c_[cos * half[0] + sin * half[1], sin * half[0] + cos * half[1]]
        )
        is_whole = np.all(
            [shapely.contains_xy(frame.region, middles + end * chords) for end in (-1, 1)], 0
        )
        order = np.argsort(-(np.minimum(room, 2) * straight**4 * (1.5 + cos) * (0.3 + is_whole)))
        order = order[((room > 1) & (straight > 0.75))[order]]
        order = order[shapely.contains_xy(frame.region, middles[order])]
        if (spot := space.take_first(boxes[order[:40]])) is not None:
            x, y = middles[order[spot]]
            labels.append(Label(x, y, text, _ISOLINE, math.degrees(angles[order[spot]])))
            placed = np.vstack([placed, [x, y, value]])
        if len(labels) == _MOST_NUMBERS:
            break
    return labels


def _spots_along(xy: np.ndarray, length: float, half: float) -> tuple[np.ndarray, np.ndarray]:
    """Places on a line, and at each the chord that a label would span."""
    run = np.r_[0, np.cumsum(np.hypot(*np.diff(xy, axis=0).T))]
    along = np.arange(half, length - half, max(4, length / 200))
    before, middles, after = (
        np.column_stack([np.interp(along + shift, run, axis) for axis in xy.T])
        for shift in (-half, 0, half)
    )
    return middles, after - before
