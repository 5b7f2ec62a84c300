"""A statistic over time, taken alike in every cell and at every station."""

from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from radioclim.core.errors import InputError
from radioclim.core.layer import Bands
from radioclim.core.notes import Note
from radioclim.statistics.axis import DAY, HOUR, MONTH, Axis
from radioclim.statistics.balance import Strata, strata_of
from radioclim.statistics.cover import step_text
from radioclim.statistics.exceedance import exceeded, samples_beyond

SEASONS = ("DJF", "MAM", "JJA", "SON")

#: A station that lacks a season, or the nights, stands for less of the time than this.
LEAST_SHARE = 0.8
#: A season needs records on this many days of each of its months.
_LEAST_DAYS = 14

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

    @property
    def typical_count(self) -> int:
        """The samples in a band. One with too few, such as a month's first day, stays empty."""
        return int(np.median([len(group.strata.of_samples) for group in self.groups]))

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
            for row in np.flatnonzero(present.any(axis=1) & ~whole):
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
        return Statistic(bands=("time", list(axis.stamps.astype("datetime64[s]"))))
    keys = band_keys(axis, by) if by else []
    members: list[np.ndarray | slice] = [slice(None)]
    if by:
        members = [np.flatnonzero(keys_by(axis, by) == key) for key in keys]
    strata = strata_of(axis)
    parts = [strata.within(columns) for columns in members]
    groups = [Group(c, part, part.weigh()[0]) for c, part in zip(members, parts, strict=True)]
    # One missing month is a twelfth of a table of normals, and nothing else can stand for it.
    least_share = 0.999 if axis.kind == "normals" else LEAST_SHARE
    return Statistic(kind, bands_for(by, keys), groups, percent or 0.0, least_share)


def keys_by(axis: Axis, by: str) -> np.ndarray:
    """Each column's month, hour, or place in `SEASONS`."""
    if by == "hour":
        return axis.positions // HOUR % 24
    return axis.months if by == "month" else axis.months % 12 // 3


def band_keys(axis: Axis, by: str) -> list[int]:
    """Those that get a band. Part of a season does not, unless a short series has nothing else."""
    if axis.step > MONTH or (by == "hour" and axis.step >= DAY and axis.of_spans):
        values = f"values over {step_text(axis.step)}"
        raise InputError(f"{values} cannot tell one {by} from another. Remove `by`.")
    present = np.unique(keys_by(axis, by)).tolist()
    if by != "season":
        return present
    whole = [key for key in present if _whole_months(axis)[np.arange(1, 13) % 12 // 3 == key].all()]
    if not whole and axis.kind == "normals":
        raise InputError('the normals cover no whole season. Give more months, or by = "month".')
    return whole or present


def _whole_months(axis: Axis) -> np.ndarray:
    if axis.kind == "normals" or axis.step == MONTH:
        return np.bincount(axis.months - 1, minlength=12) > 0
    days = Axis("series", np.unique(axis.positions // DAY) * DAY)
    gap = np.median(np.diff(days.positions)) / DAY if len(days) > 1 else 1
    return np.bincount(days.months - 1, minlength=12) * gap >= _LEAST_DAYS


def bands_for(by: str | None, keys: list[int]) -> Bands | None:
    return (by, [SEASONS[key] for key in keys] if by == "season" else keys) if by else None


def season_notes(axis: Axis, by: str | None) -> list[Note]:
    partial = set(keys_by(axis, by).tolist()) - set(band_keys(axis, by)) if by == "season" else ()
    names = ", ".join(SEASONS[key] for key in sorted(partial))
    text = f"Left out, since the records cover only part of them: the seasons {names}."
    return [Note("part_of_season", text)] if names else []
