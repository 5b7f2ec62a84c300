"""The one way to the services: through the cache, within the cap, and patient with faults."""

import os
import random
import threading
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar
from copy import deepcopy
from dataclasses import dataclass, field
from functools import cached_property, partial
from itertools import count
from pathlib import Path
from typing import IO, TYPE_CHECKING, NamedTuple, TypeVar

from radioclim.core.log import log, warn
from radioclim.core.text import counted
from radioclim.downloads import content
from radioclim.downloads.cache import Cache, Entry, digest
from radioclim.downloads.errors import (
    DownloadError,
    MissingError,
    NotAllowedError,
    PassingError,
    UnreachableError,
)
from radioclim.downloads.transport import Folder, Reply, Request, host_and_path, transport_for
from radioclim.workflow.run import Run

if TYPE_CHECKING:
    from radioclim.downloads.over_http import Http

CONNECTIONS = 6
#: The size of a download is said first if it passes this.
LARGE_MB = 50
#: The wait before the second try. It doubles with each, and no server is waited for longer.
FIRST_WAIT_S, LONGEST_WAIT_S = 0.5, 120
#: A host is given up for the rest of the run when this many of its files have failed.
_MOST_FAILURES = 3

T = TypeVar("T")
#: Writes some bytes of a remote file, from the first up to the second, at their place in a sink.
ReadSpan = Callable[[IO[bytes], int, int], Reply]


class Part(NamedTuple):
    """What is kept of a file that is too large to take whole."""

    name: str
    #: Reads what it needs of the file, and writes the part.
    take: Callable[[ReadSpan, IO[bytes]], None]


@dataclass(frozen=True)
class Remote:
    """A file of a service."""

    #: The addresses that it may have, in the order in which they are tried.
    urls: tuple[str, ...]
    #: A rough size.
    size_mb: float = 1
    #: A pattern that is found near its top.
    holds: str | None = None
    #: Whether its absence only means that there are no such data.
    is_optional: bool = False
    #: Whether it never changes, so that the server is not asked about a copy.
    is_fixed: bool = False
    part: Part | None = None

    @property
    def part_name(self) -> str:
        return self.part.name if self.part else ""


class Fetched(NamedTuple):
    path: Path
    entry: Entry


@dataclass
class Account:
    """What was used, for a manifest."""

    entries: dict[tuple[str, str], Entry] = field(default_factory=dict)
    credits: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


