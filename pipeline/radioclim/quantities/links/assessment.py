"""A register of links: each one's fade by cause, availability and outage. A bad row says why."""

from dataclasses import dataclass, field, replace
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from pyproj import Geod

from radioclim.core.errors import InputError
from radioclim.core.layer import Register
from radioclim.core.meaning import Meaning
from radioclim.core.notes import Note
from radioclim.core.text import as_given, counted
from radioclim.engine.context import Context
from radioclim.engine.ground import has_hills
from radioclim.engine.inputs import Field, open_input
from radioclim.engine.paths import mean_between
from radioclim.engine.quantity import TILTS_DEG
from radioclim.engine.titles import source_of, when
from radioclim.gridding import Grid
from radioclim.quantities.links import clearance
from radioclim.quantities.links.fading import (
    TOO_FREQUENT,
    USUAL_HEIGHT_M,
    Fading,
    check_dn1,
    counted_rain,
    is_missed,
    left_out,
    margin_for,
)
from radioclim.quantities.links.hop import (
    CLEAR_AIR,
    MINUTES_A_YEAR,
    Climate,
    Hop,
    InRain,
    clear_air_db_km,
)
from radioclim.quantities.links.over_terrain import download_clutter
from radioclim.quantities.links.path import rain_percent
from radioclim.quantities.links.register import LinkRegister
from radioclim.readers.radio.register import Links, read_register
from radioclim_models import link
from radioclim_models.terrestrial import LONGEST_KM

_CORNERS = ["from_longitude", "from_latitude", "to_longitude", "to_latitude"]
#: No line of sight is longer, so such a link has a slip in a coordinate.
_IMPOSSIBLE_KM = 500
_FAR_FROM_REGION_KM = 300
_GIVE_HEIGHTS = "Give both antennas' heights, as columns or as `tx_height_m` and `rx_height_m`."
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


def download_for(spec: LinkRegister, grid: Grid) -> None:
    """The land cover under its links."""
    given, _ = _read(spec)
    paths = clearance.paths_of(given.ends[given.columns.faults == ""])
    download_clutter(spec, grid, clearance.box_of(paths), paths.km.max())


def _read(spec: LinkRegister) -> tuple[Links, np.ndarray]:
    """The links, and their lengths in km."""
    given = read_register(spec.path, spec, has_polarisation=spec.polarisation is not None)
    km = Geod(ellps="WGS84").inv(*given.ends.T)[2] / 1000
    given.columns.refuse(~(km >= link.SHORTEST_KM), "its ends are at the same place")
    given.columns.refuse(km > _IMPOSSIBLE_KM, f"its ends are over {_IMPOSSIBLE_KM} km apart")
    return given, km


