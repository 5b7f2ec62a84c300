"""The layout of a map's picture: title, one panel a band, colour bar and footnote."""

import math
import textwrap
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import geopandas as gpd
import numpy as np
from matplotlib import rc_context
from matplotlib.colorbar import Colorbar
from matplotlib.colors import BoundaryNorm, ListedColormap
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from radioclim.writers import panel
from radioclim.writers.fonts import fonts_for
from radioclim.writers.geopackage import Lines
from radioclim.writers.style import Style, number
from radioclim.writers.view import View

# In inches.
_WIDTH, _MARGIN, _BAR, _TALLEST = 8.0, 0.3, 0.85, 7.0
_DPI = 170
MOST_IN_LEGEND = 12


@dataclass(frozen=True)
class Picture:
    view: View
    style: Style
    title: str
    subtitle: str
    units: str
    footnote: str
    #: The name and the isolines of each band of the view.
    panels: list[tuple[str, Lines]]
    stations: gpd.GeoDataFrame
    overlays: list[gpd.GeoDataFrame]


@contextmanager
def plain_text(*texts: str) -> Iterator[None]:
    """Users' text is not read as TeX. The fonts are those that can draw `texts`."""
    families = fonts_for("".join(texts)).families
    with (
        rc_context({"text.parse_math": False, "font.size": 9, "text.color": panel.INK}),
        rc_context({"font.family": families}),
        warnings.catch_warnings(action="ignore", category=UserWarning),
    ):
        yield


def write_picture(path: Path, picture: Picture) -> None:
    with plain_text(picture.title, picture.subtitle, picture.footnote, *picture.style["labels"]):
        _figure(picture).savefig(path, dpi=_DPI, pil_kwargs={"compress_level": 3})


def _figure(picture: Picture) -> Figure:
    title, subtitle = textwrap.wrap(picture.title, 66), textwrap.wrap(picture.subtitle, 108)
    footnote = textwrap.wrap(picture.footnote, 135)
    head, foot = 0.3 + 0.26 * len(title) + 0.17 * len(subtitle), _BAR + 0.14 * len(footnote) + 0.15
    count = len(picture.panels)
    across = 1 if count == 1 else 2 if count <= 4 else 3 if count <= 12 else 4
    down, caption = math.ceil(count / across), 0.2 * (count > 1)
    width = (_WIDTH - 2 * _MARGIN) / across
    tall = float(np.clip(width * panel.aspect(picture.view.grid), width / 4, _TALLEST / across))
    height = head + down * (tall + caption) + foot
    figure = Figure((_WIDTH, height))

    def text(above_bottom: float, lines: list[str], **font: object) -> None:
        figure.text(_MARGIN / _WIDTH, above_bottom / height, "\n".join(lines), font, va="top")

    text(height - 0.2, title, size=13, weight="bold")
    text(height - 0.24 - 0.26 * len(title), subtitle, color="#444444")
    text(0.14 * len(footnote) + 0.12, footnote, size=7, color="#555555")
    for band, (name, lines) in enumerate(picture.panels):
        left, bottom = (
            _MARGIN + band % across * width,
            foot + (down - 1 - band // across) * (tall + caption),
        )
        axes = figure.add_axes((left / _WIDTH, bottom / height, width / _WIDTH, tall / height))
        panel.draw(axes, picture.view, band, picture.style, lines, is_small=count > 1)
        panel.draw_features(
            axes, picture.view.grid, picture.stations, picture.overlays, is_small=count > 1
        )
        axes.set_title(name, size=8, pad=2)
        if band == count - 1:
            panel.draw_scale_bar(axes, picture.view.grid)
    _legend(figure, picture, (foot - 0.36) / height, 0.16 / height)
    return figure


def _legend(figure: Figure, picture: Picture, bottom: float, thickness: float) -> None:
    style = picture.style
    count = len(style["colours"])
    if style["kind"] == "classes" or count < 2:
        pairs = list(zip(style["colours"], style["labels"], strict=True))[:MOST_IN_LEGEND]
        handles = [
            Patch(color=colour, label=f"{label[:30]} {picture.units}") for colour, label in pairs
        ]
        figure.legend(
            handles=handles,
            loc="center",
            bbox_to_anchor=(0.5, bottom - thickness),
            ncols=4,
            frameon=False,
        )
        return
    axes = figure.add_axes((0.12, bottom, 0.76, thickness))
    bar = Colorbar(
        axes,
        cmap=ListedColormap(style["colours"]),
        norm=BoundaryNorm(range(count + 1), count),
        orientation="horizontal",
    )
    bar.set_ticks(
        range(1, count),
        labels=[number(cut) for cut in style["breaks"][1:-1]],
        size=8 if count < 15 else 6,
    )
    bar.set_label(picture.units, weight="bold")
    axes.minorticks_off()
