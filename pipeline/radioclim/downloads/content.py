"""Whether what came is the file that was asked for, and all of it.

Servers send error pages and half files under status 200, so the content must speak for itself.
"""

import gzip
import re
import zipfile
import zlib
from typing import IO

from radioclim.downloads.errors import PassingError

_PAGE = re.compile(rb"(\xef\xbb\xbf)?\s*<[!?a-z]", re.IGNORECASE)
_SHORT, _TRIES = "the transfer was cut short", 3


def refuse_page(body: IO[bytes]) -> None:
    body.seek(0)
    if _PAGE.match(body.read(200)):
        raise PassingError("a web page came in its place, perhaps from a proxy", _TRIES)


def check(body: IO[bytes], url: str, holds: str | None) -> None:
    """`holds` is a pattern that is found near the top of a text file."""
    is_listing = url.endswith("/")
    if not is_listing:
        refuse_page(body)
    size = body.seek(0, 2)
    body.seek(0)
    head = body.read(2**16)
    body.seek(max(size - 2**16, 0))
    tail = body.read()
    body.seek(0)
    if url.endswith(".zip"):
        is_whole = _unzips(body)
    elif url.endswith(".gz") and head.startswith(b"\x1f\x8b"):
        is_whole = _gunzips(body)
    elif url.endswith(".parquet"):
        is_whole = size > 8 and head.startswith(b"PAR1") and tail.endswith(b"PAR1")
    elif is_listing:
        is_whole = b"<html" not in head.lower() or b"</html>" in tail.lower()
    else:
        is_whole = _ends_in_whole_line(tail)
    if not is_whole:
        raise PassingError(_SHORT)
    if holds and not re.search(holds, head.decode("latin-1"), re.MULTILINE):
        raise PassingError("its content is not what this service publishes", _TRIES)


def _unzips(body: IO[bytes]) -> bool:
    try:
        with zipfile.ZipFile(body) as archive:
            return archive.testzip() is None
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError):
        return False


def _gunzips(body: IO[bytes]) -> bool:
    try:
        with gzip.GzipFile(fileobj=body, mode="rb") as text:
            while text.read(2**20):
                pass
    except (OSError, EOFError, zlib.error):
        return False
    return True


def _ends_in_whole_line(tail: bytes) -> bool:
    """A last line with no line end passes if it is as long as the one before."""
    *others, last = tail.rstrip(b"\x1a").split(b"\n")
    return bool(others) and (not last.strip() or len(last) >= len(others[-1].rstrip(b"\r")))
