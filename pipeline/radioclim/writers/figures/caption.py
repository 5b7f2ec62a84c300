"""The words under a map: its method, period, error, grid and credits."""

from collections.abc import Mapping, Sequence
from typing import Any

from radioclim.core.layer import Layer
from radioclim.gridding import Grid
from radioclim.gridding.projections import projection_name
from radioclim.writers.style import number

#: The rasters that the map's errors speak of.
_WHOLE = ("", "stderr", "difference")


def caption(
    layer: Layer, grid: Grid, rasters: Sequence[Mapping[str, Any]], shown: Mapping[str, Any]
) -> list[str]:
    """The paragraphs for one of the map's rasters, as the manifest describes them."""
    method = layer.source.rstrip(".") or layer.parameters.get("interpolation", "not stated")
    stderr = next((r["statistics"].get("mean") for r in rasters if r["key"] == "stderr"), None)
    errors = _errors(layer, stderr) if shown["key"] in _WHOLE else ""
    return [
        f"Method: {method}. Period: {_period(layer)}.",
        " ".join(filter(None, [_covered(layer, shown), _range(layer, shown), errors])),
        _grid(grid),
    ]


def _period(layer: Layer) -> str:
    meaning = layer.meaning
    if meaning.period:
        return meaning.period.text
    if meaning.percent is not None or layer.quantity == "availability":
        return "the worst month of an average year" if meaning.worst_month else "an average year"
    return "not stated"


def _errors(layer: Layer, stderr: float | None) -> str:
    """Stations that agree well may share an error, which only the standard error shows."""
    errors = {"mean standard error": stderr}
    if layer.cross_validation:
        errors["RMSE with each station left out"] = layer.cross_validation["rmse_on_terrain"]
    known = [
        f"{name} {_rounded(size, 2)} {layer.units}".rstrip()
        for name, size in errors.items()
        if size
    ]
    return f"Error: {'; '.join(known) or 'not estimated'}."


def _grid(grid: Grid) -> str:
    crs, name = grid.crs, grid.region.name
    size = f"{grid.transform.a:g}°" if crs.is_geographic else f"{grid.cell_m:,.0f} m"
    return f"{name[:1].upper()}{name[1:]}, in cells of {size}; {projection_name(crs)}."


def _range(layer: Layer, raster: Mapping[str, Any]) -> str:
    found, digits = raster["statistics"], 6 if layer.quantity == "availability" else 4
    if not (raster["units"] and found["cells"]):
        return ""
    low, mean, high = (_rounded(found[key], digits) for key in ("min", "mean", "max"))
    if low == high:
        return f"{low} {raster['units']} everywhere."
    return f"From {low} to {high} {raster['units']}, mean {mean}."


def _covered(layer: Layer, raster: Mapping[str, Any]) -> str:
    if raster["key"] or "covered_km2" not in layer.details:
        return ""
    return f"Covered, with 0 dB or more: {_rounded(layer.details['covered_km2'], 4)} km²."


def _rounded(value: float, digits: int) -> str:
    return number(float(f"{value:.{digits}g}"))
