"""Data loggers: Campbell's TOA5, Onset's HOBO, Davis's WeatherLink, and FLUXNET's towers.

Their owners name the columns, so those that are not declared are read as in a user's table.
"""

import re
from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd

from radioclim.core.units import UNITS, stem, unit_key, words
from radioclim.readers.document import Document, Parsed
from radioclim.readers.files.cells import distinct
from radioclim.readers.parsing.numbers import numbers
from radioclim.readers.services.declaring import Layout, Names, column, replaced, service, stated
from radioclim.readers.tables.declared import Column, Dialect
from radioclim.workflow.source import Source, is_key_of


def _named_by(pattern: str) -> Callable[[pd.DataFrame, Document], pd.DataFrame]:
    def tidy(table: pd.DataFrame, document: Document) -> pd.DataFrame:
        station = stated(document, pattern)
        return table.assign(station=station) if station else table

    return tidy


#: The names that Campbell's programs give by default, less an ending such as _Avg.
_CAMPBELL = {
    r"Air_?T(emp)?_?[CF]?|T(air|_air|a)(_[CF])?": "temperature_c",
    r"(Air_?)?RH(_?pct)?": "humidity_pct",
    r"TdC|TdF|Dew_?P(oin)?t[CF]?": "dew_point_c",
    r"BP(_\w+?)?|Baro\w*?": "pressure_hpa",
    r"(Rain|Precip)(fall)?(_?(mm|in))?": "rain_mm",
}
#: What two bytes hold of a reading that failed or is out of range.
_CAMPBELL_CODES = (-7999, 7999, -6999, 6999)
#: A record that never passes this is not of sea-level pressure.
_LOWEST_AT_SEA_HPA = 960


def _campbell(document: Document) -> Dialect:
    """Its rows are the logger, the names, their units, and how each value was made."""
    head = document.rows(4)[1:]
    columns = {"TIMESTAMP.*": "time"}
    for name, unit, made in zip(*head, strict=False) if len(head) == 3 else ():
        for pattern, ours in _CAMPBELL.items():
            is_named = re.fullmatch(rf"(?i)({pattern})(_Avg|_Tot)?", name)
            key, is_plain = unit_key(words(unit)), made in ("Avg", "Smp", "Tot", "")
            if is_named and is_plain and key in UNITS[ours]:
                columns[rf"{name}( \(.*)?"] = f"{stem(ours)}_{key}"
    unused = {"(RECORD|PTemp|Panel_?T|Batt).*": "it describes the logger"}
    return Dialect(columns, guess=True, unused=unused, missing=_CAMPBELL_CODES)


_TOA5 = service(
    "toa5",
    None,
    Layout(
        r'\A"?TOA5"?[,;]',
        _campbell,
        ("TIMESTAMP",),
        # A logger that was never named goes by its model, which others share.
        tidy=_named_by(r'\A"?TOA5"?,"?(?!CR\d)([^",\n]*)'),
    ),
)


def _read_toa5(document: Document, source: Source) -> Parsed:
    """A logger's program may reduce the pressure to sea level, and the file does not say so."""
    parsed = _TOA5.read(document, source)
    is_stated = any(is_key_of(key, "pressure_hpa") for key in source.columns)
    records = pd.DataFrame() if parsed.records is None else parsed.records
    if (
        "pressure_hpa" in records
        and not is_stated
        and records["pressure_hpa"].max() > _LOWEST_AT_SEA_HPA
    ):
        parsed.warnings.append(
            f"took {parsed.units['pressure_hpa']} as the pressure at the station. Name it in "
            "`columns` to confirm that, or as sea_level_pressure_hpa if the logger reduces it."
        )
    return parsed


TOA5 = replace(_TOA5, read=_read_toa5)

