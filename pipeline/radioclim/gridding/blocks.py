"""Lazy rasters computed a few tiles at a time, on threads, in processes or on a cluster."""

from collections import deque
from collections.abc import Generator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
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

from radioclim.core.forking import can_fork, in_processes
from radioclim.core.layer import LONG_SERIES, READS_FILE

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
    #: Whether copies of this process may stand in for threads.
    may_fork: bool = False

    def blocks(self, arrays: Sequence[da.Array]) -> Generator[Block, None, None]:
        """Every tile of the rasters, in order."""
        rows, columns = arrays[0].chunks[-2:]
        arrays = [a.rechunk((*[-1] * (a.ndim - 2), rows, columns)) for a in arrays]
        graph, tiles = _tasks(arrays), list(np.ndindex(len(rows), len(columns)))
        keys = [[(a.name, *[0] * (a.ndim - 2), *tile) for a in arrays] for tile in tiles]
        fitting = self.batch_bytes // sum(4 * int(np.prod(array.chunksize)) for array in arrays)
        if 1 < len(tiles) <= fitting and self._suits_processes(graph):
            results = self._in_processes(graph, keys)
        else:
            size = min(fitting, max(4 * self._workers(), len(tiles) // 40))
            results = self._in_batches(graph, keys, max(size, 1))
        tops, lefts = np.cumsum([0, *rows]).tolist(), np.cumsum([0, *columns]).tolist()
        # Threads within BLAS would only fight with ours.
        with threadpool_limits(1), closing(results):
            for (i, j), values in zip(tiles, results, strict=True):
                yield slice(*tops[i : i + 2]), slice(*lefts[j : j + 2]), list(values)

    def _suits_processes(self, graph: Graph) -> bool:
        """A long series is many short steps, at each of which threads wait for Python's lock."""
        is_long = any(key_split(key).startswith(LONG_SERIES) for key in graph)
        return self.may_fork and is_long and can_fork()

    def _in_processes(self, graph: Graph, keys: list[list[Any]]) -> Generator[Any, None, None]:
        """The copies are made before any tile is written, so that they have none to flush."""

        def tile(number: int) -> Any:
            return dask.get(_needed(graph, keys[number]), keys[number])

        return in_processes(tile, len(keys), min(self.threads, len(keys)))

    def _in_batches(
        self, graph: Graph, keys: list[list[Any]], size: int
    ) -> Generator[Any, None, None]:
        """While one batch of tiles is used, the next are computed."""
        batches = [keys[start : start + size] for start in range(0, len(keys), size)]

        def compute(batch: list[list[Any]]) -> list[list[np.ndarray]]:
            return self._get(_needed(graph, [key for row in batch for key in row]), batch, pool)

        # With a second batch under way, no thread waits for the last tile of the first.
        at_once = 1 if self.client else 2
        with ThreadPoolExecutor(self.threads) as pool, ThreadPoolExecutor(at_once) as ahead:
            coming = deque(ahead.submit(compute, batch) for batch in batches[:at_once])
            for number in range(at_once, at_once + len(batches)):
                results = coming.popleft().result()
                if number < len(batches):
                    coming.append(ahead.submit(compute, batches[number]))
                yield from results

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
