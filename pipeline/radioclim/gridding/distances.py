"""The distances from points to stations, in blocks that stay in the processor's cache."""

from collections.abc import Callable, Iterator

import numpy as np

#: Elements of points × stations in one block.
BLOCK = 2**17

#: Takes squared distances in km², and leaves them as they are for the next field.
Covariance = Callable[[np.ndarray], np.ndarray]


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
