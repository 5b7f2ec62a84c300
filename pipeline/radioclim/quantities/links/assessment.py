"""A register of links: each one's fade by cause, availability and outage. A bad row says why."""

from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from pyproj import Geod

from radioclim.core.errors import InputError
from radioclim.core.layer import Register
from radioclim.core.meaning import Meaning
from radioclim.core.text import counted
from radioclim.engine.context import Context
from radioclim.engine.inputs import Field, open_input
from radioclim.engine.paths import mean_between
from radioclim.engine.quantity import TILTS_DEG
from radioclim.engine.titles import source_of, when
from radioclim.quantities.attenuation import LOSS, RAIN_RATE
from radioclim.quantities.links.hop import CLEAR_AIR, MINUTES_A_YEAR, Hop, InRain, clear_air_db_km
from radioclim.quantities.links.path import BUDGET_KEYS, rain_percent
from radioclim.quantities.links.register import LinkRegister
from radioclim.readers.features import read_features
from radioclim.readers.parsing.numbers import is_blank, numbers
from radioclim_models import link
from radioclim_models.terrestrial import LONGEST_KM

_ENDS = {"from": "from|start|tx|a|1", "to": "to|end|rx|b|2"}
_AXES = {"longitude": "lon|long|lng|longitude", "latitude": "lat|latitude"}
_CORNERS = {
    f"{end}_{axis}": f"({ends})_?({axes})|({axes})_?({ends})"
    for end, ends in _ENDS.items()
    for axis, axes in _AXES.items()
}
_SPELLINGS = (
    _CORNERS
    | dict(zip(BUDGET_KEYS, BUDGET_KEYS, strict=True))
    | {
        "name": "link|id|link_id|link_name",
        "frequency_ghz": "frequency|freq_ghz|f_ghz",
        "polarisation": "polarization|pol|polarisati",
        "tilt_deg": "tilt",
        "fade_margin_db": "margin_db|fade_margin|margin|fade_margi",
    }
)
_BOUNDS = (
    "",
    "the availability is this or better",
    "the availability is this or worse",
    "no margin even without rain",
)


class _Rows:
    """The register's columns as numbers, and the first fault of each row."""

    def __init__(self, table: pd.DataFrame) -> None:
        self.table, self.faults = table, pd.Series("", table.index, "str")

    def refuse(self, wrong: Any, reason: Any) -> None:
        self.faults = self.faults.mask((self.faults == "") & wrong, reason)

    def text(self, name: str) -> pd.Series:
        cells = self.table.get(name, pd.Series("", self.table.index))
        return cells.astype("str").fillna("").str.strip()

    def number(self, name: str, default: float | None = None) -> pd.Series:
        text = self.text(name)
        values = numbers(text, strict=False)
        self.refuse(values.isna() & ~is_blank(text), f"{name} '" + text + "' is not a number")
        return values if default is None else values.fillna(default)


def make_register(context: Context, spec: LinkRegister) -> Register:
    try:
        return _assess(context, spec)
    except InputError as error:
        raise InputError(f"links '{spec.name}': {error}") from None


def _assess(context: Context, spec: LinkRegister) -> Register:
    table, shapes = read_features(spec.path, _SPELLINGS, spec.columns, spec.sheet)
    rows = _Rows(table)
    ends = _ends(rows, shapes, spec)
    km = Geod(ellps="WGS84").inv(*ends.T)[2] / 1000
    rows.refuse(~(km >= link.SHORTEST_KM), "its ends are at the same place")
    radio = _radio(rows, spec, km)
    rate = open_input(context, spec.rain_rate, "rain_rate", RAIN_RATE)
    from_percent, notes = rain_percent(rate, spec, spec.method)
    warnings = [note.text for note in (*notes, *(() if rate.layer else rate.notes))]
    climate = _climate(context, spec, rows, rate, radio, np.nan_to_num(ends))
    if (is_bad := rows.faults != "").all():
        raise InputError(
            f"{spec.path}: no link can be assessed. In its first row, {rows.faults[0]}."
        )
    if is_bad.any():
        warnings.append(
            f"{counted(is_bad.sum(), 'link')} could not be assessed. The column `error` says why."
        )
    results = _results(spec, radio, climate, from_percent).mask(is_bad, axis=0)
    found = pd.concat([pd.DataFrame(ends, columns=list(_CORNERS)), radio, results], axis=1).round(6)
    names = rows.text("name").mask(rows.text("name") == "", (table.index + 1).astype("str"))
    theirs = table.drop(columns=["name", "error", *found], errors="ignore")
    links = pd.concat(
        [names.rename("name"), theirs, found.fillna({"remark": ""}), rows.faults.rename("error")],
        axis=1,
    )
    lines = shapely.linestrings(np.nan_to_num(ends).reshape(-1, 2, 2))
    return Register(
        spec.name,
        spec.title or "Link register",
        f"{source_of(spec.models()[0])}; the fade is"
        + when(Meaning("dB", "exceeded", spec.percent, bool(spec.worst_month))).lstrip(","),
        spec.model_dump(mode="json", exclude={"name", "title"}, exclude_none=True),
        gpd.GeoDataFrame(
            links, geometry=np.where(np.isfinite(ends).all(axis=1), lines, None), crs=4326
        ),
        warnings,
    )


