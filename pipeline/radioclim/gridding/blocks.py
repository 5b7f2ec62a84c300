"""Lazy rasters computed a few tiles at a time, on threads or on a cluster."""

from collections import deque
from collections.abc import Generator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any

import dask.array as da
import dask.threaded
import numpy as np
from dask.core import get_dependencies
from dask.system import CPU_COUNT
from dask.task_spec import DataNode
from dask.utils import key_split
from threadpoolctl import threadpool_limits

from radioclim.core.layer import READS_FILE

Graph = dict[Any, Any]
#: Rows and columns of the grid, and each raster's values there.
Block = tuple[slice, slice, list[np.ndarray]]


@dataclass(frozen=True)
class Compute:
    """Where tiles are computed, and how many bytes of finished ones may wait to be written."""

    threads: int = CPU_COUNT
    batch_bytes: int = 2**27
    #: A `distributed.Client`.
    client: Any = None

    def blocks(self, arrays: Sequence[da.Array]) -> Generator[Block, None, None]:
        """Every tile of the rasters. While one batch is used, the next are computed."""
        rows, columns = arrays[0].chunks[-2:]
        arrays = [a.rechunk((*[-1] * (a.ndim - 2), rows, columns)) for a in arrays]
        graph = _tasks(arrays)
        tiles = list(np.ndindex(len(rows), len(columns)))
        tile_bytes = sum(4 * int(np.prod(array.chunksize)) for array in arrays)
        size = max(
            min(self.batch_bytes // tile_bytes, max(4 * self._workers(), len(tiles) // 40)), 1
        )
        batches = [tiles[start : start + size] for start in range(0, len(tiles), size)]
        tops, lefts = np.cumsum([0, *rows]).tolist(), np.cumsum([0, *columns]).tolist()

        def compute(batch: list[tuple[int, ...]]) -> list[list[np.ndarray]]:
            keys = [[(a.name, *[0] * (a.ndim - 2), *tile) for a in arrays] for tile in batch]
            return self._get(_needed(graph, [key for row in keys for key in row]), keys, pool)

        # With a second batch under way, no thread waits for the last tile of the first.
        at_once = 1 if self.client else 2
        with (
            threadpool_limits(1),  # Threads within BLAS would only fight with dask's.
            ThreadPoolExecutor(self.threads) as pool,
            ThreadPoolExecutor(at_once) as ahead,
        ):
            coming = deque(ahead.submit(compute, batch) for batch in batches[:at_once])
            for number, batch in enumerate(batches, at_once):
                results = coming.popleft().result()
                if number < len(batches):
                    coming.append(ahead.submit(compute, batches[number]))
                for (i, j), values in zip(batch, results, strict=True):
                    yield slice(*tops[i : i + 2]), slice(*lefts[j : j + 2]), list(values)

    def _workers(self) -> int:
        return max(sum(self.client.nthreads().values()), 1) if self.client else self.threads

    def _get(self, graph: Graph, keys: list[Any], pool: ThreadPoolExecutor) -> Any:
        if self.client is None:
            return dask.threaded.get(graph, keys, pool=pool)
        # Workers need not see the files: what is read from them travels with the graph.
        reads = [key for key in graph if key_split(key).startswith(READS_FILE)]
        tiles = dask.threaded.get(_needed(graph, reads), reads, pool=pool)
        sent = {key: DataNode(key, tile) for key, tile in zip(reads, tiles, strict=True)}
        return self.client.get(graph | sent, keys)


def _tasks(arrays: Sequence[da.Array]) -> Graph:
    """One unfused graph, so that rasters share their tiles and reads stay apart."""
    return {key: task for array in arrays for key, task in array.dask.items()}


def _needed(graph: Graph, keys: list[Any]) -> Graph:
    part, waiting = {}, list(keys)
    while waiting:
        if (key := waiting.pop()) not in part:
            part[key] = graph[key]
            waiting += get_dependencies(graph, key)
    return part
