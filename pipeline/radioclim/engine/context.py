"""What a map is made from: the grid, the checked records, and the maps before it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from radioclim.core.errors import InputError
from radioclim.core.layer import Layer
from radioclim.core.points import Points
from radioclim.core.records import KEYS, POSITION, SKY_CLEAR, VISIBILITY_CENSORED
from radioclim.core.text import counted, some
from radioclim.gridding import Grid

#: The columns that say how to take a value in another.
QUALIFIERS = ("rain_period_min", "integration_min", "percent", SKY_CLEAR, VISIBILITY_CENSORED)


def _no_maps(name: str) -> Layer:
    raise InputError(f"there is no map '{name}'. Make it first.")


@dataclass
class Context:
    grid: Grid
    #: In order of station and time.
    all_records: pd.DataFrame | None = None
    soundings: pd.DataFrame | None = None
    layer: Callable[[str], Layer] = _no_maps
    #: What several maps would each work out again.
    memo: dict[Any, Any] = field(default_factory=dict)

    @cached_property
    def records(self) -> pd.DataFrame:
        """Those of the stations that have a position in or near the region."""
        records = self._given
        wanted = records["station"].cat.categories.isin(self.stations.index)
        return records if wanted.all() else records[wanted[records["station"].cat.codes]]

    @cached_property
    def stations(self) -> pd.DataFrame:
        """Their positions, indexed by station. Unknown heights are NaN."""
        placed = self._positions.dropna(subset=["latitude", "longitude"])
        if placed.empty:
            raise no_positions(self._positions.index)
        return placed[self.grid.is_near(Points.of(placed))]

    def warnings(self) -> list[str]:
        lacking = self._positions[["latitude", "longitude"]].isna().any(axis=1)
        names = self._positions.index[lacking]
        text = f"Not used: {counted(len(names), 'station')} without coordinates ({some(names)})."
        return [text] if len(names) else []

    def rows_with(self, columns: Sequence[str]) -> np.ndarray:
        return rows_with(self.records, columns)

    def table_of(self, columns: Sequence[str] | None) -> pd.DataFrame:
        """The rows that have any of the columns, with their places, times and qualifiers."""
        if columns is None:
            return self.records
        names = dict.fromkeys([*KEYS, *POSITION, *columns, *QUALIFIERS])
        return self.records.filter(names)[self.rows_with(columns)].reset_index(drop=True)

    @property
    def _given(self) -> pd.DataFrame:
        if self.all_records is None:
            raise InputError("there are no station records. Add a [[source]] with a `path`.")
        return self.all_records

    @cached_property
    def _positions(self) -> pd.DataFrame:
        return positions_of(self._given)


def rows_with(records: pd.DataFrame, columns: Sequence[str]) -> np.ndarray:
    """Where the records have a value in any of the columns."""
    return records.filter(columns).notna().any(axis=1).to_numpy()


def positions_of(records: pd.DataFrame) -> pd.DataFrame:
    first = records.groupby("station", observed=True)[list(POSITION)].first()
    return first.set_axis(first.index.astype("str"))


def no_positions(names: pd.Index) -> InputError:
    return InputError(
        f"no station has coordinates ({some(names, 3)}). Name a list of station, latitude and "
        "longitude with `stations` in the source, and check that it spells them alike."
    )


def newest_time(records: pd.DataFrame, soundings: pd.DataFrame | None) -> str | None:
    """Of the newest report that holds a value. Empty rows of a stopped station do not count."""
    if "time" not in records:
        return None
    values = records.drop(columns=[*POSITION, "month", "rain_period_min"], errors="ignore")
    times = records["time"][values.select_dtypes("number").notna().any(axis=1)]
    newest = pd.concat([times, None if soundings is None else soundings["time"]]).max()
    return None if pd.isna(newest) else newest.strftime("%Y-%m-%dT%H:%M:%SZ")


def station_slices(records: pd.DataFrame) -> dict[str, slice]:
    """Each station's rows, which follow one another."""
    codes, names = records["station"].cat.codes.to_numpy(), records["station"].cat.categories
    edges = np.flatnonzero(np.diff(codes, prepend=-1, append=-1)).tolist()
    return {names[codes[a]]: slice(a, b) for a, b in pairwise(edges)}
