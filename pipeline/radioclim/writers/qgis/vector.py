"""The symbols and labels of the vector layers in a QGIS project."""

from xml.etree.ElementTree import Element

from radioclim.writers.qgis.markup import element, options

_INK = "26,26,26,255"


def _symbol(kind: str, painter: str, **properties: object) -> Element:
    layer = element("layer", options(**properties), **{"class": painter, "enabled": 1})
    symbols = element("symbols", element("symbol", layer, name="0", type=kind, alpha=1))
    return element("renderer-v2", symbols, type="singleSymbol")


def _line(colour: str, width_mm: float) -> Element:
    return _symbol("line", "SimpleLine", line_color=colour, line_width=width_mm)


def _outline(colour: str, width_mm: float) -> Element:
    return _symbol("fill", "SimpleFill", style="no", outline_color=colour, outline_width=width_mm)


def _marker(shape: str, colour: str, size_mm: float) -> Element:
    return _symbol(
        "marker", "SimpleMarker", name=shape, color=colour, outline_color=_INK, size=size_mm
    )


def _labels(field: str, *, on_line: bool) -> Element:
    halo = element(
        "text-buffer",
        bufferDraw=1,
        bufferSize=0.7,
        bufferColor="255,255,255,255",
        bufferSizeUnits="MM",
    )
    text = element("text-style", halo, fieldName=field, fontSize=8, textColor=_INK, textOpacity=1)
    # Placement 2 is along a line, with flag 1 on it; 0 is around a point.
    placement = element(
        "placement",
        placement=2 * on_line,
        placementFlags=1,
        dist=int(not on_line),
        repeatDistance=120 * on_line,
    )
    settings = element(
        "settings", text, placement, element("rendering", drawLabels=1, minFeatureSize=12 * on_line)
    )
    return element("labeling", settings, type="simple")


def vector_style(layer: str) -> tuple[str, list[Element]]:
    """The kind of geometry that a GeoPackage's layer of this name has, and how it is drawn."""
    return {
        "isolines": ("Line", [_line(_INK, 0.15), _labels("value", on_line=True)]),
        "stations": ("Point", [_marker("circle", "255,255,255,255", 1.6)]),
        "border": ("Polygon", [_outline(_INK, 0.4)]),
        "covered": ("Polygon", [_outline("8,48,107,255", 0.3)]),
        "thresholds": ("Polygon", [_outline("66,146,198,255", 0.15)]),
        "transmitters": (
            "Point",
            [_marker("triangle", "227,26,28,255", 4), _labels("name", on_line=False)],
        ),
        "links": ("Line", [_line("227,26,28,255", 0.7), _labels("name", on_line=True)]),
    }[layer]
