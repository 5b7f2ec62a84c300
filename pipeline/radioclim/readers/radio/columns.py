"""A table of radio equipment as it is read: its values, each row's fault, each column's fate."""

import re
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from radioclim.core.errors import InputError, suggest
from radioclim.core.text import counted
from radioclim.readers import ledger
from radioclim.readers.document import Use
from radioclim.readers.features import read_features
from radioclim.readers.parsing.angles import PAIR_NAME, angle_pairs
from radioclim.readers.parsing.numbers import is_blank
from radioclim.readers.radio.headings import (
    MEASURES,
    Heading,
    Measure,
    heading_of,
    is_at_far_end,
    resemblance,
    unit_in_name,
    unit_spelt,
)
from radioclim.readers.tables.measures import figures
from radioclim.workflow.features import FeatureKeys

#: A figure, and the unit after it.
_CELL = r"^(?P<figure>.*[\d.])\s*(?P<unit>[^\d.,]*)\.?$"
_PAIR = re.compile(PAIR_NAME, re.IGNORECASE)
#: Frequencies with no unit whose median is above one of these are in that unit.
_BY_SIZE = {"hz": 350e6, "khz": 350e3, "mhz": 350}
#: Of these, dBm, dBW and W are all usual.
_NEEDS_UNIT = ("power", "eirp", "erp")
_NO_UNIT = "it states no unit, so the usual one is taken"


