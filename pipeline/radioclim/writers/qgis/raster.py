"""A raster's style for QGIS: the picture's classes and colours, on one band."""

import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element

from radioclim.writers.qgis.markup import document, element


def write_qml(path: Path, raster: Mapping[str, Any]) -> None:
    """Write the style of one of the `rasters` of a map's entry in the manifest."""
    path.write_bytes(document(raster_pipe(raster), styleCategories="Symbology"))


def raster_pipe(raster: Mapping[str, Any]) -> Element:
    style = raster["style"]
    tops = [*style["breaks"][1:-1], math.inf]
    items = [
        element("item", value=top, color=colour, label=label, alpha=255)
        for top, colour, label in zip(tops, style["colours"], style["labels"], strict=False)
    ]
    shader = element("colorrampshader", *items, colorRampType="DISCRETE", clip=0)
    renderer = element(
        "rasterrenderer", element("rastershader", shader), type="singlebandpseudocolor", band=1
    )
    return element("pipe", renderer)
