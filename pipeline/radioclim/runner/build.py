"""A workflow built and published, region by region."""

import logging
import time
from collections.abc import Callable, Iterable
from contextlib import ExitStack
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import Any

from radioclim.core.errors import InputError
from radioclim.runner import guards, publish
from radioclim.runner.events import log, logging_to
from radioclim.runner.job import Job
from radioclim.runner.lock import locked
from radioclim.runner.manifest import Manifest, are_intact, read_manifest
from radioclim.runner.workflow import load_workflow
from radioclim.workflow.grid import GridSpec
from radioclim.workflow.messages import validated
from radioclim.workflow.run import Run


@dataclass(frozen=True)
class Build:
    """What a build left. `build` returns it."""

    #: The output folder.
    folder: Path
    #: The content of its manifest.json.
    manifest: Manifest = field(default_factory=dict, repr=False)
    #: The maps and registers that were made anew.
    built: list[str] = field(default_factory=list)
    #: With several regions, one of these for each.
    regions: dict[str, "Build"] = field(default_factory=dict)


def build(
    path: str | PathLike[str],
    out: str | PathLike[str] | None = None,
    *,
    only: str | Iterable[str] = (),
    force: bool = False,
    scheduler: str | None = None,
    progress: Callable[[str, float], None] | None = None,
    **run: Any,
) -> Build:
    """Build a workflow file, as `radioclim build` does.

    Parameters
    ----------
    path
        The workflow.
    out
        The output folder. The default is the workflow's ``output``, or ``outputs/`` and its name.
    only
        The maps to build, with those that they are made from. The default is all.
    force
        Whether to rebuild what has not changed too.
    scheduler
        The address of a dask cluster.
    progress
        Is called with a map's name and the share of it that is done.
    **run
        Override the keys of the workflow's ``[run]``, such as ``write`` and ``threads``.

    Returns
    -------
    Build
        The folder, its manifest, and the names of what was built.

    Raises
    ------
    InputError
        If the workflow or its inputs are at fault.
    """
    file, run = Path(path), {key: value for key, value in run.items() if value is not None}
    given = validated(Run, run, "")
    with ExitStack() as logs:
        _open_logs(logs, given)
        try:
            workflow = load_workflow(file)
            _open_logs(logs, workflow.run.model_copy(update=dict.fromkeys(run)))
            settings = workflow.run.model_copy(update={key: getattr(given, key) for key in run})
            names = [only] if isinstance(only, str) else list(only)
            job = Job(
                workflow.model_copy(update={"run": settings}), file.parent, names, force, scheduler
            )
            job.progress = progress or job.progress
            return run_job(job, Path(out or workflow.output or Path("outputs", file.stem)))
        except Exception as error:
            status = 2 if isinstance(error, InputError) else 1
            log("failed", f"Failed: {error}", logging.ERROR, status=status)
            raise


def _open_logs(logs: ExitStack, run: Run) -> None:
    logs.enter_context(logging_to(run.log, as_json=False))
    logs.enter_context(logging_to(run.json_log, as_json=True))


def run_job(job: Job, folder: Path) -> Build:
    start, grids = time.monotonic(), job.workflow.grids
    log("started", f"Building into {folder}.", folder=folder)
    with job.resources:
        result = _region(job, grids[0], folder) if len(grids) == 1 else _regions(job, folder)
    seconds = round(time.monotonic() - start, 2)
    log("finished", f"Done in {seconds:.1f} s.", status=0, seconds=seconds, built=result.built)
    return result


def _regions(job: Job, folder: Path) -> Build:
    done, failures = {}, {}
    for grid in job.workflow.grids:
        name = grid.folder_name
        log("region", f"Region {name}.", region=name)
        try:
            done[name] = _region(job, grid, folder / name)
        except Exception as error:
            failures[name] = error
            log("region_failed", f"{name} failed: {error}", logging.ERROR, region=name)
    if failures:
        is_input = all(isinstance(error, InputError) for error in failures.values())
        causes = " ".join(f"{name}: {error}" for name, error in failures.items())
        raise (InputError if is_input else RuntimeError)(
            f"{len(failures)} of {len(job.workflow.grids)} regions failed. {causes}"
        )
    return Build(
        folder, built=[f"{r}/{name}" for r, one in done.items() for name in one.built], regions=done
    )


def _region(job: Job, grid: GridSpec, folder: Path) -> Build:
    mark, dated = job.fingerprint(grid), job.workflow.run.dated
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except (FileExistsError, NotADirectoryError, PermissionError) as error:
        raise InputError(
            f"{folder} cannot be the output folder ({error.strerror}). Choose another."
        ) from None
    with locked(folder, job.workflow.run.wait_s):
        publish.clear_staging(folder)
        published = publish.current(folder, dated=dated)
        old = read_manifest(published)
        if (
            not job.force
            and old.get("fingerprint") == mark
            and are_intact(old["files"], old, published)
        ):
            _check_guards(job, old)
            log("unchanged", "Everything is up to date.")
            return Build(published, old)
        if job.workflow.zones:
            job.workflow.zones.check_count()  # Before the records, which may take long to read.
        for product in job.products:
            product.check_count()
        # Imported only now, so that a run with nothing to do is quick.
        with job.reading_meanwhile():
            from radioclim.runner.region import RegionBuild

        with publish.staging(folder) as staged, job.downloader.for_one_region():
            work = RegionBuild(job, grid, staged, published, old)
            manifest = work.run()
            if dated:
                published = publish.publish_dated(staged, folder, manifest, published)
            else:
                publish.publish_in_place(staged, folder, manifest, old)
        log("published", f"Published {published}.", folder=published)
        return Build(published, manifest, work.built)


def _check_guards(job: Job, manifest: Manifest) -> None:
    """Unchanged data grow stale too."""
    guards.check_age(job.workflow.guards, manifest["records"]["newest"])
    for name in (product.name for product in job.products if product.needs_records):
        guards.check_map(job.workflow.guards, name, manifest["maps"][name])
