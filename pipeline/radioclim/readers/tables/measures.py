"""A column of measurements in a user's table: its figures, and its unit where the name has none."""

import numpy as np
import pandas as pd

from radioclim.core.errors import InputError
from radioclim.core.records import LARGEST_FRACTION, VISIBILITY_CENSORED
from radioclim.core.units import UNITS, convert
from radioclim.readers.parsing.numbers import numbers
from radioclim.readers.tables.headers import unit_named, words

MISSING_CODES = (-9999, -9999.9, -999, -999.9, -99999, -999.99, 99999)
_OR_MORE = r"(?i)^\s*(?:>=?|≥|p(?=\d))\s*|\s*(?:\+|(?:and|or) more|и более)\s*$"
_LESS = r"(?i)^\s*(?:<=?|≤|less than|менее)\s*"
_TRACE = r"(?i)t|tr\.?|trace"
_GROUPED = r"[-+]?[1-9]\d{0,2}(?:%s\d{3})+(?:%s\d*)?"


def figures(cells: pd.Series, decimal: str | None = None, *, strict: bool = True) -> pd.Series:
    """Floats, from text that may group its thousands."""
    if not pd.api.types.is_numeric_dtype(cells):
        cells = _ungrouped(cells.astype("str"), decimal)
    return numbers(cells, MISSING_CODES, strict=strict)


def _ungrouped(text: pd.Series, decimal: str | None) -> pd.Series:
    text = text.str.replace("(\\d)[ \u00a0\u202f'](\\d{3})", r"\1\2", regex=True)
    commas = text[text.str.contains(",", regex=False, na=False)]
    if decimal is None and len(commas):
        if commas.str.contains(r",\d{3}\.").any():
            decimal = "."
        elif commas.str.contains(r"\.\d{3},").any():
            decimal = ","
        elif commas.str.fullmatch(_GROUPED % (",", r"\.")).all():
            raise InputError(
                f"column '{text.name}': the comma in '{commas.iloc[0]}' may be a decimal mark or "
                'may group thousands. Set decimal = "," or ".".'
            )
    if decimal is None:
        return text
    group = {",": ".", ".": ","}[decimal]
    grouped = text.str.fullmatch(_GROUPED % (f"[{group}]", f"[{decimal}]"), na=False)
    return text.mask(grouped, text.str.replace(group, "", regex=False))


def without_unit(cells: pd.Series, column: str, unit: str) -> tuple[pd.Series, str]:
    """Cells such as '52 mm' as their figures, and the unit that they or the column's name give."""
    if pd.api.types.is_numeric_dtype(cells):
        return cells, unit
    endings = cells.iloc[:200].astype("str").str.extract(r"\d\s*([^\d\s.,+][^\d]*)$")[0].dropna()
    if (
        len(endings)
        and (found := unit_named(words(endings.iloc[0]), column))
        and unit in ("", found)
    ):
        return cells.astype("str").str.removesuffix(endings.iloc[0]).str.strip(), found
    return cells, unit


def measured(cells: pd.Series, column: str, unit: str, decimal: str | None) -> dict[str, pd.Series]:
    """The figures of one of our columns, and for visibility which of them mean 'or more'."""
    if pd.api.types.is_numeric_dtype(cells):
        return {column: figures(cells)}
    cells = cells.astype("str")
    if column == "rain_mm":
        cells = cells.mask(cells.str.fullmatch(_TRACE, na=False) | cells.str.match(_LESS), "0")
    if column != "visibility_km":
        return {column: figures(cells, decimal)}
    if unit:
        cells = cells.replace(
            "CAVOK", f">{10 / UNITS[column][unit].scale}".replace(".", decimal or ".")
        )
    bare = cells.str.replace(_OR_MORE, "", regex=True)
    censored = (bare != cells) & cells.notna()
    values = {column: figures(bare.str.replace(_LESS, "", regex=True), decimal)}
    return values | ({VISIBILITY_CENSORED: censored} if censored.any() else {})


def in_our_unit(values: dict[str, pd.Series], column: str, unit: str) -> dict[str, pd.Series]:
    """Convert `values[column]`. A visibility of 9999 m is METAR's code for 10 km or more."""
    if column == "visibility_km" and unit == "m" and (coded := values[column] == 9999).any():
        censored = coded | values.get(VISIBILITY_CENSORED, False)
        values = {column: values[column].mask(coded, 10_000), VISIBILITY_CENSORED: censored}
    return values | {column: convert(values[column], column, unit)}


def is_fraction(humidity: pd.Series) -> bool:
    """Whether it is all under about 1 %, but for a few codes or slips."""
    return bool(0 < humidity[humidity.between(0, 105)].quantile(0.99) <= LARGEST_FRACTION)


def likely_unit(values: pd.Series, column: str, imperial: bool) -> str:
    """The unit that the values leave little doubt of. `imperial`: other columns use US units."""
    known = values.dropna()
    if known.empty:
        return next(iter(UNITS[column]))
    if unit := _by_size(known.to_numpy(), column, imperial):
        return unit
    stem = column.removesuffix("_" + next(iter(UNITS[column])))
    keys = " or ".join(f"{stem}_{unit}" for unit in list(UNITS[column])[1:])
    raise InputError(
        f"column '{values.name}' does not say its unit, and its values do not settle it. "
        f'Set columns = {{ {column} = "{values.name}" }}, or use the key {keys}.'
    )


def _by_size(values: np.ndarray, column: str, imperial: bool) -> str | None:
    middle, high = np.percentile(values, [50, 99])
    if column.endswith("_c"):
        is_celsius = high <= 45 and middle <= 32 and not imperial
        return "k" if 180 < middle < 335 else "c" if is_celsius else None
    if column.endswith("_hpa"):
        # 500 to 800 is mmHg in the lowlands and hPa on a mountain.
        spans = {"inhg": (18, 33), "kpa": (60, 110), "hpa": (820, 1100), "pa": (5e4, 1.1e5)}
        return next((unit for unit, (low, top) in spans.items() if low < middle < top), None)
    if column == "humidity_pct":
        return "fraction" if high <= 1.05 else "pct"
    if column == "visibility_km":
        return "m" if middle > 300 else None
    if column in ("rain_mm", "rain_rate_mm_h"):
        # Inches come in hundredths, and millimetres in tenths.
        wet = 10 * values[values > 0]
        imperial |= bool(wet.size and high < 30 and np.mean(np.abs(wet - wet.round()) > 0.01) > 0.3)
    if column == "percent":
        return "pct"
    return None if imperial or column.endswith("_min") else next(iter(UNITS[column]))


def pressure_level(hpa: pd.Series, heights: pd.Series | None) -> str:
    """Whether a column called just 'pressure' is at the stations or at sea level."""
    if heights is not None:
        known = hpa.notna() & heights.notna()
        p, h = hpa[known].to_numpy(), heights[known].to_numpy()
        if len(p) >= 5 and h.std() > 100:
            slope = np.polyfit(h, p, 1)[0]  # Near the ground, pressure falls 0.11 hPa a metre.
            if slope < -0.08 or abs(slope) < 0.03:
                return "pressure_hpa" if slope < -0.08 else "sea_level_pressure_hpa"
    raise InputError(
        f"column '{hpa.name}' may be the pressure at the station or at sea level. Set columns = "
        f'{{ pressure_hpa = "{hpa.name}" }} for the first, or use the key sea_level_pressure_hpa.'
    )
