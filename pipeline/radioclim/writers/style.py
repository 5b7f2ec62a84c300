"""The breaks, colours and legend that a raster has both in its picture and in QGIS."""

from bisect import bisect_left
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import Literal, TypedDict

import numpy as np

from radioclim.writers import breaks

Scale = Literal["sequential", "warm", "error", "diverging", "nines", "margin"]

INK, SEA, LAND = "#1a1a1a", "#e1eaf2", "#f3f1ec"

# Each ramp darkens evenly, so that its order shows in grey and with any kind of colour blindness.
# None ends so dark that black lines would vanish. That about zero darkens to either side.
_YELLOW_TO_BLUE = ("#fdf9c4", "#c3e6ad", "#7ccbb4", "#3ca9c0", "#2f7fb8", "#3a509f")
_CREAM_TO_PLUM = ("#fff3d9", "#fdd092", "#f7a660", "#e57a4b", "#c1524f", "#8b3560")
_RAMPS = {
    "sequential": _YELLOW_TO_BLUE,
    "nines": _YELLOW_TO_BLUE,
    "warm": _CREAM_TO_PLUM,
    "error": _CREAM_TO_PLUM,
    "diverging": ("#b5452f", "#e58a5f", "#f9cdb0", "#f7f7f7", "#c0dcec", "#6faed2", "#2b6cae"),
}
#: One for each class of `breaks.MARGINS_DB`: warm where there is no service, blue where there is.
#: Their hues differ as well, since the shadows of the relief change their lightness.
_MARGINS = ("#fff6e0", "#fee3b5", "#fdc27f", "#74b9e4", "#3aa2b3", "#3f82cf", "#5655b5", "#5c2f87")
#: After Okabe and Ito, whose colours those with any common colour blindness tell apart.
_CLASSES = ("#56b4e9", "#e69f00", "#009e73", "#f0e442", "#0072b2", "#d55e00", "#cc79a7", "#999999")
_CUTS = {
    "diverging": breaks.cuts_about_zero,
    "nines": breaks.cuts_by_nines,
    "margin": breaks.cuts_of_margin,
}
# A finer spacing than this gives a file of nothing but lines.
MOST_ISOLINES = 500


class Style(TypedDict):
    """`colours[i]` and `labels[i]` stand for values above `breaks[i]`, up to `breaks[i + 1]`.

    The outer breaks are the lowest and highest value of all bands, and belong to the outer colours.
    For a difference they are as far below zero as above it.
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
    lines = _chosen_isolines(cuts if isolines is None else isolines, low, high)
    # The colours change at the user's lines, unless that leaves too few or too many to read.
    if 3 <= len(lines) <= 20 and scale not in ("diverging", "margin"):
        cuts = lines
    reach = max(-low, high)
    edges = [-reach, *cuts, reach] if scale == "diverging" and cuts else [low, *cuts, high]
    return Style(
        kind="bands",
        breaks=edges,
        colours=_band_colours(scale, edges),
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
    if not colours and count <= len(_CLASSES):
        colours = list(_CLASSES[:count])
    elif not colours:  # Steps of the golden ratio keep neighbours in the list far apart in hue.
        colours = _blend(_CLASSES[:-1], np.arange(count) * 0.618034 % 1)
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


def _band_colours(scale: Scale, edges: list[float]) -> list[str]:
    if scale == "margin":
        return [_MARGINS[bisect_left(breaks.MARGINS_DB, top)] for top in edges[1:]]
    count = len(edges) - 1
    if count > 1:
        return _blend(_RAMPS[scale], np.linspace(0, 1, count))
    return _blend(_RAMPS[scale], [0.5 + 0.2 * np.sign(edges[0]) if scale == "diverging" else 0.4])


def _blend(ramp: Iterable[str], shares: np.ndarray | list[float]) -> list[str]:
    """The colours at these shares of the way along a ramp."""
    stops = np.array([list(bytes.fromhex(colour[1:])) for colour in ramp])
    along = np.linspace(0, 1, len(stops))
    mixed = np.column_stack([np.interp(shares, along, channel) for channel in stops.T])
    return [f"#{row.tobytes().hex()}" for row in mixed.round().astype(np.uint8)]
