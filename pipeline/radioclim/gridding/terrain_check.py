"""Whether a terrain is the region's heights in metres, and if not, what it is.

Neither witness is perfect. Stations stand on summits and are mistyped, and the built-in terrain
is coarse. So a terrain is judged by medians and shares, and one witness can clear it.
"""

import numpy as np
import pandas as pd

from radioclim.core.errors import InputError
from radioclim.core.points import Points
from radioclim.core.text import counted
from radioclim.gridding import witnesses
from radioclim.gridding.grid import Grid
from radioclim.gridding.projections import lattice
from radioclim.gridding.rasters import WORLD_TERRAIN, built_in_terrain
from radioclim.gridding.terrain import BUILT_IN_M, MOST_CODES, built_in_around, heights_around
from radioclim.gridding.witnesses import HEIGHT_UNITS, SLACK_M, Comparison

_FEW_STATIONS, _MANY_STATIONS = 3, 10
#: Among fewer built-in pixels than this, one mountain or gorge could be all that is compared,
#: and only a difference of `_MOUNTAIN_M` tells.
_FEWEST_PIXELS, _MOUNTAIN_M = 12, 500
#: A terrain fits the stations if it is typically this close.
_CLOSE_M = 20
#: Heights above the ellipsoid may be this far off. That is worth a warning, and no refusal.
_GEOID_M = 50
#: A hillshade's level ground, under the usual sun 45° high, is 255 sin 45°.
_LEVEL_SHADE = 180
#: Water that reaches this far on every side is no fjord, and the built-in terrain has it.
_BROAD_M = 5000
_STATING = {
    "feet": "unit with `gdal_edit -units ft`",
    "decimetres": "scale with `gdal_edit -scale 0.1`",
    "centimetres": "scale with `gdal_edit -scale 0.01`",
    "kilometres": "unit with `gdal_edit -units km`",
}


def check_terrain(grid: Grid, stations: pd.DataFrame | None = None) -> list[str]:
    """Refuse a grid's terrain if it is misread, and return any warnings of it.

    `stations` has `longitude`, `latitude` and, if it is to count, `elevation_m`.
    """
    places = witnesses.stations_near(grid, stations)
    if grid.terrain.path == WORLD_TERRAIN:
        return _ice_warnings(grid) + _station_warnings(witnesses.at_stations(grid, places)[0])
    _refuse_if_empty(grid)
    if grid.notices:  # A service's unit and place are known, and each tile's were checked.
        return _station_warnings(witnesses.at_stations(grid, places)[0])
    # A wrong unit explains impossible values better than voids do, and so is looked for first.
    warnings = _Trial(grid, places).verdict()
    return warnings + _void_warnings(grid)


def _ice_warnings(grid: Grid) -> list[str]:
    if witnesses.is_on_ice(grid.survey).mean() < 0.1:
        return []
    return [
        "In Greenland the built-in terrain is the rock under the ice sheet, up to 3 km below "
        "the surface. Name a terrain of the surface with `elevation`."
    ]


def _station_warnings(stations: Comparison) -> list[str]:
    """Of the stations' own heights, beside a terrain that is not in doubt."""
    if len(stations) < _FEW_STATIONS:
        return []
    heights = Comparison(stations.witness, stations.heights, stations.leeway)
    if heights.unit(0.15) != "feet" or heights.correlation < 0.7 or heights.share_off < 0.5:
        return []
    return [
        "The stations' heights seem to be in feet: they are about 3.3 times the terrain's. If so, "
        "name their column `elevation_ft`."
    ]


def _refuse_if_empty(grid: Grid) -> None:
    if not np.isnan(grid.survey.elevation_m).all():
        return
    lack = f"{grid.terrain.path} has no heights in {grid.region.name}"
    if voids := grid.terrain.voids_in(grid):
        raise InputError(
            f"{lack}, only values such as {voids.example:g}. They are voids, or in another unit, "
            "such as feet, decimetres or centimetres. Give heights in metres."
        )
    raise InputError(f"{lack}. Check its extent and CRS.")


