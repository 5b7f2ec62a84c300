"""What is drawn of a computed map: its styles, its GeoPackage and its pictures."""

from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from radioclim.core.layer import Layer
from radioclim.gridding import Grid
from radioclim.writers.qgis import write_qml
from radioclim.writers.rasters import Raster
from radioclim.writers.style import (
    MOST_ISOLINES,
    Scale,
    Style,
    band_style,
    class_style,
    isoline_spacing,
)

_SCALES: dict[str, Scale] = {"stderr": "error", "difference": "diverging"}
_QUANTITY_SCALES: dict[str, Scale] = {"availability": "nines", "coverage": "diverging"}


def draw_map(
    layer: Layer, grid: Grid, folder: Path, rasters: list[Raster], kinds: Collection[str]
) -> tuple[list[dict[str, Any]], dict[str, str]]:
    """Each raster's entry with its style, and the warnings by their codes."""
    described = [r.describe() | {"style": _style(layer, r, r.seen.values())} for r in rasters]
    errors = _errors_text(layer, None if layer.stderr is None else rasters[1])
    for raster, entry in zip(rasters, described, strict=True):
        if "qgis" in kinds:
            write_qml(folder / f"{raster.stem}.qml", entry)
        if "png" in kinds or ("gpkg" in kinds and not raster.key):
            _draw(layer, grid, folder, raster, entry, errors, kinds)
    warnings = _isoline_warning(layer, described[0]["style"])
    return described, warnings | (_font_warning(layer, grid, described) if "png" in kinds else {})


def _isoline_warning(layer: Layer, style: Style) -> dict[str, str]:
    if not (isinstance(layer.isolines, int | float) and style["isolines"]):
        return {}
    spacing = isoline_spacing(layer.isolines, style["breaks"][0], style["breaks"][-1])
    if spacing <= layer.isolines:
        return {}
    return {
        "isolines": f"Isolines are drawn every {spacing:g}, because every {layer.isolines:g} would "
        f"pass the limit of {MOST_ISOLINES} levels. Widen `isolines`, or list the levels."
    }


def _font_warning(layer: Layer, grid: Grid, described: list[dict[str, Any]]) -> dict[str, str]:
    from radioclim.writers.fonts import fonts_for
    from radioclim.writers.picture import MOST_IN_LEGEND

    labels = [label for one in described for label in one["style"]["labels"][:MOST_IN_LEGEND]]
    texts = [layer.title, layer.subtitle, grid.describe()["region"], *labels]
    if not (lacking := fonts_for("".join(texts)).lacking):
        return {}
    return {
        "font": f"No installed font has the letters {lacking[:10]}, so the pictures show boxes for "
        "them. Install one that has, such as Noto Sans, and build with --force."
    }


def _style(layer: Layer, raster: Raster, values: np.ndarray) -> Style:
    if "flag_values" in raster.attributes:
        given = raster.attributes
        return class_style(given["flag_values"], given["flag_labels"], given.get("flag_colours"))
    if raster.key:
        return band_style(
            values, _SCALES.get(raster.key, "sequential"), [] if raster.key == "stderr" else None
        )
    return band_style(values, _QUANTITY_SCALES.get(layer.quantity, "sequential"), layer.isolines)


def _draw(
    layer: Layer,
    grid: Grid,
    folder: Path,
    raster: Raster,
    entry: Mapping[str, Any],
    errors: str,
    kinds: Collection[str],
) -> None:
    """Write a raster's picture, and for the map itself its GeoPackage."""
    from radioclim.writers import geopackage
    from radioclim.writers.view import View

    seen, names, style, units = raster.seen, raster.band_names, entry["style"], entry["units"]
    view = View(grid, seen.sample, seen.stride)
    lines = {
        band: view.isolines(i, style["isolines"]) for i, band in enumerate(seen.bands.tolist())
    }
    stations = geopackage.station_features(grid, layer.stations, seen.bands)
    vectors = {name: features.to_crs(grid.crs) for name, features in layer.vectors.items()}
    if "gpkg" in kinds and not raster.key:
        isolines = geopackage.isoline_features(grid, lines, bool(names))
        geopackage.write_geopackage(
            folder / f"{layer.name}.gpkg", {"isolines": isolines, "stations": stations} | vectors
        )
    if "png" not in kinds:
        return
    from radioclim.writers.picture import Picture, write_picture

    subtitle = (
        layer.subtitle if raster.key in ("", "stderr") else f"{layer.title}; {layer.subtitle}"
    )
    panels = [(names[band] if names else "", own) for band, own in lines.items()]
    footnote = _footnote(layer, grid, entry["statistics"], units, "" if raster.key else errors)
    write_picture(
        folder / f"{raster.stem}.png",
        Picture(
            view,
            style,
            entry["label"],
            subtitle,
            units,
            footnote,
            panels,
            stations.drop_duplicates("station"),
            list(vectors.values()),
        ),
    )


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


def _errors_text(layer: Layer, stderr: Raster | None) -> str:
    """Stations that agree well may share an error, which only the standard error shows."""
    errors = {"mean standard error": stderr and stderr.seen.statistics().get("mean")}
    if layer.cross_validation:
        errors["RMSE with each station left out"] = layer.cross_validation["rmse_on_terrain"]
    known = [f"{name} {size:.2g} {layer.units}".rstrip() for name, size in errors.items() if size]
    return f"Error: {'; '.join(known)}." if known else ""
