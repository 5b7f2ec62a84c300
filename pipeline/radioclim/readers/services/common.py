"""What the hand-written readers share: a service's table, and an account of what is taken."""

import json
import re
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import numpy as np
import pandas as pd

from radioclim.core.errors import InputError, suggest
from radioclim.core.records import POSITION
from radioclim.core.units import UNITS, convert
from radioclim.readers import ledger
from radioclim.readers.document import Document, NotRecordsError, Parsed
from radioclim.readers.parsing.numbers import numbers
from radioclim.readers.tables.headers import understand
from radioclim.readers.tables.roles import meaning_of_key
from radioclim.workflow.source import Source

#: The file's column → ours, and its unit there.
Columns = Mapping[str, tuple[str, str]]
#: The keys of a source that `Download.measure` obeys.
MEASURE_KEYS = frozenset({"columns", "missing", "scale"})
NOT_NEEDED = "no map needs it"

_OF_A_LIST = {"station", "name", "x", "y", *POSITION}
_NO_HEIGHT = (-999, -999.9, -998.8, 8191, 9999)


class Download:
    """A service's table on its way to records. Its columns go by their names in lower case."""

    def __init__(self, table: pd.DataFrame, source: Source) -> None:
        if table.empty:
            raise NotRecordsError("has no whole row of figures. Download it again.")
        self.source = source
        self.parsed = Parsed(headers=list(table))
        # A remark in brackets, as in valid(UTC), is no part of the name.
        self._headers = {re.sub(r"(?<=\w)\(.*", "", name).lower(): name for name in table}
        self.table = table

    @classmethod
    def under(cls, document: Document, source: Source, *names: str) -> "Download":
        """The table under the header that has these names."""
        return cls(document.table(header_row(document, *names) or 0), source)

    def __contains__(self, name: str) -> bool:
        return name in self._headers

    def text(self, name: str, ours: str = "") -> pd.Series:
        """A column, empty if the download lacks it. `ours` says what it is used as."""
        if name not in self:
            return pd.Series("", self.table.index, "str", name)
        if ours:
            self.use(name, ours)
        return self.table[self._headers[name]].astype("str").fillna("")

    def put(self, name: str, cells: pd.Series) -> None:
        """Replace the cells of a column, if the download has it."""
        if name in self:
            self.table[self._headers[name]] = cells

    def use(self, name: str, ours: str, unit: str = "", why: str = "") -> None:
        self.parsed.use(self._headers[name], ours, unit, why)

    def leave(self, pattern: str, why: str = NOT_NEEDED) -> None:
        """Account for the columns that match and are not used."""
        for name, header in self._headers.items():
            if header not in self.parsed.uses and re.fullmatch(pattern, name):
                self.parsed.leave(header, why)

    def begin(self, station: pd.Series | str, time: pd.Series) -> pd.DataFrame:
        """Records with no values yet. Naive times are UTC. A row that lacks either key is lost."""
        time = time if time.dt.tz else time.dt.tz_localize("UTC")
        records = pd.DataFrame({"station": station, "time": time}, self.table.index)
        ledger.identify(records["station"], records["time"])
        keyless = records["time"].isna() | (records["station"] == "")
        if keyless.all():
            raise NotRecordsError("has no row with a station and a time. Download it again.")
        if keyless.any():
            lose_lines(self.table.iloc[:, 0][keyless], "has no station or no time")
            self.table, records = self.table[~keyless], records[~keyless]
        self.parsed.records = records
        return records

    def measure(
        self, records: pd.DataFrame, columns: Columns, missing: Collection[float | str] = ()
    ) -> dict[str, str]:
        """Add those `columns` that the table has, or what the user names in their place.

        Returns the column that each variable was last taken from.
        """
        stated = stated_columns(self.source, self._headers)
        replaced = {ours for ours, _ in stated.values()}
        usual = {name: to for name, to in columns.items() if to[0] not in replaced}
        taken = {}
        for name, (ours, unit) in (usual | stated).items():
            if name not in self:
                continue
            # A key without a unit leaves the column in the service's own.
            unit = unit or columns.get(name, ("", ""))[1]
            values = self.values(name, ours, unit, missing)
            records[ours] = values.fillna(records[ours]) if ours in records else values
            taken[ours] = name
            if name in stated:
                self.use(name, ours, _label(ours, unit), "named in `columns`")
        return taken

    def values(
        self, name: str, ours: str, unit: str, missing: Collection[float | str] = ()
    ) -> pd.Series:
        """One column in our unit, with the source's `missing` and `scale` applied."""
        if name not in self:
            return pd.Series(np.nan, self.table.index)
        header = self._headers[name]
        if ours in UNITS and unit not in UNITS[ours]:
            ledger.ask(f"column '{header}' needs its unit", f"columns.{ours}", header)
            unit = next(iter(UNITS[ours]))
        values = numbers(self.table[header], [*missing, *self.source.codes_for(ours, header)])
        if factor := self.source.scale_for(ours, header):
            values = values * factor
        self.use(name, ours, _label(ours, unit))
        self.parsed.units[ours] = f"{header} in {_label(ours, unit) or 'its own unit'}"
        return convert(values, ours, unit) if ours in UNITS else values

    def stations(self, station: pd.Series, *names: str) -> pd.DataFrame:
        """A station list from the columns of latitude, longitude and height."""
        return station_list(station, *map(self.text, names, POSITION))


