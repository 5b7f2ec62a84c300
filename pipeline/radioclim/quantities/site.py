"""One station's tables: whichever of them its records allow."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from radioclim.core.chart import Chart
from radioclim.engine.weather import Weather, variable_named
from radioclim.quantities.ascents import Ascents
from radioclim.quantities.rain.empirical import one_minute_rate
from radioclim.quantities.rain.gauges import fit_worst_month, gauges_of, is_wet_only
from radioclim.quantities.rain.normals import monthly_normals
from radioclim.quantities.soundings import ZenithAttenuation
from radioclim.statistics.exceedance import samples_beyond
from radioclim.statistics.gauge import Gauge
from radioclim_models import droplets, fog, gas, rain, rain_rate, refractivity, worst_month

_PERCENTS = np.array([0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5])
_ASCENT_PERCENTS = np.array([0.1, 0.5, 1, 2, 5, 10, 20, 50, 80, 90, 95, 98, 99])
_MINUTES = (1, 2, 5, 10, 15, 20, 30, 60)
_SHARE = "Share of the time exceeded, %"
_AIR = ("temperature_c", "dew_point_c", "reduced_pressure_hpa", "log_visibility")


def site_charts(
    records: pd.DataFrame, soundings: pd.DataFrame | None, frequencies_ghz: list[float]
) -> Iterator[Chart]:
    gauge = next((one for one in gauges_of(records).values() if not is_wet_only(one)), None)
    curves, weather = _rain_curves(records, gauge), _weather(records)
    if curves.shape[1]:
        yield Chart("exceedance", "Rain rate exceeded", curves, _SHARE, "mm/h")
    if gauge:
        yield from _gauge_charts(gauge)
    N = refractivity.p453(
        weather["temperature_c"], weather["pressure_hpa"], weather["vapour_pressure_hpa"]
    )[0]
    if "time" in records and np.isfinite(N).sum() > 1 and records["time"].count():
        time = records["time"].dt.round("h")
        table = (
            pd.Series(N)
            .groupby([time.dt.hour.rename("hour_utc"), time.dt.month.rename("month")])
            .mean()
            .unstack()
        )
        yield Chart(
            "refractivity",
            "Mean refractivity, N-units",
            table.dropna(how="all").rename(columns=int),
            "Hour of the day, UTC",
            "Month",
            "cells",
        )
    if (causes := _by_cause(curves, weather)).shape[1]:
        yield Chart(
            "attenuation",
            "Specific attenuation by cause",
            causes,
            "Frequency, GHz",
            "dB/km",
            "log-log",
        )
    if soundings is not None and len(soundings):
        yield from _sounding_charts(Ascents(soundings), frequencies_ghz)


def _rain_curves(records: pd.DataFrame, gauge: Gauge | None) -> pd.DataFrame:
    """One-minute rates by each method, the most direct one first."""
    curves: dict[str, Any] = {}
    if gauge:
        if gauge.period_min > 1:
            curves["gauge, converted to 1 min"] = [one_minute_rate(gauge, p) for p in _PERCENTS]
        curves[f"gauge, {gauge.period_min:g} min"] = [gauge.exceeded(p) for p in _PERCENTS]
    mm, t = (
        monthly_normals(records, name, None)[0].mean().to_numpy(float)
        for name in ("rain_mm", "temperature_c")
    )
    curves["p837"] = rain_rate.p837(mm, t, _PERCENTS)
    curves["lithuania"] = np.where(
        _PERCENTS <= 0.02, rain_rate.lithuania(mm[4:9].sum(), _PERCENTS), np.nan
    )
    return pd.DataFrame(curves, pd.Index(_PERCENTS, name="percent")).dropna(axis=1, how="all")


def _gauge_charts(gauge: Gauge) -> Iterator[Chart]:
    longer = {
        minutes: gauge.over(minutes) for minutes in _MINUTES if minutes % gauge.period_min == 0
    }
    rates = {
        f"{p:g} %": {minutes: one.exceeded(p) for minutes, one in longer.items()}
        for p in (0.001, 0.01, 0.1, 1)
    }
    table = pd.DataFrame(rates).rename_axis("integration_min").dropna(axis=1, how="all")
    if len(table) > 1 and table.shape[1]:
        yield Chart(
            "integration_time",
            "Rain rate against integration time",
            table,
            "Integration time, min",
            "mm/h",
        )
    if pair := fit_worst_month([gauge]):
        _, annual, worst = gauge.worst_month_curve
        percent = _PERCENTS[(annual[annual > 0].min() <= _PERCENTS) & (annual.max() >= _PERCENTS)]
        columns = {
            "measured": np.interp(percent, annual[::-1], worst[::-1]),
            f"fitted: Q1 {pair[0]:.2f}, β {pair[1]:.3f}": worst_month.from_annual(percent, *pair),
            "ITU-R P.841, global": worst_month.from_annual(percent),
        }
        table = pd.DataFrame(columns, pd.Index(percent, name="percent"))
        yield Chart(
            "worst_month",
            "The worst month against the year",
            table,
            "Share of the year, %",
            "Share of the worst month, %",
            "log-log",
        )


def _weather(records: pd.DataFrame) -> Weather:
    columns = {
        name: values.to_numpy(float)[None]
        for name, values in records.select_dtypes("number").items()
    }
    table = defaultdict(lambda: np.full((1, len(records)), np.nan), columns)
    table["has_height"] = np.isfinite(table["elevation_m"])
    table["elevation_m"] = np.nan_to_num(table["elevation_m"])
    return Weather(
        {"elevation_m": table["elevation_m"]}
        | {name: variable_named(name).make(table) for name in _AIR}
    )


def _by_cause(curves: pd.DataFrame, weather: Weather) -> pd.DataFrame:
    f, causes = np.geomspace(1, 200, 140).round(2), {}
    for method, rate in curves.loc[0.01].dropna().head(1).items():
        causes[f"rain, 0.01 % ({method}: {rate:.0f} mm/h)"] = rain.p838(rate, f)
    air = pd.DataFrame(
        {
            name: weather[name][0]
            for name in ("temperature_c", "pressure_hpa", "vapour_density_g_m3")
        }
    )
    if len(whole := air.dropna()):
        causes["oxygen, mean air"] = gas.oxygen_p676(f, *whole.mean())
        causes["vapour, mean air"] = gas.vapour_p676(f, *whole.mean())
    km = weather["visibility_km"][np.isfinite(weather["visibility_km"])]
    if (
        len(km) >= 1000
        and (water := fog.water_content(np.percentile(km, 0.1)))
        and air["temperature_c"].count()
    ):
        causes["fog, 0.1 %"] = water * droplets.p840(f, air["temperature_c"].mean())
    return pd.DataFrame(causes, pd.Index(f, name="frequency_ghz"))


def _distribution(table: pd.DataFrame) -> pd.DataFrame:
    exceeded = table.quantile(1 - _ASCENT_PERCENTS / 100).set_axis(
        pd.Index(_ASCENT_PERCENTS, name="percent")
    )
    can_tell = [
        [samples_beyond(count, p) >= 1 for count in table.count()] for p in _ASCENT_PERCENTS
    ]
    return exceeded.where(np.array(can_tell)).dropna(how="all").dropna(axis=1, how="all")


def _sounding_charts(ascents: Ascents, frequencies_ghz: list[float]) -> Iterator[Chart]:
    every = pd.DataFrame({"vapour_column_kg_m2": ascents.vapour_column()}, ascents.index["time"])
    for layer_m, name in ((100, "100m"), (1000, "1km")):
        every[f"gradient_{name}_n_km"] = gradient = ascents.gradient(layer_m)
        every[f"k_factor_{name}"] = refractivity.k_factor(gradient)
    charts = [
        Chart(
            "vapour_column",
            "Water vapour column",
            _distribution(every.filter(like="column")),
            _SHARE,
            "kg/m²",
        ),
        Chart(
            "gradient",
            "Refractivity gradient",
            _distribution(every.filter(like="gradient")),
            _SHARE,
            "N-units/km",
            "linear",
        ),
    ]
    for f in frequencies_ghz:
        losses = {
            name: ascents.zenith_attenuation(model, f)
            for name, model in ZenithAttenuation.methods.items()
        }
        charts.append(
            Chart(
                f"zenith_{f:g}ghz",
                f"Zenith vapour attenuation at {f:g} GHz",
                _distribution(pd.DataFrame(losses)),
                _SHARE,
                "dB",
            )
        )
        every = every.assign(**{f"{name}_{f:g}ghz_db": loss for name, loss in losses.items()})
    yield Chart("ascents", "Each ascent", every, kind=None)
    yield from (chart for chart in charts if chart.table.size)
