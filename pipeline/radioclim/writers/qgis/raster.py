"""A raster's style for QGIS: the picture's classes and colours, on one band."""

import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element

from radioclim.writers.qgis.markup import document, element, options
from radioclim.writers.style import Style


def write_qml(path: Path, raster: Mapping[str, Any]) -> None:
    """Write the style of one of the `rasters` of a map's entry in the manifest."""
    path.write_bytes(document(raster_pipe(raster), styleCategories="Symbology"))


def raster_pipe(raster: Mapping[str, Any]) -> Element:
    """Fixed classes on the first band, so that no statistics cached by QGIS can change them."""
    style: Style = raster["style"]
    renderer = _classes(style) if style["kind"] == "classes" else _bands(style, raster["units"])
    renderer.attrib |= {"band": "1", "alphaBand": "-1", "opacity": "1"}
    return element("pipe", renderer)


def _classes(style: Style) -> Element:
    entries = [
        element("paletteEntry", value=f"{value:.10g}", color=colour, label=label, alpha=255)
        for value, colour, label in zip(
            style["values"], style["colours"], style["labels"], strict=True
        )
    ]
    return element("rasterrenderer", element("colorPalette", *entries), type="paletted")


def _bands(style: Style, units: str) -> Element:
    edges, colours = style["breaks"] or [0, 0], style["colours"]
    # QGIS gives a value the first item that is not below it.
    tops = [*edges[1:-1], math.inf]
    items = [
        element("item", value=top, color=colour, label=f"{label} {units}".strip(), alpha=255)
        for top, colour, label in zip(tops, colours, style["labels"], strict=False)
    ]
    shader = element(
        "colorrampshader",
        *([_ramp(colours)] if colours else []),
        *items,
        colorRampType="DISCRETE",
        classificationMode=2,
        minimumValue=edges[0],
        maximumValue=edges[-1],
        clip=0,
    )
    return element(
        "rasterrenderer",
        element("minMaxOrigin", element("limits", "None")),
        element("rastershader", shader),
        type="singlebandpseudocolor",
        classificationMin=edges[0],
        classificationMax=edges[-1],
    )


def _ramp(colours: list[str]) -> Element:
    """The palette that QGIS draws on when the user classifies anew."""
    stops = [f"{i / (len(colours) - 1):.4f};{colours[i]}" for i in range(1, len(colours) - 1)]
    ramp = options(color1=colours[0], color2=colours[-1], stops=":".join(stops))
    return element("colorramp", ramp, type="gradient", name="[source]")
