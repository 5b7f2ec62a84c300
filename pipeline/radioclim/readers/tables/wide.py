"""Wide tables, with a column a month, a day, an hour or a gauge, turned into long ones."""

import re

import numpy as np
import pandas as pd

from radioclim.core.records import POSITION
from radioclim.core.text import some
from radioclim.core.units import UNITS, stem
from radioclim.readers import ledger
from radioclim.readers.document import NotRecordsError
from radioclim.readers.parsing.dates import looks_like_dates
from radioclim.readers.parsing.months import month_of, months_named
from radioclim.readers.parsing.numbers import numbers
from radioclim.readers.tables import calendar_columns, elements
from radioclim.readers.tables.calendar_columns import Groups
from radioclim.readers.tables.facts import Facts
from radioclim.readers.tables.headers import (
    TIME_ROLES,
    Heading,
    is_something_else,
    is_summary,
    mentions_weather,
    resemblance,
    understand,
    variable_in,
    words,
)
from radioclim.readers.tables.roles import Table, meaning_of_key, own_name


def make_long(table: Table, facts: Facts) -> None:
    """Give the table a row a value, and assign its roles anew."""
    if not (table.dialect.guess or table.dialect.variable):
        return
    groups, part = calendar_columns.find(table)
    if groups:
        _melt(table, groups, part)
        if part == "month":
            _split_years(table, groups)
        table.counts_hours = part == "hour"
        if (
            part == "hour"
            and next(iter(groups[""].values())) == "1"
            and "station" not in table.roles
        ):
            table.parsed.warnings.append(
                "its columns 1 to 24 are taken as hours. If they are gauges, give them other names."
            )
    elif not elements.value_column(table):
        _by_gauge_if_wide(table)
    _add_month(table)
    _add_year(table, facts)
    if groups and table.roles.keys() >= {"year", "month", "day"}:
        table.cells = table.cells[~_is_padding(table)]


def _by_gauge_if_wide(table: Table) -> None:
    if gauges := _gauge_columns(table):
        _by_gauge(table, gauges)
    elif table.source.variable and not table.take_unit_from_variable():
        table.parsed.warnings.append(
            "`variable` is not used, since no columns were found that are months, days or gauges."
        )


def _split_years(table: Table, groups: Groups) -> None:
    """A year such as 2019/20 starts with the month of the first column."""
    if "year" not in table.roles:
        return
    header, cells = table.roles["year"].header, table.cells
    first = numbers(cells[header].astype("str").str[:4], strict=False)
    if _is_split_year(cells[header]):
        columns = next(iter(groups.values()))
        start = min(columns, key=lambda month: table.parsed.headers.index(columns[month]))
        table.cells = cells.assign(**{header: first + (cells["month"] < start)})


def _is_split_year(cells: pd.Series) -> bool:
    years = cells.astype("str").str.extract(r"^\d\d(\d\d) ?[-–/] ?(?:\d\d)?(\d\d)$").astype(float)
    return bool(((years[0] + 1) % 100 == years[1]).mean() >= 0.8)


def _melt(table: Table, groups: Groups, part: str) -> None:
    """`part` is what each column stands for: a month, a day or an hour."""
    cells, names = table.cells, {}
    for rest, own in groups.items():
        meaning = understand(rest)
        if _has_elements(table):
            meaning = Heading(elements.VALUE)
        elif meaning is None or meaning.column not in UNITS or _stated_variable(table):
            is_rain = rest == "mm" or (
                part != "month" and _is_mostly_dry(cells[list(own.values())])
            )
            meaning = _variable(table, f"{part}s", rest, is_rain)
        names[rest] = _header(meaning)
        for header in own.values():
            table.use(header, meaning.column, why=f"one column for each {part}")
    keys = _keys(table, groups, part)
    parts = [
        cells[keys].assign(
            **{part: number},
            **{names[rest]: cells[own[number]] for rest, own in groups.items() if number in own},
        )
        for number in dict.fromkeys(number for own in groups.values() for number in own)
    ]
    table.cells = ledger.renumbered(pd.concat(parts))
    table.reassign()


