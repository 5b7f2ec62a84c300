"""What a column's name says that it holds, and in which unit."""

import re
from functools import lru_cache
from typing import NamedTuple

from radioclim.core.units import UNITS, unit_key, words
from radioclim.readers.parsing.months import ENGLISH
from radioclim.readers.tables import spellings

_DATE_ROLES = ("time", "date", "year", "month", "day", "day_of_year")
TIME_ROLES = (*_DATE_ROLES, "hour", "minute", "second", "time_zone")
UNIT_LABELS = {"unit", "units", "einheit", "unidad", "unidades", "unidade", "unite", "satuan"}

#: Ranks from here on are those of rarer names, and from twice this of names with further words.
_RARE = 100


def _plain(listed: str) -> list[str]:
    return [" ".join(words(name)) for name in listed.split(", ")]


_STEMS = {
    stem: (column, rank)
    for first, table in ((_RARE, spellings.RARER), (0, spellings.USUAL))
    for column, stems in table.items()
    for rank, stem in enumerate(_plain(stems), first)
}
_NEUTRAL, _SUMMARIES = set(_plain(spellings.NEUTRAL)), set(_plain(spellings.SUMMARIES))
_CLOCKS = ("time", "date", "hour")
_CLOCK_ENDINGS = {"utc": "utc", "gmt": "utc", "z": "utc", "local": "local", "lst": "local"}
_IN_DEGREES = ("dd", "dec", "decimalgrader", "grados", "graus", "grad")
#: What may follow the name of something that has no unit.
_ENDINGS = {
    "latitude": dict.fromkeys(["n", "north", "y", *_IN_DEGREES], "")
    | dict.fromkeys(["s", "south"], "negative"),
    "longitude": dict.fromkeys(["e", "east", "x", *_IN_DEGREES], "")
    | dict.fromkeys(["w", "west"], "negative"),
    "x": {"m": ""},
    "y": {"m": ""},
} | dict.fromkeys(_CLOCKS, _CLOCK_ENDINGS)
#: As in "Rain 24h" and "precip_10min". After a stroke, one hour makes a rate.
_PERIOD = re.compile(
    r"(?i)(?:\bin |(?<![a-z])(?:last|past|per|pt)[ _]?|/ ?)?(?<![\d.])([1-9]\d?)[-_ ]?"
    r"(min(?:ute)?s?|h(?:ou)?rs?|h|t(?=\)))(?![a-z])"
)
_OTHER_WEATHER = {"tmax", "tmin", "tx", "tn", "wind", "snow", "sunshine", "cloud"}


