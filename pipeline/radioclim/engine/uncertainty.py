"""The standard error of a map, calibrated on what the stations show when each is left out."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from radioclim.core.points import Points
from radioclim.gridding import Surface

FEWEST_STATIONS = 5
#: A band's own errors are pooled with those of all bands, as if with this many more stations.
_POOLED = 5


@dataclass(frozen=True)
class Validation:
    """Stations × bands: measured, and left out at their own heights and at the terrain's."""

    observed: np.ndarray
    predicted: np.ndarray
    on_terrain: np.ndarray

    @property
    def station_count(self) -> int:
        return int(np.isfinite(self.observed - self.predicted).any(axis=1).sum())

    def table(self, stations: pd.DataFrame, stacked: bool) -> pd.DataFrame:
        """A row for each station and band that has a value."""
        rows, bands = np.nonzero(np.isfinite(self.observed))
        table = stations.iloc[rows].rename_axis("station").reset_index()
        columns = {"value": self.observed, "predicted": self.predicted}
        columns["predicted_on_terrain"] = self.on_terrain
        table = table.assign(
            **{name: values[rows, bands].astype(float) for name, values in columns.items()}
        )
        return table.assign(band=bands + 1) if stacked else table


def cross_validation(stations: pd.DataFrame | None) -> dict[str, float] | None:
    if stations is None or (errors := (stations["predicted"] - stations["value"]).dropna()).empty:
        return None
    on_terrain = (stations["predicted_on_terrain"] - stations["value"]).dropna()
    return {
        "rmse": float(np.sqrt((errors**2).mean())),
        "bias": float(errors.mean()),
        "rmse_on_terrain": float(np.sqrt((on_terrain**2).mean())),
    }


class StandardError:
    """Kriging's variance gives the shape and left-out errors the size. The terrain adds to it."""

    def __init__(
        self, shape: Surface, validation: Validation, terrain_m: np.ndarray, is_relative: bool
    ) -> None:
        self._shape, self._is_relative = shape, is_relative
        tables = (validation.observed, validation.predicted, validation.on_terrain)
        observed, predicted, on_terrain = map(np.log, tables) if is_relative else tables
        self._scale = _scale((predicted - observed) ** 2, shape.left_out_variance()[:, None])
        misfit = terrain_m - shape.stations.elevation_m
        # Stations whose heights came from the terrain say nothing of its error.
        known = (
            np.abs(misfit) > 1e-3 if np.mean(np.abs(misfit) > 1e-3) > 0.5 else np.isfinite(misfit)
        )
        squares = np.where(known[:, None], (on_terrain - predicted) ** 2, np.nan)
        self._slope_squared = _scale(squares, misfit[:, None] ** 2 + 1e-9, fitted=0)
        self._roughness = _roughness(terrain_m[known], np.abs(misfit[known]))

    def at(self, points: Points, values: np.ndarray, on_terrain: Any = True) -> np.ndarray:
        """`on_terrain` is false for places whose true heights are known."""
        least, rise, lowest = self._roughness
        terrain_error = on_terrain * (least + rise * np.fmax(points.elevation_m - lowest, 0))
        variance = self._scale * self._shape.variance(points)[:, None]
        error = np.sqrt(variance + self._slope_squared * terrain_error[:, None] ** 2)
        return error * values if self._is_relative else error + 0 * values


def _scale(squares: np.ndarray, variance: np.ndarray, fitted: int = 2) -> np.ndarray:
    """For each band Σe²/Σv, made larger for the parameters fitted to the same stations."""
    known = np.isfinite(squares + variance)
    if not known.any():
        return np.zeros(squares.shape[1], np.float32)
    errors, expected = (np.where(known, table, 0).sum(axis=0) for table in (squares, variance))
    prior, stations = _POOLED * expected.sum() / known.sum(), known.any(axis=1).sum()
    own = (errors + prior * errors.sum() / expected.sum()) / (expected + prior)
    return (own * stations / (stations - fitted)).astype(np.float32)


def _roughness(heights: np.ndarray, misfit: np.ndarray) -> tuple[float, float, float]:
    """The terrain's error at its lowest, its growth with height, and that lowest height."""
    if len(misfit) < FEWEST_STATIONS or not misfit.any():
        return 0, 0, 0
    above = heights - heights.min()
    rise = np.polyfit(above, misfit, 1)[0] if np.ptp(above) > 100 else 0
    rise = float(np.clip(rise, 0, 0.7 * misfit.mean() / max(above.mean(), 1)))
    least = misfit.mean() - rise * above.mean()
    gain = np.sqrt(np.mean(misfit**2) / np.mean((least + rise * above) ** 2))
    return gain * least, gain * rise, heights.min()
