"""The error at held-out stations of two public sets, beside PyKrige's."""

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