class Heading(NamedTuple):
    column: str
    #: A key of `UNITS[column]`, or empty where the name gives none.
    unit: str = ""
    rank: int = 0
    #: The period of a rain total, where the name gives it.
    minutes: float | None = None

    @property
    def is_rare(self) -> bool:
        return self.rank >= _RARE

    @property
    def leaves_level_open(self) -> bool:
        """Whether it says just "pressure", which may be the station's or that at sea level."""
        clear = spellings.CLEAR_PRESSURES[self.rank // _RARE % 2]
        return self.column == "pressure_hpa" and self.rank % _RARE >= clear


@lru_cache(4096)
def understand(name: str) -> Heading | None:
    parts = words(name[:200])
    if meaning := _as_spelt(parts) or _with_period(name[:200]):
        return meaning
    # A time's name may go on to its zone or layout, and a sensor's to its serial number.
    bare = re.sub(r"\s*(?:[(\[]|\b(?:UTC|GMT) ?[-+−]).*", "", name[:200], flags=re.DOTALL)
    outer = understand(bare) if bare != name else None
    if outer and outer.column in _CLOCKS:
        return outer._replace(unit="local")
    if outer and outer.column in UNITS and outer.unit and "S/N" in name:
        return outer
    return _reworded(name[:200])


def _with_period(name: str) -> Heading | None:
    name = re.sub(r"(?i)(?<![a-z])one[ _]hour", "1h", name)
    if len(found := list(_PERIOD.finditer(name))) != 1:
        return None
    meaning, (count, unit) = understand(_PERIOD.sub(" ", name)), found[0].groups()
    minutes = int(count) * (1.0 if unit[0] in "mM" else 60.0)
    if meaning and meaning.column == "rain_mm" and not meaning.unit.endswith("_day"):
        return meaning._replace(rank=meaning.rank + 2 * _RARE, minutes=minutes)
    is_mean = meaning and meaning.column in UNITS and {"mean", "avg", "average"} & set(words(name))
    return meaning._replace(rank=meaning.rank + 2 * _RARE) if meaning and is_mean else None


def _reworded(name: str) -> Heading | None:
    """A name in two languages, or with a logger's channel, neutral words or its unit first."""
    if found := re.fullmatch(r"[\u3000-\ud7af]+ ?/ ?([A-Za-z].*)", name):
        return understand(found[1])
    parts = words(re.sub(r"^Ch:? ?\d+ ?-|_set_1\b", "", name))
    parts = [part for part in parts if part not in _NEUTRAL]
    for cut in range(min(len(parts), 3)):
        meaning = _as_spelt(parts[cut:] + parts[:cut])
        is_weather = meaning and meaning.column in UNITS.keys() - {"elevation_m", "percent"}
        if meaning and is_weather and (not cut or unit_named(parts[:cut], meaning.column)):
            return meaning._replace(rank=meaning.rank + 2 * _RARE)
    return None


def _as_spelt(parts: list[str]) -> Heading | None:
    if parts in (["utc", "time"], ["utc", "date"], ["utc", "timestamp"], ["utc", "datetime"]):
        parts = parts[::-1]
    for cut in range(len(parts), 0, -1):
        if found := _STEMS.get(" ".join(parts[:cut])):
            column, rank = found
            if (unit := unit_named(parts[cut:], column)) is not None:
                return Heading(column, unit, rank)
            # The unit tells an amount from a rate better than the name does.
            if parts in (["p", "mm"], ["rh", "mm"]):
                return Heading("rain_mm", "mm", 2 * _RARE)
            other = {"rain_mm": "rain_rate_mm_h", "rain_rate_mm_h": "rain_mm"}.get(column)
            unit = other and unit_named(parts[cut:], other)
            if other and unit and (other != "rain_mm" or unit.endswith("_day")):
                return Heading(other, unit, rank + 2 * _RARE)
    return None


def resemblance(name: str) -> str | None:
    """The variable that a column which is not read may hold, to judge by the words of its name."""
    if (meaning := understand(name)) and meaning.column in UNITS:
        return meaning.column
    if is_something_else(name):
        return None
    text = " ".join(words(name))
    return next((ours for ours, hint in spellings.HINTS.items() if re.search(hint, text)), None)


def is_something_else(name: str) -> bool:
    """Whether it speaks of an extreme, a flag or another thing than a variable's own value."""
    return bool(re.search(spellings.OTHER_THAN_THE_VALUE, " ".join(words(name))))


def is_summary(label: str) -> bool:
    """Whether it names a row or column that sums up the others."""
    parts = [part for part in words(label) if not part.isdigit()]
    own = [part for part in parts if part not in ("monthly", "yearly", "daily", "long", "term")]
    return " ".join(own) in _SUMMARIES or (len(own) > 1 and set(own) <= _SUMMARIES)


def mentions_weather(name: str) -> bool:
    """Whether any word of it is a variable's name, which a station's would not be."""
    known = (_STEMS.get(word, ("",))[0] for word in words(name) if len(word) > 1)
    return any(column in UNITS for column in known) or not _OTHER_WEATHER.isdisjoint(words(name))


def unit_named(parts: list[str], column: str) -> str | None:
    """Empty for no words, and None for words that are no unit of that column."""
    if not parts:
        return ""
    if column not in UNITS:
        return _ENDINGS.get(column, {}).get(" ".join(parts))
    for spelling in (parts, parts[parts[0] in ("in", "en", "em") :]):
        if (unit := unit_key(spelling)) in UNITS[column]:
            return unit
    return None


def is_unit(text: str) -> bool:
    return text != "1" and any(unit_named(words(text), column) for column in UNITS)


def month_in(name: str) -> tuple[int, str] | None:
    """The month that a column is named after in English, and the rest of its name."""
    parts = words(name)
    months = [index for index, part in enumerate(parts) if part in ENGLISH]
    if len(months) != 1:
        return None
    return ENGLISH[parts.pop(months[0])], " ".join(parts)


def variable_in(text: str) -> Heading | None:
    """The one variable that a title or a file's name mentions, with its unit if it gives one."""
    parts = words(text)
    named = {_STEMS[word][0] for word in parts if word in _STEMS and len(word) > 3}
    if len(variables := named & {"rain_mm", "temperature_c", "humidity_pct"}) != 1:
        return None
    column = variables.pop()
    return Heading(column, unit_in(text, column))


def unit_in(text: str, column: str) -> str:
    """The unit of that column which a sentence mentions; empty if there is not just one."""
    parts, found, start = words(text), set(), 0
    while start < len(parts):
        # The longest spelling counts, so that "0.1 mm" is not taken for "mm".
        spans = (parts[start : start + length] for length in (4, 3, 2, 1))
        span = next((s for s in spans if s[0] != "in" and unit_named(s, column)), [])
        is_amount = start > 0 and parts[start - 1].isdigit()
        if span and span not in (["of"], ["1"], ["с"]) and not is_amount:
            found.add(unit_named(span, column) or "")
        start += len(span) or 1
    found -= {"m"} if column == "rain_mm" else set()  # Those are the gauge's height.
    return found.pop() if len(found) == 1 else ""
