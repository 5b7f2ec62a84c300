"""A table of cells, turned into records."""

import re

import pandas as pd

from radioclim.core.records import POSITION
from radioclim.core.text import some
from radioclim.core.units import UNITS
from radioclim.readers import ledger
from radioclim.readers.document import NotRecordsError, Parsed
from radioclim.readers.rain import with_amounts_for_daily_rates
from radioclim.readers.tables import content, elements, positions, tips, values, wide
from radioclim.readers.tables.above import add_facts
from radioclim.readers.tables.declared import matching
from radioclim.readers.tables.facts import Facts
from radioclim.readers.tables.headers import TIME_ROLES, understand
from radioclim.readers.tables.roles import Table
from radioclim.readers.tables.summaries import without_summaries
from radioclim.readers.tables.timing import Timing

_RUNNING = re.compile("(?i)[ck]umul|accum|cum\\b|cum_|running|counter|since(?! last)|to date")
#: In rows that come several times a day, these speak of a running total too.
_LONGER_TOTAL = re.compile("(?i)daily|today|weekly|monthly|yearly|event")


def read_table(table: Table, facts: Facts | None = None) -> Parsed:
    """Records, or a station list if there is nothing but positions.

    `facts` are what the file says outside the table, such as its station's position.
    """
    parsed = table.parsed
    parsed.headers = list(table.cells)
    _shape(table, facts or {})
    columns, misplaced = positions.of_rows(table)
    columns |= values.known_columns(table) | values.named_columns(table)
    columns |= values.other_columns(table)
    records = pd.DataFrame({"station": _stations(table, columns)} | columns, copy=False)
    ledger.identify(records["station"])
    is_list = not records.columns.difference(["station", *POSITION]).size
    if "latitude" in records and (is_list or "name" in table.roles):
        parsed.stations = _list_of(records[~misplaced] if misplaced.any() else records, table)
    if not is_list or parsed.stations is None or ledger.has_questions():
        parsed.records = _stamped(records, table, misplaced)
    if not any(column.count() for column in columns.values()):
        ledger.insist()
        raise NotRecordsError(
            f"has no coordinates or measurements among its columns ({some(parsed.headers, 8)}). "
            "Name them in `columns`, or check that this is a table of station records."
        )
    _close_accounts(table)
    return parsed


def _close_accounts(table: Table) -> None:
    parsed = table.parsed
    for role in table.roles.values():
        if role.header in parsed.headers and role.header not in parsed.uses:
            parsed.leave(role.header, "it is not needed")
    for header, use in parsed.uses.items():
        melted = table.roles.get(use.ours or "")  # A wide table's unit is found after melting.
        if melted and melted.unit and use.ours in UNITS and not use.unit:
            parsed.uses[header] = use._replace(unit=UNITS[use.ours][melted.unit].label)
    if table.source.crs and "x" not in table.roles and "latitude" in table.roles:
        parsed.notes.append(
            "`crs` applies only to columns x and y, and to a layer that names none."
        )


def _shape(table: Table, facts: Facts) -> None:
    """Make it a row a report, and give each column its part."""
    for pattern, why in table.dialect.unused.items():
        for header in matching(pattern, table.cells):
            table.parsed.leave(header, why)
    named = elements.hold_back_keys(table)
    table.assign()
    table.cells = without_summaries(table)
    if table.cells.empty:
        raise NotRecordsError("has no rows under its column names. Download or save it again.")
    wide.make_long(table, facts)
    elements.spread(table, named)
    if table.dialect.guess:
        positions.split_pairs(table)
    add_facts(table, facts)
    if table.dialect.guess:
        content.find_time(table)
        content.find_station(table)
        content.pass_over_row_numbers(table)
    tips.find_counts(table)


def _stamped(records: pd.DataFrame, table: Table, misplaced: pd.Series) -> pd.DataFrame:
    role, parsed = table.roles.get("rain_mm"), table.parsed
    is_per_day = role is not None and role.unit.endswith("_day")
    parsed.rain_may_run = role is not None and "rain_period_min" not in records and not is_per_day
    records = Timing(table).stamp(records)
    parsed.rain_seems_to_run = bool(table.source.tip_mm) or _is_named_as_running(records, table)
    if misplaced.any() and not table.source.stations:  # A list would give them their place.
        records = records.drop(index=misplaced.index[misplaced], errors="ignore")
    if is_per_day:
        return with_amounts_for_daily_rates(records, parsed.warnings)
    if table.source.tip_mm or (parsed.rain_may_run and not table.source.rain_total):
        records = tips.with_tips_summed(records, table)
    # An hour's total that is logged more often than hourly overlaps the one before.
    is_hourly = role and not role.is_stated and re.search("(?i)hourly", role.header)
    if is_hourly and parsed.rain_may_run and table.roles.keys() & set(TIME_ROLES):
        records["rain_period_min"] = records.get("rain_period_min", 60.0)
    return records


def _is_named_as_running(records: pd.DataFrame, table: Table) -> bool:
    if "rain_mm" not in table.roles or "time" not in records:
        return False
    header = table.roles["rain_mm"].header
    step = records["time"].iloc[:1000].drop_duplicates().diff().abs().median()
    if step < pd.Timedelta(hours=12):
        return bool(_RUNNING.search(header) or _LONGER_TOTAL.search(header))
    return bool(_RUNNING.search(header))


def station_list(records: pd.DataFrame) -> pd.DataFrame:
    """The last position of each station."""
    kept = ["station", *records.filter(regex=r"^alias \d+$"), *POSITION]
    return records.filter(kept).drop_duplicates("station", keep="last")


def _list_of(records: pd.DataFrame, table: Table) -> pd.DataFrame:
    """With every other name that the table gives a station, by which records may know it."""
    others = [n for n in table.cells if (m := understand(n)) and m.column in ("station", "name")]
    if "name" in table.roles:
        others = list(dict.fromkeys([*others, table.roles["name"].header]))
    for header in others:
        if header != table.roles.get("station", [None])[0]:
            table.use(header, "name", why="records may know the station by it")
    aliases = {f"alias {i}": table.cells[name] for i, name in enumerate(others)}
    return station_list(records.assign(**aliases))


def _stations(table: Table, columns: dict[str, pd.Series]) -> pd.Series:
    """Identifiers as text. A row without one is named after its place, or else the row above."""
    has_names = "station" in table.roles
    cells = table.take("station") if has_names else pd.Series("", table.cells.index)
    if cells.dtype == "category" and not cells.hasnans and "" not in cells.cat.categories:
        return cells
    names = cells.astype("str").replace("", None)
    if "latitude" in columns and (unnamed := names.isna()).any():
        north, east = (columns[key][unnamed].round(5).astype("str") for key in POSITION[:2])
        names = names.fillna("at " + north + " " + east)
    return names.ffill().fillna(table.name).astype("category")
