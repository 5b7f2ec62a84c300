"""The ground that ITU's maps of the air stand on."""

import numpy as np

from radioclim.itu.grids import Lattice

_TOPOGRAPHY = Lattice(-0.5, 90.5, 0.5)
_REANALYSIS = Lattice(-180, -90, 0.75)


def topography_m(longitude: np.ndarray, latitude: np.ndarray) -> np.ndarray:
    """The half-degree heights that come with P.836-6."""
    return 1000 * _TOPOGRAPHY.bicubic("836/v6_topo_0dot5", longitude, latitude)


def ground_m(longitude: np.ndarray, latitude: np.ndarray) -> np.ndarray:
    """The height that P.1510's temperature and P.453's wet term stand for.

    ITU does not publish it. This is the topography at the nodes of those maps, interpolated as
    they are.
    """
    heights = [
        weight * 1000 * _TOPOGRAPHY.bilinear("836/v6_topo_0dot5", *_REANALYSIS.place(row, column))
        for row, column, weight in _REANALYSIS.corners(longitude, latitude)
    ]
    return np.sum(heights, axis=0)
