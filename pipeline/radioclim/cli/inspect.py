"""`radioclim inspect`: what was understood of some files."""

import sys
from collections import Counter
from typing import Any

import numpy as np
import pandas as pd

from radioclim.checks import Checked, check_records
from radioclim.cli.arguments import split
from radioclim.core.errors import InputError
from radioclim.core.records import KEYS, POSITION
from radioclim.core.text import counted, some, write_csv
from radioclim.readers import Reading, read_sources
from radioclim.readers.accounts import column_fates
from radioclim.statistics.axis import usual_step
from radioclim.statistics.cover import months_text, span_between
from radioclim.workflow.checks import Checks
from radioclim.workflow.messages import validated
from radioclim.workflow.source import Source


def read_and_check(files: list[str], keys: dict[str, Any]) -> tuple[Reading, Checked]:
    if not files:
        raise InputError("there is nothing to read. Name a file or a folder.")
    checks = validated(
        Checks, {key: keys.pop(key) for key in Checks.model_fields if key in keys}, ""
    )
    reading = read_sources([validated(Source, {"path": files} | keys, "")])
    checked = check_records(reading.records, checks)
    for warning in (*reading.warnings, *checked.warnings):
        print(f"warning: {warning}", file=sys.stderr)
    return reading, checked


def inspect_files(arguments: list[str], *, as_csv: bool) -> None:
    reading, (records, rejected, _) = read_and_check(*split(arguments))
    only_soundings = not records.columns.difference([*KEYS, *POSITION]).size
    levels = reading.soundings if only_soundings else None
    if as_csv:
        write_csv(records if levels is None else levels, sys.stdout)
        return
    formats = Counter(file["format"] for file in reading.files)
    facts = {"Format": ", ".join(f"{name} ({counted(n, 'file')})" for name, n in formats.items())}
    facts |= _stations(records) | _times(records)
    if reading.soundings is not None:
        facts["Soundings"] = (
            f"{counted(reading.soundings.groupby(['station', 'time']).ngroups, 'ascent')}, "
            f"{counted(len(reading.soundings), 'level')}"
        )
    facts["Rejected"] = counted(len(rejected), "value")
    for label, text in facts.items():
        print(f"{label:<10}{text}")
    for (variable, reason), rows in rejected.groupby(["variable", "reason"]):
        first = rows.iloc[0]
        value = "" if pd.isna(first["value"]) else f"as {first['value']:g} "
        example = first["place"] if pd.notna(first["place"]) else f"{value}at {first['station']}"
        print(f"{'':<10}{len(rows):,} × {variable}: {reason} ({example})")
    units = {name: note for file in reading.files for name, note in file["units"].items()}
    print("\n" + _variables(records if levels is None else levels, units))
    print("\n" + _columns(reading.files))
    for note in dict.fromkeys(note for file in reading.files for note in file["notes"]):
        print(note)


def _columns(files: list[dict[str, Any]]) -> str:
    fates = column_fates(files)
    width = min(max(map(len, [*fates.values(), "Column"])), 32)
    rows = [("Column", "Use"), *((names, fate) for fate, names in fates.items())]
    return "\n".join(f"{names:<{width}}  {fate}" for names, fate in rows)


def _stations(records: pd.DataFrame) -> dict[str, str]:
    first = records.drop_duplicates("station")
    facts = {
        "Stations": f"{len(first):,}: {some(first['station'])}",
        "Records": f"{len(records):,}",
    }
    placed = first.dropna(subset=["latitude", "longitude"])
    extent = [
        f"{name} {placed[name].min():g} to {placed[name].max():g}"
        for name in POSITION
        if placed[name].count()
    ]
    lacking = {
        "coordinates": len(first) - len(placed),
        "height": placed["elevation_m"].isna().sum(),
    }
    return facts | {
        "Position": "; ".join(
            extent + [f"{n:,} without {what}" for what, n in lacking.items() if n]
        )
    }


def _times(records: pd.DataFrame) -> dict[str, str]:
    facts = {}
    if "month" in records and records["month"].count():
        facts["Normals"] = months_text(records["month"].dropna().astype(int).unique())
    if "time" not in records or not records["time"].count():
        return facts or {"Period": "none: one value a station"}
    timed = records[records["time"].notna()]
    seconds = pd.Series(timed["time"].to_numpy("datetime64[s]").view(np.int64), timed.index)
    facts["Period"] = span_between(seconds.min(), seconds.max()).text
    steps = seconds.groupby(timed["station"], observed=True).agg(
        lambda own: usual_step(own.to_numpy())
    )
    if (steps := steps[steps > 0]).size:
        step = steps.mode().iloc[0]
        slots = (
            ((seconds + step // 2) // step).groupby(timed["station"], observed=True).nunique().sum()
        )
        due = timed["station"].nunique() * (round(np.ptp(seconds) / step) + 1)
        facts["Step"] = f"{step / 60:g} min; {min(slots / due, 1):.0%} of those reports are there"
    return facts


def _variables(records: pd.DataFrame, units: dict[str, str]) -> str:
    lines = [f"{'Variable':<24}{'Complete':>9}{'Lowest':>10}{'Mean':>10}{'Highest':>10}  Read from"]
    for name, values in (
        records.select_dtypes("float").drop(columns=["month", *POSITION], errors="ignore").items()
    ):
        if values.count():
            figures = "".join(
                f"{figure:>10.5g}" for figure in (values.min(), values.mean(), values.max())
            )
            lines.append(
                f"{name:<24}{values.notna().mean():>9.0%}{figures}  {units.get(name, '')}".rstrip()
            )
    return "\n".join(lines)
