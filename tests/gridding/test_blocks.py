"""Tiles are computed once each, a bounded batch at a time, on threads or by a client."""

import dask.array as da
import dask.threaded
import numpy as np
import pytest
from numpy.testing import assert_array_equal

from radioclim.core.layer import READS_FILE
from radioclim.gridding.blocks import Compute


class Client:
    """Stands for a cluster, and notes what it is sent."""

    def __init__(self, *threads):
        self.threads, self.batches, self.tasks = dict(enumerate(threads)), [], {}

    def nthreads(self):
        return self.threads

    def get(self, graph, keys):
        self.batches.append(len(keys))
        self.tasks |= graph
        return dask.get(graph, keys)


@pytest.mark.parametrize("batch_bytes", [1, 700, 2**27])
@pytest.mark.parametrize("client", [None, Client(1)], ids=["threads", "client"])
def test_the_tiles_make_up_the_rasters(batch_bytes, client):
    flat = np.arange(7 * 11, dtype="f4").reshape(7, 11)
    stack = np.stack([flat + 100, -flat, 2 * flat])
    arrays = [da.from_array(flat, (3, 4)), da.from_array(stack, (1, 5, 2))]
    found = [np.zeros_like(flat), np.zeros_like(stack)]
    for rows, columns, tiles in Compute(2, batch_bytes, client).blocks(arrays):
        for whole, tile in zip(found, tiles, strict=True):
            whole[..., rows, columns] += tile
    assert_array_equal(found[0], flat)
    assert_array_equal(found[1], stack)


@pytest.mark.parametrize(
    ("tiles", "threads", "batch_bytes", "batches"),
    [
        (30, (1, 2), 2**27, [12, 12, 6]),  # Four tiles a thread,
        (9, (), 2**27, [4, 4, 1]),
        (240, (1,), 2**27, [6] * 40),  # or forty batches,
        (7, (8,), 3 * 96, [3, 3, 1]),  # but no more than fit: a tile is 4 × 6 values of 4 bytes.
        (5, (8,), 3 * 96 - 1, [2, 2, 1]),
        (2, (8,), 1, [1, 1]),
    ],
)
def test_the_size_of_a_batch(tiles, threads, batch_bytes, batches):
    client = Client(*threads)
    arrays = [da.ones((*bands, 2, 3 * tiles), chunks=3, dtype="f4") for bands in ((), (3,))]
    assert len(list(Compute(99, batch_bytes, client).blocks(arrays))) == tiles
    assert client.batches == batches


def test_rasters_share_their_work_and_files_are_read_here():
    reads = []

    def read(number):
        reads.append(number)
        return np.full((1, 1), number, "f4")

    name = f"{READS_FILE}-0123456789abcdef"
    file = da.Array({(name, 0, n): (read, n) for n in range(6)}, name, ((1,), (1,) * 6), "f4")
    client = Client(1)
    found = [np.ravel(tiles) for *_, tiles in Compute(client=client).blocks([file + 1, 2 * file])]
    assert_array_equal(found, [[n + 1, 2 * n] for n in range(6)])
    assert sorted(reads) == list(range(6))
    assert [client.tasks[name, 0, n]().item() for n in range(6)] == list(range(6))
    assert len(reads) == 6
