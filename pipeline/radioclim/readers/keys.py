"""A source's keys are obeyed by the format of one of its files at least, or refused."""

from typing import Any

from radioclim.core.errors import InputError, suggest
from radioclim.core.records import POSITION
from radioclim.core.text import some
from radioclim.readers.document import Format
from radioclim.workflow.source import Source, is_key_of

#: These act before or after a format reads its file.
_ALWAYS_OBEYED = {"path", "stations", "format", "encoding", "sheet", "rain_total", "unlisted"}
_ALWAYS_OBEYED |= {"period"}
_OF_A_LIST = ("station", "name", "x", "y", *POSITION)
#: What the general table reader obeys.
EVERY_KEY = frozenset(Source.model_fields) - {"layer"}


def refuse_idle_keys(
    source: Source, formats: list[Format], files: list[dict[str, Any]], *, has_list: bool
) -> None:
    obeyed = _ALWAYS_OBEYED.union(*(form.keys for form in formats))
    if (source.timezone or "").upper() == "UTC":  # What a format with no such key keeps anyway.
        obeyed.add("timezone")
    if has_list:
        obeyed |= {"crs", "decimal"}
        if all(is_key_of(key, *_OF_A_LIST) for key in source.columns):
            obeyed.add("columns")
    if idle := [key for key, value in source if value not in (None, [], {}) and key not in obeyed]:
        could = EVERY_KEY.issuperset(idle)
        raise InputError(
            f"{some(source.path)}: the format '{formats[0].name}' does not take "
            f"{some(f'`{key}`' for key in idle)}. Remove that"
            + (', or set format = "table" to read the file as a plain table.' if could else ".")
        )
    used = [column for file in files for column in file["columns"] if column["used_as"]]
    names = {name for column in used for name in (column["name"], column["used_as"])}
    names.update(name for file in files for name in file["units"])
    for key, entries in (("scale", source.scale), ("missing", source.missing)):
        for entry in entries if isinstance(entries, dict) else ():
            if not any(is_key_of(entry, name) for name in names):
                raise InputError(
                    f"{some(source.path)}: `{key}` names '{entry}', which is no column that was "
                    f"read. {suggest(entry, sorted(names))}"
                )
