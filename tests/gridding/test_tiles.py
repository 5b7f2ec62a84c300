"""Each cell gets its own place and inputs, whatever the size of the tiles."""

from types import SimpleNamespace

import numpy as np
import pytest
import shapely
from affine import Affine
from pyproj import Transformer

import radioclim
from geodata import write, write_shapes
from radioclim.gridding import tiles
from radioclim.gridding.rasters import Raster


@pytest.mark.parametrize(
    ("shape", "bands", "work", "side"),
    [
        ((9000, 9000), 1, 1, 512),
        ((9000, 9000), 8, 1, 512),  # 2²¹ values are 8 bands of 512².
        ((9000, 9000), 9, 1, 256),
        ((9000, 9000), 1, 2048, 128),  # 2²⁵ steps are 2,048 for each of 128² cells.
        ((9000, 9000), 10**6, 1, 32),
        ((512, 1024), 1, 1, 256),  # At least eight tiles,
        ((100, 100), 1, 1, 128),  # unless they would be very small.
    ],
)
def test_tiles_shrink_with_the_work(shape, bands, work, side):
    assert tiles.tile_size(SimpleNamespace(shape=shape), bands, work) == side


@pytest.mark.parametrize("side", [8, 512])
def test_a_kernel_sees_the_cells_of_the_region_with_their_inputs(tmp_path, monkeypatch, side):
    monkeypatch.setattr(tiles, "LARGEST_TILE", side)
    triangle = shapely.Polygon([(22, 54), (25, 54), (22, 56)])
    grid = radioclim.make_grid(write_shapes(tmp_path / "a.gpkg", [triangle]), resolution_deg=0.1)
    x, y = np.meshgrid(22.05 + np.arange(30) / 10, 55.95 - np.arange(20) / 10)
    raster = Raster(write(tmp_path / "a.tif", 10 * x + y, Affine(0.1, 0, 22, 0, -0.1, 56)))
    bands = ("month", [1, 2])

    def kernel(cells, inputs):
        assert list(inputs) == ["stack"]
        return {
            "place": np.c_[cells.longitude, cells.latitude],
            "sum": cells.elevation_m[:, None] + inputs["stack"][:, 1:],
            "endless": np.array([[np.inf]]),
        }

    inputs = {"elevation_m": raster, "stack": grid.wrap(np.stack([x, 2 * y]), bands)}
    found = tiles.map_cells(grid, kernel, {"place": bands, "sum": None, "endless": None}, inputs)
    outside = np.where((x - 22) / 3 + (y - 54) / 2 < 1, 0, np.nan)
    np.testing.assert_allclose(found["place"], np.stack([x, y]) + outside, rtol=1e-6)
    np.testing.assert_allclose(found["sum"], 10 * x + 3 * y + outside, rtol=1e-6)
    assert found["endless"].isnull().all()
    assert found["place"].dims == ("month", "y", "x")
    assert found["sum"].data.numblocks == ((3, 4) if side == 8 else (1, 1))


def test_projected_cells_reach_the_kernel_in_degrees_and_without_heights(grid):
    def kernel(cells, _):
        return {"both": np.c_[cells.latitude, np.isnan(cells.elevation_m)]}

    found = tiles.map_cells(grid, kernel, {"both": ("band", [1, 2])})["both"][:, 9, 20].to_numpy()
    _, latitude = Transformer.from_crs(32634, 4326, always_xy=True).transform(grid.x[20], grid.y[9])
    assert found == pytest.approx([latitude, 1])
