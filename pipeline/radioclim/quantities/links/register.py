"""The keys of a link register. `assessment` works its links out."""

from __future__ import annotations

import re
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

from pydantic import BeforeValidator, Field, PositiveFloat, ValidationInfo

from radioclim.engine.quantity import Input, InputFile, Product
from radioclim.itu import maps as itu
from radioclim.quantities.attenuation import LOSS, RAIN_RATE
from radioclim.quantities.links import fading
from radioclim.quantities.links.fading import MultipathKeys
from radioclim.quantities.links.hop import InRain
from radioclim.quantities.links.path import TERRESTRIAL
from radioclim.quantities.links.terrain_keys import DOWNLOADED_M, WORLDCOVER, GroundKeys
from radioclim.workflow.features import FeatureKeys, check_count_quickly, within_size

if TYPE_CHECKING:
    from radioclim.gridding import Grid


def _each_frequency(value: Any, info: ValidationInfo) -> list[Any]:
    """The plain name of a list of frequencies stands for all its maps."""
    if isinstance(value, list):
        return value
    names = (info.context or {}).get("maps", ())
    return [n for n in names if re.fullmatch(rf"{re.escape(str(value))}_[\d.]+ghz", n)] or [value]


class LinkRegister(MultipathKeys, GroundKeys, InRain, FeatureKeys, Product):
    """A `[[links]]` table. Its radio keys serve the rows that lack their own."""

    multipath_only = ("dn1", "sa_m")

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
        return [*super().files(), *self.clutter_files(), within_size(self.path)]

    def check_count(self) -> None:
        check_count_quickly(self.path, self, "link")

    def models(self) -> list[str]:
        return [TERRESTRIAL[self.method], *([fading.MODEL] if self.multipath else [])]

    @property
    def asks_for_terrain(self) -> bool:
        return any(getattr(self, key) is not None for key in GroundKeys.model_fields)

    def itu_input(self, key: str) -> itu.ItuMap | None:
        if key == "delta_n":
            return itu.delta_n()
        return self.itu_multipath(key) or super().itu_input(key)

    def terrain_pixel_m(self) -> float | None:
        return DOWNLOADED_M

    def download(self, grid: Grid) -> None:
        if self.clutter == WORLDCOVER:
            from radioclim.quantities.links.assessment import download_for

            download_for(self, grid)

    def model_arguments(self) -> dict[str, float]:
        return super().model_arguments() | {"percent": self.annual_percent}
