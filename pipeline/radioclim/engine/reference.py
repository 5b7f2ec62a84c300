"""A map beside another: its difference from a reference, and the check against ITU's climate."""

from dataclasses import replace
from typing import Any

import numpy as np

from radioclim.core.errors import InputError
from radioclim.core.meaning import Meaning
from radioclim.core.notes import Note
from radioclim.core.points import Points
from radioclim.engine.context import Context
from radioclim.engine.engine import Engine
from radioclim.engine.inputs import Field, ItuField, MapField, open_input
from radioclim.engine.outputs import part
from radioclim.engine.quantity import ITU, Needs, Quantity
from radioclim.engine.result import YEAR, Cells, Result
from radioclim.engine.titles import when
from radioclim.itu.maps import ItuMap
from radioclim.statistics.balance import YEAR_DAYS
from radioclim.statistics.statistic import SEASONS

#: The warnings which say that the records are no average year.
_NO_CLIMATE = {"part_of_year", "thin_months"}


def with_reference(result: Result, context: Context, spec: Quantity) -> Result:
    if spec.reference is None:
        return result
    units = result.field.meaning.units
    if spec.reference is ITU:
        try:
            reference = _itu_reference(result.field, context, spec)
        except InputError as error:
            raise InputError(f"reference: {error}") from None
    else:
        reference = open_input(context, spec, spec.reference, "reference", Needs(units))
    if reference.bands not in (None, result.field.bands):
        raise InputError(
            "reference: it has other bands than this map. Give one with a single band."
        )
    number = reference.number

    def step(_: Points, inputs: dict[str, Any], found: dict[str, Any]) -> dict[str, Any]:
        return {"difference": found["value"] - inputs.get("reference", number)}

    difference = part("difference", f"Difference from {reference.label}", units)
    rasters = {"reference": own["value"]} if (own := reference.rasters()) else {}
    result = result.then(step, difference, **rasters)
    return result.noting(*reference.notes).using_itu(**reference.itu)


def _itu_reference(cells: Cells, context: Context, spec: Quantity) -> Field:
    meaning, twin = cells.meaning, _counterpart(cells, spec)
    if twin is None:
        raise InputError(
            f"ITU has no map to compare with this one ({spec.subject}{when(meaning)}). Its maps "
            "are the long-term rain, temperature, vapour and refractivity of the whole year, and "
            "rainfall and temperature by month. Remove `reference`, or name a map or a raster."
        )
    if isinstance(twin, ItuMap):
        remedy = "Make this map with a `conversion` to one minute."
        meaning.require("this map", remedy, integration_min=twin.meaning.integration_min)
        return ItuField(twin, context.grid, "reference", cells.bands)
    twin = twin.model_copy(update={"uncertainty": False})
    made = twin.compute(Engine(context, twin))
    field = MapField(made.to_layer(context.grid, twin, ""), Needs(meaning.units), context.grid)
    inputs = [label for key, label in made.itu.items() if getattr(spec, key, ITU) is not ITU]
    field.label = f"the same with {' and '.join(inputs or made.itu.values())}"
    field.notes, field.itu = (), {"reference": field.label}
    return field


def _counterpart(cells: Cells, spec: Quantity) -> ItuMap | Quantity | None:
    """With the map's own bands and months. None if ITU has nothing like it."""
    meaning, (dimension, labels) = cells.meaning, cells.bands or ("", [])
    if dimension == "month" and meaning.statistic == "series":  # Normals, each as it is.
        meaning = replace(meaning, statistic="mean", by="month")
    if dimension in ("time", "hour") or meaning.statistic == "snapshot":
        return None
    twin = spec.itu_counterpart(meaning)
    if not (isinstance(twin, ItuMap) and twin.monthly):
        return None if dimension else twin
    if dimension == "season":
        return twin.over([[m for m in YEAR if SEASONS[m % 12 // 3] == s] for s in labels])
    if dimension == "month":
        return twin.over([[month] for month in labels])
    return twin if cells.months == YEAR else twin.over([cells.months])


def climate_notes(result: Result, context: Context, spec: Quantity) -> list[Note]:
    """Warn if most stations lie above, or most below, what ITU's map makes plausible there."""
    stations = result.validation.stations
    if stations is None or stations.empty or not _is_climate(result):
        return []
    itu = _counterpart(result.field, spec)
    if not (isinstance(itu, ItuMap) and (plausible := spec.plausible(itu, result))):
        return []
    try:
        table = itu.at_height(context.grid.with_heights(Points.of(stations)))
    except InputError:  # ITU maps no such percentage.
        return []
    theirs = table[np.arange(len(table)), np.asarray(stations.get("band", 1)) - 1]
    ours, (low, high) = stations["value"].to_numpy(), plausible.around(theirs)
    for side, is_out in (("above", ours > high), ("below", ours < low)):
        if is_out.mean() > 0.5:
            text = (
                f"The map is far {side} the climate that ITU gives here. Most stations have about "
                f"{np.median(ours[is_out]):,.4g} {result.field.meaning.units}, where {itu.label} "
                f"is about {np.median(theirs[is_out]):,.3g}. Look for {itu.causes}."
            )
            return [Note("implausible", text)]
    return []


def _is_climate(result: Result) -> bool:
    has_gaps = any(note.code in _NO_CLIMATE for note in result.notes)
    return not (has_gaps or _is_short(result.field.meaning))


def _is_short(meaning: Meaning) -> bool:
    if not (meaning.period and meaning.period.start and meaning.period.end):
        return False
    start, end = (np.datetime64(time.removesuffix("Z")) for time in meaning.period[1:] if time)
    return bool(end - start < np.timedelta64(int(YEAR_DAYS), "D"))
