"""`radioclim calc`: one model at one point, or at each row of a table."""

import inspect
import sys
from collections.abc import Iterator
from contextlib import contextmanager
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
    profile = str(keys.pop("profile", "")) if model.along else ""
    for key in keys.keys() - {*_columns(model), *model.parameters, *model.options}:
        raise InputError(
            f"{name} has no parameter '{key}'. {suggest(key, [*model.parameters, *model.options])}"
        )
    if table:
        _on_table(model, keys, table, profile)
        return
    keys = (_read_profile(model, Path(profile)) if profile else {}) | keys
    for value in np.atleast_1d(_evaluate(model, keys)):
        print(f"{value:.8g}" + f" {model.units}" * (model.units != "1"))


def _columns(model: Model) -> list[str]:
    months = [f"{name}_{month:02}" for name in model.monthly for month in range(1, 13)]
    return [*(name for name in model.parameters if name not in model.monthly), *months]


@contextmanager
def _blaming(path: Path) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    except OSError as error:
        raise InputError(f"{path} cannot be read ({error.strerror}). Check the path.") from None


def _read(model: Model, path: Path) -> tuple[Any, dict[str, np.ndarray]]:
    """A table, and those of its columns that are parameters. An empty cell takes the default."""
    from radioclim.readers.document import Document
    from radioclim.readers.parsing.numbers import numbers

    if not (document := Document(path, path.name)).head.strip():
        raise InputError("is empty, or no table. Save it as CSV.")
    table, columns = document.table(), {}
    for name in (name for name in _columns(model) if name in table):
        default = model.parameters[name].default if name in model.parameters else None
        if isinstance(default, str) and not table[name].str.isdigit().all():
            column = table[name].replace("", default)
        else:
            column = numbers(table[name])
        columns[name] = (
            column.fillna(default) if isinstance(default, float) else column
        ).to_numpy()
    return table, columns


def _read_profile(model: Model, path: Path) -> dict[str, np.ndarray]:
    with _blaming(path):
        columns = _read(model, path)[1]
        for name in model.along[:2]:
            if name not in columns or np.isnan(columns[name]).any():
                raise InputError(f"a profile needs {name} in every row. Add it.")
    return {name: columns[name] for name in model.along if name in columns}


def _on_profiles(model: Model, given: dict[str, Any], paths: list[Path]) -> np.ndarray:
    """For a table whose rows each name the file of their profile."""
    result = np.empty(len(paths))
    for path in dict.fromkeys(paths):
        rows = np.array([own == path for own in paths])
        own = {k: v[rows] if isinstance(v, np.ndarray) else v for k, v in given.items()}
        result[rows] = _evaluate(model, _read_profile(model, path) | own)
    return result


def _profile_named(name: str, folder: Path) -> Path:
    """Beside the table or in its folder `profiles`. The ending .csv may be left out."""
    places = [
        home / file for home in (folder, folder / "profiles") for file in (name, f"{name}.csv")
    ]
    return next((place for place in places if place.is_file()), places[0])


def _on_table(model: Model, keys: dict[str, Any], path: Path, profile: str) -> None:
    from radioclim.readers.parsing.numbers import numbers

    with _blaming(path):
        table, columns = _read(model, path)
        if profile:
            result = _on_profiles(model, columns | keys, [Path(profile)] * len(table))
        elif model.along and "profile" in table:
            paths = [_profile_named(name, path.parent) for name in table["profile"]]
            result = _on_profiles(model, columns | keys, paths)
        elif columns.keys() & set(model.along):
            raise InputError("its rows are points, and not paths. Give it as profile=FILE.")
        else:
            result = _evaluate(model, columns | keys)
    for name in table:  # As numbers, or a minus sign would be guarded like a formula's.
        if (values := numbers(table[name], strict=False))[table[name] != ""].notna().all() and (
            values < 0
        ).any():
            table[name] = values
    write_csv(table.assign(result=result), sys.stdout)


def _as_numbers(model: Model, name: str, value: Any) -> np.ndarray:
    try:
        value = model.coded(name, value) if name in model.parameters else value
    except ValueError as error:
        raise InputError(str(error)) from None
    try:
        return np.asarray(value, float)
    except (ValueError, TypeError):
        raise InputError(f"{name}: '{value}' is not a number.") from None


def _evaluate(model: Model, given: dict[str, Any]) -> Any:
    options = {name: given.pop(name) for name in model.options if name in given}
    numbers = {name: _as_numbers(model, name, value) for name, value in given.items()}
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
