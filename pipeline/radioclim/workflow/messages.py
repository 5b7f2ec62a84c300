"""Validation failures, put as one sentence that says where and what."""

from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from radioclim.core.errors import InputError

M = TypeVar("M", bound=BaseModel)


def validated(kind: type[M], table: Any, place: str, context: dict[str, Any] | None = None) -> M:
    """Validate a table, or raise an `InputError` about its first faulty key."""
    try:
        return kind.model_validate(table, context=context)
    except ValidationError as failure:
        errors = failure.errors()
    keys = _keys(errors[0], table)
    # A key that may take several forms fails once for each.
    causes = dict.fromkeys(_cause(error) for error in errors if _keys(error, table) == keys)
    where = ", ".join(part for part in (place, *keys) if part)
    cause = " Or: ".join(causes)
    raise InputError(f"{where}: {cause}" if where else cause)


def _keys(error: ErrorDetails, table: Any) -> list[str]:
    """The steps of an error's location that the user wrote, without pydantic's own labels."""
    keys = []
    for step in error["loc"]:
        if isinstance(table, dict) and step in table:
            keys.append(str(step))
        elif isinstance(table, list) and isinstance(step, int):
            keys.append(f"entry {step + 1}")
        else:  # Also the index of a lone table, which validation has put into a list.
            continue
        table = table[step]
    return keys


def _cause(error: ErrorDetails) -> str:
    if error["type"] == "value_error":
        return str(error["ctx"]["error"])
    if error["type"] == "missing":
        return f"the key '{error['loc'][-1]}' is missing. Add it."
    if error["type"] == "model_type":
        return f"{error['input']!r} should be a table of keys."
    return error["msg"].replace("Input", repr(error["input"]), 1) + "."
