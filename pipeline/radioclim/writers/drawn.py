"""What is drawn of a computed map: its styles, its GeoPackage and its pictures."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from radioclim.core.layer import Layer
from radioclim.gridding import Grid
from radioclim.writers.figures import PICTURES
from radioclim.writers.figures.caption import caption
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
from radioclim.writers.view import Lines, View

_SCALES: dict[str, Scale] = {"stderr": "error", "difference": "diverging"}
_QUANTITY_SCALES: dict[str, Scale] = {"availability": "nines", "coverage": "margin"}


def draw_map(
    layer: Layer,
    grid: Grid,
    folder: Path,
    rasters: list[Raster],
    kinds: Collection[str],
    credits: Sequence[str],
) -> tuple[list[dict[str, Any]], dict[str, str]]:
    """Each raster's entry with its style and caption, and the warnings by their codes."""
    described = [r.describe() | {"style": _style(layer, r, r.seen.values())} for r in rasters]
    warnings, lettered = _isoline_warning(layer, described[0]["style"]), ""
    for raster, entry in zip(rasters, described, strict=True):
        entry["caption"] = caption(layer, grid, described, entry)
        drawing = _Drawing(layer, grid, raster, entry)
        if "qgis" in kinds:
            write_qml(folder / f"{raster.stem}.qml", entry)
        if "gpkg" in kinds and not raster.key:
            drawing.write_geopackage(folder / f"{layer.name}.gpkg")
        if files := [folder / f"{raster.stem}.{end}" for end in PICTURES if end in kinds]:
            lettered += drawing.write_picture(files, credits)
    return described, warnings | (_font_warning(lettered) if lettered else {})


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


def _font_warning(text: str) -> dict[str, str]:
    from radioclim.writers.fonts import fonts_for

    if not (lacking := fonts_for(text).lacking):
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
        is_lineless = raster.key == "stderr" or layer.quantity == "coverage"
        return band_style(
            values, _SCALES.get(raster.key, "sequential"), [] if is_lineless else None
        )
    usual: Scale = "warm" if layer.units == "°C" else "sequential"
    return band_style(values, _QUANTITY_SCALES.get(layer.quantity, usual), layer.isolines)


@dataclass
class _Drawing:
    """One raster. Its GeoPackage and its picture have the same isolines."""

    layer: Layer
    grid: Grid
    raster: Raster
    entry: Mapping[str, Any]

    @cached_property
    def view(self) -> View:
        seen = self.raster.seen
        return View(self.grid, seen.sample, seen.stride, self.entry["style"]["kind"] == "classes")

    @cached_property
    def isolines(self) -> dict[int, Lines]:
        """By the band, counted from 0."""
        levels, bands = self.entry["style"]["isolines"], self.raster.seen.bands.tolist()
        return {band: self.view.isolines(i, levels) for i, band in enumerate(bands)}

    def write_geopackage(self, path: Path) -> None:
        from radioclim.writers import geopackage

        grid, layer, is_stack = self.grid, self.layer, bool(self.raster.band_names)
        layers = {
            "isolines": geopackage.isoline_features(grid, self.isolines, is_stack),
            "stations": geopackage.station_features(grid, layer.stations, self.raster.seen.bands),
        }
        vectors = {name: features.to_crs(grid.crs) for name, features in layer.vectors.items()}
        geopackage.write_geopackage(path, layers | vectors)

    def write_picture(self, files: list[Path], credits: Sequence[str]) -> str:
        """Returns the user's words in it."""
        from radioclim.writers.figures.panel import Band, Sites
        from radioclim.writers.picture import Picture, write_picture

        layer, entry, names = self.layer, self.entry, self.raster.band_names
        is_coverage = layer.quantity == "coverage"
        # In hills, the lines of a coverage map would bury its classes.
        has_lines = not is_coverage or layer.isolines is not None
        bands = [
            Band(
                names[i] if names else "", self.isolines[i] if has_lines else [], self._stations(i)
            )
            for i in self.raster.seen.bands.tolist()
        ]
        subtitle = (
            [layer.subtitle]
            if entry["key"] in ("", "stderr", "difference")
            else [layer.title, layer.subtitle]
        )
        if len(bands) < len(names):
            subtitle.append(f"{len(bands)} of {len(names):,} bands are shown")
        picture = Picture(
            self.view,
            bands,
            entry["style"],
            entry["label"],
            re.sub(r"^[a-z]+\b(?![._])", lambda word: word[0].capitalize(), "; ".join(subtitle)),
            entry["units"],
            entry["caption"],
            list(credits),
            Sites(*self._sites()),
            has_relief=is_coverage,
        )
        write_picture(picture, files)
        return picture.words

    def _stations(self, band: int) -> np.ndarray:
        """The longitude and latitude of those that have a value in a band."""
        table = self.layer.stations
        if table is None:
            return np.empty((0, 2))
        if "band" in table:
            table = table[(table["band"] == band + 1) & table["value"].notna()]
        return np.unique(table[["longitude", "latitude"]].to_numpy(float), axis=0)

    def _sites(self) -> tuple[np.ndarray, list[str]]:
        if (sites := self.layer.vectors.get("transmitters")) is None:
            return np.empty((0, 2)), []
        places = sites.geometry.to_crs(4326)
        return np.column_stack(self.grid.from_degrees(places.x, places.y)), list(sites["name"])
