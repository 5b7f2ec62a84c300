"""Vector files, opened with errors that a user can act on."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from radioclim.core.errors import InputError

if TYPE_CHECKING:
    import geopandas as gpd

#: The files that make up a Shapefile, beside its .shp.
SHAPEFILE_PARTS = (".shx", ".dbf", ".prj", ".cpg")


def read_vector(path: Path, layer: str | None = None, crs: str | None = None) -> gpd.GeoDataFrame:
    """The features of a file, in degrees of WGS 84. `crs` serves a file that names none."""
    import geopandas as gpd

    try:
        parquet = path.suffix.lower() == ".parquet"
        features = gpd.read_parquet(path) if parquet else gpd.read_file(path, layer=layer)
    except (RuntimeError, OSError, ValueError) as error:
        raise InputError(
            f"{path} cannot be read as a vector file ({error}). Save it as a GeoPackage."
        ) from None
    if not isinstance(features, gpd.GeoDataFrame):
        raise InputError(f"{path} has no geometries. Give a GeoPackage, GeoJSON or Shapefile.")
    if features.crs is None and crs is None:
        raise InputError(
            f"{path} does not say its CRS. Save it with one; a Shapefile needs a .prj."
        )
    features = features.set_crs(features.crs or crs).to_crs(4326)
    _, south, _, north = features.total_bounds
    if south < -90.001 or north > 90.001:
        raise InputError(
            f"{path} has coordinates that do not fit its CRS. Save it with its true one."
        )
    return features


def read_polygons(path: Path) -> gpd.GeoDataFrame:
    """The features of a file that have an area, made valid."""
    features = read_vector(path)
    features = features[features.geom_type.isin(["Polygon", "MultiPolygon"]) & ~features.is_empty]
    if features.empty:
        raise InputError(f"{path} has no polygons. Give a file of areas, not points or lines.")
    valid = features.make_valid(method="structure", keep_collapsed=False)
    return features.set_geometry(valid.force_2d())


def with_parts(files: list[Path]) -> list[Path]:
    """The files, and the other parts of those that are Shapefiles."""
    shapefiles = [file for file in files if file.suffix.lower() == ".shp"]
    parts = {file.with_suffix(suffix) for file in shapefiles for suffix in SHAPEFILE_PARTS}
    return sorted({*files, *(part for part in parts if part.is_file())})
