"""The measurements in a table, in our columns and units."""

import pandas as pd

from radioclim.core.records import FLAG_PREFIX, SKY_CLEAR, VISIBILITY_CENSORED
from radioclim.core.text import counted
from radioclim.core.units import UNITS, stem
from radioclim.readers import ledger
from radioclim.readers.document import Use
from radioclim.readers.parsing.numbers import is_blank
from radioclim.readers.tables import measures
from radioclim.readers.tables.declared import UNKNOWN, matching
from radioclim.readers.tables.headers import (
    TIME_ROLES,
    UNIT_LABELS,
    Heading,
    understand,
    unit_in,
    unit_named,
    variable_in,
    words,
)
from radioclim.readers.tables.roles import Role, Table, own_name

_US_UNITS = {"f", "in", "inhg", "mi", "ft", "in_h"}
_MARKS = {VISIBILITY_CENSORED, SKY_CLEAR}
_NOT_MEASURED = {"station", "name", "x", "y", "latitude", "longitude", *TIME_ROLES}

_Columns = dict[str, pd.Series]


def known_columns(table: Table) -> _Columns:
    columns: _Columns = {}
    for column in [name for name in UNITS if name in table.roles]:
        columns |= _measured(table, column, columns.get("elevation_m"))
    for mark in _MARKS & table.roles.keys():
        columns[mark] = table.take(mark).astype("str").str.lower().isin(["true", "1"])
    if "rain_mm" in columns and (minutes := table.roles["rain_mm"].declared.minutes):
        columns.setdefault("rain_period_min", pd.Series(float(minutes), table.cells.index))
    if table.dialect is not UNKNOWN:  # A format's own code may have added objections.
        flags = table.cells.columns.intersection([FLAG_PREFIX + name for name in columns])
        columns |= {name: table.cells[name].astype("str").replace("", None) for name in flags}
        for name in flags:
            table.use(name, name)
    return columns


def _measured(table: Table, column: str, heights: pd.Series | None) -> _Columns:
    """A unit comes from the column's name, its cells or the title, and else from its values."""
    role, parsed, titled = table.roles[column], table.parsed, variable_in(table.title)
    cells, unit = measures.without_unit(table.cells[role.header], column, role.unit)
    why = role.why + ("" if role.unit else "; the unit is in its cells")
    if not unit and (apart := _unit_apart(table, column)):
        unit, why = apart, f"{role.why}; the file states the unit"
    if not unit and titled and titled.column == column:
        unit, why = titled.unit, f"{role.why}; the unit is in the title"
    if _scale_key(table, column):  # It replaces the tenths of the name.
        unit = unit.removeprefix("tenth_").removeprefix("hundredth_")
    with ledger.excused(_is_doubtful(role)):
        values = _figures(table, cells, column, unit)
    if column == "rain_mm" and table.dialect.guess and not _has_code_keys(table, role):
        parsed.warnings += measures.dry_code_warnings(cells, values[column], role.header)
    if not (is_stated := bool(unit)):
        unit, why = _unit_by_values(table, values[column], column), f"{role.why}; unit assumed"
    elif column == "humidity_pct" and unit == "pct" and measures.is_fraction(values[column]):
        unit, why = "fraction", f"{role.why}; all of it is under about 1 %"
        parsed.warnings.append(f"took {role.header} as a fraction of 1: it is all under about 1 %.")
    if not unit or (_is_doubtful(role) and not values[column].count()):
        del table.roles[column]
        return {}
    values = measures.in_our_unit(values, column, unit)
    ours = _level(table, values[column], heights, unit) if column == "pressure_hpa" else column
    if not ours:
        del table.roles[column]
        return {}
    scale = _scale_key(table, column) or role.declared.scale
    label = ("" if scale == 1 else f"{scale:g} ") + UNITS[column][unit].label
    if not is_stated and column not in ("percent", "humidity_pct"):
        parsed.warnings.append(
            f"took {role.header} in {label}. Name its unit in `columns` if that is wrong."
        )
    table.roles[column] = role._replace(unit=unit)
    parsed.units[ours] = f"{role.header} in {label}" + ("" if is_stated else " (assumed)")
    table.use(role.header, ours, label, why)
    values[ours] = values.pop(column)
    return values | _objections(table, role, ours)


def _unit_apart(table: Table, column: str) -> str:
    """From a column of units, or a line such as "Units: inches", which no height is meant by."""
    if column == "elevation_m":
        return ""
    for header in (name for name in table.cells if " ".join(words(name)) in UNIT_LABELS):
        spellings = set(table.cells[header].dropna().astype("str")) - {""}
        units = {unit_named(words(text), column) or "" for text in spellings}
        if len(units) == 1 and (unit := units.pop()):
            table.use(header, column, why="it gives the unit")
            return unit
    return unit_named(words(table.unit), column) or unit_in(table.unit, column)


def _is_doubtful(role: Role) -> bool:
    """Whether only a rare name speaks for it, so that no file is refused on its account."""
    meaning = understand(role.header)
    return not role.is_stated and meaning is not None and meaning.is_rare


def _has_code_keys(table: Table, role: Role) -> bool:
    return bool(table.source.dry or table.source.codes_for("rain_mm", role.header))


def _scale_key(table: Table, column: str) -> float | None:
    return table.source.scale_for(column, table.roles[column].header)


