"""Maps from the soundings of several stations."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from radioclim.core.errors import InputError
from radioclim.core.points import Points
from radioclim.quantities.ascents import Ascents
from radioclim.quantities.context import Context
from radioclim.quantities.draft import Draft
from radioclim.quantities.estimate import Recipe
from radioclim.quantities.from_stations import climate_draft
from radioclim.quantities.wording import exceeded_text, source_of
from radioclim.workflow.climate import StationMap
from radioclim.workflow.soundings import (
    GradientMap,
    KFactorMap,
    VapourColumnMap,
    ZenithAttenuationMap,
)
from radioclim_models import refractivity

_DUCT = "the gradient is below −157 N-units/km, where k has no meaning, so they are nodata"


def _draft(
    context: Context,
    spec: StationMap,
    of: Callable[[Ascents], np.ndarray],
    label: str,
    source: str,
    lowest: float,
) -> Draft:
    if context.soundings is None:
        raise InputError(
            f"{spec.quantity} needs soundings. Add a source of IGRA2 or Wyoming files."
        )
    ascents = Ascents(context.soundings)
    every = ascents.index.assign(ascent=of(ascents)).join(context.stations, "station", "inner")
    records = every.dropna(subset="ascent").astype({"station": "category"}).reset_index(drop=True)
    if records["station"].nunique() < 2:
        raise InputError(
            "a map needs usable soundings from several stations near the region. "
            "For one station, use `radioclim site FILE`."
        )
    recipe = Recipe(
        ("ascent",),
        lambda w: np.maximum(w["ascent"], lowest),
        route="stations",
        bounds=(lowest, np.inf),
    )
    draft = climate_draft(
        replace(context, all_records=records, memo={}), spec, recipe, label, [source, "soundings"]
    )
    draft.source = source
    if unusable := len(every) - len(records):
        draft.warnings.append(
            f"Left out: {unusable:,} of {len(every):,} ascents, whose levels cannot tell."
        )
    return draft


def vapour_column_map(context: Context, spec: VapourColumnMap) -> Draft:
    return _draft(context, spec, Ascents.vapour_column, spec.label, "Summed up to 300 hPa", 0)


def zenith_attenuation_map(context: Context, spec: ZenithAttenuationMap) -> Draft:
    model, f = spec.methods[spec.method], spec.frequency_ghz
    return _draft(
        context,
        spec,
        lambda a: a.zenith_attenuation(model, f),
        f"{spec.label} at {f:g} GHz",
        source_of(model),
        0,
    )


def gradient_map(context: Context, spec: GradientMap) -> Draft:
    label = f"{spec.label} in the lowest {spec.layer_m:,} m"
    return _draft(
        context,
        spec,
        lambda a: a.gradient(spec.layer_m),
        label,
        source_of("refractivity.gradient"),
        -np.inf,
    )


def k_factor_map(context: Context, spec: KFactorMap) -> Draft:
    """k has a pole, so it is the gradient that is averaged and gridded. k falls as that rises."""
    flipped = spec.percent and 100 - spec.percent
    draft = gradient_map(context, spec.model_copy(update={"percent": flipped}))
    of_gradient = draft.kernel

    def kernel(points: Points, inputs: dict[str, np.ndarray]) -> dict[str, np.ndarray]:
        found = dict(of_gradient(points, inputs))
        k = refractivity.k_factor(found["value"])
        ducts = (found["value"] <= -157).any(axis=1, keepdims=True)
        return {
            "value": k,
            "stderr": found.get("stderr", np.nan) * k**2 / 157,
            _DUCT: np.asarray(ducts),
        }

    draft.kernel, draft.flags, draft.source = kernel, [_DUCT], source_of("refractivity.k_factor")
    if spec.percent and flipped:
        draft.title = draft.title.replace(exceeded_text(flipped), exceeded_text(spec.percent))
    if draft.stations is not None:
        columns = ["value", "predicted", "predicted_on_terrain"]
        draft.stations[columns] = refractivity.k_factor(draft.stations[columns].to_numpy())
    return draft
