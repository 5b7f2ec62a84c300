"""A field fitted to stations, which can be asked for its value at any point."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from radioclim.core.points import Points
from radioclim.gridding.dual import Dual
from radioclim.gridding.inverse_distance import InverseDistance
from radioclim.gridding.patches import Patches
from radioclim.gridding.tuning import choose_basis

#: With more stations than this, each cell is kriged from its neighbourhood.
MOST_GLOBAL = 1000
#: Stations closer than this are one site. Left out alone, each would be told by its twin.
_SAME_SITE_KM = 0.02


class Surface:
    """One fit for all columns of a table of stations × columns, in which NaN is a gap."""

    def __init__(
        self, stations: Points, values: np.ndarray, method: str = "kriging", *, height: bool = True
    ) -> None:
        self.stations, self.method = stations, method
        self._used = np.isfinite(values).any(axis=1)
        used = stations[self._used]
        self._site = _sites(used.xyz)
        xyz, heights, values = (
            _mean_by(self._site, table)
            for table in (used.xyz, used.elevation_m[:, None], values[self._used])
        )
        self._heights, self.columns = heights[:, 0], values.shape[1]
        #: Is the same for surfaces that can share their distances to a point.
        self._network = method, xyz.tobytes()
        self._fit: Any
        if method == "idw":
            self.basis, self._fit = None, InverseDistance(xyz, values)
            return
        self.basis = choose_basis(
            xyz, self._heights, values, spline=method == "spline", height=height
        )
        kind = Patches if len(xyz) > MOST_GLOBAL else Dual
        self._fit = kind(self.basis, xyz, self._heights, values)

    @property
    def uses_height(self) -> bool:
        return bool(self.basis and self.basis.uses_height)

    def predict(self, points: Points) -> np.ndarray:
        """Points × columns, in float32."""
        return predict_each({"": self}, points)(slice(None))[""]

    def _background(self, points: Points) -> np.ndarray | None:
        """What is added to the fit, by a subclass that grids only a part of its field."""
        return None

    def left_out(self, elevation_m: np.ndarray) -> np.ndarray:
        """Stations × columns: what the other stations predict at each, were it at this height."""
        result = np.empty((len(self.stations), self.columns), self._fit.left_out.dtype)
        result[self._used] = self._fit.left_out[self._site]
        if self.uses_height:
            rise = elevation_m[self._used] - self._heights[self._site]
            result[self._used] += self._fit.left_out_slope[self._site] * rise[:, None]
        if not self._used.all():
            result[~self._used] = self.predict(self.stations.at_height(elevation_m)[~self._used])
        return result

    def variance(self, points: Points) -> np.ndarray:
        """How the variance of kriging's error varies from place to place, in no unit."""
        return self._fit.variance(points.xyz, points.elevation_m)

    def left_out_variance(self) -> np.ndarray:
        """The same at each station, with that station left out."""
        result = np.full(len(self.stations), np.nan)
        result[self._used] = self._fit.left_out_variance()[self._site]
        return result

    def describe(self) -> dict[str, Any]:
        facts = {"method": self.method, "height_drift": self.uses_height}
        if self.basis and self.method == "kriging":
            share = self.basis.nugget / (1 + self.basis.nugget)
            facts |= {"range_km": round(self.basis.range_km, 1), "nugget_share": round(share, 4)}
        return facts | {"local": isinstance(self._fit, Patches)}


def predict_each(
    surfaces: Mapping[str, Surface], points: Points
) -> Callable[[slice], dict[str, np.ndarray]]:
    """What gives the fields at some rows of the points. The same stations share their distances."""
    networks: dict[object, list[str]] = {}
    for name, surface in surfaces.items():
        networks.setdefault(surface._network, []).append(name)
    gridded: dict[str, Any] = {}
    for names in networks.values():
        fits = [surfaces[name]._fit for name in names]
        gridded |= zip(
            names, fits[0].predict_each(fits, points.xyz, points.elevation_m), strict=True
        )
    added = {name: surface._background(points) for name, surface in surfaces.items()}
    return lambda rows: {
        name: gridded[name][rows] if own is None else gridded[name][rows] + own[rows]
        for name, own in added.items()
    }


def _sites(xyz: np.ndarray) -> np.ndarray:
    pairs = KDTree(xyz).query_pairs(_SAME_SITE_KM, output_type="ndarray")
    twins = coo_array((np.ones(len(pairs)), tuple(pairs.T)), shape=(len(xyz), len(xyz)))
    return connected_components(twins, directed=False)[1]


def _mean_by(site: np.ndarray, table: np.ndarray) -> np.ndarray:
    if site.max() + 1 == len(site):
        return table
    members = coo_array((np.ones(len(site)), (site, np.arange(len(site))))).tocsr()
    with np.errstate(invalid="ignore"):
        return (members @ np.nan_to_num(table)) / (members @ np.isfinite(table))
