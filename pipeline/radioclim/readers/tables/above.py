"""What a file says above its table: the station, its position, its zone and its missing code."""

import re
from collections.abc import Iterator
from datetime import UTC, timezone, tzinfo
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd

from radioclim.core.units import UNITS, words
from radioclim.readers.parsing.angles import angle
from radioclim.readers.parsing.timezones import offset_in, offsets_min
from radioclim.readers.tables.headers import resemblance, understand, unit_in, unit_named
from radioclim.readers.tables.roles import Role, Table
from radioclim.workflow.source import parse_zone

_PLACE = ("latitude", "longitude", "elevation_m")
_FIGURE = r"\d+(?:[.,]\d+)?"
#: A label, and the number or angle after it, anywhere in a line.
_LABELLED = re.compile(
    rf"(?P<label>[^\W\d_][^\d:=,;\t]{{0,60}}?)[\s:=,;]*(?P<value>[-+−]?{_FIGURE}"
    rf"(?: ?[°º] ?(?:{_FIGURE} ?['′’] ?(?:{_FIGURE} ?(?:\"|″|''))?)?)?(?:\s?[NSEW]\b)?)"
    r"(?:\s?(?P<unit>(?i:m|ft|feet|met(?:re|er)s))\b)?"
)
_ABOVE_SEA = re.compile(
    rf"(?i)({_FIGURE}) ?(m|ft|met(?:re|er)s) (?:a\.?m?\.?s\.?l|above.{{,6}} sea)"
)
_PAIR = re.compile(r"[#/%;*\s]*([^:=\t,]{1,60})[:=\t,][\s:=,]*([^\t]*)")
_BETWEEN_PAIRS = re.compile(r"(?<![:=\s])(?:[,;\t] ?|\s{2,})(?=[^\W\d][^:=,;\t]{0,30}[:=])")
_MISSING = re.compile(r"(no ?data|missing|fill)( (value|data|code)s?)*")


class Fact(NamedTuple):
    #: What the file calls it.
    label: str
    value: str
    unit: str = ""


#: By our name, and also `time_zone`, `missing`, and `legend NAME` for what is said of a column.
Facts = dict[str, Fact]


def facts_in(rows: list[list[str]], separator: str) -> Facts:
    """What is said twice in different ways, as of several stations, is not taken."""
    found: dict[str, list[Fact]] = {}
    for key, fact in _candidates(rows, separator if separator in ", " else "\t"):
        found.setdefault(key, []).append(fact)
    facts = {}
    for key, own in found.items():
        best = min(own, key=_rank)
        if all(fact.value == best.value for fact in own if fact.label == best.label):
            facts[key] = best
    return facts


def facts_of(pairs: dict[str, str]) -> Facts:
    return facts_in([[label, value] for label, value in pairs.items()], "\t")


def _rank(fact: Fact) -> int:
    """An offset comes before the name of a zone, whose summer time the file may not keep."""
    meaning = understand(fact.label)
    return -1 if "offset" in fact.label.lower() else meaning.rank if meaning else 1000


def _candidates(rows: list[list[str]], joint: str) -> Iterator[tuple[str, Fact]]:
    is_value_row = False
    for row, below in pairwise([*rows, []]):
        if is_value_row:
            is_value_row = False
            continue
        if is_value_row := _is_row_of_labels(row, below):
            lines = [f"{label}\t{value}" for label, value in zip(row, below, strict=False)]
        else:
            lines = [joint.join(row).rstrip(joint)[:500]]
        for line in lines:
            yield from _places(line)
            if (pair := _PAIR.match(line)) and (value := pair[2].strip()):
                yield f"legend {pair[1].strip()}", Fact(pair[1].strip(), value)
            for part in _BETWEEN_PAIRS.split(line):
                if (pair := _PAIR.match(part)) and (value := pair[2].strip()):
                    yield from _named(pair[1].strip(), value)


def _is_row_of_labels(row: list[str], below: list[str]) -> bool:
    known = [cell for cell in row if understand(cell)]
    has_figures = any(re.match(r"[-+:\s]*\d", cell) for cell in row)
    return len(known) > 1 and len(below) > 1 and not has_figures and ":" not in "".join(known)


