"""The facts above a table, put to use in reading it."""

import re
from datetime import UTC, timezone, tzinfo

import numpy as np
import pandas as pd

from radioclim.core.records import POSITION
from radioclim.core.units import UNITS, words
from radioclim.readers.parsing.angles import angle
from radioclim.readers.parsing.timezones import offset_in, offsets_min
from radioclim.readers.tables import qualities
from radioclim.readers.tables.facts import Fact, Facts
from radioclim.readers.tables.headers import (
    resemblance,
    unit_in,
)
from radioclim.readers.tables.measures import Codes
from radioclim.readers.tables.roles import Role, Table
from radioclim.workflow.source import parse_zone


def add_facts(table: Table, facts: Facts) -> None:
    """They stand in for columns that the table lacks, unless it is of several stations."""
    roles = table.roles
    if table.zone is None:
        table.zone = _zone(facts.get("time_zone"), table.title)
        if table.zone is not None and not table.source.timezone:
            table.parsed.notes.append(f"Its times are in {table.zone}, as it says above the table.")
    table.codes = Codes(*(_listed(facts, kind) for kind in ("missing", "trace")))
    if "unit" in facts:
        table.unit = facts["unit"].value
    if table.dialect.guess:
        _follow_legend(table, facts)
        qualities.find(
            table, {name: f.value for name in table.cells if (f := _legend(facts, name))}
        )
    if "station" in roles and table.cells[roles["station"].header].nunique() > 1:
        return
    usable = {key: facts[key] for key in ("elevation_m",) if key in facts}
    if not roles.keys() & {"latitude", "x"} and all(_is_angle(facts, key) for key in POSITION[:2]):
        usable |= {key: facts[key] for key in POSITION[:2]}
    if "station" not in roles and "latitude" not in roles:
        usable |= _identity(table, facts, has_place="latitude" in usable)
    for key, fact in usable.items():
        if key not in roles:
            header = f"{fact.label} (above the table)"
            table.cells = table.cells.assign(**{header: fact.value})
            table.parsed.headers.append(header)
            unit = fact.unit or ("m" if key == "elevation_m" and _is_metric(table) else "")
            roles[key] = Role(header, unit, True, "by its name")


def _listed(facts: Facts, kind: str) -> tuple[float, ...]:
    return tuple(float(fact.value) for key, fact in facts.items() if key.startswith(kind + " "))


def _legend(facts: Facts, header: str) -> Fact | None:
    return facts.get(f"legend {header}")


def _follow_legend(table: Table, facts: Facts) -> None:
    """A line such as "RH : rain (in 0.1 mm)" says more than the column's name does."""
    explained = {}
    for header in table.cells:
        fact = _legend(facts, header)
        column = fact and resemblance(fact.value)
        own = next((key for key, role in table.roles.items() if role.header == header), None)
        if own and (table.roles[own].is_stated or table.roles[own].unit or own not in UNITS):
            continue
        if fact and column and (unit := unit_in(fact.value, column)):
            # Its name tells better than these words which pressure it is.
            is_alike = own and own != "pressure_hpa" and UNITS[own] is UNITS[column]
            why = "the legend above the table says so"
            explained[header] = own if own and is_alike else column, Role(header, unit, False, why)
            table.roles.pop(own or "", None)
    for column, role in explained.values():
        table.roles.setdefault(column, role)


def _is_metric(table: Table) -> bool:
    return not any(role.unit in ("f", "in", "inhg", "mi", "ft") for role in table.roles.values())


def _is_angle(facts: Facts, key: str) -> bool:
    return key in facts and bool(np.isfinite(angle(facts[key].value, facts[key].label)))


def _identity(table: Table, facts: Facts, *, has_place: bool) -> Facts:
    name = facts.get("name")
    # Without a position, "Location" may be a country, which several files share.
    if name and not has_place and words(name.label)[0] in ("location", "place", "city", "town"):
        name = None
    if fact := facts.get("station") or name:
        table.parsed.aliases[fact.value] = [table.name, *([name.value] if name else [])]
        return {"station": fact}
    return {}


def _zone(fact: Fact | None, title: str) -> tzinfo | None:
    if fact is None:
        said = re.search(r"(?i)\b(?:times?|hours?)\b[^.;]{0,20}\b((?:UTC|GMT)\b.{0,9})", title)
        # Local time may keep summer time, whatever its offset was on the day of the download.
        if not said or re.search("(?i)local(?! standard)", title):
            return None
        is_plain = not re.search(r"(?i)local|(?:UTC|GMT) ?[-+]", title)
        return offset_in(said[1]) or (UTC if is_plain else None)
    if (minutes := offsets_min({fact.value}).get(fact.value)) is not None:
        return timezone(pd.Timedelta(minutes=minutes))
    try:
        return parse_zone(fact.value) if "/" in fact.value else offset_in(fact.value)
    except ValueError:
        return None
