"""What the services' readers share."""

import json
import re
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import numpy as np
import pandas as pd

from radioclim.core.errors import InputError
from radioclim.core.units import UNITS, convert
from radioclim.readers.document import Document, Parsed
from radioclim.readers.parsing.numbers import numbers
from radioclim.readers.tables.positions import checked_degrees

#: The file's column → ours, and its unit there.
Columns = Mapping[str, tuple[str, str]]


def header_row(document: Document, *names: str) -> int | None:
    """The first row that has all these column names, in any letter case."""
    wanted = {name.lower() for name in names}
    if not all(name in document.head.lower() for name in wanted):
        return None
    rows = enumerate(document.rows(60))
    return next((i for i, row in rows if wanted <= {cell.lower() for cell in row}), None)


def has_columns(*names: str) -> Callable[[Document], bool]:
    return lambda document: header_row(document, *names) is not None


def table_under(document: Document, *names: str, numeric: Collection[str] = ()) -> pd.DataFrame:
    """The table under that header, with its column names in lower case."""
    table = document.table(header_row(document, *names) or 0, numeric).rename(columns=str.lower)
    return table.loc[:, ~table.columns.duplicated()]


def cells(table: pd.DataFrame, name: str) -> pd.Series:
    """A column that a download may lack, as text."""
    return (
        table[name].astype("str").fillna("")
        if name in table
        else pd.Series("", table.index, "str", name)
    )


def mapped(
    table: pd.DataFrame,
    station: pd.Series | str,
    time: pd.Series,
    columns: Columns,
    missing: Collection[float | str] = (),
) -> tuple[pd.DataFrame, Parsed]:
    """Records of those `columns` that the table has. Naive times are UTC."""
    time = time if time.dt.tz else time.dt.tz_localize("UTC")
    records = pd.DataFrame({"station": station, "time": time}, table.index)
    if time.hasnans:
        raise InputError(f"line {time.index[time.isna()][0]} has no time. Delete or mend it.")
    parsed = Parsed(records)
    for theirs, (ours, unit) in columns.items():
        if theirs in table:
            values = convert(numbers(table[theirs], missing), ours, unit)
            records[ours] = values.fillna(records[ours]) if ours in records else values
            parsed.units[ours] = f"{theirs} in {UNITS[ours][unit].label}"
    return records, parsed


def places(latitude: Any, longitude: Any, elevation_m: Any = np.nan) -> dict[str, pd.Series]:
    heights = numbers(pd.Series(elevation_m, latitude.index), (-999, -999.9, 9999))
    return checked_degrees(numbers(longitude), numbers(latitude)) | {"elevation_m": heights}


def station_list(station: pd.Series, *position: Any) -> pd.DataFrame:
    """From columns of latitude, longitude and perhaps height. The last row of a station counts."""
    return pd.DataFrame({"station": station} | places(*position))


def flag(bad: pd.Series, codes: pd.Series) -> pd.Series:
    return ("quality code " + codes).where(bad)


def id_in_name(document: Document, pattern: str, example: str) -> str:
    if found := re.search(pattern, document.name):
        return found[0]
    raise InputError(f"does not name its station. Start the file's name with it, as in {example}.")


@contextmanager
def json_of(document: Document) -> Iterator[Any]:
    """The parsed file. A part that is missing from it is the file's fault."""
    try:
        yield json.loads(document.text)
    except InputError:
        raise
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError) as error:
        raise InputError(
            f"is not whole JSON of its service ({error}). Download it again."
        ) from None


def hourly_totals(records: pd.DataFrame, running: pd.Series) -> pd.DataFrame:
    """Totals that run from one routine report to the next, as one period at the hour's last."""
    rows = records.loc[running.notna(), ["station", "time"]].assign(mm=running).sort_values("time")
    # The routine minute is the commonest; of several, the last in the hour. It can change.
    minute = rows["time"].dt.minute.replace(0, 60)
    keys = [rows["station"], rows["time"].dt.year * 12 + rows["time"].dt.month]
    count = minute.groupby([*keys, minute]).transform("size")
    usual = count >= 0.8 * count.groupby(keys).transform("max")
    reset = pd.to_timedelta(minute.where(usual).groupby(keys).transform("max"), unit="min")
    start = (rows["time"] - reset).dt.ceil("h") + reset - pd.Timedelta(hours=1)
    hours = rows.groupby([rows["station"], start])
    is_last = hours.cumcount(ascending=False) == 0
    return pd.DataFrame(
        {
            "rain_mm": hours["mm"].transform("max")[is_last],
            "rain_period_min": (rows["time"] - start)[is_last].dt.total_seconds() / 60,
        }
    ).reindex(records.index)
