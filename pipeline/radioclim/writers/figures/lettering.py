"""How text is set: its fonts, its width in points, and its lines."""

import re
from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import accumulate

import numpy as np
from matplotlib import font_manager
from matplotlib.font_manager import FontProperties
from matplotlib.ft2font import LoadFlags
from matplotlib.path import Path
from matplotlib.textpath import text_to_path

from radioclim.writers.fonts import fonts_for
from radioclim.writers.style import INK

# An SVG file cannot hold these, and one of them would make the whole file unreadable.
_CONTROLS = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


@dataclass(frozen=True)
class Lettering:
    size: float
    colour: str = INK
    is_bold: bool = False
    is_italic: bool = False
    #: A pale rim, which keeps it legible on any colour.
    has_halo: bool = False

    def font(self, text: str) -> FontProperties:
        return _font(self, tuple(fonts_for(text).families))

    def width(self, text: str) -> float:
        """Without kerning, and so never too little."""
        return self.size * sum(_advance(letter, self.is_bold) for letter in printable(text))

    def wrap(self, text: str, width: float) -> list[str]:
        """Lines break at spaces, and within a word that is too long, as Chinese text is."""
        lines, line, used = [], "", 0.0
        for word in printable(text).split():
            pieces = [f" {word}"] if self.width(word) <= width else [f" {word[0]}", *word[1:]]
            for piece in pieces:
                if line and used + self.width(piece) > width:
                    lines.append(line)
                    line, used = "", 0
                added = piece if line else piece.lstrip()
                line, used = line + added, used + self.width(added)
        return [*lines, line] if line else lines

    def shorten(self, text: str, width: float) -> str:
        if self.width(text) <= width:
            return text
        widths = accumulate(map(self.width, text))
        return text[: sum(reach <= width - self.size for reach in widths)] + "…"


def printable(text: str) -> str:
    return _CONTROLS.sub(" ", text)


@lru_cache(maxsize=1024)
def outline(text: str, lettering: Lettering) -> Path:
    """The letters' shapes, from the start of their baseline."""
    font = lettering.font(text).copy()
    font.set_size(text_to_path.FONT_SCALE)  # One size of each font is then looked up.
    vertices, codes = text_to_path.get_text_path(font, text, ismath=False)
    return Path(np.reshape(vertices, (-1, 2)) * lettering.size / text_to_path.FONT_SCALE, codes)


@cache
def _font(lettering: Lettering, families: tuple[str, ...]) -> FontProperties:
    return FontProperties(
        # The last is for whoever opens an SVG and lacks the others.
        family=[*families, "sans-serif"],
        style="oblique" if lettering.is_italic else "normal",
        weight="bold" if lettering.is_bold else "normal",
        size=lettering.size,
    )


@cache
def _advance(letter: str, is_bold: bool) -> float:
    """As a share of the font's size."""
    family = fonts_for(letter).families[-1]
    wanted = FontProperties(family=[family], weight="bold" if is_bold else "normal")
    font = font_manager.get_font(font_manager.findfont(wanted))
    if not font.get_char_index(ord(letter)):
        return 1.2
    font.set_size(100, 72)
    return font.load_char(ord(letter), LoadFlags.NO_HINTING).linearHoriAdvance / 65536 / 100
