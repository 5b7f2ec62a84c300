"""A file as the documents that it holds, unpacked within stated limits."""

import gzip
import io
import zipfile
import zlib
from pathlib import Path, PurePosixPath
from typing import IO

from radioclim.core.errors import InputError
from radioclim.readers.document import Document
from radioclim.workflow.source import Source, is_clutter

LARGEST_UNPACKED = 4 * 2**30
#: Years of a dry gauge pack about 40 to 1. Deflate cannot pass 1,032 to 1.
_MOST_PACKED, _SURELY_SMALL = 300, 2**26
_MOST_MEMBERS = 50_000
_DAMAGE = (EOFError, zlib.error, zipfile.BadZipFile, gzip.BadGzipFile, RuntimeError, ValueError)


def documents(path: Path, source: Source) -> list[Document]:
    """One document, or one for each member of a zip archive."""
    size = path.stat().st_size
    room = min(LARGEST_UNPACKED, max(_SURELY_SMALL, _MOST_PACKED * size))
    try:
        with path.open("rb") as stream:
            members = _unpack(stream, path.name, room)
    except InputError:
        raise
    except _DAMAGE as error:
        raise InputError(f"cannot be unpacked ({error}). Download it again.") from None
    return [
        Document(path, name, content, given_encoding=source.encoding, sheet=source.sheet)
        for name, content in members
    ] or [Document(path, path.name, given_encoding=source.encoding, sheet=source.sheet)]


def _unpack(stream: IO[bytes], name: str, room: int) -> list[tuple[str, bytes]]:
    """Nothing, if it is no archive."""
    start = stream.read(4)
    stream.seek(0)
    if start[:2] == b"\x1f\x8b":
        return [(name.removesuffix(".gz"), _within(gzip.GzipFile(fileobj=stream), room))]
    if start != b"PK\x03\x04":
        return []
    archive = zipfile.ZipFile(stream)
    entries = archive.infolist()
    if len(entries) > _MOST_MEMBERS or sum(entry.file_size for entry in entries) > room:
        raise _too_large(room)
    names = {entry.filename.lower() for entry in entries}
    if names & {"[content_types].xml", "mimetype"} or any(n.endswith(".shp") for n in names):
        return []  # A workbook or a Shapefile, which their own libraries open.
    members = []
    for entry in entries:
        inner = PurePosixPath(entry.filename)
        if not entry.is_dir() and not is_clutter(inner.parts):
            content = archive.read(entry)
            if content[:2] == b"\x1f\x8b":
                content = _within(gzip.GzipFile(fileobj=io.BytesIO(content)), room)
            room -= len(content)
            members.append((inner.name.removesuffix(".gz"), content))
    if not members:
        raise InputError("is an archive with no files. Download it again.")
    return members


def _within(stream: gzip.GzipFile, room: int) -> bytes:
    content = io.BytesIO()
    while block := stream.read(2**22):
        if content.write(block) and content.tell() > room:
            raise _too_large(room)
    return content.getvalue()


def _too_large(room: int) -> InputError:
    return InputError(
        f"unpacks to more than its limit of {room >> 20:,} MB or {_MOST_MEMBERS:,} files. "
        "If that is meant, unpack or split it first."
    )
