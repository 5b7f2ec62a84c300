"""Vector files, opened with errors that a user can act on."""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path, PurePosixPath
from typing import TYPE_CHECKING, NamedTuple

from radioclim.core.errors import InputError, suggest
from radioclim.core.raster_files import zip_members
from radioclim.core.text import some

if TYPE_CHECKING:
    import geopandas as gpd

#: The files that make up a Shapefile, beside its .shp.
SHAPEFILE_PARTS = (".shx", ".dbf", ".prj", ".cpg")
_ZIPPED_SUFFIXES = (".shp", ".gpkg", ".geojson", ".fgb", ".kml", ".gml", ".tab")


class _Layer(NamedTuple):
    #: The file, as GDAL opens it, and the layer's name or number there.
    address: str
    name: str | int
    #: Such as "MultiPolygon"; "Unknown" where the file does not say, and None for a plain table.
    geometry: str | None

    def holds(self, kind: str) -> bool:
        import pyogrio

        if self.geometry != "Unknown":
            return self.geometry is not None and kind in self.geometry
        first = pyogrio.read_dataframe(self.address, self.name, columns=[], max_features=1000)
        return any(kind in name for name in first.geom_type.dropna())


@contextmanager
def _opening(path: Path) -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except InputError:
        raise
    except (RuntimeError, OSError, ValueError) as error:
        cause = str(error).split(";")[0].rstrip(".")  # The rest is advice on GDAL's drivers.
        raise InputError(
            f"{path} cannot be read as a vector file ({cause}). Save it as a GeoPackage."
        ) from None


def _layers(path: Path) -> dict[str, _Layer]:
    """By the name that picks each. Like names in a zip are told apart by their files' paths."""
    import pyogrio

    members = zip_members(path) if path.suffix.lower() == ".zip" else {}
    files = {name: own for name, own in members.items() if name.lower().endswith(_ZIPPED_SUFFIXES)}
    found = [
        (PurePosixPath(file), _Layer(address, *row))
        for file, address in (files or {path.name: str(path)}).items()
        for row in pyogrio.list_layers(address)
    ]
    names = [layer.name for _, layer in found]
    return {
        str(layer.name) if names.count(layer.name) == 1 else f"{file}:{layer.name}": layer
        for file, layer in found
    }


def _chosen(path: Path, wanted: str | None, kind: str) -> _Layer:
    if wanted is None and path.suffix.lower() in (".geojson", ".json"):
        return _Layer(str(path), 0, "Unknown")  # It has one, and listing that would parse it all.
    layers = _layers(path)
    if not layers:
        raise InputError(f"{path} has no layers. Give a GeoPackage, GeoJSON or Shapefile.")
    if wanted is not None:
        alike = [name for name in layers if name.casefold() == wanted.casefold()]
        if not alike:
            raise InputError(f"{path} has no layer '{wanted}'. {suggest(wanted, layers)}")
        return layers[wanted if wanted in alike else alike[0]]
    fitting = [name for name, layer in layers.items() if len(layers) > 1 and layer.holds(kind)]
    if len(fitting) > 1:
        raise InputError(
            f"{path} has several layers: {some(fitting, 30)}. Choose one, as in "
            f'layer = "{fitting[0]}".'
        )
    return layers[fitting[0] if fitting else next(iter(layers))]


def count_features(path: Path, layer: str | None = None, kind: str = "") -> int:
    """Without reading them, where the format allows."""
    with _opening(path):
        if path.suffix.lower() == ".parquet":
            import pyarrow.parquet

            return pyarrow.parquet.read_metadata(path).num_rows
        import pyogrio

        address, name, _ = _chosen(path, layer, kind)
        return pyogrio.read_info(address, name, force_feature_count=True)["features"]


def _read(path: Path, layer: str | None, kind: str) -> gpd.GeoDataFrame:
    import geopandas as gpd

    with _opening(path):
        if path.suffix.lower() != ".parquet":
            address, name, _ = _chosen(path, layer, kind)
            return gpd.read_file(address, layer=name)
        if layer is not None:
            raise InputError(f"{path} has no layers to choose from. Leave `layer` out.")
        return gpd.read_parquet(path)


def read_vector(
    path: Path, layer: str | None = None, crs: str | None = None, kind: str = ""
) -> gpd.GeoDataFrame:
    """The features of a file, in degrees of WGS 84. `crs` serves a file that names none.

    Of several layers, one needs no naming if it alone holds `kind`: "Point", "Line" or "Polygon".
    """
    return _in_degrees(_read(path, layer, kind), path, crs)


def _in_degrees(features: gpd.GeoDataFrame, path: Path, crs: str | None = None) -> gpd.GeoDataFrame:
    import geopandas as gpd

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


def read_polygons(path: Path, layer: str | None = None) -> gpd.GeoDataFrame:
    """The features of a file that have an area, made valid. One across 180° runs past it."""
    from radioclim.core.antimeridian import unwound

    original = _read(path, layer, "Polygon").reset_index(drop=True)
    features = _in_degrees(original, path)
    features = features[features.geom_type.isin(["Polygon", "MultiPolygon"]) & ~features.is_empty]
    if features.empty:
        raise InputError(f"{path} has no polygons. Give a file of areas, not points or lines.")
    outlines, sides = features.geometry.to_numpy().copy(), features.bounds
    for i in (sides["maxx"] - sides["minx"] > 180).to_numpy().nonzero()[0]:
        if original.crs.is_projected:
            # Short edges, so that only those which cross 180° leap.
            own = original.geometry.loc[[features.index[i]]]
            outlines[i] = own.segmentize(own.length.iloc[0] / 400).to_crs(4326).iloc[0]
        outlines[i] = unwound(outlines[i], was_projected=original.crs.is_projected)
    features = features.set_geometry(outlines, crs=features.crs)
    valid = features.make_valid(method="structure", keep_collapsed=False)
    return features.set_geometry(valid.force_2d())


def with_parts(files: list[Path]) -> list[Path]:
    """The files, and the other parts of those that are Shapefiles."""
    shapefiles = [file for file in files if file.suffix.lower() == ".shp"]
    parts = {
        file.with_suffix(suffix.upper() if file.suffix.isupper() else suffix)
        for file in shapefiles
        for suffix in SHAPEFILE_PARTS
    }
    return sorted({*files, *(part for part in parts if part.is_file())})
