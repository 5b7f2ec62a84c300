"""Whom a build credits for the data that come with radioclim."""

from collections.abc import Iterable, Mapping
from typing import Any

from radioclim.gridding import Grid
from radioclim.gridding.rasters import WORLD_TERRAIN

_BORDERS = (
    "Borders: Natural Earth (public domain), as they are in fact; no position on any dispute."
)
_TOWNS = "Towns: GeoNames (CC BY 4.0)."
_TERRAIN = (
    "Terrain: Mapzen terrain tiles, through pvlib. From USGS, NOAA, Copernicus EU-DEM, ArcticDEM "
    "and the mapping agencies of Australia, Austria, Canada, Mexico, New Zealand, Norway and the "
    "UK."
)
_ITU = (
    "Climate maps: © International Telecommunication Union, from the ITU-R Recommendations that "
    "are named with each map, through ITU-Rpy."
)


def in_one_paragraph(credits: Iterable[str]) -> str:
    """A licence's own words may lack a full stop, and would run into the next credit."""
    return " ".join(credit if credit.endswith(".") else f"{credit}." for credit in credits)


def own_credits(grid: Grid, details: Iterable[Mapping[str, Any]]) -> list[str]:
    """For maps on a grid that have these `details`."""
    is_used = {
        _ITU: any("itu" in one for one in details),
        _BORDERS: True,
        _TOWNS: True,
        _TERRAIN: grid.terrain.path == WORLD_TERRAIN,
    }
    return [*(credit for credit in is_used if is_used[credit]), *grid.notices]
