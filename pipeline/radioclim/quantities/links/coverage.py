"""The margin that is left in each cell from the best transmitter in sight."""

from pathlib import Path
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd

from radioclim.core.errors import InputError
from radioclim.core.points import Points
from radioclim.quantities.context import Context
from radioclim.quantities.draft import Draft, classes
from radioclim.quantities.given import Given
from radioclim.quantities.links.hop import Hop, causes_text, clear_air_db_km, hop_inputs
from radioclim.quantities.links.rays import Horizon, PathMean, Rays
from radioclim.quantities.links.terrestrial import availability_text
from radioclim.quantities.wording import source_of
from radioclim.readers.features import read_features
from radioclim.readers.parsing.numbers import numbers
from radioclim.workflow.links import CoverageMap, Transmitter
from radioclim.workflow.messages import validated
from radioclim_models import link
from radioclim_models.terrestrial import LONGEST_KM

_STATUS = ("Covered", "In sight, but too weak", "No line of sight", "Out of range")
_STATUS_COLOURS = ["#2166ac", "#f4a582", "#bbbbbb", "#eeeeee"]
_NOT_MODELLED = (
    "Diffraction, clutter and multipath are not modelled: a cell is either in sight over the "
    "bare terrain, or not."
)
_UNSEEN = "no transmitter in range is in sight, so they are nodata"
_FAR = f"the path is longer than the rain method's {LONGEST_KM:g} km"
_FURTHEST_KM = 300
_SPELLINGS = {
    "name": "id|site|transmitter",
    "latitude": "lat",
    "longitude": "lon|long|lng",
    "tx_height_m": "(antenna_)?height(_m)?|tx_height",
    "power_dbm": "tx_power_dbm",
    "tx_gain_dbi": "gain_dbi|tx_gain_db",
    "losses_db": "loss_db",
}


