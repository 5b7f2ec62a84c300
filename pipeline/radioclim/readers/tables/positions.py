"""Coordinates in a user's table, as degrees of WGS 84."""

import numpy as np
import pandas as pd

from radioclim.core.errors import InputError
from radioclim.readers import ledger
from radioclim.readers.parsing.numbers import numbers
from radioclim.readers.tables.measures import MISSING_CODES

#: Few stations lie nearer to a pole, so latitudes beyond it are more likely longitudes.
_POLAR = 72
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
    """An impossible position goes into the ledger, and becomes NaN."""
    bad_north, bad_east = latitude.abs() > 90, (longitude < -180) | (longitude > 360)
    if (wrong := bad_north | bad_east).any():
        # Counted by places, since one station with a slip may have most of the rows.
        places = pd.DataFrame({"x": longitude, "y": latitude, "wrong": wrong}).drop_duplicates()
        in_doubt = ledger.too_many(places["wrong"].sum(), len(places))
        remedy = "For projected coordinates, name them x and y in `columns`, and set `crs`."
        if longitude.abs().max() <= 90 and latitude.abs().max() <= 360:
            remedy = "Latitude and longitude seem to be swapped. Swap them, or set `columns`."
            in_doubt |= latitude[~wrong].abs().median() > _POLAR
        ledger.lose(latitude, bad_north, "a latitude", remedy, in_doubt=in_doubt)
        ledger.lose(longitude, bad_east, "a longitude", "Give degrees.", in_doubt=in_doubt)
        longitude, latitude = longitude.mask(wrong), latitude.mask(wrong)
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
    wrong = (x + y).notna().to_numpy() & ~(np.abs(latitude) <= 90)
    ledger.lose(y, wrong, f"a coordinate of {crs}", "Check `crs`.")
    return {
        "latitude": pd.Series(latitude, x.index).mask(wrong).round(8),
        "longitude": pd.Series(longitude, x.index).mask(wrong).round(8),
    }
