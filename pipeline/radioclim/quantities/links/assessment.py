"""A register of links: each one's fade by cause, availability and outage. A bad row says why."""

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from pyproj import Geod

from radioclim.core.errors import InputError
from radioclim.core.layer import Register
from radioclim.core.meaning import Meaning
from radioclim.core.text import as_given, counted
from radioclim.engine.context import Context
from radioclim.engine.inputs import Field, open_input
from radioclim.engine.paths import mean_between
from radioclim.engine.quantity import TILTS_DEG
from radioclim.engine.titles import source_of, when
from radioclim.quantities.attenuation import LOSS, RAIN_RATE
from radioclim.quantities.links.hop import CLEAR_AIR, MINUTES_A_YEAR, Hop, InRain, clear_air_db_km
from radioclim.quantities.links.path import rain_percent
from radioclim.quantities.links.register import LinkRegister
from radioclim.readers.radio.columns import Columns
from radioclim.readers.radio.register import Links, read_register
from radioclim_models import link
from radioclim_models.terrestrial import LONGEST_KM

_CORNERS = ["from_longitude", "from_latitude", "to_longitude", "to_latitude"]
#: No line of sight is longer, so such a link has a slip in a coordinate.
_IMPOSSIBLE_KM = 500
_FAR_FROM_REGION_KM = 300
_BOUNDS = (
    "",
    "the availability is this or better",
    "the availability is this or worse",
    "no margin even without rain",
)


def make_register(context: Context, spec: LinkRegister) -> Register:
    try:
        return _assess(context, spec)
    except InputError as error:
        raise InputError(f"links '{spec.name}': {error}") from None


def _assess(context: Context, spec: LinkRegister) -> Register:
    given = read_register(spec.path, spec, has_polarisation=spec.polarisation is not None)
    rows, ends = given.columns, given.ends
    km = Geod(ellps="WGS84").inv(*ends.T)[2] / 1000
    rows.refuse(~(km >= link.SHORTEST_KM), "its ends are at the same place")
    rows.refuse(km > _IMPOSSIBLE_KM, f"its ends are over {_IMPOSSIBLE_KM} km apart")
    radio = _radio(given, spec, km)
    rate = open_input(context, spec, spec.rain_rate, "rain_rate", RAIN_RATE)
    from_percent, notes = rain_percent(rate, spec, spec.method)
    warnings = [note.text for note in (*notes, *(() if rate.layer else rate.notes))]
    climate = _climate(context, spec, rows, rate, radio, np.nan_to_num(ends))
    rows.check_any_left("assessed")
    is_bad = rows.faults != ""
    if context.grid.region.distance_km(*ends[~is_bad, :2].T).min() > _FAR_FROM_REGION_KM:
        rows.warn("no link is near the region. Check that the coordinates are not swapped.")
    warnings += rows.warnings()
    if is_bad.any():
        warnings.append(
            f"{counted(is_bad.sum(), 'link')} could not be assessed. The column `error` says why."
        )
    results = _results(spec, radio, climate, from_percent).mask(is_bad, axis=0)
    found = pd.concat([pd.DataFrame(ends, columns=_CORNERS), radio, results], axis=1).round(6)
    links = _beside_their_own(given, found.fillna({"remark": ""}))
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
        rows.summary(),
    )


def _beside_their_own(given: Links, found: pd.DataFrame) -> pd.DataFrame:
    """A column of the user's that has one of our names is renamed, unless ours repeats it."""
    rows, theirs = given.columns, given.columns.table.copy()
    terms = given.terms.drop(columns=list(theirs), errors="ignore").round(6)
    ours = pd.concat(
        [given.names.rename("name"), terms, found, rows.faults.rename("error")], axis=1
    )
    for header in list(theirs):
        name, text = header.lower(), rows.text(header)
        is_used = header in rows.uses and rows.uses[header].ours is not None
        figures = pd.to_numeric(text.str.replace(",", "."), errors="coerce")
        is_figures = is_used and figures.notna().equals(text != "")
        if name in ours and is_used:
            is_same = ours[name].astype("str") == text
            if is_figures and ours[name].dtype == float:
                is_same = (ours[name] - figures).abs() < 1e-4
            if (is_same | (text == "")).all():
                del theirs[header]
                continue
        if is_figures and rows.uses[header].ours != "name" and not text.str.contains(",").any():
            theirs[header] = figures  # As text, -72 would be guarded like a formula.
        if name in ours or name == "geometry":
            theirs = theirs.rename(columns={header: as_given(header, theirs.columns)})
    return pd.concat([ours[["name"]], theirs, ours.drop(columns="name")], axis=1)


def _climate(
    context: Context,
    spec: LinkRegister,
    rows: Columns,
    rate: Field,
    radio: pd.DataFrame,
    ends: np.ndarray,
) -> dict[str, np.ndarray]:
    """Each input's mean along each path."""
    climate = {"rain_rate": mean_between(rate, ends)}
    rows.refuse(~(climate["rain_rate"] >= 0), "most of its path lies off the rain map")
    for key in (key for key in CLEAR_AIR if getattr(spec, key)):
        sources = [open_input(context, spec, one, key, LOSS) for one in getattr(spec, key)]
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


def _radio(given: Links, spec: LinkRegister, km: np.ndarray) -> pd.DataFrame:
    """What the file gives, and the workflow's keys for the rest."""
    rows, radio = given.columns, given.radio

    def filled(values: pd.Series, what: str, key: str, lack: str) -> pd.Series:
        if (default := getattr(spec, key)) is not None:
            rows.default(what, f"{key} = {default:g}", values.isna())
            return values.fillna(default)
        if values.isna().any():
            rows.wanted.add(what)
        rows.refuse(values.isna(), lack)
        return values

    f = filled(radio["frequency_ghz"], "frequency", "frequency_ghz", "frequency_ghz must be given")
    rows.refuse(~f.between(1, 1000), "frequency_ghz must be from 1 to 1000")
    f = f.where(f.between(1, 1000))
    budgeted = radio["system_gain_db"] - link.free_space(f.to_numpy(), km)
    lack = "it has neither fade_margin_db, nor power_dbm and threshold_dbm"
    margin = filled(radio["fade_margin_db"].fillna(budgeted), "margin", "fade_margin_db", lack)
    stated, tilt = spec.polarisation or "horizontal", radio["tilt_deg"]
    rows.default("polarisation", f"{stated} polarisation", tilt.isna(), warns=not spec.polarisation)
    columns = {"frequency_ghz": f, "tilt_deg": tilt.fillna(TILTS_DEG[stated])}
    return pd.DataFrame(columns | {"fade_margin_db": margin.round(4), "length_km": km}, dtype=float)


def _at_frequency(sources: list[Field], f: np.ndarray, ends: np.ndarray) -> np.ndarray:
    """From the map within 2 % of each link's frequency. One that states none serves all."""
    result = np.full(len(f), np.nan)
    for source in sources[::-1]:
        fits = np.isclose(f, source.meaning.frequency_ghz or f, rtol=0.02)
        result = np.where(fits, mean_between(source, ends), result)
    return result
