"""An input of a map: a number, a raster file, another map or ITU's, as a field with a meaning."""

import json
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from radioclim.core.errors import InputError
from radioclim.core.layer import Bands, Layer, bands_of
from radioclim.core.meaning import Meaning
from radioclim.core.notes import Note
from radioclim.core.points import Points
from radioclim.core.raster_files import error_file
from radioclim.core.text import counted
from radioclim.core.units import conversion
from radioclim.engine.arrays import ARRAY, Resampled, is_on, within_needs
from radioclim.engine.context import Context
from radioclim.engine.quantity import Itu, Needs, Product
from radioclim.gridding import Grid
from radioclim.gridding.projections import DEGREES
from radioclim.gridding.rasters import Raster
from radioclim.gridding.tiles import map_cells
from radioclim.itu.maps import ItuMap


class Field:
    """Anything with a value at any place."""

    #: What messages call it.
    label: str
    meaning: Meaning
    #: The value of a field that is the same everywhere.
    number = np.nan
    #: The map that it is, if radioclim has made it.
    layer: Layer | None = None
    bands: Bands | None = None
    notes: tuple[Note, ...] = ()
    #: Whether `at` would have to compute a whole map.
    is_lazy = False
    #: What "value", and perhaps "stderr", are sampled from.
    samplers: dict[str, Any]
    #: The label of ITU's map under the key that it serves, if it is one.
    itu: Mapping[str, str] = {}
    #: Of a map that radioclim has made, also as a file: its `quantity` and its other keys.
    made_as: Mapping[str, Any] = {}

    @property
    def has_error(self) -> bool:
        return "stderr" in self.samplers

    def at(self, points: Points, part: str = "value") -> np.ndarray:
        """NaN off the raster."""
        if self.bands:
            raise InputError(f"{self.label} is a stack of bands. Give a single map.")
        return self.samplers[part].sample(points.longitude, points.latitude, DEGREES).astype(float)

    def error_at(self, points: Points) -> np.ndarray:
        return self.at(points, "stderr")

    def rasters(self) -> dict[str, Any]:
        """What a kernel is handed tile by tile: "value", and perhaps "stderr"."""
        return self.samplers


class ConstantField(Field):
    def __init__(self, number: float, needs: Needs) -> None:
        if needs.limits and number < 0 <= needs.limits[0]:
            raise InputError("it cannot be negative.")
        self.number, self.meaning, self.samplers = number, Meaning(needs.units), {}
        self.label = f"{number:g} {needs.units}".strip()

    def at(self, points: Points, part: str = "value") -> np.ndarray:
        return np.full(len(points), self.number)


class RasterField(Field):
    def __init__(self, path: Path, needs: Needs, grid: Grid) -> None:
        raster = Raster(path, needs.units or None, needs.limits)
        self.label, self.samplers = path.name, {"value": raster}
        self.meaning = Meaning.from_attrs(raster.tags, needs.units)
        if raster.count > 1:
            raise InputError(f"{path} has {raster.count} bands. Give a raster with one.")
        if what := {"stderr": "standard error", "difference": "difference"}.get(
            raster.tags.get("part", "")
        ):
            raise InputError(f"{path} is a {what}. Give the map itself.")
        if raster.bands[0].is_picture:
            raise InputError(f"{path} is a picture. Give a raster of the values themselves.")
        self._check_values(raster, needs, grid)
        if "quantity" in raster.tags and "part" not in raster.tags:
            self._find_error(raster, needs)
            with suppress(ValueError, TypeError, KeyError):
                keys = dict(json.loads(raster.tags["parameters"]))
                self.made_as = keys | {"quantity": raster.tags["quantity"]}

    def _check_values(self, raster: Raster, needs: Needs, grid: Grid) -> None:
        odd = ""
        if needs.limits and (voids := raster.voids_in(grid)):
            odd = (
                f"{self.label} has {counted(voids.pixels, 'pixel')} outside {needs.limits[0]:g} to "
                f"{needs.limits[1]:g} {needs.units}, such as {voids.example:g}."
            )
            self.notes += (Note("voids", f"{odd} They are taken as nodata."),)
        if np.isnan(self.at(grid.survey)).all():
            remedy = f"{odd} Check its unit." if odd else "Check its extent and CRS."
            raise InputError(f"{raster.path} has no values in the region. {remedy}")

    def _find_error(self, raster: Raster, needs: Needs) -> None:
        """One of our own GeoTIFFs has its standard error beside it."""
        if (file := error_file(raster.path)).is_file():
            error = Raster(file, needs.units or None)
            if all(error.tags.get(key) == raster.tags.get(key) for key in ("parameters", "period")):
                self.samplers["stderr"] = error
        if "has_stderr" in raster.tags and not self.has_error:
            text = f"{self.label} was made with a standard error, which is left out, since its"
            self.notes += (Note("no_error", f"{text} {file.name} does not lie beside it."),)


