"""The transmitters of a coverage map, as a table."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from radioclim.core.errors import InputError
from radioclim.core.notes import Note
from radioclim.core.text import counted, some
from radioclim.quantities.links.coverage import Coverage, Transmitter, TransmitterFile
from radioclim.readers.radio.transmitters import read_transmitters

_OWN_KEYS = ("tx_height_m", "power_dbm", "tx_gain_dbi", "losses_db")


class Transmitters(NamedTuple):
    sites: pd.DataFrame
    notes: list[Note]
    #: For the manifest: how their file was read.
    details: dict[str, Any]


def transmitters_of(spec: Coverage) -> Transmitters:
    usual = {key: getattr(spec, key) for key in _OWN_KEYS}
    if isinstance(spec.transmitters, TransmitterFile):
        return _from_file(spec.transmitters, usual, spec.frequency_ghz)
    return Transmitters(_from_list(spec.transmitters, usual), [], {})


def _from_list(given: list[Transmitter], usual: dict[str, float | None]) -> pd.DataFrame:
    sites = pd.DataFrame([one.model_dump() for one in given])
    sites["name"] = sites["name"].fillna(pd.Series([f"Transmitter {n + 1}" for n in sites.index]))
    for key, value in usual.items():
        sites[key] = sites[key].astype(float).fillna(np.nan if value is None else value)
        if (lacking := sites["name"][sites[key].isna()]).size:
            raise InputError(
                f"'{lacking.iloc[0]}' has no `{key}`. Give it one, or set that key for all."
            )
    return sites


def _from_file(
    file: TransmitterFile, usual: dict[str, float | None], frequency_ghz: float
) -> Transmitters:
    sites, columns = read_transmitters(file.path, file, usual, frequency_ghz)
    notes, is_bad = [Note("columns", text) for text in columns.warnings()], columns.faults != ""
    rejected = [
        {"row": row + 1, "name": sites["name"][row], "error": columns.faults[row]}
        for row in sites.index[is_bad]
    ]
    if rejected:
        named = some((f"'{one['name']}' ({one['error']})" for one in rejected), 3)
        text = f"{file.path.name}: left out {counted(len(rejected), 'transmitter')}: {named}."
        notes.append(Note("rejected", text))
    details = {"reading": columns.summary() | {"rejected": rejected}}
    return Transmitters(sites[~is_bad].reset_index(drop=True), notes, details)
