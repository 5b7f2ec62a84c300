"""The keys of a link register. `assessment` works its links out."""

import re
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, PositiveFloat, ValidationInfo

from radioclim.engine.quantity import Input, InputFile, Product
from radioclim.quantities.attenuation import LOSS, RAIN_RATE
from radioclim.quantities.links.hop import InRain
from radioclim.quantities.links.path import TERRESTRIAL
from radioclim.workflow.features import FeatureKeys, check_count_quickly, within_size


def _each_frequency(value: Any, info: ValidationInfo) -> list[Any]:
    """The plain name of a list of frequencies stands for all its maps."""
    if isinstance(value, list):
        return value
    names = (info.context or {}).get("maps", ())
    return [n for n in names if re.fullmatch(rf"{re.escape(str(value))}_[\d.]+ghz", n)] or [value]


class LinkRegister(InRain, FeatureKeys, Product):
    """A `[[links]]` table. Its radio keys serve the rows that lack their own."""

    path: InputFile
    method: Literal["p530", "ccir"] = "p530"
    rain_rate: Annotated[Input, RAIN_RATE]
    gas_attenuation: Annotated[list[Input], BeforeValidator(_each_frequency), LOSS] = Field(
        default_factory=list
    )
    fog_attenuation: Annotated[list[Input], BeforeValidator(_each_frequency), LOSS] = Field(
        default_factory=list
    )
    frequency_ghz: PositiveFloat | None = None
    polarisation: Literal["horizontal", "vertical", "circular"] | None = None
    fade_margin_db: PositiveFloat | None = None

    def files(self) -> list[Path]:
        return [*super().files(), within_size(self.path)]

    def check_count(self) -> None:
        check_count_quickly(self.path, self, "link")

    def models(self) -> list[str]:
        return [TERRESTRIAL[self.method]]

    def model_arguments(self) -> dict[str, float]:
        return super().model_arguments() | {"percent": self.annual_percent}
