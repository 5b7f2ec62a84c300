"""A map computed and written as all its files."""

import json
from collections.abc import Callable, Mapping
from contextlib import ExitStack, closing
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import rasterio
import xarray as xr

from radioclim.core.errors import InputError
from radioclim.core.layer import Layer
from radioclim.core.text import counted, write_csv
from radioclim.gridding import Grid
from radioclim.gridding.blocks import Compute
from radioclim.writers import geopackage
from radioclim.writers.covered import covered_area
from radioclim.writers.fonts import fonts_for
from radioclim.writers.geotiff import GeoTiff
from radioclim.writers.netcdf import NetCdf
from radioclim.writers.picture import MOST_IN_LEGEND, Picture, write_picture
from radioclim.writers.qgis import write_qml
from radioclim.writers.stored import bands_entry
from radioclim.writers.style import (
    MOST_ISOLINES,
    Scale,
    Style,
    band_style,
    class_style,
    isoline_spacing,
)
from radioclim.writers.view import View

#: Is told the share of the cells that is done.
Progress = Callable[[float], None]

_SCALES: dict[str, Scale] = {"stderr": "error", "difference": "diverging"}
_QUANTITY_SCALES: dict[str, Scale] = {"availability": "nines", "coverage": "diverging"}


@dataclass
class _Raster:
    #: Empty for the map itself.
    key: str
    stem: str
    array: xr.DataArray
    attributes: dict[str, Any]


def write_map(
    layer: Layer,
    grid: Grid,
    folder: Path,
    compute: Compute | None = None,
    progress: Progress = lambda _: None,
) -> dict[str, Any]:
    """Write the files into `folder`, and return the map's entry for the manifest."""
    compute, rasters = compute or Compute(), _rasters(layer)
    with rasterio.Env(
        GDAL_CACHEMAX=compute.batch_bytes, GDAL_PAM_ENABLED="NO", GDAL_NUM_THREADS=compute.threads
    ):
        tiffs, counts = _write_cells(layer, grid, folder, rasters, compute, progress)
    warnings = [f"{counted(count, 'cell')}: {phrase}." for phrase, count in counts.items() if count]
    if not tiffs[0].seen.count.any():
        raise InputError(
            f"map '{layer.name}' has no value in any cell. {' '.join(warnings)} Check its inputs."
        )
    if layer.quantity == "coverage":
        layer = _with_covered_area(layer, grid, folder)
    errors = _errors_text(layer, None if layer.stderr is None else tiffs[1])
    described = [
        _draw(layer, grid, folder, raster, tiff, errors)
        for raster, tiff in zip(rasters, tiffs, strict=True)
    ]
    for key, table in layer.tables.items():
        write_csv(table, folder / f"{layer.name}_{key}.csv")
    files = [f"{r.stem}.{end}" for r in rasters for end in ("tif", "qml", "png")]
    files += [
        f"{layer.name}.nc",
        f"{layer.name}.gpkg",
        *(f"{layer.name}_{key}.csv" for key in layer.tables),
    ]
    drawing = _drawing_warnings(layer, grid, described)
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
        "rasters": described,
        "vectors": list(layer.vectors),
        "files": files,
    }


def _drawing_warnings(layer: Layer, grid: Grid, described: list[dict[str, Any]]) -> dict[str, str]:
    """Where the pictures and isolines are not as they were asked for, by the warning's code."""
    found, edges = {}, described[0]["style"]["breaks"]
    if isinstance(layer.isolines, int | float) and described[0]["style"]["isolines"]:
        spacing = isoline_spacing(layer.isolines, edges[0], edges[-1])
        if spacing > layer.isolines:
            found["isolines"] = (
                f"Isolines are drawn every {spacing:g}, because every {layer.isolines:g} would "
                f"pass the limit of {MOST_ISOLINES} levels. Widen `isolines`, or list the levels."
            )
    labels = [label for one in described for label in one["style"]["labels"][:MOST_IN_LEGEND]]
    texts = [layer.title, layer.subtitle, grid.describe()["region"], *labels]
    if lacking := fonts_for("".join(texts)).lacking:
        found["font"] = (
            f"No installed font has the letters {lacking[:10]}, so the pictures show boxes for "
            "them. Install one that has, such as Noto Sans, and build with --force."
        )
    return found


