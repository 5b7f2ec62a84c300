"""Values at stations to lazy fields on a grid."""

from radioclim.gridding.grid import Grid
from radioclim.gridding.layout import make_grid
from radioclim.gridding.surface import Surface

__all__ = ["Grid", "Surface", "make_grid"]