class _Server:
    def __init__(
        self, context: Context, spec: CoverageMap, site: pd.Series, sources: list[Given]
    ) -> None:
        place = context.grid.with_heights(Points.of(site.to_frame().T))
        gains = site["tx_gain_dbi"] + spec.rx_gain_dbi - site["losses_db"]
        self.gain_db = site["power_dbm"] + gains - spec.threshold_dbm
        free_km = 10 ** min((self.gain_db - link.free_space(spec.frequency_ghz, 1)) / 20, 3)
        self.rays = Rays(
            place, spec.range_km or float(np.clip(1.05 * free_km, LONGEST_KM, _FURTHEST_KM))
        )
        ground = np.nan_to_num(context.grid.terrain_at(place)[0], nan=place.elevation_m[0])
        self.horizon = Horizon(self.rays, context.grid, ground + site["tx_height_m"], spec.k_factor)
        self.means = {source.key: PathMean(self.rays, source.at) for source in sources}
        errors = [source for source in sources if source.errors and spec.uncertainty]
        self.errors = {source.key: PathMean(self.rays, source.errors_at) for source in errors}

    def margin(self, hop: Hop, km: np.ndarray, turns: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The margin, and its standard error with each input's own the same all along the path."""
        climate = {key: mean.to(km, turns) for key, mean in self.means.items()}

        def fade(of: dict[str, np.ndarray]) -> np.ndarray:
            return hop.rain(of)(km) + clear_air_db_km(of) * km

        loss, variance = fade(climate), np.zeros(len(km))
        for key, error in self.errors.items():
            variance += (fade(climate | {key: climate[key] + error.to(km, turns)}) - loss) ** 2
        return self.gain_db - link.free_space(hop.frequency_ghz, km) - loss, np.sqrt(variance)


def _best(
    servers: list[_Server], hop: Hop, points: Points, nearest_km: float, rx_height_m: float
) -> dict[str, np.ndarray]:
    """Each place's `_STATUS`, and the margin, error, number and distance of its best server."""
    best, status = np.full((4, len(points)), np.nan), np.full(len(points), 3.0)
    for number, server in enumerate(servers, 1):
        km, turns = server.rays.polar(points)
        km, rows = np.maximum(km, nearest_km), np.flatnonzero(km <= server.rays.reach_km)
        status[rows] = np.minimum(status[rows], 2)
        heights = points.elevation_m[rows] + rx_height_m
        rows = rows[server.horizon.sees(km[rows], turns[rows], heights)]
        status[rows] = 1
        own = np.array([*server.margin(hop, km[rows], turns[rows]), 0 * rows + number, km[rows]])
        wins = own[0] > np.nan_to_num(best[0, rows], nan=-np.inf)
        best[:, rows[wins]] = own[:, wins]
    unknown = np.isnan(points.elevation_m) | ((status == 1) & np.isnan(best[0]))
    found = dict(zip(("value", "stderr", "server", "km"), best, strict=True))
    return found | {"status": np.where(unknown, np.nan, status - (best[0] >= 0))}


def coverage_map(context: Context, spec: CoverageMap) -> Draft:
    hop, sources, warnings = hop_inputs(context, spec)
    sites = _transmitters(spec)
    near = context.grid.region.distance_km(
        sites["longitude"].to_numpy(), sites["latitude"].to_numpy()
    )
    if near.min() > (spec.range_km or _FURTHEST_KM):
        raise InputError(
            "no transmitter is in range of the region. Check their latitude and longitude."
        )
    servers = [_Server(context, spec, site, sources) for _, site in sites.iterrows()]
    nearest_km, rx_height_m, has_weather = (
        context.grid.cell_m / 4000,
        spec.rx_height_m,
        bool(sources),
    )

    def kernel(points: Points, _: dict[str, np.ndarray]) -> dict[str, Any]:
        found = _best(servers, hop, points, nearest_km, rx_height_m)
        found[_UNSEEN] = found["status"] >= 2
        found[_FAR] = (found["km"] > LONGEST_KM) & (found["value"] >= 0) & has_weather
        return {key: array[:, None] for key, array in found.items()}

    source = source_of(spec.methods[hop.method])
    origins = [s.layer.details.get("origin", "") for s in sources[:1] if s.layer]
    basis = [
        f"free space, line of sight at k = {spec.k_factor:.3g}",
        source * bool(sources),
        causes_text(sources),
        *origins,
    ]
    points = gpd.points_from_xy(sites["longitude"], sites["latitude"], crs=4326)
    return Draft(
        kernel,
        f"Margin left at {spec.frequency_ghz:g} GHz for {availability_text(spec)}",
        [*basis, "no diffraction, clutter or multipath", "grey is out of sight or range"],
        source=f"{source_of('link.free_space')}; {source}",
        inputs={"elevation_m": context.grid.terrain},
        has_error=any(server.errors for server in servers),
        parts={
            "status": classes("Coverage", _STATUS) | {"flag_colours": _STATUS_COLOURS},
            "server": classes("Best server", sites["name"].tolist(), first=1),
        },
        flags=[_UNSEEN, _FAR],
        warnings=[_NOT_MODELLED, *warnings],
        vectors={"transmitters": gpd.GeoDataFrame(sites, geometry=points)},
    )


def _transmitters(spec: CoverageMap) -> pd.DataFrame:
    given = (
        _from_file(spec.transmitters) if isinstance(spec.transmitters, Path) else spec.transmitters
    )
    sites = pd.DataFrame([one.model_dump() for one in given])
    sites["name"] = sites["name"].fillna(pd.Series([f"Transmitter {n + 1}" for n in sites.index]))
    for key in ("tx_height_m", "power_dbm", "tx_gain_dbi", "losses_db"):
        usual = getattr(spec, key)
        sites[key] = sites[key].astype(float).fillna(np.nan if usual is None else usual)
        if (lacking := sites["name"][sites[key].isna()]).size:
            raise InputError(
                f"'{lacking.iloc[0]}' has no `{key}`. Give it one, or set that key for all."
            )
    return sites


def _from_file(path: Path) -> list[Transmitter]:
    table, shapes = read_features(path, _SPELLINGS)
    if shapes is not None:
        table = table.assign(
            longitude=shapes.representative_point().x, latitude=shapes.representative_point().y
        )
    table = table.filter(list(_SPELLINGS))
    try:
        columns = {
            key: cells.astype("str") if key == "name" else numbers(cells)
            for key, cells in table.items()
        }
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    rows = (row.dropna().to_dict() for _, row in pd.DataFrame(columns, table.index).iterrows())
    return [
        validated(Transmitter, row, f"{path}, transmitter {n}") for n, row in enumerate(rows, 1)
    ]
