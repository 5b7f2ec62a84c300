"""`radioclim site`: one station's plots and tables."""

import re
import sys
from pathlib import Path

import numpy as np
import pandas as pd

from radioclim.cli.arguments import split
from radioclim.cli.inspect import read_and_check
from radioclim.core.errors import InputError, suggest
from radioclim.core.text import some
from radioclim.engine.context import rows_with
from radioclim.quantities.site import site_charts
from radioclim.statistics.axis import DAY, Axis, on_calendar, usual_step
from radioclim.statistics.cover import seasonal_notes, span_between
from radioclim.statistics.placing import seconds_of
from radioclim.writers.charts import write_chart


def write_site(arguments: list[str], out: Path | None) -> None:
    files, keys = split(arguments)
    wanted, frequencies = keys.pop("station", None), np.ravel(keys.pop("frequency_ghz", [20, 30]))
    if frequencies.dtype.kind not in "if" or not np.all((frequencies >= 1) & (frequencies <= 1000)):
        raise InputError("frequency_ghz: give numbers from 1 to 1000, as in frequency_ghz=20,30.")
    reading, checked = read_and_check(files, keys)
    name = _choose(checked.records, wanted)
    records = checked.records[checked.records["station"] == name].reset_index(drop=True)
    soundings = reading.soundings
    soundings = None if soundings is None else soundings[soundings["station"] == name]
    if not (charts := list(site_charts(records, soundings, frequencies.tolist()))):
        raise InputError(
            f"{name} has too little to draw. It needs rain, a series of temperature, humidity and "
            "pressure, or soundings."
        )
    period, warnings = _period(records)
    is_reduced = rows_with(records, ["sea_level_pressure_hpa", "qnh_hpa"]).any()
    if is_reduced and records["elevation_m"].isna().all():
        warnings.append("The station has no height, and is taken to be at sea level.")
    for warning in warnings:
        print(f"warning: {warning}", file=sys.stderr)
    folder = out or Path("outputs", "site_" + re.sub(r"[^\w-]+", "_", name))
    folder.mkdir(parents=True, exist_ok=True)
    for chart in charts:
        print(*write_chart(chart, name + period, folder), sep="\n")


def _choose(records: pd.DataFrame, wanted: str | None) -> str:
    names = list(records["station"].cat.categories)
    if wanted is None and len(names) > 1:
        raise InputError(
            f"the files hold several stations: {some(names, 10)}. Choose one with station=NAME."
        )
    if wanted is not None and wanted not in names:
        raise InputError(f"there is no station '{wanted}'. {suggest(wanted, names)}")
    return wanted or names[0]


def _period(records: pd.DataFrame) -> tuple[str, list[str]]:
    if not rows_with(records, ["time"]).any():
        return "", []
    times = seconds_of(records.dropna(subset="time"))
    days = np.unique(times // DAY) * DAY
    days = Axis("series", days, on_calendar(max(usual_step(days), DAY)))
    warnings = [note.text for note in seasonal_notes(days, "each plot")]
    return f", {span_between(times[0], times[-1]).text}", warnings
