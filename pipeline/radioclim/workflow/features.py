"""The keys of a file of links or transmitters, and the limits on its size."""

import gzip
import re
import zipfile
import zlib
from contextlib import suppress
from pathlib import Path
from typing import Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from radioclim.core.errors import InputError
from radioclim.core.vectors import count_features
from radioclim.workflow.base import Section
from radioclim.workflow.grid import LayerName
from radioclim.workflow.messages import validated
from radioclim.workflow.source import Source

MOST = {"link": 500_000, "transmitter": 20_000, "place": 5_000_000}
LARGEST_FILE = 500 * 2**20
#: The rows in which the column names are looked for.
HEAD_ROWS = 150

_VECTOR = re.compile(r"\.(gpkg|(geo)?json|shp|zip|fgb|km[lz]|gml|parquet)", re.IGNORECASE)
_TEXT = re.compile(r"\.([ct]sv|txt)(\.gz)?$", re.IGNORECASE)
_SHEET = re.compile(r"xl/worksheets/[^/]+\.xml")
_DIGIT = re.compile(rb"\d")


class FeatureKeys(Section):
    """What the file cannot say about itself. Each key is that of a source."""

    sheet: LayerName | None = None
    layer: LayerName | None = None
    columns: dict[str, str] = Field(default_factory=dict)
    encoding: str | None = None
    crs: str | None = None
    header_rows: int | None = None
    decimal: Literal[".", ","] | None = None

    def source(self, path: Path) -> Source:
        keys = {key: getattr(self, key) for key in FeatureKeys.model_fields}
        return validated(Source, keys | {"path": path}, "")

    @field_validator("crs", mode="before")
    @classmethod
    def _code_as_text(cls, value: Any) -> Any:
        return f"EPSG:{value}" if type(value) is int else value

    @model_validator(mode="after")
    def _check_as_source(self) -> Self:
        try:
            self.source(Path())
        except InputError as error:
            raise ValueError(str(error)) from None
        return self


def is_vector(path: Path) -> bool:
    return bool(_VECTOR.fullmatch(path.suffix))


def within_size(path: Path) -> Path:
    """Called before anything reads the file, even to hash it."""
    if path.is_file() and path.stat().st_size > LARGEST_FILE:
        raise InputError(f"{path} is larger than the limit of {LARGEST_FILE >> 20} MB. Split it.")
    return path


def check_count(count: int, noun: str, place: object) -> None:
    if count > MOST[noun]:
        raise InputError(
            f"{place} has more than the limit of {MOST[noun]:,} {noun}s. "
            "Keep those in the region, or split them between workflows."
        )


def check_count_quickly(path: Path, keys: FeatureKeys, noun: str) -> None:
    """Refuse a file that is surely too long without parsing it. Reading it counts exactly."""
    if not within_size(path).is_file():
        return
    if is_vector(path):
        kind = "Line" if noun == "link" else "Point"
        check_count(count_features(path, keys.layer or keys.sheet, kind), noun, path)
        return
    # A damaged archive gets its message when it is read.
    with suppress(OSError, EOFError, zlib.error, zipfile.BadZipFile, RuntimeError):
        if path.suffix.lower() == ".xlsx" and keys.sheet is None:
            _check_sheets(path, noun)
        elif _TEXT.search(path.name):
            with gzip.open(path) if path.suffix.lower() == ".gz" else path.open("rb") as stream:
                # A spreadsheet may add any number of empty rows.
                for count, _ in enumerate(filter(_DIGIT.search, stream), 1 - HEAD_ROWS):
                    check_count(count, noun, path)


def _check_sheets(path: Path, noun: str) -> None:
    """Count the rows whose last cell holds something, in the workbook's own XML."""
    with zipfile.ZipFile(path) as book:
        for name in filter(_SHEET.fullmatch, book.namelist()):
            with book.open(name) as stream:
                count = -HEAD_ROWS
                while (block := stream.read(2**22)) and stream.tell() < 4 * LARGEST_FILE:
                    count += block.count(b"</c></row>")
                    check_count(count, noun, path)
