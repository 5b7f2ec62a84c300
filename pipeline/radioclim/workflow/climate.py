"""The keys of the climate maps: those made from station records, and the losses that follow."""

from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import Field, PositiveFloat, model_validator

from radioclim.core.records import CF_DB_KM
from radioclim.workflow.product import Input, MapSpec, Polarised
from radioclim.workflow.times import PeriodKey, TimeKey

Route = Literal["fields", "stations"]

_DROPLET_METHODS = {
    name: f"droplets.{name}" for name in ("p840", "slobin", "zhao_wu", "altshuler", "gunn_east")
}


class StationMap(MapSpec):
    """A map made from station records, which may have a time axis."""

    reads_records = True

    time: TimeKey | None = None
    period: PeriodKey | None = None
    statistic: Literal["mean", "exceeded", "series"] | None = None
    by: Literal["month", "season", "hour"] | None = None
    route: Route | None = None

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


class FieldMap(StationMap):
    label = "Any numeric column"
    units = cf_units = "the column's"

    variable: str


class RainRateMap(StationMap):
    label = "One-minute rain rate"
    units, cf_units = "mm/h", "mm h-1"
    methods: ClassVar = {
        "lithuania": "rain_rate.lithuania",
        "rice_holmberg": "rain_rate.rice_holmberg",
        "p837": "rain_rate.p837",
        "gauge": "",
    }

    conversion: Literal["moupfouma", "ccir_five_minute", "none"] | None = None
    integration_min: Annotated[int, Field(ge=1, le=60)] | None = None
    convective_share: Annotated[float, Field(ge=0, le=1)] | None = None
    worst_month: (
        bool | Literal["global", "frequent_rain", "dry", "vilnius", "measured", "fitted"]
    ) = False

    @model_validator(mode="before")
    @classmethod
    def _default_percent(cls, table: Any) -> Any:
        exceeded = isinstance(table, dict) and table.get("statistic") == "exceeded"
        return {"percent": 0.01, **table} if exceeded else table

    @model_validator(mode="after")
    def _check_rain_keys(self) -> Self:
        if self.time or self.statistic in ("mean", "series"):
            raise ValueError(
                "a rain rate is the value exceeded for `percent` of the time. "
                'For an instant, a mean or a series, use quantity = "field".'
            )
        only_for = {
            "conversion": "gauge",
            "integration_min": "gauge",
            "by": "gauge",
            "convective_share": "rice_holmberg",
        }
        for key, method in only_for.items():
            if getattr(self, key) is not None and self.method not in (method, None):
                raise ValueError(f"`{key}` belongs to the method '{method}'. Remove it.")
        if self.worst_month == "measured" and self.method not in ("gauge", None):
            raise ValueError("only the method 'gauge' measures the worst month. Try 'fitted'.")
        if self.worst_month and self.by:
            raise ValueError("the worst month is one map, so `by` has no meaning. Keep one.")
        if self.method == "gauge" and self.route == "fields":
            raise ValueError(
                "gridding rain step by step erases the peaks that a gauge measures. Remove `route`."
            )
        return self


class RainAttenuationMap(MapSpec, Polarised):
    label = "Rain attenuation"
    units, cf_units = "dB/km", CF_DB_KM
    methods: ClassVar = {
        name: f"rain.{name}" for name in ("p838", "freeman", "maggiori", "tn101", "mie")
    }
    input_keys = ("rain_rate",)

    method: str = "p838"
    rain_rate: Input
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


class FogAttenuationMap(StationMap):
    label = "Fog attenuation"
    units, cf_units = "dB/km", CF_DB_KM
    methods: ClassVar = _DROPLET_METHODS

    method: str = "p840"
    frequency_ghz: PositiveFloat


class CloudAttenuationMap(StationMap):
    label = "Cloud attenuation"
    units, cf_units = "dB/km", CF_DB_KM
    methods: ClassVar = _DROPLET_METHODS

    method: str = "p840"
    frequency_ghz: PositiveFloat
    water_content: Literal["typical", "condensation"] = "typical"
    water_content_g_m3: Annotated[float, Field(gt=0, le=5)] | None = None

    @model_validator(mode="after")
    def _check_water(self) -> Self:
        if self.water_content == "condensation" and self.water_content_g_m3:
            raise ValueError("the condensation chain finds its own `water_content_g_m3`. Keep one.")
        return self


class GasAttenuationMap(StationMap):
    label = "Gas attenuation"
    units, cf_units = "dB/km", CF_DB_KM
    methods: ClassVar = {"p676": "gas.total_p676"} | {
        name: f"gas.{name}"
        for name in (
            *("oxygen_p676", "vapour_p676"),
            *("vapour_ccir", "vapour_ccir_linear", "vapour_ccir_1983"),
        )
    }

    method: str = "p676"
    frequency_ghz: PositiveFloat


class SpecificAttenuationMap(MapSpec):
    label = "Specific attenuation"
    units, cf_units = "dB/km", CF_DB_KM
    input_keys = ("maps",)

    maps: Annotated[list[Input], Field(min_length=1)]
    frequency_ghz: PositiveFloat | None = None


class RefractivityMap(StationMap):
    label = "Refractivity"
    units, cf_units = "N-units", "1e-6"
    methods: ClassVar = {"p453": "refractivity.p453", "two_term": "refractivity.two_term"}

    method: str = "p453"
    term: Literal["total", "dry", "wet"] = "total"
    sea_level: bool = False

    @model_validator(mode="after")
    def _check_sea_level(self) -> Self:
        if self.sea_level and self.term != "total":
            raise ValueError(
                "the reduction to sea level holds for the total only. Remove `term` or `sea_level`."
            )
        return self


class FogOccurrenceMap(StationMap):
    label = "Fog occurrence"
    units, cf_units = "% of time", "percent"

    visibility_km: PositiveFloat = 1.0

    @model_validator(mode="after")
    def _check_statistic(self) -> Self:
        if self.time or self.percent or self.statistic == "series":
            raise ValueError(
                "fog occurrence is itself a share of the time. "
                "Remove `time`, `percent` and `statistic`."
            )
        return self


CLIMATE_QUANTITIES: dict[str, type[MapSpec]] = {
    "field": FieldMap,
    "rain_rate": RainRateMap,
    "rain_attenuation": RainAttenuationMap,
    "fog_attenuation": FogAttenuationMap,
    "cloud_attenuation": CloudAttenuationMap,
    "gas_attenuation": GasAttenuationMap,
    "specific_attenuation": SpecificAttenuationMap,
    "refractivity": RefractivityMap,
    "fog_occurrence": FogOccurrenceMap,
}
