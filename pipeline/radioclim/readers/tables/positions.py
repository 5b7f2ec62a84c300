"""Coordinates in a user's table, as degrees of WGS 84."""

import numpy as np
import pandas as pd

from radioclim.core.errors import InputError
from radioclim.core.records import POSITION
from radioclim.readers import ledger
from radioclim.readers.parsing.angles import PAIR_NAME, angle_pairs, degrees
from radioclim.readers.parsing.numbers import is_blank, numbers
from radioclim.readers.tables.headers import understand, words
from radioclim.readers.tables.measures import figures
from radioclim.readers.tables.roles import Role, Table

#: Few stations lie nearer to a pole, so latitudes beyond it are more likely longitudes.
_POLAR = 72
_PARTS = dict.fromkeys(["min", "mins", "minute", "minutes", "m"], 60)
_PARTS |= dict.fromkeys(["sec", "secs", "second", "seconds", "s"], 3600)


def split_pairs(table: Table) -> None:
    """Give latitude and longitude columns of their own, where one cell holds both."""
    roles = table.roles
    for header, cells in table.cells.filter(regex=rf"(?i)^({PAIR_NAME})( ?\(.*)?$").items():
        if roles.keys() & {"latitude", "x"} or (pairs := angle_pairs(cells)) is None:
            continue
        wrong = np.isnan(pairs[:, 0]) & ~is_blank(cells.astype("str").fillna(""))
        ledger.lose(cells, wrong, "a position", "Write one like 54.69, 25.28.")
        for key in [key for key, role in roles.items() if role.header == header]:
            del roles[key]
        for key, angles in zip(POSITION[:2], pairs.T, strict=True):
            table.cells = table.cells.assign(**{f"{header} ({key})": angles})
            roles[key] = Role(f"{header} ({key})", "", True)
        table.use(header, "latitude and longitude", why="its cells hold two angles")


def of_rows(table: Table) -> tuple[dict[str, pd.Series], pd.Series]:
    """The latitude and longitude, if the table gives them, and where they are impossible."""
    roles = table.roles
    if roles.keys() >= {"latitude", "longitude"} and not {"x", "y"} <= table.source.columns.keys():
        x, y = _angle(table, "longitude"), _angle(table, "latitude")
        place = checked_degrees(x, y)
    elif roles.keys() >= {"x", "y"}:
        x, y = (figures(table.take(key), table.source.decimal) for key in "xy")
        place = from_plane(x, y, table.source.crs)
    else:
        for present, absent in (POSITION[:2], POSITION[1::-1]):
            meaning = understand(roles[present].header) if present in roles else None
            if present in roles and not (meaning and meaning.is_rare):
                raise InputError(f"has a {present} but no {absent}. Name that column in `columns`.")
            roles.pop(present, None)
        return {}, pd.Series(False, table.cells.index)
    return place, place["latitude"].isna() & x.notna() & y.notna() & (not ledger.has_questions())


def _angle(table: Table, key: str) -> pd.Series:
    """Its minutes, seconds and hemisphere may have columns of their own."""
    role, cells, source = table.roles[key], table.cells, table.source
    angles = degrees(table.take(key))
    if isinstance(source.missing, dict):
        angles = numbers(angles, source.codes_for(key, role.header))
    if (scale := source.scale_for(key, role.header) or role.declared.scale) != 1:
        angles = (angles * scale).round(9)
    is_negative, last = np.signbit(angles), role.header
    for header, parts in _part_columns(table, key, angles):
        table.use(header, key, "minutes" if parts == 60 else "seconds", "by its name")
        angles, last = angles.abs() + figures(cells[header]).fillna(0).abs() / parts, header
    for header, following in cells.iloc[:, cells.columns.get_loc(last) + 1 :].iloc[:, :1].items():
        if following.iloc[:100].isin(list("NSEW")).all():
            table.use(header, key, why="it gives the hemisphere")
            is_negative = is_negative | following.isin(["S", "W"])
    if role.unit == "negative":
        return -angles.abs()
    is_turned = is_negative & ~np.signbit(angles)
    return angles.mask(is_turned, -angles) if is_turned.any() else angles


def _part_columns(table: Table, key: str, angles: pd.Series) -> list[tuple[str, int]]:
    found = []
    for header in table.cells:
        *name, last = words(header) or [""]
        meaning = understand(" ".join(name)) if last in _PARTS else None
        if meaning and meaning.column == key and header != table.roles[key].header:
            found.append((header, _PARTS[last]))
    # Beside decimal degrees, lat_min is the edge of a box.
    return found if found and (angles.dropna() % 1 == 0).all() else []


def checked_degrees(longitude: pd.Series, latitude: pd.Series) -> dict[str, pd.Series]:
    """An impossible position goes into the ledger, and becomes NaN."""
    bad_north, bad_east = latitude.abs() > 90, (longitude < -180) | (longitude > 360)
    if (wrong := bad_north | bad_east).any():
        # Counted by places too, since one station with a slip may have most of the rows.
        places = pd.DataFrame({"x": longitude, "y": latitude, "wrong": wrong}).drop_duplicates()
        in_doubt = ledger.too_many(places["wrong"].sum(), len(places))
        in_doubt &= ledger.too_many(wrong.sum(), len(wrong))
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
        cause = f"columns '{x.name}' and '{y.name}' do not say their coordinate system"
        others = "if they are degrees, or else your system's code (source.crs in `radioclim map`)"
        ledger.ask(cause, "crs", "EPSG:4326", others)
        return {"latitude": y * np.nan, "longitude": x * np.nan}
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