def _has_elements(table: Table) -> bool:
    """Whether a column says of each row which variable it holds."""
    header = elements.element_column(table)
    labels = table.cells[header].dropna().unique() if header else []
    return len(labels) > 1 or (len(labels) == 1 and _is_measure(labels[0]))


def _keys(table: Table, groups: Groups, part: str) -> list[str]:
    """The columns that say whose a row is, and when. Other measurements sum the row up."""
    wide = [header for own in groups.values() for header in own.values()]
    parts = {role.header: name for name, role in table.roles.items()}
    keys = []
    for header in (name for name in table.cells if name not in wide):
        meaning, cells = understand(header), table.cells[header]
        role = parts.get(header) or (meaning.column if meaning else None)
        if header in table.source.columns.values():
            is_key = True
        elif role == "year":
            is_key = _is_split_year(cells) or not _is_total(cells, table.cells[wide])
        elif role is None:
            is_key = cells.dtype == "str" and not numbers(cells, strict=False).count()
        else:
            is_key = role != part and (role not in UNITS or role == "elevation_m")
        if is_key:
            keys.append(header)
        elif header not in table.parsed.uses:
            table.parsed.leave(header, f"it is no {part}, and may sum them up")
    return keys


def _is_total(year: pd.Series, months: pd.DataFrame) -> bool:
    """A column called Year may hold the year's total or mean."""
    figures = numbers(year, strict=False)
    if figures.between(1700, 2200).mean() < 0.8:
        return True
    total = sum(numbers(months[name], strict=False).fillna(0) for name in months)
    return bool((np.abs(figures - total) <= 6).mean() >= 0.8)


def _is_padding(table: Table) -> pd.Series:
    """The cells of days that a month lacks, such as 30 February, unless they hold an amount."""
    year, month, day = (
        numbers(table.cells[table.roles[key].header], strict=False)
        for key in ("year", "month", "day")
    )
    if month.hasnans:
        names = table.cells[table.roles["month"].header].astype("str").fillna("")
        month = names.map(months_named(names.unique())).astype(float)
    length = np.select([month == 2, month.isin([4, 6, 9, 11])], [28 + (year % 4 == 0), 30], 31)
    is_padding = day > length
    measured = [
        table.roles[key].header for key in table.roles.keys() & UNITS.keys() - {"elevation_m"}
    ]
    for header in table.cells.columns.intersection([*measured, elements.VALUE]):
        values = numbers(table.cells[header], strict=False)
        is_padding &= ~values.between(0, 99, inclusive="neither")
    return is_padding


def _add_month(table: Table) -> None:
    """Where the rows have only a day, the sheet's name may give the month."""
    if table.roles.keys() & {"day", "month", "date"} == {"day"} and (
        month := month_of(table.sheet)
    ):
        table.cells = table.cells.assign(month=month)
        table.reassign()


def _add_year(table: Table, facts: Facts) -> None:
    """Where the rows have only a month, the year may stand above them or be the sheet's name."""
    roles = table.roles
    if "month" not in roles or roles.keys() & {"year", "date", "time"}:
        return
    text = facts["year"].value if "year" in facts else ""
    if not text and "day" in roles:
        text = f"{table.title} {table.name} {table.sheet}"
    if len(years := set(re.findall(r"(?<!\d)(?:18|19|20)\d\d(?!\d)", text))) == 1:
        table.cells = table.cells.assign(year=(year := years.pop()))
        table.parsed.notes.append(f"Its rows are taken to be of {year}.")
        table.reassign()


