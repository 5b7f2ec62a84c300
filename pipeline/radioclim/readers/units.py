"""The units that each variable comes in, and their conversion to ours."""

from dataclasses import dataclass

import pandas as pd


@dataclass(frozen=True)
class Unit:
    """Our value is (theirs + offset) × scale."""

    label: str
    scale: float = 1.0
    offset: float = 0.0


_TEMPERATURE = {"c": Unit("°C"), "f": Unit("°F", 5 / 9, -32), "k": Unit("K", 1, -273.15)}
_PRESSURE = {
    "hpa": Unit("hPa"),
    "pa": Unit("Pa", 0.01),
    "kpa": Unit("kPa", 10),
    "mmhg": Unit("mmHg", 1.333224),
    "inhg": Unit("inHg", 33.8639),
}
_HEIGHT = {"m": Unit("m"), "ft": Unit("ft", 0.3048), "km": Unit("km", 1000)}

#: Our column → the units that it may be given in, by the ending of its name. Ours is the first.
UNITS = {
    "elevation_m": _HEIGHT,
    "temperature_c": _TEMPERATURE,
    "dew_point_c": _TEMPERATURE,
    "humidity_pct": {"pct": Unit("%"), "fraction": Unit("fraction of 1", 100)},
    "pressure_hpa": _PRESSURE,
    "sea_level_pressure_hpa": _PRESSURE,
    "qnh_hpa": _PRESSURE,
    "visibility_km": {"km": Unit("km"), "m": Unit("m", 0.001), "mi": Unit("miles", 1.609344)},
    "cloud_base_m": _HEIGHT,
    "rain_mm": {
        "mm": Unit("mm"),
        "cm": Unit("cm", 10),
        "in": Unit("in", 25.4),
        "m": Unit("m", 1e3),
    },
    "rain_period_min": {"min": Unit("min"), "h": Unit("h", 60), "s": Unit("s", 1 / 60)},
    "rain_rate_mm_h": {
        "mm_h": Unit("mm/h"),
        "mm_min": Unit("mm/min", 60),
        "mm_s": Unit("mm/s", 3600),
        "in_h": Unit("in/h", 25.4),
    },
    "integration_min": {"min": Unit("min"), "h": Unit("h", 60), "s": Unit("s", 1 / 60)},
    "percent": {"pct": Unit("%")},
}


def convert(values: pd.Series, column: str, unit: str) -> pd.Series:
    """Values of our `column` that were given in `unit`, a key of `UNITS[column]`."""
    given = UNITS[column][unit]
    if (given.scale, given.offset) == (1, 0):
        return values
    # Rounding makes 283.15 K the same number as 10 °C.
    return ((values + given.offset) * given.scale).round(9)
