"""The rain-rate methods: what each needs of the records, and its model."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from radioclim.core.errors import InputError
from radioclim.core.layer import Bands
from radioclim.core.meaning import Span
from radioclim.core.notes import Note
from radioclim.core.text import counted, some
from radioclim.engine.context import Context
from radioclim.engine.observations import bands_axis, of_tables
from radioclim.engine.ordering import finished, with_rungs
from radioclim.engine.station_model import StationModel
from radioclim.engine.titles import source_of
from radioclim.engine.weather import Weather
from radioclim.quantities.rain import RainRate, empirical, gauges, published
from radioclim.quantities.rain.normals import normals, undated
from radioclim.statistics.axis import Axis
from radioclim_models import rain_rate
from radioclim_models.catalogue import MODELS

_SUMMER = [5, 6, 7, 8, 9]
_STEADY_YEARS = 10
#: A rarer rain rate is never mapped below those of the round percentages up to this one.
_COMMON_PERCENT = 0.1
NAMES = {
    "lithuania": "Lithuanian formula",
    "rice_holmberg": "Rice–Holmberg",
    "p837": "ITU-R P.837-7",
    "gauge": "gauges",
}


@dataclass
class Method:
    obs: xr.Dataset
    model: StationModel
    basis: str
    source: str
    bands: Bands | None = None
    parameters: dict[str, Any] = field(default_factory=dict)
    period: Span | None = None
    notes: list[Note] = field(default_factory=list)
    #: The error that all its stations share, and so none shows when it is left out; relative.
    shared_error: float = 0.0


def _from_normals(
    context: Context,
    spec: RainRate,
    percent: float,
    tables: dict[str, pd.DataFrame],
    model: Callable[[Weather], Any],
    needs: str,
) -> Method:
    name, (monthly, years) = spec.model, normals(context, "rain_mm", spec.period)
    if any(table.dropna().empty for table in tables.values()):
        raise InputError(
            f"the method '{spec.method}' needs {needs}, and no station near the region has that. "
            "Add a source, or choose another method."
        )
    whole = {key: table.dropna() for key, table in tables.items()}
    first, columns = next(iter(whole)), next(iter(whole.values())).shape[1]
    axis, notes = Axis("normals", np.arange(1, 13)) if columns == 12 else bands_axis(), []
    if gappy := monthly.dropna(how="all").index.difference(whole[first].index).tolist():
        text = f"Left out, since they lack a month that the method needs: {some(gappy)}."
        notes.append(Note("left_out", text))
    if len(years := years[years.index.isin(whole[first].index)]) and years.median() < _STEADY_YEARS:
        text = f"The normals rest on {counted(max(round(years.median()), 1), 'year')} of records"
        notes.append(Note("few_years", f"{text}, so they may differ from the climate."))
    advice, shown = MODELS[name].advice(percent=percent), {key: key for key in whole}
    return Method(
        of_tables(context.grid, context.stations, axis, whole),
        StationModel((first,), model, tuple(whole)[1:], advice=lambda _: advice, shown=shown),
        NAMES[spec.method or ""],
        source_of(name),
        notes=notes,
    )


def _total(context: Context, spec: RainRate, column: str, months: list[int]) -> pd.DataFrame:
    summed = normals(context, "rain_mm", spec.period)[0][months].sum(axis=1, skipna=False)
    given = undated(context, column)
    return (summed if spec.period else given.combine_first(summed)).to_frame()


def _lithuania(context: Context, spec: RainRate, percent: float) -> Method:
    tables = {"summer_rain_mm": _total(context, spec, "summer_rain_mm", _SUMMER)}

    def model(w: Weather) -> np.ndarray:
        return rain_rate.lithuania(np.maximum(w["summer_rain_mm"], 0), percent)

    needs = "the rain of each month from May to September, or summer_rain_mm"
    method = _from_normals(context, spec, percent, tables, model, needs)
    if (latitude := np.median(method.obs["latitude"])) < 35:
        text = "The formula takes May to September for the season of storms, which need not hold"
        method.notes.append(Note("method", f"{text} at latitude {latitude:.0f}°."))
    return method


def _rice_holmberg(context: Context, spec: RainRate, percent: float) -> Method:
    tables, share = (
        {"annual_rain_mm": _total(context, spec, "annual_rain_mm", list(range(1, 13)))},
        spec.convective_share,
    )
    if share is None:
        tables["summer_rain_mm"] = _total(context, spec, "summer_rain_mm", _SUMMER)

    def model(w: Weather) -> np.ndarray:
        annual = np.maximum(w["annual_rain_mm"], 1e-6)
        beta = np.clip(w["summer_rain_mm"] / annual, 0, 1) if share is None else share
        return rain_rate.rice_holmberg(annual, beta, percent)

    needs = "the rain of all twelve months, or annual_rain_mm with `convective_share`"
    method = _from_normals(context, spec, percent, tables, model, needs)
    text = "The model's second term is recalled, and not confirmed against its paper."
    method.notes.append(Note("method", text))
    if share is None:
        text = "All rain from May to September is taken as convective, which gives high rates."
        method.notes.append(Note("method", f"{text} Set `convective_share` if you know it."))
    return method


def _p837(context: Context, spec: RainRate, percent: float) -> Method:
    tables = {name: normals(context, name, spec.period)[0] for name in ("rain_mm", "temperature_c")}

    def model(w: Weather) -> np.ndarray:
        return rain_rate.p837(np.maximum(w["rain_mm"], 0), w["temperature_c"], percent)[:, None]

    method = _from_normals(
        context, spec, percent, tables, model, "rain and temperature in all twelve months"
    )
    return replace(method, basis=f"{method.basis} from local normals")


def _gauge(context: Context, spec: RainRate, percent: float) -> Method:
    rates, conversion = gauges.gauge_rates(context, spec, percent), spec.conversion or "empirical"
    table = published.at_one_minute(rates, conversion, percent)

    def table_at(other: float) -> np.ndarray:
        try:
            found = published.at_one_minute(
                gauges.gauge_rates(context, spec, other), conversion, other
            )
        except InputError:  # The records cannot tell that percentage.
            return np.full(table.shape, np.nan)
        return found.reindex(table.index).to_numpy()

    rungs = with_rungs(table_at, percent, _COMMON_PERCENT)
    tables = {"value": table} | {
        name: pd.DataFrame(own, table.index) for name, own in rungs.items()
    }
    obs = of_tables(context.grid, context.stations, bands_axis(table.shape[1]), tables)
    steps = sorted(rates.minutes.unique().tolist())
    conversion = conversion if steps[-1] > 1 else "none"
    basis, source = f"gauges at {some(f'{step:g}' for step in steps)} min", "Measured"
    if conversion != "none":
        basis += f", converted by {conversion}"
        source += f"; converted by {source_of(f'rain_rate.{conversion}')}"
    parameters = {
        "conversion": conversion,
        "integration_min": steps[0] if len(steps) == 1 else steps,
    }
    model = finished((0, np.inf), names=list(tables))
    method = Method(obs, model, basis, source, rates.bands, parameters, rates.period, rates.notes)
    if spec.conversion not in (None, "empirical"):
        return method
    of_years = empirical.year_errors(percent)[1] / np.sqrt(rates.years)
    of_conversion = empirical.conversion_errors(rates.minutes.median(), percent)[1]
    return replace(method, shared_error=float(np.hypot(of_years, of_conversion)))


METHODS = {
    "gauge": _gauge,
    "p837": _p837,
    "rice_holmberg": _rice_holmberg,
    "lithuania": _lithuania,
}
