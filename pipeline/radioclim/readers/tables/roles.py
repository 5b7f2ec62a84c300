"""Which column of a table plays which part."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from datetime import tzinfo
from itertools import pairwise
from typing import NamedTuple

import pandas as pd

from radioclim.core.errors import InputError, nearest, suggest
from radioclim.core.records import KEYS, VARIABLES
from radioclim.core.units import UNITS, stem
from radioclim.readers.document import Parsed
from radioclim.readers.tables.declared import UNKNOWN, Column, Dialect, matching
from radioclim.readers.tables.headers import Heading, understand
from radioclim.readers.tables.measures import NO_CODES, Codes
from radioclim.workflow.source import Source


class Role(NamedTuple):
    header: str
    unit: str
    #: Whether the user or the format names it, or it has the product's own name.
    is_stated: bool = False
    why: str = "by its name"
    declared: Column = Column("")


@dataclass
class Table:
    """A table on its way to records, with all that is known of it."""

    cells: pd.DataFrame
    source: Source
    #: What its station is called, if nothing in it says.
    name: str
    #: The text above it.
    title: str = ""
    dialect: Dialect = UNKNOWN
    #: Its sheet's name, if it is one of several that are read.
    sheet: str = ""
    #: Whether its hours are counted from the date's midnight, and may run into other days.
    counts_hours: bool = False
    #: The zone that the file states apart from its times.
    zone: tzinfo | None = None
    #: The codes that it states.
    codes: Codes = NO_CODES
    #: A unit that it states apart from its columns' names.
    unit: str = ""
    parsed: Parsed = field(default_factory=Parsed)
    #: By our name.
    roles: dict[str, Role] = field(default_factory=dict)

    def assign(self) -> None:
        self.roles = assign_roles(self.cells, self.source.columns, self.dialect)
        if "date" in self.roles and "day" not in self.roles:
            # A yearbook's "Date" is the day of the month.
            first = self.cells[self.roles["date"].header].iloc[:28].astype("str")
            if first.str.fullmatch(r"\d\d?(\.0)?", na=False).mean() > 0.5:
                self.roles["day"] = self.roles.pop("date")

    def reassign(self) -> None:
        """After the table was reshaped, when `columns` may name some that are gone."""
        left = {name.lower() for name in self.cells}
        columns = {key: name for key, name in self.source.columns.items() if name.lower() in left}
        self.source = self.source.model_copy(update={"columns": columns})
        self.assign()

    def take_unit_from_variable(self) -> bool:
        """Whether a column holds `variable`. Its unit counts where the column's name has none."""
        meant = meaning_of_key(self.source.variable) if self.source.variable else Heading("")
        if role := self.roles.get(meant.column):
            self.roles[meant.column] = role._replace(unit=role.unit or meant.unit)
        return role is not None

    def take(self, role: str) -> pd.Series:
        """The cells that play this part, which are thereby used."""
        header = self.roles[role].header
        self.use(header, role, why=self.roles[role].why)
        return self.cells[header]

    def use(self, header: str, ours: str, unit: str = "", why: str = "") -> None:
        """Columns that were made in reshaping the table are not the file's, and are not listed."""
        if header in self.parsed.headers:
            self.parsed.use(header, ours, unit, why)


def assign_roles(
    headers: Iterable[str], columns: dict[str, str], dialect: Dialect = UNKNOWN
) -> dict[str, Role]:
    """Our name → the table's column: by `columns`, then the format, then the usual spellings."""
    headers = list(headers)
    declared = _declared(headers, dialect)
    roles = {}
    for key, name in columns.items():
        meaning, header = meaning_of_key(key), _find(name, headers, key)
        roles[meaning.column] = _stated(header, meaning, declared.get(header))
    for header, column in declared.items():
        meaning = understand(column.name) or Heading(column.name)
        if all(header != role.header for role in roles.values()):
            role = Role(header, meaning.unit, True, "the format says so", column)
            roles.setdefault(meaning.column, role)
    taken = {*declared, *(role.header for role in roles.values())}
    taken.update(name for pattern in dialect.unused for name in matching(pattern, headers))
    _add_by_name(roles, [name for name in headers if name not in taken], dialect.guess)
    if "station" not in roles and "name" in roles:
        roles["station"] = roles["name"]
    return roles


