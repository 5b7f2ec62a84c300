"""Local neighbourhoods for large networks, blended so that the field has no seams."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.spatial import KDTree

from radioclim.core.points import east_and_north
from radioclim.core.threads import side_by_side
from radioclim.gridding.dual import Basis, Dual

_CORE, _NEIGHBOURHOOD = 48, 176
#: A patch fades out over this share of its stations' extent, to either side of its edge.
_OVERLAP = 0.12

#: Its lower and upper corner, and the stations in it.
_Box = tuple[np.ndarray, np.ndarray, np.ndarray]


@dataclass(frozen=True)
class _Patch:
    low: np.ndarray
    high: np.ndarray
    overlap: float
    members: np.ndarray
    fit: Any

    def weight(self, plane: np.ndarray) -> np.ndarray:
        depth = np.minimum(plane - self.low, self.high - plane)
        s = np.clip(0.5 + depth / (2 * self.overlap), 0, 1)
        return (s * s * (3 - 2 * s)).prod(axis=1)


class Blend:
    """A partition of unity over boxes of stations, in each of which `fit` is given its neighbours.

    Each of the `groups` of stations has neighbours of its own, so that a dense one hides no other.
    """

    def __init__(
        self, xyz: np.ndarray, fit: Callable[[np.ndarray], Any], groups: Sequence[np.ndarray] = ()
    ) -> None:
        self._axes = east_and_north(xyz)
        self._plane = plane = xyz @ self._axes
        neighbours = _Neighbours(plane, groups or [np.ones(len(xyz), bool)])

        def patch(box: _Box) -> _Patch:
            low, high, core = box
            overlap = max(_OVERLAP * float(np.sqrt(np.ptp(core, axis=0).prod())), 0.1)
            members = neighbours.of(low, high, overlap)
            return _Patch(low, high, overlap, members, fit(members))

        boxes = _boxes(plane, np.full(2, -np.inf), np.full(2, np.inf), -(-len(plane) // _CORE))
        self._patches = side_by_side(patch, boxes)
        self._reach = np.array([(p.low - p.overlap, p.high + p.overlap) for p in self._patches])

    def predict(self, xyz: np.ndarray, heights: np.ndarray) -> np.ndarray:
        return self._blend(xyz, lambda n, own: self._patches[n].fit.predict(xyz[own], heights[own]))

    def variance(self, xyz: np.ndarray, heights: np.ndarray) -> np.ndarray:
        def of(number: int, own: np.ndarray) -> np.ndarray:
            return self._patches[number].fit.variance(xyz[own], heights[own])[:, None]

        return self._blend(xyz, of)[:, 0]

    def at_stations(self, table: Callable[[Any], np.ndarray]) -> np.ndarray:
        """`table` gives a fit's own stations × columns."""
        parts = ((patch, patch.members, table(patch.fit)) for patch in self._patches)
        return _weighted_mean(self._plane, parts)

    def _blend(self, xyz: np.ndarray, of: Callable[[int, np.ndarray], np.ndarray]) -> np.ndarray:
        """`of` takes a patch's number, and the rows of the points that it reaches."""
        plane = xyz @ self._axes
        parts = ((self._patches[n], own, of(n, own)) for n, own in self._covering(plane))
        return _weighted_mean(plane, parts)

    def _covering(self, plane: np.ndarray) -> Iterator[tuple[int, np.ndarray]]:
        """The number of each patch that reaches some of the points, and which those are."""
        east, north = np.ascontiguousarray(plane.T)
        touched = (self._reach[:, 0] < plane.max(axis=0)) & (plane.min(axis=0) < self._reach[:, 1])
        for number in np.flatnonzero(touched.all(axis=1)):
            (west, south), (far_east, far_north) = self._reach[number]
            inside = (west < east) & (east < far_east) & (south < north) & (north < far_north)
            if inside.any():
                yield int(number), np.flatnonzero(inside)


