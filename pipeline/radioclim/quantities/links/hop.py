"""The weather's loss on a terrestrial path, by either method, and its inverse."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from radioclim.core.errors import InputError
from radioclim.quantities.context import Context
from radioclim.quantities.given import Given, check_frequency, given
from radioclim.workflow.links import HopMap, InRain, PathMap
from radioclim_models import rain, terrestrial, worst_month
from radioclim_models.terrestrial import PERCENT, Curve

MINUTES_A_YEAR = 365.25 * 1440
CLEAR_AIR = ("gas_attenuation", "fog_attenuation")

#: The inputs of a path under their keys: one for rain, and perhaps those of `CLEAR_AIR`.
Climate = Mapping[str, Any]


@dataclass(frozen=True)
class Hop:
    method: str
    frequency_ghz: Any
    tilt_deg: Any
    time: InRain
    #: The percentage that the rain input stands for.
    from_percent: float

    def rain(self, climate: Climate) -> Curve:
        """The rain loss against the length."""
        percent = self.time.annual_percent
        if self.method == "ccir":
            return terrestrial.curve_ccir(self.gamma(climate), percent, self.from_percent)
        return terrestrial.curve_p530(
            _valid(climate.get("rain_rate", 0.0)), self.frequency_ghz, self.tilt_deg, percent
        )

    def gamma(self, climate: Climate, elevation_angle_deg: Any = 0.0) -> Any:
        if "rain_attenuation" in climate:
            return _valid(climate["rain_attenuation"])
        return rain.p838(
            climate.get("rain_rate", 0.0), self.frequency_ghz, self.tilt_deg, elevation_angle_deg
        )

    def outage(self, climate: Climate, length_km: Any, margin_db: Any) -> tuple[Any, Any]:
        """The percentage of time that rain takes more than the margin, and its `LIMITS` class."""
        margin = np.maximum(margin_db, 1e-9)
        if self.method == "ccir":
            percent = terrestrial.outage_ccir(
                self.gamma(climate), length_km, margin, self.from_percent
            )
        else:
            percent = terrestrial.outage_p530(
                climate["rain_rate"], self.frequency_ghz, self.tilt_deg, length_km, margin
            )
        edges = [
            margin_db <= 0,
            percent >= PERCENT.high * 0.999999,
            percent <= PERCENT.low * 1.000001,
        ]
        limit = np.select(np.broadcast_arrays(*edges), [3, 2, 1], 0) + 0 * percent
        if pair := self.time.q1_and_beta:
            percent = worst_month.from_annual(percent, *pair)
        return np.where(limit == 3, 100, percent), limit


LIMITS = (
    "Within the method's range",
    "This or better",
    "This or worse",
    "No margin even without rain",
)


def clear_air_db_km(climate: Climate) -> Any:
    return sum(_valid(climate[key]) for key in CLEAR_AIR if key in climate)


def _valid(values: Any) -> Any:
    return np.where(values >= 0, values, np.nan)


def rain_percent(source: Given | None, time: InRain, method: str) -> tuple[float, list[str]]:
    """The percentage that a rain input stands for, checked against what the method starts from."""
    if source is None:
        return 0.01, []
    stated = source.parameters.get("percent")
    if source.parameters.get("worst_month") or (source.layer and stated is None):
        raise InputError(
            f"{source.label} is not what is exceeded for a share of the year. Name a map of that."
        )
    if stated and time.rain_rate_percent not in (None, stated):
        raise InputError(f"{source.label} is for {stated:g} %. Remove `rain_rate_percent`.")
    percent = stated or time.rain_rate_percent or 0.01
    if not (np.isclose(percent, 0.01) or (method == "ccir" and PERCENT.holds(percent))):
        raise InputError(
            f"the method '{method}' starts from the rain exceeded 0.01 % of the time, and "
            f"{source.label} "
            f'is for {percent:g} %. Name a map for 0.01 %, or use method = "ccir" (0.001 to 1 %).'
        )
    is_assumed = source.raster and not stated and not time.rain_rate_percent
    return percent, [
        f"{source.label} is taken as exceeded 0.01 % of the time. `rain_rate_percent` says "
        "otherwise."
    ] if is_assumed else []


def path_inputs(
    context: Context, spec: PathMap, units: Mapping[str, str]
) -> tuple[Hop, list[Given], list[str]]:
    """The radio path, the inputs that the map names (rain first), and warnings."""
    every = {"rain_rate": "mm/h", "rain_attenuation": "dB/km", **units}
    sources = [
        given(context, getattr(spec, key), key, unit)
        for key, unit in every.items()
        if getattr(spec, key) is not None
    ]
    for source in sources:
        check_frequency(source, spec.frequency_ghz)
        if (
            source.key == "rain_attenuation"
            and source.parameters.get("tilt_deg", spec.tilt) != spec.tilt
        ):
            raise InputError(
                f"{source.label} is not for {spec.polarisation_text}. Give both the same "
                "`polarisation`."
            )
        if source.key.endswith("attenuation") and source.number < 0:
            raise InputError(f"{source.key} cannot be negative.")
    wet = next(
        (source for source in sources if source.key in ("rain_rate", "rain_attenuation")), None
    )
    percent, warnings = rain_percent(wet, spec, spec.method or "")
    return Hop(spec.method or "", spec.frequency_ghz, spec.tilt, spec, percent), sources, warnings


def hop_inputs(context: Context, spec: HopMap) -> tuple[Hop, list[Given], list[str]]:
    return path_inputs(context, spec, dict.fromkeys(CLEAR_AIR, "dB/km"))


def causes_text(sources: list[Given]) -> str:
    causes = [source.key.partition("_")[0] for source in sources]
    return " and ".join(causes) + " only" * (len(causes) == 1) if causes else "no weather"
