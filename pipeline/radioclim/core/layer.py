"""A finished map, still lazy: what the quantities make and the writers write."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from radioclim.core.meaning import Meaning

if TYPE_CHECKING:
    from collections.abc import Callable, Mapping
    from pathlib import Path

    import geopandas as gpd
    import pandas as pd
    import xarray as xr

    from radioclim.core.points import Points

#: What a stack of bands may run over: months 1-12, seasons as "DJF", hours 0-23, naive UTC times.
BAND_DIMENSIONS = ("month", "season", "hour", "time")

#: One of those, and its labels.
Bands = tuple[str, list[Any]]

#: A dask task whose name starts so reads a file, and must run on the machine that has the file.
READS_FILE = "reads-file"
#: One whose name starts so takes a tile through a long series, and gives little back.
LONG_SERIES = "long-series"


@dataclass
class Layer:
    """One map with everything that is known about it.

    Every raster is a lazy float32 DataArray on the build's grid, `(y, x)` or `(band, y, x)` with
    a month, season, hour or time, NaN outside the region. Those in `inputs` and `parts` carry the
    attributes `long_name`, `units` (CF) and `display_units`; a part that holds classes also has
    `flag_values` and `flag_labels`, a list of texts.
    """

    name: str
    quantity: str
    #: What is shown: "Rain attenuation at 38 GHz, exceeded 0.01 % of the time".
    title: str
    #: What it rests on: "ITU-R P.838-3, horizontal polarisation; 44 stations".
    subtitle: str
    #: The unit as people write it, and then as CF does.
    units: str
    cf_units: str
    #: The map itself.
    values: xr.DataArray
    method: str | None = None
    #: The citation of the method.
    source: str = ""
    #: The keys that decided the values, defaults filled in; plain JSON.
    parameters: dict[str, Any] = field(default_factory=dict)
    #: What the values are: their statistic, percentage, period and frequency.
    meaning: Meaning = field(default_factory=Meaning)
    #: The standard error of each value, in the same unit.
    stderr: xr.DataArray | None = None
    #: Gridded input fields, for the NetCDF only.
    inputs: dict[str, xr.DataArray] = field(default_factory=dict)
    #: Further rasters, each written as `NAME_KEY.tif` and into the NetCDF.
    parts: dict[str, xr.DataArray] = field(default_factory=dict)
    #: Lazy `(y, x)` masks, true above 0. Each that has cells becomes the warning "N cells: KEY".
    flags: dict[str, xr.DataArray] = field(default_factory=dict)
    #: Columns `station`, `longitude`, `latitude`, `elevation_m`, `value`, `predicted` and
    #: `predicted_on_terrain`. A stack has a row for each station and `band`, counted from 1.
    stations: pd.DataFrame | None = None
    #: Further layers of the GeoPackage, in any CRS.
    vectors: dict[str, gpd.GeoDataFrame] = field(default_factory=dict)
    #: Tables, each written as `NAME_KEY.csv`.
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)
    #: Isoline values, or their spacing; None for round values, and no values for no isolines.
    isolines: list[float] | float | None = None
    #: What its user should know before trusting it.
    warnings: list[str] = field(default_factory=list)
    #: Of `warnings`, for programs to go by.
    warning_codes: list[str] = field(default_factory=list)
    #: `rmse`, `bias` and `rmse_on_terrain` with each station left out, in the map's unit.
    cross_validation: dict[str, float] | None = None
    #: More plain JSON for the manifest and the report, such as `period` and `comparison`.
    details: dict[str, Any] = field(default_factory=dict)
    #: Gives "value" and "stderr" at any places, if it is fitted to stations.
    at: Callable[[Points], Mapping[str, Any]] | None = field(default=None, repr=False)
    #: Its GeoTIFF, once it is written.
    path: Path | None = None

    def to_dataset(self) -> xr.Dataset:
        """The map's rasters together, still lazy.

        Returns
        -------
        xarray.Dataset
            ``value``, ``stderr`` if the map has one, and each part under its own name. They
            carry the CRS, CF coordinates and ``units``, and ``value`` also says what it means.
        """
        variables = {"value": self.values, **self.parts}
        if self.stderr is not None:
            words = {"long_name": f"Standard error: {self.title}", "display_units": self.units}
            variables["stderr"] = self.stderr.assign_attrs(words, units=self.cf_units)
        data = self.values.to_dataset(name="value").assign(variables)
        return data.assign_attrs(Conventions="CF-1.8", title=self.title, comment=self.subtitle)


def bands_of(array: xr.DataArray) -> Bands | None:
    if array.ndim == 2:
        return None
    dimension = str(array.dims[0])
    labels = array[dimension].to_numpy()
    return dimension, list(labels) if dimension == "time" else labels.tolist()


@dataclass
class Register:
    """Links with their results, a row each."""

    name: str
    title: str
    source: str
    parameters: dict[str, Any]
    links: gpd.GeoDataFrame
    warnings: list[str]
    #: How its file was read: `file`, the fate of its `columns`, and the `defaults` that served.
    reading: dict[str, Any] = field(default_factory=dict)
    #: Those of ITU's maps that it rests on, by the key that each serves.
    itu: dict[str, str] = field(default_factory=dict)
