"""The table of what was rejected, and how the readers' part of it travels with the records."""

import json

import pandas as pd

from radioclim.core.records import REJECTED_COLUMNS

_KEY = "rejected"


def rejections(parts: list[pd.DataFrame]) -> pd.DataFrame:
    """The parts as one table, with all its columns."""
    parts = [part for part in parts if len(part)]
    table = pd.concat(parts, ignore_index=True) if parts else pd.DataFrame()
    return table.reindex(columns=REJECTED_COLUMNS)


def attach(records: pd.DataFrame, parts: list[pd.DataFrame]) -> None:
    """Keep them in the records' `attrs`, as text, which pandas can copy, compare and save."""
    if len(table := rejections(parts)):
        table["time"] = pd.to_datetime(table["time"], utc=True)
        records.attrs[_KEY] = table.to_json(orient="records", date_format="iso")


def attached(records: pd.DataFrame) -> list[pd.DataFrame]:
    if _KEY not in records.attrs:
        return []
    table = pd.DataFrame(json.loads(records.attrs[_KEY]))
    table["time"] = pd.to_datetime(table["time"].astype("str"), utc=True).dt.as_unit("s")
    return [table.astype({"month": float, "value": float})]


def detach(records: pd.DataFrame) -> list[pd.DataFrame]:
    parts = attached(records)
    records.attrs.pop(_KEY, None)
    return parts
