"""The files that speak of a whole build: the QGIS project, the report and the zone table."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import geopandas as gpd

from radioclim.core.text import write_csv
from radioclim.gridding import Grid
from radioclim.writers.geopackage import write_geopackage
from radioclim.writers.qgis.project import write_project
from radioclim.writers.report import write_report
from radioclim.writers.zones import zone_table


def write_overview(
    manifest: Mapping[str, Any],
    grid: Grid,
    zones: gpd.GeoSeries | None,
    locate: Callable[[str], Path],
    folder: Path,
) -> list[str]:
    """Write them into `folder` and return their names. `locate` finds a map's file by name."""
    border = gpd.GeoDataFrame({"name": [grid.region.name]}, geometry=[grid.border], crs=grid.crs)
    write_geopackage(folder / "region.gpkg", {"border": border})
    write_project(folder / "project.qgz", manifest, grid)
    table = None if zones is None else zone_table(zones, manifest["maps"], locate)
    if table is not None:
        write_csv(table, folder / "zones.csv")
    write_report(folder / "report.html", manifest, table, locate)
    return ["region.gpkg", "project.qgz", "report.html", *["zones.csv"] * (table is not None)]
