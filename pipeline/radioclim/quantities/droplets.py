"""The maps of fog and cloud."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from radioclim.core.errors import InputError
from radioclim.core.text import some
from radioclim.quantities.context import Context
from radioclim.quantities.draft import Draft
from radioclim.quantities.estimate import Recipe
from radioclim.quantities.from_stations import climate_draft
from radioclim.quantities.visibility import ceilings_km
from radioclim.quantities.weather import Weather
from radioclim.quantities.wording import source_of
from radioclim.workflow.climate import CloudAttenuationMap, FogAttenuationMap, FogOccurrenceMap
from radioclim_models import cloud, fog
from radioclim_models.catalogue import MODELS

_LOW_CLOUD_M = 2000
_TYPICAL_G_M3 = 0.5
#: The densest layer cloud in Tamošiūnaitė et al. (2008).
_MOST_G_M3 = 1.3
# A logarithm and back does not give quite the same number, and 1 km must stay 1 km.
_ROUNDING = 1e-5

#: Gives the liquid water in g/m³, and its temperature.
Water = Callable[[Weather], tuple[np.ndarray, np.ndarray]]


def _attenuation(
    spec: FogAttenuationMap | CloudAttenuationMap, water: Water, **keys: Any
) -> Recipe:
    """γ = K·M. Where there is no water, the range of K does not matter."""
    name, f = spec.methods[spec.method], spec.frequency_ghz

    def model(weather: Weather) -> np.ndarray:
        M, t = water(weather)
        return np.where(M == 0, M, MODELS[name].function(f, t) * M)

    def advice(weather: Weather) -> dict[str, np.ndarray]:
        M, t = water(weather)
        return MODELS[name].advice(frequency_ghz=f, temperature_c=np.where(M > 0, t, np.nan))

    return Recipe(model=model, route="stations", bounds=(0, np.inf), advice=advice, **keys)


def fog_map(context: Context, spec: FogAttenuationMap) -> Draft:
    def water(w: Weather) -> tuple[np.ndarray, np.ndarray]:
        return fog.water_content(w["visibility_km"], 1 + _ROUNDING), w["temperature_c"]

    shown = {name: name for name in ("temperature_c", "visibility_km")}
    recipe = _attenuation(
        spec, water, keys=("log_visibility",), borrowed=("temperature_c",), shown=shown
    )
    source = source_of(spec.methods[spec.method])
    draft = climate_draft(
        context, spec, recipe, f"Fog attenuation at {spec.frequency_ghz:g} GHz", [source]
    )
    draft.source = f"{source}; water content by {source_of('fog.water_content')}"
    draft.warnings += _erasing_warning(draft, "fog")
    return draft


def cloud_map(context: Context, spec: CloudAttenuationMap) -> Draft:
    typical, condenses = (
        spec.water_content_g_m3 or _TYPICAL_G_M3,
        spec.water_content == "condensation",
    )

    def water(w: Weather) -> tuple[np.ndarray, np.ndarray]:
        base_m, t = np.clip(w["lowest_base_m"], 0, None), w["temperature_c"]
        is_low = np.where(np.isnan(base_m), base_m, base_m < _LOW_CLOUD_M)
        if not condenses:
            return typical * is_low, cloud.temperature(t, base_m / 1000)
        top_km = cloud.base_class_top(np.minimum(base_m, _LOW_CLOUD_M))
        M = np.minimum(cloud.water_content(t, w["vapour_density_g_m3"], top_km), _MOST_G_M3)
        return np.where(is_low == 0, 0, M * is_low), cloud.temperature(t, top_km)

    borrowed = ("temperature_c", "dew_point_c")[: 1 + condenses]
    shown = {"temperature_c": "temperature_c", "cloud_base_m": "lowest_base_m"}
    recipe = _attenuation(spec, water, keys=("lowest_base_m",), borrowed=borrowed, shown=shown)
    source = source_of(spec.methods[spec.method])
    basis = [
        source,
        "water by condensation" if condenses else f"{typical:g} g/m³ in cloud below 2 km",
    ]
    draft = climate_draft(
        context, spec, recipe, f"Cloud attenuation at {spec.frequency_ghz:g} GHz", basis
    )
    draft.source = source
    draft.parameters |= {} if condenses else {"water_content_g_m3": typical}
    draft.warnings += _erasing_warning(draft, "cloud")
    return draft


def fog_occurrence_map(context: Context, spec: FogOccurrenceMap) -> Draft:
    limit = np.log(spec.visibility_km) - _ROUNDING
    blind = ceilings_km(context) if context.rows_with(["visibility_km"]).any() else None
    blind = [] if blind is None else blind.index[blind < spec.visibility_km].tolist()
    if blind:
        records = context.records[~context.records["station"].isin(blind)]
        if records["visibility_km"].isna().all():
            raise InputError("the stations' reports stop short of that `visibility_km`. Lower it.")
        context = replace(context, all_records=records, memo={})

    def model(w: Weather) -> np.ndarray:
        return np.where(
            np.isnan(w["log_visibility"]), w["log_visibility"], 100 * (w["log_visibility"] < limit)
        )

    recipe = Recipe(("log_visibility",), model, route="stations", bounds=(0, 100))
    draft = climate_draft(
        context, spec, recipe, f"Time with visibility below {spec.visibility_km:g} km", []
    )
    draft.warnings += _erasing_warning(draft, "fog")
    if blind:
        draft.warnings.append(
            f"Left out, since their reports stop short of that distance: {some(blind)}."
        )
    return draft


def _erasing_warning(draft: Draft, what: str) -> list[str]:
    if draft.parameters["route"] == "stations":
        return []
    return [
        f"Gridding smooths patchy {what} away, so this map shows less of it than the stations saw. "
        'route = "stations" keeps their values.'
    ]
