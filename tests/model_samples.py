"""Arguments with which any model can be called."""

import inspect

import numpy as np

#: A value for each parameter that lies within every model's hard range.
USUAL = {
    "frequency_ghz": 30,
    "temperature_c": -2,
    "dew_point_c": -5,
    "humidity_pct": 70,
    "pressure_hpa": 990,
    "sea_level_pressure_hpa": 1010,
    "qnh_hpa": 1010,
    "elevation_m": 200,
    "vapour_pressure_hpa": 4,
    "vapour_density_g_m3": 3,
    "vapour_column_kg_m2": 20,
    "rain_rate_mm_h": 30,
    "rain_rate_001_mm_h": 30,
    "tilt_deg": 45,
    "elevation_angle_deg": 30,
    "summer_rain_mm": 300,
    "annual_rain_mm": 700,
    "convective_share": 0.2,
    "integration_min": 10,
    "latitude": 50,
    "longitude": 20,
    "satellite_longitude_deg": 13,
    "rain_height_km": 3,
    "refractivity": 320,
    "upper_refractivity": 280,
    "gradient_n_km": -40,
    "wet_refractivity": 50,
    "fade_margin_db": 20,
    "length_km": 5,
    "cloud_base_m": 500,
    "percent": 0.1,
    "rain_mm": 60,
    "distance_km": [0, 2, 5, 7, 10],
    "height_m": [100, 120, 260, 130, 110],
    "tx_height_m": 50,
    "rx_height_m": 10,
    "delta_n": 40,
    "n0": 320,
    "dn1": -300,
}
#: For the models that those do not suit.
OWN = {
    "droplets.altshuler": {"frequency_ghz": 40},
    "multipath.p530": {"length_km": 30},
    "terrain.location_sigma": {"frequency_ghz": 0.8, "rx_height_m": 2},
    "terrain.p1812": {"frequency_ghz": 0.8},
}


def usual(model):
    values = USUAL | OWN.get(model.name, {})
    needed = [name for name, p in model.parameters.items() if p.default is inspect.Parameter.empty]
    return {
        name: np.full(12, values.get(name, 0.8), float)
        if name in model.monthly
        else np.array(values.get(name, 0.8), float)
        for name in needed
    }
