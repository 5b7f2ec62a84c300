"""The keys that the link maps share, and the checks of the rain that they start from."""

from __future__ import annotations

from typing import TYPE_CHECKING, Annotated, ClassVar, Self

import numpy as np
from pydantic import NonNegativeFloat, model_validator

from radioclim.core.errors import InputError
from radioclim.core.meaning import Meaning
from radioclim.core.notes import Note
from radioclim.engine.quantity import ITU, Input, Percent, Polarised, Quantity
from radioclim.quantities.attenuation import LOSS, RAIN_RATE
from radioclim.quantities.links.hop import CLEAR_AIR, Hop, InRain
from radioclim.workflow.base import Section
from radioclim_models.terrestrial import PERCENT

if TYPE_CHECKING:
    from radioclim.engine.engine import Engine
    from radioclim.engine.inputs import Field
    from radioclim.engine.result import Result

BUDGET_KEYS = ("power_dbm", "tx_gain_dbi", "rx_gain_dbi", "losses_db", "threshold_dbm")
WEATHER = ("rain_rate", "rain_attenuation", *CLEAR_AIR)
TERRESTRIAL = {"p530": "terrestrial.rain_p530", "ccir": "terrestrial.rain_ccir"}


class Gains(Section):
    power_dbm: float | None = None
    tx_gain_dbi: float = 0.0
    rx_gain_dbi: float = 0.0
    losses_db: NonNegativeFloat = 0.0


class Budget(Gains):
    threshold_dbm: float | None = None

    @property
    def system_gain_db(self) -> float | None:
        """What the path may lose in all."""
        if self.power_dbm is None or self.threshold_dbm is None:
            return None
        gains = self.tx_gain_dbi + self.rx_gain_dbi - self.losses_db
        return self.power_dbm + gains - self.threshold_dbm


class OnPath(InRain, Quantity, Polarised):
    percent: Percent = 0.01
    rain_rate: Annotated[Input | None, RAIN_RATE] = None
    #: For the CCIR method, in place of P.838 on `rain_rate`.
    rain_attenuation: Annotated[Input | None, LOSS] = None

    #: Whether the map makes no sense without rain.
    needs_rain: ClassVar[bool] = True

    def model_arguments(self) -> dict[str, float]:
        rate = {"rain_rate_001_mm_h": self.rain_rate} if isinstance(self.rain_rate, float) else {}
        return super().model_arguments() | rate | {"percent": self.annual_percent}

    @model_validator(mode="after")
    def _check_rain(self) -> Self:
        if self.rain_attenuation is not None and (
            self.method != "ccir" or self.rain_rate is not None
        ):
            raise ValueError(
                "`rain_attenuation` is for the method 'ccir', in place of `rain_rate`."
            )
        if self.needs_rain and self.rain_rate is None and self.rain_attenuation is None:
            raise ValueError(
                "the key 'rain_rate' is missing. Add a map's name, a raster or a number."
            )
        return self

    def itu_counterpart(self, meaning: Meaning) -> Self | None:
        if self.rain_rate is None and self.rain_attenuation is None:
            return None
        return self.model_copy(update={"rain_rate": ITU, "rain_attenuation": None})

    def hop(self, engine: Engine) -> tuple[Hop, list[Note]]:
        """The radio path, once its rain is found to be what the method starts from."""
        if loss := engine.inputs.get("rain_attenuation"):
            loss.meaning.require(
                loss.label, "Give both the same `polarisation`.", tilt_deg=self.tilt
            )
        percent, notes = rain_percent(
            loss or engine.inputs.get("rain_rate"), self, self.method or ""
        )
        return Hop(self.method or "", self.frequency_ghz, self.tilt, self, percent), notes

    def for_its_time(self, result: Result, statistic: str | None) -> Result:
        """A path's share of the time is its own, and not that of its rain."""
        percent = self.percent if statistic else None
        own = {"percent": percent, "worst_month": bool(self.worst_month), "tilt_deg": self.tilt}
        return result.meaning(statistic=statistic, **own).attaching(
            parameters={"tilt_deg": self.tilt}
        )


class OnHop(OnPath):
    methods: ClassVar = TERRESTRIAL

    method: str = "p530"
    gas_attenuation: Annotated[Input | None, LOSS] = None
    fog_attenuation: Annotated[Input | None, LOSS] = None

    @property
    def causes_text(self) -> str:
        causes = [key.partition("_")[0] for key in WEATHER if getattr(self, key) is not None]
        causes += ["multipath"] if getattr(self, "multipath", False) else []
        if len(causes) == 1:
            return f"{causes[0]} only"
        return " and ".join(causes) or "no weather"


def rain_percent(rain: Field | None, time: InRain, method: str) -> tuple[float, list[Note]]:
    """The percentage that a rain input stands for, checked against what the method starts from."""
    if rain is None:
        return 0.01, []
    label, meaning, stated = rain.label, rain.meaning, rain.meaning.percent
    if meaning.worst_month or (
        (meaning.statistic or rain.layer) and meaning.statistic != "exceeded"
    ):
        raise InputError(
            f"{label} is not what is exceeded for a share of the year. Name a map of that."
        )
    meaning.require(label, "Make it with a `conversion` to one minute.", integration_min=1)
    meaning.require(label, "Remove `rain_rate_percent`.", percent=time.rain_rate_percent)
    percent = stated or time.rain_rate_percent or 0.01
    if not (np.isclose(percent, 0.01) or (method == "ccir" and PERCENT.holds(percent))):
        raise InputError(
            f"the method '{method}' starts from the rain exceeded 0.01 % of the time, and {label} "
            f'is for {percent:g} %. Name a map for 0.01 %, or use method = "ccir" (0.001 to 1 %).'
        )
    text = f"{label} is taken as exceeded 0.01 % of the time. `rain_rate_percent` says otherwise."
    is_assumed = np.isnan(rain.number) and not stated and not time.rain_rate_percent
    return percent, [Note("assumed", text)] if is_assumed else []
