"""The time that records cover, in words, and warnings when it is no average year."""

from calendar import month_abbr, month_name
from collections.abc import Iterable

import numpy as np

from radioclim.core.errors import InputError
from radioclim.core.text import counted, some
from radioclim.statistics.axis import DAY, HOUR, MONTH_DAYS, Axis, month_of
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


def span_details(start: int, end: int) -> dict[str, str]:
    first, last = (f"{np.datetime64(int(time), 's')}Z" for time in (start, end))
    text = time_text(start) if start == end else span_text(start, end)
    return {"start": first, "end": last, "text": text}


def months_text(months: Iterable[int]) -> str:
    """
    >>> months_text([5, 6, 7, 8, 9]), months_text([1, 12])
    ('May to September', 'Jan, Dec')
    """
    ordered = sorted(months)
    if len(ordered) > 2 and ordered[-1] - ordered[0] == len(ordered) - 1:
        return f"{month_name[ordered[0]]} to {month_name[ordered[-1]]}"
    return ", ".join(month_abbr[month] for month in ordered)


def seasonal_warnings(axis: Axis) -> list[str]:
    """Say so when a statistic over this axis is not that of an average year."""
    present = set(np.unique(axis.months).tolist())
    if axis.kind == "normals":
        short = f"The normals cover {months_text(present)} only, not the whole year."
        return [short] if len(present) < 12 else []
    start, end = axis.positions[0], axis.positions[-1]
    if (days := max(round((end - start + axis.step) / DAY), 1)) < 330:
        return [
            f"The records cover {counted(days, 'day')}, so the map describes that time "
            "and not an average year."
        ]
    if len(present) < 12:
        lacking = months_text(set(range(1, 13)) - present)
        return [f"There are no records for {lacking}, so the map is not that of an average year."]
    years = np.bincount(month_of(np.arange(start, end + 1, DAY)) - 1, minlength=12) / MONTH_DAYS
    if years.max() > 1.4 * years.min():
        heavy = months_text(np.flatnonzero(years > 1.2 * years.min()) + 1)
        return [
            f"The records are lopsided: they do not span whole years, and {heavy} count more "
            "than the other months. Set `period` to whole years."
        ]
    return []


def daily_warnings(axis: Axis) -> list[str]:
    """Say so when the records leave out part of the day."""
    if axis.kind != "series" or axis.positions[-1] - axis.positions[0] < DAY:
        return []
    hours = np.unique(axis.positions // HOUR % 24)
    longest_gap = np.diff(hours, append=hours[0] + 24).max()
    # Daily values are stamped at midnight or in the morning, and a single reading later.
    if longest_gap <= 8 or (axis.step >= 12 * HOUR and (len(hours) > 1 or hours[0] <= 9)):
        return []
    listed = some((f"{hour:02}" for hour in hours), 16)
    return [
        f"The records cover only the hours {listed} UTC, so the map is not that of the whole day."
    ]


def check_samples(count: int, percent: float, step: int, other_remedy: str = "") -> list[str]:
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
    if beyond < FEW_SAMPLES:
        return [
            f"The value exceeded {percent:g} % of the time rests on "
            f"{counted(int(beyond), 'sample')}"
            f" of {count:,}, so it is uncertain. Longer records would steady it."
        ]
    return []
