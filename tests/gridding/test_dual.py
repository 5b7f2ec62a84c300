"""The dual form, against PyKrige, SciPy's splines and the kriging system solved plainly."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from pykrige import UniversalKriging
from scipy.interpolate import RBFInterpolator
from scipy.spatial.distance import cdist

from radioclim.gridding import distances
from radioclim.gridding.distances import row_blocks, squared_distances
from radioclim.gridding.dual import Basis, Dual, patterns
from textbook import kriged, left_out, network

XYZ, HEIGHTS = network(14)
AT, AT_HEIGHTS = network(25, seed=1)
BASES = pytest.mark.parametrize(
    "basis", [Basis(60, 0.2, False), Basis(150, 0.05, True)], ids=["ordinary", "with height"]
)


def table(columns, gaps=True):
    random = np.random.default_rng(2)
    values = 280 + random.normal(size=(len(XYZ), columns)) - 0.0065 * HEIGHTS[:, None]
    if gaps:
        values[3, 1] = values[[0, 5, 6], 2] = values[3, 3] = np.nan
    return values


def on_a_plane(*tables):
    """In km. Over this network it shortens a distance by under one part in 10,000."""
    axes = np.linalg.svd(XYZ - XYZ.mean(axis=0))[2][:2].T
    return [(xyz - XYZ.mean(axis=0)) @ axes for xyz in tables]


@BASES
def test_values_and_variances_are_pykriges(basis):
    values, (stations, places) = table(1, gaps=False), on_a_plane(XYZ, AT)
    # PyKrige's range is the practical one, at which the covariance has fallen to exp(−3).
    variogram = {"psill": 1, "range": 3 * basis.range_km, "nugget": basis.nugget}
    drift = {"drift_terms": ["specified"], "specified_drift": [HEIGHTS]}
    peer = UniversalKriging(
        *stations.T, values[:, 0], "exponential", variogram, **(drift if basis.uses_height else {})
    )
    expected, variance = peer.execute(
        "points", *places.T, specified_drift_arrays=[AT_HEIGHTS] if basis.uses_height else None
    )
    fit = Dual(basis, XYZ, HEIGHTS, values)
    assert_allclose(fit.predict(AT, AT_HEIGHTS)[:, 0], expected, atol=1e-3)
    assert_allclose(fit.variance(AT, AT_HEIGHTS), variance, rtol=1e-3)


@BASES
@pytest.mark.parametrize(
    "columns", [4, 20, 1001], ids=["short", "more columns than stations", "lazy"]
)
def test_each_column_is_kriged_from_the_stations_that_it_has(basis, columns, monkeypatch):
    monkeypatch.setattr(distances, "BLOCK", 140)
    values = table(columns)
    expected = [kriged(basis, XYZ, HEIGHTS, z, AT, AT_HEIGHTS)[0] for z in values.T]
    found = Dual(basis, XYZ, HEIGHTS, values).predict(AT, AT_HEIGHTS)
    assert_allclose(found.T, expected, atol=2e-4)


@BASES
def test_left_out_values_are_those_of_new_fits(basis):
    values = table(4)
    fit = Dual(basis, XYZ, HEIGHTS, values)
    for rise in (0, 700):
        expected = [left_out(basis, XYZ, HEIGHTS, z, HEIGHTS + rise)[0] for z in values.T]
        assert_allclose((fit.left_out + rise * fit.left_out_slope).T, expected, atol=1e-4)
    variance = left_out(basis, XYZ, HEIGHTS, values[:, 0])[1]
    assert_allclose(fit.left_out_variance(), variance, rtol=1e-5)


def test_a_column_of_two_stations_of_one_and_of_none():
    values = np.full((len(XYZ), 3), np.nan)
    values[:2, 0], values[0, 1] = [4, 6], 7
    fit = Dual(Basis(60, 0.2, False), XYZ, HEIGHTS, values)
    assert_allclose(fit.left_out[:2], [[6, np.nan, np.nan], [4, 7, np.nan]])
    assert_allclose(fit.predict(AT, AT_HEIGHTS)[:, 1:], [[7, np.nan]] * len(AT))


def test_equally_high_stations_give_no_slope_with_height():
    values, level = table(1, gaps=False), np.full(len(XYZ), 100.0)
    expected = kriged(Basis(60, 0.2, False), XYZ, level, values[:, 0], AT, AT_HEIGHTS)[0]
    fit = Dual(Basis(60, 0.2, True), XYZ, level, values)
    assert_allclose(fit.predict(AT, AT_HEIGHTS)[:, 0], expected, atol=1e-4)
    assert (fit.variance(AT, AT_HEIGHTS) > 100).all()  # Nothing is known of other heights.


@pytest.mark.parametrize("smoothing", [1e-7, 0.01])
def test_the_spline_is_scipys_thin_plate(smoothing):
    values, (stations, places) = table(2, gaps=False), on_a_plane(XYZ, AT)
    peer = RBFInterpolator(stations / 200, values, smoothing=smoothing, kernel="thin_plate_spline")
    fit = Dual(Basis(200, smoothing, False, is_spline=True), XYZ, HEIGHTS, values)
    assert_allclose(fit.predict(AT, AT_HEIGHTS), peer(places / 200), atol=0.01)


def test_distances_of_metres_survive_single_precision():
    near = XYZ[0] + np.random.default_rng(0).normal(0, 0.05, (9, 3))
    found = squared_distances(near[:5], near[5:], np.float32)
    assert_allclose(found, cdist(near[:5], near[5:], "sqeuclidean"), rtol=1e-4)


@pytest.mark.parametrize(("width", "rows"), [(2**12, 32), (2**17, 8), (0, 70)])
def test_blocks_hold_every_row_once_and_fit_the_cache(width, rows):
    blocks = [range(70)[block] for block in row_blocks(70, width)]
    assert [row for block in blocks for row in block] == list(range(70))
    assert len(blocks[0]) == rows


def test_columns_with_the_same_gaps_are_solved_together():
    found = patterns(np.isfinite(table(5)))
    gone = {tuple(columns): np.flatnonzero(~own).tolist() for own, columns in found}
    assert gone == {(0, 4): [], (1, 3): [3], (2,): [0, 5, 6]}
