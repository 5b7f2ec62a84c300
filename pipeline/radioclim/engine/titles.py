"""A map's title, made from what its values mean."""

from radioclim.core.meaning import Meaning
from radioclim_models.catalogue import MODELS

_STATISTICS = {
    "exceeded": ", exceeded {percent:g} % of the {whole}",
    "available": ", available {rest:g} % of the {whole}",
    "kept": " for {rest:g} % of the {whole}",
    "snapshot": ", snapshot at {period.text}",
    **{name: f", {name}" for name in ("mean", "total", "series")},
}


def when(meaning: Meaning) -> str:
    """What follows the subject in a title.

    >>> when(Meaning(statistic="exceeded", percent=1, by="hour"))
    ', exceeded 1 % of the time, by hour of the day (UTC)'
    """
    percent, whole = meaning.percent or 0, "worst month" if meaning.worst_month else "time"
    words = {"percent": percent, "rest": 100 - percent, "whole": whole, "period": meaning.period}
    phrase = _STATISTICS.get(meaning.statistic or "", "").format(**words)
    if (meaning.integration_min or 1) > 1:
        phrase = f" from {meaning.integration_min:g}-minute rain{phrase}"
    by = "hour of the day (UTC)" if meaning.by == "hour" else meaning.by
    return f"{phrase}, by {by}" if by else phrase


def source_of(model: str) -> str:
    return MODELS[model].source
