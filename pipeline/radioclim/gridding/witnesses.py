"""Heights that are independent of a terrain, beside its own: the stations', and the built-in."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
import shapely

from radioclim.core.points import Points
from radioclim.gridding.countries import find_country
from radioclim.gridding.grid import Grid
from radioclim.gridding.projections import DEGREES
from radioclim.gridding.terrain import BUILT_IN_M, built_in_around

#: What a height in metres is multiplied by, when it is written in another unit.
HEIGHT_UNITS = {"feet": 1 / 0.3048, "decimetres": 10, "centimetres": 100, "kilometres": 0.001}
#: More than a step of the built-in terrain, and than the height of a forest or a roof.
SLACK_M = 40
_MOST_STATIONS = 2000
#: A station stands for the ground this far round it.
_SITE_M = 200


@dataclass(frozen=True)
class Comparison:
    """Heights that are in doubt, and those of a witness at the same places."""

    heights: np.ndarray
    witness: np.ndarray
    #: By how much the two may differ at each place, since the ground is rough there.
    leeway: np.ndarray

    def __len__(self) -> int:
        return len(self.heights)

    def __getitem__(self, kept: np.ndarray) -> "Comparison":
        return Comparison(self.heights[kept], self.witness[kept], self.leeway[kept])

    def error_m(self, scale: float = 1) -> float:
        """The median difference, were the heights `scale` times too large."""
        return float(np.median(np.abs(self.heights / scale - self.witness)))

    @property
    def share_off(self) -> float:
        return float(np.mean(np.abs(self.heights - self.witness) > self.leeway))

    @cached_property
    def correlation(self) -> float:
        """Of ranks, so that neither a unit nor a slip of the pen changes it."""
        ranks = [pd.Series(values.round(4)).rank() for values in (self.heights, self.witness)]
        return ranks[0].corr(ranks[1]) if min(own.nunique() for own in ranks) > 1 else 0

    def unit(self, within: float) -> str | None:
        """Another unit in which the heights fit far better, and to within this share."""
        name = min(HEIGHT_UNITS, key=lambda name: self.error_m(HEIGHT_UNITS[name]))
        most_m = min(self.error_m() / 3, within * float(np.median(np.abs(self.witness))))
        return name if self.error_m(HEIGHT_UNITS[name]) < most_m else None

    def summary(self, witness: str) -> str:
        median = np.median(self.heights)
        return (
            f"its median is {median:,.{0 if abs(median) >= 10 else 2}f} against "
            f"{np.median(self.witness):,.0f} m {witness}, and it is typically off by "
            f"{self.error_m():,.0f}"
        )


def stations_near(grid: Grid, stations: pd.DataFrame | None) -> Points:
    """The places of those that count for the grid and have a height, or a sample of many."""
    columns = ["longitude", "latitude", "elevation_m"]
    table = pd.DataFrame(stations).reindex(columns=columns).dropna().drop_duplicates()
    places = Points.of(table.sort_values(columns))
    places = places[grid.is_near(places)] if len(places) else places
    return places[:: len(places) // _MOST_STATIONS + 1]


def at_stations(grid: Grid, places: Points) -> tuple[Comparison, Comparison]:
    """The terrain against the stations that it has under it, and the built-in one against them."""
    heights = heights_at_sites(grid, places)
    built_in, leeway = _built_in(places, grid.terrain.pixel_m)
    kept = np.isfinite(heights)
    return (
        Comparison(heights, places.elevation_m, leeway)[kept],
        Comparison(built_in, places.elevation_m, leeway)[kept],
    )


def heights_at_sites(grid: Grid, places: Points) -> np.ndarray:
    cell_m = min(grid.cell_m, _SITE_M)
    return grid.terrain.sample(places.longitude, places.latitude, DEGREES, cell_m).astype(float)


def at_cells(grid: Grid) -> Comparison:
    """The terrain against the built-in one, on land."""
    cells = grid.survey
    built_in, leeway = _built_in(cells, max(grid.terrain.pixel_m, grid.cell_m))
    kept = np.isfinite(cells.elevation_m) & (built_in != 0) & ~is_on_ice(cells)
    return Comparison(cells.elevation_m.astype(float), built_in, leeway)[kept]


def _built_in(places: Points, reach_m: float) -> tuple[np.ndarray, np.ndarray]:
    """Its heights, and how far from them a true one may be."""
    around = built_in_around(places.longitude, places.latitude, max(reach_m, BUILT_IN_M))
    return around[4].astype(float), np.ptp(around, axis=0) + SLACK_M


def is_on_ice(places: Points) -> np.ndarray:
    """In Greenland, the built-in terrain is the rock under the ice sheet."""
    longitude = (places.longitude + 180) % 360 - 180
    if not shapely.contains_xy(shapely.box(-74, 59, -11, 84), longitude, places.latitude).any():
        return np.zeros(len(places), bool)
    return shapely.contains_xy(find_country("Greenland")[1], longitude, places.latitude)
