"""A polynomial that stands in for a costly smooth function, within a checked error."""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.polynomial import chebyshev

from radioclim_models._parameters import Values

#: The largest relative error accepted at the check points; under half of what is promised.
_TOLERANCE = 2e-4
_NODES = (8, 12)
_CELLS_A_BLOCK = 4096


class Surrogate:
    """Chebyshev series for the logarithms of a function's positive results, inside a box.

    The series is checked against the function at points that it was not fitted to. Outside the
    box, or everywhere if no series passes, the function itself is called.
    """

    def __init__(
        self, exact: Callable[..., Sequence[Values]], box: Sequence[tuple[float, float]]
    ) -> None:
        self._exact = exact
        low, high = np.array(box).T
        self._middle, self._reach = ((low + high) / 2).tolist(), ((high - low) / 2).tolist()
        self._series = next(filter(self._passes, map(self._fit, _NODES)), None)

    def __call__(self, *arguments: Values) -> np.ndarray:
        """The function's results along the first axis."""
        if self._series is None:
            return np.stack(np.broadcast_arrays(*self._exact(*arguments)))
        arrays = np.broadcast_arrays(*arguments)
        flat = [array.reshape(-1) for array in arrays]
        pairs = zip(flat, self._middle, self._reach, strict=True)
        x = np.array([(a - middle) / reach for a, middle, reach in pairs], np.float32)
        result = np.empty((len(self._series), x.shape[1]), np.float32)
        with np.errstate(all="ignore"):
            for start in range(0, x.shape[1], _CELLS_A_BLOCK):
                block = slice(start, start + _CELLS_A_BLOCK)
                result[:, block] = _evaluate(self._series, x[:, block])
        if (outside := (np.abs(x) > 1).any(axis=0)).any():
            result[:, outside] = self._exact(*(a[outside] for a in flat))
        return result.reshape(len(result), *arrays[0].shape)

    def _on_lattice(self, nodes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Every combination of the nodes, as arguments × points, and the results there."""
        x = np.array(np.meshgrid(*[nodes] * len(self._middle), indexing="ij"))
        x = x.reshape(len(self._middle), -1)
        arguments = (x.T * self._reach + self._middle).T
        return x, np.array(self._exact(*arguments))

    def _fit(self, count: int) -> np.ndarray:
        nodes = chebyshev.chebpts1(count)
        series = np.log(self._on_lattice(nodes)[1]).reshape(-1, *[count] * len(self._middle))
        inverse = np.linalg.inv(chebyshev.chebvander(nodes, count - 1))
        for axis in range(1, series.ndim):
            series = np.moveaxis(np.tensordot(inverse, series, (1, axis)), 0, axis)
        for axis in range(1, series.ndim):  # Drop the orders that add next to nothing.
            size = np.abs(np.moveaxis(series, axis, 0)).reshape(count, -1).sum(axis=1)
            needed = np.count_nonzero(np.cumsum(size[::-1]) > _TOLERANCE / 4)
            series = series.take(range(max(int(needed), 2)), axis)
        return series.astype(np.float32)

    def _passes(self, series: np.ndarray) -> bool:
        x, exact = self._on_lattice(np.array([-1, -0.7, -0.25, 0.4, 1]))
        return bool(np.all(np.abs(_evaluate(series, x) / exact - 1) < _TOLERANCE))


def _evaluate(series: np.ndarray, x: np.ndarray) -> np.ndarray:
    bases = [_basis(row, count) for row, count in zip(x, series.shape[1:], strict=True)]
    last_two = (bases[-2][:, None] * bases[-1]).reshape(-1, x.shape[1])
    sums = (series.reshape(-1, len(last_two)) @ last_two).reshape(*series.shape[:-2], -1)
    for basis in reversed(bases[:-2]):
        sums = np.einsum("...kn,kn->...n", sums, basis)
    return np.exp(sums)


def _basis(x: np.ndarray, count: int) -> np.ndarray:
    return chebyshev.chebvander(x, count - 1).T
