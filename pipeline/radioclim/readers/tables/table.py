"""A user's own table of cells, turned into records."""

import pandas as pd

from radioclim.core.errors import InputError
from radioclim.core.records import POSITION
from radioclim.core.text import some
from radioclim.readers import ledger
from radioclim.readers.document import NotRecordsError, Parsed
from radioclim.readers.tables import measures, positions, values, wide
from radioclim.readers.tables.headers import understand
from radioclim.readers.tables.roles import Role, assign_roles
from radioclim.readers.tables.timing import TIME_ROLES, Timing
from radioclim.workflow.source import Source


def read_table(table: pd.DataFrame, source: Source, name: str, title: str = "") -> Parsed:
    """Records, or a station list if there is nothing but positions.

    `name` is the station's, if the table names none.
    """
    parsed = Parsed()
    table, source = wide.as_long(table, source, f"{name} {title}", parsed.warnings)
    table = table if table.index.is_unique else table.reset_index(drop=True)
    roles = assign_roles(table, source.columns)
    columns = _positions(table, roles, source)
    columns |= values.known_columns(table, roles, source, title, parsed)
    columns |= values.other_columns(table, roles, source, parsed)
    if not any(column.count() for column in columns.values()):
        raise NotRecordsError(
            f"has no coordinates or measurements among its columns ({some(table, 8)}). "
            "Name them in `columns`, or check that this is a table of station records."
        )
    records = pd.DataFrame(
        {"station": _stations(table, roles, columns, name)} | columns, copy=False
    )
    ledger.identify(records["station"])
    is_list = not records.columns.difference(["station", *POSITION]).size
    if "latitude" in records and (is_list or "name" in roles):
        parsed.stations = _list_of(records, table)
    if not is_list or parsed.stations is None:
        names = {key: role.header for key, role in roles.items() if key in TIME_ROLES}
        parsed.records = Timing(table, names, source, title, parsed.warnings).stamp(records)
    return parsed


def station_list(records: pd.DataFrame) -> pd.DataFrame:
    """The last position of each station."""
    kept = ["station", *records.filter(regex=r"^alias \d+$"), *POSITION]
    return records.filter(kept).drop_duplicates("station", keep="last")


def _list_of(records: pd.DataFrame, table: pd.DataFrame) -> pd.DataFrame:
    """With every other name that the table gives a station, by which records may know it."""
    others = [n for n in table if (m := understand(n)) and m.column in ("station", "name")]
    return station_list(records.assign(**{f"alias {i}": table[n] for i, n in enumerate(others)}))


def _stations(
    table: pd.DataFrame, roles: dict[str, Role], columns: dict[str, pd.Series], name: str
) -> pd.Series:
    """Identifiers as text. A row without one is named after its place, or else the row above."""
    cells = table[roles["station"].header] if "station" in roles else pd.Series("", table.index)
    if cells.dtype == "category" and not cells.hasnans and "" not in cells.cat.categories:
        return cells
    names = cells.astype("str").replace("", None)
    if "latitude" in columns and (unnamed := names.isna()).any():
        north, east = (columns[key][unnamed].round(5).astype("str") for key in POSITION[:2])
        names = names.fillna("at " + north + " " + east)
    return names.ffill().fillna(name).astype("category")


def _positions(table: pd.DataFrame, roles: dict[str, Role], source: Source) -> dict[str, pd.Series]:
    is_plane = roles.keys() >= {"x", "y"}
    if roles.keys() >= {"latitude", "longitude"} and not {"x", "y"} <= source.columns.keys():
        return positions.checked_degrees(
            _angle(table, roles["longitude"]), _angle(table, roles["latitude"])
        )
    if is_plane:
        x, y = (measures.figures(table[roles[key].header], source.decimal) for key in "xy")
        return positions.from_plane(x, y, source.crs)
    for present, absent in (POSITION[:2], POSITION[1::-1]):
        if present in roles:
            raise InputError(f"has a {present} but no {absent}. Name that column in `columns`.")
    return {}


def _angle(table: pd.DataFrame, role: Role) -> pd.Series:
    """Its hemisphere may be in its name, or in the next column."""
    degrees = positions.degrees(table[role.header])
    if role.unit == "negative":
        return -degrees.abs()
    for _, following in table.iloc[:, table.columns.get_loc(role.header) + 1 :].iloc[:, :1].items():
        if following.iloc[:100].isin(list("NSEW")).all():
            return degrees.mask(following.isin(["S", "W"]), -degrees.abs())
    return degrees
