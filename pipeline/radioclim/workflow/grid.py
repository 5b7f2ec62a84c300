"""The `[grid]` table: where the maps lie, in what projection, and on what terrain."""

import re
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import (
    Field,
    PlainValidator,
    PositiveFloat,
    PositiveInt,
    ValidationInfo,
    field_validator,
    model_validator,
)

from radioclim.workflow.base import FilePath, Section, beside_workflow
from radioclim.workflow.product import Name

Box = tuple[float, float, float, float]


def _parse_region(value: Any, info: ValidationInfo) -> str | Path | Box:
    """A country stays text, a file becomes a path, and a box four numbers."""
    if isinstance(value, str | Path):
        path = beside_workflow(Path(value), info)
        if path.is_file():
            return path
        if isinstance(value, Path) or re.search(r"[/\\]|\w\.[a-z]{3,}$", value):
            raise ValueError(f"there is no file {path}. Check the path.")
        return value
    numbers = isinstance(value, list | tuple) and all(isinstance(v, int | float) for v in value)
    if not numbers or len(value) != 4:
        raise ValueError("give a country, a vector file, or [west, south, east, north] in degrees.")
    west, south, east, north = map(float, value)
    if not (-90 <= south < north <= 90 and -180 <= west <= 180 and -180 <= east <= 360):
        raise ValueError(f"{value} is no box. Write [west, south, east, north] in degrees.")
    if west >= east and not west > 0 > east:
        raise ValueError(f"{value} has its west side east of its east side. Swap the two.")
    return west, south, east + 360 * (east < west), north


class GridSpec(Section):
    #: The subfolder of this grid's maps, where a workflow has several grids.
    name: Name | None = None
    region: Annotated[str | Path | Box, PlainValidator(_parse_region)] | None = None
    crs: str | None = None
    resolution_m: PositiveFloat | None = None
    resolution_deg: Annotated[float, Field(gt=0, le=10)] | None = None
    elevation: FilePath | None = None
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
        if self.elevation and not self.elevation.is_file():
            raise ValueError(f"there is no terrain file {self.elevation}. Check the path.")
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
        tables += [table | {"region": one} for one in table["region"]] if several else [table]
    return tables
