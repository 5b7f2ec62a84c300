"""Radio-climate physics: pure functions on arrays, one module a subject.

Every model broadcasts its arguments, keeps float32, and gives NaN for NaN or for a value outside
its hard range. Labelled arrays are paired by the names of their dimensions, and the result is a
bare NumPy array; `radioclim.models` keeps the labels. `catalogue.MODELS` lists all the models.
"""

from radioclim_models import (
    atmosphere,
    cloud,
    droplets,
    fog,
    gas,
    humidity,
    link,
    multipath,
    pressure,
    rain,
    rain_rate,
    ray,
    refractivity,
    slant,
    terrain,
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
    "multipath",
    "pressure",
    "rain",
    "rain_rate",
    "ray",
    "refractivity",
    "slant",
    "terrain",
    "terrestrial",
    "worst_month",
]
