"""A map's cells computed once, into its GeoTIFFs and its NetCDF file."""

import json
from collections.abc import Callable, Collection
from contextlib import ExitStack, closing
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from radioclim.core.layer import Layer
from radioclim.gridding import Grid
from radioclim.gridding.blocks import Compute
from radioclim.writers.geotiff import GeoTiff
from radioclim.writers.running import RunningStatistics, band_names

#: Is told the share of the cells that is done.
Progress = Callable[[float], None]


@dataclass
class Raster:
    """The map itself, its standard error, or one of its parts."""

    #: Empty for the map itself.
    key: str
    stem: str
    array: xr.DataArray
    attributes: dict[str, Any]

    @cached_property
    def seen(self) -> RunningStatistics:
        """Filled by `write_cells`."""
        return RunningStatistics(self.array)

    @cached_property
    def band_names(self) -> list[str]:
        return band_names(self.array)

    def describe(self) -> dict[str, Any]:
        """Plain JSON for the manifest."""
        return {
            "key": self.key,
            "file": f"{self.stem}.tif",
            "label": self.attributes["long_name"],
            "units": self.attributes["display_units"],
            "statistics": self.seen.statistics(),
            "first_band": next(iter(self.band_names), None),
        }


def rasters_of(layer: Layer) -> list[Raster]:
    own: dict[str, Any] = {"long_name": layer.title, "units": layer.cf_units}
    own["display_units"] = layer.units
    rasters = [Raster("", layer.name, layer.values, own)]
    if layer.stderr is not None:
        stem, label = f"{layer.name}_stderr", f"Standard error: {layer.title}"
        rasters.append(Raster("stderr", stem, layer.stderr, own | {"long_name": label}))
        own["ancillary_variables"] = stem
    own["meaning"] = layer.meaning.to_attrs()
    return rasters + [
        Raster(key, f"{layer.name}_{key}", part, part.attrs) for key, part in layer.parts.items()
    ]


def write_cells(
    layer: Layer,
    grid: Grid,
    folder: Path,
    rasters: list[Raster],
    kinds: Collection[str],
    compute: Compute,
    progress: Progress,
) -> dict[str, int]:
    """One pass over the tiles fills every raster. Returns how many cells have each flag."""
    fields = {key: a for key, a in layer.inputs.items() if key != layer.name and "nc" in kinds}
    arrays = [*(raster.array for raster in rasters), *fields.values(), *layer.flags.values()]
    counts, done, tags = dict.fromkeys(layer.flags, 0), 0, _tags(layer, grid)
    with ExitStack() as stack:
        tiffs = [
            stack.enter_context(closing(GeoTiff(folder / f"{r.stem}.tif", grid, r.array)))
            for r in (rasters if "tif" in kinds else ())
        ]
        variables = []
        if "nc" in kinds:
            from radioclim.writers.netcdf import new_netcdf

            path = folder / f"{layer.name}.nc"
            netcdf = stack.enter_context(new_netcdf(path, grid, layer, tags))
            variables = [netcdf.add(r.stem, r.array, r.attributes) for r in rasters]
            variables += [netcdf.add(key, array, array.attrs) for key, array in fields.items()]
        blocks = stack.enter_context(closing(compute.blocks([a.data for a in arrays])))
        for rows, columns, tiles in blocks:
            stacks = [tile.reshape(-1, *tile.shape[-2:]) for tile in tiles[: len(rasters)]]
            for raster, bands in zip(rasters, stacks, strict=True):
                raster.seen.add(rows, columns, bands)
            for tiff, bands in zip(tiffs, stacks, strict=False):
                tiff.write(rows, columns, bands)
            for variable, tile in zip(variables, tiles, strict=False):
                variable[..., rows, columns] = tile
            for phrase, tile in zip(counts, tiles[len(rasters) + len(fields) :], strict=True):
                counts[phrase] += int(np.count_nonzero(tile > 0))
            done += tiles[0].shape[-2] * tiles[0].shape[-1]
            progress(done / (grid.shape[0] * grid.shape[1]))
        for raster, tiff in zip(rasters, tiffs, strict=False):
            label, units = raster.attributes["long_name"], raster.attributes["display_units"]
            own = tags | ({"part": raster.key} if raster.key else {})
            tiff.finish(label, units, own, raster.seen, classes="flag_values" in raster.attributes)
    return counts


def _tags(layer: Layer, grid: Grid) -> dict[str, Any]:
    tags: dict[str, Any] = {
        "quantity": layer.quantity,
        "method": layer.method,
        "source": layer.source,
        "terrain_notices": "\n".join(grid.notices),
    }
    tags |= layer.meaning.to_attrs() | {"has_stderr": layer.stderr is not None}
    # A named rule for the worst month says more than that there is one.
    tags |= {"worst_month": layer.parameters.get("worst_month") or layer.meaning.worst_month}
    tags["parameters"] = json.dumps(layer.parameters)
    return {
        key: str(value)
        for key, value in tags.items()
        if value is not False and value not in (None, "")
    }
