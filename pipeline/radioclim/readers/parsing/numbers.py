"""Numbers as people and programs spell them."""

from collections.abc import Collection

import numpy as np
import pandas as pd

from radioclim.readers import ledger

#: Words for "no value", in lower case.
MISSING_WORDS = frozenset(
    {"", "na", "n/a", "n.a.", "n.a", "nan", "null", "none", "nil", "missing", "nodata", "no data"}
    | {"m", "mq", "nd", "n.d.", "n/d", "x", "?", "<na>", r"\n", "inf", "-inf"}
    | {"s/d", "nulo"}
    | {"#n/a", "#na", "#value!", "#div/0!", "#ref!", "#num!", "#null!"}
)
MISSING_CODES = (-9999, -9999.9, -999, -999.9, -99999, -999.99, 99999)
_FILLER = r"[-–—./*_]+"
_NUMBER = r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)(e[-+]?[0-9]+)?"


def numbers(
    cells: pd.Series, missing: Collection[float | str] = (), *, strict: bool = True
) -> pd.Series:
    """A column as floats. A comma is a decimal mark. `missing` lists the format's own codes.

    Other text is NaN. If `strict`, it goes into the ledger under its line (the index).
    """
    if pd.api.types.is_numeric_dtype(cells):
        values = cells.astype(float)
    else:
        codes, spellings = pd.factorize(cells.astype("str").fillna(""))
        parsed, wrong = _parse(pd.Series(spellings), {str(code).lower() for code in missing})
        if strict and wrong.any():
            _lose(cells, wrong[codes], np.isfinite(parsed[codes]).sum(), wrong.mean())
        values = pd.Series(parsed[codes], cells.index, name=cells.name, copy=False)
    return _without_codes(values, [code for code in missing if not isinstance(code, str)])


def _without_codes(values: pd.Series, codes: list[float]) -> pd.Series:
    """Most columns never reach a code, which two passes over them show."""
    array = values.to_numpy()
    low, high = np.fmin.reduce(array, initial=np.inf), np.fmax.reduce(array, initial=-np.inf)
    reached = [code for code in (*codes, -np.inf, np.inf) if low <= code <= high]
    return values.mask(np.isin(array, reached)) if reached else values


def is_blank(text: pd.Series) -> pd.Series:
    """Where trimmed text says that there is no value."""
    return text.str.lower().isin(MISSING_WORDS) | text.str.fullmatch(_FILLER)


def _lose(cells: pd.Series, wrong: np.ndarray, read: int, share_of_spellings: float) -> None:
    count = int(wrong.sum())
    # Among a gauge's many zeros, every wet value can be wrong and still be few.
    is_pattern = share_of_spellings > 0.5 and cells[wrong].nunique() > 5
    in_doubt = is_pattern or ledger.too_many(count, count + read if count > 2 else len(cells))
    remedy = "Correct or empty such cells, or list the code in `missing`."
    ledger.lose(cells, wrong, "a number", remedy, in_doubt=in_doubt)


def _parse(spellings: pd.Series, missing: set[str]) -> tuple[np.ndarray, np.ndarray]:
    text = spellings.str.strip().str.lower()
    blank = is_blank(text) | text.isin(missing)
    text = text.str.replace("^[−–]", "-", regex=True).str.replace(",", ".")
    valid = text.str.fullmatch(_NUMBER) & ~blank
    values = text.where(valid).astype("float64[pyarrow]").to_numpy(float, na_value=np.nan)
    return values, ~(valid | blank).to_numpy()
