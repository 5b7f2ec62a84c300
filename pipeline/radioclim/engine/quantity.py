"""What a quantity's class starts from: its keys, what it needs of its inputs, and `compute`.

A workflow is validated with these classes alone, so they load no raster or table library.
"""

from __future__ import annotations

import re
from dataclasses import dataclass
from enum import Enum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, Literal, Self

from pydantic import (
    BeforeValidator,
    Field,
    PlainSerializer,
    PlainValidator,
    PositiveFloat,
    ValidationInfo,
    model_validator,
)

from radioclim.core.errors import suggest
from radioclim.core.meaning import Meaning
from radioclim.workflow.base import FilePath, Section, beside_workflow
from radioclim.workflow.names import Name
from radioclim.workflow.times import PeriodKey, TimeKey
from radioclim_models.catalogue import MODELS

if TYPE_CHECKING:
    import pandas as pd

    from radioclim.engine.context import Context
    from radioclim.engine.engine import Engine
    from radioclim.engine.result import Result
    from radioclim.gridding import Grid
    from radioclim.itu.maps import ItuMap, Plausible

#: By name. A class enters itself when it is defined with one.
QUANTITIES: dict[str, type[Quantity]] = {}

TILTS_DEG = {"horizontal": 0.0, "circular": 45.0, "vertical": 90.0}


class Itu(Enum):
    """An input that is ITU's own map of it. It is no text, since text names another map."""

    MAP = "itu"


ITU = Itu.MAP


def _is_itu(value: Any, info: ValidationInfo) -> bool:
    """The workflow's own map named "itu" wins, also where a list has made several of it."""
    others = set((info.context or {}).get("maps") or ()) - {(info.data or {}).get("name")}
    is_taken = any(re.fullmatch(r"itu(_[\d.]+(ghz|pct))*", name) for name in others)
    return isinstance(value, str) and value == ITU.value and not is_taken


def _parse_input(value: Any, info: ValidationInfo) -> float | str | Path | Itu:
    """A number stays a number and a map's name stays text; anything else must be a file."""
    if value is ITU or _is_itu(value, info):
        return ITU
    if isinstance(value, bool) or not isinstance(value, int | float | str | Path):
        raise ValueError("give another map's name, a raster file or a number.")
    if isinstance(value, int | float):
        if not abs(value) < float("inf"):
            raise ValueError("give a finite number.")
        return float(value)
    maps = (info.context or {}).get("maps")
    if isinstance(value, str) and (maps is None or value in maps):
        return value
    if (path := beside_workflow(Path(value), info)).is_file():
        return path
    family = [name for name in maps or () if name.startswith(f"{value}_")]
    hint = f"Name one of: {', '.join(family)}." if family else suggest(str(value), maps or ())
    hint = 'For ITU\'s map, write "itu".' if str(value).strip() in ("ITU", "Itu") else hint
    raise ValueError(f"'{value}' is neither a map of this workflow nor a file. {hint}".strip())


def _parse_isolines(value: Any) -> Any:
    return {True: None, False: []}[value] if isinstance(value, bool) else value


# Outputs record a file by its name, which says nothing of the machine.
_BY_NAME = PlainSerializer(
    lambda value: value.name if isinstance(value, Path) else ITU.value if value is ITU else value
)

InputFile = Annotated[FilePath, _BY_NAME]
#: Another map's name (text), a raster file (a path), a number or `ITU`.
Input = Annotated[float | str | Path | Itu, PlainValidator(_parse_input), _BY_NAME]
Percent = Annotated[float, Field(gt=0, lt=100)]
Isolines = Annotated[list[float] | PositiveFloat | None, BeforeValidator(_parse_isolines)]


@dataclass(frozen=True)
class Needs:
    """What an `Input` must be. A raster's pixels outside the limits are taken for voids."""

    units: str
    limits: tuple[float, float] | None = None


class Product(Section):
    """Something that a build makes, and makes again only when it or its inputs change."""

    #: What the names of its other files add to `name`, after an underscore.
    suffixes: ClassVar[tuple[str, ...]] = ()
    #: The columns of the records that it can depend on. None is all of them.
    reads: ClassVar[tuple[str, ...] | None] = ()

    name: Name
    title: str | None = None

    @property
    def needs_records(self) -> bool:
        """Whether it cannot be made without a source."""
        return False

    @classmethod
    def needs(cls) -> dict[str, Needs]:
        """Of each key that holds an `Input`, or a list of them."""
        fields = cls.model_fields.items()
        return {key: n for key, field in fields for n in field.metadata if isinstance(n, Needs)}

    def depends_on(self) -> list[str]:
        """The maps that it is made from."""
        return [value for value in self._inputs() if isinstance(value, str)]

    def files(self) -> list[Path]:
        """The files that it reads, other than the sources."""
        return [value for value in self._inputs() if isinstance(value, Path)]

    def terrain_pixel_m(self) -> float | None:
        """How fine a downloaded terrain must be for it, if finer than the cells need."""
        return None

    def download(self, grid: Grid) -> None:
        """Put what it reads from a service into the cache, for `radioclim fetch`."""

    def check_count(self) -> None:
        """Refuse a file of its own that has too many rows, before any work starts."""

    def columns_read(self) -> tuple[str, ...] | None:
        """`reads`, unless its keys decide that."""
        return self.reads

    def records_read(self, context: Context) -> list[pd.DataFrame]:
        """All that it takes from the sources. It is rebuilt when any of this changes."""
        columns = self.columns_read()
        return [] if columns == () or context.all_records is None else [context.table_of(columns)]

    def models(self) -> list[str]:
        """The models that get this product's keys as their parameters."""
        return []

    def model_arguments(self) -> dict[str, float]:
        """The numbers that the workflow fixes, under the models' parameter names."""
        return {key: value for key, value in self if isinstance(value, float)}

    def itu_input(self, key: str) -> ItuMap | None:
        """What "itu" stands for as that input, at the percentage that is needed here."""
        return None

    @model_validator(mode="after")
    def _check_itu_inputs(self) -> Self:
        for key in self.needs():
            given = getattr(self, key)
            if ITU in (given if isinstance(given, list) else [given]) and not self.itu_input(key):
                raise ValueError(
                    f"ITU has no map of `{key}`. Give another map's name, a raster or a number."
                )
        return self

    def _inputs(self) -> list[Any]:
        values = [getattr(self, key) for key in self.needs()]
        return [one for value in values for one in (value if isinstance(value, list) else [value])]

    def check_hard_ranges(self) -> None:
        for model in (MODELS[name] for name in self.models()):
            given = {k: v for k, v in self.model_arguments().items() if k in model.parameters}
            if refusals := model.refusals(**given):
                raise ValueError(f"{refusals[0].rstrip('.')}. Change the value or the method.")


