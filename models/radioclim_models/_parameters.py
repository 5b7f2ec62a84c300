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

#: With the codes that ITU's files of profiles use.
ZONES = {"sea": 1, "coastal": 3, "inland": 4}
POLARISATIONS = {"horizontal": 1, "vertical": 2}
#: The parameters that are given in words. A formula gets the codes.
WORDS = {"zone": ZONES, "polarisation": POLARISATIONS}

PARAMETERS: dict[str, tuple[str, Range]] = {
    "above_ground_km": ("km", Range(0, 20)),
    "alpha": ("", POSITIVE),
    "annual_rain_mm": ("mm", NOT_NEGATIVE),
    "antenna_diameter_m": ("m", POSITIVE),
    "antenna_efficiency": ("", Range(0, 1, above=True)),
    "attenuation_db": ("dB", NOT_NEGATIVE),
    "beta": ("", Range(0, 0.9)),
    "bottom_km": ("km", Range(-0.5, 100)),
    "building_loss_db": ("dB", NOT_NEGATIVE),
    "building_sigma_db": ("dB", NOT_NEGATIVE),
    "cell_m": ("m", NOT_NEGATIVE),
    "cloud_base_m": ("m", NOT_NEGATIVE),
    "cloud_db": ("dB", NOT_NEGATIVE),
    "clutter_m": ("m", Range(0, 1000)),
    "convective_share": ("", Range(0, 1)),
    "delta_n": ("N-units/km", Range(-1000, 156.9)),
    "dew_point_c": ("°C", _AIR_C),
    "diameter_mm": ("mm", NOT_NEGATIVE),
    "distance_km": ("km", NOT_NEGATIVE),
    "dn1": ("N-units/km", Range(-3000, -1)),
    "elevation_angle_deg": ("°", Range(0, 90)),
    "elevation_m": ("m", Range(-500, 9000)),
    "fade_db": ("dB", NOT_NEGATIVE),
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
    "height_m": ("m", Range(-500, 9000)),
    "humidity_pct": ("%", Range(0, 105)),
    "integration_min": ("min", Range(1)),
    "isotherm_height_km": ("km", Range(-1, 10)),
    "k_factor": ("", POSITIVE),
    "latitude": ("°", Range(-90, 90)),
    "length_km": ("km", NOT_NEGATIVE),
    "liquid_column_kg_m2": ("kg/m²", NOT_NEGATIVE),
    "location_percent": ("%", Range(1, 99)),
    "location_sigma_db": ("dB", NOT_NEGATIVE),
    "log_mean": ("", ANY),
    "log_spread": ("", NOT_NEGATIVE),
    "longitude": ("°", Range(-360, 360)),
    "mixing_ratio_g_kg": ("g/kg", NOT_NEGATIVE),
    "n0": ("N-units", Range(150, 500)),
    "percent": ("%", _PERCENT),
    "polarisation": ("", Range(1, 2)),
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
    "rx_altitude_m": ("m", Range(-500, 12_000)),
    "rx_coast_km": ("km", NOT_NEGATIVE),
    "rx_height_m": ("m", POSITIVE),
    "rx_latitude": ("°", Range(-90, 90)),
    "rx_longitude": ("°", Range(-360, 360)),
    "sa_m": ("m", NOT_NEGATIVE),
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
    "tx_altitude_m": ("m", Range(-500, 12_000)),
    "tx_coast_km": ("km", NOT_NEGATIVE),
    "tx_height_m": ("m", POSITIVE),
    "tx_latitude": ("°", Range(-90, 90)),
    "tx_longitude": ("°", Range(-360, 360)),
    "upper_refractivity": ("N-units", NOT_NEGATIVE),
    "vapour_column_kg_m2": ("kg/m²", NOT_NEGATIVE),
    "vapour_density_g_m3": ("g/m³", Range(0, 200)),
    "vapour_pressure_hpa": ("hPa", NOT_NEGATIVE),
    "visibility_km": ("km", NOT_NEGATIVE),
    "wet_refractivity": ("N-units", NOT_NEGATIVE),
    "worst_month_percent": ("%", _PERCENT),
    "zone": ("", Range(1, 4)),
}

#: For the docstrings: what a parameter is, where its name does not say.
MEANINGS = {
    "alpha": "The exponent of the rain rate in the specific attenuation",
    "beta": "The exponent β of P.841",
    "bottom_km": "The height above sea level at which the path starts",
    "building_loss_db": "The median loss on entering a building, for a receiver indoors",
    "building_sigma_db": "The standard deviation of the loss on entering a building",
    "clutter_m": "The height of trees and buildings above the ground",
    "convective_share": "The fraction of the rainfall that comes in showers and thunderstorms",
    "delta_n": "ΔN, the mean fall of refractivity in the lowest km; positive as a rule",
    "distance_km": "From the transmitter, starting at 0",
    "dn1": "The gradient in the lowest 65 m that is not exceeded for 1 % of the year; negative",
    "elevation_angle_deg": "The path's angle above the horizon",
    "elevation_m": "The site's height above sea level",
    "far_elevation_angle_deg": "The angle of the ray from the path's other end",
    "far_length_km": "The length of the ray from the path's other end",
    "from_percent": "The percentage of the year for which the given attenuation is exceeded",
    "height_km": "The height above sea level",
    "height_m": "The bare ground above sea level",
    "integration_min": "The time over which the rain rate is averaged",
    "k_factor": "The effective Earth radius, as a multiple of the true one",
    "location_percent": "The share of the locations at which the loss is not exceeded",
    "location_sigma_db": "The standard deviation of the loss between locations",
    "log_mean": "The mean of the logarithm of the liquid column in kg/m²",
    "log_spread": "The standard deviation of that logarithm",
    "n0": "The mean refractivity at sea level",
    "percent": "The percentage of the year for which a value is exceeded",
    "pressure_hpa": "The total pressure, with the vapour's",
    "probability_pct": "The percentage of the time with liquid cloud",
    "q1": "The factor Q1 of P.841",
    "rain_rate_001_mm_h": "The one-minute rain rate exceeded for 0.01 % of the year",
    "root": "The exponent of the root in eq. 3.9b, which is hard to read in print",
    "rx_altitude_m": "The receiving antenna's height above sea level",
    "rx_coast_km": "From the receiver to the coast along the path; by default from `zone`",
    "rx_height_m": "The receiving antenna's height above the ground",
    "sa_m": "The standard deviation of the ground's heights in a square of 110 km",
    "summer_rain_mm": "The normal rainfall from May to September",
    "tilt_deg": "The polarisation: 0 is horizontal, 90 vertical and 45 circular",
    "top_km": "The height above sea level at which the path ends",
    "tx_altitude_m": "The transmitting antenna's height above sea level",
    "tx_coast_km": "From the transmitter to the coast along the path; by default from `zone`",
    "tx_height_m": "The transmitting antenna's height above the ground",
}
