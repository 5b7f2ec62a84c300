"""One request over HTTP, with each failure told in plain words."""

import os
import re
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from email.utils import parsedate_to_datetime
from pathlib import Path
from typing import IO, Any
from urllib.parse import urljoin

import requests
import urllib3

from radioclim.core.version import __version__
from radioclim.downloads.errors import DownloadError, MissingError, PassingError, UnreachableError
from radioclim.downloads.transport import CHUNK, Reply, Request, host_and_path

#: A host must answer within this time, and then send at least `_TRICKLE` bytes in each such time.
PATIENCE_S = 20.0
_TRICKLE, _MOST_REDIRECTS = 2000, 5
_CONDITIONS = {"ETag": "If-None-Match", "Last-Modified": "If-Modified-Since"}


class Http:
    """Proxies and certificates come from the usual variables of the environment."""

    def __init__(self, mirror: str | None) -> None:
        self._base = mirror.rstrip("/") + "/" if mirror else "https://"
        self._local = threading.local()

    def address(self, url: str) -> str:
        """Where it is read from, without any password that the mirror's address has."""
        return _without_password(self._base) + host_and_path(url)

    def send(self, request: Request) -> Reply:
        headers = {_CONDITIONS[name]: value for name, value in request.known.items()}
        if request.span:
            headers["Range"] = f"bytes={request.span[0]}-{request.span[1] - 1}"
        with _as_download_errors(), self._open(request, headers) as response:
            _refuse_failure(response)
            version = {k: response.headers[k] for k in _CONDITIONS if k in response.headers}
            if response.status_code == 304:
                return Reply(dict(request.known), is_unchanged=True)
            first, size = _extent(response, request)
            if request.sink:
                request.sink.seek(first)
                _receive(response, request.sink, request.count)
            return Reply(version, size, is_part=response.status_code == 206)

    def _open(self, request: Request, headers: dict[str, str]) -> requests.Response:
        """A redirect may not lead out of the mirror, nor from HTTPS to HTTP."""
        address = self._base + host_and_path(request.url)
        for _ in range(_MOST_REDIRECTS):
            response = self._session().request(
                "GET" if request.sink else "HEAD",
                address,
                headers=headers,
                stream=True,
                timeout=PATIENCE_S,
                allow_redirects=False,
            )
            if not response.is_redirect:
                return response
            response.close()
            address = urljoin(address, response.headers["Location"])
            if not _without_password(address).startswith(_without_password(self._base)):
                target = _without_password(address)
                raise DownloadError(f"it redirects to {target}, which is not followed")
        raise DownloadError("it redirects in a circle")

    def _session(self) -> requests.Session:
        if not hasattr(self._local, "session"):
            self._local.session = session = requests.Session()
            session.headers["User-Agent"] = f"radioclim/{__version__}"
            session.headers["Accept-Encoding"] = "identity"
            # REQUESTS_CA_BUNDLE and CURL_CA_BUNDLE are the library's own, and come first.
            if not (os.environ.get("REQUESTS_CA_BUNDLE") or os.environ.get("CURL_CA_BUNDLE")):
                own = os.environ.get("SSL_CERT_FILE") or os.environ.get("SSL_CERT_DIR") or ""
                session.verify = own if own and Path(own).exists() else True
        return self._local.session


def _without_password(address: str) -> str:
    return re.sub(r"(?<=://)[^/]*@", "", address, count=1)


@contextmanager
def _as_download_errors() -> Iterator[None]:
    try:
        yield
    except requests.exceptions.SSLError:
        raise UnreachableError(
            "its certificate is not trusted; name your authority's in REQUESTS_CA_BUNDLE", 1
        ) from None
    except requests.exceptions.ProxyError:
        raise UnreachableError("the proxy does not pass it on; check HTTPS_PROXY", 3) from None
    except requests.ConnectTimeout:
        raise UnreachableError(f"the host does not answer in {PATIENCE_S:g} s", 1) from None
    except (requests.Timeout, urllib3.exceptions.TimeoutError):
        raise PassingError(f"the reply stalled for {PATIENCE_S:g} s", 2) from None
    except requests.ConnectionError as error:
        if error.args and isinstance(error.args[0], urllib3.exceptions.ProtocolError):
            raise PassingError("the connection was dropped") from None
        raise UnreachableError("the host cannot be reached", 3) from None
    except urllib3.exceptions.LocationValueError:
        raise UnreachableError("the address is not valid; check RADIOCLIM_MIRROR", 1) from None
    except urllib3.exceptions.HTTPError:
        raise PassingError("the transfer was cut short") from None
    except requests.RequestException as error:
        raise DownloadError(f"the request failed with {type(error).__name__}") from None


def _refuse_failure(response: requests.Response) -> None:
    status = response.status_code
    cause = f"the server answers {status} {response.reason or ''}".strip()
    if status in (404, 410):
        raise MissingError(cause)
    if status in (408, 429) or (status >= 500 and status != 501):
        raise PassingError(cause, wait_s=_asked_wait_s(response.headers.get("Retry-After", "0")))
    if status not in (200, 206, 304):
        raise DownloadError(cause)


def _asked_wait_s(text: str) -> float:
    """Retry-After is a number of seconds, or a date."""
    try:
        return (
            int(text) if text.isdigit() else parsedate_to_datetime(text).timestamp() - time.time()
        )
    except ValueError:
        return 0


def _extent(response: requests.Response, request: Request) -> tuple[int, int | None]:
    """Where in the file the body starts, and the file's size."""
    if response.status_code == 200:
        length = response.headers.get("Content-Length", "")
        return 0, int(length) if length.isdigit() else None
    stated = re.fullmatch(r"bytes (\d+)-(\d+)/(\d+)", response.headers.get("Content-Range", ""))
    if stated and request.span:
        first, last, size = map(int, stated.groups())
        if (first, last + 1) == (request.span[0], min(request.span[1], size)):
            response.raw.length_remaining = last + 1 - first
            return first, size
    raise PassingError("the server sent another part than was asked for", 2)


def _receive(response: Any, sink: IO[bytes], count: Callable[[int], None]) -> None:
    """urllib3 compares the bytes with Content-Length."""
    since, got = time.monotonic(), 0
    while piece := response.raw.read1(CHUNK, decode_content=True):
        count(len(piece))
        sink.write(piece)
        got += len(piece)
        if got >= _TRICKLE:
            since, got = time.monotonic(), 0
        elif time.monotonic() - since > PATIENCE_S:
            raise PassingError(f"the reply stalled for {PATIENCE_S:g} s", 2)
    if response.raw.length_remaining:
        raise PassingError("the transfer was cut short")
