"""The fade on a terrestrial path, and its inverses: the longest hop and the availability."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, ClassVar, Self

import numpy as np
from pydantic import PositiveFloat, model_validator

from radioclim.engine.outputs import Output, classes, part
from radioclim.engine.titles import source_of
from radioclim.quantities.links import fading
from radioclim.quantities.links.fading import USUAL_HEIGHT_M, Fading, MultipathKeys
from radioclim.quantities.links.hop import LIMITS, MINUTES_A_YEAR, Climate, Hop, clear_air_db_km
from radioclim.quantities.links.path import BUDGET_KEYS, Budget, OnHop
from radioclim_models import link
from radioclim_models.catalogue import MODELS
from radioclim_models.terrestrial import LONGEST_KM

if TYPE_CHECKING:
    from radioclim.engine.engine import Engine
    from radioclim.engine.result import Result
    from radioclim.itu.maps import ItuMap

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
    **more: Any,
) -> Result:
    (hop, notes), advice = keys.hop(engine), MODELS[keys.model].advice(**keys.model_arguments())
    arguments = engine.inputs | more
    result = engine.apply(lambda **climate: model(hop, climate) | advice, parts, **arguments)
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


class WithMultipath(MultipathKeys, OnHop):
    """A link whose outage may count multipath as well as rain. Its ground is the cell's."""

    own_suffixes: ClassVar[tuple[str, ...]]

    @property
    def suffixes(self) -> tuple[str, ...]:  # type: ignore[override]
        causes = [output.key for output in self._cause_parts()]
        return (*OnHop.suffixes, *self.own_suffixes, *causes)

    @property
    def span(self) -> tuple[str, float]:
        """The time that an outage is a share of, and its minutes."""
        return (
            ("worst month", MINUTES_A_YEAR / 12) if self.worst_month else ("year", MINUTES_A_YEAR)
        )

    def models(self) -> list[str]:
        return [*super().models(), fading.MODEL] if self.multipath else super().models()

    def itu_input(self, key: str) -> ItuMap | None:
        return self.itu_multipath(key) or super().itu_input(key)

    def _heights_m(self) -> dict[str, float]:
        given = {"tx_height_m": self.tx_height_m, "rx_height_m": self.rx_height_m}
        return {key: USUAL_HEIGHT_M if own is None else own for key, own in given.items()}

    def _cause_parts(self) -> list[Output]:
        causes = ("rain", "multipath") if self.multipath else ()
        return [part(f"{c}_outage", f"Outage by {c} in the {self.span[0]}", "min") for c in causes]

    def fading(self, climate: Climate) -> Fading:
        places, (tx_m, rx_m) = climate["places"], self._heights_m().values()
        ground = places.elevation_m[:, None]
        altitudes_m = ground + tx_m, ground + rx_m
        return Fading(self.frequency_ghz, altitudes_m, places.latitude[:, None], climate)

    def by_cause(self, climate: Climate, d: Any, margin_db: Any, rain: Any) -> tuple[Any, Any]:
        """The percentage for multipath, and the parts that show it beside the rain's."""
        paths, minutes = self.fading(climate), self.span[1] / 100
        percent = paths.percent(d, margin_db, year=not self.worst_month)
        return percent, {
            "rain_outage": rain * minutes,
            "multipath_outage": percent * minutes,
            fading.TOO_FREQUENT: paths.is_too_frequent(d, margin_db),
        }

    def applied(self, engine: Engine, longest_km: float, *arguments: Any) -> Result:
        """As `_applied`. With multipath, the model's climate has its inputs and "places"."""
        if not self.multipath:
            result = _applied(self, engine, *arguments).attaching(parameters={"multipath": None})
            is_missed = fading.is_missed(self.frequency_ghz, longest_km)
            return result.noting(fading.left_out("This link is")) if is_missed else result
        engine = engine.using(**self.multipath_inputs())
        fading.check_dn1(engine.inputs["dn1"])
        result = _applied(self, engine, *arguments, *self._cause_parts(), places=engine.places)
        used = engine.keys.model_dump(mode="json", include={"dn1", "sa_m"}) | self._heights_m()
        words, source = result.attachments, f"{source_of(self.model)}; {source_of(fading.MODEL)}"
        heights = "antennas {:g} and {:g} m high".format(*self._heights_m().values())
        result = result.titled(words.subject, *words.basis or (), heights, source=source)
        return result.attaching(parameters=used)


