"""What became of each column of a file, and which unused ones a map may be missing."""

from collections.abc import Iterable
from pathlib import PurePath
from typing import Any

from radioclim.core.text import some
from radioclim.readers.document import Parsed
from radioclim.readers.tables.headers import resemblance

_MOST_NAMES = 400
#: Variables of which one stands in for the others.
_KINDS = (
    {"dew_point_c", "humidity_pct", "vapour_pressure_hpa"},
    {"pressure_hpa", "sea_level_pressure_hpa", "qnh_hpa"},
    {"rain_mm", "rain_rate_mm_h"},
)


def column_accounts(parsed: Parsed, headers: Iterable[str]) -> list[dict[str, Any]]:
    """For each column: `name`, `used_as`, `unit`, `why`, and the variable that it `resembles`.

    One that is only kept also tells of its `unread` cells, if it has any.
    """
    uses = {header.lower(): use for header, use in parsed.uses.items()}
    names = [name for name in headers if name.split(" #")[0]]
    known = {name.lower() for name in names}
    accounts = []
    for name in (*names, *(name for name in parsed.uses if name.lower() not in known)):
        use = parsed.uses.get(name) or uses.get(name.lower())
        accounts.append(
            {
                "name": name,
                "used_as": use.ours if use else None,
                "unit": use.unit if use else "",
                "why": use.why if use else "its name is not known",
                "resembles": resemblance(name) if use is None or use.is_kept else None,
            }
            | ({"unread": use.unread} if use and use.unread else {})
        )
    return accounts


def column_fates(files: Iterable[dict[str, Any]]) -> dict[str, str]:
    """What became of the files' columns, in words → their names. Unused ones come last."""
    fates: dict[str, dict[str, None]] = {}
    columns = [column for file in files for column in file.get("columns", [])]
    for column in sorted(columns, key=lambda column: column["used_as"] is None):
        fates.setdefault(_fate(column), {})[column["name"]] = None
    return {fate: some(names, _MOST_NAMES) for fate, names in fates.items()}


def _fate(account: dict[str, Any]) -> str:
    if account["used_as"]:
        unit = f" in {account['unit']}" if account["unit"] else ""
        return f"{account['used_as']}{unit}: {account['why']}"
    like = f", but it looks like {account['resembles']}" if account["resembles"] else ""
    return f"unused: {account['why']}{like}"


def unused_column_warnings(files: Iterable[dict[str, Any]], needed: Iterable[str]) -> list[str]:
    """Warnings for unused columns that look like a `needed` variable which their file lacks.

    `files` are those of a `Reading`, and `needed` are names of the records' columns.
    """
    wanted = {name for variable in needed for name in _kind(variable)}
    found: dict[tuple[str, str], list[str]] = {}
    for file in files:
        columns = file.get("columns", [])
        given = {*file["units"], *(column["used_as"] for column in columns)}
        for column in columns:
            if (like := column["resembles"]) in wanted and given.isdisjoint(_kind(like)):
                found.setdefault((column["name"], like), []).append(PurePath(file["path"]).name)
    return [
        f"{some(names, 3)}: the column '{column}' is not used, but looks like {like}. If it is, "
        f'set columns = {{ {like} = "{column}" }}, with its own unit at the end of the key.'
        for (column, like), names in found.items()
    ]


def unread_cell_warnings(files: Iterable[dict[str, Any]], needed: Iterable[str]) -> list[str]:
    """Words in a column that is only kept matter once a map asks for that column."""
    wanted = {name.lower() for name in needed}
    return [
        f"{PurePath(file['path']).name}: the column '{column['name']}' has {column['unread']}. "
        "Such a cell counts as a gap."
        for file in files
        for column in file.get("columns", [])
        if "unread" in column and column["name"].lower() in wanted
    ]


def _kind(variable: str) -> set[str]:
    return next((kind for kind in _KINDS if variable in kind), {variable})
