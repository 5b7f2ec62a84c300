"""What a coverage map covers: as polygons, and as area and people by threshold, server and zone.

All of it is read from the map's written rasters, a block at a time.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import rasterio
import shapely
from rasterio.features import geometry_mask, shapes
from rasterio.windows import Window, subdivide

from radioclim.core.layer import Layer
from radioclim.core.points import earth_xyz
from radioclim.gridding import Grid
from radioclim.gridding.pixels import bilinear
from radioclim.writers.zones import windows_in

_EQUAL_AREA = "EPSG:6933"
_SIDE = 1024
#: Stands for all servers together.
ALL = "All"
_THRESHOLD_COLUMNS = {"dBm": "threshold_dbm", "dBµV/m": "threshold_dbuv_m"}

Files = Mapping[str, rasterio.DatasetReader]


def with_covered(layer: Layer, grid: Grid, folder: Path) -> Layer:
    """With its polygons and tables."""
    names = layer.parts["server"].attrs["flag_labels"]
    thresholds = layer.details.get("thresholds")
    with _opened(layer.name, "people" in layer.parts, folder.joinpath) as files:
        vectors = {"covered": _features({"name": names}, _by_server(files, len(names)), grid)}
        details = {"covered_km2": vectors["covered"]["area_km2"].sum()}
        tables = {}
        if thresholds:
            table = tables["covered"] = _tally(files, grid, thresholds, names, None)
            details["covered"] = table[table.index == 0].to_dict("records")
            first = table.iloc[1 : len(names) + 1].filter(["area_km2", "people"])
            vectors["covered"][list(first)] = first.reset_index(drop=True)
            details |= {"covered_km2": table["area_km2"].iloc[0], "servers": names}
            if len(levels := thresholds["levels"]) > 1:
                areas = [_at_level(files, level - levels[0]) for level in levels]
                columns = {_THRESHOLD_COLUMNS[thresholds["units"]]: levels}
                totals = table.loc[0].filter(["area_km2", "people"]).to_dict("list")
                vectors["thresholds"] = _features(columns, areas, grid).assign(**totals)
    return replace(
        layer,
        vectors=layer.vectors | vectors,
        tables={"area": vectors["covered"].drop(columns="geometry")} | tables,
        details=layer.details | details,
    )


def covered_by_zone(
    name: str,
    entry: Mapping[str, Any],
    grid: Grid,
    zones: gpd.GeoSeries,
    locate: Callable[[str], Path],
) -> pd.DataFrame:
    """For a map's entry in the manifest. A server that covers none of a zone has no row for it."""
    details, has_people = entry["details"], any(r["key"] == "people" for r in entry["rasters"])
    with _opened(name, has_people, locate) as files:
        tables = {
            zone: _tally(files, grid, details["thresholds"], details["servers"], outline)
            for zone, outline in zones.items()
        }
    table = pd.concat(tables, names=["zone", "number"]).reset_index("zone")
    return table[(table.index == 0) | (table["area_km2"] > 0)]


@contextmanager
def _opened(name: str, has_people: bool, locate: Callable[[str], Path]) -> Iterator[Files]:
    stems = {"margin": name, "server": f"{name}_server"}
    stems |= {"people": f"{name}_people"} if has_people else {}
    with ExitStack() as stack:
        yield {k: stack.enter_context(rasterio.open(locate(f"{v}.tif"))) for k, v in stems.items()}


def _blocks(file: rasterio.DatasetReader) -> list[Window]:
    return subdivide(Window(0, 0, file.width, file.height), _SIDE, _SIDE)


def _by_server(files: Files, count: int) -> list[shapely.Geometry]:
    def servers(window: Window) -> np.ndarray:
        is_covered = files["margin"].read(1, window=window) >= 0
        return np.where(is_covered, files["server"].read(1, window=window), 0)

    return _polygons(files["margin"], servers, count)


def _at_level(files: Files, margin_db: float) -> shapely.Geometry:
    file = files["margin"]
    return _polygons(file, lambda window: file.read(1, window=window) >= margin_db, 1)[0]


