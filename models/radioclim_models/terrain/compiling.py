"""Loops turned into machine code. Importing this loads numba, so do that only when they run."""

from collections.abc import Callable
from typing import Any

import numba


def compiled(*, finite: bool) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    """Compile on the first call, and keep the code for later runs.

    `finite` promises that no NaN or infinity occurs, which lets a loop take several points at once.
    """
    options: dict[str, Any] = {"nogil": True, "error_model": "numpy", "fastmath": finite}

    def decorate(function: Callable[..., Any]) -> Callable[..., Any]:
        try:
            return numba.njit(cache=True, **options)(function)
        except RuntimeError:  # Neither the install nor the user's cache folder can be written.
            return numba.njit(**options)(function)

    return decorate