def _void_warnings(grid: Grid) -> list[str]:
    terrain, voids = grid.terrain, grid.terrain.voids_in(grid)
    if voids is None:
        return []
    if voids.kinds > MOST_CODES:
        raise InputError(
            f"{terrain.path} has many different values, such as {voids.example:g}, that are no "
            "heights in metres. It may be in feet, decimetres or centimetres, or its voids were "
            "resampled as if they were heights. Give it in metres, with its nodata value set."
        )
    return [
        f"{grid.terrain_name} has voids that it does not declare, in "
        f"{counted(voids.pixels, 'pixel')} with a value such as {voids.example:g}. They are left "
        "out. Set the file's nodata value."
    ]


class _Trial:
    """A terrain of the user's, before the stations and the built-in terrain."""

    def __init__(self, grid: Grid, places: Points) -> None:
        self.grid, self.places, self.path = grid, places, grid.terrain.path
        self.stations, self.built_in_at_stations = witnesses.at_stations(grid, places)
        self.cells = witnesses.at_cells(grid)
        self.has_stations = len(self.stations) >= _FEW_STATIONS
        heights = grid.survey.elevation_m
        #: Such a terrain is no slip of unit or place, but asks for a map at one height.
        self.is_level = np.nanmax(heights) - np.nanmin(heights) < 0.01
        cells = grid.border.area / grid.transform.a**2 * len(self.cells) / len(grid.survey)
        self.is_wide = cells * grid.cell_m**2 > _FEWEST_PIXELS * BUILT_IN_M**2

    def verdict(self) -> list[str]:
        if self._is_hillshade():
            raise InputError(
                f"{self.path} seems to be a picture, such as a hillshade: its 8-bit values do not "
                f"match {self._evidence()}. Give the elevation model that it was drawn from."
            )
        if unit := self._unit_by_stations():
            raise self._wrong_unit(unit, self.stations.summary("at the stations"))
        if self._is_clipped():
            raise InputError(
                f"{self.path} has zeros where {self._witness()} show high ground, as if it was "
                "clipped. Set its nodata value to 0, or give the whole terrain."
            )
        unit = self._unit_by_built_in()
        # On high ground the ratio is telling by itself. On low ground the shape must agree too.
        if unit and (self.cells.correlation > 0.7 or np.median(self.cells.witness) > _MOUNTAIN_M):
            raise self._wrong_unit(unit, self.cells.summary("in the built-in terrain"))
        if self._stations_agree():
            return []
        if not (unit or self._stations_object() or self._built_in_objects()):
            return _station_warnings(self.stations)
        text = (
            f"{self.path} does not match {self._evidence()}. Check that its CRS is the true one, "
            f"and that it holds heights in metres{f' and not {unit}' if unit else ''}."
        )
        if self._stations_object(_GEOID_M) and not self.is_level:
            raise InputError(text)
        return [text]

    def _unit_by_stations(self) -> str | None:
        unit = self.stations.unit(0.03 if self.is_level else 0.3) if self.has_stations else None
        if unit is None:
            return None
        # Stations in valleys lie far below a coarse terrain, but the built-in one then clears it.
        # Its steps are too large for that on low ground.
        is_cleared = (
            len(self.cells) > 0
            and self.cells.error_m() < self.cells.error_m(HEIGHT_UNITS[unit])
            and self.cells.share_off < 0.25
        )
        is_exact = self.stations.unit(0.1) and self.stations.correlation > 0.9
        is_low = self.stations.error_m() < SLACK_M
        return unit if (is_exact and is_low) or not is_cleared else None

    def _unit_by_built_in(self) -> str | None:
        if not len(self.cells) or self.is_level:
            return None
        unit = self.cells.unit(0.35)
        is_off = self.cells.error_m() > SLACK_M if self.is_wide else self._built_in_objects()
        if unit is None or not is_off:
            return None
        if self.has_stations and self.stations.error_m() < self.stations.error_m(
            HEIGHT_UNITS[unit]
        ):
            return None
        return unit

    def _stations_agree(self) -> bool:
        stations = self.stations
        return self.has_stations and stations.error_m() < _CLOSE_M and stations.share_off < 0.15

    def _stations_object(self, margin_m: float = _CLOSE_M) -> bool:
        """Whether it fits them far worse than the built-in terrain does, with no excuse."""
        if not self.has_stations:
            return False
        if self.stations.error_m() < 2 * self.built_in_at_stations.error_m() + margin_m:
            return False
        is_fine = self.grid.terrain.pixel_m < 1.1 * BUILT_IN_M
        return (is_fine and len(self.stations) >= _MANY_STATIONS) or self.stations.share_off > 0.5

    def _built_in_objects(self) -> bool:
        if self.is_wide:
            return self.cells.share_off > 0.2
        return (
            len(self.cells) > 0
            and self.cells.share_off > 0.5
            and (self.cells.error_m() > _MOUNTAIN_M)
        )

    def _is_hillshade(self) -> bool:
        """Eight bits can hold a lowland's true heights, so they must also fail to match."""
        if self.grid.terrain.bands[0].dtype != "uint8" or self.is_level or not len(self.cells):
            return False
        if self._stations_agree() and self.stations.correlation > 0.7:
            return False
        is_grey = abs(np.median(self.cells.heights) - _LEVEL_SHADE) < 10
        is_unlike = self.is_wide and self.cells.correlation < 0.3
        if is_grey and is_unlike:
            return True
        is_off = (is_grey or is_unlike) and self.cells.error_m() > SLACK_M
        is_off |= self.cells.error_m() > 255
        return is_off or self._built_in_objects() or self._stations_object()

    def _is_clipped(self) -> bool:
        """Whether it has zeros, in the region or under its stations, that cannot be the sea."""
        stations, cells = self.stations, self.cells
        is_sunk = (stations.heights == 0) & (stations.witness > 2 * SLACK_M)
        is_sunk &= self.built_in_at_stations.heights > SLACK_M
        if is_sunk.sum() >= max(_FEW_STATIONS, len(stations) / 5):
            return True
        rest = cells[cells.heights != 0]
        if not ((cells.heights == 0) & (cells.witness > SLACK_M)).any() or len(rest) < 2:
            return False
        # Zeros round something that is not this land are a drawing, and no clipped terrain.
        if not self.is_wide and rest.error_m() < np.median(rest.leeway):
            return _has_zeros_below_cliffs(self.grid)
        is_real = rest.share_off < 0.1 and rest.correlation > 0.5
        is_real |= is_sunk.any() and (~is_sunk).any() and stations[~is_sunk].share_off < 0.15
        return is_real and _has_broad_zeros_inland(self.grid)

    def _witness(self) -> str:
        return "the stations' heights" if self.has_stations else "the built-in terrain's heights"

    def _evidence(self) -> str:
        comparison = self.stations if self.has_stations else self.cells
        return f"{self._witness()}: {comparison.summary('there')}"

    def _wrong_unit(self, unit: str, evidence: str) -> InputError:
        stated = self.grid.terrain.units
        remedy = (
            f"Correct the unit that it states, {stated}"
            if stated
            else f"Convert it to metres, or state its {_STATING[unit]}"
        )
        return InputError(
            f"{self.path} seems to be in {unit}, at about {HEIGHT_UNITS[unit]:.3g} times the true "
            f"heights: {evidence}. {remedy}."
        )


def _has_broad_zeros_inland(grid: Grid) -> bool:
    longitude, latitude = grid.to_degrees(*lattice(grid.bounds, 60))
    is_inland = built_in_around(longitude, latitude, BUILT_IN_M).min(axis=0) > SLACK_M
    around = heights_around(
        grid.terrain, longitude[is_inland], latitude[is_inland], _BROAD_M, grid.cell_m
    )
    return bool(((around == 0).sum(axis=0) >= 6).any())


def _has_zeros_below_cliffs(grid: Grid) -> bool:
    """Land slopes down to the sea, and so a true coast has low pixels beside its zeros."""
    x, y = lattice(grid.bounds, 100)
    heights = grid.terrain.nearest(x, y, grid.crs)
    land = np.unique(heights[heights > 0])
    built_in = built_in_terrain().nearest(x[heights == 0], y[heights == 0], grid.crs)
    return len(land) > 20 and len(built_in) > 0 and min(land[0], built_in.min()) > 2 * SLACK_M
