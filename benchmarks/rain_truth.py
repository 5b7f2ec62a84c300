"""The rain-rate methods against recording gauges: over the same years, and for years not seen."""

import logging
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

import measure
import radioclim
from measure import heading, show

_MONTH_DAYS = np.array([31, 28.25, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
_YEAR = pd.Timedelta(days=365.25)


class Site(NamedTuple):
    facts: pd.Series
    #: Rain in mm at the start of each wet step, and the days that were measured.
    wet: pd.Series
    days: pd.DatetimeIndex

    def totals(self, minutes: int) -> pd.Series:
        """In mm by the start of each step, dry ones included."""
        offsets = pd.to_timedelta(np.arange(0, 1440, minutes), "min").to_numpy()
        starts = pd.DatetimeIndex((self.days.to_numpy()[:, None] + offsets).ravel())
        summed = self.wet.groupby(self.wet.index.floor(f"{minutes}min")).sum()
        return summed.reindex(starts, fill_value=0.0)

    def mapped(self, mm: pd.Series, minutes: int, **keys: object) -> tuple[float, float]:
        """The map's value and standard error at the gauge, from these totals alone."""
        place = pd.DataFrame([self.facts[["latitude", "longitude", "elevation_m"]]], dtype=float)
        rows = {"time": mm.index + pd.Timedelta(minutes=minutes), "rain_mm": mm.to_numpy()}
        records = pd.DataFrame(rows).assign(
            station="gauge", rain_period_min=minutes, **place.iloc[0]
        )
        grid = radioclim.make_grid(records=records[:1], resolution_m=5000)
        found = radioclim.predict(
            radioclim.make_map("rain_rate", grid, records, **keys), place
        ).iloc[0]
        return found["value"], found.get("stderr", np.nan)


def sites(folder: Path) -> Iterator[Site]:
    spans = pd.read_csv(folder / "spans.csv", parse_dates=["start", "end"])
    for name, facts in pd.read_csv(folder / "sites.csv", index_col="site").iterrows():
        if facts["series"] == "yes":
            wet = pd.read_csv(folder / "series" / f"{name}.csv.gz", parse_dates=["time"])
            starts = pd.DatetimeIndex(wet["time"] - pd.Timedelta(minutes=facts["step_min"]))
            own = spans[spans["site"] == name]
            days = [
                pd.date_range(a, b, inclusive="left")
                for a, b in zip(own["start"], own["end"], strict=True)
            ]
            yield Site(facts, wet["rain_mm"].set_axis(starts), days[0].append(days[1:]))


def measured(mm: pd.Series, minutes: int, percent: float) -> float:
    """The rate exceeded in an average year, worked out here and not by the product."""
    months = mm.index.month.to_numpy() - 1
    shares = 100 * _MONTH_DAYS / 365.25 / np.maximum(np.bincount(months, minlength=12), 1)
    wet = pd.Series(shares[months], mm.to_numpy() * 60 / minutes).loc[lambda s: s.index > 0]
    wet = wet.sort_index(ascending=False)
    return float(np.interp(percent, wet.cumsum() - wet / 2, wet.index, right=0))


def scored(errors: list[float]) -> str:
    return f"{np.sqrt(np.nanmean(np.square(errors))):.3f} ({np.nanmean(errors):+.2f})"


def _same_years(every: list[Site]) -> None:
    heading("Same years, 0.01 %", "Gauges", "RMS of the log ratio (its mean)")
    rows = {
        "`itu_map`": (60, {"method": "itu_map"}),
        "`gauge` from hourly rain": (60, {"method": "gauge"}),
        "`gauge` from ten-minute rain": (10, {"method": "gauge"}),
        "`calibrated` from hourly rain": (60, {}),
        "`calibrated` from ten-minute rain": (10, {}),
    }
    for label, (minutes, keys) in rows.items():
        rates = [site.mapped(site.totals(minutes), minutes, **keys)[0] for site in every]
        show(
            label, len(every), scored(np.log(rates) - np.log([s.facts["r001_mm_h"] for s in every]))
        )


def _other_percentages(every: list[Site]) -> None:
    percents, fine = (0.003, 0.01, 0.03, 0.1, 1), [s for s in every if s.facts["step_min"] == 1]
    heading(f"`gauge` at {len(fine)} one-minute gauges", *(f"{p:g} %" for p in percents))
    truths = [[measured(mm, 1, p) for p in percents] for mm in (site.totals(1) for site in fine)]
    for minutes in (10, 60):
        errors = [
            [
                np.log(site.mapped(mm, minutes, method="gauge", percent=p)[0] / truth)
                if truth
                else np.nan
                for p, truth in zip(percents, own, strict=True)
            ]
            for site, mm, own in zip(fine, (s.totals(minutes) for s in fine), truths, strict=True)
        ]
        show(f"From {minutes}-minute rain", *map(scored, np.transpose(errors)))


def years_not_seen(site: Site) -> Iterator[dict[str, float]]:
    """Each whole year of hourly rain, against 1.25 times the ten-minute rate of the other years."""
    hourly, fine = site.totals(60), site.totals(10)
    for number in range(int((site.days[-1] - site.days[0]) / _YEAR + 0.01)):
        start = site.days[0] + number * _YEAR
        year = hourly[(hourly.index >= start) & (hourly.index < start + _YEAR)]
        rest = fine[(fine.index < start) | (fine.index >= start + _YEAR)]
        if len(year) >= 300 * 24 and len(rest) >= 250 * 144:
            truth, (value, error) = 1.25 * measured(rest, 10, 0.01), site.mapped(year, 60)
            yield {
                "site": site.facts.name,
                "`itu_map`": np.log(site.facts["itu_map_r001"] / truth),
                "`gauge`": np.log(site.mapped(year, 60, method="gauge")[0] / truth),
                "`calibrated`": np.log(value / truth),
                "covered": abs(value - truth) <= 1.645 * error,
            }


def _other_years(every: list[Site]) -> None:
    table = pd.DataFrame([row for site in every for row in years_not_seen(site)]).set_index("site")
    heading(
        "One hourly year predicts the others",
        "Gauges",
        "RMS of the log ratio",
        "Cover of the 90 % interval",
    )
    covered = table.pop("covered")
    cover = f"{covered.groupby('site').mean().mean():.0%} by gauge, {covered.mean():.0%} by year"
    for label, squares in (table**2).groupby("site").mean().items():
        show(
            label,
            len(squares),
            f"{np.sqrt(squares.mean()):.3f}",
            cover if label == "`calibrated`" else "",
        )


def _networks(outside: Path) -> None:
    heading(
        "`calibrated`",
        "Stations",
        "Lowest",
        "Mean",
        "Highest",
        "ITU's mean",
        "Mean error",
        "Left-out RMSE",
        "ITU's RMSE",
    )
    networks = {
        "Luxembourg": ("luxembourg-10min", {"crs": 2169}),
        "Lithuania": ("lithuania-2022", {}),
        "Czechia": ("czechia-normals", {}),
    }
    for region, (name, keys) in networks.items():
        records = radioclim.check(radioclim.read(outside / name, **keys))[0]
        grid = radioclim.make_grid(region, records, resolution_m=2000)
        layer = radioclim.make_map("rain_rate", grid, records)
        itu, data = (
            radioclim.make_map("rain_rate", grid, method="itu_map"),
            layer.to_dataset().compute(),
        )
        at_stations = radioclim.predict(itu, layer.stations)["value"] - layer.stations["value"]
        figures = (
            data["value"].min(),
            data["value"].mean(),
            data["value"].max(),
            itu.values.mean(),
            data["stderr"].mean(),
        )
        errors = layer.cross_validation["rmse"], np.sqrt((at_stations**2).mean())
        show(
            region,
            len(layer.stations),
            *(f"{float(x):.1f}" for x in figures),
            *(f"{x:.2f}" for x in errors),
        )


def _against_itu_rpy() -> None:
    from itur.models import itu837

    random, percents = np.random.default_rng(0), (0.01, 0.1, 1)
    longitude = np.r_[random.uniform(179.7, 180.3, 50), random.uniform(-180, 180, 950)]
    places = pd.DataFrame({"longitude": (longitude + 180) % 360 - 180, "elevation_m": 0.0})
    places["latitude"] = random.uniform(-80, 80, len(places))
    grid, worst = radioclim.make_grid("Fiji", resolution_m=20_000), []
    for percent in percents:
        layer = radioclim.make_map("rain_rate", grid, method="itu_map", percent=percent)
        ours = radioclim.predict(layer, places)["value"].to_numpy()
        sites = zip(places["latitude"], places["longitude"], strict=True)
        theirs = np.array([float(itu837.rainfall_rate(*site, percent).value) for site in sites])
        # ITU-Rpy finds its root to 0.00001 mm/h, so the smallest rates are judged by that.
        worst.append(f"{100 * np.max(np.abs(ours - theirs) / np.maximum(theirs, 0.1)):.3f} %")
    heading("`itu_map` against ITU-Rpy", *(f"{p:g} %" for p in percents))
    show(f"The largest difference at {len(places):,} places", *worst)


def run(folder: Path, full: bool) -> None:
    _against_itu_rpy()
    if not (outside := measure.outside()):
        print("\nThe other tables on rain rate need RADIOCLIM_SHARED.")
        return
    logging.getLogger("radioclim").setLevel(logging.ERROR)
    every = list(sites(outside / "rain-truth"))
    _same_years(every)
    _other_percentages(every)
    _other_years(every)
    _networks(outside)
