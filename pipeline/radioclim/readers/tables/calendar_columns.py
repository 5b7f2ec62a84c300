"""The columns of a wide table that stand for months, days, hours, years or dates."""

import re
from collections import defaultdict
from typing import Any

import numpy as np
import pandas as pd

from radioclim.core.errors import InputError
from radioclim.readers import ledger
from radioclim.readers.parsing.dates import looks_like_dates, parse_times
from radioclim.readers.parsing.months import months_named
from radioclim.readers.tables.headers import (
    is_summary,
    is_unit,
    month_in,
    understand,
)
from radioclim.readers.tables.roles import Table

_FEWEST_MONTHS = 3
_INITIALS = "JFMAMJJASOND"
_NUMBERED = re.compile(r"(\D*?)[\s_]*(\d\d?)(:00(?::00)?|h|st|nd|rd|th)?")

#: For each variable's name (perhaps empty), its column in each month, day, hour, year or date.
Groups = dict[str, dict[Any, str]]


def find(table: Table) -> tuple[Groups, str]:
    """Those columns, and the part of the time that each stands for. There may be none."""
    roles, headers = table.roles, [name for name in table.cells if name not in table.parsed.uses]
    if groups := _day_columns(headers, table):
        return groups, "day"
    if roles.keys() & {"date", "day"} and (groups := _hour_columns(headers)):
        return groups, "hour"
    if not _has_times(table) and (groups := _month_columns(headers, table)):
        return groups, "month"
    return _dated_columns(headers, table), "year" if "month" in roles else "date"


def _has_times(table: Table) -> bool:
    return bool(table.roles.keys() & {"time", "date", "month"})


def _numbered(headers: list[str]) -> dict[tuple[str, str], dict[int, str]]:
    groups: dict[tuple[str, str], dict[int, str]] = defaultdict(dict)
    for header in headers:
        if found := _NUMBERED.fullmatch(header):
            mark = "h" if (found[3] or "").startswith((":", "h")) else ""
            groups[found[1].strip(), mark][int(found[2])] = header
    return groups


def _day_columns(headers: list[str], table: Table) -> Groups:
    groups = {
        rest: days
        for (rest, mark), days in _numbered(headers).items()
        if not mark and 28 <= len(days) <= 31 and list(days) == list(range(1, len(days) + 1))
    }
    if not groups or ("month" not in table.roles and not _split_months(table)):
        is_days = any(rest.lower() in ("", "d", "day", "dia") for rest in groups)
        if is_days and not _has_times(table) and "day" not in table.roles:
            raise InputError(
                "has a column for each day, but none of months. Name that, as in "
                'columns = { month = "Mon" }.'
            )
        return {}
    # Further sets of 31 columns are flags, unless they are named after variables.
    return {rest: days for rest, days in groups.items() if understand(rest)} or dict(
        [next(iter(groups.items()))]
    )


def _split_months(table: Table) -> bool:
    """Where each row's date is the first of a month, put the year and the month in its place."""
    role = next((table.roles[key] for key in ("date", "time") if key in table.roles), None)
    if role is None:
        return False
    text = table.cells[role.header].astype("str").str.removesuffix(".0")
    text = text.str.replace(r"^(\d{4})(\d\d)$", r"\1-\2", regex=True)
    text = text.str.replace(r"^(\d\d?)[-./](\d{4})$", r"\2-\1", regex=True)
    order = table.source.date_order or table.dialect.date_order
    order = order or ("dmy" if text.str.match(r"0?1\D", na=False).all() else "mdy")
    with ledger.excused(True):
        firsts = parse_times(text, order)
    if not firsts.count() or not (firsts.dropna().dt.day == 1).all():
        return False
    table.use(role.header, "month", why="its dates are the first of a month")
    table.cells = table.cells.drop(columns=role.header)
    table.cells = table.cells.assign(year=firsts.dt.year, month=firsts.dt.month)
    table.reassign()
    return True


def _hour_columns(headers: list[str]) -> Groups:
    """By the hours since the date's midnight. They may start in the evening before."""
    # A span is known by its end.
    ends = {re.sub(r"^\d\d?(?::00)? ?[-–] ?(?=\d)", "", name): name for name in headers}
    for (rest, mark), columns in _numbered(list(ends)).items():
        hours = list(columns)
        is_named = mark or rest.lower() in ("", "h", "hr", "hour", "hora")
        if len(hours) == 24 and is_named and (np.diff(hours) % 24 == 1).all():
            first = hours[0] - 24 * (hours[0] > 12)
            return {"": {first + n: ends[name] for n, name in enumerate(columns.values())}}
    return {}


def _month_columns(headers: list[str], table: Table) -> Groups:
    initials = "".join(
        name[0].upper() if len(name.split(" #")[0]) == 1 else "-" for name in headers
    )
    if (first := initials.find(_INITIALS)) >= 0:
        return {"": dict(enumerate(headers[first : first + 12], 1))}
    for (rest, mark), months in _numbered(headers).items():
        if rest.lower() in ("m", "month") and not mark and list(months) == list(range(1, 13)):
            return {"": months}
    # Beside Y, the first X is an easting and not October.
    easting = next((n for n in headers if n.lower() == "x" and {"y", "Y"} & set(headers)), None)
    groups: Groups = defaultdict(dict)
    for header in headers:
        if header != easting and (found := month_in(header.split(" #")[0])):
            groups[found[1]][found[0]] = header
    groups = {
        rest: _with_gaps_filled(months, headers)
        for rest, months in groups.items()
        if len(months) >= _FEWEST_MONTHS and (not rest or is_unit(rest) or understand(rest))
    }
    unknown = [name for name in headers if not understand(name) and not is_summary(name)]
    most = max(map(len, groups.values()), default=_FEWEST_MONTHS - 1)
    if most < min(12, len(unknown)):
        foreign = {month: name for name, month in months_named(unknown).items() if name != easting}
        if len(foreign) > most:
            return {"": foreign}
    return groups


def _with_gaps_filled(months: dict[int, str], headers: list[str]) -> dict[int, str]:
    """Other names are months too, where they stand in those months' places."""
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


def _dated_columns(headers: list[str], table: Table) -> Groups:
    """A column a year beside rows that are months, or a column a date beside stations."""
    if table.roles.keys() & {"time", "date", "year"}:
        return {}
    if "month" in table.roles:
        years = {int(name): name for name in headers if re.fullmatch(r"(18|19|20)\d\d", name)}
        is_series = len(years) > 1 and np.median(np.diff(sorted(years))) == 1
        return {"": years} if is_series else {}
    dated = [
        n for n in headers if re.fullmatch(r"\d{4}-\d\d", n) or looks_like_dates(pd.Series([n]))
    ]
    return {"": {name: name for name in dated}} if len(dated) > 1 else {}