class Columns:
    """`ours` gives our name for each thing that the reader may want."""

    def __init__(self, path: Path, keys: FeatureKeys, noun: str, ours: dict[str, str]) -> None:
        self.path, self.keys, self.noun, self.ours = path, keys, noun, ours
        self.table, self.shapes, self.faults, self._warnings = read_features(path, keys, noun)
        self.uses: dict[str, Use] = {}
        #: What stood in for missing columns and cells.
        self.defaults: list[str] = []
        #: The things for which an unused column that looks like them deserves a warning.
        self.wanted: set[str] = set()
        self._split_pairs()
        self.stated = self._stated_headings()
        named = {h: heading for h in self.table if (heading := heading_of(h))}
        # Of two columns with one name, the second is "NAME #2", and so of the far end.
        firsts = [h for h, own in named.items() if f"{h} #2" in named and not own.end]
        named |= {h: named[h]._replace(end="from") for h in firsts}
        self.headings = named | self.stated
        self._texts: dict[str, pd.Series] = {}
        self._filled: dict[str | None, pd.Series] = {}

    def _split_pairs(self) -> None:
        """Give latitude and longitude columns of their own, where one cell holds both."""
        if any((own := heading_of(h)) and own.what in ("latitude", "x") for h in self.table):
            return
        for header in [name for name in self.table if _PAIR.search(name)]:
            if (pairs := angle_pairs(self.table[header])) is not None:
                for axis, angles in zip(("latitude", "longitude"), pairs.T, strict=True):
                    self.table[_PAIR.sub(axis, header, count=1)] = angles
                self.uses[header] = Use("latitude and longitude", "", "its cells hold two angles")

    def _stated_headings(self) -> dict[str, Heading]:
        stated, headers = {}, {header.lower(): header for header in self.table}
        for key, name in self.keys.columns.items():
            heading = heading_of(key)
            header = name if name in self.table else headers.get(name.lower())
            if heading is None or heading.what not in self.ours or header is None:
                hint = suggest(key, self.ours.values()) if header else suggest(name, self.table)
                raise InputError(f"{self.path}: columns: {key} = '{name}' names nothing. {hint}")
            unit = unit_in_name(header, heading.what) or heading.unit
            rank = heading.rank if heading.what == "loss" else -1
            stated[header] = heading._replace(unit=unit, rank=rank)
            if heading.what in ("latitude", "longitude"):
                # The minutes and seconds of SID_LAT_DEG are in SID_LAT_MIN and SID_LAT_SEC.
                for part in ("minutes", "seconds"):
                    if other := headers.get(header.lower().replace("deg", part[:3])):
                        stated.setdefault(other, stated[header]._replace(unit=part))
        return stated

    def find(self, what: str, *ends: str) -> list[str]:
        """The columns of a thing that hold anything, the best first. `ends` are in that order."""
        ends = ends or ("", "from", "to")
        found = {h: own for h, own in self.headings.items() if own.what == what and own.end in ends}
        return sorted(
            (header for header in found if what == "name" or self.is_filled(header).any()),
            key=lambda h: (
                h not in self.stated,
                h != self.ours.get(what),
                found[h].is_return,
                found[h].rank,
                ends.index(found[h].end),
            ),
        )

    def first(self, what: str, *ends: str) -> str | None:
        found = self.find(what, *ends)
        for other in found[1:]:
            self.leave(other, f"'{found[0]}' is used instead")
            is_twin = self.headings[other] == self.headings[found[0]] and what != "name"
            if is_twin and not self.text(other).equals(self.text(found[0])):
                self.warn(f"'{found[0]}' is used, and not '{other}'. Choose one in `columns`.")
        return found[0] if found else None

    def text(self, header: str | None) -> pd.Series:
        if header is None:
            return pd.Series("", self.table.index, "str")
        if header not in self._texts:
            self._texts[header] = self.table[header].astype("str").fillna("").str.strip()
        return self._texts[header]

    def is_filled(self, header: str | None) -> pd.Series:
        if header not in self._filled:
            self._filled[header] = ~is_blank(self.text(header))
        return self._filled[header]

    def refuse(self, wrong: Any, reason: Any) -> None:
        """Only a row's first fault is kept."""
        if wrong.any():
            self.faults = self.faults.mask((self.faults == "") & wrong, reason)

    def warn(self, text: str) -> None:
        self._warnings.append(text)

    def use(self, header: str, ours: str, unit: str = "", why: str = "") -> None:
        by_name = "`columns` says so" if header in self.stated else "by its name"
        self.uses[header] = Use(ours, unit, "; ".join(filter(None, [by_name, why])))

    def leave(self, header: str, why: str) -> None:
        self.uses.setdefault(header, Use(None, "", why))

    def default(self, what: str, value: str, rows: pd.Series, *, warns: bool = False) -> None:
        """Report that `value` stands in for a thing in these rows. An empty cell always warns."""
        if count := int((rows & (self.faults == "")).sum()):
            has_column = any(self.uses.get(h, Use(None)).ours for h in self.find(what))
            text = f"{value} is taken for {counted(count, self.noun)} that the file gives none for."
            self.defaults.append(text)
            self.wanted.add(what)
            if warns or has_column:
                self.warn(text)

    def number(
        self, header: str | None, ours: str = "", rows: Any = True, *, is_needed: bool = False
    ) -> pd.Series:
        """A column in our unit. A cell that cannot be right is the fault of its row, among `rows`.

        If it `is_needed`, so is an empty cell.
        """
        if header is None:
            return pd.Series(np.nan, self.table.index)
        what, text, is_filled = (
            self.headings[header].what,
            self.text(header),
            self.is_filled(header),
        )
        measure, (values, units, why) = MEASURES[what], self.measured(header)
        if not np.any(rows):
            return values
        self.use(header, ours or self.ours[what], units, why)
        if what in _NEEDS_UNIT and why == _NO_UNIT:
            self.warn(f"'{header}' has no unit, and is read as dBm. Put the unit in its name.")
        cell, unit = f"{header} '" + text + "' is ", next(iter(measure.units.values())).label
        self.refuse(rows & ~is_filled & is_needed, f"{header} is empty")
        self.refuse(rows & is_filled & values.isna(), cell + f"not a number of {units or unit}")
        self.refuse(rows & (values < 0) & (what in ("margin", "loss")), cell + "negative")
        is_outside = (values < measure.low) | (values > measure.high)
        self.refuse(rows & is_outside, cell + f"not from {measure.low} to {measure.high} {unit}")
        return values

    def measured(self, header: str) -> tuple[pd.Series, str, str]:
        """The values in our unit, the units that they were in, and how those are known."""
        what, _, named = self.headings[header][:3]
        measure, parts = MEASURES[what], self.text(header).str.extract(_CELL).fillna("")
        units = parts["unit"].mask(parts["unit"] == "", self.text(self._unit_column(header)))
        units = units.map({text: unit_spelt(text) or text.strip("°º") for text in units.unique()})
        is_bare = (units == "") & (parts["figure"] != "")
        why = "the unit is in its cells" if (units != "").any() else ""
        readings = []
        may_group = parts["figure"].str.contains(r"[.,]\d{3}").any()
        for mark in self._decimal_marks[: 1 + may_group]:
            with ledger.excused(True):
                given = figures(parts["figure"], mark)
            unit, guess = (named, "") if named else _unstated_unit(what, given[is_bare])
            own = units.mask(is_bare, unit)
            labels = dict.fromkeys(u.label for k, u in measure.units.items() if (own == k).any())
            reason = guess if guess and is_bare.any() else why
            readings.append((_converted(given, own, measure), " and ".join(labels), reason))
        # Where 7,125 or 7.125 may group thousands, the size tells.
        return max(readings, key=lambda one: one[0].between(measure.low, measure.high).sum())

    def plain(self, header: str) -> pd.Series:
        """A column of figures that has no unit."""
        with ledger.excused(True):
            return figures(self.text(header), self._decimal_marks[0])

    @cached_property
    def _decimal_marks(self) -> str:
        """The likelier first."""
        if self.keys.decimal:
            return self.keys.decimal
        cells = " ".join(map(str, self.table.filter(self.headings).head(100).to_numpy().ravel()))
        return ",." if cells.count(",") > cells.count(".") else ".,"

    def _unit_column(self, header: str) -> str | None:
        after = self.following(header)
        if after is None or not unit_spelt(after).endswith(("unit", "units")):
            return None
        self.use(after, f"the unit of '{header}'")
        return after

    def following(self, header: str) -> str | None:
        return next(iter(self.table.columns[self.table.columns.get_loc(header) + 1 :]), None)

    def names(self) -> pd.Series:
        if header := self.first("name"):
            self.use(header, "name")
        return self.text(header)

    def accounts(self) -> list[dict[str, Any]]:
        """Each column's fate, in the form of `accounts.column_accounts`."""
        accounts = []
        for header in self.table:
            heading, is_empty = self.headings.get(header), not self.is_filled(header).any()
            why = "it is not needed" if heading else "its name is not known"
            use = self.uses.get(header, Use(None, "", "it is empty" if is_empty else why))
            like = None if heading or is_empty or use.ours else resemblance(header)
            fate = {"used_as": use.ours, "unit": use.unit, "why": use.why}
            accounts.append({"name": header, **fate, "resembles": self.ours.get(like or "")})
        return accounts

    def doubts(self) -> list[str]:
        """Of the unused columns that look like a thing which is wanted."""
        names, found = {self.ours[what] for what in self.wanted}, []
        for account in self.accounts():
            if (like := account["resembles"]) in names:
                header = account["name"]
                # A further loss adds to the others, whereas `losses_db` would be their total.
                key = like.replace("losses", "other_losses")
                key = key.replace("tx_gain", "rx_gain") if is_at_far_end(header) else key
                found.append(
                    f"the column '{header}' is not used, but looks like {key}. If it is, set "
                    f'columns = {{ {key} = "{header}" }}, with its own unit ending the key.'
                )
        return found

    def warnings(self) -> list[str]:
        texts = dict.fromkeys([*self._warnings, *self.doubts()])
        return [f"{self.path.name}: {text}" for text in texts]

    def summary(self) -> dict[str, Any]:
        """For the manifest and the report."""
        return {"file": self.path.name, "columns": self.accounts(), "defaults": self.defaults}

    def check_any_left(self, verb: str) -> None:
        if (self.faults != "").all():
            raise InputError(
                f"{self.path}: no {self.noun} can be {verb}. In its first row, {self.faults[0]}."
                + "".join(f" Also, {doubt}" for doubt in self.doubts())
            )


def _unstated_unit(what: str, values: pd.Series) -> tuple[str, str]:
    if what == "frequency":
        unit = next((unit for unit, least in _BY_SIZE.items() if values.median() > least), "ghz")
        return unit, "the unit follows from the size of its values"
    unit = next(iter(MEASURES[what].units))
    return unit, _NO_UNIT if unit else ""


def _converted(given: pd.Series, units: pd.Series, measure: Measure) -> pd.Series:
    values = pd.Series(np.nan, given.index)
    with np.errstate(all="ignore"):
        for key, unit in measure.units.items():
            values = values.mask(units == key, unit.to_ours(given))
    return values
