"""Records from many files made one table: one position a station, one row a report."""

import re
import unicodedata
from collections import Counter

import numpy as np
import pandas as pd
from pandas.api.types import union_categoricals

from radioclim.core.errors import InputError
from radioclim.core.points import earth_xyz
from radioclim.core.records import (
    FLAG_PREFIX,
    KEYS,
    POSITION,
    SKY_CLEAR,
    VARIABLES,
    VISIBILITY_CENSORED,
)
from radioclim.core.text import counted, some
from radioclim.readers.rain import total_column

MOST_STATIONS = 200_000
#: One name at two places further apart than this is two stations.
_MOVE_KM = 10
_MARKS = (VISIBILITY_CENSORED, SKY_CLEAR)
_AS_FLOAT = re.compile(r"\A([0-9]+)\.0\Z")


def joined(tables: list[pd.DataFrame]) -> pd.DataFrame:
    stations = _alike([table["station"].astype("category") for table in tables])
    station = union_categoricals(stations, sort_categories=True)
    if not np.bincount(station.codes + 1, minlength=len(station.categories) + 1)[1:].all():
        station = station.remove_unused_categories()
    if len(station.categories) > MOST_STATIONS:
        raise InputError(
            f"the records name {len(station.categories):,} stations, and the limit is "
            f"{MOST_STATIONS:,}. Check in `columns` that `station` is no row number."
        )
    rest = [table.drop(columns="station") for table in tables]
    for table in (table for table in rest if "time" in table):
        table["time"] = table["time"].dt.tz_convert("UTC").dt.as_unit("s")
    records = pd.concat(rest, ignore_index=True).assign(station=station)
    for name in POSITION:
        records[name] = records.get(name, np.nan)
    for name in records.columns.intersection(_MARKS):
        records[name] = records[name].fillna(False).astype(bool)
    first = [name for name in (*KEYS, *POSITION[:2], *VARIABLES) if name in records]
    return records[[*first, *records.columns.difference(first, sort=False)]]


def _alike(stations: list[pd.Series]) -> list[pd.Series]:
    """Capitals make no other station. Nor do leading zeros, unless any one table has both."""
    tables = [[_plain(str(name)) for name in column.cat.categories.tolist()] for column in stations]
    zeros_matter = set().union(*map(_parted_by_zeros, tables))

    def key(name: str) -> str:
        short = name.casefold().lstrip("0")
        return name.casefold() if short in zeros_matter else short

    # The first table's spelling stands, and within it the one with most small letters.
    spellings = {key(name): name for names in reversed(tables) for name in sorted(names)}
    return [
        _renamed(column, [spellings[key(name)] for name in names])
        for column, names in zip(stations, tables, strict=True)
    ]


def _plain(name: str) -> str:
    """With its accents composed, and without the .0 that a spreadsheet gives a number."""
    return _AS_FLOAT.sub(r"\1", unicodedata.normalize("NFC", name))


def _parted_by_zeros(names: list[str]) -> set[str]:
    variants = Counter(name.lstrip("0") for name in set(map(str.casefold, names)))
    return {short for short, count in variants.items() if count > 1}


def _renamed(column: pd.Series, names: list[str]) -> pd.Series:
    codes, distinct = pd.factorize(pd.Index(names, dtype="str"))
    own = np.append(codes, -1).astype(column.cat.codes.dtype)[column.cat.codes.to_numpy()]
    return pd.Series(pd.Categorical.from_codes(own, distinct))


