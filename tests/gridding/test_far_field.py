"""The shortcut for distant stations, against every distance worked out."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from pyproj import Proj
from scipy.spatial.distance import cdist

from radioclim.gridding import far_field
from radioclim.gridding.dual import Basis, Dual
from textbook import geocentric_km, kriged, network

PLANE = Proj(proj="ortho", lon_0=23.5, lat_0=54.5, ellps="WGS84", units="km")


def at_km(east, north):
    return geocentric_km(*PLANE(np.ravel(east), np.ravel(north), inverse=True))


def lattice(half_km, columns=25, rows=25, tall=1):
    east, north = np.linspace(-1, 1, columns), tall * np.linspace(-1, 1, rows)
    return at_km(*np.meshgrid(half_km * east, half_km * north))


def ring(km, count):
    angle = np.linspace(0, 2 * np.pi, count, endpoint=False)
    return at_km(km * np.cos(angle), km * np.sin(angle))


@pytest.mark.parametrize(("half_km", "tall"), [(0.5, 1), (10, 0.4), (140, 1)])
def test_the_two_factors_multiply_to_the_covariance(half_km, tall):
    # Rolled, so that the point in the middle of the list is not that of the square.
    points = np.roll(lattice(half_km, tall=tall), 3 * 25 + 4, axis=0)
    near = [ring(share * half_km, 4) for share in (0.3, 1.5, 3.1)]
    stations = np.vstack([ring(3.3 * half_km, 60), *near, ring(9 * half_km, 60)])
    L, R = far_field.square_of(points, stations).factors(Basis(300, 0, False).covariance)
    R = R @ np.eye(len(stations))
    assert len(R) == 7 * 7 + 12
    assert_allclose(L @ R, np.exp(-cdist(points, stations) / 300), atol=1e-5 * half_km / 140 + 1e-7)


@pytest.mark.parametrize(
    ("points", "half_km", "near", "far", "saves"),
    [
        (512, 10, 0, 98, True),
        (511, 10, 0, 98, False),
        (512, 10, 0, 97, False),
        (512, 10, 5, 103, True),
        (512, 10, 5, 102, False),
        (512, 145, 0, 98, True),
        (512, 151, 0, 98, False),
    ],
)
def test_it_is_taken_only_where_it_halves_the_work(points, half_km, near, far, saves):
    stations = np.vstack([ring(half_km, near), ring(5 * half_km, far)])
    found = far_field.square_of(lattice(half_km, 23, 23)[:points], stations)
    assert (found is not None) == saves


def test_squares_are_compact_and_hold_every_point_once():
    points = lattice(60, 250, 125, tall=0.5)  # 31,250 points: 4 × 2 squares of 4,096 at most.
    squares = list(far_field.squares(points))
    assert np.array_equal(np.sort(np.concatenate(squares)), np.arange(len(points)))
    assert [len(square) for square in squares] == pytest.approx([31_250 / 8] * 8, rel=0.03)
    for square in squares:
        radius = cdist(points[square], points[square].mean(axis=0)[None]).max()
        assert radius == pytest.approx(15 * np.sqrt(2), rel=0.04)


def test_a_line_of_points_and_one_place_have_squares_too():
    line = geocentric_km(np.full(2000, 23.5), np.linspace(54, 55, 2000))
    assert len(list(far_field.squares(line))) in (200, 201)
    assert [len(square) for square in far_field.squares(line[[0] * 9])] == [9]


@pytest.mark.parametrize(
    ("count", "places", "half_km", "shortcuts"),
    [
        (150, 9000, 8, {True}),
        (150, 9000, 60, {False}),
        (150, 1001, 8, {True}),
        (150, 1000, 8, set()),
        (99, 1001, 8, {False}),
        (98, 1001, 8, set()),
    ],
)
def test_kriging_is_the_same_with_and_without_it(monkeypatch, count, places, half_km, shortcuts):
    taken, square_of = set(), far_field.square_of

    def watched(*arguments):
        taken.add((found := square_of(*arguments)) is not None)
        return found

    monkeypatch.setattr(far_field, "square_of", watched)
    basis, (xyz, heights), random = Basis(80, 0.1, True), network(count), np.random.default_rng(1)
    values = random.normal(size=(count, count + 1))
    at, at_heights = random.permutation(lattice(half_km, 95, 95))[:places], np.arange(places) / 9
    fit = Dual(basis, xyz, heights, values)
    expected, variance = kriged(basis, xyz, heights, values[:, 0], at, at_heights)
    assert_allclose(fit.predict(at, at_heights)[:, 0], expected, atol=2e-3)
    assert_allclose(fit.variance(at, at_heights), variance, rtol=2e-3)
    assert taken == shortcuts
