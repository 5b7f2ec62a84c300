"""The keys of the link maps and of a link register."""

import re
from pathlib import Path
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import (
    BeforeValidator,
    Field,
    NonNegativeFloat,
    PlainSerializer,
    PlainValidator,
    PositiveFloat,
    ValidationInfo,
    model_validator,
)

from radioclim.core.records import CF_DB
from radioclim.workflow.base import Section, beside_workflow
from radioclim.workflow.product import Input, InputFile, MapSpec, Percent, Polarised, Product
from radioclim_models import worst_month

BUDGET_KEYS = ("power_dbm", "tx_gain_dbi", "rx_gain_dbi", "losses_db", "threshold_dbm")
_TERRESTRIAL = {"p530": "terrestrial.rain_p530", "ccir": "terrestrial.rain_ccir"}


class InRain(Section):
    """The share of time that a path is planned for, and what its rain map stands for."""

    percent: Percent = 0.01
    worst_month: bool | Literal["global", "frequent_rain", "dry"] = False
    #: The percentage of a rain rate that does not state its own.
    rain_rate_percent: Percent | None = None

    @property
    def q1_and_beta(self) -> tuple[float, float] | None:
        name = "global" if self.worst_month is True else self.worst_month
        return worst_month.PRESETS[name] if name else None

    @property
    def annual_percent(self) -> float:
        pair = self.q1_and_beta
        return float(worst_month.to_annual(self.percent, *pair)) if pair else self.percent


class Budget(Section):
    power_dbm: float | None = None
    tx_gain_dbi: float = 0.0
    rx_gain_dbi: float = 0.0
    losses_db: NonNegativeFloat = 0.0
    threshold_dbm: float | None = None

    @property
    def system_gain_db(self) -> float | None:
        """What the path may lose in all."""
        if self.power_dbm is None or self.threshold_dbm is None:
            return None
        gains = self.tx_gain_dbi + self.rx_gain_dbi - self.losses_db
        return self.power_dbm + gains - self.threshold_dbm


class PathMap(InRain, MapSpec, Polarised):
    percent: Percent = 0.01
    rain_rate: Input | None = None
    #: For the CCIR method, in place of P.838 on `rain_rate`.
    rain_attenuation: Input | None = None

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


class HopMap(PathMap):
    methods: ClassVar = _TERRESTRIAL
    input_keys = ("rain_rate", "rain_attenuation", "gas_attenuation", "fog_attenuation")

    method: str = "p530"
    gas_attenuation: Input | None = None
    fog_attenuation: Input | None = None


class WithMargin(Budget):
    fade_margin_db: PositiveFloat | None = None

    @model_validator(mode="after")
    def _check_margin(self) -> Self:
        has_budget = bool(self.model_fields_set.intersection(BUDGET_KEYS))
        if has_budget == (self.fade_margin_db is not None) or (
            has_budget and self.system_gain_db is None
        ):
            raise ValueError(
                "give either `fade_margin_db`, or a link budget: `power_dbm` and `threshold_dbm`, "
                "with `tx_gain_dbi`, `rx_gain_dbi` and `losses_db`."
            )
        return self


class TerrestrialFadeMap(HopMap):
    label = "Fade on a terrestrial path"
    units, cf_units = "dB", CF_DB

    length_km: PositiveFloat


class HopLengthMap(HopMap, WithMargin):
    label = "Longest hop"
    units = cf_units = "km"
    suffixes = (*MapSpec.suffixes, "limit")


class AvailabilityMap(HopMap, WithMargin):
    label = "Availability"
    units, cf_units = "%", "percent"
    suffixes = (*MapSpec.suffixes, "limit", "outage")

    length_km: PositiveFloat

    @model_validator(mode="after")
    def _check_percent(self) -> Self:
        if "percent" in self.model_fields_set:
            raise ValueError("availability is itself a share of the time. Remove `percent`.")
        return self


class Transmitter(Section):
    """What it leaves out, the map's keys give."""

    name: str | None = None
    latitude: Annotated[float, Field(ge=-90, le=90)]
    longitude: Annotated[float, Field(ge=-180, le=180)]
    tx_height_m: NonNegativeFloat | None = None
    power_dbm: float | None = None
    tx_gain_dbi: float | None = None
    losses_db: NonNegativeFloat | None = None


def _parse_transmitters(value: Any, info: ValidationInfo) -> Path | list[Transmitter]:
    if isinstance(value, str | Path):
        return beside_workflow(Path(value), info)
    if not (tables := value if isinstance(value, list) else [value]):
        raise ValueError("give at least one, or a file of points.")
    return [Transmitter.model_validate(table) for table in tables]


def _show_transmitters(value: Path | list[Transmitter]) -> Any:
    return (
        value.name
        if isinstance(value, Path)
        else [one.model_dump(exclude_none=True) for one in value]
    )


