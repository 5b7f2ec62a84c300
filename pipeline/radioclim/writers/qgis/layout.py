"""A map's print layout on A4: title, map with graticule, legend, scale bar and footer."""

import math
import re
import textwrap
import uuid
from collections.abc import Mapping, Sequence
from typing import Any
from xml.etree.ElementTree import Element

import numpy as np

from radioclim.gridding import Grid
from radioclim.gridding.projections import DEGREES
from radioclim.writers.breaks import round_degrees
from radioclim.writers.credits import in_one_paragraph
from radioclim.writers.qgis.markup import crs_element, element, options
from radioclim.writers.qgis.vector import line_symbol
from radioclim.writers.style import SEA
from radioclim.writers.surroundings import surroundings

#: Left, top, width and height. All lengths are in millimetres.
Place = tuple[float, float, float, float]

#: QGIS's numbers for the kinds of item.
_TYPES = {"page": 65638, "map": 65639, "label": 65641, "legend": 65642, "scale bar": 65646}
_MARGIN, _RIM, _COLUMN, _MM_A_POINT = 12, 11, 48, 25.4 / 72


def print_layout(
    name: str,
    entry: Mapping[str, Any],
    grid: Grid,
    layers: Sequence[Element],
    keyed: Sequence[Element],
) -> Element:
    """`layers` are the nodes of the map's layers from the top down; `keyed` are in the legend."""
    raster, is_upright = entry["rasters"][0], grid.shape[0] > 1.1 * grid.shape[1]
    width, height = (210, 297) if is_upright else (297, 210)
    room = width - 2 * _MARGIN
    subtitle = "; ".join(filter(None, [raster["first_band"], entry["subtitle"]]))
    head = {"title": (entry["title"], 15), "subtitle": (subtitle, 10)}
    foot = {
        "caption": ("\n".join(raster.get("caption", [])), 8),
        "credits": (in_one_paragraph(entry.get("credits", [])), 6),
    }
    bottom = height - _MARGIN - sum(_height(*words, room) for words in foot.values())
    top = _MARGIN + sum(_height(*words, room) for words in head.values())
    items = [*_labels(name, head, _MARGIN, room), *_labels(name, foot, bottom, room)]
    frame, extent = _fitted(grid, room - _RIM - _COLUMN, max(bottom - top - 8, 60))
    left = _MARGIN + _RIM + frame[0] + 4
    items += [
        _map(name, grid, (_MARGIN + _RIM, top + 1, *frame), extent, layers),
        _legend(name, (left, top + 12, _COLUMN - 4, 100), raster, keyed),
        _scale_bar(name, (left, top, _COLUMN - 4, 10)),
    ]
    page = _item(name, "page", (0, 0, width, height))
    return element(
        "Layout",
        element("PageCollection", page),
        *items,
        name=name,
        units="mm",
        printResolution=300,
    )


def as_text(text: str) -> str:
    """QGIS would work out what stands between [% and %], and put in the date."""
    return re.sub(r"\[(?=%)|\$(?=CURRENT_DATE)", r"[% '\g<0>' %]", text)


def _uuid(layout: str, role: str) -> str:
    return f"{{{uuid.uuid5(uuid.NAMESPACE_OID, f'{layout} {role}')}}}"


def _item(layout: str, role: str, place: Place, *children: Element, **more: object) -> Element:
    left, top, width, height = (round(length, 3) for length in place)
    attributes: dict[str, object] = {
        "type": _TYPES.get(role, _TYPES["label"]),
        "id": role,
        "uuid": _uuid(layout, role),
        "position": f"{left},{top},mm",
        "positionOnPage": f"{left},{top},mm",
        "size": f"{width},{height},mm",
        "zValue": int(role != "page"),
        "visibility": 1,
        "background": "false",
    }
    return element("LayoutItem", *children, **(attributes | more))


def _font(tag: str, size: float, *, is_bold: bool = False) -> Element:
    return element(tag, description=f"DejaVu Sans,{size},-1,5,{75 if is_bold else 50},0,0,0,0,0")


def _text_style(size: float) -> Element:
    return element(
        "text-style", fontFamily="DejaVu Sans", fontSize=size, fontWeight=50, textOpacity=1
    )


def _height(text: str, size: float, width: float) -> float:
    """Enough for the lines that QGIS will wrap it into, in a wide font."""
    letters = int(width / (0.62 * size * _MM_A_POINT))
    lines = sum(len(textwrap.wrap(line, letters)) for line in text.splitlines())
    return 1 + lines * 1.25 * size * _MM_A_POINT


def _labels(
    layout: str, texts: Mapping[str, tuple[str, float]], top: float, width: float
) -> list[Element]:
    """One below the other."""
    items = []
    for role, (text, size) in texts.items():
        place = (_MARGIN, top, width, _height(text, size, width))
        font = _font("LabelFont", size, is_bold=role == "title")
        # Qt's 1 is left, and 32 is top.
        items.append(
            _item(
                layout,
                role,
                place,
                font,
                labelText=as_text(text),
                htmlState=0,
                marginX=0,
                marginY=0,
                halign=1,
                valign=32,
            )
        )
        top += place[3]
    return items


