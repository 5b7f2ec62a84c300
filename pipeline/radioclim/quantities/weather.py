"""The fields that are gridded, how they come from records, and the weather that follows."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from radioclim.core.records import SKY_CLEAR
from radioclim_models import fog, humidity, pressure

#: The cloud base that stands for a clear sky, so that the field has a value everywhere.
CLEAR_BASE_M = 3000.0

#: Our columns as stations × times, all NaN where the records lack one, and `elevation_m`.
Table = Mapping[str, np.ndarray]


@dataclass(frozen=True)
class Field:
    #: The columns of which it needs one.
    columns: tuple[str, ...]
    make: Callable[[Table], np.ndarray]
    #: Further columns that it uses if they are there.
    helpers: tuple[str, ...] = ()


def _first(*choices: np.ndarray) -> np.ndarray:
    result = choices[0]
    for choice in choices[1:]:
        result = np.where(np.isnan(result), choice, result)
    return result


def _standard_temperature(elevation_m: np.ndarray) -> np.ndarray:
    return 15 - 0.0065 * elevation_m


def _dew_point(table: Table) -> np.ndarray:
    derived = humidity.dew_point(table["temperature_c"], np.minimum(table["humidity_pct"], 100))
    return _first(table["dew_point_c"], derived)


def _reduced_pressure(table: Table) -> np.ndarray:
    """By our own rule where the height is known, so that restoring it gives the same value back."""
    h = table["elevation_m"]
    t = _first(table["temperature_c"], _standard_temperature(h))
    from_station = pressure.at_sea_level(table["pressure_hpa"], t, h)
    from_qnh = pressure.at_sea_level(pressure.from_qnh(table["qnh_hpa"], h), t, h)
    at_known_height = np.where(table["has_height"], from_station, np.nan)
    return _first(at_known_height, table["sea_level_pressure_hpa"], from_qnh, from_station)


def _cloud_base(table: Table) -> np.ndarray:
    """A report without a base is clear only at a station that does report its sky."""
    base, clear = table["cloud_base_m"], table[SKY_CLEAR] > 0
    reports_sky = (np.isfinite(base) | clear).any(axis=1, keepdims=True)
    silent = reports_sky & np.isfinite(table["temperature_c"])
    return np.minimum(_first(base, np.where(clear | silent, CLEAR_BASE_M, np.nan)), CLEAR_BASE_M)


_FIELDS = {
    "dew_point_c": Field(("dew_point_c", "humidity_pct"), _dew_point, ("temperature_c",)),
    "reduced_pressure_hpa": Field(
        ("pressure_hpa", "sea_level_pressure_hpa", "qnh_hpa"), _reduced_pressure, ("temperature_c",)
    ),
    "log_visibility": Field(
        ("visibility_km",),
        lambda table: np.log(np.maximum(table["visibility_km"], fog.LEAST_VISIBILITY_KM)),
    ),
    "lowest_base_m": Field(("cloud_base_m",), _cloud_base, (SKY_CLEAR, "temperature_c")),
}


def field_named(name: str) -> Field:
    """Any name that is not a derived field is a column, gridded as it is."""
    return _FIELDS.get(name) or Field((name,), lambda table: table[name])


class Weather(dict[str, np.ndarray]):
    """Fields as places × times, with `elevation_m`. What follows from them is made when asked."""

    def __missing__(self, name: str) -> np.ndarray:
        self[name] = value = _DERIVED[name](self)
        return value


_DERIVED: dict[str, Callable[[Weather], np.ndarray]] = {
    "temperature_c": lambda w: _standard_temperature(w["elevation_m"]),
    "capped_dew_point_c": lambda w: np.minimum(w["dew_point_c"], w["temperature_c"]),
    "reduced_pressure_hpa": lambda w: np.full_like(w["elevation_m"], 1013.25),
    "pressure_hpa": lambda w: pressure.at_height(
        w["reduced_pressure_hpa"], w["temperature_c"], w["elevation_m"]
    ),
    "vapour_pressure_hpa": lambda w: humidity.saturation_p453(
        w["capped_dew_point_c"], w["pressure_hpa"]
    ),
    "vapour_density_g_m3": lambda w: humidity.vapour_density(
        w["temperature_c"], w["vapour_pressure_hpa"]
    ),
    "humidity_pct": lambda w: humidity.relative_humidity(
        w["temperature_c"], w["capped_dew_point_c"]
    ),
    "visibility_km": lambda w: np.exp(w["log_visibility"]),
}
