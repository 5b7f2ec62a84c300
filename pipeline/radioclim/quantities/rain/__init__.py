"""The one-minute rain rate. Its keys are here, and its methods in the modules beside."""

from __future__ import annotations

from typing import TYPE_CHECKING, Annotated, Any, ClassVar, Literal, Self

from pydantic import Field, model_validator

from radioclim.engine.quantity import StationQuantity

if TYPE_CHECKING:
    import pandas as pd

    from radioclim.engine.context import Context
    from radioclim.engine.engine import Engine
    from radioclim.engine.result import Result

RAIN_COLUMNS = ("rain_mm", "rain_rate_mm_h", "summer_rain_mm", "annual_rain_mm")
#: The keys that only some methods take.
_ONLY_FOR = {
    "conversion": ("gauge",),
    "integration_min": ("gauge", "calibrated"),
    "by": ("gauge",),
    "convective_share": ("rice_holmberg",),
}


class RainRate(StationQuantity, name="rain_rate"):
    label, units = "One-minute rain rate", "mm/h"
    reads = (*RAIN_COLUMNS, "years")
    methods: ClassVar = {
        **dict.fromkeys(("calibrated", "itu_map", "gauge"), ""),
        **{name: f"rain_rate.{name}" for name in ("p837", "rice_holmberg", "lithuania")},
    }

    method: str = "calibrated"
    conversion: Literal["empirical", "moupfouma", "ccir_five_minute", "none"] | None = None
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
        for key, methods in _ONLY_FOR.items():
            is_own = (self.method, getattr(self, key)) == ("calibrated", "empirical")
            if getattr(self, key) is not None and self.method not in methods and not is_own:
                raise ValueError(
                    f"`{key}` belongs to the method '{methods[0]}'. Name that method, or remove it."
                )
        if self.worst_month == "measured" and self.method != "gauge":
            raise ValueError("only the method 'gauge' measures the worst month. Try 'fitted'.")
        if self.method in ("calibrated", "itu_map") and self.interpolation != "kriging":
            raise ValueError(
                f"the method '{self.method}' has no other `interpolation`. Remove the key."
            )
        if self.worst_month and self.by:
            raise ValueError("the worst month is one map, so `by` has no meaning. Keep one.")
        if self.method == "gauge" and self.route == "fields":
            raise ValueError(
                "gridding rain step by step erases the peaks that a gauge measures. Remove `route`."
            )
        return self

    @property
    def needs_records(self) -> bool:
        return self.method != "itu_map" or self.worst_month == "fitted"

    def records_read(self, context: Context) -> list[pd.DataFrame]:
        """Of temperatures only their normals count, so that a new day's leave the map alone."""
        from radioclim.quantities.rain.normals import temperatures

        if not self.needs_records:
            return []
        return [*super().records_read(context), temperatures(context, self.period)]

    def compute(self, engine: Engine) -> Result:
        from radioclim.quantities.rain.mapping import rain_rate_map

        return rain_rate_map(engine.context, self)
