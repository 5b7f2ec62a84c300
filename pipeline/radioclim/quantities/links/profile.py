"""One path, as a coverage map works it out, with all that lies on it and each part of its loss."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from radioclim.core.errors import InputError
from radioclim.core.points import Points
from radioclim.engine.context import Context
from radioclim.engine.engine import Engine
from radioclim.engine.ground import LONGEST_GAP_KM, Paths
from radioclim.engine.titles import source_of
from radioclim.gridding import Grid
from radioclim.quantities.links.coverage import Coverage
from radioclim.quantities.links.propagation import P1812, Margins
from radioclim.quantities.links.terrain_coverage import band_text, plan_of
from radioclim.quantities.links.transmitters import transmitters_of
from radioclim_models import link
from radioclim_models._parameters import EARTH_RADIUS_KM, ZONES
from radioclim_models.terrain import mechanisms
from radioclim_models.terrain.bullington import delta_bullington
from radioclim_models.terrain.profiles import Geometry, Profiles, clearance, geometry_of

#: What a row says, its value, and its unit.
Row = tuple[str, Any, str]


@dataclass(frozen=True)
class PathProfile:
    title: str
    subtitle: str
    #: The columns that `terrain.p1812` takes. Then, in metres: the Earth's `bulge_m`, the straight
    #: ray's `clearance_m` above the clutter, and the first Fresnel zone's radius `fresnel_m`.
    points: pd.DataFrame
    #: The two antennas, above the sea.
    altitudes_m: tuple[float, float]
    #: `term`, `value` and `units`.
    losses: pd.DataFrame
    warnings: list[str]


def profile_of(keys: Coverage, grid: Grid, receiver: Points, shown: set[str]) -> PathProfile:
    """From the keys' one transmitter. `shown` says which of "power" and "threshold" are real."""
    plan = plan_of(keys, Engine(Context(grid), keys), transmitters_of(keys))
    model, f, paths = plan.model, keys.frequency_ghz, Paths(plan.origins.places, receiver)
    ground = plan.ground.files.under(paths)
    _, profiles, (gap_km,) = next(ground.cuts(paths, paths.km))
    if gap_km > LONGEST_GAP_KM:
        where = "at its far end" if np.isinf(gap_km) else f"for {gap_km:.1f} km of it"
        raise InputError(
            f"{grid.terrain_name} has no height {where}, so the path has no profile. Check the "
            "coordinates, or give a terrain that holds the whole path."
        )
    heights = model.heights_m[0], model.rx_height_m
    path = geometry_of(profiles, *heights, model.delta_n.at_middle(paths), with_beta=True)
    points = _points(profiles, path, f)
    with np.errstate(all="ignore"):
        found = model.assess(0, ground, paths, paths.km)
        rows = _geometry(points, paths, path) + _losses(model, paths, path, found)
    rows += _budget(keys, model, found, shown)
    void = f"The path crosses a void of {1000 * gap_km:.0f} m, which is left out."
    warnings = [note.text for note in (*plan.given.notes, *plan.notes)] + ([void] if gap_km else [])
    return PathProfile(
        f"{paths.km[0]:.3g} km at {band_text(f)}",
        f"{source_of(keys.terrain_model)}; antennas {heights[0]:g} and {heights[1]:g} m high; "
        f"{grid.terrain_name} in steps of {plan.ground.step_m:g} m; {plan.ground.clutter_text}",
        points,
        (path.hts[0], path.hrs[0]),
        pd.DataFrame(
            [(t, np.ravel(v)[0], u) for t, v, u in rows], None, ["term", "value", "units"]
        ),
        warnings,
    )


def _points(profiles: Profiles, path: Geometry, frequency_ghz: float) -> pd.DataFrame:
    d, names = profiles.distance_km, {code: name for name, code in ZONES.items()}
    metres, radius = clearance(profiles, path, frequency_ghz)
    return pd.DataFrame(
        {
            "distance_km": d,
            "height_m": profiles.height_m,
            "clutter_m": profiles.clutter_m,
            "zone": [names[code] for code in profiles.zone],
            "bulge_m": 500 * d * (path.d - d) / path.ae,
            "clearance_m": metres,
            "fresnel_m": radius,
        }
    )


def tightest(points: pd.DataFrame) -> pd.Series:
    """The point that leaves the least share of the first Fresnel zone clear, with that `share`."""
    inner = points.iloc[1:-1].assign(share=lambda p: p["clearance_m"] / p["fresnel_m"])
    return inner.loc[inner["share"].idxmin()]


def _geometry(points: pd.DataFrame, paths: Paths, path: Geometry) -> list[Row]:
    worst = tightest(points)
    return [
        ("Length", path.d, "km"),
        ("Azimuth", paths.bearing % 360, "°"),
        ("Effective Earth radius factor", path.ae / EARTH_RADIUS_KM, ""),
        ("Worst clearance", worst["share"], "Fresnel radii"),
        ("Clearance there", worst["clearance_m"], "m"),
        ("Distance to there", worst["distance_km"], "km"),
    ]


def _losses(model: Margins, paths: Paths, path: Geometry, found: dict[str, Any]) -> list[Row]:
    method, f = model.method, model.method.frequency_ghz
    if isinstance(method, P1812):
        p, n0 = method.time_percent, method.n0.at_middle(paths)
        each = mechanisms.losses(path, f, p, method.is_vertical, paths.middle.latitude, n0)
        # These add up to the whole. The last two rows are other ways for the signal to arrive.
        parts = {
            "Free space": each.Lbfs,
            "Diffraction": each.Ldp,
            "Focusing, scatter and ducting": each.Lbc - each.Lbfs - each.Ldp,
            "Locations and buildings": found["loss"] - each.Lbc,
        }
        others = {"Loss by troposcatter alone": each.Lbs, "Loss by ducting alone": each.Lba}
    else:
        parts = {
            "Free space": link.free_space(f, path.slant_km),
            "Diffraction": delta_bullington(path, f, method.is_vertical).Ld,
            **method.by_weather(paths, path.d),
        }
        others = {}
    rows = parts | {"Basic transmission loss": found["loss"]} | others
    return [(term, value, "dB") for term, value in rows.items()]


def _budget(keys: Coverage, model: Margins, found: dict[str, Any], shown: set[str]) -> list[Row]:
    if "power" not in shown:
        return []
    level_dbm = found["value"] + model.needed_dbm + keys.rx_gain_dbi
    rows = [("Field strength", found["field"], "dBµV/m"), ("Received power", level_dbm, "dBm")]
    return [*rows, ("Margin", found["value"], "dB")] if "threshold" in shown else rows
