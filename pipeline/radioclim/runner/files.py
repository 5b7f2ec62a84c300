"""Which files a path in a workflow stands for, and so which a fingerprint must cover."""

import re
from pathlib import Path

from radioclim.core.raster_files import error_file, files_read
from radioclim.core.vectors import with_parts

#: Tables, vector files and zips. It takes no raster library to tell what they are made of.
_NO_RASTER = re.compile(
    r"\.([ct]sv|xls.?|ods|html?|parquet|(geo)?json|gpkg|shp|fgb|km[lz]|gml|zip)"
)
#: A table, or a raster that has its CRS or its header beside it.
_EITHER = re.compile(r"\.(txt|dat|tab|gz|bz2|xz)?")


def files_behind(path: Path) -> list[Path]:
    if path.is_file() and not _may_be_raster(path):
        return with_parts([path])
    # A map of ours that is given as a file brings its standard error along.
    errors = error_file(path)
    return files_read(path) + (files_read(errors) if errors.is_file() else [])


def _may_be_raster(path: Path) -> bool:
    if _EITHER.fullmatch(path.suffix.lower()):
        beside = (f"{path.stem}.prj", f"{path.stem}.hdr", f"{path.name}.aux.xml")
        return any(path.with_name(name).is_file() for name in beside)
    return not _NO_RASTER.fullmatch(path.suffix.lower())
