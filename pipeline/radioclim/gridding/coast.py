"""How far each place is from the sea, which is all that lies outside the built-in countries."""

from functools import cache

import numpy as np
import pyarrow.parquet
import shapely
from affine import Affine
from rasterio.features import rasterize

from radioclim.gridding.countries import OUTLINES
from radioclim.gridding.pixels import Bounds
from radioclim.gridding.sheets import Lattice, Patch, patch_in_degrees, widened

#: The outlines are good to about twice this.
_PIXEL_M = 400
_MOST_PIXELS = 1500


def distance_to_sea(box: Bounds, within_km: float) -> Patch | None:
    """In km over a box of degrees, and 0 at sea. None if no sea lies that near the box."""
    from scipy.ndimage import distance_transform_edt

    patch = patch_in_degrees(widened(box, within_km), _PIXEL_M, _MOST_PIXELS, _land)
    if patch.values.all():
        return None
    km = distance_transform_edt(patch.values) * 111 * -patch.lattice.transform.e
    return patch._replace(values=km.astype(np.float32))


@cache
def _parts() -> np.ndarray:
    table = pyarrow.parquet.ParquetFile(OUTLINES).read(["geometry"]).to_pydict()
    return shapely.get_parts(shapely.from_wkb(table["geometry"]))


def _land(lattice: Lattice, shape: tuple[int, int]) -> np.ndarray:
    land = np.zeros(shape, np.uint8)
    for turn in (-360, 0, 360):
        transform = Affine.translation(turn, 0) @ lattice.transform
        box = shapely.box(*transform @ (0, shape[0]), *transform @ (shape[1], 0))
        if len(near := _parts()[shapely.intersects(shapely.envelope(_parts()), box)]):
            rasterize(near, out=land, transform=transform)
    return land
