"""A file of transmitters, in our names and units."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
import pandas as pd
import shapely

from radioclim.core.text import counted
from radioclim.readers.radio.budgets import SENDING, eirp_dbm, losses_db, radiated_column
from radioclim.readers.radio.columns import Columns
from radioclim.readers.radio.places import place
from radioclim.workflow.features import FeatureKeys

_OURS = SENDING | {"height": "tx_height_m"}
_SENDER = ("from", "")


def read_transmitters(
    path: Path, keys: FeatureKeys, usual: Mapping[str, float | None], frequency_ghz: float
) -> tuple[pd.DataFrame, Columns]:
    """Every row, the faulty ones too. `usual` holds the map's keys, which serve what is missing."""
    columns = Columns(path, keys, "transmitter", _OURS)
    names = columns.names()
    names = names.mask(names == "", "Transmitter " + (names.index + 1).astype("str"))
    longitude, latitude = _places(columns).T
    sites = pd.DataFrame({"name": names, "latitude": latitude, "longitude": longitude})
    given = {"height": _own(columns, "height")} | _budget(columns, usual)
    for what, values in given.items():
        key, is_missing = _OURS[what], columns.faults.notna() if values is None else values.isna()
        default = usual[key]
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
    return sites, columns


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
