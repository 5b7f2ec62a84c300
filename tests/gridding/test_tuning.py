"""The choice of range, nugget and drift, against a search by brute force."""

from itertools import product

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.linalg import null_space
from scipy.spatial.distance import cdist
from scipy.stats import multivariate_normal

from radioclim.gridding import tuning
from radioclim.gridding.dual import Basis
from radioclim.gridding.tuning import choose_basis
from textbook import geocentric_km, left_out, network

NUGGETS = np.geomspace(1e-4, 30, 34)


def covariance(xyz, range_km, nugget):
    return np.exp(-cdist(xyz, xyz) / range_km) + nugget * np.eye(len(xyz))


def drawn(xyz, range_km, nugget, columns=3, seed=0):
    noise = np.random.default_rng(seed).normal(size=(len(xyz), columns))
    return 20 + np.linalg.cholesky(covariance(xyz, range_km, nugget)) @ noise


def contrasts(heights, z, drift):
    """Patterson and Thompson (1971): the combinations of the values that no drift changes."""
    known = np.isfinite(z)
    A = null_space(np.vander(heights[known], 1 + drift).T)
    return np.eye(len(z))[:, known] @ A, A.T @ z[known]


def deviance(K, A, y):
    """−2 ln of the contrasts' likelihood at their best sill, less a constant."""
    C = A.T @ K @ A
    return len(y) * np.log(y @ np.linalg.solve(C, y)) + np.linalg.slogdet(C)[1]


def most_likely(xyz, heights, values, drift):
    extent = np.linalg.norm(xyz.max(axis=0) - xyz.min(axis=0))
    spacing = max(np.median(np.sort(cdist(xyz, xyz))[:, 1]), extent / 1000)
    columns = [contrasts(heights, z, drift) for z in values.T]

    def cost(pair):
        K = covariance(xyz, *pair)
        return np.log(1 + pair[1]) + sum(deviance(K, *column) for column in columns)

    return Basis(*min(product(np.geomspace(spacing, 3 * extent, 10), NUGGETS), key=cost), drift)


@pytest.mark.parametrize("drift", [False, True])
def test_the_deviance_is_that_of_scipys_normal_density(drift):
    xyz, heights = network(15)
    values, expected = drawn(xyz, 50, 0.2), np.zeros(len(NUGGETS))
    for (n, nugget), z in product(enumerate(NUGGETS), values.T):
        A, y = contrasts(heights, z, drift)
        C = A.T @ covariance(xyz, 70, nugget) @ A
        sill = y @ np.linalg.solve(C, y) / len(y)
        expected[n] -= 2 * multivariate_normal(cov=sill * C).logpdf(y)
    eigenvalues, U = np.linalg.eigh(covariance(xyz, 70, 0))
    found = tuning._deviance(eigenvalues, U.T @ np.vander(heights / 1000, 1 + drift), U.T @ values)
    assert_allclose(found - found[0], expected - expected[0], atol=1e-3)


@pytest.mark.parametrize(
    ("range_km", "nugget", "per_km", "columns"),
    [(30, 0.01, 0, 3), (100, 0.3, -6.5, 3), (40, 1, 0.5, 4), (400, 0.05, 0, 2), (20, 9, 1, 1)],
)
def test_the_likeliest_basis_wins_and_left_out_errors_decide_on_height(
    range_km, nugget, per_km, columns
):
    xyz, heights = network(24, seed=range_km)
    values = drawn(xyz, range_km, nugget, columns) + per_km * heights[:, None] / 1000
    values[:4, 1:2] = np.nan

    def error(basis):
        return np.nanmean([(left_out(basis, xyz, heights, z)[0] - z) ** 2 for z in values.T])

    flat, sloped = (most_likely(xyz, heights, values, drift) for drift in (False, True))
    for height, expected in ((False, flat), (True, min(flat, sloped, key=error))):
        found = choose_basis(xyz, heights, values, spline=False, height=height)
        assert vars(found) == pytest.approx(vars(expected))


