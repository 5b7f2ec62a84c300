"""Angles as people spell them: 54.69, 54°41′N, 54-41-24N or 544124N."""

import re

import numpy as np
import pandas as pd

from radioclim.readers.parsing.numbers import MISSING_CODES, numbers

_NUMBER = r"([0-9]+(?:[.,][0-9]+)?)"
_SEXAGESIMAL = re.compile(
    rf"([-−–+NSEW]?) ?{_NUMBER} ?(?:(?:[°º˚:d ]|deg|-(?=.)) ?"
    rf"(?:{_NUMBER} ?(?:(?:['′’´:m ]|-(?=.)) ?"
    rf"(?:{_NUMBER} ?(?:\"|″|”|''|’’|′′|(?-i:s)(?= ?[NSEW]))?)?)?)?)? ?([NSEW]?)",
    re.IGNORECASE,
)
#: Degrees, minutes and perhaps seconds with nothing between them. Only a letter shows that.
_PACKED = re.compile(r"([0-9]{2,3}?)([0-9]{2})([0-9]{2})?([.,][0-9]+)?")


def degrees(cells: pd.Series) -> pd.Series:
    """Decimal degrees. A cell that is no angle goes into the ledger."""
    if pd.api.types.is_numeric_dtype(cells):
        return numbers(cells, MISSING_CODES)
    codes, spellings = pd.factorize(cells.astype("str").fillna(""))
    angles = np.array([angle(text) for text in spellings], float)[codes]
    text = cells.astype("str").mask(np.isfinite(angles), "0")
    values = numbers(text).mask(np.isfinite(angles), pd.Series(angles, cells.index))
    return numbers(values, MISSING_CODES)


def angle(text: str) -> float:
    """NaN for text that is no angle."""
    if not (found := _SEXAGESIMAL.fullmatch(" ".join(text[:60].split()))):
        return np.nan
    before, *figures, after = found.groups("")
    side = before + after
    if side.isalpha() and not figures[1] and (packed := _PACKED.fullmatch(figures[0])):
        figures = list(packed.groups("")[:3])
        figures[2 if figures[2] else 1] += packed[4] or ""
    whole, minutes, seconds = (float(figure.replace(",", ".") or 0) for figure in figures)
    # 60 itself comes of rounding.
    if minutes > 60 or seconds > 60 or (whole % 1 and figures[1]):
        return np.nan
    return (-1 if re.search("[-−–SWsw]", side) else 1) * (whole + minutes / 60 + seconds / 3600)
