"""A small real download from each service, read to the end, to show that it still works."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import numpy as np
import rasterio
import shapely

from radioclim.core.text import counted
from radioclim.downloads import copernicus, worldcover
from radioclim.downloads.cache import Cache
from radioclim.downloads.downloader import Downloader, current
from radioclim.downloads.errors import DownloadError
from radioclim.downloads.services import SERVICES
from radioclim.downloads.services.service import Service
from radioclim.downloads.sources import download_source
from radioclim.readers import read_sources
from radioclim.workflow.source import Source

_PRAGUE = (14.3, 50.02, 14.5, 50.15)


class Trial(NamedTuple):
    about: str
    #: Says what came.
    run: Callable[[], str]


def run_trial(name: str) -> str:
    """In a cache of its own, so that no earlier copy hides a failure."""
    with TemporaryDirectory(prefix="radioclim-") as folder:
        downloader = Downloader()
        downloader.cache = Cache(Path(folder))
        with downloader.in_use():
            return f"{TRIALS[name].run()}, from {downloader.received / 1e6:.1f} MB"


def _records(service: Service) -> str:
    def distance_km(longitude: np.ndarray, latitude: np.ndarray) -> np.ndarray:
        return 111 * shapely.distance(
            shapely.points(longitude, latitude), shapely.box(*service.trial_box)
        )

    source = Source(service=service.name, max_stations=2)
    found = download_source(source, distance_km, current())
    reading = read_sources([found.source])
    stations = counted(len(found.delivery.stations), "station")
    return f"{counted(len(reading.records), 'record')} of {stations}"


def _pixels(path: Path, low: float, high: float, what: str) -> str:
    with rasterio.open(path) as file:
        values = file.read(1, masked=True).compressed()
    if not low <= np.median(values) <= high:
        raise DownloadError(f"its {what} round Prague are typically {np.median(values):g}.")
    return f"{what} from {values.min():.0f} to {values.max():.0f} round Prague"


TRIALS = {name: Trial(s.about, partial(_records, s)) for name, s in SERVICES.items()} | {
    "copernicus": Trial(
        "The ground's height every 90 m, for `elevation`",
        lambda: _pixels(copernicus.terrain(shapely.box(*_PRAGUE), 400), 100, 1000, "heights"),
    ),
    "worldcover": Trial(
        "Land cover every 10 m, for `clutter`",
        lambda: _pixels(worldcover.land_cover(_PRAGUE, 150), 10, 60, "classes"),
    ),
}
