"""Records in JSON: a list of objects, an object a line, or an object of equally long lists."""

import json
import re
from collections.abc import Iterator
from typing import Any

import pandas as pd

from radioclim.readers.document import NotRecordsError
from radioclim.readers.files.cells import distinct
from radioclim.readers.tables.headers import is_unit, understand

_DEEPEST = 5


def is_json(head: str) -> bool:
    start = "".join(head[:200].split())
    return start.startswith(('{"', "[{", "[]", "{}"))


def json_table(text: str) -> tuple[pd.DataFrame, dict[str, str]]:
    """The largest table as text, and the single values that stand beside it."""
    try:
        content = _parsed(text)
        found = max(_tables(content, _DEEPEST), key=lambda table: table[0].size, default=None)
    except (ValueError, RecursionError) as error:
        raise NotRecordsError(f"is not whole JSON ({error}). Download it again.") from None
    if found is None:
        raise NotRecordsError("is JSON with no list of records. Save the records as CSV.")
    table, units = found
    table = table.map(_text, na_action="ignore").astype("str").fillna("")
    names = [_name(str(name), units) for name in table]
    beside = _flat(content) if isinstance(content, dict) else {}
    singles = {_name(k, {}): _text(v) for k, v in beside.items() if not isinstance(v, list)}
    return table.set_axis(distinct(names), axis=1), singles


def _parsed(text: str) -> Any:
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        if error.msg != "Extra data":
            raise
    return [json.loads(line) for line in text.split("\n") if line.strip()]


def _tables(content: Any, depth: int, units: Any = None) -> Iterator[tuple[pd.DataFrame, dict]]:
    units = units if isinstance(units, dict) else {}
    if isinstance(content, list) and content and all(isinstance(row, dict) for row in content):
        yield pd.DataFrame([row for entry in content for row in _rows(entry)], dtype=object), units
    elif isinstance(content, dict) and depth:
        if rows := _rows_under_names(content):
            yield pd.DataFrame(rows, dtype=object), units
        lists = {k: v for k, v in content.items() if _is_column(v)}
        if len(lists) > 1 and len({len(values) for values in lists.values()}) == 1:
            yield pd.DataFrame(lists, dtype=object), units
        for key, inner in content.items():
            yield from _tables(inner, depth - 1, content.get(f"{key}_units", content.get("units")))


def _is_column(values: Any) -> bool:
    return isinstance(values, list) and not any(isinstance(v, dict | list) for v in values[:1])


def _rows_under_names(content: dict[str, Any]) -> list[dict[str, Any]]:
    """As in {"columns": [...], "data": [[...], ...]}."""
    names = content.get("columns") or content.get("fields")
    if not isinstance(names, list) or not all(isinstance(name, str) for name in names):
        return []
    rows = next((content[key] for key in ("data", "rows", "values") if key in content), None)
    return [
        dict(zip(names, row, strict=True))
        for row in (rows if isinstance(rows, list) else ())
        if isinstance(row, list)
    ]


def _has_objects(values: Any) -> bool:
    return isinstance(values, list) and bool(values) and all(isinstance(v, dict) for v in values)


def _rows(entry: dict[str, Any]) -> list[dict[str, Any]]:
    """One row, or for a station that holds its own list of reports, a row for each."""
    flat = _flat(entry)
    singles = {key: value for key, value in flat.items() if not isinstance(value, list)}
    for reports in filter(_has_objects, flat.values()):
        meanings = {m.column for key in reports[0] if (m := understand(_name(key, {})))}
        if meanings & {"time", "date"} or "value" in reports[0]:
            return [singles | _flat(report) for report in reports]
    return [singles]


def _flat(entry: dict[str, Any], prefix: str = "") -> dict[str, Any]:
    flat: dict[str, Any] = {}
    for key, value in entry.items():
        if isinstance(value, dict) and "value" in value and (unit := _unit(value)):
            flat[f"{prefix}{key} ({unit})"] = value["value"]
        elif isinstance(value, dict):
            flat |= _flat(value, f"{prefix}{key}.")
        else:
            flat[prefix + key] = value
    return flat


def _unit(measurement: dict[str, Any]) -> str:
    unit = next(
        (measurement[key] for key in ("unit", "units", "unitCode") if key in measurement), ""
    )
    return str(unit or "").rpartition(":")[2]


def _name(path: str, units: dict[str, Any]) -> str:
    """Its whole path, or its last key where only that means something."""
    last = re.sub(r"^[^(]*\.", "", path)
    name = last if understand(last) and not understand(path) and "units." not in path else path
    unit = str(units.get(path, ""))
    return f"{name} ({unit})" if is_unit(unit) and understand(f"{name} ({unit})") else name


def _text(value: Any) -> str:
    return "" if value is None else str(value).strip()
