"""Refractivity, and attenuation by the gases."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, ClassVar, Literal, Self

import numpy as np
from pydantic import PositiveFloat, model_validator

from radioclim.engine.quantity import StationQuantity
from radioclim.engine.station_model import MOIST, PRESSURE, Background, StationModel
from radioclim.engine.titles import source_of
from radioclim.engine.weather import AIR, Weather
from radioclim.itu import maps as itu
from radioclim.itu.air import PERCENTS
from radioclim_models import gas, refractivity

if TYPE_CHECKING:
    from radioclim.core.meaning import Meaning
    from radioclim.engine.engine import Engine
    from radioclim.engine.result import Result

_SHOWN = {name: name for name in ("elevation_m", "temperature_c", "pressure_hpa")}
_MOIST_SHOWN = _SHOWN | {"dew_point_c": "capped_dew_point_c"}


class GasAttenuation(StationQuantity, name="gas_attenuation"):
    label, units, reads = "Gas attenuation", "dB/km", AIR
    methods: ClassVar = {"p676": "gas.total_p676"} | {
        name: f"gas.{name}"
        for name in (
            *("oxygen_p676", "vapour_p676"),
            *("vapour_ccir", "vapour_ccir_linear", "vapour_ccir_1983"),
        )
    }

    method: str = "p676"
    frequency_ghz: PositiveFloat

    def compute(self, engine: Engine) -> Result:
        f, term = self.frequency_ghz, self.model.removeprefix("gas.").partition("_")[0]
        exact = StationModel.of(self.model, {"frequency_ghz": f}, required=MOIST, optional=PRESSURE)

        def function(w: Weather) -> np.ndarray:
            if self.model.endswith("p676") and w["temperature_c"].shape[1] > 1:
                air = w["temperature_c"], w["pressure_hpa"], w["vapour_density_g_m3"]
                return gas.fitted_p676(f, *air, term)
            return exact.function(w)

        model = replace(exact, function=function, bounds=(0, np.inf), shown=_MOIST_SHOWN)
        cause = {"total": "Gas", "oxygen": "Oxygen", "vapour": "Water-vapour"}[term]
        return engine.from_stations(model).titled(f"{cause} attenuation at {f:g} GHz")


class Refractivity(StationQuantity, name="refractivity"):
    label, units, reads = "Refractivity", "N-units", AIR
    methods: ClassVar = {"p453": "refractivity.p453", "two_term": "refractivity.two_term"}

    method: str = "p453"
    term: Literal["total", "dry", "wet"] = "total"
    sea_level: bool = False
    background: Literal["itu", "none"] | None = None

    @model_validator(mode="after")
    def _check_sea_level(self) -> Self:
        if self.sea_level and self.term != "total":
            raise ValueError(
                "the reduction to sea level holds for the total only. Remove `term` or `sea_level`."
            )
        return self

    def itu_counterpart(self, meaning: Meaning) -> itu.ItuMap | None:
        """ITU maps no spread of temperature or pressure, and so only the dry term's mean."""
        if meaning.statistic is None or (meaning.percent and self.term == "dry"):
            return None
        return self._itu_map(meaning.percent)

    def _itu_map(self, percent: float | None) -> itu.ItuMap:
        if self.term == "total":
            return itu.total_refractivity(percent, self.sea_level)
        return itu.wet_refractivity(percent) if self.term == "wet" else itu.dry_refractivity()

    def _background(self) -> Background:
        """Only its pattern counts, so the nearest percentage that ITU maps will serve."""
        return Background(
            lambda p: self._itu_map(p and min(max(p, PERCENTS[0]), PERCENTS[-1])),
            {"temperature_c": itu.temperature(), "dew_point_c": itu.mean_dew_point()},
            None if self.background is None else self.background == "itu",
        )

    def compute(self, engine: Engine) -> Result:
        name = f"refractivity.{'' if self.term == 'total' else self.term + '_'}{self.method}"
        model = ground = StationModel.of(
            name, {}, required=MOIST, optional=PRESSURE, shown=_MOIST_SHOWN
        )
        if name == "refractivity.dry_two_term":
            model = replace(ground, required=MOIST[:1], shown=_SHOWN)
        elif self.term == "wet":  # Pressure changes it by a few parts in 100,000 only.
            shown = {k: v for k, v in _MOIST_SHOWN.items() if k != "pressure_hpa"}
            model = replace(ground, optional=(), bounds=(0, np.inf), shown=shown)
            # Vapour thins exponentially. Straight lines in height would cross above the stations.
            model = replace(model, is_logarithmic=bool(self.percent))
        elif self.sea_level:
            model = replace(
                ground,
                function=lambda w: refractivity.at_sea_level(ground.function(w), w["elevation_m"]),
            )
        subject = self.label if self.term == "total" else f"{self.term.capitalize()} refractivity"
        subject += " at sea level" * self.sea_level
        model = replace(model, background=self._background())
        return engine.from_stations(model).titled(subject, source_of(name), source=source_of(name))
