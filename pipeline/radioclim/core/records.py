"""The columns of a table of records: one name and one unit for each thing.

Records are a pandas DataFrame with a plain range index and one row a report.

- `station` is categorical text. `latitude`, `longitude` (degrees) and `elevation_m` are floats and
  may be NaN. A station has one position in all its rows.
- `time` is a timezone-aware UTC stamp and ends a rain period. `month` is 1 to 12 as a float, and
  marks long-term normals. A row has one of the two or neither, and a table may mix the three kinds.
- Only the variables that a source holds are present, as float64. Other numeric columns are kept.
- A timed `rain_mm` always has its `rain_period_min`, and a station's periods never overlap.
"""

from dataclasses import dataclass

POSITION = ("latitude", "longitude", "elevation_m")
KEYS = ("station", "time", "month")

#: True where `visibility_km` means "this far or more".
VISIBILITY_CENSORED = "visibility_censored"
#: True where the report says that there is no cloud, as against saying nothing.
SKY_CLEAR = "sky_clear"
#: `flag_temperature_c` holds the producer's objection to that value, until the checks act on it.
FLAG_PREFIX = "flag_"

#: The table of rejected values. `check` is the name that turns the check off, or "reading" for
#: what could not be read. `place` then has the file, the line and the cell's text.
REJECTED_COLUMNS = ("station", "time", "month", "variable", "value", "check", "reason", "place")

#: A station's clock may be this far ahead of ours.
CLOCK_SLACK_H = 1
#: Humidity that never passes this is a fraction of 1, whatever its column is called.
LARGEST_FRACTION = 1.05

# UDUNITS has no name for the decibel. These are its spellings of the same units.
CF_DB, CF_DB_KM = "0.1 lg(re 1)", "0.2302585 km-1"


@dataclass(frozen=True)
class Variable:
    """How one column is shown to people (`label`, `units`) and described to CF readers."""

    label: str
    units: str
    cf_units: str
    standard_name: str | None = None


VARIABLES = {
    "elevation_m": Variable("Height above sea level", "m", "m", "surface_altitude"),
    "temperature_c": Variable("Air temperature", "°C", "degree_Celsius", "air_temperature"),
    "dew_point_c": Variable("Dew point", "°C", "degree_Celsius", "dew_point_temperature"),
    "humidity_pct": Variable("Relative humidity", "%", "percent", "relative_humidity"),
    "vapour_pressure_hpa": Variable(
        "Vapour pressure", "hPa", "hPa", "water_vapor_partial_pressure_in_air"
    ),
    "pressure_hpa": Variable("Pressure at the ground", "hPa", "hPa", "surface_air_pressure"),
    "sea_level_pressure_hpa": Variable(
        "Sea-level pressure", "hPa", "hPa", "air_pressure_at_mean_sea_level"
    ),
    "qnh_hpa": Variable("QNH", "hPa", "hPa"),
    "visibility_km": Variable("Visibility", "km", "km", "visibility_in_air"),
    "cloud_base_m": Variable("Cloud base above the ground", "m", "m"),
    "rain_mm": Variable("Rainfall", "mm", "mm", "lwe_thickness_of_precipitation_amount"),
    "rain_period_min": Variable("Rain period", "min", "min"),
    "rain_rate_mm_h": Variable("Rain rate", "mm/h", "mm h-1", "rainfall_rate"),
    "integration_min": Variable("Integration time", "min", "min"),
    "percent": Variable("Share of time exceeded", "%", "percent"),
}
