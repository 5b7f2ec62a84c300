"""Coordinates in a user's table, as degrees of WGS 84."""

import numpy as np
import pandas as pd

from radioclim.core.errors import InputError
from radioclim.readers.parsing.numbers import not_understood, numbers
from radioclim.readers.tables.measures import MISSING_CODES

_NUMBER = r"(\d+(?:[.,]\d+)?)"
_SEXAGESIMAL = (
    rf"(?i)^([-−NSEW]?)\s*{_NUMBER}\s*(?:[°º: ]\s*(?:{_NUMBER}\s*(?:['′’: ]\s*"
    rf"(?:{_NUMBER}\s*(?:\"|″|”|'')?)?)?)?)?\s*([NSEW]?)$"
)


def degrees(cells: pd.Series) -> pd.Series:
    """Decimal degrees, from those or from text such as 54°41′N."""
    if pd.api.types.is_numeric_dtype(cells):
        return numbers(cells, MISSING_CODES)
    codes, spellings = pd.factorize(cells.astype("str").fillna(""))
    parts = pd.Series(spellings, dtype="str").str.extract(_SEXAGESIMAL)
    whole, minutes, seconds = (numbers(parts[column]) for column in (1, 2, 3))
    sign = np.where((parts[0] + parts[4]).str.contains("[-−SWsw]", na=False), -1, 1)
    angles = sign * (whole + minutes.fillna(0) / 60 + seconds.fillna(0) / 3600)
    values = pd.Series(angles.to_numpy()[codes], cells.index, name=cells.name)
    values = values.fillna(numbers(cells.where(values.isna()), MISSING_CODES))
    return numbers(values, MISSING_CODES)


def checked_degrees(longitude: pd.Series, latitude: pd.Series) -> dict[str, pd.Series]:
    if (wrong := latitude.abs() > 90).any():
        is_swap = longitude.abs().max() <= 90 and latitude.abs().max() <= 360
        remedy = (
            "Latitude and longitude seem to be swapped. Swap them, or name them in `columns`."
            if is_swap
            else "For projected coordinates, name them x and y in `columns`, and set `crs`."
        )
        raise not_understood(latitude, wrong.to_numpy(), "a latitude", remedy)
    if (wrong := (longitude < -180) | (longitude > 360)).any():
        raise not_understood(longitude, wrong.to_numpy(), "a longitude", "Give degrees.")
    if (beyond := longitude > 180).any():
        longitude = longitude.mask(beyond, longitude - 360)
    return {"latitude": latitude, "longitude": longitude}


def from_plane(x: pd.Series, y: pd.Series, crs: str | None) -> dict[str, pd.Series]:
    from pyproj import Transformer
    from pyproj.exceptions import ProjError

    if crs is None:
        raise InputError(
            f"columns '{x.name}' and '{y.name}' do not say their coordinate system. "
            'Set `crs`, as in crs = "EPSG:3346", or "EPSG:4326" for degrees.'
        )
    try:
        onto = Transformer.from_crs(crs, 4326, always_xy=True)
    except ProjError:
        raise InputError(f"crs: '{crs}' is unknown. Write one like EPSG:3346.") from None
    longitude, latitude = onto.transform(x.to_numpy(), y.to_numpy())
    if (wrong := (x + y).notna().to_numpy() & ~(np.abs(latitude) <= 90)).any():
        raise not_understood(y, wrong, f"a coordinate of {crs}", "Check `crs`.")
    return {
        "latitude": pd.Series(latitude, x.index).round(8),
        "longitude": pd.Series(longitude, x.index).round(8),
    }
