"""Run the checks in order, each on what the earlier ones left."""

from itertools import chain
from typing import NamedTuple

import pandas as pd

from radioclim.checks import claims, network, series, single, times
from radioclim.core.errors import InputError, suggest
from radioclim.core.records import FLAG_PREFIX, REJECTED_COLUMNS
from radioclim.core.rejections import detach, rejections
from radioclim.workflow.checks import CHECK_NAMES, Checks

_CHECKS = {
    "flags": [single.flags],
    "units": [claims.units],
    "limits": [claims.codes, single.limits],
    "frozen": [series.frozen],
    "spikes": [series.spikes],
    "neighbours": [network.neighbours],
    "pressure_height": [single.pressure_height],
    "dew_point": [single.dew_point],
    "dead_gauge": [network.dead_gauge],
}
#: More than this share rejected points to a wrong unit or column, and not to stray faults.
_MANY = 0.2


class Checked(NamedTuple):
    records: pd.DataFrame
    rejected: pd.DataFrame
    warnings: list[str]


def check_records(records: pd.DataFrame, settings: Checks | None = None) -> Checked:
    """Blank the values that cannot be right, and list each with its reason."""
    settings = settings or Checks()
    records, warnings = _without(records, settings.exclude)
    unread, found = detach(records), []
    if "times" not in settings.off:
        records, mistimed, notes = times.without_wrong_times(records)
        unread, warnings = unread + mistimed, warnings + notes
    for check in (name for name in CHECK_NAMES if name in _CHECKS and name not in settings.off):
        for variable, rows, reason in chain.from_iterable(f(records) for f in _CHECKS[check]):
            if rows.any() and (rows := rows & records[variable].notna().to_numpy()).any():
                listed = records.loc[rows, records.columns.intersection(REJECTED_COLUMNS[:3])]
                value = records[variable]
                found.append(
                    listed.assign(variable=variable, value=value, check=check, reason=reason)
                )
                records[variable] = value.mask(rows)
    if "neighbours" not in settings.off:
        warnings += network.misplaced_stations(records)
    if "dead_gauge" not in settings.off:
        warnings += network.doubtful_gauges(records)
    flags = [
        n for n in records if n.startswith(FLAG_PREFIX) and n.removeprefix(FLAG_PREFIX) in records
    ]
    warnings += _heavy_losses(records, rejections(found))
    return Checked(records.drop(columns=flags), rejections(unread + found), warnings)


def _without(records: pd.DataFrame, excluded: list[str]) -> tuple[pd.DataFrame, list[str]]:
    names = records["station"].cat.categories
    warnings = []
    for name in (name for name in excluded if name not in names):
        hint = suggest(name, names, otherwise="")
        warnings.append(f"There is no station '{name}' to exclude. {hint}".strip())
    if not excluded:
        return records.copy(deep=False), []
    records = records[~records["station"].isin(excluded)].reset_index(drop=True)
    if records.empty:
        raise InputError("checks, exclude: no station is left. Exclude fewer.")
    return records.assign(station=records["station"].cat.remove_unused_categories()), warnings


def _heavy_losses(records: pd.DataFrame, rejected: pd.DataFrame) -> list[str]:
    return [
        f"The checks rejected {share:.0%} of {name}, mostly as “{rows['reason'].mode().iloc[0]}”. "
        "Check its unit and column."
        for name, rows in rejected.groupby("variable")
        if (share := len(rows) / (len(rows) + records[name].count())) > _MANY
        or (rows["check"] == "units").any()
    ]
