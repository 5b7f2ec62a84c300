"""A function of cells, turned into lazy rasters with one dask task a tile."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from itertools import pairwise
from threading import Lock
from typing import Any
from uuid import uuid4

import dask.array as da
import numpy as np
import shapely
import xarray as xr
from affine import Affine
from dask.highlevelgraph import HighLevelGraph
from dask.task_spec import DataNode, Task, TaskRef
from pyproj import CRS
from rasterio.features import rasterize
from rasterio.transform import array_bounds

from radioclim.core.layer import LONG_SERIES, READS_FILE, Bands
from radioclim.core.points import Points
from radioclim.gridding.grid import Grid
from radioclim.gridding.projections import DEGREES, reproject
from radioclim.gridding.rasters import Raster

#: Takes the cells of a tile that lie in the region, and each input there as cells × bands.
#: Gives each output as cells × bands, or as anything that broadcasts to that.
Kernel = Callable[[Points, dict[str, np.ndarray]], Mapping[str, np.ndarray]]

_RASTERIZING = Lock()
LARGEST_TILE, _SMALLEST_TILE = 512, 32
_VALUES_A_TILE, _WORK_A_TILE = 2**21, 2**25
#: Time steps. With this many, a tile is worth sending to another process.
_LONG_SERIES = 2000


@dataclass(frozen=True)
class Tile:
    rows: slice
    columns: slice
    transform: Affine
    crs: CRS
    border: shapely.Geometry

    @property
    def shape(self) -> tuple[int, int]:
        return self.rows.stop - self.rows.start, self.columns.stop - self.columns.start

    def inside(self) -> np.ndarray:
        if self.border.is_empty:
            return np.zeros(self.shape, bool)
        if self.border.covers(shapely.box(*array_bounds(*self.shape, self.transform))):
            return np.ones(self.shape, bool)
        # rasterio hushes a warning here in a way that is not safe among threads.
        with _RASTERIZING:
            return rasterize([self.border], self.shape, transform=self.transform, dtype="u1") > 0

    def centres(self, inside: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        rows, columns = np.nonzero(inside)
        to = self.transform
        return to.c + to.a * (columns + 0.5), to.f + to.e * (rows + 0.5)


class Surrounding(ABC):
    """An input that reaches beyond a tile, and is handed to the kernel as it is."""

    @abstractmethod
    def task(self, tile: Tile, graph: dict[object, object]) -> Task:
        """What makes it for a tile. The tasks that it needs, and tiles share, go into `graph`."""


def tile_size(grid: Grid, bands: int = 1, work: int = 1) -> int:
    """A side that keeps a tile small in memory, short to compute, and one of several."""
    size, cells = LARGEST_TILE, grid.shape[0] * grid.shape[1]
    most = min(_VALUES_A_TILE / bands, _WORK_A_TILE / work, max(cells / 8, 128**2))
    while size > _SMALLEST_TILE and size**2 > most:
        size //= 2
    return size


def map_cells(
    grid: Grid,
    kernel: Kernel,
    outputs: Mapping[str, Bands | None],
    inputs: Mapping[str, xr.DataArray | Raster | Surrounding] | None = None,
    work: int = 1,
) -> dict[str, xr.DataArray]:
    """Run a kernel on every cell of the region. `work` counts the time steps that a cell takes.

    The cells have heights only if `inputs` has "elevation_m".
    """
    counts = {key: len(bands[1]) if bands else 1 for key, bands in outputs.items()}
    size = tile_size(grid, max(counts.values()), work)
    sources = (inputs or {}).items()
    arrays = {k: _in_tiles(grid, s, size) for k, s in sources if not isinstance(s, Surrounding)}
    is_long = work >= _LONG_SERIES and len(arrays) == len(sources)
    name = f"{LONG_SERIES if is_long else 'cells'}-{uuid4().hex}"
    # The kernel holds the fitted weights, so it is sent to a worker once and not with each tile.
    graph: dict[object, object] = {f"kernel-{name}": DataNode(f"kernel-{name}", kernel)}
    for index, tile in _tiles(grid, size):
        blocks = {k: TaskRef((a.name, *[0] * (a.ndim - 2), *index)) for k, a in arrays.items()}
        blocks |= {k: s.task(tile, graph) for k, s in sources if isinstance(s, Surrounding)}
        key = (name, *index)
        graph[key] = Task(key, _run, TaskRef(f"kernel-{name}"), tile, counts, **blocks)
    tasks = HighLevelGraph.from_collections(name, graph, list(arrays.values()))
    return {key: _output(grid, size, tasks, name, key, bands) for key, bands in outputs.items()}


def read_tiles(
    grid: Grid, read: Callable[[Tile], np.ndarray], size: int, bands: int | None = None
) -> da.Array:
    """A lazy array whose tiles come from a file, and so are made where the file is."""
    name, first = f"{READS_FILE}-{uuid4().hex}", (0,) if bands else ()
    keys = {(name, *first, *index): tile for index, tile in _tiles(grid, size)}
    graph = {key: Task(key, read, tile) for key, tile in keys.items()}
    return da.Array(graph, name, _chunks(grid, size, bands), np.float32)


def _in_tiles(grid: Grid, source: xr.DataArray | Raster, size: int) -> da.Array:
    if isinstance(source, xr.DataArray):
        return da.asarray(source.data).rechunk((*[-1] * (source.ndim - 2), size, size))
    cell_m = grid.cell_m

    def sample(tile: Tile) -> np.ndarray:
        inside = tile.inside()
        values = np.full(tile.shape, np.nan, np.float32)
        values[inside] = source.sample(*tile.centres(inside), tile.crs, cell_m)
        return values

    return read_tiles(grid, sample, size)


def _tiles(grid: Grid, size: int) -> Iterator[tuple[tuple[int, int], Tile]]:
    rows, columns = ([slice(*e) for e in pairwise([*range(0, n, size), n])] for n in grid.shape)
    for i, row in enumerate(rows):
        strip = _clip(grid.border, grid, row, slice(0, grid.shape[1]))
        for j, column in enumerate(columns):
            transform = grid.transform @ Affine.translation(column.start, row.start)
            yield (i, j), Tile(row, column, transform, grid.crs, _clip(strip, grid, row, column))


def _clip(border: shapely.Geometry, grid: Grid, rows: slice, columns: slice) -> shapely.Geometry:
    west, north = grid.transform @ (columns.start, rows.start)
    east, south = grid.transform @ (columns.stop, rows.stop)
    parts = shapely.get_parts(border.intersection(shapely.box(west, south, east, north)))
    return shapely.MultiPolygon([part for part in parts if part.area > 0])


def _chunks(grid: Grid, size: int, bands: int | None) -> tuple[tuple[int, ...], ...]:
    chunks = da.core.normalize_chunks(size, grid.shape)
    return ((bands,), *chunks) if bands else chunks


def _run(
    kernel: Kernel, tile: Tile, counts: dict[str, int], /, **blocks: Any
) -> dict[str, np.ndarray]:
    inside = tile.inside()
    rasters = {key: np.full((n, *tile.shape), np.nan, np.float32) for key, n in counts.items()}
    if inside.any():
        inputs = {
            key: own.reshape(-1, *tile.shape)[:, inside].T if isinstance(own, np.ndarray) else own
            for key, own in blocks.items()
        }
        longitude, latitude = reproject(*tile.centres(inside), tile.crs, DEGREES)
        heights = inputs.pop("elevation_m", np.nan * longitude[:, None])[:, 0]
        with np.errstate(all="ignore"):
            results = kernel(Points(longitude, latitude, heights), inputs)
        for key, raster in rasters.items():
            raster[:, inside] = np.transpose(results[key])
            raster[np.isinf(raster)] = np.nan
    return rasters


def _pick(rasters: dict[str, np.ndarray], key: str, stacked: bool) -> np.ndarray:
    return rasters[key] if stacked else rasters[key][0]


def _output(
    grid: Grid, size: int, tasks: HighLevelGraph, source: str, key: str, bands: Bands | None
) -> xr.DataArray:
    name, first = f"pick-{uuid4().hex}", (0,) if bands else ()
    chunks = _chunks(grid, size, len(bands[1]) if bands else None)
    picks = {
        (own := (name, *first, *index)): Task(
            own, _pick, TaskRef((source, *index)), key, bool(bands)
        )
        for index in np.ndindex(len(chunks[-2]), len(chunks[-1]))
    }
    graph = HighLevelGraph({**tasks.layers, name: picks}, {**tasks.dependencies, name: {source}})
    return grid.wrap(da.Array(graph, name, chunks, np.float32), bands)
