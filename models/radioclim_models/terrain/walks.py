"""All of P.1812-8 that walks along a profile, compiled. Numbers in brackets are its equations.

The symbols are the Recommendation's. `d` is each point's distance from the transmitter in km, and
`D` the path's length. `h` is the bare ground and `g` the top of the clutter, in m above the sea.
The inner points are all but the two ends.
"""

from math import atan, sqrt

import numpy as np
from numpy import ndarray

from radioclim_models.terrain.compiling import compiled, greater
from radioclim_models.terrain.profiles import INLAND, SEA

#: The distance to a coast that the path does not cross.
FAR_KM = 500.0
_LOWEST = -1e30


@compiled(finite=True)
def zones(d: ndarray, zone: ndarray) -> tuple[float, float, float, float, float]:
    """ω, dtm, dlm, dct and dcr. A point's zone reaches half way to each neighbour."""
    n, D = len(d), d[-1]
    sea = dtm = dlm = land = inland = start = 0.0
    dct = dcr = FAR_KM
    is_mixed = False
    for i in range(n):
        is_mixed |= zone[i] != zone[0]
    for i in range(0 if is_mixed else n - 1, n):
        if i < n - 1 and zone[i + 1] == zone[i]:
            continue
        end = (d[i] + d[i + 1]) / 2 if i < n - 1 else D
        land = land + end - start if zone[i] != SEA else 0.0
        inland = end - start if zone[i] == INLAND else 0.0
        dtm, dlm = max(dtm, land), max(dlm, inland)
        if zone[i] == SEA:
            sea += end - start
            dct, dcr = min(dct, start), D - end
        start = end
    return sea / D, dtm, dlm, dct, dcr


@compiled(finite=True)
def _peak(values: ndarray, n: int, takes_last: bool) -> int:
    """The inner point with the greatest value: the first or the last of those that tie."""
    most = _LOWEST
    for i in range(1, n - 1):
        most = greater(most, values[i])
    i = n - 2 if takes_last else 1
    while values[i] < most:
        i += -1 if takes_last else 1
    return i


@compiled(finite=True)
def horizons(
    d: ndarray, h: ndarray, hts: float, hrs: float, ae: float, work: ndarray
) -> tuple[float, float, int, int]:
    """θt and θr in mrad, and the points that are the two horizons."""
    n, D = len(d), d[-1]
    for i in range(1, n - 1):
        work[i] = (h[i] - hts) / (1000 * d[i]) - d[i] / (2 * ae)  # (75)
    it = _peak(work, n, np.bool_(False))
    tan_t, tan_td = work[it], (hrs - hts) / (1000 * D) - D / (2 * ae)  # (76)
    if tan_t > tan_td:  # (73): beyond the horizon.
        for i in range(1, n - 1):
            work[i] = (h[i] - hrs) / (1000 * (D - d[i])) - (D - d[i]) / (2 * ae)  # (80a)
        ir = _peak(work, n, np.bool_(True))
        return 1000 * atan(tan_t), 1000 * atan(work[ir]), it, ir
    for i in range(1, n - 1):
        above_ray = h[i] + 500 * d[i] * (D - d[i]) / ae - (hts * (D - d[i]) + hrs * d[i]) / D
        work[i] = above_ray / sqrt(d[i] * (D - d[i]))  # (78a), less a factor that all points share.
    it = _peak(work, n, np.bool_(True))
    tan_r = (hts - hrs) / (1000 * D) - D / (2 * ae)  # (79)
    return 1000 * atan(tan_td), 1000 * atan(tan_r), it, it


@compiled(finite=True)
def smooth_surface(d: ndarray, h: ndarray) -> tuple[float, float]:
    """hst and hsr: the ends of the least-squares line through the ground."""
    D, v1, v2 = d[-1], 0.0, 0.0
    for i in range(len(d) - 1):
        step = d[i + 1] - d[i]
        v1 += step * (h[i + 1] + h[i])  # (83)
        v2 += step * (h[i + 1] * (2 * d[i + 1] + d[i]) + h[i] * (d[i + 1] + 2 * d[i]))  # (84)
    return (2 * v1 * D - v2) / (D * D), (v2 - v1 * D) / (D * D)  # (85), (86)


