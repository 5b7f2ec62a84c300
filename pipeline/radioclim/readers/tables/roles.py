"""Which column of a user's table plays which part."""

from collections.abc import Iterable
from typing import NamedTuple

from radioclim.core.errors import InputError, suggest
from radioclim.core.records import KEYS, VARIABLES
from radioclim.core.units import UNITS
from radioclim.readers.tables.headers import Heading, understand


class Role(NamedTuple):
    header: str
    unit: str
    #: Whether the user named it in `columns`, or it has the product's own name.
    is_stated: bool = False


def assign_roles(headers: Iterable[str], columns: dict[str, str]) -> dict[str, Role]:
    """Our name → the table's column. `columns` comes first, and then the usual spellings."""
    headers = list(headers)
    roles = {}
    for key, header in columns.items():
        meaning = meaning_of_key(key)
        roles[meaning.column] = Role(_find(header, headers, key), meaning.unit, True)
    taken = {role.header for role in roles.values()}
    meanings = {name: m for name in headers if name not in taken and (m := understand(name))}
    for name, meaning in sorted(meanings.items(), key=lambda item: _precedence(*item)):
        is_own = name.lower() == own_name(meaning)
        roles.setdefault(meaning.column, Role(name, meaning.unit, is_own))
        if (twin := f"{name} #2") in headers and roles[meaning.column].header == name:
            raise InputError(
                f"has two columns called '{name}'. Rename one ('{twin}' in `columns`)."
            )
    # Without their companions, these are more likely a minimum and millimetres.
    for role, companions in (("minute", {"hour"}), ("month", {"year", "day"})):
        is_short = role in roles and roles[role].header.lower() in ("min", "mm")
        if is_short and not roles[role].is_stated and not roles.keys() >= companions:
            del roles[role]
    if "station" not in roles and "name" in roles:
        roles["station"] = roles["name"]
    return roles


def meaning_of_key(key: str) -> Heading:
    """A key of `columns`: one of our names in any usual unit, or a name of the user's own."""
    if meaning := understand(key):
        return meaning
    hint = suggest(key, [*KEYS, "latitude", "longitude", *VARIABLES])
    if hint.endswith("?") and not key.startswith(("summer_", "annual_")):
        raise InputError(f"columns: unknown name or unit '{key}'. {hint}")
    return Heading(key)


def own_name(meaning: Heading) -> str:
    """How the product itself would name a column in that unit."""
    if meaning.column not in UNITS or not meaning.unit:
        return meaning.column
    return meaning.column.removesuffix(next(iter(UNITS[meaning.column]))) + meaning.unit


def _precedence(name: str, meaning: Heading) -> tuple[bool, bool, int]:
    return name.lower() != meaning.column, meaning.unit in ("", "local"), meaning.rank


def _find(header: str, headers: list[str], key: str) -> str:
    for same in (lambda name: name == header, lambda name: name.lower() == header.strip().lower()):
        if found := next(filter(same, headers), None):
            return found
    raise InputError(f"has no column '{header}' for `{key}`. {suggest(header, headers)}")
