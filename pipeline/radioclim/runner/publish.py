"""Files are made aside and published by renaming, so that each is always whole."""

import itertools
import json
import os
import shutil
import sys
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from datetime import UTC, datetime
from functools import partial
from pathlib import Path

from radioclim.core.errors import InputError
from radioclim.runner import manifest as manifests
from radioclim.runner.lock import BusyError
from radioclim.runner.manifest import Manifest
from radioclim.runner.replacing import all_or_none, check_replaceable, patiently

LATEST = "latest"
_STAGING = ".radioclim-staging"
#: The names that builds have made here. It is written first, so it also knows a cut-short one's.
_OWNED = ".radioclim-files.json"
#: What GDAL and QGIS keep about a file's content, and would wrongly apply to its successor.
_CACHES = (".aux.xml", ".ovr", "-wal", "-shm")


def clear_staging(folder: Path) -> None:
    shutil.rmtree(folder / _STAGING, ignore_errors=True)


@contextmanager
def staging(folder: Path) -> Iterator[Path]:
    (folder / _STAGING).mkdir()
    try:
        yield folder / _STAGING
    except (OSError, RuntimeError) as error:
        # The libraries call a full disk anything from "HDF error" to "Permission denied".
        if shutil.disk_usage(folder).free < 2**20:
            raise OSError(
                f"the disk of {folder} is full. The published maps are as they were."
            ) from error
        raise
    finally:
        clear_staging(folder)


def current(folder: Path, *, dated: bool) -> Path:
    """Where the last published set lies."""
    pointer = folder / LATEST
    if dated and pointer.is_file():
        return folder / pointer.read_text("utf-8", "replace").strip()
    return pointer if dated else folder


def publish_in_place(staged: Path, folder: Path, new: Manifest, old: Manifest) -> None:
    names = [name for name in new["files"] if (staged / name).exists()] + [manifests.NAME]
    owned = _owned(folder, old)
    if foreign := [name for name in names if name not in owned and os.path.lexists(folder / name)]:
        raise InputError(
            f"{folder / foreign[0]} exists, and no build made it. Move it away, or choose another "
            "folder with --out."
        )
    if not owned.issuperset(names) or not (folder / _OWNED).exists():
        (staged / _OWNED).write_text(json.dumps(sorted(owned.union(names))), "utf-8")
        names.insert(0, _OWNED)
    _flush([staged / name for name in names])
    outdated = _outdated(new, old)
    check_replaceable(folder, [*names, *outdated])
    with all_or_none(folder, staged) as change:
        for name in names[:-1]:
            change(name, partial(_put, folder / name, staged / name))
        for name in outdated:
            change(name, partial(_put, folder / name, None))
        _flush([folder])
        change(manifests.NAME, partial(_put, folder / manifests.NAME, staged / manifests.NAME))
    _flush([folder])


def _owned(folder: Path, old: Manifest) -> set[str]:
    known = {*old["files"], manifests.NAME} if old else set()
    try:
        return known.union(json.loads((folder / _OWNED).read_text("utf-8")))
    except (OSError, ValueError, TypeError):
        return known


def _put(path: Path, new: Path | None) -> None:
    """Replace a file, or with nothing to put there, delete it."""
    if path.suffix in (".tif", ".nc", ".gpkg"):
        for ending in _CACHES:
            path.with_name(path.name + ending).unlink(missing_ok=True)
    if new:
        new.replace(path)
    else:
        path.unlink(missing_ok=True)


def _outdated(new: Manifest, old: Manifest) -> list[str]:
    """Files that are no longer written, such as a standard error or a kind that is turned off.

    Those of a map that has left the workflow stay.
    """
    left = {
        file
        for kind in ("maps", "links")
        for name, entry in old.get(kind, {}).items()
        if name not in new[kind]
        for file in entry["files"]
    }
    gone = old.get("files", {}).keys() - new["files"].keys() - left
    return sorted(name for name in gone if Path(name).name == name)


def publish_dated(staged: Path, folder: Path, new: Manifest, previous: Path) -> Path:
    """Complete the set from the last one, name it after the time, and switch `latest` to it."""
    pointer = folder / LATEST
    if (
        pointer.exists()
        and not pointer.is_symlink()
        and not (pointer.is_file() and manifests.read_manifest(previous))
    ):
        raise InputError(f"{pointer} exists, and no build made it. Move it away.")
    for name in new["files"]:
        if not (staged / name).exists():
            shutil.copy2(previous / name, staged / name)
    _flush([*staged.iterdir(), staged])
    stamp = datetime.now(UTC).strftime("%Y-%m-%dT%H%M%SZ")
    choices = (folder / (f"{stamp}-{n}" if n > 1 else stamp) for n in itertools.count(1))
    target = next(path for path in choices if not path.exists())
    patiently(partial(staged.rename, target))
    staged.mkdir()
    try:
        (staged / LATEST).symlink_to(target.name, target_is_directory=True)
    except OSError:  # Windows lets few users make links.
        (staged / LATEST).write_text(target.name, "utf-8")
    _switch(pointer, staged / LATEST)
    _flush([folder])
    return target


def _switch(pointer: Path, new: Path) -> None:
    """Windows renames nothing over a link to a folder, so there the old one steps aside first."""
    with suppress(PermissionError, FileExistsError):
        new.replace(pointer)
        return
    aside = new.with_name("previous")
    try:
        patiently(partial(pointer.rename, aside))
        patiently(partial(new.rename, pointer))
    except PermissionError:
        if os.path.lexists(aside):
            aside.rename(pointer)
        raise BusyError(
            f"{pointer} cannot be moved on to the new maps, because another program holds it. "
            "Close that program, and build again."
        ) from None


def _flush(paths: Collection[Path]) -> None:
    """Onto the disk, or a power cut could leave the new name with no content."""
    for path in paths:
        if sys.platform != "win32" or path.is_file():
            handle = os.open(path, os.O_RDWR if sys.platform == "win32" else os.O_RDONLY)
            try:
                os.fsync(handle)
            finally:
                os.close(handle)
