"""What the report and the viewer say of a map in plain words, from its entry in the manifest."""

from collections.abc import Mapping
from typing import Any

from radioclim.quantities import QUANTITIES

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
    if scores and error and error > 2 * scores["rmse_on_terrain"]:
        sentences.append("That is smaller, since it cannot show an error that all stations share.")
    return sentences or ["Its error is not estimated."]


def made_from(entry: Entry, maps: Mapping[str, Entry]) -> list[str]:
    """The names of the build's own maps among its inputs."""
    keys = QUANTITIES[entry["quantity"]].needs() if entry["quantity"] in QUANTITIES else ()
    given = [entry["parameters"].get(key) for key in keys if key != "reference"]
    inputs = [one for value in given for one in (value if isinstance(value, list) else [value])]
    return [name for name in maps if name in inputs and maps[name] is not entry]


def caveat(entry: Entry, maps: Mapping[str, Entry]) -> str:
    """What its stated error leaves out, or that of a map which it is made from."""
    score = entry["details"].get("score")
    if not score or entry["method"] == "itu_map":
        others = {name: other for name, other in maps.items() if other is not entry}
        inherited = (caveat(maps[name], others) for name in made_from(entry, maps))
        return next(filter(None, inherited), "")
    return (
        "The error leaves out that of the rain rate's method, which against gauges is typically "
        f"off by a factor of {score['factor']:.2g}."
    )


def _amount(value: float, entry: Entry) -> str:
    return f"{float(f'{value:.2g}'):g} {entry['units']}".rstrip()
