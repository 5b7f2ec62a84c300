"""A statistic over time, taken alike in every cell and at every station."""

from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from radioclim.core.layer import Bands
from radioclim.statistics.axis import HOUR, Axis
from radioclim.statistics.balance import Strata, strata_of
from radioclim.statistics.exceedance import exceeded, samples_beyond

SEASONS = ("DJF", "MAM", "JJA", "SON")

#: A station that lacks a season, or the nights, stands for less of the time than this.
LEAST_SHARE = 0.8

Kind = Literal["mean", "exceeded", "total", "each"]


@dataclass(frozen=True)
class Group:
    """The columns that make one band."""

    columns: np.ndarray | slice
    strata: Strata
    weights: np.ndarray | None


@dataclass(frozen=True)
class Statistic:
    """Turns rows × times into rows × bands. The kind "each" keeps every column as a band."""

    kind: Kind = "each"
    bands: Bands | None = None
    groups: list[Group] = field(default_factory=list)
    percent: float = 0.0
    least_share: float = LEAST_SHARE

    def of_cells(self, values: np.ndarray) -> np.ndarray:
        """For rows without gaps: a NaN makes its band NaN."""
        if self.kind == "each":
            return values
        bands = [self._reduce(values[:, group.columns], group.weights) for group in self.groups]
        return np.stack(bands, axis=1)

    def of_stations(self, values: np.ndarray) -> np.ndarray:
        """For rows with gaps: NaN where what is left is lopsided or too little."""
        if self.kind == "each":
            return values
        result = np.full((len(values), len(self.groups)), np.nan)
        for band, group in enumerate(self.groups):
            part = values[:, group.columns]
            present = np.isfinite(part)
            whole = present.all(axis=1)
            if whole.any():
                result[whole, band] = self._reduce(part[whole].astype(float), group.weights)
            for row in np.flatnonzero(~whole):
                weights, share = group.strata.weigh(present[row])
                if share >= self.least_share and self._can_tell(present[row].sum()):
                    kept = part[row, present[row]].astype(float)
                    result[row, band] = self._reduce(kept[None], weights)[0]
        return result

    def _can_tell(self, count: int) -> bool:
        return self.kind != "exceeded" or samples_beyond(count, self.percent) >= 1

    def _reduce(self, values: np.ndarray, weights: np.ndarray | None) -> np.ndarray:
        if self.kind == "exceeded":
            return exceeded(values, self.percent, weights)
        if self.kind == "total":
            return values.sum(axis=1)
        if weights is None:
            return values.mean(axis=1)
        return (values * weights.astype(values.dtype)).sum(axis=1) / float(weights.sum())


def statistic_over(
    axis: Axis, kind: Kind, by: str | None = None, percent: float | None = None
) -> Statistic:
    """That statistic over the axis, in one band or in one for each month, season or hour."""
    if axis.kind in ("single", "instant"):
        return Statistic()
    if kind == "each":
        if axis.kind == "normals":
            return Statistic(bands=("month", axis.positions.tolist()))
        return Statistic(bands=("time", list(axis.positions.astype("datetime64[s]"))))
    bands, members = split(axis, by)
    strata = strata_of(axis)
    parts = [strata.within(columns) for columns in members]
    groups = [Group(c, part, part.weigh()[0]) for c, part in zip(members, parts, strict=True)]
    # One missing month is a twelfth of a table of normals, and nothing else can stand for it.
    least_share = 0.999 if axis.kind == "normals" else LEAST_SHARE
    return Statistic(kind, bands, groups, percent or 0.0, least_share)


def split(axis: Axis, by: str | None) -> tuple[Bands | None, list[np.ndarray | slice]]:
    """The bands that `by` makes, and the columns of each."""
    if by is None:
        return None, [slice(None)]
    keys = band_keys(axis, by)
    present = np.unique(keys).tolist()
    return bands_for(by, present), [np.flatnonzero(keys == key) for key in present]


def band_keys(axis: Axis, by: str) -> np.ndarray:
    if by == "hour":
        return axis.positions // HOUR % 24
    return axis.months if by == "month" else axis.months % 12 // 3


def bands_for(by: str, keys: list[int]) -> Bands:
    return by, [SEASONS[key] for key in keys] if by == "season" else keys
