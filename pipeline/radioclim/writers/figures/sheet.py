"""A page to draw on in points, which is saved as PNG, PDF or SVG.

It calls Matplotlib's renderers directly. Axes and their artists would take longer to set up than
the whole map takes to draw.
"""

import math
import warnings
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from pathlib import Path as File
from typing import Any, Self, cast

import numpy as np
from matplotlib import rc_context
from matplotlib.artist import Artist
from matplotlib.backend_bases import GraphicsContextBase, RendererBase
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.colors import to_rgba
from matplotlib.path import Path
from matplotlib.transforms import Affine2D, TransformedPath
from PIL import Image

from radioclim.writers.figures.lettering import Lettering, outline, printable
from radioclim.writers.fonts import in_own_font

DPI = 192
PIXELS_A_POINT = DPI / 72
#: How far the middle of a line of text is above its baseline, as a share of its size.
_MIDDLE = 0.36
_SETTINGS: dict[Any, Any] = {
    "text.hinting": "no_hinting",
    "text.usetex": False,
    "font.sans-serif": ["DejaVu Sans", "Verdana"],  # Their letters are equally wide.
    "savefig.bbox": "standard",
    "svg.fonttype": "none",
    "svg.hashsalt": "radioclim",
    "svg.image_inline": True,
}
#: Without a date, the same map gives the same file.
_NO_DATE: dict[str, dict[str, Any]] = {".pdf": {"CreationDate": None}, ".svg": {"Date": None}}

Paint = Callable[[RendererBase, GraphicsContextBase, Affine2D], None]


@dataclass(frozen=True)
class Pen:
    colour: str
    width: float
    opacity: float = 1
    dashes: tuple[float, float] | None = None


_HALO = Pen("white", 1.9, 0.88)


