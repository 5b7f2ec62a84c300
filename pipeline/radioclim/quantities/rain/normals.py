"""Monthly normals of rain and temperature: as published, or else from the records."""

import numpy as np
import pandas as pd

from radioclim.core.errors import InputError
from radioclim.engine.context import Context, station_slices
from radioclim.engine.selection import in_period, kinds_of
from radioclim.statistics.axis import DAY, MONTH_DAYS, usual_step
from radioclim.statistics.normals import monthly_means
from radioclim.statistics.placing import at_middles, seconds_of
from radioclim.workflow.times import Period

MONTHS = range(1, 13)


def normals(context: Context, column: str, period: Period | None) -> tuple[pd.DataFrame, pd.Series]:
    """Stations × months, and for those that come from records the years behind them."""
    if (key := ("normals", column, period)) not in context.memo:
        context.memo[key] = monthly_normals(context.records, column, period)
    return context.memo[key]


def temperatures(context: Context, period: Period | None) -> pd.DataFrame:
    """The whole normals of temperature, each with its station's position."""
    try:
        return normals(context, "temperature_c", period)[0].dropna().join(context.stations)
    except InputError:  # None lies in the period.
        return pd.DataFrame()


def monthly_normals(
    records: pd.DataFrame, column: str, period: Period | None
) -> tuple[pd.DataFrame, pd.Series]:
    rows = records.filter(["station", "time", "month", column, "rain_period_min"])
    rows = rows[rows.filter([column]).notna().any(axis=1)]
    kinds = kinds_of(rows)
    timed = rows[kinds["timed"]]
    if column == "rain_mm" and len(timed):  # A total over more than a month tells of no one month.
        timed = at_middles(timed[timed["rain_period_min"] <= 32 * 1440], column)
    table, years = _from_records(in_period(timed, period), column)
    if period is not None or not kinds["normals"].any():
        return table, years
    given = rows[kinds["normals"]].pivot_table(column, "station", "month", observed=True)
    given = given.set_axis(given.index.astype("str")).rename(columns=int).reindex(columns=MONTHS)
    others = table.drop(given.index, errors="ignore")
    return pd.concat([given, others]) if len(others) else given, years.drop(
        given.index, errors="ignore"
    )


def _from_records(rows: pd.DataFrame, column: str) -> tuple[pd.DataFrame, pd.Series]:
    if rows.empty:
        return pd.DataFrame(columns=MONTHS, dtype=float), pd.Series(dtype=float)
    times, values = seconds_of(rows), rows[column].to_numpy()
    if column == "rain_mm":
        seconds = 60 * rows["rain_period_min"].to_numpy()
        values = values / seconds
    else:
        seconds = np.zeros(len(rows))
        for own in station_slices(rows).values():
            seconds[own] = min(usual_step(times[own]), 31 * DAY)
    table, years = monthly_means(rows["station"].cat.codes.to_numpy(), times, values, seconds)
    names = rows["station"].cat.categories
    table = table * MONTH_DAYS * DAY if column == "rain_mm" else table
    return table.set_axis(names[table.index]), years.set_axis(names[years.index])


def undated(context: Context, column: str) -> pd.Series:
    """A column that has one value a station, such as `summer_rain_mm`."""
    if column not in context.records:
        return pd.Series(dtype=float)
    values = context.records.groupby("station", observed=True)[column].mean().dropna()
    return values.set_axis(values.index.astype("str"))