def _figures(table: Table, cells: pd.Series, column: str, unit: str) -> _Columns:
    """The file's numbers, less its codes and times its scale."""
    role = table.roles[column]
    codes = measures.Codes(
        (*table.source.codes_for(column, role.header), *role.declared.missing)
        + (*table.dialect.missing, *table.codes.missing)
        # In metres, the position tells these from the heights of real depressions.
        + ((-99, -99.9) if column == "elevation_m" and unit == "ft" else ()),
        (*role.declared.zero, *table.source.dry, *table.codes.zero)
        if column.startswith("rain_") and column != "rain_period_min"
        else role.declared.zero,
    )
    values = measures.measured(cells, column, unit, table.source.decimal, codes)
    if (scale := _scale_key(table, column) or role.declared.scale) != 1:
        values[column] = (values[column] * scale).round(9)
    return values


def _unit_by_values(table: Table, values: pd.Series, column: str) -> str:
    """Empty if they do not settle it."""
    role = table.roles[column]
    imperial = any(other.unit in _US_UNITS for other in table.roles.values())
    if unit := measures.likely_unit(values, column, imperial):
        return unit
    first, *others = measures.possible_units(values, column, imperial)
    ledger.ask(
        f"column '{role.header}' does not say its unit, and its values do not settle it",
        f"columns.{stem(column)}_{first}",
        role.header,
        "or the key " + " or ".join(f"{stem(column)}_{unit}" for unit in others),
        is_optional=_is_doubtful(role),
    )
    return ""


def _level(table: Table, hpa: pd.Series, heights: pd.Series | None, unit: str) -> str:
    """Which pressure a column holds. Empty if that is open."""
    role = table.roles["pressure_hpa"]
    meaning = understand(role.header)
    has_other = table.roles.keys() & {"sea_level_pressure_hpa", "qnh_hpa"}
    if role.is_stated or has_other or not (meaning and meaning.leaves_level_open and hpa.count()):
        return "pressure_hpa"
    if level := measures.pressure_level(hpa, heights):
        table.parsed.warnings.append(f"took {role.header} as {level}, by the stations' heights.")
        return level
    ledger.ask(
        f"column '{role.header}' may be the pressure at the station or at sea level",
        "columns." + own_name(Heading("pressure_hpa", unit)),
        role.header,
        "or for sea level the key " + own_name(Heading("sea_level_pressure_hpa", unit)),
        is_optional=_is_doubtful(role),
    )
    return ""


def _objections(table: Table, role: Role, ours: str) -> _Columns:
    quality = role.declared.quality
    for header in matching(quality, table.cells)[:1] if quality else ():
        table.use(header, FLAG_PREFIX + ours, why="its codes mark bad values")
        codes = table.cells[header].astype("str").str.removesuffix(".0")
        bad = codes.str.fullmatch(role.declared.bad, na=False) & (codes != "")
        return {FLAG_PREFIX + ours: ("quality code " + codes).where(bad)}
    return {}


def named_columns(table: Table) -> _Columns:
    """Those that `columns` or the format gives a name that is not ours."""
    columns = {}
    for name in [key for key in table.roles if key not in {*UNITS, *_MARKS, *_NOT_MEASURED}]:
        role = table.roles[name]
        columns[name] = _figures(table, table.take(name), name, "")[name]
        for objection in _objections(table, role, name).values():
            columns[name] = columns[name].mask(objection.notna())
        table.parsed.units[name] = f"{role.header}, as it is"
    return columns


def other_columns(table: Table) -> _Columns:
    """The remaining columns, under their own names, where most of their cells are numbers."""
    parsed, source, columns = table.parsed, table.source, {}
    taken = {*parsed.uses, *(role.header for role in table.roles.values())}
    for header in (name for name in table.cells if name.split(" #")[0] and name not in taken):
        cells, meaning = table.cells[header], understand(header)
        if meaning and meaning.column in _NOT_MEASURED & table.roles.keys():
            parsed.leave(header, f"'{table.roles[meaning.column].header}' gives that")
            continue
        name = header.lower() if header.isupper() else header
        if not table.dialect.guess or name in table.roles or not _holds_numbers(cells):
            continue
        with ledger.excused(True) as faults:
            values = measures.figures(cells, source.decimal, source.codes_for(header))
        if values.notna().any():
            columns[name] = values * scale if (scale := source.scale_for(header)) else values
            parsed.units[name] = f"{header}, as it is"
            why = "only kept, for a map that asks for it by name"
            parsed.uses[header] = Use(None, "", why, is_kept=True, unread=_unread(faults))
    return columns


def _unread(faults: list[pd.Series]) -> str:
    if not faults:
        return ""
    cells = pd.concat(faults).sort_index()
    first = f"line {cells.index[0]}: '{str(cells.iloc[0])[:60]}'"
    return f"no number in {counted(len(cells), 'cell')}, first in {first}"


def _holds_numbers(cells: pd.Series) -> bool:
    if cells.dtype.kind in "mMb":
        return False
    sample = cells.iloc[:: len(cells) // 1000 + 1].astype("str").fillna("")
    filled = sample[~is_blank(sample)]
    return bool(filled.str.fullmatch(r"[-+−]?[\d.,]+([eE][-+]?\d+)?").sum() >= 0.8 * len(filled))
