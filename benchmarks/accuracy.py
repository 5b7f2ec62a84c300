"""Errors at held-out stations: on two public sets beside PyKrige's, and on real records."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from pykrige import OrdinaryKriging, UniversalKriging

import measure
import radioclim
from measure import heading, show

Predictor = Callable[[pd.DataFrame, pd.DataFrame], tuple[np.ndarray, np.ndarray]]


def _ours(method: str, train: pd.DataFrame, test: pd.DataFrame) -> tuple[np.ndarray, np.ndarray]:
    grid = radioclim.make_grid(records=train, resolution_m=20_000)
    layer = radioclim.make_map("field", grid, train, variable="value", interpolation=method)
    found = radioclim.predict(layer, test)
    return found["value"].to_numpy(), found["stderr"].to_numpy()


def _pykrige(drift: bool, train: pd.DataFrame, test: pd.DataFrame) -> tuple[np.ndarray, np.ndarray]:
    grid = radioclim.make_grid(records=train, resolution_m=20_000)
    known, wanted = (grid.from_degrees(t["longitude"], t["latitude"]) for t in (train, test))
    if drift:
        heights = [[t["elevation_m"].to_numpy(float)] for t in (train, test)]
        model = UniversalKriging(
            *known,
            train["value"],
            "exponential",
            drift_terms=["specified"],
            specified_drift=heights[0],
        )
        values, variance = model.execute("points", *wanted, specified_drift_arrays=heights[1])
    else:
        values, variance = OrdinaryKriging(*known, train["value"]).execute("points", *wanted)
    return np.asarray(values), np.sqrt(np.asarray(variance))


def _score(predict: Predictor, table: pd.DataFrame, folds: list[pd.Series]) -> str:
    found = [np.c_[(*predict(table[~held], table[held]), table["value"][held])] for held in folds]
    value, stderr, truth = np.concatenate(found).T
    return (
        f"{np.sqrt(np.mean((value - truth) ** 2)):.3g} "
        f"({np.mean(np.abs(value - truth) < 1.645 * stderr):.0%})"
    )


def _with_and_without(words: str, **keys: object) -> list[tuple[str, str, dict]]:
    return [
        (words, "refractivity", keys),
        ("the same with no background", "refractivity", keys | {"background": "none"}),
    ]


#: A folder of the outside data, its region, and for each map its words, quantity and keys.
_REAL = {
    ("czechia-normals", "Czechia"): [
        ("rain rate, Lithuanian formula", "rain_rate", {"method": "lithuania"}),
        ("rain rate, P.837", "rain_rate", {"method": "p837"}),
    ],
    ("france-2019", "France"): [
        *_with_and_without("mean refractivity"),
        *_with_and_without("refractivity exceeded 1 %", percent=1),
        (
            "the same by the fields route",
            "refractivity",
            {"percent": 1, "route": "fields", "background": "none"},
        ),
        *_with_and_without("median wet refractivity", term="wet", percent=50),
        *_with_and_without("wet refractivity exceeded 1 %", term="wet", percent=1),
        ("fog occurrence", "fog_occurrence", {}),
        ("the same by the fields route", "fog_occurrence", {"route": "fields"}),
    ],
    ("lithuania-2022", "Lithuania"): _with_and_without("mean refractivity"),
}


def _real_records(outside: Path) -> None:
    heading(
        "Map", "Unit", "Stations", "Their mean", "Map's mean", "RMSE", "Bias", "RMSE on the terrain"
    )
    for (name, region), maps in _REAL.items():
        records = radioclim.check(radioclim.read(outside / name))[0]
        grid = radioclim.make_grid(region, records, resolution_m=5000)
        for words, quantity, keys in maps:
            layer = radioclim.make_map(quantity, grid, records, **keys)
            figures = (
                layer.stations["value"].mean(),
                float(layer.values.mean()),
                *layer.cross_validation.values(),
            )
            show(
                f"{region}: {words}",
                layer.units,
                len(layer.stations),
                *(f"{x:.2f}" for x in figures),
            )


def run(folder: Path, full: bool) -> None:
    if not (outside := measure.outside()):
        print("\nThe accuracy table needs RADIOCLIM_SHARED.")
        return
    swiss, colorado = (
        pd.read_csv(outside / "gridding" / f"{name}.csv") for name in ("sic97", "colorado_tmax")
    )
    sets = [
        (swiss, [swiss["split"] == "test"]),
        (colorado, [colorado["fold"] == k for k in colorado["fold"].unique()]),
    ]
    methods = {f"radioclim, {name}": partial(_ours, name) for name in ("kriging", "spline", "idw")}
    methods["PyKrige, its defaults"] = partial(_pykrige, False)
    methods["PyKrige, exponential with a height drift"] = partial(_pykrige, True)
    heading("RMSE (cover of the 90 % interval)", "SIC97 rain, 0.1 mm", "Colorado, °C")
    for name, predict in methods.items():
        show(name, *(_score(predict, *one) for one in sets))
    _real_records(outside)
