"""Rain attenuation from a rain rate, and the sum of several causes."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from radioclim.core.errors import InputError
from radioclim.core.points import Points
from radioclim.quantities.context import Context
from radioclim.quantities.derived import derive
from radioclim.quantities.draft import Draft
from radioclim.quantities.given import Given, check_frequency, given
from radioclim.quantities.wording import exceeded_text, source_of
from radioclim.workflow.climate import RainAttenuationMap, SpecificAttenuationMap
from radioclim_models.catalogue import MODELS

_PASSED_ON = ("percent", "worst_month")


def rain_attenuation_map(context: Context, spec: RainAttenuationMap) -> Draft:
    rate, name = given(context, spec.rain_rate, "rain_rate", "mm/h"), spec.methods[spec.method]
    parameters = _shares(spec.percent, rate)
    stated = {"tilt_deg": spec.tilt} | spec.model_arguments()
    fixed = {key: value for key, value in stated.items() if key in MODELS[name].parameters}

    def model(_: Points, values: Mapping[str, Any]) -> dict[str, Any]:
        arguments = fixed | {"rain_rate_mm_h": values["rain_rate"]}
        return {"value": MODELS[name].function(**arguments), **MODELS[name].advice(**arguments)}

    is_polarised = "tilt_deg" in fixed
    basis = [
        source_of(name),
        spec.polarisation_text * is_polarised,
        f"rain rate {rate.label}" * (not rate.layer),
    ]
    title = f"Rain attenuation at {spec.frequency_ghz:g} GHz{_when(rate, parameters)}"
    draft = derive(context, spec, [rate], model, title, basis)
    draft.source, draft.details["when"] = source_of(name), _when(rate, parameters)
    draft.parameters = parameters | ({"tilt_deg": spec.tilt} if is_polarised else {})
    asked = {
        "tilt_deg": (spec.polarisation or spec.tilt_deg is not None)
        and (spec.method, spec.tilt) != ("maggiori", 45),
        "elevation_angle_deg": spec.elevation_angle_deg,
    }
    for key in (key for key, is_set in asked.items() if is_set and key not in fixed):
        what = "polarisation" if key == "tilt_deg" else "elevation angle"
        draft.warnings.append(f"The method '{spec.method}' takes no account of the {what} given.")
    return draft


def _shares(percent: float | None, rate: Given) -> dict[str, Any]:
    parameters = {key: rate.parameters[key] for key in _PASSED_ON if rate.parameters.get(key)}
    if percent and rate.layer and "percent" not in parameters and rate.layer.details.get("when"):
        raise InputError(
            f"{rate.label} is not a value exceeded. Remove `percent`, or set it there."
        )
    if percent and parameters.setdefault("percent", percent) != percent:
        raise InputError(
            f"{rate.label} is exceeded {parameters['percent']:g} % of the time, not {percent:g} %. "
            "Remove `percent` here, or name a map for that percentage."
        )
    return parameters


def _when(source: Given, parameters: dict[str, Any]) -> str:
    if source.layer and (phrase := source.layer.details.get("when")):
        return phrase
    percent = parameters.get("percent")
    return f", {exceeded_text(percent, parameters.get('worst_month'))}" if percent else ""


def specific_attenuation_map(context: Context, spec: SpecificAttenuationMap) -> Draft:
    terms = [given(context, one, f"maps, entry {i}", "dB/km") for i, one in enumerate(spec.maps, 1)]
    stated = [
        term.parameters["frequency_ghz"] for term in terms if "frequency_ghz" in term.parameters
    ]
    frequency = spec.frequency_ghz or next(iter(stated), None)
    for term in terms if frequency else ():
        check_frequency(term, frequency or 0)
    for term in terms:
        if term.number < 0:
            raise InputError(f"{term.key} cannot be negative.")
        if "percent" in term.parameters:
            _shares(spec.percent, term)
    if spec.percent and not any("percent" in term.parameters or not term.layer for term in terms):
        raise InputError("none of its maps is a value exceeded. Remove `percent`, or set it there.")
    keys = [term.key for term in terms]

    def model(_: Points, values: Mapping[str, Any]) -> dict[str, Any]:
        return {"value": sum(np.where(values[key] >= 0, values[key], np.nan) for key in keys)}

    phrases = {_when(term, term.parameters) for term in terms if term.layer}
    when = next(iter(phrases)) if len(phrases) == 1 else ""
    title = "Specific attenuation" + (f" at {frequency:g} GHz" if frequency else "") + when
    labels = [
        term.label + (f" ({_when(term, term.parameters)[2:]})" if len(phrases) > 1 else "")
        for term in terms
    ]
    draft = derive(
        context,
        spec,
        terms,
        model,
        title,
        ["the sum of " + " and ".join(labels).replace(" ()", "")],
    )
    draft.parameters, draft.details["when"] = (
        {"frequency_ghz": frequency} if frequency else {},
        when,
    )
    if sum("percent" in term.parameters for term in terms) > 1:
        draft.warnings.append(
            "Each cause is taken at its own worst time. They seldom coincide, so the sum is "
            "exceeded less often than each of them."
        )
    return draft
