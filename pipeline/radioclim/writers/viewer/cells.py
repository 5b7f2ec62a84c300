"""The maps' cells for the page, thinned where they would make it too large."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import rasterio
from rasterio.windows import Window

from radioclim.writers.geotiff import with_many_bands
from radioclim.writers.viewer.packing import STRIP_ROWS, Decimals, pack

#: The cells of all maps may take this much of the page.
MOST_BYTES = 21_000_000
#: What a phone's browser can draw as one image.
MOST_CELLS, _LONGEST_SIDE = 4_200_000, 8192
#: No more values than would fit at two bits each are read at all, in one map and in all.
_VALUES_A_MAP, _VALUES = 40_000_000, 80_000_000
#: A series gives up bands before cells, down to the fewest.
_FEWEST_BANDS, _MOST_BANDS, _VALUES_A_SERIES = 24, 1000, 5_000_000
_VALUES_A_READ = 2**22


@dataclass
class Cells:
    """One map's rasters, by their keys. "reference" is what the difference is taken from."""

    #: Every `stride`-th cell is kept: the middle one of each square.
    stride: int
    #: Counted from 0.
    bands: list[int]
    decimals: dict[str, Decimals]
    #: A packed strip for each band, and within that from north to south.
    strips: dict[str, list[str]] = field(default_factory=dict)

    @property
    def size(self) -> int:
        return sum(len(strip) + 1 for strips in self.strips.values() for strip in strips)


def cells_of(
    maps: Mapping[str, Any], shape: tuple[int, int], locate: Callable[[str], Path]
) -> dict[str, Cells]:
    found = {name: _planned(entry, shape, len(maps)) for name, entry in maps.items()}
    for name, cells in found.items():
        cells.strips = _strips(maps[name], cells, locate)
    sizes = {name: cells.size for name, cells in found.items()}
    while sum(sizes.values()) > MOST_BYTES:
        name = max(sizes, key=lambda name: sizes[name])
        cells = found[name]
        if cells.stride >= max(shape):
            break
        cells.stride = math.ceil(cells.stride * 1.3)
        cells.strips = _strips(maps[name], cells, locate)
        sizes[name] = cells.size
    return found


def _planned(entry: Mapping[str, Any], shape: tuple[int, int], maps: int) -> Cells:
    count, cells = len(entry["bands"]["labels"]) if entry["bands"] else 1, math.prod(shape)
    kept = min(count, _MOST_BANDS, max(_VALUES_A_SERIES // cells, _FEWEST_BANDS))
    values = cells * kept * len(entry["rasters"])
    too_many = max(cells / MOST_CELLS, values / _VALUES_A_MAP, values * maps / _VALUES / 4)
    stride = math.ceil(max(math.sqrt(too_many), max(shape) / _LONGEST_SIDE))
    decimals = {raster["key"]: _decimals(entry, raster) for raster in entry["rasters"]}
    if "difference" in decimals:
        own, difference = entry["statistics"], _raster(entry, "difference")["statistics"]
        low, high = own["min"] - difference.get("max", 0), own["max"] - difference.get("min", 0)
        decimals["reference"] = Decimals.between(low, high, decimals[""].digits)
    return Cells(stride, np.linspace(0, count - 1, kept).round().astype(int).tolist(), decimals)


def _raster(entry: Mapping[str, Any], key: str) -> Mapping[str, Any]:
    return next(raster for raster in entry["rasters"] if raster["key"] == key)


def _decimals(entry: Mapping[str, Any], raster: Mapping[str, Any]) -> Decimals:
    """Enough digits to tell the colours apart, and to write the largest value in full."""
    low, high = (raster["statistics"].get(key, 0) for key in ("min", "max"))
    whole = len(f"{max(abs(low), abs(high)):.0f}")
    digits = 3 if raster["key"] in ("stderr", "difference") else 4
    if not raster["key"] and entry["quantity"] == "availability":
        digits = 6
    elif not raster["key"] and high > low:
        digits = max(digits, min(2 + math.ceil(math.log10(abs(high) / (high - low) + 1)), 6))
    return Decimals.between(low, high, min(max(digits, whole), 7))


def _strips(
    entry: Mapping[str, Any], cells: Cells, locate: Callable[[str], Path]
) -> dict[str, list[str]]:
    def read(key: str) -> Iterator[np.ndarray]:
        if key == "reference":
            return map(np.subtract, read(""), read("difference"))
        return _read(locate(_raster(entry, key)["file"]), cells)

    strips = {}
    for key, decimals in cells.decimals.items():
        by_row = [[pack(band) for band in decimals.codes(strip)] for strip in read(key)]
        strips[key] = [strip for band in zip(*by_row, strict=True) for strip in band]
    return strips


def _read(path: Path, cells: Cells) -> Iterator[np.ndarray]:
    """Each strip as bands × rows × columns."""
    bands = [band + 1 for band in cells.bands]
    with with_many_bands(rasterio.open(path)) as file:
        rows, columns = (_middles(count, cells.stride) for count in file.shape)
        at_once = max(_VALUES_A_READ // (len(bands) * file.width * cells.stride), 1)

        def read(some: np.ndarray) -> np.ndarray:
            window = Window(0, some[0], file.width, some[-1] - some[0] + 1)
            values = file.read(bands, window=window)
            return values if cells.stride == 1 else values[:, some - some[0]][:, :, columns]

        for top in range(0, len(rows), STRIP_ROWS):
            strip = rows[top : top + STRIP_ROWS]
            yield np.hstack([read(strip[n : n + at_once]) for n in range(0, len(strip), at_once)])


def _middles(count: int, stride: int) -> np.ndarray:
    return (np.arange(0, count, stride) + stride // 2).clip(max=count - 1)
