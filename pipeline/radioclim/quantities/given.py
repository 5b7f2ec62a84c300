"""An input of a map: a number, a raster file, or another map."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from radioclim.core.errors import InputError
from radioclim.core.layer import Bands, Layer
from radioclim.core.points import Points
from radioclim.gridding.projections import DEGREES
from radioclim.gridding.rasters import Raster
from radioclim.quantities.context import Context

#: What a GeoTIFF of ours says about itself, for the maps that are made from it.
_TAGS = ("percent", "frequency_ghz", "tilt_deg")
_SAME_UNITS = {
    "mm/h": ("mm h-1", "mm/hr", "mm hr-1"),
    "dB/km": ("dB km-1",),
    "kg/m²": ("kg m-2", "kg/m2", "mm"),
}


@dataclass(frozen=True)
class Given:
    key: str
    label: str
    number: float = np.nan
    raster: Raster | None = None
    layer: Layer | None = None
    parameters: dict[str, Any] = field(default_factory=dict)

    @property
    def bands(self) -> Bands | None:
        if self.layer is None or self.layer.values.ndim == 2:
            return None
        dimension = str(self.layer.values.dims[0])
        labels = self.layer.values[dimension].to_numpy()
        return dimension, list(labels) if dimension == "time" else labels.tolist()

    def rasters(self, *, errors: bool) -> dict[str, xr.DataArray | Raster]:
        """What a kernel is to be handed. A number needs nothing."""
        if self.layer is None:
            return {self.key: self.raster} if self.raster else {}
        stderr = self.layer.stderr if errors else None
        found = {self.key: self.layer.values, f"{self.key} stderr": stderr}
        return {key: array for key, array in found.items() if array is not None}

    def at(self, points: Points) -> np.ndarray:
        """Its values anywhere; NaN off the raster."""
        if self.bands:
            raise InputError(f"{self.key}: {self.label} is a stack of bands. Give a single map.")
        if self.raster:
            return self.raster.sample(points.longitude, points.latitude, DEGREES).astype(float)
        if self.layer:
            raise InputError(
                f"{self.key}: {self.label} is not written yet. Write it, and give its file."
            )
        return np.full(len(points), self.number)

    @property
    def errors(self) -> Path | None:
        """The file of its standard error, if it is a written map that has one."""
        if self.layer and self.layer.path and self.layer.stderr is not None:
            return self.layer.path.with_name(f"{self.layer.name}_stderr.tif")
        return None

    def errors_at(self, points: Points) -> np.ndarray:
        if self.errors is None:
            return np.zeros(len(points))
        return Raster(self.errors).sample(points.longitude, points.latitude, DEGREES)


def given(context: Context, value: float | str | Path, key: str, units: str | None) -> Given:
    """`units` is what the input must be in, where it says what it is in."""
    if isinstance(value, float):
        return Given(key, f"{value:g} {units or ''}".strip(), value)
    if isinstance(value, str):
        layer = context.layer(value)
        _check_units(key, f"map '{value}'", layer.units, units)
        raster = Raster(layer.path) if layer.path else None
        return Given(key, f"map '{value}'", raster=raster, layer=layer, parameters=layer.parameters)
    raster = Raster(value)
    if raster.count > 1:
        raise InputError(f"{key}: {value} has {raster.count} bands. Give a raster with one.")
    if raster.tags.get("part") == "stderr":
        raise InputError(f"{key}: {value} is a standard error. Give the map itself.")
    if "quantity" in raster.tags or raster.units in _SAME_UNITS:
        _check_units(key, str(value), raster.units, units)
    if np.isnan(
        raster.sample(context.grid.survey.longitude, context.grid.survey.latitude, DEGREES)
    ).all():
        raise InputError(f"{key}: {value} has no values in the region. Check its extent and CRS.")
    tags = {name: float(raster.tags[name]) for name in _TAGS if name in raster.tags}
    tags |= {"worst_month": True} if "worst_month" in raster.tags else {}
    return Given(key, value.name, raster=raster, parameters=tags)


def _check_units(key: str, label: str, found: str | None, wanted: str | None) -> None:
    if found and wanted and found not in (wanted, *_SAME_UNITS.get(wanted, ())):
        raise InputError(f"{key}: {label} is in {found}, and {wanted} is needed. Name another.")


def check_frequency(source: Given, frequency_ghz: float) -> None:
    if not np.isclose(
        stated := source.parameters.get("frequency_ghz", frequency_ghz), frequency_ghz
    ):
        raise InputError(
            f"{source.key}: {source.label} is for {stated:g} GHz, not {frequency_ghz:g} GHz. "
            "Make both at the same frequency."
        )