def _with_covered_area(layer: Layer, grid: Grid, folder: Path) -> Layer:
    covered = covered_area(layer, grid, folder)
    return replace(
        layer,
        vectors=layer.vectors | {"covered": covered},
        tables={"area": covered.drop(columns="geometry")},
        details=layer.details | {"covered_km2": covered["area_km2"].sum()},
    )


def _rasters(layer: Layer) -> list[_Raster]:
    own: dict[str, Any] = {"long_name": layer.title, "units": layer.cf_units}
    own["display_units"] = layer.units
    rasters = [_Raster("", layer.name, layer.values, own)]
    if layer.stderr is not None:
        stem = f"{layer.name}_stderr"
        rasters.append(
            _Raster(
                "stderr", stem, layer.stderr, own | {"long_name": f"Standard error: {layer.title}"}
            )
        )
        own["ancillary_variables"] = stem
    own["meaning"] = layer.meaning.to_attrs()
    return rasters + [
        _Raster(key, f"{layer.name}_{key}", part, part.attrs) for key, part in layer.parts.items()
    ]


def _tags(layer: Layer) -> dict[str, Any]:
    tags: dict[str, Any] = {
        "quantity": layer.quantity,
        "method": layer.method,
        "source": layer.source,
    }
    tags |= layer.meaning.to_attrs() | {"has_stderr": layer.stderr is not None}
    # A named rule for the worst month says more than that there is one.
    tags |= {"worst_month": layer.parameters.get("worst_month") or layer.meaning.worst_month}
    tags["parameters"] = json.dumps(layer.parameters)
    return {
        key: str(value)
        for key, value in tags.items()
        if value is not False and value not in (None, "")
    }


def _write_cells(
    layer: Layer,
    grid: Grid,
    folder: Path,
    rasters: list[_Raster],
    compute: Compute,
    progress: Progress,
) -> tuple[list[GeoTiff], dict[str, int]]:
    """One pass over the tiles fills every raster, and counts the flagged cells."""
    fields = {key: array for key, array in layer.inputs.items() if key != layer.name}
    arrays = [*(raster.array for raster in rasters), *fields.values(), *layer.flags.values()]
    counts, done = dict.fromkeys(layer.flags, 0), 0
    with ExitStack() as stack:
        tiffs = [
            stack.enter_context(closing(GeoTiff(folder / f"{r.stem}.tif", grid, r.array)))
            for r in rasters
        ]
        netcdf = stack.enter_context(
            closing(NetCdf(folder / f"{layer.name}.nc", grid, layer, _tags(layer)))
        )
        variables = [netcdf.add(raster.stem, raster.array, raster.attributes) for raster in rasters]
        variables += [netcdf.add(key, array, array.attrs) for key, array in fields.items()]
        for rows, columns, tiles in stack.enter_context(
            closing(compute.blocks([a.data for a in arrays]))
        ):
            for tiff, tile in zip(tiffs, tiles, strict=False):
                tiff.write(rows, columns, tile.reshape(-1, *tile.shape[-2:]))
            for variable, tile in zip(variables, tiles, strict=False):
                variable[..., rows, columns] = tile
            for phrase, tile in zip(counts, tiles[len(variables) :], strict=True):
                counts[phrase] += int(np.count_nonzero(tile > 0))
            done += tiles[0].shape[-2] * tiles[0].shape[-1]
            progress(done / (grid.shape[0] * grid.shape[1]))
        for raster, tiff in zip(rasters, tiffs, strict=True):
            label, units = raster.attributes["long_name"], raster.attributes["display_units"]
            tags = _tags(layer) | ({"part": raster.key} if raster.key else {})
            tiff.finish(label, units, tags, classes="flag_values" in raster.attributes)
    return tiffs, counts


