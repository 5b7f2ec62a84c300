"""The breaks, colours and legend that a raster has both in its picture and in QGIS."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Literal, TypedDict

import numpy as np

from radioclim.writers import breaks

Scale = Literal["sequential", "error", "diverging", "nines"]

_PALETTES = {"sequential": "viridis", "error": "magma_r", "diverging": "RdBu", "nines": "viridis"}
_CUTS = {"diverging": breaks.cuts_about_zero, "nines": breaks.cuts_by_nines}
# A finer spacing than this gives a file of nothing but lines.
MOST_ISOLINES = 500


class Style(TypedDict):
    """`colours[i]` and `labels[i]` stand for values above `breaks[i]`, up to `breaks[i + 1]`.

    The outer breaks are the lowest and highest value of all bands, and belong to the outer colours.
    A constant raster has one colour, and a raster without values has only empty lists.
    """

    kind: Literal["bands", "classes"]
    breaks: list[float]
    #: As "#rrggbb".
    colours: list[str]
    #: Without the unit: "≤ 55", "55 – 60", "> 60", or the names of classes.
    labels: list[str]
    #: The value of each class; empty for bands.
    values: list[float]
    #: The values at which lines are drawn.
    isolines: list[float]


def band_style(
    sample: np.ndarray, scale: Scale = "sequential", isolines: list[float] | float | None = None
) -> Style:
    """Bands for a sample of finite values that includes the extremes; `isolines` as in a Layer."""
    if not sample.size:
        return Style(kind="bands", breaks=[], colours=[], labels=[], values=[], isolines=[])
    sample = sample.astype(float)
    low, high = float(sample.min()), float(sample.max())
    cuts = _CUTS.get(scale, breaks.round_cuts)(sample)
    lines = cuts if isolines is None else _chosen_isolines(isolines, low, high)
    # The colours change at the user's lines, unless that leaves too few or too many to read.
    if 3 <= len(lines) <= 20 and scale != "diverging":
        cuts = lines
    edges = [low, *cuts, high]
    shades = _shades_about_zero(edges) if scale == "diverging" else _even_shades(len(cuts) + 1)
    return Style(
        kind="bands",
        breaks=edges,
        colours=_colours(_PALETTES[scale], shades),
        labels=_labels(cuts) if cuts else [f"{(low + high) / 2:.{7 if scale == 'nines' else 5}g}"],
        values=[],
        isolines=lines,
    )


def class_style(
    values: Sequence[float], labels: Sequence[str], colours: list[str] | None = None
) -> Style:
    """One colour for each class, in the order of their values."""
    classes = sorted(zip(map(float, values), map(str, labels), strict=True))
    ordered = [value for value, _ in classes]
    count = len(classes)
    if not colours and count <= 10:
        colours = _colours("tab10", np.arange(count))
    elif not colours:  # Steps of the golden ratio keep neighbours in the list far apart in hue.
        colours = _colours("turbo", 0.05 + 0.9 * (np.arange(count) * 0.618034 % 1))
    return Style(
        kind="classes",
        breaks=[*ordered[:1], *((a + b) / 2 for a, b in pairwise(ordered)), *ordered[-1:]],
        colours=colours,
        labels=[label for _, label in classes],
        values=ordered,
        isolines=[],
    )


def number(value: float) -> str:
    """A break as it is printed."""
    return f"{value:.10g}".replace("-", "−")


def isoline_spacing(asked: float, low: float, high: float) -> float:
    """The least multiple of the spacing asked for that gives no more than `MOST_ISOLINES`."""
    return asked * max(float(np.ceil((high - low) / asked / MOST_ISOLINES)), 1)


def _chosen_isolines(isolines: list[float] | float, low: float, high: float) -> list[float]:
    if isinstance(isolines, int | float):
        if breaks.is_constant(low, high):
            return []
        return breaks.multiples(isoline_spacing(isolines, low, high), low, high)
    return sorted({float(value) for value in isolines if low < value < high})


def _labels(cuts: list[float]) -> list[str]:
    texts = [number(cut) for cut in cuts]
    return [f"≤ {texts[0]}", *(f"{a} – {b}" for a, b in pairwise(texts)), f"> {texts[-1]}"]


def _even_shades(count: int) -> np.ndarray:
    # Short of the darkest end, where black lines and labels would vanish.
    return np.linspace(0.12, 0.98, count) if count > 1 else np.array([0.55])


def _shades_about_zero(edges: list[float]) -> np.ndarray:
    """Red below zero and blue above, each darker by the band."""
    signs = np.sign([a + b for a, b in pairwise(edges)])
    ranks: np.ndarray = np.cumsum(signs > 0) - np.cumsum(signs[::-1] < 0)[::-1]
    return 0.5 + signs * (0.04 + 0.4 * np.abs(ranks) / max(np.abs(ranks).max(), 3))


def _colours(palette: str, shades: np.ndarray) -> list[str]:
    from matplotlib import colormaps, colors

    return [colors.to_hex(colour) for colour in colormaps[palette](shades)]
