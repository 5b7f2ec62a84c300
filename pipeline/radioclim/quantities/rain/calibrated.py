"""ITU's map of the rain rate, alone or times the ratio that the local evidence shows."""

from typing import Any

import numpy as np
import pandas as pd

from radioclim import itu
from radioclim.core.errors import InputError
from radioclim.core.notes import Note
from radioclim.core.points import Points
from radioclim.core.text import counted, some
from radioclim.engine.context import Context
from radioclim.engine.result import Attachments, Cells, Result, Scores
from radioclim.engine.uncertainty import cross_validation
from radioclim.quantities.rain import RAIN_COLUMNS, RainRate
from radioclim.quantities.rain.evidence import FLOOR, Evidence, gather_evidence
from radioclim.quantities.rain.ratio import Ratio

_MAP = "ITU-R P.837-7 map"


def itu_map(context: Context, spec: RainRate, percent: float) -> Result:
    def kernel(points: Points, _: object) -> dict[str, np.ndarray]:
        rate = itu.rain_rate(points.longitude, points.latitude, percent)[:, None]
        return {"value": rate} | (
            {"stderr": itu.RAIN_RATE_ERROR * (rate + FLOOR)} if spec.uncertainty else {}
        )

    words = Attachments(
        source=itu.P837, basis=(f"{_MAP}, with no local data",), details={"origin": _MAP}
    )
    return Result(Cells(kernel, spec.meaning, {}, has_error=spec.uncertainty), attachments=words)


def calibrated(context: Context, spec: RainRate, percent: float) -> Result:
    if not context.rows_with(RAIN_COLUMNS).any():
        raise InputError(
            "no station near the region has rain. Give rain_mm as a series or as monthly normals, "
            'or use method = "itu_map", which needs no records.'
        )
    if (evidence := gather_evidence(context, spec, percent)) is None:
        text = "No station has a whole month of rain, so this is ITU's map and nothing more."
        return itu_map(context, spec, percent).noting(Note("no_evidence", text))
    ratio = Ratio(evidence)

    def kernel(points: Points, _: object) -> dict[str, np.ndarray]:
        own, error = ratio.at(points)
        rate = _times(itu.rain_rate(points.longitude, points.latitude, percent), own)
        return {"value": rate[:, None]} | (
            {"stderr": (error * (rate + FLOOR))[:, None]} if spec.uncertainty else {}
        )

    rows = _rows(context, evidence, ratio, percent)
    columns = [
        "station",
        "latitude",
        "longitude",
        "elevation_m",
        "value",
        "predicted",
        "predicted_on_terrain",
    ]
    stations = rows.drop_duplicates("station")[columns].reset_index(drop=True)
    origin = f"{_MAP} calibrated on {counted(len(stations), 'station')}"
    words = Attachments(
        source=f"{itu.P837}, calibrated on local records",
        basis=(origin, _kinds_text(rows)),
        details={"origin": origin, "evidence": _entries(rows)},
    )
    return Result(
        Cells(
            kernel, spec.meaning, {"elevation_m": context.grid.terrain}, has_error=spec.uncertainty
        ),
        validation=Scores(stations, cross_validation(stations)),
        notes=(*evidence.notes, *_odd_notes(rows[ratio.is_odd])),
        attachments=words,
    )


def _times(rate: np.ndarray, ratio: np.ndarray) -> np.ndarray:
    return np.maximum((rate + FLOOR) * np.exp(ratio) - FLOOR, 0)


def _rows(context: Context, evidence: Evidence, ratio: Ratio, percent: float) -> pd.DataFrame:
    """The evidence at the map's percentage, beside what the map would be there without it."""
    places, table = evidence.places, evidence.table
    usual, terrain_m = (
        itu.rain_rate(places.longitude, places.latitude, percent),
        context.grid.terrain_at(places),
    )
    return table.join(context.stations, "station").assign(
        value=_times(usual, table["ratio"].to_numpy()),
        itu=usual,
        predicted=_times(usual, ratio.left_out(places.elevation_m)),
        predicted_on_terrain=_times(
            usual, ratio.left_out(np.where(np.isnan(terrain_m), places.elevation_m, terrain_m))
        ),
        error=np.sqrt(ratio.own_error**2 + (evidence.shared**2).sum(axis=1)),
        weight=ratio.weight,
    )


def _entries(rows: pd.DataFrame) -> list[dict[str, Any]]:
    """For the manifest and the report, the weightiest first."""
    table = rows[["station", "kind", "step_min", "years", "value", "itu", "error", "weight"]]
    table = table.rename(columns={"value": "rain_rate_mm_h", "itu": "itu_mm_h"})
    return table.sort_values("weight", ascending=False, kind="stable").round(3).to_dict("records")


def _kinds_text(rows: pd.DataFrame) -> str:
    phrases = []
    for kind, own in rows.groupby("kind"):
        years = counted(max(round(own["years"].median()), 1), "year")
        steps = some(f"{step:g}" for step in np.unique(own["step_min"].dropna()))
        phrases.append(
            {
                "gauge": f"gauges at {steps} min over {years}",
                "published": "published rates",
                "normals": "monthly rain through P.837",
            }[kind]
        )
    return " and ".join(phrases)


def _odd_notes(odd: pd.DataFrame) -> list[Note]:
    names = some(
        f"{row.station} ({row.value:.1f} against {row.predicted:.1f} mm/h)"
        for row in odd.itertuples()
    )
    text = f"These are far from what their neighbours show, so they count for little: {names}."
    return (
        [Note("odd_stations", f"{text} Check them; `exclude` leaves one out.")] if len(odd) else []
    )
