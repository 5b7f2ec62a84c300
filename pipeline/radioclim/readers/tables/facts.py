"""What a file says above its table: the station, its position, its zone, units and codes."""

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from radioclim.core.records import POSITION
from radioclim.core.units import words
from radioclim.readers.parsing.angles import PAIR_NAME, angle, angle_pair
from radioclim.readers.tables.headers import (
    UNIT_LABELS,
    understand,
    unit_named,
)

_FIGURE = r"\d+(?:[.,]\d+)?"
#: A label anywhere in a line, up to the figure after it. A comma after a blank is a decimal mark.
_LABEL = re.compile(
    r"(?P<label>[^\W\d_][^\d:=,;\t]{0,60}?)(?:[\s:=;]|(?<!\s),|,(?!\d))*"
    r"(?=(?:\b[NSEW] ?|[-+−])?[.,]?\d)"
)
_HEIGHT = re.compile(
    rf"(?i)(?P<value>[-+−]?(?:{_FIGURE}|[.,]\d+))(?:\s?(?P<unit>m|ft|feet|met(?:re|er)s)\b)?"
    r"(?P<of_sensor> ?(?:above (?:the )?ground|a\.?g\.?l))?"
)
_WORD_END = re.compile(r"(?![\w.,])|(?=[.,]\D)|(?=[.,]$)")
#: Such as an O that may be east or west.
_LONE_LETTER = re.compile(r"\s?[^\W\d]\b(?!\s?[:=])")
#: The Met Office's archive marks such a line with G.
_LABELLED_PAIR = re.compile(rf"(?i)\b(?P<label>{PAIR_NAME})[\s:=,;]+(?:G,)?(?P<value>[^a-z]*\d.*)")
_LETTERED_PAIR = re.compile(r"\d[\d.,°º'′\"″ ]*[NS][,;/ ]+\d[\d.,°º'′\"″ ]*[EW]\b")
_ABOVE_SEA = re.compile(
    rf"(?i)({_FIGURE}) ?(m|ft|met(?:re|er)s) (?:a\.?m?\.?s\.?l|above.{{,6}} sea)"
)
_PAIR = re.compile(r"[#/%;*\s]*([^:=\t,]{1,60})[:=\t,][\s:=,]*([^\t]*)")
_BETWEEN_PAIRS = re.compile(r"(?<![:=\s])(?:[,;\t] ?|\s{2,})(?=[^\W\d][^:=,;\t]{0,30}[:=])")
#: A column's name, and after a gap what it holds. USGS parts the two halves of its names.
_LEGEND = re.compile(r"[#\s]*(\w+(?:\s+\d{5})?)(?:\s{2,}|\t| - )(\D.*)")
#: Where in the line a column stands, as in "24-28 RR : rain".
_POSITIONS = re.compile(r"^\d+- ?\d+ +")
_CODE = r"(?<![\w.])(-\d+(?:\.\d+)?|(?:99|88|77)[789]*(?:\.\d+)?|327\d\d)(?!\w|\.\d)"
_CODED = {
    "missing": r"no[ _]?data|missing|fill[ _]?value|fehlwert|faltante|manquant|sin dato|sem dado",
    "trace": r"\btraces?\b|\btraza|\bspur\b|\bno rain\b|\bdry\b",
}


class Fact(NamedTuple):
    #: What the file calls it.
    label: str
    value: str
    unit: str = ""


#: By our name, and also `time_zone`, `unit`, `missing CODE`, `trace CODE` and `legend COLUMN`.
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
            yield from _codes(line)
            if listed := _LEGEND.match(line):
                name = "_".join(listed[1].split())
                yield f"legend {name}", Fact(name, listed[2].strip(" :="))
            elif (pair := _PAIR.match(_POSITIONS.sub("", line))) and (value := pair[2].strip()):
                yield f"legend {pair[1].strip()}", Fact(pair[1].strip(), value)
            for part in _BETWEEN_PAIRS.split(line):
                if (pair := _PAIR.match(part)) and (value := pair[2].strip()):
                    yield from _named(pair[1].strip(), value)


