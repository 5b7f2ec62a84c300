"""When the rows of a user's table were measured."""

import re
from dataclasses import dataclass

import pandas as pd

from radioclim.core.errors import InputError
from radioclim.core.records import POSITION
from radioclim.core.text import counted
from radioclim.readers.parsing.dates import from_parts, parse_times
from radioclim.readers.parsing.numbers import is_blank, not_understood
from radioclim.readers.parsing.timezones import to_utc
from radioclim.readers.tables.headers import MONTHS, is_summary, understand, words
from radioclim.workflow.source import Source

TIME_ROLES = ("time", "date", "year", "month", "day", "hour", "minute")
_ZONE_WORDS = re.compile(
    r"(?i:local|time.?zone|utc.?offset|\btz\b|(utc|gmt) ?[-+]\d)|\b([CEW]ES?T|[ECMP][SD]T|MSK)\b"
)
_DAY = pd.Timedelta(days=1)


@dataclass
class Timing:
    table: pd.DataFrame
    #: The table's column for each of `TIME_ROLES` that it has.
    names: dict[str, str]
    source: Source
    title: str
    warnings: list[str]

    def stamp(self, records: pd.DataFrame) -> pd.DataFrame:
        """The records, which have the table's index, with `time` or `month`."""
        records = self._stamp(records)
        stamps = records.filter(["time", "month"])
        # The product's own export mixes timed and untimed rows, and then has both columns.
        if (
            stamps.shape[1] == 1
            and (undated := stamps.iloc[:, 0].isna()).any()
            and not undated.all()
        ):
            self.warnings.append(
                f"left out {counted(undated.sum(), 'row')} without a {stamps.columns[0]}."
            )
            return records[~undated]
        return records

    def _stamp(self, records: pd.DataFrame) -> pd.DataFrame:
        roles = self.names.keys()
        for role in roles & {"time", "date", "month"}:
            if self._all(role, r"(18|19|20)\d\d-?(0[1-9]|1[0-2])"):
                text = self._text(role).str.replace(r"^(\d{4})-?(\d\d)$", r"\1-\2-01", regex=True)
                return _over_months(records, parse_times(text), 1)
        if roles & {"time", "date"} or roles >= {"year", "month", "day"}:
            return self._by_clock(records)
        if "month" in roles:
            months = _months(self.table[self.names["month"]])
            records, months = records[months != 0], months[months != 0]
            return (
                _over_months(records, self._firsts(months), 1)
                if "year" in roles
                else records.assign(month=months)
            )
        # With one row a station, a year is a figure like any other.
        if "year" in roles and records["station"].duplicated().any():
            return _over_months(records, self._firsts(pd.Series(1, records.index)), 12)
        return records

    def _text(self, role: str) -> pd.Series:
        return self.table[self.names[role]].astype("str").str.removesuffix(".0")

    def _all(self, role: str, pattern: str) -> bool:
        """Whether the first cells of that column all look so."""
        sample = (
            self.table[self.names[role]].iloc[:200].dropna().astype("str").str.removesuffix(".0")
        )
        sample = sample[~is_blank(sample)]
        return bool(len(sample) and sample.str.fullmatch(pattern).all())

    def _firsts(self, months: pd.Series) -> pd.Series:
        parts = pd.DataFrame({"year": self.table[self.names["year"]], "month": months, "day": 1})
        return from_parts(parts.loc[months.index], *parts)

    def _by_clock(self, records: pd.DataFrame) -> pd.DataFrame:
        clock = self._clock()
        has_hours = self.names.keys() & {"time", "hour"} or clock.dt.tz is not None
        if not has_hours and ((days := clock.dropna()).dt.normalize() == days).all():
            if days.nunique() > 2 and (days.dt.is_month_start.all() or days.dt.is_month_end.all()):
                self.warnings.append(
                    "has one date a month, so each row is taken for its whole month."
                )
                return _over_months(records, clock - (clock.dt.day - 1) * _DAY, 1)
            return over_spans(records, clock, clock + _DAY)
        records = records.assign(time=self._in_utc(clock, records["station"]))
        if self.names.keys() >= {"month", "time"} and records["time"].hasnans:
            records["month"] = _months(self.table[self.names["month"]]).where(
                records["time"].isna()
            )
        return records

    def _dates(self, role: str) -> pd.Series:
        header = self.names[role]
        stated = re.search(r"(?i)dd?\W?mm?\W?yy|mm?\W?dd?\W?yy", header)
        order = self.source.date_order or (stated and ("dmy" if stated[0][0] in "dD" else "mdy"))
        return parse_times(self.table[header], order or None).rename(header)

    def _clock(self) -> pd.Series:
        names, clock_like = self.names, r"\d{1,4}|\d\d?:\d\d.*"
        if "time" in names and not self._all("time", clock_like):
            return self._dates("time")
        is_day_number = (
            "date" in names and names.keys() >= {"year", "month"} and self._all("date", r"\d\d?")
        )
        if "date" in names and not is_day_number:
            day = self._dates("date")
        elif names.keys() >= {"year", "month"} and (
            of_month := names.get("day", names.get("date"))
        ):
            parts = self.table.assign(**{names["month"]: _months(self.table[names["month"]])})
            day = from_parts(parts, names["year"], names["month"], of_month)
        else:
            raise InputError('has times but no dates. Name them, as in columns = { date = "Day" }.')
        role = next((role for role in ("hour", "time") if role in names), None)
        # A date may be written only where it changes.
        return day if role is None else self._at_hours(day.ffill(), role)

    def _at_hours(self, day: pd.Series, role: str) -> pd.Series:
        text = self._text(role)
        text = text.mask(is_blank(text.fillna("")))
        if text.str.len().max() > 2:
            as_clock = text.str.zfill(4).str.replace(r"(..)$", r":\1", regex=True)
            text = text.mask(text.str.fullmatch(r"\d+", na=False), as_clock)
        else:
            text = (
                text + ":" + (self._text("minute").str.zfill(2) if "minute" in self.names else "00")
            )
        joined = day.dt.strftime("%Y-%m-%d ") + text.str.replace(r"^(\d):", r"0\1:", regex=True)
        return parse_times(joined.rename(self.names[role])).rename(self.names[role])

    def _in_utc(self, clock: pd.Series, stations: pd.Series) -> pd.Series:
        headers = [self.names[role] for role in ("time", "date", "hour") if role in self.names]
        if clock.dt.tz is not None:
            return clock
        if clock.isna().all() or any(
            (m := understand(name)) and m.unit == "utc" for name in headers
        ):
            return clock.dt.tz_localize("UTC")
        if self.source.zone is not None:
            return to_utc(clock, self.source.zone, stations)
        # A column called just `time` is the product's own, which is UTC.
        has_hint = _ZONE_WORDS.search(" ".join([self.title, *self.table.columns]))
        if has_hint or [words(name) for name in headers] not in ([["time"]], [["utc"]]):
            raise InputError(
                f"column '{clock.name}' does not say its time zone. Set `timezone`, as in "
                'timezone = "UTC", "UTC+2" or "Europe/Vilnius".'
            )
        self.warnings.append(
            "its times give no offset, and are taken as UTC. `timezone` overrides that."
        )
        return clock.dt.tz_localize("UTC")


