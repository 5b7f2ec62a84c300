"""What a column's name says that it holds, and in which unit."""

import re
from calendar import month_abbr, month_name
from functools import lru_cache
from typing import NamedTuple

from radioclim.core.units import UNITS, unit_key, words

# Where two columns claim one meaning, the earlier spelling wins.
_SPELLINGS = {
    "station": "station, station id, stationid, station code, stations id, station number, "
    "station no, stid, stn, stn id, site id, site code, wmo, wmo id, wmo code, wmo index, icao, "
    "wsi, staid, gauge id, site, gauge, id, code, stotis, stanice",
    "name": "station name, site name, name, town, city, place, location, locality, nom, fid",
    "time": "time, datetime, date time, timestamp, time stamp, date and time, valid, valid time, "
    "obs time, observation time, observed, observed at, local time, utc, laikas",
    "date": "date, obs date, datum, data",
    "year": "year, yr, yyyy",
    "month": "month, mon, mo, mm",
    "day": "day, dd",
    "hour": "hour, hh",
    "minute": "minute, min",
    "latitude": "latitude, lat, platuma, breite",
    "longitude": "longitude, lon, long, lng, ilguma",
    "x": "x, easting, east, x coord",
    "y": "y, northing, north, y coord",
    "elevation_m": "elevation, elev, altitude, alt, station height, station elevation, height, z",
    "temperature_c": "temperature, air temperature, temp, air temp, mean temperature, mean temp, "
    "temp avg, temp mean, avg temp, average temperature, temperature 2m, t2m, tair, tmean, tavg, "
    "tas, ta, t",
    "dew_point_c": "dew point, dewpoint, dew point temperature, dewpoint temperature, "
    "dew point temp, dew point 2m, dew, dewp, dwpt, d2m, td",
    "humidity_pct": "humidity, relative humidity, rel humidity, rel hum, "
    "relative humidity 2m, rh, relh, rhum, hum, hurs",
    "pressure_hpa": "station pressure, station level pressure, surface pressure, "
    "surface air pressure, qfe, stp, pressure, air pressure, atmospheric pressure, "
    "barometric pressure, press, pres, p",
    "sea_level_pressure_hpa": "sea level pressure, sealevel pressure, mean sea level pressure, "
    "air pressure at mean sea level, air pressure at sea level, pressure at sea level, "
    "pressure msl, msl pressure, slp, mslp, msl, pmsl, qff",
    "qnh_hpa": "qnh, altimeter, altimeter setting",
    "visibility_km": "visibility, visibility in air, horizontal visibility, vis, visib, vsby",
    "cloud_base_m": "cloud base, cloud base height, cloudbase, cloud height, cbh",
    "rain_mm": "rain, rainfall, precipitation, precip, prcp, rain amount, rainfall amount, "
    "precipitation amount, lwe thickness of precipitation amount, thickness of rainfall amount, "
    "total precipitation, total precip, total rain, rain total, precipitation sum, rr, "
    "krituliai, srazky",
    "rain_period_min": "rain period",
    "rain_rate_mm_h": "rain rate, rainfall rate, rain intensity, precipitation rate, "
    "precipitation flux, intensity",
    "integration_min": "integration, integration time",
    "percent": "percent",
    "visibility_censored": "visibility censored",
    "sky_clear": "sky clear",
}
_STEMS = {
    stem: (column, rank)
    for column, stems in _SPELLINGS.items()
    for rank, stem in enumerate(stems.split(", "))
}
_CLOCK_ENDINGS = {"utc": "utc", "gmt": "utc", "z": "utc", "local": "local", "lst": "local"}
#: What may follow the name of something that has no unit.
_ENDINGS = {
    "latitude": dict.fromkeys(["n", "north", "dd"], "") | dict.fromkeys(["s", "south"], "negative"),
    "longitude": dict.fromkeys(["e", "east", "dd"], "") | dict.fromkeys(["w", "west"], "negative"),
    "x": {"m": ""},
    "y": {"m": ""},
} | dict.fromkeys(["time", "date", "hour"], _CLOCK_ENDINGS)
_SUMMARIES = {"total", "sum", "mean", "average", "avg", "annual", "min", "max", "median"}
_OTHER_WEATHER = {"tmax", "tmin", "tx", "tn", "wind", "snow", "sunshine", "cloud"}
#: Parts of names that hint at a variable. The first that fits counts.
_HINTS = {
    "dew_point_c": r"dew|dwp|\btd\b|taupunkt|rocio|orvalho|rosee",
    "vapour_pressure_hpa": r"vapou?r|vapp|dampf",
    "humidity_pct": r"hum|\brh|feucht|umid|vlhk|wilg|влажн",
    "sea_level_pressure_hpa": r"slp|\bmsl\b|sea level pres",
    "pressure_hpa": r"\bpres|pressure|\bbaro?\b|barom|druck|\bbp\b|\b(hpa|mbar|inhg)\b|давлен",
    "rain_rate_mm_h": r"(rain|prec).*(rate|intens)|\bmm hr?\b",
    "rain_mm": r"rain|prec|prcp|\bppt|\brr|niederschl|lluvia|chuva|plu[iv]|piogg|opad|осад",
    "temperature_c": r"temp|\bair ?t|\bt ?air|dry ?bulb|\btt\b|темпер",
    "visibility_km": r"\bvis|sicht|\bvv\b|видим",
    "cloud_base_m": r"ceil|cloud.*(base|height)",
    "elevation_m": r"\belev|\balti?(tud|\b)|hohe\b",
}
_NOT_THE_VALUE = re.compile(
    r"\b(flags?|quality|qc|code|source|attributes|status|t?max\w*|t?min|minim\w*|hi|high|low|std|"
    r"soil|water temp\w*|indoor|inside|wet|panel|battery|days|annual|summer|type|duration)\b"
)
_ROMAN = ("i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii")
MONTHS = {"sept": 9} | {
    spelling.lower(): month
    for month in range(1, 13)
    for spelling in (
        *(month_name[month], month_abbr[month], _ROMAN[month - 1]),
        *(str(month), f"{month:02}"),
    )
}