class CoverageMap(HopMap, Budget):
    label = "Margin left round transmitters"
    units, cf_units = "dB", CF_DB
    suffixes = (*MapSpec.suffixes, "server", "status", "area")
    needs_rain = False

    transmitters: Annotated[
        Path | list[Transmitter],
        PlainValidator(_parse_transmitters),
        PlainSerializer(_show_transmitters),
    ]
    threshold_dbm: float
    tx_height_m: NonNegativeFloat | None = None
    rx_height_m: NonNegativeFloat = 10.0
    k_factor: Annotated[float, Field(ge=0.3)] = 4 / 3
    range_km: Annotated[float, Field(gt=0, le=500)] | None = None

    def files(self) -> list[Path]:
        return super().files() + (
            [self.transmitters] if isinstance(self.transmitters, Path) else []
        )


class SlantMap(PathMap):
    methods: ClassVar = {"p618": "slant.rain_p618", "ccir": "slant.rain_ccir"}
    input_keys = (
        *("rain_rate", "rain_attenuation", "rain_height_km", "liquid_column_kg_m2"),
        *("temperature_c", "pressure_hpa", "vapour_density_g_m3"),
    )
    may_read_records = True

    method: str = "p618"
    elevation_angle_deg: Annotated[float, Field(ge=5, le=90)] | None = None
    satellite_longitude_deg: Annotated[float, Field(ge=-180, le=360)] | None = None
    min_elevation_angle_deg: Annotated[float, Field(ge=5, lt=90)] = 5.0
    rain_height_km: Input | None = None
    liquid_column_kg_m2: Input | None = None
    surface_air: Literal["stations", "standard"] | None = None
    temperature_c: Input | None = None
    pressure_hpa: Input | None = None
    vapour_density_g_m3: Input | None = None

    def models(self) -> list[str]:
        # Above 5 % of the time, P.618 has no rain term.
        has_rain = self.method == "ccir" or self.annual_percent <= 5
        return [
            *(super().models() if has_rain else ()),
            "slant.gas_p676",
            "slant.cloud_p840",
            "slant.scintillation_p618",
        ]

    @model_validator(mode="after")
    def _check_direction(self) -> Self:
        if (self.elevation_angle_deg is None) == (self.satellite_longitude_deg is None):
            raise ValueError("give either `elevation_angle_deg` or `satellite_longitude_deg`.")
        return self


class SlantFadeMap(SlantMap):
    label = "Fade on an Earth–space path"
    units, cf_units = "dB", CF_DB
    suffixes = (*MapSpec.suffixes, "rain", "gas", "cloud", "scintillation", "angle")

    antenna_diameter_m: PositiveFloat | None = None
    antenna_efficiency: Annotated[float, Field(gt=0, le=1)] = 0.5


class SkyNoiseMap(SlantMap):
    label = "Sky noise"
    units = cf_units = "K"
    needs_rain = False


def _each_frequency(value: Any, info: ValidationInfo) -> list[Any]:
    """The plain name of a list of frequencies stands for all its maps."""
    if isinstance(value, list):
        return value
    names = (info.context or {}).get("maps", ())
    return [n for n in names if re.fullmatch(rf"{re.escape(str(value))}_[\d.]+ghz", n)] or [value]


class LinkRegister(InRain, Product):
    """A `[[links]]` table. Its radio keys serve the rows that lack their own."""

    input_keys = ("rain_rate", "gas_attenuation", "fog_attenuation")

    path: InputFile
    sheet: str | None = None
    columns: dict[str, str] = Field(default_factory=dict)
    method: Literal["p530", "ccir"] = "p530"
    rain_rate: Input
    gas_attenuation: Annotated[list[Input], BeforeValidator(_each_frequency)] = Field(
        default_factory=list
    )
    fog_attenuation: Annotated[list[Input], BeforeValidator(_each_frequency)] = Field(
        default_factory=list
    )
    frequency_ghz: PositiveFloat | None = None
    polarisation: Literal["horizontal", "vertical", "circular"] | None = None
    fade_margin_db: PositiveFloat | None = None

    def files(self) -> list[Path]:
        return [*super().files(), self.path]

    def models(self) -> list[str]:
        return [_TERRESTRIAL[self.method]]

    def model_arguments(self) -> dict[str, float]:
        return super().model_arguments() | {"percent": self.annual_percent}


LINK_QUANTITIES: dict[str, type[MapSpec]] = {
    "terrestrial_fade": TerrestrialFadeMap,
    "hop_length": HopLengthMap,
    "availability": AvailabilityMap,
    "coverage": CoverageMap,
    "slant_fade": SlantFadeMap,
    "sky_noise": SkyNoiseMap,
}