@compiled(finite=True)
def diffraction_surface(
    d: ndarray, h: ndarray, hts: float, hrs: float, hst: float, hsr: float
) -> tuple[float, float]:
    """hstd and hsrd: that line, lowered by the highest obstruction."""
    D, hobs, alpha_t, alpha_r = d[-1], _LOWEST, _LOWEST, _LOWEST
    for i in range(1, len(d) - 1):
        H = h[i] - (hts * (D - d[i]) + hrs * d[i]) / D  # (87d)
        hobs = greater(hobs, H)  # (87a)
        alpha_t = greater(alpha_t, H / d[i])  # (87b)
        alpha_r = greater(alpha_r, H / (D - d[i]))  # (87c)
    if hobs > 0:  # (88)
        hst -= hobs * alpha_t / (alpha_t + alpha_r)
        hsr -= hobs * alpha_r / (alpha_t + alpha_r)
    return min(hst, h[0]), min(hsr, h[-1])  # (89)


@compiled(finite=True)
def roughness(d: ndarray, h: ndarray, hst: float, m: float) -> float:
    """hm: how far the points given rise above the line that starts at hst with the slope m."""
    hm = _LOWEST
    for i in range(len(d)):
        hm = greater(hm, h[i] - (hst + m * d[i]))  # (93)
    return hm


@compiled(finite=True)
def bullington_edge(d: ndarray, g: ndarray, hts: float, hrs: float, a: float) -> float:
    """ν of the one knife edge that stands for the profile, at a wavelength of 1 m."""
    D, Stim, Srim, nu = d[-1], _LOWEST, _LOWEST, _LOWEST
    for i in range(1, len(d) - 1):
        z = g[i] + 500 * d[i] * (D - d[i]) / a
        Stim = greater(Stim, (z - hts) / d[i])  # (13)
        Srim = greater(Srim, (z - hrs) / (D - d[i]))  # (17)
    Str = (hrs - hts) / D  # (14)
    if Stim >= Str:  # (18) put into (19), which avoids 0/0 at grazing.
        return sqrt(0.002 * D * max((Stim - Str) * (Srim + Str), 0.0))
    for i in range(1, len(d) - 1):
        above_ray = g[i] + 500 * d[i] * (D - d[i]) / a - (hts * (D - d[i]) + hrs * d[i]) / D
        nu = greater(nu, above_ray * sqrt(0.002 * D / (d[i] * (D - d[i]))))  # (15)
    return nu


@compiled(finite=True)
def walk(
    starts: ndarray,
    distances: ndarray,
    heights: ndarray,
    clutter: ndarray,
    zone: ndarray,
    htg: ndarray,
    hrg: ndarray,
    radii: ndarray,
    work: ndarray,
    out: ndarray,
) -> None:
    """Fill a row of `out` for each profile, in the order of `Geometry`.

    `radii` is paths × radii, the median first. `work` has three rows of zeros to write in.
    """
    values, g, level = work[0], work[1], work[2]
    for path in range(len(starts) - 1):
        first, last, row = starts[path], starts[path + 1], out[path]
        d, h, R = distances[first:last], heights[first:last], clutter[first:last]
        D, hts, hrs = d[-1], h[0] + htg[path], h[-1] + hrg[path]
        row[0], row[1], row[2], row[3] = D, hts, hrs, radii[path, 0]
        row[4], row[5], row[6], row[7], row[8] = zones(d, zone[first:last])

        theta_t, theta_r, it, ir = horizons(d, h, hts, hrs, radii[path, 0], values)
        row[9], row[10], row[11], row[12] = theta_t, theta_r, d[it], D - d[ir]

        hst, hsr = smooth_surface(d, h)
        hstd, hsrd = diffraction_surface(d, h, hts, hrs, hst, hsr)
        hst, hsr = min(hst, h[0]), min(hsr, h[-1])  # (90)
        it, ir = min(it, ir), max(it, ir) + 1
        hm = roughness(d[it:ir], h[it:ir], hst, (hsr - hst) / D)  # (91)
        row[13], row[14], row[15], row[16], row[17] = hstd, hsrd, hts - hst, hrs - hsr, hm  # (92)

        for i in range(len(d)):
            g[i] = h[i] + R[i]  # (1c)
        for k in range(radii.shape[1]):
            row[18 + 2 * k] = bullington_edge(d, g, hts, hrs, radii[path, k])
            row[19 + 2 * k] = bullington_edge(d, level, hts - hstd, hrs - hsrd, radii[path, k])
