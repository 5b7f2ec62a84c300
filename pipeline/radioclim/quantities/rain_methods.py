"""The rain-rate methods: what each needs of the records, and its model."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from radioclim.core.errors import InputError
from radioclim.core.layer import Bands
from radioclim.core.text import counted, some
from radioclim.quantities import gauges, station_rates
from radioclim.quantities.context import Context
from radioclim.quantities.estimate import Recipe, as_it_is
from radioclim.quantities.rain_normals import normals, undated
from radioclim.quantities.samples import SINGLE, Samples, of_tables
from radioclim.quantities.weather import Weather
from radioclim.quantities.wording import source_of
from radioclim.statistics.axis import Axis
from radioclim.workflow.climate import RainRateMap
from radioclim_models import rain_rate
from radioclim_models.catalogue import MODELS

_SUMMER = [5, 6, 7, 8, 9]
_STEADY_YEARS = 10
NAMES = {
    "lithuania": "Lithuanian formula",
    "rice_holmberg": "Rice–Holmberg",
    "p837": "ITU-R P.837-7",
    "gauge": "gauges",
}


@dataclass
class Method:
    samples: Samples
    recipe: Recipe
    basis: str
    source: str
    bands: Bands | None = None
    parameters: dict[str, Any] = field(default_factory=dict)
    period: dict[str, str] | None = None


def _from_normals(
    context: Context,
    spec: RainRateMap,
    percent: float,
    tables: dict[str, pd.DataFrame],
    model: Callable[[Weather], Any],
    needs: str,
) -> Method:
    name, (monthly, years) = (
        spec.methods[spec.method or ""],
        normals(context, "rain_mm", spec.period),
    )
    if any(table.dropna().empty for table in tables.values()):
        raise InputError(
            f"the method '{spec.method}' needs {needs}, and no station near the region has that. "
            "Add a source, or choose another method."
        )
    whole = {key: table.dropna() for key, table in tables.items()}
    first, columns = next(iter(whole)), next(iter(whole.values())).shape[1]
    samples = of_tables(
        context, Axis("normals", np.arange(1, 13)) if columns == 12 else SINGLE, whole
    )
    if gappy := monthly.dropna(how="all").index.difference(whole[first].index).tolist():
        samples.warnings.append(
            f"Left out, since they lack a month that the method needs: {some(gappy)}."
        )
    if len(years := years[years.index.isin(whole[first].index)]) and years.median() < _STEADY_YEARS:
        samples.warnings.append(
            f"The normals rest on {counted(max(round(years.median()), 1), 'year')} of records, so "
            "they may differ from the climate."
        )
    recipe = Recipe(
        (first,),
        model,
        tuple(whole)[1:],
        advice=lambda _: MODELS[name].advice(percent=percent),
        shown={key: key for key in whole},
    )
    return Method(samples, recipe, NAMES[spec.method or ""], source_of(name))


def _total(context: Context, spec: RainRateMap, column: str, months: list[int]) -> pd.DataFrame:
    summed = normals(context, "rain_mm", spec.period)[0][months].sum(axis=1, skipna=False)
    given = undated(context, column)
    return (summed if spec.period else given.combine_first(summed)).to_frame()


def _lithuania(context: Context, spec: RainRateMap, percent: float) -> Method:
    tables = {"summer_rain_mm": _total(context, spec, "summer_rain_mm", _SUMMER)}

    def model(w: Weather) -> np.ndarray:
        return rain_rate.lithuania(np.maximum(w["summer_rain_mm"], 0), percent)

    needs = "the rain of each month from May to September, or summer_rain_mm"
    method = _from_normals(context, spec, percent, tables, model, needs)
    if (latitude := np.median(method.samples.points.latitude)) < 35:
        method.samples.warnings.append(
            "The formula takes May to September for the season of storms, which need not hold at "
            f"latitude {latitude:.0f}°."
        )
    return method


def _rice_holmberg(context: Context, spec: RainRateMap, percent: float) -> Method:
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
    method.samples.warnings.append(
        "The model's second term is recalled, and not confirmed against its paper."
    )
    if share is None:
        method.samples.warnings.append(
            "All rain from May to September is taken as convective, which gives high rates. Set "
            "`convective_share` if you know it."
        )
    return method


def _p837(context: Context, spec: RainRateMap, percent: float) -> Method:
    tables = {name: normals(context, name, spec.period)[0] for name in ("rain_mm", "temperature_c")}

    def model(w: Weather) -> np.ndarray:
        return rain_rate.p837(np.maximum(w["rain_mm"], 0), w["temperature_c"], percent)[:, None]

    method = _from_normals(
        context, spec, percent, tables, model, "rain and temperature in all twelve months"
    )
    return replace(method, basis=f"{method.basis} from local normals")


def _gauge(context: Context, spec: RainRateMap, percent: float) -> Method:
    rates, conversion = gauges.gauge_rates(context, spec, percent), spec.conversion or "moupfouma"
    table = station_rates.at_one_minute(rates, conversion)
    samples = of_tables(
        context, replace(SINGLE, positions=np.arange(table.shape[1])), {"value": table}
    )
    samples.warnings += rates.warnings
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
    return Method(
        samples, as_it_is((0, np.inf)), basis, source, rates.bands, parameters, rates.period
    )


METHODS = {
    "gauge": _gauge,
    "p837": _p837,
    "rice_holmberg": _rice_holmberg,
    "lithuania": _lithuania,
}