def _is_row_of_labels(row: list[str], below: list[str]) -> bool:
    known = [cell for cell in row if understand(cell)]
    has_figures = any(re.match(r"[-+:\s]*\d", cell) for cell in row)
    return len(known) > 1 and len(below) > 1 and not has_figures and ":" not in "".join(known)


def _places(line: str) -> Iterator[tuple[str, Fact]]:
    yield from _both_angles(line)
    start = 0
    while found := _LABEL.search(line, start):
        label, start = found["label"].strip(), found.end()
        # The label may end a sentence. But the height of something is not the station's.
        ending = re.sub(r".*\s(?=(?:lat|lon|elev|alt))", "", label, flags=re.IGNORECASE)
        meaning = understand(label) or understand(ending)
        if not meaning or meaning.column not in POSITION or words(label) == ["z"]:
            continue
        if meaning.column != "elevation_m":
            if value := _leading_angle(line[start:], label):
                yield meaning.column, Fact(label, value, meaning.unit)
            start += len(value)
        elif (height := _HEIGHT.match(line, start)) and not height["of_sensor"]:
            unit = meaning.unit or unit_named(words(height["unit"] or ""), "elevation_m") or ""
            yield "elevation_m", Fact(label, height["value"], unit)
            start = height.end()
    if height := _ABOVE_SEA.search(line):
        unit = unit_named(words(height[2]), "elevation_m") or ""
        yield "elevation_m", Fact("height above sea level", height[1], unit)


def _leading_angle(text: str, label: str) -> str:
    """The longest start of the text that is an angle. Empty if its hemisphere is in doubt."""
    text = text[:50]
    for end in reversed([found.start() for found in _WORD_END.finditer(text)]):
        if np.isfinite(angle(text[:end], label)):
            return "" if _LONE_LETTER.match(text, end) else text[:end].strip()
    return ""


def _both_angles(line: str) -> Iterator[tuple[str, Fact]]:
    """As in "Coordinates: -15.42, 28.28", or "15.42°S, 28.28°E" anywhere."""
    labelled, lettered = _LABELLED_PAIR.search(line), _LETTERED_PAIR.search(line)
    pairs = [angle_pair(labelled["value"], labelled["label"])] if labelled else []
    pairs += [angle_pair(lettered[0])] if lettered else []
    for north, east in pairs:
        # Two whole numbers may be anything, such as a square of a national grid.
        if abs(north) <= 90 and abs(east) <= 360 and (north % 1 or east % 1):
            yield "latitude", Fact("latitude of the pair", f"{north:.8f}")
            yield "longitude", Fact("longitude of the pair", f"{east:.8f}")
            return


def _codes(line: str) -> Iterator[tuple[str, Fact]]:
    """As in "Missing data: 9999; trace: 8888", or "-1 = trace"."""
    for clause in (line, *re.split(r";|,(?!\d)|(?<!\d),|\. ", line)):
        kinds = [kind for kind, said in _CODED.items() if re.search(said, clause, re.IGNORECASE)]
        codes = re.findall(_CODE, clause)
        # "Missing days: 99" is a count.
        if len(kinds) == len(codes) == 1 and not re.search(r"(?i)%|percent|days|number", clause):
            yield f"{kinds[0]} {codes[0]}", Fact(kinds[0], codes[0])


def _named(label: str, value: str) -> Iterator[tuple[str, Fact]]:
    meaning, text = understand(label), " ".join(words(label))
    if text == "utc offset seconds" and re.fullmatch(r"-?\d{1,5}", value):
        hours, minutes = divmod(abs(int(value)) // 60, 60)
        yield "time_zone", Fact(label, f"UTC{'-' if int(value) < 0 else '+'}{hours}:{minutes:02}")
    elif text in UNIT_LABELS:
        yield "unit", Fact(label, value)
    elif re.search(r"(?i)\blat(itude)?\b", value) or any(_both_angles(f"{label}: {value}")):
        return  # After "Location:", that is no name.
    elif meaning and meaning.column in ("station", "name", "time_zone", "year"):
        yield meaning.column, Fact(label, value.split("   ")[0])
