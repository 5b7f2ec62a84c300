"""How a coverage map's transmitters, antennas and people are written in a workflow."""

from __future__ import annotations

import re
from pathlib import Path
from typing import Annotated, Any

from pydantic import (
    Field,
    NonNegativeFloat,
    PlainSerializer,
    PlainValidator,
    ValidationInfo,
)

from radioclim.core.raster_files import files_named
from radioclim.engine.quantity import InputFile
from radioclim.quantities.links.terrain_keys import (
    is_number,
)
from radioclim.workflow.base import Section, beside_workflow
from radioclim.workflow.features import FeatureKeys, check_count
from radioclim.workflow.messages import validated

_TABLE = re.compile(
    r"\.([ct]sv|txt|xls.?|ods|gpkg|(geo)?json|shp|fgb|km[lz]|gml|parquet)", re.IGNORECASE
)
ANTENNA_KEYS = ("antenna", "azimuth_deg", "downtilt_deg")

#: A pattern's file, or the beam's width and perhaps its height in degrees.
Pattern = Path | tuple[float, float | None]


def _parse_antenna(value: Any, info: ValidationInfo) -> Pattern:
    if isinstance(value, str | Path):
        if not (path := beside_workflow(Path(value), info)).is_file():
            raise ValueError(f"there is no file {path}. Name a pattern's file, or a beam width.")
        return path
    widths = list(value) if isinstance(value, list | tuple) else [value]
    if len(widths) not in (1, 2) or not all(is_number(w) and 0 < w <= 360 for w in widths):
        raise ValueError(
            "give a pattern's file, a beam width up to 360°, or [horizontal, vertical] widths."
        )
    return float(widths[0]), float(widths[1]) if widths[1:] else None


def _show_antenna(value: Pattern) -> Any:
    return value.name if isinstance(value, Path) else [width for width in value if width]


class Aimed(Section):
    antenna: (
        Annotated[Pattern, PlainValidator(_parse_antenna), PlainSerializer(_show_antenna)] | None
    ) = None
    #: Clockwise from true north, and down from the horizontal.
    azimuth_deg: Annotated[float, Field(ge=-360, le=360)] | None = None
    downtilt_deg: Annotated[float, Field(ge=-90, le=90)] | None = None


class Transmitter(Aimed):
    """What it leaves out, the map's keys give."""

    name: str | None = None
    latitude: Annotated[float, Field(ge=-90, le=90)]
    longitude: Annotated[float, Field(ge=-180, le=180)]
    tx_height_m: NonNegativeFloat | None = None
    power_dbm: float | None = None
    tx_gain_dbi: float | None = None
    losses_db: NonNegativeFloat | None = None


class TransmitterFile(FeatureKeys):
    path: InputFile


def parse_transmitters(value: Any, info: ValidationInfo) -> TransmitterFile | list[Transmitter]:
    value = {"path": value} if isinstance(value, str | Path) else value
    if isinstance(value, dict) and "path" in value:
        return validated(TransmitterFile, value, "", info.context)
    if not (tables := value if isinstance(value, list) else [value]):
        raise ValueError("give at least one, or a file of points.")
    check_count(len(tables), "transmitter", "the list")
    return [Transmitter.model_validate(table, context=info.context) for table in tables]


def show_transmitters(value: TransmitterFile | list[Transmitter]) -> Any:
    if isinstance(value, list):
        return [one.model_dump(exclude_none=True) for one in value]
    return show_file(value)


def show_file(value: FeatureKeys) -> Any:
    keys = value.model_dump(mode="json", exclude_defaults=True)
    return keys if len(keys) > 1 else keys["path"]


class PopulationFile(FeatureKeys):
    path: InputFile
    #: The column of a table or a layer of points that holds their people.
    count: str | None = None

    @property
    def is_table(self) -> bool:
        return bool(_TABLE.fullmatch(self.path.suffix))


def parse_population(value: Any, info: ValidationInfo) -> PopulationFile:
    table = {"path": value} if isinstance(value, str | Path) else value
    file = validated(PopulationFile, table, "", info.context)
    if not files_named(file.path):
        raise ValueError(f"there is no file {file.path}. Name a raster, or a file of points.")
    if not file.is_table and file.model_fields_set != {"path"}:
        raise ValueError("a raster takes no keys but `path`. Remove the others.")
    return file