def test_close_pairs_do_not_shrink_the_range_below_a_thousandth_of_the_network():
    xyz = np.repeat(network(10)[0], 2, axis=0) + np.tile([[0], [0.02]], (10, 3))
    values = drawn(xyz, 0.1, 0.01)
    found = choose_basis(xyz, np.zeros(20), values, spline=False, height=True)
    assert vars(found) == pytest.approx(vars(most_likely(xyz, np.zeros(20), values, False)))


@pytest.mark.parametrize("spline", [False, True])
@pytest.mark.parametrize(
    ("count", "relief_m", "follows"),
    [(12, 20, True), (12, 19.9, False), (5, 99, True), (4, 99, False)],
)
def test_a_slope_with_height_needs_relief_and_five_stations(spline, count, relief_m, follows):
    heights = np.linspace(100, 100 + relief_m, count)
    basis = choose_basis(network(count)[0], heights, heights[:, None], spline=spline, height=True)
    assert (basis.uses_height, basis.is_spline) == (follows, spline)


@pytest.mark.parametrize(("spline", "nugget"), [(False, 1e-4), (True, 1e-7)])
def test_with_nothing_to_fit_the_surface_passes_through_the_stations(spline, nugget):
    xyz = geocentric_km([0, 0], [0, 1])  # A degree of latitude is 110.574 km at the equator.
    for stations, km in ((xyz, 110.574), (xyz[:1], 1)):
        zeros = np.zeros(len(stations))
        found = choose_basis(stations, zeros, stations[:, 2:], spline=spline, height=True)
        assert vars(found) == pytest.approx(vars(Basis(km, nugget, False, spline)), rel=1e-4)


def test_a_spline_smooths_noise_and_follows_a_smooth_field():
    xyz, heights = network(40)
    smooth = np.sin(xyz[:, :1] / 30)
    noise = np.random.default_rng(0).normal(size=(40, 30))
    assert choose_basis(xyz, heights, smooth, spline=True, height=False).nugget < 2e-5
    assert choose_basis(xyz, heights, noise, spline=True, height=False).nugget == 1


def test_a_large_network_is_sampled_in_clusters_all_over_it():
    assert len(tuning._some_stations(network(600)[0])) == 600
    assert len(tuning._some_stations(network(601)[0])) < 500
    xyz = network(3000)[0]
    chosen = xyz[tuning._some_stations(xyz)]
    assert 480 < len(chosen) <= 600
    assert np.median(np.sort(cdist(chosen, chosen))[:, 1]) < 1.8  # A random fifth gives 2.9 km.
    assert cdist(xyz, chosen).min(axis=1).max() < 25


def test_a_long_series_is_sampled_over_its_length_and_the_hours_of_the_day():
    values = np.arange(96 * 24.0) + np.arange(6)[:, None]
    values[:, ::5], values[:2, 1::5] = 1, np.nan  # All equal, and of four stations only.
    chosen = tuning._some_columns(values)[0]
    assert len(set(chosen)) == 96
    assert set(chosen % 5) == {2, 3, 4}
    assert len(set(chosen % 24)) > 20
    assert np.histogram(chosen, 4, (0, 96 * 24))[0] == pytest.approx([24] * 4, abs=2)


@pytest.mark.parametrize(("count", "kinds"), [(50, 24), (150, 8), (400, 2)])
def test_of_many_kinds_of_gap_the_fullest_that_can_be_afforded_are_kept(count, kinds):
    """A kind costs the cube of the stations, and 3 × 10⁷ may be spent."""
    values = np.random.default_rng(0).normal(size=(count, 32))
    for column, gaps in enumerate([*range(30), 29, 29]):
        values[:gaps, column] = np.nan
    kept = np.isnan(tuning._some_columns(values)).sum(axis=0)
    assert sorted(kept) == [*range(kinds - 1), 29, 29, 29]


@pytest.mark.parametrize("unit", [1e-9, 1e6])
def test_the_unit_of_the_values_does_not_change_the_basis(unit):
    xyz, heights = network(24)
    values = drawn(xyz, 60, 0.2)
    usual, found = (
        choose_basis(xyz, heights, z, spline=False, height=True) for z in (values, unit * values)
    )
    assert found == usual
