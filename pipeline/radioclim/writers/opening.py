"""What the report's first page tells an official: a few headline maps, and no more than fits."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from radioclim.core.errors import InputError
from radioclim.gridding import Grid
from radioclim.writers import summary
from radioclim.writers.summary import Entry

_HEADLINES, _PICTURES, _ZONES = 4, 2, 8
#: Quantities that start from a true zero, so that a percentage of them means something.
_RATIO_UNITS = ("mm/h", "dB/km", "mm", "km", "g/m³", "kg/m²")


def opening_page(
    maps: Mapping[str, Entry], zones: pd.DataFrame | None, grid: Grid
) -> dict[str, Any]:
    headlines = [_headline(name, maps, grid) for name in _headline_names(maps)]
    singles = [one for one in headlines if not one["map"]["bands"]]
    singles.sort(key=lambda one: bool(one["made_from"]))  # It would look much like its input.
    return {
        "headlines": headlines,
        "pictured": (singles or headlines[:1])[:_PICTURES],
        "zones": None if zones is None else _zone_ranges(zones, headlines),
    }


def _headline_names(maps: Mapping[str, Entry]) -> list[str]:
    """The first map of each subject in the workflow's order, which is the author's own ranking."""
    first: dict[tuple[str, ...], str] = {}
    for name, entry in maps.items():
        keys = entry["parameters"]
        first.setdefault((entry["quantity"], str(keys.get("variable")), keys.get("term")), name)
    names = list(first.values())
    # Where there are too many, those that are compared with ITU's have the most to tell.
    ranked = names[:1] + sorted(names[1:], key=lambda name: not summary.is_against_itu(maps[name]))
    return [name for name in names if name in ranked[:_HEADLINES]]


def _headline(name: str, maps: Mapping[str, Entry], grid: Grid) -> dict[str, Any]:
    entry = maps[name]
    subject, qualifier = summary.title_parts(entry)
    mean, is_ratio = entry["statistics"]["mean"], entry["units"] in _RATIO_UNITS
    error = summary.part_statistics(entry, "stderr").get("mean")
    difference = _difference_from_itu(entry, grid)

    def percent(amount: float | None, whole: float) -> float | None:
        return 100 * amount / whole if is_ratio and amount is not None and whole > 0 else None

    return {
        "name": name,
        "map": entry,
        "subject": subject,
        "qualifier": qualifier,
        "digits": 6 if entry["quantity"] == "availability" else 3,
        "error": error,
        "error_pct": percent(error, mean),
        "caveat": summary.caveat(entry, maps),
        "made_from": [summary.title_parts(maps[n])[0] for n in summary.made_from(entry, maps)],
        "difference": difference,
        "difference_pct": percent(difference.get("mean"), mean - difference.get("mean", 0)),
    }


def _difference_from_itu(entry: Entry, grid: Grid) -> Mapping[str, float]:
    """Its statistics. A rain rate that covers the region has the mean even with no `reference`."""
    if summary.is_against_itu(entry):
        return summary.part_statistics(entry, "difference")
    percent, cells = summary.rain_percent(entry), grid.border.area / grid.transform.a**2
    if not percent or entry["method"] == "itu_map" or entry["statistics"]["cells"] < 0.98 * cells:
        return {}
    from radioclim.itu.maps import rain_rate

    try:
        theirs = rain_rate(percent).at(grid.survey)
    except InputError:  # ITU maps no such percentage.
        return {}
    return {"mean": entry["statistics"]["mean"] - float(np.mean(theirs))} if len(theirs) else {}


def _zone_ranges(zones: pd.DataFrame, headlines: list[dict[str, Any]]) -> dict[str, Any] | None:
    """Each zone's lowest and highest value of each map. Of many zones, the first map's extremes."""
    headlines = [one for one in headlines if (zones["map"] == one["name"]).any()]
    if not headlines:
        return None
    ranges = zones.groupby(["map", "zone"], sort=False).agg(
        {"min": "min", "mean": "mean", "max": "max"}
    )
    ranked = ranges.loc[headlines[0]["name"], "mean"].dropna().sort_values(ascending=False).index
    shown = list(ranked)
    if len(shown) > _ZONES:
        shown = shown[: _ZONES // 2] + shown[-_ZONES // 2 :]
    rows = [
        (
            zone,
            [ranges.loc[one["name"], zone][["min", "max"]].dropna().tolist() for one in headlines],
        )
        for zone in shown
    ]
    return {"columns": headlines, "rows": rows, "count": len(ranked)}