def _label(ours: str, unit: str) -> str:
    return UNITS[ours][unit].label if unit in UNITS.get(ours, ()) else ""


def stated_columns(source: Source, names: Collection[str] = ()) -> dict[str, tuple[str, str]]:
    """What `columns` says of the measurements among `names`. Any other entry is refused."""
    stated = {}
    for key, header in source.columns.items():
        meaning, name = meaning_of_key(key), header.strip().lower()
        if meaning.column in _OF_A_LIST and (source.stations or len(source.record_files()) > 1):
            continue  # It is meant for a station list.
        is_fixed = meaning.column in _OF_A_LIST or (understand(key) and meaning.column not in UNITS)
        if is_fixed or not names:
            raise InputError(
                f"its format fixes where `{key}` is. Remove that from `columns`, or set "
                'format = "table" to read the file as a plain table.'
            )
        if name not in names:
            raise InputError(f"has no column '{header}' for `{key}`. {suggest(header, names)}")
        stated[name] = (meaning.column, meaning.unit)
    return stated


def header_row(document: Document, *names: str) -> int | None:
    """The first row that has all these column names, in any letter case."""
    wanted, head = {name.lower() for name in names}, document.head.lower()
    if not all(name in head for name in wanted):
        return None
    rows = enumerate(document.rows(60))
    return next((i for i, row in rows if wanted <= {cell.lower() for cell in row}), None)


def has_columns(document: Document, *names: str) -> bool:
    return header_row(document, *names) is not None


def lines_of(document: Document) -> pd.Series:
    """The lines that are not empty, by their numbers."""
    lines = pd.Series(["", *document.text.split("\n")], dtype="str")
    return lines[lines.str.strip() != ""]


def fields(lines: pd.Series, spans: Mapping[str, tuple[int, int]]) -> pd.DataFrame:
    """Lines of fixed columns as a table of text."""
    return pd.DataFrame({name: lines.str[a:b].str.strip() for name, (a, b) in spans.items()})


def lose_lines(lines: pd.Series, reason: str) -> None:
    for number, text in lines.items():
        ledger.lose_line(int(str(number)), str(text), reason)


def places(latitude: pd.Series, longitude: pd.Series) -> dict[str, pd.Series]:
    """Degrees, or NaN for both where one is impossible. A service never swaps the two."""
    north, east = numbers(latitude), numbers(longitude)
    bad_north, bad_east = north.abs() > 90, (east < -180) | (east > 360)
    ledger.lose(north, bad_north, "a latitude", "", in_doubt=False)
    ledger.lose(east, bad_east, "a longitude", "", in_doubt=False)
    known = (north + east).notna() & ~bad_north & ~bad_east
    east = east.mask(east > 180, east - 360)
    return {"latitude": north.where(known), "longitude": east.where(known)}


def station_list(
    station: pd.Series, latitude: pd.Series, longitude: pd.Series, height: pd.Series | None = None
) -> pd.DataFrame:
    """The last possible position of each station."""
    listed = pd.DataFrame({"station": station} | places(latitude, longitude))
    listed["elevation_m"] = np.nan if height is None else numbers(height, _NO_HEIGHT)
    is_placed = listed["latitude"].notna()
    listed = listed[is_placed | ~is_placed.groupby(station).transform("any").astype(bool)]
    return listed.drop_duplicates("station", keep="last")


def read_list(download: Download, station: pd.Series, *position: str) -> Parsed:
    """A download that is a list of stations, with these columns of latitude, longitude, height."""
    ledger.identify(station)
    listed = download.stations(station, *position)
    # A station at 0, 0 is one whose position the list does not know.
    download.parsed.stations = listed[listed[["latitude", "longitude"]].abs().sum(axis=1) > 0]
    download.leave(".*")
    return download.parsed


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


def as_text(table: pd.DataFrame) -> pd.DataFrame:
    """A table from JSON or Parquet as if it were from a CSV file, its rows numbered from 1."""
    return table.astype("str").fillna("").set_axis(pd.RangeIndex(1, len(table) + 1))
