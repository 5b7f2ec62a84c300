"""The page put together: what it says of each map, its style, its script and the packed cells."""

import base64
import hashlib
import re
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import geopandas as gpd
import jinja2

from radioclim.gridding import Grid
from radioclim.writers import summary
from radioclim.writers.running import label_names
from radioclim.writers.surroundings import CREDITS, surroundings
from radioclim.writers.viewer import features
from radioclim.writers.viewer.cells import Cells, cells_of
from radioclim.writers.viewer.lattice import projection_table
from radioclim.writers.viewer.packing import STRIP_ROWS
from radioclim_models.rain import P838

_HERE = Path(__file__).parent
_IMPORT = re.compile(r'(?m)^import \{[^}]*\} from "\./(\w+)\.js";\n')


def write_viewer(
    path: Path,
    manifest: Mapping[str, Any],
    maps: Mapping[str, Any],
    grid: Grid,
    zones: gpd.GeoSeries | None,
    locate: Callable[[str], Path],
) -> None:
    """`maps` are the manifest's entries of those whose GeoTIFFs and GeoPackage can be located."""
    around, cells = surroundings(grid), cells_of(maps, grid.shape, locate)
    described = [
        _described(name, entry, cells[name], maps)
        | _features(grid, entry, locate(f"{name}.gpkg"), len(maps))
        for name, entry in maps.items()
    ]
    data = {
        "rows": grid.shape[0],
        "columns": grid.shape[1],
        "cellM": grid.cell_m,
        "stripRows": STRIP_ROWS,
        "steps": features.STEPS,
        "projection": projection_table(grid, around.degrees),
        **features.land_and_towns(grid, around),
        "zones": features.zone_outlines(grid, zones),
        "maps": described,
        "p838": P838,
    }
    script = _script()
    environment = jinja2.Environment(loader=jinja2.FileSystemLoader(_HERE), autoescape=True)
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "ensure_ascii": False}
    page = environment.get_template("page.html").stream(
        manifest,
        data=data,
        cells=cells,
        left_out=[name for name in manifest["maps"] if name not in maps],
        context_credits=CREDITS,
        style=(_HERE / "page.css").read_text("utf-8"),
        script=script,
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )
    page.dump(str(path), "utf-8")


def _described(
    name: str, entry: Mapping[str, Any], cells: Cells, maps: Mapping[str, Any]
) -> dict[str, Any]:
    bands = entry["bands"]
    names = label_names(bands["dimension"], bands["labels"]) if bands else [""]
    subject, qualifier = summary.title_parts(entry)
    return {key: entry[key] for key in ("title", "subtitle", "source", "units", "warnings")} | {
        "name": name,
        "subject": subject,
        "qualifier": qualifier,
        "period": entry["meaning"].get("period"),
        "trust": summary.trust(entry),
        "caveat": summary.caveat(entry, maps),
        "reference": "ITU" if summary.is_against_itu(entry) else "Reference",
        "startsLinks": summary.rain_percent(entry) == 0.01,
        "stationCount": entry["stations"],
        "stride": cells.stride,
        "bandCount": len(names),
        "bands": [{"number": band, "name": names[band]} for band in cells.bands],
        "rasters": [
            {key: raster[key] for key in ("key", "label", "units", "style")}
            for raster in entry["rasters"]
        ],
        "decimals": cells.decimals,
    }


def _features(grid: Grid, entry: Mapping[str, Any], geopackage: Path, maps: int) -> dict[str, Any]:
    has_masts = "transmitters" in entry["vectors"]
    return {
        "isolines": features.isolines(grid, geopackage, maps),
        "stations": features.stations(geopackage, maps),
        "transmitters": features.transmitters(geopackage) if has_masts else [],
    }


def _script() -> str:
    """The modules as one script, each after its imports. A page on a disk may load no module."""
    sources: dict[str, str] = {}

    def add(name: str) -> None:
        text = (_HERE / "script" / f"{name}.js").read_text("utf-8")
        for other in _IMPORT.findall(text):
            if other not in sources:
                add(other)
        sources[name] = re.sub(r"(?m)^export ", "", _IMPORT.sub("", text))

    add("main")
    return "\n".join(['"use strict";', "{", *sources.values(), "}"])