class TerrestrialFade(OnHop, name="terrestrial_fade"):
    label, units = "Fade on a terrestrial path", "dB"

    length_km: PositiveFloat

    def compute(self, engine: Engine) -> Result:
        d = self.length_km

        def model(hop: Hop, climate: Climate) -> dict[str, Any]:
            return {"value": hop.rain(climate)(d) + clear_air_db_km(climate) * d}

        subject = f"Fade over {d:g} km at {self.frequency_ghz:g} GHz"
        return self.for_its_time(_applied(self, engine, model, subject), "exceeded")


class HopLength(WithMultipath, WithMargin, name="hop_length"):
    label, units = "Longest hop", "km"
    own_suffixes = ("limit",)

    def compute(self, engine: Engine) -> Result:
        def model(hop: Hop, climate: Climate) -> dict[str, Any]:
            rain, clear = hop.rain(climate), clear_air_db_km(climate)

            def margin(d: Any) -> Any:
                return self.margin_db(self.frequency_ghz, d) - clear * d

            def rain_percent(d: Any) -> Any:
                return fading.counted_rain(*hop.outage(climate, d, margin(d)), self.percent)

            def excess(d: Any) -> Any:
                """In dB: of the rain over the margin, or of both outages over the allowed."""
                if not self.multipath:
                    return rain(d) - margin(d)
                multipath = self.fading(climate).percent(d, margin(d), year=not self.worst_month)
                both = 10 * np.log10((rain_percent(d) + multipath) / self.percent)
                return np.maximum(rain(d) - margin(d), both)

            length = link.first_crossing(excess, LONGEST_KM)
            limit = np.select([length >= LONGEST_KM, length == 0], [1, 2], 0 * length)
            found = {"value": length, "limit": limit, _BEYOND: limit == 1}
            if self.multipath:
                found |= self.by_cause(climate, length, margin(length), rain_percent(length))[1]
            return found

        labels = [LIMITS[0], f"{LONGEST_KM:g} km or more", "No hop at all"]
        limit = classes("limit", "Where the longest hop is a bound", labels)
        return self.for_its_time(
            self.applied(engine, LONGEST_KM, model, None, self.margin_text, limit), "available"
        )


class Availability(WithMultipath, WithMargin, name="availability"):
    label, units = "Availability", "%"
    own_suffixes = ("limit", "outage")

    length_km: PositiveFloat

    @model_validator(mode="after")
    def _check_percent(self) -> Self:
        if "percent" in self.model_fields_set:
            raise ValueError("availability is itself a share of the time. Remove `percent`.")
        return self

    def compute(self, engine: Engine) -> Result:
        d, f = self.length_km, self.frequency_ghz
        span, minutes = self.span

        def model(hop: Hop, climate: Climate) -> dict[str, Any]:
            margin = self.margin_db(f, d) - clear_air_db_km(climate) * d
            percent, limit = hop.outage(climate, d, margin)
            more = {phrase: limit == number for number, phrase in enumerate(_BOUNDS, 1)}
            if self.multipath:
                multipath, causes = self.by_cause(climate, d, margin, percent)
                percent, more = np.minimum(percent + multipath, 100), more | causes
            outage = percent / 100 * minutes
            return {"value": 100 - percent.astype(float), "outage": outage, "limit": limit} | more

        parts = (
            part("outage", f"Outage in the {span}", "min"),
            classes("limit", "Where the availability is a bound", LIMITS),
        )
        subject = f"Availability of {d:g} km at {f:g} GHz over the {span}"
        result = self.for_its_time(
            self.applied(engine, d, model, subject, self.margin_text, *parts), None
        )
        return result.meaning(statistic="share").attaching(parameters={"percent": None})
