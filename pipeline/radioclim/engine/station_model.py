"""How a value follows from the gridded weather."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, Self

import numpy as np

from radioclim.engine.weather import HUMIDITY, PRESSURES, Weather, data_name
from radioclim.itu.maps import ItuMap
from radioclim_models.catalogue import MODELS

MOIST, PRESSURE = ("temperature_c", "dew_point_c"), ("reduced_pressure_hpa",)
_PATCHY = ("visibility_km", "cloud_base_m", "rain_mm", "rain_rate_mm_h")


@dataclass(frozen=True)
class Background:
    """ITU's maps, from which the stations' departures can be gridded in place of their values."""

    #: For the stations route: the result at a percentage, or its mean. It is above zero.
    of_result: Callable[[float | None], ItuMap]
    #: For the fields route: the mean of each field that has one.
    of_fields: Mapping[str, ItuMap]
    #: Whether it is used. None leaves that to the errors at stations left out.
    is_used: bool | None = None


@dataclass(frozen=True)
class StationModel:
    #: The fields that a station must have to count.
    required: tuple[str, ...]
    function: Callable[[Weather], np.ndarray]
    #: Fields that a station which lacks them takes from its neighbours.
    optional: tuple[str, ...] = ()
    #: The route of a series, unless the workflow sets one.
    route: str = "fields"
    #: Its statistic, unless the workflow sets one. "total" serves normals, and "share" is the mean
    #: of what is 100 or 0.
    usual: Literal["mean", "total", "share"] = "mean"
    bounds: tuple[float, float] = (-np.inf, np.inf)
    #: Whether it is gridded as a logarithm, so that its errors are relative ones.
    is_logarithmic: bool = False
    #: For each advised range of its models, a phrase and where the weather lies outside it.
    advice: Callable[[Weather], Mapping[str, Any]] = lambda _: {}
    #: What is written beside a map of one time: a name there, and the name in the weather.
    shown: dict[str, str] = field(default_factory=dict)
    background: Background | None = None

    @classmethod
    def of(cls, name: str, fixed: Mapping[str, float], **keys: Any) -> Self:
        """A model of the catalogue. Each parameter that is not `fixed` comes from the weather."""

        def arguments(weather: Weather) -> dict[str, Any]:
            return {k: fixed[k] if k in fixed else weather[k] for k in MODELS[name].parameters}

        return cls(
            function=lambda weather: MODELS[name].function(**arguments(weather)),
            advice=lambda weather: MODELS[name].advice(**arguments(weather)),
            **keys,
        )

    @property
    def variables(self) -> tuple[str, ...]:
        return *self.required, *self.optional


def model_of_variable(name: str, held: Collection[str]) -> StationModel:
    """How one variable is gridded. `held` names the columns that may help."""
    temperature = ("temperature_c",) if "temperature_c" in held else ()
    if name == "visibility_km":
        return StationModel(
            ("log_visibility",), lambda w: w[name], route="stations", is_logarithmic=True
        )
    if name == "pressure_hpa":
        return StationModel(PRESSURE, lambda w: w[name], temperature)
    if name == "dew_point_c" and temperature:
        return StationModel((name,), lambda w: w["capped_dew_point_c"], temperature)
    is_amount = name in (*_PATCHY, *HUMIDITY[1:], "vapour_density_g_m3") or "rain" in name.lower()
    bounds = (0 if is_amount else -np.inf, 100 if name == "humidity_pct" else np.inf)
    if temperature and (name in HUMIDITY or (name == "vapour_density_g_m3" and name not in held)):
        has_pressure = name != "humidity_pct" and not set(PRESSURES).isdisjoint(held)
        return StationModel(MOIST, lambda w: w[name], PRESSURE * has_pressure, bounds=bounds)
    own = data_name(name)
    return StationModel(
        (own,),
        lambda w: np.clip(w[own], *bounds),
        route="stations" if name in _PATCHY else "fields",
        usual="total" if name == "rain_mm" else "mean",
        bounds=bounds,
    )
