"""What each station says of the ratio of the true rain rate to ITU's map, and how surely."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from radioclim import itu
from radioclim.core.notes import Note
from radioclim.core.points import Points, nearest_km
from radioclim.core.text import some
from radioclim.engine.context import Context, station_slices
from radioclim.engine.selection import in_period
from radioclim.gridding import Surface
from radioclim.quantities.rain import RainRate, empirical, published
from radioclim.quantities.rain.gauges import usable_gauges
from radioclim.quantities.rain.normals import MONTHS, normals, temperatures, undated
from radioclim.statistics.axis import MONTH_DAYS
from radioclim.statistics.gauge import Gauge
from radioclim.statistics.placing import at_middles, seconds_of
from radioclim.statistics.statistic import LEAST_SHARE
from radioclim_models import rain_rate

#: Added to both rates of a ratio, in mm/h, so that it holds where one of them is 0.
FLOOR = 0.1
#: Of P.837 on one year's months as the climate's: a station's own part, and the shared one.
_NORMALS_YEAR = 0.06, 0.08
_NORMALS_YEARS = 30
#: How far a ratio drifts with each factor of e between its percentage and the map's.
_DRIFT = 0.06
#: A gauge tells of the rarest percentage that rests on this many samples.
_LEAST_SAMPLES = 3
#: Thermometers speak for the rain gauges within this distance, if there are this many.
_THERMOMETER_KM, _FEWEST_THERMOMETERS = 100, 5
#: Columns that give the rain of several months at once.
_TOTALS = {"annual_rain_mm": list(MONTHS), "summer_rain_mm": [5, 6, 7, 8, 9]}


@dataclass(frozen=True)
class Evidence:
    """A row for each gauge, published rate and set of normals."""

    #: `station`, `kind`, `step_min`, `years`; `rate` and `itu` in mm/h at the `percent` that it
    #: tells of; `ratio`, the logarithm of theirs; and `own_error`, of that.
    table: pd.DataFrame
    places: Points
    #: Rows × causes: the error that each row has from each cause that it shares with others, such
    #: as the weather of one month.
    shared: np.ndarray
    notes: list[Note]


def gather_evidence(context: Context, spec: RainRate, percent: float) -> Evidence:
    rows = list(_published(context, spec, percent))
    listed, gauges = {row["station"] for row in rows}, usable_gauges(context, spec)
    whole = {name: g for name, g in gauges.items() if g.weigh(MONTH_DAYS)[1] >= LEAST_SHARE}
    rows += [_measured(name, g, percent) for name, g in whole.items() if name not in listed]
    rows += _from_normals(context, spec, percent, {name: g.years for name, g in whole.items()})
    table = pd.DataFrame(
        rows, columns=["station", "kind", "step_min", "years", "percent", "rate", "own_error"]
    )
    shared = pd.DataFrame([row["shared"] for row in rows], table.index).fillna(0).to_numpy(float)
    places = context.grid.with_heights(Points.of(context.stations.loc[table["station"]]))
    table["itu"] = np.nan
    for own, group in table.groupby("percent").groups.items():
        table.loc[group, "itu"] = itu.rain_rate(
            places.longitude[group], places.latitude[group], own
        )
    table["ratio"] = np.log((table["rate"] + FLOOR) / (table["itu"] + FLOOR))
    near_zero = 2 * FLOOR / (table[["rate", "itu"]].min(axis=1) + FLOOR)
    drift = _DRIFT * np.log(table["percent"].astype(float) / percent)
    table["own_error"] = np.sqrt(table["own_error"].astype(float) ** 2 + near_zero**2 + drift**2)
    text = "These gauges miss a season, so only their monthly totals are used"
    short = [name for name in gauges if name not in whole]
    return Evidence(
        table, places, shared, [Note("left_out", f"{text}: {some(short)}.")] if short else []
    )


def _rate_row(minutes: float, percent: float, years: float, causes: dict[object, float]) -> dict:
    """`causes` shares the error of one year out among the times that the record rests on."""
    own_year, shared_year = empirical.year_errors(percent)
    own, shared = empirical.conversion_errors(minutes, percent)
    return {
        "step_min": minutes,
        "years": years,
        "percent": percent,
        "own_error": np.sqrt(own_year**2 / years + own**2),
        "shared": {cause: shared_year * part for cause, part in causes.items()}
        | {"conversion": shared},
    }


def _published(context: Context, spec: RainRate, percent: float) -> Iterator[dict]:
    if spec.period or not published.has_published(context):
        return
    rows = published.published_rows(context, spec).sort_values("percent")
    for name, own in rows[rows["integration_min"] <= published.LONGEST_MIN].groupby(
        "station", observed=True
    ):
        told = float(np.clip(percent, *own["percent"].iloc[[0, -1]]))
        minutes, years = own["integration_min"].iloc[0], own["years"].max()
        years = years if years > 0 else published.PUBLISHED_YEARS
        rate = rain_rate.empirical(published.rate_at(own, told), max(minutes, 1), told)
        row = _rate_row(minutes, told, years, {"published": years**-0.5})
        yield row | {"station": name, "kind": "published", "rate": float(rate)}


def _measured(name: str, gauge: Gauge, percent: float) -> dict:
    """A gauge whose tips are too coarse for the rate is added up over a longer time."""
    for minutes in (gauge.period_min, 10, 60):
        if minutes % gauge.period_min:
            continue
        summed = gauge if minutes == gauge.period_min else gauge.over(minutes)
        rarest = (
            100
            * _LEAST_SAMPLES
            / max(len(summed.rates), 10)
            / (10 if empirical.is_hourly(summed) else 1)
        )
        told = max(percent, float(f"{rarest:.2g}"))
        rate, wet = empirical.one_minute_rate(summed, told), summed.rates[summed.rates > 0]
        if not wet.size or np.quantile(wet, 0.1) <= rate / 2:
            break
    row = _rate_row(summed.period_min, told, gauge.years, _by_month(gauge.times))
    return row | {"station": name, "kind": "gauge", "rate": rate}


def _by_month(times: np.ndarray) -> dict[object, float]:
    """Each month's weather is a cause. Their squares add up to 1 over the record's years."""
    months = times.astype("datetime64[s]").astype("datetime64[M]").astype(np.int64)
    shares = np.bincount(months - months.min()) / len(months)
    return {int(months.min() + n): 12**0.5 * shares[n] for n in np.flatnonzero(shares)}


def _from_normals(
    context: Context, spec: RainRate, percent: float, gauged: dict[str, float]
) -> list[dict]:
    """P.837 on each station's months, with ITU's for those that it lacks."""
    monthly, years = normals(context, "rain_mm", spec.period)
    totals = {} if spec.period else {column: undated(context, column) for column in _TOTALS}
    names = pd.Index(
        [*monthly.dropna(how="all").index, *(n for own in totals.values() for n in own.index)]
    ).unique()
    # The months of a gauge's own record add nothing to its rate, unless they go further back.
    names = names[~(years.reindex(names) < pd.Series(gauged, dtype=float).reindex(names) + 2)]
    if names.empty:
        return []
    places = context.grid.with_heights(Points.of(context.stations.loc[names]))
    usual = pd.DataFrame(
        itu.monthly_rain_mm(places.longitude, places.latitude), names, MONTHS, float
    )
    own = _with_totals(monthly.reindex(names), usual, totals)
    mm, t = own.fillna(usual).to_numpy(), _temperatures(context, spec, names, places)
    rate = rain_rate.p837(mm, t, percent)
    lacking = _lacking_error(mm, own.notna().to_numpy(), t, percent)
    causes = _record_months(context, years.index.intersection(names), spec)
    return [
        {"station": name, "kind": "normals", "years": count, "percent": percent, "rate": rate[n]}
        | {"own_error": np.sqrt(_NORMALS_YEAR[0] ** 2 / count + lacking[n] ** 2)}
        | {
            "shared": {
                k: _NORMALS_YEAR[1] * v
                for k, v in causes.get(name, {"normals": count**-0.5}).items()
            }
        }
        for n, (name, count) in enumerate(years.reindex(names).fillna(_NORMALS_YEARS).items())
    ]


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


def _record_months(
    context: Context, names: pd.Index, spec: RainRate
) -> dict[str, dict[object, float]]:
    if names.empty:
        return {}
    rows = in_period(
        at_middles(
            context.records.filter(["station", "time", "rain_mm", "rain_period_min"]), "rain_mm"
        ),
        spec.period,
    )
    times = seconds_of(rows)
    return {
        name: _by_month(times[own]) for name, own in station_slices(rows).items() if name in names
    }
