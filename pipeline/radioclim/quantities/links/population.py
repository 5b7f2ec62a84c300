"""How many people live in each cell, from a raster of counts or from points."""

from functools import partial

import numpy as np
import shapely
import xarray as xr

from radioclim.core.errors import InputError
from radioclim.core.notes import Note
from radioclim.gridding import Grid
from radioclim.gridding.counts import counts_in_cells, counts_of_points
from radioclim.gridding.projections import DEGREES
from radioclim.gridding.rasters import Raster
from radioclim.gridding.tiles import read_tiles
from radioclim.quantities.links.coverage_keys import PopulationFile
from radioclim.readers.radio.people import read_people

_TILE = 256


def people_in_cells(file: PopulationFile, grid: Grid) -> tuple[xr.DataArray, list[Note]]:
    try:
        read, notes = _of_points(file, grid) if file.is_table else _of_raster(file, grid)
    except InputError as error:
        raise InputError(f"population: {error}") from None
    return grid.wrap(read_tiles(grid, read, _TILE)), notes


def _of_points(file: PopulationFile, grid: Grid) -> tuple[partial[np.ndarray], list[Note]]:
    people, warnings = read_people(file.path, file, file.count)
    x, y = grid.from_degrees(people["longitude"], people["latitude"])
    if not shapely.contains_xy(grid.border, x, y).any():
        raise InputError(f"no point of {file.path} lies in the region. Check its coordinates.")
    read = partial(counts_of_points, x, y, people["count"].to_numpy())
    return read, [Note("population", text) for text in warnings]


def _of_raster(file: PopulationFile, grid: Grid) -> tuple[partial[np.ndarray], list[Note]]:
    raster = Raster(file.path, limits=(0, 1e8))
    if raster.count > 1 or raster.bands[0].is_picture:
        raise InputError(
            f"{file.path} is a picture, or has several bands. Give one band of counts."
        )
    if any(word in (raster.units or "").lower() for word in ("km", "/ha", "density")):
        raise InputError(f"{file.path} is in {raster.units}. Give the people in each pixel.")
    row, column = raster.pixels.locate(grid.survey.longitude, grid.survey.latitude, DEGREES)
    is_on = (row >= 0) & (row <= raster.shape[0]) & (column >= 0) & (column <= raster.shape[1])
    if not is_on.any():
        raise InputError(f"{file.path} lies outside the region. Check its extent and CRS.")
    lacking = 1 - is_on.mean()
    text = f"{file.path.name} leaves out {lacking:.0%} of the region. No one is counted there."
    notes = [Note("population", text)] if lacking > 0.01 else []
    return partial(counts_in_cells, raster), notes
