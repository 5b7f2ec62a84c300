"""The marks that a map and its key share. Sizes are in points."""

import numpy as np
from matplotlib.path import Path

from radioclim.writers.figures.paths import rectangle
from radioclim.writers.figures.sheet import Pen, Sheet
from radioclim.writers.style import INK

NO_VALUE = "#d9d9d9"
STATION_RADIUS, TOWN_RADIUS, SITE_RADIUS = 2.0, 1.1, 4.5


def stations(sheet: Sheet, places: np.ndarray, radius: float = STATION_RADIUS) -> None:
    sheet.symbols(Path.circle(radius=radius), places, "white", Pen(INK, radius / 4))


def towns(sheet: Sheet, places: np.ndarray, colour: str = INK) -> None:
    square = rectangle(-TOWN_RADIUS, -TOWN_RADIUS, 2 * TOWN_RADIUS, 2 * TOWN_RADIUS)
    sheet.symbols(square, places, colour, Pen("white", 0.3))


def sites(sheet: Sheet, places: np.ndarray, radius: float = SITE_RADIUS) -> None:
    unit = Path.unit_regular_polygon(3)
    triangle = Path(np.multiply(unit.vertices, radius), unit.codes)
    sheet.symbols(triangle, places, "#d7191c", Pen("white", radius / 7))
