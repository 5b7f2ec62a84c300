"""Wide tables, with a column a month or a column a gauge, turned into long ones."""

from collections import defaultdict

import pandas as pd

from radioclim.core.errors import InputError
from radioclim.core.text import some
from radioclim.core.units import UNITS
from radioclim.readers.tables.headers import (
    Heading,
    is_summary,
    is_unit,
    mentions_weather,
    month_in,
    understand,
    variable_in,
    words,
)
from radioclim.readers.tables.measures import figures
from radioclim.readers.tables.roles import Role, assign_roles, meaning_of_key, own_name
from radioclim.readers.tables.timing import TIME_ROLES
from radioclim.workflow.source import Source

_FEWEST_MONTHS = 3
_INITIALS = "JFMAMJJASOND"


def as_long(
    table: pd.DataFrame, source: Source, context: str, warnings: list[str]
) -> tuple[pd.DataFrame, Source]:
    """The table with a row a value, and the source as it holds for that.

    `context` is the file's name and title rows, which may say what the cells hold.
    """
    has_times = any(
        (m := understand(name)) and m.column in ("time", "date", "month") for name in table
    )
    if not has_times and (groups := _month_columns(list(table))):
        return _by_month(table, groups, source, context, warnings), source
    roles = assign_roles(table, source.columns)
    if gauges := _gauge_columns(table, roles, source):
        return _by_gauge(table, gauges, roles, source, context, warnings)
    return table, source


def _month_columns(headers: list[str]) -> dict[str, dict[int, str]]:
    """For each variable's name (perhaps empty), its column in each month."""
    initials = "".join(
        name[0].upper() if len(name.split(" #")[0]) == 1 else "-" for name in headers
    )
    if (first := initials.find(_INITIALS)) >= 0:
        return {"": dict(enumerate(headers[first : first + 12], 1))}
    # Beside Y, the first X is an easting and not October.
    easting = next((n for n in headers if n.lower() == "x" and {"y", "Y"} & set(headers)), None)
    groups: dict[str, dict[int, str]] = defaultdict(dict)
    for header in headers:
        if header != easting and (found := month_in(header.split(" #")[0])):
            groups[found[1]][found[0]] = header
    return {
        rest: _with_gaps_filled(months, headers)
        for rest, months in groups.items()
        if len(months) >= _FEWEST_MONTHS and (not rest or is_unit(rest) or understand(rest))
    }


def _with_gaps_filled(months: dict[int, str], headers: list[str]) -> dict[int, str]:
    """Names in another language are months too, where they stand in those months' places."""
    shifts = {headers.index(header) - month for month, header in months.items()}
    if len(shifts) > 1:
        return months
    shift = shifts.pop()
    places = {m: headers[m + shift] for m in range(1, 13) if 0 <= m + shift < len(headers)}
    unknown = {
        m: name for m, name in places.items() if not understand(name) and not is_summary(name)
    }
    whole_year = len(unknown) == 12
    return {
        m: name for m, name in unknown.items() if whole_year or min(months) < m < max(months)
    } | months


def _by_month(
    table: pd.DataFrame,
    groups: dict[str, dict[int, str]],
    source: Source,
    context: str,
    warnings: list[str],
) -> pd.DataFrame:
    used = {header for months in groups.values() for header in months.values()}
    roles = {name: m.column for name in table if name not in used and (m := understand(name))}
    # Any other measurement sums up the year, and so may a column called Year.
    keys = [
        name
        for name, role in roles.items()
        if (role not in UNITS or role == "elevation_m")
        and (role != "year" or figures(table[name], strict=False).between(1700, 2200).all())
    ]
    keys += [name for name in table if name in source.columns.values() and name not in keys]
    names = {}
    for rest in groups:
        meaning = understand(rest)
        if meaning is None or meaning.column not in UNITS or source.variable:
            meaning = _variable(source, f"{context} {rest}", "months", rest == "mm", warnings)
        names[rest] = _header(meaning)
    parts = [
        table[keys].assign(
            month=month,
            **{names[rest]: table[own[month]] for rest, own in groups.items() if month in own},
        )
        for month in sorted({month for months in groups.values() for month in months})
    ]
    return pd.concat(parts)


def _gauge_columns(table: pd.DataFrame, roles: dict[str, Role], source: Source) -> list[str]:
    """The columns that are stations, if the table has times and names no station or variable."""
    if not roles.keys() & {"time", "date", "day", "month"} or roles.keys() & {
        "station",
        "latitude",
    }:
        return []
    timing = {role.header for key, role in roles.items() if key in TIME_ROLES}
    others = [
        name
        for name in table
        if name.split(" #")[0]
        and name not in timing
        and not is_summary(name)
        and words(name) not in (["no"], ["nr"], [])
    ]
    is_plain = (
        len(others) > 1
        and not any(map(mentions_weather, others))
        and not source.columns.keys() - set(TIME_ROLES)
    )
    return others if source.variable or is_plain else []


def _by_gauge(
    table: pd.DataFrame,
    gauges: list[str],
    roles: dict[str, Role],
    source: Source,
    context: str,
    warnings: list[str],
) -> tuple[pd.DataFrame, Source]:
    traces = {"T": "0", "trace": "0", "Trace": "0"}
    values = pd.concat([figures(table[name].replace(traces), source.decimal) for name in gauges])
    mostly_dry = (values == 0).sum() > (values > 0).sum() and not (values < 0).any()
    meaning = _variable(
        source, context, f"stations ({some(gauges, 3)})", bool(mostly_dry), warnings
    )
    timing = {key: role.header for key, role in roles.items() if key in TIME_ROLES}
    long = pd.concat([table[list(timing.values())]] * len(gauges))
    station = pd.Categorical.from_codes(pd.RangeIndex(len(gauges)).repeat(len(table)), gauges)
    long = long.assign(station=station, **{_header(meaning): values.to_numpy()})
    return long, source.model_copy(
        update={"columns": {k: v for k, v in source.columns.items() if k in timing}}
    )


def _variable(
    source: Source, context: str, columns: str, is_rain: bool, warnings: list[str]
) -> Heading:
    if source.variable:
        return meaning_of_key(source.variable)
    if meaning := variable_in(context) or (Heading("rain_mm") if is_rain else None):
        warnings.append(
            f"its columns are taken as {columns}, and its cells as {meaning.column}. Set "
            "`variable` if they are not."
        )
        return meaning
    raise InputError(
        f"has columns that seem to be {columns}, but does not say what the cells hold. Set "
        '`variable`, as in variable = "rain_mm", or else name its columns in `columns`.'
    )


def _header(meaning: Heading) -> str:
    """Our name for it; without a unit if none is known, so that the values must settle that."""
    if meaning.unit or meaning.column not in UNITS:
        return own_name(meaning)
    return meaning.column.removesuffix("_" + next(iter(UNITS[meaning.column])))
