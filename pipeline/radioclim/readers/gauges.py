"""What a source's gauges keep in their own way, made plain rain by interval."""

from dataclasses import dataclass, field

import pandas as pd

from radioclim.core.errors import InputError
from radioclim.core.text import some
from radioclim.readers import merge, running, unlisted
from radioclim.readers.document import Parsed
from radioclim.workflow.source import Source


@dataclass
class Gauges:
    """A gauge's record may span many files, so these steps wait until a source is joined."""

    source: Source
    #: Names in lower case and without leading zeros, as stations are joined by.
    _may_run: dict[str, bool] = field(default_factory=dict)
    _wet_only: set[str] = field(default_factory=set)

    def note(self, parsed: Parsed) -> None:
        if parsed.records is not None and (parsed.rain_may_run or parsed.lists_wet_steps):
            names = {_key(name) for name in parsed.records["station"].unique()}
            if parsed.lists_wet_steps:
                self._wet_only |= names
            else:
                self._may_run |= dict.fromkeys(names, parsed.rain_seems_to_run)

    def plain(self, records: pd.DataFrame, warnings: list[str]) -> pd.DataFrame:
        """The records are in order of station and time, and stay so."""
        source = self.source
        if source.dry and records.columns.intersection(["rain_mm", "rain_rate_mm_h"]).empty:
            raise InputError(
                f"{some(source.path)} has no rain, to which `dry` could apply. Name that column in "
                "`columns`, or remove the key."
            )
        if "rain_mm" not in records or "time" not in records:
            self._refuse_keys()
            return records
        names = records["station"].cat.categories
        may_run = {name: self._may_run[_key(name)] for name in names if _key(name) in self._may_run}
        wet_only = {name for name in names if _key(name) in self._wet_only}
        is_dry = source.unlisted == "dry"
        if source.rain_total == "running" and not wet_only:
            running.as_intervals(records, None, gaps_are_dry=is_dry)
        elif not source.rain_total and (
            found := running.as_intervals(records, may_run, gaps_are_dry=is_dry)
        ):
            warnings.append(
                f"The rain of {some(found)} accumulates until a reset, and is read as a running "
                'total. Confirm that with rain_total = "running", or else set "interval".'
            )
        if is_dry or (wet_only and source.unlisted is None):
            filled = unlisted.with_dry_steps(records, None if is_dry else wet_only)
            return merge.without_repeats(filled)[0]
        if source.unlisted is None and may_run:
            warnings += unlisted.wet_only_warnings(records, may_run)
        return records

    def _refuse_keys(self) -> None:
        for key in ("rain_total", "tip_mm", "unlisted", "rain_day_ends"):
            if getattr(self.source, key):
                raise InputError(
                    f"{some(self.source.path)} has no rain with times, to which `{key}` could "
                    "apply. Name that column in `columns`, or remove the key."
                )


def _key(name: object) -> str:
    return str(name).casefold().removesuffix(".0").lstrip("0")