@dataclass(frozen=True)
class Sheet:
    """y runs upwards from 0 at the top of the page, so the page can grow as it is filled.

    What is drawn later lies on top. `at` and `within` give other views of the same page.
    """

    _marks: list[tuple["Sheet", Pen | None, Paint]] = field(default_factory=list)
    _texts: list[str] = field(default_factory=list)
    _origin: tuple[float, float] = (0, 0)
    _clip: Path | None = None

    def at(self, x: float, y: float) -> Self:
        return replace(self, _origin=(self._origin[0] + x, self._origin[1] + y))

    def within(self, clip: Path) -> Self:
        return replace(self, _clip=clip)

    def shape(self, path: Path, fill: str | None = None, pen: Pen | None = None) -> None:
        face = to_rgba(fill) if fill else None
        if len(path):
            self._add(pen, lambda renderer, gc, place: renderer.draw_path(gc, path, place, face))

    def hatch(self, path: Path) -> None:
        def paint(renderer: RendererBase, gc: GraphicsContextBase, place: Affine2D) -> None:
            gc.set_hatch("/////")
            gc.set_hatch_color((0.25, 0.25, 0.25, 1))
            gc.set_hatch_linewidth(0.25)
            renderer.draw_path(gc, path, place)

        self._add(None, paint)

    def symbols(self, symbol: Path, places: np.ndarray, fill: str, pen: Pen | None) -> None:
        def paint(renderer: RendererBase, gc: GraphicsContextBase, place: Affine2D) -> None:
            scale = Affine2D().scale(_scale(renderer))
            renderer.draw_markers(gc, symbol, scale, Path(places), place, to_rgba(fill))

        if len(places):
            self._add(pen, paint)

    def image(self, pixels: np.ndarray) -> None:
        """RGBA at `DPI`, from the origin, with the bottom row first."""

        def paint(renderer: RendererBase, gc: GraphicsContextBase, place: Affine2D) -> None:
            x, y = place.transform((0, 0))
            renderer.draw_image(gc, x, y, pixels)

        self._add(None, paint)

    def text(
        self,
        x: float,
        y: float,
        text: str,
        lettering: Lettering,
        align: float = 0,
        angle: float = 0,
    ) -> None:
        """Users' text is never read as markup. `align` is 0 for its start and 1 for its end."""
        if not (text := printable(text)).strip():
            return
        start = Affine2D().translate(-align * lettering.width(text), -_MIDDLE * lettering.size)
        start.rotate_deg(angle).translate(x, y)

        def halo(renderer: RendererBase, gc: GraphicsContextBase, place: Affine2D) -> None:
            gc.set_snap(False)
            renderer.draw_path(gc, outline(text, lettering), start + place)

        def letters(renderer: RendererBase, gc: GraphicsContextBase, place: Affine2D) -> None:
            if isinstance(renderer, RendererAgg):  # Shapes are kept from picture to picture.
                gc.set_snap(False)
                renderer.draw_path(gc, outline(text, lettering), start + place, gc.get_rgb())
                return
            left, base = place.transform(start.transform((0, 0)))
            base = renderer.get_canvas_width_height()[1] - base if renderer.flipy() else base
            renderer.draw_text(gc, left, base, text, lettering.font(text), angle)

        self._texts.append(text)
        if lettering.has_halo:
            self._add(_HALO, halo)
        self._add(Pen(lettering.colour, 0), letters)

    def paragraph(self, y: float, text: str, lettering: Lettering, width: float) -> float:
        """Set text from `y` downwards, and return where it ends."""
        leading = 1.3 * lettering.size
        for line in lettering.wrap(text, width):
            self.text(0, y - leading / 2, line, lettering)
            y -= leading
        return y

    def save(self, file: File, width: float, height: float, title: str) -> None:
        """In the format that the file's ending names."""
        page = _Page(self._marks, height)
        # Only TrueType can be embedded as type 42, and a font for another script may not be that.
        settings: dict[Any, Any] = _SETTINGS | {
            "pdf.fonttype": 42 if in_own_font("".join(self._texts)) else 3
        }
        # Matplotlib would warn of each letter that no font has. The build does so once.
        with rc_context(settings), warnings.catch_warnings(action="ignore", category=UserWarning):
            if file.suffix == ".png":
                size = math.ceil(width * PIXELS_A_POINT), math.ceil(height * PIXELS_A_POINT)
                renderer = RendererAgg(*size, DPI)
                np.asarray(renderer.buffer_rgba()).fill(255)
                page.draw(renderer)
                image = Image.fromarray(np.asarray(renderer.buffer_rgba())).convert("RGB")
                image.save(file, compress_level=2, dpi=(DPI, DPI))
            else:
                from matplotlib.figure import Figure  # It is slow to load.

                figure = Figure((width / 72, height / 72), facecolor="white")
                figure.add_artist(page)
                metadata = _NO_DATE[file.suffix] | {"Title": printable(title)}
                figure.savefig(file, dpi=DPI, metadata=metadata)

    def _add(self, pen: Pen | None, paint: Paint) -> None:
        self._marks.append((self, pen, paint))


def _scale(renderer: RendererBase) -> float:
    return cast(float, renderer.points_to_pixels(1))


class _Page(Artist):
    def __init__(self, marks: list[tuple[Sheet, Pen | None, Paint]], height: float) -> None:
        super().__init__()
        self._marks, self._height = marks, height

    def draw(self, renderer: RendererBase) -> None:
        for sheet, pen, paint in self._marks:
            x, y = sheet._origin
            place = Affine2D().translate(x, y + self._height).scale(_scale(renderer))
            gc = renderer.new_gc()
            gc.set_linewidth(pen.width if pen else 0)
            if pen:
                gc.set_foreground(to_rgba(pen.colour, pen.opacity), isRGBA=True)
                gc.set_dashes(0, pen.dashes)
            if sheet._clip is not None:
                gc.set_clip_path(TransformedPath(sheet._clip, place))
            paint(renderer, gc, place)
            gc.restore()
