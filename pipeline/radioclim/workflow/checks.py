"""The `[checks]` table: stations to leave out, and checks to turn off."""

from typing import Any

from pydantic import Field, field_validator

from radioclim.core.errors import suggest
from radioclim.workflow.base import Section

#: In the order in which they run.
CHECK_NAMES = (
    "times",
    "flags",
    "units",
    "limits",
    "frozen",
    "spikes",
    "neighbours",
    "pressure_height",
    "dew_point",
    "dead_gauge",
)


class Checks(Section):
    #: Stations whose records are not used at all.
    exclude: list[str] = Field(default_factory=list)
    #: Names of the checks that do not run.
    off: list[str] = Field(default_factory=list)

    @field_validator("exclude", "off", mode="before")
    @classmethod
    def _as_names(cls, value: Any) -> Any:
        """One name needs no brackets, and a station's number no quotes."""
        names = value if isinstance(value, list | tuple) else [value]
        return [str(name) if type(name) is int else name for name in names]

    @field_validator("off")
    @classmethod
    def _known_checks(cls, names: list[str]) -> list[str]:
        for name in names:
            if name not in CHECK_NAMES:
                raise ValueError(f"there is no check '{name}'. {suggest(name, CHECK_NAMES)}")
        return names
