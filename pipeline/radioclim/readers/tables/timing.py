"""When the rows of a table were measured."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from radioclim.core.errors import InputError
from radioclim.core.records import FLAG_PREFIX, POSITION
from radioclim.readers import ledger
from radioclim.readers.parsing.dates import from_parts, parse_times
from radioclim.readers.parsing.months import months_named
from radioclim.readers.parsing.numbers import is_blank, numbers
from radioclim.readers.tables import clocks, day_times
from radioclim.readers.tables.roles import Table

_DAY = pd.Timedelta(days=1)
#: Fewer dates may be a week apart by chance.
_FEWEST_SPANS = 5
_OF_RAIN = ("rain_mm", "rain_period_min", FLAG_PREFIX + "rain_mm")
_MONTH_OF_YEAR = r"(18|19|20)\d\d[-/]?(0[1-9]|1[0-2])|(0?[1-9]|1[0-2])[-/.](18|19|20)\d\d"
_NAMED_MONTH_OF_YEAR = r"[^\d\s./-]{3,12}(?: de)?[-./ ]+\d{4}"
#: As a spreadsheet shows a month.
_SHORT_MONTH_OF_YEAR = r"([^\d\s./-]{3,4})\.?-(\d\d)"


@dataclass
class Timing:
    table: Table
    has_days: bool = False

    def stamp(self, records: pd.DataFrame) -> pd.DataFrame:
        """The records, which have the table's index, with `time` or `month`."""
        records = self._stamp(records)
        if self.table.source.rain_day_ends and "rain_mm" in records and not self.has_days:
            self.table.parsed.warnings.append(
                "`rain_day_ends` is not used, since its rows are not dates without a time."
            )
        stamps = records.filter(["time", "month"])
        if "time" in records:
            ledger.identify(records["station"], records["time"])
        # The product's own export mixes timed and untimed rows, and then has both columns.
        if stamps.shape[1] != 1 or not (undated := stamps.iloc[:, 0].isna()).any() or undated.all():
            return records
        values = records[undated].drop(columns=[*POSITION, "rain_period_min"], errors="ignore")
        filled = values.select_dtypes("number").notna().any(axis=1)
        ledger.lose_rows(values.index[filled], f"has no {stamps.columns[0]}")
        return records[~undated]

    def _stamp(self, records: pd.DataFrame) -> pd.DataFrame:
        roles = self.table.roles.keys()
        for role in roles & {"time", "date", "month"}:
            if self._all(role, f"{_MONTH_OF_YEAR}|{_NAMED_MONTH_OF_YEAR}"):
                text = self._text(role).str.replace(r"^(\d{4})\D?(\d\d)$", r"\1-\2-01", regex=True)
                text = text.str.replace(r"^(\d\d?)\D(\d{4})$", r"\2-\1-01", regex=True)
                return _over_months(records, parse_times(text), 1)
            if role == "month" and "year" not in roles and self._all(role, _SHORT_MONTH_OF_YEAR):
                return _over_months(records, parse_times("1-" + self._text(role)), 1)
        if roles & {"time", "date"} or self._has_date_parts():
            return self._by_clock(records)
        if "month" in roles:
            months = _months(self.table.take("month"))
            if "year" in roles:
                return _over_months(records, self._from_year(months, 1), 1)
            return records.assign(month=months)
        # With one row a station, a year is a figure like any other.
        if "year" in roles and records["station"].duplicated().any():
            return _over_months(records, self._from_year(1, 1), 12)
        return records

    def _has_date_parts(self) -> bool:
        roles = self.table.roles.keys()
        return roles >= {"year", "month", "day"} or roles >= {"year", "day_of_year"}

    def _text(self, role: str) -> pd.Series:
        return self.table.take(role).astype("str").str.removesuffix(".0")

    def _all(self, role: str, pattern: str) -> bool:
        """Whether the first cells of that column look so, but for a stray."""
        cells = self.table.cells[self.table.roles[role].header]
        sample = cells.iloc[:200].dropna().astype("str").str.removesuffix(".0")
        sample = sample[~is_blank(sample)]
        return bool(len(sample) and sample.str.fullmatch(pattern).mean() >= 0.8)

    def _from_year(self, month: pd.Series | int, day: pd.Series | int) -> pd.Series:
        parts = pd.DataFrame(
            {"year": _filled_down(self.table.take("year")), "month": month, "day": day}
        )
        return from_parts(parts, *parts)

    def _by_clock(self, records: pd.DataFrame) -> pd.DataFrame:
        clock, table = self._clock(), self.table
        is_days = self._stands_for_days(clock)
        if (is_days or self._has_only_dates()) and (span := _longer_span(clock, records)):
            name, start, end = span
            table.parsed.warnings.append(
                f"has one date a {name}, so each row is taken for its whole {name}."
            )
            return over_spans(records, start, end)
        if is_days:
            self.has_days = True
            rain_day = clocks.rain_day(table, clock) if "rain_mm" in records else None
            return over_spans(records, clock, clock + _DAY, rain_day)
        records = records.assign(time=clocks.in_utc(table, clock, records["station"]))
        has_normals = table.roles.keys() & {"year", "month", "time"} == {"month", "time"}
        if has_normals and records["time"].hasnans:
            records["month"] = _months(table.take("month")).where(records["time"].isna())
        return records

    def _has_only_dates(self) -> bool:
        """Whether the column of times has dates alone. With a period, a date is its end."""
        roles, date = self.table.roles.keys(), r"\d{1,4}[-./]\d\d?[-./]\d{1,4}"
        return roles & {"time", "hour", "rain_period_min"} == {"time"} and self._all("time", date)

    def _stands_for_days(self, clock: pd.Series) -> bool:
        table = self.table
        if clock.dt.tz is not None:
            return False
        # Midnight in a column of times is an instant, unless something says that the rows are days.
        is_said = bool(table.source.rain_day_ends) or table.dialect.rain_day_ends_h is not None
        if self._has_only_dates():  # A typed file's times may only print so.
            is_said |= table.cells[table.roles["time"].header].dtype.kind != "M"
        if table.roles.keys() & {"time", "hour"} and not is_said:
            return False
        return bool(((days := clock.dropna()).dt.normalize() == days).all())

    def _dates(self, role: str, *, filled_down: bool = False) -> pd.Series:
        cells, table = self.table.take(role), self.table
        stated = re.search(r"(?i)dd?\W?mm?\W?yy|mm?\W?dd?\W?yy", str(cells.name))
        order = table.source.date_order or table.dialect.date_order
        order = order or (stated and ("dmy" if stated[0][0] in "dD" else "mdy")) or None
        cells = _filled_down(cells) if filled_down else cells
        return _unswapped(parse_times(cells, order), cells, table).rename(cells.name)

    def _clock(self) -> pd.Series:
        roles = self.table.roles
        if "time" in roles and not self._all("time", day_times.ALONE):
            cells = self.table.cells[roles["time"].header]
            if "date" not in roles or not day_times.is_without_date(cells):
                return self._dates("time")
        hours = next((role for role in ("hour", "time") if role in roles), None)
        has_month = roles.keys() >= {"year", "month"}
        if "date" in roles and not (has_month and self._all("date", r"\d\d?")):
            day = self._dates("date", filled_down=hours is not None)
        elif has_month and roles.keys() & {"day", "date"}:
            of_month = self.table.take("day" if "day" in roles else "date")
            day = self._from_year(_months(_filled_down(self.table.take("month"))), of_month)
        elif self._has_date_parts():
            day = self._by_day_of_year()
        else:
            raise InputError('has times but no dates. Name them, as in columns = { date = "Day" }.')
        return day if hours is None else day_times.at_hours(self.table, day, hours)

    def _by_day_of_year(self) -> pd.Series:
        first, cells = self._from_year(1, 1), self.table.take("day_of_year")
        number = numbers(cells)
        wrong = (number < 1) | (number >= 366 + first.dt.is_leap_year)
        ledger.lose(cells, wrong, "a day of the year", "Write 1 to 366.")
        since = pd.to_timedelta(((number.mask(wrong) - 1) * 86400).round(), unit="s")
        return (first + since).dt.as_unit("s").rename(cells.name)


