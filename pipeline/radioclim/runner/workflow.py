"""A whole workflow, read from TOML and validated before any work starts."""

import re
import tomllib
from pathlib import Path
from typing import Any

from pydantic import Field, field_validator

from radioclim.core.errors import InputError
from radioclim.engine.quantity import Quantity
from radioclim.quantities.links.register import LinkRegister
from radioclim.runner.maps import check_file_names, parse_maps, parse_product
from radioclim.workflow.base import FilePath, Section
from radioclim.workflow.checks import Checks
from radioclim.workflow.grid import GridSpec, one_table_a_region
from radioclim.workflow.messages import validated
from radioclim.workflow.run import Guards, Run
from radioclim.workflow.source import Source
from radioclim.workflow.zones import Zones


class Workflow(Section):
    title: str | None = None
    output: FilePath | None = None
    credits: list[str] = Field(default_factory=list)
    #: Sentences that the report opens with.
    remarks: list[str] = Field(default_factory=list)
    #: One for each region.
    grids: list[GridSpec] = Field(default_factory=lambda: [GridSpec()], alias="grid", min_length=1)
    sources: list[Source] = Field(default_factory=list, alias="source")
    checks: Checks = Field(default_factory=Checks)
    zones: Zones | None = None
    run: Run = Field(default_factory=Run)
    guards: Guards = Field(default_factory=Guards)
    #: One entry a map, each after those that it is made from.
    maps: list[Quantity] = Field(default_factory=list, alias="map")
    links: list[LinkRegister] = Field(default_factory=list)

    @property
    def has_services(self) -> bool:
        return any(source.service for source in self.sources)

    @field_validator("sources", mode="before")
    @classmethod
    def _one_or_more(cls, value: Any) -> Any:
        return [value] if isinstance(value, dict) else value

    @field_validator("grids", mode="before")
    @classmethod
    def _one_a_region(cls, value: Any) -> Any:
        return one_table_a_region(value)

    @field_validator("grids")
    @classmethod
    def _own_folders(cls, grids: list[GridSpec]) -> list[GridSpec]:
        if len({grid.folder_name.casefold() for grid in grids}) < len(grids):
            raise ValueError("two regions would share a folder. Give each [[grid]] its own `name`.")
        return grids


def load_workflow(path: Path) -> Workflow:
    try:
        return parse_workflow(tomllib.loads(text := _text(path)), path.parent)
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{path} is not valid TOML: {error}. {_remedy(text, error)}") from None
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def parse_workflow(document: dict[str, Any], folder: Path) -> Workflow:
    """Validate a workflow given as TOML would give it. Paths are relative to `folder`."""
    rest = {key: value for key, value in document.items() if key not in ("map", "links")}
    workflow = validated(Workflow, rest, "", {"folder": folder})
    maps = parse_maps(_tables(document, "map"), folder)
    names = [spec.name for spec in maps]
    links = [
        parse_product(LinkRegister, {"name": "links"} | table, "[[links]]", folder, names)
        for table in _tables(document, "links")
    ]
    check_file_names([*maps, *links])
    if not maps and not links:
        raise InputError("there is nothing to build. Add a [[map]].")
    if not workflow.sources and (needy := [spec.name for spec in maps if spec.needs_records]):
        raise InputError(f"map '{needy[0]}' needs station records. Add a [[source]] with a `path`.")
    if workflow.has_services and any(grid.region is None for grid in workflow.grids):
        raise InputError("a service's stations are chosen by position. Give the grid a `region`.")
    return workflow.model_copy(update={"maps": maps, "links": links})


def _remedy(text: str, error: tomllib.TOMLDecodeError) -> str:
    place = re.search(r"line (\d+)", str(error))
    line = text.split("\n")[int(place[1]) - 1] if place else ""
    if number := re.search(r"[=\[,]\s*([-+]?\d+),(\d+)", re.sub(r"\".*\"|'.*'|#.*", "", line)):
        return (
            f"A number takes a decimal point, and no decimal comma: write {number[1]}.{number[2]}. "
            "A list takes square brackets."
        )
    return "Text needs quotes, and a Windows path single ones."


def _tables(document: dict[str, Any], key: str) -> list[dict[str, Any]]:
    value = document.get(key, [])
    tables = value if isinstance(value, list) else [value]
    if not all(isinstance(table, dict) for table in tables):
        raise InputError(f"`{key}` should be tables, each under a line [[{key}]].")
    return tables


def _text(path: Path) -> str:
    try:
        data = path.read_bytes()
        # Notepad and PowerShell put a byte-order mark first.
        return data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except OSError as error:
        raise InputError(
            f"cannot be read ({error.strerror}). `radioclim init DIR` makes a workflow to start "
            "from."
        ) from None
    except UnicodeDecodeError:
        raise InputError("is not UTF-8 text. Save the workflow as UTF-8.") from None
