"""Round numbers at which to cut a map's range into bands.

The cuts ascend, and lie strictly inside the range unless a function says otherwise. `sample` is
any fair sample of the finite values that includes the lowest and the highest.
"""

import math

import numpy as np

MOST_BANDS = 13
MARGINS_DB = [-20.0, -10, 0, 10, 20, 30, 40]
# Per cent of the cells, at either end, that may share one open band.
_TAIL = 1.0
# Differences below this share of the values are float32 rounding, not climate.
_NOISE = 1e-5
_DEGREES = (0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 30, 60)
_LADDERS = ((1, 1.5, 2, 3, 4, 5, 7), (1, 2, 3, 5), (1, 2, 5), (1,))


def is_constant(low: float, high: float) -> bool:
    return high - low <= _NOISE * max(abs(low), abs(high))


def round_cuts(sample: np.ndarray) -> list[float]:
    """Even steps of 1, 2 or 5, or growing steps where most cells would share the lowest bands."""
    if is_constant(sample.min(), sample.max()):
        return []
    low, high = _bulk(sample)
    is_skewed = sample.min() >= 0 and np.median(sample) < 0.12 * high
    return _growing_cuts(sample) if is_skewed else multiples(_step(high - low), low, high)


def cuts_about_zero(sample: np.ndarray) -> list[float]:
    """Even steps, as far to either side of zero. They may pass the range on one side."""
    if is_constant(sample.min(), sample.max()):
        return []
    reach = max(map(abs, _bulk(sample)))
    return multiples(_step(2 * reach), -reach, reach)


def cuts_of_margin(sample: np.ndarray) -> list[float]:
    """Decibels to spare. Zero, where a service ends, is among them if the values change sign."""
    return _inside(MARGINS_DB, sample.min(), sample.max())


def cuts_by_nines(sample: np.ndarray) -> list[float]:
    """Cuts for an availability in per cent: 99.9, 99.95, 99.98, 99.99 and so on."""
    # float32 tells values near 100 apart only to 8e-6.
    outage = np.maximum(100 - sample, 1e-4)
    if np.ptp(outage) < 1e-4:
        return []
    cuts = _growing_cuts(outage) if outage.max() > 5 * outage.min() else round_cuts(outage)
    return sorted({round(100 - cut, 5) for cut in cuts})


def round_degrees(least: float) -> float:
    """The spacing of a graticule."""
    return next((step for step in _DEGREES if step >= least), _DEGREES[-1])


def multiples(step: float, low: float, high: float) -> list[float]:
    """The multiples of `step` between `low` and `high`."""
    counts = range(math.floor(low / step), math.ceil(high / step) + 1)
    return _inside([count * step for count in counts], low, high)


def _bulk(sample: np.ndarray) -> tuple[float, float]:
    """The range, without a thin tail that would take up a third of the bands or more."""
    low, inner_low, inner_high, high = np.percentile(sample, [0, _TAIL, 100 - _TAIL, 100])
    if is_constant(inner_low, inner_high):
        return low, high
    reach = (inner_high - inner_low) / 2
    return (
        low if inner_low - low < reach else inner_low,
        high if high - inner_high < reach else inner_high,
    )


def _step(span: float) -> float:
    least = span / (MOST_BANDS - 1)
    decade = 10.0 ** math.floor(math.log10(least))
    # Steps of 2 may make two bands too many, since steps of 5 would leave very few.
    reaches = {1: 1, 2: 2.4, 5: 5, 10: 10}
    return next(factor * decade for factor, reach in reaches.items() if reach * decade >= least)


def _growing_cuts(sample: np.ndarray) -> list[float]:
    high = sample.max()
    low = max(np.percentile(sample[sample > 0], _TAIL), high / 1e4)
    if low > high / 2:
        return multiples(_step(np.ptp(sample)), sample.min(), high)
    powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)))
    choices = (
        _inside([rung * 10.0**power for power in powers for rung in ladder], low, high)
        for ladder in _LADDERS
    )
    return next(cuts for cuts in choices if len(cuts) < MOST_BANDS)


def _inside(cuts: list[float], low: float, high: float) -> list[float]:
    tidy = (float(f"{cut:.10g}") + 0.0 for cut in cuts)
    # Compared as the raster stores them, or a map that ends at 0.3 would get a band above 0.3.
    return [cut for cut in tidy if np.float32(low) < np.float32(cut) < np.float32(high)]
