"""The command line. Each command imports what it needs, so that `--help` is quick."""

import atexit
import ctypes
import gc
import os
import sys

from radioclim.cli.app import app
from radioclim.cli.encoding import prepare_streams
from radioclim.core.errors import InputError


def main() -> None:
    """Exit with 0 when done, 2 when the input is at fault, and 1 for anything else."""
    # Tiles run on threads of their own, and BLAS's would only spin beside them.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    prepare_streams()
    _keep_freed_memory()
    # Collecting among the libraries' objects, as they load and at exit, would take a second.
    gc.set_threshold(200_000, 10, 10)
    atexit.register(gc.freeze)
    try:
        app()
    except Exception as error:
        if os.environ.get("RADIOCLIM_DEBUG"):
            raise
        is_plain = isinstance(error, InputError | OSError | RuntimeError | MemoryError)
        cause = (
            str(error) if is_plain and str(error) else f"{error!r}. RADIOCLIM_DEBUG=1 shows where."
        )
        print(f"error: {cause}", file=sys.stderr)
        sys.exit(2 if isinstance(error, InputError) else 1)


def _keep_freed_memory() -> None:
    """glibc would give each tile's arrays back to the system, and fetch them again page by page."""
    if sys.platform == "linux" and (mallopt := getattr(ctypes.CDLL(None), "mallopt", None)):
        trim_threshold, mmap_threshold = -1, -3
        mallopt(trim_threshold, 2**26)
        mallopt(mmap_threshold, 2**24)
