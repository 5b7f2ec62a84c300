"""Where a link's ends or a transmitter stand, from columns of angles or of a projection."""

import numpy as np
import pandas as pd

from radioclim.core.errors import InputError
from radioclim.readers import ledger
from radioclim.readers.parsing.angles import degrees
from radioclim.readers.radio.columns import Columns
from radioclim.readers.sources import blaming
from radioclim.readers.tables.positions import from_plane

_ANGLES, _PLANE = ("longitude", "latitude"), ("x", "y")
_SIDES = {"latitude": ["N", "S"], "longitude": ["E", "W"]}
_PARTS = {"minutes": 60, "seconds": 3600}


def has_place(columns: Columns, *ends: str) -> bool:
    return any(columns.find(axis, *ends) for axis in (*_ANGLES, *_PLANE))


def place(columns: Columns, prefix: str, *ends: str) -> np.ndarray:
    """Rows × 2: longitude and latitude, or NaN. `prefix` starts our names for them."""
    found = {axis: _whole(columns, axis, ends) for axis in (*_ANGLES, *_PLANE)}
    angles, plane = ([h for axis in pair if (h := found[axis])] for pair in (_ANGLES, _PLANE))
    is_stated = any(columns.headings[header].rank < 0 for header in plane)
    if len(plane) == 2 and (is_stated or len(angles) < 2):
        x, y = _projected(columns, plane, prefix)
    elif len(angles) == 2:
        x, y = (_angle(columns, header, prefix) for header in angles)
        if columns.keys.crs and columns.keys.crs.upper() != "EPSG:4326":
            columns.warn("`crs` is not used: latitude and longitude are taken as WGS 84.")
    else:
        missing = ", ".join(prefix + axis for axis in _ANGLES if not found[axis])
        raise InputError(f"{columns.path} has no column {missing}. Name them in `columns`.")
    is_valid = x.between(-180, 360) & y.between(-90, 90) & ((x != 0) | (y != 0))
    columns.refuse(~is_valid, f"{'an end' if prefix else 'it'} has no valid latitude and longitude")
    return np.stack([x.mask(x > 180, x - 360).where(is_valid), y.where(is_valid)], axis=1)


def _whole(columns: Columns, axis: str, ends: tuple[str, ...]) -> str | None:
    """The column of whole coordinates. A "Lat S" beside another latitude holds its seconds."""
    found = columns.find(axis, *ends)
    units = ("", "negative")
    return next((h for unit in units for h in found if columns.headings[h].unit == unit), None)


def _projected(columns: Columns, headers: list[str], prefix: str) -> tuple[pd.Series, pd.Series]:
    for header, axis in zip(headers, _PLANE, strict=True):
        columns.use(header, prefix + axis, columns.keys.crs or "")
    x, y = (columns.plain(header).rename(header) for header in headers)
    with blaming(str(columns.path)), ledger.excused(True):
        found = from_plane(x, y, columns.keys.crs)
    return found["longitude"], found["latitude"]


def _angle(columns: Columns, header: str, prefix: str) -> pd.Series:
    """Its minutes, seconds and hemisphere may have columns of their own."""
    axis, end, unit = columns.headings[header][:3]
    ours, text = prefix + axis, columns.text(header)
    columns.use(header, ours, "degrees")
    with ledger.excused(True):
        angles = degrees(text)
    is_crossed = text.str.contains("^[EW]|[EW]$" if axis == "latitude" else "^[NS]|[NS]$")
    is_wrong = (angles.isna() | is_crossed) & columns.is_filled(header)
    columns.refuse(is_wrong, f"{header} '" + text + f"' is not a {axis}")
    others = {columns.headings[h].unit: h for h in columns.find(axis, end) if h != header}
    is_negative, size, last = np.signbit(angles) | (unit == "negative"), angles.abs(), header
    # Beside decimal degrees, lat_min is the edge of a box.
    if "minutes" in others and (size % 1 > 0).mean() < 0.5:
        others.setdefault("seconds", others.get("negative", ""))
        for part in filter(others.get, _PARTS):
            last, amount = others[part], columns.plain(others[part])
            columns.use(last, ours, part)
            columns.refuse(~amount.between(0, 60), f"{last} is not from 0 to 60")
            size = size + amount / _PARTS[part]
    if side := others.get("side") or columns.following(last):
        letters = columns.text(side).str.upper()
        letters = letters.replace({"NORTH": "N", "SOUTH": "S", "EAST": "E", "WEST": "W"})
        if "side" in others or letters.isin(_SIDES[axis]).mean() > 0.5:
            columns.use(side, ours, why="it gives the hemisphere")
            columns.refuse(
                ~letters.isin(_SIDES[axis]), f"{side} is not {' or '.join(_SIDES[axis])}"
            )
            is_negative |= letters == _SIDES[axis][1]
    return size.mask(is_negative, -size)
