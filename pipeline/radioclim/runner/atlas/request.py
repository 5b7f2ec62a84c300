"""What an atlas is asked for: its own keys, and those of its grid and its run."""

from dataclasses import dataclass
from os import PathLike, fspath
from typing import Annotated, Any, Self

from pydantic import Field, field_validator

from radioclim.core.errors import InputError, suggest
from radioclim.workflow.base import Section
from radioclim.workflow.grid import GridSpec
from radioclim.workflow.messages import validated
from radioclim.workflow.run import Run
from radioclim.workflow.source import SERVICE_NAMES, check_service
from radioclim.workflow.times import PeriodKey

#: The keys of `[run]` that an atlas takes.
_RUN_KEYS = ("write", "offline", "max_download_mb", "threads", "memory_gb", "wait_s")


class AtlasKeys(Section):
    #: P.530 goes no higher.
    frequency_ghz: list[Annotated[float, Field(ge=1, le=100)]] = Field(
        default=[11, 18, 23, 38, 80], min_length=1, max_length=50
    )
    services: list[str] = Field(default=list(SERVICE_NAMES[:2]))
    #: Of the services that have times.
    period: PeriodKey | None = None

    @field_validator("frequency_ghz", mode="before")
    @classmethod
    def _one_or_more(cls, value: Any) -> Any:
        return value if isinstance(value, list | tuple) else [value]

    @field_validator("services", mode="before")
    @classmethod
    def _known_services(cls, value: Any) -> list[str]:
        """A shell takes the quotes out of a list."""
        text = ",".join(map(str, value)) if isinstance(value, list | tuple) else str(value)
        names = (name.strip("[]'\" ") for name in text.split(","))
        return [check_service(name) for name in dict.fromkeys(names) if name not in ("", "none")]


@dataclass(frozen=True)
class Request:
    own: AtlasKeys
    spec: GridSpec
    run: Run
    #: As they were given.
    grid_keys: dict[str, Any]
    run_keys: dict[str, Any]
    map_keys: dict[str, Any]

    @classmethod
    def of(cls, region: Any, keys: dict[str, Any]) -> Self:
        known = [*AtlasKeys.model_fields, *GridSpec.model_fields, *_RUN_KEYS]
        for key in keys:
            if key not in known:
                raise InputError(f"unknown key '{key}'. {suggest(key, known)}")
        given = {
            key: fspath(value) if isinstance(value, PathLike) else value
            for key, value in ({"region": region} | keys).items()
            if value is not None
        }
        own, grid, run = (
            {key: value for key, value in given.items() if key in names}
            for names in (AtlasKeys.model_fields, GridSpec.model_fields, _RUN_KEYS)
        )
        if "region" not in grid:
            raise InputError("an atlas needs a region. Give a country, a vector file or a box.")
        spec = validated(GridSpec, {"elevation": "copernicus", "parts": "nearby"} | grid, "grid")
        return cls(validated(AtlasKeys, own, ""), spec, validated(Run, run, ""), grid, run, own)
