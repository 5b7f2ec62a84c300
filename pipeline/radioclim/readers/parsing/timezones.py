"""Clock times to UTC."""

import re
from datetime import timedelta, timezone, tzinfo

import numpy as np
import pandas as pd

from radioclim.readers import ledger

_OFFSET = re.compile(r"(?i)(?:UTC|GMT)? ?([-+−]) ?([01]?\d)(?::?([0-5]\d))?(?![\d.])")
#: Hours ahead of UTC, of the abbreviations that only one zone goes by.
_HOURS = (
    dict.fromkeys(["Z", "UT", "UTC", "GMT", "WET"], 0.0)
    | {"WEST": 1, "CET": 1, "MEZ": 1, "WAT": 1, "CEST": 2, "MESZ": 2, "EET": 2, "CAT": 2, "SAST": 2}
    | {"EEST": 3, "MSK": 3, "EAT": 3, "PKT": 5, "NPT": 5.75, "WIB": 7, "ICT": 7, "WITA": 8}
    | {"HKT": 8, "SGT": 8, "AWST": 8, "WIT": 9, "JST": 9, "KST": 9, "ACST": 9.5, "ACDT": 10.5}
    | {"AEST": 10, "AEDT": 11, "NZST": 12, "NZDT": 13, "BRT": -3, "ART": -3, "HST": -10}
    | {"EDT": -4, "EST": -5, "CDT": -5, "MDT": -6, "MST": -7, "PDT": -7, "AKDT": -8, "AKST": -9}
)
#: Others are settled by the company that they keep.
_BESIDE = {
    "CST": (-6, {"CDT", "EST", "EDT", "MST", "MDT"}),
    "PST": (-8, {"PDT", "MST", "MDT"}),
    "BST": (1, {"GMT"}),
    "IST": (1, {"GMT"}),
}


def offsets_min(zones: set[str]) -> dict[str, float]:
    """Minutes ahead of UTC, for those of the zones as they are written that leave no doubt."""
    offsets, names = {}, {zone.upper() for zone in zones}
    for zone in zones:
        hours, company = _BESIDE.get(zone.upper(), (0, set()))
        if (found := _OFFSET.fullmatch(zone)) and int(found[2]) <= 14:
            offsets[zone] = (1 if found[1] == "+" else -1) * (
                60.0 * int(found[2]) + int(found[3] or 0)
            )
        elif zone.upper() in _HOURS or names & company:
            offsets[zone] = 60 * _HOURS.get(zone.upper(), hours)
    return offsets


def offset_in(text: str) -> tzinfo | None:
    """The offset that a name such as "Time, GMT-05:00" or "Date (NZST)" gives."""
    text = re.sub(r"(?<=\d)[.,](5|75)0?\b", lambda m: ":30" if m[1] == "5" else ":45", text)
    found = re.search(r"(?i)(?:UTC|GMT) ?[-+−] ?\d+(?::\d\d)?(?![\d.])", text)
    found = found or re.search(r"(?<=[(\[])(?!UTC|GMT)[A-Z]{3,4}(?=[)\]])", text)
    minutes = offsets_min({found[0]}).get(found[0]) if found else None
    return None if minutes is None else timezone(timedelta(minutes=minutes))


def to_utc(clock: pd.Series, zone: tzinfo, stations: pd.Series | None = None) -> pd.Series:
    """Naive times of `zone`, in UTC.

    When the clocks go back, an hour comes twice. A station's first such row is taken for summer
    time and its second for winter time, or the other way round where the newest row comes first.
    """
    local = clock.dt.tz_localize(zone, ambiguous="NaT", nonexistent="NaT")
    unsure = (local.isna() & clock.notna()).to_numpy()
    if unsure.any():
        rows = pd.DataFrame({"time": clock, "station": 0 if stations is None else stations})
        newest_first = (clock.diff() < pd.Timedelta(0)).sum() > (
            clock.diff() > pd.Timedelta(0)
        ).sum()
        summer = np.ones(len(clock), bool)
        summer[unsure] = ~rows[unsure].duplicated(keep="last" if newest_first else "first")
        local = clock.dt.tz_localize(zone, ambiguous=summer, nonexistent="NaT")
        skipped = local.isna() & clock.notna()
        # Only an hour that does come twice in autumn shows that the file keeps summer time.
        ledger.lose(
            clock,
            skipped,
            f"a time in {zone}, where the clocks skipped that hour",
            'If the file keeps one offset all year, give that, as in timezone = "UTC+1".',
            in_doubt=not rows[unsure & ~skipped].duplicated().any(),
        )
    return local.dt.tz_convert("UTC")
