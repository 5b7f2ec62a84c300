"""The `time` and `period` keys. All times are UTC."""

import re
from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, PlainSerializer, PlainValidator

_ROLLING = re.compile(r"last\s+(\d{1,5})?\s*(hour|day|week|year)s?", re.IGNORECASE)
_HOURS = {"hour": 1, "day": 24, "week": 168, "year": 8766}


@dataclass(frozen=True)
class Period:
    """From `start` up to but without `end`, or else the `last` stretch up to the newest record."""

    text: str
    start: datetime | None = None
    end: datetime | None = None
    last: timedelta | None = None


def _instant(value: Any) -> datetime:
    moment = datetime.fromisoformat(str(value).strip())
    return moment.astimezone(UTC) if moment.tzinfo else moment.replace(tzinfo=UTC)


def _span(value: Any) -> tuple[datetime, datetime]:
    """The start and end of a year, a month, a day or an instant."""
    text = str(value).strip()
    if re.fullmatch(r"\d{4}", text):
        return _instant(f"{text}-01-01"), _instant(f"{int(text) + 1}-01-01")
    if re.fullmatch(r"\d{4}-\d\d", text):
        start = _instant(f"{text}-01")
        return start, (start + timedelta(days=31)).replace(day=1)
    is_day = re.fullmatch(r"\d{4}-\d\d-\d\d", text)
    return _instant(text), _instant(text) + (timedelta(days=1) if is_day else timedelta(seconds=1))


def parse_period(value: Any) -> Period:
    """Read 2019, "2019-06", "2019-01-01/2019-06-30", a list of both ends, or "last 30 days"."""
    if isinstance(value, Period):
        return value
    ends = value if isinstance(value, list | tuple) else str(value).split("/")
    text = "/".join(str(end) for end in ends)
    if rolling := _ROLLING.fullmatch(text.strip()):
        return Period(text, last=timedelta(hours=int(rolling[1] or 1) * _HOURS[rolling[2].lower()]))
    try:
        first, last = ends * 2 if len(ends) == 1 else ends
        start, end = _span(first)[0], _span(last)[1]
    except ValueError:
        raise ValueError(
            f"'{text}' is not a period. Write 2019, \"2019-06\", "
            '["2019-01-01", "2019-06-30"] or "last 30 days".'
        ) from None
    if end <= start:
        raise ValueError(f"'{text}' ends before it starts. Put the earlier date first.")
    return Period(text, start, end)


def _parse_time(value: Any) -> datetime | str:
    if value == "latest":
        return value
    try:
        return _instant(value.isoformat() if isinstance(value, date) else value)
    except ValueError:
        raise ValueError(
            f'\'{value}\' is not a time. Write "2018-11-02T12:00Z" or "latest".'
        ) from None


PeriodKey = Annotated[Period, PlainValidator(parse_period), PlainSerializer(lambda p: p.text)]
TimeKey = Annotated[datetime | Literal["latest"], BeforeValidator(_parse_time)]
