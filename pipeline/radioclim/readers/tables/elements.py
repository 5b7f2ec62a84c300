"""Tables with one column of values, whose variable another column or the title names."""

from radioclim.core.errors import InputError
from radioclim.core.text import some
from radioclim.core.units import UNITS, stem, words
from radioclim.readers.tables.headers import UNIT_LABELS, is_something_else, understand, variable_in
from radioclim.readers.tables.roles import Role, Table, meaning_of_key

#: What a wide table's cells are called once it is melted, if they are of several variables.
VALUE = "value"
_VALUES = {VALUE, "values", "val", "wert", "messwert", "valor", "valeur", "valore", "hodnota"}
_VALUES |= {"valor medida", "valor observado", "valore cumulato", "amount"}
_ELEMENTS = {"element", "elem", "parameter", "param", "variable", "var", "parametro", "parametre"}
_ELEMENTS |= {"elemento", "measure", "measurement", "datatype", "quantity"}


def _plain(header: str) -> str:
    return " ".join(
        word for word in words(header.removeprefix("Id")) if word not in ("id", "name", "code")
    )


def element_column(table: Table) -> str | None:
    named = (name for name in table.cells if _plain(name) in _ELEMENTS)
    return next((name for name in named if table.cells[name].dtype == "str"), None)


def value_column(table: Table) -> str | None:
    """Its name may have a unit after it, or the same word in another script before it."""
    stated = table.source.columns.values()
    for name in (name for name in table.cells if name not in stated):
        if _plain(name.rpartition("/")[2].partition("(")[0]) in _VALUES:
            return name
    return None


def hold_back_keys(table: Table) -> dict[str, str]:
    """Take out those entries of `columns` that name an element, until that is a column."""
    header = element_column(table) if table.dialect.guess else None
    labels = set(table.cells[header].unique()) - set(table.cells) if header else set()
    columns = table.source.columns
    others = {key: name for key, name in columns.items() if name not in labels}
    table.source = table.source.model_copy(update={"columns": others})
    return {key: name for key, name in columns.items() if name in labels}


def spread(table: Table, named: dict[str, str]) -> None:
    """Give each variable a column. Rows of one report stay apart, and are joined later."""
    if not table.dialect.guess or (value := value_column(table)) is None:
        return
    header = element_column(table)
    is_stated = header and table.source.variable and table.cells[header].nunique() == 1
    if header and not is_stated and (names := _names(table, header, named)):
        _into_columns(table, header, value, names)
        keys = {key: names[label] for key, label in named.items()}
        table.source = table.source.model_copy(update={"columns": table.source.columns | keys})
        table.reassign()
        table.take_unit_from_variable()
        return
    if header:
        _refuse_mixed(table, header)
    _name_values(table, value)


def _into_columns(table: Table, header: str, value: str, names: dict[str, str]) -> None:
    cells, units = table.cells, _unit_columns(table)
    for name in (header, value, *units):
        table.use(name, "elements", why=f"'{header}' names the variable of each row")
    unread = [label for label in cells[header].dropna().unique() if label and label not in names]
    table.parsed.headers += [*names.values(), *unread]
    # Another element's row is no empty cell, which `dry` might take for no rain.
    text = cells[value].astype("str").fillna("")
    columns = {name: text.where(cells[header] == label, "NA") for label, name in names.items()}
    cells = cells.drop(columns=[value, *units]).assign(**columns)
    table.cells = cells[cells[header].isin(list(names))]


def _refuse_mixed(table: Table, header: str) -> None:
    labels = [label for label in table.cells[header].dropna().unique() if label]
    if len(labels) > 1 and not _has_weather(table):
        raise InputError(
            f"has several variables in the column '{header}', and none is known: {some(labels)}. "
            f'Name each that you need, as in columns = {{ rain_mm = "{labels[0]}" }}.'
        )


def _has_weather(table: Table) -> bool:
    return bool(table.roles.keys() & (UNITS.keys() - {"elevation_m"}))


def _unit_columns(table: Table) -> list[str]:
    return [name for name in table.cells if _plain(name) in UNIT_LABELS]


def _names(table: Table, header: str, named: dict[str, str]) -> dict[str, str]:
    """For each element that is read, a column's name with the unit that its rows give."""
    names, cells = {}, table.cells
    for label in cells[header].dropna().unique():
        meaning = understand(label)
        if label in named.values():
            names[label] = label
        elif meaning and meaning.column in UNITS:
            names[label] = label
            for column in [] if meaning.unit else _unit_columns(table)[:1]:
                units = cells[column][cells[header] == label].dropna().astype("str")
                if len(units := [unit for unit in units.unique() if unit]) > 1:
                    raise InputError(f"gives {label} in {some(units)}. Give it in one unit.")
                names[label] = f"{label} ({units[0]})" if units else label
    return names


def _name_values(table: Table, value: str) -> None:
    """`variable` says what the one column of values holds, or else the title does."""
    stated, title = table.source.variable, table.title
    is_titled = not _has_weather(table) and not is_something_else(title)
    meaning = meaning_of_key(stated) if stated else variable_in(title) if is_titled else None
    if meaning is None:
        _warn_of_unnamed(table, value)
    elif meaning.column not in table.roles:
        own = understand(f"{stem(meaning.column)} ({value.partition('(')[2]}")
        unit = meaning.unit or (own.unit if own and own.column == meaning.column else "")
        why = "`variable` says so" if stated else "the title says so"
        table.roles[meaning.column] = Role(value, unit, bool(stated), why)
    if "rain_mm" in table.roles:
        for name in table.cells:
            if (period := understand(name)) and period.column == "rain_period_min" and period.unit:
                table.roles.setdefault(period.column, Role(name, period.unit))


def _warn_of_unnamed(table: Table, value: str) -> None:
    is_series = table.roles.keys() & {"time", "date"} and not _has_weather(table)
    # A map may ask for a column that is called just "value".
    if is_series and (value != VALUE or element_column(table)):
        table.parsed.warnings.append(
            f"does not say what '{value}' holds. Set `variable`, as in variable = \"rain_mm\"."
        )