def _declared(headers: list[str], dialect: Dialect) -> dict[str, Column]:
    found: dict[str, Column] = {}
    for pattern, column in dialect.columns.items():
        for header in matching(pattern, headers):
            found.setdefault(header, Column(column) if isinstance(column, str) else column)
    return found


def _stated(header: str, meaning: Heading, declared: Column | None) -> Role:
    """The key's unit wins. But naming a column in tenths of mm as rain_mm leaves it in tenths."""
    own, unit = understand(header), meaning.unit
    if own and own.column == meaning.column and own.unit in (f"tenth_{unit}", f"{unit}_day"):
        unit = own.unit
    if declared and declared.name != own_name(meaning):
        declared = replace(declared, scale=1.0)
    declared = declared or Column("", minutes=own.minutes if own else None)
    return Role(header, unit, True, "`columns` says so", declared)


def _add_by_name(roles: dict[str, Role], headers: list[str], guess: bool) -> None:
    meanings = {name: m for name in headers if (m := understand(name))}
    for name, meaning in sorted(meanings.items(), key=lambda item: _precedence(*item)):
        is_own = name.lower() == own_name(meaning)
        if meaning.column in roles or not (guess or name == own_name(meaning)):
            continue
        roles[meaning.column] = Role(
            name, meaning.unit, is_own, declared=Column("", minutes=meaning.minutes)
        )
        # A second X may be October.
        if (twin := f"{name} #2") in headers and not meaning.is_rare and meaning.column != "x":
            raise InputError(
                f"has two columns called '{name}'. Rename one ('{twin}' in `columns`)."
            )
    if "rain_mm" not in roles and (period := roles.get("rain_period_min")) and not period.is_stated:
        del roles["rain_period_min"]
    letters = {name.lower(): name for name in headers if guess and len(name) == 1}
    if roles.keys() & {"year", "month"} == {"year"} and letters.keys() - {"h"} == {"m", "d"}:
        roles |= {"month": Role(letters["m"], ""), "day": Role(letters["d"], "")}
    if {"month", "hour"} <= roles.keys() and "minute" not in roles:
        after_hour = dict(pairwise(headers)).get(roles["hour"].header, "")
        if after_hour.lower() in ("mm", "mi", "mn") and after_hour != roles["month"].header:
            roles["minute"] = Role(after_hour, "")
    # Without their companions, these are more likely a minimum and millimetres.
    for role, companions in (("minute", {"hour"}), ("month", {"year"})):
        is_short = role in roles and roles[role].header.lower() in ("min", "mm")
        if is_short and not roles[role].is_stated and not _accompanied(roles, role, companions):
            del roles[role]


def _accompanied(roles: dict[str, Role], role: str, companions: set[str]) -> bool:
    if role == "month" and "year" in roles and "day" not in roles:
        return roles["year"].header.lower() == "yyyy"
    return roles.keys() >= companions


def meaning_of_key(key: str) -> Heading:
    """A key of `columns`: one of our names in any usual unit, or a name of the user's own."""
    if (meaning := understand(key)) and (not meaning.is_rare or key == own_name(meaning)):
        return meaning
    meant = nearest(key, [*KEYS, "latitude", "longitude", *VARIABLES])
    if meant and not key.startswith(("summer_", "annual_")):
        raise InputError(f"columns: unknown name or unit '{key}'. Did you mean '{meant}'?")
    return Heading(key)


def own_name(meaning: Heading) -> str:
    """How the product itself would name a column in that unit."""
    if meaning.column not in UNITS or not meaning.unit:
        return meaning.column
    return f"{stem(meaning.column)}_{meaning.unit}"


def _precedence(name: str, meaning: Heading) -> tuple[bool, bool, bool, int, float]:
    is_bare = meaning.unit in ("", "local")
    is_other = name.lower() != meaning.column
    return is_other, meaning.is_rare, is_bare, meaning.rank, meaning.minutes or 0


def _find(header: str, headers: list[str], key: str) -> str:
    for same in (lambda name: name == header, lambda name: name.lower() == header.strip().lower()):
        if found := next(filter(same, headers), None):
            return found
    raise InputError(f"has no column '{header}' for `{key}`. {suggest(header, headers)}")
