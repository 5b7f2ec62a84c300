"""A file of transmitters, in our names and units."""

import os
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import shapely

from radioclim.core.text import counted
from radioclim.readers.radio.budgets import SENDING, eirp_dbm, losses_db, radiated_column
from radioclim.readers.radio.columns import Columns
from radioclim.readers.radio.places import place
from radioclim.workflow.features import FeatureKeys

_OURS = SENDING | {"height": "tx_height_m"}
_AIMING = {
    "azimuth": "azimuth_deg",
    "downtilt": "downtilt_deg",
    "pattern": "antenna",
    "beamwidth": "beamwidth_deg",
    "vertical_beamwidth": "vertical_beamwidth_deg",
}
_WIDTHS = re.compile(r"(\d+(?:\.\d+)?) ?°?(?: ?[x×/] ?(\d+(?:\.\d+)?) ?°?)?")
_ALL_ROUND = re.compile(r"omni\w*|isotropic|none|nd", re.IGNORECASE)
#: The endings that the name of a pattern's file may leave out.
_ENDINGS = ("", ".msi", ".pln", ".csv")
_SENDER = ("from", "")


def read_transmitters(
    path: Path, keys: FeatureKeys, usual: Mapping[str, Any], frequency_ghz: float
) -> tuple[pd.DataFrame, Columns]:
    """Every row, the faulty ones too. `usual` holds the map's keys, which serve what is missing.

    The antennas are read only if `usual` has their keys. `has_gain` says where a gain is given.
    """
    has_antennas = "antenna" in usual
    columns = Columns(path, keys, "transmitter", _OURS | (_AIMING if has_antennas else {}))
    names = columns.names()
    names = names.mask(names == "", "Transmitter " + (names.index + 1).astype("str"))
    longitude, latitude = _places(columns).T
    sites = pd.DataFrame({"name": names, "latitude": latitude, "longitude": longitude})
    given = {"height": _own(columns, "height")} | _budget(columns, usual)
    aiming = _aiming(columns, usual) if has_antennas else {}
    # A pattern's file may state the gain that a row leaves out.
    has_file = aiming["antenna"].map(lambda one: isinstance(one, Path)) if aiming else False
    for what, values in given.items():
        key, is_missing = _OURS[what], columns.faults.notna() if values is None else values.isna()
        default = usual[key]
        if what == "gain":
            sites["has_gain"] = ~is_missing
            is_missing &= np.logical_not(has_file)
        # The 0 that a gain or loss is by default serves a missing column, but no empty cell.
        if default is None or (not default and values is not None and what in ("gain", "loss")):
            columns.wanted |= {what} if is_missing.any() else set()
            columns.refuse(is_missing, f"it has no `{key}`. Give it one, or set that key for all")
        else:
            columns.default(what, f"{key} = {default:g}", is_missing)
        sites[key] = default if values is None else values.fillna(default or 0.0)
    _compare_frequency(columns, frequency_ghz)
    columns.wanted.add("loss")
    columns.check_any_left("used")
    return sites.assign(**aiming), columns


def _aiming(columns: Columns, usual: Mapping[str, Any]) -> dict[str, pd.Series]:
    """`antenna` holds a file, or the horizontal and the vertical beam width, or None."""
    # No polarisation is read here, so a plain "Tilt" is the antenna's.
    for tilt in columns.find("tilt"):
        if (heading := columns.headings[tilt]).rank > 0:
            columns.headings[tilt] = heading._replace(what="downtilt")
    widths = (
        columns.number(columns.first(w, *_SENDER)) for w in ("beamwidth", "vertical_beamwidth")
    )
    if header := columns.first("pattern", *_SENDER):
        columns.use(header, "antenna")
    cells = columns.text(header).where(columns.is_filled(header), "")
    antennas = [
        _antenna(cell, width, height, columns.path.parent) or usual["antenna"]
        for cell, width, height in zip(cells, *widths, strict=True)
    ]
    found = {"antenna": pd.Series(antennas, cells.index, object)}
    is_wrong = [isinstance(one, tuple) and not (0 < one[0] <= 360) for one in antennas]
    columns.refuse(np.array(is_wrong), f"{header} '" + cells + "' is no beam width up to 360°")
    for what in ("azimuth", "downtilt"):
        key, values = _AIMING[what], columns.number(columns.first(what, *_SENDER))
        if usual[key] is not None:
            columns.default(what, f"{key} = {usual[key]:g}", values.isna())
        found[key] = values.fillna(np.nan if usual[key] is None else usual[key])
    columns.wanted |= {"azimuth", "downtilt"} if any(antennas) else set()
    return found


def _antenna(cell: str, width: float, height: float, folder: Path) -> Any:
    """A name that is no file yields to the beam width, if the row has one."""
    if stated := _WIDTHS.fullmatch(cell):
        width, height = float(stated[1]), float(stated[2] or height)
    elif _ALL_ROUND.fullmatch(cell):
        width = 360.0
    elif cell:
        files = [folder / (cell.replace("\\", "/") + ending) for ending in _ENDINGS]
        if (file := next(filter(os.path.isfile, files), None)) or np.isnan(width):
            return file or files[0]
    if np.isnan(width) and np.isnan(height):
        return None
    return 360.0 if np.isnan(width) else width, height if height > 0 else None


def _places(columns: Columns) -> np.ndarray:
    if columns.shapes is None:
        return place(columns, "", *_SENDER)
    points = shapely.point_on_surface(columns.shapes.to_numpy())
    points[shapely.is_empty(points)] = None
    columns.refuse(shapely.is_missing(points), "it has no point")
    return np.stack([shapely.get_x(points), shapely.get_y(points)], axis=1)


def _own(columns: Columns, what: str) -> pd.Series | None:
    header = columns.first(what, *_SENDER)
    return columns.number(header) if header else None


def _budget(columns: Columns, usual: Mapping[str, float | None]) -> dict[str, pd.Series | None]:
    has_gain = columns.find("gain", *_SENDER) or usual["tx_gain_dbi"]
    if (radiated := radiated_column(columns)) and not (columns.find("power") and has_gain):
        power = eirp_dbm(columns, radiated, rows=True)
        return {"power": power, "gain": pd.Series(0.0, power.index), "loss": None}
    return {
        "power": _own(columns, "power"),
        "gain": _own(columns, "gain"),
        "loss": losses_db(columns, True, *_SENDER, is_needed=False),
    }


def _compare_frequency(columns: Columns, frequency_ghz: float) -> None:
    if header := columns.first("frequency"):
        columns.leave(header, "a map has one frequency")
        away = (columns.measured(header)[0] / frequency_ghz - 1).abs()
        if count := (away > 0.1).sum():
            columns.warn(
                f"'{header}' is not used. The map is for {frequency_ghz:g} GHz, which is over 10 % "
                f"away for {counted(count, 'transmitter')}. Give each band a map of its own."
            )
