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


class OfAir(StationQuantity):
    """A map of the air at the ground, which ITU's maps can stand behind or stand in for."""

    reads = AIR

    background: Literal["itu", "none"] | None = None

    @model_validator(mode="after")
    def _check_itu_map(self) -> Self:
        keys = ("time", "period", "by", "route", "background")
        idle = [key for key in keys if getattr(self, key)]
        idle += ["statistic"] if self.statistic == "series" else []
        if self.method == "itu_map" and idle:
            raise ValueError(f"ITU's map is of an average year, and has no `{idle[0]}`. Remove it.")
        return self

    @property
    def needs_records(self) -> bool:
        return self.method != "itu_map"

    def columns_read(self) -> tuple[str, ...] | None:
        return self.reads if self.needs_records else ()

    def _itu_alone(self, engine: Engine, own: itu.ItuMap, subject: str) -> Result:
        from radioclim.engine.result import Attachments, Cells, Result

        grid, origin = engine.context.grid, f"{own.source} maps"
        own.at(grid.survey[:1])  # Refuses now what ITU does not map.
        terrain = {"elevation_m": grid.terrain} if own.uses_height else {}
        cells = Cells(lambda points, _: {"value": own.table(points)}, self.meaning, terrain)
        result = Result(cells, attachments=Attachments(details={"origin": origin}))
        result = result.titled(subject, f"{origin}, with no local data", source=own.source)
        statistic = "exceeded" if self.percent else "mean"
        return result.using_itu(map=own.label).meaning(statistic=statistic, percent=self.percent)


def _means_of_air() -> dict[str, itu.ItuMap]:
    return {"temperature_c": itu.temperature(), "dew_point_c": itu.mean_dew_point()}


class GasAttenuation(OfAir, name="gas_attenuation"):
    label, units = "Gas attenuation", "dB/km"
    methods: ClassVar = dict.fromkeys(("p676", "itu_map"), "gas.total_p676") | {
        name: f"gas.{name}"
        for name in (
            *("oxygen_p676", "vapour_p676"),
            *("vapour_ccir", "vapour_ccir_linear", "vapour_ccir_1983"),
        )
    }

    method: str = "p676"
    frequency_ghz: PositiveFloat

    @model_validator(mode="after")
    def _check_itu(self) -> Self:
        if self.method == "itu_map" and self.percent:
            raise ValueError("ITU's maps give only the mean loss. Remove `percent`.")
        if self.background == "itu" and self.method != "p676":
            raise ValueError("ITU's background is that of the method 'p676'. Remove `background`.")
        return self

    def compute(self, engine: Engine) -> Result:
        usual = itu.gas_attenuation(self.frequency_ghz)
        if self.method == "itu_map":
            return self._itu_alone(engine, usual, self.subject)
        f, term = self.frequency_ghz, self.model.removeprefix("gas.").partition("_")[0]
        exact = StationModel.of(self.model, {"frequency_ghz": f}, required=MOIST, optional=PRESSURE)

        def function(w: Weather) -> np.ndarray:
            if self.model.endswith("p676") and w["temperature_c"].shape[1] > 1:
                air = w["temperature_c"], w["pressure_hpa"], w["vapour_density_g_m3"]
                return gas.fitted_p676(f, *air, term)
            return exact.function(w)

        model = replace(exact, function=function, bounds=(0, np.inf), shown=_MOIST_SHOWN)
        if self.background == "itu":
            model = replace(model, background=Background(lambda _: usual, _means_of_air(), True))
        cause = {"total": "Gas", "oxygen": "Oxygen", "vapour": "Water-vapour"}[term]
        return engine.from_stations(model).titled(f"{cause} attenuation at {f:g} GHz")


class Refractivity(OfAir, name="refractivity"):
    label, units = "Refractivity", "N-units"
    methods: ClassVar = {
        "p453": "refractivity.p453",
        "two_term": "refractivity.two_term",
        "itu_map": "",
    }

    method: str = "p453"
    term: Literal["total", "dry", "wet"] = "total"
    sea_level: bool = False

    @model_validator(mode="after")
    def _check_sea_level(self) -> Self:
        if self.sea_level and self.term != "total":
            raise ValueError(
                "the reduction to sea level holds for the total only. Remove `term` or `sea_level`."
            )
        if self.method == "itu_map" and self.percent and self.term == "dry":
            raise ValueError("ITU's maps give only the dry term's mean. Remove `percent`.")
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
            _means_of_air(),
            None if self.background is None else self.background == "itu",
        )

    def compute(self, engine: Engine) -> Result:
        subject = self.label if self.term == "total" else f"{self.term.capitalize()} refractivity"
        subject += " at sea level" if self.sea_level else ""
        if self.method == "itu_map":
            return self._itu_alone(engine, self._itu_map(self.percent), subject)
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
        model = replace(model, background=self._background())
        return engine.from_stations(model).titled(subject, source_of(name), source=source_of(name))