def _gauge_columns(table: Table) -> list[str]:
    """The columns that are stations, if the table has times and names no station or variable."""
    roles, source = table.roles, table.source
    if roles.keys() & {"station", "latitude"}:
        return []
    first = table.cells.columns[0]
    if (
        not roles.keys() & set(TIME_ROLES)
        and source.variable
        and looks_like_dates(table.cells[first])
    ):
        table.source = source.model_copy(update={"columns": source.columns | {"date": first}})
        table.assign()
        return _gauge_columns(table)
    if not roles.keys() & {"time", "date", "day", "month", "day_of_year"}:
        return []
    timing = {role.header for key, role in roles.items() if key in TIME_ROLES}
    others = [
        name
        for name in table.cells
        if name.split(" #")[0]
        and name not in timing
        and not is_summary(name)
        and words(name) not in (["no"], ["nr"], [])
    ]
    is_plain = (
        len(others) > 1
        and not any(mentions_weather(name) or _is_measure(name) for name in others)
        and not source.columns.keys() - set(TIME_ROLES)
        and not source.tip_mm
    )
    # In a folder, `variable` may be meant for other files than this plain one.
    is_long = any(map(_is_measure, others)) and all(map(mentions_weather, others))
    return others if (source.variable and not is_long) or is_plain else []


def _is_measure(name: str) -> bool:
    meaning = understand(name)
    return meaning is not None and meaning.column in UNITS and (len(name) > 2 or bool(meaning.unit))


def _by_gauge(table: Table, gauges: list[str]) -> None:
    cells, places = _without_places(table, gauges)
    is_rain = not _stated_variable(table) and _is_mostly_dry(cells[gauges])
    meaning = _variable(table, f"stations ({some(gauges, 3)})", "", is_rain)
    timing = [role.header for key, role in table.roles.items() if key in TIME_ROLES]
    columns = [cells[name] for name in gauges]
    if len({column.dtype for column in columns}) > 1:
        columns = [column.astype("str") for column in columns]
    station = pd.Categorical.from_codes(pd.RangeIndex(len(gauges)).repeat(len(cells)), gauges)
    long = pd.concat([cells[timing]] * len(gauges))
    long = long.assign(station=station, **{_header(meaning): pd.concat(columns).array})
    long = long.assign(**{label: np.repeat(own, len(cells)) for label, own in places.items()})
    for name in gauges:
        table.use(name, meaning.column, why="one column for each station")
    table.cells = ledger.renumbered(long)
    table.reassign()


def _without_places(table: Table, gauges: list[str]) -> tuple[pd.DataFrame, dict[str, np.ndarray]]:
    """The first rows may give each gauge's position, with a label in place of the time."""
    cells, places = table.cells, {}
    for label, row in zip(cells.iloc[:3, 0], cells[gauges].iloc[:3].to_numpy(), strict=True):
        meaning = understand(str(label))
        if meaning is None or meaning.column not in (*POSITION, "x", "y"):
            break
        places[str(label)] = row
    return cells.iloc[len(places) :], places


def _is_mostly_dry(cells: pd.DataFrame) -> bool:
    values = np.concatenate([numbers(cells[name], strict=False).to_numpy() for name in cells])
    return bool(
        (values == 0).sum() > (values > 0).sum() and not ((values < 0) & (values > -99)).any()
    )


def _stated_variable(table: Table) -> str | None:
    return table.source.variable or table.dialect.variable


def _variable(table: Table, columns: str, rest: str, is_rain: bool) -> Heading:
    if stated := _stated_variable(table):
        meant = meaning_of_key(stated)
        is_other = mentions_weather(table.sheet) and resemblance(table.sheet) != meant.column
        if is_other and meant.column in UNITS:
            raise NotRecordsError(f"holds something else than {stated}, to judge by its name.")
        return meant
    titled = variable_in(table.title)
    if titled and titled.unit and not is_something_else(table.title) and "station" not in columns:
        return titled
    context = f"{table.name} {table.title} {rest}"
    if meaning := variable_in(context) or (Heading("rain_mm") if is_rain else None):
        table.parsed.warnings.append(
            f"its columns are taken as {columns}, and its cells as {meaning.column}. Set "
            "`variable` if they are not."
        )
        return meaning
    ledger.ask(
        f"has columns that seem to be {columns}, but no `variable` says what the cells hold",
        "variable",
        "rain_mm",
        "or another of our names; or else name its columns in `columns`",
    )
    return Heading("value")


def _header(meaning: Heading) -> str:
    """Our name for it; without a unit if none is known, so that the values must settle that."""
    return own_name(meaning) if meaning.unit else stem(meaning.column)
