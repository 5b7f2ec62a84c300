"""The keys of paths over terrain: what lies on the ground, how the air bends a ray, the method."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import (
    Field,
    NonNegativeFloat,
    NonNegativeInt,
    PlainSerializer,
    PlainValidator,
    ValidationInfo,
    field_validator,
    model_validator,
)

from radioclim.core.errors import suggest
from radioclim.core.raster_files import files_named
from radioclim.engine.quantity import ITU, Input, Needs
from radioclim.itu import maps as itu
from radioclim.workflow.base import Section, beside_workflow
from radioclim_models.catalogue import MODELS

P1812 = MODELS["terrain.p1812"]
#: P.1812 ends here, and rain and gases begin to matter.
HIGHEST_GHZ = P1812.parameters["frequency_ghz"].hard.high
WORLDCOVER = "worldcover"
#: The pixel that is asked of a terrain that is downloaded.
DOWNLOADED_M = 90.0
#: Land cover has no more classes than this, and clutter no greater height in metres.
_MOST_CLASSES, _HIGHEST_M = 65_535, 500

BY_NAME = PlainSerializer(lambda value: value.name if isinstance(value, Path) else value)
_OF_P1812 = (
    *("time_percent", "location_percent", "location_sigma_db"),
    *("building_loss_db", "building_sigma_db", "n0"),
)


def is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def _parse_clutter(value: Any, info: ValidationInfo) -> float | str | Path:
    if is_number(value) and 0 <= value <= _HIGHEST_M:
        return float(value)
    if not isinstance(value, str | Path):
        raise ValueError(f'give a height from 0 to {_HIGHEST_M} m, a raster, or "{WORLDCOVER}".')
    if value == WORLDCOVER:
        return WORLDCOVER
    if not files_named(path := beside_workflow(Path(value), info)):
        raise ValueError(f"there is no file {path}. {suggest(str(value), [WORLDCOVER])}")
    return path


class GroundKeys(Section):
    """What decides a path's profile, and the Earth's bulge under it."""

    clutter: Annotated[float | str | Path, PlainValidator(_parse_clutter), BY_NAME] | None = None
    clutter_classes: (
        Literal["heights", "worldcover", "corine", "nlcd"]
        | dict[
            Annotated[NonNegativeInt, Field(le=_MOST_CLASSES)],
            Annotated[NonNegativeFloat, Field(le=_HIGHEST_M)],
        ]
        | None
    ) = None
    profile_step_m: Annotated[float, Field(ge=1, le=1000)] | None = None
    #: Its unit is checked when it is read, since a map of the surface's refractivity serves too.
    delta_n: Annotated[Input | None, Needs("")] = None
    k_factor: Annotated[float, Field(ge=0.3)] | None = None

    @model_validator(mode="after")
    def _check_ground(self) -> Self:
        if self.delta_n is not None and "k_factor" in self.model_fields_set:
            raise ValueError("`delta_n` and `k_factor` say the same thing. Keep one.")
        if self.clutter_classes is not None and not isinstance(self.clutter, Path | str):
            raise ValueError("`clutter_classes` describes a raster, and `clutter` names none.")
        return self

    @property
    def refraction(self) -> Any:
        """The input that gives ΔN, or None where `k_factor` does."""
        if "k_factor" in self.model_fields_set:
            return None
        return ITU if self.delta_n is None else self.delta_n

    def clutter_files(self) -> list[Path]:
        return [self.clutter] if isinstance(self.clutter, Path) else []


class PropagationKeys(GroundKeys):
    """How the loss is found from a profile."""

    frequency_ghz: Annotated[float, Field(gt=0)]
    propagation: Literal["sight", "p1812", "diffraction"] | None = None
    time_percent: float | None = None
    location_percent: Annotated[float, Field(ge=1, le=99)] | None = None
    location_sigma_db: Annotated[float, Field(ge=0, le=30)] | None = None
    building_loss_db: Annotated[float, Field(ge=0, le=100)] | None = None
    building_sigma_db: Annotated[float, Field(ge=0, le=30)] | None = None
    n0: Annotated[Input | None, Needs("N-units", (150, 500))] = None

    @property
    def is_over_terrain(self) -> bool:
        return self.propagation in ("p1812", "diffraction")

    @property
    def terrain_model(self) -> str:
        return f"terrain.{self.propagation}"

    def itu_refraction(self, key: str) -> itu.ItuMap | None:
        return {"delta_n": itu.delta_n(), "n0": itu.n0()}.get(key)

    @field_validator("time_percent")
    @classmethod
    def _within_the_method(cls, percent: float | None) -> float | None:
        if percent is not None and not P1812.parameters["percent"].hard.holds(percent):
            raise ValueError(
                f"P.1812 holds from 1 to 50 % of the time, and not for {percent:g} %. It tells "
                "how strong a signal can be, not how deeply it fades. Use 50 for coverage, and 1 "
                "or 10 for interference."
            )
        return percent

    @model_validator(mode="after")
    def _check_propagation(self) -> Self:
        given, f = self.model_fields_set, self.frequency_ghz
        if self.propagation != "p1812":
            self.refuse_keys(_OF_P1812, 'propagation = "p1812"')
        if not self.is_over_terrain:
            self.refuse_keys(GroundKeys.model_fields.keys() - {"k_factor"})
            return self
        if not (span := MODELS[self.terrain_model].parameters["frequency_ghz"].hard).holds(f):
            remedy = "Check that it is in GHz."
            if HIGHEST_GHZ < f <= 100:
                remedy = 'Use propagation = "diffraction", or check that it is in GHz.'
            raise ValueError(
                f"frequency_ghz = {f:g} is outside the range of {self.propagation}, {span} GHz. "
                + remedy
            )
        if self.propagation == "p1812" and "k_factor" in given:
            raise ValueError("P.1812 takes `delta_n`, not `k_factor`. 39.25 makes k = 4/3.")
        if self.building_sigma_db is not None and self.building_loss_db is None:
            raise ValueError("`building_sigma_db` is the spread of `building_loss_db`. Add that.")
        return self

    def refuse_keys(
        self, keys: Any, needed: str = 'propagation = "p1812" or "diffraction"'
    ) -> None:
        if idle := sorted(key for key in keys if getattr(self, key) is not None):
            raise ValueError(f"`{idle[0]}` needs {needed}. Set that, or remove the key.")

    def height_fault(self, key: str, metres: float) -> str:
        """Why an antenna cannot be that high above the ground; empty if it can."""
        span = MODELS[self.terrain_model].parameters[key].hard
        text = f"{key} = {metres:g} is outside the range of {self.propagation}, {span} m"
        return "" if span.holds(metres) else text
