"""One region's build, in its staging folder: each map that changed, and then the overview."""

import os
import time
from contextlib import closing
from datetime import UTC, datetime
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple, cast

import pandas as pd

from radioclim.core.layer import Layer
from radioclim.core.text import some, write_csv
from radioclim.engine.context import newest_time, no_positions, positions_of
from radioclim.engine.quantity import Quantity
from radioclim.gridding import make_grid
from radioclim.quantities import Context, make_layer
from radioclim.quantities.links.register import LinkRegister
from radioclim.readers.accounts import unread_cell_warnings, unused_column_warnings
from radioclim.runner import guards
from radioclim.runner import manifest as manifests
from radioclim.runner.events import log, warn
from radioclim.runner.job import Job
from radioclim.runner.manifest import Manifest
from radioclim.runner.replacing import check_replaceable
from radioclim.runner.sharing import made_in_turn
from radioclim.workflow.grid import GridSpec
from radioclim.workflow.run import kind_of, of_kinds
from radioclim.writers.credits import own_credits
from radioclim.writers.maps import write_map
from radioclim.writers.overview import kinds_read, write_overview
from radioclim.writers.register import write_register
from radioclim.writers.stored import read_map, read_stations


class _Made(NamedTuple):
    entry: dict[str, Any]
    seconds: float
    #: Of a map that others are made from.
    stations: pd.DataFrame | None = None
    #: A copy of the process tells nobody of its progress.
    is_from_copy: bool = False


