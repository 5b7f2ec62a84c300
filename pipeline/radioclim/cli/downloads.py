"""What `radioclim fetch` and `radioclim services` print."""

from pathlib import Path

from radioclim.cli.console import reporting
from radioclim.core.errors import InputError, suggest
from radioclim.core.text import counted
from radioclim.downloads import DownloadError
from radioclim.downloads.cache import cache_folder
from radioclim.downloads.trials import TRIALS, run_trial


def fetch_workflow(workflow: Path, max_download_mb: float | None, *, quiet: bool) -> None:
    from radioclim.runner.fetch import fetch

    with reporting(quiet=quiet) as progress:
        files = fetch(workflow, max_download_mb=max_download_mb, progress=progress)
    size_mb = sum(file["bytes"] for file in files) / 1e6
    if not quiet:
        held = f"{counted(len(files), 'file')} of {size_mb:,.1f} MB in all, in {cache_folder()}"
        print(held if files else f"{workflow} needs no download.")


def show_services(names: list[str], *, live: bool) -> None:
    for name in names:
        if name not in TRIALS:
            raise InputError(f"there is no service '{name}'. {suggest(name, TRIALS)}")
    width, failed = max(map(len, TRIALS)), []
    for name in names or TRIALS:
        text = TRIALS[name].about
        if live:
            try:
                with reporting(quiet=True):
                    text = f"ok: {run_trial(name)}"
            except (DownloadError, InputError) as error:
                text = f"FAILED: {error}"
                failed.append(name)
        print(f"{name:<{width}}  {text}", flush=True)
    if not live:
        print(f"\nThe cache is {cache_folder()}. With --live, each service is tried.")
    if failed:
        raise DownloadError(f"{counted(len(failed), 'service')} failed: {', '.join(failed)}.")
