"""manifest.json: what a build made, from what, and the hashes by which change is judged."""

import hashlib
import json
import math
import os
from collections.abc import Iterable, Mapping
from functools import cache
from itertools import chain
from pathlib import Path
from typing import Any

import radioclim_models
from radioclim.core.errors import InputError
from radioclim.core.version import __version__

FORMAT = 1
NAME = "manifest.json"

_PACKAGES = (Path(__file__).parents[1], Path(radioclim_models.__file__).parent)
_NOT_CODE = frozenset({"__pycache__", "examples"})

Manifest = dict[str, Any]


def file_hash(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


class Hashes(dict[Path, str]):
    """The hash of each file that a build reads."""

    def __init__(self, files: list[Path], behind: Mapping[Path, list[Path]]) -> None:
        #: The files that a name stands for: a mosaic's tiles, a raster's mask, a Shapefile's parts.
        self.behind = behind
        every = dict.fromkeys([*files, *sorted(chain.from_iterable(behind.values()))])
        super().__init__({file: file_hash(file) for file in every})


def table_hash(table: Any) -> str:
    """Of a DataFrame's rows and columns, less the columns that hold nothing."""
    from pandas.util import hash_pandas_object

    table = table.dropna(axis=1, how="all")
    rows = hash_pandas_object(table).to_numpy().tobytes() if table.size else b""
    return hashlib.sha256(repr(list(table)).encode() + rows).hexdigest()


def relative(path: Path | str, folder: Path) -> str:
    """As it is recorded, so that a manifest says nothing of where the workflow lay."""
    try:
        return Path(os.path.relpath(path, folder)).as_posix()
    except ValueError:  # Another drive.
        return Path(path).as_posix()


@cache
def code_hash(packages: tuple[Path, ...] = _PACKAGES) -> str:
    """Of the installed source and data files, so that any upgrade rebuilds every map."""
    files = {
        f"{package.name}/{path.relative_to(package).as_posix()}": file_hash(path)
        for package in packages
        for path in package.rglob("*")
        if path.is_file() and _NOT_CODE.isdisjoint(path.relative_to(package).parts)
    }
    return hashlib.sha256(json.dumps(files, sort_keys=True).encode()).hexdigest()


def fingerprint(*parts: Any, hashes: Mapping[Path, str]) -> str:
    """A hash of the code and of settings, in which a file counts by its name and content."""
    behind = hashes.behind if isinstance(hashes, Hashes) else {}

    def by_content(value: Any) -> Any:
        if isinstance(value, Path):
            files = behind.get(value, [value])
            return [value.name, [(file.name, hashes.get(file)) for file in files]]
        return dict(value) if hasattr(value, "model_dump") else str(value)

    text = json.dumps([code_hash(), *parts], default=by_content, sort_keys=True)
    return hashlib.sha256(text.encode()).hexdigest()


def read_manifest(folder: Path) -> Manifest:
    """Empty if there is none, or only a damaged one."""
    try:
        manifest = json.loads((folder / NAME).read_text("utf-8"))
        if "radioclim" not in manifest["versions"] or not isinstance(manifest["files"], dict):
            return {}
        is_newer = manifest["format"] > FORMAT
    except (OSError, ValueError, LookupError, TypeError):
        return {}
    if is_newer:
        raise InputError(
            f"{folder} was built by a newer radioclim. Upgrade, or choose another folder."
        )
    return manifest


def write_manifest(manifest: Manifest, folder: Path) -> Manifest:
    """Returns it as a reader will find it."""
    text = json.dumps(plain(manifest), indent=1, ensure_ascii=False, allow_nan=False)
    (folder / NAME).write_text(text + "\n", "utf-8")
    return json.loads(text)


def plain(value: Any) -> Any:
    """With Python's own numbers, and None for NaN."""
    if isinstance(value, Mapping):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    value = value.item() if hasattr(value, "item") else value
    return None if isinstance(value, float) and not math.isfinite(value) else value


def are_intact(names: Iterable[str], manifest: Manifest, folder: Path) -> bool:
    try:
        return all(file_hash(folder / name) == manifest["files"].get(name) for name in names)
    except OSError:
        return False


def versions() -> dict[str, str]:
    import platform
    from importlib.metadata import version

    import rasterio

    libraries = ("numpy", "scipy", "pandas", "xarray", "dask", "rasterio", "pyproj", "netCDF4")
    found = {
        "radioclim": __version__,
        "code": code_hash()[:12],
        "python": platform.python_version(),
    }
    return found | {name: version(name) for name in libraries} | {"gdal": rasterio.__gdal_version__}
