"""A column of measurements in a user's table: its figures, and its unit where the name has none."""

import json
from collections.abc import Collection
from typing import NamedTuple

import numpy as np
import pandas as pd

from radioclim.core.records import LARGEST_FRACTION, VISIBILITY_CENSORED
from radioclim.core.units import UNITS, convert
from radioclim.readers import ledger
from radioclim.readers.parsing.numbers import MISSING_CODES, numbers
from radioclim.readers.tables.headers import unit_named, words

_OR_MORE = r"(?i)^\s*(?:>=?|≥|p(?=\d))\s*|\s*(?:\+|(?:and|or) more|и более)\s*$"
_LESS = r"(?i)^\s*(?:<=?|≤|less than|менее)\s*"
_DRY = r"(?i)t|tr\.?|traces?|trazas?|ip|spur|следы|нет|s/p|ttu|nil|dry|no rain"
#: What yearbooks put after an estimate, or after a reading of an automatic gauge.
_MARKS = r"(\d) ?(?:[*#]+|[Ee])$"
#: Above this, the pressure is lower than the weather makes it at sea level.
_HIGH_M = 500
#: The share of a record that may be missing without a doubt about the code.
_USUAL_GAPS = 0.2
_SPACE = "[ \u00a0\u202f'’]"
_GROUPED = r"[-+−]?[1-9]\d{0,2}(?:%s\d{3})+(?:%s\d*)?"


class Codes(NamedTuple):
    """Figures or words that stand for no value, and for 0."""

    missing: Collection[float | str] = ()
    zero: Collection[float | str] = ()


NO_CODES = Codes()


def figures(
    cells: pd.Series, decimal: str | None = None, missing: Collection[float | str] = ()
) -> pd.Series:
    """Floats, from text that may group its thousands or have a mark after it."""
    if not pd.api.types.is_numeric_dtype(cells):
        cells = _ungrouped(cells.astype("str").str.replace(_MARKS, r"\1", regex=True), decimal)
    return numbers(cells, (*MISSING_CODES, *missing))


def _ungrouped(text: pd.Series, decimal: str | None) -> pd.Series:
    is_spaced = text.str.fullmatch(_GROUPED % (_SPACE, "[.,]"), na=False)
    text = text.mask(is_spaced, text[is_spaced].str.replace(_SPACE, "", regex=True))
    commas = text[text.str.contains(",", regex=False, na=False)]
    if decimal is None and len(commas):
        if commas.str.contains(r",\d{3}\.").any():
            decimal = "."
        elif commas.str.contains(r"\.\d{3},").any():
            decimal = ","
        elif commas.str.fullmatch(_GROUPED % (",", r"\.")).all():
            cause = (
                f"column '{text.name}': the comma in '{commas.iloc[0]}' may be a decimal mark or "
                "may group thousands"
            )
            ledger.ask(cause, "decimal", ",", 'or "."')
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
    if endings.empty:
        return cells, unit
    ending = endings.iloc[0]
    # Home weather stations write just "in" after a pressure and after a rate.
    choices = (ending, f"{ending} Hg", f"{ending}/h") if ending == "in" else (ending,)
    found = next(filter(None, (unit_named(words(text), column) for text in choices)), None)
    if found and unit in ("", found):
        return cells.astype("str").str.removesuffix(ending).str.strip(), found
    return cells, unit


def measured(
    cells: pd.Series, column: str, unit: str, decimal: str | None, codes: Codes = NO_CODES
) -> dict[str, pd.Series]:
    """The figures of one of our columns, and for visibility which of them mean 'or more'."""
    if "" in codes.zero:
        cells = cells.fillna(0 if pd.api.types.is_numeric_dtype(cells) else "")
    if not pd.api.types.is_numeric_dtype(cells):
        cells = cells.astype("str")
        cells = cells.mask(_is_among(cells, codes.missing)).mask(_is_among(cells, codes.zero), "0")
        if column == "visibility_km":
            return _visibility(cells, unit, decimal, codes)
        if column == "rain_mm":
            cells = cells.mask(cells.str.fullmatch(_DRY, na=False) | cells.str.match(_LESS), "0")
    values = figures(cells, decimal, codes.missing)
    zero = [code for code in codes.zero if not isinstance(code, str)]
    return {column: values.mask(values.isin(zero), 0) if zero else values}


def dry_code_warnings(cells: pd.Series, rain: pd.Series, header: str) -> list[str]:
    """A mark or -1 that fills much of a column of rain. Taken for missing, it would inflate it."""
    shares: dict[float | str, float] = {-1: (rain == -1).mean()}
    if cells.dtype == "str" and not (rain == 0).any() and (rain > 0).any():
        shares |= {mark: (cells == mark).mean() for mark in ("-", "--", "–", ".")}
    return [
        f"{share:.0%} of '{header}' is {code!r}, which counts as missing. If it means no rain, set "
        f"dry = [{json.dumps(code, ensure_ascii=False)}]; if not, list it in `missing`."
        for code, share in shares.items()
        if share > _USUAL_GAPS
    ]


