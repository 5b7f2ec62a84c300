"""Which zone a table's clock keeps."""

import re
from datetime import UTC, timezone, tzinfo

import pandas as pd

from radioclim.core.errors import InputError
from radioclim.readers import ledger
from radioclim.readers.parsing.timezones import offset_in, offsets_min, to_utc
from radioclim.readers.tables.declared import UNKNOWN
from radioclim.readers.tables.headers import understand, words
from radioclim.readers.tables.roles import Table
from radioclim.workflow.source import parse_zone

_ZONE_WORDS = re.compile(
    r"(?i:local|time.?zone|utc.?offset|\btz\b|(utc|gmt) ?[-+]\d)|\b([CEW]ES?T|[A-Z][SD]T|MSK)\b"
)
_DAY = pd.Timedelta(days=1)


def in_utc(table: Table, clock: pd.Series, stations: pd.Series) -> pd.Series:
    """What the rows or the column's name say comes first, and then `timezone`."""
    headers = _clock_headers(table)
    says_utc = any((meaning := understand(name)) and meaning.unit == "utc" for name in headers)
    if clock.dt.tz is not None or says_utc or clock.isna().all():
        if table.source.timezone:
            table.parsed.notes.append("`timezone` is not used, since the file gives its own.")
        return clock if clock.dt.tz else clock.dt.tz_localize("UTC")
    if (
        "time_zone" in table.roles
        and (times := _by_zone_column(table, clock, stations)) is not None
    ):
        return times
    if (zone := _zone(table, clock)) is not None:
        return to_utc(clock, zone, stations)
    # A column called just `time` is the product's own, which is UTC.
    samples = [str(table.cells[name].iloc[0]) for name in headers]
    has_hint = bool(_ZONE_WORDS.search(" ".join([table.title, *table.cells.columns, *samples])))
    has_hint = has_hint or any(re.search(r"\d ?[A-Z]{3,5}$", sample) for sample in samples)
    is_own = table.dialect is UNKNOWN and [words(n) for n in headers] in ([["time"]], [["utc"]])
    if has_hint or not is_own:
        _ask_for_zone(f"column '{clock.name}' does not say its time zone")
    else:
        table.parsed.warnings.append(
            "its times give no offset, and are taken as UTC. `timezone` overrides that."
        )
    return clock.dt.tz_localize("UTC")


def rain_day(table: Table, dates: pd.Series) -> tuple[pd.Series, pd.Series]:
    """When each date's total begins and ends, in UTC."""
    choices = (table.source.rain_day_ends_h, table.dialect.rain_day_ends_h, 24)
    hours = next(hours for hours in choices if hours is not None)
    zone = _zone(table, dates)
    if zone is None and table.dialect.rain_day_ends_h is not None:
        _ask_for_zone("its rain is read by the local clock, and it does not say in which zone")
    elif zone is None and table.source.rain_day_ends:
        table.parsed.warnings.append("`rain_day_ends` is taken as UTC. `timezone` overrides that.")
    end = dates + pd.Timedelta(hours=hours)
    start, end = (
        local.dt.tz_localize(zone or UTC, ambiguous=False, nonexistent="shift_forward")
        for local in (end - _DAY, end)
    )
    return start.dt.tz_convert("UTC"), end.dt.tz_convert("UTC")


def _ask_for_zone(cause: str) -> None:
    ledger.ask(cause, "timezone", "UTC", 'or a zone such as "UTC+2" or "Europe/Vilnius"')


def _clock_headers(table: Table) -> list[str]:
    return [table.roles[role].header for role in ("time", "date", "hour") if role in table.roles]


def _zone(table: Table, clock: pd.Series) -> tzinfo | None:
    dialect = table.dialect
    declared = parse_zone(dialect.zone) if dialect.zone else None
    zone = table.source.zone or offset_in(" ".join(_clock_headers(table))) or declared or table.zone
    if zone is None or not dialect.standard_time or clock.isna().all():
        return zone
    seasons = (pd.Timestamp(clock.max().year, month, 15, tz=zone) for month in (1, 7))
    return timezone(min(season.utcoffset() for season in seasons))


def _by_zone_column(table: Table, clock: pd.Series, stations: pd.Series) -> pd.Series | None:
    """None if its cells do not settle every row's zone."""
    names = table.cells[table.roles["time_zone"].header].astype("str").replace("", None).ffill()
    # A plain number counts hours.
    names = names.str.replace(r"^\+?(\d\d?)(\.0)?$", r"+\1", regex=True).str.removesuffix(".0")
    if names.hasnans:
        return None
    offsets, parts = offsets_min(set(names)), []
    for name, own in clock.groupby(names):
        try:
            if name not in offsets and "/" not in name:
                return None
            fixed = name in offsets and timezone(pd.Timedelta(minutes=offsets[name]))
            parts.append(to_utc(own, fixed or parse_zone(name), stations[own.index]))
        except InputError:
            raise
        except ValueError:
            return None
    table.take("time_zone")
    return pd.concat(parts).reindex(clock.index)
