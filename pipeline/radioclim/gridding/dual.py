"""Kriging and splines in dual form: K(cells × stations) · weights(stations × columns)."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import numpy as np

from radioclim.core.points import east_and_north
from radioclim.gridding import far_field

#: Elements of K in one block, so that it stays in the processor's cache.
BLOCK = 2**17
#: Keeps the drift solvable where the stations present cannot fix it, as when all are equally high.
_RIDGE = 1e-7

#: Some rows of the points, and either their K and None, or two factors of it.
Piece = tuple[Any, np.ndarray, far_field.Right | None]


@dataclass(frozen=True)
class Basis:
    """The function of distance, and whether height is a drift."""

    #: An exponential covariance with this range, or a thin-plate spline with this unit of length.
    range_km: float
    #: The nugget as a share of the rest of the sill, or the spline's smoothing.
    nugget: float
    uses_height: bool
    is_spline: bool = False

    def between(self, xyz: np.ndarray, stations: np.ndarray, dtype: type = float) -> np.ndarray:
        """Points × stations."""
        K = squared_distances(xyz / self.range_km, stations / self.range_km, dtype)
        if self.is_spline:
            return 0.5 * K * np.log(K + 1e-300)
        return np.exp(np.negative(np.sqrt(K, out=K), out=K), out=K)


def squared_distances(xyz: np.ndarray, stations: np.ndarray, dtype: type = float) -> np.ndarray:
    """By one matrix product. Measured from amid the points, short ones are good in float32."""
    middle = xyz[len(xyz) // 2]
    a, b = xyz - middle, stations - middle
    left: np.ndarray = np.ones((len(a), 5), dtype)
    right: np.ndarray = np.ones((5, len(b)), dtype)
    left[:, :3], left[:, 3] = a, np.einsum("ij,ij->i", a, a)
    right[:3], right[4] = -2 * b.T, np.einsum("ij,ij->i", b, b)
    squares = left @ right
    return np.abs(squares, out=squares)


def row_blocks(count: int, width: int) -> Iterator[slice]:
    rows = max(BLOCK // max(width, 1), 8)
    return (slice(start, start + rows) for start in range(0, count, rows))


def pieces(xyz: np.ndarray, stations: np.ndarray, between: far_field.Covariance) -> Iterator[Piece]:
    """K(points × stations), a group of the points at a time."""
    is_large = len(stations) > far_field.FEWEST_STATIONS and len(xyz) > 1000
    for group in far_field.squares(xyz) if is_large else [None]:
        points = xyz if group is None else xyz[group]
        if is_large and (found := far_field.factors(points, stations, between)):
            yield group, *found
            continue
        for rows in row_blocks(len(points), len(stations)):
            yield rows if group is None else group[rows], between(points[rows], stations), None


def patterns(present: np.ndarray) -> list[tuple[np.ndarray, np.ndarray]]:
    """Each distinct set of stations in a table of stations × columns, and its columns."""
    packed = np.ascontiguousarray(np.packbits(present, axis=0).T)
    _, first, index = np.unique(packed.view(f"V{packed.shape[1]}")[:, 0], True, True)
    members = np.split(np.argsort(index, kind="stable"), np.cumsum(np.bincount(index))[:-1])
    return [(present[:, column], own) for column, own in zip(first, members, strict=True)]


class Dual:
    """The weights of one set of stations. A station missing from a column has weight 0 there."""

    def __init__(
        self, basis: Basis, xyz: np.ndarray, heights: np.ndarray, values: np.ndarray
    ) -> None:
        self.basis, self.xyz, self.heights = basis, xyz, heights
        self._origin, self._plane = xyz.mean(axis=0), east_and_north(xyz)
        self._dtype = float if basis.is_spline else np.float32
        present = np.isfinite(values)
        with np.errstate(invalid="ignore"):
            means = np.where(present, values, 0).sum(axis=0, dtype=float) / present.sum(axis=0)
        inverse = np.linalg.inv(self._bordered(basis.nugget))
        weights = np.full((len(inverse), values.shape[1]), np.nan, self._dtype)
        #: Stations × columns: the prediction without that station, and its rise per metre.
        self.left_out = np.full(values.shape, np.nan, values.dtype)
        self.left_out_slope = np.zeros(values.shape if basis.uses_height else (len(xyz), 1), "f4")
        for own, columns in patterns(present):
            if own.any():
                z = np.where(own[:, None], values[:, columns] - means[columns], 0)
                weights[:, columns] = self._solve(inverse, own, z, columns)
        self.left_out += means
        self._weights, self._means = weights, means.astype(self._dtype)

    def _drift(self, xyz: np.ndarray, heights: np.ndarray) -> np.ndarray:
        """A constant, a spline's plane, and last the height in km."""
        terms = [np.ones((len(xyz), 1))]
        if self.basis.is_spline:
            terms.append((xyz - self._origin) @ self._plane / self.basis.range_km)
        if self.basis.uses_height:
            terms.append((heights[:, None] - self.heights.mean()) / 1000)
        return np.hstack(terms)

    def _bordered(self, nugget: float) -> np.ndarray:
        K, F = self.basis.between(self.xyz, self.xyz), self._drift(self.xyz, self.heights)
        np.fill_diagonal(K, nugget + (not self.basis.is_spline))
        ridge = np.diag([0] + [-_RIDGE] * (F.shape[1] - 1))
        return np.block([[K, F], [F.T, ridge]])

    def _solve(
        self, B: np.ndarray, own: np.ndarray, z: np.ndarray, columns: np.ndarray
    ) -> np.ndarray:
        """Take the missing stations out of the inverse B by its Schur complement."""
        n, gone = len(own), np.flatnonzero(~own)
        w, diagonal, last = B[:, :n] @ z, B.diagonal()[:n], B[-1, :n]
        predicted = np.full(z.shape, np.nan)
        if gone.size:
            G = np.linalg.solve(B[np.ix_(gone, gone)], B[gone])
            # The values that the others predict there are those that leave it no weight.
            predicted[gone] = -G[:, :n] @ z
            w += B[:, gone] @ predicted[gone]
            w[gone] = 0
            diagonal = diagonal - np.einsum("ig,gi->i", B[:n, gone], G[:, :n])
            last = last - B[-1, gone] @ G[:, :n]
        errors = np.zeros(z.shape)
        if own.sum() > 1:
            errors[own] = w[:n][own] / diagonal[own, None]  # Dubrule (1983)
            predicted[own] = (z - errors)[own]
        self.left_out[:, columns] = predicted
        if self.basis.uses_height:
            self.left_out_slope[:, columns] = (w[-1] - last[:, None] * errors) / 1000
        return w

    def _covariances(self, xyz: np.ndarray) -> Iterator[Piece]:
        for rows, L, R in pieces(xyz, self.xyz, partial(self.basis.between, dtype=self._dtype)):
            yield rows, L, R and R.in_float64()  # Kriging's weights are large, and cancel.

    def predict(self, xyz: np.ndarray, heights: np.ndarray) -> np.ndarray:
        """Points × columns."""
        n, F = len(self.xyz), self._drift(xyz, heights).astype(self._dtype)
        if len(self._means) > n and n <= far_field.FEWEST_STATIONS:
            # A long series of few stations: one product, with no pass over the result but the last.
            result = np.hstack([self.basis.between(xyz, self.xyz, self._dtype), F]) @ self._weights
        else:
            result = F @ self._weights[n:]
            for rows, L, R in self._covariances(xyz):
                weights = self._weights[:n] if R is None else R @ self._weights[:n]
                result[rows] += L @ weights.astype(L.dtype, copy=False)
        result += self._means
        return result.astype(np.float32, copy=False)

    @cached_property
    def _whitening(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        n = len(self.xyz)
        A = self._bordered(self.basis.nugget)
        W = np.linalg.inv(np.linalg.cholesky(A[:n, :n]))
        F = W @ A[:n, n:]
        return W.T.astype(np.float32), F.astype(np.float32), np.linalg.inv(F.T @ F - A[n:, n:])

    def variance(self, xyz: np.ndarray, heights: np.ndarray) -> np.ndarray:
        """The kriging variance of a new station at each point, with the sill as its unit."""
        W, F, drift_covariance = self._whitening
        explained, r = np.empty(len(xyz)), self._drift(xyz, heights)
        for rows, L, R in self._covariances(xyz):
            G = W if R is None else R @ W
            left, right = (L @ G,) * 2 if R is None else ((G @ G.T @ L.T).T, L)
            explained[rows] = np.einsum("ij,ij->i", left, right)
            r[rows] -= left @ F if R is None else L @ (G @ F)
        of_drift = np.einsum("ij,ij->i", r @ drift_covariance, r)
        return np.maximum(1 - explained, 0) + of_drift + self.basis.nugget

    def left_out_variance(self) -> np.ndarray:
        return 1 / np.linalg.inv(self._bordered(self.basis.nugget)).diagonal()[: len(self.xyz)]
