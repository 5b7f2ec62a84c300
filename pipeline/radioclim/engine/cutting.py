"""Profiles cut from rasters, compiled. Importing this loads numba.

Profiles lie end to end: `starts` says where each begins, and where the last one ends.
"""

from math import inf, isnan, nan

from numpy import int64, ndarray, uint64

from radioclim_models.terrain.compiling import compiled
from radioclim_models.terrain.profiles import COASTAL, COASTAL_KM, COASTAL_M, INLAND, SEA

#: The built-in coast is rough, so what it calls sea is land if the terrain is higher than this.
_TIDE_M = 2.0
#: For the same reason, a void this near its sea is sea.
_SHORE_KM = 1.0
#: A sea that lies lower has a level of its own, as the Caspian does.
_SHALLOWS_M = -10.0


@compiled(finite=False)
def _among_voids(pixels: ndarray, top: int, left: int, down: float, right: float) -> float:
    """From those of the four pixels that have a value, as `gridding.pixels.bilinear` does."""
    total = weights = 0.0
    for i in range(2):
        for j in range(2):
            value = pixels[top + i, left + j]
            if not isnan(value):
                weight = (down if i else 1 - down) * (right if j else 1 - right)
                total += weight * value
                weights += weight
    return total / weights if weights >= 0.25 else nan


@compiled(finite=False)
def sample(pixels: ndarray, curves: ndarray, starts: ndarray, smooth: bool, out: ndarray) -> None:
    """The values at even steps along curves: bilinear if `smooth`, and else of the nearest pixel.

    `curves` is paths × 3 × (row, column): the coefficients of 1, t and t², with t from 0 to 1.
    """
    # Unsigned indices spare each read a test for a negative one.
    last_row, last_column = pixels.shape[0] - 1, pixels.shape[1] - 1
    for path in range(len(curves)):
        own = out[starts[path] : starts[path + 1]]
        r0, r1, r2 = curves[path, 0, 0], curves[path, 1, 0], curves[path, 2, 0]
        c0, c1, c2 = curves[path, 0, 1], curves[path, 1, 1], curves[path, 2, 1]
        step = 1 / (len(own) - 1)
        for i in range(len(own)):
            t = i * step
            row, column = r0 + t * (r1 + t * r2), c0 + t * (c1 + t * c2)
            if not (0 <= row < last_row and 0 <= column < last_column):
                own[i] = nan
            elif not smooth:
                own[i] = pixels[uint64(row + 0.5), uint64(column + 0.5)]
            else:
                top, left = uint64(row), uint64(column)
                down, right = row - top, column - left
                below, beside = top + uint64(1), left + uint64(1)
                upper = pixels[top, left] * (1 - right) + pixels[top, beside] * right
                lower = pixels[below, left] * (1 - right) + pixels[below, beside] * right
                own[i] = upper * (1 - down) + lower * down
                if isnan(own[i]):
                    own[i] = _among_voids(pixels, int64(row), int64(column), down, right)


@compiled(finite=False)
def mark_zones(sea_km: ndarray, h: ndarray, clutter: ndarray, zone: ndarray) -> None:
    """Each point's zone, from its distance to the sea. The sea is level and bare."""
    for i in range(len(h)):
        if (sea_km[i] == 0 and h[i] <= _TIDE_M) or (sea_km[i] <= _SHORE_KM and isnan(h[i])):
            zone[i], clutter[i] = SEA, 0.0
            h[i] = h[i] if h[i] < _SHALLOWS_M else 0.0
        else:
            zone[i] = COASTAL if sea_km[i] <= COASTAL_KM and h[i] < COASTAL_M else INLAND


@compiled(finite=False)
def settle(
    km: ndarray, starts: ndarray, d: ndarray, h: ndarray, R: ndarray, zone: ndarray, gaps: ndarray
) -> None:
    """Give each point its distance `d`, and close the profiles up over their voids, in place.

    `gaps` gets the longest stretch of each that is left out. It is infinite where an end is a
    void, or all between the ends, and a level stand-in then keeps the profile's place.
    """
    kept, first = 0, 0
    for path in range(len(km)):
        last, start = starts[path + 1], kept
        step, run, longest = km[path] / (last - first - 1), 0, 0
        has_ends = not (isnan(h[first]) or isnan(h[last - 1]))
        for i in range(first, last):
            if isnan(h[i]):
                run += 1
                longest = max(longest, run)
            else:
                d[kept], h[kept], zone[kept] = (i - first) * step, h[i], zone[i]
                R[kept] = 0.0 if isnan(R[i]) else R[i]
                kept, run = kept + 1, 0
        gaps[path] = longest * step
        if not has_ends or kept - start < 3:
            for i in range(3):
                d[start + i], h[start + i], R[start + i] = i * km[path] / 2, 0.0, 0.0
            gaps[path], kept = inf, start + 3
        starts[path + 1], first = kept, last
