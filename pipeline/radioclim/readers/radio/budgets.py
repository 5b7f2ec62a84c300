"""The columns of a link budget that registers and transmitters share."""

from typing import Any

import numpy as np
import pandas as pd

from radioclim.readers.radio.columns import Columns
from radioclim.readers.radio.headings import DIPOLE_DBI

#: Our names for the things of a transmitter.
SENDING = {
    "name": "name",
    "latitude": "latitude",
    "longitude": "longitude",
    "x": "x",
    "y": "y",
    "power": "power_dbm",
    "eirp": "eirp_dbm",
    "erp": "erp_dbm",
    "gain": "tx_gain_dbi",
    "loss": "losses_db",
}


def radiated_column(columns: Columns) -> str | None:
    return columns.first("eirp") or columns.first("erp")


def eirp_dbm(columns: Columns, header: str, rows: Any) -> pd.Series:
    """It holds the transmitter's power, its feeder's loss and its antenna's gain."""
    for what, ends in (("power", ()), ("gain", ("from",)), ("loss", ("from",))):
        for other in columns.find(what, *ends):
            columns.leave(other, f"'{header}' includes it")
    values = columns.number(header, rows=rows, is_needed=True)
    return values + DIPOLE_DBI * (columns.headings[header].what == "erp")


def losses_db(columns: Columns, rows: Any, *ends: str, is_needed: bool = True) -> pd.Series | None:
    """The sum of the losses at these ends, or their total if a column gives that."""
    found = {header: columns.headings[header] for header in columns.find("loss", *ends)}
    forward = {own.end for own in found.values() if not own.is_return}
    headers = [h for h, own in found.items() if not (own.is_return and own.end in forward)]
    totals = {found[h].end: h for h in headers[::-1] if not found[h].rank}
    parts = []
    for header in headers:
        total = totals.get("") or totals.get(found[header].end) or header
        if header in columns.stated and found[header].rank:
            total = header  # The workflow says that it counts.
        if total == header:
            parts.append(columns.number(header, rows=rows, is_needed=is_needed))
            continue
        columns.leave(header, f"'{total}' is taken to include it")
        if np.any(rows):
            columns.warn(
                f"'{total}' is taken to include '{header}'. If it does not, set "
                f'columns = {{ other_losses_db = "{header}" }}.'
            )
    if len(parts) > 1:  # One part that is missing is not made up for by a default.
        is_missing = pd.concat(parts, axis=1).isna()
        columns.refuse(rows & is_missing.any(axis=1) & ~is_missing.all(axis=1), "a loss is empty")
    return sum(parts[1:], parts[0]) if parts else None