def _is_among(cells: pd.Series, codes: Collection[float | str]) -> pd.Series:
    texts = [code.lower() for code in codes if isinstance(code, str)]
    return cells.str.lower().isin(texts) if texts else pd.Series(False, cells.index)


def _visibility(
    cells: pd.Series, unit: str, decimal: str | None, codes: Codes
) -> dict[str, pd.Series]:
    column = "visibility_km"
    if unit:
        cells = cells.replace(
            "CAVOK", f">{10 / UNITS[column][unit].scale}".replace(".", decimal or ".")
        )
    bare = cells.str.replace(_OR_MORE, "", regex=True)
    censored = (bare != cells) & cells.notna()
    values = {column: figures(bare.str.replace(_LESS, "", regex=True), decimal, codes.missing)}
    return values | ({VISIBILITY_CENSORED: censored} if censored.any() else {})


def in_our_unit(values: dict[str, pd.Series], column: str, unit: str) -> dict[str, pd.Series]:
    """Convert `values[column]`. A visibility of 9999 m is METAR's code for 10 km or more."""
    if column == "visibility_km" and unit == "m" and (coded := values[column] == 9999).any():
        censored = coded | values.get(VISIBILITY_CENSORED, False)
        values = {column: values[column].mask(coded, 10_000), VISIBILITY_CENSORED: censored}
    return values | {column: convert(values[column], column, unit)}


def is_fraction(humidity: pd.Series) -> bool:
    """Whether it is all under about 1 %, but for a few codes or slips."""
    values = humidity.to_numpy()
    small = np.count_nonzero((values > 0) & (values <= LARGEST_FRACTION))
    large = np.count_nonzero((values > LARGEST_FRACTION) & (values <= 105))
    return bool(small > 0 and small >= 99 * large)


def likely_unit(values: pd.Series, column: str, imperial: bool) -> str | None:
    """The unit that the values leave little doubt of. `imperial`: other columns use US units."""
    known = values.dropna().to_numpy()
    return _by_size(known, column, imperial) if len(known) else next(iter(UNITS[column]))


def possible_units(values: pd.Series, column: str, imperial: bool) -> list[str]:
    """The column's units, with the likeliest for such values first."""
    middle, high = values.quantile([0.5, 0.99])
    if column.endswith("_c"):
        first = "tenth_c" if high > 130 else "f"
    elif column.endswith("_hpa"):
        first = "tenth_hpa" if middle > 5000 else "mmhg" if 700 < middle < 800 else "hpa"
    elif column == "visibility_km":
        first = "mi" if imperial or high == 10 else "km"
    else:  # What leaves the unit of rain or of a height open is a sign of US units.
        first = next((unit for unit in ("in", "in_h", "ft") if unit in UNITS[column]), "min")
    return [first, *(unit for unit in list(UNITS[column])[:5] if unit != first)]


def _by_size(values: np.ndarray, column: str, imperial: bool) -> str | None:
    middle, high = np.percentile(values, [50, 99])
    if column.endswith("_c"):
        is_celsius = high <= 45 and middle <= 32 and not imperial
        return "k" if 180 < middle < 335 else "c" if is_celsius else None
    if column == "vapour_pressure_hpa":
        return "pa" if middle > 100 else "hpa" if high > 7 else None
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


def pressure_level(hpa: pd.Series, heights: pd.Series | None) -> str | None:
    """Whether a column called just 'pressure' is at the stations or at sea level, if they tell."""
    if heights is None or (means := hpa.groupby(heights).mean().dropna()).empty:
        return None
    p, h = means.to_numpy(), means.index.to_numpy()
    known = heights[hpa.notna()].dropna()
    if len(known) >= 5 and len(h) > 1:
        slope = np.polyfit(h, p, 1)[0]  # Near the ground, pressure falls 0.11 hPa a metre.
        if known.std() > 100 and (slope < -0.08 or abs(slope) < 0.03):
            return "pressure_hpa" if slope < -0.08 else "sea_level_pressure_hpa"
        # In flat country it takes a close fit to tell that from the weather.
        if (
            len(h) >= 5
            and h.std() > 20
            and -0.16 < slope < -0.08
            and np.corrcoef(h, p)[0, 1] < -0.95
        ):
            return "pressure_hpa"
    if h.min() > _HIGH_M:
        for level, usual in (
            ("pressure_hpa", 1013 * np.exp(-h / 8300)),
            ("sea_level_pressure_hpa", 1013),
        ):
            if (np.abs(p - usual) < 25).all():
                return level
    return None
