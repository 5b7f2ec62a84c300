"""The ground that ITU's maps of the air stand on."""

from functools import cache

import numpy as np

from radioclim.itu.grids import Lattice, read

_FILE, _TOPOGRAPHY = "836/v6_topo_0dot5", Lattice(-0.5, 90.5, 0.5)
#: The step of the weather model behind P.1510 and P.453, in degrees.
_MODEL_STEP = 0.75


def topography_m(longitude: np.ndarray, latitude: np.ndarray) -> np.ndarray:
    """The half-degree heights that come with P.836-6."""
    return 1000 * _TOPOGRAPHY.bicubic(read(_FILE), longitude, latitude)


def roughness_m(longitude: np.ndarray, latitude: np.ndarray) -> np.ndarray:
    """P.530's sa: the standard deviation of the heights in a square of 110 km."""
    return Lattice(0, 90, 0.5).bilinear(read("530/v16_gtopo_30"), longitude, latitude)


def ground_m(longitude: np.ndarray, latitude: np.ndarray) -> np.ndarray:
    """The height that P.1510's temperature and P.453's wet term stand for.

    ITU does not publish it. This is the topography, smoothed over the step of those maps.
    """
    return 1000 * _TOPOGRAPHY.bilinear(_smoothed_km(), longitude, latitude)


@cache
def _smoothed_km() -> np.ndarray:
    from scipy.ndimage import gaussian_filter

    once_round = read(_FILE)[:, 1:-2]
    smooth = gaussian_filter(once_round, _MODEL_STEP / _TOPOGRAPHY.step, mode=("nearest", "wrap"))
    return np.pad(smooth, ((0, 0), (1, 2)), "wrap")
