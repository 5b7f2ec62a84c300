"""The cells of a build's maps, and the terrain under them."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import rioxarray  # noqa: F401  (gives arrays `.rio`)
import shapely
import xarray as xr
from affine import Affine
from pyproj import CRS
from rasterio.transform import array_bounds

from radioclim.core.antimeridian import nearest_turn
from radioclim.core.layer import Bands
from radioclim.core.points import Points
from radioclim.gridding.projections import DEGREES, metres_a_unit, reproject
from radioclim.gridding.rasters import WORLD_TERRAIN, Raster, built_in_terrain
from radioclim.gridding.region import NEAR_KM, Region


@dataclass(frozen=True, eq=False)
class Grid:
    """Square cells in rows from north to south."""

    region: Region
    crs: CRS
    transform: Affine
    shape: tuple[int, int]
    #: The region's outline in `crs`. A cell belongs to the region if its centre does.
    border: shapely.Geometry
    terrain: Raster
    #: What the licence of a downloaded terrain demands on all that is made from it.
    notices: tuple[str, ...] = ()

    @property
    def warnings(self) -> list[str]:
        """Of the region and its terrain."""
        return self.region.warnings

    @cached_property
    def x(self) -> np.ndarray:
        return self.transform.c + self.transform.a * (np.arange(self.shape[1]) + 0.5)

    @cached_property
    def y(self) -> np.ndarray:
        return self.transform.f + self.transform.e * (np.arange(self.shape[0]) + 0.5)

    @cached_property
    def axes(self) -> dict[str, Any]:
        """`y` and `x`, each as its name, its values and its CF attributes."""
        metres = self.crs.axis_info[0].unit_conversion_factor
        length = "m" if metres == 1 else f"{metres} m"
        words = {axis: (f"projection_{axis}_coordinate", length) for axis in "yx"}
        if self.crs.is_geographic:
            words = {"y": ("latitude", "degrees_north"), "x": ("longitude", "degrees_east")}
        axes = {}
        for axis, (name, units) in words.items():
            attrs = {"standard_name": name, "long_name": name, "units": units, "axis": axis.upper()}
            axes[axis] = axis, getattr(self, axis), attrs
        return axes

    @property
    def bounds(self) -> tuple[float, float, float, float]:
        return array_bounds(*self.shape, self.transform)

    @property
    def cell_m(self) -> float:
        """The side of a cell; from north to south where the CRS is in degrees."""
        return self.transform.a * metres_a_unit(self.crs)

    @property
    def terrain_name(self) -> str:
        path = self.terrain.path
        if self.notices:
            return "Copernicus GLO-90"
        if path == WORLD_TERRAIN:
            return "built-in"
        return f"{path.parent.name}/{path.name}".lstrip("/") if "*" in path.name else path.name

    @cached_property
    def survey(self) -> Points:
        """A few thousand cells spread over the region, to judge it by."""
        stride = max(int((self.border.area / 3000) ** 0.5 / self.transform.a), 1)
        stride = max(stride, max(self.shape) // 1000)
        x, y = (a.ravel() for a in np.meshgrid(self.x[::stride], self.y[::stride]))
        inside = shapely.contains_xy(self.border, x, y)
        x, y = x[inside], y[inside]
        return Points(*self.to_degrees(x, y), self.terrain.sample(x, y, self.crs, self.cell_m))

    def to_degrees(self, x: np.ndarray, y: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return reproject(x, y, self.crs, DEGREES)

    def from_degrees(self, longitude: Any, latitude: Any) -> tuple[np.ndarray, np.ndarray]:
        x, y = reproject(
            np.asarray(longitude, float), np.asarray(latitude, float), DEGREES, self.crs
        )
        return nearest_turn(x, self.x.mean()) if self.crs.is_geographic else x, y

    def is_near(self, points: Points) -> np.ndarray:
        return self.region.distance_km(points.longitude, points.latitude) <= NEAR_KM

    def terrain_at(self, points: Points) -> np.ndarray:
        """The heights that the maps take these places to have; NaN off the terrain."""
        return self.terrain.sample(points.longitude, points.latitude, DEGREES, self.cell_m)

    def with_heights(self, points: Points) -> Points:
        """Fill unknown heights from the terrain, or from the built-in one where that ends."""
        heights = points.elevation_m.copy()
        for terrain in (self.terrain, built_in_terrain()):
            if (unknown := np.isnan(heights)).any():
                places = points[unknown]
                heights[unknown] = terrain.sample(places.longitude, places.latitude, DEGREES)
        return points.at_height(heights)

    def wrap(
        self, data: Any, bands: Bands | None = None, attrs: Mapping[str, Any] | None = None
    ) -> xr.DataArray:
        """Label an array of this grid's shape, with a first axis of `bands` if it has them."""
        coords = ({bands[0]: bands[1]} if bands else {}) | self.axes
        array = xr.DataArray(data, coords, tuple(coords), attrs=attrs)
        array.rio.write_crs(self.crs, inplace=True)
        return array.rio.write_transform(self.transform, inplace=True)

    def describe(self) -> dict[str, Any]:
        """Plain JSON for the manifest."""
        code = self.crs.to_authority(min_confidence=100)
        return {
            "region": self.region.name,
            "crs": ":".join(code) if code else self.crs.srs,
            "crs_name": self.crs.name if code else self.crs.srs,
            "shape": list(self.shape),
            "transform": list(self.transform)[:6],
            "resolution": self.transform.a,
            "resolution_units": "°" if self.crs.is_geographic else self.crs.axis_info[0].unit_name,
            "terrain": self.terrain_name,
        }
