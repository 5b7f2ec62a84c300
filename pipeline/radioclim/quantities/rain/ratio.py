"""The logarithm of the true rain rate over ITU's map, kriged from evidence of any quality.

ITU's map errs in two ways. Its monthly rain and temperature are coarse, which normals and gauges
both show. And P.837 itself is off where storms are unlike the average, which only gauges show.
Each is a random field with mean 0, so far from any evidence the map is ITU's.
"""

from functools import partial

import numpy as np
from scipy.linalg import cho_factor, cho_solve

from radioclim.core.points import Points
from radioclim.gridding.distances import row_blocks, squared_distances
from radioclim.gridding.patches import Blend
from radioclim.quantities.rain.evidence import Evidence

#: The error of ITU's normals: a local and a regional part, each with its range in km.
_LOCAL, _LOCAL_KM, _REGIONAL, _REGIONAL_KM = 0.05, 40, 0.09, 300
#: How that error may change with each km of height, over the regional range.
_A_KM_OF_HEIGHT = 0.15
#: P.837's own error is small in some climates and large in others. Each size has its chance.
_METHOD_ERRORS, _CHANCES, _METHOD_KM = np.array([0.12, 0.25, 0.5]), np.array([0.4, 0.4, 0.2]), 200
#: Gauges in one catchment differ by this much, which no grid resolves. Only a good record at the
#: place itself does, so it adds at most a third to the variance that the evidence leaves.
_SITE = 0.12
#: The reach of a wet year, and of a climate in which the conversion runs high or low.
_SHARED_KM = 400
#: With more rows than this, each cell is kriged from its neighbourhood.
_MOST_GLOBAL = 700
#: A row is at odds with the rest beyond this many standard errors, if that is also this far.
_ODD_ERRORS, _ODD_RATIO = 3, np.log(1.5)


def _km(xyz: np.ndarray, others: np.ndarray, dtype: type = float) -> np.ndarray:
    return np.sqrt(squared_distances(xyz, others, dtype))


def _of_normals(km: np.ndarray, rise: np.ndarray, other_rise: np.ndarray) -> np.ndarray:
    of_height = _A_KM_OF_HEIGHT**2 * np.outer(rise, other_rise).astype(km.dtype)
    return _LOCAL**2 * np.exp(-km / _LOCAL_KM) + (_REGIONAL**2 + of_height) * np.exp(
        -km / _REGIONAL_KM
    )


def _of_method(km: np.ndarray) -> np.ndarray:
    """Matérn's correlation of order 3/2, which makes no peak at a gauge."""
    scaled = 3**0.5 * km / _METHOD_KM
    return (1 + scaled) * np.exp(-scaled)


class _Kriging:
    """Simple kriging of some of the rows. Heights are in km above the mean of all rows."""

    def __init__(
        self, evidence: Evidence, rise: np.ndarray, own_error: np.ndarray, rows: np.ndarray
    ) -> None:
        table, shared = evidence.table.iloc[rows], evidence.shared[rows]
        self._xyz, self._rise = evidence.places.xyz[rows], rise[rows]
        self._gauged = (table["kind"] != "normals").to_numpy()
        km, ratio = _km(self._xyz, self._xyz), table["ratio"].to_numpy()
        known = _of_normals(km, self._rise, self._rise) + np.diag(own_error[rows] ** 2)
        known += shared @ shared.T * np.exp(-km / _SHARED_KM)
        of_method = _of_method(km) * np.outer(self._gauged, self._gauged)
        self.method_variance = _method_variance(known, of_method, ratio)
        self._inverse = np.linalg.inv(known + self.method_variance * of_method)
        self._weights = self._inverse @ ratio

    def _covariance(self, xyz: np.ndarray, rise: np.ndarray) -> np.ndarray:
        km = _km(xyz, self._xyz)
        K = _of_normals(km, rise, self._rise)
        K[:, self._gauged] += self.method_variance * _of_method(km[:, self._gauged])
        return K

    def predict(self, xyz: np.ndarray, rise: np.ndarray) -> np.ndarray:
        """Points × (ratio, its variance)."""
        prior = _LOCAL**2 + _REGIONAL**2 + (_A_KM_OF_HEIGHT * rise) ** 2 + self.method_variance
        found = np.empty((len(xyz), 2))
        for rows in row_blocks(len(xyz), len(self._xyz)):
            K = self._covariance(xyz[rows], rise[rows])
            found[rows] = np.c_[
                K @ self._weights, prior[rows] - np.einsum("ij,ij->i", K @ self._inverse, K)
            ]
        return found

    def at_rows(self) -> np.ndarray:
        """Rows × (its weight at its own place, the ratio there without it, that per km of height,
        and how far the row is from what the others expect of it, with the error of that)."""
        diagonal = self._inverse.diagonal()
        surprise = self._weights / diagonal  # Dubrule (1983)
        K, higher = (self._covariance(self._xyz, self._rise + km) for km in (0, 1))
        weight, rise = (np.einsum("ij,ij->i", A, self._inverse) for A in (K, higher - K))
        slope = (higher - K) @ self._weights - rise * surprise
        return np.c_[weight, K @ self._weights - weight * surprise, slope, surprise, diagonal**-0.5]


