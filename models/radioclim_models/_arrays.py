"""Ways to run a costly kernel over arrays of any shape."""

from collections.abc import Callable, Sequence

import numpy as np

from radioclim_models._parameters import Values


def in_blocks(kernel: Callable[..., np.ndarray], arrays: Sequence[Values], size: int) -> np.ndarray:
    """Call a kernel on flat pieces that fit the processor's cache. Scalars stay scalars."""
    shape = np.broadcast_shapes(*map(np.shape, arrays))
    flat = [a if np.ndim(a) == 0 else np.broadcast_to(a, shape).reshape(-1) for a in arrays]
    pieces = [
        kernel(*(a if np.ndim(a) == 0 else a[start : start + size] for a in flat))
        for start in range(0, int(np.prod(shape)), size)
    ]
    return np.concatenate(pieces, axis=None).reshape(shape) if pieces else np.empty(shape)


def by_setting(
    kernel: Callable[..., np.ndarray], settings: Sequence[Values], values: Sequence[Values]
) -> np.ndarray:
    """Call `kernel(*numbers, *rows)` once for each distinct set of `settings` that has no NaN."""
    shape = np.broadcast_shapes(*map(np.shape, (*settings, *values)))
    table = np.stack(np.broadcast_arrays(*settings), axis=-1).astype(float)
    distinct, index = np.unique(table.reshape(-1, len(settings)), axis=0, return_inverse=True)
    index = np.broadcast_to(index.reshape(table.shape[:-1]), shape).reshape(-1)
    members = np.split(np.argsort(index, kind="stable"), np.cumsum(np.bincount(index))[:-1])
    flat = [np.broadcast_to(value, shape).reshape(-1) for value in values]
    result = np.full(index.size, np.nan)
    for setting, cells in zip(distinct, members, strict=False):
        if np.isfinite(setting).all():
            result[cells] = kernel(*setting.tolist(), *(value[cells] for value in flat))
    return result.reshape(shape)