class RegionBuild:
    def __init__(
        self, job: Job, spec: GridSpec, staged: Path, published: Path, old: Manifest
    ) -> None:
        self.job, self.spec, self.staged, self.published, self.old = (
            job,
            spec,
            staged,
            published,
            old,
        )
        self.entries: dict[str, dict[str, Any]] = {"maps": {}, "links": {}}
        #: The names of what was made anew.
        self.built: list[str] = []
        self._pid = os.getpid()
        self._marks: dict[str, str] = {}
        #: Files that are made only for other files to be made from.
        self._unpublished: list[str] = []
        self._stations: dict[str, pd.DataFrame | None] = {}
        self._upstream = {name for product in job.products for name in product.depends_on()}
        self.records, self.warnings = self._summary()
        guards.check_age(job.workflow.guards, self.records["newest"])
        reading = job.records[0] if job.records else None
        stations = positions_of(reading.records) if reading else None
        if stations is not None and stations["latitude"].isna().all():
            raise no_positions(stations.index)
        self.grid = make_grid(spec, stations, job.terrain_pixel_m)
        for product in job.products:  # An unchanged map's downloads are credited too.
            product.download(self.grid)
        self.context = Context(self.grid, layer=self._layer)
        if reading:
            self.context.all_records, self.context.soundings = reading.records, reading.soundings
            self.warnings += self.context.warnings()
            needed = {name for product in job.products for name in product.columns_read() or ()}
            self.warnings += unused_column_warnings(reading.files, needed)
            self.warnings += unread_cell_warnings(reading.files, needed)
        self.warnings += self.grid.region.warnings
        terrain = spec.elevation, self.grid.terrain.transform
        self._grid_print = manifests.fingerprint(
            self.grid.describe(), self.grid.border.wkb_hex, terrain, hashes=job.hashes
        )

    def run(self) -> Manifest:
        workflow = self.job.workflow
        kinds, zones = workflow.run.write, None
        if workflow.zones:
            from radioclim.writers.zones import read_zones

            zones = read_zones(workflow.zones, self.grid)
        for warning in self.warnings:
            warn(warning)
        due = [product.name for product in self.job.products if self._is_due(product)]
        if not workflow.run.dated:
            check_replaceable(self.published, self._to_be_replaced(due))
        self._make_all(due)
        self._keep_others()
        manifest = manifests.plain(self._manifest())
        names = [
            file
            for kind in self.entries.values()
            for entry in kind.values()
            for file in entry["files"]
        ]
        names += write_overview(manifest, self.grid, zones, self.locate, self.staged, kinds)
        for name in self._unpublished:
            (self.staged / name).unlink(missing_ok=True)
        if self.job.records:
            write_csv(self.job.records[1].rejected, self.staged / "rejected.csv")
            names.append("rejected.csv")
        manifest["files"] = {name: manifests.file_hash(self.locate(name)) for name in names}
        return manifests.write_manifest(manifest, self.staged)

    def locate(self, name: str) -> Path:
        is_old = name in self.old.get("files", ()) and not (self.staged / name).exists()
        return self.published / name if is_old else self.staged / name

    def _layer(self, name: str) -> Layer:
        entry = self.entries["maps"][name]
        return read_map(name, entry, self.grid, self.locate, self._stations_of(name))

    def _stations_of(self, name: str) -> pd.DataFrame | None:
        """Where no GeoPackage keeps them, they are fitted again, which computes no cell."""
        product = self.job.by_name[name]
        if "gpkg" in self._kinds(product):
            return read_stations(self.locate(f"{name}.gpkg"))
        if name not in self._stations and self.entries["maps"][name]["stations"]:
            self._stations[name] = make_layer(self.context, cast(Quantity, product)).stations
        return self._stations.get(name)

    def _kinds(self, product: Quantity | LinkRegister) -> set[str]:
        """The kinds of its files that are published, or that other files are made from."""
        workflow = self.job.workflow
        kinds = set(workflow.run.write) - {"report", "viewer"}
        if isinstance(product, LinkRegister):
            return kinds & {"gpkg"}
        if product.name in self._upstream:
            kinds.add("tif")
        return kinds | kinds_read(workflow.run.write, has_zones=workflow.zones is not None)

    def _mark(self, product: Quantity | LinkRegister) -> str:
        """The fingerprint that it would have if it were built now."""
        if product.name not in self._marks:
            upstream = [self._mark(self.job.by_name[name]) for name in product.depends_on()]
            records = [manifests.table_hash(table) for table in product.records_read(self.context)]
            # The pictures carry the credits.
            parts = (product, self._grid_print, upstream, records, self.job.workflow.credits)
            self._marks[product.name] = manifests.fingerprint(*parts, hashes=self.job.hashes)
        return self._marks[product.name]

    def _old_entry(self, name: str) -> dict[str, Any]:
        kind = "maps" if isinstance(self.job.by_name[name], Quantity) else "links"
        return self.old.get(kind, {}).get(name, {})

    def _is_due(self, product: Quantity | LinkRegister) -> bool:
        entry = self._old_entry(product.name)
        is_changed = self.job.force or entry.get("fingerprint") != self._mark(product)
        return is_changed or not self._serves(product, entry)

    def _to_be_replaced(self, due: list[str]) -> set[str]:
        """The published files of the maps that are due, and those of the whole build."""
        entries = self.old.get("maps", {}) | self.old.get("links", {})
        kept = (file for name, one in entries.items() if name not in due for file in one["files"])
        return {manifests.NAME, *self.old.get("files", ())}.difference(kept)

    def _make_all(self, due: list[str]) -> None:
        products = self.job.products
        needs = {product.name: product.depends_on() for product in products}
        movable = [
            n for n in due if self.job.may_fork and isinstance(self.job.by_name[n], Quantity)
        ]

        def make(name: str, folder: Path) -> _Made | None:
            return self._write(self.job.by_name[name], folder) if name in due else None

        with closing(made_in_turn(needs, movable, make, self.staged)) as each:
            for product, made in zip(products, each, strict=True):
                self._enter(product, made)

    def _enter(self, product: Quantity | LinkRegister, made: _Made | None) -> None:
        """Tell of a map or register, and list it. With nothing `made`, the old one stands."""
        name, kind = product.name, "maps" if isinstance(product, Quantity) else "links"
        if made:
            entry = manifests.plain(made.entry) | {"fingerprint": self._mark(product)}
            self._stations[name] = made.stations
            self.built.append(name)
            if made.is_from_copy:
                self.job.progress(name, 0)
                self.job.progress(name, 1)
            seconds = round(made.seconds, 2)
            log("built", f"Built {name} in {seconds:.1f} s.", map=name, seconds=seconds)
            for warning in entry["warnings"]:
                warn(f"{name}: {warning}", map=name)
        else:
            entry = self._old_entry(name)
            log("unchanged", f"{name} is up to date.", map=name)
        if product.needs_records:
            guards.check_map(self.job.workflow.guards, name, entry)
        files = of_kinds(entry["files"], self.job.workflow.run.write)
        self._unpublished += [file for file in entry["files"] if file not in files]
        self.entries[kind][name] = entry | {"files": files}

    def _write(self, product: Quantity | LinkRegister, folder: Path) -> _Made:
        start, kinds = time.monotonic(), self._kinds(product)
        if isinstance(product, LinkRegister):
            from radioclim.quantities import make_register

            entry = write_register(make_register(self.context, product), self.grid, folder, kinds)
            return _Made(entry, time.monotonic() - start)
        is_silent = os.getpid() != self._pid
        progress = (lambda _: None) if is_silent else partial(self.job.progress, product.name)
        progress(0)
        layer = make_layer(self.context, product)
        credits = self._credits_of(product, layer)
        entry = write_map(layer, self.grid, folder, self.job.compute, progress, kinds, credits)
        stations = layer.stations if product.name in self._upstream else None
        return _Made(entry, time.monotonic() - start, stations, is_silent)

    def _credits_of(self, product: Quantity, layer: Layer) -> list[str]:
        """For all that a map rests on, through the maps that it is made from as well."""
        names = list(product.depends_on())
        for name in names:
            names += [own for own in self.job.by_name[name].depends_on() if own not in names]
        credits = list(self.job.workflow.credits)
        if any(one.needs_records for one in (product, *(self.job.by_name[n] for n in names))):
            credits += self._source_credits()
        credits += self.job.downloader.account.credits
        details = [layer.details, *(self.entries["maps"][name]["details"] for name in names)]
        return list(dict.fromkeys(credits + own_credits(self.grid, details)))

    def _source_credits(self) -> list[str]:
        return [file["credit"] for file in self.records["files"] if file["credit"]]

    def _serves(self, product: Quantity | LinkRegister, entry: dict[str, Any]) -> bool:
        """Whether the last build left every file of it that this one needs."""
        kinds = self._kinds(product)
        files = of_kinds(entry["files"], kinds)
        is_complete = kinds <= set(map(kind_of, files))
        return is_complete and manifests.are_intact(files, self.old, self.published)

    def _is_intact(self, entry: dict[str, Any]) -> bool:
        return manifests.are_intact(entry["files"], self.old, self.published)

    def _keep_others(self) -> None:
        """Earlier maps stay listed if they were only not asked for, and lie on the same grid."""
        known, same_grid = self.job.by_name, self.old.get("grid") == self.grid.describe()
        stale, dropped = [], []
        for kind, made in self.entries.items():
            for name, entry in self.old.get(kind, {}).items():
                if name in made:
                    continue
                if not (same_grid and (name in known or self.job.adds) and self._is_intact(entry)):
                    dropped.append(name)
                    continue
                made[name] = entry
                if name in known and entry["fingerprint"] != self._mark(known[name]):
                    stale.append(name)
            self.entries[kind] = {name: made[name] for name in known if name in made} | made
        if stale:
            self._warn(f"Out of date, since --only left them out: {some(stale)}.")
        if dropped and not self.job.workflow.run.dated:
            self._warn(f"No longer part of the build, though their files stay: {some(dropped)}.")

    def _warn(self, text: str) -> None:
        self.warnings.append(text)
        warn(text)

    def _summary(self) -> tuple[dict[str, Any], list[str]]:
        if self.job.records is None:
            return {"files": [], "stations": 0, "newest": None, "rejected": []}, []
        reading, (records, rejected, warnings) = self.job.records
        counts = rejected.groupby(["variable", "check", "reason"]).size().rename("count")
        summary = {
            "files": [
                file
                | {
                    "path": self.job.name_of(file["path"]),
                    "service": self.job.service_of(file["path"]),
                }
                for file in reading.files
            ],
            "stations": len(records["station"].cat.categories),
            "newest": newest_time(records, reading.soundings),
            "rejected": counts.reset_index().to_dict("records"),
        }
        return summary, [*reading.warnings, *warnings]

    def _manifest(self) -> Manifest:
        job, workflow = self.job, self.job.workflow
        entries = [entry for kind in self.entries.values() for entry in kind.values()]
        credits = [*workflow.credits, *self._source_credits()]
        credits += own_credits(self.grid, [entry.get("details", {}) for entry in entries])
        credits += job.downloader.account.credits
        sources = set(job.source_files)
        return {
            "format": manifests.FORMAT,
            "title": workflow.title or self.grid.region.name,
            "built": datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%SZ"),
            "versions": manifests.versions(),
            "fingerprint": job.fingerprint(self.spec),
            "inputs": job.inputs,
            "other_inputs": [
                manifests.relative(path, job.home) for path in job.hashes if path not in sources
            ],
            "remarks": workflow.remarks,
            "services": [one.describe() for one in job.downloaded.values()],
            "downloads": [entry.describe() for entry in job.downloader.account.entries.values()],
            "write": workflow.run.write,
            "grid": self.grid.describe(),
            "records": self.records,
            "checks": workflow.checks.model_dump(),
            "credits": list(dict.fromkeys(credits)),
            "warnings": [*job.downloader.account.warnings, *self.warnings],
            **self.entries,
        }
