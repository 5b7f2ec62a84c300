"""Multipath on a link: its keys, its share of the time, and that together with the rain's."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, Self

import numpy as np
from pydantic import Field as Key
from pydantic import model_validator

from radioclim.core.errors import InputError
from radioclim.core.notes import Note
from radioclim.engine.quantity import ITU, Input, Needs
from radioclim.itu import maps as itu
from radioclim.workflow.base import Section
from radioclim_models import multipath

if TYPE_CHECKING:
    from radioclim.engine.inputs import Field

MODEL = "multipath.p530"
#: Below this, multipath and not rain causes most of a link's outage.
DOMINATES_GHZ = 10
USUAL_HEIGHT_M = 30.0
TOO_FREQUENT = "multipath is so frequent that P.530's curve of shallow fades does not hold"
#: dN1 is the gradient that is exceeded for this share of the time.
_DN1_PERCENT = 99

Height = Annotated[float, Key(ge=0, le=3000)]


class MultipathKeys(Section):
    #: Those that mean nothing without `multipath`.
    multipath_only: ClassVar[tuple[str, ...]] = ("dn1", "sa_m", "tx_height_m", "rx_height_m")

    multipath: bool = False
    dn1: Annotated[Input | None, Needs("N-units/km", (-3000, -1))] = None
    sa_m: Annotated[Input | None, Needs("m", (0, 5000))] = None
    #: Above the ground.
    tx_height_m: Height | None = None
    rx_height_m: Height | None = None

    @model_validator(mode="after")
    def _check_multipath(self) -> Self:
        given = [key for key in self.multipath_only if getattr(self, key) is not None]
        if given and not self.multipath:
            raise ValueError(f"`{given[0]}` needs multipath = true. Set that, or remove the key.")
        return self

    def multipath_inputs(self) -> dict[str, Any]:
        """Each as it is given, or else ITU's map."""
        given = {"dn1": self.dn1, "sa_m": self.sa_m} if self.multipath else {}
        return {key: ITU if value is None else value for key, value in given.items()}

    def itu_multipath(self, key: str) -> itu.ItuMap | None:
        return {"dn1": itu.gradient(_DN1_PERCENT, 65), "sa_m": itu.roughness()}.get(key)


def check_dn1(field: Field) -> None:
    percent, layer_m = field.meaning.percent, field.made_as.get("layer_m", 100)
    if (field.meaning.statistic and percent != _DN1_PERCENT) or layer_m != 100:
        raise InputError(
            f"dn1: {field.label} is not the gradient near the ground that is exceeded "
            "99 % of the time. Make it with layer_m = 100 and percent = 99."
        )


def is_missed(frequency_ghz: Any, length_km: Any) -> Any:
    """Whether leaving multipath out makes a link look much better than it is."""
    return (frequency_ghz < DOMINATES_GHZ) & (length_km > multipath.SHORTEST_KM)


def left_out(subject: str) -> Note:
    return Note(
        "no_multipath",
        f"{subject} below {DOMINATES_GHZ} GHz, where most outage comes from multipath, which is "
        "not counted. Set multipath = true.",
    )


@dataclass(frozen=True)
class Fading:
    """The multipath of some links."""

    frequency_ghz: Any
    #: Of the two antennas, above the sea.
    altitudes_m: tuple[Any, Any]
    latitude: Any
    #: Has `dn1` and `sa_m`.
    climate: Mapping[str, Any]

    def terms(self, length_km: Any, margin_db: Any, *, year: bool) -> dict[str, Any]:
        dn1, sa_m = self.climate["dn1"], self.climate["sa_m"]
        link = length_km, self.frequency_ghz, *self.altitudes_m
        fade_db = np.maximum(margin_db, 0)
        return multipath.p530_terms(*link, dn1, fade_db, sa_m, self.latitude, year=year)

    def percent(self, length_km: Any, margin_db: Any, *, year: bool) -> Any:
        """Of the year or the worst month. A link without any margin is counted under the rain."""
        return self.terms(length_km, margin_db, year=year)["percent"] * (margin_db > 0)

    def is_too_frequent(self, length_km: Any, margin_db: Any) -> Any:
        terms = self.terms(length_km, margin_db, year=False)
        return (terms["p0_percent"] > multipath.HIGHEST_P0) & (margin_db < terms["transition_db"])


def counted_rain(percent: Any, limit: Any, allowed: float) -> Any:
    """Rain too rare for its method counts as that bound, but as no more than half the allowed."""
    return np.where(limit == 1, np.minimum(percent, allowed / 2), percent)


def margin_for(outage: Callable[[Any], Any], percent: float, like: np.ndarray) -> np.ndarray:
    """The least margin in dB at which an outage is no more than `percent`."""
    low, high = np.zeros(like.shape), np.full(like.shape, 2048.0)
    for _ in range(25):
        middle = (low + high) / 2
        fails = outage(middle) > percent
        low, high = np.where(fails, middle, low), np.where(fails, high, middle)
    return high.round(3)
