"""What a quantity computes with: four verbs, and its inputs."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import pandas as pd

from radioclim.core.points import Points
from radioclim.engine import cells, paths, servers, stations
from radioclim.engine.context import Context
from radioclim.engine.ground import GroundFiles
from radioclim.engine.inputs import Field, open_inputs
from radioclim.engine.outputs import Output
from radioclim.engine.quantity import Quantity, StationQuantity
from radioclim.engine.result import Cells, Result
from radioclim.engine.station_model import StationModel


@dataclass
class Engine:
    context: Context
    keys: Quantity

    #: As an argument of `apply`, it stands for the cells' places and heights.
    places = cells.PLACES

    @cached_property
    def inputs(self) -> dict[str, Field]:
        """Those that are given, by key, checked against their `Needs` and the map's frequency."""
        fields, f = open_inputs(self.context, self.keys), self.keys.meaning.frequency_ghz
        for key, field in fields.items():
            remedy = "Make both at the same frequency."
            field.meaning.require(f"{key}: {field.label}", remedy, frequency_ghz=f)
        return fields

    def using(self, records: pd.DataFrame | None = None, **keys: Any) -> "Engine":
        """The same with other records, or other values of some keys."""
        context = self.context
        context = context if records is None else replace(context, all_records=records, memo={})
        return Engine(context, self.keys.model_copy(update=keys))

    def from_stations(self, model: StationModel) -> Result:
        """Grid the stations' weather, apply the model, and take the statistic that the keys ask."""
        assert isinstance(self.keys, StationQuantity), "only such a class has the keys of time"
        return stations.from_stations(self.context, self.keys, model)

    def apply(
        self, model: Callable[..., Any], outputs: Sequence[Output] = (), /, **arguments: Any
    ) -> Result:
        """Call a model in every cell, with each of `inputs` among its arguments read there.

        The model gives the values, or a dictionary of "value", each output, and any flags. The
        inputs' standard errors and stations are carried through it.
        """
        return cells.apply(self.context.grid, self.keys, model, outputs, arguments)

    def along_paths(
        self,
        model: paths.PathModel,
        origins: Points,
        reach_km: Sequence[float],
        height_m: float,
        k_factor: float,
    ) -> Result:
        """In each cell, the best path from origins in sight: see `paths.best_paths`.

        The origins' heights, and `height_m` at the other end, are above the ground.
        """
        grid, inputs = self.context.grid, self.inputs
        fans = [
            paths.Fan(grid, origins[[number]], km, k_factor, inputs, self.keys.uncertainty)
            for number, km in enumerate(reach_km)
        ]
        nearest_km = grid.cell_m / 4000

        def kernel(points: Points, _: Any) -> dict[str, Any]:
            return paths.best_paths(fans, model, points, height_m, nearest_km)

        has_error = any(fan.errors for fan in fans)
        field = Cells(kernel, self.keys.meaning, {"elevation_m": grid.terrain}, has_error=has_error)
        return cells.resting_on(Result(field), self.keys, list(inputs.values()))

    def over_ground(
        self, model: servers.TerrainModel, origins: servers.Origins, files: GroundFiles
    ) -> Result:
        """In each cell, the best path by its own profile: see `servers.best_over_ground`."""
        ground = servers.GroundRound(self.context.grid, files, origins)

        def kernel(points: Points, given: dict[str, Any]) -> dict[str, Any]:
            return servers.best_over_ground(model, origins, given["ground"], points)

        field = Cells(kernel, self.keys.meaning, {"ground": ground}, work=ground.work)
        return cells.resting_on(Result(field), self.keys, list(self.inputs.values()))
