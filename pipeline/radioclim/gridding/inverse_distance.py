"""Shepard's weighting by the inverse square of distance. It takes no account of height."""

import numpy as np

from radioclim.core.threads import side_by_side
from radioclim.gridding.dual import pieces, row_blocks, squared_distances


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
        result = np.empty((len(xyz), len(self._level)), np.float32)
        for rows, L, R in pieces(xyz, self._xyz, _weights):
            both = self._both if R is None else R @ self._both
            result[rows] = self._mean(L @ both)
        return result

    def _left_out(self) -> np.ndarray:
        def of(rows: slice) -> np.ndarray:
            K = _weights(self._xyz[rows], self._xyz)
            np.fill_diagonal(K[:, rows], 0)
            return self._mean(K @ self._both)

        return np.concatenate(side_by_side(of, row_blocks(len(self._xyz), len(self._xyz))))

    def _mean(self, sums: np.ndarray) -> np.ndarray:
        with np.errstate(invalid="ignore"):
            return self._level + np.divide(*np.hsplit(sums, 2))


def _weights(xyz: np.ndarray, stations: np.ndarray) -> np.ndarray:
    K = squared_distances(xyz, stations).astype(np.float32)
    K += 1e-8  # A point on a station takes its value.
    return np.reciprocal(K, out=K)
