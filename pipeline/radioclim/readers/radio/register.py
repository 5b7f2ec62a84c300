"""A link register's ends, frequencies, polarisations and budgets, in our names and units."""

import re
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
import shapely

from radioclim.core.text import counted
from radioclim.core.units import words
from radioclim.readers.radio.budgets import SENDING, eirp_dbm, losses_db, radiated_column
from radioclim.readers.radio.columns import Columns
from radioclim.readers.radio.places import has_place, place
from radioclim.workflow.features import FeatureKeys

_OURS = SENDING | {
    "latitude": "from_latitude",
    "longitude": "from_longitude",
    "frequency": "frequency_ghz",
    "polarisation": "polarisation",
    "tilt": "tilt_deg",
    "margin": "fade_margin_db",
    "threshold": "threshold_dbm",
    "level": "rx_level_dbm",
    "height": "tx_height_m",
}
_BUDGET = ("power", "eirp", "erp", "gain", "loss", "threshold", "level")
_H, _V = r"(?:h|hh|hor\w*)", r"(?:v|vv|ver\w*)"
#: A link on both polarisations is as good as the horizontal one, which rain attenuates more.
_BOTH = re.compile(rf"({_H} ?(and )?{_V}|{_V} ?(and )?{_H}|dual|both|xpic|ccdp)( xpic| pol\w*)?")
_TILTS_DEG = {
    re.compile(rf"(linear )?{_H}( pol\w*| linear)?"): 0.0,
    _BOTH: 0.0,
    re.compile(r"c|circ\w*|[lr]hcp?|(left|right)( hand)? circular|(slant )?45|slant"): 45.0,
    re.compile(rf"(linear )?{_V}( pol\w*| linear)?"): 90.0,
}
#: No antenna of a terrestrial link is tilted so far.
_STEEP_DEG = 45


class Links(NamedTuple):
    columns: Columns
    names: pd.Series
    #: Links × 4: longitude and latitude of one end, and then of the other.
    ends: np.ndarray
    #: `frequency_ghz`, `tilt_deg`, and `fade_margin_db` or else what the path may lose in all,
    #: `system_gain_db`. Each is NaN where the file does not give it.
    radio: pd.DataFrame
    #: The polarisation as it is written, and the budget's terms that the file has.
    terms: pd.DataFrame

    def heights_m(self) -> pd.DataFrame:
        """Of the two antennas above the ground. A height that names no end serves both."""
        columns = self.columns
        either = columns.first("height", "")
        headers = {
            "tx_height_m": columns.first("height", "from") or either,
            "rx_height_m": columns.first("height", "to") or either,
        }
        heights = {}
        for ours, header in headers.items():
            served = " and ".join(name for name in headers if headers[name] == header)
            heights[ours] = columns.number(header, served)
        return pd.DataFrame(heights)


def read_register(path: Path, keys: FeatureKeys, *, has_polarisation: bool) -> Links:
    """`has_polarisation` says whether the workflow states one."""
    columns = Columns(path, keys, "link", _OURS)
    ends = _ends(columns)
    frequency = columns.number(columns.first("frequency"))
    header = columns.first("polarisation")
    tilt = _tilt_deg(columns, header, has_polarisation=has_polarisation)
    margin = columns.number(columns.first("margin"))
    terms, system_gain, measured = _budget(columns, margin.isna())
    radio = {
        "frequency_ghz": frequency,
        "tilt_deg": tilt,
        "fade_margin_db": margin.fillna(measured),
        "system_gain_db": system_gain,
    }
    written = {"polarisation": columns.text(header)} if header else {}
    names = columns.names()
    names = names.mask(names == "", (names.index + 1).astype("str"))
    return Links(columns, names, ends, pd.DataFrame(radio), pd.DataFrame(written | terms))


def _ends(columns: Columns) -> np.ndarray:
    shapes = columns.shapes
    if shapes is None or (has_place(columns, "to") and not shapely.length(shapes.to_numpy()).any()):
        # A plain "Latitude" is that of the end which has no column of its own.
        near = ("from",) if has_place(columns, "from") else ("",)
        far = ("to",) if has_place(columns, "to") or near == ("",) else ("",)
        return np.hstack([place(columns, "from_", *near), place(columns, "to_", *far)])
    lines = shapely.line_merge(shapes.to_numpy())
    is_line = shapely.get_type_id(lines) == shapely.GeometryType.LINESTRING
    columns.refuse(~is_line, "it is not one line")
    bends = shapely.get_num_points(shapely.simplify(lines, 2e-3)) > 2
    columns.refuse(bends, "the line bends: give each hop its own")
    points = [shapely.get_point(lines, index) for index in (0, -1)]
    return np.stack([get(p) for p in points for get in (shapely.get_x, shapely.get_y)], axis=1)


