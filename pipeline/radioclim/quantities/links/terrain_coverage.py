"""A coverage map over terrain, put together from its keys."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from radioclim.core.errors import InputError
from radioclim.core.notes import Note
from radioclim.core.points import Points
from radioclim.engine.engine import Engine
from radioclim.engine.ground import (
    LONGEST_GAP_KM,
    GroundFiles,
    Paths,
    box_round,
    check_terrain_size,
)
from radioclim.engine.outputs import Output, classes, part
from radioclim.engine.result import Result
from radioclim.engine.servers import AlongPaths, Origins
from radioclim.engine.titles import source_of
from radioclim.gridding import Grid
from radioclim.gridding.pixels import Bounds
from radioclim.quantities.links.coverage import FAR, STATUS_COLOURS, Coverage
from radioclim.quantities.links.over_terrain import (
    OpenGround,
    delta_n_along,
    n0_along,
    open_ground,
    partial_inputs,
)
from radioclim.quantities.links.path import WEATHER
from radioclim.quantities.links.propagation import P1812, Diffraction, Margins
from radioclim.quantities.links.terrain_keys import HIGHEST_GHZ
from radioclim.quantities.links.transmitters import Transmitters
from radioclim_models.catalogue import MODELS
from radioclim_models.terrestrial import LONGEST_KM

#: With the values and colours that they have in a map by sight.
_STATUS = {0: "Covered", 1: "Too weak", 3: "Out of range"}
_BEYOND = "out of range"
_NO_HEIGHTS = f"the terrain has no height there, or none for over {1000 * LONGEST_GAP_KM:g} m of"
_UNKNOWN = f"{_NO_HEIGHTS} the path, so they are nodata"
_MAYBE_BETTER = f"a transmitter that may serve them better is left out, as {_NO_HEIGHTS} its path"
_BRIDGED = (
    "the path crosses a small void in the terrain, in which nothing is taken to be in the way"
)


class Plan(NamedTuple):
    """All that is needed to work out any path from the transmitters."""

    model: Margins
    origins: Origins
    ground: OpenGround
    #: Those that can be used.
    given: Transmitters
    #: With ITU's maps for the inputs that were left out.
    engine: Engine
    notes: list[Note]


def over_terrain(
    keys: Coverage, engine: Engine, given: Transmitters
) -> tuple[Result, Transmitters]:
    """The map, and the transmitters that could be used."""
    plan = plan_of(keys, engine, given)
    result = plan.engine.over_ground(plan.model, plan.origins, plan.ground.files)
    result = _judged(result, plan.given.sites["name"].tolist(), plan.model.method)
    return _described(result.noting(*plan.notes), keys, plan.model.method, plan.ground), plan.given


def extent_of(keys: Coverage, grid: Grid, given: Transmitters) -> tuple[np.ndarray, Bounds, float]:
    """Which transmitters reach the region, the box of their paths, and the longest in km."""
    reach_km, places = keys.reach_km(given.sites), Points.of(given.sites)
    is_near = grid.region.distance_km(places.longitude, places.latitude) <= reach_km
    if not is_near.any():
        raise InputError("no transmitter is in range of the region. Raise `range_km`.")
    box = box_round(grid.region.outline.bounds, places[is_near])
    return is_near, box, _longest_km(grid, places[is_near], reach_km[is_near])


def plan_of(keys: Coverage, engine: Engine, given: Transmitters) -> Plan:
    grid, engine = engine.context.grid, engine.using(**keys.usual_inputs())
    notes = check_terrain_size(grid, grid.cell_m)
    is_near, box, longest_km = extent_of(keys, grid, given)
    ground = open_ground(keys, grid, box, longest_km)
    faults = _faults(keys, given, ground.files, grid.terrain_name, is_near)
    if (faults[is_near] != "").all():  # Those out of range could serve no cell.
        replace(given, sites=given.sites[is_near]).without(faults[is_near])
    given = given.without(faults)
    method, doubts = _method(keys, engine, box)
    sites, inputs = given.sites, engine.inputs
    model = Margins(
        method,
        delta_n_along(keys, inputs.get("delta_n"), grid, box, keys.terrain_model),
        sites["tx_height_m"].tolist(),
        (sites["power_dbm"] + sites["tx_gain_dbi"] - sites["losses_db"]).tolist(),
        given.antennas,
        keys.rx_height_m,
        keys.needed_dbm,
    )
    notes += [*ground.notes, *doubts, *partial_inputs(inputs, grid)]
    return Plan(
        model, Origins(Points.of(sites), keys.reach_km(sites)), ground, given, engine, notes
    )


def _longest_km(grid: Grid, places: Points, reach_km: np.ndarray) -> float:
    west, south, east, north = grid.region.outline.bounds
    corners = Points(np.repeat([west, east], 2), np.tile([south, north], 2), np.zeros(4))
    furthest = np.max([Paths(corners[[n]], places).km for n in range(4)], axis=0)
    return float(np.minimum(furthest, reach_km).max())


def _faults(
    keys: Coverage, given: Transmitters, files: GroundFiles, terrain_name: str, is_near: np.ndarray
) -> np.ndarray:
    """Why each transmitter cannot be used; empty if it can."""
    faults = [keys.height_fault("tx_height_m", metres) for metres in given.sites["tx_height_m"]]
    is_off = is_near & ~files.has_height(Points.of(given.sites))
    off = (
        f"{terrain_name} has no height where it stands. Check its latitude and longitude, or give "
        "a terrain that reaches it"
    )
    return np.where(is_off, off, faults)


def _method(keys: Coverage, engine: Engine, box: Bounds) -> tuple[P1812 | Diffraction, list[Note]]:
    grid, f, is_vertical = engine.context.grid, keys.frequency_ghz, keys.tilt > 45
    weather = [key for key in WEATHER if getattr(keys, key)]
    if keys.propagation == "diffraction":
        hop, notes = keys.hop(engine)
        fields = {key: engine.inputs[key] for key in WEATHER if key in engine.inputs}
        along = {key: AlongPaths.of(field, grid, box) for key, field in fields.items()}
        return Diffraction(f, is_vertical, hop, along), notes
    method = P1812(
        f,
        is_vertical,
        n0_along(engine.inputs["n0"], grid, box),
        keys.time_percent or 50.0,
        keys.location_percent or 50.0,
        keys.location_sigma_db,
        keys.building_loss_db,
        keys.building_sigma_db or 0.0,
        keys.rx_height_m,
        grid.cell_m,
    )
    idle = (
        f"is not used: P.1812 has no term for the weather, which matters above {HIGHEST_GHZ:g} GHz."
    )
    notes = [Note("idle_key", f"`{key}` {idle}") for key in weather]
    if np.abs(box[1::2]).max() > MODELS["terrain.p1812"].parameters["tx_latitude"].hard.high:
        notes.append(Note("method", "The paths reach beyond 80° of latitude, where P.1812 ends."))
    is_uniform = not keys.clutter or isinstance(keys.clutter, float)
    if method.location_percent != 50 and is_uniform and not method.sigma(keys.clutter or 0):
        text = (
            "`location_percent` has no effect, since P.1812 takes the signal not to vary at 10 m "
            "or more above the clutter. Set `location_sigma_db`: 5.5 is usual for television."
        )
        notes.append(Note("idle_key", text))
    return method, notes


def _judged(result: Result, names: list[str], method: P1812 | Diffraction) -> Result:
    weather = isinstance(method, Diffraction) and method.weather
    has_rain = isinstance(method, Diffraction) and method.has_rain

    def judge(_: Points, inputs: object, best: dict[str, Any]) -> dict[str, Any]:
        value, has_value = best["value"], np.isfinite(best["value"])
        return {
            "status": np.select([value >= 0, value < 0, ~best["in_reach"]], list(_STATUS), np.nan),
            "server": best["origin"],
            _BEYOND: ~best["in_reach"],
            _UNKNOWN: best["unknown"] & ~has_value,
            _MAYBE_BETTER: best["unknown"] & has_value,
            _BRIDGED: best["gap_km"] > 0,
            FAR: (best["km"] > LONGEST_KM) & (value >= 0) & has_rain,
        }

    colours = [STATUS_COLOURS[value] for value in _STATUS]
    return result.then(
        judge,
        classes(
            "status", "Coverage", [*_STATUS.values()], flag_values=[*_STATUS], flag_colours=colours
        ),
        classes("server", "Best server", names, first=1),
        part("loss", "Basic transmission loss from the best server", "dB"),
        part("field", "Field strength from the best server", "dBµV/m"),
        *([part("weather", "The weather's part of the loss", "dB")] if weather else []),
        Output(_BEYOND, "blank"),
        Output(_UNKNOWN, "gap"),
        *(Output(phrase, "flag") for phrase in (_MAYBE_BETTER, _BRIDGED, FAR)),
    )


def band_text(frequency_ghz: float) -> str:
    return f"{frequency_ghz:g} GHz" if frequency_ghz >= 1 else f"{1000 * frequency_ghz:g} MHz"


def _described(
    result: Result, keys: Coverage, method: P1812 | Diffraction, ground: OpenGround
) -> Result:
    f, source = keys.frequency_ghz, source_of(keys.terrain_model)
    used = keys.model_copy(update=keys.usual_inputs())
    parameters = used.model_dump(mode="json", include=set(keys.usual_inputs()))
    parameters |= {
        "profile_step_m": ground.step_m,
        "k_factor": None if used.delta_n else keys.k_factor,
    }
    if isinstance(method, P1812):
        p, pL = method.time_percent, method.location_percent
        result = keys.for_its_time(result, "kept").meaning(percent=100 - p)
        parameters |= {"time_percent": p, "location_percent": pL, "percent": None}
        how = [
            f"at {pL:g} % of locations",
            "outdoors" if keys.building_loss_db is None else "indoors",
        ]
    else:
        result = keys.for_its_time(result, "kept" if method.has_rain else None)
        source += f"; {source_of(keys.model)}" if method.has_rain else ""
        how = [used.causes_text]
    needed = f"{keys.thresholds[0]:g} {keys.threshold_units}".replace("-", "−")
    return result.attaching(parameters=parameters, details=ground.details).titled(
        f"Margin left at {band_text(f)}",
        source,
        ", ".join(how),
        f"receiver {keys.rx_height_m:g} m high, needing {needed}",
        ground.clutter_text,
        source=source,
    )
