"""The value exceeded for a share of the time, and whether the samples can tell."""

import numpy as np

#: Fewer samples than this beyond the value make it uncertain by a third or more.
FEW_SAMPLES = 10
#: Fewer rows are ordered sooner than their columns are screened.
_FEWEST_ROWS = 8


def samples_beyond(count: float, percent: float) -> float:
    """How many of `count` samples lie in the tail that decides the value."""
    return count * min(percent, 100 - percent) / 100 + 1e-9


def exceeded(values: np.ndarray, percent: float, weights: np.ndarray | None = None) -> np.ndarray:
    """The value exceeded by `percent` of each row; NaN for a row that has a NaN.

    With equal weights this is `numpy.quantile(values, 1 - percent / 100, axis=-1)`.

    >>> exceeded(np.array([[4.0, 1.0, 3.0, 2.0, 5.0]]), 25)
    array([4.])
    """
    if percent > 50:
        return -exceeded(-values, 100 - percent, weights)
    rank = percent / 100 * (values.shape[1] - 1)
    if weights is None:
        return _at_rank(values[:, _reaching(values, int(rank) + 2)], rank)
    weights = weights / weights.mean()
    depth = int((rank + 1) / weights.min()) + 2
    columns = _reaching(values, depth)
    return _at_weighted_rank(values[:, columns], rank, weights[columns], depth)


def _reaching(values: np.ndarray, depth: int) -> np.ndarray | slice:
    """Columns that include each row's `depth` largest values, and any NaN.

    Neighbouring cells peak at nearly the same times, so few columns are left to be ordered.
    """
    if len(values) < _FEWEST_ROWS or depth > values.shape[1] / 8:
        return slice(None)
    peaks = np.argpartition(values[len(values) // 2], -depth)[-depth:]
    # A row reaches its floor in `depth` columns, so nothing below that is among its largest.
    floors = values[:, peaks].min(axis=1, keepdims=True)
    columns = np.flatnonzero(~(values < floors).all(axis=0))
    return columns if len(columns) < values.shape[1] / 3 else slice(None)


def _at_rank(values: np.ndarray, rank: float) -> np.ndarray:
    """Linear between the sorted values, counting from 0 at the largest."""
    first = max(values.shape[1] - int(rank) - 2, 0)
    # One partition is several times faster than a sort, or than numpy.quantile's two.
    tail = np.partition(values, first, axis=1)[:, first:]
    below, above = tail[:, 0], tail[:, min(1, tail.shape[1] - 1) :].min(axis=1)
    return above + (rank % 1) * (below - above)


def _at_weighted_rank(
    values: np.ndarray, rank: float, weights: np.ndarray, depth: int
) -> np.ndarray:
    """Only the `depth` largest values of a row are ordered."""
    first = max(values.shape[1] - depth, 0)
    tail = np.argpartition(values, first, axis=1)[:, first:]
    descending = np.argsort(np.take_along_axis(values, tail, axis=1), axis=1)[:, ::-1]
    order = np.take_along_axis(tail, descending, axis=1)
    ranks = np.cumsum(weights[order], axis=1) - (weights[order] + 1) / 2
    ordered = np.take_along_axis(values, order, axis=1)
    result = [np.interp(rank, *row) for row in zip(ranks, ordered, strict=True)]
    return np.where(np.isnan(ordered[:, 0]), np.nan, result).astype(values.dtype)
