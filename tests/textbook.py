"""Kriging as the textbooks print it: slow, plain, and with none of radioclim's code."""

import numpy as np
from pyproj import Transformer
from scipy.spatial.distance import cdist

_TO_GEOCENTRIC = Transformer.from_crs(4326, 4978, always_xy=True)


def geocentric_km(longitude, latitude):
    """Points × 3, by PROJ."""
    longitude, latitude = np.array(longitude, float), np.array(latitude, float)
    return np.column_stack(_TO_GEOCENTRIC.transform(longitude, latitude, 0 * latitude)) / 1000


def network(count, seed=0, box=(22, 54, 25, 55)):
    """The positions and heights of scattered stations."""
    random = np.random.default_rng(seed)
    longitude, latitude = random.uniform(box[:2], box[2:], (count, 2)).T
    return geocentric_km(longitude, latitude), random.uniform(0, 900, count)


def kriged(basis, xyz, heights, values, at, at_heights):
    """The prediction and its variance, from the kriging system in Lagrange's form.

    The covariance is exp(−d / range), and the nugget is noise on each station, also a new one.
    """
    known = np.isfinite(values)
    xyz, heights, values = xyz[known], heights[known], values[known]
    terms = 2 if basis.uses_height else 1
    F, f = (np.vander(h, terms, increasing=True) for h in (heights, at_heights))
    K = np.exp(-cdist(xyz, xyz) / basis.range_km) + basis.nugget * np.eye(len(xyz))
    right = np.vstack([np.exp(-cdist(xyz, at) / basis.range_km), f.T])
    weights = np.linalg.solve(np.block([[K, F], [F.T, np.zeros((terms, terms))]]), right)
    return values @ weights[: len(xyz)], 1 + basis.nugget - (weights * right).sum(axis=0)


def left_out(basis, xyz, heights, values, at_heights=None):
    """The same at each station, from a new fit to all the others."""
    at_heights = heights if at_heights is None else at_heights
    fits = [
        kriged(basis, xyz, heights, np.where(own, np.nan, values), xyz[own], at_heights[own])
        for own in np.eye(len(xyz), dtype=bool)
    ]
    return np.hstack(fits)
