"""An antenna's pattern, from a file in MSI Planet's format or a table."""

import re
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from radioclim.core.errors import InputError
from radioclim.core.units import words
from radioclim.readers.document import Document
from radioclim.readers.parsing.numbers import numbers
from radioclim.readers.radio.headings import DIPOLE_DBI
from radioclim.readers.sources import blaming

_LARGEST_FILE, _HEAD_ROWS = 2**22, 50
_NUMBER = r"[-+]?(?:\d+[.,]?\d*|[.,]\d+)(?:e[-+]?\d+)?"
_SECTION = re.compile(r"(?im)^[ \t]*(horizontal|vertical)[ \t]+(\d+)[ \t]*$")
_GAIN = re.compile(rf"(?im)^[ \t]*gain[ \t]+({_NUMBER})[ \t]*\(?(dbi)?")
_PAIR = re.compile(rf"(?i)({_NUMBER})[\s;]+({_NUMBER})")
_PLANES = dict.fromkeys(["h", "hor", "horizontal", "az", "azimuth", "bearing"], "horizontal")
_PLANES |= dict.fromkeys(["v", "ver", "vert", "vertical", "el", "elevation"], "vertical")
_ANGLES = {"angle", "deg", "degree", "degrees", "az", "azimuth", "bearing", "el", "elevation"}
_LEVELS = {"db", "dbi", "dbd", "gain", "attenuation", "loss", "field"}
_COLUMNS = "Give the columns angle_deg, horizontal_db and, if it is known, vertical_db."
#: A horizontal cut that has no angle for this many degrees is not whole.
_WIDEST_GAP_DEG = 90


class Cut(NamedTuple):
    """Horizontal angles run clockwise from the front, and vertical ones down from the horizon."""

    angles_deg: np.ndarray
    #: Below the antenna's greatest gain.
    attenuation_db: np.ndarray

    def at(self, degrees: Any) -> np.ndarray:
        return np.interp(degrees, self.angles_deg, self.attenuation_db, period=360)

    @property
    def has_back(self) -> bool:
        return bool((np.abs(self.angles_deg % 360 - 180) < 89).any())


class Pattern(NamedTuple):
    horizontal: Cut
    vertical: Cut | None
    gain_dbi: float | None


def read_pattern(path: Path) -> Pattern:
    if not path.is_file():
        raise InputError(f"there is no antenna file {path}. Check the path.")
    with blaming(str(path)):
        if path.stat().st_size > _LARGEST_FILE:
            raise InputError("is too large to be an antenna's pattern. Check the path.")
        data = path.read_bytes()
        text = data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "latin-1")
        text = "\n".join(text.removeprefix("ï»¿").splitlines())
        cuts, gain_dbi = _msi(text) if _SECTION.search(text) else _table(path)
        if "horizontal" not in cuts:
            raise InputError("has no horizontal pattern. Add one.")
        angles = np.sort(cuts["horizontal"].angles_deg % 360)
        if (gap := np.diff(angles, append=angles[0] + 360).max()) > _WIDEST_GAP_DEG:
            raise InputError(f"its horizontal pattern has a gap of {gap:g}°. Give it all round.")
    return Pattern(cuts["horizontal"], cuts.get("vertical"), gain_dbi)


def _msi(text: str) -> tuple[dict[str, Cut], float | None]:
    """Its gain is in dBd unless it says dBi."""
    head, *sections = _SECTION.split(text)
    cuts = {}
    for plane, count, body in zip(sections[::3], sections[1::3], sections[2::3], strict=True):
        pairs = [
            pair.groups() for line in body.split("\n") if (pair := _PAIR.fullmatch(line.strip()))
        ]
        if len(pairs) != int(count) or not pairs:
            raise InputError(
                f"{plane} should have {count} lines of an angle and an attenuation, and has "
                f"{len(pairs)}. Get a whole file."
            )
        angles, levels = np.char.replace(pairs, ",", ".").astype(float).T
        cuts[plane.lower()] = Cut(angles, _attenuation(levels, set()))
    if not (gain := _GAIN.search(head)):
        return cuts, None
    return cuts, float(gain[1].replace(",", ".")) + (0 if gain[2] else DIPOLE_DBI)


def _table(path: Path) -> tuple[dict[str, Cut], float | None]:
    """Each column of levels goes with the column of angles before it, or else the first."""
    if not (document := Document(path, path.name)).head.strip():
        raise InputError(f"is empty, or neither an MSI Planet file nor a table. {_COLUMNS}")
    heads = (n for n, row in enumerate(document.rows(_HEAD_ROWS)) if any(map(_is_angle, row)))
    table, cuts, gains = document.table(next(heads, 0)), {}, []
    names = {header: set(words(header.lower())) for header in table}
    by_row = next((header for header in table if names[header] & {"plane", "cut"}), None)
    angle = next(filter(_is_angle, table), None)
    for header in table:
        own = names[header]
        if numbers(table[header], strict=False).isna().all():  # Remarks, or the planes.
            continue
        if _is_angle(header):
            angle = header
            continue
        if angle is None or not own & {*_LEVELS, *_PLANES}:
            raise InputError(
                f"is no MSI Planet file, and its column '{header}' is unknown. {_COLUMNS}"
            )
        named = next((_PLANES[w] for w in (*own, *names[angle]) if w in _PLANES), "horizontal")
        planes = table[by_row].str.strip().str.lower().map(_PLANES) if by_row else named
        rows = pd.DataFrame({"angle": numbers(table[angle]), "level": numbers(table[header])})
        rows = rows.assign(plane=planes).dropna(subset="level")
        if rows.isna().any(axis=None):
            raise InputError(f"a level of '{header}' lacks its angle or its plane. {_COLUMNS}")
        for plane, cut in rows.groupby("plane"):
            is_upward = plane == "vertical" and names[angle] & {"el", "elevation"}
            angles = cut["angle"].to_numpy() * (-1 if is_upward else 1)
            cuts[str(plane)] = Cut(angles, _attenuation(cut["level"].to_numpy(), own))
        if own & {"dbi", "dbd"}:
            gains.append(rows["level"].max() + (DIPOLE_DBI if "dbd" in own else 0))
    return cuts, max(gains, default=None)


def _is_angle(header: str) -> bool:
    own = set(words(header.lower()))
    return bool(own & _ANGLES) and not own & _LEVELS and len(own) <= 3


def _attenuation(levels: np.ndarray, name: set[str]) -> np.ndarray:
    """From attenuations, gains below the greatest, gains in dBi, or the relative field."""
    if "field" in name and "db" not in name:
        return -20 * np.log10(np.maximum(levels / levels.max(), 1e-3))
    if name & {"gain", "dbi", "dbd"} and levels.max() > 0:
        return levels.max() - levels
    if levels.min() < -0.5 and levels.max() > 0.5:
        raise InputError(
            "its levels have both signs, so they are no attenuations. In a table, end the name of "
            "a column of gains in _dbi."
        )
    return np.abs(levels)
