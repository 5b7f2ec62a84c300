"""The colour bar, the key and the scale bar. Each is drawn downwards, and returns where it ends."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np
from pyproj import Geod

from radioclim.engine.notes import FAR_KM
from radioclim.writers.figures import symbols
from radioclim.writers.figures.frame import Frame
from radioclim.writers.figures.lettering import Lettering
from radioclim.writers.figures.paths import rectangle
from radioclim.writers.figures.sheet import Pen, Sheet
from radioclim.writers.style import INK, Style, number

MOST_IN_LEGEND = 12
_TEXT, _UNITS = Lettering(7), Lettering(8, is_bold=True)
_EDGE = Pen("#555555", 0.4)
_SWATCH, _ROW, _THICKNESS = rectangle(-6, -3.5, 12, 7), 11.5, 10

#: What draws a sample about the origin, and what that stands for.
Entry = tuple[Callable[[Sheet], None], str]


def swatch(colour: str, text: str) -> Entry:
    return lambda sheet: sheet.shape(_SWATCH, colour, _EDGE), text


def _hatched(sheet: Sheet) -> None:
    sheet.hatch(_SWATCH)
    sheet.shape(_SWATCH, pen=_EDGE)


STATION: Entry = partial(symbols.stations, places=np.zeros((1, 2))), "Station"
TOWN: Entry = partial(symbols.towns, places=np.zeros((1, 2))), "Town"
SITE: Entry = partial(symbols.sites, places=np.zeros((1, 2))), "Transmitter"
GAP = swatch(symbols.NO_VALUE, "No value")
FAR: Entry = _hatched, f"Over {FAR_KM} km from any station"


def has_bar(style: Style) -> bool:
    return style["kind"] == "bands" and len(style["colours"]) > 1


def class_entries(style: Style, units: str) -> list[Entry]:
    pairs = zip(style["colours"][:MOST_IN_LEGEND], style["labels"], strict=False)
    entries = [swatch(colour, f"{_TEXT.shorten(text, 150)} {units}") for colour, text in pairs]
    if (more := len(style["colours"]) - MOST_IN_LEGEND) > 0:
        entries.append((lambda _: None, f"and {more:,} more"))
    return entries


def bar_across(sheet: Sheet, y: float, width: float, style: Style, units: str) -> float:
    start = _UNITS.width(units) + 8 if units else 0
    side = min((width - start) / len(style["colours"]), 90)
    sheet.text(0, y - _THICKNESS / 2, units, _UNITS)
    for i, colour in enumerate(style["colours"]):
        sheet.shape(rectangle(start + i * side, y - _THICKNESS, side, _THICKNESS), colour, _EDGE)
    limits = [number(cut) for cut in style["breaks"][1:-1]]
    every = math.ceil((max(map(_TEXT.width, limits)) + 4) / side)
    for i in range(0, len(limits), every):
        sheet.text(start + (i + 1) * side, y - _THICKNESS - 7, limits[i], _TEXT, 0.5)
    return y - _THICKNESS - 17


def bar_upright(sheet: Sheet, y: float, width: float, style: Style, units: str) -> float:
    top = sheet.paragraph(y, units, _UNITS, width) - 5
    side = min(230 / len(style["colours"]), 20)
    bottom = top - side * len(style["colours"])
    for i, colour in enumerate(style["colours"]):
        sheet.shape(rectangle(0, bottom + i * side, 12, side), colour, _EDGE)
    for i, cut in enumerate(style["breaks"][1:-1], 1):
        sheet.text(16, bottom + i * side, number(cut), _TEXT)
    return bottom - 12


def key(sheet: Sheet, y: float, width: float, entries: list[Entry], *, is_column: bool) -> float:
    x, bottom = 0.0, y
    for sample, text in entries:
        lines = _TEXT.wrap(text, width - 16)
        needed = 16 + max(map(_TEXT.width, lines), default=0)
        if x and (is_column or x + needed > width):
            x, y = 0, bottom
        sample(sheet.at(x + 6, y - _ROW / 2))
        end = sheet.at(x + 16, 0).paragraph(y - 1.2, text, _TEXT, width - 16)
        x, bottom = x + needed + 10, min(bottom, end - 1.2, y - _ROW)
    return bottom


def km_a_point(frame: Frame) -> np.ndarray:
    """From west to east: amid the frame, and then towards its four corners."""
    shares = np.array([[0.5, 0.5], [0.2, 0.2], [0.2, 0.8], [0.8, 0.2], [0.8, 0.8]])
    points = shares * (frame.width, frame.height)
    ends = [frame.grid.to_degrees(*frame.to_map(points + np.array([x, 0])).T) for x in (-0.5, 0.5)]
    return Geod(ellps="WGS84").inv(*ends[0], *ends[1])[2] / 1000


def round_length(most: float) -> float:
    decade = 10 ** math.floor(math.log10(most))
    return max(n * decade for n in (1, 2, 5) if n * decade <= most)


def scale_bar(sheet: Sheet, y: float, width: float, frame: Frame, align: float = 0) -> float:
    """A round length. It says so where it holds only amid the map."""
    scales = km_a_point(frame)
    if not scales[0] > 0:
        return y
    km = round_length(scales[0] * min(width, frame.width / 2))
    length = km / scales[0]
    left = align * (width - length)
    for half, colour in enumerate((INK, "white")):
        sheet.shape(
            rectangle(left + half * length / 2, y - 6, length / 2, 2.5), colour, Pen(INK, 0.4)
        )
    text = f"{km:,g} km" if km >= 1 else f"{1000 * km:g} m"
    if not np.allclose(scales, scales[0], rtol=0.05):
        text += " at the centre"
    sheet.text(align * width, y - 12.5, text, _TEXT, align)
    return y - 17
