"""Checks along each station's series. The records are in order of station and time."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from radioclim.checks.single import Fault, column

_PRESSURES = ("pressure_hpa", "sea_level_pressure_hpa", "qnh_hpa")
#: A spike stands this far off both neighbours in time, plus so much for each hour to them.
_SPIKES = {"temperature_c": (8, 2), "dew_point_c": (13, 2)} | dict.fromkeys(_PRESSURES, (6, 2))
_SPIKE_REACH_H = 6
_FROZEN_H, _FROZEN_REPORTS = 24, 8
#: Whole numbers and humidity stand still for longer in real weather.
_FROZEN_COARSE_H = 72
_SATURATED_PCT = 95
_STUCK_GAUGE_MM_H, _STUCK_GAUGE_H = 5, 12


def hours_of(records: pd.DataFrame) -> np.ndarray:
    """Hours since 1970; NaN for rows without a time."""
    if "time" not in records:
        return np.full(len(records), np.nan)
    seconds = records["time"].to_numpy("datetime64[s]")
    return np.where(np.isnat(seconds), np.nan, seconds.view(np.int64) / 3600)


def _series(records: pd.DataFrame, names: list[str]) -> Iterator[tuple]:
    """For each variable, its timed rows, their values and hours, and where a station goes on."""
    hours, stations = hours_of(records), records["station"].cat.codes.to_numpy()
    for name in records.columns.intersection(names):
        values = column(records, name)
        rows = np.flatnonzero(np.isfinite(values + hours))
        if len(rows) > 2:
            yield name, rows, values[rows], hours[rows], np.diff(stations[rows]) == 0


def _at(records: pd.DataFrame, rows: np.ndarray) -> np.ndarray:
    mask = np.zeros(len(records), bool)
    mask[rows] = True
    return mask


def spikes(records: pd.DataFrame) -> Iterator[Fault]:
    for name, rows, values, hours, same in _series(records, list(_SPIKES)):
        least, per_hour = _SPIKES[name]
        change, gap = np.diff(values), np.diff(hours)
        jumps = same & (gap <= _SPIKE_REACH_H) & (np.abs(change) > least + per_hour * gap)
        spiked = jumps[:-1] & jumps[1:] & (change[:-1] * change[1:] < 0)
        if name in _PRESSURES:  # The eye of a storm is a real dip, in a low that is already deep.
            station_mean = pd.Series(values).groupby(np.r_[0, np.cumsum(~same)]).transform("median")
            spiked &= (change[:-1] > 0) | (values[:-2] > station_mean.to_numpy()[:-2] - 15)
        yield Fault(name, _at(records, rows[1:-1][spiked]), "a spike against the reports around it")


def frozen(records: pd.DataFrame) -> Iterator[Fault]:
    names = [*_SPIKES, "humidity_pct", "rain_mm"]
    for name, rows, values, hours, same in _series(records, names):
        goes_on = same & (np.diff(values) == 0) & (np.diff(hours) <= 12)
        starts = np.flatnonzero(np.r_[True, ~goes_on])
        counts = np.diff(starts, append=len(rows))
        lasted, value = hours[starts + counts - 1] - hours[starts], values[starts]
        if name == "rain_mm":
            rate = value * 60 / column(records, "rain_period_min")[rows[starts]]
            stuck = (rate >= _STUCK_GAUGE_MM_H) & (lasted >= _STUCK_GAUGE_H)
        elif name == "humidity_pct":
            stuck = (lasted >= _FROZEN_COARSE_H) & (value < _SATURATED_PCT)
        else:
            is_coarse = (
                np.mean(np.abs(np.diff(values[:5000])) % 1 > 0.01) < 0.5 or name == "qnh_hpa"
            )
            stuck = lasted >= (_FROZEN_COARSE_H if is_coarse else _FROZEN_H)
        stuck &= counts >= _FROZEN_REPORTS
        yield Fault(
            name, _at(records, rows[np.repeat(stuck, counts)]), "the sensor is frozen at this value"
        )