def with_listed_positions(
    records: pd.DataFrame, lists: list[pd.DataFrame], aliases: dict[str, list[str]], *, prefer: bool
) -> pd.DataFrame:
    """Join station lists on the identifier, else ignoring case and zeros, else on other names."""
    if not lists:
        return records
    listed = pd.concat(lists, ignore_index=True)
    others = [(key, _loose) for key in listed.columns.difference(POSITION, sort=False)]
    listed = listed.reindex(columns=listed.columns.union(POSITION))
    listed = listed.dropna(subset=list(POSITION), how="all")
    names = pd.Series(records["station"].cat.categories, dtype="str")
    row = pd.Series(np.nan, names.index)
    known_as = pd.DataFrame([aliases.get(name, []) for name in names], dtype="str")
    for own in (names, *(known_as[number] for number in known_as)):
        for key, tidy in (("station", pd.Series.copy), *others):
            rows = pd.Series(listed.index, tidy(listed[key].astype("str")))
            rows = rows[~rows.index.duplicated(keep="last") & rows.index.notna()]
            row = row.fillna(tidy(own).map(rows))
    codes = records["station"].cat.codes.to_numpy()
    for name in POSITION:
        given = pd.Series(listed[name].reindex(row).to_numpy(float)[codes], records.index)
        records[name] = given.fillna(records[name]) if prefer else records[name].fillna(given)
    return records


def _loose(names: pd.Series) -> pd.Series:
    plain = names.str.normalize("NFKD").str.replace("[\u0300-\u036f]", "", regex=True)
    return plain.str.strip().str.casefold().str.lstrip("0").str.removesuffix(".0")


def with_one_position(records: pd.DataFrame) -> tuple[pd.DataFrame, list[str]]:
    """Give each station its last position. A name that is used at distant places is split."""
    warnings: list[str] = []
    last = _last_positions(records)
    codes = records["station"].cat.codes.to_numpy()
    differs = np.zeros(len(records), bool)
    for name in POSITION[:2]:
        shift = last[name][codes]
        shift -= records[name].to_numpy()
        differs |= np.abs(shift, out=shift) > 0.02
    if differs.any():
        rows = np.flatnonzero(differs)
        here = earth_xyz(*(records[name].to_numpy()[rows] for name in POSITION[1::-1]))
        there = earth_xyz(*(last[name][codes[rows]] for name in POSITION[1::-1]))
        far = records.iloc[rows[np.linalg.norm(here - there, axis=1) > _MOVE_KM]]
        if len(far):
            records, warnings = _split(records, far)
            last, codes = _last_positions(records), records["station"].cat.codes.to_numpy()
    for name in (name for name in POSITION if np.isfinite(last[name]).any()):
        records[name] = pd.Series(last[name][codes], records.index, copy=False)
    return records, warnings


def _last_positions(records: pd.DataFrame) -> dict[str, np.ndarray]:
    last = records.groupby("station", observed=False)[list(POSITION)].last()
    return {name: last[name].to_numpy() for name in POSITION}


def _split(records: pd.DataFrame, far: pd.DataFrame) -> tuple[pd.DataFrame, list[str]]:
    north, east = (far[name].round(2).astype("str") for name in POSITION[:2])
    names = records["station"].astype("str")
    names[far.index] = far["station"].astype("str") + " at " + north + " " + east
    warning = (
        f"Each of these names is used at places over {_MOVE_KM} km apart, which are kept as "
        f"separate stations: {some(far['station'].unique())}."
    )
    return records.assign(station=names.astype("category")), [warning]


def without_repeats(records: pd.DataFrame) -> tuple[pd.DataFrame, list[str]]:
    """Sort by station and time, and join the rows of one report. The first value given counts."""
    key = _report_keys(records)
    if np.any(key[1:] < key[:-1]):
        # Most files are in order of time, and then a quick sort of the stations' codes will do.
        order = np.argsort(records["station"].cat.codes.to_numpy(), kind="stable")
        key = key[order]
        if np.any(key[1:] < key[:-1]):
            within = np.argsort(key, kind="stable")
            order, key = order[within], key[within]
        _reorder(records, order)
    repeat = np.r_[False, key[1:] == key[:-1]]
    if not repeat.any():
        return records, []
    involved = repeat | np.r_[repeat[1:], False]
    rows = _totals_apart(records[involved], key[involved])
    values = rows.columns.difference([*KEYS, *POSITION], sort=False)
    merged, clash = _first_values(rows[values], key[involved])
    firsts = records.index[involved & ~repeat]
    for name in values:
        records[name] = records[name].copy() if name in records else np.nan  # Arrow's is read-only.
        records.loc[firsts, name] = merged[name].to_numpy()
    return records[~repeat].reset_index(drop=True), _clash_warning(
        records, firsts[clash], (~repeat).sum()
    )


