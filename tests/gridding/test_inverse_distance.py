"""Shepard's weights, against his formula."""

import numpy as np
from numpy.testing import assert_allclose
from scipy.spatial.distance import cdist

from radioclim.gridding import distances, far_field
from radioclim.gridding.inverse_distance import InverseDistance
from textbook import network

XYZ, HEIGHTS = network(20)
VALUES = np.random.default_rng(1).normal(1000, 5, (20, 2))
VALUES[[2, 11], 1] = np.nan


def shepard(place, xyz, values):
    weights = cdist([place], xyz)[0] ** -2
    return np.ma.average(np.ma.masked_invalid(values), axis=0, weights=weights)


def test_stations_weigh_by_the_inverse_square_of_distance(monkeypatch):
    monkeypatch.setattr(distances, "BLOCK", 160)
    fit, at = InverseDistance(XYZ, VALUES), network(30, seed=2)
    assert_allclose(fit.predict(*at), [shepard(place, XYZ, VALUES) for place in at[0]], atol=2e-4)
    others = [shepard(XYZ[n], np.delete(XYZ, n, 0), np.delete(VALUES, n, 0)) for n in range(20)]
    assert_allclose(fit.left_out, others, atol=2e-4)
    assert not fit.left_out_slope.any()


def test_a_station_keeps_its_own_value():
    found = InverseDistance(XYZ, VALUES).predict(XYZ, HEIGHTS)
    assert_allclose(found[:, 0], VALUES[:, 0], atol=2e-4)


def test_a_large_network_weighs_its_far_stations_in_bulk_to_the_same_result():
    xyz, values = network(2000)[0], np.random.default_rng(1).normal(0, 5, (2000, 1))
    at = network(5000, seed=2, box=(23, 54.4, 23.2, 54.5))
    assert all(isinstance(piece, far_field.Square) for _, piece in far_field.pieces(at[0], xyz))
    weights = cdist(at[0], xyz) ** -2
    expected = weights @ values / weights.sum(axis=1, keepdims=True)
    assert_allclose(InverseDistance(xyz, values).predict(*at), expected, atol=2e-4)
