"""What the regions of one build share: the workflow, its inputs, and where cells are computed."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from radioclim.core.errors import InputError, suggest
from radioclim.core.forking import can_fork, meanwhile
from radioclim.engine.quantity import Quantity
from radioclim.quantities.links.register import LinkRegister
from radioclim.runner.files import files_behind
from radioclim.runner.manifest import Hashes, fingerprint, relative
from radioclim.runner.workflow import Workflow
from radioclim.workflow.grid import GridSpec
from radioclim.workflow.source import Source

if TYPE_CHECKING:
    from radioclim.checks import Checked
    from radioclim.downloads import Downloader
    from radioclim.downloads.sources import Downloaded
    from radioclim.gridding.blocks import Compute
    from radioclim.readers import Reading

#: What the interpreter and libraries take, and what each thread needs for its tile.
_BASE_GB, _THREAD_GB = 0.5, 0.15
#: Larger records are not read in another process, since handing them over doubles their memory.
_MOST_ASIDE_BYTES = 2**24


@dataclass
class Job:
    workflow: Workflow
    #: The folder that its paths are recorded relative to.
    home: Path
    only: list[str] = field(default_factory=list)
    force: bool = False
    scheduler: str | None = None
    #: Whether maps that other workflows put into the folder stay in its manifest.
    adds: bool = False
    #: Is told a map's name and the share of it that is done.
    progress: Callable[[str, float], None] = lambda name, share: None
    #: The records that were read last, which jobs with the same sources may share.
    memo: dict[str, Any] = field(default_factory=dict)
    resources: ExitStack = field(default_factory=ExitStack)

    @cached_property
    def by_name(self) -> dict[str, Quantity | LinkRegister]:
        """Every map and register, each after those that it is made from."""
        every: list[Quantity | LinkRegister] = [*self.workflow.maps, *self.workflow.links]
        return {product.name: product for product in every}

    @cached_property
    def products(self) -> list[Quantity | LinkRegister]:
        """Those asked for, with what they are made from."""
        names = self.by_name
        wanted = set() if self.only else set(names)
        for name in self.only:
            family = [n for n in names if n.startswith(f"{name}_") and n.endswith(("ghz", "pct"))]
            if name not in names and not family:
                raise InputError(f"--only: there is no map '{name}'. {suggest(name, names)}")
            wanted.update([name] if name in names else family)
        for name in reversed(names):
            if name in wanted:
                wanted.update(names[name].depends_on())
        return [product for name, product in names.items() if name in wanted]

    @cached_property
    def downloader(self) -> Downloader:
        from radioclim.downloads import Downloader

        return Downloader(self.workflow.run, self.progress)

    @property
    def terrain_pixel_m(self) -> float | None:
        asked = (product.terrain_pixel_m() for product in self.by_name.values())
        return min(filter(None, asked), default=None)

    @cached_property
    def downloaded(self) -> dict[int, Downloaded]:
        """The sources that name a service, by their places among all."""
        if not self.workflow.has_services:
            return {}
        from radioclim.runner.services import download_for, regions_of

        regions, sources = regions_of(self.workflow.grids), enumerate(self.workflow.sources)
        return {n: download_for(one, regions, self.downloader) for n, one in sources if one.service}

    @cached_property
    def sources(self) -> list[Source]:
        """Each with its files."""
        given = enumerate(self.workflow.sources)
        return [self.downloaded[n].source if one.service else one for n, one in given]

    @cached_property
    def source_files(self) -> list[Path]:
        return [file for source in self.sources for file in source.files()]

    @cached_property
    def services_by_file(self) -> dict[str, str | None]:
        found = self.downloaded.values()
        return {str(file): one.order.source.service for one in found for file in one.source.files()}

    def service_of(self, label: Path | str) -> str | None:
        """Of a file, or of an archive's member, whose label is "FILE (MEMBER)"."""
        known = self.services_by_file
        return known.get(str(label)) or known.get(str(label).rpartition(" (")[0])

    def name_of(self, path: Path | str) -> str:
        """As a manifest has it. A download goes by its service, wherever the cache lies."""
        service = self.service_of(path)
        return f"{service}:{Path(path).name}" if service else relative(path, self.home)

    @cached_property
    def hashes(self) -> Hashes:
        zones = self.workflow.zones
        named = [
            file for part in (*self.workflow.grids, *self.by_name.values()) for file in part.files()
        ]
        behind = {path: files_behind(path) for path in [*named, *([zones.path] if zones else [])]}
        try:
            return Hashes(self.source_files, behind)
        except OSError as error:
            raise InputError(
                f"{error.filename} cannot be read ({error.strerror}). Check the path."
            ) from None

    @cached_property
    def inputs(self) -> dict[str, str]:
        return {self.name_of(path): digest for path, digest in self.hashes.items()}

    def fingerprint(self, grid: GridSpec) -> str:
        """Of everything that decides a region's files."""
        settings = {k: v for k, v in self.workflow if k not in ("output", "run", "guards", "grids")}
        settings["write"] = self.workflow.run.write
        return fingerprint(settings, grid, self.inputs, sorted(self.only), hashes=self.hashes)

    @cached_property
    def records(self) -> tuple[Reading, Checked] | None:
        if not self.workflow.sources:
            return None
        if self._records_key not in self.memo:
            self.memo.clear()
            self.memo[self._records_key] = self._read()
        return self.memo[self._records_key]

    @property
    def _records_key(self) -> str:
        return repr((self.sources, self.workflow.checks))

    def _read(self) -> tuple[Reading, Checked]:
        from radioclim.checks import check_records
        from radioclim.readers import read_sources

        reading = read_sources(self.sources)
        checked = check_records(reading.records, self.workflow.checks)
        reading.records = checked.records
        return reading, checked

    @property
    def may_fork(self) -> bool:
        """Not where the user spares cores or memory, or computes on a cluster."""
        run = self.workflow.run
        return not (run.threads == 1 or run.memory_gb or self.scheduler)

    @contextmanager
    def reading_meanwhile(self) -> Iterator[None]:
        """Read the records on another core, while this one loads the libraries."""
        is_small = 0 < sum(file.stat().st_size for file in self.source_files) < _MOST_ASIDE_BYTES
        has_to_load = "xarray" not in sys.modules
        if not (self.may_fork and is_small and has_to_load and can_fork()):
            yield
            return
        with meanwhile(self._read) as records:
            yield
            self.memo[self._records_key] = records()

    @cached_property
    def compute(self) -> Compute:
        from radioclim.gridding.blocks import Compute

        usual, run = Compute(), self.workflow.run
        threads, batch_bytes = run.threads or usual.threads, usual.batch_bytes
        if run.memory_gb:
            spare_gb = max(run.memory_gb - _BASE_GB, _THREAD_GB)
            threads = max(min(threads, int(spare_gb / 2 / _THREAD_GB)), 1)
            batch_bytes = min(batch_bytes, int(spare_gb * 2**30 / 8))
        client = self._client() if self.scheduler else None
        return Compute(threads, batch_bytes, client, self.may_fork)

    def _client(self) -> Any:
        try:
            from distributed import Client
        except ImportError:
            raise InputError(
                "--scheduler needs dask.distributed. Install radioclim[cluster]."
            ) from None
        try:
            client = self.resources.enter_context(
                Client(self.scheduler, timeout=10, set_as_default=False)
            )
            client.wait_for_workers(1, timeout=60)
        except (OSError, ValueError) as error:
            raise ConnectionError(
                f"no scheduler with workers answers at {self.scheduler} ({error})."
            ) from None
        return client
