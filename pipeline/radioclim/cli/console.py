"""What a build shows: progress and warnings on standard error, results on standard output."""

import logging
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager

from radioclim.runner.build import Build
from radioclim.runner.events import LOGGER

_TO_OPEN = ("project.qgz", "report.html", "viewer.html")


class _Handler(logging.Handler):
    """A warning that a region's maps share is printed for the first, and later for all the rest."""

    def __init__(self, *, quiet: bool) -> None:
        super().__init__()
        self._least = logging.WARNING if quiet else logging.INFO
        self._maps_by_warning: dict[str, list[str]] = {}

    def _is_repeated(self, name: str, message: str) -> bool:
        maps = self._maps_by_warning.setdefault(message.removeprefix(f"{name}: "), [])
        maps.append(name)
        return len(set(maps)) > 1

    def _name_repeats(self) -> None:
        for text, maps in self._maps_by_warning.items():
            if others := [name for name in maps if name != maps[0]]:
                print(f"warning: {', '.join(others)}: {text}", file=sys.stderr)
        self._maps_by_warning.clear()

    def emit(self, record: logging.LogRecord) -> None:
        facts = getattr(record, "facts", {})
        event, name = facts.get("event"), facts.get("map")
        if event in ("published", "region_failed", "failed"):
            self._name_repeats()
        if event == "warning" and name and self._is_repeated(name, record.getMessage()):
            return
        # An error is printed once, on the way out.
        if self._least <= record.levelno < logging.ERROR and event not in ("started", "published"):
            label = f"{record.levelname.lower()}: " * (record.levelno > logging.INFO)
            print(label + record.getMessage(), file=sys.stderr)


@contextmanager
def reporting(*, quiet: bool = False) -> Iterator[Callable[[str, float], None]]:
    """Yields what is to be told of progress. Bars are drawn on a terminal only."""
    handler = _Handler(quiet=quiet)
    with ExitStack() as stack:
        LOGGER.setLevel(logging.INFO)
        LOGGER.addHandler(handler)
        stack.callback(LOGGER.removeHandler, handler)
        yield _bar(stack) if sys.stderr.isatty() and not quiet else lambda name, share: None


def _bar(stack: ExitStack) -> Callable[[str, float], None]:
    from rich.console import Console
    from rich.progress import Progress

    console = Console(stderr=True, markup=False, highlight=False, soft_wrap=True)
    # It is drawn when it is told, since a thread that drew it would keep the build from forking.
    bars = Progress(console=console, transient=True, auto_refresh=False)
    task, drawn = stack.enter_context(bars).add_task("Reading", total=None), 0.0

    def update(name: str, share: float) -> None:
        nonlocal drawn
        if not share:
            bars.reset(task, total=1, description=name)
        bars.update(task, completed=share * 0.99)
        if time.monotonic() > drawn + 0.1:
            drawn = time.monotonic()
            bars.refresh()

    return update


def show_build(build: Build) -> None:
    for region in build.regions.values() or [build]:
        maps = region.manifest["maps"]
        width = max(map(len, maps), default=0)
        for name, entry in maps.items():
            digits = 6 if entry["quantity"] == "availability" else 4
            low, mean, high = (
                f"{entry['statistics'][key]:.{digits}g}" for key in ("min", "mean", "max")
            )
            has_error = "no_error" not in entry.get("warning_codes", ())
            scores = entry["cross_validation"] if has_error else None
            error = f", error {scores['rmse_on_terrain']:.2g}" if scores else ""
            sizes = (
                r["statistics"].get("mean", 0) for r in entry["rasters"] if r["key"] == "stderr"
            )
            # Stations that agree well may share an error, which only the standard error shows.
            if (whole := next(sizes, 0)) > 1.5 * (scores["rmse_on_terrain"] if scores else 0):
                error += f", standard error {whole:.2g}"
            print(
                f"{name:<{width}}  {low} to {high} {entry['units']}".rstrip()
                + f", mean {mean}{error}"
            )
        to_open = [name for name in _TO_OPEN if name in region.manifest["files"]]
        for name in to_open or ["manifest.json"]:
            print(region.folder / name)
