"""Loops turned into machine code. Importing this loads numba, so do that only when they run."""

from collections.abc import Callable
from typing import Any

import numba
from llvmlite import ir
from numba.extending import intrinsic


def compiled(*, finite: bool) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    """Compile on the first call, and keep the code for later runs.

    `finite` promises that no NaN or infinity occurs, which lets a loop take several points at once.
    """
    options: dict[str, Any] = {
        "nogil": True,
        "error_model": "numpy",
    }
    options["fastmath"] = True if finite else {"contract"}

    def decorate(function: Callable[..., Any]) -> Callable[..., Any]:
        try:
            return numba.njit(cache=True, **options)(function)
        except RuntimeError:  # Neither the install nor the user's cache folder can be written.
            return numba.njit(**options)(function)

    return decorate


@intrinsic
def _greater(_: Any, a: Any, b: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, pair: Any) -> Any:
        double = ir.DoubleType()
        kind = ir.FunctionType(double, [double, double])
        maximum = builder.module.declare_intrinsic("llvm.maxnum", [double], kind)
        return builder.call(maximum, pair, fastmath=("fast",))

    return numba.float64(numba.float64, numba.float64), emit


#: `max` of two finite floats, in compiled code. A loop over Python's own takes one point at a time.
greater: Callable[[float, float], float] = _greater  # type: ignore[assignment]
