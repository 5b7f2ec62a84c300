"""Run the checks in order."""

from typing import NamedTuple

import pandas as pd

from radioclim.core.records import FLAG_PREFIX, REJECTED_COLUMNS
from radioclim.workflow.checks import Checks

LIMITS = {
    "temperature_c": (-90, 60),
    "dew_point_c": (-100, 37),
    "humidity_pct": (0, 105),
    "pressure_hpa": (300, 1100),
    "sea_level_pressure_hpa": (870, 1090),
    "qnh_hpa": (870, 1090),
    "visibility_km": (0, 200),
}


class Checked(NamedTuple):
    records: pd.DataFrame
    rejected: pd.DataFrame
    warnings: list[str]


def check_records(records: pd.DataFrame, settings: Checks | None = None) -> Checked:
    """Blank the values that cannot be right, and list each with its reason."""
    settings = settings or Checks()
    records = records[~records["station"].isin(settings.exclude)].reset_index(drop=True)
    flags = [name for name in records if name.startswith(FLAG_PREFIX)]
    faults = [
        ("flags", name.removeprefix(FLAG_PREFIX), records[name].notna(), "flagged by the producer")
        for name in flags
    ] + [
        ("limits", name, ~records[name].between(low, high), f"outside {low} to {high}")
        for name, (low, high) in LIMITS.items()
        if name in records
    ]
    found = [pd.DataFrame(columns=REJECTED_COLUMNS)]
    for check, name, bad, reason in faults:
        if check not in settings.off and name in records:
            rows = records[bad & records[name].notna()]
            rows = rows.assign(variable=name, value=rows[name], check=check, reason=reason)
            found.append(rows.reindex(columns=REJECTED_COLUMNS))
            records[name] = records[name].mask(bad)
    return Checked(records.drop(columns=flags), pd.concat(found, ignore_index=True), [])
