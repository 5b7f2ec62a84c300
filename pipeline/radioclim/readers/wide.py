"""Wide tables, with a column a month or a column a gauge, turned into long ones."""

from collections import defaultdict

import numpy as np
import pandas as pd

from radioclim.core.errors import InputError
from radioclim.readers.headers import Meaning, is_unit, month_in, understand, variable_in
from radioclim.readers.measures import figures
from radioclim.readers.roles import Role, meaning_of_key, own_name
from radioclim.readers.timing import TIME_ROLES
from radioclim.readers.units import UNITS
from radioclim.workflow.source import Source

_FEWEST_MONTHS = 3


def month_columns(headers: list[str]) -> dict[str, dict[int, str]]:
    """For each variable's name (perhaps empty), its column in each month."""
    groups: dict[str, dict[int, str]] = defaultdict(dict)
    for header in headers:
        if found := month_in(header):
            groups[found[1]][found[0]] = header
    return {
        rest: months
        for rest, months in groups.items()
        if len(months) >= _FEWEST_MONTHS and (not rest or is_unit(rest) or understand(rest))
    }


def by_month(table: pd.DataFrame, source: Source, context: str) -> tuple[pd.DataFrame, list[str]]:
    """A row for each station and month. `context` is the file's name and title rows."""
    groups = month_columns(list(table))
    used = {header for months in groups.values() for header in months.values()}
    # What else such a table holds sums up the year, and is no month's value.
    roles = {name: m.column for name in table if name not in used and (m := understand(name))}
    keys = [n for n, role in roles.items() if role not in UNITS or role == "elevation_m"]
    keys = [
        n
        for n in keys
        if roles[n] != "year" or figures(table[n], strict=False).between(1700, 2200).all()
    ]
    keys += [name for name in table if name in source.columns.values() and name not in keys]
    names, warnings = {}, list[str]()
    for rest in groups:
        meaning = understand(rest)
        if meaning is None or meaning.column not in UNITS or source.variable:
            meaning, warnings = _variable(source, f"{context} {rest}", "months", rest == "mm")
        names[rest] = own_name(meaning) if meaning.unit else _bare(meaning)
    parts = [
        table[keys].assign(
            month=month,
            **{names[rest]: table[own[month]] for rest, own in groups.items() if month in own},
        )
        for month in sorted({month for months in groups.values() for month in months})
    ]
    return pd.concat(parts), warnings


def gauge_columns(table: pd.DataFrame, roles: dict[str, Role], source: Source) -> list[str]:
    """The columns that are stations, if the table has a time and names no station or variable."""
    if not roles.keys() & {"time", "date", "day"} or "station" in roles or "latitude" in roles:
        return []
    timing = {role.header for key, role in roles.items() if key in TIME_ROLES}
    others = [name for name in table if name and name not in timing]
    has_variables = any(key in UNITS and len(role.header) > 2 for key, role in roles.items())
    return others if source.variable or (len(others) > 1 and not has_variables) else []


def by_gauge(
    timed: pd.DataFrame, cells: pd.DataFrame, source: Source, context: str
) -> tuple[pd.DataFrame, Meaning, list[str]]:
    """`timed` once for each column of `cells`, with its name as `station` and its `value`."""
    columns = [
        figures(column.replace({"T": "0"}), source.decimal).to_numpy()
        for _, column in cells.loc[timed.index].items()
    ]
    values = np.concatenate(columns)
    mostly_dry = (values == 0).sum() > (values > 0).sum() and not (values < 0).any()
    meaning, warnings = _variable(source, context, "stations", bool(mostly_dry))
    codes = np.repeat(np.arange(len(columns)), len(timed))
    long = pd.concat([timed] * len(columns), ignore_index=True)
    station = pd.Categorical.from_codes(codes, list(cells))
    return long.assign(station=station, value=values), meaning, warnings


def _variable(
    source: Source, context: str, columns: str, is_rain: bool
) -> tuple[Meaning, list[str]]:
    if source.variable:
        return meaning_of_key(source.variable), []
    if meaning := variable_in(context) or (Meaning("rain_mm") if is_rain else None):
        return meaning, [
            f"its cells are taken as {meaning.column}. Set `variable` if they are not."
        ]
    raise InputError(
        f"has columns that seem to be {columns}, but does not say what the cells hold. Set "
        '`variable`, as in variable = "rain_mm", or else name its columns in `columns`.'
    )


def _bare(meaning: Meaning) -> str:
    """Its name without a unit, so that the values must settle that."""
    return meaning.column.removesuffix("_" + next(iter(UNITS.get(meaning.column, [""]))))
