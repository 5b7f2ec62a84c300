"""Attenuation by fog and by cloud, and how often there is fog."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, Literal, Self

import numpy as np
from pydantic import Field, PositiveFloat, model_validator

from radioclim.core.errors import InputError
from radioclim.core.notes import Note
from radioclim.core.records import SKY_CLEAR
from radioclim.core.text import some
from radioclim.engine.quantity import StationQuantity
from radioclim.engine.station_model import MOIST, StationModel
from radioclim.engine.titles import source_of
from radioclim.engine.weather import HUMIDITY, Weather
from radioclim_models import cloud, fog
from radioclim_models.catalogue import MODELS

if TYPE_CHECKING:
    from radioclim.engine.engine import Engine
    from radioclim.engine.result import Result

_LOW_CLOUD_M = 2000
_TYPICAL_G_M3 = 0.5
#: The densest layer cloud in Tamošiūnaitė et al. (2008).
_MOST_G_M3 = 1.3
# A logarithm and back does not give quite the same number, and 1 km must stay 1 km.
_ROUNDING = 1e-5

#: Gives the liquid water in g/m³, and its temperature.
Water = Callable[[Weather], tuple[np.ndarray, np.ndarray]]


class Droplets(StationQuantity):
    units = "dB/km"
    methods: ClassVar = {
        name: f"droplets.{name}" for name in ("p840", "slobin", "zhao_wu", "altshuler", "gunn_east")
    }

    method: str = "p840"
    frequency_ghz: PositiveFloat

    def attenuation(self, water: Water, **keys: Any) -> StationModel:
        """γ = K·M. Where there is no water, the range of K does not matter."""
        K, f = MODELS[self.model], self.frequency_ghz

        def function(weather: Weather) -> np.ndarray:
            M, t = water(weather)
            return np.where(M == 0, M, K.function(f, t) * M)

        def advice(weather: Weather) -> dict[str, np.ndarray]:
            M, t = water(weather)
            return K.advice(frequency_ghz=f, temperature_c=np.where(M > 0, t, np.nan))

        return StationModel(
            function=function, route="stations", bounds=(0, np.inf), advice=advice, **keys
        )


class FogAttenuation(Droplets, name="fog_attenuation"):
    label, reads = "Fog attenuation", ("visibility_km", "temperature_c")

    def compute(self, engine: Engine) -> Result:
        def water(w: Weather) -> tuple[np.ndarray, np.ndarray]:
            return fog.water_content(w["visibility_km"], 1 + _ROUNDING), w["temperature_c"]

        shown = {name: name for name in ("temperature_c", "visibility_km")}
        model = self.attenuation(
            water, required=("log_visibility",), optional=MOIST[:1], shown=shown
        )
        source = f"{source_of(self.model)}; water content by {source_of('fog.water_content')}"
        return _patchy(engine.from_stations(model), "fog").titled(None, source=source)


class CloudAttenuation(Droplets, name="cloud_attenuation"):
    label, reads = "Cloud attenuation", ("cloud_base_m", SKY_CLEAR, "temperature_c", *HUMIDITY)

    water_content: Literal["typical", "condensation"] = "typical"
    water_content_g_m3: Annotated[float, Field(gt=0, le=5)] | None = None

    @model_validator(mode="after")
    def _check_water(self) -> Self:
        if self.water_content == "condensation" and self.water_content_g_m3:
            raise ValueError("the condensation chain finds its own `water_content_g_m3`. Keep one.")
        return self

    def compute(self, engine: Engine) -> Result:
        condenses = self.water_content == "condensation"
        typical = None if condenses else self.water_content_g_m3 or _TYPICAL_G_M3

        def water(w: Weather) -> tuple[np.ndarray, np.ndarray]:
            base_m, t = np.clip(w["lowest_base_m"], 0, None), w["temperature_c"]
            is_low = np.where(np.isnan(base_m), base_m, base_m < _LOW_CLOUD_M)
            if typical:
                return typical * is_low, cloud.temperature(t, base_m / 1000)
            top_km = cloud.base_class_top(np.minimum(base_m, _LOW_CLOUD_M))
            M = np.minimum(cloud.water_content(t, w["vapour_density_g_m3"], top_km), _MOST_G_M3)
            return np.where(is_low == 0, 0, M * is_low), cloud.temperature(t, top_km)

        shown = {"temperature_c": "temperature_c", "cloud_base_m": "lowest_base_m"}
        air = MOIST if condenses else MOIST[:1]
        model = self.attenuation(water, required=("lowest_base_m",), optional=air, shown=shown)
        basis = f"{typical:g} g/m³ in cloud below 2 km" if typical else "water by condensation"
        result = _patchy(engine.from_stations(model), "cloud")
        result = result.titled(None, source_of(self.model), basis)
        return result.attaching(parameters={"water_content_g_m3": typical})


class FogOccurrence(StationQuantity, name="fog_occurrence"):
    label, units, reads = "Fog occurrence", "% of time", ("visibility_km",)

    visibility_km: PositiveFloat = 1.0

    @model_validator(mode="after")
    def _check_statistic(self) -> Self:
        if self.time or self.percent or self.statistic == "series":
            raise ValueError(
                "fog occurrence is itself a share of the time. "
                "Remove `time`, `percent` and `statistic`."
            )
        return self

    def compute(self, engine: Engine) -> Result:
        from radioclim.quantities.visibility import ceilings_km

        limit, records = np.log(self.visibility_km) - _ROUNDING, engine.context.records
        ceilings = ceilings_km(engine.context)
        if blind := ceilings.index[ceilings < self.visibility_km].tolist():
            records = records[~records["station"].isin(blind)]
            if records["visibility_km"].isna().all():
                raise InputError(
                    "the stations' reports stop short of that `visibility_km`. Lower it."
                )
            engine = engine.using(records)

        def is_foggy(w: Weather) -> np.ndarray:
            seen = w["log_visibility"]
            return np.where(np.isnan(seen), seen, 100 * (seen < limit))

        model = StationModel(
            ("log_visibility",), is_foggy, route="stations", usual="share", bounds=(0, 100)
        )
        result = _patchy(engine.from_stations(model), "fog")
        if blind:
            text = f"Left out, since their reports stop short of that distance: {some(blind)}."
            result = result.noting(Note("left_out", text))
        return result.titled(f"Time with visibility below {self.visibility_km:g} km")


def _patchy(result: Result, what: str) -> Result:
    text = (
        f"Gridding smooths patchy {what} away, so this map shows less of it than the stations saw. "
        'route = "stations" keeps their values.'
    )
    is_smoothed = result.attachments.parameters["route"] == "fields"
    return result.noting(Note("smoothed", text)) if is_smoothed else result
