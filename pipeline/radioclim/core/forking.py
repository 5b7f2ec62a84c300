"""Python's own work done on a second core, where threads would only wait for its lock."""

import ctypes
import multiprocessing
import os
import signal
import stat
import sys
import threading
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import (
    AbstractContextManager,
    ExitStack,
    closing,
    contextmanager,
    nullcontext,
    suppress,
)
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

T = TypeVar("T")
#: For each descriptor in /proc, its file and the place in that.
_Files = dict[Path, tuple[Path, int]]
_PR_SET_PDEATHSIG = 1
STALLED_S = 15.0


def _is_alone() -> bool:
    try:
        return len(list(Path("/proc/self/task").iterdir())) == 1
    except OSError:  # Not Linux.
        return False


#: A program that had threads before radioclim was loaded may hold locks that we know nothing of.
#: Those that our own libraries start later are idle between maps.
_BEGAN_ALONE = _is_alone()


def can_fork() -> bool:
    """On Linux with a spare core, while no other thread works: its locks would stay held."""
    is_safe = _BEGAN_ALONE and threading.active_count() == 1 and not is_copy()
    return is_safe and len(os.sched_getaffinity(0)) > 1


def is_copy() -> bool:
    """A copy has none of its parent's threads, and would wait for ever for GDAL's."""
    return multiprocessing.parent_process() is not None


@contextmanager
def meanwhile(function: Callable[[], T]) -> Iterator[Callable[[], T]]:
    """Start a function in a copy of this process, and yield what waits for its result.

    If the copy fails or stalls, the function is called here, and so raises as it would have.
    """
    with ExitStack() as stack:
        receiver, pid = stack.enter_context(_copy(lambda: [function()]))

        def result() -> T:
            with suppress(EOFError, OSError):
                if _answers(receiver, pid):
                    return receiver.recv()
            stack.close()
            return function()

        yield result


def in_processes(
    function: Callable[[int], T], count: int, processes: int
) -> Generator[T, None, None]:
    """As `map` over `range(count)`, by this process and copies of it.

    Each does its own share, and then the others' from the end. So none waits for another, and
    what a failed copy leaves is done here.
    """

    def order(rank: int) -> list[int]:
        others = (n for n in reversed(range(count)) if n % processes != rank)
        return [*range(rank, count, processes), *others]

    def work(rank: int) -> Iterator[tuple[int, T]]:
        return ((n, function(n)) for n in order(rank))

    found, given = dict[int, T](), 0
    with ExitStack() as stack:
        copies = [stack.enter_context(_copy(partial(work, rank))) for rank in range(1, processes)]
        for own in order(0):
            for receiver, _ in copies:
                found |= ((n, result) for n, result in _received(receiver) if n >= given)
            if own >= given and own not in found:
                found[own] = function(own)
            while given in found:
                yield found.pop(given)
                given += 1


@contextmanager
def _copy(work: Callable[[], Iterable[Any]]) -> Iterator[tuple[Any, int | None]]:
    """The pipe through which a copy sends each thing that `work` gives, and its process id."""
    import fcntl

    forks = multiprocessing.get_context("fork")
    receiver, sender = forks.Pipe(duplex=False)
    with suppress(OSError):  # With room for several tiles, a copy need not wait to be heard.
        fcntl.fcntl(sender.fileno(), fcntl.F_SETPIPE_SZ, 2**20)
    child = forks.Process(target=_send, args=(work, sender, _open_files()), daemon=True)
    with closing(sender), suppress(OSError):
        child.start()
    try:
        yield receiver, child.pid
    finally:
        receiver.close()
        if child.pid:
            child.kill()
            child.join()


def _received(receiver: Any) -> Iterator[Any]:
    with suppress(EOFError, OSError):
        while receiver.poll():
            yield receiver.recv()


def _answers(receiver: Any, pid: int | None) -> bool:
    """False once it uses no processor time, as when it waits for a thread that was not copied."""
    before = None
    while not receiver.poll(STALLED_S):
        ticks = Path(f"/proc/{pid}/stat").read_bytes().rpartition(b")")[2].split()[11:13]
        if ticks == before:
            return False
        before = ticks
    return True


def _send(work: Callable[[], Iterable[Any]], sender: Any, files: _Files) -> None:
    with suppress(BaseException):
        # It shares the lock on the output folder, and so must not outlive a build that is killed.
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
        if (parent := multiprocessing.parent_process()) and parent.is_alive():
            _reopen(files)
            with _without_gdal_threads():
                for result in work():
                    sender.send(result)


def _without_gdal_threads() -> AbstractContextManager[Any]:
    """If GDAL is not loaded yet, the parent has started none."""
    rasterio = sys.modules.get("rasterio")
    return rasterio.Env(GDAL_NUM_THREADS=1) if rasterio else nullcontext()


def _open_files() -> _Files:
    """Those that are being read, such as fonts."""
    files = {}
    for link in list(Path("/proc/self/fd").iterdir()):
        with suppress(OSError):
            if link.is_file() and not link.lstat().st_mode & stat.S_IWUSR:
                files[link] = link.readlink(), os.lseek(int(link.name), 0, os.SEEK_CUR)
    return files


def _reopen(files: _Files) -> None:
    """Or the two processes would move each other's place in them, and read the wrong bytes."""
    for link, (path, place) in files.items():
        if link.exists() and link.readlink() == path:  # Matplotlib closes its own at a fork.
            with link.open("rb", buffering=0) as own:
                own.seek(place)
                os.dup2(own.fileno(), int(link.name))