def _style(layer: Layer, raster: _Raster, values: np.ndarray) -> Style:
    if "flag_values" in raster.attributes:
        given = raster.attributes
        return class_style(given["flag_values"], given["flag_labels"], given.get("flag_colours"))
    if raster.key:
        return band_style(
            values, _SCALES.get(raster.key, "sequential"), [] if raster.key == "stderr" else None
        )
    return band_style(values, _QUANTITY_SCALES.get(layer.quantity, "sequential"), layer.isolines)


def _draw(
    layer: Layer, grid: Grid, folder: Path, raster: _Raster, tiff: GeoTiff, errors: str
) -> dict[str, Any]:
    """Write a raster's style and picture, and for the map itself its GeoPackage."""
    seen, style = tiff.seen, _style(layer, raster, tiff.seen.values())
    label, units = raster.attributes["long_name"], raster.attributes["display_units"]
    view = View(grid, seen.sample, seen.stride)
    lines = {
        band: view.isolines(i, style["isolines"]) for i, band in enumerate(seen.bands.tolist())
    }
    stations = geopackage.station_features(grid, layer.stations, seen.bands)
    vectors = {name: features.to_crs(grid.crs) for name, features in layer.vectors.items()}
    if not raster.key:
        isolines = geopackage.isoline_features(grid, lines, bool(tiff.names))
        geopackage.write_geopackage(
            folder / f"{layer.name}.gpkg", {"isolines": isolines, "stations": stations} | vectors
        )
    entry = {"key": raster.key, "file": tiff.path.name, "label": label, "units": units}
    entry |= {
        "statistics": seen.statistics(),
        "first_band": next(iter(tiff.names), None),
        "style": style,
    }
    write_qml(folder / f"{raster.stem}.qml", entry)
    subtitle = (
        layer.subtitle if raster.key in ("", "stderr") else f"{layer.title}; {layer.subtitle}"
    )
    panels = [(tiff.names[band] if tiff.names else "", own) for band, own in lines.items()]
    footnote = _footnote(layer, grid, entry["statistics"], units, "" if raster.key else errors)
    write_picture(
        folder / f"{raster.stem}.png",
        Picture(
            view,
            style,
            label,
            subtitle,
            units,
            footnote,
            panels,
            stations.drop_duplicates("station"),
            list(vectors.values()),
        ),
    )
    return entry


def _footnote(layer: Layer, grid: Grid, found: Mapping[str, float], units: str, errors: str) -> str:
    facts, digits = grid.describe(), 6 if layer.quantity == "availability" else 4
    size = f"{facts['resolution']:g}°" if grid.crs.is_geographic else f"{grid.cell_m:,.0f} m"
    notes = [
        f"{facts['region'][:1].upper()}{facts['region'][1:]}; {facts['crs']}; cells of {size}."
    ]
    if units and found["cells"]:
        low, mean, high = (f"{found[key]:.{digits}g}" for key in ("min", "mean", "max"))
        notes.append(f"From {low} to {high} {units}, mean {mean}.")
    dots = "" if layer.stations is None else "Dots are stations."
    return " ".join(filter(None, [*notes, errors, dots]))


def _errors_text(layer: Layer, stderr: GeoTiff | None) -> str:
    """Stations that agree well may share an error, which only the standard error shows."""
    errors = {"mean standard error": stderr and stderr.seen.statistics().get("mean")}
    if layer.cross_validation:
        errors["RMSE with each station left out"] = layer.cross_validation["rmse_on_terrain"]
    known = [f"{name} {size:.2g} {layer.units}".rstrip() for name, size in errors.items() if size]
    return f"Error: {'; '.join(known)}." if known else ""
