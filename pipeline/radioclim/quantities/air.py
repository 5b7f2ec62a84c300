"""The maps of plain fields, of refractivity, and of attenuation by the gases."""

from collections.abc import Callable
from typing import Any

import numpy as np

from radioclim.core.records import VARIABLES
from radioclim.quantities.context import Context
from radioclim.quantities.draft import Draft
from radioclim.quantities.estimate import Recipe
from radioclim.quantities.from_stations import climate_draft
from radioclim.quantities.visibility import censoring_warnings
from radioclim.quantities.weather import Weather
from radioclim.quantities.wording import source_of
from radioclim.statistics.statistic import Kind
from radioclim.workflow.climate import FieldMap, GasAttenuationMap, RefractivityMap
from radioclim_models import gas, refractivity
from radioclim_models.catalogue import MODELS

_MOIST = ("temperature_c", "dew_point_c")
_PRESSURE = ("reduced_pressure_hpa",)
_SHOWN = {name: name for name in ("elevation_m", "temperature_c", "pressure_hpa")}
_MOIST_SHOWN = _SHOWN | {"dew_point_c": "capped_dew_point_c"}
_INTERMITTENT = ("visibility_km", "cloud_base_m", "rain_mm", "rain_rate_mm_h")


def field_map(context: Context, spec: FieldMap) -> Draft:
    name, variable = spec.variable, VARIABLES.get(spec.variable)
    label = variable.label if variable else name
    usual: Kind = "total" if name == "rain_mm" else "mean"
    draft = climate_draft(context, spec, _field_recipe(context, spec), label, [], usual)
    draft.units = (variable.units, variable.cf_units) if variable else _units_in_name(name)
    if name == "visibility_km":
        draft.warnings += censoring_warnings(context, draft.stations)
    return draft


def _field_recipe(context: Context, spec: FieldMap) -> Recipe:
    name = spec.variable
    # What is exceeded of something unknown is safest taken at the stations.
    is_peaky = name in _INTERMITTENT or (name not in VARIABLES and spec.percent is not None)
    route = "stations" if is_peaky else "fields"
    temperature = ("temperature_c",) if context.rows_with(["temperature_c"]).any() else ()
    if name == "visibility_km":
        return Recipe(("log_visibility",), lambda w: w[name], route=route, is_logarithmic=True)
    if name == "pressure_hpa":
        return Recipe(_PRESSURE, lambda w: w[name], temperature)
    if name == "dew_point_c" and temperature:
        return Recipe((name,), lambda w: w["capped_dew_point_c"], temperature)
    # By way of the dew point, unless that would lose stations that have no thermometer.
    humid = context.rows_with(["humidity_pct", "dew_point_c"])
    if (
        name == "humidity_pct"
        and temperature
        and context.rows_with(["temperature_c"])[humid].sum() >= 0.8 * humid.sum()
    ):
        return Recipe(_MOIST, lambda w: w[name], bounds=(0, 100))
    is_amount = name in _INTERMITTENT or name == "humidity_pct" or "rain" in name.lower()
    bounds = (0 if is_amount else -np.inf, 100 if name == "humidity_pct" else np.inf)
    return Recipe((name,), lambda w: np.clip(w[name], *bounds), route=route, bounds=bounds)


def _units_in_name(name: str) -> tuple[str, str]:
    endings = {
        "_mm_h": "rain_rate_mm_h",
        "_mm": "rain_mm",
        "_c": "temperature_c",
        "_m": "elevation_m",
    }
    alike = next((VARIABLES[own] for end, own in endings.items() if name.endswith(end)), None)
    return (alike.units, alike.cf_units) if alike else ("", "1")


def _on_weather(
    name: str, **fixed: float
) -> tuple[Callable[[Weather], Any], Callable[[Weather], Any]]:
    """A model and its advice, with each parameter that is not `fixed` taken from the weather."""

    def arguments(weather: Weather) -> dict[str, Any]:
        return {
            key: fixed[key] if key in fixed else weather[key] for key in MODELS[name].parameters
        }

    return (
        lambda weather: MODELS[name].function(**arguments(weather)),
        lambda weather: MODELS[name].advice(**arguments(weather)),
    )


def refractivity_map(context: Context, spec: RefractivityMap) -> Draft:
    name = f"refractivity.{'' if spec.term == 'total' else spec.term + '_'}{spec.method}"
    at_ground, advice = _on_weather(name)

    def model(weather: Weather) -> np.ndarray:
        N = at_ground(weather)
        return refractivity.at_sea_level(N, weather["elevation_m"]) if spec.sea_level else N

    if name == "refractivity.dry_two_term":
        recipe = Recipe(_MOIST[:1], model, _PRESSURE, advice=advice, shown=_SHOWN)
    elif spec.term == "wet":  # Pressure changes it by a few parts in 100,000 only.
        shown = {k: v for k, v in _MOIST_SHOWN.items() if k != "pressure_hpa"}
        recipe = Recipe(_MOIST, model, bounds=(0, np.inf), advice=advice, shown=shown)
    else:
        recipe = Recipe(_MOIST, model, _PRESSURE, advice=advice, shown=_MOIST_SHOWN)
    label = "Refractivity" if spec.term == "total" else f"{spec.term.capitalize()} refractivity"
    label += " at sea level" * spec.sea_level
    draft = climate_draft(context, spec, recipe, label, [source_of(name)])
    draft.source = source_of(name)
    return draft


def gas_map(context: Context, spec: GasAttenuationMap) -> Draft:
    name, f = spec.methods[spec.method], spec.frequency_ghz
    exact, advice = _on_weather(name, frequency_ghz=f)
    term = name.removeprefix("gas.").partition("_")[0]

    def model(w: Weather) -> np.ndarray:
        if name.endswith("p676") and w["temperature_c"].shape[1] > 1:
            air = w["temperature_c"], w["pressure_hpa"], w["vapour_density_g_m3"]
            return gas.fitted_p676(f, *air, term)
        return exact(w)

    recipe = Recipe(_MOIST, model, _PRESSURE, bounds=(0, np.inf), advice=advice, shown=_MOIST_SHOWN)
    cause = {"total": "Gas", "oxygen": "Oxygen", "vapour": "Water-vapour"}[term]
    draft = climate_draft(
        context, spec, recipe, f"{cause} attenuation at {f:g} GHz", [source_of(name)]
    )
    draft.source = source_of(name)
    return draft
