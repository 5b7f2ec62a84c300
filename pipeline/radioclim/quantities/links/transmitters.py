"""The transmitters of a coverage map, as a table, with their antennas."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path
from typing import Any, Self

import numpy as np
import pandas as pd

from radioclim.core.errors import InputError
from radioclim.core.notes import Note
from radioclim.core.text import counted, some
from radioclim.quantities.links.antennas import Antenna, Beam, Measured
from radioclim.quantities.links.coverage import Coverage
from radioclim.quantities.links.coverage_keys import ANTENNA_KEYS, TransmitterFile
from radioclim.readers.radio.patterns import Pattern, read_pattern
from radioclim.readers.radio.transmitters import read_transmitters

_OWN_KEYS = ("tx_height_m", "power_dbm", "tx_gain_dbi", "losses_db")
#: A pattern that varies less than this all round needs no azimuth.
_ROUND_DB = 3


@dataclass(frozen=True)
class Transmitters:
    #: Indexed by their rows in the list or the file, counted from 0.
    sites: pd.DataFrame
    #: None for a list in the workflow.
    file: Path | None = None
    #: How the file was read.
    reading: dict[str, Any] = field(default_factory=dict)
    doubts: tuple[Note, ...] = ()
    rejected: tuple[dict[str, Any], ...] = ()

    def without(self, faults: Any) -> Self:
        """Less those that have a fault. In a list in the workflow, a fault is an error."""
        is_bad = np.asarray(faults) != ""
        names = self.sites["name"][is_bad]
        rejected = [
            {"row": row + 1, "name": name, "error": str(fault)}
            for (row, name), fault in zip(names.items(), np.asarray(faults)[is_bad], strict=True)
        ]
        if rejected and (self.file is None or is_bad.all()):
            place = f"{self.file}: no transmitter can be used. " if self.file else "transmitter "
            raise InputError(f"{place}'{rejected[0]['name']}': {rejected[0]['error']}.")
        return replace(self, sites=self.sites[~is_bad], rejected=(*self.rejected, *rejected))

    @property
    def antennas(self) -> list[Antenna | None]:
        return self.sites["pattern"].tolist()

    @property
    def notes(self) -> tuple[Note, ...]:
        if not (self.file and self.rejected):
            return self.doubts
        named = some((f"'{one['name']}' ({one['error']})" for one in self.rejected), 3)
        text = f"{self.file.name}: left out {counted(len(self.rejected), 'transmitter')}: {named}."
        return (*self.doubts, Note("rejected", text))

    @property
    def details(self) -> dict[str, Any]:
        """For the manifest."""
        return {"reading": self.reading | {"rejected": list(self.rejected)}} if self.file else {}

    @property
    def table(self) -> pd.DataFrame:
        """With nothing but numbers and text."""
        table = self.sites.drop(columns=["pattern", "has_gain"], errors="ignore")
        if "antenna" in table:
            table["antenna"] = table["antenna"].map(_antenna_text).astype("str")
        return table.reset_index(drop=True)


def transmitters_of(spec: Coverage) -> Transmitters:
    given = _as_given(spec)
    return _with_antennas(given) if spec.is_over_terrain else given


def pattern_files(spec: Coverage) -> list[Path]:
    """Those that exist, of all that a file of transmitters names."""
    try:
        named = _as_given(spec).sites["antenna"]
    except InputError:  # It is reported when the map is made.
        return []
    return sorted({path for path in named if isinstance(path, Path) and path.is_file()})


def _as_given(spec: Coverage) -> Transmitters:
    keys = _OWN_KEYS + (ANTENNA_KEYS if spec.is_over_terrain else ())
    usual = {key: getattr(spec, key) for key in keys}
    if isinstance(file := spec.transmitters, TransmitterFile):
        sites, columns = read_transmitters(file.path, file, usual, spec.frequency_ghz)
        doubts = tuple(Note("columns", text) for text in columns.warnings())
        given = Transmitters(sites, file.path, columns.summary(), doubts).without(columns.faults)
    else:
        given = Transmitters(_from_list([dict(one) for one in file], usual))
    given.sites["has_gain"] |= "tx_gain_dbi" in spec.model_fields_set
    return given


def _from_list(given: list[dict[str, Any]], usual: dict[str, Any]) -> pd.DataFrame:
    rows = []
    for number, own in enumerate(given, 1):
        row = {"name": own["name"] or f"Transmitter {number}"}
        row |= {key: own[key] for key in ("latitude", "longitude")}
        row |= {key: value if own[key] is None else own[key] for key, value in usual.items()}
        if key := next((key for key in _OWN_KEYS if row[key] is None), None):
            raise InputError(
                f"'{row['name']}' has no `{key}`. Give it one, or set that key for all."
            )
        rows.append(row | {"has_gain": own["tx_gain_dbi"] is not None})
    angles = {key: float for key in usual if key.endswith("_deg")}
    return pd.DataFrame(rows).astype(angles)


def _with_antennas(given: Transmitters) -> Transmitters:
    """A pattern file's gain serves a transmitter for which none is given."""
    sites, read = given.sites.copy(), cache(read_pattern)
    antennas: list[Antenna | None] = []
    faults, idle = [], []
    for row, site in sites.iterrows():
        try:
            antenna, fault = _antenna(site, read), ""
        except InputError as error:
            antenna, fault = None, str(error).rstrip(".")
        antennas.append(antenna)
        faults.append(fault)
        if isinstance(antenna, Measured) and antenna.pattern.gain_dbi and not site["has_gain"]:
            sites.loc[row, "tx_gain_dbi"] = antenna.pattern.gain_dbi
        if not fault and _is_aimed_in_vain(site, antenna):
            idle.append(site["name"])
    text = (
        f"The azimuth or the tilt of {some(idle, 3)} has no effect. An azimuth needs an `antenna`, "
        "and a tilt one with a vertical pattern: a file, or two beam widths, as in [65, 10]."
    )
    doubts = (*given.doubts, Note("idle_key", text)) if idle else given.doubts
    sites["pattern"] = pd.Series(antennas, sites.index, object)
    return replace(given, sites=sites, doubts=doubts).without(faults)


def _antenna(site: pd.Series, read: Callable[[Path], Pattern]) -> Antenna | None:
    given, aim = site["antenna"], np.nan_to_num([site["azimuth_deg"], site["downtilt_deg"]])
    antenna: Antenna
    if isinstance(given, Path):
        antenna = Measured(pattern := read(given), *aim)
        is_round = np.ptp(pattern.horizontal.attenuation_db) <= _ROUND_DB
    elif isinstance(given, tuple):
        antenna, is_round = Beam(given[0], given[1], *aim), given[0] >= 360
    else:
        return None
    if not is_round and np.isnan(site["azimuth_deg"]):
        raise InputError("its antenna is directional, and it has no `azimuth_deg`. Give it one.")
    return antenna


def _is_aimed_in_vain(site: pd.Series, antenna: Antenna | None) -> bool:
    has_tilt = abs(site["downtilt_deg"]) > 0
    if isinstance(antenna, Beam):
        return has_tilt and antenna.height_deg is None
    if isinstance(antenna, Measured):
        return has_tilt and antenna.pattern.vertical is None
    return has_tilt or abs(site["azimuth_deg"]) > 0


def _antenna_text(antenna: Any) -> str:
    if isinstance(antenna, tuple):
        return " × ".join(f"{width:g}°" for width in antenna if width)
    return antenna.name if isinstance(antenna, Path) else ""
