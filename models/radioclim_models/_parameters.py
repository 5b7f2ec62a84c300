"""The unit of each parameter, and the values that are physical. A model may narrow them."""

from dataclasses import dataclass
from math import inf
from typing import Any

#: A number, or an array of any shape.
Values = Any

ZERO_C_K = 273.15
EARTH_RADIUS_KM = 6371.0
#: Divided by a frequency in GHz, the wavelength in mm.
LIGHT_MM_GHZ = 299.792458


@dataclass(frozen=True)
class Range:
    """From `low` to `high`, both included unless `above` leaves out the first."""

    low: float = -inf
    high: float = inf
    above: bool = False

    def holds(self, values: Values) -> Values:
        """False for NaN and infinity too."""
        over = values > self.low if self.above or self.low == -inf else values >= self.low
        return over & (values < inf if self.high == inf else values <= self.high)

    def __str__(self) -> str:
        if self.high == inf:
            start = "above {:g}" if self.above else "{:g} or more"
            return "any" if self.low == -inf else start.format(self.low)
        if self.low == -inf:
            return f"up to {self.high:g}"
        return f"{'above ' * self.above}{self.low:g} to {self.high:g}"


ANY, NOT_NEGATIVE, POSITIVE = Range(), Range(0), Range(0, above=True)
_PERCENT = Range(0, 100, above=True)
_AIR_C = Range(-120, 70)

PARAMETERS: dict[str, tuple[str, Range]] = {
    "above_ground_km": ("km", Range(0, 20)),
    "alpha": ("", POSITIVE),
    "annual_rain_mm": ("mm", NOT_NEGATIVE),
    "antenna_diameter_m": ("m", POSITIVE),
    "antenna_efficiency": ("", Range(0, 1, above=True)),
    "attenuation_db": ("dB", NOT_NEGATIVE),
    "beta": ("", Range(0, 0.9)),
    "bottom_km": ("km", Range(-0.5, 100)),
    "cloud_base_m": ("m", NOT_NEGATIVE),
    "cloud_db": ("dB", NOT_NEGATIVE),
    "convective_share": ("", Range(0, 1)),
    "dew_point_c": ("°C", _AIR_C),
    "diameter_mm": ("mm", NOT_NEGATIVE),
    "elevation_angle_deg": ("°", Range(0, 90)),
    "elevation_m": ("m", Range(-500, 9000)),
    "fade_margin_db": ("dB", ANY),
    "far_elevation_angle_deg": ("°", Range(0, 90)),
    "far_length_km": ("km", NOT_NEGATIVE),
    "fog_limit_km": ("km", POSITIVE),
    "frequency_ghz": ("GHz", Range(0, 1000, above=True)),
    "from_percent": ("%", Range(0.001, 1)),
    "gas_db": ("dB", NOT_NEGATIVE),
    "gauge_annual_rain_mm": ("mm", POSITIVE),
    "gradient_n_km": ("N-units/km", ANY),
    "height_km": ("km", Range(-0.5, 100)),
    "humidity_pct": ("%", Range(0, 105)),
    "integration_min": ("min", Range(1)),
    "isotherm_height_km": ("km", Range(-1, 10)),
    "k_factor": ("", POSITIVE),
    "latitude": ("°", Range(-90, 90)),
    "length_km": ("km", NOT_NEGATIVE),
    "liquid_column_kg_m2": ("kg/m²", NOT_NEGATIVE),
    "log_mean": ("", ANY),
    "log_spread": ("", NOT_NEGATIVE),
    "longitude": ("°", Range(-360, 360)),
    "mixing_ratio_g_kg": ("g/kg", NOT_NEGATIVE),
    "percent": ("%", _PERCENT),
    "pressure_difference_hpa": ("hPa", NOT_NEGATIVE),
    "pressure_hpa": ("hPa", Range(0, 1200, above=True)),
    "probability_pct": ("%", Range(0, 100)),
    "q1": ("", Range(1, 12)),
    "qnh_hpa": ("hPa", Range(0, 1200, above=True)),
    "radiating_temperature_k": ("K", POSITIVE),
    "rain_db": ("dB", NOT_NEGATIVE),
    "rain_height_km": ("km", Range(-1, 12)),
    "rain_mm": ("mm", NOT_NEGATIVE),
    "rain_rate_001_mm_h": ("mm/h", NOT_NEGATIVE),
    "rain_rate_mm_h": ("mm/h", NOT_NEGATIVE),
    "refractivity": ("N-units", NOT_NEGATIVE),
    "root": ("", Range(0, 0.5, above=True)),
    "satellite_longitude_deg": ("°", Range(-360, 360)),
    "scale_height_km": ("km", POSITIVE),
    "scintillation_db": ("dB", NOT_NEGATIVE),
    "sea_level_pressure_hpa": ("hPa", Range(0, 1200, above=True)),
    "specific_attenuation_001_db_km": ("dB/km", NOT_NEGATIVE),
    "specific_attenuation_db_km": ("dB/km", NOT_NEGATIVE),
    "summer_rain_mm": ("mm", NOT_NEGATIVE),
    "temperature_c": ("°C", _AIR_C),
    "tilt_deg": ("°", Range(-180, 180)),
    "top_km": ("km", Range(0, 100)),
    "upper_refractivity": ("N-units", NOT_NEGATIVE),
    "vapour_column_kg_m2": ("kg/m²", NOT_NEGATIVE),
    "vapour_density_g_m3": ("g/m³", Range(0, 200)),
    "vapour_pressure_hpa": ("hPa", NOT_NEGATIVE),
    "visibility_km": ("km", NOT_NEGATIVE),
    "wet_refractivity": ("N-units", NOT_NEGATIVE),
    "worst_month_percent": ("%", _PERCENT),
}

#: For the docstrings: what a parameter is, where its name does not say.
MEANINGS = {
    "alpha": "The exponent of the rain rate in the specific attenuation",
    "beta": "The exponent β of P.841",
    "bottom_km": "The height above sea level at which the path starts",
    "convective_share": "The fraction of the rainfall that comes in showers and thunderstorms",
    "elevation_angle_deg": "The path's angle above the horizon",
    "elevation_m": "The site's height above sea level",
    "far_elevation_angle_deg": "The angle of the ray from the path's other end",
    "far_length_km": "The length of the ray from the path's other end",
    "from_percent": "The percentage of the year for which the given attenuation is exceeded",
    "height_km": "The height above sea level",
    "integration_min": "The time over which the rain rate is averaged",
    "k_factor": "The effective Earth radius, as a multiple of the true one",
    "log_mean": "The mean of the logarithm of the liquid column in kg/m²",
    "log_spread": "The standard deviation of that logarithm",
    "percent": "The percentage of the year for which a value is exceeded",
    "pressure_hpa": "The total pressure, with the vapour's",
    "probability_pct": "The percentage of the time with liquid cloud",
    "q1": "The factor Q1 of P.841",
    "rain_rate_001_mm_h": "The one-minute rain rate exceeded for 0.01 % of the year",
    "root": "The exponent of the root in eq. 3.9b, which is hard to read in print",
    "summer_rain_mm": "The normal rainfall from May to September",
    "tilt_deg": "The polarisation: 0 is horizontal, 90 vertical and 45 circular",
    "top_km": "The height above sea level at which the path ends",
}
