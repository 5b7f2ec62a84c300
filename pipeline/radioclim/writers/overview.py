"""The files that speak of a whole build. The libraries of an unwanted kind are not loaded."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from radioclim.core.text import write_csv
from radioclim.gridding import Grid

if TYPE_CHECKING:
    import geopandas as gpd

#: The kinds of a map's files that each is made from.
_READS = {"report": ("png", "gpkg"), "viewer": ("tif", "gpkg"), "zones": ("tif",)}


def kinds_read(kinds: Collection[str], *, has_zones: bool) -> set[str]:
    """What must be made of each map for the overview's sake, though it need not be published."""
    readers = [*kinds, "zones"] if has_zones else kinds
    return {kind for reader in readers for kind in _READS.get(reader, ())}


def write_overview(
    manifest: Mapping[str, Any],
    grid: Grid,
    zones: gpd.GeoSeries | None,
    locate: Callable[[str], Path],
    folder: Path,
    kinds: Collection[str],
) -> list[str]:
    """Write them into `folder` and return their names.

    `locate` finds a map's file by name. A map that an earlier build left may lack some.
    """
    names, table = [], None

    def new(name: str) -> Path:
        names.append(name)
        return folder / name

    if "gpkg" in kinds:
        _write_region(new("region.gpkg"), grid)
    if "qgis" in kinds:
        from radioclim.writers.qgis.project import write_project

        write_project(new("project.qgz"), manifest, grid, has_region="gpkg" in kinds)
    if zones is not None:
        from radioclim.writers.zones import zone_table

        maps = _with_files(manifest["maps"], "zones", locate)
        table = zone_table(zones, maps, locate)
        write_csv(table, new("zones.csv"))
        for name in (name for name in maps if "thresholds" in maps[name]["details"]):
            from radioclim.writers.covered import covered_by_zone

            write_csv(
                covered_by_zone(name, maps[name], grid, zones, locate), new(f"{name}_zones.csv")
            )
    if "viewer" in kinds and (maps := _with_files(manifest["maps"], "viewer", locate)):
        from radioclim.writers.viewer import write_viewer

        write_viewer(new("viewer.html"), manifest, maps, grid, zones, locate)
    if "report" in kinds:
        from radioclim.writers.report import write_report

        write_report(
            new("report.html"), manifest, grid, table, locate, has_viewer="viewer.html" in names
        )
    return names


def _with_files(
    maps: Mapping[str, Any], reader: str, locate: Callable[[str], Path]
) -> dict[str, Any]:
    return {
        name: entry
        for name, entry in maps.items()
        if all(locate(f"{name}.{kind}").exists() for kind in _READS[reader])
    }


def _write_region(path: Path, grid: Grid) -> None:
    from radioclim.writers.geopackage import write_geopackage
    from radioclim.writers.region import region_layers

    write_geopackage(path, region_layers(grid))
