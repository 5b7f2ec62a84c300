"""An assessed link register, as a GeoPackage and a CSV file."""

from collections.abc import Collection
from pathlib import Path
from typing import Any

from radioclim.core.layer import Register
from radioclim.core.text import as_given, write_csv
from radioclim.gridding import Grid
from radioclim.workflow.run import of_kinds

_IN_REPORT = 20
_SHOWN = [
    "name",
    "length_km",
    "frequency_ghz",
    "fade_db",
    "fade_margin_db",
    "availability_pct",
    "outage_min_year",
]


def write_register(
    register: Register, grid: Grid, folder: Path, kinds: Collection[str]
) -> dict[str, Any]:
    """Returns its entry for the manifest."""
    links, name = register.links, register.name
    write_csv(links.drop(columns="geometry"), folder / f"{name}.csv")
    if "gpkg" in kinds:
        _write_links(register, grid, folder / f"{name}.gpkg")
    worst = links.sort_values("availability_pct", kind="stable").head(_IN_REPORT)
    return {
        "title": register.title,
        "source": register.source,
        "parameters": register.parameters,
        "count": len(links),
        "failed": int((links["error"] != "").sum()),
        "worst": worst[_SHOWN].assign(remark=worst["remark"] + worst["error"]).to_dict("records"),
        "reading": register.reading,
        **({"details": {"itu": register.itu}} if register.itu else {}),
        "warnings": register.warnings,
        "files": of_kinds([f"{name}.gpkg", f"{name}.csv"], kinds),
    }


def _write_links(register: Register, grid: Grid, path: Path) -> None:
    from radioclim.writers.geopackage import write_geopackage

    links = register.links
    # A GeoPackage keeps `fid` for itself, and tells no column from another by letter case.
    lower = links.columns.str.lower()
    clash = lower.duplicated(keep="last") | lower.isin(["fid", "geom"])
    renamed = links
    for column in links.columns[clash]:
        renamed = renamed.rename(columns={column: as_given(column, renamed.columns)})
    write_geopackage(path, {"links": renamed.to_crs(grid.crs)})
