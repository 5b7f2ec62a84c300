"""All that a workflow downloads, put into the cache for a build with no network."""

from collections.abc import Callable
from os import PathLike
from pathlib import Path
from typing import Any

from radioclim.runner.job import Job
from radioclim.runner.workflow import load_workflow
from radioclim.workflow.messages import validated
from radioclim.workflow.run import Run


def fetch(
    path: str | PathLike[str],
    *,
    max_download_mb: float | None = None,
    progress: Callable[[str, float], None] | None = None,
) -> list[dict[str, Any]]:
    """Download what a workflow needs and build nothing, as `radioclim fetch` does.

    Parameters
    ----------
    path
        The workflow. Its ``offline`` is not heeded.
    max_download_mb
        Overrides the workflow's cap.
    progress
        Is called with a download's name and the share of it that is done.

    Returns
    -------
    list of dict
        The ``url``, ``date``, ``sha256`` and ``bytes`` of each file, which is now in the cache.
    """
    from radioclim.engine.context import positions_of
    from radioclim.gridding import make_grid

    workflow = load_workflow(Path(path))
    cap = workflow.run.max_download_mb if max_download_mb is None else max_download_mb
    run = validated(Run, {"max_download_mb": cap}, "")
    job = Job(workflow.model_copy(update={"run": run}), Path(path).parent)
    job.progress = progress or job.progress
    with job.downloader.in_use():
        # The stations decide which parts of a country are mapped, and so which tiles are needed.
        stations = positions_of(job.records[0].records) if job.records else None
        for spec in workflow.grids:
            grid = make_grid(spec, stations, job.terrain_pixel_m)
            for product in job.products:
                product.download(grid)
    return [entry.describe() for entry in job.downloader.account.entries.values()]
