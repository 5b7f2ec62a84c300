"""One map in its frame: surroundings, colours, isolines, stations and names."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from matplotlib.colors import to_rgba_array
from matplotlib.path import Path

from radioclim.writers.figures import labels, shading, symbols
from radioclim.writers.figures.frame import Frame
from radioclim.writers.figures.graticule import LETTERING, graticule
from radioclim.writers.figures.paths import polylines
from radioclim.writers.figures.sheet import Pen, Sheet
from radioclim.writers.style import INK, LAND, SEA, Style
from radioclim.writers.view import Lines, View

#: From this many cells a side, they are smaller than what the eye tells apart.
_FINE = 700
#: In points. A frame whose longer side is shorter has no room for names.
_SMALL = 200
#: More stations than this are specks, which a label may cover.
_MOST_AVOIDED = 400


@dataclass(frozen=True)
class Band:
    """What one panel shows of a view."""

    name: str
    isolines: Lines
    #: Longitude and latitude of those that it rests on.
    stations: np.ndarray


@dataclass(frozen=True)
class Sites:
    """Transmitters, in the grid's CRS."""

    xy: np.ndarray
    names: list[str]


@dataclass(frozen=True)
class Panel:
    frame: Frame
    view: View
    index: int
    band: Band
    style: Style
    sites: Sites
    has_relief: bool

    @property
    def is_small(self) -> bool:
        return max(self.frame.width, self.frame.height) < _SMALL

    @cached_property
    def far(self) -> Path | None:
        return shading.far_from(self.band.stations, self.frame)

    @cached_property
    def stations(self) -> np.ndarray:
        xy = np.column_stack(self.frame.grid.from_degrees(*self.band.stations.T))
        places = self.frame.to_points(xy)
        return places[self.frame.holds(places)]

    def draw(self, sheet: Sheet) -> bool:
        """Returns whether it shows towns."""
        frame, inside = self.frame, sheet.within(self.frame.outline)
        sheet.shape(frame.box, SEA)
        sheet.shape(frame.land, LAND)
        weight = 0.5 if self.is_small else 1
        sheet.shape(frame.borders, pen=Pen("#a09c96", 0.4 * weight))
        sheet.shape(frame.outline, symbols.NO_VALUE)
        self._colour(inside)
        if self.has_relief:
            inside.image(shading.relief(frame))
        if self.far is not None:
            inside.hatch(self.far)
        lines = [(value, frame.to_points(xy)) for value, xy in self.band.isolines]
        lines = [(value, xy) for value, xy in lines if np.ptp(xy, axis=0).max() > 2]
        self._isolines(inside, lines)
        sheet.shape(graticule(frame).lines, pen=Pen("#3c5064", 0.25, 0.35))
        if not frame.grid.region.is_country:  # A pale rim tells its borders from isolines.
            inside.shape(frame.borders, pen=Pen("white", 1.3 * weight, 0.7))
            inside.shape(frame.borders, pen=Pen("#5f5b56", 0.4 * weight))
        sheet.shape(frame.outline, pen=Pen(INK, self._outline_width()))
        has_towns = self._symbols_and_labels(sheet, lines)
        sheet.shape(frame.box, pen=Pen("#555555", 0.5))
        return has_towns

    def _outline_width(self) -> float:
        """A coast of fjords and islets would drown its colours in a heavy line."""
        region = self.frame.region
        return float(np.clip(region.area / max(region.length, 1) / 20, 0.2, 0.8))

    def _colour(self, sheet: Sheet) -> None:
        colours, cuts = self.style["colours"], self.style["breaks"][1:-1]
        if not colours:
            return
        is_blocky = self.style["kind"] == "classes" or self.has_relief
        if is_blocky or max(self.view.values.shape[1:]) > _FINE:
            sheet.image(self._cells(colours, cuts))
            return
        x, y = self.view.axes
        x, y = self.frame.to_points(np.c_[x, x])[:, 0], self.frame.to_points(np.c_[y, y])[:, 1]
        field = shading.tracer(x, y, self.view.spread[self.index])
        # Each colour is painted over those below it, so that no seam shows between two.
        for colour, level in zip(colours, [-np.inf, *np.array(cuts, "f4")], strict=True):
            sheet.shape(shading.area_above(field, level), colour)

    def _cells(self, colours: list[str], cuts: list[float]) -> np.ndarray:
        """An image of the frame, with the colour of the cell under each pixel."""
        values = self.view.spread[self.index]
        classes = np.where(np.isnan(values), -1, np.searchsorted(np.array(cuts, "f4"), values))
        palette = (255 * to_rgba_array([*colours, "none"])).round().astype(np.uint8).view(np.uint32)
        columns, rows = (
            np.rint((pixels - cells[0]) / (cells[1] - cells[0])).astype(int)
            for pixels, cells in zip(self.frame.pixels, self.view.axes, strict=True)
        )
        image = palette[classes].take(rows, 0, mode="clip").take(columns, 1, mode="clip")
        return image.view(np.uint8)

    def _isolines(self, sheet: Sheet, lines: Lines) -> None:
        """Where the sign changes, dashes tell it in grey print as well."""
        length = sum(np.hypot(*np.diff(xy, axis=0).T).sum() for _, xy in lines)
        is_crowded = self.is_small or length > self.frame.region.area / 5
        width, opacity = (0.2, 0.5) if is_crowded else (0.4, 0.7)
        pens = {
            -1: Pen(INK, width, opacity, (2.2, 1.2)),
            0: Pen(INK, 2 * width, opacity),
            1: Pen(INK, width, opacity),
        }
        for sign, pen in pens.items():
            sheet.shape(polylines([xy for value, xy in lines if np.sign(value) == sign]), pen=pen)

    def _symbols_and_labels(self, sheet: Sheet, lines: Lines) -> bool:
        frame, space = self.frame, labels.Space(self.frame.width, self.frame.height)
        shrink = min(max(frame.width, frame.height) / 400, 1)
        crowding = min(frame.region.area / 600 / max(len(self.stations), 1), 1) ** 0.4
        radius = max(symbols.STATION_RADIUS * min(shrink, crowding), 0.6)
        symbols.stations(sheet, self.stations, radius)
        sites = frame.to_points(self.sites.xy)
        names = np.array(self.sites.names, object)[frame.holds(sites)]
        sites = sites[frame.holds(sites)]
        symbols.sites(
            sheet, sites, symbols.SITE_RADIUS * max(shrink, 0.7) * (1 if len(sites) < 50 else 0.6)
        )
        if self.is_small:
            return False
        if len(self.stations) <= _MOST_AVOIDED:
            space.add_symbols(self.stations, radius)
        space.add_symbols(sites, symbols.SITE_RADIUS)
        found = labels.site_labels(space, frame, sites, names)
        towns, town_names = labels.town_labels(space, frame, inside=True)
        found += town_names + labels.country_labels(space, frame)
        foreign, foreign_names = labels.town_labels(space, frame, inside=False)
        found += foreign_names + labels.isoline_labels(space, frame, lines)
        found += labels.first_free(space, graticule(frame).within, LETTERING)
        symbols.towns(sheet, towns)
        symbols.towns(sheet, foreign, "#6e6e6e")
        for label in found:
            sheet.text(label.x, label.y, label.text, label.lettering, 0.5, label.angle)
        return bool(town_names or foreign_names)
