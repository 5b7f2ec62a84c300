"""A matrix product whose rows are worked out when asked for, and so are still in the cache."""

import numpy as np

#: Rows are multiplied in groups of this many, so that their rounding does not depend on the asker.
GROUP = 32


class Product:
    def __init__(self, left: np.ndarray, right: np.ndarray) -> None:
        self._count, self._right = len(left), right
        self._groups = np.pad(left, ((0, -len(left) % GROUP), (0, 0))).reshape(
            -1, GROUP, len(right)
        )

    def __getitem__(self, rows: slice) -> np.ndarray:
        start, stop, _ = rows.indices(self._count)
        groups = self._groups[start // GROUP : -(-stop // GROUP)] @ self._right
        return groups.reshape(-1, self._right.shape[1])[start % GROUP :][: stop - start]


def multiplied(left: np.ndarray, right: np.ndarray) -> np.ndarray | Product:
    """Lazily where a group of rows is worth a call, and both it and `right` fit the cache."""
    is_lazy = 1000 < right.shape[1] < 2**14 and right.nbytes < 2**20 and right.dtype == np.float32
    return Product(left, right) if is_lazy else (left @ right).astype(np.float32, copy=False)