def _over_months(records: pd.DataFrame, first: pd.Series, count: int) -> pd.DataFrame:
    return over_spans(records, first, first + pd.offsets.MonthBegin(count))


def over_spans(records: pd.DataFrame, start: pd.Series, end: pd.Series) -> pd.DataFrame:
    """Rows that stand for whole days or months: rain is stamped at the end, the rest within."""
    start, end = start.dt.tz_localize("UTC"), end.dt.tz_localize("UTC")
    days = (end - start).dt.days
    within = records.assign(time=start + days // 2 * _DAY)
    if "rain_mm" not in records:
        return within
    rain = records.filter(["station", *POSITION, "rain_mm"])
    rain = rain.assign(time=end, rain_period_min=records.get("rain_period_min", days * 1440.0))
    others = within.drop(columns=["rain_mm", "rain_period_min"], errors="ignore")
    return pd.concat([rain, others]) if len(others.columns.difference(rain.columns)) else rain


def _months(cells: pd.Series) -> pd.Series:
    """1 to 12, and 0 for a row that sums up the year."""
    text = cells.astype("str").fillna("").str.lower().str.replace(r"\.0?$", "", regex=True)
    totals = {name: 0 for name in text.unique() if is_summary(name) or name in ("13", "year")}
    months = text.map(MONTHS | totals).astype(float)
    if (wrong := months.isna() & ~is_blank(text)).any():
        raise not_understood(cells, wrong.to_numpy(), "a month", "Write 1 to 12, or English names.")
    return months
