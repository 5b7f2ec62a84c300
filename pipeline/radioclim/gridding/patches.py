"""Local neighbourhoods for large networks, blended so that the field has no seams."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from radioclim.core.points import east_and_north
from radioclim.gridding.dual import Basis, Dual

_CORE, _NEIGHBOURHOOD = 48, 176
#: A patch fades out over this share of its stations' extent, to either side of its edge.
_OVERLAP = 0.12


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
        self._axes, self._xyz = east_and_north(xyz), xyz
        plane = xyz @ self._axes
        self._patches = []
        for low, high, core in _boxes(plane, np.full(2, -np.inf), np.full(2, np.inf)):
            overlap = max(_OVERLAP * float(np.sqrt(np.ptp(core, axis=0).prod())), 0.1)
            outside = np.maximum(low - plane, plane - high).max(axis=1)
            near = np.argsort(outside, kind="stable")
            ranked = [near[group[near]] for group in groups] or [near]
            members = np.union1d(
                np.concatenate([own[:_NEIGHBOURHOOD] for own in ranked]),
                np.flatnonzero(outside <= overlap),
            )
            self._patches.append(_Patch(low, high, overlap, members, fit(members)))
        self._reach = np.array([(p.low - p.overlap, p.high + p.overlap) for p in self._patches])

    def predict(self, xyz: np.ndarray, heights: np.ndarray) -> np.ndarray:
        return self._blend(xyz, lambda patch, own: patch.fit.predict(xyz[own], heights[own]))

    def variance(self, xyz: np.ndarray, heights: np.ndarray) -> np.ndarray:
        return self._blend(xyz, lambda p, own: p.fit.variance(xyz[own], heights[own])[:, None])[
            :, 0
        ]

    def at_stations(self, table: Callable[[Any], np.ndarray]) -> np.ndarray:
        """`table` gives a fit's own stations × columns."""
        return self._blend(self._xyz, lambda p, own: table(p.fit)[np.searchsorted(p.members, own)])

    def _blend(self, xyz: np.ndarray, of: Callable[[_Patch, np.ndarray], np.ndarray]) -> np.ndarray:
        plane = xyz @ self._axes
        east, north = np.ascontiguousarray(plane.T)
        touched = (self._reach[:, 0] < plane.max(axis=0)) & (plane.min(axis=0) < self._reach[:, 1])
        total, weights = np.empty(0), np.zeros(len(xyz))
        for number in np.flatnonzero(touched.all(axis=1)):
            (west, south), (far_east, far_north) = self._reach[number]
            own = np.flatnonzero(
                (west < east) & (east < far_east) & (south < north) & (north < far_north)
            )
            if own.size:
                patch = self._patches[number]
                weight, values = patch.weight(plane[own]), of(patch, own)
                total = total if total.size else np.zeros((len(xyz), values.shape[1]))
                total[own] += weight[:, None] * values
                weights[own] += weight
        return (total / weights[:, None]).astype(np.float32)


class Patches(Blend):
    """Kriging in local neighbourhoods, with the interface of `Dual`."""

    def __init__(
        self, basis: Basis, xyz: np.ndarray, heights: np.ndarray, values: np.ndarray
    ) -> None:
        super().__init__(xyz, lambda own: Dual(basis, xyz[own], heights[own], values[own]))
        self.left_out = self.at_stations(lambda dual: dual.left_out)
        self.left_out_slope = self.at_stations(lambda dual: dual.left_out_slope)

    def left_out_variance(self) -> np.ndarray:
        return self.at_stations(lambda dual: dual.left_out_variance()[:, None])[:, 0]


def _boxes(
    plane: np.ndarray, low: np.ndarray, high: np.ndarray
) -> Iterator[tuple[np.ndarray, np.ndarray, np.ndarray]]:
    """Halve the stations until each box has few. The outer boxes have no far side."""
    if len(plane) <= _CORE:
        yield low, high, plane
        return
    axis = np.ptp(plane, axis=0).argmax()
    first, second = np.array_split(plane[np.argsort(plane[:, axis], kind="stable")], 2)
    cut, across = (first[-1, axis] + second[0, axis]) / 2, np.arange(2) == axis
    yield from _boxes(first, low, np.where(across, cut, high))
    yield from _boxes(second, np.where(across, cut, low), high)