def _filled_down(cells: pd.Series) -> pd.Series:
    """A date, a year or a month may be written only where it changes."""
    return (cells.mask(cells == "") if cells.dtype == "str" else cells).ffill()


def _longer_span(
    dates: pd.Series, records: pd.DataFrame
) -> tuple[str, pd.Series, pd.Series] | None:
    """What the dates stand for, if that is more than a day, with each row's start and end."""
    days = dates.drop_duplicates().dropna().sort_values()
    if len(days) < 3:
        return None
    gaps, first = days.diff().dt.days.dropna(), dates - (dates.dt.day - 1) * _DAY
    has_totals = "rain_mm" in records and "rain_period_min" not in records
    if has_totals and (days.dt.is_year_start.all() or days.dt.is_year_end.all()):
        start = dates - (dates.dt.day_of_year - 1) * _DAY
        return "year", start, start + pd.offsets.YearBegin()
    in_middle = days.dt.day.between(14, 16).all() and gaps.min() > 20
    if days.dt.is_month_start.all() or days.dt.is_month_end.all() or in_middle:
        return "month", first, first + pd.offsets.MonthBegin()
    if not has_totals or len(days) < _FEWEST_SPANS:
        return None
    if (gaps % 7 == 0).all() and gaps.median() == 7:
        return "week", dates, dates + 7 * _DAY
    if days.dt.day.isin([1, 11, 21]).all() or (days + _DAY).dt.day.isin([1, 11, 21]).all():
        start = first + ((dates.dt.day - 1) // 10).clip(upper=2) * 10 * _DAY
        end = (start + 10 * _DAY).mask(start.dt.day == 21, first + pd.offsets.MonthBegin())
        return "third of a month", start, end
    return None


def _unswapped(times: pd.Series, cells: pd.Series, table: Table) -> pd.Series:
    """Mend what a spreadsheet made of dates in another order than its own.

    It turns round those whose day could be a month, and leaves the others as text.
    """
    if cells.dtype != "str" or len(cells) > 2**20:  # No sheet has more rows.
        return times
    is_iso = cells.str.match(r"\d{4}-", na=False) & times.notna()
    if not is_iso.any() or not cells.str.match(r"\d\d?[-./]\d", na=False).any():
        return times
    made = times[is_iso]
    if (made.dt.day > 12).any() or times.dt.tz is not None:
        return times
    parts = pd.DataFrame({"year": made.dt.year, "month": made.dt.day, "day": made.dt.month})
    mended = times.mask(is_iso, pd.to_datetime(parts) + (made - made.dt.normalize()))
    if _travel(mended) >= _travel(times):
        return times
    table.parsed.warnings.append(
        f"in column '{cells.name}', a spreadsheet has swapped day and month in the dates up to the "
        "12th, and left the others as text. They are swapped back."
    )
    return mended.dt.as_unit("s")


def _travel(times: pd.Series) -> float:
    """How far the rows jump to and fro in time."""
    return float(np.abs(times.dropna().diff().dt.total_seconds()).sum())


def _over_months(records: pd.DataFrame, first: pd.Series, count: int) -> pd.DataFrame:
    return over_spans(records, first, first + pd.offsets.MonthBegin(count))


def over_spans(
    records: pd.DataFrame,
    start: pd.Series,
    end: pd.Series,
    rain_span: tuple[pd.Series, pd.Series] | None = None,
) -> pd.DataFrame:
    """Rows that stand for whole days or months: rain is stamped at the end, the rest within.

    `rain_span` gives the rain's own start and end in UTC, where its day is not the calendar's.
    """
    start, end = start.dt.tz_localize("UTC"), end.dt.tz_localize("UTC")
    within = records.assign(time=start + (end - start).dt.days // 2 * _DAY)
    if "rain_mm" not in records:
        return within
    start, end = rain_span or (start, end)
    minutes = (end - start).dt.total_seconds() / 60
    rain = records.filter(["station", *POSITION, *_OF_RAIN]).assign(time=end)
    rain["rain_period_min"] = rain.get("rain_period_min", minutes).fillna(minutes)
    others = within.drop(columns=list(_OF_RAIN), errors="ignore")
    return pd.concat([rain, others]) if len(others.columns.difference(rain.columns)) else rain


def _months(cells: pd.Series) -> pd.Series:
    text = cells.astype("str").fillna("").str.removesuffix(".0")
    filled = ~is_blank(text)
    months = text.map(months_named(text[filled].unique())).astype(float)
    ledger.lose(cells, months.isna() & filled, "a month", "Write 1 to 12, or the months' names.")
    return months
