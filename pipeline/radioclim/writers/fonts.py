"""Installed fonts for the letters that the pictures' own font lacks."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import cache
from typing import Any, NamedTuple

from matplotlib import font_manager, rc_context
from matplotlib.ft2font import FT2Font

from radioclim.writers.style import INK

_OWN = "DejaVu Sans"


class Fonts(NamedTuple):
    #: A letter is drawn in the first that has it.
    families: list[str]
    #: The letters that none has.
    lacking: str


def fonts_for(text: str) -> Fonts:
    letters = {ord(letter) for letter in text if letter.isprintable()}
    families, lacking = [_OWN], letters - _own_letters()
    for path in _installed() if lacking else ():
        if lacking & _letters(path):
            # Matplotlib's list of fonts may be older than this one, and it draws no bitmap fonts.
            with suppress(RuntimeError):
                families.append(_family(path))
                lacking -= _letters(path)
        if not lacking:
            break
    return Fonts(families, "".join(dict.fromkeys(c for c in text if ord(c) in lacking)))


def in_own_font(text: str) -> bool:
    return set(map(ord, text)) <= _own_letters()


@contextmanager
def plain_text(*texts: str) -> Iterator[None]:
    """For charts: users' text is not read as TeX, and the fonts are those that can draw `texts`."""
    settings: dict[Any, Any] = {"text.parse_math": False, "font.size": 9, "text.color": INK}
    settings["font.family"] = fonts_for("".join(texts)).families
    with (
        rc_context(settings),
        warnings.catch_warnings(action="ignore", category=UserWarning),
    ):
        yield


@cache
def _own_letters() -> frozenset[int]:
    return _letters(font_manager.findfont(_OWN))


@cache
def _installed() -> list[str]:
    """Regular faces first. A "last resort" font has a box for every letter."""
    paths = [path for path in font_manager.findSystemFonts() if "lastresort" not in path.lower()]
    return sorted(paths, key=lambda path: ("regular" not in path.lower(), path))


@cache
def _family(path: str) -> str:
    font_manager.fontManager.addfont(path)
    # It stands in for a bold face that its family may lack, of which Matplotlib would complain.
    known = font_manager.fontManager.ttflist
    known += [replace(font, weight=700) for font in known if font.fname == path]
    return FT2Font(path).family_name


@cache
def _letters(path: str) -> frozenset[int]:
    try:
        return frozenset(FT2Font(path).get_charmap())
    except (OSError, RuntimeError):
        return frozenset()
