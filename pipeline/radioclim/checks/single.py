"""Checks that need nothing but one report."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from radioclim.core.records import FLAG_PREFIX
from radioclim_models import humidity, pressure

#: A little beyond the world's records.
LIMITS = {
    "temperature_c": (-90, 60),
    "dew_point_c": (-100, 37),
    "humidity_pct": (0.1, 105),
    "vapour_pressure_hpa": (0, 65),
    "pressure_hpa": (300, 1100),
    "sea_level_pressure_hpa": (870, 1090),
    "qnh_hpa": (870, 1090),
    "visibility_km": (0, 200),
    "cloud_base_m": (0, 25_000),
    "rain_rate_mm_h": (0, 2500),
    "rain_mm": (0, 27_000),
}
_DEW_POINT_SLACK_C = 1.0
_WETTEST_NORMAL_MM = 4000


class Fault(NamedTuple):
    variable: str
    #: True for the rows whose value goes.
    rows: np.ndarray
    #: One text, or one for each row of the records.
    reason: str | pd.Series


def column(records: pd.DataFrame, name: str) -> np.ndarray:
    return records[name].to_numpy(float) if name in records else np.full(len(records), np.nan)


def flags(records: pd.DataFrame) -> Iterator[Fault]:
    for name in records.columns[records.columns.str.startswith(FLAG_PREFIX)]:
        if (variable := name.removeprefix(FLAG_PREFIX)) in records and records[name].dtype != float:
            reason = "flagged by the producer: " + records[name].astype("str")
            yield Fault(variable, records[name].notna().to_numpy(), reason)


def limits(records: pd.DataFrame) -> Iterator[Fault]:
    for name, (low, high) in LIMITS.items():
        if name in records:
            values = column(records, name)
            yield Fault(name, values < low, f"below the physical limit of {low:g}")
            if name != "rain_mm":  # Whose limit depends on its period.
                yield Fault(name, values > high, f"above the physical limit of {high:g}")
    if "rain_mm" in records:
        # Jennings (1950): the envelope of the world's greatest rainfalls.
        most_mm = 422 * (column(records, "rain_period_min") / 60) ** 0.475
        most_mm[np.isfinite(column(records, "month"))] = _WETTEST_NORMAL_MM
        most_mm[np.isnan(most_mm)] = LIMITS["rain_mm"][1]
        is_code = np.isin(column(records, "rain_mm"), (999, 999.9)) & (most_mm < _WETTEST_NORMAL_MM)
        yield Fault("rain_mm", is_code, "a usual code for a missing value")
        yield Fault("rain_mm", column(records, "rain_mm") > most_mm, "above the world record")


def dew_point(records: pd.DataFrame) -> Iterator[Fault]:
    if "dew_point_c" in records:
        excess = column(records, "dew_point_c") - column(records, "temperature_c")
        reason = f"more than {_DEW_POINT_SLACK_C:g} °C above the temperature"
        yield Fault("dew_point_c", excess > _DEW_POINT_SLACK_C, reason)
    if "vapour_pressure_hpa" in records:
        warmer = np.clip(column(records, "temperature_c"), -90, 60) + _DEW_POINT_SLACK_C
        # The 0.1 hPa is for rounding, which matters in a hard frost.
        excess = column(records, "vapour_pressure_hpa") - humidity.saturation_p453(warmer, 1013.25)
        yield Fault("vapour_pressure_hpa", excess > 0.1, "more than the air can hold")


def reduced_pressure(records: pd.DataFrame) -> np.ndarray:
    """Station pressure at sea level, in standard air where the temperature is not known."""
    h, t = column(records, "elevation_m"), column(records, "temperature_c")
    t = np.where(np.isnan(t), 15 - 0.0065 * h, t)
    return pressure.at_sea_level(column(records, "pressure_hpa"), t, h)


def pressure_height(records: pd.DataFrame) -> Iterator[Fault]:
    if "pressure_hpa" not in records:
        return
    reduced, h = reduced_pressure(records), column(records, "elevation_m")
    # Services reduce by other rules, which part further the higher the station.
    slack = 6 + 0.015 * np.abs(h)
    stated = column(records, "sea_level_pressure_hpa")
    stated = np.where(np.isnan(stated), column(records, "qnh_hpa"), stated)
    unlikely = np.isnan(stated) & ((reduced > 1060 + slack) | (reduced < 880))
    unfit = (np.abs(reduced - stated) > slack) | unlikely
    yield Fault("pressure_hpa", unfit, "does not fit the station's height")
