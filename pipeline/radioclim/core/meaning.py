"""What the numbers of a map are, and the one check of that against what a consumer needs."""

import json
import math
from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any, NamedTuple, Self

from radioclim.core.errors import InputError

_NUMBERS = ("percent", "frequency_ghz", "tilt_deg", "integration_min")
_MISMATCHES = {
    "statistic": "is not a value {wanted}",
    "percent": "is exceeded {stated:g} % of the time, not {wanted:g} %",
    "worst_month": "is not what is exceeded for a share of the year",
    "frequency_ghz": "is for {stated:g} GHz, not {wanted:g} GHz",
    "tilt_deg": "is for a polarisation tilted {stated:g}°, not {wanted:g}°",
    "integration_min": "rests on rain rates over {stated:g} minutes, not {wanted:g}",
}


class Span(NamedTuple):
    """The time that values rest on. The ends are UTC in ISO form; normals have none."""

    text: str
    start: str | None = None
    end: str | None = None


@dataclass(frozen=True)
class Meaning:
    """It is kept in xarray attributes, in GeoTIFF tags and in the manifest. None is unknown."""

    units: str = ""
    #: "snapshot", "series", "mean", "total" or "exceeded". "share" is a share of the time;
    #: "available" and "kept" hold for all but `percent` of it; "mixed" is a sum of unlike ones.
    statistic: str | None = None
    percent: float | None = None
    worst_month: bool = False
    #: "month", "season" or "hour", where the statistic has a band for each.
    by: str | None = None
    period: Span | None = None
    frequency_ghz: float | None = None
    tilt_deg: float | None = None
    #: The minutes that the rain rates behind it are means over.
    integration_min: float | None = None

    def require(self, label: str, remedy: str, **wanted: Any) -> None:
        """Refuse what states something else than is wanted. What is unknown passes."""
        for key, value in wanted.items():
            stated = getattr(self, key)
            if stated is None or value is None:
                continue
            is_close = key in _NUMBERS and math.isclose(stated, value, rel_tol=1e-5)
            if stated != value and not is_close:
                mismatch = _MISMATCHES[key].format(stated=stated, wanted=value)
                raise InputError(f"{label} {mismatch}. {remedy}")

    def to_attrs(self) -> dict[str, Any]:
        """Flat text and numbers, which any file can hold."""
        attrs = {field.name: getattr(self, field.name) for field in fields(self)}
        attrs["display_units"] = attrs.pop("units")
        attrs["worst_month"] = "True" if self.worst_month else None
        if self.period:
            attrs |= dict(zip(("period", "period_start", "period_end"), self.period, strict=True))
        return {key: value for key, value in attrs.items() if value not in (None, "")}

    @classmethod
    def from_attrs(cls, attrs: Mapping[str, Any], units: str) -> Self:
        """From `to_attrs`, or from tags, in which numbers are text."""
        attrs = _from_parameters(attrs) | dict(attrs)
        numbers: dict[str, Any] = {key: _number(attrs.get(key)) for key in _NUMBERS}
        ends = attrs.get("period_start"), attrs.get("period_end")
        return cls(
            units,
            attrs.get("statistic", "exceeded" if numbers["percent"] else None),
            worst_month=str(attrs.get("worst_month")).lower() not in ("none", "false", "0"),
            by=attrs.get("by"),
            period=Span(str(attrs["period"]), *ends) if "period" in attrs else None,
            **numbers,
        )


def _number(value: Any) -> float | None:
    try:
        return float(value)
    except (TypeError, ValueError):
        return None


def _from_parameters(attrs: Mapping[str, Any]) -> dict[str, Any]:
    """A GeoTIFF of release 0.1.0 has its statistic and integration time only among its keys."""
    try:
        keys = dict(json.loads(attrs["parameters"]))
    except (KeyError, TypeError, ValueError):
        return {}
    found = {"statistic": keys["statistic"]} if "statistic" in keys else {}
    if keys.get("conversion") == "none":
        minutes = keys.get("integration_min")
        found["integration_min"] = max(minutes) if isinstance(minutes, list) else minutes
    return found
