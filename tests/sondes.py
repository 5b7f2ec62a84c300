"""Ascents through an atmosphere whose answers are arithmetic."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from itur.models import itu453
from scipy.integrate import cumulative_trapezoid

LEVELS_KM = [0, 0.05, 0.1, 0.2, 0.9, 1, 1.1, 2, 3, 4.5, 6, 7.5, 9]
_KM = np.linspace(0, 14, 2801)


@dataclass
class Air:
    """20 °C and 1,000 hPa at the ground. It cools by 6 K a km, and its vapour falls off."""

    rho: float = 10.0
    scale_km: float = 2.0

    def kelvin(self, km):
        return 293.15 - 6 * km

    def density(self, km):
        return self.rho * np.exp(-km / self.scale_km)

    def vapour_hpa(self, km):
        return self.density(km) * self.kelvin(km) / 216.7

    def pressure(self, km):
        """Each layer weighs what its dry air and its vapour do."""
        P = 1000 * np.exp(-_KM / 8)
        for _ in range(12):
            dry = 100 * (P - self.vapour_hpa(_KM)) / (287.05 * self.kelvin(_KM))
            kg_m3 = dry + self.density(_KM) / 1000
            P = 1000 * np.exp(-cumulative_trapezoid(98.0665 * kg_m3 / P, _KM, initial=0))
        return np.interp(km, _KM, P)

    def height_km(self, hpa):
        return float(np.interp(-hpa, -self.pressure(_KM), _KM))

    def refractivity(self, km):
        """ITU-R P.453."""
        T, e = self.kelvin(km), self.vapour_hpa(km)
        return 77.6 * (self.pressure(km) - e) / T + 72 * e / T + 3.75e5 * e / T**2

    def gradient(self, km):
        return (self.refractivity(km) - self.refractivity(0)) / km

    def column(self, top_km=9):
        return self.rho * self.scale_km * (1 - np.exp(-top_km / self.scale_km))

    def levels(self, km=LEVELS_KM, station="A", time=0):
        km = np.array(km, float)
        t, P = self.kelvin(km) - 273.15, self.pressure(km).round(6)
        percent = 100 * self.vapour_hpa(km) / itu453.saturation_vapour_pressure(t, P).value
        columns = {"level_pressure_hpa": P, "temperature_c": t, "humidity_pct": percent}
        return pd.DataFrame(columns).assign(
            station=station, time=time, dew_point_c=np.nan, is_surface=km == 0
        )


def ccir_1983_db(frequency_ghz, column_kg_m2):
    """The CCIR's loss of 1983 is in proportion to the vapour (Fišer, eq. 5)."""
    f = frequency_ghz
    return (0.067 + 3 / ((f - 22.3) ** 2 + 7.3)) * f**2 * 1e-4 * column_kg_m2


def write_igra(path, ascents):
    """`ascents` has, under each latitude and longitude, the levels of one day after another."""
    lines = []
    for number, ((latitude, longitude), days) in enumerate(ascents.items()):
        for day, levels in enumerate(days, 1):
            lines.append(
                f"#XXM0000000{number} 2020 01 {day:02} 12 1130 {len(levels):4} ncdc-gts          "
                f"{latitude * 10000:7.0f} {longitude * 10000:8.0f}"
            )
            lines += [
                f"2{int(one.is_surface)} -9999 {100 * one.level_pressure_hpa:6.0f} -9999 "
                f"{10 * one.temperature_c:5.0f} {10 * one.humidity_pct:5.0f} -9999 -9999 -9999"
                for one in levels.itertuples()
            ]
    path.write_text("\n".join(lines) + "\n")
    return path
