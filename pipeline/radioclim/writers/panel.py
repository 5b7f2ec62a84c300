"""One map within a picture: colours, labelled isolines, border, stations and scale bar."""

import math

import geopandas as gpd
import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import to_rgba_array
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.patheffects import withStroke
from pyproj import Geod

from radioclim.gridding import Grid
from radioclim.writers.geopackage import Lines
from radioclim.writers.style import Style, number
from radioclim.writers.view import View

INK, _NODATA = "#1a1a1a", "#dddddd"
_HALO = [withStroke(linewidth=2.2, foreground="white", alpha=0.85)]
_MOST_LABELS = 45
#: From this many cells a side, they are smaller than what the eye tells apart.
_FINE = 700


def _stretch(grid: Grid) -> float:
    """How much longer a unit of y is than one of x."""
    return 1 / max(math.cos(math.radians(grid.y.mean())), 0.2) if grid.crs.is_geographic else 1


def aspect(grid: Grid) -> float:
    return 1.05 * _stretch(grid) * grid.shape[0] / grid.shape[1]


def draw(axes: Axes, view: View, band: int, style: Style, lines: Lines, *, is_small: bool) -> None:
    west, south, east, north = view.grid.bounds
    span = max(east - west, north - south)
    outline = _outline(view.grid.border.simplify(span / 3000))
    axes.add_artist(ground := PathPatch(outline, facecolor=_NODATA, edgecolor="none", zorder=0))
    if style["colours"]:
        _fill(axes, view, band, style, ground)
    strokes = LineCollection(
        [xy for _, xy in lines], colors=INK, linewidths=0.25 if is_small else 0.45, alpha=0.7
    )
    axes.add_collection(strokes, autolim=False).set_clip_path(ground)
    if not is_small:
        _label(axes, lines, view.grid.border, span)
    axes.add_artist(
        PathPatch(outline, fill=False, edgecolor=INK, linewidth=0.5 if is_small else 0.9, zorder=3)
    )
    pad = 0.015 * span
    axes.set(
        xlim=(west - pad, east + pad),
        ylim=(south - 4 * pad, north + pad),
        aspect=_stretch(view.grid),
    )
    axes.set_axis_off()


def _outline(border: shapely.Geometry) -> Path:
    rings = shapely.get_rings(shapely.get_parts(shapely.orient_polygons(border)))
    return Path.make_compound_path(
        *(Path(shapely.get_coordinates(ring), closed=True) for ring in rings)
    )


def _fill(axes: Axes, view: View, band: int, style: Style, clip: PathPatch) -> None:
    (x, y), colours, cuts = view.axes, style["colours"], style["breaks"][1:-1]
    is_classes = style["kind"] == "classes"
    values = (
        np.pad(view.values[band], 2, constant_values=np.nan) if is_classes else view.spread[band]
    )
    if is_classes or max(values.shape) > _FINE or not cuts or np.isnan(values).all():
        palette = (255 * to_rgba_array([*colours, "none"])).round().astype(np.uint8)
        pixels = palette[
            np.where(np.isnan(values), -1, np.searchsorted(np.array(cuts, "f4"), values))
        ]
        half = (x[1] - x[0]) / 2
        extent = (x[0] - half, x[-1] + half, y[-1] - half, y[0] + half)
        axes.imshow(pixels, extent=extent, interpolation="nearest").set_clip_path(clip)
    else:
        reach = style["breaks"][-1] - style["breaks"][0]
        levels = [style["breaks"][0] - reach, *cuts, style["breaks"][-1] + reach]
        axes.contourf(x, y, np.ma.masked_invalid(values), levels, colors=colours).set_clip_path(
            clip
        )


def _label(axes: Axes, lines: Lines, border: shapely.Geometry, span: float) -> None:
    """The longest lines first, each at its point furthest from the labels so far."""
    inner = border.simplify(span / 200).buffer(-span / 70)
    lengths = [np.hypot(*np.diff(xy, axis=0).T).sum() for _, xy in lines]
    placed = [np.full(2, np.inf)]
    for index in np.argsort(lengths)[::-1][: 4 * _MOST_LABELS]:
        if lengths[index] < span / 11 or len(placed) > _MOST_LABELS:
            break
        value, xy = lines[index]
        reach = max(round(len(xy) * span / 70 / lengths[index]), 1)
        spots = np.arange(reach, len(xy) - reach, reach)
        spots = spots[shapely.contains_xy(inner, *xy[spots].T)]
        if not spots.size:
            continue
        room = np.linalg.norm(xy[spots, None] - np.array(placed), axis=2).min(axis=1)
        chords = xy[spots + reach] - xy[spots - reach]
        best = np.argmax(np.minimum(room, span / 8) * np.hypot(*chords.T))  # Roomy and straight.
        if room[best] > span / 22:
            placed.append(xy[spots[best]])
            angle = (math.degrees(math.atan2(*chords[best][::-1])) + 90) % 180 - 90
            axes.text(
                placed[-1][0],
                placed[-1][1],
                number(value),
                size=7,
                ha="center",
                va="center",
                rotation=angle,
                rotation_mode="anchor",
                transform_rotates_text=True,
                path_effects=_HALO,
                zorder=5,
            )


def draw_features(
    axes: Axes,
    grid: Grid,
    stations: gpd.GeoDataFrame,
    overlays: list[gpd.GeoDataFrame],
    *,
    is_small: bool,
) -> None:
    places = np.unique(shapely.get_coordinates(stations.geometry), axis=0)
    size = (3 if is_small else 14) * min(1, (80 / max(len(places), 1)) ** 0.6)
    axes.scatter(
        places[:, 0],
        places[:, 1],
        s=size,
        c="white",
        edgecolors=INK,
        linewidths=0.16 * size**0.5,
        zorder=4,
    )
    for features in overlays:
        is_point = features.geom_type == "Point"
        xy = shapely.get_coordinates(features.geometry[is_point])
        axes.scatter(
            xy[:, 0], xy[:, 1], s=60, marker="^", c="#e31a1c", edgecolors="white", zorder=6
        )


def draw_scale_bar(axes: Axes, grid: Grid) -> None:
    """A round length, true amid the map."""
    west, south, east, north = grid.bounds
    width, middle = east - west, ((west + east) / 2, (south + north) / 2)
    longitude, latitude = grid.to_degrees(
        middle[0] + np.array([0, width / 100]), np.full(2, middle[1])
    )
    width_km = Geod(ellps="WGS84").line_length(longitude, latitude) / 10
    decade = 10 ** math.floor(math.log10(width_km / 4))
    km = max(n * decade for n in (1, 2, 5) if n * decade <= width_km / 4)
    end, y = west + width * km / width_km, south - 0.035 * max(width, north - south)
    axes.plot(
        [west, end], [y, y], color=INK, linewidth=1.5, marker="|", markersize=6, clip_on=False
    )
    axes.text(end + width / 60, y, f"{km:g} km", va="center", size=8)
