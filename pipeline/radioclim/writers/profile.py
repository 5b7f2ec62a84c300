"""One path's picture and tables."""

from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from radioclim.core.text import write_csv
from radioclim.quantities.links.clearance import CLEAR
from radioclim.quantities.links.profile import PathProfile, tightest
from radioclim.writers.fonts import plain_text

_GROUND, _CLUTTER, _SEA, _EARTH = "#c9b79c", "#5b9a5f", "#4292c6", "#8c7b63"
_RAY, _INK, _ALARM = "#08519c", "#222222", "#cb181d"


def write_profile(profile: PathProfile, ends: tuple[str, str], folder: Path) -> list[Path]:
    files = [folder / name for name in ("profile.png", "profile.csv", "losses.csv")]
    with plain_text(profile.title, profile.subtitle):
        _figure(profile, ends).savefig(files[0], dpi=130)
    write_csv(profile.points.round(6), files[1])
    write_csv(profile.losses.round(3), files[2])
    return files


def loss_rows(profile: PathProfile) -> list[tuple[str, str, str]]:
    """The table of losses, as text."""
    return [
        (term, f"{value:z.{2 if units in ('', 'km', 'Fresnel radii') else 1}f}", units)
        for term, value, units in profile.losses.itertuples(index=False)
    ]


def _figure(profile: PathProfile, ends: tuple[str, str]) -> Figure:
    figure = Figure((12, 5.4), layout="constrained")
    axes, table = figure.subplots(1, 2, width_ratios=(2.7, 1))
    figure.suptitle(f"{ends[0]} to {ends[1]}: {profile.title}", x=0.008, ha="left", weight="bold")
    axes.set_title(profile.subtitle, loc="left", size=9, wrap=True)
    _draw_ground(axes, profile)
    _draw_ray(axes, profile)
    axes.set(xlabel="Distance, km", ylabel="Height above the sea, with the Earth's bulge, m")
    axes.spines[["top", "right"]].set_visible(False)
    figure.legend(loc="outside lower left", ncols=7, frameon=False, fontsize=9)
    _draw_table(table, profile)
    return figure


def _draw_ground(axes: Axes, profile: PathProfile) -> None:
    """The Earth bulges, so that the ray is straight."""
    points = profile.points
    d, bulge = points["distance_km"], points["bulge_m"]
    ground = points["height_m"] + bulge
    top = ground + points["clutter_m"]
    highest = max(top.max(), (np.linspace(*profile.altitudes_m) + points["fresnel_m"].max()).max())
    span, lowest = highest - ground.min(), points["height_m"].min()
    floor = lowest - 0.08 * span
    axes.set(xlim=np.array([-0.01, 1.01]) * d.max(), ylim=(floor, highest + 0.08 * span))
    axes.fill_between(d, floor, ground, color=_GROUND, lw=0, label="Ground", zorder=2)
    axes.plot(d, ground, color=_EARTH, lw=0.7, zorder=2)
    if (at_sea := points["zone"] == "sea").any():
        axes.fill_between(d, floor, ground, at_sea, color=_SEA, lw=0, label="Sea", zorder=2)
    if points["clutter_m"].any():
        axes.fill_between(d, ground, top, color=_CLUTTER, lw=0, label="Clutter", zorder=2)
    label = f"Earth's bulge, up to {bulge.max():.1f} m"
    axes.plot(d, lowest + bulge, color=_INK, lw=0.8, ls=":", label=label, zorder=3)


def _draw_ray(axes: Axes, profile: PathProfile) -> None:
    points, worst = profile.points, tightest(profile.points)
    d, radius = points["distance_km"], points["fresnel_m"]
    ends = d.iloc[[0, -1]].to_numpy()
    ray = np.interp(d, ends, profile.altitudes_m)
    zone: dict[str, Any] = {"color": _RAY, "lw": 0, "zorder": 3}
    axes.fill_between(d, ray - radius, ray + radius, alpha=0.15, label="First Fresnel zone", **zone)
    label = f"{100 * CLEAR:g} % of it"
    axes.plot(d, ray - CLEAR * radius, color=_RAY, lw=0.7, ls="--", label=label, zorder=4)
    axes.plot(d, ray, color=_RAY, lw=1.2, zorder=4)
    axes.vlines(ends, points["height_m"].iloc[[0, -1]], profile.altitudes_m, _INK, lw=2, zorder=5)
    axes.plot(ends, profile.altitudes_m, "o", color=_INK, ms=4, zorder=5)
    top = worst["height_m"] + worst["bulge_m"] + worst["clutter_m"]
    colour = _ALARM if worst["share"] < CLEAR else _RAY
    axes.plot(worst["distance_km"], top, "D", color=colour, ms=5, label="Worst clearance", zorder=6)


def _draw_table(axes: Axes, profile: PathProfile) -> None:
    axes.set(xlim=(0, 1), ylim=(16.5, -0.5))
    axes.set_axis_off()
    for row, (term, value, units) in enumerate(loss_rows(profile)):
        weight = "bold" if term in ("Basic transmission loss", "Margin") else "normal"
        style: dict[str, Any] = {"size": 9, "va": "center", "weight": weight}
        axes.text(0, row, term, **style)
        axes.text(0.8, row, value.replace("-", "−"), ha="right", **style)
        axes.text(0.82, row, units.removeprefix("Fresnel "), **style)