class MapField(Field):
    """Another map, written or still lazy, or a DataArray."""

    def __init__(self, layer: Layer, needs: Needs, grid: Grid) -> None:
        self.label, self.bands = f"map '{layer.name}'", bands_of(layer.values)
        unit = conversion(layer.units, needs.units) if layer.units and needs.units else None
        if (
            layer.units
            and needs.units
            and not (unit and (layer.quantity == ARRAY or unit.apply(1) == 1))
        ):
            raise InputError(
                f"{self.label} is in {layer.units}, and {needs.units} is needed. Name another."
            )
        self.meaning, self.is_lazy = layer.meaning, layer.path is None
        arrays = {"value": layer.values} | (
            {} if layer.stderr is None else {"stderr": layer.stderr}
        )
        if layer.quantity == ARRAY:
            arrays = within_needs(arrays, unit, needs.limits)
        else:
            self.layer, self.made_as = layer, layer.parameters | {"quantity": layer.quantity}
        self.samplers = {part: Resampled(array) for part, array in arrays.items()}
        if layer.path:
            files = {"value": layer.path, "stderr": error_file(layer.path)}
            self.samplers = {part: Raster(files[part]) for part in arrays}
        self._rasters = arrays if is_on(layer.values, grid) else self.samplers
        if layer.warnings:
            text = f"It rests on '{layer.name}', and so shares that map's warnings."
            self.notes = (Note("inherited", text),)

    def rasters(self) -> dict[str, Any]:
        return self._rasters


class ItuField(Field):
    """One of ITU's maps. It has a value outside the region too."""

    def __init__(self, itu: ItuMap, grid: Grid, key: str, bands: Bands | None = None) -> None:
        self._map, self._grid, self.bands = itu, grid, bands
        self.label, self.meaning, self.itu = itu.label, itu.meaning, {key: itu.label}
        self.samplers = {}
        itu.at(grid.survey[:1])  # Refuses now what ITU does not map.

    @property
    def has_error(self) -> bool:
        return bool(self._map.relative_error)

    def at(self, points: Points, part: str = "value") -> np.ndarray:
        values = self._map.at(self._grid.with_heights(points) if self._map.uses_height else points)
        return values if part == "value" else self._map.relative_error * values

    def rasters(self) -> dict[str, Any]:
        itu = self._map

        def kernel(points: Points, _: Any) -> dict[str, np.ndarray]:
            values = itu.table(points)
            return {"value": values, "stderr": itu.relative_error * values}

        parts = dict.fromkeys(["value", *["stderr"] * self.has_error], self.bands)
        terrain = {"elevation_m": self._grid.terrain} if itu.uses_height else {}
        return map_cells(self._grid, kernel, parts, terrain)


def open_input(
    context: Context, keys: Product, value: float | str | Path | Itu, key: str, needs: Needs
) -> Field:
    try:
        if isinstance(value, Itu):
            itu = keys.itu_input(key)
            assert itu, "the keys are validated"
            return ItuField(itu, context.grid, key)
        if isinstance(value, float):
            return ConstantField(value, needs)
        if isinstance(value, str):
            return MapField(context.layer(value), needs, context.grid)
        return RasterField(value, needs, context.grid)
    except InputError as error:
        raise InputError(f"{key}: {error}") from None


def open_inputs(context: Context, keys: Product) -> dict[str, Field]:
    """Those that are given. A list has an entry for each of its members, as "maps, entry 1"."""
    fields = {}
    for key, needs in keys.needs().items():
        given = getattr(keys, key)
        members = enumerate(given, 1) if isinstance(given, list) else [(0, given)]
        for number, value in members:
            if value is not None:
                name = f"{key}, entry {number}" if number else key
                fields[name] = open_input(context, keys, value, name, needs)
    return fields
