"""Records that list only the steps with rain."""

from collections.abc import Collection

import numpy as np
import pandas as pd

from radioclim.core.errors import InputError
from radioclim.core.records import POSITION
from radioclim.core.text import some

MOST_DRY_STEPS = 50_000_000
_DAY_S, _FEWEST_ROWS = 86400, 10


def _rain_rows(records: pd.DataFrame, stations: Collection[str] | None) -> pd.DataFrame:
    """A row with no value at all says that the rain is missing, and so is listed too."""
    values = records.drop(
        columns=["station", "time", "rain_period_min", *POSITION], errors="ignore"
    )
    is_rain = records["rain_mm"].notna() | values.select_dtypes("number").isna().all(axis=1)
    is_rain &= records["time"].notna()
    return records[is_rain if stations is None else is_rain & records["station"].isin(stations)]


def with_dry_steps(records: pd.DataFrame, stations: Collection[str] | None) -> pd.DataFrame:
    """Add a row of no rain for each step between a station's first and last that is not listed.

    The records are in order of station and time. The rows that they gain come last.
    """
    records = records.assign(rain_period_min=records.get("rain_period_min", np.nan))
    added, total = [], 0
    for _, own in _rain_rows(records, stations).groupby("station", observed=True):
        ends = own["time"].to_numpy("datetime64[s]").view(np.int64)
        step = _step(ends, own["rain_period_min"])
        minutes = own["rain_period_min"].fillna(step / 60)
        records.loc[own.index, "rain_period_min"] = minutes
        starts = ends - np.rint(minutes.to_numpy() * 60).astype(np.int64)
        # The tenth is for a day of 23 hours.
        counts = np.maximum((starts[1:] - ends[:-1] + step // 10) // step, 0)
        if (total := total + counts.sum()) > MOST_DRY_STEPS:
            raise InputError(
                f"the unlisted steps pass the limit of {MOST_DRY_STEPS:,}. Check the first and "
                "last time of each gauge, or map fewer gauges at once."
            )
        gap = np.repeat(np.arange(len(counts)), counts)
        start = ends[gap] + step * (np.arange(len(gap)) - (counts.cumsum() - counts)[gap])
        end = np.minimum(start + step, starts[gap + 1])
        dry = own[["station", *POSITION]].iloc[gap]
        time = pd.to_datetime(end, unit="s", utc=True).as_unit("s")
        added.append(dry.assign(time=time, rain_mm=0.0, rain_period_min=(end - start) / 60))
    marks = dict.fromkeys(records.select_dtypes(bool), False)
    return pd.concat([records, *(dry.assign(**marks) for dry in added)], ignore_index=True)


def _step(ends: np.ndarray, minutes: pd.Series) -> int:
    """In seconds: the stated period, or else the longest that every interval is a multiple of."""
    if (minutes > 0).any():
        step = round(minutes[minutes > 0].mode().iloc[0] * 60)
    else:
        # Stamps that are a second off, as a logger's can be, are still on their minute.
        step = 60 * int(np.gcd.reduce(np.diff(np.rint(ends / 60).astype(int)), initial=1440))
    if step > _DAY_S * 1.05:
        raise InputError(
            'unlisted = "dry" needs totals of a day or less. List the dry months with a 0.'
        )
    return max(step, 1)


def wet_only_warnings(records: pd.DataFrame, stations: Collection[str]) -> list[str]:
    """For gauges that list no dry step at all, and leave most of their time out."""
    mm = records["rain_mm"].to_numpy()
    codes, names = records["station"].cat.codes.to_numpy(), records["station"].cat.categories
    suspects = names[np.bincount(codes[mm == 0], minlength=len(names)) == 0]
    if (suspects := suspects.intersection(list(stations))).empty:
        return []
    rows = records[records["station"].isin(suspects) & (mm > 0) & records["time"].notna()]
    found = []
    for name, times in rows.groupby("station", observed=True)["time"]:
        gaps = np.diff(times.to_numpy("datetime64[s]").view(np.int64))
        if len(gaps) >= _FEWEST_ROWS and gaps.min() <= _DAY_S and gaps.mean() > 2 * gaps.min():
            found.append(name)
    text = (
        f"The rain of {some(found)} lists no dry step, and has many gaps. Those count as missing, "
        'which makes every rain rate too high. If they were dry, set unlisted = "dry".'
    )
    return [text] if found else []
