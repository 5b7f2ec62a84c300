"""The maps: for each quantity, the fields that it needs and the model that it applies."""

from collections.abc import Callable
from typing import Any

from radioclim.core.errors import InputError
from radioclim.core.layer import Layer
from radioclim.quantities import air, attenuation, droplets, rain_rate, soundings
from radioclim.quantities.context import Context
from radioclim.quantities.draft import Draft, finish
from radioclim.quantities.links import coverage, slant, terrestrial
from radioclim.quantities.links.register import make_register
from radioclim.workflow.product import MapSpec

__all__ = ["Context", "make_layer", "make_register"]

_MAKERS: dict[str, Callable[[Context, Any], Draft]] = {
    "field": air.field_map,
    "refractivity": air.refractivity_map,
    "gas_attenuation": air.gas_map,
    "rain_rate": rain_rate.rain_rate_map,
    "rain_attenuation": attenuation.rain_attenuation_map,
    "specific_attenuation": attenuation.specific_attenuation_map,
    "fog_attenuation": droplets.fog_map,
    "cloud_attenuation": droplets.cloud_map,
    "fog_occurrence": droplets.fog_occurrence_map,
    "vapour_column": soundings.vapour_column_map,
    "zenith_attenuation": soundings.zenith_attenuation_map,
    "refractivity_gradient": soundings.gradient_map,
    "k_factor": soundings.k_factor_map,
    "terrestrial_fade": terrestrial.fade_map,
    "hop_length": terrestrial.hop_length_map,
    "availability": terrestrial.availability_map,
    "coverage": coverage.coverage_map,
    "slant_fade": slant.slant_fade_map,
    "sky_noise": slant.sky_noise_map,
}


def make_layer(context: Context, spec: MapSpec) -> Layer:
    """Fit what the map needs. Its cells stay lazy."""
    try:
        return finish(context, spec, _MAKERS[spec.quantity](context, spec))
    except InputError as error:
        raise InputError(f"map '{spec.name}': {error}") from None
