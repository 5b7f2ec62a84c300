"""The time that records cover, in words, and warnings when it is no average year."""

from calendar import month_abbr, month_name
from collections.abc import Iterable

import numpy as np

from radioclim.core.errors import InputError
from radioclim.core.meaning import Span
from radioclim.core.notes import Note
from radioclim.core.text import counted, some
from radioclim.statistics.axis import DAY, HOUR, MONTH, YEAR, Axis, month_of
from radioclim.statistics.balance import THIN, YEAR_DAYS, days_in, strata_of
from radioclim.statistics.exceedance import FEW_SAMPLES, samples_beyond


def time_text(seconds: int) -> str:
    """
    >>> time_text(1541160000)
    '2018-11-02 12:00 UTC'
    """
    return f"{np.datetime64(int(seconds), 's').astype('datetime64[m]')} UTC".replace("T", " ", 1)


def span_text(start: int, end: int) -> str:
    """Dates, or times for a span of under three days."""
    first, last = time_text(start), time_text(end)
    return f"{first[:-4]} to {last}" if end - start < 3 * DAY else f"{first[:10]} to {last[:10]}"


def span_of(axis: Axis) -> Span | None:
    if axis.kind == "normals":
        return Span(f"normals, {months_text(axis.positions)}")
    return None if axis.kind == "single" else span_between(*axis.extent)


def span_between(start: int, end: int) -> Span:
    first, last = (f"{np.datetime64(int(time), 's')}Z" for time in (start, end))
    return Span(time_text(start) if start == end else span_text(start, end), first, last)


def step_text(seconds: int) -> str:
    """
    >>> step_text(600), step_text(86400), step_text(MONTH)
    ('10 minutes', '1 day', '1 month')
    """
    units = {"year": YEAR, "month": MONTH, "day": DAY, "hour": HOUR, "minute": 60, "second": 1}
    return next(counted(seconds // n, name) for name, n in units.items() if seconds % n == 0)


def months_text(months: Iterable[int]) -> str:
    """
    >>> months_text([5, 6, 7, 8, 9]), months_text([1, 12])
    ('May to September', 'Jan, Dec')
    """
    ordered = sorted(months)
    if len(ordered) > 2 and ordered[-1] - ordered[0] == len(ordered) - 1:
        return f"{month_name[ordered[0]]} to {month_name[ordered[-1]]}"
    return ", ".join(month_abbr[month] for month in ordered)


def seasonal_notes(axis: Axis, subject: str = "the map") -> list[Note]:
    """Say so when a statistic over this axis is not that of an average year."""
    if axis.kind == "normals":
        short = f"The normals cover {months_text(axis.positions)} only, not the whole year."
        return [Note("part_of_year", short)] if len(axis) < 12 else []
    notes, is_due, whole = [], np.ones(12, bool), "an average year"
    if (days := days_in(axis)) < YEAR_DAYS:
        short = f"The records cover {counted(days, 'day')}, so {subject} describes that time"
        notes.append(Note("part_of_year", f"{short} and not {whole}."))
        between = np.arange(axis.positions[0], axis.positions[-1], DAY)
        is_due, whole = np.isin(range(1, 13), month_of(between)), "the whole of that time"
    cover = strata_of(axis, by_quarter=False).cover()
    for amount, is_thin in (("no", cover == 0), ("very few", (cover > 0) & (cover < THIN))):
        if months := months_text(np.flatnonzero(is_thin & is_due) + 1):
            text = f"There are {amount} records for {months}, so {subject} is not that of {whole}."
            notes.append(Note("thin_months", text))
    return notes


def daily_notes(axis: Axis) -> list[Note]:
    """Say so when the records leave out part of the day, or have only stray reports there."""
    if axis.kind != "series" or axis.positions[-1] - axis.positions[0] < DAY:
        return []
    counts = np.bincount(axis.positions // HOUR % 24)
    hours = np.flatnonzero(counts >= THIN * np.average(counts, weights=counts))
    longest_gap = np.diff(hours, append=hours[0] + 24).max()
    is_whole = axis.of_spans or len(hours) > 1
    # Two hours that lie opposite, as the soundings' do, cancel the daily swing.
    is_balanced = longest_gap <= 8 or (len(hours) == 2 and longest_gap == 12)
    if is_balanced or (axis.step >= 12 * HOUR and is_whole):
        return []
    listed = some((f"{hour:02}" for hour in hours), 16)
    text = f"The records cover only the hours {listed} UTC"
    return [Note("part_of_day", f"{text}, so the map is not that of the whole day.")]


def check_samples(count: int, percent: float, step: int, other_remedy: str = "") -> list[Note]:
    """Refuse a percentage that is less than one sample, and warn when it is a few."""
    beyond = samples_beyond(count, percent)
    if beyond < 1:
        least = 100 / max(count, 2)
        digit = 10 ** np.floor(np.log10(least))
        least = np.ceil(least / digit) * digit
        limit = f"{least:g} or more" if percent < 50 else f"{100 - least:g} or less"
        days = 100 / min(percent, 100 - percent) * step / DAY
        length = f"{days / 365.25:.1f} years" if days > 365 else counted(int(np.ceil(days)), "day")
        raise InputError(
            f"{percent:g} % of {count:,} values at {step / 60:g}-minute steps is less than one "
            f"sample, so the records cannot tell. Ask for `percent` = {limit}, or give records "
            f"at a shorter step or of at least {length} (ten times that for a steady "
            f"value){other_remedy}."
        )
    text = (
        f"The value exceeded {percent:g} % of the time rests on {counted(int(beyond), 'sample')} "
        f"of {count:,}, so it is uncertain. Longer records would steady it."
    )
    return [Note("few_samples", text)] if beyond < FEW_SAMPLES else []
