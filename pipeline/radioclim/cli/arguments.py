"""Files and name=value pairs on the command line."""

import re
import tomllib
from pathlib import Path
from typing import Any

from radioclim.core.errors import InputError

#: Keys whose values are names, however much they look like numbers or lists.
_TEXT = ("station", "name", "title", "variable", "sheet", "decimal", "columns.", "exclude")


def split(arguments: list[str]) -> tuple[list[str], dict[str, Any]]:
    """The files, and the keys. `columns.rain_mm=RR` makes a table, as it does in TOML."""
    files: list[str] = []
    keys: dict[str, Any] = {}
    for argument in arguments:
        if not re.match(r"[\w.]+=", argument) or Path(argument).exists():
            files.append(argument)
            continue
        key, _, text = argument.partition("=")
        is_text = (key in _TEXT or key.startswith("columns.")) and not text.startswith("[")
        *tables, last = key.split(".")
        target = keys
        for table in tables:
            target = target.setdefault(table, {})
        if not isinstance(target, dict) or last in target:
            raise InputError(f"'{key}' is given twice. Keep one.")
        target[last] = text if is_text else value_of(text)
    return files, keys


def keys_alone(arguments: list[str]) -> dict[str, Any]:
    """For a command that takes no files, and has its region and its folder elsewhere."""
    others, keys = split(arguments)
    others += [f"{key}=" for key in ("region", "out", "progress") if key in keys]
    if others:
        raise InputError(
            f"'{others[0]}' is neither an option nor a name=value of this command. Put quotes "
            'round a name of several words, as in "South Africa".'
        )
    return keys


def value_of(text: str) -> Any:
    """What it would be in TOML, where text needs no quotes and a list of numbers no brackets."""
    for spelling in (text, f"[{text}]"):
        try:
            return tomllib.loads(f"value = {spelling}")["value"]
        except tomllib.TOMLDecodeError:
            continue
    try:
        return float(text)
    except ValueError:
        return text