_HOBO_UNUSED = {"#?": "it numbers the rows"}
_named_by_plot = _named_by(r'\A"?Plot Title: *([^"\n,]*)')
HOBO = service(
    "hobo",
    None,
    Layout(
        r'^"?#"?[,;\t]"?Date[ -]Time(.{1,3}GMT| \([A-Z]{3,4}\))',
        Dialect({"Date.Time.*": "time"}, guess=True, unused=_HOBO_UNUSED),
        ("Date.Time.*",),
        tidy=_named_by_plot,
    ),
    Layout(
        r'^"?#"?[,;\t]"?Date"?[,;\t]"?Time.{1,3}GMT',
        Dialect({"Date": "date", "Time.*GMT.*": "hour"}, guess=True, unused=_HOBO_UNUSED),
        ("Date",),
        tidy=_named_by_plot,
    ),
)


def _tidy_davis(table: pd.DataFrame, _: Document) -> pd.DataFrame:
    """1:30p is 1:30 PM."""
    clock = column(table, "Time").str.upper().str.replace(r" ?([AP])$", r" \1M", regex=True)
    return replaced(table, "Time", clock)


def _davis(document: Document) -> Dialect:
    """The export states no units, and its owner chooses each. The values tell them."""
    upper, lower, *rows = document.rows()
    names = [f"{above} {below}".strip() for above, below in zip(upper, lower, strict=False)]
    table = pd.DataFrame(
        [row[: len(names)] for row in rows if len(row) >= len(names)], columns=distinct(names)
    )
    t, td, rh, bar, rain = (
        numbers(column(table, name), strict=False)
        for name in ("Temp Out", "Dew Pt.", "Out Hum", "Bar", "Rain")
    )
    degrees = _degrees(t, td, rh)
    pressure = "inhg" if bar.median() < 40 else "mmhg" if bar.median() < 850 else "hpa"
    # No metric gauge tips under 0.1 mm, and one in inches soon shows its single tips of 0.01.
    wet = rain[rain > 0]
    in_inches = wet.min() < 0.1 or (len(wet) < 10 and degrees == "_f")
    columns = {
        "Date": "date",
        "Time": "hour",
        "Temp Out": f"temperature{degrees}",
        "Dew Pt.": f"dew_point{degrees}",
        "Out Hum": "humidity_pct",
        "Bar": f"sea_level_pressure_{pressure}",
        "Rain": "rain_in" if in_inches else "rain_mm",
        "Arc. Int.": "rain_period_min",
    }
    unused = {
        "(Hi|Low|In|Wind|Heat|Cool|THS?W|ISS|Soil|Leaf) .*": "no map needs it",
        "Rain Rate": "it is the peak between two tips, and not a mean over the interval",
    }
    return Dialect(columns, guess=True, unused=unused)


def _degrees(t: pd.Series, td: pd.Series, rh: pd.Series) -> str:
    """_c or _f, by how far the dew point is below the temperature. Empty if that cannot tell."""
    # Near 15 °C, ln(RH) falls by 0.067 for each °C of that difference, so by 0.037 for each °F.
    # From -25 to 40 °C the first stays above 0.052 and the second below it.
    slope = (np.log(100 / rh.where(rh.between(5, 90))) / (t - td)).median()
    return "_c" if slope > 0.052 else "_f" if slope > 0 else ""


DAVIS = service(
    "davis",
    None,
    Layout(
        r"\A\s+Temp\s+Hi\s+Low\s.*\nDate\s+Time\s+Out\s",
        _davis,
        ("Date", "Time"),
        tidy=_tidy_davis,
    ),
)

# FLUXNET's towers. _F means that gaps are filled, from other days or a model, and not °F.

_TOWERS: Names = {
    "TIMESTAMP_END": "time",
    "RH(_1_1_1)?": "humidity_pct",
} | {
    f"{name}(_F|_1_1_1)?": Column(ours, quality=f"{name}_F_QC", bad="[1-9]")
    for name, ours in {"TA": "temperature_c", "PA": "pressure_kpa", "P": "rain_mm"}.items()
}
FLUXNET = service(
    "fluxnet",
    "Observations: FLUXNET and the tower's team.",
    Layout(
        r"^TIMESTAMP_START,TIMESTAMP_END,",
        Dialect(_TOWERS, missing=(-9999,), standard_time=True),
        ("TIMESTAMP_END",),
    ),
)
