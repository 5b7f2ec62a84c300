"""A workflow's services, downloaded for its regions."""

from collections.abc import Sequence

import numpy as np

from radioclim.downloads import Downloader
from radioclim.downloads.sources import Downloaded, download_source
from radioclim.gridding.region import Region, find_region
from radioclim.workflow.grid import GridSpec
from radioclim.workflow.source import Source


def regions_of(grids: Sequence[GridSpec]) -> list[Region]:
    """With every part that a station could bring into the map."""
    return [find_region(grid.region, None, grid.layer, "nearby") for grid in grids]


def download_for(source: Source, regions: Sequence[Region], downloader: Downloader) -> Downloaded:
    def distance_km(longitude: np.ndarray, latitude: np.ndarray) -> np.ndarray:
        return np.min([region.distance_km(longitude, latitude) for region in regions], axis=0)

    return download_source(source, distance_km, downloader)
