"""A [[source]] table: which files to read, and what they cannot say about themselves."""

import codecs
import re
from datetime import time, timedelta, timezone, tzinfo
from pathlib import Path
from typing import Annotated, Any, Literal, Self
from zoneinfo import ZoneInfo, available_timezones

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    PositiveFloat,
    PositiveInt,
    field_validator,
    model_validator,
)

from radioclim.core.errors import InputError, suggest
from radioclim.core.units import UNITS, stem
from radioclim.core.vectors import SHAPEFILE_PARTS, with_parts
from radioclim.workflow.base import FilePath, Section
from radioclim.workflow.times import PeriodKey

LARGEST_FILE = 8 * 2**30
#: The download services. They are named here too, so that validating loads none of them.
SERVICE_NAMES: tuple[str, ...] = ("wmo_normals", "ghcnh", "ghcn_daily", "igra2", "dwd")
_OF_A_SERVICE = ("service", "variables", "max_stations", "step_min")
_CLUTTER = ("thumbs.db", "desktop.ini", "__macosx")
_OFFSET = re.compile(r"(?:UTC|GMT)?\s*([-+−])\s*(\d{1,2})(?::?([0-5]\d))?", re.IGNORECASE)


def _listed(value: Any) -> Any:
    return [value] if isinstance(value, str | Path) else value or []


Paths = Annotated[list[FilePath], BeforeValidator(_listed)]


def check_service(name: str) -> str:
    if name not in SERVICE_NAMES:
        raise ValueError(f"there is no service '{name}'. {suggest(name, SERVICE_NAMES)}")
    return name


class Source(Section):
    #: A file, a glob or a folder, or a list of them.
    path: Paths = Field(default_factory=list)
    #: A download service, in place of `path`.
    service: Annotated[str, AfterValidator(check_service)] | None = None
    #: Only the reports within it are kept.
    period: PeriodKey | None = None
    #: The columns to take from a service.
    variables: Annotated[list[str], BeforeValidator(_listed)] = Field(default_factory=list)
    #: Take no more of a service's stations than this, spread over the region.
    max_stations: PositiveInt | None = None
    #: Which of DWD's records of rain to take.
    step_min: Literal[1, 5, 10] | None = None
    #: Lists of coordinates, joined on the station.
    stations: Paths = Field(default_factory=list)
    #: Our name, in any usual unit = the file's column.
    columns: dict[str, str] = Field(default_factory=dict)
    #: What the cells of a wide table hold: our name, in any usual unit.
    variable: str | None = None
    format: str | None = None
    timezone: str | None = None
    crs: str | None = None
    date_order: Literal["dmy", "mdy", "ymd"] | None = None
    decimal: Literal[".", ","] | None = None
    encoding: str | None = None
    #: The sheet of a workbook. It picks a layer too, where `layer` is not given.
    sheet: str | None = None
    #: The layer of a vector file.
    layer: str | None = None
    #: How many rows make the column names. With 0, the columns go by their numbers.
    header_rows: int | None = Field(default=None, ge=0, le=10)
    #: Codes for a missing value: in every column, or by our name or the file's.
    missing: list[float | str] | dict[str, list[float | str]] = Field(default_factory=list)
    #: Codes in the column of rain for none, or for a trace.
    dry: list[float | str] = Field(default_factory=list)
    #: What the file's numbers are multiplied by, by our name or the file's.
    scale: dict[str, float] = Field(default_factory=dict)
    #: Whether rain accumulates until a reset, or is given by interval. Left out, the values tell.
    rain_total: Literal["running", "interval"] | None = None
    #: Rows are a gauge's tips of this size, or count them.
    tip_mm: PositiveFloat | None = None
    unlisted: Literal["dry", "missing"] | None = None
    #: A daily total ends at this time on its date, in the source's zone.
    rain_day_ends: str | None = None

    @model_validator(mode="after")
    def _check_origin(self) -> Self:
        given = [key for key, value in self if value not in (None, [], {})]
        if self.service is None:
            if not self.path:
                raise ValueError("the key 'path' is missing. Name a file, or a download `service`.")
            idle = [key for key in given if key in _OF_A_SERVICE]
        else:
            idle = [key for key in given if key not in (*_OF_A_SERVICE, "period")]
            idle += ["period"] if self.period and self.service == "wmo_normals" else []
            idle += ["step_min"] if self.step_min and self.service != "dwd" else []
        if idle:
            what = f"the service {self.service}" if self.service else "a source of files"
            raise ValueError(f"{what} does not take `{idle[0]}`. Remove that.")
        return self

    @field_validator("columns", mode="before")
    @classmethod
    def _numbers_as_names(cls, value: Any) -> Any:
        if not isinstance(value, dict):
            return value
        return {key: str(name) if type(name) is int else name for key, name in value.items()}

    @field_validator("missing", "dry", mode="before")
    @classmethod
    def _one_code_as_list(cls, value: Any) -> Any:
        def listed(codes: Any) -> Any:
            return codes if isinstance(codes, list | tuple) else [codes]

        if isinstance(value, dict):
            return {name: listed(codes) for name, codes in value.items()}
        return listed(value)

    @field_validator("scale")
    @classmethod
    def _no_zero(cls, factors: dict[str, float]) -> dict[str, float]:
        if 0 in factors.values():
            raise ValueError("a factor of 0 would wipe the column out. Give one such as 0.1.")
        return factors

    @field_validator("rain_day_ends", mode="before")
    @classmethod
    def _time_of_day(cls, value: Any) -> Any:
        text = f"{value:%H:%M}" if isinstance(value, time) else str(value)
        if value is not None and not re.fullmatch(r"([01]?\d|2[0-3]):[0-5]\d|24:00", text):
            raise ValueError(f"'{value}' is not a time of day. Write one such as \"09:00\".")
        return None if value is None else text

    @field_validator("timezone", "crs", mode="before")
    @classmethod
    def _number_as_text(cls, value: Any, info: Any) -> Any:
        if type(value) is not int:
            return value
        return f"EPSG:{value}" if info.field_name == "crs" else f"UTC{value:+d}"

    @field_validator("timezone")
    @classmethod
    def _known_zone(cls, name: str | None) -> str | None:
        if name is not None:
            parse_zone(name)
        return name

    @field_validator("encoding")
    @classmethod
    def _known_encoding(cls, name: str | None) -> str | None:
        try:
            "".encode(name or "utf-8")
        except LookupError:
            raise ValueError(
                f"unknown encoding '{name}'. Give one such as 'utf-8' or 'windows-1250'."
            ) from None
        return name and codecs.lookup(name).name

    @property
    def zone(self) -> tzinfo | None:
        return parse_zone(self.timezone) if self.timezone else None

    @property
    def rain_day_ends_h(self) -> float | None:
        if self.rain_day_ends is None:
            return None
        hours, minutes = self.rain_day_ends.split(":")
        return int(hours) + int(minutes) / 60

    def codes_for(self, *names: str) -> list[float | str]:
        """The codes of `missing` for the column that has these names, ours and the file's."""
        if not isinstance(self.missing, dict):
            return self.missing
        own = (codes for key, codes in self.missing.items() if is_key_of(key, *names))
        return [code for codes in own for code in codes]

    def scale_for(self, *names: str) -> float | None:
        return next((by for key, by in self.scale.items() if is_key_of(key, *names)), None)

    def station_files(self) -> list[Path]:
        return _expand(self.stations)

    def record_files(self) -> list[Path]:
        """The files of `path`, less the station lists that a glob or folder also caught."""
        files = _expand(self.path)
        lists = {file.resolve() for file in self.station_files()}
        return [file for file in files if file.resolve() not in lists] or files

    def files(self) -> list[Path]:
        """Every file that is read."""
        return with_parts([*self.record_files(), *self.station_files()])


