"""A user's own table of cells, turned into records."""

import pandas as pd

from radioclim.core.errors import InputError
from radioclim.core.records import POSITION, SKY_CLEAR, VISIBILITY_CENSORED
from radioclim.core.text import counted, some
from radioclim.readers import measures, positions, wide
from radioclim.readers.document import NotRecordsError, Parsed
from radioclim.readers.headers import understand
from radioclim.readers.numbers import is_blank
from radioclim.readers.roles import Role, assign_roles
from radioclim.readers.timing import TIME_ROLES, over_spans, with_times
from radioclim.readers.units import UNITS
from radioclim.workflow.source import Source

_US_UNITS = {"f", "in", "inhg", "mi", "ft", "in_h"}
_NOT_MEASURED = {"station", "name", "x", "y", "latitude", "longitude", *TIME_ROLES}


def read_table(table: pd.DataFrame, source: Source, name: str, title: str = "") -> Parsed:
    """Records, or a station list if there is nothing but positions. `name` is the file's."""
    parsed = Parsed()
    if wide.month_columns(list(table)) and not _has_times(table):
        table, parsed.warnings = wide.by_month(table, source, f"{name} {title}")
    roles = assign_roles(table, source.columns)
    if gauges := wide.gauge_columns(table, roles, source):
        return _read_gauges(table, roles, gauges, source, f"{name} {title}")
    columns = _positions(table, roles, source) | _measures(table, roles, source, parsed)
    columns |= _others(table, roles, source, parsed)
    if not columns:
        raise NotRecordsError(
            f"has no coordinates or measurements among its columns ({some(table, 8)}). "
            "Name them in `columns`, or check that this is a table of station records."
        )
    records = pd.DataFrame(
        {"station": _stations(table, roles, columns, name)} | columns, copy=False
    )
    if "name" in roles and "latitude" in records:
        parsed.stations = station_list(records.assign(name=table[roles["name"].header]))
    if not records.columns.difference(["station", *POSITION]).size:
        parsed.stations = station_list(records) if parsed.stations is None else parsed.stations
        return parsed
    if not table.index.is_unique:
        records, table = records.reset_index(drop=True), table.reset_index(drop=True)
    parsed.records = _timed(records, table, roles, source, parsed)
    return parsed


def station_list(records: pd.DataFrame) -> pd.DataFrame:
    """The last position of each station."""
    return records.filter(["station", "name", *POSITION]).drop_duplicates("station", keep="last")


def _has_times(table: pd.DataFrame) -> bool:
    return any((m := understand(name)) and m.column in ("time", "date", "month") for name in table)


def _timed(
    records: pd.DataFrame,
    table: pd.DataFrame,
    roles: dict[str, Role],
    source: Source,
    parsed: Parsed,
) -> pd.DataFrame:
    names = {key: role.header for key, role in roles.items() if key in TIME_ROLES}
    records = with_times(records, table, names, source)
    stamps = records.filter(["time", "month"])
    # The product's own export mixes timed and untimed rows, and then has both columns.
    if stamps.shape[1] == 1 and (undated := stamps.iloc[:, 0].isna()).any() and not undated.all():
        parsed.warnings.append(
            f"left out {counted(undated.sum(), 'row')} without a {stamps.columns[0]}."
        )
        return records[~undated]
    return records


def _read_gauges(
    table: pd.DataFrame, roles: dict[str, Role], gauges: list[str], source: Source, context: str
) -> Parsed:
    parsed = Parsed()
    timed = _timed(pd.DataFrame({"station": ""}, table.index), table, roles, source, parsed)
    long, meaning, warnings = wide.by_gauge(timed, table[gauges], source, context)
    parsed.warnings += warnings
    role = {meaning.column: Role("the cells", meaning.unit, True)}
    values = _measures(long.rename(columns={"value": "the cells"}), role, source, parsed) or {
        meaning.column: long["value"]
    }
    parsed.records = long.drop(columns="value").assign(**values)
    if (
        not roles.keys() & {"time", "hour"}
        and (timed["time"].dt.normalize() == timed["time"]).all()
    ):
        start = parsed.records.pop("time")
        parsed.records = over_spans(parsed.records, start, start + pd.Timedelta(days=1))
    return parsed


