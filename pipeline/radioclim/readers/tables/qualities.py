"""A user's columns of quality flags, where their words or a legend say which values are bad."""

import re
from dataclasses import replace

from radioclim.core.units import UNITS, words
from radioclim.readers.tables.headers import understand
from radioclim.readers.tables.roles import Table

_FLAG_WORDS = {"q", "qc", "qf", "qa", "flag", "flags", "quality", "status", "qualitat", "calidad"}
_BAD = (
    r"bad|poor|suspect|suspicious|doubtful|questionable|invalid|erroneous|error|wrong|faulty|"
    r"fail(?:ed)?|rejected|missing|dudoso|erroneo|douteux|suspeito|fehlerhaft"
)
#: As in "1='suspect'".
_EXPLAINED = re.compile(rf"(?i)\b(\w{{1,3}}) ?[=:] ?['\"]?(?:{_BAD})\b")


def find(table: Table, legends: dict[str, str]) -> None:
    """Tie each such column to the measurement that it judges. `legends` explain columns."""
    measured = {role.header: key for key, role in table.roles.items() if key in UNITS}
    headers = list(table.cells)
    for before, header in zip(["", *headers], headers, strict=False):
        if _FLAG_WORDS.isdisjoint(words(header)) or header in measured:
            continue
        if (key := _judged(header, before, measured)) is None or table.roles[key].declared.quality:
            continue
        codes = _EXPLAINED.findall(legends.get(header, ""))
        bad = "(?i)" + "|".join([_BAD, *codes])
        spellings = table.cells[header].drop_duplicates().astype("str")
        if codes or spellings.str.fullmatch(f"{bad}|good|ok|valid", na=False).any():
            role = table.roles[key]
            table.roles[key] = role._replace(
                declared=replace(role.declared, quality=header, bad=bad)
            )


def _judged(header: str, before: str, measured: dict[str, str]) -> str | None:
    """The variable that its name mentions. A bare "Quality" follows its own, or the only one."""
    rest = [word for word in words(header.split(" #")[0]) if word not in {*_FLAG_WORDS, "code"}]
    if not rest:
        weather = [key for key in measured.values() if key != "elevation_m"]
        return weather[0] if len(weather) == 1 else measured.get(before)
    meaning = understand(" ".join(rest))
    named = (key for name, key in measured.items() if words(name) == rest)
    return next(named, meaning.column if meaning and meaning.column in measured.values() else None)
