"""Rain rates at stations: from a published table, and brought to one minute."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from radioclim.core.errors import InputError
from radioclim.core.layer import Bands
from radioclim.core.meaning import Span
from radioclim.core.notes import Note
from radioclim.core.text import counted, some
from radioclim.engine.context import Context
from radioclim.engine.selection import kinds_of
from radioclim.quantities.rain import RainRate
from radioclim_models import rain_rate

LONGEST_MIN = 60
#: What a published rate is taken to rest on, unless its table has a column `years`.
PUBLISHED_YEARS = 10.0


@dataclass
class Rates:
    """Stations × bands in mm/h, and the minutes that each station's rates are means over."""

    table: pd.DataFrame
    minutes: pd.Series
    bands: Bands | None = None
    period: Span | None = None
    notes: list[Note] = field(default_factory=list)
    #: The length of a typical station's record.
    years: float = PUBLISHED_YEARS


def has_published(context: Context) -> bool:
    return bool((context.rows_with(["rain_rate_mm_h"]) & ~kinds_of(context.records)["timed"]).any())


def published_percents(context: Context) -> list[float]:
    rows = context.records[context.rows_with(["rain_rate_mm_h"])]
    return sorted(rows["percent"].dropna().unique().tolist()) if "percent" in rows else []


def published_rows(context: Context, spec: RainRate) -> pd.DataFrame:
    """Each station's rates at its shortest integration time, or at the one that is asked for."""
    records = context.records
    rows = records[context.rows_with(["rain_rate_mm_h"]) & ~kinds_of(records)["timed"]]
    rows = rows.reindex(
        columns=["station", "rain_rate_mm_h", "integration_min", "percent", "years"]
    )
    rows = rows.fillna(
        {"integration_min": spec.integration_min or np.nan, "percent": spec.percent or np.nan}
    )
    for name in (name for name in ("integration_min", "percent") if not (rows[name] > 0).all()):
        raise InputError(
            f"the table's rain rates do not all give their {name}. Add that column, or the key."
        )
    shortest = rows.groupby("station", observed=True)["integration_min"].transform("min")
    return rows[rows["integration_min"] == (spec.integration_min or shortest)]


def rate_at(rows: pd.DataFrame, percent: float) -> float:
    """Between one station's rates, in order of percentage, on logarithmic scales."""
    rates = np.maximum(rows["rain_rate_mm_h"].to_numpy(), 1e-9)
    return np.exp(np.interp(np.log(percent), np.log(rows["percent"].to_numpy()), np.log(rates)))


def published_rates(context: Context, spec: RainRate, percent: float) -> Rates:
    if spec.by or spec.worst_month == "measured":
        raise InputError("a table of published rates has no months. Remove `by` and `worst_month`.")
    rows = published_rows(context, spec)
    rates, minutes = {}, {}
    for name, own in rows.sort_values("percent").groupby("station", observed=True):
        listed = own["percent"].to_numpy()
        if (
            listed[0] * 0.999 <= percent <= listed[-1] * 1.001
            and own["integration_min"].iloc[0] <= LONGEST_MIN
        ):
            rates[name] = rate_at(own, percent)
            minutes[name] = own["integration_min"].iloc[0]
    if not rates:
        raise InputError(
            f"the table has rates for {some(f'{p:g}' for p in published_percents(context))} %, "
            f"and not for {percent:g} % over {spec.integration_min or LONGEST_MIN} minutes or "
            "less. Set `percent` to one of those."
        )
    left = rows["station"].nunique() - len(rates)
    text = f"Left out: {counted(left, 'station')} without a rate for {percent:g} %."
    notes = [Note("left_out", text)] * bool(left)
    years = rows["years"].where(rows["years"] > 0).fillna(PUBLISHED_YEARS).median()
    return Rates(pd.Series(rates).to_frame(), pd.Series(minutes), notes=notes, years=years)


def at_one_minute(rates: Rates, conversion: str, percent: float) -> pd.DataFrame:
    """Converted at equal percentage. What was measured over one minute stays as it is."""
    minutes = rates.minutes.to_numpy()[:, None]
    if conversion == "ccir_five_minute" and not np.isin(minutes, (1, 5)).all():
        raise InputError(
            "ccir_five_minute holds for 5-minute rates only. Use empirical, or for one-minute "
            "records set integration_min = 5."
        )
    values = rates.table.to_numpy(float)
    if conversion == "none":
        return rates.table
    converted = {
        "empirical": rain_rate.empirical(values, minutes, percent),
        "moupfouma": rain_rate.moupfouma(values, minutes),
        "ccir_five_minute": rain_rate.ccir_five_minute(values),
    }[conversion]
    return rates.table.where(np.broadcast_to(minutes <= 1, values.shape), converted)
