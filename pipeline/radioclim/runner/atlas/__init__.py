"""A region's usual maps from one command: a workflow that fits the data, and its build."""

import re
from collections.abc import Callable
from os import PathLike
from pathlib import Path
from typing import Any

from radioclim.core.errors import InputError
from radioclim.core.log import log
from radioclim.runner.atlas import workflow_file
from radioclim.runner.atlas.request import Request
from radioclim.runner.build import Build, build, run_job
from radioclim.runner.job import Job
from radioclim.runner.workflow import load_workflow


def atlas(
    region: Any,
    out: str | PathLike[str] | None = None,
    *,
    progress: Callable[[str, float], None] | None = None,
    **keys: Any,
) -> Build:
    """Make a region's maps from the download services, as `radioclim atlas` does.

    Parameters
    ----------
    region
        A country's name or ISO code, a vector file, or ``[west, south, east, north]`` in degrees.
    out
        The folder for ``workflow.toml`` and the maps. The default is ``outputs/atlas_`` and the
        region's name.
    progress
        Is called with the name of a download or a map, and the share of it that is done.
    **keys
        ``frequency_ghz``, ``services`` and ``period``; the keys of ``[grid]``; and those of
        ``[run]``, such as ``offline`` and ``write``.

    Returns
    -------
    Build
        The folder, its manifest, and the names of what was built.

    Raises
    ------
    InputError
        If a key is at fault, or would overwrite a workflow that was edited.
    radioclim.DownloadError
        If WMO's normals can be had neither from their host nor from the cache.
    """
    request = Request.of(region, keys)
    name = re.sub(r"\W+", "_", request.spec.folder_name)
    folder = Path(out or Path("outputs", f"atlas_{name}"))
    path = folder / "workflow.toml"
    if workflow_file.is_edited(path):
        if not workflow_file.was_asked_alike(path, request):
            raise InputError(
                f"{path} was edited, or is your own, so it is not written anew with these keys. "
                f"Change them there and run `radioclim build {path}`, or choose another --out."
            )
        log("edited", f"{path} was edited, and is built as it is.")
        return build(path, folder, progress=progress, **request.run_keys)
    # Imported only now, so that a mistake in the keys is told quickly.
    from radioclim.runner.atlas.planning import Planner

    planner = Planner(request, folder, progress)
    workflow_file.write(path, planner.plan())
    workflow = load_workflow(path).model_copy(update={"run": request.run})
    job = Job(workflow, folder, progress=progress or Job.progress, memo=planner.memo)
    job.downloader = planner.downloader.afresh()
    return run_job(job, folder)
