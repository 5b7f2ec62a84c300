"""Local neighbourhoods, against plain kriging in each and a blend written out here."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.interpolate import CubicHermiteSpline

from radioclim.core.points import east_and_north
from radioclim.gridding import patches
from radioclim.gridding.dual import Basis
from radioclim.gridding.patches import Patches
from textbook import geocentric_km, kriged, left_out, network

BASIS = Basis(300, 0.5, True)
SMOOTHSTEP = CubicHermiteSpline([-1, 1], [0, 1], [0, 0])


def noise(count):
    return np.random.default_rng(3).normal(size=(count, 2))


def blended(fit, xyz, at, of_members):
    """Each patch counts fully from one overlap inside its box, and half on the box's edge."""
    plane, total, weights = at @ east_and_north(xyz), 0, 0
    for patch in fit._patches:
        inside = np.minimum(plane - patch.low, patch.high - plane) / patch.overlap
        weight = SMOOTHSTEP(np.clip(inside, -1, 1)).prod(axis=1)
        total, weights = total + weight * of_members(patch.members), weights + weight
    return total / weights


@pytest.fixture
def small(monkeypatch):
    """Neighbourhoods so small that they disagree, and a wrong blend shows."""
    monkeypatch.setattr(patches, "_CORE", 10)
    monkeypatch.setattr(patches, "_NEIGHBOURHOOD", 16)
    xyz, heights = network(60)
    return Patches(BASIS, xyz, heights, noise(60)), xyz, heights


def only(members):
    return np.where(np.isin(np.arange(60), members), noise(60)[:, 1], np.nan)


@pytest.mark.parametrize("box", [(21, 53.5, 26, 55.5), (22.2, 54.1, 22.6, 54.3)])
def test_values_and_variances_are_blends_of_local_kriging(small, box):
    (fit, xyz, heights), at = small, network(300, seed=1, box=box)
    value, variance = blended(
        fit, xyz, at[0], lambda own: np.array(kriged(BASIS, xyz, heights, only(own), *at))
    )
    assert_allclose(fit.predict(*at)[:, 1], value, atol=1e-4)
    assert_allclose(fit.variance(*at), variance, rtol=1e-4)


def test_left_out_values_are_blended_alike(small):
    fit, xyz, heights = small
    higher = blended(
        fit, xyz, xyz, lambda own: left_out(BASIS, xyz, heights, only(own), heights + 500)[0]
    )
    value, variance = blended(fit, xyz, xyz, lambda own: left_out(BASIS, xyz, heights, only(own)))
    assert_allclose(fit.left_out[:, 1], value, atol=1e-4)
    assert_allclose((fit.left_out + 500 * fit.left_out_slope)[:, 1], higher, atol=1e-4)
    assert_allclose(fit.left_out_variance(), variance, rtol=1e-4)


@pytest.mark.parametrize(
    ("count", "sizes"), [(48, [48]), (49, [25, 24]), (144, [48] * 3), (384, [48] * 8)]
)
def test_boxes_share_out_the_stations_and_each_takes_the_nearest(count, sizes):
    xyz, heights = network(count)
    plane, found = xyz @ east_and_north(xyz), []
    for patch in Patches(BASIS, xyz, heights, noise(count))._patches:
        core = plane[((patch.low < plane) & (plane < patch.high)).all(axis=1)]
        found.append(len(core))
        width, height = np.ptp(core, axis=0)
        assert max(width / height, height / width) < 2.5
        assert patch.overlap == pytest.approx(0.12 * np.sqrt(width * height))
        away = np.abs(plane - np.clip(plane, patch.low, patch.high)).max(axis=1)
        assert len(patch.members) == min(count, 176)
        assert away[patch.members].max() <= np.delete(away, patch.members).min(initial=np.inf)
    assert found == sizes


def test_a_cut_lies_midway_between_two_stations():
    xyz = geocentric_km(
        np.full(50, 23.0), np.r_[np.linspace(54, 54.2, 25), np.linspace(54.8, 55, 25)]
    )
    south, north = Patches(BASIS, xyz, np.arange(50.0), noise(50))._patches
    middle = (geocentric_km([23], [54.5]) @ east_and_north(xyz))[0, 1]
    assert [south.high[1], north.low[1]] == pytest.approx([middle] * 2, abs=0.01)
    assert south.overlap == 0.1  # A line of stations has no area.


def test_a_patch_has_every_station_at_which_it_counts(monkeypatch):
    monkeypatch.setattr(patches, "_NEIGHBOURHOOD", 1)
    xyz, heights = network(190)
    plane = xyz @ east_and_north(xyz)
    for patch in Patches(BASIS, xyz, heights, noise(190))._patches:
        away = np.abs(plane - np.clip(plane, patch.low, patch.high)).max(axis=1)
        assert patch.members.tolist() == np.flatnonzero(away < patch.overlap).tolist()
