"""One request, to a service's host or to the mirror that stands in for it."""

import os
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO, TYPE_CHECKING
from urllib.parse import quote, unquote, urlsplit
from urllib.request import url2pathname

from radioclim.downloads.errors import DownloadError, MissingError, UnreachableError

if TYPE_CHECKING:
    from radioclim.downloads.over_http import Http

CHUNK = 2**16


@dataclass(frozen=True)
class Request:
    url: str
    #: Where the body goes. With none, only the size is asked for.
    sink: IO[bytes] | None = None
    #: The `version` of a copy that is at hand.
    known: Mapping[str, str] = field(default_factory=dict)
    #: The bytes from the first up to but without the second. They are written at their own place.
    span: tuple[int, int] | None = None
    #: Is told the length of each piece of the body, before it is written.
    count: Callable[[int], None] = lambda size: None


@dataclass(frozen=True)
class Reply:
    #: The headers by which a change can be told.
    version: dict[str, str]
    #: Of the whole file, where the server says it.
    size: int | None = None
    is_unchanged: bool = False
    is_part: bool = False


def transport_for(mirror: str | None) -> "Http | Folder":
    if mirror and mirror.startswith("file:"):
        return Folder(Path(url2pathname(urlsplit(mirror).path)))
    if mirror and not re.match("https?://", mirror, re.IGNORECASE):
        return Folder(Path(mirror).expanduser())
    from radioclim.downloads.over_http import Http

    return Http(mirror)


def host_and_path(url: str) -> str:
    return url.removeprefix("https://")


class Folder:
    """A mirror on the disk. It answers as a server would."""

    def __init__(self, root: Path) -> None:
        self._root = root.absolute()

    def address(self, url: str) -> str:
        return str(self._root / unquote(host_and_path(url)))

    def send(self, request: Request) -> Reply:
        path = Path(self.address(request.url))
        if not self._root.is_dir():
            raise UnreachableError(f"RADIOCLIM_MIRROR names {self._root}, which is no folder", 1)
        if path.is_dir() and request.url.endswith("/"):
            if not (path / "index.html").is_file():
                return _listing(path, request)
            path /= "index.html"
        if not path.is_file():
            raise MissingError(f"the mirror {self._root} does not have it")
        try:
            return _copy(path, request)
        except PermissionError as error:
            raise DownloadError(f"{path} cannot be read: {error.strerror}") from None


def _copy(path: Path, request: Request) -> Reply:
    with path.open("rb") as file:
        status = os.fstat(file.fileno())
        version = {"ETag": f"{status.st_size}-{status.st_mtime_ns}-{status.st_ctime_ns}"}
        if request.sink is None or version == request.known:
            return Reply(version, status.st_size, is_unchanged=version == request.known)
        first, end = request.span or (0, status.st_size)
        request.sink.seek(file.seek(first))
        while piece := file.read(min(CHUNK, end - file.tell())):
            request.count(len(piece))
            request.sink.write(piece)
    return Reply(version, status.st_size, is_part=request.span is not None)


def _listing(folder: Path, request: Request) -> Reply:
    links = (quote(entry.name) + ("/" if entry.is_dir() else "") for entry in folder.iterdir())
    page = "".join(f'<a href="{link}">{link}</a>\n' for link in sorted(links))
    if request.sink:
        request.sink.write(f"<html>\n{page}</html>\n".encode())
    return Reply({})
