"""The heights under a grid: the built-in ones, or the user's, in metres and without voids."""

from pathlib import Path

import numpy as np
import shapely
from pyproj import CRS
from rasterio.windows import Window

from radioclim.core.errors import InputError
from radioclim.gridding.band import Limits
from radioclim.gridding.pixels import Bounds
from radioclim.gridding.projections import DEGREES, lattice, metres_a_unit, reproject
from radioclim.gridding.rasters import Raster, Voids, built_in_terrain

#: The built-in terrain's pixel, 5 arc minutes from north to south.
BUILT_IN_M = 9250
#: The limits of land, from below the Dead Sea's shore to above Everest; of seas, which stop
#: short of the usual code for a void; and of the few trenches that are deeper.
_LAND_M, _SEAS_M, _TRENCHES_M = (-450, 8900), (-9990, 8900), (-11_000, 8900)
#: More different impossible values than this are no codes for voids.
MOST_CODES = 5
#: Polders lie above this, and so a greater depth under the sea is its floor.
_POLDERS_M = -10

#: Radio paths cross a border's bays and start beyond it, so a terrain that is downloaded fills
#: the region's hull with this margin. Not so where the hull has more square degrees than this.
_PATH_MARGIN_DEG, _LARGEST_HULL = 0.1, 60
#: A cell's height is the mean of at least this many downloaded pixels each way.
_PIXELS_A_CELL = 2.5


class _WithSeaFloor(Raster):
    """A terrain that has depths. The air and radio paths end at the sea's surface."""

    def __init__(self, land: Raster, limits: Limits, bounds: Bounds, crs: CRS) -> None:
        super().__init__(land.path, "m", limits)
        for band in self.bands:
            band.sea_below = _POLDERS_M
        has_depression = (built_in_terrain().nearest(*lattice(bounds, 200), crs) < _POLDERS_M).any()
        #: For dry land below the sea's level, such as the Jordan's valley.
        self._land = land if has_depression else None

    def within(self, window: Window, factor: int) -> np.ndarray | None:
        return None if self._land else super().within(window, factor)

    def sample(self, x: np.ndarray, y: np.ndarray, crs: CRS, cell_m: float = 0) -> np.ndarray:
        heights = super().sample(x, y, crs, cell_m)
        if self._land:
            around = built_in_around(*reproject(x, y, crs, DEGREES), BUILT_IN_M)
            low = (around < _POLDERS_M).any(axis=0) & (around != 0).all(axis=0)
            land = self._land.sample(x[low], y[low], crs, cell_m)
            heights[low] = np.where(np.isnan(land), heights[low], land)
        return heights


def open_terrain(path: Path | None, bounds: Bounds, crs: CRS) -> Raster:
    """The terrain for a grid with these bounds; the built-in one where no path is given."""
    if path is None:
        return built_in_terrain()
    terrain = Raster(path, "m", _LAND_M)
    if picture := next((band for band in terrain.bands if band.is_picture), None):
        raise InputError(
            f"{picture.name} is a picture: it holds colours, not heights. Give the elevation "
            "model that it was drawn from."
        )
    depths = _depths_at_sea(Raster(path, "m", _TRENCHES_M), bounds, crs)
    _, counts = np.unique(depths.round(), return_counts=True)
    # Depths differ from place to place, as a code for no value does not.
    if len(counts) >= 3 and counts.max() < len(depths) / 2:
        has_trench = ((depths < -7000) & (depths > _SEAS_M[0])).any()
        return _WithSeaFloor(terrain, _TRENCHES_M if has_trench else _SEAS_M, bounds, crs)
    # Fjords are too narrow for the built-in terrain to know of them.
    voids = terrain.voids_within(bounds, crs)
    if voids and voids.example < 0 and not _are_codes(voids):
        with_fjords = _WithSeaFloor(terrain, _SEAS_M, bounds, crs)
        return terrain if with_fjords.voids_within(bounds, crs) else with_fjords
    return terrain


def copernicus_terrain(
    outline: shapely.Geometry, cell_m: float, pixel_m: float | None = None
) -> tuple[Raster, tuple[str, ...]]:
    """For a region in degrees, with the notices that go on all that is made from it."""
    from radioclim.downloads import copernicus

    area, margin = outline, min(cell_m, 2000) / 111_000
    if outline.convex_hull.area <= _LARGEST_HULL:
        area, margin = outline.convex_hull, _PATH_MARGIN_DEG
    area = area.simplify(margin / 4).buffer(margin, quad_segs=2)
    path = copernicus.terrain(area, min(pixel_m or np.inf, cell_m / _PIXELS_A_CELL))
    return Raster(path, "m", _LAND_M), copernicus.NOTICES


def _are_codes(voids: Voids) -> bool:
    """Whether impossible values are a few such as -999 or 32767, and not measurements."""
    digits = set(f"{voids.example:g}") - set("-.0")
    return voids.kinds <= MOST_CODES and (len(digits) == 1 or abs(voids.example) >= 9990)


def _depths_at_sea(terrain: Raster, bounds: Bounds, crs: CRS) -> np.ndarray:
    x, y = lattice(bounds, 50)
    at_sea = built_in_terrain().nearest(x, y, crs) == 0
    cell_m = (bounds[3] - bounds[1]) * metres_a_unit(crs) / 1000
    heights = terrain.sample(x[at_sea], y[at_sea], crs, cell_m)
    return heights[heights < _POLDERS_M]


def heights_around(
    terrain: Raster, longitude: np.ndarray, latitude: np.ndarray, reach_m: float, cell_m: float = 0
) -> np.ndarray:
    """9 × places: on a square round each. The middle row is at the places themselves."""
    east, north = (side[:, None] * reach_m / 111_000 for side in lattice((-1, -1, 1, 1), 3))
    x = longitude + east / np.maximum(np.cos(np.radians(latitude)), 0.1)
    y = np.clip(latitude + north, -90, 90)
    return terrain.sample(x.ravel(), y.ravel(), DEGREES, cell_m).reshape(x.shape)


def built_in_around(longitude: np.ndarray, latitude: np.ndarray, reach_m: float) -> np.ndarray:
    return heights_around(built_in_terrain(), longitude, latitude, reach_m)
