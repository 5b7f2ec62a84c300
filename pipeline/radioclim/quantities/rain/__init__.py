"""The one-minute rain rate. Its keys are here, and its methods in the modules beside."""

from __future__ import annotations

from typing import TYPE_CHECKING, Annotated, Any, ClassVar, Literal, Self

from pydantic import Field, model_validator

from radioclim.engine.quantity import StationQuantity
from radioclim.itu import maps as itu_maps
from radioclim_models.worst_month import PRESETS, to_annual

if TYPE_CHECKING:
    import pandas as pd

    from radioclim.core.meaning import Meaning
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

    def itu_counterpart(self, meaning: Meaning) -> itu_maps.ItuMap:
        """ITU's worst month follows from its year by P.841."""
        percent = meaning.percent or 0.01
        if meaning.worst_month:
            own = self.worst_month if self.worst_month in ("frequent_rain", "dry") else "global"
            percent = float(to_annual(percent, *PRESETS[own]))
        return itu_maps.rain_rate(percent, meaning.integration_min or 1)

    def plausible(self, itu: itu_maps.ItuMap, result: Result) -> itu_maps.Plausible | None:
        """The papers' own formulas are known to lie far from ITU's map."""
        if self.method in ("lithuania", "rice_holmberg") or not itu.plausible:
            return None
        evidence = result.attachments.details.get("evidence", [])
        gauged = {row["station"] for row in evidence if row["kind"] != "normals"}
        is_from_rainfall = 2 * len(gauged) < len({row["station"] for row in evidence})
        return itu.plausible.root() if self.method == "p837" or is_from_rainfall else itu.plausible

    def records_read(self, context: Context) -> list[pd.DataFrame]:
        """Of temperatures only their normals count, so that a new day's leave the map alone."""
        from radioclim.quantities.rain.normals import temperatures

        if not self.needs_records:
            return []
        return [*super().records_read(context), temperatures(context, self.period)]

    def compute(self, engine: Engine) -> Result:
        from radioclim.quantities.rain.mapping import rain_rate_map

        return rain_rate_map(engine.context, self)
