"""Radio-climate maps from weather-station records.

`build` runs a workflow file. The other functions are its stages, to be called alone.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from radioclim.core.errors import InputError
from radioclim.core.version import __version__

if TYPE_CHECKING:
    from radioclim import models
    from radioclim.api import (
        align,
        check,
        download,
        exceeded,
        interpolate,
        make_grid,
        make_map,
        predict,
        read,
        write,
    )
    from radioclim.downloads.errors import DownloadError
    from radioclim.runner.atlas import atlas
    from radioclim.runner.build import Build, build
    from radioclim.runner.fetch import fetch

__all__ = [
    "Build",
    "DownloadError",
    "InputError",
    "__version__",
    "align",
    "atlas",
    "build",
    "check",
    "download",
    "exceeded",
    "fetch",
    "interpolate",
    "make_grid",
    "make_map",
    "models",
    "predict",
    "read",
    "write",
]

_HOMES = {
    "Build": "runner.build",
    "DownloadError": "downloads.errors",
    "atlas": "runner.atlas",
    "build": "runner.build",
    "fetch": "runner.fetch",
}


def __getattr__(name: str) -> Any:
    """The libraries load on first use, so that `radioclim --help` is quick."""
    if name not in __all__:
        raise AttributeError(f"module 'radioclim' has no attribute '{name}'")
    if name == "models":
        return import_module("radioclim.models")
    return getattr(import_module(f"radioclim.{_HOMES.get(name, 'api')}"), name)


def __dir__() -> list[str]:
    return __all__
