"""The `[run]` and `[guards]` tables: how a build runs, what it writes, and when it must fail."""

import re
from collections.abc import Collection, Iterable
from pathlib import PurePath
from typing import Any

from pydantic import NonNegativeFloat, PositiveFloat, PositiveInt, field_validator

from radioclim.core.errors import suggest
from radioclim.workflow.base import FilePath, Section

#: The kinds of output.
KINDS = ("tif", "nc", "gpkg", "png", "pdf", "svg", "qgis", "report", "viewer")
USUAL_KINDS = tuple(kind for kind in KINDS if kind not in ("pdf", "svg"))


class Run(Section):
    write: tuple[str, ...] = USUAL_KINDS
    #: Publish each changed build in a folder named after its time, with `latest` pointing at it.
    dated: bool = False
    #: How long to wait for another build in the same folder.
    wait_s: NonNegativeFloat = 0
    threads: PositiveInt | None = None
    memory_gb: PositiveFloat | None = None
    #: Logs to append to: lines of text, and lines of JSON.
    log: FilePath | None = None
    json_log: FilePath | None = None
    #: Take downloads from the cache alone.
    offline: bool = False
    #: The most that one run may download.
    max_download_mb: PositiveFloat = 2000

    @field_validator("write", mode="before")
    @classmethod
    def _known_kinds(cls, value: Any) -> tuple[str, ...]:
        texts = value if isinstance(value, list | tuple | set | frozenset) else [value]
        asked = [word for text in texts for word in re.findall(r"[^,\s]+", str(text).lower())]
        if not asked:
            raise ValueError(f"name at least one of {', '.join(KINDS)}.")
        for word in asked:
            if word not in KINDS:
                raise ValueError(f"'{word}' is no kind of output. {suggest(word, KINDS)}")
        if "qgis" in asked:  # A project only points at its rasters.
            asked.append("tif")
        return tuple(kind for kind in KINDS if kind in asked)


class Guards(Section):
    max_age_hours: PositiveFloat | None = None
    min_stations: PositiveInt | None = None


def kind_of(file: str) -> str | None:
    """Of a map's or a register's file. Tables have none, and are always written."""
    ending = PurePath(file).suffix[1:]
    return {"qml": "qgis", "csv": None}.get(ending, ending)


def of_kinds(files: Iterable[str], kinds: Collection[str]) -> list[str]:
    return [file for file in files if kind_of(file) in (None, *kinds)]
