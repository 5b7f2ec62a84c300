"""Independent maps built side by side, by this process and a copy of it."""

import shutil
from collections.abc import Callable, Collection, Generator, Mapping
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from typing import TypeVar

from radioclim.core.forking import can_fork, meanwhile

T = TypeVar("T")


def made_in_turn(
    needs: Mapping[str, Collection[str]],
    movable: Collection[str],
    make: Callable[[str, Path], T],
    folder: Path,
) -> Generator[T, None, None]:
    """What `make` gives for each name of `needs` in turn, which has each after those it needs.

    Of the `movable` maps that wait for no other, a copy takes the later half.
    """
    waiting, share, made = list(needs), list[str](), dict[str, T]()
    with ExitStack() as copies:
        while waiting:
            unmade = (name for name in waiting if name in movable and name not in made)
            ready = [name for name in unmade if set(needs[name]).isdisjoint(waiting)]
            if not share and len(ready) > 1 and can_fork():
                share = ready[len(ready) // 2 :]
                collect = copies.enter_context(meanwhile(partial(_make_apart, make, share, folder)))
            if (name := waiting.pop(0)) in share:
                made, share = made | collect(), []
                copies.close()
            yield made.pop(name) if name in made else make(name, folder)


def _make_apart(
    make: Callable[[str, Path], T], names: Collection[str], folder: Path
) -> dict[str, T]:
    """In a folder of their own, so that a second try finds no half-written file of the first."""
    apart = folder / ".apart"
    shutil.rmtree(apart, ignore_errors=True)
    apart.mkdir()
    made = {name: make(name, apart) for name in names}
    for file in list(apart.iterdir()):
        file.replace(folder / file.name)
    apart.rmdir()
    return made
