"""What the report and the viewer say of a map in plain words, from its entry in the manifest."""

from collections.abc import Mapping
from typing import Any

Entry = Mapping[str, Any]


def title_parts(entry: Entry) -> tuple[str, str]:
    """Such as "Rain attenuation at 38 GHz" and "exceeded 0.01 % of the time"."""
    title, when = entry["title"], entry["details"].get("when") or ""
    if when.startswith(",") and title.endswith(when):
        return title.removesuffix(when), when.lstrip(", ")
    return title, ""


def part_statistics(entry: Entry, key: str) -> Mapping[str, float]:
    """Empty if the map has no such raster, or no value in it."""
    found = (raster["statistics"] for raster in entry["rasters"] if raster["key"] == key)
    return next((statistics for statistics in found if statistics["cells"]), {})


def is_against_itu(entry: Entry) -> bool:
    """Whether its difference is that from ITU's."""
    return "reference" in entry["details"].get("itu", {})


def rain_percent(entry: Entry) -> float | None:
    """The share of the year for which it is exceeded, if it is one map of a one-minute rate."""
    meaning = entry["meaning"]
    is_rate = entry["quantity"] == "rain_rate" and meaning.get("integration_min", 1) == 1
    is_annual = not (entry["bands"] or meaning.get("worst_month"))
    return meaning.get("percent") if is_rate and is_annual else None


def trust(entry: Entry) -> list[str]:
    """Sentences on the size of its error."""
    sentences, scores = [], entry["cross_validation"]
    if error := part_statistics(entry, "stderr").get("mean"):
        sentences.append(f"The standard error averages {_amount(error, entry)}.")
    if scores:
        missed = _amount(scores["rmse_on_terrain"], entry)
        sentences.append(f"A station that is left out is typically missed by {missed}.")
    return sentences or ["Its error is not estimated."]


def caveat(entry: Entry) -> str:
    """What its stated error leaves out."""
    score = entry["details"].get("score")
    if not score or entry["method"] == "itu_map":
        return ""
    return (
        "The error leaves out that of the method, which against rain gauges is typically off by "
        f"a factor of {score['factor']:.2g}."
    )


def _amount(value: float, entry: Entry) -> str:
    return f"{float(f'{value:.2g}'):g} {entry['units']}".rstrip()
