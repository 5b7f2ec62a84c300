"""Rain attenuation from a rain rate, and the sum of several causes."""

from __future__ import annotations

from typing import TYPE_CHECKING, Annotated, Any, ClassVar, Self

import numpy as np
from pydantic import Field, PositiveFloat, model_validator

from radioclim.core.errors import InputError
from radioclim.core.meaning import Meaning
from radioclim.core.notes import Note
from radioclim.engine.quantity import ITU, Input, Needs, Polarised, Quantity
from radioclim.engine.titles import source_of, when
from radioclim.itu import maps as itu
from radioclim_models.catalogue import MODELS

if TYPE_CHECKING:
    from radioclim.engine.engine import Engine
    from radioclim.engine.result import Result

#: No map of what is exceeded comes near the upper limits, and codes such as 999 lie above them.
RAIN_RATE, LOSS = Needs("mm/h", (0, 900)), Needs("dB/km", (0, 900))
_OTHER_PERCENT = "Remove `percent` here, or name a map for that percentage."


class RainAttenuation(Quantity, Polarised, name="rain_attenuation"):
    label, units = "Rain attenuation", "dB/km"
    methods: ClassVar = {
        name: f"rain.{name}" for name in ("p838", "freeman", "maggiori", "tn101", "mie")
    }

    method: str = "p838"
    rain_rate: Annotated[Input, RAIN_RATE]
    elevation_angle_deg: float = 0.0
    temperature_c: float | None = None

    def model_arguments(self) -> dict[str, float]:
        rate = {"rain_rate_mm_h": self.rain_rate} if isinstance(self.rain_rate, float) else {}
        return super().model_arguments() | rate

    @model_validator(mode="after")
    def _check_method_keys(self) -> Self:
        if self.temperature_c is not None and self.method != "mie":
            raise ValueError("only the method 'mie' takes the drops' `temperature_c`. Remove it.")
        return self

    def itu_input(self, key: str) -> itu.ItuMap:
        return itu.rain_rate(self.percent or 0.01)

    def itu_counterpart(self, meaning: Meaning) -> Self | None:
        """Rain that states no percentage is compared with ITU's at 0.01 %."""
        is_annual = meaning.statistic in ("exceeded", None) and not meaning.worst_month
        if not is_annual or (meaning.integration_min or 1) > 1:
            return None
        return self.model_copy(update={"rain_rate": ITU, "percent": meaning.percent})

    def compute(self, engine: Engine) -> Result:
        model, rate = MODELS[self.model], engine.inputs["rain_rate"]
        stated = {"tilt_deg": self.tilt} | self.model_arguments() | {"rain_rate_mm_h": rate}
        arguments = {key: value for key, value in stated.items() if key in model.parameters}
        result = engine.apply(model.function, **arguments)
        if percent := self.percent:
            rate.meaning.require(rate.label, _OTHER_PERCENT, statistic="exceeded", percent=percent)
            result = result.meaning(statistic="exceeded", percent=percent)
        tilt, meaning = self.tilt if "tilt_deg" in model.parameters else None, result.field.meaning
        worst = rate.layer.parameters.get("worst_month") if rate.layer else meaning.worst_month
        polarisation = "" if tilt is None else self.polarisation_text
        rain = rate.label if rate.itu else "" if rate.layer else f"rain rate {rate.label}"
        parameters = {"percent": meaning.percent, "worst_month": worst or None}
        parameters |= {} if tilt is None else {"tilt_deg": tilt}
        result = result.titled(None, source_of(self.model), polarisation, rain)
        result = result.meaning(tilt_deg=tilt).attaching(parameters=parameters)
        return result.noting(*self._idle_notes())

    def _idle_notes(self) -> list[Note]:
        is_polarised = self.polarisation or self.tilt_deg is not None
        asked = {
            ("tilt_deg", "polarisation"): is_polarised
            and (self.method, self.tilt) != ("maggiori", 45),
            ("elevation_angle_deg", "elevation angle"): self.elevation_angle_deg,
        }
        return [
            Note("idle_key", f"The method '{self.method}' takes no account of the {what} given.")
            for (key, what), is_set in asked.items()
            if is_set and key not in MODELS[self.model].parameters
        ]


class SpecificAttenuation(Quantity, name="specific_attenuation"):
    label, units = "Specific attenuation", "dB/km"

    maps: Annotated[list[Input], Field(min_length=1), LOSS]
    frequency_ghz: PositiveFloat | None = None

    def compute(self, engine: Engine) -> Result:
        stated = (term.meaning.frequency_ghz for term in engine.inputs.values())
        if not self.frequency_ghz and (f := next(filter(None, stated), None)):
            engine = engine.using(frequency_ghz=f)
            return engine.keys.compute(engine)
        terms = list(engine.inputs.values())
        exceeded = [term for term in terms if term.meaning.statistic == "exceeded"]
        for term in exceeded:
            term.meaning.require(term.label, _OTHER_PERCENT, percent=self.percent)
        if self.percent and not exceeded and all(term.layer for term in terms):
            raise InputError(
                "none of its maps is a value exceeded. Remove `percent`, or set it there."
            )
        result, labels = engine.apply(_total, **engine.inputs), [term.label for term in terms]
        if result.field.meaning.statistic == "mixed":
            times = [when(term.meaning).lstrip(", ") for term in terms]
            labels = [f"{a} ({b})" if b else a for a, b in zip(labels, times, strict=True)]
        if len(exceeded) > 1:
            text = "Each cause is taken at its own worst time. They seldom coincide, so the sum is"
            text += " exceeded less often than each of them."
            result = result.noting(Note("not_together", text))
        result = result.attaching(parameters={"frequency_ghz": self.frequency_ghz})
        return result.titled(self.subject, f"the sum of {' and '.join(labels)}")


def _total(**terms: np.ndarray) -> Any:
    return sum(np.where(term >= 0, term, np.nan) for term in terms.values())