def is_key_of(key: str, *names: str) -> bool:
    """Whether a key is one of these names of a column, in any letter case and any usual unit."""
    in_units = (f"{stem(name)}_{unit}" for name in names for unit in UNITS.get(name, ()))
    return key.lower() in {name.lower() for name in (*names, *in_units)}


def parse_zone(name: str) -> tzinfo:
    """A zone with its summer time ('Europe/Vilnius'), or a fixed offset ('UTC+2', '-05:00')."""
    name = name.strip()
    if (offset := _OFFSET.fullmatch(name)) and int(offset[2]) <= 14:
        span = timedelta(hours=int(offset[2]), minutes=int(offset[3] or 0))
        return timezone(span if offset[1] == "+" else -span)
    if name.upper() in ("UTC", "GMT", "Z"):
        return timezone(timedelta(0))
    zones = {zone.lower(): zone for zone in available_timezones()}
    if name.lower() in zones:
        return ZoneInfo(zones[name.lower()])
    hint = suggest(name, zones.values(), otherwise="")
    raise ValueError(
        f"unknown time zone '{name}'. Give a name such as 'Europe/Vilnius', or a fixed offset "
        f"such as 'UTC+2'. {hint}".strip()
    )


def is_clutter(parts: tuple[str, ...]) -> bool:
    """Whether a path within a folder or archive is hidden, a lock file or a system's own."""
    return any(part.startswith((".", "~$")) or part.lower() in _CLUTTER for part in parts)


def _expand(patterns: list[Path]) -> list[Path]:
    files = sorted({file for pattern in patterns for file in _matches(pattern)})
    for file in files:
        refuse_oversized(file)
    return files


def refuse_oversized(file: Path) -> None:
    """Called before anything reads the file, even to hash it."""
    if file.stat().st_size > LARGEST_FILE:
        raise InputError(f"{file} is larger than the limit of {LARGEST_FILE >> 30} GB. Split it.")


def _matches(pattern: Path) -> list[Path]:
    try:
        if pattern.is_file():
            return [pattern]
        # The folders that exist are taken literally, so brackets in their names do no harm.
        root = next(folder for folder in (pattern, *pattern.parents) if folder.is_dir())
        found = [root] if root == pattern else list(root.glob(str(pattern.relative_to(root))))
        files = [
            file
            for match in found
            for file in (match.rglob("*") if match.is_dir() else [match])
            if file.is_file()
            and not is_clutter(file.relative_to(root).parts)
            and file.suffix.lower() not in SHAPEFILE_PARTS
        ]
        if files:
            return files
        if root == pattern:
            raise InputError(f"{pattern}: this folder holds no files. Check the path.")
        names = (file.name for file in root.iterdir())
        hint = suggest(pattern.relative_to(root).parts[0], names, otherwise="Check the path.")
    except OSError as error:
        raise InputError(f"{pattern} cannot be read ({error.strerror}). Check the path.") from None
    raise InputError(f"{pattern}: no such file. {hint}")
