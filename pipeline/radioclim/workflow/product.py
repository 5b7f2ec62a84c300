"""What every map and link register has: a name, inputs, and models whose ranges it must keep."""

import re
from pathlib import Path
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    PlainSerializer,
    PlainValidator,
    PositiveFloat,
    ValidationInfo,
    model_validator,
)

from radioclim.core.errors import suggest
from radioclim.core.layer import BAND_DIMENSIONS
from radioclim.workflow.base import FilePath, Section, beside_workflow
from radioclim_models.catalogue import MODELS

TILTS_DEG = {"horizontal": 0.0, "circular": 45.0, "vertical": 90.0}

# The build's own files, the NetCDF's own variables, and what Windows cannot use as a file name.
_RESERVED = {
    *("manifest", "report", "project", "region", "zones", "rejected", "latest"),
    *("x", "y", "lat", "lon", "latitude", "longitude", "crs", "spatial_ref", *BAND_DIMENSIONS),
    *("con", "prn", "aux", "nul"),
}


def _check_name(name: str) -> str:
    if not re.fullmatch(r"\w[\w.-]{0,99}", name) or ".." in name or name.endswith("."):
        raise ValueError(
            f"'{name}' cannot name a file. Use up to 100 letters, digits, '_', '-' and '.', "
            "and put other words in `title`."
        )
    if name.lower() in _RESERVED:
        raise ValueError(f"'{name}' is a name that the build uses itself. Choose another.")
    return name


def _parse_input(value: Any, info: ValidationInfo) -> float | str | Path:
    """A number stays a number and a map's name stays text; anything else must be a file."""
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
    raise ValueError(f"'{value}' is neither a map of this workflow nor a file. {hint}".strip())


def _parse_isolines(value: Any) -> Any:
    return {True: None, False: []}[value] if isinstance(value, bool) else value


# Outputs record a file by its name, which says nothing of the machine.
_BY_NAME = PlainSerializer(lambda value: value.name if isinstance(value, Path) else value)

InputFile = Annotated[FilePath, _BY_NAME]
Name = Annotated[str, AfterValidator(_check_name)]
#: Another map's name (text), a raster file (a path) or a number.
Input = Annotated[float | str | Path, PlainValidator(_parse_input), _BY_NAME]
Percent = Annotated[float, Field(gt=0, lt=100)]
Isolines = Annotated[list[float] | PositiveFloat | None, BeforeValidator(_parse_isolines)]


class Product(Section):
    """Something that a build makes, and makes again only when it or its inputs change."""

    #: The keys that hold an `Input`, or a list of them.
    input_keys: ClassVar[tuple[str, ...]] = ()
    #: What the names of its other files add to `name`, after an underscore.
    suffixes: ClassVar[tuple[str, ...]] = ()
    #: Whether it is made from the station records.
    reads_records: ClassVar[bool] = False
    #: Whether it uses them if there are any.
    may_read_records: ClassVar[bool] = False

    name: Name
    title: str | None = None

    def depends_on(self) -> list[str]:
        """The maps that it is made from."""
        return [value for value in self._inputs() if isinstance(value, str)]

    def files(self) -> list[Path]:
        """The files that it reads, other than the sources."""
        return [value for value in self._inputs() if isinstance(value, Path)]

    def models(self) -> list[str]:
        """The models that get this product's keys as their parameters."""
        return []

    def model_arguments(self) -> dict[str, float]:
        """The numbers that the workflow fixes, under the models' parameter names."""
        return {key: value for key, value in self if isinstance(value, float)}

    def _inputs(self) -> list[Any]:
        values = [getattr(self, key) for key in self.input_keys]
        return [one for value in values for one in (value if isinstance(value, list) else [value])]

    def check_hard_ranges(self) -> None:
        for model in (MODELS[name] for name in self.models()):
            given = {k: v for k, v in self.model_arguments().items() if k in model.parameters}
            if refusals := model.refusals(**given):
                raise ValueError(f"{refusals[0].rstrip('.')}. Change the value or the method.")


class MapSpec(Product):
    """The keys of any map. A subclass adds a quantity's own, and says what the quantity is."""

    label: ClassVar[str]
    units: ClassVar[str]
    cf_units: ClassVar[str]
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

    def models(self) -> list[str]:
        model = self.methods.get(self.method or "")
        return [model] if model else []

    def _inputs(self) -> list[Any]:
        return [*super()._inputs(), self.reference]

    @model_validator(mode="after")
    def _check_method(self) -> Self:
        if self.method is not None and self.method not in self.methods:
            hint = suggest(self.method, self.methods) or "Remove the key."
            raise ValueError(f"{self.quantity} has no method '{self.method}'. {hint}")
        return self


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
