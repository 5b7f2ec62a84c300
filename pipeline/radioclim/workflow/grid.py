"""The `[grid]` table: where the maps lie, in what projection, and on what terrain."""

import re
from os import PathLike
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import (
    BeforeValidator,
    Field,
    PlainValidator,
    PositiveFloat,
    PositiveInt,
    ValidationInfo,
    field_validator,
    model_validator,
)

from radioclim.core.raster_files import files_named
from radioclim.workflow.base import Section, beside_workflow
from radioclim.workflow.names import Name

Box = tuple[float, float, float, float]
#: A layer may be called 2024, which the command line takes for a number.
LayerName = Annotated[str, BeforeValidator(lambda name: str(name) if type(name) is int else name)]
_FILE_NAME = re.compile(r"[/\\]|\w\.[a-z]{3,}$")


def _parse_region(value: Any, info: ValidationInfo) -> str | Path | Box:
    """A country stays text, a file becomes a path, and a box four numbers."""
    if isinstance(value, str | Path):
        path = beside_workflow(Path(value), info)
        if path.is_file():
            return path
        if isinstance(value, Path) or _FILE_NAME.search(value):
            raise ValueError(f"there is no file {path}. Check the path.")
        return value
    numbers = isinstance(value, list | tuple) and all(isinstance(v, int | float) for v in value)
    if not numbers or len(value) != 4:
        raise ValueError("give a country, a vector file, or [west, south, east, north] in degrees.")
    west, south, east, north = map(float, value)
    if not (-90 <= south < north <= 90 and -180 <= west <= 180 and -180 <= east <= 360):
        hint = ""
        if -90 <= west < east <= 90 and max(abs(south), abs(north)) <= 180 and south != north:
            hint = f" If it is typed south first, that is {[value[i] for i in (1, 0, 3, 2)]}."
        raise ValueError(f"{value} is no box. Write [west, south, east, north] in degrees.{hint}")
    if west >= east and not west > 0 > east:
        raise ValueError(f"{value} has its west side east of its east side. Swap the two.")
    if west == 180:
        west, east = -180, (east + 180) % 360 - 180
    return west, south, east + 360 * (east < west), north


def _parse_terrain(value: Any, info: ValidationInfo) -> Path | str | None:
    if value is None or value == "built-in":
        return None
    if not isinstance(value, str | PathLike):
        raise ValueError("give a raster's path, 'copernicus' or 'built-in'.")
    return "copernicus" if value == "copernicus" else beside_workflow(Path(value), info)


class GridSpec(Section):
    #: The subfolder of this grid's maps, where a workflow has several grids.
    name: Name | None = None
    region: Annotated[str | Path | Box, PlainValidator(_parse_region)] | None = None
    #: Of the region's file, if that has several.
    layer: LayerName | None = None
    #: Which of a country's outlying parts are mapped, among those within 1,500 km of the main one.
    parts: Literal["with_stations", "nearby"] = "with_stations"
    crs: str | None = None
    resolution_m: PositiveFloat | None = None
    resolution_deg: Annotated[float, Field(gt=0, le=10)] | None = None
    #: A raster; a pattern, folder or zip of tiles; or a service. None is the built-in terrain.
    elevation: Annotated[Path | Literal["copernicus"] | None, PlainValidator(_parse_terrain)] = None
    #: A larger grid is taken for a slip.
    max_cells: PositiveInt = 300_000_000

    @field_validator("crs", mode="before")
    @classmethod
    def _code_as_text(cls, value: Any) -> Any:
        return f"EPSG:{value}" if type(value) is int else value

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.resolution_m and self.resolution_deg:
            raise ValueError("give `resolution_m` or `resolution_deg`, not both.")
        if self.layer and not isinstance(self.region, Path):
            raise ValueError("`layer` picks a layer of the region's file, and the region is none.")
        if isinstance(self.elevation, Path) and not files_named(self.elevation):
            place = "in " if self.elevation.is_dir() else ""
            raise ValueError(
                f"there is no terrain file {place}{self.elevation}. Name a raster, a folder, zip "
                "or pattern of tiles, 'copernicus' or 'built-in'."
            )
        return self

    def files(self) -> list[Path]:
        return [path for path in (self.region, self.elevation) if isinstance(path, Path)]

    @property
    def folder_name(self) -> str:
        """What its subfolder is called, if it needs one."""
        text = self.region.stem if isinstance(self.region, Path) else str(self.region or "stations")
        return self.name or re.sub(r"\W+", "_", text).strip("_").lower()


def one_table_a_region(value: Any) -> list[Any]:
    """`[grid]`, several `[[grid]]`, or a list of regions in one of them, as a list of tables."""
    tables = []
    for table in value if isinstance(value, list) else [value]:
        region = table.get("region") if isinstance(table, dict) else None
        several = isinstance(region, list) and any(isinstance(one, str | list) for one in region)
        tables += [_for_one(table, one) for one in table["region"]] if several else [table]
    return tables


def _for_one(table: dict[str, Any], region: Any) -> dict[str, Any]:
    """In a list of regions, `layer` is for those that are files."""
    is_file = isinstance(region, str) and _FILE_NAME.search(region)
    return table | {"region": region} | ({} if is_file else {"layer": None})
