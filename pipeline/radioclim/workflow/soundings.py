"""The keys of the maps that are made from radiosonde ascents."""

from typing import ClassVar, Literal

from pydantic import PositiveFloat

from radioclim.core.records import CF_DB
from radioclim.workflow.climate import StationMap
from radioclim.workflow.product import MapSpec


class VapourColumnMap(StationMap):
    label = "Water vapour column"
    units, cf_units = "kg/m²", "kg m-2"


class ZenithAttenuationMap(StationMap):
    label = "Zenith vapour attenuation"
    units, cf_units = "dB", CF_DB
    #: Fišer's methods L, C, CM, CS and S.
    methods: ClassVar = {
        name: f"gas.{name}"
        for name in (
            "vapour_p676",
            "vapour_ccir",
            "vapour_ccir_linear",
            "vapour_ccir_1983",
            "zenith_vapour_salonen",
        )
    }

    method: str = "vapour_p676"
    frequency_ghz: PositiveFloat


class GradientMap(StationMap):
    label = "Refractivity gradient"
    units, cf_units = "N-units/km", "1e-6 km-1"

    layer_m: Literal[100, 1000] = 1000


class KFactorMap(GradientMap):
    label = "Effective Earth radius factor"
    units, cf_units = "", "1"


SOUNDING_QUANTITIES: dict[str, type[MapSpec]] = {
    "vapour_column": VapourColumnMap,
    "zenith_attenuation": ZenithAttenuationMap,
    "refractivity_gradient": GradientMap,
    "k_factor": KFactorMap,
}
