"""Replacing files on Windows, which refuses while another program has one open."""

import os
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path

from radioclim.core.text import some
from radioclim.runner.lock import BusyError

#: Virus scanners and indexers hold a new file for a moment.
_PAUSES_S = (0.1, 0.3, 0.6)


def check_replaceable(folder: Path, names: Iterable[str]) -> None:
    held = sorted(name for name in names if _is_held(folder / name))
    for pause in _PAUSES_S if held else ():
        time.sleep(pause)
        held = [name for name in held if _is_held(folder / name)]
    if held:
        raise held_open(folder, held, "Nothing has changed.")


def _is_held(path: Path) -> bool:
    """Renaming a file to its own name changes nothing, and is refused as a replacement would be."""
    try:
        os.replace(path, path)  # noqa: PTH105
    except OSError as error:
        return isinstance(error, PermissionError)
    return False


def held_open(folder: Path, names: list[str], state: str) -> BusyError:
    return BusyError(
        f"{some(names)} in {folder} cannot be replaced. Another program, such as QGIS or Excel, "
        "has the file open, or it is read-only. Close it there, or build with --dated, which "
        f"replaces nothing. {state}"
    )


def patiently(act: Callable[[], object]) -> None:
    for pause in _PAUSES_S:
        with suppress(PermissionError):
            act()
            return
        time.sleep(pause)
    act()


@contextmanager
def all_or_none(folder: Path, aside: Path) -> Iterator[Callable[[str, Callable[[], object]], None]]:
    """Yields a function that does something to a file. If one is refused, the others are undone.

    Until then each old file has a second name in `aside`, which takes no room.
    """
    undoing: list[Callable[[], object] | None] = []

    def change(name: str, act: Callable[[], object]) -> None:
        undo = _undoing(folder / name, aside / f".old-{name}")
        try:
            patiently(act)
        except PermissionError:
            state = "Old and new files are mixed until the next build."
            raise held_open(
                folder, [name], "Nothing has changed." if _undo(undoing) else state
            ) from None
        undoing.append(undo)

    yield change


def _undoing(path: Path, spare: Path) -> Callable[[], object] | None:
    if not os.path.lexists(path):
        return partial(path.unlink, missing_ok=True)
    try:
        os.link(path, spare)
    except OSError:  # Such as on a memory stick.
        return None
    return partial(spare.replace, path)


def _undo(undoing: list[Callable[[], object] | None]) -> bool:
    try:
        for undo in filter(None, reversed(undoing)):
            undo()
    except OSError:
        return False
    return None not in undoing