def _method_variance(known: np.ndarray, of_method: np.ndarray, ratio: np.ndarray) -> float:
    """The mean over its possible sizes, each weighted by how well it explains the gauges."""
    likelihoods = np.zeros(len(_CHANCES))
    for n, error in enumerate(_METHOD_ERRORS if of_method.any() else ()):
        factor = cho_factor(known + error**2 * of_method)
        likelihoods[n] = -ratio @ cho_solve(factor, ratio) / 2 - np.log(factor[0].diagonal()).sum()
    return float(
        np.average(_METHOD_ERRORS**2, weights=_CHANCES * np.exp(likelihoods - likelihoods.max()))
    )


class Ratio:
    """A row that is at odds with the others is given an error as large as the gap."""

    def __init__(self, evidence: Evidence) -> None:
        self._places, self._level_m = evidence.places, evidence.places.elevation_m.mean()
        #: Of each row, with that gap where it is at odds.
        self.own_error = evidence.table["own_error"].to_numpy(float).copy()
        self.is_odd = np.zeros(len(self.own_error), bool)
        for _ in range(4):
            surprise, error = self._fit(evidence)
            # The worst first, since a faulty gauge makes its neighbours look odd too.
            score = np.abs(surprise) / error * (np.abs(surprise) > _ODD_RATIO) * ~self.is_odd
            odd = (score > _ODD_ERRORS) & (score > 0.7 * score.max())
            if len(score) < 4 or not odd.any():
                return
            self.is_odd |= odd
            self.own_error[odd] = np.hypot(self.own_error, _ODD_ERRORS * surprise)[odd]
        self._fit(evidence)

    def _fit(self, evidence: Evidence) -> tuple[np.ndarray, np.ndarray]:
        fit = partial(_Kriging, evidence, self._rise(self._places), self.own_error)
        self._kriging: _Kriging | Blend
        if len(self._places) <= _MOST_GLOBAL:
            self._kriging = whole = fit(np.arange(len(self._places)))
            table = whole.at_rows()
        else:
            is_normals = (evidence.table["kind"] == "normals").to_numpy()
            self._kriging = Blend(self._places.xyz, fit, [is_normals, ~is_normals])
            table = self._kriging.at_stations(_Kriging.at_rows)
        #: Of each row, in the map at its own place.
        self.weight, self._left_out, self._slope, surprise, error = table.T
        return surprise, error

    def _rise(self, points: Points) -> np.ndarray:
        return (points.elevation_m - self._level_m) / 1000

    def at(self, points: Points) -> tuple[np.ndarray, np.ndarray]:
        """The logarithm of the ratio, and its standard error."""
        ratio, variance = self._kriging.predict(points.xyz, self._rise(points)).T
        return ratio, np.sqrt(variance + np.minimum(_SITE**2, variance / 3))

    def left_out(self, elevation_m: np.ndarray) -> np.ndarray:
        """At each row's place without that row, were the place at this height."""
        return self._left_out + self._slope * (elevation_m - self._places.elevation_m) / 1000
