"""What a quantity computes: a kernel over cells, what it means, and all that goes with it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np
import pandas as pd
import xarray as xr

from radioclim.core.layer import Bands, Layer
from radioclim.core.meaning import Meaning
from radioclim.core.notes import Note
from radioclim.core.points import Points
from radioclim.core.units import cf_units
from radioclim.engine.outputs import Output
from radioclim.engine.quantity import Quantity, StationQuantity
from radioclim.engine.titles import when
from radioclim.gridding import Grid
from radioclim.gridding.tiles import Kernel, map_cells

#: An input of a kernel: which places have their height from the terrain. By default all do.
ON_TERRAIN = "on terrain"

YEAR = tuple(range(1, 13))

_NOT_PARAMETERS = {"name", "title", "quantity", "method", "isolines", "uncertainty"}

#: Takes places, a kernel's inputs there and what it found, and gives what is to be added to that.
Step = Callable[[Points, dict[str, Any], dict[str, Any]], Mapping[str, Any]]


@dataclass(frozen=True)
class Cells:
    """A value in every cell. The kernel gives "value", perhaps "stderr", and each output."""

    kernel: Kernel
    meaning: Meaning
    #: The rasters that the kernel is handed, tile by tile.
    inputs: dict[str, Any]
    bands: Bands | None = None
    has_error: bool = False
    #: The time steps that one cell takes.
    work: int = 1
    #: The months of the year that the values rest on.
    months: tuple[int, ...] = YEAR


@dataclass(frozen=True)
class Scores:
    """Each station against what the others predict there, and the errors over all of them."""

    stations: pd.DataFrame | None = None
    errors: dict[str, float] | None = None


@dataclass(frozen=True)
class Attachments:
    """For titles, the manifest and the GeoPackage. Where one is None, the quantity's own serves."""

    subject: str | None = None
    source: str | None = None
    #: The phrases of the subtitle: the quantity's, and then the engine's.
    basis: tuple[str, ...] | None = None
    origin: tuple[str, ...] = ()
    #: What was decided for keys that the workflow left open.
    parameters: dict[str, Any] = field(default_factory=dict)
    details: dict[str, Any] = field(default_factory=dict)
    vectors: dict[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Result:
    """Each of its methods gives a changed copy."""

    field: Cells
    outputs: tuple[Output, ...] = ()
    validation: Scores = Scores()
    notes: tuple[Note, ...] = ()
    attachments: Attachments = Attachments()

    def titled(self, subject: str | None, *basis: str, source: str | None = None) -> Self:
        """With the start of its title, the phrases of its subtitle, and its method's citation."""
        words = replace(self.attachments, subject=subject, basis=basis or None, source=source)
        return replace(self, attachments=words)

    def meaning(self, **changes: Any) -> Self:
        meaning = replace(self.field.meaning, **changes)
        return replace(self, field=replace(self.field, meaning=meaning))

    def noting(self, *notes: Note) -> Self:
        return replace(self, notes=(*self.notes, *notes))

    def attaching(self, **tables: Mapping[str, Any]) -> Self:
        """With more `parameters`, `details` or `vectors`."""
        merged = {name: getattr(self.attachments, name) | more for name, more in tables.items()}
        return replace(self, attachments=replace(self.attachments, **merged))

    @property
    def itu(self) -> dict[str, str]:
        """Those of ITU's maps that it rests on, by what each is used for."""
        return self.attachments.details.get("itu", {})

    def using_itu(self, **labels: str) -> Self:
        """The manifest names these, and the report then credits ITU."""
        return self.attaching(details={"itu": self.itu | labels}) if labels else self

    def then(self, step: Step, *outputs: Output, **inputs: Any) -> Self:
        """With a further step in each cell, which may make outputs and take inputs of its own."""
        inner = self.field.kernel

        def kernel(points: Points, given: dict[str, np.ndarray]) -> dict[str, Any]:
            found = dict(inner(points, given))
            return found | dict(step(points, given, found))

        cells = replace(self.field, kernel=kernel, inputs=self.field.inputs | inputs)
        return replace(self, field=cells, outputs=(*self.outputs, *outputs))

    def to_layer(self, grid: Grid, keys: Quantity, source: str) -> Layer:
        """`source` is the citation of the quantity's `method`."""
        cells, words, meaning = self.field, self.attachments, self.field.meaning
        rasters, is_fitted = self._rasters(grid), isinstance(keys, StationQuantity)
        title = (words.subject or keys.subject) + when(meaning)
        subtitle = (title * bool(keys.title), *(words.basis or [source]), *words.origin)
        idle = _NOT_PARAMETERS | (set() if is_fitted else {"interpolation"})
        parameters = keys.model_dump(mode="json", exclude=idle) | words.parameters
        details = {"when": when(meaning)} | words.details
        if meaning.period:
            details["period"] = {k: v for k, v in meaning.period._asdict().items() if v}
        attrs = meaning.to_attrs() | {"units": cf_units(meaning.units), "long_name": title}

        def of_roles(*roles: str) -> dict[str, xr.DataArray]:
            chosen = (output for output in self.outputs if output.role in roles)
            return {key: rasters[key].assign_attrs(own or {}) for key, _, own in chosen}

        def at(points: Points) -> Mapping[str, np.ndarray]:
            return cells.kernel(
                grid.with_heights(points), {ON_TERRAIN: np.isnan(points.elevation_m)}
            )

        return Layer(
            name=keys.name,
            quantity=keys.quantity,
            title=keys.title or title,
            subtitle="; ".join(filter(None, subtitle)),
            units=meaning.units,
            cf_units=attrs["units"],
            values=rasters["value"].rename(keys.name).assign_attrs(attrs),
            method=keys.method,
            source=words.source or source,
            parameters={key: value for key, value in parameters.items() if value is not None},
            meaning=meaning,
            stderr=rasters.get("stderr"),
            inputs=of_roles("weather"),
            parts=of_roles("part"),
            flags=of_roles("flag", "gap"),
            stations=self.validation.stations,
            vectors=words.vectors,
            isolines=keys.isolines,
            warnings=list(dict.fromkeys(note.text for note in self.notes)),
            warning_codes=list(dict.fromkeys(note.code for note in self.notes)),
            cross_validation=self.validation.errors,
            details=details,
            at=at if is_fitted else None,
        )

    def _rasters(self, grid: Grid) -> dict[str, xr.DataArray]:
        cells = self.field
        shapes = dict.fromkeys(["value", *["stderr"] * cells.has_error], cells.bands)
        shapes |= {key: cells.bands if role == "part" else None for key, role, _ in self.outputs}
        return map_cells(grid, cells.kernel, shapes, cells.inputs, cells.work)
