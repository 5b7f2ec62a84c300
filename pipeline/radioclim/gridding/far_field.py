"""K(points × stations) as a product of two thin matrices.

Over a small square of points, the covariance with a distant station is smooth. So it is worked
out at a few Chebyshev nodes and interpolated, and only the near stations are taken point by point.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.polynomial import chebyshev

from radioclim.core.points import east_and_north
from radioclim.gridding.distances import Covariance, row_blocks, squared_distances

_ORDER = 7
#: Stations within this many half-widths are near. The error then falls 5.8 times with each order,
#: and is about that of float32.
_NEAR = 3
_POINTS_A_SQUARE, _FEWEST_POINTS = 4096, 512
_WIDEST_KM, _EARTH_KM = 150, 6371
#: With fewer stations, there is nothing to gain.
FEWEST_STATIONS = 2 * _ORDER**2

_NODES = chebyshev.chebpts1(_ORDER)
_LATTICE = np.stack(np.meshgrid(_NODES, _NODES, indexing="ij"), axis=-1).reshape(-1, 2)
_TO_LAGRANGE = np.linalg.inv(chebyshev.chebvander(_NODES, _ORDER - 1))


@dataclass(frozen=True)
class Right:
    """The right factor: the nodes' rows, and under them a row that picks each near station."""

    far: np.ndarray
    near: np.ndarray

    def __matmul__(self, table: np.ndarray) -> np.ndarray:
        return np.concatenate([self.far @ table, table[self.near]])

    def in_float64(self) -> "Right":
        return Right(self.far.astype(float), self.near)


@dataclass(frozen=True)
class Square:
    """The squared distances of a square of points, which serve every field of those stations."""

    #: Nodes × stations.
    from_nodes: np.ndarray
    near: np.ndarray
    #: Near stations × points.
    to_near: np.ndarray
    #: Lagrange's weights towards the east and the north: 2 × order × points.
    lagrange: np.ndarray

    def factors(self, covariance: Covariance) -> tuple[np.ndarray, Right]:
        """L and R with K = L·R."""
        far = covariance(self.from_nodes)
        far[:, self.near] = 0
        east, north = self.lagrange.astype(far.dtype, copy=False)
        L = np.empty((len(far) + len(self.near), east.shape[1]), far.dtype)
        np.multiply(east[:, None], north, out=L[: len(far)].reshape(_ORDER, _ORDER, -1))
        L[len(far) :] = covariance(self.to_near)
        return L.T, Right(far, self.near)


@dataclass(frozen=True)
class Whole:
    """The squared distances of points × stations, where the shortcut would save nothing."""

    km2: np.ndarray

    def factors(self, covariance: Covariance) -> tuple[np.ndarray, None]:
        return covariance(self.km2), None


Piece = Square | Whole


def pieces(
    xyz: np.ndarray, stations: np.ndarray, dtype: type = float
) -> Iterator[tuple[Any, Piece]]:
    """Some rows of the points at a time, with their distances to the stations."""
    is_large = len(stations) > FEWEST_STATIONS and len(xyz) > 1000
    for group in squares(xyz) if is_large else [None]:
        points = xyz if group is None else xyz[group]
        if is_large and (square := square_of(points, stations, dtype)):
            yield group, square
            continue
        for rows in row_blocks(len(points), len(stations)):
            whole = Whole(squared_distances(points[rows], stations, dtype))
            yield rows if group is None else group[rows], whole


def squares(xyz: np.ndarray) -> Iterator[np.ndarray]:
    """The indices of the points in each square of a lattice laid over them."""
    plane = (xyz @ east_and_north(xyz[:: len(xyz) // 64 + 1])).T.copy()
    plane -= plane.min(axis=1, keepdims=True)
    extent = plane.max(axis=1) + 1e-6
    side = max(np.sqrt(extent.prod() * _POINTS_A_SQUARE / len(xyz)), extent.max() / 200)
    counts = np.ceil(extent / side)
    column, row = (plane * (counts / extent)[:, None]).astype(np.uint16)
    square = column * np.uint16(counts[1]) + row
    order = np.argsort(square, kind="stable")
    return (rows for rows in np.split(order, np.cumsum(np.bincount(square))[:-1]) if rows.size)


def square_of(xyz: np.ndarray, stations: np.ndarray, dtype: type = float) -> Square | None:
    """None where the shortcut would not halve the work."""
    if len(xyz) < _FEWEST_POINTS:
        return None
    origin = xyz[len(xyz) // 2]
    axes = east_and_north(origin[None])
    plane = axes.T @ (xyz - origin).T
    low, high = plane.min(axis=1), plane.max(axis=1)
    middle, half = (low + high) / 2, max((high - low).max() / 2, 1e-3)
    away = stations - (origin + axes @ middle)
    near = np.flatnonzero(np.einsum("ij,ij->i", away, away) < ((_NEAR + 0.2) * half) ** 2)
    if half > _WIDEST_KM or 2 * (len(near) + _ORDER**2) > len(stations):
        return None
    nodes = middle + half * _LATTICE
    below = (nodes**2).sum(axis=1, keepdims=True) / (2 * _EARTH_KM)
    on_ground = origin + nodes @ axes.T - below * np.cross(*axes.T)
    scaled = (plane - middle[:, None]) / half
    lagrange = _TO_LAGRANGE.T @ chebyshev.chebvander(scaled, _ORDER - 1).transpose(0, 2, 1)
    return Square(
        squared_distances(on_ground, stations, dtype),
        near,
        squared_distances(xyz, stations[near], dtype).T,
        lagrange.astype(dtype),
    )
