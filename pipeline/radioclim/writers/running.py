"""What is kept of a raster as its tiles pass: statistics, and a thinned copy to draw from."""

from typing import Any

import numpy as np
import xarray as xr

#: Pictures and isolines come from at most this many cells a side, and this many bands.
_MOST_CELLS, _MOST_CELLS_STACKED, _MOST_BANDS, _PANELS = 1600, 500, 24, 12
_MONTHS = "January February March April May June July August September October November December"


def band_names(array: xr.DataArray) -> list[str]:
    """Empty for a single map."""
    if array.ndim == 2:
        return []
    return label_names(str(array.dims[0]), array[array.dims[0]].to_numpy())


def label_names(dimension: str, labels: Any) -> list[str]:
    """From the labels of an array, or those in the manifest."""
    if dimension == "time":
        return [f"{np.datetime64(str(time).removesuffix('Z'), 'm')}Z" for time in labels]
    if dimension == "month":
        return [_MONTHS.split()[month - 1] for month in labels]
    return [f"{label:02} UTC" if dimension == "hour" else str(label) for label in labels]


class RunningStatistics:
    def __init__(self, array: xr.DataArray) -> None:
        bands, shape = array.shape[0] if array.ndim == 3 else 1, array.shape[-2:]
        self.count, self.total, self._squares = np.zeros((3, bands))
        self.low, self.high = np.full((2, bands), np.nan)
        shown = bands if bands <= _MOST_BANDS else _PANELS
        #: The bands that `sample` holds, counted from 0, and every how many cells.
        self.bands = np.linspace(0, bands - 1, shown).round().astype(int)
        self.stride = -(-max(shape) // (_MOST_CELLS if bands == 1 else _MOST_CELLS_STACKED))
        self.sample = np.full((shown, *(-(-n // self.stride) for n in shape)), np.nan, np.float32)

    def add(self, rows: slice, columns: slice, tile: np.ndarray) -> None:
        """Take in bands × rows × columns."""
        flat = tile.reshape(len(tile), -1)
        known = np.isfinite(flat)
        values = np.where(known, flat, 0).astype(float)
        self.count += known.sum(axis=1)
        self.total += values.sum(axis=1)
        self._squares += np.einsum("ij,ij->i", values, values)
        self.low = np.fmin(self.low, np.fmin.reduce(flat, axis=1))
        self.high = np.fmax(self.high, np.fmax.reduce(flat, axis=1))
        step = self.stride
        thinned = tile[self.bands, -rows.start % step :: step, -columns.start % step :: step]
        top, left = -(-rows.start // step), -(-columns.start // step)
        self.sample[:, top : top + thinned.shape[1], left : left + thinned.shape[2]] = thinned

    def values(self) -> np.ndarray:
        """A fair sample of the values, with the lowest and the highest."""
        known = self.sample[np.isfinite(self.sample)]
        extremes = np.array([np.fmin.reduce(self.low), np.fmax.reduce(self.high)], np.float32)
        return np.r_[known[:: len(known) // 100_000 + 1], extremes[np.isfinite(extremes)]]

    def statistics(self, bands: int | slice = slice(None)) -> dict[str, Any]:
        """Of one band or of all; only `cells` if there are no values."""
        if not (count := np.sum(self.count[bands])):
            return {"cells": 0}
        mean = np.sum(self.total[bands]) / count
        return {
            "cells": int(np.max(self.count[bands])),
            "min": float(np.nanmin(self.low[bands])),
            "mean": float(mean),
            "max": float(np.nanmax(self.high[bands])),
            "std": float(np.sqrt(max(np.sum(self._squares[bands]) / count - mean**2, 0))),
        }
