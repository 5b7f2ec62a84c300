"""One build at a time in a folder. The system holds the lock, so it ends with its process."""

import os
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from radioclim.runner.events import log


class BusyError(RuntimeError):
    """Another build is writing to the folder, or another program holds one of its files."""


@contextmanager
def locked(folder: Path, wait_s: float) -> Iterator[None]:
    deadline = time.monotonic() + wait_s
    with ExitStack() as stack:
        acquire = _locker(folder, stack)
        if wait_s and not acquire():
            log("waiting", f"Waiting for another build in {folder}.")
        while not acquire():
            if time.monotonic() >= deadline:
                raise BusyError(
                    f"another build is running in {folder} and holds its lock. Try again later, "
                    "or let this one wait with --wait SECONDS."
                )
            time.sleep(0.1)
        yield


def _locker(folder: Path, stack: ExitStack) -> Callable[[], bool]:
    """Lock the folder itself where that can be done, which leaves nothing in it."""

    def by_file() -> bool:
        from filelock import FileLock, Timeout

        if not held:
            try:
                held.append(stack.enter_context(FileLock(folder / ".radioclim-lock", timeout=0)))
            except Timeout:
                return False
        return True

    held: list[object] = []
    if sys.platform == "win32":
        return by_file
    import fcntl

    handle = os.open(folder, os.O_RDONLY)
    stack.callback(os.close, handle)

    def by_folder() -> bool:
        try:
            fcntl.flock(handle, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            return False
        except OSError:  # NFS locks only what is open for writing.
            return by_file()
        return True

    return by_folder