@dataclass
class _Assessment:
    """One register on its way from the file to the results."""

    context: Context
    spec: LinkRegister
    given: Links
    radio: pd.DataFrame
    notes: list[Note] = field(default_factory=list)
    #: What was decided for keys that the workflow left open, and the ITU maps that served.
    parameters: dict[str, Any] = field(default_factory=dict)
    itu: dict[str, str] = field(default_factory=dict)

    def open(self, key: str, value: Any) -> Field:
        found = open_input(self.context, self.spec, value, key, self.spec.needs()[key])
        self.itu |= found.itu
        return found

    def climate(self, rate: Field) -> dict[str, np.ndarray]:
        """Each input's mean along each path."""
        rows, ends = self.given.columns, np.nan_to_num(self.given.ends)
        climate = {"rain_rate": mean_between(rate, ends)}
        rows.refuse(~(climate["rain_rate"] >= 0), "most of its path lies off the rain map")
        for key in (key for key in CLEAR_AIR if getattr(self.spec, key)):
            sources = [self.open(key, one) for one in getattr(self.spec, key)]
            climate[key] = _at_frequency(sources, self.radio["frequency_ghz"].to_numpy(), ends)
            rows.refuse(~(climate[key] >= 0), f"`{key}` has no map for its frequency and path")
        for key, value in self.spec.multipath_inputs().items():
            source = self.open(key, value)
            if key == "dn1":
                check_dn1(source)
            climate[key] = mean_between(source, ends)
            rows.refuse(np.isnan(climate[key]), f"most of its path lies off the map of `{key}`")
        return climate

    def heights_m(self) -> pd.DataFrame | None:
        """Of the antennas, if anything needs them. They are NaN where nothing gives them."""
        spec, rows, grid = self.spec, self.given.columns, self.context.grid
        is_stated = rows.find("height") or spec.tx_height_m or spec.rx_height_m
        if not (spec.multipath or is_stated or spec.asks_for_terrain):
            if has_hills(grid):
                rows.defaults.append(f"No clearance is worked out. {_GIVE_HEIGHTS}")
            return None
        if not spec.multipath and not spec.asks_for_terrain and not has_hills(grid):
            self.note_coarse_terrain()
            return None
        heights = self.given.heights_m()
        for key in heights:
            if (default := getattr(spec, key)) is not None:
                rows.default("height", f"{key} = {default:g}", heights[key].isna())
                heights[key] = heights[key].fillna(default)
        return heights

    def note_coarse_terrain(self) -> None:
        """With the built-in terrain, no one expects a clearance."""
        grid, rows = self.context.grid, self.given.columns
        text = (
            f"No clearance is worked out, as the terrain has a height only every "
            f"{grid.terrain.pixel_m:,.0f} m. Give one of 30 to 250 m as `elevation`."
        )
        rows.defaults.append(text)
        if grid.terrain_name != "built-in":
            self.notes.append(Note("coarse_terrain", text))

    def clearance(self, heights: pd.DataFrame | None) -> pd.DataFrame | None:
        """Of the good links whose antennas' heights are known."""
        spec, is_good = self.spec, self.given.columns.faults == ""
        if heights is None:
            return None
        is_known = is_good & heights.notna().all(axis=1)
        if not spec.asks_for_terrain and not has_hills(self.context.grid):
            if is_known.any():
                self.note_coarse_terrain()
            return None
        if lacking := (is_good & ~is_known).sum():
            text = f"The clearance of {counted(lacking, 'link')} is unknown. {_GIVE_HEIGHTS}"
            self.notes.append(Note("no_heights", text))
        if not is_known.any():
            return None
        links = pd.concat([self.radio, heights], axis=1)[is_known]
        delta_n = None if spec.refraction is None else self.open("delta_n", spec.refraction)
        table, notes, step_m = clearance.over_the_ground(
            self.context.grid, spec, self.given.ends[is_known], links, delta_n
        )
        self.notes += notes
        self.parameters["profile_step_m"] = step_m
        return table.reindex(self.radio.index)

    def fading(self, heights: pd.DataFrame | None, climate: Climate) -> Fading | None:
        rows, f, km = self.given.columns, self.radio["frequency_ghz"], self.radio["length_km"]
        if not self.spec.multipath or heights is None:
            if count := (is_missed(f, km) & (rows.faults == "")).sum():
                self.notes.append(
                    left_out(f"{counted(count, 'link')} {'is' if count == 1 else 'are'}")
                )
            return None
        usual = f"an antenna height of {USUAL_HEIGHT_M:g} m"
        rows.default("height", usual, heights.isna().any(axis=1), warns=True)
        paths, grid = clearance.paths_of(np.nan_to_num(self.given.ends)), self.context.grid
        tx_m, rx_m = heights.fillna(USUAL_HEIGHT_M).to_numpy().T
        start, end = (grid.with_heights(places).elevation_m for places in (paths.start, paths.end))
        return Fading(f.to_numpy(), (start + tx_m, end + rx_m), paths.middle.latitude, climate)


