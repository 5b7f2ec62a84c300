"""The heights of trees and buildings, from a raster of them or of land cover."""

from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

import numpy as np

from radioclim.core.errors import InputError
from radioclim.core.points import Points
from radioclim.core.text import some
from radioclim.core.units import conversion
from radioclim.gridding.projections import DEGREES
from radioclim.gridding.rasters import Raster

#: No forest or town is higher, so a greater value is a void.
HIGHEST_M = 500
#: P.1812's heights in metres.
_OPEN, _SUBURBAN, _URBAN, _FOREST, _DENSE_URBAN = 0, 10, 15, 15, 20

_CORINE_OPEN = (
    *(122, 124, 131, 132, 133, 142, 211, 212, 213, 221, 222, 223, 231, 241, 242, 243, 244),
    *(321, 322, 323, 324, 331, 332, 333, 334, 335, 411, 412, 421, 422, 423),
    *(511, 512, 521, 522, 523),
)
#: The height of each class of a land cover.
LEGENDS: dict[str, dict[int, float]] = {
    "worldcover": dict.fromkeys((20, 30, 40, 60, 70, 80, 90, 100), _OPEN)
    | {10: _FOREST, 50: _URBAN, 95: _FOREST},
    "corine": dict.fromkeys(_CORINE_OPEN, _OPEN)
    | {111: _DENSE_URBAN, 112: _SUBURBAN, 121: _URBAN, 123: _URBAN, 141: _SUBURBAN}
    | dict.fromkeys((311, 312, 313), _FOREST),
    "nlcd": dict.fromkeys((11, 12, 21, 31, 51, 52, 71, 72, 73, 74, 81, 82, 95), _OPEN)
    | {22: _SUBURBAN, 23: _URBAN, 24: _DENSE_URBAN}
    | dict.fromkeys((41, 42, 43, 90), _FOREST),
}
_REMEDY = (
    'Set `clutter_classes` to "heights", "worldcover", "corine" or "nlcd", or to a table of '
    "each class's height, such as { 1 = 0, 2 = 15 }."
)


class Clutter(NamedTuple):
    heights: Raster
    #: The height of each class, if the file is of land cover.
    legend: Mapping[int, float] | None
    #: What the file was taken to hold.
    kind: str


def open_clutter(path: Path, classes: str | Mapping[int, float] | None, places: Points) -> Clutter:
    """Without `classes`, the file's values at these places tell what it holds."""
    raster = Raster(path)
    if raster.count > 1:
        raise InputError(f"{path} has {raster.count} bands. Give a raster with one.")
    values = raster.nearest(places.longitude, places.latitude, DEGREES)
    if not (found := set(values[np.isfinite(values)].tolist())):
        raise InputError(f"{path} has no values in the region. Check its extent and CRS.")
    classes = classes or _recognised(raster, found)
    if classes == "heights":
        return Clutter(Raster(path, "m", (0, HIGHEST_M)), None, "heights")
    legend = LEGENDS[classes] if isinstance(classes, str) else classes
    if unknown := sorted(found - {0, *legend}):
        listed = some(f"{code:g}" for code in unknown)
        raise InputError(f"{path} has classes without a height ({listed}). {_REMEDY}")
    for band in raster.bands:
        band.legend = legend
    return Clutter(raster, legend, classes if isinstance(classes, str) else "land cover")


def _recognised(raster: Raster, found: set[float]) -> str:
    first = raster.bands[0]
    if raster.units and conversion(raster.units, "m"):
        return "heights"
    # 0 is no class in any of them, and the commonest height.
    fitting = [name for name, legend in LEGENDS.items() if found - {0} <= legend.keys()]
    if fitting and (first.is_picture or max(found) >= 40):
        return fitting[0]
    is_whole = np.dtype(first.dtype).kind in "iu"
    if first.is_picture or (is_whole and 0 not in found and (fitting or len(found) > 1)):
        listed = some(f"{code:g}" for code in sorted(found))
        raise InputError(f"{raster.path} may hold heights or classes ({listed}). {_REMEDY}")
    return "heights"
