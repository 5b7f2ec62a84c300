"""Maps from the soundings of several stations."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, Any, ClassVar, Literal

import numpy as np
from pydantic import PositiveFloat

from radioclim.core.errors import InputError
from radioclim.core.notes import Note
from radioclim.engine.outputs import Output
from radioclim.engine.quantity import StationQuantity
from radioclim.engine.station_model import StationModel
from radioclim.engine.titles import source_of
from radioclim.itu import maps as itu
from radioclim_models import refractivity

if TYPE_CHECKING:
    import pandas as pd

    from radioclim.core.meaning import Meaning
    from radioclim.engine.context import Context
    from radioclim.engine.engine import Engine
    from radioclim.engine.result import Result
    from radioclim.quantities.ascents import Ascents

_DUCT = "the gradient is below −157 N-units/km, where k has no meaning, so they are nodata"
#: The nearest layer that ITU maps.
_ITU_LAYERS_M = {100: 65, 1000: 1000}


class FromAscents(StationQuantity):
    reads = ()
    lowest: ClassVar[float] = 0

    def of(self, ascents: Ascents) -> np.ndarray:
        """Its value in each ascent."""
        raise NotImplementedError

    @property
    def source(self) -> str:
        return source_of(self.model)

    def records_read(self, context: Context) -> list[pd.DataFrame]:
        if context.soundings is None:
            return []
        launching = context.stations.index.isin(context.soundings["station"].unique())
        return [context.soundings, context.stations[launching]]

    def compute(self, engine: Engine) -> Result:
        from radioclim.quantities.ascents import Ascents

        if (soundings := engine.context.soundings) is None:
            raise InputError(
                f"{self.quantity} needs soundings. Add a source of IGRA2 or Wyoming files."
            )
        ascents, lowest = Ascents(soundings), self.lowest
        every = ascents.index.assign(ascent=self.of(ascents)).join(
            engine.context.stations, "station", "inner"
        )
        records = (
            every.dropna(subset="ascent").astype({"station": "category"}).reset_index(drop=True)
        )
        if records["station"].nunique() < 2:
            raise InputError(
                "a map needs usable soundings from several stations near the region. "
                "For one station, use `radioclim site FILE`."
            )
        model = StationModel(
            ("ascent",),
            lambda w: np.maximum(w["ascent"], lowest),
            route="stations",
            bounds=(lowest, np.inf),
        )
        result = engine.using(records).from_stations(model)
        if unusable := len(every) - len(records):
            text = f"Left out: {unusable:,} of {len(every):,} ascents, whose levels cannot tell."
            result = result.noting(Note("left_out", text))
        return result.titled(None, self.source, "soundings", source=self.source)


class VapourColumn(FromAscents, name="vapour_column"):
    label, units = "Water vapour column", "kg/m²"
    source: ClassVar[str] = "Summed up to 300 hPa"

    def of(self, ascents: Ascents) -> np.ndarray:
        return ascents.vapour_column()

    def itu_counterpart(self, meaning: Meaning) -> itu.ItuMap:
        return itu.vapour_column(meaning.percent)


class ZenithAttenuation(FromAscents, name="zenith_attenuation"):
    label, units = "Zenith vapour attenuation", "dB"
    #: Fišer's methods L, C, CM, CS and S.
    methods: ClassVar = {
        name: f"gas.{name}"
        for name in (
            *("vapour_p676", "vapour_ccir", "vapour_ccir_linear", "vapour_ccir_1983"),
            "zenith_vapour_salonen",
        )
    }

    method: str = "vapour_p676"
    frequency_ghz: PositiveFloat

    def of(self, ascents: Ascents) -> np.ndarray:
        return ascents.zenith_attenuation(self.model, self.frequency_ghz)


class Gradient(FromAscents, name="refractivity_gradient"):
    label, units, lowest = "Refractivity gradient", "N-units/km", -np.inf
    source: ClassVar[str] = source_of("refractivity.gradient")

    layer_m: Literal[100, 1000] = 1000

    @property
    def subject(self) -> str:
        return f"{self.label} in the lowest {self.layer_m:,} m"

    def of(self, ascents: Ascents) -> np.ndarray:
        return ascents.gradient(self.layer_m)

    def itu_counterpart(self, meaning: Meaning) -> itu.ItuMap:
        return itu.gradient(meaning.percent, _ITU_LAYERS_M[self.layer_m])


class KFactor(Gradient, name="k_factor"):
    """k has a pole, so it is the gradient that is averaged and gridded. k falls as that rises."""

    label, units = "Effective Earth radius factor", ""

    def itu_counterpart(self, meaning: Meaning) -> itu.ItuMap:
        return itu.k_factor(meaning.percent, _ITU_LAYERS_M[self.layer_m])

    def compute(self, engine: Engine) -> Result:
        from radioclim.engine.result import Scores
        from radioclim.engine.uncertainty import cross_validation

        flipped = self.percent and 100 - self.percent
        gradient = super().compute(engine.using(percent=flipped))

        def step(_: object, inputs: object, found: dict[str, Any]) -> dict[str, Any]:
            k, ducts = refractivity.k_factor(found["value"]), found["value"] <= -157
            error = {"stderr": found["stderr"] * k**2 / 157} if "stderr" in found else {}
            return {"value": k, _DUCT: ducts.any(axis=1, keepdims=True)} | error

        table, columns = (
            gradient.validation.stations,
            ["value", "predicted", "predicted_on_terrain"],
        )
        assert table is not None
        table = table.assign(
            **{name: refractivity.k_factor(table[name].to_numpy()) for name in columns}
        )
        result = replace(gradient, validation=Scores(table, cross_validation(table)))
        result = result.then(step, Output(_DUCT, "gap")).meaning(percent=self.percent)
        return result.titled(
            None, self.source, "soundings", source=source_of("refractivity.k_factor")
        )