def _polygons(
    file: rasterio.DatasetReader, classes: Callable[[Window], np.ndarray], count: int
) -> list[shapely.Geometry]:
    """Of each class from 1 on. Only the pieces that a block's edge cuts need to be joined."""
    whole: dict[int, list[shapely.Polygon]] = defaultdict(list)
    cut: dict[int, list[shapely.Polygon]] = defaultdict(list)
    for window in _blocks(file):
        values = classes(window).astype(np.int32)
        corner = rasterio.Affine.translation(window.col_off, window.row_off)
        for shape, number in shapes(values, values > 0, transform=corner):
            outer, *holes = map(np.array, shape["coordinates"])
            is_cut = ((outer % _SIDE == 0) & (outer > 0)).any()
            (cut if is_cut else whole)[int(number)].append(shapely.Polygon(outer, holes))
    areas = [
        shapely.MultiPolygon([*whole[n], *shapely.get_parts(shapely.union_all(cut[n]))])
        for n in range(1, count + 1)
    ]
    return list(shapely.transform(areas, lambda x, y: file.transform @ (x, y), interleaved=False))


def _features(columns: dict[str, Any], areas: list[Any], grid: Grid) -> gpd.GeoDataFrame:
    features = gpd.GeoDataFrame(columns, geometry=areas, crs=grid.crs)
    return features.assign(area_km2=(features.to_crs(_EQUAL_AREA).area / 1e6).round(3))


def _tally(
    files: Files,
    grid: Grid,
    thresholds: Mapping[str, Any],
    names: list[str],
    outline: shapely.Geometry | None,
) -> pd.DataFrame:
    """For each threshold a row of all servers, with the index 0, and one for each, by its number.

    The shares are of the region's cells within the outline, those without a value included.
    """
    levels, margins = thresholds["levels"], files["margin"]
    kinds = ["area_km2", *files.keys() & {"people"}]
    covered, whole = np.zeros((len(kinds), len(levels), len(names) + 1)), np.zeros(len(kinds))
    shape = grid.border if outline is None else outline.intersection(grid.border)
    for window in windows_in(margins, shape):
        size, transform = (window.height, window.width), margins.window_transform(window)
        inside = geometry_mask([shape], size, transform, invert=True)
        cells = {key: file.read(1, window=window)[inside] for key, file in files.items()}
        cells["area_km2"] = _cell_areas(grid, window)[inside]
        weights = [np.nan_to_num(cells[kind]).astype(float) for kind in kinds]
        whole += np.sum(weights, axis=1)
        for row, level in enumerate(levels):
            is_covered = cells["margin"] >= level - levels[0]
            servers = cells["server"][is_covered].astype(int)
            covered[:, row] += [
                np.bincount(servers, w[is_covered], len(names) + 1) for w in weights
            ]
    covered[:, :, 0] = covered.sum(axis=2)
    columns = {
        _THRESHOLD_COLUMNS[thresholds["units"]]: np.repeat(levels, len(names) + 1),
        "server": [ALL, *names] * len(levels),
    }
    for kind, amounts, total in zip(kinds, covered.reshape(len(kinds), -1), whole, strict=True):
        columns[kind] = amounts.round(3) if kind == "area_km2" else amounts.round().astype(int)
        columns[f"{kind.removesuffix('_km2')}_pct"] = (100 * amounts / (total or np.nan)).round(2)
    return pd.DataFrame(columns, np.tile(range(len(names) + 1), len(levels)))


def _cell_areas(grid: Grid, window: Window) -> np.ndarray:
    """On the ellipsoid, in km². They vary so slowly that most are interpolated."""
    size, nodes = (window.height, window.width), 33
    rows, columns = (np.linspace(0, n - 1, nodes) for n in size)
    row, column = (a.ravel() for a in np.meshgrid(rows, columns, indexing="ij"))

    def at(down: float, right: float) -> np.ndarray:
        x, y = grid.transform @ (window.col_off + column + right, window.row_off + row + down)
        return earth_xyz(*grid.to_degrees(x, y))

    sides = np.cross(at(0.5, 1) - at(0.5, 0), at(1, 0.5) - at(0, 0.5))
    areas = np.linalg.norm(sides, axis=1).reshape(nodes, nodes)
    row, column = (
        np.indices(size).reshape(2, -1) * (nodes - 1) / np.maximum(np.c_[list(size)] - 1, 1)
    )
    return bilinear(areas, row, column).reshape(size)
