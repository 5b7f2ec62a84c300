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
        exceeded,
        interpolate,
        make_grid,
        make_map,
        predict,
        read,
        write,
    )
    from radioclim.runner.build import Build, build

__all__ = [
    "Build",
    "InputError",
    "__version__",
    "align",
    "build",
    "check",
    "exceeded",
    "interpolate",
    "make_grid",
    "make_map",
    "models",
    "predict",
    "read",
    "write",
]


def __getattr__(name: str) -> Any:
    """The libraries load on first use, so that `radioclim --help` is quick."""
    if name not in __all__:
        raise AttributeError(f"module 'radioclim' has no attribute '{name}'")
    if name == "models":
        return import_module("radioclim.models")
    home = "runner.build" if name in ("build", "Build") else "api"
    return getattr(import_module(f"radioclim.{home}"), name)


def __dir__() -> list[str]:
    return __all__
