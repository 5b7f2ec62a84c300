"""Radio-climate physics: pure functions on arrays, one module a subject.

Every model broadcasts its arguments, keeps float32, and gives NaN for NaN or for a value outside
its hard range. `catalogue.MODELS` lists them all.
"""

from radioclim_models import (
    atmosphere,
    cloud,
    droplets,
    fog,
    gas,
    humidity,
    link,
    pressure,
    rain,
    rain_rate,
    ray,
    refractivity,
    slant,
    terrestrial,
    worst_month,
)

__all__ = [
    "atmosphere",
    "cloud",
    "droplets",
    "fog",
    "gas",
    "humidity",
    "link",
    "pressure",
    "rain",
    "rain_rate",
    "ray",
    "refractivity",
    "slant",
    "terrestrial",
    "worst_month",
]
