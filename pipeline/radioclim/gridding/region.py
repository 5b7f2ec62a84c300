"""The area to map, and which stations are near enough to speak for it."""

from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

import numpy as np
import shapely

from radioclim.core.antimeridian import in_one_piece, nearest_turn
from radioclim.core.errors import InputError
from radioclim.core.points import Points, earth_xyz, middle_of, nearest_km
from radioclim.core.text import counted
from radioclim.core.vectors import read_polygons
from radioclim.gridding.countries import find_country, parts_near
from radioclim.workflow.grid import Box

#: Stations outside the region count up to this distance from it.
NEAR_KM = 200


@dataclass
class Region:
    name: str
    #: In degrees. A box across the antimeridian runs past 180.
    outline: shapely.Geometry
    is_country: bool = False
    warnings: list[str] = field(default_factory=list)
    #: Whether the country has further parts.
    left_out: bool = False

    @cached_property
    def border_xyz(self) -> np.ndarray:
        return earth_xyz(*shapely.get_coordinates(shapely.segmentize(self.outline, 0.1)).T)

    def distance_km(self, longitude: np.ndarray, latitude: np.ndarray) -> np.ndarray:
        """0 inside the region."""
        west, _, east, _ = self.outline.bounds
        turned = nearest_turn(longitude, (west + east) / 2)
        away = nearest_km(earth_xyz(longitude, latitude), self.border_xyz)
        return np.where(shapely.intersects_xy(self.outline, turned, latitude), 0, away)


def find_region(
    given: str | Path | Box | None,
    stations: Points | None,
    layer: str | None = None,
    parts: str = "with_stations",
) -> Region:
    """The region that a workflow names, checked against the stations where there are any."""
    if given is None:
        if stations is None:
            raise InputError("there are no stations to lay the map round. Give a `region`.")
        return Region("the stations' area", _box_round(stations))
    if isinstance(given, Path):
        region = Region(given.stem, in_one_piece(read_polygons(given, layer).union_all()))
    elif isinstance(given, str):
        region = _country(given, stations, parts)
    else:
        region = Region("the box " + ", ".join(f"{side:g}" for side in given), shapely.box(*given))
    if stations is not None:
        region.warnings += _check_stations(
            region, stations, given if isinstance(given, tuple) else None
        )
    return region


def _country(text: str, stations: Points | None, parts: str) -> Region:
    name, whole = find_country(text)
    places = np.empty((0, 2)) if stations is None else np.c_[stations.longitude, stations.latitude]
    outline, overseas = parts_near(whole, places, even_without=parts == "nearby")
    warning = (
        f"Distant parts of {name}, with {counted(overseas, 'station')}, are not mapped. "
        "Give each a box or a vector file as its region."
    )
    left_out = len(shapely.get_parts(outline)) < len(shapely.get_parts(whole))
    return Region(name, in_one_piece(outline), True, [warning] if overseas else [], left_out)


def _box_round(stations: Points) -> shapely.Geometry:
    middle, latitude = middle_of(stations.xyz)
    east_of = (stations.longitude - middle + 180) % 360 - 180 + middle
    squeeze = max(np.cos(np.radians(latitude)), 0.1)
    margin = max(0.05 * max(np.ptp(east_of) * squeeze, np.ptp(stations.latitude)), 0.1)
    west, east = east_of.min() - margin / squeeze, east_of.max() + margin / squeeze
    south, north = np.clip(np.sort(stations.latitude)[[0, -1]] + [-margin, margin], -90, 90)
    turn = 360 * (west < -180)
    return shapely.box(west + turn, south, east + turn, north)


def _check_stations(region: Region, stations: Points, box: Box | None) -> list[str]:
    away = region.distance_km(stations.longitude, stations.latitude)
    inside = np.count_nonzero(away == 0)
    swapped = np.count_nonzero(
        (np.abs(stations.longitude) <= 90)
        & (region.distance_km(stations.latitude, stations.longitude) < 20)
        & (away > 20)
    )
    swap = (
        f"latitude and longitude seem to be swapped: the other way round, {swapped:,} of "
        f"{counted(len(stations), 'station')} would lie in {region.name}. Swap the two columns, "
        "or name them in `columns`."
    )
    if swapped and (away.min() > NEAR_KM or (swapped > len(stations) / 2 and not inside)):
        raise InputError(_south_first(box) if box else swap)
    if away.min() > NEAR_KM:
        raise InputError(
            f"no station is in or near {region.name}: the nearest is {away.min():,.0f} km away. "
            "Check `region`, and the stations' latitude and longitude."
        )
    warnings = [f"Some stations' {swap}"] if swapped > len(stations) / 5 else []
    if not inside:
        warnings.append(f"No station lies inside {region.name}, so its maps are extrapolated.")
    if far := np.count_nonzero(away > NEAR_KM):
        warnings.append(
            f"Not used: {counted(far, 'station')} over {NEAR_KM} km from {region.name}."
        )
    return warnings


def _south_first(box: Box) -> str:
    south, west, north, east = box
    return (
        "region: the box seems to be typed south first, since it holds the stations only with "
        "latitude and longitude swapped. Its order is [west, south, east, north], so write "
        f"[{west:g}, {south:g}, {east:g}, {north:g}]. If the box is right, the stations' two "
        "columns are swapped: name them in `columns`."
    )
