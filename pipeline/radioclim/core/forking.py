"""Python's own work done on a second core, where threads would only wait for its lock."""

import ctypes
import multiprocessing
import os
import signal
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import Any, TypeVar

T = TypeVar("T")
_PR_SET_PDEATHSIG = 1


def can_fork() -> bool:
    """On Linux with a spare core, and before any thread has started: its locks would stay held."""
    try:
        is_alone = len(list(Path("/proc/self/task").iterdir())) == 1
        has_spare_core = len(os.sched_getaffinity(0)) > 1
    except (OSError, AttributeError):
        return False
    return is_alone and has_spare_core and not multiprocessing.current_process().daemon


@contextmanager
def meanwhile(function: Callable[[], T]) -> Iterator[Callable[[], T]]:
    """Start a function in a copy of this process, and yield what waits for its result.

    If the copy fails in any way, the function is called here, and so raises as it would have.
    """
    forks = multiprocessing.get_context("fork")
    receiver, sender = forks.Pipe(duplex=False)
    child = forks.Process(target=_send, args=(function, sender), daemon=True)
    with closing(sender), suppress(OSError):
        child.start()

    def result() -> T:
        with suppress(EOFError, OSError):
            return receiver.recv()
        return function()

    try:
        yield result
    finally:
        receiver.close()
        if child.pid:
            child.kill()
            child.join()


def _send(function: Callable[[], Any], sender: Any) -> None:
    with suppress(BaseException):
        # It shares the lock on the output folder, and so must not outlive a build that is killed.
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
        if (parent := multiprocessing.parent_process()) and parent.is_alive():
            sender.send(function())
