"""A map computed and written as its files. The libraries of an unwanted kind are not loaded."""

from collections.abc import Collection, Sequence
from pathlib import Path
from typing import Any

import rasterio

from radioclim.core.errors import InputError
from radioclim.core.forking import is_copy
from radioclim.core.layer import Layer
from radioclim.core.text import counted, write_csv
from radioclim.gridding import Grid
from radioclim.gridding.blocks import Compute
from radioclim.workflow.run import USUAL_KINDS, of_kinds
from radioclim.writers.credits import own_credits
from radioclim.writers.figures import PICTURES
from radioclim.writers.rasters import Progress, Raster, rasters_of, write_cells
from radioclim.writers.stored import bands_entry

#: The kinds that need a raster's classes, colours or isolines.
_DRAWN = ("gpkg", "qgis", *PICTURES)


def write_map(
    layer: Layer,
    grid: Grid,
    folder: Path,
    compute: Compute | None = None,
    progress: Progress = lambda _: None,
    kinds: Collection[str] = USUAL_KINDS,
    credits: Sequence[str] = (),
) -> dict[str, Any]:
    """Write the files into `folder`, and return the map's entry for the manifest."""
    compute, rasters = compute or Compute(), rasters_of(layer)
    if layer.quantity == "coverage":  # Its area is read from the GeoTIFFs.
        kinds = {*kinds, "tif"}
    threads = 1 if is_copy() else compute.threads
    with rasterio.Env(
        GDAL_CACHEMAX=compute.batch_bytes, GDAL_PAM_ENABLED="NO", GDAL_NUM_THREADS=threads
    ):
        counts = write_cells(layer, grid, folder, rasters, kinds, compute, progress)
    warnings = [f"{counted(count, 'cell')}: {phrase}." for phrase, count in counts.items() if count]
    if not rasters[0].seen.count.any():
        raise InputError(
            f"map '{layer.name}' has no value in any cell. {' '.join(warnings)} Check its inputs."
        )
    if layer.quantity == "coverage":
        from radioclim.writers.covered import with_covered

        layer = with_covered(layer, grid, folder)
    described = [raster.describe() for raster in rasters]
    drawing: dict[str, str] = {}
    credits = credits or own_credits(grid, [layer.details])
    if any(kind in kinds for kind in _DRAWN):
        from radioclim.writers.drawn import draw_map

        described, drawing = draw_map(layer, grid, folder, rasters, kinds, credits)
    for key, table in layer.tables.items():
        write_csv(table, folder / f"{layer.name}_{key}.csv")
    facts = ("title", "subtitle", "quantity", "units", "cf_units", "method", "source", "parameters")
    return {name: getattr(layer, name) for name in facts} | {
        "stations": 0 if layer.stations is None else layer.stations["station"].nunique(),
        "cross_validation": layer.cross_validation,
        "meaning": layer.meaning.to_attrs(),
        "warnings": [*layer.warnings, *warnings, *drawing.values()],
        "warning_codes": layer.warning_codes + ["cells"] * bool(warnings) + list(drawing),
        "statistics": described[0]["statistics"],
        "bands": bands_entry(layer.values),
        "details": layer.details,
        "credits": list(credits),
        "rasters": described,
        "vectors": list(layer.vectors),
        "files": of_kinds(_files(layer, rasters), kinds),
    }


def _files(layer: Layer, rasters: list[Raster]) -> list[str]:
    """Of every kind."""
    return [
        *(f"{raster.stem}.{end}" for raster in rasters for end in ("tif", "qml", *PICTURES)),
        f"{layer.name}.nc",
        f"{layer.name}.gpkg",
        *(f"{layer.name}_{key}.csv" for key in layer.tables),
    ]
