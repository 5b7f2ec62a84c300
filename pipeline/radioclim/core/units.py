"""The one table of units: those that each variable comes in, their spellings and conversions."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from radioclim.core.records import CF_DB, CF_DB_KM, VARIABLES


@dataclass(frozen=True)
class Unit:
    """Our value is (theirs + offset) × scale."""

    label: str
    scale: float = 1.0
    offset: float = 0.0

    def apply(self, values: Any) -> Any:
        return (
            values if (self.scale, self.offset) == (1, 0) else (values + self.offset) * self.scale
        )


_TEMPERATURE = {
    "c": Unit("°C"),
    "f": Unit("°F", 5 / 9, -32),
    "k": Unit("K", 1, -273.15),
    "tenth_c": Unit("0.1 °C", 0.1),
    "tenth_f": Unit("0.1 °F", 0.5 / 9, -320),
}
_PRESSURE = {
    "hpa": Unit("hPa"),
    "pa": Unit("Pa", 0.01),
    "kpa": Unit("kPa", 10),
    "mmhg": Unit("mmHg", 1.333224),
    "inhg": Unit("inHg", 33.8639),
    "tenth_hpa": Unit("0.1 hPa", 0.1),
}
_HEIGHT = {"m": Unit("m"), "ft": Unit("ft", 0.3048), "km": Unit("km", 1000)}
_DURATION = {
    "min": Unit("min"),
    "h": Unit("h", 60),
    "s": Unit("s", 1 / 60),
    "d": Unit("days", 1440),
}

#: Our column → the units that it may be given in, by the ending of its name. Ours is the first.
UNITS = {
    "elevation_m": _HEIGHT,
    "temperature_c": _TEMPERATURE,
    "dew_point_c": _TEMPERATURE,
    "humidity_pct": {"pct": Unit("%"), "fraction": Unit("fraction of 1", 100)},
    "vapour_pressure_hpa": _PRESSURE,
    "pressure_hpa": _PRESSURE,
    "sea_level_pressure_hpa": _PRESSURE,
    "qnh_hpa": _PRESSURE,
    "visibility_km": {"km": Unit("km"), "m": Unit("m", 0.001), "mi": Unit("miles", 1.609344)},
    "cloud_base_m": _HEIGHT,
    "rain_mm": {
        "mm": Unit("mm"),
        "cm": Unit("cm", 10),
        "in": Unit("in", 25.4),
        "m": Unit("m", 1e3),
        "tenth_mm": Unit("0.1 mm", 0.1),
        "hundredth_mm": Unit("0.01 mm", 0.01),
        "hundredth_in": Unit("0.01 in", 0.254),
        # The reader multiplies these by the days that a row stands for.
        "mm_day": Unit("mm/day"),
        "in_day": Unit("in/day", 25.4),
    },
    "rain_period_min": _DURATION,
    "rain_rate_mm_h": {
        "mm_h": Unit("mm/h"),
        "mm_min": Unit("mm/min", 60),
        "mm_s": Unit("mm/s", 3600),
        "in_h": Unit("in/h", 25.4),
        "cm_h": Unit("cm/h", 10),
        "m_s": Unit("m/s", 3.6e6),
    },
    "integration_min": _DURATION,
    "percent": {"pct": Unit("%")},
}
#: Sets of units that convert into each other: those of the columns, and those that only maps have.
_FAMILIES = [
    *UNITS.values(),
    _HEIGHT | {"dm": Unit("dm", 0.1), "cm": Unit("cm", 0.01), "mm": Unit("mm", 0.001)},
    {"db": Unit("dB")},
    {"db_km": Unit("dB/km"), "db_m": Unit("dB/m", 1000), "np_km": Unit("Np/km", 8.685890)},
    {"mm": Unit("kg/m²"), "g_m2": Unit("g/m²", 0.001)},
    {"g_m3": Unit("g/m³"), "kg_m3": Unit("kg/m³", 1000)},
    {"n_units": Unit("N-units")},
    {"n_units_km": Unit("N-units/km")},
]

_SPELLINGS = {
    "c": "celsius, centigrade, degc, oc, с",
    "f": "fahrenheit, degf, of",
    "k": "kelvin",
    "pct": "percent, pc",
    "fraction": "1, frac",
    "hpa": "mb, mbar, millibar, millibars, hectopascals, гпа",
    "mmhg": "mm hg, torr, мм рт ст",
    "inhg": "in hg, inches hg",
    "m": "metres, meters, metre, meter, masl, m asl, m a s l, m amsl, m agl, msnm, m n m, м, "
    "meters above sea level, metres above sea level, m above sea level, m msl, gpm",
    "ft": "foot us, feet us, "
    "feet, foot, ft agl, us survey foot, us survey feet, ftus, us ft, international foot",
    "km": "kilometres, kilometers, kilometre, kilometer",
    "mi": "miles, mile, sm, statute miles",
    "mm": "mm month, kg m 2, kg m2, l m2, millimetres, millimeters, millimetre, millimeter, мм",
    "mm_day": "mm d, mm per day, mm day 1, mm d 1, kg m 2 d 1, kg m 2 day 1, mm dia, mm jour",
    "in_day": "in d, inch day, inches day, inches per day",
    "in": "inch, inches",
    "mm_h": "mm hr, mmh, mm h 1, mm hr 1, mm hour 1, mm per hour, mm hour, mmph, mm hora",
    "mm_s": "kg m 2 s 1, kg m2 s, mm s 1",
    "in_h": "in hr, in h 1, in hr 1, inch h, inch hr, inches hour, inches per hour",
    "m_s": "m s 1",
    "g_m2": "g m 2",
    "g_m3": "g m 3",
    "kg_m3": "kg m 3",
    "db": "0 1 lg re 1",
    "db_km": "db km 1, 0 2302585 km 1",
    "db_m": "db m 1",
    "np_km": "np km 1",
    "n_units": "n, n unit, 1e 6, ppm",
    "n_units_km": "n km, 1e 6 km 1",
    "min": "minutes",
    "h": "hours, hour, hr, hrs",
    "s": "seconds",
    "d": "days, day",
}
_KEYS = {text: unit for unit, texts in _SPELLINGS.items() for text in texts.split(", ")}
_PARTS = {
    "tenth": re.compile(r"(?:0 1|1 10|tenths?(?: of)?(?: an?)?) (.+)|(.+?) (?:x ?10|10|tenths)"),
    "hundredth": re.compile(r"(?:0 01|1 100|hundredths?(?: of)?(?: an?)?) (.+)|(.+) x? ?100"),
}
_FILLERS = {"deg", "degree", "degrees", "decimal", "wgs84"}
#: Where CF spells a unit otherwise than people do.
_CF_UNITS = {variable.units: variable.cf_units for variable in VARIABLES.values()} | {
    "": "1",
    "% of time": "percent",
    "°": "degree",
    "dB": CF_DB,
    "dB/km": CF_DB_KM,
    "dBµV/m": "0.05 lg(re 1e-6 V m-1)",
    "(dB/km)/(g/m³)": f"{CF_DB_KM} g-1 m3",
    "g/m³": "g m-3",
    "kg/m²": "kg m-2",
    "1/(m³ mm)": "m-3 mm-1",
    "N-units": "1e-6",
    "N-units/km": "1e-6 km-1",
}


def words(name: str) -> list[str]:
    """'Temp (°F)' and 'tempF' both give temp, f."""
    name = re.sub(r"(?<=[a-z]{2})(?<!mm)(?<!in)(?=[A-Z])", " ", name.replace("%", " pct "))
    plain = unicodedata.normalize("NFKD", name.replace("º", "°")).lower()
    found = re.findall(r"[^\W_]+", "".join(c for c in plain if not unicodedata.combining(c)))
    return [word for word in found if word not in _FILLERS]


def unit_key(parts: list[str]) -> str:
    """The key in the tables that these words would spell."""
    text = " ".join(parts)
    for part, pattern in _PARTS.items():
        if text not in _KEYS and (found := pattern.fullmatch(text)):
            return f"{part}_{unit_key((found[1] or found[2]).split())}"
    return _KEYS.get(text, "_".join(parts))


def stem(column: str) -> str:
    """Our name without its unit.

    >>> stem("rain_rate_mm_h"), stem("station")
    ('rain_rate', 'station')
    """
    return column.removesuffix("_" + next(iter(UNITS[column]))) if column in UNITS else column


def cf_units(units: str) -> str:
    return _CF_UNITS.get(units, units)


def display_units(attrs: Mapping[str, Any]) -> str:
    """An array's unit as people write it. `units` decides, since that is what users set."""
    stated, shown = str(attrs.get("units", "")), attrs.get("display_units")
    if shown is not None and (not stated or cf_units(shown) == stated):
        return shown
    return next((ours for ours, theirs in _CF_UNITS.items() if theirs == stated), stated)


def conversion(stated: str, wanted: str) -> Unit | None:
    """How values in a unit of any usual spelling become ours; None if they cannot.

    >>> conversion("kg m-2 s-1", "mm/h").apply(0.01), conversion("dB", "mm/h")
    (36.0, None)
    """
    if stated == wanted:
        return Unit(stated)
    key = unit_key(words(stated.lower()))
    for family in (family for family in _FAMILIES if key in family):
        if ours := next((unit for unit in family.values() if unit.label == wanted), None):
            theirs = family[key]
            offset = theirs.offset - ours.offset * ours.scale / theirs.scale
            return Unit(theirs.label, theirs.scale / ours.scale, offset)
    return None


def convert(values: Any, column: str, unit: str) -> Any:
    """Values of our `column` that were given in `unit`, a key of `UNITS[column]`."""
    converted = UNITS[column][unit].apply(values)
    # Rounding makes 283.15 K the same number as 10 °C.
    return values if converted is values else converted.round(9)
