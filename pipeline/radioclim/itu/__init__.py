"""ITU's climate maps at any places. Each takes longitudes and latitudes, in degrees."""

from radioclim.itu.air import (
    P453,
    P836,
    P840,
    liquid_column_kg_m2,
    refractivity_gradient,
    sea_level_refractivity,
    vapour_column_kg_m2,
    vapour_density_g_m3,
    wet_refractivity,
)
from radioclim.itu.ground import ground_m
from radioclim.itu.maps import PLAUSIBLE_RAIN_RATE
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
    "P453",
    "P836",
    "P837",
    "P839",
    "P840",
    "P1510",
    "PLAUSIBLE_RAIN_RATE",
    "RAIN_RATE_ERROR",
    "ground_m",
    "liquid_column_kg_m2",
    "monthly_rain_mm",
    "monthly_temperature_c",
    "rain_height_km",
    "rain_rate",
    "refractivity_gradient",
    "sea_level_refractivity",
    "temperature_c",
    "vapour_column_kg_m2",
    "vapour_density_g_m3",
    "wet_refractivity",
]
