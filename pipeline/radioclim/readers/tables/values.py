"""The measurements in a user's table, in our columns and units."""

import pandas as pd

from radioclim.core.records import SKY_CLEAR, VISIBILITY_CENSORED
from radioclim.core.units import UNITS
from radioclim.readers.document import Parsed
from radioclim.readers.parsing.numbers import is_blank
from radioclim.readers.tables import measures
from radioclim.readers.tables.headers import understand, variable_in
from radioclim.readers.tables.roles import Role
from radioclim.readers.tables.timing import TIME_ROLES
from radioclim.workflow.source import Source

_US_UNITS = {"f", "in", "inhg", "mi", "ft", "in_h"}
_NOT_MEASURED = {"station", "name", "x", "y", "latitude", "longitude", *TIME_ROLES}


def known_columns(
    table: pd.DataFrame, roles: dict[str, Role], source: Source, title: str, parsed: Parsed
) -> dict[str, pd.Series]:
    """A unit comes from the column's name, its cells or the title, and else from its values."""
    imperial, titled = any(role.unit in _US_UNITS for role in roles.values()), variable_in(title)
    columns: dict[str, pd.Series] = {}
    for column in (name for name in UNITS if name in roles):
        role = roles[column]
        cells, stated = measures.without_unit(table[role.header], column, role.unit)
        stated = stated or (titled.unit if titled and titled.column == column else "")
        values = measures.measured(cells, column, stated, source.decimal)
        unit = stated or measures.likely_unit(values[column], column, imperial)
        if column == "humidity_pct" and unit == "pct" and measures.is_fraction(values[column]):
            unit = "fraction"
            parsed.warnings.append(
                f"took {role.header} as a fraction of 1, since it is all under about 1 %."
            )
        values = measures.in_our_unit(values, column, unit)
        note = f"{role.header} in {UNITS[column][unit].label}"
        if not stated and column not in ("percent", "humidity_pct"):
            parsed.warnings.append(f"took {note}. Name its unit in `columns` if that is wrong.")
        if column == "pressure_hpa" and _level_is_open(role, roles) and values[column].count():
            column = measures.pressure_level(values[column], columns.get("elevation_m"))
            values = {column: values["pressure_hpa"]}
            parsed.warnings.append(
                f"took {role.header} as {column}, by how it changes with height."
            )
        parsed.units[column] = note + ("" if stated else " (assumed)")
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


def other_columns(
    table: pd.DataFrame, roles: dict[str, Role], source: Source, parsed: Parsed
) -> dict[str, pd.Series]:
    """The columns that are not ours, where most of their cells are numbers."""
    own = {r.header: key for key, r in roles.items() if not understand(key)}
    used = {role.header for role in roles.values()} - own.keys()
    columns = {}
    for header in (name for name in table if name.split(" #")[0] and name not in used):
        cells, meaning = table[header], understand(header)
        if cells.dtype.kind in "mMb" or (
            meaning and meaning.column in _NOT_MEASURED & roles.keys()
        ):
            continue
        sample = cells.iloc[:: len(cells) // 1000 + 1].astype("str").fillna("")
        filled, decimal = sample[~is_blank(sample)], source.decimal
        if filled.str.fullmatch(r"[-+−]?[\d.,]+([eE][-+]?\d+)?").sum() >= 0.8 * len(filled):
            values = measures.figures(cells, decimal, strict=header in own)
            name = own.get(header, header.lower() if header.isupper() else header)
            if values.notna().any() and name not in roles.keys() - own.values():
                columns[name], parsed.units[name] = values, f"{header}, as it is"
    return columns
