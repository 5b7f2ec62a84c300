"""The Global Sub-Daily Rainfall data set: lines of `key: value`, and then one amount a line."""

import re

import pandas as pd

from radioclim.core.errors import InputError
from radioclim.readers.document import Document
from radioclim.readers.parsing.dates import parse_times
from radioclim.readers.parsing.numbers import numbers
from radioclim.readers.services import common
from radioclim.readers.services.declaring import Layout, service, stated
from radioclim.readers.tables.declared import Column, Dialect
from radioclim.workflow.source import parse_zone

#: No country's standard time is further from the sun's.
_MOST_HOURS_OFF = 3.5


def _fact(document: Document, key: str) -> str:
    return stated(document, rf"^{key}:(.*)")


def _minutes(document: Document) -> int:
    if not (step := re.fullmatch(r"([1-9]\d?) ?(h|min).*", _fact(document, "New Timestep"))):
        raise InputError("gives no step such as 1hr under New Timestep. Download it again.")
    return int(step[1]) * (60 if step[2] == "h" else 1)


def _zone(document: Document) -> str | None:
    """None if it is unknown or cannot be the gauge's. Australian files say CET."""
    name = _fact(document, "Time Zone")
    try:
        hours = pd.Timestamp("2020-01-15", tz=parse_zone(name)).utcoffset().total_seconds() / 3600
        off = (hours - float(_fact(document, "Longitude")) / 15 + 12) % 24 - 12
    except ValueError:
        return None
    return name if name.upper() in ("UTC", "GMT") or abs(off) <= _MOST_HOURS_OFF else None


def _dialect(document: Document) -> Dialect:
    if _fact(document, "New Units") != "mm":
        raise InputError("does not give mm under New Units. Download it again.")
    codes = numbers(pd.Series([_fact(document, "No data value")]), strict=False).dropna()
    rain = Column("rain_mm", missing=tuple(codes), minutes=_minutes(document))
    return Dialect({"value": rain}, zone=_zone(document), standard_time=True)


def _cells(document: Document) -> pd.DataFrame:
    lines = common.lines_of(document)
    amounts = lines[~lines.str.contains(":").cummin()].str.strip()
    edges = [_fact(document, f"{edge} datetime") for edge in ("Start", "End")]
    start, end = parse_times(pd.Series(edges, [8, 9], name="datetime"))
    if amounts.empty or pd.isna(start):
        raise InputError("lacks its Start datetime or its amounts. Download it again.")
    times = start + (amounts.index - amounts.index[0]) * pd.Timedelta(minutes=_minutes(document))
    if times[-1] != end:
        document.warnings.append(
            f"its amounts end at {times[-1]}, and its header says {end}. If lines are missing "
            "other than at the end, the later amounts have wrong times."
        )
    return pd.DataFrame({"time": times, "value": amounts}, amounts.index).assign(
        station=_fact(document, "Station ID"),
        latitude=_fact(document, "Latitude"),
        longitude=_fact(document, "Longitude"),
        elevation_m=_fact(document, "Elevation").removesuffix("m"),
    )


GSDR = service(
    "gsdr",
    "Observations: Global Sub-Daily Rainfall data set (Lewis et al., 2019) and its providers.",
    Layout(r"\AStation ID:[\s\S]*^Start datetime:", _dialect, cells=_cells),
)