def _climate(
    context: Context,
    spec: LinkRegister,
    rows: _Rows,
    rate: Field,
    radio: pd.DataFrame,
    ends: np.ndarray,
) -> dict[str, np.ndarray]:
    """Each input's mean along each path."""
    climate = {"rain_rate": mean_between(rate, ends)}
    rows.refuse(~(climate["rain_rate"] >= 0), "most of its path lies off the rain map")
    for key in (key for key in CLEAR_AIR if getattr(spec, key)):
        sources = [open_input(context, one, key, LOSS) for one in getattr(spec, key)]
        climate[key] = _at_frequency(sources, radio["frequency_ghz"].to_numpy(), ends)
        rows.refuse(~(climate[key] >= 0), f"`{key}` has no map for its frequency and path")
    return climate


def _results(
    spec: LinkRegister, radio: pd.DataFrame, climate: dict[str, np.ndarray], from_percent: float
) -> pd.DataFrame:
    f, tilt, margin, km = radio.to_numpy().T
    clear_db = clear_air_db_km(climate) * km
    with np.errstate(all="ignore"):
        rain_db = Hop(spec.method, f, tilt, spec, from_percent).rain(climate)(km)
        over_the_year = Hop(spec.method, f, tilt, InRain(), from_percent)
        outage, limit = over_the_year.outage(climate, km, margin - clear_db)
    too_long = np.where(km > LONGEST_KM, f"longer than the method's {LONGEST_KM:g} km", "")
    remarks = zip(too_long, np.take(_BOUNDS, np.nan_to_num(limit).astype(int)), strict=True)
    return pd.DataFrame(
        {
            "rain_rate_mm_h": climate["rain_rate"],
            "rain_db": rain_db,
            **{
                f"{key.partition('_')[0]}_db": climate[key] * km
                for key in CLEAR_AIR
                if key in climate
            },
            "fade_db": rain_db + clear_db,
            "spare_db": margin - rain_db - clear_db,
            "availability_pct": 100 - outage,
            "outage_min_year": outage / 100 * MINUTES_A_YEAR,
            "remark": ["; ".join(filter(None, own)) for own in remarks],
        }
    )


def _ends(rows: _Rows, shapes: gpd.GeoSeries | None, spec: LinkRegister) -> np.ndarray:
    """Links × 4: longitude and latitude of one end, and then of the other."""
    if shapes is not None:
        lines = shapely.line_merge(shapes.to_numpy())
        rows.refuse(
            shapely.get_type_id(lines) != shapely.GeometryType.LINESTRING, "it is not one line"
        )
        rows.refuse(
            shapely.get_num_points(shapely.simplify(lines, 2e-3)) > 2,
            "the line bends: give each hop its own",
        )
        points = [shapely.get_point(lines, index) for index in (0, -1)]
        return np.stack(
            [get(point) for point in points for get in (shapely.get_x, shapely.get_y)], axis=1
        )
    if missing := [name for name in _CORNERS if name not in rows.table]:
        raise InputError(f"{spec.path} has no column {', '.join(missing)}. Name them in `columns`.")
    ends = np.stack([rows.number(name) for name in _CORNERS], axis=1)
    wrong = ~(np.abs(ends) <= [180, 90, 180, 90])
    rows.refuse(wrong.any(axis=1), "an end has no valid latitude and longitude")
    return np.where(wrong, np.nan, ends)


def _radio(rows: _Rows, spec: LinkRegister, km: np.ndarray) -> pd.DataFrame:
    f = rows.number("frequency_ghz", spec.frequency_ghz)
    rows.refuse(~f.between(1, 1000), "frequency_ghz must be given, from 1 to 1000")
    stated = rows.text("polarisation").str.lower().replace("", spec.polarisation or "horizontal")
    tilt = rows.number("tilt_deg").fillna(
        stated.map(TILTS_DEG | {name[0]: t for name, t in TILTS_DEG.items()})
    )
    rows.refuse(
        ~tilt.between(0, 90),
        "the polarisation must be horizontal, vertical, circular or a tilt_deg of 0 to 90",
    )
    power, threshold = rows.number("power_dbm"), rows.number("threshold_dbm")
    gains = (
        rows.number("tx_gain_dbi", 0) + rows.number("rx_gain_dbi", 0) - rows.number("losses_db", 0)
    )
    margin = rows.number("fade_margin_db")
    rows.refuse(margin < 0, "fade_margin_db is negative")
    margin = margin.fillna(power + gains - threshold - link.free_space(f.to_numpy(), km))
    margin = margin.fillna(spec.fade_margin_db or np.nan).round(4)
    rows.refuse(margin.isna(), "it has neither fade_margin_db, nor power_dbm and threshold_dbm")
    columns = {"frequency_ghz": f, "tilt_deg": tilt, "fade_margin_db": margin, "length_km": km}
    return pd.DataFrame(columns, dtype=float)


def _at_frequency(sources: list[Field], f: np.ndarray, ends: np.ndarray) -> np.ndarray:
    """From the map within 2 % of each link's frequency. One that states none serves all."""
    result = np.full(len(f), np.nan)
    for source in sources[::-1]:
        fits = np.isclose(f, source.meaning.frequency_ghz or f, rtol=0.02)
        result = np.where(fits, mean_between(source, ends), result)
    return result
