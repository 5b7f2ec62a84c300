"""The window of a panel on the world, and the land and borders in it, in points."""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
import shapely
from matplotlib.path import Path

from radioclim.gridding import Grid
from radioclim.gridding.pixels import Bounds
from radioclim.writers.figures.paths import path_of, rectangle
from radioclim.writers.figures.sheet import PIXELS_A_POINT
from radioclim.writers.surroundings import surroundings

#: Shapes may be off by this many points.
_TOLERANCE = 0.15


def stretch(grid: Grid) -> float:
    """How much longer a unit of y is than one of x."""
    return 1 / max(math.cos(math.radians(grid.y.mean())), 0.2) if grid.crs.is_geographic else 1


def window(grid: Grid) -> Bounds:
    """The grid with a margin. A long, thin region gets more of its surroundings at its sides."""
    west, south, east, north = grid.bounds
    width, height = east - west, (north - south) * stretch(grid)
    longer = max(width, height)
    across, up = (max(0.035 * longer, (0.42 * longer - side) / 2) for side in (width, height))
    up /= stretch(grid)
    wanted = np.array([west - across, south - up, east + across, north + up])
    known = surroundings(grid).degrees if grid.crs.is_geographic else surroundings(grid).bounds
    return (*np.maximum(wanted[:2], known[:2]), *np.minimum(wanted[2:], known[2:]))


def aspect(grid: Grid) -> float:
    """The window's height over its width."""
    west, south, east, north = window(grid)
    return stretch(grid) * (north - south) / (east - west)


@dataclass(frozen=True, eq=False)
class Frame:
    """Its origin is its lower left corner."""

    grid: Grid
    bounds: Bounds
    width: float
    height: float

    @cached_property
    def _scale(self) -> np.ndarray:
        return np.array([self.width, self.height]) / np.subtract(self.bounds[2:], self.bounds[:2])

    def to_points(self, xy: np.ndarray) -> np.ndarray:
        return (xy - self.bounds[:2]) * self._scale

    def to_map(self, points: np.ndarray) -> np.ndarray:
        return points / self._scale + self.bounds[:2]

    def holds(self, points: np.ndarray) -> np.ndarray:
        x, y = points.T
        return (x >= 0) & (x <= self.width) & (y >= 0) & (y <= self.height)

    def lattice(self, step: float) -> tuple[np.ndarray, np.ndarray]:
        """The x and y, in points, amid squares of this side that cover the frame."""
        x, y = (
            (np.arange(math.ceil(side / step)) + 0.5) * step for side in (self.width, self.height)
        )
        return x, y

    @cached_property
    def pixels(self) -> tuple[np.ndarray, np.ndarray]:
        """The map's x at each column of an image that fills the frame, and its y at each row."""
        x, y = self.lattice(1 / PIXELS_A_POINT)
        return x / self._scale[0] + self.bounds[0], y / self._scale[1] + self.bounds[1]

    def place(self, shapes: shapely.Geometry | np.ndarray) -> shapely.Geometry:
        """In points, cut to the frame, and without the detail that would not show."""
        shown = shapely.clip_by_rect(
            shapely.transform(shapes, self.to_points), 0, 0, self.width, self.height
        )
        return shapely.simplify(shown, _TOLERANCE, preserve_topology=False)

    @cached_property
    def box(self) -> Path:
        return rectangle(0, 0, self.width, self.height)

    @cached_property
    def region(self) -> shapely.Geometry:
        region = self.place(self.grid.border)
        shapely.prepare(region)
        return region

    @cached_property
    def outline(self) -> Path:
        return path_of(self.region)

    @cached_property
    def countries(self) -> dict[str, shapely.Geometry]:
        placed = {n: self.place(land) for n, land in surroundings(self.grid).countries.items()}
        return {name: land for name, land in placed.items() if not land.is_empty}

    @cached_property
    def land(self) -> Path:
        return path_of(np.array(list(self.countries.values()), object))

    @cached_property
    def borders(self) -> Path:
        return path_of(self.place(surroundings(self.grid).borders))


@lru_cache(maxsize=3)
def frame_of(grid: Grid, width: float) -> Frame:
    """The pictures of a build share it, and all that is prepared for it."""
    return Frame(grid, window(grid), width, width * aspect(grid))
