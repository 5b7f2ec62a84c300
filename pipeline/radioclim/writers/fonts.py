"""Installed fonts for the letters that the pictures' own font lacks."""

from contextlib import suppress
from functools import cache
from typing import NamedTuple

from matplotlib import font_manager
from matplotlib.ft2font import FT2Font

_OWN = "DejaVu Sans"


class Fonts(NamedTuple):
    #: A letter is drawn in the first that has it.
    families: list[str]
    #: The letters that none has.
    lacking: str


def fonts_for(text: str) -> Fonts:
    letters = {ord(letter) for letter in text if letter.isprintable()}
    families, lacking = [_OWN], letters - _letters(font_manager.findfont(_OWN))
    for path in _installed() if lacking else ():
        if lacking & _letters(path):
            # Matplotlib's list of fonts may be older than this one, and it draws no bitmap fonts.
            with suppress(RuntimeError):
                families.append(_family(path))
                lacking -= _letters(path)
        if not lacking:
            break
    return Fonts(families, "".join(dict.fromkeys(c for c in text if ord(c) in lacking)))


@cache
def _installed() -> list[str]:
    """Regular faces first. A "last resort" font has a box for every letter."""
    paths = [path for path in font_manager.findSystemFonts() if "lastresort" not in path.lower()]
    return sorted(paths, key=lambda path: ("regular" not in path.lower(), path))


@cache
def _family(path: str) -> str:
    font_manager.fontManager.addfont(path)
    return FT2Font(path).family_name


@cache
def _letters(path: str) -> frozenset[int]:
    try:
        return frozenset(FT2Font(path).get_charmap())
    except (OSError, RuntimeError):
        return frozenset()
