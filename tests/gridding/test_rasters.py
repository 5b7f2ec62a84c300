"""Rasters of made-up values, whose samples follow from arithmetic."""

import numpy as np
import pytest
import rasterio
from affine import Affine
from pyproj import CRS

from radioclim.core.errors import InputError
from radioclim.gridding.rasters import Raster

DEGREES = CRS(4326)
TENTHS = Affine(0.1, 0, 22, 0, -0.1, 55)


def write(path, values, transform=TENTHS, crs=4326, dtype="float32", tags=None, **properties):
    values = np.array(values, dtype, ndmin=3)
    count, height, width = values.shape
    with rasterio.open(path, "w", "GTiff", width, height, count, crs, transform, dtype) as file:
        file.write(values)
        file.update_tags(**tags or {})
        for name, value in properties.items():
            setattr(file, name, value)
    return path


def at(raster, longitude, latitude, cell_m=0):
    x, y = np.broadcast_arrays(np.atleast_1d(longitude), np.atleast_1d(latitude))
    return raster.sample(x.astype(float), y.astype(float), DEGREES, cell_m)


@pytest.mark.parametrize(
    ("stated", "value", "wanted", "expected"),
    [
        ({"units": ["in/h"]}, 2, "mm/h", 50.8),
        ({"units": ["kg m-2 s-1"]}, 0.01, "mm/h", 36),
        ({"tags": {"UNITS": "ft"}}, 1000, "m", 304.8),
        ({"units": ["m"]}, 3200, "km", 3.2),
        ({"units": ["K"], "scales": [0.5], "offsets": [200]}, 160, "°C", 6.85),
        ({"scales": [0.1], "offsets": [-5]}, 120, "m", 7),
        ({"crs": "EPSG:4269+6360"}, 1000, "m", 304.8),
        ({"units": ["unknown"]}, 7, "mm/h", 7),
        ({"units": ["furlongs"]}, 7, None, 7),
    ],
)
def test_values_come_in_the_unit_that_is_needed(tmp_path, stated, value, wanted, expected):
    raster = Raster(write(tmp_path / "a.tif", np.full((4, 4), value), **stated), wanted)
    assert at(raster, 22.2, 54.8) == pytest.approx([expected], rel=1e-5)


@pytest.mark.parametrize("unit", ["dB/km", "furlongs"])
def test_a_unit_that_cannot_be_converted_is_refused(tmp_path, unit):
    with pytest.raises(InputError, match=f"a.tif is in {unit}, and mm/h is needed"):
        Raster(write(tmp_path / "a.tif", np.ones((4, 4)), units=[unit]), "mm/h")


@pytest.mark.parametrize("cell_m", [0, 23_000])
def test_voids_are_left_out_before_averaging_and_counted(tmp_path, grid, cell_m):
    values = np.full((8, 40), 2.0)
    values[2, 2], values[3, 5], values[5, 5], values[0, 39] = -9999, 9999, 9999, 9999
    raster = Raster(write(tmp_path / "a.tif", values, units=["in/h"]), "mm/h", (0, 500))
    assert at(raster, [22.3, 22.5], 54.7, cell_m) == pytest.approx([50.8, 50.8])
    assert raster.voids_in(grid) == (3, 9999, 2)  # The fourth lies east of the grid.
    assert Raster(tmp_path / "a.tif", limits=(-9999, 9999)).voids_in(grid) is None
