"""Times that lie far from all the others, as a mistyped year does."""

import numpy as np

DAY_H = 25
#: A stray is one of so few rows at an end of the records, parted from the rest by this many
#: hours and by this many times the longest gap among them.
_MOST_STRAYS, _STRAY_H, _STRAY_GAPS = 3, 30 * 24, 10


def strays(hours: np.ndarray, counted: np.ndarray, now: float) -> np.ndarray:
    """Which times lie far from the `counted` ones. All are in hours since 1970."""
    first, last = _usual_span(hours[counted & np.isfinite(hours)])
    # A report of today after a long silence is a station that works again.
    return (hours < first) | ((hours > last) & (hours < now - DAY_H))


def _usual_span(hours: np.ndarray) -> tuple[float, float]:
    """The first and last time that is no stray."""
    if not (few := min(_MOST_STRAYS, len(hours) // 5)):
        return -np.inf, np.inf
    hours = np.sort(hours)
    gaps = np.diff(hours)
    wide = gaps > max(_STRAY_H, _STRAY_GAPS * gaps[few:-few].max())
    before, after = np.flatnonzero(wide[:few]), np.flatnonzero(wide[-few:])
    return (
        hours[before[-1] + 1] if len(before) else -np.inf,
        hours[after[0] - few - 1] if len(after) else np.inf,
    )