def _reorder(records: pd.DataFrame, order: np.ndarray) -> None:
    """A column at a time, so that the table is never held twice."""
    for name in records:
        if name not in POSITION or records[name].notna().any():
            records[name] = pd.Series(records[name].array.take(order), copy=False)


def _report_keys(records: pd.DataFrame) -> np.ndarray:
    """One integer a report, rising by station, then untimed rows, months and times."""
    key = records["station"].cat.codes.to_numpy(np.int64) << 40
    timed = np.zeros(len(records), bool)
    if "time" in records:
        timed = records["time"].notna().to_numpy()
        key += np.where(timed, records["time"].to_numpy("datetime64[s]").view(np.int64) + 2**38, 0)
    others = records.filter(["month", "percent", "integration_min"])[~timed]
    if others.size:
        key[~timed] += others.fillna(0).groupby(list(others)).ngroup().to_numpy()
    return key


def _totals_apart(rows: pd.DataFrame, key: np.ndarray) -> pd.DataFrame:
    """Totals over other periods that end at the same time are no repeats, and get own columns."""
    if "rain_period_min" not in rows or "rain_mm" not in rows:
        return rows
    minutes = rows["rain_period_min"].where(rows["rain_mm"].notna())
    longer = minutes > minutes.groupby(key).transform("min")
    for length in minutes[longer].unique():
        name = total_column(round(length))
        rows[name] = rows["rain_mm"].where(minutes == length, rows.get(name, np.nan))
    return rows.assign(rain_mm=rows["rain_mm"].mask(longer), rain_period_min=minutes.mask(longer))


def _first_values(rows: pd.DataFrame, key: np.ndarray) -> tuple[pd.DataFrame, np.ndarray]:
    """Each report's first values, and whether a later row contradicts one."""
    numbers = rows.select_dtypes("number").groupby(key)
    merged = numbers.first()
    clash = ((numbers.max() - numbers.min()) > 1e-6).any(axis=1).to_numpy()
    # A flag or mark belongs to the row that its value is taken from.
    owners = {VISIBILITY_CENSORED: "visibility_km", SKY_CLEAR: None}
    for name in rows.columns.difference(merged.columns):
        owner = owners.get(name, name.removeprefix(FLAG_PREFIX))
        if owner not in rows:
            merged[name] = rows[name].groupby(key).max()
            continue
        position = pd.Series(np.arange(len(rows))) + len(rows) * rows[owner].isna().to_numpy()
        merged[name] = rows[name].array.take(position.groupby(key).min().to_numpy() % len(rows))
    return merged, clash


def _clash_warning(records: pd.DataFrame, rows: pd.Index, reports: int) -> list[str]:
    if rows.empty:
        return []
    clashing = records.loc[rows]
    stations = some(clashing["station"].unique())
    if len(rows) > reports / 2:
        is_timed = clashing.filter(["time", "month"]).notna().any(axis=None)
        remedy = (
            'Name the column of the station, as in columns = { station = "Site" }, or that of the '
            "day or hour, or give each station its own name."
            if is_timed
            else "No column of times or months was found. Name it, as in "
            'columns = { time = "When" }, or give each station its own name.'
        )
        raise InputError(
            f"most reports of {stations} come more than once, with differing values. {remedy}"
        )
    return [
        f"{counted(len(rows), 'report')} at {stations} came more than once with differing "
        "values. The first of each is used."
    ]
