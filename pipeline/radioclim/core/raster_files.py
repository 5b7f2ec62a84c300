"""The files behind a raster's name: its tiles, and whatever GDAL reads beside them."""

import glob
import warnings
import zipfile
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from radioclim.core.errors import InputError

#: What counts as a tile in a folder or a zip.
_TILE_SUFFIXES = (
    *(".tif", ".tiff", ".hgt", ".asc", ".nc", ".img", ".bil", ".flt", ".dem", ".jp2"),
    *(".dt0", ".dt1", ".dt2"),
)
#: What lies beside tiles, and may be matched by a pattern that is meant for them.
_SIDECAR_SUFFIXES = (".xml", ".ovr", ".msk", ".prj", ".tfw", ".wld", ".hdr", ".aux", ".qml")


class TileName(NamedTuple):
    #: What GDAL opens.
    address: str
    #: What a message calls it.
    name: Path


def files_named(path: Path) -> list[Path]:
    """The file itself, the tiles in a folder and its subfolders, or what a pattern matches."""
    if path.is_file():
        return [path]
    if path.is_dir():
        return sorted(
            file
            for file in path.rglob("*")
            if file.is_file() and _is_tile(file.relative_to(path).as_posix(), ".zip")
        )
    # The folders that exist are no pattern, whatever brackets their names have.
    root = next(folder for folder in path.parents if folder.is_dir())
    found = glob.glob(str(path.relative_to(root)), root_dir=root, recursive=True)  # noqa: PTH207
    matches = [root / name for name in found if not name.lower().endswith(_SIDECAR_SUFFIXES)]
    return sorted({file for match in matches if match.exists() for file in files_named(match)})


def tiles_of(path: Path) -> list[TileName]:
    """Each raster that a name stands for, also within zips."""
    tiles = []
    for file in files_named(path):
        is_zip = file.suffix.lower() == ".zip"
        tiles += _zipped_tiles(file) if is_zip else [TileName(str(file.absolute()), file)]
    if not tiles:
        lack = f"{path} holds no raster" if path.exists() else f"there is no file {path}"
        raise InputError(f"{lack}. Name a GeoTIFF, or a folder, zip or pattern of such tiles.")
    return tiles


def zip_members(path: Path) -> dict[str, str]:
    """The files in a zip, each with the address by which GDAL opens it."""
    try:
        with zipfile.ZipFile(path) as archive:
            names = sorted(name.replace("\\", "/") for name in archive.namelist())
    except (OSError, zipfile.BadZipFile) as error:
        raise InputError(f"{path} cannot be read as a zip ({error}). Give a whole one.") from None
    return {name: f"/vsizip/{path.absolute()}/{name}" for name in names if not _is_hidden(name)}


def _zipped_tiles(path: Path) -> list[TileName]:
    members = zip_members(path).items()
    return [TileName(address, path / name) for name, address in members if _is_tile(name)]


def _is_tile(name: str, *more_suffixes: str) -> bool:
    return name.lower().endswith(_TILE_SUFFIXES + more_suffixes) and not _is_hidden(name)


def _is_hidden(name: str) -> bool:
    return any(part.startswith((".", "__MACOSX")) for part in PurePosixPath(name).parts)


def error_file(raster: Path) -> Path:
    """Where the standard error of one of our own GeoTIFFs lies."""
    return raster.parent / f"{raster.stem}_stderr.tif"


def files_read(path: Path) -> list[Path]:
    """Every file that decides a raster's values: tiles, those of VRTs, masks, overviews, CRSs."""
    import rasterio

    waiting = [str(file) for file in files_named(path)]
    seen: set[str] = set()
    files: set[Path] = set()
    while waiting:
        address = waiting.pop()
        file = _on_disk(address)
        if file is None or (key := address.replace(str(file), str(file.resolve()))) in seen:
            continue
        seen.add(key)
        files.add(file)
        try:
            with warnings.catch_warnings(action="ignore"), rasterio.open(address) as raster:
                waiting += raster.files
        except rasterio.errors.RasterioError:
            continue  # A sidecar, or a fault that is reported when the raster is read.
    return sorted(files) or [path]


def _on_disk(address: str) -> Path | None:
    """The file that holds what GDAL calls /vsizip/a.zip/b.tif, or NETCDF:"a.nc":z."""
    if Path(address).is_file():
        return Path(address)
    if '"' in address:
        return _on_disk(address.split('"')[1])
    if address.startswith(("/vsizip/", "/vsigzip/", "/vsitar/")):
        inner = Path(address.split("/", 2)[2].replace("{", "").replace("}", ""))
        return next((file for file in (inner, *inner.parents) if file.is_file()), None)
    return None