def _assess(context: Context, spec: LinkRegister) -> Register:
    given, km = _read(spec)
    rows, ends = given.columns, given.ends
    job = _Assessment(context, spec, given, _radio(given, spec, km))
    rate = job.open("rain_rate", spec.rain_rate)
    from_percent, notes = rain_percent(rate, spec, spec.method)
    job.notes += [*notes, *(() if rate.layer else rate.notes)]
    climate, heights = job.climate(rate), job.heights_m()
    rows.check_any_left("assessed")
    is_bad = rows.faults != ""
    if context.grid.region.distance_km(*ends[~is_bad, :2].T).min() > _FAR_FROM_REGION_KM:
        rows.warn("no link is near the region. Check that the coordinates are not swapped.")
    if (terrain := job.clearance(heights)) is not None:
        is_budgeted = given.radio["fade_margin_db"].isna() & given.radio["system_gain_db"].notna()
        job.radio["fade_margin_db"] -= terrain["diffraction_db"].where(is_budgeted).fillna(0)
        job.notes += clearance.notes(terrain, is_budgeted)
    results = _results(
        spec, job.radio, climate, from_percent, job.fading(heights, climate), terrain
    )
    warnings = [note.text for note in job.notes] + rows.warnings()
    if is_bad.any():
        warnings.append(
            f"{counted(is_bad.sum(), 'link')} could not be assessed. The column `error` says why."
        )
    tables = [
        pd.DataFrame(ends, columns=_CORNERS),
        heights,
        job.radio,
        results.mask(is_bad, axis=0),
    ]
    links = _beside_their_own(given, pd.concat(tables, axis=1).round(6).fillna({"remark": ""}))
    lines = shapely.linestrings(np.nan_to_num(ends).reshape(-1, 2, 2))
    idle = {"name", "title"} | (set() if spec.multipath else {"multipath"})
    return Register(
        spec.name,
        spec.title or "Link register",
        f"{'; '.join(map(source_of, spec.models()))}; the fade is"
        + when(Meaning("dB", "exceeded", spec.percent, bool(spec.worst_month))).lstrip(","),
        spec.model_dump(mode="json", exclude=idle, exclude_none=True) | job.parameters,
        gpd.GeoDataFrame(
            links, geometry=np.where(np.isfinite(ends).all(axis=1), lines, None), crs=4326
        ),
        warnings,
        rows.summary(),
        job.itu,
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


def _results(
    spec: LinkRegister,
    radio: pd.DataFrame,
    climate: Climate,
    from_percent: float,
    fading: Fading | None,
    terrain: pd.DataFrame | None,
) -> pd.DataFrame:
    f, tilt, margin, km = radio.to_numpy().T
    clear_db, hop = clear_air_db_km(climate) * km, Hop(spec.method, f, tilt, spec, from_percent)
    remarks = [np.where(km > LONGEST_KM, f"longer than the method's {LONGEST_KM:g} km", "")]
    fades, outages = {}, {}
    with np.errstate(all="ignore"):
        needed_db = rain_db = hop.rain(climate)(km)
        outage, limit = replace(hop, time=InRain()).outage(climate, km, margin - clear_db)
        remarks.append(np.take(_BOUNDS, np.nan_to_num(limit).astype(int)))
        if fading:
            fades["multipath_db"], needed_db = _margins_for_multipath(hop, fading, km, rain_db)
            outages = {
                "rain": outage,
                "multipath": fading.percent(km, margin - clear_db, year=True),
            }
            outage = np.minimum(sum(outages.values()), 100)
            remarks.append(
                np.where(fading.is_too_frequent(km, margin - clear_db), TOO_FREQUENT, "")
            )
    if terrain is not None:
        remarks.append(clearance.remarks(terrain))
    return pd.DataFrame(
        {
            **({} if terrain is None else terrain[list(clearance.COLUMNS)]),
            "rain_rate_mm_h": climate["rain_rate"],
            **{key: climate[key] for key in spec.multipath_inputs()},
            "rain_db": rain_db,
            **fades,
            **{
                f"{key.partition('_')[0]}_db": climate[key] * km
                for key in CLEAR_AIR
                if key in climate
            },
            "fade_db": needed_db + clear_db,
            "spare_db": margin - needed_db - clear_db,
            "availability_pct": 100 - outage,
            **{f"{c}_outage_min_year": own / 100 * MINUTES_A_YEAR for c, own in outages.items()},
            "outage_min_year": outage / 100 * MINUTES_A_YEAR,
            "remark": ["; ".join(filter(None, own)) for own in zip(*remarks, strict=True)],
        }
    )


def _margins_for_multipath(
    hop: Hop, fading: Fading, km: np.ndarray, rain_db: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Those that keep the outage within the target: for multipath alone, and with the rain."""
    target = hop.time.percent

    def multipath(margin_db: np.ndarray) -> np.ndarray:
        return fading.percent(km, margin_db, year=not hop.time.worst_month)

    def both(margin_db: np.ndarray) -> np.ndarray:
        return multipath(margin_db) + counted_rain(
            *hop.outage(fading.climate, km, margin_db), target
        )

    return margin_for(multipath, target, km), np.maximum(margin_for(both, target, km), rain_db)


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
