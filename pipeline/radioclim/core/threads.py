"""Independent pieces of NumPy's work, done on two cores."""

from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

T = TypeVar("T")
R = TypeVar("R")


def side_by_side(function: Callable[[T], R], items: Iterable[T]) -> list[R]:
    """As `map`. Further threads would only wait for Python's lock."""
    with ThreadPoolExecutor(2) as pool:
        return list(pool.map(function, items))
