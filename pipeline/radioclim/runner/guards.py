"""Conditions under which a scheduled build fails rather than publish."""

from collections.abc import Mapping
from datetime import UTC, datetime
from typing import Any

from radioclim.core.errors import InputError
from radioclim.core.text import counted
from radioclim.workflow.run import Guards


def check_age(guards: Guards, newest: str | None, what: str = "the newest record") -> None:
    if guards.max_age_hours is None:
        return
    if newest is None:
        raise InputError("guards: max_age_hours needs records with times, and there are none.")
    hours = (datetime.now(UTC) - datetime.fromisoformat(newest)).total_seconds() / 3600
    if hours > guards.max_age_hours:
        raise InputError(
            f"guards: the data are stale. At {newest}, {what} is {hours:,.1f} hours old, and "
            f"max_age_hours is {guards.max_age_hours:g}. Check the download."
        )


def check_map(guards: Guards, name: str, entry: Mapping[str, Any]) -> None:
    """For the manifest's entry of a map that is made from records."""
    count, parameters, details = entry["stations"], entry["parameters"], entry["details"]
    if count < (guards.min_stations or 0):
        raise InputError(
            f"guards: map '{name}' has only {counted(count, 'station')}, and min_stations is "
            f"{guards.min_stations}. Check the download."
        )
    # A fresh source must not hide that this map's own has stopped.
    is_rolling = parameters.get("time") == "latest" or parameters.get(
        "period", ""
    ).lower().startswith("last")
    if is_rolling and (end := details.get("period", {}).get("end")):
        check_age(guards, end, f"the newest record of map '{name}'")
