"""What monthly rain says of the one-minute rate: P.837, with ITU's months for those it lacks."""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from radioclim import itu
from radioclim.core.points import Points, nearest_km
from radioclim.engine.context import Context, station_slices
from radioclim.engine.selection import in_period
from radioclim.gridding import Surface
from radioclim.quantities.rain import RainRate
from radioclim.quantities.rain.normals import MONTHS, normals, temperatures, undated
from radioclim.quantities.rain.witness import Causes, Witness, weather_of
from radioclim.statistics.placing import at_middles, seconds_of
from radioclim_models import rain_rate

#: Of P.837 on one year's months as the climate's: a station's own error, and the shared one.
_OWN, _SHARED = 0.06, 0.08
_PUBLISHED_YEARS = 30
#: Thermometers speak for the rain gauges within this distance, if there are this many.
_THERMOMETER_KM, _FEWEST_THERMOMETERS = 100, 5
#: Columns that give the rain of several months at once.
_TOTALS = {"annual_rain_mm": list(MONTHS), "summer_rain_mm": [5, 6, 7, 8, 9]}


def of_normals(
    context: Context, spec: RainRate, percent: float, gauged: Mapping[str, float]
) -> Iterator[Witness]:
    """`gauged` has the years of the stations whose gauges are witnesses already."""
    monthly, years = normals(context, "rain_mm", spec.period)
    totals = {} if spec.period else {column: undated(context, column) for column in _TOTALS}
    names = pd.concat([monthly.max(axis=1), *totals.values()]).dropna().index.unique()
    # The months of a gauge's own record add nothing to its rate, unless they go further back.
    names = names[~(years.reindex(names) < pd.Series(gauged, dtype=float).reindex(names) + 2)]
    if names.empty:
        return
    places = context.grid.with_heights(Points.of(context.stations.loc[names]))
    usual = pd.DataFrame(
        itu.monthly_rain_mm(places.longitude, places.latitude), names, MONTHS, float
    )
    own = _with_totals(monthly.reindex(names), usual, totals)
    mm, t = own.fillna(usual).to_numpy(), _temperatures(context, spec, names, places)
    rates, lacking = (
        rain_rate.p837(mm, t, percent),
        _lacking_error(mm, own.notna().to_numpy(), t, percent),
    )
    weather = _weather(context, spec) if years.index.isin(names).any() else {}
    for name, rate, error in zip(names, rates, lacking, strict=True):
        count = years.get(name, _PUBLISHED_YEARS)
        shared: Causes = weather[name] if name in years else {"normals": _SHARED / count**0.5}
        yield Witness(
            name, "normals", rate, percent, count, np.hypot(_OWN / count**0.5, error), shared
        )


def _with_totals(
    monthly: pd.DataFrame, usual: pd.DataFrame, totals: dict[str, pd.Series]
) -> pd.DataFrame:
    """What a total leaves over is shared among its missing months as ITU's rain is."""
    for column in reversed(totals):
        months, total = _TOTALS[column], totals[column].reindex(monthly.index)
        missing = (usual[months] + 1e-6).where(monthly[months].isna())
        left = (total - monthly[months].sum(axis=1)).clip(lower=0)
        monthly = monthly.fillna(missing.mul(left / missing.sum(axis=1), axis=0))
    return monthly


def _temperatures(context: Context, spec: RainRate, names: pd.Index, places: Points) -> np.ndarray:
    """A station's own, else those of the thermometers round it, else ITU's."""
    t = itu.monthly_temperature_c(places.longitude, places.latitude)
    measured = temperatures(context, spec.period)
    if len(measured) >= _FEWEST_THERMOMETERS:
        thermometers = context.grid.with_heights(Points.of(measured))
        near = nearest_km(places.xyz, thermometers.xyz) <= _THERMOMETER_KM
        gridded = Surface(thermometers, measured[list(MONTHS)].to_numpy(float)).predict(places)
        t = np.where(near[:, None], gridded, t)
    own = measured.reindex(names, columns=MONTHS).to_numpy(float)
    return np.where(np.isnan(own), t, own)


def _lacking_error(mm: np.ndarray, given: np.ndarray, t: np.ndarray, percent: float) -> np.ndarray:
    """A station's months tell the less, the more of the rate the others decide."""
    rate, of_given, of_all = (
        rain_rate.p837(mm * (1 + 0.1 * more), t, percent) for more in (0, given, 1)
    )
    share = np.clip((of_given - rate + 1e-9) / (of_all - rate + 1e-9), 0.01, 1)
    return 0.05 * (1 - share) / share


def _weather(context: Context, spec: RainRate) -> dict[str, Causes]:
    rows = context.records.filter(["station", "time", "rain_mm", "rain_period_min"])
    rows = in_period(at_middles(rows, "rain_mm"), spec.period)
    times = seconds_of(rows)
    return {name: weather_of(times[own], _SHARED) for name, own in station_slices(rows).items()}
