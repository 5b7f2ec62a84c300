"""`radioclim profile`: one path over the terrain, as a picture and a table of its losses."""

import sys
from pathlib import Path
from typing import Any

import numpy as np

from radioclim.cli.arguments import split
from radioclim.core.errors import InputError, suggest
from radioclim.core.points import Points
from radioclim.engine.ground import Paths, box_round
from radioclim.engine.quantity import Quantity
from radioclim.gridding import Grid, make_grid
from radioclim.quantities.links.coverage import Coverage
from radioclim.quantities.links.profile import profile_of
from radioclim.quantities.links.terrain_keys import HIGHEST_GHZ, is_number
from radioclim.runner.maps import parse_product
from radioclim.workflow.grid import GridSpec
from radioclim.workflow.messages import validated
from radioclim.writers.profile import loss_rows, write_profile

_SHORTEST_KM, _LONGEST_KM = 0.01, 500
#: The cell's size decides how the signal varies between locations.
_GRID_KEYS = {"elevation": None, "resolution_m": 100}
_OF_MAPS = {*Quantity.model_fields, "transmitters", "range_km", "population"} - {
    "method",
    "percent",
}


def show_profile(start: str, end: str, arguments: list[str], out: Path | None) -> None:
    stray, keys = split(arguments)
    if stray:
        raise InputError(f"'{stray[0]}' has no value. Write name=value.")
    known = [*_GRID_KEYS, *(key for key in Coverage.model_fields if key not in _OF_MAPS)]
    for key in keys.keys() - known:
        raise InputError(f"unknown key '{key}'. {suggest(key, known)}")
    path = Paths(_place(start), _place(end))
    if not _SHORTEST_KM <= path.km[0] <= _LONGEST_KM:
        raise InputError(
            f"the ends are {path.km[0]:,.2f} km apart, and a path has {_SHORTEST_KM:g} to "
            f"{_LONGEST_KM} km. Write each as LAT,LON."
        )
    of_grid = {key: keys.pop(key, usual) for key, usual in _GRID_KEYS.items()}
    shown = {"power", "threshold"} & {key.partition("_")[0] for key in keys}
    spec = _keys(keys, path, shown)
    grid = _grid(of_grid, path, spec)
    profile = profile_of(spec, grid, path.end, shown)
    for warning in (*grid.warnings, *profile.warnings):
        print(f"warning: {warning}", file=sys.stderr)
    for term, value, units in loss_rows(profile):
        print(f"{term:<30}{value:>8} {units}".rstrip())
    folder = out or Path("outputs", "profile")
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except (FileExistsError, NotADirectoryError, PermissionError) as error:
        raise InputError(f"{folder} cannot be made ({error.strerror}). Choose another.") from None
    names = tuple(f"{p.latitude[0]:.7g}, {p.longitude[0]:.7g}" for p in (path.start, path.end))
    print("", *write_profile(profile, (names[0], names[1]), folder), sep="\n")


def _place(text: str) -> Points:
    try:
        latitude, longitude = map(float, text.replace("−", "-").split(","))
    except ValueError:
        raise InputError(f"'{text}' is no place. Write LAT,LON in degrees: 54.69,25.28.") from None
    if not (abs(latitude) <= 90 and abs(longitude) <= 180):
        raise InputError(f"'{text}' is not on the Earth. Write the latitude first: LAT,LON.")
    return Points(*np.array([[longitude], [latitude], [np.nan]]))


def _keys(given: dict[str, Any], path: Paths, shown: set[str]) -> Coverage:
    """Those of a coverage map that has the path's start for its one transmitter."""
    if given.get("propagation") == "sight":
        raise InputError('a profile takes propagation = "p1812" or "diffraction". Choose one.')
    if shown == {"threshold"}:
        raise InputError("a threshold gives a margin only with `power_dbm`. Add that.")
    f, start = given.get("frequency_ghz", 0), path.start
    table = {
        "name": "profile",
        "quantity": "coverage",
        "propagation": "diffraction" if is_number(f) and f > HIGHEST_GHZ else "p1812",
        "transmitters": {
            "name": "FROM",
            "latitude": start.latitude[0],
            "longitude": start.longitude[0],
        },
        "range_km": path.km[0],
        "tx_height_m": 30,
        "power_dbm": 0,
    }
    table |= {} if "threshold" in shown else {"threshold_dbm": 0}
    return parse_product(Coverage, table | given, "", Path(), [])


def _grid(keys: dict[str, Any], path: Paths, spec: Coverage) -> Grid:
    first = path.start.longitude[0], path.start.latitude[0]
    west, south, east, north = box_round((*first, *first), path.end)
    turn = 360 if west < -180 else 0
    box = [float(side) for side in (west + turn, south, east + turn, north)]
    return make_grid(validated(GridSpec, keys | {"region": box}, ""), None, spec.terrain_pixel_m())
