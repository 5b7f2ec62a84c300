"""Angles as people spell them: 54.69, 54°41′N, 54-41-24N or 544124N."""

import re

import numpy as np
import pandas as pd

from radioclim.readers.parsing.numbers import MISSING_CODES, numbers

_NUMBER = r"([0-9]+(?:[.,][0-9]+)?|(?<![0-9])[.,][0-9]+)"
_SEXAGESIMAL = re.compile(
    rf"([-−–+NSEW]?) ?{_NUMBER} ?(?:(?:[°º˚:d ]|deg|-(?=.)) ?"
    rf"(?:{_NUMBER} ?(?:(?:['′’´:m ]|-(?=.)) ?"
    rf"(?:{_NUMBER} ?(?:\"|″|”|''|’’|′′|(?-i:s)(?= ?[NSEW]))?)?)?)?)? ?([NSEW]?)",
    re.IGNORECASE,
)
#: Degrees, minutes and perhaps seconds with nothing between them. Only a letter shows that.
_PACKED = re.compile(r"([0-9]{2,3}?)([0-9]{2})([0-9]{2})?([.,][0-9]+)?")
_SIDE_WORDS = {
    "N": "north nord norte noord сш lu 北緯 北纬",
    "S": "south sur sul sud süd zuid юш ls 南緯 南纬",
    "E": "east est este leste ost oost вд bt 東経 东经",
    "W": "west oeste ouest ovest зд bb 西経 西经",
}
_SIDES = {word: side for side, listed in _SIDE_WORDS.items() for word in listed.split()}
_OUTER_WORD = re.compile(r"^[^\W\d_º]+|(?:[^\W\d_º]\. ?)?[^\W\d_º]+\.?$")
#: O is west in the Romance languages, and east in German and Dutch. The label tells which.
_SIDE_OF_O = {"longitud": "W", "nge": "E", "lengte": "E"}
#: What a column or a label is called that stands for both angles.
PAIR_NAME = (
    r"[ck]oord[a-z]*|position|location|gps"
    r"|lat[a-z]*[\W_]*(?:lon|lng)[a-z]*|(?:lon|lng)[a-z]*[\W_]*lat[a-z]*"
)
_LONGITUDE_FIRST = re.compile(r"(?i)(lon|lng).*lat")
_BETWEEN_ANGLES = re.compile(r" ?[,;/\t]\s*| +|(?<=[NS])")


def degrees(cells: pd.Series) -> pd.Series:
    """Decimal degrees. A cell that is no angle goes into the ledger."""
    if pd.api.types.is_numeric_dtype(cells):
        return numbers(cells, MISSING_CODES)
    codes, spellings = pd.factorize(cells.astype("str").fillna(""))
    angles = np.array([angle(text, str(cells.name)) for text in spellings], float)[codes]
    text = cells.astype("str").mask(np.isfinite(angles), "0")
    values = numbers(text).mask(np.isfinite(angles), pd.Series(angles, cells.index))
    return numbers(values, MISSING_CODES)


def angle(text: str, label: str = "") -> float:
    """NaN for text that is no angle. `label` is the name that it stands under."""
    text = _OUTER_WORD.sub(lambda word: _side(word[0], label), " ".join(text[:60].split()))
    if not (found := _SEXAGESIMAL.fullmatch(text)):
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


def _side(word: str, label: str) -> str:
    """The letter of the hemisphere that a word names. Any other word stays."""
    plain = word.lower().replace(".", "").replace(" ", "")
    if plain == "o":
        return next((side for part, side in _SIDE_OF_O.items() if part in label.lower()), word)
    return _SIDES.get(plain, word)


def angle_pairs(cells: pd.Series) -> np.ndarray | None:
    """Rows × 2: latitude and longitude, or NaN. None unless most cells hold two angles."""
    codes, spellings = pd.factorize(cells.astype("str").fillna(""))
    filled = spellings[spellings != ""][:50]
    if 2 * sum(np.isfinite(angle_pair(text)[0]) for text in filled) <= len(filled):
        return None
    return np.array([angle_pair(text, str(cells.name)) for text in spellings])[codes]


def angle_pair(text: str, label: str = "") -> tuple[float, float]:
    """Latitude and longitude from one text, or NaN if it parts into two angles in no one way.

    The latitude is first, unless the hemispheres' letters or the label say otherwise.
    """
    text = text[:100].strip(' ()[]"')
    cuts = [(text[: cut.start()], text[cut.end() :]) for cut in _BETWEEN_ANGLES.finditer(text)]
    cuts = [cut for cut in cuts if np.isfinite([angle(part) for part in cut]).all()]
    if len({(angle(first), angle(second)) for first, second in cuts}) > 1:
        cuts = [cut for cut in cuts if cut[0][0].isalpha() == cut[1][0].isalpha()]
        cuts = [cut for cut in cuts if len(cut[0].split()) == len(cut[1].split())]
    if len({(angle(first), angle(second)) for first, second in cuts}) != 1:
        return np.nan, np.nan
    first, second = cuts[0]
    is_turned = re.search(r"\b[EW]\b|\d[EW]|[EW]\d", first) or _LONGITUDE_FIRST.search(label)
    return (angle(second), angle(first)) if is_turned else (angle(first), angle(second))
