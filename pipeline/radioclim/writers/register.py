"""An assessed link register, as a GeoPackage and a CSV file."""

from pathlib import Path
from typing import Any

from radioclim.core.layer import Register
from radioclim.core.text import as_given, write_csv
from radioclim.gridding import Grid
from radioclim.writers.geopackage import write_geopackage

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


def write_register(register: Register, grid: Grid, folder: Path) -> dict[str, Any]:
    """Returns its entry for the manifest."""
    links, name = register.links, register.name
    write_csv(links.drop(columns="geometry"), folder / f"{name}.csv")
    # A GeoPackage keeps `fid` for itself, and tells no column from another by letter case.
    lower = links.columns.str.lower()
    clash = lower.duplicated(keep="last") | lower.isin(["fid", "geom"])
    renamed = links
    for column in links.columns[clash]:
        renamed = renamed.rename(columns={column: as_given(column, renamed.columns)})
    write_geopackage(folder / f"{name}.gpkg", {"links": renamed.to_crs(grid.crs)})
    worst = links.sort_values("availability_pct", kind="stable").head(_IN_REPORT)
    return {
        "title": register.title,
        "source": register.source,
        "parameters": register.parameters,
        "count": len(links),
        "failed": int((links["error"] != "").sum()),
        "worst": worst[_SHOWN].assign(remark=worst["remark"] + worst["error"]).to_dict("records"),
        "reading": register.reading,
        "warnings": register.warnings,
        "files": [f"{name}.gpkg", f"{name}.csv"],
    }
