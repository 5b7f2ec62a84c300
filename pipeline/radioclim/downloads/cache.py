"""The cache: each file at HOST/PATH, beside a note of where and when it came from.

A file appears by a rename and only when it is whole. It counts only if it has its note's hash.
"""

import hashlib
import json
import os
import re
import shutil
import tempfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import asdict, dataclass, field, replace
from datetime import UTC, datetime
from functools import cache
from pathlib import Path
from typing import IO, Any

from filelock import FileLock

from radioclim.core.errors import InputError
from radioclim.downloads.transport import host_and_path

_NOTE = ".about.json"


@dataclass(frozen=True)
class Entry:
    url: str
    #: A hash of the address that it was read from, which differs with the mirror.
    origin: str
    date: str = field(default_factory=lambda: datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%SZ"))
    #: None records that the server has no such file.
    sha256: str | None = None
    size: int = 0
    version: dict[str, str] = field(default_factory=dict)
    #: Which part of the file is kept, if not all.
    part: str = ""

    def describe(self) -> dict[str, Any]:
        """For the manifest."""
        facts = {"url": self.url, "date": self.date, "sha256": self.sha256, "bytes": self.size}
        return facts | ({"part": self.part} if self.part else {})


def digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:20]


def cache_folder() -> Path:
    if given := os.environ.get("RADIOCLIM_CACHE"):
        return Path(given).expanduser().absolute()
    from platformdirs import user_cache_path

    return user_cache_path("radioclim", appauthor=False)


def safe_name(name: str) -> str:
    """A name that stays in its folder on any system, whatever a server's listing said."""
    return re.sub(r"^\.|\.$|[^\w.=@-]", lambda c: f"%{ord(c[0]):02X}", name, flags=re.ASCII)


class Cache:
    def __init__(self, folder: Path | None = None) -> None:
        self.folder = folder or cache_folder()

    def path(self, url: str, part: str = "") -> Path:
        *folders, name = host_and_path(url).split("/")
        name = f"{part}@{name}" if part else name or "index.html"
        return self.folder.joinpath(*map(safe_name, [*folders, name]))

    def knows(self, url: str, part: str = "") -> bool:
        return _note_of(self.path(url, part)).is_file()

    def look_up(self, url: str, part: str = "") -> Entry | None:
        path = self.path(url, part)
        try:
            entry = Entry(**json.loads(_note_of(path).read_text("utf-8")))
            if entry.sha256 is not None:
                with path.open("rb") as file:
                    return entry if _sha256(file) == entry.sha256 else None
        except (OSError, ValueError, TypeError):
            return None
        return entry

    def store(self, entry: Entry, body: IO[bytes] | None) -> Entry:
        """Under the file's lock. With no body, the note alone is written."""
        path = self.path(entry.url, entry.part)
        if body is not None:
            body.seek(0)
            entry = replace(entry, sha256=_sha256(body), size=body.tell())
            body.seek(0)
            with self._replacing(path) as partial, partial.open("wb") as file:
                shutil.copyfileobj(body, file)
        with self._replacing(_note_of(path)) as partial:
            partial.write_text(json.dumps(asdict(entry)), "utf-8")
        return entry

    def made(self, name: str, of: object, make: Callable[[Path], object]) -> Path:
        """A file that is made from downloads, once for each value of `of`."""
        path = self.folder / "made" / digest(_recipes(), of) / safe_name(name)
        if not path.is_file():
            with self.locked(str(path.relative_to(self.folder))):
                if not path.is_file():
                    with self._replacing(path) as partial:
                        make(partial)
        return path

    @contextmanager
    def locked(self, key: str) -> Iterator[None]:
        """The system drops the lock of a process that is killed."""
        with ExitStack() as stack:
            with self._writing():
                stack.enter_context(FileLock(self._own("locks") / digest(key)))
            yield

    def scratch(self) -> IO[bytes]:
        """A file with no name, so that nothing stays of a download that is killed."""
        with self._writing():
            return tempfile.TemporaryFile(dir=self._own("partial"))

    @contextmanager
    def _replacing(self, path: Path) -> Iterator[Path]:
        with self._writing():
            partial = self._own("partial") / (digest(str(path)) + path.suffix)
            try:
                yield partial
                with partial.open("rb+") as file:
                    os.fsync(file.fileno())
                path.parent.mkdir(parents=True, exist_ok=True)
                partial.replace(path)
            finally:
                partial.unlink(missing_ok=True)

    def _own(self, name: str) -> Path:
        (self.folder / name).mkdir(parents=True, exist_ok=True)
        return self.folder / name

    @contextmanager
    def _writing(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise InputError(
                f"the cache {self.folder} cannot be written ({error.strerror or error}). "
                "Name another folder in RADIOCLIM_CACHE."
            ) from None


def _note_of(path: Path) -> Path:
    return path.with_name(path.name + _NOTE)


def _sha256(file: Any) -> str:
    return hashlib.file_digest(file, "sha256").hexdigest()


@cache
def _recipes() -> str:
    """Of the code that makes files, so that an upgrade makes them anew."""
    return digest([source.read_bytes() for source in sorted(Path(__file__).parent.rglob("*.py"))])
