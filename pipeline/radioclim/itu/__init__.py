"""ITU's climate maps at any places. Each takes longitudes and latitudes, in degrees."""

from radioclim.itu.ground import ground_m
from radioclim.itu.rain import (
    P837,
    P839,
    P1510,
    RAIN_RATE_ERROR,
    monthly_rain_mm,
    monthly_temperature_c,
    rain_height_km,
    rain_rate,
    temperature_c,
)

__all__ = [
    "P837",
    "P839",
    "P1510",
    "RAIN_RATE_ERROR",
    "ground_m",
    "monthly_rain_mm",
    "monthly_temperature_c",
    "rain_height_km",
    "rain_rate",
    "temperature_c",
]