def _weighted_mean(
    plane: np.ndarray, parts: Iterable[tuple[_Patch, np.ndarray, np.ndarray]]
) -> np.ndarray:
    """Each part is a patch, some rows of the points, and its values there."""
    total, weights = np.empty(0), np.zeros(len(plane))
    for patch, own, values in parts:
        weight = patch.weight(plane[own])
        own, values, weight = (array[weight > 0] for array in (own, values, weight))
        total = total if total.size else np.zeros((len(plane), values.shape[1]))
        total[own] += weight[:, None] * values
        weights[own] += weight
    return (total / weights[:, None]).astype(np.float32)


class _Neighbours:
    """Finds the stations round a box, without looking at all the others."""

    def __init__(self, plane: np.ndarray, groups: Sequence[np.ndarray]) -> None:
        self._extent = plane.min(axis=0), plane.max(axis=0)
        self._groups = [(np.flatnonzero(g), KDTree(plane[g])) for g in groups if g.any()]

    def of(self, low: np.ndarray, high: np.ndarray, overlap: float) -> np.ndarray:
        """Each group's nearest to the box, and all within its overlap."""
        corners = np.clip([low, high], *self._extent)
        middle, half, members = corners.mean(axis=0), np.ptp(corners, axis=0).max() / 2, []
        for stations, tree in self._groups:
            reach = tree.query(middle, [min(_NEIGHBOURHOOD, tree.n)], p=np.inf)[0][0]
            near = np.sort(tree.query_ball_point(middle, half + max(reach, overlap), p=np.inf))
            outside = np.maximum(low - tree.data[near], tree.data[near] - high).max(axis=1)
            count = max(_NEIGHBOURHOOD, np.count_nonzero(outside <= overlap))
            members.append(stations[near[np.argsort(outside, kind="stable")[:count]]])
        return np.unique(np.concatenate(members))


class Patches(Blend):
    """Kriging in local neighbourhoods, with the interface of `Dual`."""

    def __init__(
        self, basis: Basis, xyz: np.ndarray, heights: np.ndarray, values: np.ndarray
    ) -> None:
        super().__init__(xyz, lambda own: Dual(basis, xyz[own], heights[own], values[own]))
        self.left_out = self.at_stations(lambda dual: dual.left_out)
        self.left_out_slope = self.at_stations(lambda dual: dual.left_out_slope)

    @staticmethod
    def predict_each(
        fits: Sequence["Patches"], xyz: np.ndarray, heights: np.ndarray
    ) -> list[np.ndarray]:
        """For fits to the same stations, which have the same patches."""

        def of(number: int, own: np.ndarray) -> np.ndarray:
            duals = [fit._patches[number].fit for fit in fits]
            return np.hstack([part[:] for part in Dual.predict_each(duals, xyz[own], heights[own])])

        ends = np.cumsum([fit.left_out.shape[1] for fit in fits])[:-1]
        return [np.ascontiguousarray(part) for part in np.hsplit(fits[0]._blend(xyz, of), ends)]

    def left_out_variance(self) -> np.ndarray:
        return self.at_stations(lambda dual: dual.left_out_variance()[:, None])[:, 0]


def _boxes(plane: np.ndarray, low: np.ndarray, high: np.ndarray, count: int) -> Iterator[_Box]:
    """Part the stations evenly among `count` boxes. The outer boxes have no far side."""
    if count == 1:
        yield low, high, plane
        return
    axis, fewer = np.ptp(plane, axis=0).argmax(), count // 2
    ordered = plane[np.argsort(plane[:, axis], kind="stable")]
    first, second = np.split(ordered, [len(plane) - len(plane) * (count - fewer) // count])
    cut, across = (first[-1, axis] + second[0, axis]) / 2, np.arange(2) == axis
    yield from _boxes(first, low, np.where(across, cut, high), fewer)
    yield from _boxes(second, np.where(across, cut, low), high, count - fewer)
