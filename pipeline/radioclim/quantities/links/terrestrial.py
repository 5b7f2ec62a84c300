"""The fade on a terrestrial path, and its inverses: the longest hop and the availability."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, Self

import numpy as np
from pydantic import PositiveFloat, model_validator

from radioclim.engine.outputs import Output, classes, part
from radioclim.engine.titles import source_of
from radioclim.quantities.links.hop import LIMITS, MINUTES_A_YEAR, Climate, Hop, clear_air_db_km
from radioclim.quantities.links.path import BUDGET_KEYS, Budget, OnHop
from radioclim_models import link
from radioclim_models.catalogue import MODELS
from radioclim_models.terrestrial import LONGEST_KM

if TYPE_CHECKING:
    from radioclim.engine.engine import Engine
    from radioclim.engine.result import Result

_BEYOND = f"the hop could be longer than the method's {LONGEST_KM:g} km, so that is a lower bound"
_BOUNDS = (
    "the availability is above the method's range, so the value is a lower bound",
    "the availability is below the method's range, so the value is an upper bound",
    "there is no margin even without rain, so the availability is 0",
)


def _applied(
    keys: OnHop,
    engine: Engine,
    model: Callable[[Hop, Climate], dict[str, Any]],
    subject: str | None,
    basis: str = "",
    *parts: Output,
) -> Result:
    (hop, notes), advice = keys.hop(engine), MODELS[keys.model].advice(**keys.model_arguments())
    result = engine.apply(lambda **climate: model(hop, climate) | advice, parts, **engine.inputs)
    phrases = source_of(keys.model), basis, keys.polarisation_text, keys.causes_text
    return result.titled(subject, *phrases).noting(*notes)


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

    def margin_db(self, frequency_ghz: float, length_km: Any) -> Any:
        gain = self.system_gain_db
        return (
            self.fade_margin_db
            if gain is None
            else gain - link.free_space(frequency_ghz, length_km)
        )

    @property
    def margin_text(self) -> str:
        gain = self.system_gain_db
        return (
            f"fade margin {self.fade_margin_db:g} dB"
            if gain is None
            else f"system gain {gain:g} dB"
        )


class TerrestrialFade(OnHop, name="terrestrial_fade"):
    label, units = "Fade on a terrestrial path", "dB"

    length_km: PositiveFloat

    def compute(self, engine: Engine) -> Result:
        d = self.length_km

        def model(hop: Hop, climate: Climate) -> dict[str, Any]:
            return {"value": hop.rain(climate)(d) + clear_air_db_km(climate) * d}

        subject = f"Fade over {d:g} km at {self.frequency_ghz:g} GHz"
        return self.for_its_time(_applied(self, engine, model, subject), "exceeded")


class HopLength(OnHop, WithMargin, name="hop_length"):
    label, units = "Longest hop", "km"
    suffixes = (*OnHop.suffixes, "limit")

    def compute(self, engine: Engine) -> Result:
        def model(hop: Hop, climate: Climate) -> dict[str, Any]:
            rain, clear = hop.rain(climate), clear_air_db_km(climate)

            def excess(d: Any) -> Any:
                return rain(d) + (clear * d - self.margin_db(self.frequency_ghz, d))

            length = link.first_crossing(excess, LONGEST_KM)
            limit = np.select([length >= LONGEST_KM, length == 0], [1, 2], 0 * length)
            return {"value": length, "limit": limit, _BEYOND: limit == 1}

        labels = [LIMITS[0], f"{LONGEST_KM:g} km or more", "No hop at all"]
        limit = classes("limit", "Where the longest hop is a bound", labels)
        return self.for_its_time(
            _applied(self, engine, model, None, self.margin_text, limit), "available"
        )


class Availability(OnHop, WithMargin, name="availability"):
    label, units = "Availability", "%"
    suffixes = (*OnHop.suffixes, "limit", "outage")

    length_km: PositiveFloat

    @model_validator(mode="after")
    def _check_percent(self) -> Self:
        if "percent" in self.model_fields_set:
            raise ValueError("availability is itself a share of the time. Remove `percent`.")
        return self

    def compute(self, engine: Engine) -> Result:
        d, f = self.length_km, self.frequency_ghz
        span, minutes = (
            ("worst month", MINUTES_A_YEAR / 12) if self.worst_month else ("year", MINUTES_A_YEAR)
        )

        def model(hop: Hop, climate: Climate) -> dict[str, Any]:
            percent, limit = hop.outage(
                climate, d, self.margin_db(f, d) - clear_air_db_km(climate) * d
            )
            flags = {phrase: limit == number for number, phrase in enumerate(_BOUNDS, 1)}
            outage = percent / 100 * minutes
            return {"value": 100 - percent.astype(float), "outage": outage, "limit": limit} | flags

        parts = (
            part("outage", f"Outage in the {span}", "min"),
            classes("limit", "Where the availability is a bound", LIMITS),
        )
        subject = f"Availability of {d:g} km at {f:g} GHz over the {span}"
        result = self.for_its_time(
            _applied(self, engine, model, subject, self.margin_text, *parts), None
        )
        return result.meaning(statistic="share").attaching(parameters={"percent": None})
