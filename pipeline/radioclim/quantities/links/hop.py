"""The weather's loss on a terrestrial path, by either method, and its inverse."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from radioclim.engine.quantity import Percent
from radioclim.itu import maps as itu
from radioclim.workflow.base import Section
from radioclim_models import rain, terrestrial, worst_month
from radioclim_models.terrestrial import PERCENT, Curve

MINUTES_A_YEAR = 365.25 * 1440
CLEAR_AIR = ("gas_attenuation", "fog_attenuation")

#: The inputs of a path under their keys: one for rain, and perhaps those of `CLEAR_AIR`.
Climate = Mapping[str, Any]


class InRain(Section):
    """The share of time that a path is planned for, and what its rain map stands for."""

    percent: Percent = 0.01
    worst_month: bool | Literal["global", "frequent_rain", "dry"] = False
    #: The percentage of a rain rate that does not state its own.
    rain_rate_percent: Percent | None = None

    def itu_input(self, key: str) -> itu.ItuMap | None:
        return itu.rain_rate(self.rain_rate_percent or 0.01) if key == "rain_rate" else None

    @property
    def q1_and_beta(self) -> tuple[float, float] | None:
        name = "global" if self.worst_month is True else self.worst_month
        return worst_month.PRESETS[name] if name else None

    @property
    def annual_percent(self) -> float:
        pair = self.q1_and_beta
        return float(worst_month.to_annual(self.percent, *pair)) if pair else self.percent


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
