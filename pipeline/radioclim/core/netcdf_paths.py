"""On Windows the NetCDF library opens no path with a letter outside ASCII. These go round that.

See https://github.com/Unidata/netcdf4-python/issues/941. Elsewhere a path is tried as it is first.
"""

import os
import shutil
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any, Literal


@contextmanager
def opened_netcdf(
    path: Path, mode: Literal["r", "w"], opener: Callable[[Path], Any]
) -> Iterator[Any]:
    """What `opener` makes of the file, or of a stand-in for it with an ASCII path."""
    with ExitStack() as stack:
        file, stand_in = _directly(path, opener), None
        if file is None:
            stand_in = Path(stack.enter_context(_ascii_folder(path)), "data.nc")
            if mode == "r":
                shutil.copyfile(path, stand_in)
            file = opener(stand_in)
        with file:
            yield file
        if stand_in and mode == "w":
            shutil.copyfile(stand_in, path)  # A move would keep the temporary folder's permissions.


def _directly(path: Path, opener: Callable[[Path], Any]) -> Any:
    if str(path.absolute()).isascii():
        return opener(path)
    if sys.platform != "win32":  # There it may even succeed, under a garbled name.
        with suppress(OSError, UnicodeError):
            return opener(path)
    return None


def _ascii_folder(path: Path) -> tempfile.TemporaryDirectory[str]:
    """The usual temporary folder has the user's name in it, which may be the very trouble."""
    shared = (os.environ.get(name) for name in ("PUBLIC", "ProgramData"))
    for parent in (tempfile.gettempdir(), *shared):
        if parent and parent.isascii():
            with suppress(OSError):
                return tempfile.TemporaryDirectory(prefix="radioclim-", dir=parent)
    raise OSError(
        f"NetCDF cannot open {path}, whose path has letters outside ASCII. Set the environment "
        "variable TMPDIR to a folder whose path has none."
    )