def _places(line: str) -> Iterator[tuple[str, Fact]]:
    for found in _LABELLED.finditer(line):
        label = found["label"].strip()
        # The label may end a sentence. But the height of something is not the station's.
        ending = re.sub(r".*\s(?=(?:lat|lon|elev|alt))", "", label, flags=re.IGNORECASE)
        meaning = understand(label) or understand(ending)
        if meaning and meaning.column in _PLACE and words(label) != ["z"]:
            unit = meaning.unit or unit_named(words(found["unit"] or ""), meaning.column) or ""
            yield meaning.column, Fact(label, found["value"], unit)
    if height := _ABOVE_SEA.search(line):
        unit = unit_named(words(height[2]), "elevation_m") or ""
        yield "elevation_m", Fact("height above sea level", height[1], unit)


def _named(label: str, value: str) -> Iterator[tuple[str, Fact]]:
    meaning, text = understand(label), " ".join(words(label))
    if text == "utc offset seconds" and re.fullmatch(r"-?\d{1,5}", value):
        hours, minutes = divmod(abs(int(value)) // 60, 60)
        yield "time_zone", Fact(label, f"UTC{'-' if int(value) < 0 else '+'}{hours}:{minutes:02}")
    elif _MISSING.fullmatch(text) and re.fullmatch(r"-\d+\.?\d*|9{2,}\.?9*", value):
        yield "missing", Fact(label, value)
    elif re.search(r"(?i)\blat(itude)?\b", value):  # After "Location:", that is no name.
        return
    elif meaning and meaning.column in ("station", "name", "time_zone", "year"):
        yield meaning.column, Fact(label, value.split("   ")[0])


def add_facts(table: Table, facts: Facts) -> None:
    """They stand in for columns that the table lacks, unless it is of several stations."""
    roles = table.roles
    if table.zone is None:
        table.zone = _zone(facts.get("time_zone"), table.title)
        if table.zone is not None and not table.source.timezone:
            table.parsed.notes.append(f"Its times are in {table.zone}, as it says above the table.")
    if code := facts.get("missing"):
        table.codes = (float(code.value),)
    if table.dialect.guess:
        _follow_legend(table, facts)
    if "station" in roles and table.cells[roles["station"].header].nunique() > 1:
        return
    usable = {key: facts[key] for key in ("elevation_m",) if key in facts}
    if not roles.keys() & {"latitude", "x"} and all(_is_angle(facts, key) for key in _PLACE[:2]):
        usable |= {key: facts[key] for key in _PLACE[:2]}
    if "station" not in roles and "latitude" not in roles:
        usable |= _identity(table, facts, has_place="latitude" in usable)
    for key, fact in usable.items():
        if key not in roles:
            header = f"{fact.label} (above the table)"
            table.cells = table.cells.assign(**{header: fact.value})
            table.parsed.headers.append(header)
            unit = fact.unit or ("m" if key == "elevation_m" and _is_metric(table) else "")
            roles[key] = Role(header, unit, True, "by its name")


def _follow_legend(table: Table, facts: Facts) -> None:
    """A line such as "RH : rain (in 0.1 mm)" says more than the column's name does."""
    explained = {}
    for header in table.cells:
        fact = facts.get(f"legend {header}")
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
    return key in facts and bool(np.isfinite(angle(facts[key].value)))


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
        said = re.search(r"(?i)\b(?:times?|hours?)\b[^.;]{0,20}\b((?:UTC|GMT)\b\S*)", title)
        if not said or re.search("(?i)local", title):
            return None
        return offset_in(said[1]) or (None if re.search(r"(?:UTC|GMT) [-+]", title) else UTC)
    if (minutes := offsets_min({fact.value}).get(fact.value)) is not None:
        return timezone(pd.Timedelta(minutes=minutes))
    try:
        return parse_zone(fact.value) if "/" in fact.value else offset_in(fact.value)
    except ValueError:
        return None
