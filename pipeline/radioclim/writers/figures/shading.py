"""What is laid over a map's colours: the terrain's relief, and the area far from any station."""

import math
from functools import lru_cache

import contourpy
import numpy as np
import shapely
from matplotlib.path import Path
from PIL import Image

from radioclim.core.points import earth_xyz, nearest_km
from radioclim.engine.notes import FAR_KM
from radioclim.gridding.projections import metres_a_unit
from radioclim.writers.figures.frame import Frame, stretch

#: In points. The terrain is sampled no finer, and distances to stations are found this far apart.
_RELIEF_STEP, _DISTANCE_STEP = 0.75, 3
#: How much black covers the steepest slope in shadow, and how much white that in the light.
_DARKEST, _BRIGHTEST = 0.32, 0.18


@lru_cache(maxsize=1)
def relief(frame: Frame) -> np.ndarray:
    """A see-through image of the frame, lit from the north-west. Flat ground keeps its colour."""
    grid = frame.grid
    point_m = metres_a_unit(grid.crs) * (frame.bounds[2] - frame.bounds[0]) / frame.width
    point_m /= stretch(grid)
    # Within a pixel of the terrain there is nothing to see but the kinks of the interpolation.
    step = np.clip(grid.terrain.pixel_m / point_m, _RELIEF_STEP, min(frame.width, frame.height) / 4)
    points = np.stack(np.meshgrid(*frame.lattice(step)), axis=-1)
    x, y = frame.to_map(points.reshape(-1, 2)).T
    heights = grid.terrain.sample(x, y, grid.crs, step * point_m).reshape(points.shape[:2])
    north, east = np.nan_to_num(np.gradient(heights, step * point_m))
    facing = (east - north) / math.sqrt(2)
    # Gentle country is exaggerated, but a plain stays plain.
    steep = max(np.percentile(np.abs(facing), 95), 0.02)
    columns, rows = (len(axis) for axis in frame.pixels)
    coarse = Image.fromarray(np.tanh(facing / steep).astype(np.float32))
    shown = (0, 0, frame.width / step, frame.height / step)
    light = np.array(coarse.resize((columns, rows), Image.Resampling.BICUBIC, shown)).clip(-1, 1)
    pixels = np.zeros((rows, columns, 4), np.uint8)
    pixels[light > 0, :3] = 255
    pixels[..., 3] = 255 * np.where(light > 0, _BRIGHTEST, -_DARKEST) * light
    return pixels


def far_from(stations: np.ndarray, frame: Frame) -> Path | None:
    """Where no station is within `FAR_KM`, if any of the region is. They are in degrees."""
    return _far_from(stations.tobytes(), frame) if len(stations) else None


@lru_cache(maxsize=4)
def _far_from(stations: bytes, frame: Frame) -> Path | None:
    grid, others = frame.grid, earth_xyz(*np.frombuffer(stations).reshape(-1, 2).T)
    x, y = frame.lattice(_DISTANCE_STEP)
    points = np.stack(np.meshgrid(x, y), axis=-1).reshape(-1, 2)
    inside = shapely.contains_xy(frame.region, points)
    with np.errstate(invalid="ignore"):
        xyz = np.nan_to_num(earth_xyz(*grid.to_degrees(*frame.to_map(points).T)))
    km = nearest_km(xyz, others)
    if not (km[inside] > FAR_KM).any():
        return None
    return area_above(tracer(x, y, km.reshape(len(y), len(x))), FAR_KM)


def tracer(x: np.ndarray, y: np.ndarray, values: np.ndarray) -> contourpy.ContourGenerator:
    known = np.ma.masked_invalid(values)
    return contourpy.contour_generator(x, y, known, fill_type="ChunkCombinedCode")


def area_above(field: contourpy.ContourGenerator, level: float) -> Path:
    (vertices,), (codes,) = field.filled(level, np.inf)  # type: ignore[misc]
    return Path(np.empty((0, 2))) if vertices is None else Path(vertices, codes)
