"""Profiles cut from rasters, compiled. Importing this loads numba.

A curve is 3 × (row, column): the coefficients of 1, t and t², with t running from 0 to 1.
"""

from math import inf, isnan, nan

from numpy import empty, float32, floor, int32, ndarray, uint32, uint64

from radioclim_models.terrain.compiling import compiled
from radioclim_models.terrain.profiles import COASTAL, COASTAL_KM, COASTAL_M, INLAND, SEA

#: The built-in coast is rough, so what it calls sea is land if the terrain is higher than this.
_TIDE_M = 2.0
#: For the same reason, a void this near its sea is sea.
_SHORE_KM = 1.0
#: A sea that lies lower has a level of its own, as the Caspian does.
_SHALLOWS_M = -10.0

#: For each point of a curve: the flat index of the pixel above and left of it, and how far down
#: and right of that it lies. `down` is NaN off the raster.
Places = tuple[ndarray, ndarray, ndarray]


def empty_places(count: int) -> Places:
    return empty(count, uint32), empty(count, float32), empty(count, float32)


@compiled(finite=False)
def _locate(pixels: ndarray, curve: ndarray, count: int, places: Places) -> None:
    """Kept apart from the reading of pixels, since it can take several points at once."""
    (height, width), (index, down, right) = pixels.shape, places
    r0, r1, r2 = curve[0, 0], curve[1, 0], curve[2, 0]
    c0, c1, c2 = curve[0, 1], curve[1, 1], curve[2, 1]
    step = 1 / (count - 1)
    for i in range(count):
        t = int32(i) * step
        row, column = r0 + t * (r1 + t * r2), c0 + t * (c1 + t * c2)
        is_on = (row >= 0) & (row < height - 1) & (column >= 0) & (column < width - 1)
        top, left = floor(row), floor(column)
        index[i] = int32(top * width + left if is_on else 0.0)
        down[i], right[i] = row - top if is_on else nan, column - left


@compiled(finite=False)
def _nearest(pixels: ndarray, curve: ndarray, places: Places, out: ndarray) -> None:
    _locate(pixels, curve, len(out), places)
    flat, width, (index, down, right) = pixels.ravel(), pixels.shape[1], places
    for i in range(len(out)):
        offset = (width if down[i] >= 0.5 else 0) + (1 if right[i] >= 0.5 else 0)
        out[i] = nan if isnan(down[i]) else flat[uint64(index[i] + offset)]


@compiled(finite=False)
def _bilinear(pixels: ndarray, curve: ndarray, places: Places, out: ndarray) -> None:
    """Beside a void, from those of the four pixels that have a value, as `Raster.sample` does."""
    _locate(pixels, curve, len(out), places)
    flat, (index, down, right) = pixels.ravel(), places
    # Unsigned indices spare each read a test for a negative one.
    below, beside, has_void = uint64(pixels.shape[1]), uint64(1), False
    for i in range(len(out)):
        k = index[i]
        upper = flat[k] + (flat[k + beside] - flat[k]) * right[i]
        lower = flat[k + below] + (flat[k + below + beside] - flat[k + below]) * right[i]
        out[i] = upper + (lower - upper) * down[i]
        has_void |= isnan(out[i])
    for i in range(len(out) if has_void else 0):
        if isnan(out[i]):
            total = weights = 0.0
            for corner in range(4):
                is_low, is_right = corner >= 2, corner % 2 == 1
                value = flat[index[i] + below * uint64(is_low) + uint64(is_right)]
                weight = (down[i] if is_low else 1 - down[i]) * (
                    right[i] if is_right else 1 - right[i]
                )
                if not isnan(value):
                    total, weights = total + weight * value, weights + weight
            out[i] = total / weights if weights >= 0.25 else nan


@compiled(finite=False)
def sample_each(pixels: ndarray, curves: ndarray, places: Places, out: ndarray) -> None:
    """A row of `out` for each curve, at even steps along it."""
    for path in range(len(curves)):
        _bilinear(pixels, curves[path], places, out[path])


@compiled(finite=False)
def _mark_zones(sea_km: ndarray, h: ndarray, R: ndarray, zone: ndarray) -> None:
    """Each point's zone, from its distance to the sea. The sea is level and bare."""
    for i in range(len(h)):
        if (sea_km[i] == 0 and h[i] <= _TIDE_M) or (sea_km[i] <= _SHORE_KM and isnan(h[i])):
            zone[i], R[i] = SEA, 0.0
            h[i] = h[i] if h[i] < _SHALLOWS_M else 0.0
        elif sea_km[i] <= COASTAL_KM and h[i] < COASTAL_M:
            zone[i] = COASTAL


@compiled(finite=False)
def _close_voids(d: ndarray, h: ndarray, R: ndarray, zone: ndarray) -> tuple[int, float]:
    """Move the points that have a height to the front. Gives their count, and the longest gap.

    That is infinite if an end is a void, or all between the ends. A level stand-in is then left.
    """
    D, step, has_ends = d[-1], d[1], not (isnan(h[0]) or isnan(h[-1]))
    kept = run = longest = 0
    for i in range(len(h)):
        run = run + 1 if isnan(h[i]) else 0
        longest = max(longest, run)
        if not run:
            d[kept], h[kept], R[kept], zone[kept] = d[i], h[i], R[i], zone[i]
            kept += 1
    if has_ends and kept >= 3:
        return kept, longest * step
    for i in range(3):
        d[i], h[i] = i * D / 2, 0.0
    return 3, inf


@compiled(finite=False)
def cut(
    km: ndarray,
    counts: ndarray,
    rasters: tuple[ndarray, ndarray, ndarray],
    curves: ndarray,
    clutter_m: float,
    places: Places,
    profiles: tuple[ndarray, ndarray, ndarray, ndarray, ndarray],
    gaps: ndarray,
) -> None:
    """Fill the arrays of `Profiles`, and each path's longest gap.

    The rasters are of heights, clutter and the distance to the sea, and the last two may be empty.
    `curves` is paths × rasters. Where the clutter has no value, it is `clutter_m` high.
    """
    terrain, clutter, sea_km = rasters
    starts, distances, heights, clutters, zones = profiles
    for path in range(len(km)):
        first, last = starts[path], starts[path] + counts[path]
        d, h = distances[first:last], heights[first:last]
        R, zone = clutters[first:last], zones[first:last]
        _bilinear(terrain, curves[path, 0], places, h)
        if clutter.size:
            _nearest(clutter, curves[path, 1], places, R)
        is_high = has_no_void = True
        for i in range(len(h)):
            R[i], zone[i] = R[i] if clutter.size and R[i] >= 0 else clutter_m, INLAND
            is_high &= h[i] >= COASTAL_M
            has_no_void &= not isnan(h[i])
        if sea_km.size and not is_high:
            _nearest(sea_km, curves[path, 2], places, d)
            _mark_zones(d, h, R, zone)
        step = km[path] / (len(d) - 1)
        for i in range(len(d)):
            d[i] = int32(i) * step
        kept, gaps[path] = (len(d), 0.0) if has_no_void else _close_voids(d, h, R, zone)
        starts[path + 1] = first + kept
