"""The `[zones]` table."""

from radioclim.core.errors import InputError
from radioclim.core.vectors import count_features
from radioclim.workflow.base import FilePath, Section
from radioclim.workflow.grid import LayerName

MOST_ZONES = 100_000


class Zones(Section):
    """Polygons to summarise each map over, and the attribute that names them."""

    path: FilePath
    layer: LayerName | None = None
    name: str | None = None

    def check_count(self) -> None:
        if (count := count_features(self.path, self.layer, "Polygon")) > MOST_ZONES:
            raise InputError(
                f"zones: {self.path} has {count:,} features, and the limit is {MOST_ZONES:,}. "
                "Keep those in the region, or merge them."
            )
