"""Visibilities that mean "this far or more"."""

import numpy as np
import pandas as pd

from radioclim.core.notes import Note
from radioclim.core.records import VISIBILITY_CENSORED
from radioclim.core.text import counted
from radioclim.engine.context import Context

#: A station whose greatest visibility is this common is taken to stop counting there.
_CEILING_SHARE, _LOWEST_CEILING_KM = 0.2, 9


def ceilings_km(context: Context) -> pd.Series:
    """For each station that has one, the visibility beyond which it does not tell."""
    records = context.records
    km = records.get("visibility_km", pd.Series(dtype=float)).dropna()
    station = records["station"][km.index].astype("str")
    marked = records[VISIBILITY_CENSORED][km.index] if VISIBILITY_CENSORED in records else False
    at_top = km == km.groupby(station).transform("max")
    common = at_top.groupby(station).transform("mean") >= _CEILING_SHARE
    repeated = at_top.groupby(station).transform("sum") > 2
    is_ceiling = marked | (at_top & common & repeated & (km >= _LOWEST_CEILING_KM))
    return km[is_ceiling].groupby(station).min()


def censoring_notes(context: Context, stations: pd.DataFrame | None) -> list[Note]:
    ceilings = ceilings_km(context)
    if stations is None or not (count := np.isin(ceilings.index, stations["station"]).sum()):
        return []
    text = (
        f"At {counted(count, 'station')}, reports stop at “{ceilings.median():g} km or more”, so a "
        "mean or a value near that is only a lower bound."
    )
    return [Note("lower_bound", text)]
