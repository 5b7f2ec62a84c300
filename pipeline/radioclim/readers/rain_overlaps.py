"""One station's overlapping rain totals, taken apart by subtraction."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

# SYNOP totals of 1 mm or more are sent in whole millimetres (WMO code table 3590), so a long total
# may fall this far short of its parts without contradicting them.
_ROUNDING_MM = 0.55
# A shorter gap comes from reports at differing minutes. What is left of a long total is then
# rounding, and would make a cloudburst of so short a period.
_SLIVER_S = 15 * 60


class Totals(NamedTuple):
    """Amounts of rain between `start` and `end`, in seconds; `flagged` ones are in doubt."""

    start: np.ndarray
    end: np.ndarray
    mm: np.ndarray
    flagged: np.ndarray

    @classmethod
    def ending(
        cls,
        end: np.ndarray,
        minutes: np.ndarray | int,
        mm: np.ndarray,
        flagged: np.ndarray | bool = False,
    ) -> Totals:
        """The totals among these reports, some of which have none."""
        seconds = np.rint(np.nan_to_num(minutes) * 60).astype(np.int64)
        # A negative amount is for the checks to reject, and is subtracted from nothing.
        return cls(end - seconds, end, mm, flagged | (mm < 0)).take(~np.isnan(mm) & (seconds > 0))

    @classmethod
    def joined(cls, parts: list[Totals]) -> Totals:
        """All parts in one, by the time that they end."""
        totals = cls(*map(np.concatenate, zip(*parts, strict=True)))
        return totals.take(np.argsort(totals.end, kind="stable"))

    def take(self, index: np.ndarray | slice) -> Totals:
        return Totals(*(column[index] for column in self))


def without_overlaps(totals: Totals) -> tuple[Totals, int]:
    """Periods that do not overlap, and the number of totals whose rain found no place."""
    periods, doubtful = totals.take(slice(0)), [totals.take(slice(0))]
    for series in _finest_first(totals):
        covered = _covered(periods, series)
        parts, replaced = [series.take(covered == 0)], np.zeros(len(periods.end), bool)
        partly = series.take(
            (covered > 0) & (covered < series.end - series.start) & ~series.flagged
        )
        firsts = np.searchsorted(periods.end, partly.start, side="right")
        lasts = np.searchsorted(periods.start, partly.end, side="left")
        fills, failed = [], []
        known = [column.tolist() for column in periods] if len(firsts) else []
        for i, (start, end, mm) in enumerate(zip(*(c.tolist() for c in partly[:3]), strict=True)):
            touched = list(zip(*(column[firsts[i] : lasts[i]] for column in known), strict=True))
            if (found := _remainder(start, end, mm, touched)) is not None:
                fills += found
            elif _mostly_uncovered(start, end, mm, touched):
                replaced[firsts[i] : lasts[i]] = True
                fills.append((start, end, mm))
            else:
                failed.append(i)
        if fills:
            starts, ends, amounts = map(np.array, zip(*fills, strict=True))
            parts.append(Totals(starts, ends, amounts, np.zeros(len(fills), bool)))
        doubtful.append(partly.take(np.array(failed, int)))
        periods = Totals.joined([periods.take(~replaced), *parts])
    lost = Totals.joined(doubtful)
    return periods, int((_covered(periods, lost) < lost.end - lost.start - _SLIVER_S).sum())


def _finest_first(totals: Totals) -> Iterator[Totals]:
    """Series of equal, aligned periods: the shortest first, and of those the fullest.

    The totals of one series cannot overlap each other, so they are placed together.
    """
    length = totals.end - totals.start
    # Totals that overlap nothing go as one, or an irregular gauge would have thousands of series.
    next_start = np.minimum.accumulate(totals.start[::-1])[::-1]
    apart = totals.end[:-1] <= next_start[1:]
    alone = (np.r_[True, totals.end[:-1] <= totals.start[1:]] & np.r_[apart, True])[: len(length)]
    yield totals.take(alone)
    totals, length = totals.take(~alone), length[~alone]
    kind = length * (length.max(initial=0) + 1) + totals.end % length
    _, first, member, size = np.unique(
        kind, return_index=True, return_inverse=True, return_counts=True
    )
    for number in np.lexsort((-size, length[first])):
        series = totals.take(member == number)
        yield series.take(np.r_[True, np.diff(series.end) > 0])


def _covered(periods: Totals, totals: Totals) -> np.ndarray:
    """How many seconds of each total the periods account for."""
    if not len(periods.end):
        return np.zeros(len(totals.end), np.int64)
    elapsed = np.r_[0, np.cumsum(periods.end - periods.start)]
    starts = np.r_[periods.start, np.iinfo(np.int64).max]

    def until(time: np.ndarray) -> np.ndarray:
        ended = np.searchsorted(periods.end, time, side="right")
        return elapsed[ended] + time - np.minimum(time, starts[ended])

    return until(totals.end) - until(totals.start)


_Period = tuple[int, int, float, bool]


def _remainder(
    start: int, end: int, mm: float, touched: list[_Period]
) -> list[tuple[int, int, float]] | None:
    """What a total says of the gaps between the periods that it touches. None if it cannot tell."""
    edges = [start, *(edge for period in touched for edge in period[:2]), end]
    gaps = [
        (opens, closes)
        for opens, closes in zip(edges[::2], edges[1::2], strict=True)
        if closes - opens >= _SLIVER_S or opens < closes == end
    ]
    if not gaps or any(flagged for *_, flagged in touched):
        return []
    inside = sum(rain for opens, closes, rain, _ in touched if start <= opens and closes <= end)
    rest = round(mm - inside, 6)
    if rest < -_ROUNDING_MM:
        return None
    if rest <= 0:
        return [(*gap, 0.0) for gap in gaps]
    # Rain in a period that reaches beyond this total may have fallen on either side.
    straddling = sum(period[2] for period in touched) > inside
    return [(*gaps[0], rest)] if len(gaps) == 1 and not straddling else None


def _mostly_uncovered(start: int, end: int, mm: float, touched: list[_Period]) -> bool:
    """Whether a total is worth more than the scattered short ones inside it."""
    if touched[0][0] < start or touched[-1][1] > end:
        return False
    covered = sum(closes - opens for opens, closes, *_ in touched)
    return 2 * covered <= end - start and mm > sum(period[2] for period in touched)
