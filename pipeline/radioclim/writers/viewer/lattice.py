"""The grid's projection as a table, so that the page needs no code for any one CRS.

The table has the column and row at evenly spaced longitudes and latitudes. Between them,
`script/projection.js` interpolates with cubics, which for a country is right to centimetres.
"""

from typing import Any

import numpy as np

from radioclim.gridding import Grid
from radioclim.gridding.pixels import Bounds
from radioclim.gridding.projections import lattice

_COUNTS = (9, 17, 33, 65, 129)
#: In cells.
_FINE = 1e-4
#: Where one datum shift gives way to another, positions step by up to this. A tear is far more.
_STEP_M = 300


def in_cells(grid: Grid, x: np.ndarray, y: np.ndarray) -> np.ndarray:
    """Places × (column, row), from the grid's north-west corner."""
    to = grid.transform
    return np.stack([(x - to.c) / to.a, (y - to.f) / to.e], axis=-1)


def projection_table(grid: Grid, around: Bounds) -> dict[str, Any]:
    """Over the box `around`, or only over the region if the projection tears within that."""
    table, error = _table(grid, around)
    if not error < max(_STEP_M / grid.cell_m, 0.1):
        table, _ = _table(grid, grid.region.outline.bounds)
    return table


def _table(grid: Grid, box: Bounds) -> tuple[dict[str, Any], float]:
    for count in _COUNTS:
        with np.errstate(invalid="ignore"):
            both = in_cells(grid, *grid.from_degrees(*lattice(box, 2 * count - 1)))
            both = both.reshape(2 * count - 1, -1, 2)
            nodes, middles = both[::2, ::2], both[1::2, 1::2]
            error = np.abs(_halfway(_halfway(nodes).swapaxes(0, 1)).swapaxes(0, 1) - middles).max()
        if error < _FINE:
            break
    numbers = [n if np.isfinite(n) else None for n in nodes.round(6).ravel().tolist()]
    return {"box": list(map(float, box)), "count": count, "nodes": numbers}, float(error)


def _halfway(nodes: np.ndarray) -> np.ndarray:
    """Lagrange's cubic between each two nodes of the first axis, one-sided at the ends."""
    ends = np.array([5, 15, -5, 1]) / 16
    first, last = (np.tensordot(ends, four, 1)[None] for four in (nodes[:4], nodes[:-5:-1]))
    inner = (9 * (nodes[1:-2] + nodes[2:-1]) - nodes[:-3] - nodes[3:]) / 16
    return np.concatenate([first, inner, last])
