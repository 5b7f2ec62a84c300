"""The station and the time, found by their cells where no name of a column is known."""

import pandas as pd

from radioclim.readers import ledger
from radioclim.readers.parsing.dates import looks_like_dates, parse_times
from radioclim.readers.tables.headers import TIME_ROLES, mentions_weather, understand, words
from radioclim.readers.tables.roles import Role, Table

_START = {"start", "begin", "beginn", "from", "von", "debut", "inicio", "desde"}
_END = {"end", "to", "until", "ende", "bis", "fin", "fim", "hasta"}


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
    has_clock = cells[found[0]].iloc[:50].astype("str").str.contains(r"\d[:h]\d|^\d{12}").any()
    role = "time" if has_clock and "time" not in roles else "date"
    if role == "time" and _take_period(table, found):
        return
    if len(found) > 1:
        cause = f"has several columns of dates ({', '.join(found)})"
        ledger.ask(cause, f"columns.{role}", found[-1], "or another: a rain period's end is meant")
    roles[role] = Role(found[0], "", False, "its cells are dates")


def _take_period(table: Table, dated: list[str]) -> bool:
    """Where the rows give their start and their end, the end is their time."""
    starts, ends = ([n for n in dated if edge.intersection(words(n))] for edge in (_START, _END))
    if len(starts) != 1 or len(ends) != 1 or starts == ends:
        return False
    table.roles["time"] = Role(ends[0], "", False, "it ends each row's period")
    if "rain_mm" in table.roles and "rain_period_min" not in table.roles:
        order = table.source.date_order
        start, end = (parse_times(table.cells[name], order) for name in (*starts, *ends))
        if start.dt.tz == end.dt.tz:
            minutes = ((end - start).dt.total_seconds() / 60).round()
            table.cells = table.cells.assign(rain_period_min=minutes.where(minutes > 0))
            table.roles["rain_period_min"] = Role("rain_period_min", "min", True)
            table.use(starts[0], "rain_period_min", why="it starts each row's period")
    return True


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


def pass_over_row_numbers(table: Table) -> None:
    """An `id` that differs in every row of a series numbers the rows, and names no station."""
    roles, cells = table.roles, table.cells
    role = roles.get("station")
    if not role or role.is_stated or words(role.header) != ["id"]:
        return
    when = [roles[key].header for key in TIME_ROLES if key in roles]
    if not when or len(cells) < 3 or not cells[role.header].is_unique:
        return
    others = [n for n in _free(table) if (m := understand(n)) and m.column == "station"]
    others += [roles[key].header for key in ("name", "latitude") if key in roles]
    # A list of each station's latest report has one row a station too, and so has unlike places.
    is_series = cells[others[0]].duplicated().mean() >= 0.5 if others else _is_series(cells[when])
    if is_series and not cells.duplicated(others[:1] + when).any():
        del roles["station"]
        table.parsed.leave(role.header, "it numbers the rows")
        if others and others[0] != roles.get("latitude", [None])[0]:
            roles["station"] = Role(others[0], "")


def _is_series(stamps: pd.DataFrame) -> bool:
    return len(stamps) > 10 and not stamps.duplicated().any()


def _free(table: Table) -> list[str]:
    taken = {*table.parsed.uses, *(role.header for role in table.roles.values())}
    return [name for name in table.cells if name not in taken]


def _holds_names(cells: pd.Series) -> bool:
    if cells.dtype != "str":
        return False
    names = pd.Series(cells.iloc[:5000].unique(), dtype="str")
    is_text = names.str.contains(r"[^-+\d.,: ]", na=False).all()
    return bool(is_text) and not any(map(mentions_weather, names))
