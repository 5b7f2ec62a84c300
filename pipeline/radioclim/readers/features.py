"""Tables of things that are not stations, such as links and transmitters, kept as they are."""

from pathlib import Path
from typing import NamedTuple

import geopandas as gpd
import pandas as pd

from radioclim.core.errors import InputError
from radioclim.core.vectors import read_vector
from radioclim.readers import ledger
from radioclim.readers.files.archives import documents
from radioclim.readers.files.cells import distinct
from radioclim.readers.radio.names import find_names
from radioclim.readers.sources import blaming
from radioclim.workflow.features import (
    HEAD_ROWS,
    FeatureKeys,
    check_count,
    check_count_quickly,
    is_vector,
)


class Features(NamedTuple):
    #: Under the file's own names, with rows counted from 0.
    table: pd.DataFrame
    #: In degrees, if it has any.
    shapes: gpd.GeoSeries | None
    #: Why a row could not be split into cells; else empty.
    faults: pd.Series
    warnings: list[str]


def read_features(path: Path, keys: FeatureKeys, noun: str) -> Features:
    """`noun` says what a row is: "link" or "transmitter"."""
    check_count_quickly(path, keys, noun)
    if is_vector(path):
        features = _layer(path, keys, "Line" if noun == "link" else "Point")
    else:
        with blaming(str(path)):
            features = _table(path, keys)
    if not len(features.faults):
        raise InputError(f"{path}: has no rows. Check the file.")
    check_count(len(features.faults), noun, path)
    return features


def _layer(path: Path, keys: FeatureKeys, kind: str) -> Features:
    layer = read_vector(path, keys.layer or keys.sheet, keys.crs, kind).reset_index(drop=True)
    table = pd.DataFrame(layer.drop(columns=layer.geometry.name))
    idle = [key for key in ("encoding", "header_rows") if getattr(keys, key)]
    warnings = [f"`{key}` is not used, because this is a vector file." for key in idle]
    return Features(table, layer.geometry, pd.Series("", table.index, "str"), warnings)


def _table(path: Path, keys: FeatureKeys) -> Features:
    if keys.layer:
        raise InputError("has no layers. Leave `layer` out; a workbook takes `sheet`.")
    document = documents(path, keys.source(path))[0].as_web_table()
    if not document.head.strip():
        raise InputError("is empty, or no table. Save it as CSV.")
    stated = {name.lower() for name in keys.columns.values()}
    last, names = find_names(document.rows(HEAD_ROWS), stated, keys.header_rows)
    unnamed = {f"column {n}": not name for n, name in enumerate(names, 1)}
    names = distinct([name or number for name, number in zip(names, unnamed, strict=True)])
    with ledger.kept() as kept:
        table = document.table(last, names=names)
    table = table.drop(columns=[n for n in table if unnamed.get(n) and (table[n] == "").all()])
    faults = pd.Series("", table.index, "str")
    if (lost := kept.losses()) is not None:
        said = "line " + lost["line"].astype("str") + " " + lost["reason"] + ": " + lost["text"]
        faults = pd.concat([faults, said.set_axis(lost["line"])]).sort_index()
        table = table.reindex(faults.index, fill_value="")
    encoding, is_sure = document.encoding
    doubts = [f"read as {encoding}. If names have wrong letters, set `encoding`."] * (not is_sure)
    return Features(
        table.reset_index(drop=True),
        None,
        faults.reset_index(drop=True),
        document.warnings + doubts,
    )