class Quantity(Product):
    """The keys of any map. A subclass adds its own, says what it is, and computes it."""

    label: ClassVar[str]
    units: ClassVar[str]
    #: Each `method`, and the model that it names.
    methods: ClassVar[dict[str, str]] = {}
    suffixes: ClassVar[tuple[str, ...]] = ("stderr", "difference")

    quantity: str
    method: str | None = None
    percent: Percent | None = None
    interpolation: Literal["kriging", "idw", "spline"] = "kriging"
    uncertainty: bool = True
    isolines: Isolines = None
    max_distance_km: PositiveFloat | None = None
    reference: Input | None = None

    def __init_subclass__(cls, name: str | None = None) -> None:
        super().__init_subclass__()
        if name:
            QUANTITIES[name] = cls

    def compute(self, engine: Engine) -> Result:
        """Fit what the map needs, by one of the engine's verbs. Its cells stay lazy."""
        raise NotImplementedError

    def itu_counterpart(self, meaning: Meaning) -> ItuMap | Quantity | None:
        """ITU's map of values that mean this, or these keys with ITU's maps for inputs.

        It is what `reference = "itu"` subtracts, and what a climate is checked against.
        """
        return None

    def plausible(self, itu: ItuMap, result: Result) -> Plausible | None:
        """How far its stations may lie from that counterpart without a warning. None is any way."""
        return itu.plausible

    @property
    def meaning(self) -> Meaning:
        """What the keys alone say of its values."""
        return Meaning(self.units, frequency_ghz=getattr(self, "frequency_ghz", None))

    @property
    def subject(self) -> str:
        """How its title starts."""
        f = self.meaning.frequency_ghz
        return f"{self.label} at {f:g} GHz" if f else self.label

    @property
    def model(self) -> str:
        """The name of the model that `method` chooses, if any."""
        return self.methods.get(self.method or "", "")

    def models(self) -> list[str]:
        return [self.model] if self.model else []

    def _inputs(self) -> list[Any]:
        return [*super()._inputs(), self.reference]

    @model_validator(mode="after")
    def _check_method(self) -> Self:
        if self.method is not None and self.method not in self.methods:
            hint = suggest(self.method, self.methods) or "Remove the key."
            raise ValueError(f"{self.quantity} has no method '{self.method}'. {hint}")
        return self


class TimeKeys(Section):
    """Which records are used, and what is made of them over time."""

    time: TimeKey | None = None
    period: PeriodKey | None = None
    statistic: Literal["mean", "exceeded", "series"] | None = None
    percent: Percent | None = None
    by: Literal["month", "season", "hour"] | None = None

    @model_validator(mode="after")
    def _check_time_keys(self) -> Self:
        over_time = [key for key in ("period", "statistic", "percent", "by") if getattr(self, key)]
        if self.time and over_time:
            raise ValueError(f"`time` picks one instant, which has no `{over_time[0]}`. Keep one.")
        if self.statistic == "exceeded" and self.percent is None:
            raise ValueError('statistic = "exceeded" needs `percent`, the share of time.')
        if self.statistic in ("mean", "series") and self.percent is not None:
            raise ValueError(f"a {self.statistic} has no `percent`. Remove one of the two keys.")
        if self.statistic == "series" and self.by:
            raise ValueError("a series has a band for each time, so `by` has no meaning. Keep one.")
        return self


class StationQuantity(TimeKeys, Quantity):
    """A map made from station records."""

    reads: ClassVar[tuple[str, ...] | None] = None
    #: Whether one undated value a station may be what is exceeded for `percent` of the time.
    takes_published_values: ClassVar[bool] = False

    route: Literal["fields", "stations"] | None = None

    @property
    def needs_records(self) -> bool:
        return True


class Polarised(Section):
    """The keys of a radio wave that rain acts on."""

    frequency_ghz: PositiveFloat
    polarisation: Literal["horizontal", "vertical", "circular"] | None = None
    tilt_deg: Annotated[float, Field(ge=0, le=90)] | None = None

    @property
    def tilt(self) -> float:
        """Degrees from the horizontal, which rain attenuates most and so is the default."""
        return (
            TILTS_DEG[self.polarisation or "horizontal"] if self.tilt_deg is None else self.tilt_deg
        )

    @property
    def polarisation_text(self) -> str:
        names = [name for name, tilt in TILTS_DEG.items() if tilt == self.tilt]
        return f"{names[0]} polarisation" if names else f"polarisation tilted {self.tilt:g}°"

    @model_validator(mode="after")
    def _check_polarisation(self) -> Self:
        if self.polarisation and self.tilt_deg is not None:
            raise ValueError("`polarisation` and `tilt_deg` say the same thing. Keep one.")
        return self
