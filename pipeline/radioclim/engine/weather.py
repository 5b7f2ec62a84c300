"""The fields that are gridded, how they come from records, and the weather that follows."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import reduce

import numpy as np

from radioclim.core.records import POSITION
from radioclim_models import fog, humidity, pressure

HUMIDITY = ("dew_point_c", "humidity_pct", "vapour_pressure_hpa")
PRESSURES = ("pressure_hpa", "sea_level_pressure_hpa", "qnh_hpa")
#: The columns that tell of the air itself. They change smoothly from one report to the next.
AIR = ("temperature_c", *HUMIDITY, *PRESSURES)

#: Columns of the records, each as stations × times.
Table = Mapping[str, np.ndarray]


@dataclass(frozen=True)
class DerivedVariable:
    #: The columns of which it needs one.
    columns: tuple[str, ...]
    #: Its table has `elevation_m` too, and is all NaN for a column that the records lack.
    make: Callable[[Table], np.ndarray]
    #: Further columns that it uses if they are there.
    helpers: tuple[str, ...] = ()


def _first(*choices: np.ndarray) -> np.ndarray:
    return reduce(lambda found, choice: np.where(np.isnan(found), choice, found), choices)


def _standard_temperature(elevation_m: np.ndarray) -> np.ndarray:
    return 15 - 0.0065 * elevation_m


def _dew_point(table: Table) -> np.ndarray:
    t, percent = table["temperature_c"], table["humidity_pct"]
    if "vapour_pressure_hpa" in table:
        percent = _first(100 * table["vapour_pressure_hpa"] / humidity.saturation_p453(t), percent)
    return _first(table["dew_point_c"], humidity.dew_point(t, np.minimum(percent, 100)))


def _reduced_pressure(table: Table) -> np.ndarray:
    """By our own rule where the height is known, so that restoring it gives the same value back."""
    h = table["elevation_m"]
    t = _first(table["temperature_c"], _standard_temperature(h))
    from_station = pressure.at_sea_level(table["pressure_hpa"], t, h)
    from_qnh = pressure.at_sea_level(pressure.from_qnh(table["qnh_hpa"], h), t, h)
    at_known_height = np.where(table["has_height"], from_station, np.nan)
    return _first(at_known_height, table["sea_level_pressure_hpa"], from_qnh, from_station)


def _log_visibility(table: Table) -> np.ndarray:
    return np.log(np.maximum(table["visibility_km"], fog.LEAST_VISIBILITY_KM))


_VARIABLES = {
    "dew_point_c": DerivedVariable(HUMIDITY, _dew_point, ("temperature_c",)),
    "reduced_pressure_hpa": DerivedVariable(PRESSURES, _reduced_pressure, ("temperature_c",)),
    "log_visibility": DerivedVariable(("visibility_km",), _log_visibility),
    # Made before the reports are aligned, by `sky.lowest_base_m`.
    "lowest_base_m": DerivedVariable(
        ("cloud_base_m",), lambda table: table["lowest_base_m"], ("lowest_base_m", "temperature_c")
    ),
}


def data_name(column: str) -> str:
    """A position that is mapped like any other column must not be taken for the cell's own."""
    return f"station_{column}" if column in POSITION else column


def variable_named(name: str) -> DerivedVariable:
    """Any name that is not a derived variable is a column, gridded as it is."""
    column = next((own for own in POSITION if data_name(own) == name), name)
    return _VARIABLES.get(name) or DerivedVariable((column,), lambda table: table[name])


class Weather(dict[str, np.ndarray]):
    """Fields as places × times, with `elevation_m`. What follows from them is made when asked."""

    @classmethod
    def at(cls, elevation_m: np.ndarray, fields: Mapping[str, np.ndarray]) -> "Weather":
        return cls({"elevation_m": elevation_m[:, None].astype(np.float32), **fields})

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