def _tilt_deg(columns: Columns, header: str | None, *, has_polarisation: bool) -> pd.Series:
    text = columns.text(header)
    plain = {cell: " ".join(words(cell.lower())) for cell in text.unique()}
    tilts = {c: t for c, own in plain.items() for p, t in _TILTS_DEG.items() if p.fullmatch(own)}
    tilt = text.map(tilts).astype(float)
    if header:
        both = text.isin([cell for cell, own in plain.items() if _BOTH.fullmatch(own)]).sum()
        why = f"horizontal, the worse, is taken for {counted(both, 'link')} with both"
        columns.use(header, "polarisation", why=why if both else "")
    if angle := _tilt_column(columns, is_stated=bool(header) or has_polarisation):
        columns.leave(angle, "the polarisation is stated")
        given = columns.number(angle, rows=tilt.isna())
        if differing := ((given - tilt).abs() > 0).sum():
            columns.warn(
                f"'{angle}' differs from the polarisation of {counted(differing, 'link')}, "
                "and the polarisation is used. Empty the one that is wrong."
            )
        tilt = tilt.fillna(given)
    columns.refuse(
        tilt.isna() & (columns.is_filled(header) | (text.str.lower() == "x")),
        "the polarisation '" + text + "' is not horizontal, vertical, both or circular",
    )
    return tilt


def _tilt_column(columns: Columns, *, is_stated: bool) -> str | None:
    """A plain "Tilt" is more often the antenna's than the polarisation's."""
    header = columns.first("tilt")
    if header is None or header == "tilt_deg" or columns.headings[header].rank <= 0:
        return header
    values = columns.measured(header)[0]
    if values.min() >= 0 and (values.max() >= _STEEP_DEG or not is_stated):
        return header
    columns.leave(header, "it is taken for the antenna's tilt, which is not the polarisation's")
    return None


def _budget(
    columns: Columns, lacks_margin: pd.Series
) -> tuple[dict[str, pd.Series], pd.Series, pd.Series]:
    """Its terms, the system gain, and the margin where a received level gives that instead."""
    nothing = columns.number(None)
    headers = [header for what in _BUDGET for header in columns.find(what)]
    rows = lacks_margin & np.any([columns.is_filled(header) for header in headers], axis=0)
    if not lacks_margin.any():
        for header in headers:
            columns.leave(header, "the margin is stated")
    power, radiated = columns.first("power", "from", "", "to"), radiated_column(columns)
    threshold, level = (columns.first(what, "to", "", "from") for what in ("threshold", "level"))
    tx_gain, rx_gain = _gain_columns(columns)
    if not threshold or not (power or radiated or level):
        if lacks_margin.any():
            columns.wanted |= {"margin", "power" if threshold else "threshold"}
        if rows.any():
            columns.warn("its budget is not used, because one needs both a power and a threshold.")
        return {}, nothing, nothing
    terms = {"threshold_dbm": columns.number(threshold, rows=rows, is_needed=True)}
    if level and not (rx_gain and (radiated or power)):
        terms["rx_level_dbm"] = columns.number(level, rows=rows, is_needed=True)
        return terms, nothing, terms["rx_level_dbm"] - terms["threshold_dbm"]
    if radiated and not (power and tx_gain):
        terms["eirp_dbm"] = eirp_dbm(columns, radiated, rows)
        terms |= _gains(columns, rows, rx_gain_dbi=rx_gain) | _losses(columns, rows, "", "to")
    else:
        terms["power_dbm"] = columns.number(power, rows=rows, is_needed=True)
        terms |= _gains(columns, rows, tx_gain_dbi=tx_gain, rx_gain_dbi=rx_gain)
        terms |= _losses(columns, rows)
    signs = {"threshold_dbm": -1, "losses_db": -1}
    total = sum((signs.get(name, 1) * values for name, values in terms.items()), nothing.fillna(0))
    return terms, total.where(rows), nothing


def _gains(columns: Columns, rows: pd.Series, **headers: str | None) -> dict[str, pd.Series]:
    gains = {}
    for ours, header in headers.items():
        if header is None:
            columns.default("gain", f"{ours} = 0", rows, warns=True)
            continue
        served = [name for name in headers if headers[name] == header]
        gains[ours] = columns.number(header, " and ".join(served), rows, is_needed=True)
        if len(served) > 1 and rows.any():
            columns.warn(f"'{header}' is taken for the antennas at both ends.")
    return gains


def _losses(columns: Columns, rows: pd.Series, *ends: str) -> dict[str, pd.Series]:
    if rows.any():
        columns.wanted.add("loss")  # Losses add up, so any further one matters.
    if (losses := losses_db(columns, rows, *ends)) is None:
        columns.default("loss", "losses_db = 0", rows)
        return {}
    return {"losses_db": losses}


def _gain_columns(columns: Columns) -> tuple[str | None, str | None]:
    """A gain that names no end serves each end that has none of its own."""
    either = columns.first("gain", "")
    return columns.first("gain", "from") or either, columns.first("gain", "to") or either
