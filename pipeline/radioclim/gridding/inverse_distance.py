"""Shepard's weighting by the inverse square of distance. It takes no account of height."""

from collections.abc import Sequence

import numpy as np

from radioclim.core.threads import side_by_side
from radioclim.gridding.distances import row_blocks, squared_distances
from radioclim.gridding.far_field import pieces


class InverseDistance:
    """With the interface of `Dual`."""

    def __init__(self, xyz: np.ndarray, values: np.ndarray) -> None:
        self._xyz = np.asfortranarray(xyz)  # Sums over x, y and z are then several times faster.
        self._level = np.fmin.reduce(values, axis=0).astype(np.float32)
        # One product then gives both the weighted sums and the sums of the weights.
        both = [np.nan_to_num(values - self._level), np.isfinite(values)]
        self._both = np.hstack(both).astype(np.float32)
        self.left_out = self._left_out()
        self.left_out_slope = np.zeros((len(xyz), 1))

    def predict(self, xyz: np.ndarray, heights: np.ndarray) -> np.ndarray:
        return self.predict_each([self], xyz, heights)[0]

    @staticmethod
    def predict_each(
        fits: Sequence["InverseDistance"], xyz: np.ndarray, heights: np.ndarray
    ) -> list[np.ndarray]:
        """For fits to the same stations, which share the weights and the product."""
        both = np.hstack([fit._both for fit in fits]) if len(fits) > 1 else fits[0]._both
        ends = np.cumsum([fit._both.shape[1] for fit in fits])[:-1]
        results = [np.empty((len(xyz), len(fit._level)), np.float32) for fit in fits]
        for rows, piece in pieces(xyz, fits[0]._xyz):
            L, R = piece.factors(_weights)
            sums = np.hsplit(L @ (both if R is None else R @ both), ends)
            for fit, result, own in zip(fits, results, sums, strict=True):
                result[rows] = fit._mean(own)
        return results

    def _left_out(self) -> np.ndarray:
        def of(rows: slice) -> np.ndarray:
            K = _weights(squared_distances(self._xyz[rows], self._xyz))
            np.fill_diagonal(K[:, rows], 0)
            return self._mean(K @ self._both)

        return np.concatenate(side_by_side(of, row_blocks(len(self._xyz), len(self._xyz))))

    def _mean(self, sums: np.ndarray) -> np.ndarray:
        with np.errstate(invalid="ignore"):
            return self._level + np.divide(*np.hsplit(sums, 2))


def _weights(km2: np.ndarray) -> np.ndarray:
    K = km2.astype(np.float32)
    K += 1e-8  # A point on a station takes its value.
    return np.reciprocal(K, out=K)
