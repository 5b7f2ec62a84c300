"""The arguments of `radioclim map`, as the workflow that they stand for."""

from pathlib import Path
from typing import Any

from radioclim.cli.arguments import split, value_of
from radioclim.core.errors import InputError, suggest
from radioclim.engine.quantity import StationQuantity
from radioclim.quantities import QUANTITIES
from radioclim.quantities.rain import RainRate
from radioclim.runner.workflow import Workflow, parse_workflow
from radioclim.workflow.base import Section
from radioclim.workflow.checks import Checks
from radioclim.workflow.grid import GridSpec
from radioclim.workflow.source import Source

#: A key that two of these have goes to the first. `source.crs` names the other.
_SECTIONS: dict[str, type[Section]] = {"grid": GridSpec, "source": Source, "checks": Checks}


def workflow_of(
    quantity: str, arguments: list[str], region: str | None, write: list[str] | None = None
) -> Workflow:
    if quantity not in QUANTITIES:
        raise InputError(f"unknown quantity '{quantity}'. {suggest(quantity, QUANTITIES)}")
    files, keys = split(arguments)
    own_keys = QUANTITIES[quantity].model_fields
    document: dict[str, Any] = {name: keys.pop(name, {}) for name in _SECTIONS}
    if not all(isinstance(table, dict) for table in document.values()):
        raise InputError(
            "grid, source and checks are tables. Write their keys as in source.crs=3346."
        )
    document["grid"] |= {"region": value_of(region)} if region else {}
    own: dict[str, Any] = {"quantity": quantity}
    for key, value in keys.items():
        section = next((name for name, kind in _SECTIONS.items() if key in kind.model_fields), None)
        if key not in own_keys and section is None:
            known = [*own_keys, *(k for kind in _SECTIONS.values() for k in kind.model_fields)]
            raise InputError(f"unknown key '{key}'. {suggest(key, known)}")
        (own if key in own_keys else document[section or ""])[key] = value
    document["map"] = [own]
    if "rain_rate" in own_keys:
        files = _add_rain_rate(document["map"], files)
    has_records = bool(files) or "service" in document["source"]
    if (
        issubclass(QUANTITIES[quantity], StationQuantity)
        and not has_records
        and own.get("method") != "itu_map"
    ):
        raise InputError(f"{quantity} needs station records. Name a file after it.")
    document["source"] = [document["source"] | {"path": files}] if has_records else []
    document["run"] = {"write": write} if write else {}
    return parse_workflow(document, Path())


def _add_rain_rate(maps: list[dict[str, Any]], files: list[str]) -> list[str]:
    """The rain rate is a raster among the files, or is made from them by a named method."""
    own, rasters = maps[0], [file for file in files if file.lower().endswith((".tif", ".tiff"))]
    if rasters and "rain_rate" not in own:
        own["rain_rate"] = rasters[0]
        return [file for file in files if file != rasters[0]]
    if files and "rain_rate" not in own:
        raise InputError(
            f"{own['quantity']} needs a rain rate. Add rain_rate= with a number, a raster, itu, "
            f"or a method to make it by: {', '.join(RainRate.methods)}."
        )
    if isinstance(method := own.get("rain_rate"), str) and method in RainRate.methods:
        rate = {"name": "rain_rate", "quantity": "rain_rate", "method": method}
        shared = (
            "interpolation",
            "uncertainty",
            *["percent"] * (own["quantity"] == "rain_attenuation"),
        )
        maps.append(rate | {key: own[key] for key in shared if key in own})
        own["rain_rate"] = "rain_rate"
        own.pop("interpolation", None)
    return files
