"""What the stations say of the ratio of the true rain rate to ITU's map, and how surely."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from radioclim import itu
from radioclim.core.notes import Note
from radioclim.core.points import Points
from radioclim.core.text import some
from radioclim.engine.context import Context
from radioclim.quantities.rain import RainRate
from radioclim.quantities.rain.gauges import usable_gauges
from radioclim.quantities.rain.of_normals import of_normals
from radioclim.quantities.rain.of_rates import of_gauge, of_published
from radioclim.quantities.rain.witness import Witness
from radioclim.statistics.axis import MONTH_DAYS
from radioclim.statistics.statistic import LEAST_SHARE

#: Added to both rates of a ratio, in mm/h, so that it holds where one of them is 0.
FLOOR = 0.1
#: How far a ratio drifts with each factor of e between its percentage and the map's.
_DRIFT = 0.06


@dataclass(frozen=True)
class Evidence:
    #: A row for each `Witness`, with `ratio`, the logarithm of its rate over ITU's.
    table: pd.DataFrame
    places: Points
    #: Rows × causes: the error that each row has from each cause that it shares with others.
    shared: np.ndarray
    notes: list[Note]


def gather_evidence(context: Context, spec: RainRate, percent: float) -> Evidence | None:
    witnesses = list(of_published(context, spec, percent))
    listed, gauges = {one.station for one in witnesses}, usable_gauges(context, spec)
    whole = {name: g for name, g in gauges.items() if g.weigh(MONTH_DAYS)[1] >= LEAST_SHARE}
    witnesses += [of_gauge(name, g, percent) for name, g in whole.items() if name not in listed]
    witnesses += of_normals(context, spec, percent, {name: g.years for name, g in whole.items()})
    if not witnesses:
        return None
    table = pd.DataFrame(witnesses, columns=Witness._fields)
    shared = pd.DataFrame(table.pop("shared").tolist()).fillna(0).to_numpy(float)
    places = context.grid.with_heights(Points.of(context.stations.loc[table["station"]]))
    text = "These gauges miss a season, so only their monthly totals are used"
    short = [name for name in gauges if name not in whole]
    notes = [Note("left_out", f"{text}: {some(short)}.")] if short else []
    return Evidence(_with_ratios(table, places, percent), places, shared, notes)


def _with_ratios(table: pd.DataFrame, places: Points, percent: float) -> pd.DataFrame:
    """A ratio is less sure where a rate is near 0, or is that of another percentage."""
    rate, usual = table["rate"].to_numpy(float), np.empty(len(table))
    for told, rows in table.groupby("percent").indices.items():
        usual[rows] = itu.rain_rate(places.longitude[rows], places.latitude[rows], told)
    near_zero = 2 * FLOOR / (np.minimum(rate, usual) + FLOOR)
    drift = _DRIFT * np.log(table["percent"] / percent)
    own_error = np.sqrt(table["own_error"] ** 2 + near_zero**2 + drift**2)
    return table.assign(ratio=np.log((rate + FLOOR) / (usual + FLOOR)), own_error=own_error)