def _stations(
    table: pd.DataFrame, roles: dict[str, Role], columns: dict[str, pd.Series], name: str
) -> pd.Series:
    """Identifiers as text. Rows without one are named after their place, or else their file."""
    if "station" not in roles:
        names = pd.Series(pd.NA, table.index, "str")
    else:
        cells = table[roles["station"].header]
        if cells.dtype == "category" and not cells.hasnans and "" not in cells.cat.categories:
            return cells
        names = (
            cells.astype("str").str.removesuffix(".0")
            if cells.dtype == float
            else cells.astype("str")
        )
    if (unnamed := names.isna() | (names == "")).any():
        if "latitude" in columns:
            north, east = (columns[key][unnamed].round(5).astype("str") for key in POSITION[:2])
            names[unnamed] = ("at " + north + " " + east).fillna("unnamed").to_numpy()
        elif "station" in roles and not unnamed.all():  # Merged cells name only their first row.
            names = names.mask(unnamed).ffill().fillna("unnamed")
        else:
            names[unnamed] = name.partition(".")[0]
    return names.astype("category")


def _positions(table: pd.DataFrame, roles: dict[str, Role], source: Source) -> dict[str, pd.Series]:
    cells = {key: table[role.header] for key, role in roles.items()}
    is_plane = roles.keys() >= {"x", "y"}
    if roles.keys() >= {"latitude", "longitude"} and not (
        is_plane and {"x", "y"} <= source.columns.keys()
    ):
        longitude = positions.degrees(cells["longitude"])
        longitude = -longitude.abs() if roles["longitude"].unit == "west" else longitude
        return positions.checked_degrees(longitude, positions.degrees(cells["latitude"]))
    if is_plane:
        x, y = (measures.figures(cells[key], source.decimal) for key in "xy")
        return positions.from_plane(x, y, source.crs)
    for present, absent in (POSITION[:2], POSITION[1::-1]):
        if present in roles:
            raise InputError(f"has a {present} but no {absent}. Name that column in `columns`.")
    return {}


def _measures(
    table: pd.DataFrame, roles: dict[str, Role], source: Source, parsed: Parsed
) -> dict[str, pd.Series]:
    imperial = any(role.unit in _US_UNITS for role in roles.values())
    columns: dict[str, pd.Series] = {}
    for column in (name for name in UNITS if name in roles):
        header, unit, _ = role = roles[column]
        values = measures.measured(table[header], column, source.decimal)
        unit = unit or measures.likely_unit(values[column], column, imperial)
        values = measures.in_our_unit(values, column, unit)
        note = f"{header} in {UNITS[column][unit].label}"
        if not role.unit and column not in ("percent", "elevation_m", "humidity_pct"):
            parsed.warnings.append(f"took {note}. Name its unit in `columns` if that is wrong.")
        if (
            column == "pressure_hpa"
            and _level_is_open(role, roles)
            and values[column].notna().any()
        ):
            column = measures.pressure_level(
                values[column].rename(header), columns.get("elevation_m")
            )
            values = {column: values["pressure_hpa"]}
            parsed.warnings.append(f"took {header} as {column}, by how it changes with height.")
        parsed.units[column] = note + ("" if role.unit else " (assumed)")
        columns |= values
    for mark in {VISIBILITY_CENSORED, SKY_CLEAR} & roles.keys():
        columns[mark] = table[roles[mark].header].astype("str").str.lower().isin(["true", "1"])
    return columns


def _level_is_open(role: Role, roles: dict[str, Role]) -> bool:
    meaning, plain = understand(role.header), understand("pressure")
    is_vague = meaning is not None and plain is not None and meaning.rank >= plain.rank
    return (
        is_vague and not role.is_stated and not roles.keys() & {"sea_level_pressure_hpa", "qnh_hpa"}
    )


def _others(
    table: pd.DataFrame, roles: dict[str, Role], source: Source, parsed: Parsed
) -> dict[str, pd.Series]:
    """The columns that are not ours, where most of their cells are numbers."""
    own = {r.header: key for key, r in roles.items() if not understand(key)}
    used = {role.header for role in roles.values()} - own.keys()
    columns = {}
    for header in (name for name in table if name.split(" #")[0] and name not in used):
        cells, meaning = table[header], understand(header)
        if cells.dtype.kind in "mMb" or (meaning and meaning.column in _NOT_MEASURED):
            continue
        sample = cells.iloc[:: len(cells) // 1000 + 1].astype("str").fillna("")
        filled, decimal = sample[~is_blank(sample)], source.decimal
        if filled.str.fullmatch(r"[-+−]?[\d.,]+([eE][-+]?\d+)?").sum() >= 0.8 * len(filled):
            values = measures.figures(cells, decimal, strict=header in own)
            name = own.get(header, header.lower() if header.isupper() else header)
            if values.notna().any() and name not in roles.keys() - own.values():
                columns[name], parsed.units[name] = values, f"{header}, as it is"
    return columns
