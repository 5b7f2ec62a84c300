"""The symbols and labels of the vector layers in a QGIS project."""

from xml.etree.ElementTree import Element

from radioclim.writers.qgis.markup import element, options
from radioclim.writers.style import INK, LAND

_GREY, _RED, _WHITE = "#77716a", "#d7191c", "#ffffff"
#: QGIS's numbers for where a label goes.
_ROUND_POINT, _ALONG_LINE, _LEVEL_WITHIN = 0, 2, 4


def _symbol(kind: str, painter: str, **properties: object) -> Element:
    layer = element("layer", options(**properties), **{"class": painter, "enabled": 1})
    return element("symbol", layer, name="0", type=kind, alpha=1)


def line_symbol(colour: str, width_mm: float) -> Element:
    return _symbol("line", "SimpleLine", line_color=colour, line_width=width_mm)


def _outline(colour: str, width_mm: float) -> Element:
    return _symbol("fill", "SimpleFill", style="no", outline_color=colour, outline_width=width_mm)


def _marker(shape: str, colour: str, size_mm: float) -> Element:
    return _symbol(
        "marker", "SimpleMarker", name=shape, color=colour, outline_color=INK, size=size_mm
    )


def _labels(field: str, where: int, priority: int, colour: str = INK) -> Element:
    """Where two collide, that of the higher priority stays."""
    halo = element(
        "text-buffer", bufferDraw=1, bufferSize=0.6, bufferColor=_WHITE, bufferSizeUnits="MM"
    )
    font = {
        "fontFamily": "DejaVu Sans",
        "fontSize": 7,
        "fontWeight": 50,
        "fontItalic": int(field == "value"),
    }
    text = element("text-style", halo, fieldName=field, textColor=colour, textOpacity=1, **font)
    placement = element(
        "placement",
        placement=where,
        placementFlags=1,  # On a line, and not beside it.
        dist=1 if where == _ROUND_POINT else 0,
        repeatDistance=120 if where == _ALONG_LINE else 0,
        fitInPolygonOnly=1,
        priority=priority,
    )
    rendering = element(
        "rendering", drawLabels=1, minFeatureSize=0 if where == _ROUND_POINT else 12
    )
    return element("labeling", element("settings", text, placement, rendering), type="simple")


def vector_style(layer: str) -> tuple[str, list[Element]]:
    """The kind of geometry that a GeoPackage's layer of this name has, and how it is drawn."""
    land = _symbol("fill", "SimpleFill", color=LAND, outline_style="no")
    styles: dict[str, tuple[str, Element, Element | None]] = {
        "isolines": ("Line", line_symbol(INK, 0.15), _labels("value", _ALONG_LINE, 5)),
        "stations": ("Point", _marker("circle", _WHITE, 1.6), None),
        "border": ("Polygon", _outline(INK, 0.2), None),
        "land": ("Polygon", land, _labels("label", _LEVEL_WITHIN, 3, _GREY)),
        "borders": ("Line", line_symbol(_GREY, 0.15), None),
        "towns": ("Point", _marker("square", INK, 0.8), _labels("name", _ROUND_POINT, 7)),
        "covered": ("Polygon", _outline("#08306b", 0.1), None),
        "thresholds": ("Polygon", _outline("#4292c6", 0.1), None),
        "transmitters": ("Point", _marker("triangle", _RED, 4), _labels("name", _ROUND_POINT, 9)),
        "links": ("Line", line_symbol(_RED, 0.7), _labels("name", _ALONG_LINE, 9)),
    }
    geometry, symbol, labels = styles[layer]
    renderer = element("renderer-v2", element("symbols", symbol), type="singleSymbol")
    return geometry, [renderer] if labels is None else [renderer, labels]
