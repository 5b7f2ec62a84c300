"""A window of a remote GeoTIFF at a coarser level, for which only its own bytes are asked.

A cloud-optimized file lists all its blocks at its top. So the top and the blocks that are needed
are put at their places in an otherwise empty file, which GDAL then reads as if it were whole.
"""

import math
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from itertools import product
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import IO, Any

import numpy as np
import rasterio
from affine import Affine
from rasterio.errors import RasterioError
from rasterio.windows import Window, from_bounds

from radioclim.downloads.content import refuse_page
from radioclim.downloads.downloader import Part, ReadSpan
from radioclim.downloads.errors import PassingError
from radioclim.workflow.grid import Box

_TOP_BYTES = 2**15
#: Blocks with less than this between them are asked for together.
_GAP_BYTES = 2**14


def overview(tile: Box, factor: int, window: Box | None = None) -> Part:
    """Of the file that covers `tile`, with pixels up to `factor` times as wide as its own."""
    name = f"by{factor}" + "".join(f"_{side:g}" for side in window or ())
    return Part(name, partial(_take, tile, factor, window))


def _take(tile: Box, factor: int, box: Box | None, read: ReadSpan, sink: IO[bytes]) -> None:
    with TemporaryDirectory(prefix="radioclim-") as folder:
        path = Path(folder, "tile.tif")
        with path.open("wb+") as file:
            top = read(file, 0, _TOP_BYTES)
            refuse_page(file)
            if top.is_part and top.size:
                file.truncate(top.size)
                file.flush()
                for span in _spans(path, factor, box) or [(_TOP_BYTES, top.size)]:
                    if span[0] < span[1] and read(file, *span).version != top.version:
                        raise PassingError("it changed while it was read")
        try:
            with _level(path, factor) as level:
                _refuse_elsewhere(level, tile)
                _write(level, _window(level, box), Path(folder, "part.tif"))
        except RasterioError:
            raise PassingError("it is not a whole GeoTIFF", 3) from None
        with Path(folder, "part.tif").open("rb") as part:
            shutil.copyfileobj(part, sink)


@contextmanager
def _level(path: Path, factor: int) -> Iterator[Any]:
    """The coarsest overview that is fine enough."""
    with rasterio.open(path, driver="GTiff") as file:
        levels = sum(own <= factor for own in file.overviews(1))
    options = {"overview_level": levels - 1} if levels else {}
    with rasterio.open(path, driver="GTiff", **options) as level:
        yield level


def _window(level: Any, box: Box | None) -> Window:
    whole = Window(0, 0, level.width, level.height)
    if box is None:
        return whole
    rows, columns = np.round(from_bounds(*box, level.transform).toranges(), 3)
    spans = [(max(math.floor(first), 0), math.ceil(last)) for first, last in (rows, columns)]
    return Window.from_slices(*spans).intersection(whole)


def _spans(path: Path, factor: int, box: Box | None) -> list[tuple[int, int]] | None:
    """The bytes of the blocks under the window. None if the file's top does not tell them."""
    try:
        with rasterio.Env(CPL_LOG_ERRORS=False), _level(path, factor) as level:
            if level.crs is None or not _lists_all_at_top(path):
                return None
            blocks = sorted(_blocks(level, _window(level, box)))
    except (RasterioError, TypeError):
        return None
    spans = [(_TOP_BYTES, _TOP_BYTES)]
    for first, end in blocks:
        if first - spans[-1][1] < _GAP_BYTES:
            spans[-1] = spans[-1][0], max(end, spans[-1][1])
        else:
            spans.append((first, end))
    return spans


def _lists_all_at_top(path: Path) -> bool:
    """Whether the pixels begin within the top, as they do after a cloud-optimized file's lists."""
    with _level(path, 2**30) as coarsest:
        first, _ = next(_blocks(coarsest, Window(0, 0, 1, 1)))
        with _level(path, 1) as full:
            return coarsest.shape != full.shape and 0 < first <= _TOP_BYTES


def _blocks(level: Any, window: Window) -> Iterator[tuple[int, int]]:
    ranges = [
        range(first // side, (end - 1) // side + 1)
        for (first, end), side in zip(window.toranges(), level.block_shapes[0], strict=True)
    ]
    for row, column in product(*ranges):
        first, size = (
            int(level.get_tag_item(f"BLOCK_{fact}_{column}_{row}", "TIFF", bidx=1))
            for fact in ("OFFSET", "SIZE")
        )
        # GDAL checks a block against four bytes on either side of it.
        yield first - 4, first + size + 4


def _refuse_elsewhere(level: Any, tile: Box) -> None:
    if not np.allclose(level.bounds, tile, rtol=0, atol=max(*level.res, 0.01)):
        raise PassingError("it does not lie where its name says", 1)


def _write(level: Any, window: Window, path: Path) -> None:
    values = level.read(1, window=window)
    transform = level.transform @ Affine.translation(window.col_off, window.row_off)
    shape = *values.shape[::-1], 1
    keys = {"compress": "deflate", "zlevel": 1, "nodata": level.nodata}
    with rasterio.open(
        path, "w", "GTiff", *shape, "EPSG:4326", transform, values.dtype, **keys
    ) as file:
        file.write(values, 1)
