"""The transmitters of a coverage map, as a table."""

from pathlib import Path

import numpy as np
import pandas as pd

from radioclim.core.errors import InputError
from radioclim.quantities.links.coverage import Coverage, Transmitter
from radioclim.readers.features import read_features
from radioclim.readers.parsing.numbers import numbers
from radioclim.workflow.messages import validated

_SPELLINGS = {
    "name": "id|site|transmitter",
    "latitude": "lat",
    "longitude": "lon|long|lng",
    "tx_height_m": "(antenna_)?height(_m)?|tx_height",
    "power_dbm": "tx_power_dbm",
    "tx_gain_dbi": "gain_dbi|tx_gain_db",
    "losses_db": "loss_db",
}


def transmitters_of(spec: Coverage) -> pd.DataFrame:
    given = (
        _from_file(spec.transmitters) if isinstance(spec.transmitters, Path) else spec.transmitters
    )
    sites = pd.DataFrame([one.model_dump() for one in given])
    sites["name"] = sites["name"].fillna(pd.Series([f"Transmitter {n + 1}" for n in sites.index]))
    for key in ("tx_height_m", "power_dbm", "tx_gain_dbi", "losses_db"):
        usual = getattr(spec, key)
        sites[key] = sites[key].astype(float).fillna(np.nan if usual is None else usual)
        if (lacking := sites["name"][sites[key].isna()]).size:
            raise InputError(
                f"'{lacking.iloc[0]}' has no `{key}`. Give it one, or set that key for all."
            )
    return sites


def _from_file(path: Path) -> list[Transmitter]:
    table, shapes = read_features(path, _SPELLINGS)
    if shapes is not None:
        table = table.assign(
            longitude=shapes.representative_point().x, latitude=shapes.representative_point().y
        )
    table = table.filter(list(_SPELLINGS))
    try:
        columns = {
            key: cells.astype("str") if key == "name" else numbers(cells)
            for key, cells in table.items()
        }
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    rows = (row.dropna().to_dict() for _, row in pd.DataFrame(columns, table.index).iterrows())
    return [
        validated(Transmitter, row, f"{path}, transmitter {n}") for n, row in enumerate(rows, 1)
    ]
