"""`radioclim calc`: one model at one point, or at each row of a table."""

import inspect
import sys
from pathlib import Path
from typing import Any

import numpy as np

from radioclim.cli.arguments import split
from radioclim.core.errors import InputError, suggest
from radioclim.core.text import counted, write_csv
from radioclim.engine.quantity import TILTS_DEG
from radioclim_models.catalogue import MODELS, Model


def calculate(name: str, arguments: list[str], table: Path | None) -> None:
    if name not in MODELS:
        hint = suggest(name, MODELS, "`radioclim list` names them.")
        raise InputError(f"there is no model '{name}'. {hint}")
    model, (stray, keys) = MODELS[name], split(arguments)
    if stray:
        raise InputError(
            f"'{stray[0]}' has no value. Write name=value, or give a file with --table."
        )
    if "tilt_deg" in model.parameters and keys.get("polarisation") in TILTS_DEG:
        keys["tilt_deg"] = TILTS_DEG[keys.pop("polarisation")]
    for key in keys.keys() - {*_columns(model), *model.parameters, *model.options}:
        raise InputError(
            f"{name} has no parameter '{key}'. {suggest(key, [*model.parameters, *model.options])}"
        )
    if table:
        _on_table(model, keys, table)
        return
    for value in np.atleast_1d(_evaluate(model, keys)):
        print(f"{value:.8g}" + f" {model.units}" * (model.units != "1"))


def _columns(model: Model) -> list[str]:
    months = [f"{name}_{month:02}" for name in model.monthly for month in range(1, 13)]
    return [*(name for name in model.parameters if name not in model.monthly), *months]


def _on_table(model: Model, keys: dict[str, Any], path: Path) -> None:
    from radioclim.readers.document import Document
    from radioclim.readers.parsing.numbers import numbers

    try:
        if not (document := Document(path, path.name)).head.strip():
            raise InputError("is empty, or no table. Save it as CSV.")
        table = document.table()
        columns = {name: numbers(table[name]) for name in _columns(model) if name in table}
        for name, column in columns.items():  # An empty cell takes the parameter's default.
            default = model.parameters[name].default if name in model.parameters else None
            columns[name] = (
                column.fillna(default) if isinstance(default, float) else column
            ).to_numpy()
        result = _evaluate(model, columns | keys)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    except OSError as error:
        raise InputError(f"{path} cannot be read ({error.strerror}). Check the path.") from None
    for name in table:  # As numbers, or a minus sign would be guarded like a formula's.
        if (values := numbers(table[name], strict=False))[table[name] != ""].notna().all() and (
            values < 0
        ).any():
            table[name] = values
    write_csv(table.assign(result=result), sys.stdout)


def _evaluate(model: Model, given: dict[str, Any]) -> Any:
    options = {name: given.pop(name) for name in model.options if name in given}
    numbers = {}
    for name, value in given.items():
        try:
            numbers[name] = np.asarray(value, float)
        except (ValueError, TypeError):
            raise InputError(f"{name}: '{value}' is not a number.") from None
    for name in model.monthly:
        months = [
            numbers.pop(key) for key in _columns(model) if key.startswith(name) and key in numbers
        ]
        numbers |= {name: np.stack(np.broadcast_arrays(*months), axis=-1)} if months else {}
    needed = [name for name, p in model.parameters.items() if p.default is inspect.Parameter.empty]
    if missing := [name for name in needed if name not in numbers]:
        raise InputError(
            f"{model.name} needs {', '.join(missing)}. `radioclim list {model.name}` explains each."
        )
    if refusals := model.refusals(**numbers):
        raise InputError(" ".join(refusals))
    try:
        result = model.function(**numbers, **options)
    except (ValueError, KeyError) as error:
        raise InputError(f"{model.name}: {error}") from None
    if np.isnan(result).all() and np.size(result):
        raise InputError(f"{model.name} has no result for these values. Check them.")
    for phrase, outside in model.advice(**numbers).items():
        if count := np.count_nonzero(outside):
            rows = f"{counted(count, 'row')}: " * (np.size(outside) > 1)
            print(f"warning: {rows}{phrase}.", file=sys.stderr)
    return result