class Downloader:
    """Within `with downloader.in_use():`, it is the one that `current()` gives."""

    def __init__(
        self, run: Run | None = None, progress: Callable[[str, float], None] | None = None
    ) -> None:
        run = run or Run()
        self.is_offline, self.cap_mb = run.offline, run.max_download_mb
        self.cache, self.account = Cache(), Account()
        #: The bytes of all bodies so far.
        self.received = 0
        self._mirror = os.environ.get("RADIOCLIM_MIRROR")
        self._progress = progress or (lambda name, share: None)
        self._settled: dict[tuple[tuple[str, ...], str], Entry] = {}
        self._failures, self._given_up = Counter[str](), dict[str, str]()
        self._stale: list[tuple[Entry, str]] = []
        self._lock, self._stop = threading.Lock(), threading.Event()

    @cached_property
    def _transport(self) -> "Http | Folder":
        """Made at the first request, so that a build with none loads no HTTP library."""
        return transport_for(self._mirror)

    @contextmanager
    def in_use(self) -> Iterator["Downloader"]:
        token = _CURRENT.set(self)
        try:
            yield self
        finally:
            _CURRENT.reset(token)

    @contextmanager
    def for_one_region(self) -> Iterator[None]:
        """In use, and what is added to the account meanwhile is forgotten afterwards."""
        before = deepcopy(self.account)
        try:
            with self.in_use():
                yield
        finally:
            self.account = before

    def afresh(self) -> "Downloader":
        """With an empty account, for what is used from here on. Its warnings stay."""
        self.account = Account(warnings=self.account.warnings)
        return self

    def fetch(self, label: str, remote: Remote) -> Fetched:
        """One file that is not optional."""
        (found,) = self.fetch_all(label, [remote])
        assert found is not None
        return found

    def fetch_all(self, label: str, remotes: Sequence[Remote]) -> list[Fetched | None]:
        """The files, with None for an optional one that does not exist.

        `label` names them to the user. Where a host fails, the cache's copy is used with a warning.
        """
        try:
            self._announce(label, [r for r in remotes if self._is_new(r)])
            entries = self._each(label, self._settle, remotes)
        except DownloadError as error:
            raise type(error)(f"{label}: {error}") from None
        self._tell_of_stale(label)
        self.account.entries |= {(e.url, e.part): e for e in entries if e.sha256}
        return [Fetched(self.cache.path(e.url, e.part), e) if e.sha256 else None for e in entries]

    def made(
        self, name: str, files: Iterable[Fetched], keys: object, make: Callable[[Path], object]
    ) -> Path:
        """A file that `make` writes from downloads. It is kept until they or the keys change."""
        return self.cache.made(name, ([file.entry.sha256 for file in files], keys), make)

    def credit(self, *texts: str) -> None:
        self.account.credits += [text for text in texts if text not in self.account.credits]

    def _each(self, label: str, work: Callable[[Remote], T], remotes: Sequence[Remote]) -> list[T]:
        self._stop.clear()
        self._progress(label, 0)
        faults: list[BaseException] = []

        def guarded(remote: Remote) -> T:
            try:
                self._check_stop()
                return work(remote)
            except BaseException as fault:
                faults.append(fault)
                self._stop.set()
                raise

        with ThreadPoolExecutor(CONNECTIONS) as pool:
            try:
                results = []
                for result in pool.map(guarded, remotes):
                    results.append(result)
                    self._progress(label, len(results) / len(remotes))
            except BaseException as interruption:
                self._stop.set()
                raise faults[0] if faults else interruption from None
        return results

    def _check_stop(self) -> None:
        if self._stop.is_set():
            raise InterruptedError

    def _is_new(self, remote: Remote) -> bool:
        return not any(self.cache.knows(url, remote.part_name) for url in remote.urls)

    def _announce(self, label: str, new: list[Remote]) -> None:
        """Parts go by their estimates. Of whole files, the servers are asked the true size."""
        size_mb = sum(remote.size_mb for remote in new)
        if self.is_offline or size_mb < LARGE_MB:
            return
        sizes = self._each(label, self._size_mb, new)
        size_mb, files = sum(sizes), counted(sum(size > 0 for size in sizes), "file")
        if self.received / 1e6 + size_mb > self.cap_mb:
            raise self._over_cap(f"about {size_mb:,.0f} MB in {files} would pass")
        if size_mb >= LARGE_MB:
            text = f"{label}: downloading about {size_mb:,.0f} MB in {files}."
            log("download", text, megabytes=round(size_mb))

    def _size_mb(self, remote: Remote) -> float:
        for url in () if remote.part else remote.urls:
            try:
                size = self._patiently(url, partial(self._transport.send, Request(url))).size
            except MissingError:
                continue
            except DownloadError:
                size = None
            return remote.size_mb if size is None else size / 1e6
        return remote.size_mb if remote.part else 0

    def _over_cap(self, what: str) -> NotAllowedError:
        return NotAllowedError(
            f"{what} the cap of {self.cap_mb:,g} MB for one run. Raise `max_download_mb` under "
            "[run], or ask for less."
        )

    def _count(self, size: int) -> None:
        self._check_stop()
        with self._lock:
            self.received += size
        if self.received > self.cap_mb * 1e6:
            raise self._over_cap("the download has reached")

    def _settle(self, remote: Remote) -> Entry:
        """Once a run for each file, so that all its users see the same one."""
        key = remote.urls, remote.part_name
        if key not in self._settled:
            if self.is_offline:
                self._settled[key] = self._from_cache(remote)
            else:
                with self.cache.locked(remote.urls[0] + remote.part_name):
                    self._settled[key] = self._renewed(remote)
        return self._settled[key]

    def _cached(self, remote: Remote) -> Entry | None:
        entries = [e for url in remote.urls if (e := self.cache.look_up(url, remote.part_name))]
        usable = [entry for entry in entries if entry.sha256 or remote.is_optional]
        return max(usable, key=lambda entry: (bool(entry.sha256), entry.date), default=None)

    def _from_cache(self, remote: Remote) -> Entry:
        if entry := self._cached(remote):
            return entry
        raise NotAllowedError(
            f"{remote.urls[0]} is not in the cache {self.cache.folder}, and this run is offline. "
            "Run `radioclim fetch` on the workflow where there is a network."
        )

    def _renewed(self, remote: Remote) -> Entry:
        old = self._cached(remote)
        is_own = old is not None and old.origin == self._origin(old.url)
        if old and old.sha256 and is_own and remote.is_fixed:
            return old
        faults: dict[str, DownloadError] = {}
        for url in sorted(remote.urls, key=lambda url: not (old and old.sha256 and old.url == url)):
            known = old if old and is_own and old.url == url else None
            try:
                return self._patiently(url, partial(self._download, remote, url, known))
            except NotAllowedError:
                raise
            except DownloadError as fault:
                faults[url] = fault
        return self._without_server(remote, old, faults)

    def _without_server(
        self, remote: Remote, old: Entry | None, faults: dict[str, DownloadError]
    ) -> Entry:
        """A file is absent if one host says so, and no host that answers says otherwise."""
        failed = {url: f for url, f in faults.items() if not isinstance(f, MissingError)}
        url, fault = next(iter((failed or faults).items()))
        is_absent = len(failed) < len(faults) and all(
            isinstance(one, UnreachableError) for one in failed.values()
        )
        if remote.is_optional and is_absent and not (old and old.sha256):
            absent = Entry(remote.urls[0], self._origin(remote.urls[0]), part=remote.part_name)
            entry = old or self.cache.store(absent, None)
        elif old:
            entry = old
        else:
            raise DownloadError(
                f"{url} cannot be downloaded: {fault}. Try again later, or check the connection "
                "with `radioclim services --live`."
            )
        if failed or entry.sha256:
            self._stale.append((entry, f"{url}: {fault}"))
        return entry

    def _tell_of_stale(self, label: str) -> None:
        stale, self._stale = self._stale, []
        if not stale:
            return
        dates = [entry.date[:10] for entry, _ in stale if entry.sha256]
        effect = "Some stations may be missing."
        if dates:
            effect = (
                f"The cache's copy of {counted(len(dates), 'file')} is used, from {min(dates)}."
            )
        text = f"{label} cannot be brought up to date ({min(c for _, c in stale)}). {effect}"
        if not any(told.startswith(f"{label} cannot") for told in self.account.warnings):
            self.account.warnings.append(text)
            warn(text, code="stale")

    def _origin(self, url: str) -> str:
        return digest(self._transport.address(url))

    def _download(self, remote: Remote, url: str, known: Entry | None) -> Entry:
        with self.cache.scratch() as body:
            version = {}
            if remote.part:
                remote.part.take(partial(self._read_span, url), body)
            else:
                request = Request(url, body, known.version if known else {}, count=self._count)
                reply = self._transport.send(request)
                if reply.is_unchanged and known:
                    return known
                content.check(body, url, remote.holds)
                version = reply.version
            entry = Entry(url, self._origin(url), version=version, part=remote.part_name)
            return self.cache.store(entry, body)

    def _read_span(self, url: str, sink: IO[bytes], first: int, end: int) -> Reply:
        return self._transport.send(Request(url, sink, span=(first, end), count=self._count))

    def _patiently(self, url: str, attempt: Callable[[], T]) -> T:
        host = host_and_path(url).partition("/")[0]
        for tries in count(1):
            if host in self._given_up:
                raise UnreachableError(self._given_up[host])
            try:
                return attempt()
            except PassingError as fault:
                if tries >= fault.tries or fault.wait_s > LONGEST_WAIT_S:
                    raise self._failed(host, fault, tries) from None
                # Unequal waits keep the connections from all coming back at once.
                backoff_s = FIRST_WAIT_S * 2 ** (tries - 1) * random.uniform(1, 1.3)
                self._stop.wait(max(fault.wait_s, backoff_s))
                self._check_stop()
        raise AssertionError

    def _failed(self, host: str, fault: PassingError, tries: int) -> PassingError:
        cause = f"{fault} (tried {tries} times)" if tries > 1 else str(fault)
        with self._lock:
            self._failures[host] += 1
            if isinstance(fault, UnreachableError) or self._failures[host] >= _MOST_FAILURES:
                self._given_up[host] = cause
        return type(fault)(cause)


_CURRENT = ContextVar[Downloader | None]("downloader", default=None)


def current() -> Downloader:
    """That of the build that is running, with its cap and progress bar; or else a new one."""
    return _CURRENT.get() or Downloader()
