"""How the methods of rain rate differ: over this region, and against gauges elsewhere."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from radioclim.core.points import Points
from radioclim.engine.result import Result
from radioclim.quantities.rain import RainRate
from radioclim_models import rain

_COMPARISON_GHZ = 38.0
#: RMS and mean of ln(predicted / measured) at 0.01 %, at 39 gauges in five regions of the world.
_SCORES = {
    "itu_map": (0.33, 0.01),
    "p837": (0.35, 0.03),
    "lithuania": (1.00, 0.02),
    "rice_holmberg": (0.76, 0.58),
    "rice_holmberg with a convective share of 0.2": (0.60, 0.41),
    "moupfouma from 5 minutes": (0.20, 0.19),
    "moupfouma from 10 minutes": (0.26, 0.25),
    "moupfouma from 60 minutes": (0.17, 0.02),
    "ccir_five_minute from 5 minutes": (0.21, 0.18),
}


def score_of(spec: RainRate, parameters: Mapping[str, Any]) -> dict[str, Any] | None:
    """That of the nearest form of the method that has been scored."""
    name = spec.method + " with a convective share of 0.2" * (spec.convective_share is not None)
    if spec.method == "gauge":
        minutes = np.max(parameters["integration_min"])
        nearest = min((5, 10, 60), key=lambda step: abs(np.log(step / minutes)))
        name = f"{parameters['conversion']} from {nearest} minutes"
    if name not in _SCORES:
        return None
    rms, bias = _SCORES[name]
    factors = {"factor": rms, "mean_ratio": bias, "itu_map_factor": _SCORES["itu_map"][0]}
    return {"of": name, "rms": rms, "bias": bias} | {
        k: round(np.exp(v), 2) for k, v in factors.items()
    }


def comparison(results: Mapping[str, Result], survey: Points) -> list[dict[str, Any]]:
    """What each method gives over the region, and what that means in dB/km."""
    rows = []
    for name, result in results.items():
        rates, stations = (
            result.field.kernel(survey, {})["value"].astype(float),
            result.validation.stations,
        )
        if np.isfinite(rates).any():
            rows.append(
                {"method": name, "stations": 0 if stations is None else len(stations)}
                | {"min": np.nanmin(rates), "mean": np.nanmean(rates), "max": np.nanmax(rates)}
                | {"frequency_ghz": _COMPARISON_GHZ}
                | {"attenuation_db_km": np.nanmean(rain.p838(rates, _COMPARISON_GHZ))}
            )
    return rows
