"""Kriging and splines in dual form: K(cells × stations) · weights(stations × columns)."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from radioclim.core.points import east_and_north
from radioclim.gridding import far_field
from radioclim.gridding.distances import squared_distances
from radioclim.gridding.product import Product, multiplied

#: Keeps the drift solvable where the stations present cannot fix it, as when all are equally high.
_RIDGE = 1e-7


@dataclass(frozen=True)
class Basis:
    """The function of distance, and whether height is a drift."""

    #: An exponential covariance with this range, or a thin-plate spline with this unit of length.
    range_km: float
    #: The nugget as a share of the rest of the sill, or the spline's smoothing.
    nugget: float
    uses_height: bool
    is_spline: bool = False

    def covariance(self, km2: np.ndarray) -> np.ndarray:
        """At these squared distances."""
        if self.is_spline:
            r2 = km2 / self.range_km**2
            return 0.5 * r2 * np.log(r2 + 1e-300)
        K = np.sqrt(km2)
        return np.exp(np.multiply(K, -1 / self.range_km, out=K), out=K)

    def between(self, xyz: np.ndarray, stations: np.ndarray) -> np.ndarray:
        """Points × stations."""
        return self.covariance(squared_distances(xyz, stations))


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
        weights[len(xyz)] += means
        #: A row for each station and each term of the drift. The constant's holds the mean too.
        self._weights = weights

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

    def predict(self, xyz: np.ndarray, heights: np.ndarray) -> np.ndarray:
        """Points × columns."""
        return self.predict_each([self], xyz, heights)[0][:]

    @staticmethod
    def predict_each(
        fits: Sequence["Dual"], xyz: np.ndarray, heights: np.ndarray
    ) -> Sequence[np.ndarray | Product]:
        """For fits of one method to the same stations, which share the distances."""
        stations, dtype = fits[0].xyz, fits[0]._dtype
        n, drifts = len(stations), [fit._drift(xyz, heights).astype(dtype) for fit in fits]
        if fits[0]._weights.shape[1] > n and n <= far_field.FEWEST_STATIONS:
            # A long series of few stations: one product, with no further pass over the result.
            km2 = squared_distances(xyz, stations, dtype)
            return [
                multiplied(np.hstack([fit.basis.covariance(km2), F]), fit._weights)
                for fit, F in zip(fits, drifts, strict=True)
            ]
        results = [np.empty((len(xyz), fit._weights.shape[1]), dtype) for fit in fits]
        for rows, piece in far_field.pieces(xyz, stations, dtype):
            for fit, result in zip(fits, results, strict=True):
                result[rows] = fit._of_stations(piece)
        for fit, result, F in zip(fits, results, drifts, strict=True):
            result += F @ fit._weights[n:]
        return [result.astype(np.float32, copy=False) for result in results]

    def _of_stations(self, piece: far_field.Piece) -> np.ndarray:
        (L, R), weights = self._factors(piece), self._weights[: len(self.xyz)]
        return L @ (weights if R is None else (R @ weights).astype(L.dtype))

    def _factors(self, piece: far_field.Piece) -> tuple[np.ndarray, far_field.Right | None]:
        L, R = piece.factors(self.basis.covariance)
        return L, R and R.in_float64()  # Kriging's weights are large, and cancel.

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
        for rows, piece in far_field.pieces(xyz, self.xyz, self._dtype):
            L, R = self._factors(piece)
            G = W if R is None else R @ W
            left, right = (L @ G,) * 2 if R is None else ((G @ G.T @ L.T).T, L)
            explained[rows] = np.einsum("ij,ij->i", left, right)
            r[rows] -= left @ F if R is None else L @ (G @ F)
        of_drift = np.einsum("ij,ij->i", r @ drift_covariance, r)
        return np.maximum(1 - explained, 0) + of_drift + self.basis.nugget

    def left_out_variance(self) -> np.ndarray:
        return 1 / np.linalg.inv(self._bordered(self.basis.nugget)).diagonal()[: len(self.xyz)]
