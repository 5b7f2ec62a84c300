"""The fade on a terrestrial path, and its inverses: the longest hop and the availability."""

from collections.abc import Callable
from typing import Any

import numpy as np

from radioclim.core.points import Points
from radioclim.quantities.context import Context
from radioclim.quantities.derived import derive
from radioclim.quantities.draft import Draft, classes, described
from radioclim.quantities.links.hop import (
    LIMITS,
    MINUTES_A_YEAR,
    Climate,
    Hop,
    causes_text,
    clear_air_db_km,
    hop_inputs,
)
from radioclim.quantities.wording import exceeded_text, source_of
from radioclim.workflow.links import (
    AvailabilityMap,
    HopLengthMap,
    HopMap,
    TerrestrialFadeMap,
    WithMargin,
)
from radioclim_models import link
from radioclim_models.catalogue import MODELS
from radioclim_models.terrestrial import LONGEST_KM


def _draft(
    context: Context,
    spec: HopMap,
    model: Callable[[Hop, Climate], dict[str, Any]],
    title: str,
    basis: str = "",
    parts: dict[str, dict[str, Any]] | None = None,
) -> Draft:
    hop, sources, warnings = hop_inputs(context, spec)
    name = spec.methods[hop.method]
    advice = MODELS[name].advice(**spec.model_arguments())

    def in_cells(_: Points, climate: Climate) -> dict[str, Any]:
        return model(hop, climate) | advice

    phrases = [source_of(name), basis, spec.polarisation_text, causes_text(sources)]
    draft = derive(context, spec, sources, in_cells, title, phrases, parts=parts)
    draft.source, draft.parameters = source_of(name), {"tilt_deg": spec.tilt}
    draft.warnings += warnings
    return draft


def _margin_db(spec: WithMargin, frequency_ghz: float, length_km: Any) -> Any:
    gain = spec.system_gain_db
    return spec.fade_margin_db if gain is None else gain - link.free_space(frequency_ghz, length_km)


def _margin_text(spec: WithMargin) -> str:
    gain = spec.system_gain_db
    return f"fade margin {spec.fade_margin_db:g} dB" if gain is None else f"system gain {gain:g} dB"


def availability_text(spec: HopMap) -> str:
    return f"{100 - spec.percent:g} % of the {'worst month' if spec.worst_month else 'time'}"


def fade_map(context: Context, spec: TerrestrialFadeMap) -> Draft:
    d = spec.length_km

    def model(hop: Hop, climate: Climate) -> dict[str, Any]:
        return {"value": hop.rain(climate)(d) + clear_air_db_km(climate) * d}

    title = (
        f"Fade over {d:g} km at {spec.frequency_ghz:g} GHz, "
        f"{exceeded_text(spec.percent, spec.worst_month)}"
    )
    return _draft(context, spec, model, title)


def hop_length_map(context: Context, spec: HopLengthMap) -> Draft:
    beyond = (
        f"the hop could be longer than the method's {LONGEST_KM:g} km, so that is a lower bound"
    )

    def model(hop: Hop, climate: Climate) -> dict[str, Any]:
        rain, clear = hop.rain(climate), clear_air_db_km(climate)

        def excess(d: Any) -> Any:
            return rain(d) + (clear * d - _margin_db(spec, spec.frequency_ghz, d))

        length = link.first_crossing(excess, LONGEST_KM)
        limit = np.select([length >= LONGEST_KM, length == 0], [1, 2], 0 * length)
        return {"value": length, "limit": limit, beyond: limit == 1}

    labels = [LIMITS[0], f"{LONGEST_KM:g} km or more", "No hop at all"]
    title = f"Longest hop at {spec.frequency_ghz:g} GHz, available {availability_text(spec)}"
    return _draft(
        context,
        spec,
        model,
        title,
        _margin_text(spec),
        {"limit": classes("Where the longest hop is a bound", labels)},
    )


def availability_map(context: Context, spec: AvailabilityMap) -> Draft:
    d = spec.length_km
    phrases = (
        "the availability is above the method's range, so the value is a lower bound",
        "the availability is below the method's range, so the value is an upper bound",
        "there is no margin even without rain, so the availability is 0",
    )
    span, minutes = (
        ("worst month", MINUTES_A_YEAR / 12) if spec.worst_month else ("year", MINUTES_A_YEAR)
    )

    def model(hop: Hop, climate: Climate) -> dict[str, Any]:
        margin = _margin_db(spec, spec.frequency_ghz, d) - clear_air_db_km(climate) * d
        percent, limit = hop.outage(climate, d, margin)
        flags = {phrase: limit == number for number, phrase in enumerate(phrases, 1)}
        return {
            "value": 100 - percent.astype(float),
            "outage": percent / 100 * minutes,
            "limit": limit,
        } | flags

    parts = {
        "outage": described(f"Outage in the {span}", "min"),
        "limit": classes("Where the availability is a bound", LIMITS),
    }
    title = f"Availability of {d:g} km at {spec.frequency_ghz:g} GHz over the {span}"
    draft = _draft(context, spec, model, title, _margin_text(spec), parts)
    draft.parameters["percent"] = None
    return draft