def _fitted(grid: Grid, width: float, height: float) -> tuple[tuple[float, float], np.ndarray]:
    """The size of the map's frame and what it shows: the grid, and all around it that fits."""
    bounds = np.reshape(grid.bounds, (2, 2))
    sides, known = (
        bounds[1] - bounds[0],
        np.ptp(np.reshape(surroundings(grid).bounds, (2, 2)), axis=0),
    )
    mm_a_unit = (np.array([width, height]) / (sides + 0.07 * sides.max())).min()
    shown = np.minimum(np.array([width, height]) / mm_a_unit, known)
    middle = bounds.mean(axis=0)
    return tuple(shown * mm_a_unit), np.r_[middle - shown / 2, middle + shown / 2]


def _map(
    layout: str, grid: Grid, place: Place, extent: np.ndarray, layers: Sequence[Element]
) -> Element:
    red, green, blue = bytes.fromhex(SEA[1:])
    return _item(
        layout,
        "map",
        place,
        element("BackgroundColor", red=red, green=green, blue=blue, alpha=255),
        element("Extent", **dict(zip(("xmin", "ymin", "xmax", "ymax"), extent, strict=True))),
        element("LayerSet", *(element("Layer", node.attrib["id"]) for node in layers)),
        _graticule(grid),
        background="true",
        frame="true",
        outlineWidthM="0.2,mm",
        keepLayerSet="true",
        labelMargin="1,mm",
        mapFlags=0,
    )


def _graticule(grid: Grid) -> Element:
    west, south, east, north = grid.region.outline.bounds
    squeeze = max(math.cos(math.radians((south + north) / 2)), 0.2)
    least = max((east - west) * squeeze, north - south) / 9
    # Round a pole, QGIS scatters the names over the map.
    is_polar = grid.crs.is_projected and np.ptp(surroundings(grid).degrees[::2]) > 270
    # Display 1 names only parallels, 2 only meridians, and 3 none. Position 1 is outside the frame.
    sides = {"left": 1, "bottom": 2, "right": 3, "top": 3}
    names = {f"{side}AnnotationDisplay": display for side, display in sides.items()}
    names |= {f"{side}AnnotationPosition": 1 for side in sides}
    turned = "round((@grid_number + 540) % 360 - 180, 4)"
    letter = f"substr(if(@grid_axis = 'x', 'WE', 'SN'), if({turned} < 0, 1, 2), 1)"
    return element(
        "ComposerMapGrid",
        element("lineStyle", line_symbol("60,80,100,90", 0.1)),
        *crs_element("crs", DEGREES),
        _text_style(7),
        name="Graticule",
        show=1,
        intervalX=round_degrees(least / squeeze),
        intervalY=round_degrees(least),
        showAnnotation=int(not is_polar),
        annotationFormat=8,  # By the expression.
        annotationExpression=f"abs({turned}) || '°' || if({turned} % 180 = 0, '', {letter})",
        frameAnnotationDistance=1,
        **names,
    )


def _legend(
    layout: str, place: Place, raster: Mapping[str, Any], keyed: Sequence[Element]
) -> Element:
    """The last of `keyed` is the raster."""
    nodes = []
    for node in keyed[:-1]:
        title = node.attrib["name"].rpartition(" ")[2].capitalize()
        nodes.append(_keyed(node, {"legend/title-label": title}))
    # The raster's first row would repeat the title.
    rows = ",".join(str(row + 1) for row in range(len(raster["style"]["colours"])))
    nodes.append(_keyed(keyed[-1], {"legend/title-style": "hidden", "legend/node-order": rows}))
    styles = [
        element("style", _font("styleFont", 8), name="symbolLabel", marginLeft=2),
        element("style", _font("styleFont", 8), name="symbol", marginTop=1),
    ]
    return _item(
        layout,
        "legend",
        place,
        element("styles", *styles),
        element("layer-tree-group", *nodes),
        map_uuid=_uuid(layout, "map"),
        title="",
        symbolWidth=6,
        symbolHeight=3.5,
        boxSpace=1,
        resizeToContents=1,
    )


def _keyed(node: Element, properties: Mapping[str, str]) -> Element:
    return element(node.tag, element("customproperties", options(**properties)), **node.attrib)


def _scale_bar(layout: str, place: Place) -> Element:
    return _item(
        layout,
        "scale bar",
        place,
        _text_style(7),
        mapUuid=_uuid(layout, "map"),
        style="Single Box",
        unitType="km",
        unitLabel="km",
        numMapUnitsPerScaleBarUnit=1,
        numSegments=2,
        numSegmentsLeft=0,
        segmentSizeMode=1,  # Fitted between the two widths.
        minBarWidth=14,
        maxBarWidth=36,
        height=1.5,
        labelBarSpace=1,
        boxContentSpace=1,
        outlineWidth=0.2,
    )
