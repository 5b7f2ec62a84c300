"""A made-up terrain, and the profiles that pyproj and SciPy take across it."""

import numpy as np
from pyproj import Geod
from scipy.ndimage import map_coordinates

import radioclim
from radio import raster
from radioclim_models import terrain
from support import cells

#: Far inland, in pixels of 111 m from north to south.
LAND, PIXEL = (23.9, 53.9, 24.3, 54.2), 0.001
BOX = [24, 54, 24.2, 54.1]
MAST = {"longitude": 24.051, "latitude": 54.032}
RADIO = {"frequency_ghz": 0.8, "tx_height_m": 40, "rx_height_m": 2}
AIR = {"delta_n": 45, "n0": 320}
GEOD = Geod(ellps="WGS84")


def hills(x, y):
    return 300 + 60 * np.sin(150 * x) * np.cos(190 * y) + 40 * np.sin(70 * (x + y))


class Landscape:
    def __init__(self, folder, heights=hills, land=LAND, box=BOX, **grid):
        self.land, self.path = land, raster(folder / "terrain.tif", heights, land, PIXEL)
        self.heights = cells(self.path).astype(float)
        self.grid = radioclim.make_grid(
            box, elevation=self.path, **grid or {"resolution_deg": 0.02}
        )

    def coverage(self, propagation="p1812", **keys):
        usual = {
            "transmitters": [MAST],
            "power_dbm": 50,
            "threshold_dbm": -90,
            "profile_step_m": 100,
        }
        usual |= RADIO | (AIR if propagation == "p1812" else {"delta_n": 45})
        keys = {key: value for key, value in (usual | keys).items() if value is not None}
        return radioclim.make_map("coverage", self.grid, propagation=propagation, **keys)

    def places(self):
        """The longitudes and latitudes of the cells."""
        return self.grid.to_degrees(*np.meshgrid(self.grid.x, self.grid.y))

    def line(self, start, end):
        """Distances in km, longitudes and latitudes, in steps of about 100 m."""
        metres = GEOD.inv(*start, *end)[2]
        count = max(round(metres / 100), 2) + 1
        line = GEOD.npts(*start, *end, count, initial_idx=0, terminus_idx=0)
        return np.linspace(0, metres / 1000, count), *np.transpose(line)

    def profile(self, start, end):
        km, x, y = self.line(start, end)
        place = (self.land[3] - y) / PIXEL - 0.5, (x - self.land[0]) % 360 / PIXEL - 0.5
        return km, map_coordinates(self.heights, place, order=1)

    def each_cell(self, function, mast=MAST):
        """Of the two ends, as (longitude, latitude)."""
        start = mast["longitude"], mast["latitude"]
        return np.vectorize(lambda x, y: float(function(start, (x, y))))(*self.places())

    def p1812(self, mast=MAST, along=lambda km, h, x, y: {}, **keys):
        """Each cell's loss. `along` gives the arguments that depend on the path."""

        def loss(start, end):
            (km, h), (_, x, y) = self.profile(start, end), self.line(start, end)
            ends = ("tx_longitude", "tx_latitude", "rx_longitude", "rx_latitude")
            arguments = RADIO | AIR | dict(zip(ends, (*start, *end), strict=True))
            return terrain.p1812(km, **{"height_m": h} | arguments | keys | along(km, h, x, y))

        return self.each_cell(loss, mast)


def loss_of(layer):
    return layer.parts["loss"].to_numpy()
