"""A file of places, each with how many people live there."""

import re
from pathlib import Path

import pandas as pd
import shapely

from radioclim.core.errors import InputError, suggest
from radioclim.core.text import counted
from radioclim.core.units import words
from radioclim.readers.radio.columns import Columns
from radioclim.readers.radio.places import place
from radioclim.workflow.features import FeatureKeys

_OURS = {axis: axis for axis in ("latitude", "longitude", "x", "y")}
_COUNT = re.compile(
    r"(tot(al)? )?(pop(ulation)?|people|persons|inhabitants|residents|count)( ?\d+| total)?"
)


def read_people(path: Path, keys: FeatureKeys, count: str | None) -> tuple[pd.DataFrame, list[str]]:
    """`longitude`, `latitude` and `count` of the good rows, and warnings."""
    columns = Columns(path, keys, "place", _OURS)
    header = _count_column(columns, count)
    if columns.shapes is None:
        longitude, latitude = place(columns, "", "").T
    else:
        shapes = columns.shapes.to_numpy()
        if (shapely.get_dimensions(shapes) > 0).any():
            columns.warn("each area's people are counted at one point in it. A raster is truer.")
        points = shapely.point_on_surface(shapes)
        points[shapely.is_empty(points)] = None
        columns.refuse(shapely.is_missing(points), "it has no point")
        longitude, latitude = shapely.get_x(points), shapely.get_y(points)
    counts = _counts(columns, header)
    columns.refuse(~(counts >= 0), f"{header} '" + columns.text(header) + "' is no count")
    columns.check_any_left("used")
    if (is_bad := columns.faults != "").any():
        row = is_bad.idxmax()
        first = f"The first is row {row + 1}, where {columns.faults[row]}."
        columns.warn(f"left out {counted(is_bad.sum(), 'place')}. {first}")
    people = pd.DataFrame({"longitude": longitude, "latitude": latitude, "count": counts})
    return people[~is_bad], columns.warnings()


def _count_column(columns: Columns, stated: str | None) -> str:
    headers = list(columns.table)
    if stated is not None and stated not in headers:
        raise InputError(f"{columns.path} has no column '{stated}'. {suggest(stated, headers)}")
    found = (
        [stated] if stated else [h for h in headers if _COUNT.fullmatch(" ".join(words(h.lower())))]
    )
    if len(found) != 1:
        raise InputError(
            f"{columns.path} has {'several columns' if found else 'no column'} called population "
            f'or the like. Name one, as in population = {{ path = "{columns.path.name}", '
            f'count = "{(found or headers or ["people"])[-1]}" }}.'
        )
    return found[0]


def _counts(columns: Columns, header: str) -> pd.Series:
    """People come whole as a rule, so 12,500 and 12.500 are thousands if all others are whole."""
    text = columns.text(header)
    is_grouped = text.str.fullmatch("[1-9][0-9]{0,2}([., \xa0][0-9]{3})+")
    is_typed = not pd.api.types.is_numeric_dtype(columns.table[header])
    if (
        is_typed
        and not columns.keys.decimal
        and not text[~is_grouped].str.contains(r"\d[.,]\d").any()
    ):
        return pd.to_numeric(
            text.mask(is_grouped, text.str.replace(r"\D", "", regex=True)), "coerce"
        )
    return columns.plain(header)
