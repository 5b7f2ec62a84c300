"""The station and the time, found by their cells where no name of a column is known."""

import pandas as pd

from radioclim.readers import ledger
from radioclim.readers.parsing.dates import looks_like_dates
from radioclim.readers.tables.headers import TIME_ROLES, mentions_weather
from radioclim.readers.tables.roles import Role, Table


def find_time(table: Table) -> None:
    """Only where a station has several rows: else a date may as well be that of its opening."""
    roles, cells = table.roles, table.cells
    if roles.keys() & {"date", "year", "month"} or ("time" in roles and _has_dates(table)):
        return
    who = [roles[key].header for key in ("station", "latitude", "y") if key in roles]
    if "time" not in roles and (len(cells) < 2 or (who and not cells.duplicated(who).any())):
        return
    if not (found := [name for name in _free(table) if looks_like_dates(cells[name])]):
        return
    has_clock = cells[found[0]].iloc[:50].astype("str").str.contains(r"\d[:h]\d").any()
    role = "time" if has_clock and "time" not in roles else "date"
    if len(found) > 1:
        cause = f"has several columns of dates ({', '.join(found)})"
        ledger.ask(cause, f"columns.{role}", found[-1], "or another: a rain period's end is meant")
    roles[role] = Role(found[0], "", False, "its cells are dates")


def _has_dates(table: Table) -> bool:
    sample = table.cells[table.roles["time"].header].iloc[:50].astype("str")
    return not sample.str.match(r"\d\d?:\d\d", na=False).all()


def find_station(table: Table) -> None:
    """The one column of text that tells apart the rows of one time."""
    roles, cells = table.roles, table.cells
    if roles.keys() & {"station", "latitude", "x"}:
        return
    when = [roles[key].header for key in TIME_ROLES if key in roles]
    texts = [name for name in _free(table) if _holds_names(cells[name])]
    if not texts or (cells.duplicated(when).mean() < 0.3 if when else len(cells) < 2):
        return
    if name := next((n for n in texts if cells.duplicated([*when, n]).mean() < 0.01), None):
        roles["station"] = Role(name, "", False, "it tells apart the rows of one time")
        table.parsed.warnings.append(
            f"took '{name}' for the station. Set `columns` if that is wrong, or to confirm it."
        )


def _free(table: Table) -> list[str]:
    taken = {*table.parsed.uses, *(role.header for role in table.roles.values())}
    return [name for name in table.cells if name not in taken]


def _holds_names(cells: pd.Series) -> bool:
    if cells.dtype != "str":
        return False
    names = pd.Series(cells.iloc[:5000].unique(), dtype="str")
    is_text = names.str.contains(r"[^-+\d.,: ]", na=False).all()
    return bool(is_text) and not any(map(mentions_weather, names))
