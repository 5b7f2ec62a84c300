"""The ground and the air that the keys of a path over terrain name, opened and checked."""

from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import shapely

from radioclim.core.antimeridian import nearest_turn
from radioclim.core.errors import InputError
from radioclim.core.notes import Note
from radioclim.core.points import Points
from radioclim.engine.ground import GroundFiles, profile_step
from radioclim.engine.inputs import Field
from radioclim.engine.servers import AlongPaths
from radioclim.gridding import Grid
from radioclim.gridding.clutter import open_clutter
from radioclim.gridding.pixels import Bounds
from radioclim.gridding.projections import DEGREES, lattice
from radioclim.gridding.rasters import built_in_terrain
from radioclim.quantities.links.terrain_keys import WORLDCOVER, GroundKeys
from radioclim_models import refractivity
from radioclim_models.catalogue import MODELS

_CLUTTER_WORDS = {"worldcover": "WorldCover", "corine": "CORINE", "nlcd": "NLCD"}


class OpenGround(NamedTuple):
    files: GroundFiles
    step_m: float
    #: What a subtitle says of the clutter.
    clutter_text: str
    notes: list[Note]
    #: For the manifest.
    details: dict[str, Any]


def open_ground(keys: GroundKeys, grid: Grid, box: Bounds, longest_km: float) -> OpenGround:
    """For paths within a box of degrees."""
    step_m = profile_step(grid.terrain, longest_km, keys.profile_step_m)
    if not isinstance(keys.clutter, Path | str):
        text = f"clutter of {keys.clutter:g} m" if keys.clutter else "no clutter"
        files = GroundFiles(grid.terrain, keys.clutter or 0.0, step_m, box)
        return OpenGround(files, step_m, text, [], {})
    path, classes = Path(keys.clutter), keys.clutter_classes
    if keys.clutter == WORLDCOVER:
        path, classes = download_clutter(keys, grid, box, longest_km), classes or "worldcover"
    try:
        clutter = open_clutter(path, classes, _places_in(grid, box))
    except InputError as error:
        raise InputError(f"clutter: {error}") from None
    files, notes = GroundFiles(grid.terrain, clutter.heights, step_m, box), []
    land = _places_in(grid, box)
    land = land[land.elevation_m > 0]
    heights = clutter.heights.sample(land.longitude, land.latitude, DEGREES)
    if (lacking := np.isnan(heights).sum() / max(len(land), 1)) > 0.01:
        text = f"The clutter has no value for {lacking:.0%} of the land, which is taken as open."
        notes.append(Note("no_clutter", text))
    details = {"clutter": {"read_as": clutter.kind, "heights_m": clutter.legend}}
    text = f"clutter from {_CLUTTER_WORDS.get(clutter.kind, clutter.kind)}"
    return OpenGround(files, step_m, text, notes, details)


def _places_in(grid: Grid, box: Bounds) -> Points:
    """Of the region, where it lies within the box. A register's links may not fill it."""
    places = grid.survey
    longitude = nearest_turn(places.longitude, (box[0] + box[2]) / 2)
    is_within = shapely.contains_xy(shapely.box(*box), longitude, places.latitude)
    if is_within.any():
        return places[is_within]
    x, y = lattice(box, 40)
    return grid.with_heights(Points(x, y, np.nan * x))


def download_clutter(keys: GroundKeys, grid: Grid, box: Bounds, longest_km: float) -> Path:
    """WorldCover's classes, as fine as the steps of the paths within a box."""
    from radioclim.downloads import worldcover

    def has_land(part: Bounds) -> bool:
        return bool((built_in_terrain().nearest(*lattice(part, 30), DEGREES) > 0).any())

    step_m, turn = (
        profile_step(grid.terrain, longest_km, keys.profile_step_m),
        360 * (box[0] < -180),
    )
    return worldcover.land_cover((box[0] + turn, box[1], box[2] + turn, box[3]), step_m, has_land)


def delta_n_along(
    keys: GroundKeys, field: Field | None, grid: Grid, box: Bounds, model: str
) -> AlongPaths:
    """From `k_factor`, or from ΔN itself, the gradient, or the refractivity at the ground."""
    if field is None:
        assert keys.k_factor, "one of the two keys has a value"
        return AlongPaths(min(157 * (1 - 1 / keys.k_factor), 156.9))
    is_number, known = np.isfinite(field.number), _known(field, grid.survey)
    convert: Any = np.asarray
    if _is_of(field, "refractivity") or (not is_number and np.median(known) > 157):
        _require_mean(field, "delta_n", sea_level=False)
        convert = refractivity.delta_n
    elif _is_of(field, "refractivity_gradient"):
        _require_mean(field, "delta_n", layer_m=1000)
        convert = np.negative
    elif field.layer:
        raise InputError(
            f"delta_n: {field.label} is of {field.layer.quantity}. Name a map of "
            "refractivity_gradient or of refractivity."
        )
    if refusals := MODELS[model].refusals(delta_n=convert(known)):
        raise InputError(
            f"{refusals[0]} It is the fall of refractivity in the lowest km, about 40."
        )
    return AlongPaths.of(field, grid, box, convert)


def n0_along(field: Field, grid: Grid, box: Bounds) -> AlongPaths:
    if _is_of(field, "refractivity"):
        _require_mean(field, "n0", sea_level=True)
    if refusals := MODELS["terrain.p1812"].refusals(n0=_known(field, grid.survey)):
        raise InputError(f"{refusals[0]} It is the mean refractivity at sea level, about 320.")
    return AlongPaths.of(field, grid, box)


def _known(field: Field, places: Points) -> np.ndarray:
    values = field.at(places)
    return values[np.isfinite(values)]


def _is_of(field: Field, quantity: str) -> bool:
    return field.made_as.get("quantity") == quantity


def _require_mean(field: Field, key: str, **wanted: Any) -> None:
    """Of one of our own maps, which says how it was made."""
    if field.meaning.percent:
        raise InputError(f"{key}: {field.label} is not a mean. Make it without `percent`.")
    for name, value in (wanted | {"term": "total"}).items():
        if field.made_as.get(name, value) != value:
            setting = f'"{value}"' if isinstance(value, str) else str(value).lower()
            raise InputError(f"{key}: {field.label} must be made with {name} = {setting}.")


def partial_inputs(fields: dict[str, Field], grid: Grid) -> list[Note]:
    """Of the maps that `AlongPaths` has to stretch over the region."""
    notes = []
    for key, field in fields.items():
        if not field.itu and (lacking := np.isnan(field.at(grid.survey)).mean()) > 0.01:
            text = f"{key}: {field.label} has no value in {lacking:.0%} of the region."
            notes.append(Note("partial_input", f"{text} Its nearest value is taken there."))
    return notes
