"""Rain in airport reports, where each gives the total since the last routine report."""

import pandas as pd

from radioclim.core.records import FLAG_PREFIX

_HOUR = pd.Timedelta(hours=1)


def hourly_totals(
    records: pd.DataFrame, running: pd.Series, flags: pd.Series | None = None
) -> pd.DataFrame:
    """One period for each hour, from its last report that is not flagged.

    The last report counts and not the greatest, since the routine report corrects the specials
    before it (NOAA's GHCNh documentation, section IX). If that one is flagged, what it adds
    becomes a flagged period of its own, for the checks to reject.
    """
    rows = records[["station", "time"]].assign(mm=running, flag=flags)
    rows = rows.dropna(subset=["mm", "time"]).sort_values(["station", "time"], kind="stable")
    reset = pd.to_timedelta(_routine_minute(rows), unit="min")
    rows["start"] = (rows["time"] - reset).dt.ceil("h") + reset - _HOUR
    hour = ["station", "start"]
    sound = rows[rows["flag"].isna()].drop_duplicates(hour, keep="last")
    doubtful = rows.drop_duplicates(hour, keep="last").dropna(subset="flag")
    before = doubtful[hour].join(sound.set_index(hour), on=hour)
    doubtful["mm"] -= before["mm"].fillna(0)
    doubtful["start"] = before["time"].fillna(doubtful["start"])
    ends = pd.concat([sound, doubtful[doubtful["time"] > doubtful["start"]]])
    totals = pd.DataFrame(
        {
            "rain_mm": ends["mm"],
            "rain_period_min": (ends["time"] - ends["start"]).dt.total_seconds() / 60,
        }
    )
    if flags is not None:
        totals[FLAG_PREFIX + "rain_mm"] = ends["flag"]
    return totals.reindex(records.index)


def _routine_minute(rows: pd.DataFrame) -> pd.Series:
    """The commonest minute of each station's month, from 1 to 60.

    Of several that are as common, it is the one after which the total falls most often, and
    else the last in the hour.
    """
    minute = rows["time"].dt.minute.replace(0, 60)
    month = [rows["station"], rows["time"].dt.year * 12 + rows["time"].dt.month]
    falls = (rows["mm"].groupby(rows["station"]).diff(-1) > 0).groupby([*month, minute])
    count = falls.transform("size")
    usual = count >= 0.8 * count.groupby(month).transform("max")
    rank = (100 * falls.transform("sum") + minute).where(usual)
    return rank.groupby(month).transform("max") % 100
