"""Shepard's weighting by the inverse square of distance. It takes no account of height."""

import numpy as np

from radioclim.gridding.dual import row_blocks, squared_distances


class InverseDistance:
    """With the interface of `Dual`."""

    def __init__(self, xyz: np.ndarray, values: np.ndarray) -> None:
        self._xyz = xyz
        self._present = np.isfinite(values).astype(np.float32)
        self._level = np.fmin.reduce(values, axis=0).astype(np.float32)
        self._values = np.nan_to_num(values - self._level).astype(np.float32)
        self.left_out = self._weigh(xyz, leave_out=True)
        self.left_out_slope = np.zeros((len(xyz), 1))

    def predict(self, xyz: np.ndarray, heights: np.ndarray) -> np.ndarray:
        return self._weigh(xyz)

    def _weigh(self, xyz: np.ndarray, *, leave_out: bool = False) -> np.ndarray:
        result = np.empty((len(xyz), self._values.shape[1]), np.float32)
        for rows in row_blocks(len(xyz), len(self._xyz)):
            K = 1 / (squared_distances(xyz[rows], self._xyz).astype(np.float32) + 1e-8)
            if leave_out:
                np.fill_diagonal(K[:, rows], 0)
            with np.errstate(invalid="ignore"):
                result[rows] = (K @ self._values) / (K @ self._present)
        return result + self._level
