"""The range, nugget and drift that suit the data, found without the user."""

from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np
from scipy.spatial import KDTree

from radioclim.core.threads import side_by_side
from radioclim.gridding.dual import Basis, Dual, patterns

_NUGGETS = np.geomspace(1e-4, 30, 34)
_SMOOTHINGS = np.geomspace(1e-7, 1, 8)
#: With fewer stations, nothing can be fitted or tested.
_FEWEST = 5
_MOST_STATIONS, _MOST_COLUMNS = 600, 96
#: The stations' heights must spread this much before a slope with height means anything.
_LEAST_RELIEF_M = 20


def choose_basis(
    xyz: np.ndarray, heights: np.ndarray, values: np.ndarray, *, spline: bool, height: bool
) -> Basis:
    """Fit with and without the height drift, and keep it if it lowers the leave-one-out error."""
    extent = max(float(np.linalg.norm(np.ptp(xyz, axis=0))), 1.0)
    stations = _some_stations(xyz)
    xyz, heights, values = xyz[stations], heights[stations], _some_columns(values[stations])
    if not values.size:
        return Basis(extent, _SMOOTHINGS[0] if spline else _NUGGETS[0], False, spline)
    drifts = [False, True] if height and np.ptp(heights) >= _LEAST_RELIEF_M else [False]
    if spline:
        candidates = [Basis(extent, s, drift, True) for drift in drifts for s in _SMOOTHINGS]
    else:
        candidates = _most_likely(xyz, heights, values, extent, drifts)

    def error(basis: Basis) -> float:
        return float(np.nanmean((Dual(basis, xyz, heights, values).left_out - values) ** 2))

    return min(candidates, key=error) if len(candidates) > 1 else candidates[0]


def _some_stations(xyz: np.ndarray) -> np.ndarray:
    """Of a large network, scattered stations with their neighbours, which show the nugget."""
    if len(xyz) <= _MOST_STATIONS:
        return np.arange(len(xyz))
    seeds = np.argsort(xyz[:, 2], kind="stable")[:: len(xyz) // (_MOST_STATIONS // 4) + 1]
    return np.unique(KDTree(xyz).query(xyz[seeds], 4)[1])


def _some_columns(values: np.ndarray) -> np.ndarray:
    """Columns that vary, spread over the time, and few where each has its own gaps."""
    varied = np.fmax.reduce(values, axis=0) > np.fmin.reduce(values, axis=0)
    usable = np.flatnonzero(varied & (np.isfinite(values).sum(axis=0) >= _FEWEST))
    # Steps of the golden ratio do not fall in with the hours of the day.
    spread = (np.arange(4 * _MOST_COLUMNS) * 0.618034 % 1 * len(usable)).astype(int)
    chosen = usable[list(dict.fromkeys(spread))[:_MOST_COLUMNS]] if usable.size else usable
    sample = values[:, chosen].astype(float)
    if not sample.size:
        return sample
    groups = sorted(patterns(np.isfinite(sample)), key=lambda g: -g[0].sum() * len(g[1]))
    affordable = int(np.clip(3e7 / len(values) ** 3, 2, 24))
    return sample[:, np.concatenate([columns for _, columns in groups[:affordable]])]


def _most_likely(
    xyz: np.ndarray, heights: np.ndarray, values: np.ndarray, extent: float, drifts: list[bool]
) -> list[Basis]:
    """For each drift, the range and nugget of greatest restricted likelihood."""
    spacing = max(float(np.median(KDTree(xyz).query(xyz, 2)[0][:, 1])), extent / 1000)
    ranges = np.geomspace(spacing, 3 * extent, 10)
    # A slight lean against a large nugget, or a few stations would often give a flat map.
    deviance = np.zeros((len(drifts), len(ranges), 1)) + np.log1p(_NUGGETS)
    F = np.c_[np.ones(len(xyz)), (heights - heights.mean()) / 1000]
    groups = patterns(np.isfinite(values))
    for own, columns in groups:
        z = values[np.ix_(own, columns)]
        # In the eigenvectors' frame a nugget only shifts the eigenvalues.
        for r, (eigenvalues, U) in enumerate(_spectra(xyz[own].tobytes(), tuple(ranges))):
            turned = U.T @ (z - z.mean(axis=0))
            for d, drift in enumerate(drifts):
                deviance[d, r] += _deviance(eigenvalues, U.T @ F[own, : 1 + drift], turned)
    best = [np.unravel_index(table.argmin(), table.shape) for table in deviance]
    bases = [Basis(float(ranges[r]), float(_NUGGETS[n]), False) for r, n in best]
    return [replace(basis, uses_height=d) for basis, d in zip(bases, drifts, strict=True)]


@lru_cache(maxsize=1)
def _spectra(stations: bytes, ranges: tuple[float, ...]) -> list[Any]:
    """The covariance's eigenvalues and eigenvectors at each range. A map's fields share them."""
    xyz = np.frombuffer(stations).reshape(-1, 3)
    return side_by_side(lambda km: np.linalg.eigh(Basis(km, 0, False).between(xyz, xyz)), ranges)


def _deviance(eigenvalues: np.ndarray, F: np.ndarray, z: np.ndarray) -> np.ndarray:
    """−2 ln of the restricted likelihood at each nugget, each column with its own best sill."""
    precision = 1 / (np.maximum(eigenvalues, 0) + _NUGGETS[:, None])
    weighted = F.T * precision[:, None, :]
    information, moments = weighted @ F + 1e-9 * np.eye(F.shape[1]), weighted @ z
    total = precision @ z**2
    residual = total - (moments * np.linalg.solve(information, moments)).sum(axis=1)
    spread = (len(F) - F.shape[1]) * np.log(np.maximum(residual, 1e-12 * total)).sum(axis=1)
    volume = np.linalg.slogdet(information)[1] - np.log(precision).sum(axis=1)
    return spread + z.shape[1] * volume
