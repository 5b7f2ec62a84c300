"""The page of a map's picture: title, one panel a band, legend and footer."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from radioclim.writers.credits import in_one_paragraph
from radioclim.writers.figures import legend
from radioclim.writers.figures.frame import Frame, aspect, frame_of
from radioclim.writers.figures.graticule import graticule
from radioclim.writers.figures.labels import MOST_SITES
from radioclim.writers.figures.lettering import Lettering
from radioclim.writers.figures.panel import Band, Panel, Sites
from radioclim.writers.figures.sheet import Sheet
from radioclim.writers.style import Style
from radioclim.writers.view import View

# In points. The page is 180 mm wide at most, and fits on A4 with its footer.
_WIDTH, _TALLEST, _MARGIN = 510, 540, 14
#: The room for the graticule's labels, between panels, for their names, and for a side legend.
_RIM, _GAP, _NAME, _COLUMN = 11, 5, 13, 104
#: A map that is taller than this, over its width, has its legend at its side.
_UPRIGHT = 1.3
_TITLE, _SUBTITLE = Lettering(11.5, is_bold=True), Lettering(8, "#444444")
_PANEL, _CAPTION, _CREDITS = Lettering(7.5), Lettering(6.5, "#333333"), Lettering(5.5, "#5c5c5c")


@dataclass(frozen=True)
class Picture:
    view: View
    #: One for each band of the view.
    bands: list[Band]
    style: Style
    title: str
    subtitle: str
    units: str
    caption: list[str]
    credits: list[str]
    sites: Sites
    has_relief: bool = False

    @property
    def words(self) -> str:
        """Those that may come from the user, in any script."""
        names = self.style["labels"][: legend.MOST_IN_LEGEND] + self.sites.names[:MOST_SITES]
        return "".join(
            [self.title, self.subtitle, self.units, *self.caption, *self.credits, *names]
        )


def write_picture(picture: Picture, files: Iterable[Path]) -> None:
    """As PNG, PDF or SVG, by each file's ending."""
    frame, across = _arrangement(picture)
    is_upright = len(picture.bands) == 1 and frame.height > _UPRIGHT * frame.width
    maps_width = _RIM + across * (frame.width + _GAP) - _GAP
    width = max(maps_width + _MARGIN + _COLUMN, 340) if is_upright else _WIDTH - 2 * _MARGIN
    sheet = Sheet().at(_MARGIN, 0)
    top = sheet.paragraph(-_MARGIN, picture.title, _TITLE, width)
    top = sheet.paragraph(top - 1, picture.subtitle, _SUBTITLE, width) - 6
    left = 0 if is_upright else (width - maps_width) / 2
    y, entries = _panels(sheet.at(left + _RIM, 0), top, picture, frame, across)
    if is_upright:
        column = sheet.at(maps_width + _MARGIN, 0)
        y = min(y, _legend_beside(column, top, picture, frame, entries))
    else:
        y = _legend_below(sheet.at(_RIM, 0), y - 4, width - _RIM, picture, frame, entries)
    y -= 5
    for text in picture.caption:
        y = sheet.paragraph(y, text, _CAPTION, width)
    y = sheet.paragraph(y - 2, in_one_paragraph(picture.credits), _CREDITS, width)
    for file in files:
        sheet.save(file, width + 2 * _MARGIN, math.ceil(_MARGIN - y), picture.title)


def _arrangement(picture: Picture) -> tuple[Frame, int]:
    """The largest frame that the panels can have, and how many then stand side by side."""
    count, tallness = len(picture.bands), aspect(picture.view.grid)
    room = _WIDTH - 2 * _MARGIN - _RIM
    if count == 1 and tallness > _UPRIGHT:
        room -= _MARGIN + _COLUMN

    def panel_width(across: int) -> float:
        tallest = _TALLEST / math.ceil(count / across) - (_NAME + _GAP if count > 1 else 0)
        return min((room + _GAP) / across - _GAP, tallest / tallness)

    across = max(range(1, count + 1), key=panel_width)
    return frame_of(picture.view.grid, panel_width(across)), across


def _panels(
    sheet: Sheet, y: float, picture: Picture, frame: Frame, across: int
) -> tuple[float, list[legend.Entry]]:
    """Draw them. Returns where they end, and the key to what they show."""
    panels = [
        Panel(frame, picture.view, i, band, picture.style, picture.sites, picture.has_relief)
        for i, band in enumerate(picture.bands)
    ]
    longest = max(_PANEL.width(band.name) for band in picture.bands)
    lettering = Lettering(_PANEL.size * frame.width / max(longest, frame.width))
    has_towns = False
    for i, panel in enumerate(panels):
        if i % across == 0:
            y -= frame.height + (_NAME if panel.band.name else 0) + (_GAP if i else 0)
        own = sheet.at(i % across * (frame.width + _GAP), y)
        has_towns |= panel.draw(own)
        own.text(0, frame.height + _NAME / 2, panel.band.name, lettering)
        graticule(frame).label(own, below=i + across >= len(panels), beside=i % across == 0)
    is_drawn = {
        legend.SITE: len(picture.sites.names) > 0,
        legend.STATION: any(len(panel.stations) for panel in panels),
        legend.TOWN: has_towns,
        legend.FAR: any(panel.far is not None for panel in panels),
        legend.GAP: picture.view.has_gaps,
    }
    classes = (
        [] if legend.has_bar(picture.style) else legend.class_entries(picture.style, picture.units)
    )
    return y - _RIM, classes + [entry for entry, is_shown in is_drawn.items() if is_shown]


def _legend_below(
    sheet: Sheet,
    y: float,
    width: float,
    picture: Picture,
    frame: Frame,
    entries: list[legend.Entry],
) -> float:
    if legend.has_bar(picture.style):
        y = legend.bar_across(sheet, y, width, picture.style, picture.units)
    room = width - _COLUMN - _GAP
    return min(
        legend.key(sheet, y, room, entries, is_column=False),
        legend.scale_bar(sheet.at(width - _COLUMN, 0), y, _COLUMN, frame, align=1),
    )


def _legend_beside(
    sheet: Sheet, y: float, picture: Picture, frame: Frame, entries: list[legend.Entry]
) -> float:
    if legend.has_bar(picture.style):
        y = legend.bar_upright(sheet, y, _COLUMN, picture.style, picture.units)
    y = legend.key(sheet, y, _COLUMN, entries, is_column=True)
    return legend.scale_bar(sheet, y - 8, _COLUMN, frame)