class Heading(NamedTuple):
    column: str
    #: A key of `UNITS[column]`, or empty where the name gives none.
    unit: str = ""
    rank: int = 0


@lru_cache(4096)
def understand(name: str) -> Heading | None:
    parts = words(name)
    for cut in range(len(parts), 0, -1):
        if found := _STEMS.get(" ".join(parts[:cut])):
            column, rank = found
            if (unit := unit_named(parts[cut:], column)) is not None:
                return Heading(column, unit, rank)
    # A time's brackets may hold its zone or its layout.
    outer = understand(bare) if (bare := re.sub(r"\s*[(\[].*", "", name)) != name else None
    return (
        outer._replace(unit="local") if outer and outer.column in ("time", "date", "hour") else None
    )


def is_summary(label: str) -> bool:
    """Whether it names a row or column that sums up the others."""
    return " ".join(words(label)) in _SUMMARIES


def mentions_weather(name: str) -> bool:
    """Whether any word of it is a variable's name, which a station's would not be."""
    known = (_STEMS.get(word, ("",))[0] for word in words(name) if len(word) > 1)
    return any(column in UNITS for column in known) or not _OTHER_WEATHER.isdisjoint(words(name))


def resemblance(name: str) -> str | None:
    """The variable that a column which is not read may hold, to judge by the words of its name."""
    text = " ".join(words(name))
    if _NOT_THE_VALUE.search(text):
        return None
    if (meaning := understand(name)) and meaning.column in UNITS:
        return meaning.column
    return next((column for column, hint in _HINTS.items() if re.search(hint, text)), None)


def unit_named(parts: list[str], column: str) -> str | None:
    """Empty for no words, and None for words that are no unit of that column."""
    if not parts:
        return ""
    if column not in UNITS:
        return _ENDINGS.get(column, {}).get(" ".join(parts))
    for spelling in (parts, parts[parts[0] == "in" :]):
        if (unit := unit_key(spelling)) in UNITS[column]:
            return unit
    return None


def is_unit(text: str) -> bool:
    return text != "1" and any(unit_named(words(text), column) for column in UNITS)


def month_in(name: str) -> tuple[int, str] | None:
    """The month that a column is named after, and the rest of its name."""
    parts = words(name)
    months = [index for index, part in enumerate(parts) if part in MONTHS]
    if len(months) != 1:
        return None
    return MONTHS[parts.pop(months[0])], " ".join(parts)


def variable_in(text: str) -> Heading | None:
    """The one variable that a title or a file's name mentions, with its unit if it gives one."""
    parts = words(text)
    named = {_STEMS[word][0] for word in parts if word in _STEMS and len(word) > 3}
    if len(variables := named & {"rain_mm", "temperature_c", "humidity_pct"}) != 1:
        return None
    column = variables.pop()
    units = {unit_named([word], column) for word in parts if word not in ("in", "of", "1", "m")}
    stated = [unit for unit in units if unit]
    return Heading(column, stated[0] if len(stated) == 1 else "")
