"""How a title says which time a map stands for."""

from radioclim.statistics.axis import Axis
from radioclim.statistics.cover import months_text, span_details
from radioclim.statistics.statistic import Statistic
from radioclim.workflow.climate import StationMap
from radioclim_models.catalogue import MODELS


def exceeded_text(percent: float, worst_month: object = False) -> str:
    return f"exceeded {percent:g} % of the {'worst month' if worst_month else 'time'}"


def by_text(by: str | None) -> str:
    return "" if by is None else f", by {by}" + " of the day (UTC)" * (by == "hour")


def source_of(model: str) -> str:
    return MODELS[model].source


def when(axis: Axis, statistic: Statistic, spec: StationMap) -> tuple[str, dict[str, str] | None]:
    """What follows the quantity's name in a title, and the period for the manifest."""
    if axis.kind == "single":
        return f", {exceeded_text(spec.percent)}" if spec.percent else "", None
    if axis.kind == "normals":
        period = {"text": f"normals, {months_text(axis.positions.tolist())}"}
    else:
        period = span_details(axis.positions[0], axis.positions[-1])
    if axis.kind == "instant":
        return f", snapshot at {period['text']}", period
    kinds = {"each": ", series", "exceeded": f", {exceeded_text(statistic.percent)}"}
    phrase = (
        ""
        if spec.quantity == "fog_occurrence"
        else kinds.get(statistic.kind, f", {statistic.kind}")
    )
    return phrase + by_text(spec.by), period
